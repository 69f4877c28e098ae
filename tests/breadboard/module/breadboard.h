/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A Raspberry Pi's GPIO, I2C, SPI and PWM controllers, with LED driver chips and keys wired to them. */
#ifndef BREADBOARD_H
#define BREADBOARD_H

#include <linux/bitops.h>
#include <linux/hrtimer.h>
#include <linux/spinlock.h>
#include <linux/types.h>

#define LINE_COUNT 58
#define MAX_CHIPS 32
#define CHAIN_MAX 16
#define RAM_MAX (8 * CHAIN_MAX)
#define TRANSFER_MAX (2 * CHAIN_MAX)
#define KEY_BYTES_MAX 6
#define LOG_DEPTH 16
#define NO_LINE (-1)
#define NO_CHIP_SELECT (-1)

/* The numbers of the bits that are set in a u64. */
#define for_each_member(member, set) \
	for (u64 rest = (set), member; rest && (member = __ffs64(rest), true); rest &= rest - 1)

enum bus { THREE_WIRE, TWO_WIRE, TWO_WIRE_ACK, I2C };

/* Ways in which a host can break a datasheet. max7219.c has that chip's own times. */
enum violation {
	CLOCK_WIDTH,	/* CLK high or low for under 400 ns; VK1629A and TM1628 group: 500 */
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
	WHILE_SHUT_DOWN,/* VK16D33 or HT16K33 written before it was woken */
	KEY_RATE,	/* HT16K33's keys read within 25 ms of the last time */
	WRONG_SPI_MODE,	/* anything but plain mode 3; a MAX7219 also takes mode 0 */
	SHORT_CHAIN,	/* MAX7219s sent fewer words than their chain has */
	SCAN_LIMIT,	/* MAX7219 told to scan three grids or fewer */
	VIOLATION_KINDS
};

struct chip;
struct i2c_msg;
struct seq_file;

struct model {
	const char *name;
	enum bus bus;
	int ram_size, key_bytes;
	/* Optional: sets what differs from zero at power-on. */
	void (*reset)(struct chip *chip, u64 now);
	/* Optional: catches up with the chip's own key scan, before the keys change. */
	void (*scan)(struct chip *chip, u64 now);

	/* The bit-serial chips. */
	u64 pulse_ns;
	u8 modes;	/* bit n is set if n is a mode command */
	u16 segments;	/* of a chip with modes: the SEG pins that it has */

	/* A three-wire chip with a protocol of its own takes these edges itself. */
	void (*clock)(struct chip *chip, bool level, u64 now);
	void (*strobe)(struct chip *chip, bool level, u64 now);

	/* The I2C chips. An exchange tells whether the address was the chip's. */
	u8 first_address, last_address;
	bool (*exchange)(struct chip *chip, struct i2c_msg *message, u64 now);
};

struct transfer {
	u64 start_ns, end_ns;
	u8 len, bytes[TRANSFER_MAX];
};

/* One MAX7219 of a chain. */
struct max7219 {
	u16 shift;
	u8 decode, intensity, scan_limit;
	bool running, testing;
};

struct chip {
	char name[32];
	const struct model *model;
	enum bus bus;
	int clk, dio, stb, dout, chip_select, address, chain;
	bool plugged;

	u8 ram[RAM_MAX];
	bool on, awake, fixed_address, read_mode;
	bool display_wanted;		/* HT16K33: the last display command, which standby overrides */
	bool interrupt_pin;		/* HT16K33: the last segment pin is an interrupt output */
	u8 brightness, grids, mode, cursor;

	u8 keys[KEY_BYTES_MAX];		/* what is down */
	u8 glitch[KEY_BYTES_MAX];	/* for the next key read only */
	u8 latched[KEY_BYTES_MAX];	/* what a chip that scans at its own pace has found */
	u8 answer[KEY_BYTES_MAX];	/* what this key read gives */
	bool glitch_pending;
	u64 scan_began, keys_read, down_since[8 * KEY_BYTES_MAX];

	/* The transfer in progress. */
	bool clk_high, dio_high;
	bool selected, reading, in_ack, pulls_low;
	int bit, byte;
	u8 shift;
	u64 clk_rose, clk_fell, data_changed, stb_rose;
	struct transfer current_transfer;

	u64 transfers, ram_writes, key_reads, busy_ns, changed_ns;
	u64 blackouts;	/* times that the host turned a lit display off */
	u64 stalls;	/* times that the PCIe link fell asleep inside a transfer */
	u64 violations[VIOLATION_KINDS];
	struct transfer log[LOG_DEPTH];

	/* The farthest from the host comes first, as in `ram`. */
	struct max7219 max7219[CHAIN_MAX];
	bool load_low;
};

/* What is on a line besides the chips. */
struct load {
	bool pull_up;
	u64 rise_ns;	/* from release to the chips' threshold */
	u64 lead_ns;	/* how much sooner the host's input switches */
};

/* main.c */
enum computer { PI3, PI4, PI5 };
extern enum computer computer;
extern const char *const computer_names[];
int fit_controller(const char *name, const char *lines);
int unfit_controller(const char *name);
int remove_extras(void);
int become(const char *name);
int reserve_bus_pins(bool reserved);

/* control.c, state.c */
int control_register(void);
int state_show(struct seq_file *out, void *unused);
void show_violations(struct seq_file *out, const char *const *names, const u64 *counts, int kinds);

static inline const char *json_bool(bool value)
{
	return value ? "true" : "false";
}

/* chip.c. The lock guards every chip and line. */
extern raw_spinlock_t board_lock;
extern struct chip chips[MAX_CHIPS];
extern int chip_count;
#define for_each_chip(chip) for (struct chip *chip = chips; chip < chips + chip_count; chip++)
const struct model *model_named(const char *name);
int chip_ram_size(const struct chip *chip);
void chip_power_on(struct chip *chip, u64 now);
void chip_begin(struct chip *chip, u64 now);
void chip_record(struct chip *chip, u8 byte);
void chip_end(struct chip *chip, u64 now);
void chip_store(struct chip *chip, u8 byte, u64 now);
void chip_set(struct chip *chip, bool on, u8 brightness, u64 now);
void chip_press(struct chip *chip, const u8 *keys, u64 now);
void chip_answer(struct chip *chip, const u8 *keys);

/* lines.c */
enum contact { OPEN, TO_GROUND, TO_SUPPLY };
enum pull { NO_PULL, PULL_UP, PULL_DOWN };
/* What the host does to some lines, as masks of GPIO numbers. `low` and `high` are its outputs. */
struct host_lines {
	u64 low, high, pulled_up, pulled_down;
};
typedef void line_change(int offset, bool value, u64 now);
void line_wire(int offset, struct load load, u64 now);
void lines_power_on(void);
void lines_settle(u64 now);
void line_update(int offset, u64 now);
void line_write(int offset, bool value, u64 now);
void line_drive(int offset, bool value, u64 now);
void line_release(int offset, bool unused, u64 now);
void line_bias(int offset, enum pull pull, u64 now);
void line_set_level(int offset, bool level, u64 now);
void line_short(int offset, enum contact contact, u64 now);
bool line_is_output(int offset);
struct host_lines lines_from_host(u64 wanted);
bool line_at_chip(int offset);
bool line_at_host(int offset, u64 now);

static inline bool is_line(int offset)
{
	return offset >= 0 && offset < LINE_COUNT;
}

/* gpio.c */
extern u64 line_operations;
extern bool bus_pins_reserved, mainline;
extern u64 pulled_down_lines, interrupting_lines;
void gpio_interrupt(int offset, bool rising);
int gpio_hold(int offset, const char *consumer);
void gpio_end_hold(void);
int gpio_fit(void);
void gpio_remove(void);
int expander_fit(void);
void expander_remove(void);
int decoy_fit(void);
void decoy_remove(void);

/* contacts.c */
extern u64 grounded_lines;
extern int knob_edges_left;
extern u64 knob_moved_ns;
extern const struct model probe_model;
void timer_prepare(struct hrtimer *timer, enum hrtimer_restart (*expired)(struct hrtimer *timer));
void contacts_init(void);
void contacts_clear(void);
int contact_move(const char *line, const char *position);
int knob_turn(const char *arguments);

/* keypad.c. There is no keypad while `keypad_lines` is 0. */
extern u64 keypad_lines, keypad_accesses;
void keypad_init(void);
void keypad_update(u64 now);
void keypad_settle(u64 now);
void keypad_set_timer(void);
int keypad_command(const char *verb, const char *arguments, u64 now);
void keypad_show(struct seq_file *out);

/* pwm.c */
int header_pwm_fit(const char *lines);
void header_pwm_remove(void);
int software_pwm_fit(const char *line);
void software_pwm_remove(void);
int fan_pwm_fit(void);
void fan_pwm_remove(void);
void pwm_take_line(int offset);
void pwm_zero(void);
void pwm_show(struct seq_file *out);
int pwm_show_logs(struct seq_file *out, void *unused);

/* interconnect.c */
struct held_write {
	line_change *change;	/* NULL if nothing is held */
	int offset;
	bool value;
	u64 lands_by;
};
extern bool interconnect_modelled;
extern u64 held_writes;
extern struct held_write held_write;
extern unsigned int writes_until_hold;
void interconnect_hold(line_change *change, int offset, bool value, u64 now);
void interconnect_flush(u64 now);
void interconnect_settle(u64 now);

/* link.c */
extern bool link_modelled;
u64 link_post(u64 now);
u64 link_round_trip(u64 now);

/* uapi.c */
int uapi_allow(int version, bool allowed);

/* spi.c */
extern bool miso_wired, resistor_wired;
int spi_fit(void);
void spi_remove(void);
void spi_rewire(void);

/* i2c.c */
extern bool scl_held, sda_held;
extern unsigned int stretch_ms;
int i2c_fit(void);
void i2c_remove(void);

/* serial.c */
void serial_clock(struct chip *chip, bool level, u64 now);
void serial_data(struct chip *chip, bool level, u64 now);
void serial_strobe(struct chip *chip, bool level, u64 now);

/* commands.c */
extern const struct model serial_models[];
void serial_byte(struct chip *chip, u8 byte, u64 now);
u16 serial_segments(const struct chip *chip);

/* max7219.c */
extern const struct model max7219_model, max7221_model;
void max7219_scramble(struct chip *chip, u64 now);

extern const struct model vk16d33_model, tm1650_model, ht16k33_model;

#endif
