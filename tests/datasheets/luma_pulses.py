"""Prints what luma.led_matrix sends to show a picture: a line of hex for each pulse.

Usage: luma_pulses.py BLOCK_ORIENTATION ROTATE ROW...
"""

import sys

from luma.led_matrix.device import max7219
from PIL import Image


class Printer:
    def data(self, pulse):
        print(bytes(pulse).hex(" "))

    def cleanup(self):
        pass


orientation, rotate, *rows = sys.argv[1:]
device = max7219(
    Printer(),
    cascaded=len(rows[0]) // 8,
    block_orientation=int(orientation),
    rotate=int(rotate),
    contrast=0x40,
)
device.persist = True
picture = Image.new("1", device.size)
picture.putdata([dot == "#" for row in rows for dot in row])
device.display(picture)
