"""A PLCD558x with CE tied low and no RST, which takes every edge of WR as a write."""

from pathlib import Path

from bench.analyser import Analyser
from bench.daemon import Daemon, Display, board
from bench.module import parallel
from bench.row import ParallelRow

CONFIG = """
[display.main]
part = "PLCD5580"
data = [4, 5, 6, 12, 13, 16, 17, 18]
address = [19, 20, 21, 26]
write = 24
flash = 27
refresh-seconds = 0
"""


def run(programs: Path) -> None:
    module = parallel(
        data=[f"GPIO{offset}" for offset in (4, 5, 6, 12, 13, 16, 17, 18)],
        address=[f"GPIO{offset}" for offset in (19, 20, 21, 26)],
        write="GPIO24",
        flash="GPIO27",
    )
    with board(programs) as pi:
        row = ParallelRow(Display(pi), Analyser(pi, module), [module])
        daemon = Daemon(pi, CONFIG)
        row.expect_start()
        row.display.call("SetText", "s", "Just one")
        row.expect_text("Just one")

        daemon.stop()
        row.expect_blanking()
        row.expect_at_rest(resets=0)
