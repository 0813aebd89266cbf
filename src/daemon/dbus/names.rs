//! The daemon's names on the bus.

pub const BUS_NAME: &str = "io.dotmatrix1";
pub const ROOT: &str = "/io/dotmatrix1";
pub const DISPLAYS: &str = "/io/dotmatrix1/displays";

pub const DISPLAY: &str = "io.dotmatrix1.Display";
pub const MANAGER: &str = "io.dotmatrix1.Manager";
pub const INTROSPECTABLE: &str = "org.freedesktop.DBus.Introspectable";
pub const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";
pub const PEER: &str = "org.freedesktop.DBus.Peer";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

pub fn display_path(name: &str) -> String {
    format!("{DISPLAYS}/{name}")
}
