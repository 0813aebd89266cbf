"""A display as D-Bus shows it, held against its modules as their pins leave them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from bench import parallel, serial
from bench.analyser import Analyser
from bench.check import expect, expect_equal, wait_until
from bench.daemon import Display
from bench.parallel import ParallelModule
from bench.serial import SerialModule, picture


@dataclass
class Row:
    display: Display
    analyser: Analyser
    modules: Sequence[SerialModule | ParallelModule]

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


@dataclass
class SerialRow(Row):
    modules: Sequence[SerialModule]

    def expect_frame(self, frame: Sequence[int]) -> None:
        self.settle()
        self.expect_ram(frame)

    def expect_ram(self, frame: Sequence[int]) -> None:
        ram = [row for module in self.modules for row in module.ram]
        rows = self.modules[0].family.rows
        expect(
            ram == list(frame),
            f"the modules hold\n{picture(ram, rows)}\nand not\n{picture(frame, rows)}",
        )

    def expect_start(self, control: int) -> None:
        """With no text to show, a clear and a control word are all there is to send."""
        self.display.wait_for_state("ok")
        self.settle()
        self._expect_received(bytes([serial.CLEAR, control]), [0] * len(self.modules))

    def expect_power_down(self, marks: Sequence[int], word: int) -> None:
        self.analyser.read()
        self._expect_received(bytes([word, serial.CLEAR]), marks)

    def show(self, text: str) -> list[int]:
        """Set a text that fills the row, and return the frame that it makes."""
        self.display.call("SetText", "s", text)
        frame, rows = self.display.frame(), self.modules[0].family.rows
        lit = [any(frame[top : top + rows]) for top in range(0, len(frame), rows)]
        expect_equal("the pattern of lit cells", lit, [c != " " for c in text])
        self.expect_frame(frame)
        return frame

    def exercise(self, text: str) -> None:
        """Check text, brightness and blinking."""
        self.show(text)
        for percent in (6.6, 40):
            self.display.call("SetBrightness", "d", percent)
            self.expect_brightness(percent)
        # One character a module keeps the trace short, however slow the emulator is.
        sparse = "".join("+".ljust(module.family.digits) for module in self.modules)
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
                all(byte < 0xE0 for byte in module.received(mark)),
                f"{module.name} blinks by control word, which can stop a chain's clock",
            )

    def _wait_for_phase(self, lit: bool) -> None:
        wait_until("the display blinks", lambda: any(self.display.frame()) == lit)
        self.display.call("Flush")

    def _states(
        self, marks: Sequence[int], frame: list[int]
    ) -> Iterator[list[int | None]]:
        """All that the row has shown since `marks`, when it showed `frame`."""
        changes = [
            (executed.time, place, executed.ram)
            for place, module in enumerate(self.modules)
            for executed in module.history[marks[place] :]
        ]
        ram: list[int | None] = list(frame)
        for _, place, rows in sorted(changes, key=lambda change: change[0]):
            start = sum(len(module.ram) for module in self.modules[:place])
            ram[start : start + len(rows)] = rows
            yield list(ram)

    def _expect_received(self, wanted: bytes, marks: Sequence[int]) -> None:
        for module, mark in zip(self.modules, marks, strict=True):
            found = module.received(mark).hex(" ")
            expect_equal(f"what {module.name} received", found, wanted.hex(" "))


@dataclass
class ParallelRow(Row):
    modules: Sequence[ParallelModule]

    def expect_start(self) -> None:
        """With no text to show, a clear and a control word are all there is to send."""
        self.display.wait_for_state("ok")
        self.expect_brightness(53)
        for module in self.modules:
            clears = [
                w.is_control and w.data & parallel.CLEAR != 0 for w in module.history
            ]
            expect(
                clears == [True, False], f"{module.name} began with {module.history}"
            )

    def expect_blanking(self) -> None:
        """Since the last read: darkness, then one write for each thing left in RAM."""
        due = [
            len(module.history)
            + 1
            + sum(code != parallel.BLANK for code in module.codes)
            + module.flash_bits.count(True)
            for module in self.modules
        ]
        self.analyser.read()
        expect_equal("the count of writes", self.marks(), due)
        for module in self.modules:
            state = (module.brightness, module.text.strip(), any(module.flash_bits))
            expect_equal(f"the state of {module.name}", state, (0, "", False))

    def expect_text(self, text: str) -> None:
        self.settle()
        expect_equal("the text", "".join(module.text for module in self.modules), text)

    def expect_blinking(self, cells: Sequence[int]) -> None:
        self.settle()
        blinking = [
            len(module.codes) * place + digit
            for place, module in enumerate(self.modules)
            for digit in module.blinking
        ]
        expect_equal("the list of blinking cells", blinking, list(cells))
