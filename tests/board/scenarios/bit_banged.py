"""Bit-banged chains of SCD5510x and SCF578x that share clock, data and RST."""

from pathlib import Path

from bench.analyser import Analyser
from bench.daemon import Daemon, Display, board
from bench.module import Module, serial
from bench.row import SerialRow

# The shared lines are spelt in each of the ways that a config allows.
CONFIG = """
[display.small]
part = "SCD55102"
clock = "GPIO17"
data = "GPIO27"
load = ["GPIO22", "P8_7"]
reset = "GPIO25"
refresh-seconds = 0

[display.large]
part = "SCF5783"
gpio-chip = "pinctrl-bcm2835"
clock = 17
data = "pinctrl-bcm2835:27"
load = [23, "pinctrl-bcm2835:24"]
reset = 25
refresh-seconds = 0
"""


def run(programs: Path) -> None:
    small_modules = chain("SCD55102", "GPIO22", "P8_7")
    large_modules = chain("SCF5783", "GPIO23", "GPIO24")
    with board(programs) as pi:
        analyser = Analyser(pi, *small_modules, *large_modules)
        small = SerialRow(Display(pi, "small"), analyser, small_modules)
        large = SerialRow(Display(pi, "large"), analyser, large_modules)
        daemon = Daemon(pi, CONFIG)
        small.expect_start(control=0xF1)
        large.expect_start(control=0xE1)
        small.exercise("0123456789ABCDEFGHIJ")
        small_marks = small.marks()
        large.exercise("Bit-banged,5x7:)")
        large_marks = large.marks()

        daemon.stop()
        small.expect_power_down(small_marks)
        large.expect_power_down(large_marks)
        small.expect_at_rest(resets=1)
        large.expect_at_rest(resets=1)


def chain(part: str, *loads: str) -> list[Module]:
    return [
        serial(part, clock="GPIO17", data="GPIO27", load=load, reset="GPIO25")
        for load in loads
    ]
