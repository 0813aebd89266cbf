"""A display as D-Bus shows it, held against its modules as their pins leave them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from bench.analyser import Analyser
from bench.check import expect, expect_equal, wait_until
from bench.daemon import Display
from bench.module import Module

SERIAL_CLEAR = 0xC0
# A parallel part's control word, with FL high, and its clear bit.
PARALLEL_CONTROL, PARALLEL_CLEAR = 0x1000, 0x80


@dataclass
class Row:
    display: Display
    analyser: Analyser
    modules: Sequence[Module]

    def settle(self) -> None:
        """Bring the modules up to date with every call made so far."""
        self.display.call("Flush")
        self.analyser.read()

    def marks(self) -> list[int]:
        """How many writes each module has had, to tell later ones from them."""
        return [len(module.history) for module in self.modules]

    def expect_brightness(self, percent: float) -> None:
        self.settle()
        for module in self.modules:
            expect_equal(f"the brightness of {module.name}", module.brightness, percent)

    def expect_at_rest(self, resets: int) -> None:
        for module in self.modules:
            expect_equal(
                f"the number of resets of {module.name}", module.resets, resets
            )
            expect_equal(f"what is left low on {module.name}", module.low_strobes(), [])


class DotRow(Row):
    """Modules that are sent dots."""

    @property
    def rows(self) -> int:
        return len(self.modules[0].ram) // self.modules[0].digits

    def expect_frame(self, frame: Sequence[int]) -> None:
        self.settle()
        self.expect_ram(frame)

    def expect_ram(self, frame: Sequence[int]) -> None:
        ram = [row for module in self.modules for row in module.ram]
        found, wanted = picture(ram, self.rows), picture(frame, self.rows)
        expect(ram == list(frame), f"the modules hold\n{found}\nand not\n{wanted}")

    def show(self, text: str) -> list[int]:
        """Set a text that fills the row, and return the frame that it makes."""
        self.display.call("SetText", "s", text)
        frame, rows = self.display.frame(), self.rows
        lit = [any(frame[top : top + rows]) for top in range(0, len(frame), rows)]
        expect_equal("the pattern of lit cells", lit, [c != " " for c in text])
        self.expect_frame(frame)
        return frame

    def exercise(self, text: str, levels: Sequence[float] = (6.6, 40)) -> None:
        """Check text, brightness and blinking."""
        self.show(text)
        for percent in levels:
            self.display.call("SetBrightness", "d", percent)
            self.expect_brightness(percent)
        # One character a module keeps the trace short, however slow the emulator is.
        sparse = "".join("+".ljust(module.digits) for module in self.modules)
        self._check_blinking(self.show(sparse))

    def _check_blinking(self, frame: list[int]) -> None:
        marks = self.marks()
        self.display.set("BlinkPeriod", "u", 1000)
        self.display.call("SetBlink", "b", "true")
        for lit in (False, True, False, True):
            self._wait_for_phase(lit)
        self.display.call("SetBlink", "b", "false")
        self.expect_frame(frame)

        # Only modules that blink in step are ever all dark, and all lit, at once.
        whole = (
            ram for ram in self._states(marks, frame) if ram == frame or not any(ram)
        )
        phases = ["lit" if lit else "dark" for lit, _ in groupby(map(any, whole))]
        expect(phases.count("dark") >= 2, f"the whole row was only {phases} in turn")
        for module, mark in zip(self.modules, marks, strict=True):
            expect(
                all(latch.brightness > 0 for latch in module.history[mark:]),
                f"{module.name} blinks by powering down, which stops a chain's clock",
            )

    def _wait_for_phase(self, lit: bool) -> None:
        wait_until("the display blinks", lambda: any(self.display.frame()) == lit)
        self.display.call("Flush")

    def _states(self, marks: Sequence[int], frame: list[int]) -> Iterator[list[int]]:
        """All that the row has shown since `marks`, when it showed `frame`."""
        changes = [
            (latch.time, place, latch.ram)
            for place, module in enumerate(self.modules)
            for latch in module.history[marks[place] :]
        ]
        ram = list(frame)
        for _, place, rows in sorted(changes, key=lambda change: change[0]):
            start = sum(len(module.ram) for module in self.modules[:place])
            ram[start : start + len(rows)] = rows
            yield list(ram)


class SerialRow(DotRow):
    def expect_start(self, control: int) -> None:
        """With no text to show, a clear and a control word are all there is to send."""
        self.display.wait_for_state("ok")
        self.settle()
        self._expect_received(bytes([SERIAL_CLEAR, control]), [0] * len(self.modules))

    def expect_power_down(self, marks: Sequence[int]) -> None:
        self.analyser.read()
        # On a 5x7 part the control word must follow a clear.
        wanted = [0xFF, SERIAL_CLEAR] if self.rows == 5 else [SERIAL_CLEAR, 0xEF]
        self._expect_received(bytes(wanted), marks)

    def _expect_received(self, wanted: bytes, marks: Sequence[int]) -> None:
        for module, mark in zip(self.modules, marks, strict=True):
            found = module.received(mark).hex(" ")
            expect_equal(f"what {module.name} received", found, wanted.hex(" "))


class ParallelRow(Row):
    def expect_start(self) -> None:
        """With no text to show, a clear and a control word are all there is to send."""
        self.display.wait_for_state("ok")
        self.expect_brightness(53)
        for module in self.modules:
            begun = [latch.words[0] & ~0x7F for latch in module.history]
            wanted = [PARALLEL_CONTROL | PARALLEL_CLEAR, PARALLEL_CONTROL]
            expect(begun == wanted, f"{module.name} began with {module.history}")

    def expect_blanking(self) -> None:
        """Since the last read: darkness, then one write for each thing left in RAM."""
        due = [
            len(module.history)
            + 1
            + sum(code != ord(" ") for code in module.ram)
            + module.blinking.count(True)
            for module in self.modules
        ]
        self.analyser.read()
        expect_equal("the count of writes", self.marks(), due)
        for module in self.modules:
            state = (module.brightness, bytes(module.ram).strip())
            expect_equal(f"the state of {module.name}", state, (0, b""))

    def expect_text(self, text: str) -> None:
        self.settle()
        codes = [code for module in self.modules for code in module.ram]
        expect_equal("the text", "".join(map(chr, codes)), text)

    def expect_blinking(self, cells: Sequence[int]) -> None:
        self.settle()
        flags = [flag for module in self.modules for flag in module.blinking]
        blinking = [cell for cell, flag in enumerate(flags) if flag]
        expect_equal("the list of blinking cells", blinking, list(cells))


def picture(frame: Sequence[int], rows: int) -> str:
    columns = 8 if rows == 8 else 5

    def draw(row: int) -> str:
        return f"{row:0{columns}b}".replace("0", ".").replace("1", "#")

    return "\n".join(" ".join(map(draw, frame[top::rows])) for top in range(rows))
