#!/usr/bin/python3
"""A lesson in writing a client: a window that follows a display, dims it and posts to it.

Usage: applet.py [--session] [DISPLAY]

For an applet to use every day, run `dotmatrixctl tray`.
On Debian this needs python3-gi and gir1.2-gtk-3.0.
"""

import os
import signal
import sys

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gio, GLib, Gtk

NAME = "io.dotmatrix1"


def connect(bus: Gio.BusType, name: str) -> Gio.DBusProxy:
    """The proxy keeps a copy of the properties, and renews it if the daemon restarts."""
    flags = Gio.DBusProxyFlags.DO_NOT_AUTO_START
    path = f"/io/dotmatrix1/displays/{name}"
    return Gio.DBusProxy.new_for_bus_sync(
        bus, flags, None, NAME, path, f"{NAME}.Display"
    )


def call(method: str, signature: str, *arguments: object) -> None:
    """Send a call without waiting for its reply, so that the window never blocks."""
    body = GLib.Variant(f"({signature})", arguments)
    display.call(method, body, Gio.DBusCallFlags.NO_AUTO_START, -1, None, None)


def follow(*_: object) -> None:
    showing = display.get_cached_property("Showing")
    colors = display.get_cached_property("Colors")
    brightness = display.get_cached_property("Brightness")
    slider.set_sensitive(brightness is not None)
    if showing is None or colors is None or brightness is None:
        label.set_text("Waiting for the display…")
        return
    # Any program may have written this text, so it must not be read as markup.
    text = GLib.markup_escape_text(showing.unpack())
    style = f"font='monospace bold 32' background='black' color='{colors.unpack()[0]}'"
    label.set_markup(f"<span {style}> {text} </span>")
    slider.set_value(brightness.unpack())


def dim(_slider: Gtk.Scale, _kind: Gtk.ScrollType, percent: float) -> None:
    call("SetBrightness", "d", min(max(percent, 0), 100))


def post_load() -> bool:
    """The message takes turns with those of other programs, and ends with this one."""
    options = {"until-disconnect": GLib.Variant("b", True)}
    call("Post", "ssa{sv}", "applet.load", f"LOAD {os.getloadavg()[0]:.1f}", options)
    return GLib.SOURCE_CONTINUE


names = [word for word in sys.argv[1:] if word != "--session"]
bus = Gio.BusType.SESSION if "--session" in sys.argv else Gio.BusType.SYSTEM
display = connect(bus, names[0] if names else "main")
display.connect("g-properties-changed", follow)
display.connect("notify::g-name-owner", follow)

label = Gtk.Label(width_chars=40, max_width_chars=40, wrap=True)
slider = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, 100, 1)
# Unlike value-changed, this signal comes only when the user moves the slider.
slider.connect("change-value", dim)
box = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, margin=12, spacing=12)
box.add(label)
box.add(slider)
window = Gtk.Window(title="Display", child=box)
window.connect("destroy", Gtk.main_quit)
window.show_all()

follow()
post_load()
GLib.timeout_add_seconds(2, post_load)
signal.signal(signal.SIGINT, signal.SIG_DFL)
Gtk.main()
