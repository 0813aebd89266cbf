"""spidev is unbound and bound again: the daemon reports it, and repaints."""

from pathlib import Path

from bench import datasheet
from bench.analyser import Analyser
from bench.check import expect, expect_equal
from bench.daemon import Daemon, Display, board
from bench.module import serial
from bench.row import SerialRow

CONFIG = """
[display.main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
refresh-seconds = 0
"""
DRIVER = "/sys/bus/spi/drivers/spidev"


def run(programs: Path) -> None:
    module = serial("SCD5583A", load="GPIO8")
    with board(programs) as pi:
        display = Display(pi)
        row = SerialRow(display, Analyser(pi, module), [module])
        daemon = Daemon(pi, CONFIG)
        row.expect_start(control=0xF1)
        row.show("DISCOVER")

        pi.run(f"echo spi0.0 >{DRIVER}/unbind")
        display.call("SetText", "s", "DISPLAYS")
        display.call("SetBrightness", "d", 27)
        display.wait_for_state("failed")
        error = str(display.get("Error"))
        expect("/dev/spidev0.0" in error, f"Error does not name the device: {error}")
        status, _ = pi.attempt(display.command("call", "Flush"))
        expect(status != 0, "Flush succeeded with no device")

        # The daemon must not count on anything that it sent before.
        row.analyser.read()
        module.power_cycle()
        pi.run(f"echo spi0.0 >{DRIVER}/bind")
        display.wait_for_state("ok")
        expect_equal("Error", display.get("Error"), "")
        row.expect_frame(datasheet.DISPLAYS)
        row.expect_brightness(27)
        row.expect_at_rest(resets=0)
        daemon.stop()
