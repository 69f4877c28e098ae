// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The HT16K33: one-byte commands, and a pointer into its display RAM and its key RAM. */
#include <linux/i2c.h>
#include <linux/minmax.h>

#include "breadboard.h"

#define STANDBY 0x20
#define RUN 0x21
#define KEY_RAM 0x40
#define DISPLAY_OFF 0x80
#define DISPLAY_ON 0x81
#define ROW_OUTPUT 0xa0
#define INTERRUPT_ACTIVE_LOW 0xa1
#define INTERRUPT_ACTIVE_HIGH 0xa3
#define BRIGHTNESS 0xe0

#define FIND_KEY_NS 20000000
#define READ_GAP_NS 25000000

/* A key is found once it has been down for 20 ms since the last read, and stays until the next. */
static void scan(struct chip *chip, u64 now)
{
	if (!chip->awake)
		return;
	for (int key = 0; key < ARRAY_SIZE(chip->down_since); key++)
		if (now >= max(chip->down_since[key], chip->scan_began) + FIND_KEY_NS)
			chip->latched[key / 8] |= chip->keys[key / 8] & BIT(key % 8);
}

static void read_keys(struct chip *chip, u64 now)
{
	if (chip->keys_read && now - chip->keys_read < READ_GAP_NS)
		chip->violations[KEY_RATE]++;
	scan(chip, now);
	chip_answer(chip, chip->latched);
	memset(chip->latched, 0, sizeof(chip->latched));
	chip->keys_read = chip->scan_began = now;
}

static void read(struct chip *chip, u8 *bytes, int len, u64 now)
{
	bool from_keys = chip->cursor >= KEY_RAM;
	const u8 *source = from_keys ? chip->answer : chip->ram;
	int size = from_keys ? chip->model->key_bytes : chip->model->ram_size;
	int first = from_keys ? chip->cursor - KEY_RAM : chip->cursor;

	memset(bytes, 0, len);
	if (!chip->awake)
		return;
	if (from_keys)
		read_keys(chip, now);
	if (first + len > size)
		chip->violations[OVERRUN]++;
	else
		memcpy(bytes, source + first, len);
}

static void command(struct chip *chip, u8 byte, u64 now)
{
	u8 brightness = chip->brightness;

	if (byte == RUN && !chip->awake)
		chip->scan_began = now;
	if (byte == STANDBY || byte == RUN)
		chip->awake = byte == RUN;
	else if (byte == DISPLAY_OFF || byte == DISPLAY_ON)
		chip->display_wanted = byte == DISPLAY_ON;
	else if (byte == ROW_OUTPUT || byte == INTERRUPT_ACTIVE_LOW || byte == INTERRUPT_ACTIVE_HIGH)
		chip->interrupt_pin = byte != ROW_OUTPUT;
	else if ((byte & 0xf0) == BRIGHTNESS)
		brightness = byte & 0x0f;
	else
		chip->violations[BAD_COMMAND]++;
	chip_set(chip, chip->awake && chip->display_wanted, brightness, now);
}

static void write(struct chip *chip, const u8 *bytes, int len, u64 now)
{
	u8 first = bytes[0];
	bool in_ram = first < chip->model->ram_size;
	bool only_points = len == 1 && (in_ram || first == KEY_RAM);

	if (!chip->awake && first != STANDBY && first != RUN) {
		/* A host cannot know of a brown-out without reading, so that is no fault. */
		chip->violations[WHILE_SHUT_DOWN] += !only_points;
	} else if (in_ram || only_points) {
		chip->cursor = first;
		for (int i = 1; i < len; i++)
			chip_store(chip, bytes[i], now);
	} else if (len == 1) {
		command(chip, first, now);
	} else {
		chip->violations[BAD_COMMAND]++;
	}
}

static bool exchange(struct chip *chip, struct i2c_msg *message, u64 now)
{
	if (message->addr != chip->address)
		return false;
	if (message->flags & I2C_M_RD)
		read(chip, message->buf, message->len, now);
	else if (message->len)
		write(chip, message->buf, message->len, now);
	return true;
}

static void reset(struct chip *chip, u64 now)
{
	chip->brightness = 15;
	chip->display_wanted = chip->interrupt_pin = false;
	chip->keys_read = 0;
}

const struct model ht16k33_model = {
	"ht16k33", I2C, .ram_size = 16, .key_bytes = 6, .first_address = 0x70, .last_address = 0x77,
	.reset = reset, .scan = scan, .exchange = exchange,
};
