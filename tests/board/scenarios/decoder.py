"""The bench itself: it takes the datasheets' examples and rejects bad signals."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bench import datasheet, trace
from bench.check import Failure, expect, expect_equal
from bench.module import Module
from bench.parallel import Bus, ParallelModule
from bench.serial import SCD558X, SCD5510X, SCE578X, Family, SerialModule

Levels = dict[str, int]
BUS = Bus([f"D{n}" for n in range(8)], [f"A{n}" for n in range(4)], "FL", "WR", "RST")


def run(_programs: Path) -> None:
    check_serial_examples()
    check_serial_instructions()
    check_serial_edges()
    check_parallel()
    check_trace()


def check_serial_examples() -> None:
    for family, example, frame in (
        (SCD558X, "C0 F0 " + datasheet.DISPLAYS_BYTES, datasheet.DISPLAYS),
        (SCE578X, "C0 E0 " + datasheet.ABCDEFGH_BYTES, datasheet.ABCDEFGH),
    ):
        module = play_serial(family, serial_bytes(example))
        expect_equal("RAM", module.ram, frame)
        expect_equal("the brightness", module.brightness, 100)


def check_serial_instructions() -> None:
    all_dots = " ".join(f"A{digit} 1F 3F 5F 7F 9F" for digit in range(8))
    play_serial(SCD558X, serial_bytes(f"C0 F1 {all_dots}"))
    for family, sent, complaint in (
        (SCD558X, f"C0 F0 {all_dots}", "130 LEDs are lit at 100%"),
        (SCD558X, f"C0 F1 {all_dots} F0", "200 LEDs are lit at 100%"),
        (SCD558X, "F1", "still random"),
        (SCD558X, "1F", "before any digit"),
        (SCD558X, "A8", "A8 is no instruction"),
        (SCD558X, "C0 E0", "E0 is no instruction"),
        (SCD5510X, "A0", "A0 is no instruction"),
        (SCE578X, "A0 3F", "3F is no instruction"),
        (SCE578X, "C0 F0", "F0 is no instruction"),
        (SCE578X, "A0" + " 1F" * 8, "after the digit's last"),
    ):
        with rejected(complaint):
            play_serial(family, serial_bytes(sent))


def check_serial_edges() -> None:
    clear = serial_bytes("C0")
    cases: list[tuple[list[Levels], str]] = [
        ([{"LOAD": 0}, {"LOAD": 1}], "after 0 clocks"),
        (clear[:-1] + clear, "after 16 clocks"),
        ([{"LOAD": 0}, {"CLK": 1, "DATA": 1}], "DATA moved with"),
        ([{"LOAD": 0, "CLK": 1}], "LOAD moved with"),
        ([{"LOAD": 0}, {"CLK": 1}], "DATA is read while it floats"),
        ([{"RST": 0}, *clear], "while RST was low"),
    ]
    for edges, complaint in cases:
        with rejected(complaint):
            play_serial(SCD558X, edges)


def check_parallel() -> None:
    module = ParallelModule(BUS, "CE")
    for write in ((1, 0, 0x80), (1, 0, 0x0B), (1, 9, ord("A")), (0, 3, 1)):
        play(module, parallel_write(*write))
    state = (module.text, module.brightness, module.blinking)
    expect_equal("the PLCD", state, (" A      ", 40, [3]))

    set_up, *_ = parallel_write(1, 8, 0)
    cases: list[tuple[list[Levels], str]] = [
        ([set_up, {"WR": 0, "D0": 1}], "D0 moved with or under"),
        ([set_up, {"WR": 0}, {"A1": 1}], "A1 moved with or under"),
        ([set_up, {"WR": 0}, {"WR": 1, "FL": 0}], "FL moved with or under"),
        ([{"CE": 0}, {"WR": 0}, {"WR": 1}], "floats"),
        ([{"RST": 0}, *parallel_write(1, 8, 0)], "while RST was low"),
        (parallel_write(1, 0, 0x00), "still random"),
        (parallel_write(1, 0, 0x80) + parallel_write(1, 8, 0), "clear bit still set"),
    ]
    for edges, complaint in cases:
        with rejected(complaint):
            play(ParallelModule(BUS, "CE"), edges)


def check_trace() -> None:
    events = (
        "sys_ioctl(fd: 9, cmd: c040b409, arg: 0)",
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


def serial_bytes(sent: str) -> list[Levels]:
    edges: list[Levels] = []
    for byte in bytes.fromhex(sent):
        edges.append({"LOAD": 0})
        for place in range(8):
            edges += [{"CLK": 0, "DATA": byte >> place & 1}, {"CLK": 1}]
        edges.append({"LOAD": 1})
    return edges


def parallel_write(flash: int, address: int, data: int) -> list[Levels]:
    set_up = {"CE": 0, "FL": flash}
    for pins, number in ((BUS.address, address), (BUS.data, data)):
        set_up |= {pin: number >> place & 1 for place, pin in enumerate(pins)}
    return [set_up, {"WR": 0}, {"WR": 1}, {"CE": 1}]


def play_serial(family: Family, edges: Iterable[Levels]) -> SerialModule:
    module = SerialModule(family, clock="CLK", data="DATA", load="LOAD", reset="RST")
    play(module, edges)
    return module


def play(module: Module, edges: Iterable[Levels]) -> None:
    for levels in edges:
        module.apply(trace.Step(0.0, {pin: bool(n) for pin, n in levels.items()}))


@contextmanager
def rejected(complaint: str) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        expect(complaint in str(failure), f'"{failure}" does not say "{complaint}"')
    else:
        raise Failure(f'nothing complained of "{complaint}"')
