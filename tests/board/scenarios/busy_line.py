"""A line that another program holds: the error names both, and the daemon waits."""

from pathlib import Path

from bench import datasheet
from bench.analyser import Analyser
from bench.check import expect, expect_equal, wait_until
from bench.daemon import Daemon, Display, board
from bench.module import serial
from bench.row import SerialRow

CONFIG = """
[display.main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
load = ["GPIO22", "GPIO23"]
reset = "GPIO25"
text = "DISPLAYSDISPLAYS"
"""


def run(programs: Path) -> None:
    loads = ("GPIO22", "GPIO23")
    modules = [serial("SCD5583A", load=load, reset="GPIO25") for load in loads]
    with board(programs) as pi:
        row = SerialRow(Display(pi), Analyser(pi, *modules), modules)
        holder = pi.run("gpioset --mode=signal pinctrl-bcm2835 23=1 & echo $!")
        wait_until("gpioset has the line", lambda: "gpioset" in pi.run("gpioinfo"))

        daemon = Daemon(pi, CONFIG)
        row.display.wait_for_state("failed")
        for place, text in (
            ("Error", row.display.get("Error")),
            ("the log", daemon.log()),
        ):
            named = "GPIO23" in str(text) and "gpioset" in str(text)
            expect(named, f"{place} does not name GPIO23 and gpioset: {text}")
        row.analyser.read()
        expect_equal("the number of bytes sent", row.marks(), [0, 0])

        pi.run(f"kill {holder}")
        row.display.wait_for_state("ok")
        row.expect_frame(datasheet.DISPLAYS * 2)
        row.expect_at_rest(resets=1)
        ours = pi.run("gpioinfo").count('"dotmatrixd"')
        expect_equal("the number of lines that name the daemon as holder", ours, 3)
        daemon.stop()
