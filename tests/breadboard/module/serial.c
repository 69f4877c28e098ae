// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The bit-serial chips: one command set behind three kinds of framing, all LSB first. */
#include <linux/string.h>

#include "breadboard.h"

static void require(struct chip *chip, u64 elapsed_ns, u64 minimum_ns, enum violation kind)
{
	if (elapsed_ns < minimum_ns)
		chip->violations[kind]++;
}

static int key_bytes(const struct chip *chip)
{
	return chip->bus == THREE_WIRE ? 4 : chip->bus == TWO_WIRE_ACK ? 1 : 0;
}

static void command(struct chip *chip, u8 byte, u64 now)
{
	bool read = byte & 0x02;

	switch (byte & 0xf0) {
	case 0x40:
		if (byte & 0x09 || (read && !key_bytes(chip)))
			break;
		chip->fixed_address = byte & 0x04;
		chip->read_mode = read;
		chip->reading = read;
		chip->key_reads += read;
		if (read) {
			memcpy(chip->answer, chip->glitch_pending ? chip->glitch : chip->keys,
			       sizeof(chip->answer));
			chip->glitch_pending = false;
		}
		return;
	case 0x80:
		chip_set(chip, byte & 0x08, byte & 0x07, now);
		return;
	case 0xc0:
		chip->cursor = byte & 0x0f;
		return;
	}
	chip->violations[BAD_COMMAND]++;
}

static void byte_done(struct chip *chip, u64 now)
{
	u8 byte = chip->shift;

	chip_record(chip, byte);
	if (chip->byte == 0)
		command(chip, byte, now);
	else if (chip->reading)
		chip->violations[OVERRUN] += chip->byte > key_bytes(chip);
	else if (chip->current_transfer.bytes[0] < 0xc0 || chip->read_mode)
		chip->violations[BAD_COMMAND]++;
	else
		chip_store(chip, byte, now);
	chip->byte++;
}

static void begin(struct chip *chip, u64 now)
{
	chip->selected = true;
	chip->reading = chip->in_ack = chip->pulls_low = false;
	chip->bit = chip->byte = chip->shift = 0;
	chip_begin(chip, now);
}

static void end(struct chip *chip, u64 now)
{
	/* A two-wire stop condition needs a clock pulse of its own. */
	int spare_bits = chip->bus == THREE_WIRE ? 0 : 1;

	if (!chip->selected)
		return;
	if (chip->bit > spare_bits)
		chip->violations[PARTIAL_BYTE]++;
	chip->selected = chip->pulls_low = false;
	chip_end(chip, now);
}

static void clock_rose(struct chip *chip, u64 now)
{
	bool sending = chip->reading;
	u64 period_ns = chip->bus != TWO_WIRE_ACK ? 1000 : sending && chip->bit ? 4000 : 2000;

	require(chip, now - chip->clk_fell, 400, CLOCK_WIDTH);
	require(chip, now - chip->clk_rose, period_ns, CLOCK_RATE);
	if (chip->in_ack)
		return;
	if (!sending)
		require(chip, now - chip->data_changed, 100, SETUP);
	chip->shift = chip->shift >> 1 | (sending ? !chip->pulls_low : line_level(chip->dio)) << 7;
	if (++chip->bit < 8)
		return;
	byte_done(chip, now);
	if (chip->bus != TWO_WIRE_ACK)
		chip->bit = 0;
}

static void clock_fell(struct chip *chip, u64 now)
{
	require(chip, now - chip->clk_rose, 400, CLOCK_WIDTH);
	/* The chip acknowledges from the eighth falling edge to the ninth. */
	chip->in_ack = chip->bit == 8;
	chip->pulls_low = chip->in_ack;
	if (chip->in_ack) {
		chip->bit = 0;
		return;
	}
	if (!chip->reading || chip->byte > key_bytes(chip))
		return;
	if (chip->bus == THREE_WIRE && chip->byte == 1 && chip->bit == 0)
		require(chip, now - chip->clk_rose, 2000, READ_WAIT);
	chip->pulls_low = !(chip->answer[chip->byte - 1] >> chip->bit & 1);
}

static void data_changed(struct chip *chip, bool level, u64 now)
{
	bool clock_high = line_level(chip->clk);

	if (chip->selected && clock_high && !chip->reading)
		require(chip, now - chip->clk_rose, 100, HOLD);
	chip->data_changed = now;
	if (chip->bus == THREE_WIRE || !clock_high)
		return;
	/* A slow rise of the chip's own key bit is not a stop condition. */
	if (chip->selected && chip->reading && chip->byte == 1 && chip->bit > 1)
		return;
	end(chip, now);
	if (!level)
		begin(chip, now);
}

static void strobe_changed(struct chip *chip, bool level, u64 now)
{
	if (!level) {
		require(chip, now - chip->stb_rose, 1000, STROBE_WIDTH);
		begin(chip, now);
		return;
	}
	if (chip->selected && chip->byte)
		require(chip, now - chip->clk_rose, 1000, CLOCK_TO_STROBE);
	chip->stb_rose = now;
	end(chip, now);
}

void serial_edge(struct chip *chip, int offset, bool level, u64 now)
{
	if (offset == chip->clk) {
		if (chip->selected)
			(level ? clock_rose : clock_fell)(chip, now);
		*(level ? &chip->clk_rose : &chip->clk_fell) = now;
	} else if (offset == chip->dio) {
		data_changed(chip, level, now);
	} else if (offset == chip->stb) {
		strobe_changed(chip, level, now);
	}
}
