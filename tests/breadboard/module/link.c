// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The PCIe link between a Raspberry Pi 5's processor and its pins.
 *
 * It sleeps when unused, and the accesses made while it wakes reach the pins close together.
 * As they arrive in order, each is played to the chips at once, stamped with its time of arrival.
 */
#include <linux/ktime.h>
#include <linux/minmax.h>

#include "breadboard.h"

#define SLEEPS_AFTER_NS 32000
#define WAKES_IN_NS 5000	/* assumed; no source gives it */
#define SPACING_NS 200

bool link_modelled;
static u64 last_arrival;

static void count_stalls(void)
{
	for_each_chip(chip)
		chip->stalls += chip->selected && chip->clk != NO_LINE;
}

/* A write, which returns at once. Gives the time at which it reaches the pin. */
u64 link_post(u64 now)
{
	if (now >= last_arrival + SLEEPS_AFTER_NS) {
		count_stalls();
		last_arrival = now + WAKES_IN_NS;
	} else {
		last_arrival = max(now, last_arrival + SPACING_NS);
	}
	return last_arrival;
}

/* A read or a change of direction, which waits for its own arrival and so for every earlier one. */
u64 link_round_trip(u64 now)
{
	u64 arrival = link_post(now);

	while (now < arrival)
		now = ktime_get_ns();
	return arrival;
}
