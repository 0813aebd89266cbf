"""The command line. A scenario is a file in scenarios/ with a function `run`."""

import argparse
import importlib
import pkgutil
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path
from types import ModuleType

import scenarios
from bench import CHECKOUT
from bench.check import Failure


def main() -> int:
    # Unwinding on SIGTERM too ends the emulator.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    known = {
        name.replace("_", "-"): importlib.import_module(f"scenarios.{name}")
        for _, name, _ in pkgutil.iter_modules(scenarios.__path__)
    }
    options = _parse_arguments(known)
    try:
        programs = options.programs or _cross_build(options.debug)
        results = [_run(n, known[n], programs) for n in options.scenario or known]
    except subprocess.CalledProcessError as error:
        command = " ".join(map(str, error.cmd))
        sys.exit(f"`{command}` failed; the bench needs Debian 12 and its package lists")
    except KeyboardInterrupt:
        sys.exit("interrupted")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


def _parse_arguments(known: dict[str, ModuleType]) -> argparse.Namespace:
    summaries = (
        f"  {name:16}{str(module.__doc__).splitlines()[0]}"
        for name, module in known.items()
    )
    parser = argparse.ArgumentParser(
        prog="tests/board/run",
        description="Test the daemon on an emulated Raspberry Pi.",
        epilog="\n".join(["scenarios:", *summaries]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("scenario", nargs="*", help="what to run (default: all)")
    build = parser.add_mutually_exclusive_group()
    build.add_argument("--debug", action="store_true", help="test a debug build")
    build.add_argument(
        "--programs",
        type=Path,
        metavar="FOLDER",
        help="test the arm64 programs in FOLDER, and build nothing",
    )
    options = parser.parse_args()
    for name in options.scenario:
        if name not in known:
            parser.error(
                f"no scenario is called {name}; choose from {', '.join(known)}"
            )
    if options.programs and not (options.programs / "dotmatrixd").is_file():
        parser.error(f"there is no dotmatrixd in {options.programs}")
    return options


def _cross_build(debug: bool) -> Path:
    command = [
        str(CHECKOUT / "packaging/cross"),
        *(["--debug"] if debug else []),
        "arm64",
    ]
    return Path(subprocess.check_output(command, text=True).strip())


def _run(name: str, scenario: ModuleType, programs: Path) -> bool:
    started = time.monotonic()
    try:
        scenario.run(programs.resolve())
    except Failure as failure:
        print(f"FAILED  {name}: {failure}")
        for frame in traceback.extract_tb(failure.__traceback__):
            if Path(frame.filename).parent.name == "scenarios":
                print(f"At {Path(frame.filename).name}:{frame.lineno}: {frame.line}")
        print(*getattr(failure, "__notes__", []), sep="\n", flush=True)
        return False
    print(f"ok      {name} ({time.monotonic() - started:.0f} s)", flush=True)
    return True
