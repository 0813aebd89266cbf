"""Display modules on the board's pins. Each is a process that runs tests/models."""

import json
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bench import CHECKOUT
from bench.check import Failure
from bench.trace import Step

# These pins have pull-ups. Any other floats until it is driven.
STROBES = ("load", "enable", "write", "reset")


@dataclass(frozen=True)
class Latch:
    """What one strobe gave a module, and the state that it left.

    A parallel word has A3-A0 in bits 11-8 and FL in bit 12; an HCMS's has RS in bit 8.
    """

    time: float
    words: list[int]
    ram: list[int]
    brightness: float


class Module:
    """A module, or a daisy chain of them, just powered up.

    `pins` tells which of the board's pins each of its own is wired to. It raises a
    Failure where a real chip would do something undefined or harmful.
    """

    # Rows of dots digit by digit, or a parallel part's character codes.
    ram: list[int]
    control: int
    # In percent.
    brightness: float
    # For each digit, whether the module blinks it by itself.
    blinking: list[bool]

    def __init__(
        self, parts: str, pins: Mapping[str, str | None], address: int | None = None
    ) -> None:
        self._pins = {own: pin for own, pin in pins.items() if pin}
        self._strobes = [pin for own, pin in self._pins.items() if own in STROBES]
        self._levels = dict.fromkeys(self._strobes, True)
        self._time = 0.0
        self._address = address
        addresses = [] if address is None else [hex(address)]
        self.name = f"{parts} on {', '.join(self._strobes + addresses)}"
        self.history: list[Latch] = []
        self.resets = 0
        self._model = subprocess.Popen(
            [build_models(), parts, *(self._pins or [str(address)])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.power_cycle()

    @property
    def digits(self) -> int:
        return len(self.blinking)

    def apply(self, step: Step) -> None:
        moves = [
            f"{own}={step.levels[pin]:d}"
            for own, pin in self._pins.items()
            if pin in step.levels and step.levels[pin] != self._levels.get(pin)
        ]
        self._levels |= step.levels
        self._time = step.time
        if moves:
            self._ask(" ".join(["set", *moves]))

    def i2c_write(self, address: int, data: bytes) -> None:
        if address == self._address:
            self._ask(" ".join(map(str, ["i2c", address, *data])))

    def power_cycle(self) -> None:
        """Make all memory and registers random."""
        self._ask("power-cycle")

    def upset_control(self, bits: int) -> None:
        """Flip these bits of the control word, as noise might."""
        self._ask(f"upset-control {bits}")

    def received(self, since: int = 0) -> bytes:
        """The data of every word from this place in the history on."""
        return bytes(w & 0xFF for latch in self.history[since:] for w in latch.words)

    def low_strobes(self) -> list[str]:
        """The pins that would give a stray edge if they were let go now."""
        return [pin for pin in self._strobes if not self._levels[pin]]

    def _ask(self, command: str) -> None:
        assert self._model.stdin and self._model.stdout
        print(command, file=self._model.stdin, flush=True)
        answer = json.loads(self._model.stdout.readline())
        if not answer:
            return
        self.ram, self.control = answer["ram"], answer["control"]
        self.brightness, self.blinking = answer["brightness"], answer["blinking"]
        self.resets += answer["resets"]
        flaws = answer["flaws"]
        if answer["writes"]:
            latch = Latch(self._time, answer["writes"], self.ram, self.brightness)
            self.history.append(latch)
            floating = set(self._pins.values()) - set(self._levels)
            flaws += [f"{pin} is read while it floats" for pin in sorted(floating)]
        if flaws:
            raise Failure(f"{self.name}, at {self._time:.6f} s: {'; '.join(flaws)}")


def serial(
    part: str,
    *,
    load: str,
    clock: str = "GPIO11",
    data: str = "GPIO10",
    reset: str | None = None,
) -> Module:
    return Module(part, {"clock": clock, "data": data, "load": load, "reset": reset})


def daisy_chain(
    parts: Sequence[str],
    *,
    register_select: str,
    enable: str = "GPIO8",
    clock: str = "GPIO11",
    data: str = "GPIO10",
    reset: str | None = None,
) -> Module:
    pins = {"clock": clock, "data": data, "enable": enable, "reset": reset}
    return Module(",".join(parts), pins | {"register-select": register_select})


def matrix(
    modules: int, *, load: str = "GPIO8", clock: str = "GPIO11", data: str = "GPIO10"
) -> Module:
    """A board of MAX7219s, in the default layout."""
    pins = {"clock": clock, "data": data, "load": load}
    return Module(",".join(["MAX7219"] * modules), pins)


def micro_dot_phat() -> list[Module]:
    """Its chips, from the left."""
    return [Module("IS31FL3730", {}, address) for address in (0x63, 0x62, 0x61)]


def parallel(
    *,
    data: Sequence[str],
    address: Sequence[str],
    write: str,
    flash: str,
    enable: str | None = None,
    reset: str | None = None,
) -> Module:
    """A PLCD558x, with D0 and A0 first. Without `enable` its CE is tied low."""
    pins = {"write": write, "flash": flash, "enable": enable, "reset": reset}
    pins |= {f"d{bit}": pin for bit, pin in enumerate(data)}
    pins |= {f"a{bit}": pin for bit, pin in enumerate(address)}
    return Module("PLCD5580", pins)


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts until the bench exits."""
    return tempfile.TemporaryDirectory()


@cache
def build_models() -> Path:
    program = Path(_folder().name) / "models"
    source = CHECKOUT / "tests/models/mod.rs"
    rustc = ["rustc", "--edition=2024", "--crate-name=models", "--allow=dead_code"]
    subprocess.run([*rustc, "-o", str(program), str(source)], check=True)
    return program
