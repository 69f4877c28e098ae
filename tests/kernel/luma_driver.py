"""luma.led_matrix, a public driver for the MAX7219, on the breadboard's SPI bus."""

from typing import Any


def open_chain(chain: int, orientation: int = -90, reverse_order: bool = False) -> Any:
    """By default FC-16 blocks with DIN on their left, as in its examples."""
    # Only the Debian 12 machine has it.
    from luma.core.interface.serial import noop, spi
    from luma.led_matrix.device import max7219

    return max7219(
        spi(port=0, device=0, gpio=noop()),
        cascaded=chain,
        block_orientation=orientation,
        blocks_arranged_in_reverse_order=reverse_order,
    )
