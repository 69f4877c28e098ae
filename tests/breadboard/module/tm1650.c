// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The TM1650, to which each I2C address is a command. Its log has that address first.
 *
 * keys[0] is the code of the key that is down, bit 6 included, or 0. Brightness is reported in
 * the order of the duty cycle, from 0 to 7, and not as the chip's own bits.
 */
#include <linux/i2c.h>
#include <linux/math64.h>

#include "breadboard.h"

#define CONTROL 0x24
#define READ_KEYS 0x27
#define FIRST_DIGIT 0x34
#define KEY_DOWN 0x40
#define SCAN_NS 40000000

/* It scans only while the display is on, and keeps the code of a key that has come up. */
static void scan(struct chip *chip, u64 now)
{
	u64 scans = div_u64(now - chip->scan_began, SCAN_NS);

	if (!chip->on || !scans)
		return;
	chip->scan_began += scans * SCAN_NS;
	chip->latched[0] = chip->keys[0] ?: chip->latched[0] & ~KEY_DOWN;
}

static void control(struct chip *chip, u8 byte, u64 now)
{
	u8 duty = byte >> 4 & 7 ?: 8;

	if (byte & 0x8e)
		chip->violations[BAD_COMMAND]++;
	if (!chip->on)
		chip->scan_began = now;
	chip_set(chip, byte & 1, duty - 1, now);
}

static bool exchange(struct chip *chip, struct i2c_msg *message, u64 now)
{
	bool is_digit = (message->addr & ~3) == FIRST_DIGIT;
	bool read = message->flags & I2C_M_RD;

	if (!is_digit && (message->addr & ~3) != CONTROL)
		return false;
	chip_record(chip, message->addr);
	scan(chip, now);
	if (read)
		memset(message->buf, 0xff, message->len);

	if (message->len != 1) {
		/* With no data it is only a probe. */
		chip->violations[OVERRUN] += message->len > 1;
	} else if (read && message->addr == READ_KEYS) {
		chip_answer(chip, chip->latched);
		message->buf[0] = chip->answer[0];
	} else if (!read && message->addr == CONTROL) {
		control(chip, message->buf[0], now);
	} else if (!read && is_digit) {
		chip->cursor = message->addr - FIRST_DIGIT;
		chip_store(chip, message->buf[0], now);
	} else {
		chip->violations[BAD_COMMAND]++;
	}
	return true;
}

static void reset(struct chip *chip, u64 now)
{
	chip->brightness = 7;
}

const struct model tm1650_model = {
	"tm1650", I2C, .ram_size = 4, .key_bytes = 1, .first_address = CONTROL, .last_address = CONTROL,
	.reset = reset, .scan = scan, .exchange = exchange,
};
