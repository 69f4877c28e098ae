// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The commands that are written to /proc/breadboard. guest/breadboard.py describes them. */
#include <linux/hex.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/proc_fs.h>
#include <linux/random.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include "breadboard.h"

static bool is(const char *word, const char *expected)
{
	return !strcmp(word, expected);
}

static int wire_to_header(struct chip *chip, struct load load, u64 now)
{
	bool strobed = chip->bus == THREE_WIRE;

	if (!is_line(chip->clk) || !is_line(chip->dio) || !is_line(chip->dout) ||
	    (strobed && !is_line(chip->stb)))
		return -EINVAL;
	line_wire(chip->clk, load, now);
	line_wire(chip->dio, load, now);
	line_wire(chip->dout, load, now);
	if (strobed)
		line_wire(chip->stb, load, now);
	chip->clk_high = line_at_chip(chip->clk);
	chip->dio_high = line_at_chip(chip->dio);
	return 0;
}

static int wire(struct chip *chip, struct load load, u64 now)
{
	const struct model *model = chip->model;

	if (chip->bus != I2C && chip->chip_select == NO_CHIP_SELECT)
		return wire_to_header(chip, load, now);
	chip->clk = chip->dio = chip->stb = chip->dout = NO_LINE;
	if (chip->chip_select != NO_CHIP_SELECT)
		return chip->bus == THREE_WIRE ? 0 : -EINVAL;
	chip->address = chip->address ?: model->first_address;
	return chip->address >= model->first_address && chip->address <= model->last_address ? 0 : -EINVAL;
}

static int attach(const char *name, const char *arguments, u64 now)
{
	struct chip *chip = &chips[chip_count];
	struct load load;
	char model[16];
	int pull_up, error;

	if (chip_count == MAX_CHIPS)
		return -ENOSPC;
	memset(chip, 0, sizeof(*chip));
	if (sscanf(arguments, "%15s %d %d %d %d %d %d %d %d %llu %llu", model, &chip->clk, &chip->dio,
		   &chip->stb, &chip->dout, &chip->chip_select, &chip->address, &chip->chain, &pull_up,
		   &load.rise_ns, &load.lead_ns) != 11)
		return -EINVAL;
	load.pull_up = pull_up;
	chip->model = model_named(model);
	if (!chip->model || chip->chain < 1 || chip->chain > (chip->model->strobe ? CHAIN_MAX : 1))
		return -EINVAL;
	chip->bus = chip->model->bus;
	error = wire(chip, load, now);
	if (error)
		return error;
	strscpy(chip->name, name);
	chip->keys[0] = chip->bus == TWO_WIRE_ACK ? 0xff : 0;
	chip->plugged = true;
	chip_power_on(chip, now);
	chip_count++;
	return 0;
}

static int set_keys(struct chip *chip, const char *verb, const char *hex, u64 now)
{
	u8 keys[KEY_BYTES_MAX] = {};
	size_t len = strlen(hex) / 2;

	if (len > sizeof(keys) || hex2bin(keys, hex, len))
		return -EINVAL;
	if (is(verb, "keys")) {
		chip_press(chip, keys, now);
	} else {
		memcpy(chip->glitch, keys, sizeof(keys));
		chip->glitch_pending = true;
	}
	return 0;
}

static int act_on(struct chip *chip, const char *verb, const char *arguments, u64 now)
{
	if (is(verb, "keys") || is(verb, "glitch"))
		return set_keys(chip, verb, arguments, now);
	if (is(verb, "scramble")) {
		get_random_bytes(chip->ram, sizeof(chip->ram));
		chip->brightness ^= 5;
		if (chip->model->strobe)
			max7219_scramble(chip, now);
	} else if (is(verb, "zero")) {
		chip->blackouts = chip->stalls = 0;
		chip->transfers = chip->ram_writes = chip->key_reads = chip->busy_ns = 0;
		memset(chip->violations, 0, sizeof(chip->violations));
	} else if (is(verb, "plug") || is(verb, "unplug")) {
		chip->plugged = is(verb, "plug");
		chip_power_on(chip, now);
	} else {
		return -EINVAL;
	}
	return 0;
}

static int turn(bool *setting, const char *position)
{
	return kstrtobool(position, setting);
}

static int run_on_board(const char *verb, const char *subject, const char *arguments)
{
	u64 now;

	guard(raw_spinlock_irqsave)(&board_lock);
	now = ktime_get_ns();
	interconnect_settle(now);
	if (is(verb, "clear")) {
		chip_count = 0;
		held_write.change = NULL;
		keypad_lines = 0;
		lines_power_on();
		pwm_zero();
		spi_rewire();
		scl_held = sda_held = mainline = false;
		stretch_ms = 0;
		return 0;
	}
	if (is(verb, "keypad"))
		return keypad_command(subject, arguments, now);
	if (is(verb, "pwm") && is(subject, "zero")) {
		pwm_zero();
		return 0;
	}
	if (is(verb, "link"))
		return turn(&link_modelled, subject);
	if (is(verb, "mainline"))
		return turn(&mainline, subject);
	if (is(verb, "miso"))
		return turn(&miso_wired, subject);
	if (is(verb, "resistor"))
		return turn(&resistor_wired, subject);
	if (is(verb, "hold-scl"))
		return turn(&scl_held, subject);
	if (is(verb, "hold-sda"))
		return turn(&sda_held, subject);
	if (is(verb, "stretch"))
		return kstrtouint(subject, 10, &stretch_ms);
	if (is(verb, "attach"))
		return attach(subject, arguments, now);
	for_each_chip(chip)
		if (is(chip->name, subject))
			return act_on(chip, verb, arguments, now);
	return -ENODEV;
}

static int run(char *text)
{
	static DEFINE_MUTEX(one_command);
	const char *verb = strsep(&text, " ");
	const char *subject = strsep(&text, " ") ?: "";
	bool on;

	guard(mutex)(&one_command);
	/* These sleep or interrupt, so they cannot hold the board's lock. */
	if (is(verb, "contact"))
		return contact_move(subject, text ?: "");
	if (is(verb, "knob"))
		return is(subject, "turn") ? knob_turn(text ?: "") : -EINVAL;
	if (is(verb, "clear")) {
		contacts_clear();
		return remove_extras() ?: run_on_board(verb, subject, "");
	}
	if (is(verb, "become"))
		return become(subject);
	if (is(verb, "fit"))
		return fit_controller(subject, text ?: "");
	if (is(verb, "remove"))
		return unfit_controller(subject);
	if (is(verb, "uapi-v1") || is(verb, "uapi-v2"))
		return turn(&on, subject) ?: uapi_allow(is(verb, "uapi-v1") ? 1 : 2, on);
	if (is(verb, "reserve-bus-pins"))
		return turn(&on, subject) ?: reserve_bus_pins(on);
	return run_on_board(verb, subject, text ?: "");
}

static ssize_t write_command(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	char text[128] = {};

	if (len >= sizeof(text) || copy_from_user(text, from, len))
		return -EINVAL;
	return run(strim(text)) ?: len;
}

static int open_state(struct inode *inode, struct file *file)
{
	return single_open_size(file, state_show, NULL, 64 << 10);
}

static const struct proc_ops control_file = {
	.proc_open = open_state,
	.proc_read = seq_read,
	.proc_write = write_command,
	.proc_release = single_release,
};

int control_register(void)
{
	if (!proc_create_single("breadboard-pitches", 0444, NULL, pwm_show_logs))
		return -ENOMEM;
	return proc_create("breadboard", 0666, NULL, &control_file) ? 0 : -ENOMEM;
}
