"""The command line. A scenario is a file in scenarios/ with a function `run`."""

import argparse
import importlib
import multiprocessing
import pkgutil
import signal
import subprocess
import sys
import time
import traceback
from functools import partial
from pathlib import Path
from types import ModuleType

import scenarios
from bench import CHECKOUT
from bench.check import Failure
from bench.module import build_models

# These boot systemd and take longest, so they start first.
LONGEST = ("service", "upgrade", "screens", "phat")


def main() -> int:
    # Unwinding on SIGTERM too ends the emulator.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    files = pkgutil.iter_modules(scenarios.__path__)
    known = [file.name.replace("_", "-") for file in files]
    options = _parse_arguments(known)
    try:
        programs = options.programs or _cross_build(options.debug)
        results = _run_all(options.scenario or known, programs, options.jobs)
    except subprocess.CalledProcessError as error:
        command = " ".join(map(str, error.cmd))
        sys.exit(f"`{command}` failed; the bench needs Debian 12 and its package lists")
    except KeyboardInterrupt:
        sys.exit("interrupted")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


def _parse_arguments(known: list[str]) -> argparse.Namespace:
    summaries = (
        f"  {name:16}{str(_load(name).__doc__).splitlines()[0]}" for name in known
    )
    parser = argparse.ArgumentParser(
        prog="tests/board/run",
        description="Test the daemon on an emulated Raspberry Pi.",
        epilog="\n".join(["scenarios:", *summaries]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("scenario", nargs="*", help="what to run (default: all)")
    parser.add_argument(
        "--jobs", type=int, default=2, help="how many boards run at once (default: 2)"
    )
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
    if options.jobs < 1:
        parser.error("--jobs must be 1 or more")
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


def _load(name: str) -> ModuleType:
    return importlib.import_module(f"scenarios.{name.replace('-', '_')}")


def _run_all(names: list[str], programs: Path, jobs: int) -> list[bool]:
    # Once, for all the workers.
    build_models()
    names = sorted(names, key=lambda name: name not in LONGEST)
    with multiprocessing.get_context("fork").Pool(jobs, _prepare_worker) as pool:
        return list(pool.imap_unordered(partial(_run, programs.resolve()), names))


def _prepare_worker() -> None:
    """Leave Ctrl-C to the main process, which ends its workers with SIGTERM."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())


def _run(programs: Path, name: str) -> bool:
    started = time.monotonic()
    try:
        _load(name).run(programs)
    except Failure as failure:
        places = [
            f"At {Path(frame.filename).name}:{frame.lineno}: {frame.line}"
            for frame in traceback.extract_tb(failure.__traceback__)
            if Path(frame.filename).parent.name == "scenarios"
        ]
        notes = getattr(failure, "__notes__", [])
        print("\n".join([f"FAILED  {name}: {failure}", *places, *notes]), flush=True)
        return False
    print(f"ok      {name} ({time.monotonic() - started:.0f} s)", flush=True)
    return True
