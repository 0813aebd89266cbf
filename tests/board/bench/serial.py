"""A model of the serial, dot-addressable modules."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.module import Module

CLEAR = 0xC0
DUTY_PERCENT = (100, 53, 40, 27, 20, 13, 6.6)
# The 5x5 parts' control words, and the brightness that each gives.
CONTROL_5X5 = dict(enumerate(DUTY_PERCENT, 0xF0)) | {0xFF: 0}
LAMP_TEST = 0xF8
# On the 5x7 parts, D3 cuts the peak current to an eighth. D4 is left out, since it
# divides the multiplex clock and these modules run on their own.
CONTROL_5X7 = dict(enumerate((*DUTY_PERCENT, 0), 0xE0)) | {
    word: duty / 8 for word, duty in enumerate((*DUTY_PERCENT, 0), 0xE8)
}


@dataclass(frozen=True)
class Family:
    name: str
    digits: int
    rows: int
    first_address: int
    led_limit: int


SCD558X = Family("SCD558xA", digits=8, rows=5, first_address=0xA0, led_limit=128)
SCD5510X = Family("SCD5510x", digits=10, rows=5, first_address=0xB0, led_limit=128)
SCE578X = Family("SCE578x", digits=8, rows=7, first_address=0xA0, led_limit=160)
SCF578X = Family("SCF578x", digits=8, rows=7, first_address=0xA0, led_limit=160)


@dataclass(frozen=True)
class Executed:
    """A byte, when LOAD's rising edge executed it, and the RAM that it left."""

    time: float
    byte: int
    ram: tuple[int | None, ...]


class SerialModule(Module):
    """`ram` holds the rows of each digit in turn, and `brightness` is in percent."""

    def __init__(
        self,
        family: Family,
        *,
        load: str,
        clock: str = "GPIO11",
        data: str = "GPIO10",
        reset: str | None = None,
    ) -> None:
        super().__init__(f"{family.name} with LOAD on {load}", [load], reset)
        self.family = family
        self.history: list[Executed] = []
        self._clock, self._data, self._load = clock, data, load
        self._bits: list[bool] = []
        self.power_cycle()

    def power_cycle(self) -> None:
        self.ram: list[int | None] = [None] * (self.family.digits * self.family.rows)
        self.brightness: float | None = None
        self.lamp_test = False
        self._digit: int | None = None
        self._next_row = 0

    def received(self, since: int = 0) -> bytes:
        return bytes(executed.byte for executed in self.history[since:])

    def _on_reset(self) -> None:
        self._clear()
        self.brightness, self.lamp_test = 100, False

    def _on_edges(self, moved: set[str]) -> None:
        clocked = self._clock in moved and self._high(self._clock)
        if self._load in moved:
            self._require(not clocked, "LOAD moved with the clock's rising edge")
            if self._high(self._load):
                self._latch()
        elif clocked and not self._high(self._load):
            self._require(self._data not in moved, "DATA moved with the rising clock")
            self._bits.append(self._high(self._data))

    def _latch(self) -> None:
        bits, self._bits = self._bits, []
        self._require(len(bits) == 8, f"LOAD rose after {len(bits)} clocks, not 8")
        self._require(not self._in_reset(), "a byte was loaded while RST was low")
        byte = sum(bit << place for place, bit in enumerate(bits))
        self._execute(byte)
        self.history.append(Executed(self._time, byte, tuple(self.ram)))
        lit, limit = sum((r or 0).bit_count() for r in self.ram), self.family.led_limit
        self._require(
            self.brightness != 100 or lit <= limit,
            f"{lit} LEDs are lit at 100%, and {limit} is the limit",
        )

    def _execute(self, byte: int) -> None:
        opcode, dots = byte >> 5, byte & 0x1F
        is_5x5 = self.family.rows == 5
        control = CONTROL_5X5 if is_5x5 else CONTROL_5X7
        if is_5x5 and opcode < 5:
            self._store(opcode, dots)
        elif opcode == 0:
            self._store(self._next_row, dots)
            self._next_row += 1
        elif byte - self.family.first_address in range(self.family.digits):
            self._digit, self._next_row = byte - self.family.first_address, 0
        elif byte == CLEAR:
            self._clear()
        elif is_5x5 and byte == LAMP_TEST:
            self.brightness, self.lamp_test = 53, True
        elif byte in control:
            self.brightness, self.lamp_test = control[byte], False
            dark_or_known = self.brightness == 0 or None not in self.ram
            self._require(dark_or_known, f"{byte:02X} lights RAM that is still random")
        else:
            raise self._rejection(f"{byte:02X} is no instruction of this part")

    def _store(self, row: int, dots: int) -> None:
        if self._digit is None:
            raise self._rejection("a row came before any digit was selected")
        self._require(row < self.family.rows, "a row came after the digit's last")
        self.ram[self._digit * self.family.rows + row] = dots

    def _clear(self) -> None:
        self.ram = [0] * len(self.ram)
        self._digit, self._next_row = 0, 0


def picture(frame: Sequence[int | None], rows: int) -> str:
    """Draw a frame, with question marks for dots that are still random."""

    def draw(row: int | None) -> str:
        return "?????" if row is None else f"{row:05b}".translate({48: ".", 49: "#"})

    return "\n".join(" ".join(map(draw, frame[top::rows])) for top in range(rows))
