//! `io.dotmatrix1.Manager`.

use super::call::{Call, Interface, Reply, method};
use super::properties::{Backing, BusProperty};
use super::{error::Error, names};

pub static INTERFACE: Interface = Interface {
    name: names::MANAGER,
    methods: &[method("Reload", &[], &[], reload)],
    signals: &[],
    properties: || {
        vec![BusProperty {
            name: "Version",
            signature: "s",
            backing: Backing::Constant(env!("CARGO_PKG_VERSION")),
        }]
    },
};

fn reload(call: &mut Call<'_>) -> Reply {
    let reloaded = call.core.reload(call.now);
    reloaded.map_err(|error| Error::own("Config", error))?;
    call.reply(&())
}
