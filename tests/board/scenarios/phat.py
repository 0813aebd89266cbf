"""The packaged service drives a Micro Dot pHAT through i2c-dev, from its sandbox."""

import tempfile
from pathlib import Path

from bench import CHECKOUT, debian
from bench.analyser import Analyser
from bench.appliance import I2C_BUS_DRIVERS, PACKAGE, appliance, build_package
from bench.check import expect, expect_equal
from bench.daemon import CONFIG, Display
from bench.module import micro_dot_phat
from bench.pi import Pi
from bench.row import DotRow

I2C_DEV = "/usr/lib/bench/i2c-dev.ko.xz"


def run(programs: Path) -> None:
    files = {I2C_DEV: debian.kernel_file("i2c-dev.ko.xz")}
    with (
        tempfile.TemporaryDirectory() as folder,
        appliance(build_package(programs, Path(folder)), files=files) as pi,
    ):
        install_without_i2c(pi)
        bus = enable_i2c(pi)
        chips = micro_dot_phat()
        row = DotRow(Display(pi), Analyser(pi, *chips), chips)
        sample = (CHECKOUT / "config/micro-dot-phat.toml").read_text()
        pi.write(CONFIG, sample.replace("/dev/i2c-1", bus) + "refresh-seconds = 0\n")
        pi.run("systemctl restart dotmatrixd")

        row.display.wait_for_state("ok")
        expect_equal("the device's access", pi.run(f"stat -c %G:%a {bus}"), "i2c:660")
        row.show("pHAT 6")
        row.expect_brightness(53.1)
        # The model fails if the first of these lights a dot at the chip's own 40 mA.
        chips[1].power_cycle()
        row.display.call("SetText", "s", "Healed")
        row.display.call("Refresh")
        row.expect_frame(row.display.frame())
        row.expect_brightness(53.1)

        pi.run("systemctl stop dotmatrixd")
        row.analyser.read()
        expect_equal("the levels", [chip.brightness for chip in chips], [0] * 3)


def install_without_i2c(pi: Pi) -> None:
    """So far this kernel has no i2c-dev to load."""
    pi.run(f"dpkg --install {PACKAGE}")
    Display(pi).wait_for_state("ok")
    units = "--unit=dotmatrixd --unit=modprobe@i2c_dev"
    errors = pi.run(f"journalctl --quiet --priority=warning {units}")
    expect_equal("the errors in the journal", errors, "")
    expect("modprobe" not in pi.run("systemctl --failed"), "a unit has failed")


def enable_i2c(pi: Pi) -> str:
    """Add a bus, and leave i2c-dev for the service to load. Returns the bus's device."""
    modules = "/lib/modules/$(uname -r)"
    pi.run(f"mkdir -p {modules} && cp {I2C_DEV} {modules} && depmod")
    for driver in I2C_BUS_DRIVERS:
        pi.run(f"insmod {driver}")
    expect_equal("the devices so far", pi.run("find /dev -name 'i2c-*'"), "")
    return "/dev/" + pi.run("ls /sys/devices/platform/i2c | grep ^i2c-")
