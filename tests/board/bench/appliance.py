"""A small Debian system with systemd as PID 1, and our package to install on it."""

import base64
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from bench import CHECKOUT, GUEST_FILES, debian
from bench.check import Failure, expect
from bench.image import Image
from bench.pi import Pi, boot

PACKAGE = "/root/dotmatrixd.deb"
DUMMY_INTERFACE_DRIVER = "/usr/lib/bench/dummy.ko.xz"
# In the order of loading.
LIGHT_SENSOR_DRIVERS = [
    f"/usr/lib/bench/{name}.ko.xz"
    for name in ("i2c-algo-bit", "i2c-gpio", "industrialio", "bh1750")
]
I2C_BUS_DRIVERS = LIGHT_SENSOR_DRIVERS[:2]
# What the package depends on, and the part of the essential set that it and dpkg use.
PACKAGES = (
    *("dbus", "kmod", "systemd", "udev"),
    *("coreutils", "dash", "diffutils", "dpkg", "init-system-helpers", "libc-bin"),
    *("perl-base", "util-linux"),
)
USERS = {"root": 0, "member": 1000, "visitor": 1001}


def build_package(programs: Path, folder: Path) -> Path:
    built = subprocess.run(
        [CHECKOUT / "packaging/deb", "--programs", programs, "arm64"],
        env=os.environ | {"CARGO_TARGET_DIR": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )
    expect(built.returncode == 0, f"packaging/deb failed:\n{built.stderr}")
    return Path(built.stdout.strip())


def as_user(user: str, command: str) -> str:
    return f"setpriv --reuid={user} --regid={user} --init-groups {command}"


def save_disk(pi: Pi) -> bytes:
    """A tar archive of what the administrator and the package's scripts have changed."""
    files = "etc/passwd etc/group etc/dotmatrixd etc/systemd/system"
    return base64.b64decode(pi.run(f"tar -cz -C / {files} | base64"))


@contextmanager
def appliance(
    package: Path,
    disk: bytes | None = None,
    also: Sequence[str] = (),
    files: Mapping[str, Path] | None = None,
) -> Iterator[Pi]:
    """Boot with `package` ready to install or, given a saved `disk`, installed.

    `also` names more of Debian's packages to unpack, and `files` maps paths on the
    board to files to copy there.
    """
    with tempfile.TemporaryDirectory() as root:
        image = Image(Path(root), *PACKAGES, *also)
        _add_system(image)
        _add_dpkg_database(image)
        for path, file in {PACKAGE: package, **(files or {})}.items():
            image.copy(file, path)
        if disk:
            content = subprocess.check_output(["dpkg-deb", "--fsys-tarfile", package])
            tar = ["tar", "-x", "--keep-directory-symlink", "-C", root]
            subprocess.run(tar, input=content, check=True)
            # The timers' test leaves the board's clock in the future.
            subprocess.run([*tar, "-z", "--touch"], input=disk, check=True)
        with boot(image) as pi:
            try:
                pi.run("udevadm settle")
                yield pi
            except Failure as failure:
                if pi.responsive:
                    _, log = pi.attempt("journalctl --lines=40")
                    failure.add_note(f"The journal's last lines:\n{log}")
                raise


def _add_system(image: Image) -> None:
    # As the root of the image, a private temporary folder would lock users out.
    image.root.chmod(0o755)
    (image.root / "init").symlink_to("usr/lib/systemd/systemd")
    (image.root / "var/tmp").mkdir(parents=True)
    # base-files ships a folder here, and only its install script makes that a link.
    (image.root / "var/run").symlink_to("/run")
    image.write("/etc/os-release", "ID=debian\n")
    image.write("/etc/machine-id", "")
    image.copy(debian.kernel_file("net/dummy.ko.xz"), DUMMY_INTERFACE_DRIVER)
    for driver in LIGHT_SENSOR_DRIVERS:
        image.copy(debian.kernel_file(Path(driver).name), driver)
    users = USERS.items()
    image.write("/etc/passwd", "".join(f"{u}:x:{n}:{n}::/:/bin/sh\n" for u, n in users))
    image.write("/etc/group", "".join(f"{u}:x:{n}:\n" for u, n in users))
    shell = "bench-shell.service"
    image.copy(GUEST_FILES / shell, f"/etc/systemd/system/{shell}")
    units = image.root / "etc/systemd/system"
    (units / "multi-user.target.wants").mkdir()
    (units / "multi-user.target.wants" / shell).symlink_to(f"../{shell}")
    for unit in ("getty.target", "systemd-logind.service"):
        (units / unit).symlink_to("/dev/null")


def _add_dpkg_database(image: Image) -> None:
    """Tell dpkg of the unpacked packages, so that it does check our dependencies."""
    status = (debian.arm64_root("busybox", *PACKAGES) / ".status").read_text()
    image.write("/var/lib/dpkg/status", status)
    image.write("/var/lib/dpkg/info/format", "1\n")
    for entry in status.strip().split("\n\n"):
        name = entry.splitlines()[0].removeprefix("Package: ")
        suffix = ":arm64" if "\nMulti-Arch: same" in entry else ""
        # dpkg forgets a package that has no file of its own, and a purge would take
        # the /lib symlink along if nobody else claimed it.
        files = f"/.\n/lib\n/usr/share/doc/{name}\n"
        image.write(f"/var/lib/dpkg/info/{name}{suffix}.list", files)
