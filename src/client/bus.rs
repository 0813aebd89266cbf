//! Finding the bus, and making calls on it.

use std::fmt;
use std::time::Duration;

use serde::Serialize;
use zbus::connection::Builder;
use zbus::proxy::{self, CacheProperties, MethodFlags};
use zbus::wire::DynamicDeserialize;
use zbus::{Connection, DynamicType, Proxy};

use super::{Error, ErrorKind, NAME, Result};

/// The name and the interface of the bus itself.
pub(super) const DRIVER: &str = "org.freedesktop.DBus";
const DRIVER_PATH: &str = "/org/freedesktop/DBus";

/// The default call timeout of libdbus and sd-bus.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(25);

/// Where to look for the daemon.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bus {
    /// The bus where the daemon runs, or else one that can start it. The system bus is tried first.
    #[default]
    Any,
    /// The system bus, where the installed service is.
    System,
    /// The session bus, where `dotmatrixd --session` and `dotmatrixd --demo` are.
    Session,
    /// The bus at a D-Bus address, such as `unix:path=/run/kiosk/bus`.
    Address(String),
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("the system bus or the session bus"),
            Self::System => f.write_str("the system bus"),
            Self::Session => f.write_str("the session bus"),
            Self::Address(address) => write!(f, "the bus at {address}"),
        }
    }
}

/// A connection, and the options for the calls made on it.
#[derive(Clone, Debug)]
pub(super) struct Caller {
    pub connection: Connection,
    pub bus: Bus,
    pub auto_start: bool,
    pub timeout: Duration,
}

impl Caller {
    pub async fn open(bus: Bus) -> Result<Self> {
        match bus {
            Bus::Any => Self::find().await,
            bus => Self::dial(bus).await,
        }
    }

    /// A second connection to the same bus.
    pub async fn another(&self) -> Result<Self> {
        let connection = Self::dial(self.bus.clone()).await?.connection;
        Ok(Self {
            connection,
            ..self.clone()
        })
    }

    async fn dial(bus: Bus) -> Result<Self> {
        let builder = match &bus {
            Bus::Any | Bus::System => Builder::system(),
            Bus::Session => Builder::session(),
            Bus::Address(address) => Builder::address(address.as_str()),
        };
        let failed = |cause: &dyn fmt::Display| {
            Error::new(ErrorKind::Bus, format!("cannot connect to {bus}: {cause}"))
        };
        let connection = tokio::time::timeout(DEFAULT_TIMEOUT, builder.build())
            .await
            .map_err(|_| failed(&"it does not answer"))?
            .map_err(|error| failed(&error).caused_by(error))?;
        Ok(Self {
            connection,
            bus,
            auto_start: true,
            timeout: DEFAULT_TIMEOUT,
        })
    }

    /// Prefers a running daemon to an activatable one, so that a stopped service does not hide a
    /// demo.
    async fn find() -> Result<Self> {
        let mut reachable = Vec::new();
        for bus in [Bus::System, Bus::Session] {
            // Headless boards have no session bus, and containers no system bus.
            let Ok(caller) = Self::dial(bus).await else {
                continue;
            };
            if let Ok(Some(_)) = caller.owner().await {
                return Ok(caller);
            }
            reachable.push(caller);
        }
        for caller in reachable {
            let names: Result<Vec<String>> = caller.call_driver("ListActivatableNames", &()).await;
            if names.is_ok_and(|names| names.iter().any(|name| name == NAME)) {
                return Ok(caller);
            }
        }
        Err(Error::no_daemon(&Bus::Any))
    }

    /// The unique name of the running daemon.
    pub async fn owner(&self) -> Result<Option<String>> {
        match self.call_driver("GetNameOwner", &NAME).await {
            Err(error) if error.kind() == ErrorKind::NoDaemon => Ok(None),
            owner => owner.map(Some),
        }
    }

    pub async fn call<B, R>(&self, path: &str, interface: &str, method: &str, body: &B) -> Result<R>
    where
        B: Serialize + DynamicType,
        R: for<'d> DynamicDeserialize<'d>,
    {
        let proxy = self.proxy(NAME, path, interface).await?;
        self.call_on(&proxy, method, body).await
    }

    /// Calls the bus itself.
    pub async fn call_driver<B, R>(&self, method: &str, body: &B) -> Result<R>
    where
        B: Serialize + DynamicType,
        R: for<'d> DynamicDeserialize<'d>,
    {
        let proxy = self.proxy(DRIVER, DRIVER_PATH, DRIVER).await?;
        self.call_on(&proxy, method, body).await
    }

    /// Calls the daemon without starting it and without expecting a reply.
    pub async fn notify(&self, path: &str, interface: &str, method: &str) -> Result<()> {
        let flags = MethodFlags::NO_REPLY_EXPECTED | MethodFlags::NO_AUTO_START;
        let proxy = self.proxy(NAME, path, interface).await?;
        let sent = proxy.call_with_flags::<_, _, ()>(method, flags, &()).await;
        sent.map(drop).map_err(|error| self.error(error))
    }

    pub fn error(&self, error: zbus::Error) -> Error {
        Error::from_zbus(error, &self.bus)
    }

    async fn proxy<'a>(&self, to: &'a str, path: &'a str, interface: &'a str) -> Result<Proxy<'a>> {
        proxy::Builder::new(&self.connection)
            .destination(to)
            .path(path)
            .interface(interface)
            .cache_properties(CacheProperties::No)
            .build()
            .await
            .map_err(|error| self.error(error))
    }

    async fn call_on<B, R>(&self, proxy: &Proxy<'_>, method: &str, body: &B) -> Result<R>
    where
        B: Serialize + DynamicType,
        R: for<'d> DynamicDeserialize<'d>,
    {
        let mut flags = MethodFlags::empty();
        flags.set(MethodFlags::NO_AUTO_START, !self.auto_start);
        let call = proxy.call_with_flags(method, flags, body);
        match tokio::time::timeout(self.timeout, call).await {
            Ok(Ok(Some(answer))) => Ok(answer),
            Ok(Err(error)) => Err(self.error(error)),
            Ok(Ok(None)) | Err(_) => Err(Error::new(
                ErrorKind::NoReply,
                format!("no answer to {method} within {:?}", self.timeout),
            )),
        }
    }
}
