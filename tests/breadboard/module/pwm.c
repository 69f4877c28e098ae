// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The PWM controllers: the header's, a Pi 5's fan's, and software PWM on one line.
 *
 * No waveform reaches a line. Each channel tells what a passive buzzer on its line would do.
 */
#include <linux/ktime.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/seq_file.h>

#include "breadboard.h"

#define CHANNELS_MAX 4
#define FAN_CHANNEL 3
#define PITCH_LOG_DEPTH 4096

enum pwm_violation {
	FAN_TOUCHED,		/* an export or a setting on the fan's controller, even a refused export */
	LINE_TAKEN,		/* a channel was exported and its line requested as a GPIO, in either order */
	UNEXPORTED_SOUNDING,	/* whether the tone then stops depends on the controller */
	PWM_VIOLATION_KINDS
};

struct channel {
	int line;		/* NO_LINE if no line has this channel as its function */
	bool exported, line_taken;
	struct pwm_state state;
	u64 audible_period;	/* 0 while silent */
	/* The log keeps the first changes, so that it can be read without the lock. */
	unsigned int changes;
	struct { u64 time_ns, period; } log[PITCH_LOG_DEPTH];
};

static struct controller {
	char name[16];
	int channel_count;	/* 0 while the controller is absent */
	struct platform_device *device;
	struct pwm_chip *chip;
	struct channel channels[CHANNELS_MAX];
} controllers[3];

static struct controller *const header = &controllers[0], *const fan = &controllers[1],
			 *const software = &controllers[2];
static u64 violations[PWM_VIOLATION_KINDS];

#define for_each_controller(each) \
	for (struct controller *each = controllers; each < controllers + ARRAY_SIZE(controllers); each++)
#define for_each_channel(each, controller) \
	for (struct channel *each = (controller)->channels; \
	     each < (controller)->channels + (controller)->channel_count; each++)

static bool drives_line(const struct channel *channel)
{
	return channel->state.enabled && channel->line != NO_LINE;
}

static void note_pitch(struct channel *channel)
{
	const struct pwm_state *state = &channel->state;
	bool sounding = drives_line(channel) && state->duty_cycle && state->duty_cycle < state->period;
	u64 period = sounding ? state->period : 0;

	if (period == channel->audible_period)
		return;
	channel->audible_period = period;
	if (channel->changes < PITCH_LOG_DEPTH) {
		channel->log[channel->changes].time_ns = ktime_get_ns();
		channel->log[channel->changes].period = period;
	}
	channel->changes++;
}

static int export_channel(struct pwm_chip *chip, struct pwm_device *pwm)
{
	struct controller *controller = pwmchip_get_drvdata(chip);
	struct channel *channel = &controller->channels[pwm->hwpwm];

	guard(raw_spinlock_irqsave)(&board_lock);
	violations[FAN_TOUCHED] += controller == fan;
	/* The kernel would refuse a channel that a driver holds without a call here, and so uncounted. */
	if (controller == fan && pwm->hwpwm == FAN_CHANNEL)
		return -EBUSY;
	violations[LINE_TAKEN] += channel->line_taken;
	channel->exported = true;
	return 0;
}

/* A hardware channel is switched off, though sysfs keeps its settings. Software PWM goes on. */
static void unexport_channel(struct pwm_chip *chip, struct pwm_device *pwm)
{
	struct controller *controller = pwmchip_get_drvdata(chip);
	struct channel *channel = &controller->channels[pwm->hwpwm];

	guard(raw_spinlock_irqsave)(&board_lock);
	violations[UNEXPORTED_SOUNDING] += controller->channel_count && channel->audible_period;
	channel->exported = false;
	channel->state.enabled &= controller == software;
	note_pitch(channel);
}

static int apply(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	struct controller *controller = pwmchip_get_drvdata(chip);
	struct channel *channel = &controller->channels[pwm->hwpwm];

	guard(raw_spinlock_irqsave)(&board_lock);
	violations[FAN_TOUCHED] += controller == fan;
	/* Older kernels refuse these even on a disabled channel, where this kernel lets them through. */
	if (!state->period || state->duty_cycle > state->period)
		return -EINVAL;
	channel->state = *state;
	note_pitch(channel);
	return 0;
}

static const struct pwm_ops operations = { .request = export_channel, .free = unexport_channel, .apply = apply };

/* The line does not get its PWM function back when it is freed. */
void pwm_take_line(int offset)
{
	guard(raw_spinlock_irqsave)(&board_lock);
	for_each_channel(channel, header) {
		if (channel->line != offset)
			continue;
		violations[LINE_TAKEN] += channel->exported;
		channel->line = NO_LINE;
		channel->line_taken = true;
		note_pitch(channel);
	}
}

static void remove_controller(struct controller *controller)
{
	if (!controller->channel_count)
		return;
	scoped_guard(raw_spinlock_irqsave, &board_lock)
		controller->channel_count = 0;
	pwmchip_remove(controller->chip);
	pwmchip_put(controller->chip);
	platform_device_unregister(controller->device);
}

/* The kernel gives the chip the lowest number that is free. */
static int add_controller(struct controller *controller, const char *name, int count, const int *lines)
{
	int error;

	memset(controller, 0, sizeof(*controller));
	strscpy(controller->name, name);
	for (int channel = 0; channel < count; channel++)
		controller->channels[channel].line = lines ? lines[channel] : NO_LINE;
	controller->device = platform_device_register_simple(name, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(controller->device))
		return PTR_ERR(controller->device);
	controller->chip = pwmchip_alloc(&controller->device->dev, count, 0);
	error = PTR_ERR_OR_ZERO(controller->chip);
	if (!error) {
		controller->chip->ops = &operations;
		pwmchip_set_drvdata(controller->chip, controller);
		error = pwmchip_add(controller->chip);
		if (error)
			pwmchip_put(controller->chip);
	}
	if (error)
		platform_device_unregister(controller->device);
	else
		controller->channel_count = count;
	return error;
}

/* `wanted` lists the lines that the overlay names. Without any, each channel has its last possible line. */
int header_pwm_fit(const char *wanted)
{
	static const char *const names[] = {
		[PI3] = "3f20c000.pwm", [PI4] = "fe20c000.pwm", [PI5] = "1f00098000.pwm",
	};
	static const int possible[] = { 12, 13, 18, 19 };
	int count = computer == PI5 ? 4 : 2, lines[] = { NO_LINE, NO_LINE, NO_LINE, NO_LINE };
	int line, used;

	for (int i = 0; !*wanted && i < ARRAY_SIZE(possible); i++)
		lines[i % count] = possible[i];
	for (; *wanted; wanted += used) {
		int i = 0;

		if (sscanf(wanted, "%d%n", &line, &used) != 1)
			return -EINVAL;
		while (i < ARRAY_SIZE(possible) && possible[i] != line)
			i++;
		if (i == ARRAY_SIZE(possible) || lines[i % count] != NO_LINE)
			return -EINVAL;
		lines[i % count] = line;
	}
	return add_controller(header, names[computer], count, lines);
}

void header_pwm_remove(void)
{
	remove_controller(header);
}

int fan_pwm_fit(void)
{
	int error = add_controller(fan, "1f0009c000.pwm", 4, NULL);

	fan->channels[FAN_CHANNEL].state = (struct pwm_state){
		.period = 40000, .duty_cycle = 20000, .enabled = true,
	};
	return error;
}

void fan_pwm_remove(void)
{
	remove_controller(fan);
}

/* The driver holds its line, so a program that requests the line gets EBUSY. */
int software_pwm_fit(const char *wanted)
{
	char name[sizeof(software->name)];
	int line, error;

	if (kstrtoint(wanted, 10, &line) || !is_line(line))
		return -EINVAL;
	snprintf(name, sizeof(name), "pwm_gpio@%x", line);
	error = gpio_hold(line, name);
	if (error)
		return error;
	error = add_controller(software, name, 1, &line);
	if (error)
		gpio_end_hold();
	return error;
}

void software_pwm_remove(void)
{
	remove_controller(software);
	gpio_end_hold();
}

void pwm_zero(void)
{
	memset(violations, 0, sizeof(violations));
	for_each_controller(controller)
		for_each_channel(channel, controller)
			channel->changes = 0;
}

static const char *resting_level(const struct channel *channel)
{
	bool inversed = channel->state.polarity == PWM_POLARITY_INVERSED;

	if (!drives_line(channel) || channel->audible_period)
		return "null";
	return (channel->state.duty_cycle > 0) != inversed ? "\"high\"" : "\"low\"";
}

static void show_channel(struct seq_file *out, const struct channel *channel)
{
	const struct pwm_state *state = &channel->state;

	if (channel->line == NO_LINE)
		seq_puts(out, "{\"line\":null,");
	else
		seq_printf(out, "{\"line\":%d,", channel->line);
	seq_printf(out, "\"exported\":%s,\"enabled\":%s,\"period\":%llu,\"duty\":%llu,\"polarity\":\"%s\",",
		   json_bool(channel->exported), json_bool(state->enabled), state->period, state->duty_cycle,
		   state->polarity == PWM_POLARITY_INVERSED ? "inversed" : "normal");
	seq_printf(out, "\"sounding\":%s,\"resting_level\":%s,\"changes\":%u}", json_bool(channel->audible_period),
		   resting_level(channel), channel->changes);
}

static void show_log(struct seq_file *out, const struct channel *channel)
{
	unsigned int changes = READ_ONCE(channel->changes);

	if (changes > PITCH_LOG_DEPTH) {
		seq_puts(out, "null");
		return;
	}
	seq_puts(out, "[");
	for (int i = 0; i < changes; i++)
		seq_printf(out, "%s[%llu,%llu]", i ? "," : "", channel->log[i].time_ns, channel->log[i].period);
	seq_puts(out, "]");
}

/* An object that has a list of channels under each controller's name. */
static void show_each_channel(struct seq_file *out, void (*show)(struct seq_file *, const struct channel *))
{
	int shown = 0;

	seq_puts(out, "{");
	for_each_controller(controller) {
		if (!controller->channel_count)
			continue;
		seq_printf(out, "%s\"%s\":[", shown++ ? "," : "", controller->name);
		for_each_channel(channel, controller) {
			seq_puts(out, channel == controller->channels ? "" : ",");
			show(out, channel);
		}
		seq_puts(out, "]");
	}
	seq_puts(out, "}");
}

void pwm_show(struct seq_file *out)
{
	static const char *const names[PWM_VIOLATION_KINDS] = { "fan", "line_taken", "unexported_sounding" };

	seq_puts(out, "{");
	show_violations(out, names, violations, PWM_VIOLATION_KINDS);
	seq_puts(out, "\"devices\":");
	show_each_channel(out, show_channel);
	seq_puts(out, "}");
}

int pwm_show_logs(struct seq_file *out, void *unused)
{
	show_each_channel(out, show_log);
	return 0;
}
