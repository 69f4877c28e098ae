// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A matrix keypad on the header's lines.
 *
 * A closed key joins a row to a column. A line that an output reaches through closed keys changes at
 * once. Any other line drifts as the host's pulls draw it, or keeps its charge if they are absent or
 * evenly matched. A set of lines is a mask of their GPIO numbers.
 */
#include <linux/ktime.h>
#include <linux/prandom.h>
#include <linux/seq_file.h>

#include "breadboard.h"

#define SIDE_MAX 8
#define LONGEST_BOUNCE_US 5000
#define SHORTEST_FLIP_NS 2000
#define NEVER U64_MAX

struct matrix_key {
	int row_line, column_line;
	bool pressed;		/* what the finger does, which a bouncing contact differs from */
	u64 flips_at, bounce_ends, longest_flip_ns;
};

u64 keypad_lines, keypad_accesses;

static struct {
	int rows, columns;
	u64 row_lines;
	bool diodes;
	s64 rise_ns;
	struct matrix_key keys[SIDE_MAX * SIDE_MAX];
	u64 bouncing_keys;

	u64 joined[LINE_COUNT];	/* the lines at the other side of each line's closed keys */
	/* In nanoseconds of climbing: 0 is ground, `rise_ns` the host's threshold, and twice that the supply. */
	s64 charge[LINE_COUNT];
	u64 high, rising, falling, shorted;
	u64 updated_ns, next_change_ns;

	u64 rose, fell;		/* edges whose interrupts are yet to be raised */
	u64 interrupt_ns, timer_ns;

	u64 shorts, moved_ns;
} keypad;

static struct hrtimer timer;
static struct rnd_state random;

static bool is_closed(const struct matrix_key *key)
{
	return keypad.joined[key->row_line] & BIT_ULL(key->column_line);
}

static void flip(struct matrix_key *key)
{
	keypad.joined[key->row_line] ^= BIT_ULL(key->column_line);
	keypad.joined[key->column_line] ^= BIT_ULL(key->row_line);
}

/* The last flip is at the very end of the bounce, and leaves the contact as the finger has it. */
static void plan_flip(struct matrix_key *key, u64 now)
{
	key->flips_at = now + SHORTEST_FLIP_NS + prandom_u32_state(&random) % key->longest_flip_ns;
	if (key->flips_at >= key->bounce_ends)
		key->flips_at = is_closed(key) == key->pressed ? (now + key->bounce_ends) / 2 : key->bounce_ends;
}

static void flip_bouncing_keys(u64 now)
{
	for_each_member(index, keypad.bouncing_keys) {
		struct matrix_key *key = &keypad.keys[index];

		if (key->flips_at > now)
			continue;
		flip(key);
		if (key->flips_at == key->bounce_ends)
			keypad.bouncing_keys &= ~BIT_ULL(index);
		else
			plan_flip(key, key->flips_at);
	}
}

/* The line, and those that closed keys lead to from it. A path ends at an output. */
static u64 net_of(int line, u64 outputs)
{
	u64 net = BIT_ULL(line), found = keypad.joined[line];

	/* No path passes a second diode, which would be the wrong way round. */
	while (!keypad.diodes && found & ~net & ~outputs) {
		u64 fresh = found & ~net & ~outputs;

		net |= fresh;
		for_each_member(other, fresh)
			found |= keypad.joined[other];
	}
	return net | found;
}

/* A diode lets current flow only from its column to its row. */
static u64 sources_of(int line, u64 net)
{
	return keypad.diodes && !(keypad.row_lines & BIT_ULL(line)) ? BIT_ULL(line) : net;
}

static u64 sinks_of(int line, u64 net)
{
	return keypad.diodes && keypad.row_lines & BIT_ULL(line) ? BIT_ULL(line) : net;
}

static void drift(s64 elapsed_ns)
{
	for_each_member(line, keypad.rising)
		keypad.charge[line] = min(keypad.charge[line] + elapsed_ns, 2 * keypad.rise_ns);
	for_each_member(line, keypad.falling)
		keypad.charge[line] = max(keypad.charge[line] - elapsed_ns, 0);
}

static void share_charge(u64 net)
{
	s64 total = 0;

	for_each_member(line, net)
		total += keypad.charge[line];
	for_each_member(line, net)
		keypad.charge[line] = total / (s64)hweight64(net);
}

/* Gives the lines that outputs hold. An input between two shorted outputs is taken to be low. */
static u64 follow_outputs(const struct host_lines *host)
{
	u64 outputs = host->low | host->high, low = host->low, high = host->high, shorted = 0;

	for_each_member(line, host->low)
		low |= sources_of(line, net_of(line, outputs)) & ~outputs;
	for_each_member(line, host->high) {
		u64 sinks = sinks_of(line, net_of(line, outputs));

		high |= sinks & ~low;
		shorted |= sinks & host->low ? BIT_ULL(line) : 0;
	}
	keypad.shorts += hweight64(shorted & ~keypad.shorted);
	keypad.shorted = shorted;
	for_each_member(line, low | high)
		keypad.charge[line] = low & BIT_ULL(line) ? 0 : 2 * keypad.rise_ns;
	return low | high;
}

static void follow_pulls(const struct host_lines *host, u64 undriven)
{
	u64 joined = 0;

	for_each_member(line, undriven)
		joined |= keypad.joined[line] ? BIT_ULL(line) : 0;
	keypad.rising = undriven & ~joined & host->pulled_up;
	keypad.falling = undriven & ~joined & host->pulled_down;
	for_each_member(line, joined) {
		u64 net = net_of(line, ~undriven) & undriven;
		int ups = hweight64(sources_of(line, net) & host->pulled_up);
		int downs = hweight64(sinks_of(line, net) & host->pulled_down);

		if (!keypad.diodes && line == __ffs64(net))
			share_charge(net);
		keypad.rising |= (u64)(ups > downs) << line;
		keypad.falling |= (u64)(ups < downs) << line;
	}
}

static void note_edges(u64 now)
{
	u64 high = 0, changed;

	for_each_member(line, keypad_lines)
		high |= (u64)(keypad.charge[line] >= keypad.rise_ns) << line;
	changed = high ^ keypad.high;
	keypad.high = high;
	for_each_member(line, changed)
		line_set_level(line, high & BIT_ULL(line), now);
	changed &= interrupting_lines;
	keypad.rose |= changed & high;
	keypad.fell |= changed & ~high;
	if (changed)
		keypad.interrupt_ns = min(keypad.interrupt_ns, now);
}

/* When a key next flips, or one of `lines` next crosses the threshold. */
static u64 next_change(u64 lines)
{
	u64 next = NEVER;

	for_each_member(line, lines & keypad.rising & ~keypad.high)
		next = min(next, keypad.updated_ns + keypad.rise_ns - keypad.charge[line]);
	for_each_member(line, lines & keypad.falling & keypad.high)
		next = min(next, keypad.updated_ns + keypad.charge[line] - keypad.rise_ns + 1);
	for_each_member(index, keypad.bouncing_keys)
		next = min(next, keypad.keys[index].flips_at);
	return next;
}

/* A line with no interrupt gets no timer, which would only take time from the host: a read settles it. */
void keypad_set_timer(void)
{
	u64 next = min(keypad.interrupt_ns, next_change(interrupting_lines));

	if (held_write.change && keypad_lines & BIT_ULL(held_write.offset))
		next = min(next, held_write.lands_by);
	if (next < keypad.timer_ns) {
		keypad.timer_ns = next;
		hrtimer_start(&timer, next, HRTIMER_MODE_ABS_HARD);
	}
}

/* Follows a change in a key, or in what the host does to a line. The lines must be settled. */
void keypad_update(u64 now)
{
	struct host_lines host = lines_from_host(keypad_lines);

	/* A wire to ground holds a line as an output does. */
	host.low |= grounded_lines & keypad_lines;
	/* A write on a Pi 5's link has been played ahead of its arrival. */
	now = max(now, keypad.updated_ns);
	drift(now - keypad.updated_ns);
	keypad.updated_ns = now;
	flip_bouncing_keys(now);
	follow_pulls(&host, keypad_lines & ~follow_outputs(&host));
	note_edges(now);
	keypad.next_change_ns = next_change(keypad_lines);
	keypad_set_timer();
}

void keypad_settle(u64 now)
{
	while (keypad.next_change_ns <= now)
		keypad_update(keypad.next_change_ns);
}

static enum hrtimer_restart raise_interrupts(struct hrtimer *unused)
{
	u64 rose = 0, fell = 0;

	scoped_guard(raw_spinlock_irqsave, &board_lock) {
		u64 now = ktime_get_ns();

		if (!keypad_lines)
			return HRTIMER_NORESTART;
		interconnect_settle(now);
		if (keypad.interrupt_ns <= now) {
			swap(rose, keypad.rose);
			swap(fell, keypad.fell);
			keypad.interrupt_ns = NEVER;
		}
		keypad.timer_ns = NEVER;
		keypad_set_timer();
	}
	for_each_member(line, fell)
		gpio_interrupt(line, false);
	for_each_member(line, rose)
		gpio_interrupt(line, true);
	return HRTIMER_NORESTART;
}

/* The arguments are the numbers of rows and of columns, the diodes, the rise time, and then the lines. */
static int attach(const char *arguments, u64 now)
{
	int rows, columns, diodes, used, lines[2 * SIDE_MAX];
	unsigned int rise_ns;
	u64 all = 0;

	if (keypad_lines)
		return -EBUSY;
	if (sscanf(arguments, "%d %d %d %u%n", &rows, &columns, &diodes, &rise_ns, &used) != 4 ||
	    rows < 1 || rows > SIDE_MAX || columns < 1 || columns > SIDE_MAX || !rise_ns)
		return -EINVAL;
	for (int i = 0; i < rows + columns; i++) {
		arguments += used;
		if (sscanf(arguments, "%d%n", &lines[i], &used) != 1 || !is_line(lines[i]) ||
		    all & BIT_ULL(lines[i]))
			return -EINVAL;
		all |= BIT_ULL(lines[i]);
	}

	memset(&keypad, 0, sizeof(keypad));
	keypad.rows = rows;
	keypad.columns = columns;
	keypad.diodes = diodes;
	keypad.rise_ns = rise_ns;
	keypad.interrupt_ns = keypad.timer_ns = NEVER;
	for (int index = 0; index < rows * columns; index++) {
		keypad.keys[index].row_line = lines[index / columns];
		keypad.keys[index].column_line = lines[rows + index % columns];
		keypad.row_lines |= BIT_ULL(lines[index / columns]);
	}
	for_each_member(line, all) {
		line_wire(line, (struct load){}, now);
		keypad.high |= (u64)line_at_chip(line) << line;
		keypad.charge[line] = line_at_chip(line) ? 2 * keypad.rise_ns : 0;
	}
	prandom_seed_state(&random, 1400);
	keypad_lines = all;
	keypad_accesses = 0;
	keypad_update(now);
	return 0;
}

static int move_key(bool pressed, const char *arguments, u64 now)
{
	unsigned int row, column, bounce_us = 0, index;
	struct matrix_key *key;

	if (sscanf(arguments, "%u %u %u", &row, &column, &bounce_us) < 2 || row >= keypad.rows ||
	    column >= keypad.columns || bounce_us > LONGEST_BOUNCE_US)
		return -EINVAL;
	index = row * keypad.columns + column;
	key = &keypad.keys[index];
	if (key->pressed == pressed)
		return 0;
	key->pressed = pressed;
	keypad.moved_ns = now;
	if (is_closed(key) != pressed)
		flip(key);
	keypad.bouncing_keys &= ~BIT_ULL(index);
	if (bounce_us) {
		keypad.bouncing_keys |= BIT_ULL(index);
		key->bounce_ends = now + bounce_us * NSEC_PER_USEC;
		key->longest_flip_ns = bounce_us * NSEC_PER_USEC / 4;
		plan_flip(key, now);
	}
	keypad_update(now);
	return 0;
}

int keypad_command(const char *verb, const char *arguments, u64 now)
{
	if (!strcmp(verb, "attach"))
		return attach(arguments, now);
	if (!keypad_lines)
		return -ENODEV;
	if (!strcmp(verb, "press") || !strcmp(verb, "release"))
		return move_key(!strcmp(verb, "press"), arguments, now);
	if (strcmp(verb, "zero"))
		return -EINVAL;
	keypad.shorts = keypad_accesses = 0;
	return 0;
}

void keypad_show(struct seq_file *out)
{
	if (!keypad_lines) {
		seq_puts(out, "null");
		return;
	}
	seq_printf(out, "{\"shorts\":%llu,\"accesses\":%llu,\"moved_ns\":%llu,\"bouncing\":%s}", keypad.shorts,
		   keypad_accesses, keypad.moved_ns, json_bool(keypad.bouncing_keys));
}

void keypad_init(void)
{
	timer_prepare(&timer, raise_interrupts);
}
