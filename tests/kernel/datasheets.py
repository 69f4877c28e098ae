"""What each chip's datasheet says of its RAM and its keys."""

NUMERALS = bytes.fromhex("3F 06 5B 4F 66 6D 7D 07 7F 6F")
WORD_A_GRID = {"vk1638", "tm1628", "ht16k33"}
BRIGHTEST = {"vk16d33": 15, "ht16k33": 15}
NO_KEY = {"vk1651": "ff", "tm1637": "ff"}


def digits(model, *glyphs):
    """The RAM for glyphs on the plain layout."""
    return (" 00 " if model in WORD_A_GRID else " ").join(glyphs)


def scan_with(byte, bit):
    return "00" * byte + f"{1 << bit:02x}"


def tm1628_keys(k_lines, ks_lines):
    return {
        f"K{k}-KS{ks}": scan_with((ks - 1) // 2, k - 1 + 3 * ((ks - 1) % 2))
        for k in k_lines
        for ks in ks_lines
    }


# For each model, every key's plain name and the bytes that a read gives while it is down.
KEYS = {
    "vk1638": {
        f"K{k}-KS{ks}": scan_with((ks - 1) // 2, 3 - k + 4 * ((ks - 1) % 2))
        for k in (1, 2, 3)
        for ks in range(1, 9)
    },
    "vk1651": {f"K1-SG{sg}": f"{0xF8 - sg:x}" for sg in range(1, 8)},
    "tm1628": tm1628_keys((1, 2), range(1, 11)),
    "tm1668": tm1628_keys((1, 2), range(1, 11)),
    "tm1618": tm1628_keys((2,), range(1, 6)),
    "tm1630": tm1628_keys((2,), range(2, 9)),
    "tm1650": {
        f"KI{ki}-DIG{dig}": f"{0x40 + 8 * (ki - 1) + 4 + dig - 1:x}"
        for ki in range(1, 8)
        for dig in range(1, 5)
    },
    "ht16k33": {
        f"K{k}-KS{ks}": scan_with(2 * ks + (k - 1) // 8, (k - 1) % 8) for ks in range(3) for k in range(1, 14)
    },
}


def first_key(model):
    return next(iter(KEYS[model]))


def press(chip, key):
    """For a chip that is named after its model."""
    chip.keys(KEYS[chip.name][key])


def release(chip):
    chip.keys(NO_KEY.get(chip.name, "00"))
