// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What all chips share, and /proc/breadboard: write a command, read the state as JSON. */
#include <linux/hex.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/random.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include "breadboard.h"

DEFINE_RAW_SPINLOCK(board_lock);
struct chip chips[MAX_CHIPS];
int chip_count;

static const char *const violation_names[VIOLATION_KINDS] = {
	"clock_width", "clock_rate", "setup", "hold", "read_wait", "strobe_width",
	"clock_to_strobe", "contention", "partial_byte", "bad_command", "overrun",
	"while_shut_down",
};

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
	if (chip->cursor >= chip->ram_size) {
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

static void power_on_reset(struct chip *chip)
{
	get_random_bytes(chip->ram, sizeof(chip->ram));
	chip->on = chip->awake = chip->fixed_address = chip->read_mode = false;
	chip->selected = chip->pulls_low = false;
	chip->brightness = chip->bus == I2C ? 15 : 0;
	chip->grids = 16;
	chip->cursor = 0;
	if (chip->bus != I2C)
		lines_wire(chip->dout, false, 0);
}

static bool is_line(int offset)
{
	return offset >= 0 && offset < LINE_COUNT;
}

static int attach(const char *name, const char *arguments)
{
	struct chip *chip = &chips[chip_count];
	int bus, pull_up, rise_ns;

	if (chip_count == MAX_CHIPS)
		return -ENOSPC;
	memset(chip, 0, sizeof(*chip));
	if (sscanf(arguments, "%d %d %d %d %d %d %d %d %d", &bus, &chip->ram_size, &chip->clk,
		   &chip->dio, &chip->stb, &chip->dout, &chip->address, &pull_up, &rise_ns) != 9 ||
	    chip->ram_size > RAM_MAX)
		return -EINVAL;
	chip->bus = bus;
	if (bus != I2C) {
		if (!is_line(chip->clk) || !is_line(chip->dio) || !is_line(chip->dout) ||
		    (bus == THREE_WIRE && !is_line(chip->stb)))
			return -EINVAL;
		lines_wire(chip->clk, pull_up, rise_ns);
		lines_wire(chip->dio, pull_up, rise_ns);
		lines_wire(chip->dout, pull_up, rise_ns);
		if (bus == THREE_WIRE)
			lines_wire(chip->stb, pull_up, rise_ns);
	}
	strscpy(chip->name, name);
	chip->keys[0] = bus == TWO_WIRE_ACK ? 0xff : 0;
	chip->plugged = true;
	power_on_reset(chip);
	chip_count++;
	return 0;
}

static int act_on(struct chip *chip, const char *verb, const char *arguments)
{
	if (!strcmp(verb, "keys"))
		return hex2bin(chip->keys, arguments, min(strlen(arguments) / 2, sizeof(chip->keys)));
	if (!strcmp(verb, "glitch")) {
		chip->glitch_pending = true;
		return hex2bin(chip->glitch, arguments,
			       min(strlen(arguments) / 2, sizeof(chip->glitch)));
	}
	if (!strcmp(verb, "scramble")) {
		get_random_bytes(chip->ram, sizeof(chip->ram));
		chip->brightness ^= 5;
		return 0;
	}
	if (!strcmp(verb, "zero")) {
		chip->blackouts = 0;
		chip->transfers = chip->ram_writes = chip->key_reads = chip->busy_ns = 0;
		memset(chip->violations, 0, sizeof(chip->violations));
		return 0;
	}
	if (strcmp(verb, "plug") && strcmp(verb, "unplug"))
		return -EINVAL;
	chip->plugged = !strcmp(verb, "plug");
	power_on_reset(chip);
	return 0;
}

static int run(char *text)
{
	const char *verb = strsep(&text, " "), *name = strsep(&text, " ") ?: "";

	guard(raw_spinlock_irqsave)(&board_lock);
	lines_settle(ktime_get_ns());
	if (!strcmp(verb, "clear")) {
		chip_count = 0;
		lines_unwire_all();
		return 0;
	}
	if (!strcmp(verb, "attach"))
		return attach(name, text ?: "");
	for (struct chip *chip = chips; chip < chips + chip_count; chip++)
		if (!strcmp(chip->name, name))
			return act_on(chip, verb, text ?: "");
	return -ENODEV;
}

static ssize_t write_command(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	char text[128] = {};

	if (len >= sizeof(text) || copy_from_user(text, from, len))
		return -EINVAL;
	return run(strim(text)) ?: len;
}

static void show_chip(struct seq_file *out, const struct chip *chip)
{
	u64 first = chip->transfers > LOG_DEPTH ? chip->transfers - LOG_DEPTH : 0;

	seq_printf(out, "\"%s\":{\"ram\":\"%*phN\",\"on\":%s,\"brightness\":%u,\"grids\":%u,",
		   chip->name, chip->ram_size, chip->ram, chip->on ? "true" : "false",
		   chip->brightness, chip->grids);
	seq_printf(out, "\"transfers\":%llu,\"ram_writes\":%llu,\"key_reads\":%llu,",
		   chip->transfers, chip->ram_writes, chip->key_reads);
	seq_printf(out, "\"blackouts\":%llu,", chip->blackouts);
	seq_printf(out, "\"busy_ns\":%llu,\"changed_ns\":%llu,\"violations\":{",
		   chip->busy_ns, chip->changed_ns);
	for (int kind = 0, shown = 0; kind < VIOLATION_KINDS; kind++)
		if (chip->violations[kind])
			seq_printf(out, "%s\"%s\":%llu", shown++ ? "," : "", violation_names[kind],
				   chip->violations[kind]);
	seq_puts(out, "},\"log\":[");
	for (u64 i = first; i < chip->transfers; i++) {
		const struct transfer *transfer = &chip->log[i % LOG_DEPTH];

		seq_printf(out, "%s[%llu,%llu,\"%*phN\"]", i > first ? "," : "", transfer->start_ns,
			   transfer->end_ns, transfer->len, transfer->bytes);
	}
	seq_puts(out, "]}");
}

static int show(struct seq_file *out, void *unused)
{
	guard(raw_spinlock_irqsave)(&board_lock);
	lines_settle(ktime_get_ns());
	seq_printf(out, "{\"line_operations\":%llu,\"chips\":{", line_operations);
	for (int i = 0; i < chip_count; i++) {
		seq_puts(out, i ? "," : "");
		show_chip(out, &chips[i]);
	}
	seq_puts(out, "}}\n");
	return 0;
}

static int open_state(struct inode *inode, struct file *file)
{
	return single_open_size(file, show, NULL, 64 << 10);
}

static const struct proc_ops state_file = {
	.proc_open = open_state,
	.proc_read = seq_read,
	.proc_write = write_command,
	.proc_release = single_release,
};

/* There is no exit function: the module lives as long as its virtual machine. */
static int __init breadboard_init(void)
{
	return lines_register() ?: vk16d33_register() ?:
	       proc_create("breadboard", 0666, NULL, &state_file) ? 0 : -ENOMEM;
}
module_init(breadboard_init);

MODULE_DESCRIPTION("Emulated LED driver chips on GPIO and I2C");
MODULE_LICENSE("Dual MIT/GPL");
