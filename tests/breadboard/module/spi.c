// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * SPI bus 0, as a Raspberry Pi 4's or 5's controller, with three-wire chips on it: a chip select
 * to STB, SCLK to CLK, MISO to DIO, and MOSI to DIO through a resistor.
 *
 * A transfer is played to the chips at once, each edge stamped with its time, and then the
 * caller is held for as long as it lasts.
 */
#include <linux/hrtimer.h>
#include <linux/ktime.h>
#include <linux/sched.h>
#include <linux/spi/spi.h>

#include "breadboard.h"

#define CHIP_SELECTS 2
#define FASTEST_HZ 125000000
#define POLLED_BELOW_NS 30000
/* What fits spidev's buffer on a Pi, where each transfer is aligned to 128 bytes. */
#define MOST_TRANSFERS 32
#define REVERSED_WRITE_COMMAND 0x02

bool miso_wired = true, resistor_wired = true;

static struct spi_controller *controller;
static bool sclk, mosi;
static struct chip *listener;	/* the chip whose STB is low */
static u64 last_delay_ns;
/* Set while a transfer that does nothing takes the stray edge of a Pi 5's change of polarity. */
static bool excusing;
static u64 violations_before[VIOLATION_KINDS];

void spi_rewire(void)
{
	miso_wired = resistor_wired = true;
	sclk = mosi = excusing = false;
	listener = NULL;
}

/* Without the resistor, only the module's pull-up is on DIO. */
static bool dio(void)
{
	return (mosi || !resistor_wired) && !(listener && listener->pulls_low);
}

static void set_sclk(bool level, u64 now)
{
	if (listener && level != sclk)
		serial_clock(listener, level, now);
	sclk = level;
}

static void set_mosi(bool level, u64 now)
{
	mosi = level;
	if (listener && listener->dio_high != dio())
		serial_data(listener, dio(), now);
}

/* MSB first, as neither controller can do otherwise. A loose MISO is pulled down. */
static u8 shift_byte(u8 sent, u64 now, u64 period_ns)
{
	u8 received = 0;

	for (int bit = 7; bit >= 0; bit--, now += period_ns) {
		set_sclk(false, now);
		set_mosi(sent >> bit & 1, now);
		set_sclk(true, now + period_ns / 2);
		received |= (miso_wired && dio()) << bit;
	}
	return received;
}

/* A lone write command, or for a MAX7219 nothing but no-ops. */
static bool does_nothing(const struct spi_transfer *transfer)
{
	const u8 *sent = transfer->tx_buf;

	if (listener->model->strobe)
		return sent && !memchr_inv(sent, 0, transfer->len);
	return transfer->len == 1 && sent && sent[0] == REVERSED_WRITE_COMMAND;
}

static bool takes_mode(u32 mode)
{
	return mode == SPI_MODE_3 || (mode == SPI_MODE_0 && listener->model->strobe);
}

/*
 * A Pi 5 does this with the chip already selected, which garbles that one transfer. No host can
 * avoid it, so it is no fault if the transfer does nothing, and is sent for the purpose.
 */
static void set_polarity(struct spi_device *device, struct spi_transfer *transfer, u64 now)
{
	bool idle = device->mode & SPI_CPOL;

	excusing = listener && sclk != idle && does_nothing(transfer);
	if (excusing)
		memcpy(violations_before, listener->violations, sizeof(violations_before));
	set_sclk(idle, now);
}

/*
 * The kernel's own time between transfers would hide a missing delay here, but not on a faster
 * machine. So only the delay that was asked for counts.
 */
static void require_delay(u64 minimum_ns, enum violation kind)
{
	if (last_delay_ns < minimum_ns)
		listener->violations[kind]++;
}

/* Gives the time at which the transfer ends. */
static u64 play(struct spi_device *device, struct spi_transfer *transfer)
{
	u64 period_ns = DIV_ROUND_UP(NSEC_PER_SEC, transfer->speed_hz);
	int clocks_a_byte = computer == PI5 ? 8 : 9;
	const u8 *sent = transfer->tx_buf;
	u8 *received = transfer->rx_buf;
	u64 now;

	guard(raw_spinlock_irqsave)(&board_lock);
	now = ktime_get_ns();
	set_polarity(device, transfer, now);
	if (listener && !takes_mode(device->mode & SPI_MODE_USER_MASK))
		listener->violations[WRONG_SPI_MODE]++;
	if (listener && listener->reading && listener->byte == 1)
		require_delay(2000, READ_WAIT);
	for (int i = 0; i < transfer->len; i++, now += clocks_a_byte * period_ns) {
		u8 byte = shift_byte(sent ? sent[i] : 0, now, period_ns);

		if (received)
			received[i] = byte;
	}
	set_sclk(device->mode & SPI_CPOL, now);
	last_delay_ns = spi_delay_to_ns(&transfer->delay, transfer);
	return now;
}

static int transfer_one(struct spi_controller *host, struct spi_device *device,
			struct spi_transfer *transfer)
{
	ktime_t start = ktime_get();
	ktime_t end = play(device, transfer);

	while (ktime_get() < end) {
		if (end - start < POLLED_BELOW_NS)
			continue;
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
	}
	return 0;
}

static void select_chip(int chip_select, u64 now)
{
	for_each_chip(chip) {
		if (chip->chip_select != chip_select)
			continue;
		listener = chip;
		chip->clk_high = sclk;
		chip->dio_high = dio();
		serial_strobe(chip, false, now);
	}
}

static void deselect_chip(u64 now)
{
	if (listener->selected && listener->byte)
		require_delay(1000, CLOCK_TO_STROBE);
	serial_strobe(listener, true, now);
	if (excusing)
		memcpy(listener->violations, violations_before, sizeof(violations_before));
	excusing = false;
	listener = NULL;
}

static void set_cs(struct spi_device *device, bool level)
{
	int chip_select = spi_get_chipselect(device, 0);

	guard(raw_spinlock_irqsave)(&board_lock);
	if (!level && !listener)
		select_chip(chip_select, ktime_get_ns());
	else if (level && listener && listener->chip_select == chip_select)
		deselect_chip(ktime_get_ns());
}

static int prepare_message(struct spi_controller *host, struct spi_message *message)
{
	if (list_count_nodes(&message->transfers) > MOST_TRANSFERS)
		return -EMSGSIZE;
	/* A Pi 4 sets the clock's polarity before any chip select falls. */
	guard(raw_spinlock_irqsave)(&board_lock);
	if (computer != PI5)
		set_sclk(message->spi->mode & SPI_CPOL, ktime_get_ns());
	return 0;
}

static int add_spidevs(void)
{
	for (int chip_select = 0; chip_select < CHIP_SELECTS; chip_select++) {
		/* spidev binds only to the parts that it lists, and this is one. */
		struct spi_board_info info = {
			.modalias = "dh2228fv", .max_speed_hz = FASTEST_HZ, .chip_select = chip_select,
		};

		if (!spi_new_device(controller, &info))
			return -ENODEV;
	}
	return 0;
}

int spi_fit(void)
{
	static struct device *parent;

	if (IS_ERR_OR_NULL(parent))
		parent = root_device_register("breadboard");
	if (IS_ERR(parent))
		return PTR_ERR(parent);
	controller = spi_alloc_host(parent, 0);
	if (!controller)
		return -ENOMEM;
	controller->bus_num = 0;
	controller->num_chipselect = CHIP_SELECTS;
	controller->max_speed_hz = FASTEST_HZ;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->mode_bits = SPI_CPOL | SPI_CPHA | (computer == PI5 ? 0 : SPI_3WIRE);
	controller->prepare_message = prepare_message;
	controller->set_cs = set_cs;
	controller->transfer_one = transfer_one;
	return spi_register_controller(controller) ?: add_spidevs();
}

void spi_remove(void)
{
	spi_unregister_controller(controller);
}
