"""Three SCD558xA on one SPI device, with LOAD on GPIOs that are given by name."""

from pathlib import Path

from bench.analyser import Analyser
from bench.daemon import Daemon, Display, board
from bench.module import serial
from bench.row import SerialRow

CONFIG = """
[display.main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
load = ["GPIO22", "GPIO23", "GPIO24"]
reset = "GPIO25"
refresh-seconds = 0
"""


def run(programs: Path) -> None:
    loads = ("GPIO22", "GPIO23", "GPIO24")
    modules = [serial("SCD5583A", load=load, reset="GPIO25") for load in loads]
    with board(programs) as pi:
        row = SerialRow(Display(pi), Analyser(pi, *modules), modules)
        daemon = Daemon(pi, CONFIG)
        row.expect_start(control=0xF1)
        row.exercise("ABCDEFGHIJKLMNOPQRSTUVWX")

        marks = row.marks()
        daemon.stop()
        row.expect_power_down(marks)
        row.expect_at_rest(resets=1)
