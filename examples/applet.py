#!/usr/bin/python3
"""A desktop applet for a dotmatrixd display, with nothing but GTK 3 and Gio.

It posts processor and memory use, shows the live dots, and has a brightness slider and
a blink switch that follow changes made elsewhere.

On Debian: apt install python3-gi python3-gi-cairo gir1.2-gtk-3.0
"""

from __future__ import annotations

import argparse
import contextlib
import math
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gio, GLib, Gtk

if TYPE_CHECKING:
    import cairo

NAME = "io.dotmatrix1"
COLUMNS = 5
RED, YELLOW, GREEN, ORANGE = (1, 0.2, 0.1), (1, 0.8, 0.1), (0.3, 1, 0.2), (1, 0.5, 0.1)
# By the last digit of the part number.
COLOURS = {"1": YELLOW, "3": GREEN, "4": GREEN, "5": ORANGE}


class Stats:
    """Processor use since the last reading, and memory use."""

    def __init__(self) -> None:
        self.idle = self.total = 0

    def read(self) -> dict[str, str]:
        ticks = [int(n) for n in Path("/proc/stat").read_text().split()[1:9]]
        idle, total = ticks[3] + ticks[4], sum(ticks)
        cpu = 1 - (idle - self.idle) / max(total - self.total, 1)
        self.idle, self.total = idle, total

        lines = Path("/proc/meminfo").read_text().splitlines()
        kib = {name: int(size) for name, size, *_ in map(str.split, lines)}
        memory = 1 - kib["MemAvailable:"] / kib["MemTotal:"]
        return {"cpu": f"CPU {cpu:4.0%}", "memory": f"MEM {memory:4.0%}"}


class Applet:
    def __init__(self, display: Gio.DBusProxy, title: str) -> None:
        self.display = display
        self.stats = Stats()
        self.frame: bytes = b""
        self.level = 0.0
        self.unanswered_writes = 0

        self.dots = Gtk.DrawingArea(width_request=480, height_request=100, expand=True)
        self.dots.connect("draw", self.draw)
        self.slider = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, 100, 1)
        self.slider.set_value_pos(Gtk.PositionType.RIGHT)
        self.slider.set_hexpand(True)
        self.slid = self.slider.connect("value-changed", self.on_slider)
        self.switch = Gtk.Switch(halign=Gtk.Align.START)
        self.switched = self.switch.connect("notify::active", self.on_switch)
        self.status = Gtk.Label(xalign=0, wrap=True, max_width_chars=50)

        grid = Gtk.Grid(margin=12, row_spacing=12, column_spacing=12)
        grid.attach(self.dots, 0, 0, 2, 1)
        controls = {"_Brightness": self.slider, "B_link": self.switch}
        for row, (text, control) in enumerate(controls.items(), start=1):
            label = Gtk.Label(label=text, use_underline=True, xalign=0)
            label.set_mnemonic_widget(control)
            grid.attach(label, 0, row, 1, 1)
            grid.attach(control, 1, row, 1, 1)
        grid.attach(self.status, 0, 3, 2, 1)
        window = Gtk.Window(title=title)
        window.add(grid)
        window.connect("destroy", Gtk.main_quit)
        window.show_all()

        # The proxy keeps a copy of the properties, and renews it when the daemon restarts.
        display.connect("notify::g-name-owner", self.on_daemon)
        display.connect("g-properties-changed", self.follow)
        display.connect("g-signal", self.on_signal)
        self.on_daemon()
        GLib.timeout_add_seconds(2, self.post_stats)

    def get(self, name: str, default: Any = None) -> Any:
        value = self.display.get_cached_property(name)
        return default if value is None else value.unpack()

    def call(
        self,
        method: str,
        arguments: GLib.Variant | None = None,
        then: Callable[[Any], None] = lambda _answer: None,
    ) -> None:
        """Call without blocking the window. `then` gets the answer, or None."""

        def finish(proxy: Gio.DBusProxy, result: Gio.AsyncResult) -> None:
            try:
                then(proxy.call_finish(result).unpack())
            except GLib.Error as error:
                then(None)
                self.status.set_text(error.message)

        flags = Gio.DBusCallFlags.NO_AUTO_START
        self.display.call(method, arguments, flags, -1, None, finish)

    def write(self, method: str, arguments: GLib.Variant) -> None:
        def answered(answer: Any) -> None:
            self.unanswered_writes -= 1
            if answer is None:
                self.follow()

        self.unanswered_writes += 1
        self.call(method, arguments, answered)

    def on_slider(self, slider: Gtk.Scale) -> None:
        self.write("SetBrightness", GLib.Variant("(d)", (slider.get_value(),)))

    def on_switch(self, switch: Gtk.Switch, _property: object) -> None:
        self.write("SetBlink", GLib.Variant("(b)", (switch.get_active(),)))

    def follow(self, *_: object) -> None:
        """Set the controls to the display's values, without sending those back."""
        present = self.get("Name") is not None
        self.slider.set_sensitive(present)
        self.switch.set_sensitive(present)
        summary = self.get("Error") or ", ".join(self.get("Parts", []))
        self.status.set_text(summary if present else "Waiting for the display…")
        # The echo of an earlier write would pull the slider from under the pointer.
        if present and not self.unanswered_writes:
            with self.slider.handler_block(self.slid):
                self.slider.set_value(self.get("Brightness"))
            with self.switch.handler_block(self.switched):
                self.switch.set_active(self.get("Blink"))

    def on_daemon(self, *_: object) -> None:
        def first_frame(answer: Any) -> None:
            if answer and self.get("Powered"):
                self.show(answer[0], self.get("EffectiveBrightness"))

        self.follow()
        self.show([], 0)
        if self.display.get_name_owner():
            # FrameChanged tells only of changes, so ask for the first frame.
            self.call("Watch")
            self.call("GetFrame", then=first_frame)
            self.post_stats()

    def on_signal(
        self, _proxy: object, _sender: str, name: str, arguments: GLib.Variant
    ) -> None:
        if name == "FrameChanged":
            self.show(*arguments.unpack())

    def post_stats(self) -> bool:
        """Messages of one priority take turns, and these end with the applet."""
        if self.display.get_name_owner():
            options = {"until-disconnect": GLib.Variant("b", True)}
            for key, text in self.stats.read().items():
                message = (f"applet.{key}", text, options)
                self.call("Post", GLib.Variant("(ssa{sv})", message))
        return True

    def show(self, frame: list[int], level: float) -> None:
        self.frame, self.level = bytes(frame), level
        self.dots.queue_draw()

    def draw(self, area: Gtk.DrawingArea, pen: cairo.Context) -> None:
        pen.set_source_rgb(0.04, 0.04, 0.04)
        pen.paint()
        cells, rows = self.get("Characters", 0), self.get("Rows", 0)
        if not cells:
            return
        colour = COLOURS.get(self.get("Parts")[0].rstrip("A")[-1], RED)
        # From here on the unit is the distance between two dots.
        across, down = cells * (COLUMNS + 2) + 2, rows + 2
        width, height = area.get_allocated_width(), area.get_allocated_height()
        pitch = min(width / across, height / down)
        pen.translate((width - across * pitch) / 2, (height - down * pitch) / 2)
        pen.scale(pitch, pitch)
        for index, bits in enumerate(self.frame.ljust(cells * rows, b"\0")):
            cell, row = divmod(index, rows)
            for column in range(COLUMNS):
                lit = self.level > 0 and bits & (0x10 >> column)
                strength = 0.35 + 0.65 * math.sqrt(self.level / 100) if lit else 0.1
                pen.set_source_rgba(*colour, strength)
                x = cell * (COLUMNS + 2) + column + 2.5
                pen.arc(x, row + 1.5, 0.4, 0, math.tau)
                pen.fill()


def find_bus() -> Gio.BusType:
    """The session bus if only that has the daemon, as with the demo."""
    for bus in (Gio.BusType.SYSTEM, Gio.BusType.SESSION):
        flags = Gio.DBusProxyFlags.DO_NOT_AUTO_START
        with contextlib.suppress(GLib.Error):
            proxy = Gio.DBusProxy.new_for_bus_sync(bus, flags, None, NAME, "/", NAME)
            if proxy.get_name_owner():
                return bus
    return Gio.BusType.SYSTEM


def main() -> None:
    parser = argparse.ArgumentParser(description="A desktop applet for dotmatrixd.")
    parser.add_argument("--session", action="store_true", help="use the session bus")
    parser.add_argument("display", nargs="?", default="main", help="default: main")
    options = parser.parse_args()
    path = f"/io/dotmatrix1/displays/{options.display}"
    if not GLib.Variant.is_object_path(path):
        parser.error("a display's name has only letters, digits and _")
    try:
        display = Gio.DBusProxy.new_for_bus_sync(
            Gio.BusType.SESSION if options.session else find_bus(),
            Gio.DBusProxyFlags.DO_NOT_AUTO_START,
            None,
            NAME,
            path,
            f"{NAME}.Display",
        )
    except GLib.Error as error:
        sys.exit(f"cannot reach the bus: {error.message}")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Applet(display, f"Display {options.display}")
    Gtk.main()


if __name__ == "__main__":
    main()
