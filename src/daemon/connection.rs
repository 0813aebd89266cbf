//! Connects to the bus and acquires the daemon's bus name.

use std::{io, num::NonZeroUsize, time::Duration};

use futures_util::StreamExt;
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use tokio::time::timeout;
use zbus::{
    Message, MessageStream,
    connection::Builder,
    fdo::{RequestNameFlags, RequestNameReply},
    message::{Flags, Type},
};

use super::Error;
use crate::daemon::dbus::{BUS, BUS_NAME, PEER, bus_call};

/// How many messages are read ahead. The rest of a flood waits in the bus.
pub const READ_AHEAD: NonZeroUsize = NonZeroUsize::new(32).unwrap();

/// dbus-daemon may never notice that a [stalled](super::liveness) connection has closed, so another
/// must be able to take the name from it.
const NAME_FLAGS: RequestNameFlags =
    RequestNameFlags::DO_NOT_QUEUE.union(RequestNameFlags::ALLOW_REPLACEMENT);
/// How long the name's current owner has to answer a ping.
const OWNER_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub enum BusChoice {
    System,
    Session,
    Private(String),
}

pub struct BusConnection {
    writer: zbus::Connection,
    stream: MessageStream,
}

impl BusConnection {
    pub async fn open(choice: &BusChoice) -> Result<BusConnection, Error> {
        let (bus, builder) = match choice {
            BusChoice::System => ("system", Builder::system()),
            BusChoice::Session => ("session", Builder::session()),
            BusChoice::Private(address) => ("private", Builder::address(address.as_str())),
        };
        let stream = builder.max_queued(READ_AHEAD).build_message_stream().await;
        let stream = stream.map_err(|cause| Error::NoBus { bus, cause })?;
        Ok(BusConnection {
            writer: zbus::Connection::from(&stream),
            stream,
        })
    }

    /// Returns an ID that changes whenever the bus restarts.
    pub fn bus_id(&self) -> String {
        self.writer.server_guid().to_string()
    }

    /// Acquires the name, unless a live daemon owns it. Returns the calls that arrived before the
    /// bus's answer, such as those that caused D-Bus activation.
    pub async fn take_name(&mut self) -> Result<Vec<Message>, Error> {
        let mut early = Vec::new();
        match self.request_name(NAME_FLAGS, &mut early).await {
            Err(Error::NameTaken) if self.is_owner_dead(&mut early).await? => {
                early.extend(self.take_name_over().await?);
            }
            outcome => outcome?,
        }
        Ok(early)
    }

    /// Like [`Self::take_name`], but replaces any current owner.
    pub async fn take_name_over(&mut self) -> Result<Vec<Message>, Error> {
        let (mut early, flags) = (Vec::new(), NAME_FLAGS | RequestNameFlags::REPLACE_EXISTING);
        self.request_name(flags, &mut early).await?;
        Ok(early)
    }

    async fn request_name(
        &mut self,
        flags: RequestNameFlags,
        early: &mut Vec<Message>,
    ) -> Result<(), Error> {
        let request = bus_call("RequestName", &(BUS_NAME, flags))?;
        let answer = self.ask(&request, early).await?;
        if answer.message_type() == Type::Error {
            let reason = answer.body().deserialize().unwrap_or_default();
            return Err(Error::NameRefused(reason));
        }
        match answer.body().deserialize()? {
            RequestNameReply::PrimaryOwner => Ok(()),
            _ => Err(Error::NameTaken),
        }
    }

    /// A missing process proves nothing, as the owner may be in another container, so it is pinged.
    async fn is_owner_dead(&mut self, early: &mut Vec<Message>) -> zbus::Result<bool> {
        let question = bus_call("GetConnectionUnixProcessID", &BUS_NAME)?;
        let answer = self.ask(&question, early).await?;
        let pid = answer.body().deserialize::<u32>().ok();
        let pid = pid.and_then(|pid| Pid::from_raw(pid.try_into().ok()?));
        if pid.is_some_and(|pid| test_kill_process(pid) != Err(Errno::SRCH)) {
            return Ok(false);
        }
        let ping = Message::method_call("/", "Ping").interface(PEER);
        let ping = ping.destination(BUS_NAME).with_flags(Flags::NO_AUTO_START);
        let answer = timeout(OWNER_TIMEOUT, self.ask(&ping.build(&())?, early)).await;
        Ok(!matches!(answer, Ok(Ok(reply)) if reply.message_type() != Type::Error))
    }

    /// Sends `call` and returns its reply. Messages that arrive first are added to `early`.
    async fn ask(&mut self, call: &Message, early: &mut Vec<Message>) -> zbus::Result<Message> {
        self.writer.send(call).await?;
        loop {
            let message = self.next().await?;
            if message.header().reply_serial() == Some(call.primary_header().serial_num()) {
                return Ok(message);
            }
            early.push(message);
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

/// Whether the bus says that another program has taken our name.
pub fn is_name_lost(message: &Message) -> bool {
    let header = || message.header();
    message.message_type() == Type::Signal
        && header().member().is_some_and(|it| it == "NameLost")
        && header().sender().is_some_and(|it| it == BUS)
}
