"""The logic analyser: the kernel's GPIO and I²C tracepoints, wired to model modules."""

import base64
import gzip
import re

from bench import trace
from bench.module import Module
from bench.pi import Pi

TRACING = "/sys/kernel/tracing"
DEBUG = "/sys/kernel/debug"
HEADER_CHIP = re.compile(r"GPIOs (\d+)-.*pinctrl-bcm2835")
HEADER_LINES = 28
# A line's number, the first word of its name, and its level if it is an output.
GPIO_LINE = re.compile(r"^ gpio-(\d+) +\((\w+).*\)(?: out (hi|lo))?", re.MULTILINE)


class Analyser:
    """Records every pin from now on. Pins go by the names GPIO22 and P8_7."""

    def __init__(self, pi: Pi, *modules: Module) -> None:
        self._pi = pi
        self._modules = modules
        self.steps: list[trace.Step] = []
        self.spi_setups: list[str] = []
        for kind, path in (("tracefs", TRACING), ("debugfs", DEBUG)):
            pi.run(f"mountpoint -q {path} || mount -t {kind} {kind} {path}")
        listing = pi.run(f"cat {DEBUG}/gpio")
        lines = GPIO_LINE.findall(listing)
        self._names = {int(number): name for number, name, _ in lines}
        # The device tree names some of the header's lines after their functions.
        (first,) = map(int, HEADER_CHIP.findall(listing))
        self._names |= {first + line: f"GPIO{line}" for line in range(HEADER_LINES)}
        driven = {self._names[int(n)]: level == "hi" for n, _, level in lines if level}
        for module in modules:
            module.apply(trace.Step(0.0, driven))
        self._set(
            ("buffer_size_kb", "8192"),
            # Unlike the default clock, this one orders events across processors.
            ("trace_clock", "mono"),
            ("options/irq-info", "0"),
            ("set_event", " ".join(trace.EVENTS)),
        )

    def read(self) -> None:
        """Play the edges that came since the last call to the modules."""
        # Swapping in an emptied second buffer leaves no gap in the recording. The
        # mark is there because an empty buffer prints no count of its events.
        self._set(("trace_marker", "read"), ("snapshot", "2"), ("snapshot", "1"))
        # The serial port is much slower than gzip.
        packed = self._pi.run(f"gzip -1 <{TRACING}/snapshot | base64")
        text = gzip.decompress(base64.b64decode(packed)).decode()
        recorded = trace.parse(text, self._names)
        self.spi_setups += recorded.spi_setups
        self.steps += recorded.steps
        for step in recorded.steps:
            for module in self._modules:
                module.apply(step)
        for address, data in recorded.i2c_writes:
            for module in self._modules:
                module.i2c_write(address, data)

    def _set(self, *settings: tuple[str, str]) -> None:
        writes = (f"echo {value} >{TRACING}/{file}" for file, value in settings)
        self._pi.run(" && ".join(writes))
