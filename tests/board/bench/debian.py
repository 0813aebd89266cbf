"""Debian's packages, unpacked into a cache so that nothing need be installed."""

import hashlib
import os
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from bench import CHECKOUT

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
BOARD_CACHE = CACHE / "dotmatrixd/board"


def make_root(root: Path) -> None:
    """Lay out an empty file system with /usr merged, as Debian's programs expect."""
    for name in ("bin", "lib", "sbin"):
        (root / "usr" / name).mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError):
            (root / name).symlink_to(f"usr/{name}")


@cache
def arm64_root(*packages: str) -> Path:
    """A file system that holds `packages` and all they depend on."""
    return _unpack("arm64", packages, ["--arch", "arm64"])


def kernel_file(name: str) -> Path:
    """The file of the kernel's package whose name matches the pattern `name`."""
    return next(arm64_root("linux-image-6.12-arm64").rglob(name))


def tool(name: str, *arguments: str | Path) -> list[str | Path]:
    """The command line that runs QEMU, cpio or a device tree tool on this machine."""
    root = _host_root()
    libraries = ":".join(str(path) for path in root.glob("usr/lib/*-linux-gnu*"))
    return ["env", f"LD_LIBRARY_PATH={libraries}", root / "usr/bin" / name, *arguments]


@cache
def _host_root() -> Path:
    return _unpack("host", ["qemu-system-arm", "device-tree-compiler", "cpio"], [])


def _unpack(kind: str, packages: Sequence[str], options: Sequence[str]) -> Path:
    digest = hashlib.sha256(" ".join(packages).encode()).hexdigest()
    root = BOARD_CACHE / f"{kind}-{digest[:8]}"
    make_root(root)
    unpack = CHECKOUT / "packaging/cross-unpack"
    subprocess.run([unpack, *options, root, *packages], check=True)
    return root
