//! Connecting to the bus and taking our name.

use std::{io, num::NonZeroUsize};

use futures_util::StreamExt;
use zbus::{
    Message, MessageStream,
    connection::Builder,
    fdo::{RequestNameFlags, RequestNameReply},
    message::Type,
};

use super::Error;
use crate::daemon::dbus::{BUS_NAME, bus_call};

/// How many messages are read ahead. The rest of a flood waits in the bus.
pub const READ_AHEAD: NonZeroUsize = NonZeroUsize::new(32).unwrap();

pub enum BusChoice {
    System,
    Session,
    Private(String),
}

pub struct Connection {
    writer: zbus::Connection,
    stream: MessageStream,
}

impl Connection {
    pub async fn open(choice: &BusChoice) -> Result<Connection, Error> {
        let (bus, builder) = match choice {
            BusChoice::System => ("system", Builder::system()),
            BusChoice::Session => ("session", Builder::session()),
            BusChoice::Private(address) => ("private", Builder::address(address.as_str())),
        };
        let stream = builder.max_queued(READ_AHEAD).build_message_stream().await;
        let stream = stream.map_err(|cause| Error::NoBus { bus, cause })?;
        Ok(Connection {
            writer: zbus::Connection::from(&stream),
            stream,
        })
    }

    /// Takes the name if it is free, and never gives it up. Returns the calls that came ahead of
    /// the bus's answer, as those that caused an activation do.
    pub async fn take_name(&mut self) -> Result<Vec<Message>, Error> {
        let request = bus_call("RequestName", &(BUS_NAME, RequestNameFlags::DO_NOT_QUEUE))?;
        self.writer.send(&request).await?;
        let mut early = Vec::new();
        loop {
            let message = self.next().await?;
            if message.header().reply_serial() != Some(request.primary_header().serial_num()) {
                early.push(message);
            } else if message.message_type() == Type::Error {
                return Err(Error::NameRefused(
                    message.body().deserialize().unwrap_or_default(),
                ));
            } else if message.body().deserialize::<RequestNameReply>()?
                == RequestNameReply::PrimaryOwner
            {
                return Ok(early);
            } else {
                return Err(Error::NameTaken);
            }
        }
    }

    /// The future borrows nothing, so that reading can go on while it waits.
    pub fn send(&self, messages: Vec<Message>) -> impl Future<Output = zbus::Result<()>> + use<> {
        let writer = self.writer.clone();
        async move { writer.send_all(&messages).await }
    }

    pub async fn next(&mut self) -> zbus::Result<Message> {
        let closed = || Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        self.stream.next().await.unwrap_or_else(closed)
    }
}
