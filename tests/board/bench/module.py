"""What all models of display modules share.

The models follow the makers' datasheets and know nothing of the daemon. Where a
real chip would do something undefined or harmful, they raise a Failure.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from bench.check import Failure
from bench.trace import Step


class Module(ABC):
    """A module just powered up. Wherever its state is still random, it is None."""

    def __init__(self, name: str, strobes: Iterable[str], reset: str | None) -> None:
        self.name = name
        self.resets = 0
        self._reset = reset
        self._time = 0.0
        self._strobes = [*strobes, *([reset] if reset else [])]
        # These have pull-ups. Any other pin floats until it is driven.
        self._levels = dict.fromkeys(self._strobes, True)

    def apply(self, step: Step) -> None:
        moved = {p for p, level in step.levels.items() if self._levels.get(p) != level}
        self._levels |= step.levels
        self._time = step.time
        if self._reset in moved and not self._in_reset():
            self.resets += 1
            self._on_reset()
        self._on_edges(moved)

    def low_strobes(self) -> list[str]:
        """The pins that would give a stray edge if they were let go now."""
        return [pin for pin in self._strobes if not self._levels[pin]]

    @abstractmethod
    def power_cycle(self) -> None:
        """Make all memory and registers random."""

    @abstractmethod
    def _on_reset(self) -> None: ...

    @abstractmethod
    def _on_edges(self, moved: set[str]) -> None: ...

    def _in_reset(self) -> bool:
        return self._reset is not None and not self._levels[self._reset]

    def _high(self, pin: str) -> bool:
        self._require(pin in self._levels, f"{pin} is read while it floats")
        return self._levels[pin]

    def _require(self, holds: bool, complaint: str) -> None:
        if not holds:
            raise self._rejection(complaint)

    def _rejection(self, complaint: str) -> Failure:
        return Failure(f"{self.name}, at {self._time:.6f} s: {complaint}")
