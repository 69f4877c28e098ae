"""The kernel's GPIO, I2C and SPI devices, for tests that play another program.

This uses the ioctls themselves, as Debian 12's and 13's libgpiod have different interfaces.
"""

import ctypes
import os
import select
import struct
from dataclasses import dataclass
from fcntl import ioctl
from pathlib import Path

GPIO_GET_CHIPINFO = 0x8044B401
GPIO_V2_GET_LINE = 0xC250B407
GPIO_V2_LINE_GET_VALUES = 0xC010B40E
GPIO_V2_LINE_SET_VALUES = 0xC010B40F
INPUT, OUTPUT, OPEN_DRAIN = 1 << 2, 1 << 3, 1 << 3 | 1 << 6
RISING, FALLING, PULL_UP, PULL_DOWN, NO_PULL = 1 << 4, 1 << 5, 1 << 8, 1 << 9, 1 << 10
OUTPUT_VALUES = 2
RISING_EDGE_EVENT = 1
I2C_SLAVE = 0x0703
SPI_IOC_WR_MODE = 0x40016B01
SPI_IOC_WR_MAX_SPEED_HZ = 0x40046B04
SPI_IOC_MESSAGE = 0x40006B00


def header():
    """Found by its label, as it gets another number if it is fitted while a daemon has the old one open."""
    for path in Path("/dev").glob("gpiochip*"):
        with open(path) as chip:
            if ioctl(chip, GPIO_GET_CHIPINFO, bytes(68))[32:].startswith(b"pinctrl-"):
                return str(path)
    raise FileNotFoundError("the header's GPIO controller is not fitted")


class Device:
    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.fd)


class Line(Device):
    """A line of the header. An output starts high."""

    def __init__(self, offset, flags, consumer="test"):
        attributes = b"" if flags & INPUT else struct.pack("I4xQQ", OUTPUT_VALUES, 1, 1)
        config = struct.pack("QI20x", flags, 1 if attributes else 0) + attributes
        request = bytearray(struct.pack("I252x32s272sII24x", offset, consumer.encode(), config, 1, 1024))
        with open(header()) as chip:
            ioctl(chip, GPIO_V2_GET_LINE, request)
        (self.fd,) = struct.unpack("i", request[-4:])

    def set(self, level):
        ioctl(self.fd, GPIO_V2_LINE_SET_VALUES, struct.pack("QQ", level, 1))

    def get(self):
        return ioctl(self.fd, GPIO_V2_LINE_GET_VALUES, struct.pack("QQ", 0, 1))[0]

    def edge(self, seconds=1):
        """The kernel's time of the next edge and the level after it, or None."""
        if not select.select([self.fd], [], [], seconds)[0]:
            return None
        time_ns, kind = struct.unpack_from("QI", os.read(self.fd, 48))
        return time_ns, int(kind == RISING_EDGE_EVENT)


class I2c(Device):
    def __init__(self):
        self.fd = os.open("/dev/i2c-1", os.O_RDWR)

    def write(self, address, *messages):
        ioctl(self.fd, I2C_SLAVE, address)
        for message in messages:
            os.write(self.fd, bytes.fromhex(message))

    def read(self, address, count):
        ioctl(self.fd, I2C_SLAVE, address)
        return os.read(self.fd, count).hex()


def reversed_bits(data):
    return bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)


@dataclass
class Transfer:
    data: str
    delay_us: int = 1
    hz: int = 1_000_000


class Spi(Device):
    """Bytes are in hex, and as the chip takes them, LSB first."""

    def __init__(self, mode=3):
        self.fd = os.open("/dev/spidev0.0", os.O_RDWR)
        ioctl(self.fd, SPI_IOC_WR_MODE, bytes([mode]))

    def set_speed(self, hz):
        ioctl(self.fd, SPI_IOC_WR_MAX_SPEED_HZ, struct.pack("I", hz))

    def message(self, *transfers):
        """Sends the transfers under one chip select, and gives what came back."""
        buffers, request = [], bytearray()
        for transfer in transfers:
            data = reversed_bits(bytes.fromhex(transfer.data))
            buffers.append(ctypes.create_string_buffer(data, len(data)))
            at = ctypes.addressof(buffers[-1])
            request += struct.pack("QQIIH6x", at, at, len(data), transfer.hz, transfer.delay_us)
        ioctl(self.fd, SPI_IOC_MESSAGE | len(request) << 16, request)
        return reversed_bits(b"".join(buffer.raw for buffer in buffers)).hex()

    def write(self, *commands):
        for command in commands:
            self.message(Transfer(command))
