"""Two PLCD558x on a bus that spans two GPIO chips, with lines by name and label."""

from pathlib import Path

from bench.analyser import Analyser
from bench.check import expect, expect_equal
from bench.daemon import Daemon, Display, board
from bench.parallel import BLANK, CLEAR, DIGITS, LAMP_TEST, Bus, ParallelModule
from bench.row import ParallelRow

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
BUS = Bus(
    data=["GPIO4", "GPIO5", "P8_7", "P8_8", "GPIO12", "GPIO13", "P8_11", "GPIO16"],
    address=["GPIO17", "P8_9", "GPIO18", "GPIO19"],
    write="GPIO24",
    flash="P8_12",
    reset="GPIO25",
)


def run(programs: Path) -> None:
    modules = [ParallelModule(BUS, enable) for enable in ("GPIO22", "P8_14")]
    with board(programs) as pi:
        row = ParallelRow(Display(pi), Analyser(pi, *modules), modules)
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
        modules[1].control = CLEAR
        modules[1].codes = [BLANK] * DIGITS
        modules[1].flash_bits = [False] * DIGITS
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
            expect(module.has(LAMP_TEST) == on, f"{module.name} missed LampTest = {on}")


def check_blinking(row: ParallelRow) -> None:
    row.expect_blinking([])
    row.display.call("SetBlink", "b", "true")
    row.expect_blinking(range(16))
    row.display.call("SetBlink", "b", "false")
    row.display.set("BlinkCharacters", "au", 3, 3, 8, 15)
    row.expect_blinking([3, 8, 15])


def unheard_pulses(row: ParallelRow) -> int:
    levels = {BUS.write: True, "GPIO22": True, "P8_14": True}
    pulses = 0
    for step in row.analyser.steps:
        falls = levels[BUS.write] and step.levels.get(BUS.write) is False
        levels |= step.levels
        pulses += falls and levels["GPIO22"] and levels["P8_14"]
    return pulses
