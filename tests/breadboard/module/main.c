// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which Raspberry Pi this is, and which of its controllers have appeared. */
#include <linux/module.h>
#include <linux/string.h>

#include "breadboard.h"

static bool pi5;
module_param(pi5, bool, 0444);

enum computer computer = PI4;
const char *const computer_names[] = { [PI3] = "pi3", [PI4] = "pi4", [PI5] = "pi5", NULL };

static struct controller {
	const char *name;
	int (*fit)(void);
	void (*remove)(void);
	bool fitted;
} controllers[] = {
	{ "gpio", gpio_fit, gpio_remove },
	{ "i2c", i2c_fit, i2c_remove },
	{ "spi", spi_fit, spi_remove },
	{ "expander", expander_fit, expander_remove },
};

int set_fitted(const char *name, bool fitted)
{
	for (int i = 0; i < ARRAY_SIZE(controllers); i++) {
		struct controller *controller = &controllers[i];
		int error = 0;

		if (strcmp(controller->name, name))
			continue;
		if (fitted && !controller->fitted)
			error = controller->fit();
		if (!fitted && controller->fitted)
			controller->remove();
		controller->fitted = fitted && !error;
		return error;
	}
	return -EINVAL;
}

int become(const char *name)
{
	int wanted = match_string(computer_names, -1, name), error = 0;

	if (wanted < 0)
		return wanted;
	if (wanted != computer) {
		set_fitted("gpio", false);
		set_fitted("spi", false);
		if (computer == PI5)
			decoy_remove();
		computer = wanted;
		if (computer == PI5)
			error = decoy_fit();
	}
	interconnect_modelled = computer == PI4;
	link_modelled = computer == PI5;
	return error ?: set_fitted("gpio", true) ?: set_fitted("i2c", true) ?: set_fitted("spi", true);
}

int reserve_bus_pins(bool reserved)
{
	set_fitted("gpio", false);
	bus_pins_reserved = reserved;
	return set_fitted("gpio", true);
}

/* There is no exit function: the module lives as long as its virtual machine. */
static int __init breadboard_init(void)
{
	contacts_init();
	lines_power_on();
	return become(pi5 ? "pi5" : "pi4") ?: control_register();
}
module_init(breadboard_init);

MODULE_DESCRIPTION("Emulated LED driver chips on GPIO, I2C and SPI");
MODULE_LICENSE("Dual MIT/GPL");
