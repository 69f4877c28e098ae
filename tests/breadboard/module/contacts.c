// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What is on a line and is no chip: a button, a knob that bounces, and a probe. */
#include <linux/hrtimer.h>
#include <linux/prandom.h>
#include <linux/string.h>
#include <linux/version.h>

#include "breadboard.h"

#define SHORTEST_BOUNCE_NS 2000
#define LONGEST_BOUNCE_NS 50000

u64 grounded_lines;	/* those whose contact is closed to ground */
int knob_edges_left;
u64 knob_moved_ns;	/* when its latest edge began to bounce */

static enum contact contacts[LINE_COUNT];

static struct {
	struct hrtimer timer;
	struct rnd_state random;
	int a, b, moving, bounces, flips_left;
	bool clockwise;
	u64 period_ns, bounce_ns;
} knob;

static void move(int offset, enum contact contact)
{
	bool before, after;

	scoped_guard(raw_spinlock_irqsave, &board_lock) {
		u64 now = ktime_get_ns();

		if (keypad_lines)
			interconnect_settle(now);
		before = line_at_host(offset, now);
		contacts[offset] = contact;
		grounded_lines = (grounded_lines & ~BIT_ULL(offset)) | (u64)(contact == TO_GROUND) << offset;
		if (keypad_lines & BIT_ULL(offset)) {
			/* The keypad raises the interrupts of its own lines. */
			keypad_update(now);
			return;
		}
		line_short(offset, contact, now);
		after = line_at_host(offset, now);
	}
	if (before != after)
		gpio_interrupt(offset, after);
}

int contact_move(const char *line, const char *position)
{
	static const char *const names[] = { [OPEN] = "open", [TO_GROUND] = "ground", [TO_SUPPLY] = "supply" };
	int contact = match_string(names, ARRAY_SIZE(names), position);
	unsigned int offset;

	if (contact < 0 || kstrtouint(line, 10, &offset) || offset >= LINE_COUNT)
		return -EINVAL;
	move(offset, contact);
	return 0;
}

/* A bounce of a given length has its last flip at its very end, and the others anywhere before. */
static u64 next_flip(u64 now)
{
	u64 random = prandom_u32_state(&knob.random), end = knob_moved_ns + knob.bounce_ns;

	if (now >= end)
		return now + SHORTEST_BOUNCE_NS + random % (LONGEST_BOUNCE_NS - SHORTEST_BOUNCE_NS);
	return knob.flips_left == 1 ? end : now + SHORTEST_BOUNCE_NS + random % (end - now) / 2;
}

/* Each edge is an odd number of flips of one contact. Clockwise, A closes first and opens first. */
static enum hrtimer_restart flip(struct hrtimer *timer)
{
	u64 now = ktime_get_ns();

	if (!knob.flips_left) {
		knob.moving = (contacts[knob.a] == contacts[knob.b]) == knob.clockwise ? knob.a : knob.b;
		knob.flips_left = 2 * knob.bounces + 1;
		knob_moved_ns = now;
	}
	move(knob.moving, contacts[knob.moving] == OPEN ? TO_GROUND : OPEN);
	if (--knob.flips_left) {
		hrtimer_set_expires(timer, next_flip(now));
		return HRTIMER_RESTART;
	}
	hrtimer_set_expires(timer, knob_moved_ns + knob.period_ns);
	return --knob_edges_left ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

int knob_turn(const char *arguments)
{
	int edges, rate, bounce_us = 0;

	if (knob_edges_left)
		return -EBUSY;
	if (sscanf(arguments, "%d %d %d %d %d %d", &knob.a, &knob.b, &edges, &rate, &knob.bounces,
		   &bounce_us) < 5 ||
	    knob.a < 0 || knob.a >= LINE_COUNT || knob.b < 0 || knob.b >= LINE_COUNT || !edges || rate < 1 ||
	    knob.bounces < 0 || bounce_us < 0)
		return -EINVAL;
	knob.clockwise = edges > 0;
	knob.period_ns = NSEC_PER_SEC / rate;
	knob.bounce_ns = bounce_us * NSEC_PER_USEC;
	knob.flips_left = 0;
	knob_edges_left = abs(edges);
	hrtimer_start(&knob.timer, ktime_get_ns() + knob.period_ns, HRTIMER_MODE_ABS_HARD);
	return 0;
}

void contacts_clear(void)
{
	hrtimer_cancel(&knob.timer);
	knob_edges_left = 0;
	for (int offset = 0; offset < LINE_COUNT; offset++)
		if (contacts[offset] != OPEN)
			move(offset, OPEN);
}

void timer_prepare(struct hrtimer *timer, enum hrtimer_restart (*expired)(struct hrtimer *timer))
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
	hrtimer_setup(timer, expired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	timer->function = expired;
#endif
}

void contacts_init(void)
{
	prandom_seed_state(&knob.random, 1400);
	timer_prepare(&knob.timer, flip);
}

/* A probe is `on` while its line is high, and logs each edge as a transfer of 00 or 01. */
static void probe_edge(struct chip *chip, bool level, u64 now)
{
	chip_set(chip, level, 0, now);
	chip_begin(chip, now);
	chip_record(chip, level);
	chip_end(chip, now);
}

static void probe_reset(struct chip *chip, u64 now)
{
	chip->on = line_at_chip(chip->clk);
}

const struct model probe_model = { .name = "probe", .bus = TWO_WIRE, .reset = probe_reset, .clock = probe_edge };
