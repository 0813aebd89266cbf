//! Connecting to the bus and taking our name.

use std::{io, num::NonZeroUsize};

use futures_util::StreamExt;
use zbus::{
    Connection, Message, MessageStream,
    connection::Builder,
    fdo::{RequestNameFlags, RequestNameReply},
    message::Type,
};

use super::Error;
use crate::daemon::dbus::{BUS_NAME, bus_call};

/// How many messages are read ahead. The rest of a flood waits in the bus.
pub const READ_AHEAD: NonZeroUsize = NonZeroUsize::new(32).unwrap();

pub enum Choice {
    System,
    Session,
    Private(String),
}

pub struct Bus {
    pub connection: Connection,
    stream: MessageStream,
}

impl Bus {
    pub async fn connect(choice: &Choice) -> Result<Bus, Error> {
        let (bus, builder) = match choice {
            Choice::System => ("system", Builder::system()),
            Choice::Session => ("session", Builder::session()),
            Choice::Private(address) => ("private", Builder::address(address.as_str())),
        };
        let stream = builder.max_queued(READ_AHEAD).build_message_stream().await;
        let stream = stream.map_err(|cause| Error::NoBus { bus, cause })?;
        Ok(Bus {
            connection: Connection::from(&stream),
            stream,
        })
    }

    /// Takes the name if it is free, and never gives it up. Returns the calls that came ahead of
    /// the bus's answer, as those that caused an activation do.
    pub async fn take_name(&mut self) -> Result<Vec<Message>, Error> {
        let request = bus_call("RequestName", &(BUS_NAME, RequestNameFlags::DO_NOT_QUEUE))?;
        self.connection.send(&request).await?;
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

    pub async fn next(&mut self) -> zbus::Result<Message> {
        let closed = || Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        self.stream.next().await.unwrap_or_else(closed)
    }
}
