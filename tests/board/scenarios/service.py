"""The arm64 package under systemd, from installing to purging."""

import json
import shlex
import tempfile
from pathlib import Path

from bench.analyser import Analyser
from bench.appliance import (
    DUMMY_INTERFACE_DRIVER,
    PACKAGE,
    appliance,
    as_user,
    build_package,
    save_disk,
)
from bench.check import expect, expect_equal, wait_until
from bench.daemon import CONFIG, NAME, Display
from bench.pi import Pi
from bench.serial import SCD558X, SerialModule

WIRED = """\
[display.main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
reset = "GPIO25"
text = "SPI"
refresh-seconds = 0

[display.side]
part = "SCD5583A"
clock = "GPIO17"
data = "GPIO27"
load = "GPIO22"
text = "GPIO"
refresh-seconds = 0
"""
EDITED = WIRED.replace('"GPIO"', '"EDITED"')
MISSPELT = WIRED.replace("reset =", "rest =")

READING = ("GetFrame", "GetShownText", "GetStatistics", "ListMessages")
WATCHING = ("Watch", "Unwatch")
WRITING = (
    ("SetFrame", "ay", 40, *[1] * 40),
    ("SetText", "s", "X"),
    ("SetBrightness", "d", 53),
    ("SetBlink", "b", "false"),
    ("DefineGlyph", "say", "x", 0),
    ("Post", "ssa{sv}", "key", "X", 0),
    ("Withdraw", "s", "key"),
    ("Clear",),
    ("Refresh",),
    ("Flush",),
)
ADDRESS = "192.0.2.7"
RELOAD = f"busctl call {NAME} /io/dotmatrix1 {NAME}.Manager Reload"
BUS = "busctl call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus"


class Board:
    """The appliance, with a module on SPI and another on GPIOs."""

    def __init__(self, pi: Pi) -> None:
        self.pi = pi
        self.main, self.side = Display(pi, "main"), Display(pi, "side")
        self.on_spi = SerialModule(SCD558X, load="GPIO8", reset="GPIO25")
        self.on_gpio = SerialModule(
            SCD558X, clock="GPIO17", data="GPIO27", load="GPIO22"
        )
        self.analyser = Analyser(pi, self.on_spi, self.on_gpio)

    def unit(self, name: str, unit: str = "dotmatrixd") -> str:
        return self.pi.run(f"systemctl show --value --property={name} {unit}")

    def expect_on_pins(self, main: str, side: str) -> None:
        for display, module, text in (
            (self.main, self.on_spi, main),
            (self.side, self.on_gpio, side),
        ):
            display.wait_for_state("ok")
            display.call("Flush")
            self.analyser.read()
            shown = json.loads(display.call("GetShownText"))["data"][0]
            expect_equal("the text", shown.rstrip(), text)
            expect(any(module.ram), "no dot is lit")
            expect_equal("the module's RAM", module.ram, display.frame())
            expect_equal("the module's brightness", module.brightness, 53)

    def expect_dark(self) -> None:
        self.analyser.read()
        levels = [self.on_spi.brightness, self.on_gpio.brightness]
        expect_equal("the modules' brightness", levels, [0, 0])

    def expect_failure(self, command: str, words: str) -> None:
        status, output = self.pi.attempt(command)
        expect(
            status != 0 and words in output,
            f"`{command}` should fail with {words!r}, but gave {status}: {output}",
        )

    def expect_denied(self, user: str, command: str) -> None:
        self.expect_failure(as_user(user, command), "Access denied")

    def wait_for_log(self, priority: str, words: str) -> None:
        log = f"journalctl --identifier=dotmatrixd --priority={priority}"
        wait_until(f"{words!r} is logged", lambda: words in self.pi.run(log))

    def signal_and_await_restart(self, signal: str) -> None:
        old = self.unit("MainPID")
        self.pi.run(f"kill -{signal} {old}")
        # Only systemctl is asked, as a call to the daemon would activate it.
        wait_until("it is restarted", lambda: self.unit("MainPID") not in (old, "0"))
        wait_until("it is ready", lambda: self.unit("SubState") == "running")


def run(programs: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        package = build_package(programs, Path(folder))
        with appliance(package) as pi:
            board = Board(pi)
            for step in (
                installing_touches_no_pin,
                the_sandbox_reaches_both_kinds_of_device,
                a_visitor_only_reads,
                a_member_writes_but_does_not_administer,
                a_watcher_gets_frames_and_pings,
                a_crash_loses_nothing,
                stopping_darkens_and_a_call_starts,
                reloading_applies_only_a_good_config,
                a_bad_config_is_not_retried,
                the_watchdog_ends_only_a_hang,
                statistics_follow_the_daemon,
                timers_dim_the_night,
                reinstalling_keeps_config_and_text,
            ):
                step(board)
            disk = save_disk(pi)
            purging_leaves_nothing(board)
        with appliance(package, disk) as pi:
            the_next_boot_starts_from_the_config(pi)


def installing_touches_no_pin(board: Board) -> None:
    board.pi.run(f"dpkg --install {PACKAGE}")
    expect_equal("the service", board.unit("SubState"), "running")
    for unit in ("dotmatrix-stats.service", "dotmatrix-night.timer"):
        expect_equal(unit, board.unit("UnitFileState", unit), "disabled")
        expect_equal(unit, board.unit("ActiveState", unit), "inactive")
    board.main.call("Flush")
    board.analyser.read()
    expect_equal("the pins' activity", board.analyser.steps, [])
    units = "/lib/systemd/system/dotmatrix*"
    complaints = board.pi.run(f"systemd-analyze verify --man=no {units}")
    expect_equal("what systemd objects to", complaints, "")


def the_sandbox_reaches_both_kinds_of_device(board: Board) -> None:
    board.pi.write(CONFIG, WIRED)
    board.pi.run("dotmatrixd --check && systemctl reload-or-restart dotmatrixd")
    board.expect_on_pins("SPI", "GPIO")
    owners = board.pi.run("stat -c %G:%a /dev/spidev0.0 /dev/gpiochip0")
    expect_equal("the devices' access", owners.split(), ["spi:660", "gpio:660"])
    user = board.pi.run(f"stat -c %U /proc/{board.unit('MainPID')}")
    expect_equal("the daemon's user", user, "dotmatrixd")
    board.pi.run("systemd-analyze security --threshold=10 dotmatrixd.service")


def a_visitor_only_reads(board: Board) -> None:
    main = board.main
    for command in (
        *(main.command("call", method) for method in READING + WATCHING),
        main.command("get-property", "Text"),
        main.command("introspect"),
        "dotmatrixctl status",
    ):
        board.pi.run(as_user("visitor", command))
    for call in WRITING:
        board.expect_denied("visitor", main.command("call", *call))
    board.expect_denied("visitor", main.command("set-property", "Text", "s", "X"))
    board.expect_denied("visitor", RELOAD)
    board.expect_failure(as_user("visitor", "dotmatrixctl text X"), "group")
    board.expect_on_pins("SPI", "GPIO")

    members = map(str.split, board.pi.run(main.command("introspect")).splitlines())
    methods = {name[1:] for name, kind, *_ in members if kind == "method"}
    tried = {*READING, *WATCHING, *(call[0] for call in WRITING)}
    expect_equal("the set of methods tried", tried, methods)


def a_member_writes_but_does_not_administer(board: Board) -> None:
    board.pi.run("systemd-sysusers --inline 'm member dotmatrix'")
    for command in (
        *(board.main.command("call", *call) for call in WRITING),
        board.main.command("set-property", "Text", "s", "X"),
        "dotmatrixctl text MEMBER",
    ):
        board.pi.run(as_user("member", command))
    board.expect_on_pins("MEMBER", "GPIO")
    board.expect_denied("member", RELOAD)
    board.expect_denied("member", board.main.command("call", "AddedLater"))
    for user in ("member", "visitor"):
        board.expect_denied(user, f"{BUS} RequestName su {NAME} 0")


def a_watcher_gets_frames_and_pings(board: Board) -> None:
    def drawn() -> int:
        return int(board.pi.run("wc -c </tmp/watched"))

    watch = as_user("visitor", "dotmatrixctl watch")
    pid = board.pi.run(f"touch /tmp/watched; {watch} >/tmp/watched & echo $!")
    wait_until("the watcher draws", lambda: drawn() > 0)
    first = drawn()
    board.main.call("SetText", "s", "WATCHED")
    wait_until("the watcher draws again", lambda: drawn() > first)

    # The daemon pings only after a megabyte of frames, so its user stands in for it.
    clients = json.loads(board.pi.run("busctl --json=short --unique list"))
    name = next(client["name"] for client in clients if client["pid"] == int(pid))
    ping = f"busctl --timeout=5 call {name} / org.freedesktop.DBus.Peer Ping"
    board.expect_denied("member", ping)
    # The bus lets it through. This watcher renews its watch instead of answering.
    board.expect_failure(as_user("dotmatrixd", ping), "timed out")
    board.pi.run(f"kill {pid}")


def a_crash_loses_nothing(board: Board) -> None:
    board.main.call("SetText", "s", "KEPT")
    saved = "grep -q KEPT /run/dotmatrixd/state"
    wait_until("the text is saved", lambda: board.pi.attempt(saved)[0] == 0)
    board.expect_on_pins("KEPT", "GPIO")
    board.on_spi.power_cycle()
    board.signal_and_await_restart("KILL")
    board.expect_on_pins("KEPT", "GPIO")


def stopping_darkens_and_a_call_starts(board: Board) -> None:
    board.pi.run("systemctl stop dotmatrixd")
    expect_equal("the service", board.unit("ActiveState"), "inactive")
    board.expect_dark()
    board.pi.run(as_user("visitor", board.main.command("call", "GetShownText")))
    wait_until("it is activated", lambda: board.unit("SubState") == "running")
    board.expect_on_pins("KEPT", "GPIO")


def reloading_applies_only_a_good_config(board: Board) -> None:
    pid, sent = board.unit("MainPID"), len(board.on_spi.history)
    board.pi.write(CONFIG, EDITED)
    board.pi.run("systemctl reload dotmatrixd")
    board.expect_on_pins("KEPT", "EDITED")

    board.pi.write(CONFIG, MISSPELT)
    board.expect_failure("systemctl reload dotmatrixd", "failed")
    board.expect_failure("dotmatrixctl reload", "reset")
    board.wait_for_log("warning", "reset")
    board.expect_on_pins("KEPT", "EDITED")
    expect_equal("the service", board.unit("SubState"), "running")
    expect_equal("the daemon's PID", board.unit("MainPID"), pid)
    expect_equal("what the unchanged display got", board.on_spi.received(sent), b"")


def a_bad_config_is_not_retried(board: Board) -> None:
    board.pi.write(CONFIG, WIRED.replace("clock =", "clok ="))
    board.expect_failure("systemctl restart dotmatrixd", "failed")
    # A unit that awaits a restart is "auto-restart" instead.
    expect_equal("the service", board.unit("SubState"), "failed")
    expect_equal("its exit status", board.unit("ExecMainStatus"), "78")
    board.wait_for_log("err", "clok")
    board.pi.write(CONFIG, EDITED)
    board.pi.run("systemctl reload-or-restart dotmatrixd")
    board.expect_on_pins("KEPT", "EDITED")


def the_watchdog_ends_only_a_hang(board: Board) -> None:
    folder = "/run/systemd/system/dotmatrixd.service.d"
    board.pi.run(f"mkdir {folder}")
    board.pi.write(f"{folder}/impatient.conf", "[Service]\nWatchdogSec=10s\n")
    board.pi.run("systemctl daemon-reload && systemctl restart dotmatrixd")
    pid = board.unit("MainPID")

    def last_fed() -> float:
        expect_equal("the idle daemon's PID", board.unit("MainPID"), pid)
        return int(board.unit("WatchdogTimestampMonotonic")) / 1e6

    started = last_fed()
    wait_until("it outlives the watchdog's period", lambda: last_fed() > started + 10)
    board.signal_and_await_restart("STOP")
    board.pi.run("journalctl --unit=dotmatrixd | grep 'Watchdog timeout'")
    board.pi.run(f"rm -r {folder} && systemctl daemon-reload")
    board.pi.run("systemctl restart dotmatrixd")
    board.expect_on_pins("KEPT", "EDITED")


def statistics_follow_the_daemon(board: Board) -> None:
    def messages() -> str:
        return json.dumps(json.loads(board.main.call("ListMessages"))["data"][0])

    def all_posted() -> bool:
        posted = messages()
        items = ("cpu", "memory", "load", "disk", "network", "uptime", "clock")
        return ADDRESS in posted and all(f"stats.{item}" in posted for item in items)

    # This interface leads nowhere. It is there for the sandbox not to hide.
    board.pi.run(f"busybox insmod {DUMMY_INTERFACE_DRIVER}")
    board.pi.run("ip link show dummy0 || ip link add dummy0 type dummy")
    board.pi.run(f"ip address add {ADDRESS}/24 dev dummy0 && ip link set dummy0 up")
    board.pi.run("systemctl enable --now dotmatrix-stats")
    wait_until("the readings are posted", all_posted)
    board.pi.run("systemctl stop dotmatrixd")
    expect_equal("the statistics", board.unit("SubState", "dotmatrix-stats"), "dead")
    board.pi.run("systemctl start dotmatrixd")
    wait_until("the readings are posted again", all_posted)
    board.pi.run("systemctl stop dotmatrix-stats")
    wait_until("the messages are gone", lambda: messages() == "[]")
    expect_equal("their result", board.unit("Result", "dotmatrix-stats"), "success")


def timers_dim_the_night(board: Board) -> None:
    def expect_brightness_at(moment: str, level: int) -> None:
        board.pi.run(f"date --set={shlex.quote(moment)}")
        wait_until(f"{level}% is set", lambda: board.main.get("Brightness") == level)
        wait_until("the units end", lambda: "No jobs" in jobs())
        board.main.call("Flush")
        board.analyser.read()
        expect_equal(f"the brightness at {moment}", board.on_spi.brightness, level)

    def jobs() -> str:
        return board.pi.run("systemctl list-jobs")

    board.pi.run("date --set='2040-01-01 12:00'")
    board.pi.run("systemctl enable --now dotmatrix-night.timer")
    expect_brightness_at("2040-01-01 22:05", 13)
    # This jump makes both timers elapse at once.
    expect_brightness_at("2040-01-02 07:05", 53)

    board.pi.run("systemctl stop dotmatrixd && systemctl start dotmatrix-night")
    expect_equal("the stopped service", board.unit("ActiveState"), "inactive")
    board.pi.run("systemctl start dotmatrixd")


def reinstalling_keeps_config_and_text(board: Board) -> None:
    pid = board.unit("MainPID")
    board.pi.run(f"dpkg --install {PACKAGE}")
    expect(board.unit("MainPID") not in (pid, "0"), "the old daemon still runs")
    expect_equal("the config", board.pi.run(f"cat {CONFIG}"), EDITED.rstrip())
    expect_equal("the timer", board.unit("SubState", "dotmatrix-day.timer"), "waiting")
    wait_until(
        "the statistics run",
        lambda: board.unit("SubState", "dotmatrix-stats") == "running",
    )
    board.pi.run("systemctl stop dotmatrix-stats")
    wait_until("the text shows", lambda: "KEPT" in board.main.call("GetShownText"))
    board.expect_on_pins("KEPT", "EDITED")


def purging_leaves_nothing(board: Board) -> None:
    board.pi.run("systemctl start dotmatrix-stats")
    board.pi.run("dpkg --purge dotmatrixd")
    board.expect_dark()
    left = board.pi.run(
        "find /etc /run/dot* /usr /var -iname '*dotmatrix*' 2>/dev/null; :"
    )
    expect_equal("what is left", left, "")
    units = board.pi.run("systemctl list-units --all --no-legend 'dotmatrix*'")
    expect_equal("the units left", units, "")
    wait_until(
        "the bus forgets the name",
        lambda: NAME not in board.pi.run(f"{BUS} ListActivatableNames"),
    )


def the_next_boot_starts_from_the_config(pi: Pi) -> None:
    # The SPI driver was loaded only after the boot, so its device came late.
    pi.run("systemctl is-active dotmatrixd dotmatrix-stats dotmatrix-night.timer")
    pi.run("systemctl stop dotmatrix-stats dotmatrix-night.timer")
    for name in ("main", "side"):
        Display(pi, name).wait_for_state("ok")
    expect_equal("the text", Display(pi).get("Text"), "SPI")
    restarts = pi.run("systemctl show --value --property=NRestarts dotmatrixd")
    expect_equal("the number of restarts", restarts, "0")
