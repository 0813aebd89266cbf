//! `--demo`: the real daemon, with three emulated displays drawn in the terminal.

mod feed;
mod private_bus;
mod screen;

use std::{env, path::PathBuf};

use tokio::{select, sync::Notify};

use super::{
    Error,
    connection::{BusChoice, BusConnection},
    event_loop::{self, Setup},
};
use crate::client;
use crate::common::interrupt::Interrupt;
use crate::daemon::config::ConfigFile;
use private_bus::PrivateBus;
use screen::DemoOutput;

const CONFIG: &str = r#"
[display.stats]
part = "SCD55104A"
emulate = true

[display.main]
part = "SCE5785"
emulate = true
text = "Hello!"

[display.matrix]
part = "MAX7219"
modules = 4
emulate = true
text = "Hello from a MAX7219!"
"#;

pub async fn run(state_file: Option<PathBuf>) -> Result<(), Error> {
    let private = match BusConnection::open(&BusChoice::Session).await {
        Ok(_) => None,
        Err(_) => Some(PrivateBus::start().map_err(Error::NoPrivateBus)?),
    };
    let (bus, for_client, address) = match &private {
        Some(PrivateBus { address, .. }) => (
            BusChoice::Private(address.clone()),
            client::Bus::Address(address.clone()),
            Some(address.clone()),
        ),
        None => (
            BusChoice::Session,
            client::Bus::Session,
            unusual_session_address(),
        ),
    };
    // The event loop handles signals itself, unless it is stuck on output that nobody reads.
    let _backstop = Interrupt::catch()?;
    let mut screen = DemoOutput::new(instructions(address.as_deref()));
    let output_closed = Notify::new();
    let observe = |core: &_| {
        if screen.update(core).is_err() {
            output_closed.notify_one();
        }
    };
    let companion = async {
        select! { () = feed::run(for_client) => {}, () = output_closed.notified() => {} }
    };
    let setup = Setup {
        config_file: ConfigFile::BuiltIn(CONFIG),
        bus,
        state_file,
    };
    event_loop::run(setup, observe, companion).await
}

/// Returns the session bus's address, unless it is the default that any other terminal would use.
fn unusual_session_address() -> Option<String> {
    let usual = format!(
        "unix:path={}/bus",
        env::var("XDG_RUNTIME_DIR").unwrap_or_default()
    );
    env::var("DBUS_SESSION_BUS_ADDRESS")
        .ok()
        .filter(|address| without_guid(address) != usual)
}

fn without_guid(address: &str) -> &str {
    address
        .split_once(",guid=")
        .map_or(address, |(address, _)| address)
}

fn instructions(address: Option<&str>) -> String {
    let address =
        address.map(|address| format!("'{}'", without_guid(address).replace('\'', "%27")));
    let bus = address.as_ref().map_or("--user".to_owned(), |address| {
        format!("--address={address}")
    });
    let call = format!(
        "busctl {bus} call io.dotmatrix1 /io/dotmatrix1/displays/main io.dotmatrix1.Display"
    );
    let variable = address
        .map(|address| format!("DBUS_SESSION_BUS_ADDRESS={address} "))
        .unwrap_or_default();
    format!(
        "Paste into another terminal; Ctrl-C quits.\n\
         {call} SetText s 'CPU 42%'\n\
         {call} SetBrightness d 13\n\
         {call} SetBlink b true\n\
         {variable}dotmatrixctl --session status\n"
    )
}
