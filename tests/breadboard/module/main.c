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
	int (*fit_on_lines)(const char *lines);	/* in place of `fit` */
	bool fitted;
} controllers[] = {
	{ "gpio", gpio_fit, gpio_remove },
	{ "i2c", i2c_fit, i2c_remove },
	{ "spi", spi_fit, spi_remove },
	{ "expander", expander_fit, expander_remove },
	{ "pwm", .fit_on_lines = header_pwm_fit, .remove = header_pwm_remove },
	{ "pwm-gpio", .fit_on_lines = software_pwm_fit, .remove = software_pwm_remove },
};

static struct controller *controller_named(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(controllers); i++)
		if (!strcmp(controllers[i].name, name))
			return &controllers[i];
	return NULL;
}

int fit_controller(const char *name, const char *lines)
{
	struct controller *controller = controller_named(name);
	int error;

	if (!controller)
		return -EINVAL;
	/* One that is fitted already may be on other lines. */
	if (controller->fitted)
		return controller->fit ? 0 : -EBUSY;
	if (!controller->fit && !controller_named("gpio")->fitted)
		return -ENODEV;
	error = controller->fit ? controller->fit() : controller->fit_on_lines(lines);
	controller->fitted = !error;
	return error;
}

int unfit_controller(const char *name)
{
	struct controller *controller = controller_named(name);

	if (!controller)
		return -EINVAL;
	/* Software PWM holds one of the header's lines. */
	if (!strcmp(name, "gpio"))
		unfit_controller("pwm-gpio");
	if (controller->fitted)
		controller->remove();
	controller->fitted = false;
	return 0;
}

/* Removes what only an overlay brings. The fan's controller is made anew, to end its exports. */
int remove_extras(void)
{
	unfit_controller("expander");
	unfit_controller("pwm");
	unfit_controller("pwm-gpio");
	fan_pwm_remove();
	return computer == PI5 ? fan_pwm_fit() : 0;
}

int become(const char *name)
{
	int wanted = match_string(computer_names, -1, name), error = 0;

	if (wanted < 0)
		return wanted;
	if (wanted != computer) {
		unfit_controller("gpio");
		unfit_controller("spi");
		unfit_controller("pwm");
		fan_pwm_remove();
		if (computer == PI5)
			decoy_remove();
		computer = wanted;
		if (computer == PI5)
			error = decoy_fit() ?: fan_pwm_fit();
	}
	interconnect_modelled = computer == PI4;
	link_modelled = computer == PI5;
	return error ?: fit_controller("gpio", "") ?: fit_controller("i2c", "") ?: fit_controller("spi", "");
}

int reserve_bus_pins(bool reserved)
{
	unfit_controller("gpio");
	bus_pins_reserved = reserved;
	return fit_controller("gpio", "");
}

/* There is no exit function: the module lives as long as its virtual machine. */
static int __init breadboard_init(void)
{
	contacts_init();
	keypad_init();
	lines_power_on();
	return become(pi5 ? "pi5" : "pi4") ?: control_register();
}
module_init(breadboard_init);

MODULE_DESCRIPTION("Emulated LED driver chips on GPIO, I2C and SPI");
MODULE_LICENSE("Dual MIT/GPL");
