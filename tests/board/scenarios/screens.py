"""The packaged dotmatrix-screens.service, with real programs inside its sandbox."""

import json
import re
import tempfile
from pathlib import Path

from bench import CHECKOUT
from bench.appliance import PACKAGE, appliance, build_package
from bench.check import expect, expect_equal, wait_until
from bench.daemon import Display
from bench.pi import Pi

UNIT = "dotmatrix-screens"
FILE = "/etc/dotmatrixd/screens.toml"
PROGRAMS = ("bash", "curl", "mosquitto", "mosquitto-clients")
# The board has no temperature sensor, and the network is the loopback interface.
ITEMS = ("cpu", "sparkline", "memory", "load", "disk", "network", "ip", "uptime")
SCREENS = """\
time-limit = "2m"
every = "10s"
interface = "lo"
disk = "/run"

[[screen]]
name = "clock"
time = "%Y %H:%M"

[[screen]]
name = "sys"
file = "/sys/firmware/devicetree/*/model"

[[screen]]
name = "user"
command = "id -un"

[[screen]]
name = "web"
command = "curl -fsS http://127.0.0.1:8080/status.json"
text = "BAT {{ value.battery }}"

[[screen]]
name = "mqtt"
follow = "mosquitto_sub -h 127.0.0.1 -t porch"

""" + "".join(
    f'[[screen]]\nname = "{item}"\nstat = "{item}"\n' for item in (*ITEMS, "hostname")
)
# What the sandbox forbids, unless it is opened as the manual says.
FORBIDDEN = {
    "state": "touch /var/lib/mine/file",
    "write": "touch /srv/file",
    "tmp": "cat /tmp/shared",
    "journal": "id -Gn | busybox grep -q systemd-journal",
    "device": "exec 3</dev/spidev0.1",
    "ping": "busybox ping -c 1 -q 127.0.0.1 >/dev/null",
}
SCREENS += "".join(
    f'[[screen]]\nname = "{name}"\ncommand = "{command} && echo yes"\n'
    'unavailable = "no"\n'
    for name, command in FORBIDDEN.items()
)


def run(programs: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        package = build_package(programs, Path(folder))
        with appliance(package, also=PROGRAMS) as pi:
            the_installed_file_is_a_clock(pi)
            a_reload_shows_every_kind_of_source(pi)
            the_clock_follows_a_step(pi)
            a_bad_file_changes_nothing_and_is_not_retried(pi)
            the_sandbox_opens_as_the_manual_says(pi)
            an_upgrade_keeps_the_file(pi)
            the_manual_s_other_units_work(pi)


def texts(pi: Pi) -> dict[str, str]:
    """By the screen's name."""
    messages = json.loads(Display(pi).call("ListMessages"))["data"][0]
    return {
        message["key"]["data"].removeprefix("screens."): message["text"]["data"]
        for message in messages
    }


def wait_for_texts(pi: Pi, **expected: str) -> None:
    wait_until(f"{expected} show", lambda: expected.items() <= texts(pi).items())


def unit(pi: Pi, name: str) -> str:
    return pi.run(f"systemctl show --value --property={name} {UNIT}")


def the_installed_file_is_a_clock(pi: Pi) -> None:
    pi.run(f"dpkg --install {PACKAGE}")
    expect_equal("the unit", unit(pi, "UnitFileState"), "disabled")
    pi.run(f"systemctl enable --now {UNIT}")
    wait_until("the time shows", lambda: texts(pi) == {"1": pi.run("date +%H:%M")})


def a_reload_shows_every_kind_of_source(pi: Pi) -> None:
    pi.run("mkdir /run/www && install -d -m 777 /srv && touch /tmp/shared")
    pi.write("/run/www/status.json", '{"battery": 80}')
    pi.run("busybox httpd -p 127.0.0.1:8080 -h /run/www")
    pi.write(
        "/run/broker.conf", "listener 1883 127.0.0.1\nallow_anonymous true\nuser root\n"
    )
    pi.run("mosquitto -d -c /run/broker.conf")
    publish = "mosquitto_pub -h 127.0.0.1 -t porch --retain -m 4.50"
    wait_until("the broker listens", lambda: pi.attempt(publish)[0] == 0)

    pid = unit(pi, "MainPID")
    pi.write(FILE, SCREENS)
    pi.run(f"systemctl reload {UNIT}")
    wait_for_texts(
        pi,
        sys="Raspberry Pi 3 Model B",
        user="dotmatrix-client",
        web="BAT 80",
        mqtt="4.50",
        ip="127.0.0.1",
        hostname=pi.run("uname -n"),
    )
    wait_until("every item shows", lambda: set(ITEMS) <= texts(pi).keys())
    wait_for_texts(pi, **dict.fromkeys(FORBIDDEN, "no"))
    expect_equal("the service's PID", unit(pi, "MainPID"), pid)


def the_clock_follows_a_step(pi: Pi) -> None:
    pi.run("date --set='2040-01-01 12:00'")
    # A clock that waited for the next minute would never show this one.
    wait_for_texts(pi, clock="2040 12:00")
    pi.run("date --set='2039-06-01 08:30'")
    wait_for_texts(pi, clock="2039 08:30")


def a_bad_file_changes_nothing_and_is_not_retried(pi: Pi) -> None:
    pi.write(FILE, SCREENS.replace("follow =", "folow ="))
    expect(pi.attempt(f"systemctl reload {UNIT}")[0] != 0, "the reload should fail")
    wait_for_texts(pi, mqtt="4.50")
    expect(pi.attempt(f"systemctl restart {UNIT}")[0] != 0, "the start should fail")
    expect_equal("the service", unit(pi, "SubState"), "failed")
    log = f"journalctl --identifier={UNIT}"
    mistake = r"screens.toml:25: .*folow"
    wait_until("the line is logged", lambda: bool(re.search(mistake, pi.run(log))))


def the_sandbox_opens_as_the_manual_says(pi: Pi) -> None:
    _, advice = (CHECKOUT / "docs/screens.md").read_text().split("| To allow it |")
    lines = "\n".join(re.findall(r"`(\w+=[^`]+)`", advice))
    # This board has no /dev/vcio.
    lines = lines.replace("vcio", "spidev0.1").replace("=video", "=spi")
    pi.write(FILE, SCREENS)
    override(pi, UNIT, f"[Service]\n{lines}\n")
    wait_for_texts(pi, **dict.fromkeys(FORBIDDEN, "yes"))


def override(pi: Pi, name: str, lines: str) -> None:
    """Do as `systemctl edit` does, and restart the unit."""
    folder = f"/etc/systemd/system/{name}.service.d"
    pi.run(f"mkdir {folder}")
    pi.write(f"{folder}/override.conf", lines)
    pi.run(f"systemctl daemon-reload && systemctl restart {name}")


def the_manual_s_other_units_work(pi: Pi) -> None:
    page = (CHECKOUT / "docs/install.md").read_text()
    override(pi, "dotmatrix-stats", page.split("```ini\n")[1].split("```")[0])
    wait_until(
        "the clock has the manual's format",
        lambda: texts(pi).get("stats.clock") == pi.run("date '+%-I:%M %p'"),
    )
    recipe = (CHECKOUT / "examples/dotmatrix-mqtt.service").read_text()
    pi.write("/etc/systemd/system/dotmatrix-mqtt.service", recipe)
    pi.run("echo 127.0.0.1 localhost >/etc/hosts")
    pi.run("mosquitto_pub -h 127.0.0.1 -t dotmatrix/door --retain -m Ding")
    pi.run("systemctl stop dotmatrix-stats && systemctl enable --now dotmatrix-mqtt")
    wait_for_texts(pi, **{"dotmatrix/door": "Ding"})


def an_upgrade_keeps_the_file(pi: Pi) -> None:
    pid = unit(pi, "MainPID")
    pi.run(f"dpkg --install {PACKAGE}")
    expect_equal("the file", pi.run(f"cat {FILE}"), SCREENS.rstrip())
    wait_until("it is restarted", lambda: unit(pi, "MainPID") not in (pid, "0"))
    wait_for_texts(pi, user="dotmatrix-client")
    pi.run(f"systemctl stop {UNIT}")
    expect_equal("its result", unit(pi, "Result"), "success")
