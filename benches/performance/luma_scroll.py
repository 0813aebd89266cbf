"""Scrolls a text over 16 MAX7219 modules, as luma.led_matrix's examples do.

Usage: luma_scroll.py STEPS_A_SECOND TEXT
"""

import sys

from luma.core.interface.serial import noop, spi
from luma.core.legacy import show_message
from luma.core.legacy.font import CP437_FONT, proportional
from luma.led_matrix.device import max7219

device = max7219(
    spi(port=0, device=0, gpio=noop()), cascaded=16, block_orientation=-90, rotate=2
)
delay = 1 / float(sys.argv[1])
font = proportional(CP437_FONT)
show_message(device, sys.argv[2], fill="white", font=font, scroll_delay=delay)
