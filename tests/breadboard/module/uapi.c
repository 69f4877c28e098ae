// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Takes GPIO uAPI v1 away from a kernel that has it.
 *
 * Only a chip's own ioctls are intercepted, and v1 cannot get a line without one. So a pin
 * operation costs what it did, which it would not under a seccomp filter.
 */
#include <linux/kprobes.h>
#include <uapi/linux/gpio.h>

#include "breadboard.h"

#ifdef CONFIG_ARM64
#define SECOND_ARGUMENT(registers) ((registers)->regs[1])
#else
#define SECOND_ARGUMENT(registers) ((registers)->si)
#endif

static bool v1_allowed = true;

static int before_chip_ioctl(struct kprobe *probe, struct pt_regs *registers)
{
	switch ((unsigned int)SECOND_ARGUMENT(registers)) {
	case GPIO_GET_LINEINFO_IOCTL:
	case GPIO_GET_LINEINFO_WATCH_IOCTL:
	case GPIO_GET_LINEHANDLE_IOCTL:
	case GPIO_GET_LINEEVENT_IOCTL:
		/* An unknown request, for which the kernel gives EINVAL. */
		if (!v1_allowed)
			SECOND_ARGUMENT(registers) = 0;
	}
	return 0;
}

int uapi_v1_allow(bool allowed)
{
	static struct kprobe probe = { .symbol_name = "gpio_ioctl", .pre_handler = before_chip_ioctl };
	static bool probing;
	int error = 0;

	v1_allowed = allowed;
	if (!allowed && !probing) {
		error = register_kprobe(&probe);
		probing = !error;
	}
	return error;
}
