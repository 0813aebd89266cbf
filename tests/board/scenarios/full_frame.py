"""Two SCE578x on two chip selects: 64-byte frames, which take several SPI messages."""

from pathlib import Path

from bench import datasheet
from bench.analyser import Analyser
from bench.check import expect, expect_equal
from bench.daemon import Daemon, Display, board
from bench.module import serial
from bench.row import SerialRow

CONFIG = """
[display.main]
part = "SCE5783"
spi = ["/dev/spidev0.0", "/dev/spidev0.1"]
exit-text = "Goodbye,everyone"
refresh-seconds = 0
"""


def run(programs: Path) -> None:
    left, right = (serial("SCE5783", load=pin) for pin in ("GPIO8", "GPIO7"))
    with board(programs) as pi:
        row = SerialRow(Display(pi), Analyser(pi, left, right), [left, right])
        daemon = Daemon(pi, CONFIG)
        row.expect_start(control=0xE1)
        goodbye = row.show("Goodbye,everyone")
        row.display.call("Clear")
        row.settle()

        # Every row of the example has a dot, so none can be left out.
        mark = len(left.history)
        frame = datasheet.ABCDEFGH + datasheet.ABCDEFGH[::-1]
        row.display.set_frame(frame)
        row.expect_frame(frame)
        wanted = bytes.fromhex(datasheet.ABCDEFGH_BYTES)
        expect_equal("the frame", left.received(mark).hex(" "), wanted.hex(" "))

        # This level needs the reduced peak current.
        row.display.call("SetBrightness", "d", 5)
        row.expect_brightness(5)

        daemon.stop()
        row.analyser.read()
        row.expect_ram(goodbye)
        expect(bool(left.brightness and right.brightness), "the exit text is dark")
        row.expect_at_rest(resets=0)
