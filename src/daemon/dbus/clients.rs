//! Detects when a client that watches a display or holds a message leaves the bus.

use std::{
    collections::{BTreeMap, BTreeSet},
    num::NonZeroU32,
};

use serde::Serialize;
use zbus::{DynamicType, Message, message::Type};

use super::outbox::Outbox;

/// The name of the bus itself.
pub const BUS: &str = "org.freedesktop.DBus";
/// One match rule for all clients, since the bus limits the rules per connection. It is installed
/// only while a client is followed, so that an idle daemon does not wake whenever a program exits.
const DEPARTURES: &str = "type='signal',sender='org.freedesktop.DBus',\
                          interface='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''";

/// Builds a method call to the bus itself.
pub fn bus_call(method: &str, arguments: &(impl Serialize + DynamicType)) -> zbus::Result<Message> {
    Message::method_call("/org/freedesktop/DBus", method)
        .destination(BUS)
        .interface(BUS)
        .build(arguments)
}

#[derive(Default)]
pub struct Clients {
    followed: BTreeSet<String>,
    /// `NameHasOwner` calls that await their replies.
    asked: BTreeMap<NonZeroU32, String>,
}

impl Clients {
    pub fn follow(&mut self, client: &str, outbox: &mut Outbox) {
        if self.followed.is_empty() {
            outbox.push(bus_call("AddMatch", &DEPARTURES));
        }
        if self.followed.insert(client.to_owned()) {
            // The client may have left before the match rule took effect.
            let question = bus_call("NameHasOwner", &client);
            if let Ok(question) = &question {
                self.asked
                    .insert(question.primary_header().serial_num(), client.to_owned());
            }
            outbox.push(question);
        }
    }

    /// Follows the same clients on a new connection.
    pub fn follow_anew(&mut self, outbox: &mut Outbox) {
        for client in std::mem::take(self).followed {
            self.follow(&client, outbox);
        }
    }

    /// If `message` says that a followed client has left, stops following it and returns its name.
    pub fn departure(&mut self, message: &Message, outbox: &mut Outbox) -> Option<String> {
        let (header, body) = (message.header(), message.body());
        // Any client can send us a signal of the same name, but not from this sender.
        header.sender().filter(|sender| sender.as_str() == BUS)?;
        let client = if message.message_type() == Type::Signal {
            header
                .member()
                .filter(|member| member.as_str() == "NameOwnerChanged")?;
            let (name, _, new_owner): (String, &str, &str) = body.deserialize().ok()?;
            new_owner.is_empty().then_some(name)?
        } else {
            let client = self.asked.remove(&header.reply_serial()?)?;
            (!body.deserialize::<bool>().ok()?).then_some(client)?
        };
        let client = self.followed.take(&client)?;
        if self.followed.is_empty() {
            outbox.push(bus_call("RemoveMatch", &DEPARTURES));
        }
        Some(client)
    }
}
