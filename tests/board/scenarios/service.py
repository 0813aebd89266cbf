"""The arm64 package under systemd, from installing to purging."""

import base64
import json
import shlex
import struct
import tempfile
from pathlib import Path

from bench import CHECKOUT
from bench.analyser import Analyser
from bench.appliance import (
    DUMMY_INTERFACE_DRIVER,
    LIGHT_SENSOR_DRIVERS,
    PACKAGE,
    appliance,
    as_user,
    build_package,
    save_disk,
)
from bench.check import expect, expect_equal, wait_until
from bench.daemon import CONFIG, NAME, Display
from bench.module import serial
from bench.pi import Pi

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
    ("SetProperties", "a{sv}", 1, "Align", "s", "left"),
    ("DefineGlyph", "say", "x", 0),
    ("Post", "ssa{sv}", "key", "X", 0),
    ("Withdraw", "s", "key"),
    ("Clear",),
    ("Refresh",),
    ("Flush",),
)
ADDRESS = "192.0.2.7"
RELOAD = f"busctl call {NAME} /io/dotmatrix1 {NAME}.Manager Reload"
BUS_DRIVER = (
    "busctl call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus"
)


class Installation:
    """The appliance, with a module on SPI and another on GPIOs."""

    def __init__(self, pi: Pi) -> None:
        self.pi = pi
        self.main, self.side = Display(pi, "main"), Display(pi, "side")
        self.on_spi = serial("SCD5583A", load="GPIO8", reset="GPIO25")
        self.on_gpio = serial("SCD5583A", clock="GPIO17", data="GPIO27", load="GPIO22")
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

    def expect_limit(self, limit: float, level: float) -> None:
        wait_until(
            f"the limit is {limit}%", lambda: self.main.get("BrightnessLimit") == limit
        )
        self.main.call("Flush")
        self.analyser.read()
        expect_equal("the module's brightness", self.on_spi.brightness, level)
        expect_equal("the brightness asked for", self.main.get("Brightness"), 53)

    def restart_with(self, keys: str) -> None:
        """Add `keys` to the display on SPI."""
        self.pi.write(CONFIG, EDITED.replace("\n\n", f"\n{keys}\n\n"))
        self.pi.run("systemctl restart dotmatrixd")
        self.main.wait_for_state("ok")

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
            system = Installation(pi)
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
                a_failed_unit_is_named,
                statistics_follow_the_daemon,
                the_schedule_dims_by_local_time,
                the_sandbox_reads_a_light_sensor,
                timers_dim_the_night,
                reinstalling_keeps_config_and_text,
            ):
                step(system)
            disk = save_disk(pi)
            purging_leaves_nothing(system)
        with appliance(package, disk) as pi:
            the_next_boot_starts_from_the_config(pi)


def installing_touches_no_pin(system: Installation) -> None:
    system.pi.run(f"dpkg --install {PACKAGE}")
    expect_equal("the service", system.unit("SubState"), "running")
    for unit in ("dotmatrix-stats", "dotmatrix-screens", "dotmatrix-night.timer"):
        expect_equal(unit, system.unit("UnitFileState", unit), "disabled")
        expect_equal(unit, system.unit("ActiveState", unit), "inactive")
    system.main.call("Flush")
    system.analyser.read()
    expect_equal("the pins' activity", system.analyser.steps, [])
    units = "/lib/systemd/system/dotmatrix*"
    complaints = system.pi.run(f"systemd-analyze verify --man=no {units}")
    expect_equal("what systemd objects to", complaints, "")


def the_sandbox_reaches_both_kinds_of_device(system: Installation) -> None:
    system.pi.write(CONFIG, WIRED)
    system.pi.run("dotmatrixd --check && systemctl reload-or-restart dotmatrixd")
    system.expect_on_pins("SPI", "GPIO")
    owners = system.pi.run("stat -c %G:%a /dev/spidev0.0 /dev/gpiochip0")
    expect_equal("the devices' access", owners.split(), ["spi:660", "gpio:660"])
    user = system.pi.run(f"stat -c %U /proc/{system.unit('MainPID')}")
    expect_equal("the daemon's user", user, "dotmatrixd")
    system.pi.run("systemd-analyze security --threshold=10 dotmatrixd.service")


def a_visitor_only_reads(system: Installation) -> None:
    main = system.main
    for command in (
        *(main.command("call", method) for method in READING + WATCHING),
        main.command("get-property", "Text"),
        main.command("introspect"),
        "dotmatrixctl status",
    ):
        system.pi.run(as_user("visitor", command))
    for call in WRITING:
        system.expect_denied("visitor", main.command("call", *call))
    system.expect_denied("visitor", main.command("set-property", "Text", "s", "X"))
    system.expect_denied("visitor", RELOAD)
    system.expect_failure(as_user("visitor", "dotmatrixctl text X"), "group")
    system.expect_on_pins("SPI", "GPIO")

    members = map(str.split, system.pi.run(main.command("introspect")).splitlines())
    methods = {name[1:] for name, kind, *_ in members if kind == "method"}
    tried = {*READING, *WATCHING, *(call[0] for call in WRITING)}
    expect_equal("the set of methods tried", tried, methods)


def a_member_writes_but_does_not_administer(system: Installation) -> None:
    system.pi.run("systemd-sysusers --inline 'm member dotmatrix'")
    for command in (
        *(system.main.command("call", *call) for call in WRITING),
        system.main.command("set-property", "Text", "s", "X"),
        "dotmatrixctl text MEMBER",
    ):
        system.pi.run(as_user("member", command))
    system.expect_on_pins("MEMBER", "GPIO")
    system.expect_denied("member", RELOAD)
    system.expect_denied("member", system.main.command("call", "AddedLater"))
    for user in ("member", "visitor"):
        system.expect_denied(user, f"{BUS_DRIVER} RequestName su {NAME} 0")


def a_watcher_gets_frames_and_pings(system: Installation) -> None:
    def drawn() -> int:
        return int(system.pi.run("wc -c </tmp/watched"))

    watch = as_user("visitor", "dotmatrixctl watch")
    pid = system.pi.run(f"touch /tmp/watched; {watch} >/tmp/watched & echo $!")
    wait_until("the watcher draws", lambda: drawn() > 0)
    first = drawn()
    system.main.call("SetText", "s", "WATCHED")
    wait_until("the watcher draws again", lambda: drawn() > first)

    # The daemon pings only after a megabyte of frames, so its user stands in for it.
    clients = json.loads(system.pi.run("busctl --json=short --unique list"))
    name = next(client["name"] for client in clients if client["pid"] == int(pid))
    ping = f"busctl --timeout=5 call {name} / org.freedesktop.DBus.Peer Ping"
    system.expect_denied("member", ping)
    # The bus lets it through. This watcher renews its watch instead of answering.
    system.expect_failure(as_user("dotmatrixd", ping), "timed out")
    system.pi.run(f"kill {pid}")


def a_crash_loses_nothing(system: Installation) -> None:
    """Not even a timeout, when the clock is stepped and the sandbox hides the boot's ID."""
    system.main.call("Post", "ssa{sv}", "hour", "KEPT", 1, "timeout", "u", 3_600_000)
    system.main.call("SetText", "s", "KEPT")
    saved = "grep -q 'KEPT.*KEPT' /run/dotmatrixd/state"
    wait_until("the text is saved", lambda: system.pi.attempt(saved)[0] == 0)
    system.expect_on_pins("KEPT", "GPIO")
    system.on_spi.power_cycle()
    system.pi.run("date --set='+8 hours'")
    system.signal_and_await_restart("KILL")
    expect("hour" in system.main.call("ListMessages"), "the message is gone")
    system.main.call("Withdraw", "s", "hour")
    system.expect_on_pins("KEPT", "GPIO")


def stopping_darkens_and_a_call_starts(system: Installation) -> None:
    system.pi.run("systemctl stop dotmatrixd")
    expect_equal("the service", system.unit("ActiveState"), "inactive")
    system.expect_dark()
    system.pi.run(as_user("visitor", system.main.command("call", "GetShownText")))
    wait_until("it is activated", lambda: system.unit("SubState") == "running")
    system.expect_on_pins("KEPT", "GPIO")


def reloading_applies_only_a_good_config(system: Installation) -> None:
    pid, sent = system.unit("MainPID"), len(system.on_spi.history)
    system.pi.write(CONFIG, EDITED)
    system.pi.run("systemctl reload dotmatrixd")
    system.expect_on_pins("KEPT", "EDITED")

    system.pi.write(CONFIG, MISSPELT)
    system.expect_failure("systemctl reload dotmatrixd", "failed")
    system.expect_failure("dotmatrixctl reload", "reset")
    system.wait_for_log("warning", "reset")
    system.expect_on_pins("KEPT", "EDITED")
    expect_equal("the service", system.unit("SubState"), "running")
    expect_equal("the daemon's PID", system.unit("MainPID"), pid)
    expect_equal("what the unchanged display got", system.on_spi.received(sent), b"")


def a_bad_config_is_not_retried(system: Installation) -> None:
    system.pi.write(CONFIG, WIRED.replace("clock =", "clok ="))
    system.expect_failure("systemctl restart dotmatrixd", "failed")
    # A unit that awaits a restart is "auto-restart" instead.
    expect_equal("the service", system.unit("SubState"), "failed")
    expect_equal("its exit status", system.unit("ExecMainStatus"), "78")
    system.wait_for_log("err", "clok")
    system.pi.write(CONFIG, EDITED)
    system.pi.run("systemctl reload-or-restart dotmatrixd")
    system.expect_on_pins("KEPT", "EDITED")


def the_watchdog_ends_only_a_hang(system: Installation) -> None:
    folder = "/run/systemd/system/dotmatrixd.service.d"
    system.pi.run(f"mkdir {folder}")
    system.pi.write(f"{folder}/impatient.conf", "[Service]\nWatchdogSec=10s\n")
    system.pi.run("systemctl daemon-reload && systemctl restart dotmatrixd")
    pid = system.unit("MainPID")

    def last_fed() -> float:
        expect_equal("the idle daemon's PID", system.unit("MainPID"), pid)
        return int(system.unit("WatchdogTimestampMonotonic")) / 1e6

    started = last_fed()
    wait_until("it outlives the watchdog's period", lambda: last_fed() > started + 10)
    system.signal_and_await_restart("STOP")
    system.pi.run("journalctl --unit=dotmatrixd | grep 'Watchdog timeout'")
    system.pi.run(f"rm -r {folder} && systemctl daemon-reload")
    system.pi.run("systemctl restart dotmatrixd")
    system.expect_on_pins("KEPT", "EDITED")


def a_failed_unit_is_named(system: Installation) -> None:
    recipe = "dotmatrix-failed@.service"
    # The second name begins with a dash, and is too long for a message's key.
    names = ["backup.service", f"-a\\x2db{'c' * 64}.service"]
    unit = (
        "[Unit]\nOnFailure=dotmatrix-failed@%n.service\n"
        "[Service]\nExecStart=/bin/false\n"
    )
    folder = "/run/systemd/system"
    system.pi.write(f"{folder}/{recipe}", (CHECKOUT / "examples" / recipe).read_text())
    for name in names:
        system.pi.write(f"{folder}/{name}", unit)
    system.pi.run("systemctl daemon-reload")

    def texts() -> list[str]:
        messages = json.loads(system.main.call("ListMessages"))["data"][0]
        return sorted(message["text"]["data"] for message in messages)

    system.pi.run(f"systemctl start -- {shlex.join(names)}")
    expected = sorted(f"{name} failed" for name in names)
    wait_until("both are named", lambda: texts() == expected)
    for name in names:
        system.pi.run(f"dotmatrixctl withdraw -- {shlex.quote(name[:64])}")
    system.pi.run(f"systemctl reset-failed -- {shlex.join(names)}")
    expect_equal("the messages", texts(), [])


def statistics_follow_the_daemon(system: Installation) -> None:
    def messages() -> str:
        return json.dumps(json.loads(system.main.call("ListMessages"))["data"][0])

    def all_posted() -> bool:
        posted = messages()
        items = ("cpu", "memory", "load", "disk", "network", "uptime", "clock")
        return ADDRESS in posted and all(f"stats.{item}" in posted for item in items)

    # This interface leads nowhere. It is there for the sandbox not to hide.
    system.pi.run(f"busybox insmod {DUMMY_INTERFACE_DRIVER}")
    system.pi.run("ip link show dummy0 || ip link add dummy0 type dummy")
    system.pi.run(f"ip address add {ADDRESS}/24 dev dummy0 && ip link set dummy0 up")
    system.pi.run("systemctl enable --now dotmatrix-stats")
    wait_until("the readings are posted", all_posted)
    system.pi.run("systemctl stop dotmatrixd")
    expect_equal("the statistics", system.unit("SubState", "dotmatrix-stats"), "dead")
    system.pi.run("systemctl start dotmatrixd")
    wait_until("the readings are posted again", all_posted)
    system.pi.run("systemctl stop dotmatrix-stats")
    wait_until("the messages are gone", lambda: messages() == "[]")
    expect_equal("their result", system.unit("Result", "dotmatrix-stats"), "success")


def the_schedule_dims_by_local_time(system: Installation) -> None:
    # A time zone nine hours ahead of UTC, which the sandbox must let the daemon read.
    zone = struct.pack(">4s16x6I", b"TZif", 0, 0, 0, 0, 1, 4)
    zone += struct.pack(">iBB4s", 9 * 3600, 0, 0, b"JST")
    system.pi.run(f"echo {base64.b64encode(zone).decode()} | base64 -d >/etc/localtime")
    system.pi.run("date --set='2039-01-01 23:00'")
    expect_equal("the time zone", system.pi.run("date +%z"), "+0900")
    system.restart_with('dim-schedule = { "22:00" = 13, "01:00" = 0, "07:00" = 100 }')
    system.expect_limit(13, 13)
    system.pi.run("date --set='2039-06-01 03:00'")
    system.expect_limit(0, 0)
    # The morning comes by the clock's own running.
    system.pi.run("date --set='2039-06-01 06:59:55'")
    system.expect_limit(100, 53)
    system.pi.run("rm /etc/localtime")


def the_sandbox_reads_a_light_sensor(system: Installation) -> None:
    """The sensor appears only after the daemon has started, and finds the room dark."""
    system.restart_with('light-sensor = "bh1750"')
    system.expect_limit(100, 53)
    for driver in LIGHT_SENSOR_DRIVERS:
        system.pi.run(f"busybox insmod {driver}")
    system.expect_limit(6.6, 6.6)
    folder = system.pi.run("echo /sys/bus/i2c/devices/*-0023")
    for sensor, floor in (("auto", 13), (folder, 20)):
        system.restart_with(f'light-sensor = "{sensor}"\nlight-floor = {floor}')
        system.expect_limit(floor, floor)
        expect_equal("the sensor's error", system.main.get("LightSensorError"), "")
    system.pi.write(CONFIG, EDITED)
    system.pi.run("systemctl reload dotmatrixd")
    system.expect_limit(100, 53)


def timers_dim_the_night(system: Installation) -> None:
    def expect_brightness_at(moment: str, level: int) -> None:
        system.pi.run(f"date --set={shlex.quote(moment)}")
        wait_until(f"{level}% is set", lambda: system.main.get("Brightness") == level)
        wait_until("the units end", lambda: "No jobs" in jobs())
        system.main.call("Flush")
        system.analyser.read()
        expect_equal(f"the brightness at {moment}", system.on_spi.brightness, level)

    def jobs() -> str:
        return system.pi.run("systemctl list-jobs")

    system.pi.run("date --set='2040-01-01 12:00'")
    system.pi.run("systemctl enable --now dotmatrix-night.timer")
    expect_brightness_at("2040-01-01 22:05", 13)
    # This jump makes both timers elapse at once.
    expect_brightness_at("2040-01-02 07:05", 53)

    system.pi.run("systemctl stop dotmatrixd && systemctl start dotmatrix-night")
    expect_equal("the stopped service", system.unit("ActiveState"), "inactive")
    system.pi.run("systemctl start dotmatrixd")


def reinstalling_keeps_config_and_text(system: Installation) -> None:
    pid = system.unit("MainPID")
    system.pi.run(f"dpkg --install {PACKAGE}")
    expect(system.unit("MainPID") not in (pid, "0"), "the old daemon still runs")
    expect_equal("the config", system.pi.run(f"cat {CONFIG}"), EDITED.rstrip())
    expect_equal("the timer", system.unit("SubState", "dotmatrix-day.timer"), "waiting")
    wait_until(
        "the statistics run",
        lambda: system.unit("SubState", "dotmatrix-stats") == "running",
    )
    system.pi.run("systemctl stop dotmatrix-stats")
    wait_until("the text shows", lambda: "KEPT" in system.main.call("GetShownText"))
    system.expect_on_pins("KEPT", "EDITED")


def purging_leaves_nothing(system: Installation) -> None:
    system.pi.run("systemctl start dotmatrix-stats")
    system.pi.run("dpkg --purge dotmatrixd")
    system.expect_dark()
    left = system.pi.run(
        "find /etc /run/dot* /usr /var -iname '*dotmatrix*' 2>/dev/null; :"
    )
    expect_equal("what is left", left, "")
    units = system.pi.run("systemctl list-units --all --no-legend 'dotmatrix*'")
    expect_equal("the units left", units, "")
    wait_until(
        "the bus forgets the name",
        lambda: NAME not in system.pi.run(f"{BUS_DRIVER} ListActivatableNames"),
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
