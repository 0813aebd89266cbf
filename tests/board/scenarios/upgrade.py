"""An upgrade from the last release's package, while its services run."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from bench import CHECKOUT
from bench.appliance import PACKAGE, appliance, build_package
from bench.check import expect, expect_equal, wait_until
from bench.daemon import CONFIG, Display
from bench.pi import Pi

LAST_RELEASE = "028b17e"
OLD_PACKAGE = "/root/last-release.deb"
WIRED = '[display.main]\npart = "SCD5583A"\nspi = "/dev/spidev0.0"\ntext = "CONFIG"'


def run(programs: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        package = build_package(programs, Path(folder))
        with appliance(package, files={OLD_PACKAGE: build_last_release()}) as pi:
            use_the_last_release(pi)
            upgrade(pi)


def build_last_release() -> Path:
    """Build that release's package from its own sources and scripts."""
    folder = CHECKOUT / "target" / f"release-{LAST_RELEASE}"
    folder.mkdir(parents=True, exist_ok=True)
    sources = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=CHECKOUT)
    subprocess.run(["tar", "-x", "-C", folder], input=sources, check=True)
    built = subprocess.run(
        [folder / "packaging/deb", "--debug", "arm64"],
        env=os.environ | {"CARGO_TARGET_DIR": str(folder / "target")},
        capture_output=True,
        text=True,
        check=False,
    )
    expect(built.returncode == 0, f"{LAST_RELEASE} does not build:\n{built.stderr}")
    return Path(built.stdout.strip())


def use_the_last_release(pi: Pi) -> None:
    pi.run(f"dpkg --install {OLD_PACKAGE}")
    pi.write(CONFIG, WIRED)
    pi.run("systemctl restart dotmatrixd && systemctl enable --now dotmatrix-stats")
    pi.run("dotmatrixctl glyph K '#####' '#...#' '#...#' '#...#' '#####'")
    pi.run("dotmatrixctl text RESTING && dotmatrixctl brightness 27")
    pi.run("dotmatrixctl post kept KEPT --priority 5")


def upgrade(pi: Pi) -> None:
    main = Display(pi)
    frame, old_version = main.frame(), running_version(pi)
    # Like apt, this installs the package only if its version is higher.
    pi.run(f"dpkg --install --skip-same-version --refuse-downgrade {PACKAGE}")
    version = pi.run(f"dpkg-deb --field {PACKAGE} Version")
    expect(version != old_version, f"the version is still {version}")
    expect_equal("the running version", running_version(pi), version)

    main.wait_for_state("ok")
    expect_equal("the config", pi.run(f"cat {CONFIG}"), WIRED)
    expect_equal("the resting text", main.get("Text"), "RESTING")
    expect_equal("the brightness", main.get("Brightness"), 27)
    expect_equal("the message, with its glyph", main.frame(), frame)
    wait_until("the statistics return", lambda: "stats." in main.call("ListMessages"))
    screens = pi.run("systemctl show --value -p UnitFileState dotmatrix-screens")
    expect_equal("the screens service", screens, "disabled")
    pi.run("dotmatrixctl screens --check /etc/dotmatrixd/screens.toml")


def running_version(pi: Pi) -> str:
    manager = "io.dotmatrix1 /io/dotmatrix1 io.dotmatrix1.Manager"
    answer = pi.run(f"busctl --json=short get-property {manager} Version")
    return str(json.loads(answer)["data"])
