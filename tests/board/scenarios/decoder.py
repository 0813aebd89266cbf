"""The bench itself: edges reach the models, and bad signals fail a scenario."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench import datasheet, trace
from bench.check import Failure, expect, expect_equal
from bench.module import Module, serial


def run(_programs: Path) -> None:
    check_models()
    check_trace()


def check_models() -> None:
    """`cargo test --test datasheets` checks the rules that the models know."""
    sent = "C0 F0 " + datasheet.DISPLAYS_BYTES
    module = play(sent)
    expect_equal("the bytes", module.received(), bytes.fromhex(sent))
    expect_equal("RAM", module.ram, datasheet.DISPLAYS)
    expect_equal("the brightness", module.brightness, 100)
    with rejected("still random"):
        play("F1")
    with rejected("DATA is read while it floats"):
        play("FF", data="ELSEWHERE")


def play(sent: str, data: str = "DATA") -> Module:
    module = serial("SCD5583A", clock="CLK", data="DATA", load="LOAD")
    for byte in bytes.fromhex(sent):
        edges = [{"LOAD": False}]
        for place in range(8):
            edges += [{"CLK": False, data: byte >> place & 1 == 1}, {"CLK": True}]
        for levels in (*edges, {"LOAD": True}):
            module.apply(trace.Step(0.0, levels))
    return module


def check_trace() -> None:
    events = (
        "sys_ioctl(fd: 9, cmd: c010b40f, arg: 0)",
        "gpio_value: 1 set 1",
        "gpio_value: 2 set 0",
        "sys_ioctl(fd: 8, cmd: 40206b00, arg: 0)",
        "gpio_value: 1 set 0",
        "gpio_value: 2 set 1",
    )
    body = "".join(f"\n  bus-7 [000] 1.000000: {event}" for event in events)
    header, names = "# entries-in-buffer/entries-written: ", {1: "A", 2: "B"}
    steps = trace.parse(f"{header}6/6{body}", names).steps
    wanted = [{"A": True, "B": False}, {"A": False}, {"B": True}]
    expect_equal("the trace", [step.levels for step in steps], wanted)
    with rejected("events were lost"):
        trace.parse(f"{header}6/7{body}", names)
    with rejected("version 1"):
        trace.parse(f"{header}6/6{body.replace('c010b40f', 'c040b409')}", names)


@contextmanager
def rejected(complaint: str) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        expect(complaint in str(failure), f'"{failure}" does not say "{complaint}"')
    else:
        raise Failure(f'nothing complained of "{complaint}"')
