//! Rejects calls from a client that asks for large replies without reading them.
//!
//! Unread replies count against the daemon's quota, as [unread frames](super::watchers) do. Not
//! every client answers a ping, so a client is assumed to read a reply if it waits for it: that is,
//! if it has no further call of the same method queued when the reply has been sent.

use zbus::{Message, message::Header};

use crate::common::setting::Refusal;

/// Smaller replies are not counted.
const LARGE_BYTES: usize = 16 << 10;
const MAX_BURST_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct ReplyBursts(Vec<ReplyBurst>);

/// The large replies to calls of one method that a client sent without waiting.
struct ReplyBurst {
    client: String,
    method: String,
    bytes: usize,
}

impl ReplyBursts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn check(&self, call: &Header<'_>) -> Result<(), Refusal> {
        match self.0.iter().find(|burst| burst.includes(call)) {
            Some(ReplyBurst { method, bytes, .. }) if *bytes >= MAX_BURST_BYTES => {
                Err(Refusal::Limit(format!(
                    "{bytes} bytes of replies to {method} may be unread, and the limit is \
                 {MAX_BURST_BYTES}; wait for each reply before calling again"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Adds a large reply to its client's burst. Returns whether the reply is large.
    pub fn count(&mut self, call: &Header<'_>, reply: &Message) -> bool {
        let bytes = reply.data().len();
        if bytes < LARGE_BYTES {
            return false;
        }
        match self.0.iter_mut().find(|burst| burst.includes(call)) {
            Some(burst) => burst.bytes += bytes,
            None => {
                let (client, method) = client_and_method(call);
                self.0.push(ReplyBurst {
                    client: client.to_owned(),
                    method: method.to_owned(),
                    bytes,
                });
            }
        }
        true
    }

    /// Ends each burst that has no further call among the `waiting` messages.
    pub fn end_finished<'a>(&mut self, waiting: impl Iterator<Item = &'a Message> + Clone) {
        self.0.retain(|burst| {
            waiting
                .clone()
                .any(|message| burst.includes(&message.header()))
        });
    }
}

impl ReplyBurst {
    fn includes(&self, call: &Header<'_>) -> bool {
        client_and_method(call) == (&self.client, &self.method)
    }
}

fn client_and_method<'a>(call: &'a Header<'_>) -> (&'a str, &'a str) {
    let client = call.sender().map_or("", |name| name.as_str());
    (client, call.member().map_or("", |name| name.as_str()))
}
