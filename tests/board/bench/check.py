"""How a scenario states what it expects."""

import time
from collections.abc import Callable

# Generous, since the emulator may share its processor with a compiler.
PATIENCE_SECONDS = 180.0


class Failure(Exception):
    """The board did not do what it should."""


def expect(holds: bool, complaint: str) -> None:
    if not holds:
        raise Failure(complaint)


def expect_equal(what: str, found: object, wanted: object) -> None:
    expect(found == wanted, f"{what} is {found!r}, not {wanted!r}")


def wait_until(what: str, holds: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        expect(time.monotonic() < deadline, f"gave up waiting until {what}")
        time.sleep(0.2)
