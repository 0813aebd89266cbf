"""A model of the PLCD558x, which takes character codes on a parallel bus."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.module import Module

DIGITS = 8
BLANK = 0x20
BRIGHTNESS_PERCENT = (100, 80, 53, 40, 27, 20, 13, 0)
# The control word's other bits.
CLEAR, LAMP_TEST, BLINK, FLASH = 0x80, 0x40, 0x10, 0x08


@dataclass(frozen=True)
class Bus:
    """The pins that a chain shares, with D0 and A0 first."""

    data: Sequence[str]
    address: Sequence[str]
    flash: str
    write: str
    reset: str | None = None


@dataclass(frozen=True)
class Write:
    is_control: bool
    data: int


class ParallelModule(Module):
    """A PLCD558x whose CE is on the pin `enable`, or else tied low."""

    def __init__(self, bus: Bus, enable: str | None = None) -> None:
        self._gates = [bus.write, *([enable] if enable else [])]
        super().__init__(
            f"PLCD558x with CE on {enable or 'GND'}", self._gates, bus.reset
        )
        self.history: list[Write] = []
        self._bus = bus
        self._writing = False
        self.power_cycle()

    def power_cycle(self) -> None:
        self.codes: list[int | None] = [None] * DIGITS
        self.flash_bits: list[bool | None] = [None] * DIGITS
        self.control: int | None = None

    @property
    def text(self) -> str:
        return "".join("\ufffd" if code is None else chr(code) for code in self.codes)

    @property
    def brightness(self) -> int | None:
        return None if self.control is None else BRIGHTNESS_PERCENT[self.control & 7]

    @property
    def blinking(self) -> list[int]:
        """The digits that blink, all together or by their flash bits."""
        flashing = [self.has(FLASH) and bit for bit in self.flash_bits]
        return [d for d in range(DIGITS) if self.has(BLINK) or flashing[d]]

    def has(self, bit: int) -> bool:
        return self.control is not None and self.control & bit != 0

    def _on_reset(self) -> None:
        self._clear()
        self.control = 0

    def _on_edges(self, moved: set[str]) -> None:
        # The inputs are latches, open for as long as both CE and WR are low.
        was_writing = self._writing
        self._writing = not any(self._high(gate) for gate in self._gates)
        if was_writing or self._writing:
            unsteady = moved & {*self._bus.data, *self._bus.address, self._bus.flash}
            pins = ", ".join(sorted(unsteady))
            self._require(not unsteady, f"{pins} moved with or under the strobe")
            self._require(not self._in_reset(), "a write came while RST was low")
        if was_writing and not self._writing:
            self._write(self._number(self._bus.address), self._number(self._bus.data))

    def _number(self, pins: Sequence[str]) -> int:
        return sum(self._high(pin) << place for place, pin in enumerate(pins))

    def _write(self, address: int, data: int) -> None:
        a3, digit = divmod(address, DIGITS)
        to_flash_ram = not self._high(self._bus.flash)
        is_control = not to_flash_ram and not a3
        self.history.append(Write(is_control, data))
        if is_control:
            self._set_control(data)
            return
        self._require(
            not self.has(CLEAR), "RAM was written with the clear bit still set"
        )
        if to_flash_ram:
            self.flash_bits[digit] = bool(data & 1)
        else:
            self.codes[digit] = data

    def _set_control(self, word: int) -> None:
        self.control = word
        if self.has(CLEAR):
            self._clear()
        random = None in self.codes or (self.has(FLASH) and None in self.flash_bits)
        dark_or_known = self.brightness == 0 or not random
        self._require(dark_or_known, f"{word:02X} lights RAM that is still random")

    def _clear(self) -> None:
        self.codes = [BLANK] * DIGITS
        self.flash_bits = [False] * DIGITS
