// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A chain of MAX7219s or MAX7221s: a shift register of 16 bits each, which LOAD's rise latches. */
#include <linux/string.h>

#include "breadboard.h"

#define PULSE_NS 50
#define PERIOD_NS 100
#define SETUP_NS 25

static void require(struct chip *chip, bool kept, enum violation kind)
{
	chip->violations[kind] += !kept;
}

/* The chain counts as on only if every chip shows just what its RAM says. */
static void show(struct chip *chip, u64 now)
{
	bool on = true;

	for (struct max7219 *one = chip->max7219; one < chip->max7219 + chip->chain; one++)
		on &= one->running && !one->testing && !one->decode && one->scan_limit == 7;
	chip_set(chip, on, chip->max7219[0].intensity, now);
}

static void shift(struct chip *chip)
{
	bool carry = chip->dio_high;

	for (int i = chip->chain - 1; i >= 0; i--) {
		u16 old = chip->max7219[i].shift;

		chip->max7219[i].shift = old << 1 | carry;
		carry = old >> 15;
	}
	chip->bit++;
}

/* What is clocked in while LOAD is high is another chip's, and is timed for that one. */
static void clock(struct chip *chip, bool level, u64 now)
{
	if (!chip->plugged)
		return;
	if (chip->load_low) {
		require(chip, (s64)(now - (level ? chip->clk_fell : chip->clk_rose)) >= PULSE_NS, CLOCK_WIDTH);
		require(chip, !level || (s64)(now - chip->clk_rose) >= PERIOD_NS, CLOCK_RATE);
		require(chip, !level || (s64)(now - chip->data_changed) >= SETUP_NS, SETUP);
	}
	if (level && (chip->load_low || chip->model == &max7219_model))
		shift(chip);
}

static void latch(struct chip *chip, int index, u64 now)
{
	struct max7219 *one = &chip->max7219[index];
	u8 address = one->shift >> 8 & 0x0f, value = one->shift;

	chip_record(chip, one->shift >> 8);
	chip_record(chip, value);
	switch (address) {
	case 0x00:
		break;
	case 0x01 ... 0x08:
		chip->cursor = 8 * index + address - 1;
		chip_store(chip, value, now);
		break;
	case 0x09:
		one->decode = value;
		break;
	case 0x0a:
		one->intensity = value & 0x0f;
		break;
	case 0x0b:
		one->scan_limit = value & 0x07;
		require(chip, one->scan_limit >= 3, SCAN_LIMIT);
		break;
	case 0x0c:
		one->running = value & 1;
		break;
	case 0x0f:
		one->testing = value & 1;
		break;
	default:
		require(chip, false, BAD_COMMAND);
	}
}

static void strobe(struct chip *chip, bool level, u64 now)
{
	bool was_low = chip->load_low;

	chip->load_low = !level;
	if (!level) {
		require(chip, (s64)(now - chip->stb_rose) >= PULSE_NS, STROBE_WIDTH);
		chip->bit = 0;
		chip_begin(chip, now);
		return;
	}
	chip->stb_rose = now;
	/* A chip that got its power in the middle of a pulse has missed words through no fault of the host's. */
	require(chip, !was_low || chip->bit >= 16 * chip->chain, SHORT_CHAIN);
	for (int index = 0; index < chip->chain; index++)
		latch(chip, index, now);
	show(chip, now);
	chip_end(chip, now);
}

static void reset(struct chip *chip, u64 now)
{
	memset(chip->max7219, 0, sizeof(chip->max7219));
	chip->load_low = false;
}

/* Noise can be any command, so each chip gets a wrong value in every register. */
void max7219_scramble(struct chip *chip, u64 now)
{
	for (struct max7219 *one = chip->max7219; one < chip->max7219 + chip->chain; one++)
		*one = (struct max7219){
			.shift = one->shift, .decode = 0xff, .intensity = one->intensity ^ 5,
			.scan_limit = 4, .running = !one->running, .testing = true,
		};
	show(chip, now);
}

#define MODEL(called) { \
	.name = called, .bus = THREE_WIRE, .ram_size = 8, .reset = reset, .clock = clock, .strobe = strobe, \
}

const struct model max7219_model = MODEL("max7219"), max7221_model = MODEL("max7221");
