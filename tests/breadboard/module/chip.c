// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What all chips share. */
#include <linux/random.h>
#include <linux/string.h>

#include "breadboard.h"

DEFINE_RAW_SPINLOCK(board_lock);
struct chip chips[MAX_CHIPS];
int chip_count;

const struct model *model_named(const char *name)
{
	static const struct model *const others[] = {
		&vk16d33_model, &tm1650_model, &ht16k33_model, &max7219_model, &max7221_model, &probe_model,
	};

	for (const struct model *model = serial_models; model->name; model++)
		if (!strcmp(model->name, name))
			return model;
	for (int i = 0; i < ARRAY_SIZE(others); i++)
		if (!strcmp(others[i]->name, name))
			return others[i];
	return NULL;
}

int chip_ram_size(const struct chip *chip)
{
	return chip->chain * chip->model->ram_size;
}

void chip_power_on(struct chip *chip, u64 now)
{
	get_random_bytes(chip->ram, sizeof(chip->ram));
	memset(chip->latched, 0, sizeof(chip->latched));
	chip->on = chip->awake = chip->fixed_address = chip->read_mode = false;
	chip->selected = chip->reading = chip->pulls_low = false;
	chip->brightness = chip->cursor = 0;
	chip->grids = 16;
	if (chip->model->reset)
		chip->model->reset(chip, now);
	if (chip->dout != NO_LINE)
		line_update(chip->dout, now);
}

void chip_begin(struct chip *chip, u64 now)
{
	chip->current_transfer.start_ns = now;
	chip->current_transfer.len = 0;
}

void chip_record(struct chip *chip, u8 byte)
{
	struct transfer *transfer = &chip->current_transfer;

	if (transfer->len < sizeof(transfer->bytes))
		transfer->bytes[transfer->len++] = byte;
}

void chip_end(struct chip *chip, u64 now)
{
	if (!chip->current_transfer.len)
		return;
	chip->current_transfer.end_ns = now;
	chip->busy_ns += now - chip->current_transfer.start_ns;
	chip->log[chip->transfers++ % LOG_DEPTH] = chip->current_transfer;
}

void chip_store(struct chip *chip, u8 byte, u64 now)
{
	if (chip->cursor >= chip_ram_size(chip)) {
		chip->violations[OVERRUN]++;
		return;
	}
	if (chip->ram[chip->cursor] != byte)
		chip->changed_ns = now;
	chip->ram[chip->cursor] = byte;
	chip->ram_writes++;
	chip->cursor += !chip->fixed_address;
}

void chip_set(struct chip *chip, bool on, u8 brightness, u64 now)
{
	if (on != chip->on || brightness != chip->brightness)
		chip->changed_ns = now;
	chip->blackouts += chip->on && !on;
	chip->on = on;
	chip->brightness = brightness;
}

static bool is_down(const u8 *keys, int key)
{
	return keys[key / 8] >> key % 8 & 1;
}

void chip_press(struct chip *chip, const u8 *keys, u64 now)
{
	if (chip->model->scan)
		chip->model->scan(chip, now);
	for (int key = 0; key < ARRAY_SIZE(chip->down_since); key++)
		if (is_down(keys, key) && !is_down(chip->keys, key))
			chip->down_since[key] = now;
	memcpy(chip->keys, keys, sizeof(chip->keys));
}

/* Begins a key read, which gives `keys` unless a glitch is due. */
void chip_answer(struct chip *chip, const u8 *keys)
{
	memcpy(chip->answer, chip->glitch_pending ? chip->glitch : keys, sizeof(chip->answer));
	chip->glitch_pending = false;
	chip->key_reads++;
}
