//! An asynchronous client for the daemon's whole D-Bus API.
//!
//! It needs a tokio runtime with I/O and time enabled; a current-thread one will do.
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use dotmatrixd::client::{Bus, Client, MessageOptions};
//!
//! # async fn demo() -> dotmatrixd::client::Result<()> {
//! let display = Client::connect(Bus::Any).await?.default_display().await?;
//! display.set_text("Hello").await?;
//!
//! let urgent = MessageOptions::new().priority(10).timeout(Duration::from_secs(5));
//! display.post("door", "Ding dong", &urgent).await?;
//!
//! // The calls above returned once accepted. This one waits for the hardware.
//! display.flush().await?;
//! # Ok(())
//! # }
//! ```
//!
//! A newer daemon may know more states, reasons and keys than this module does. Unknown
//! words arrive in an `Other` variant, and unknown keys are ignored.

mod bus;
mod dictionary;
mod display;
mod error;
mod event;
mod events;
mod feed;
mod frame;
mod frames;
mod message;
mod settings;
mod signals;
mod words;

use std::collections::HashMap;
use std::time::Duration;

use zbus::{OwnedObjectPath, OwnedVariant};

pub use self::bus::Bus;
use self::bus::Caller;
use self::dictionary::Dictionary;
pub use self::display::Display;
pub use self::error::{Error, ErrorKind, Result};
pub use self::event::Event;
pub use self::events::Events;
pub use self::frame::Frame;
pub use self::frames::Frames;
pub use self::message::Message;
pub use self::settings::*;
pub use self::words::{EndReason, State};

const NAME: &str = "io.dotmatrix1";
const ROOT: &str = "/io/dotmatrix1";
const DISPLAYS: &str = "/io/dotmatrix1/displays/";
const MANAGER: &str = "io.dotmatrix1.Manager";
const DISPLAY: &str = "io.dotmatrix1.Display";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";

/// A connection to the bus that the daemon is on.
///
/// Clones, and the [`Display`]s made from them, share the connection, which closes when the last of
/// them is dropped. The connection survives a restart of the daemon, after which calls work again.
#[derive(Clone, Debug)]
pub struct Client {
    caller: Caller,
}

impl Client {
    /// Connects to a bus. Only [`Bus::Any`] needs the daemon to be there already.
    pub async fn connect(bus: Bus) -> Result<Self> {
        let caller = Caller::open(bus).await?;
        Ok(Self { caller })
    }

    /// Sets whether a call may make the bus start the daemon if it is not running. Default: true.
    #[must_use]
    pub fn auto_start(mut self, auto_start: bool) -> Self {
        self.caller.auto_start = auto_start;
        self
    }

    /// Sets how long a call waits for its answer: 25 seconds by default.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.caller.timeout = timeout;
        self
    }

    /// The bus in use; never [`Bus::Any`].
    pub fn bus(&self) -> &Bus {
        &self.caller.bus
    }

    /// The daemon's version.
    pub async fn version(&self) -> Result<String> {
        let wanted = (MANAGER, "Version");
        let version: OwnedVariant = self.caller.call(ROOT, PROPERTIES, "Get", &wanted).await?;
        String::try_from(version).map_err(|error| self.caller.error(error))
    }

    /// Makes the daemon reload its configuration. An invalid configuration changes nothing, and
    /// fails with [`ErrorKind::Config`].
    pub async fn reload(&self) -> Result<()> {
        self.caller.call(ROOT, MANAGER, "Reload", &()).await
    }

    /// Every display, in order of name.
    pub async fn displays(&self) -> Result<Vec<Display>> {
        let objects: HashMap<OwnedObjectPath, HashMap<String, Dictionary>> = self
            .caller
            .call(ROOT, OBJECT_MANAGER, "GetManagedObjects", &())
            .await?;
        let mut displays: Vec<_> = objects
            .iter()
            .filter(|(_, interfaces)| interfaces.contains_key(DISPLAY))
            .filter_map(|(path, _)| path.strip_prefix(DISPLAYS))
            .map(|name| Display::new(self.caller.clone(), name))
            .collect();
        displays.sort_by(|a, b| a.name().cmp(b.name()));
        Ok(displays)
    }

    /// The display with this name. If there is none, the error lists the displays that exist.
    pub async fn display(&self, name: &str) -> Result<Display> {
        pick(&self.displays().await?, name)
    }

    /// The display with this name, which the daemon need not have yet.
    #[cfg(feature = "programs")]
    pub(crate) fn expected_display(&self, name: &str) -> Display {
        Display::new(self.caller.clone(), name)
    }

    /// Subscribes to the starts and stops of the daemon, and to any display being added or removed.
    #[cfg(feature = "programs")]
    pub(crate) async fn arrivals_and_departures(&self) -> Result<Events> {
        Ok(Events::of(
            signals::Signals::open(&self.caller, DISPLAYS).await?,
        ))
    }

    /// The only display, or else the one named `main`.
    pub async fn default_display(&self) -> Result<Display> {
        match self.displays().await?.as_slice() {
            [only] => Ok(only.clone()),
            several => pick(several, "main"),
        }
    }
}

fn pick(displays: &[Display], name: &str) -> Result<Display> {
    if let Some(display) = displays.iter().find(|display| display.name() == name) {
        return Ok(display.clone());
    }
    let names: Vec<_> = displays.iter().map(Display::name).collect();
    let known = if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ")
    };
    let message = format!("no display is named {name:?}; the daemon has: {known}");
    Err(Error::new(ErrorKind::UnknownDisplay, message))
}
