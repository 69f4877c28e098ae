// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The interconnect between a Raspberry Pi 4's processor and its pins.
 *
 * It can hold back a write or a change of direction. That then lands with the next access of any
 * kind, or by itself after a while. How often a real one does so is not known.
 */
#include <linux/minmax.h>

#include "breadboard.h"

#define HOLDS_ONE_IN 50
#define LONGEST_HOLD_NS 50000

bool interconnect_modelled;
u64 held_writes;
struct held_write held_write;
unsigned int writes_until_hold = HOLDS_ONE_IN;

void interconnect_hold(line_change *change, int offset, bool value, u64 now)
{
	held_write = (struct held_write){ change, offset, value, now + LONGEST_HOLD_NS };
	held_writes++;
	writes_until_hold = HOLDS_ONE_IN;
	/* Its landing may be an edge on another of the keypad's lines. */
	if (keypad_lines)
		keypad_set_timer();
}

/* For an access at `now`, while a write is held. */
void interconnect_flush(u64 now)
{
	u64 arrival = min(now, held_write.lands_by);

	lines_settle(arrival);
	held_write.change(held_write.offset, held_write.value, arrival);
	held_write.change = NULL;
}

/* Brings the lines up to `now`, with no access. */
void interconnect_settle(u64 now)
{
	if (held_write.change && held_write.lands_by <= now)
		interconnect_flush(now);
	lines_settle(now);
}
