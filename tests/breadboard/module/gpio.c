// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The header's GPIO controller.
 *
 * As on a Raspberry Pi: there is no native open drain (gpiolib emulates it by switching
 * direction), and lines are set one at a time. A freed output keeps driving, or on a mainline kernel
 * becomes an input. An interrupt tells only that there was an edge, so gpiolib reads its direction
 * afterwards.
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/version.h>

#include "breadboard.h"

u64 line_operations, pulled_down_lines, interrupting_lines;
bool bus_pins_reserved, mainline;

/* Every pin operation runs between these two. This gives the time at which it reaches the pin. */
static __always_inline u64 enter(int offset, unsigned long *flags, u64 (*cross_link)(u64 now))
{
	u64 now;

	raw_spin_lock_irqsave(&board_lock, *flags);
	now = ktime_get_ns();
	if (link_modelled)
		now = cross_link(now);
	if (unlikely(held_write.change))
		interconnect_flush(now);
	line_operations++;
	keypad_accesses += keypad_lines >> offset & 1;
	lines_settle(now);
	return now;
}

static int leave(unsigned long flags)
{
	raw_spin_unlock_irqrestore(&board_lock, flags);
	return 0;
}

static int pin_get(struct gpio_chip *gc, unsigned int offset)
{
	unsigned long flags;
	bool level = line_at_host(offset, enter(offset, &flags, link_round_trip));

	leave(flags);
	return level;
}

static __always_inline int change_line(line_change *change, int offset, bool value,
				       u64 (*cross_link)(u64 now))
{
	unsigned long flags;
	u64 now = enter(offset, &flags, cross_link);

	if (interconnect_modelled && !--writes_until_hold)
		interconnect_hold(change, offset, value, now);
	else
		change(offset, value, now);
	return leave(flags);
}

static void pin_write(struct gpio_chip *gc, unsigned int offset, int value)
{
	change_line(line_write, offset, value, link_post);
}

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
static int pin_set(struct gpio_chip *gc, unsigned int offset, int value)
{
	pin_write(gc, offset, value);
	return 0;
}
#else
#define pin_set pin_write
#endif

static int pin_output(struct gpio_chip *gc, unsigned int offset, int value)
{
	return change_line(line_drive, offset, value, link_round_trip);
}

static int pin_input(struct gpio_chip *gc, unsigned int offset)
{
	return change_line(line_release, offset, false, link_round_trip);
}

static int pin_request(struct gpio_chip *gc, unsigned int offset)
{
	pwm_take_line(offset);
	return 0;
}

static void pin_free(struct gpio_chip *gc, unsigned int offset)
{
	if (mainline)
		pin_input(gc, offset);
}

static int pin_direction(struct gpio_chip *gc, unsigned int offset)
{
	return line_is_output(offset) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int pin_config(struct gpio_chip *gc, unsigned int offset, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);
	enum pull pull = param == PIN_CONFIG_BIAS_PULL_UP ? PULL_UP :
			 param == PIN_CONFIG_BIAS_PULL_DOWN ? PULL_DOWN : NO_PULL;
	unsigned long flags;

	if (pull == NO_PULL && param != PIN_CONFIG_BIAS_DISABLE)
		return -ENOTSUPP;
	line_bias(offset, pull, enter(offset, &flags, link_round_trip));
	pulled_down_lines &= ~BIT_ULL(offset);
	pulled_down_lines |= (u64)(pull == PULL_DOWN) << offset;
	return leave(flags);
}

/* Such a line is in use by no consumer, and a request for it gives EINVAL, as under a strict pinmux. */
static int mask_bus_pins(struct gpio_chip *gc, unsigned long *valid, unsigned int count)
{
	const unsigned long i2c = GENMASK(3, 2), spi = GENMASK(11, 7), uart = GENMASK(15, 14);

	valid[0] &= ~(i2c | spi | uart);
	return 0;
}

static struct gpio_chip header, decoy, expander;

static unsigned int triggers[LINE_COUNT];
static struct gpio_desc *held_line;

void gpio_interrupt(int offset, bool rising)
{
	unsigned int edge = rising ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

	if (interrupting_lines & BIT_ULL(offset) && triggers[offset] & edge)
		generic_handle_domain_irq_safe(header.irq.domain, offset);
}

static void mask(struct irq_data *data)
{
	scoped_guard(raw_spinlock_irqsave, &board_lock)
		interrupting_lines &= ~BIT_ULL(data->hwirq);
	gpiochip_disable_irq(&header, data->hwirq);
}

static void unmask(struct irq_data *data)
{
	gpiochip_enable_irq(&header, data->hwirq);
	guard(raw_spinlock_irqsave)(&board_lock);
	/* An edge that is already past raises no interrupt. */
	interconnect_settle(ktime_get_ns());
	interrupting_lines |= BIT_ULL(data->hwirq);
	if (keypad_lines)
		keypad_set_timer();
}

static int set_trigger(struct irq_data *data, unsigned int type)
{
	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;
	triggers[data->hwirq] = type;
	return 0;
}

static const struct irq_chip interrupts = {
	.name = "breadboard",
	.irq_mask = mask,
	.irq_unmask = unmask,
	.irq_set_type = set_trigger,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

int gpio_fit(void)
{
	static const char *const labels[] = {
		[PI3] = "pinctrl-bcm2835", [PI4] = "pinctrl-bcm2711", [PI5] = "pinctrl-rp1",
	};
	static char name_text[LINE_COUNT][8];
	static const char *names[LINE_COUNT];

	for (int i = 0; i < LINE_COUNT; i++) {
		snprintf(name_text[i], sizeof(name_text[i]), "GPIO%d", i);
		names[i] = name_text[i];
	}
	header = (struct gpio_chip){
		.owner = THIS_MODULE,
		.label = labels[computer],
		.base = -1,
		.ngpio = LINE_COUNT,
		.names = names,
		.request = pin_request,
		.free = pin_free,
		.get = pin_get,
		.set = pin_set,
		.direction_input = pin_input,
		.direction_output = pin_output,
		.get_direction = pin_direction,
		.set_config = pin_config,
		.init_valid_mask = bus_pins_reserved ? mask_bus_pins : NULL,
		.irq.handler = handle_simple_irq,
	};
	gpio_irq_chip_set_chip(&header.irq, &interrupts);
	return gpiochip_add_data(&header, NULL);
}

void gpio_remove(void)
{
	interrupting_lines = 0;
	gpiochip_remove(&header);
}

/* Requests one line, as a driver in the kernel would. */
int gpio_hold(int offset, const char *consumer)
{
	struct gpio_desc *line =
		gpiochip_request_own_desc(&header, offset, consumer, GPIO_LOOKUP_FLAGS_DEFAULT, GPIOD_ASIS);

	if (!IS_ERR(line))
		held_line = line;
	return PTR_ERR_OR_ZERO(line);
}

void gpio_end_hold(void)
{
	gpiochip_free_own_desc(held_line);
}

static int expander_get(struct gpio_chip *gc, unsigned int offset)
{
	return 1;
}

static int expander_input(struct gpio_chip *gc, unsigned int offset)
{
	return 0;
}

static int expander_direction(struct gpio_chip *gc, unsigned int offset)
{
	return GPIO_LINE_DIRECTION_IN;
}

/* The inputs of an MCP23017 whose interrupt is not wired. It ignores a bias. */
int expander_fit(void)
{
	expander = (struct gpio_chip){
		.owner = THIS_MODULE, .label = "mcp23017", .base = -1, .ngpio = 16, .can_sleep = true,
		.get = expander_get, .direction_input = expander_input, .get_direction = expander_direction,
	};
	return gpiochip_add_data(&expander, NULL);
}

void expander_remove(void)
{
	gpiochip_remove(&expander);
}

/* Stands first in the numbering on a Pi 5, so that the header is not gpiochip0. */
int decoy_fit(void)
{
	decoy = (struct gpio_chip){
		.owner = THIS_MODULE, .label = "gpio-brcmstb@107d508500", .base = -1, .ngpio = 32,
	};
	return gpiochip_add_data(&decoy, NULL);
}

void decoy_remove(void)
{
	gpiochip_remove(&decoy);
}
