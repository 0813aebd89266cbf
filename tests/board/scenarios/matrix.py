"""Chains of MAX7219s, one on SPI and one bit-banged, with a scrolling text."""

from itertools import pairwise
from pathlib import Path

from bench.analyser import Analyser
from bench.check import expect, expect_equal, wait_until
from bench.daemon import Daemon, Display, board
from bench.module import matrix
from bench.row import DotRow

CONFIG = """
[display.spi]
part = "MAX7219"
modules = 4
spi = "/dev/spidev0.0"
refresh-seconds = 0

[display.gpio]
part = "MAX7219"
modules = 2
clock = "GPIO17"
data = "GPIO27"
load = "GPIO22"
refresh-seconds = 0
"""
TEXT = "Scrolling gently"


def run(programs: Path) -> None:
    on_spi = matrix(4)
    on_gpio = matrix(2, clock="GPIO17", data="GPIO27", load="GPIO22")
    with board(programs) as pi:
        analyser = Analyser(pi, on_spi, on_gpio)
        spi = DotRow(Display(pi, "spi"), analyser, [on_spi])
        gpio = DotRow(Display(pi, "gpio"), analyser, [on_gpio])
        daemon = Daemon(pi, CONFIG)
        for row in (spi, gpio):
            row.display.wait_for_state("ok")
            row.expect_brightness(54.8)
            check_scrolling(row)
            check_refresh(row)

        daemon.stop()
        analyser.read()
        for row in (spi, gpio):
            row.expect_at_rest(resets=0)
            (chain,) = row.modules
            state = (chain.brightness, any(chain.ram))
            expect_equal(f"the state of {chain.name}", state, (0, False))


def check_scrolling(row: DotRow) -> None:
    """The chain shows the start of the text, and then moves it by single columns."""
    (chain,) = row.modules
    row.display.set("Scroll", "s", "off")
    row.display.call("SetText", "s", TEXT)
    row.expect_frame(row.display.frame())
    start, (mark,) = lines(chain.ram), row.marks()
    expect(any(chain.ram), "no dot is lit")

    def has_moved_by_each_column() -> bool:
        row.analyser.read()
        pictures = [lines(latch.ram) for latch in chain.history[mark:]]
        steps = [start]
        for picture in pictures:
            if all(
                new[:-1] == old[1:] for old, new in zip(steps[-1], picture, strict=True)
            ):
                steps.append(picture)
        return sum(old != new for old, new in pairwise(steps)) >= 8

    row.display.set("ScrollSpeed", "d", 0.2)
    row.display.set("Scroll", "s", "loop")
    wait_until("the text has moved by eight columns", has_moved_by_each_column)
    row.display.set("Scroll", "s", "off")
    row.expect_frame(row.display.frame())


def check_refresh(row: DotRow) -> None:
    """After a power cut that the daemon knows nothing of."""
    row.modules[0].power_cycle()
    row.display.call("Refresh")
    row.expect_frame(row.display.frame())
    row.expect_brightness(54.8)


def lines(frame: list[int]) -> list[str]:
    """Each row of dots across all modules, as binary digits."""
    return ["".join(f"{row:08b}" for row in frame[top::8]) for top in range(8)]
