"""QEMU's Raspberry Pi 3, with a root shell on its serial port."""

import re
import shlex
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench import GUEST_FILES, debian
from bench.check import PATIENCE_SECONDS, Failure, expect
from bench.image import MODULES, Image

DONE = re.compile(rb"@done (\d+)\n")
# The console is the second serial port, which leaves the first to the shell.
KERNEL_OPTIONS = "earlycon=uart8250,mmio32,0x3f215040 console=ttyS1 quiet panic=-1"
# On a busy host the emulated board, very rarely, hangs before its shell starts.
BOOT_ATTEMPTS = 2


class Pi:
    """A running board. All commands go to one shell, so its variables last."""

    def __init__(self, port: socket.socket) -> None:
        self._port = port
        self._lines = port.makefile("rb")
        self.responsive = False

    def wait_for_shell(self) -> None:
        self._reply("booting")

    def attempt(self, command: str) -> tuple[int, str]:
        """Run a shell command, and return its exit status and all that it printed."""
        script = f'{{ {command}\n}} </dev/null; printf "\\n@done %d\\n" $?\n'
        self._port.sendall(script.encode())
        return self._reply(f"running `{command}`")

    def run(self, command: str) -> str:
        """Run a shell command that must succeed, and return all that it printed."""
        status, output = self.attempt(command)
        expect(status == 0, f"`{command}` exited with {status}: {output}")
        return output

    def write(self, path: str, text: str) -> None:
        self.run(f"printf %s {shlex.quote(text)} >{shlex.quote(path)}")

    def _reply(self, activity: str) -> tuple[int, str]:
        output = bytearray()
        self.responsive = False
        try:
            for line in self._lines:
                if done := DONE.fullmatch(line):
                    self.responsive = True
                    return int(done[1]), output.decode(errors="replace").rstrip("\n")
                output += line
        except TimeoutError:
            raise Failure(f"the board fell silent while {activity}") from None
        raise Failure(f"the board stopped while {activity}")


@contextmanager
def boot(image: Image) -> Iterator[Pi]:
    """Boot `image`, with /dev/spidev0.0 and /dev/spidev0.1 on SPI0's pins."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        image.pack(folder / "initramfs")
        _make_device_tree(folder / "pi.dtb")
        for attempts_left in reversed(range(BOOT_ATTEMPTS)):
            with _switch_on(folder) as pi:
                try:
                    pi.wait_for_shell()
                except Failure as failure:
                    if not attempts_left:
                        raise
                    print(f"note    {failure}; booting again", flush=True)
                    continue
                for module in MODULES:
                    pi.run(f"insmod /usr/lib/bench/{module}.ko.xz")
                yield pi
                return


@contextmanager
def _switch_on(folder: Path) -> Iterator[Pi]:
    console = folder / "console"
    console.touch()
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE_SECONDS)
    with theirs:
        qemu = _start_qemu(folder, theirs.fileno())
    pi = Pi(ours)
    try:
        yield pi
    except Failure as failure:
        if not pi.responsive:
            last = console.read_text(errors="replace").splitlines()[-40:]
            failure.add_note("\n  ".join(["The console's last lines:", *last]))
        raise
    finally:
        qemu.kill()
        qemu.wait()
        ours.close()


def _start_qemu(folder: Path, port: int) -> subprocess.Popen[bytes]:
    command = debian.tool(
        "qemu-system-aarch64",
        *("-machine", "raspi3b", "-nodefaults", "-no-reboot", "-display", "none"),
        *("-kernel", debian.kernel_file("vmlinuz-*"), "-append", KERNEL_OPTIONS),
        *("-dtb", folder / "pi.dtb", "-initrd", folder / "initramfs"),
        *("-chardev", f"socket,id=shell,fd={port}", "-serial", "chardev:shell"),
        *("-serial", f"file:{folder / 'console'}", "-nic", "none"),
    )
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[port])


def _make_device_tree(output: Path) -> None:
    overlay = output.with_suffix(".dtbo")
    base = debian.kernel_file("bcm2837-rpi-3-b.dtb")
    for command in (
        debian.tool("dtc", "-q", "-O", "dtb", "-o", overlay, GUEST_FILES / "pi.dtso"),
        debian.tool("fdtoverlay", "-i", base, "-o", output, overlay),
    ):
        subprocess.run(command, check=True)
