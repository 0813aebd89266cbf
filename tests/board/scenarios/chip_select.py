"""An SCD558xA with chip select as LOAD: the datasheet's example, and the LED limit."""

from pathlib import Path

from bench import datasheet
from bench.analyser import Analyser
from bench.check import expect, expect_equal
from bench.daemon import Daemon, Display, board
from bench.module import Module, serial
from bench.row import SerialRow

CONFIG = """
[display.main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
reset = "GPIO25"
refresh-seconds = 0
"""
ALL_DOTS = [0x1F] * 40


def run(programs: Path) -> None:
    module = serial("SCD5583A", load="GPIO8", reset="GPIO25")
    with board(programs) as pi:
        row = SerialRow(Display(pi), Analyser(pi, module), [module])
        daemon = Daemon(pi, CONFIG)
        row.expect_start(control=0xF1)
        check_spi_setups(row.analyser.spi_setups)
        check_example(row, module)
        check_led_limit(row)
        check_lamp_test(row, module)

        marks = row.marks()
        daemon.stop()
        row.expect_power_down(marks)
        row.expect_at_rest(resets=1)


def check_spi_setups(setups: list[str]) -> None:
    """Each setting is a set-up of its own, and only the speed's shows the speed."""
    for setting in ("mode 0", "8 bits/w", "1000000 Hz"):
        expect(any(setting in setup for setup in setups), f"{setups} lacks {setting}")
    # This controller would take it, but those of the real boards refuse.
    expect(
        not any("lsb" in setup for setup in setups), "the daemon asked for LSB first"
    )


def check_example(row: SerialRow, module: Module) -> None:
    row.display.call("SetText", "s", "DISPLAYS")
    row.expect_frame(datasheet.DISPLAYS)
    mark = len(module.history)
    row.display.call("Refresh")
    row.settle()
    wanted = bytes.fromhex(datasheet.DISPLAYS_BYTES + "F1")
    expect_equal("a refresh", module.received(mark).hex(" "), wanted.hex(" "))


def check_led_limit(row: SerialRow) -> None:
    """The model rejects any moment at which too many dots are lit at 100%."""
    row.display.call("SetBrightness", "d", 100)
    row.expect_brightness(100)
    row.display.set_frame(ALL_DOTS)
    row.expect_frame(ALL_DOTS)
    row.expect_brightness(53)
    # Each half is within the limit, but a careless change between them is not.
    for frame in ([0] * 20 + ALL_DOTS[:20], ALL_DOTS[:20] + [0] * 20):
        row.display.set_frame(frame)
        row.expect_frame(frame)
        row.expect_brightness(100)


def check_lamp_test(row: SerialRow, module: Module) -> None:
    for on in (True, False):
        row.display.set("LampTest", "b", int(on))
        row.expect_brightness(53 if on else 100)
        expect_equal("the lamp test", module.control == 0xF8, on)
