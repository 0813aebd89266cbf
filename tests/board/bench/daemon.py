"""The daemon on the board, driven with busctl as a user would drive it."""

import json
import shlex
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench import GUEST_FILES
from bench.check import Failure, expect, expect_equal, wait_until
from bench.image import Image
from bench.pi import Pi, boot

NAME = "io.dotmatrix1"
CONFIG = "/etc/dotmatrixd/dotmatrixd.toml"
LOG = "/tmp/dotmatrixd.log"


class Display:
    """One display's D-Bus object."""

    def __init__(self, pi: Pi, name: str = "main") -> None:
        self._pi = pi
        self._target = (NAME, f"/io/dotmatrix1/displays/{name}", f"{NAME}.Display")

    def call(self, method: str, *arguments: object) -> str:
        return self._pi.run(self.command("call", method, *arguments))

    def set(self, name: str, *value: object) -> None:
        self._pi.run(self.command("set-property", name, *value))

    def get(self, name: str) -> object:
        return json.loads(self._pi.run(self.command("get-property", name)))["data"]

    def frame(self) -> list[int]:
        return list(json.loads(self.call("GetFrame"))["data"][0])

    def set_frame(self, frame: list[int]) -> None:
        self.call("SetFrame", "ay", len(frame), *frame)

    def wait_for_state(self, state: str) -> None:
        wait_until(f"State is {state}", lambda: self.get("State") == state)

    def command(self, verb: str, *words: object) -> str:
        busctl = ("busctl", "--json=short", verb, *self._target)
        return shlex.join(map(str, (*busctl, *words)))


class Daemon:
    """The daemon as a child of the board's shell."""

    def __init__(self, pi: Pi, config: str) -> None:
        self._pi = pi
        pi.run(f"mkdir -p {Path(CONFIG).parent}")
        pi.write(CONFIG, config)
        self._pid = pi.run(f"dotmatrixd >{LOG} 2>&1 & echo $!")
        wait_until("the daemon serves its displays", self._is_serving)

    def log(self) -> str:
        return self._pi.run(f"cat {LOG}")

    def stop(self) -> None:
        status, _ = self._pi.attempt(f"kill -TERM {self._pid}; wait {self._pid}")
        expect_equal("the daemon's exit status", status, 0)

    def _is_serving(self) -> bool:
        status, _ = self._pi.attempt(f"kill -0 {self._pid}")
        expect(status == 0, "the daemon has exited")
        _, objects = self._pi.attempt(f"busctl --list tree {NAME}")
        return "/displays/" in objects


@contextmanager
def board(programs: Path) -> Iterator[Pi]:
    """Boot a board that has a system bus and the daemon from the folder `programs`."""
    with tempfile.TemporaryDirectory() as root:
        # systemd is here for busctl, and gpiod to hold lines as another program.
        image = Image(Path(root), "dbus-daemon", "systemd", "gpiod")
        image.copy(GUEST_FILES / "init", "/init")
        image.copy(programs / "dotmatrixd", "/usr/bin/dotmatrixd")
        image.write("/etc/passwd", "root:x:0:0::/:/bin/sh\n")
        with boot(image) as pi:
            try:
                yield pi
            except Failure as failure:
                if pi.responsive:
                    _, log = pi.attempt(f"sed 's/^/  /' {LOG}")
                    failure.add_note(f"The daemon's log:\n{log}")
                raise
