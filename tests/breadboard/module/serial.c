// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The bit-serial chips' pins: three kinds of framing, all LSB first, and their timing. */
#include "breadboard.h"

static void require(struct chip *chip, s64 elapsed_ns, s64 minimum_ns, enum violation kind)
{
	if (elapsed_ns < minimum_ns)
		chip->violations[kind]++;
}

static void begin(struct chip *chip, u64 now)
{
	if (!chip->plugged)
		return;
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

	require(chip, now - chip->clk_fell, chip->model->pulse_ns, CLOCK_WIDTH);
	require(chip, now - chip->clk_rose, period_ns, CLOCK_RATE);
	if (chip->in_ack)
		return;
	if (!sending)
		require(chip, now - chip->data_changed, 100, SETUP);
	chip->shift = chip->shift >> 1 | (sending ? !chip->pulls_low : chip->dio_high) << 7;
	if (++chip->bit < 8)
		return;
	serial_byte(chip, chip->shift, now);
	chip->byte++;
	if (chip->bus != TWO_WIRE_ACK)
		chip->bit = 0;
}

static void clock_fell(struct chip *chip, u64 now)
{
	require(chip, now - chip->clk_rose, chip->model->pulse_ns, CLOCK_WIDTH);
	/* The chip acknowledges from the eighth falling edge to the ninth. */
	chip->in_ack = chip->bit == 8;
	chip->pulls_low = chip->in_ack;
	if (chip->in_ack) {
		chip->bit = 0;
		return;
	}
	if (!chip->reading || chip->byte > chip->model->key_bytes)
		return;
	if (chip->bus == THREE_WIRE && chip->byte == 1 && chip->bit == 0)
		require(chip, now - chip->clk_rose, 2000, READ_WAIT);
	chip->pulls_low = !(chip->answer[chip->byte - 1] >> chip->bit & 1);
}

void serial_clock(struct chip *chip, bool level, u64 now)
{
	chip->clk_high = level;
	if (level) {
		if (chip->selected)
			clock_rose(chip, now);
		else if (chip->model->clock)
			chip->model->clock(chip, level, now);
		chip->clk_rose = now;
	} else {
		if (chip->selected)
			clock_fell(chip, now);
		else if (chip->model->clock)
			chip->model->clock(chip, level, now);
		chip->clk_fell = now;
	}
}

void serial_data(struct chip *chip, bool level, u64 now)
{
	chip->dio_high = level;
	if (chip->selected && chip->clk_high && !chip->reading)
		require(chip, now - chip->clk_rose, 100, HOLD);
	chip->data_changed = now;
	if (chip->bus == THREE_WIRE || !chip->clk_high)
		return;
	/* A slow rise of the chip's own key bit is not a stop condition. */
	if (chip->selected && chip->reading && chip->byte == 1 && chip->bit > 1)
		return;
	end(chip, now);
	if (!level)
		begin(chip, now);
}

void serial_strobe(struct chip *chip, bool level, u64 now)
{
	if (!chip->plugged)
		return;
	if (chip->model->strobe)
		return chip->model->strobe(chip, level, now);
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
