// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which Raspberry Pi this is, and which of its controllers have appeared. */
#include <linux/module.h>
#include <linux/string.h>

#include "breadboard.h"

bool pi5;
module_param(pi5, bool, 0444);

static struct controller {
	const char *name;
	int (*fit)(void);
	void (*remove)(void);
	bool fitted;
} controllers[] = {
	{ "gpio", gpio_fit, gpio_remove },
	{ "i2c", i2c_fit, i2c_remove },
	{ "spi", spi_fit, spi_remove },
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

static int fit_all(void)
{
	link_modelled = pi5;
	return set_fitted("gpio", true) ?: set_fitted("i2c", true) ?: set_fitted("spi", true);
}

int become(const char *computer)
{
	bool wants_pi5 = !strcmp(computer, "pi5");
	int error = 0;

	if (!wants_pi5 && strcmp(computer, "pi4"))
		return -EINVAL;
	if (wants_pi5 != pi5) {
		set_fitted("gpio", false);
		set_fitted("spi", false);
		pi5 = wants_pi5;
		if (pi5)
			error = decoy_fit();
		else
			decoy_remove();
	}
	return error ?: fit_all();
}

/* There is no exit function: the module lives as long as its virtual machine. */
static int __init breadboard_init(void)
{
	int error = pi5 ? decoy_fit() : 0;

	return error ?: fit_all() ?: control_register();
}
module_init(breadboard_init);

MODULE_DESCRIPTION("Emulated LED driver chips on GPIO, I2C and SPI");
MODULE_LICENSE("Dual MIT/GPL");
