// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Takes a version of the GPIO uAPI away from a kernel that has it.
 *
 * Only a chip's own ioctls are intercepted, and no line can be had without one. So a pin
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

static bool is_allowed[] = { [1] = true, [2] = true };

static int version_of(unsigned int request)
{
	switch (request) {
	case GPIO_GET_LINEINFO_IOCTL:
	case GPIO_GET_LINEINFO_WATCH_IOCTL:
	case GPIO_GET_LINEHANDLE_IOCTL:
	case GPIO_GET_LINEEVENT_IOCTL:
		return 1;
	case GPIO_V2_GET_LINEINFO_IOCTL:
	case GPIO_V2_GET_LINEINFO_WATCH_IOCTL:
	case GPIO_V2_GET_LINE_IOCTL:
		return 2;
	}
	return 0;
}

static int before_chip_ioctl(struct kprobe *probe, struct pt_regs *registers)
{
	int version = version_of(SECOND_ARGUMENT(registers));

	/* An unknown request, for which the kernel gives EINVAL. */
	if (version && !is_allowed[version])
		SECOND_ARGUMENT(registers) = 0;
	return 0;
}

int uapi_allow(int version, bool allowed)
{
	static struct kprobe probe = { .symbol_name = "gpio_ioctl", .pre_handler = before_chip_ioctl };
	static bool probing;
	int error = 0;

	is_allowed[version] = allowed;
	if (!allowed && !probing) {
		error = register_kprobe(&probe);
		probing = !error;
	}
	return error;
}
