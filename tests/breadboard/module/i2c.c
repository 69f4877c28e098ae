// SPDX-License-Identifier: GPL-2.0 OR MIT
/* I2C bus 1, at 100 kHz. */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/ktime.h>
#include <linux/module.h>

#include "breadboard.h"

#define BYTE_US 90

bool scl_held, sda_held;
unsigned int stretch_ms;

/* Tells whether any chip acknowledged. */
static bool deliver(struct i2c_msg *message, u64 start_ns)
{
	u64 now = ktime_get_ns();

	guard(raw_spinlock_irqsave)(&board_lock);
	for_each_chip(chip) {
		if (chip->bus != I2C || !chip->plugged)
			continue;
		chip_begin(chip, start_ns);
		if (!chip->model->exchange(chip, message, now))
			continue;
		for (int i = 0; i < message->len; i++)
			chip_record(chip, message->buf[i]);
		chip_end(chip, now);
		return true;
	}
	return false;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	if (scl_held) {
		msleep(jiffies_to_msecs(adapter->timeout));
		return -ETIMEDOUT;
	}
	/* Lost arbitration, as a Pi 5 reports it. */
	if (sda_held)
		return -EAGAIN;
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		u64 start_ns = ktime_get_ns();
		unsigned long us = (message->len + 1) * BYTE_US + stretch_ms * USEC_PER_MSEC;

		usleep_range(us, us);
		/* The Raspberry Pi's controllers report a missing ACK as EREMOTEIO. */
		if (!deliver(message, start_ns))
			return -EREMOTEIO;
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static struct i2c_adapter adapter;

int i2c_fit(void)
{
	adapter = (struct i2c_adapter){
		.owner = THIS_MODULE, .algo = &algorithm, .nr = 1, .name = "breadboard",
	};
	return i2c_add_numbered_adapter(&adapter);
}

/* The kernel makes this wait until nobody has the bus open. */
void i2c_remove(void)
{
	i2c_del_adapter(&adapter);
}
