"""Two PLCD558x on a bus that spans two GPIO chips, with lines by name and label."""

from pathlib import Path

from bench.analyser import Analyser
from bench.check import expect, expect_equal
from bench.daemon import Daemon, Display, board
from bench.module import Module, parallel
from bench.row import PARALLEL_CLEAR, ParallelRow

CONFIG = """
[display.main]
part = "PLCD5583"
data = ["GPIO4", "GPIO5", "P8_7", "P8_8", "GPIO12", "GPIO13", "P8_11", "GPIO16"]
address = ["pinctrl-bcm2835:17", "3e000000.gpio:2", 18, "GPIO19"]
write = "GPIO24"
flash = "P8_12"
enable = ["pinctrl-bcm2835:22", "P8_14"]
reset = "GPIO25"
rom-codes = { "Ω" = 0x9B }
refresh-seconds = 0
"""
LAMP_TEST = 0x40


def module_on(enable: str) -> Module:
    return parallel(
        data=["GPIO4", "GPIO5", "P8_7", "P8_8", "GPIO12", "GPIO13", "P8_11", "GPIO16"],
        address=["GPIO17", "P8_9", "GPIO18", "GPIO19"],
        write="GPIO24",
        flash="P8_12",
        reset="GPIO25",
        enable=enable,
    )


def run(programs: Path) -> None:
    modules = [module_on(enable) for enable in ("GPIO22", "P8_14")]
    with board(programs) as pi:
        row = ParallelRow(Display(pi), Analyser(pi, *modules), modules)
        # The config's GPIO4 must be found although this device tree has no such name.
        lines = pi.run("gpioinfo")
        expect('"GPIO4"' not in lines, "the device tree has a line named GPIO4")
        daemon = Daemon(pi, CONFIG)
        row.expect_start()

        row.display.call("SetText", "s", "Parallel bus 9 Ω")
        row.expect_text("Parallel bus 9 \x9b")
        for percent in (80, 13):
            row.display.call("SetBrightness", "d", percent)
            row.expect_brightness(percent)
        check_lamp_test(row)
        check_blinking(row)

        # Noise that sets the clear bit keeps all else out until the bit is reset.
        modules[1].upset_control(PARALLEL_CLEAR)
        row.display.call("Refresh")
        row.expect_text("Parallel bus 9 \x9b")
        row.expect_blinking([3, 8, 15])
        row.expect_brightness(13)

        daemon.stop()
        row.expect_blanking()
        row.expect_at_rest(resets=1)
        expect_equal("the number of WR pulses with no CE", unheard_pulses(row), 0)


def check_lamp_test(row: ParallelRow) -> None:
    for on in (True, False):
        row.display.set("LampTest", "b", int(on))
        row.settle()
        for module in row.modules:
            testing = module.control & LAMP_TEST != 0
            expect(testing == on, f"{module.name} missed LampTest = {on}")


def check_blinking(row: ParallelRow) -> None:
    row.expect_blinking([])
    row.display.call("SetBlink", "b", "true")
    row.expect_blinking(range(16))
    row.display.call("SetBlink", "b", "false")
    row.display.set("BlinkCharacters", "au", 3, 3, 8, 15)
    row.expect_blinking([3, 8, 15])


def unheard_pulses(row: ParallelRow) -> int:
    levels = {"GPIO24": True, "GPIO22": True, "P8_14": True}
    pulses = 0
    for step in row.analyser.steps:
        falls = levels["GPIO24"] and step.levels.get("GPIO24") is False
        levels |= step.levels
        pulses += falls and levels["GPIO22"] and levels["P8_14"]
    return pulses
