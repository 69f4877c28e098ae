/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A Raspberry-Pi-like GPIO controller and I2C bus with LED driver chips wired to them. */
#ifndef BREADBOARD_H
#define BREADBOARD_H

#include <linux/spinlock.h>
#include <linux/types.h>

#define LINE_COUNT 58
#define MAX_CHIPS 32
#define RAM_MAX 16
#define LOG_DEPTH 16
#define NO_LINE (-1)

enum bus { THREE_WIRE, TWO_WIRE, TWO_WIRE_ACK, I2C };

/* Ways in which a host can break a datasheet. */
enum violation {
	CLOCK_WIDTH,	/* CLK high or low for under 400 ns */
	CLOCK_RATE,	/* over 1 MHz; VK1651 and TM1637: 500 kHz, or 250 kHz in a key read */
	SETUP,		/* data changed under 100 ns before CLK rose */
	HOLD,		/* data changed under 100 ns after CLK rose */
	READ_WAIT,	/* under 2 us between the read command and its first clock */
	STROBE_WIDTH,	/* STB high for under 1 us */
	CLOCK_TO_STROBE,/* STB rose under 1 us after CLK */
	CONTENTION,	/* host drove high while the chip pulled low */
	PARTIAL_BYTE,	/* a transfer ended inside a byte */
	BAD_COMMAND,	/* undefined command, test mode, or data after a bare command */
	OVERRUN,	/* past the end of the RAM or of the key bytes */
	WHILE_SHUT_DOWN,/* VK16D33 written before it was woken */
	VIOLATION_KINDS
};

struct transfer {
	u64 start_ns, end_ns;
	u8 len, bytes[RAM_MAX + 4];
};

struct chip {
	char name[32];
	enum bus bus;
	int clk, dio, stb, dout, address;
	int ram_size;
	bool plugged;

	u8 ram[RAM_MAX], keys[4];
	u8 glitch[4], answer[4];	/* for the next key read only; what this one gives */
	bool glitch_pending;
	bool on, awake, fixed_address, read_mode;
	u8 brightness, grids, cursor;

	/* The transfer in progress. */
	bool selected, reading, in_ack, pulls_low;
	int bit, byte;
	u8 shift;
	u64 clk_rose, clk_fell, data_changed, stb_rose;
	struct transfer current_transfer;

	u64 transfers, ram_writes, key_reads, busy_ns, changed_ns;
	u64 blackouts;	/* times that the host turned a lit display off */
	u64 violations[VIOLATION_KINDS];
	struct transfer log[LOG_DEPTH];
};

/* main.c. The lock guards every chip and line. */
extern raw_spinlock_t board_lock;
extern struct chip chips[MAX_CHIPS];
extern int chip_count;
void chip_begin(struct chip *chip, u64 now);
void chip_record(struct chip *chip, u8 byte);
void chip_end(struct chip *chip, u64 now);
void chip_store(struct chip *chip, u8 byte, u64 now);
void chip_set(struct chip *chip, bool on, u8 brightness, u64 now);

/* lines.c */
extern u64 line_operations;
int lines_register(void);
void lines_wire(int offset, bool pull_up, u64 rise_ns);
void lines_unwire_all(void);
void lines_settle(u64 now);
bool line_level(int offset);

/* serial.c */
void serial_edge(struct chip *chip, int offset, bool level, u64 now);

/* vk16d33.c */
int vk16d33_register(void);

#endif
