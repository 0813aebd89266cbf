//! The events of one display, read as they come so that they never pile up in the bus.

use tokio::sync::mpsc::UnboundedSender;

use crate::client::{self, Display, Event};
use crate::ctl::flags::{self, NamedValue};

/// An event, and the name of its display.
pub struct Notice {
    pub display: String,
    pub event: client::Result<Event>,
    /// The new values, if the event is a change of writable properties.
    pub settings: Vec<NamedValue>,
}

/// Sends the display's events to `notices` from now on.
pub async fn forward(display: &Display, notices: UnboundedSender<Notice>) -> client::Result<()> {
    let mut events = display.events().await?;
    let display = display.name().to_owned();
    tokio::spawn(async move {
        loop {
            let (event, settings) = match events.next_with_values().await {
                Ok((event, values)) => (Ok(event), flags::from_properties(&values)),
                Err(error) => (Err(error), Vec::new()),
            };
            let is_last = event.is_err();
            let notice = Notice {
                display: display.clone(),
                event,
                settings,
            };
            if notices.send(notice).is_err() || is_last {
                break;
            }
        }
    });
    Ok(())
}

impl Notice {
    /// Whether the display's size or state may have changed.
    pub fn changes_hardware(&self) -> bool {
        match &self.event {
            Ok(Event::DaemonStarted | Event::Added) => true,
            Ok(Event::PropertiesChanged { names }) => {
                names.iter().any(|name| name == "Parts" || name == "State")
            }
            _ => false,
        }
    }
}
