"""The board's file system, which the kernel unpacks into memory as it boots."""

import subprocess
from pathlib import Path
from typing import BinaryIO

from bench import GUEST_FILES, debian

# Unpacking is slow on an emulated processor, and nothing reads these.
UNUSED = tuple(f"usr/share/{name}/" for name in ("doc", "info", "locale", "man"))
MODULES = ("spi-bitbang", "spi-gpio")


class Image:
    """Debian's `packages` for arm64, under whatever is put into the folder `root`.

    The image must be given an /init that sees to it that /usr/lib/bench/shell runs.
    """

    def __init__(self, root: Path, *packages: str) -> None:
        self.root = root
        self._packages = debian.arm64_root("busybox", *packages)
        debian.make_root(root)
        for name in ("dev", "proc", "run", "sys", "tmp"):
            (root / name).mkdir()
        self.copy(GUEST_FILES / "shell", "/usr/lib/bench/shell")
        for module in MODULES:
            self.copy(
                debian.kernel_file(f"{module}.ko.xz"), f"/usr/lib/bench/{module}.ko.xz"
            )

    def write(self, path: str, content: str | bytes, mode: int = 0o644) -> None:
        file = self.root / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        file.chmod(mode)

    def copy(self, source: Path, path: str) -> None:
        self.write(path, source.read_bytes(), source.stat().st_mode)

    def pack(self, initramfs: Path) -> None:
        # The kernel reads archive after archive, and later files replace earlier ones.
        with initramfs.open("wb") as output:
            _archive(self._packages, output)
            _archive(self.root, output)


def _archive(root: Path, output: BinaryIO) -> None:
    names = sorted(str(path.relative_to(root)) for path in root.rglob("*"))
    subprocess.run(
        debian.tool("cpio", "--create", "--format=newc", "--owner=0:0", "--quiet"),
        input="\n".join(n for n in names if not n.startswith(UNUSED)).encode(),
        stdout=output,
        cwd=root,
        check=True,
    )
