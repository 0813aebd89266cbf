"""An emulated Raspberry Pi with a logic analyser and display modules on its pins."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
GUEST_FILES = CHECKOUT / "tests/board/guest"
