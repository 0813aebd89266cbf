"""Reads the text of the kernel's trace."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from bench.check import Failure, expect

EVENTS = (
    "gpio:gpio_value",
    "syscalls:sys_enter_ioctl",
    "spi:spi_setup",
    "i2c:i2c_write",
)

COUNTS = re.compile(r"entries-in-buffer/entries-written: (\d+)/(\d+)")
EVENT = re.compile(r".*-(?P<thread>\d+) +\[\d+\] +(?P<time>\d+\.\d+): (?P<what>.*)")
GPIO_VALUE = re.compile(r"gpio_value: +(\d+) (get|set) ([01])")
IOCTL = re.compile(r"sys_ioctl\(fd: \w+, cmd: (\w+),.*")
SPI_SETUP = re.compile(r"spi_setup: spi\S+ setup (.*) --> 0")
I2C_WRITE = re.compile(r"i2c_write: i2c-\d+ #0 a=(\w+) f=\w+ l=\d+ \[(.*)\]")
# GPIOHANDLE_SET_LINE_VALUES_IOCTL and GPIO_V2_LINE_SET_VALUES_IOCTL.
SET_LINES_V1, SET_LINES_V2 = 0xC040B409, 0xC010B40F


@dataclass(frozen=True)
class Step:
    """Pins that were set at once: a chip cannot count on any order among them."""

    time: float
    levels: dict[str, bool]


@dataclass
class Trace:
    steps: list[Step] = field(default_factory=list)
    spi_setups: list[str] = field(default_factory=list)
    # Each has an address and the bytes for it.
    i2c_writes: list[tuple[int, bytes]] = field(default_factory=list)


def parse(text: str, names: Mapping[int, str]) -> Trace:
    """Parse a trace, given the name of the pin for each of the kernel's numbers."""
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    _check_nothing_lost(text, len(lines))
    trace = Trace()
    # For each thread that is in a call to set lines, the levels it has set so far.
    calls: dict[str, dict[str, bool]] = {}
    for line in lines:
        event = EVENT.fullmatch(line)
        if not event:
            raise Failure(f"cannot read this line of the trace: {line}")
        thread, what = event["thread"], event["what"]
        if ioctl := IOCTL.fullmatch(what):
            calls.pop(thread, None)
            command = int(ioctl[1], 16)
            expect(command != SET_LINES_V1, "lines were set through GPIO version 1")
            if command == SET_LINES_V2:
                calls[thread] = {}
        elif setup := SPI_SETUP.fullmatch(what):
            trace.spi_setups.append(setup[1])
        elif write := I2C_WRITE.fullmatch(what):
            data = bytes.fromhex(write[2].replace("-", ""))
            trace.i2c_writes.append((int(write[1], 16), data))
        elif value := GPIO_VALUE.fullmatch(what):
            if value[2] == "set" and int(value[1]) in names:
                levels = calls.get(thread, {})
                if not levels:
                    trace.steps.append(Step(float(event["time"]), levels))
                levels[names[int(value[1])]] = value[3] == "1"
        elif not what.startswith("tracing_mark_write:"):
            raise Failure(f"cannot read this event of the trace: {what}")
    return trace


def _check_nothing_lost(text: str, received: int) -> None:
    counts = COUNTS.search(text)
    if not counts:
        raise Failure("the trace has no header")
    written = int(counts[2])
    expect(received == written, f"events were lost: {received} of {written} arrived")
