//! Receiving the signals that concern one display.

use std::collections::HashMap;

use futures_util::StreamExt;
use zbus::message::Type;
use zbus::{Message, MessageStream, OwnedObjectPath};

use super::bus::{Caller, DRIVER};
use super::dictionary::Dictionary;
use super::{
    DISPLAY, DISPLAYS, Error, ErrorKind, Event, Frame, NAME, OBJECT_MANAGER, PROPERTIES, Result,
};

pub(super) enum Signal {
    /// An event, and the new values if properties changed.
    Event(Event, Dictionary),
    Frame(Frame),
}

/// A subscription, on a connection of its own: zbus stops reading a connection while a stream
/// on it is full, and that must not hold up calls. Closing it also undoes its match rules and
/// its `Watch`.
#[derive(Debug)]
pub(super) struct Signals {
    pub caller: Caller,
    /// The display's object, or [`DISPLAYS`] for all that come and go.
    pub path: String,
    stream: MessageStream,
    /// Any client can address a signal to us, so only those from this sender count.
    daemon: Option<String>,
    /// The unique name of the connection on which this client makes its calls.
    client: Option<String>,
}

impl Signals {
    /// Subscribes to the signals for the daemon starting or stopping and displays coming or going.
    pub async fn open(caller: &Caller, path: &str) -> Result<Self> {
        let client = caller.connection.unique_name().map(|name| name.to_string());
        let caller = caller.another().await?;
        let mut signals = Self {
            stream: MessageStream::from(&caller.connection),
            path: path.to_owned(),
            daemon: None,
            client,
            caller,
        };
        let owner = format!("sender='{DRIVER}',member='NameOwnerChanged',arg0='{NAME}'");
        signals.subscribe(&owner).await?;
        signals.daemon = signals.caller.owner().await?;
        let objects = format!("sender='{NAME}',interface='{OBJECT_MANAGER}'");
        signals.subscribe(&objects).await?;
        Ok(signals)
    }

    pub async fn subscribe(&self, rule: &str) -> Result<()> {
        let rule = format!("type='signal',{rule}");
        self.caller.call_driver("AddMatch", &rule).await
    }

    pub async fn next(&mut self) -> Result<Signal> {
        while let Some(message) = self.stream.next().await {
            let message = message.map_err(|error| self.caller.error(error))?;
            if let Some(signal) = self.decode(&message) {
                return Ok(signal);
            }
        }
        let message = format!("lost the connection to {}", self.caller.bus);
        Err(Error::new(ErrorKind::Bus, message))
    }

    fn concerns(&self, display_path: &str) -> bool {
        [display_path, DISPLAYS].contains(&self.path.as_str())
    }

    fn decode(&mut self, message: &Message) -> Option<Signal> {
        if message.message_type() != Type::Signal {
            return None;
        }
        let (header, body) = (message.header(), message.body());
        let sender = header.sender()?.as_str();
        let name = (header.interface()?.as_str(), header.member()?.as_str());
        let event = match name {
            (DRIVER, "NameOwnerChanged") if sender == DRIVER => {
                let (_, _, owner): (&str, &str, &str) = body.deserialize().ok()?;
                self.daemon = (!owner.is_empty()).then(|| owner.to_owned());
                match self.daemon {
                    Some(_) => Event::DaemonStarted,
                    None => Event::DaemonStopped,
                }
            }
            _ if self.daemon.as_deref() != Some(sender) => return None,
            (OBJECT_MANAGER, "InterfacesAdded") => {
                let (path, _): (OwnedObjectPath, HashMap<&str, Dictionary>) =
                    body.deserialize().ok()?;
                self.concerns(&path).then_some(Event::Added)?
            }
            (OBJECT_MANAGER, "InterfacesRemoved") => {
                let (path, _): (OwnedObjectPath, Vec<&str>) = body.deserialize().ok()?;
                self.concerns(&path).then_some(Event::Removed)?
            }
            (PROPERTIES, "PropertiesChanged") => {
                let (_, changed, mut names): (&str, Dictionary, Vec<String>) =
                    body.deserialize().ok()?;
                names.extend(changed.keys().cloned());
                names.sort();
                return Some(Signal::Event(Event::PropertiesChanged { names }, changed));
            }
            (DISPLAY, "MessageEnded") => {
                let (key, reason): (String, &str) = body.deserialize().ok()?;
                let reason = reason.into();
                Event::MessageEnded { key, reason }
            }
            (DISPLAY, "MessageReplaced") => {
                let (key, sender): (String, &str) = body.deserialize().ok()?;
                Event::MessageReplaced {
                    key,
                    by_this_client: self.client.as_deref() == Some(sender),
                }
            }
            (DISPLAY, "FrameChanged") => {
                let (dots, brightness) = body.deserialize().ok()?;
                return Some(Signal::Frame(Frame { dots, brightness }));
            }
            _ => return None,
        };
        Some(Signal::Event(event, Dictionary::new()))
    }
}
