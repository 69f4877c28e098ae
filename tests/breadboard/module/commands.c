// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The command set of the bit-serial chips, and what differs between them. */
#include <linux/bits.h>
#include <linux/minmax.h>

#include "breadboard.h"

#define POWER_ON_MODE 3
#define FEWEST_GRIDS 4

static void enter_mode(struct chip *chip, u8 mode)
{
	chip->mode = mode;
	chip->grids = min(FEWEST_GRIDS + mode, chip->model->ram_size / 2);
}

static void reset_mode(struct chip *chip, u64 now)
{
	enter_mode(chip, POWER_ON_MODE);
}

#define TM1628_GROUP(ram, keys, mode_bits, segment_bits) \
	THREE_WIRE, .ram_size = ram, .key_bytes = keys, .pulse_ns = 500, \
	.modes = mode_bits, .segments = segment_bits, .reset = reset_mode

const struct model serial_models[] = {
	{ "vk1638", THREE_WIRE, .ram_size = 16, .key_bytes = 4, .pulse_ns = 400 },
	{ "vk1629a", THREE_WIRE, .ram_size = 16, .key_bytes = 0, .pulse_ns = 500 },
	{ "vk1640", TWO_WIRE, .ram_size = 16, .key_bytes = 0, .pulse_ns = 400 },
	{ "vk1651", TWO_WIRE_ACK, .ram_size = 4, .key_bytes = 1, .pulse_ns = 400 },
	{ "tm1637", TWO_WIRE_ACK, .ram_size = 6, .key_bytes = 1, .pulse_ns = 400 },
	{ "tm1628", TM1628_GROUP(14, 5, 0b1111, 0x3bff) },
	{ "tm1668", TM1628_GROUP(14, 5, 0b1111, 0x3bff) },
	{ "tm1618", TM1628_GROUP(14, 3, 0b1111, 0x381f) },
	{ "tm1620", TM1628_GROUP(12, 0, 0b0111, 0x30ff) },
	/* Sources give both 01 and 03 for its five grids. */
	{ "tm1630", TM1628_GROUP(10, 4, 0b1011, 0x20fe) },
	{}
};

/* The SEG pins in the present mode: GRID5, 6 and 7 take those of SEG14, 13 and 12. */
u16 serial_segments(const struct chip *chip)
{
	int taken = chip->grids - FEWEST_GRIDS;

	return chip->model->segments & (BIT(14 - taken) - 1);
}

/* These tell whether the chip has such a command. */
static bool mode_command(struct chip *chip, u8 mode, u64 now)
{
	if (!(chip->model->modes & BIT(mode)))
		return false;
	if (mode != chip->mode)
		chip_set(chip, false, chip->brightness, now);
	enter_mode(chip, mode);
	return true;
}

static bool data_command(struct chip *chip, u8 byte)
{
	bool read = byte & 0x02;

	if (byte & 0x09 || (read && !chip->model->key_bytes))
		return false;
	chip->fixed_address = byte & 0x04;
	chip->read_mode = chip->reading = read;
	if (read)
		chip_answer(chip, chip->keys);
	return true;
}

static bool command(struct chip *chip, u8 byte, u64 now)
{
	switch (byte & 0xf0) {
	case 0x00:
		return mode_command(chip, byte, now);
	case 0x40:
		return data_command(chip, byte);
	case 0x80:
		chip_set(chip, byte & 0x08, byte & 0x07, now);
		return true;
	case 0xc0:
		chip->cursor = byte & 0x0f;
		return true;
	}
	return false;
}

void serial_byte(struct chip *chip, u8 byte, u64 now)
{
	chip_record(chip, byte);
	if (chip->byte == 0)
		chip->violations[BAD_COMMAND] += !command(chip, byte, now);
	else if (chip->reading)
		chip->violations[OVERRUN] += chip->byte > chip->model->key_bytes;
	else if (chip->current_transfer.bytes[0] < 0xc0 || chip->read_mode)
		chip->violations[BAD_COMMAND]++;
	else
		chip_store(chip, byte, now);
}
