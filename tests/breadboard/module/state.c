// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What reading /proc/breadboard gives: the state of every chip, the keypad and the PWM channels, as JSON. */
#include <linux/ktime.h>
#include <linux/seq_file.h>

#include "breadboard.h"

static const char *const violation_names[VIOLATION_KINDS] = {
	"clock_width", "clock_rate", "setup", "hold", "read_wait", "strobe_width",
	"clock_to_strobe", "contention", "partial_byte", "bad_command", "overrun",
	"while_shut_down", "key_rate", "spi_mode", "short_chain", "scan_limit",
};

/* The RAM, less the bits that have no pin in the chip's present mode. */
static void show_lit(struct seq_file *out, const struct chip *chip)
{
	u16 segments = serial_segments(chip);

	seq_printf(out, "\"mode\":%u,\"lit\":\"", chip->mode);
	for (int address = 0; address < chip->model->ram_size; address++) {
		u8 pins = address / 2 < chip->grids ? segments >> 8 * (address % 2) : 0;

		seq_printf(out, "%02x", chip->ram[address] & pins);
	}
	seq_puts(out, "\",");
}

void show_violations(struct seq_file *out, const char *const *names, const u64 *counts, int kinds)
{
	seq_puts(out, "\"violations\":{");
	for (int kind = 0, shown = 0; kind < kinds; kind++)
		if (counts[kind])
			seq_printf(out, "%s\"%s\":%llu", shown++ ? "," : "", names[kind], counts[kind]);
	seq_puts(out, "},");
}

static void show_log(struct seq_file *out, const struct chip *chip)
{
	u64 first = chip->transfers > LOG_DEPTH ? chip->transfers - LOG_DEPTH : 0;

	seq_puts(out, "\"log\":[");
	for (u64 i = first; i < chip->transfers; i++) {
		const struct transfer *transfer = &chip->log[i % LOG_DEPTH];

		seq_printf(out, "%s[%llu,%llu,\"%*phN\"]", i > first ? "," : "", transfer->start_ns,
			   transfer->end_ns, transfer->len, transfer->bytes);
	}
	seq_puts(out, "]");
}

static void show_chip(struct seq_file *out, const struct chip *chip)
{
	seq_printf(out, "\"%s\":{\"ram\":\"", chip->name);
	for (int address = 0; address < chip_ram_size(chip); address++)
		seq_printf(out, "%02x", chip->ram[address]);
	seq_printf(out, "\",\"on\":%s,\"brightness\":%u,\"grids\":%u,", json_bool(chip->on),
		   chip->brightness, chip->grids);
	if (chip->model == &ht16k33_model)
		seq_printf(out, "\"interrupt_pin\":%s,", json_bool(chip->interrupt_pin));
	if (chip->model->modes)
		show_lit(out, chip);
	seq_printf(out, "\"transfers\":%llu,\"ram_writes\":%llu,\"key_reads\":%llu,",
		   chip->transfers, chip->ram_writes, chip->key_reads);
	seq_printf(out, "\"blackouts\":%llu,\"stalls\":%llu,\"busy_ns\":%llu,\"changed_ns\":%llu,",
		   chip->blackouts, chip->stalls, chip->busy_ns, chip->changed_ns);
	show_violations(out, violation_names, chip->violations, VIOLATION_KINDS);
	show_log(out, chip);
	seq_puts(out, "}");
}

int state_show(struct seq_file *out, void *unused)
{
	guard(raw_spinlock_irqsave)(&board_lock);
	interconnect_settle(ktime_get_ns());
	seq_printf(out, "{\"computer\":\"%s\",\"line_operations\":%llu,\"held_writes\":%llu,",
		   computer_names[computer], line_operations, held_writes);
	seq_printf(out, "\"pulled_up_lines\":%llu,", lines_from_host(GENMASK_ULL(LINE_COUNT - 1, 0)).pulled_up);
	seq_printf(out, "\"pulled_down_lines\":%llu,\"knob_edges_left\":%d,\"knob_moved_ns\":%llu,\"chips\":{",
		   pulled_down_lines, knob_edges_left, knob_moved_ns);
	for_each_chip(chip) {
		seq_puts(out, chip == chips ? "" : ",");
		show_chip(out, chip);
	}
	seq_puts(out, "},\"keypad\":");
	keypad_show(out);
	seq_puts(out, ",\"pwm\":");
	pwm_show(out);
	seq_puts(out, "}\n");
	return 0;
}
