//! Messages to send, in order.

use tracing::error;
use zbus::Message;

#[derive(Default)]
pub struct Outbox(Vec<Message>);

impl Outbox {
    /// A message that could not be built is logged instead.
    pub fn push(&mut self, message: zbus::Result<Message>) {
        match message {
            Ok(message) => self.0.push(message),
            Err(error) => error!("cannot build a D-Bus message: {error}"),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn append(&mut self, other: &mut Outbox) {
        self.0.append(&mut other.0);
    }

    pub fn take(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.0)
    }
}
