"""Daisy chains of HCMS modules, one on SPI and one bit-banged."""

from pathlib import Path

from bench import datasheet
from bench.analyser import Analyser
from bench.check import expect_equal
from bench.daemon import Daemon, Display, board
from bench.module import daisy_chain
from bench.row import DotRow

CONFIG = """
[display.spi]
part = "HCMS-3976"
modules = 2
spi = "/dev/spidev0.0"
register-select = "GPIO24"
reset = "GPIO25"
refresh-seconds = 0

[display.gpio]
part = ["HCMS-2912", "HCMS-3906"]
clock = "GPIO17"
data = "GPIO27"
enable = "GPIO22"
register-select = "GPIO23"
refresh-seconds = 0
"""


def run(programs: Path) -> None:
    on_spi = daisy_chain(["HCMS-3976"] * 2, register_select="GPIO24", reset="GPIO25")
    on_gpio = daisy_chain(
        ["HCMS-2912", "HCMS-3906"],
        clock="GPIO17",
        data="GPIO27",
        enable="GPIO22",
        register_select="GPIO23",
    )
    with board(programs) as pi:
        analyser = Analyser(pi, on_spi, on_gpio)
        spi = DotRow(Display(pi, "spi"), analyser, [on_spi])
        gpio = DotRow(Display(pi, "gpio"), analyser, [on_gpio])
        daemon = Daemon(pi, CONFIG)
        for row, text in ((spi, "Daisy-chained,16"), (gpio, "Bit-banged12")):
            row.display.wait_for_state("ok")
            row.expect_brightness(50)
            row.exercise(text, levels=(0.527, 73))
            check_economy(row)
            check_led_limit(row)
            check_refresh(row)

        daemon.stop()
        analyser.read()
        for module in (on_spi, on_gpio):
            state = (module.brightness, any(module.ram))
            expect_equal(f"the state of {module.name}", state, (0, False))
        spi.expect_at_rest(resets=1)
        gpio.expect_at_rest(resets=0)


def check_economy(row: DotRow) -> None:
    """A new frame is one pulse of CE, and the same frame again is none."""
    frame = (datasheet.ABCDEFGH * 2)[: len(row.modules[0].ram)]
    (mark,) = row.marks()
    for _ in range(2):
        row.display.set_frame(frame)
        row.expect_frame(frame)
        expect_equal("the number of pulses", row.marks(), [mark + 1])


def check_led_limit(row: DotRow) -> None:
    """The model rejects any moment at which a chip has too many dots for its level."""
    row.display.call("SetBrightness", "d", 100)
    for last_row, percent in ((0x0F, 100), (0x1F, 50), (0x0F, 100)):
        frame = [*[0x1F] * 14, last_row]
        frame += [0] * (len(row.modules[0].ram) - len(frame))
        row.display.set_frame(frame)
        row.expect_frame(frame)
        row.expect_brightness(percent)
    row.display.set("LampTest", "b", 1)
    row.expect_frame([0x1F] * len(row.modules[0].ram))
    row.expect_brightness(50)
    row.display.set("LampTest", "b", 0)
    row.expect_brightness(100)


def check_refresh(row: DotRow) -> None:
    """After a power cut that the daemon knows nothing of."""
    row.modules[0].power_cycle()
    row.display.call("Refresh")
    row.expect_frame(row.display.frame())
    row.expect_brightness(100)
