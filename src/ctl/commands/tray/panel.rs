//! The applet's place in the desktop session, and its connection to the panel.

use std::time::Duration;

use ksni::{Handle, TrayMethods};
use tokio::sync::watch;
use zbus::Connection;
use zbus::fdo::RequestNameFlags;

use super::item::{Item, View};
use crate::ctl::{Failure, Outcome, output};

/// Only one applet in a session can have this name.
const NAME: &str = "io.dotmatrix1.Tray";
/// A panel that shows tray icons has this name.
const WATCHER: &str = "org.kde.StatusNotifierWatcher";
/// The pause before asking a panel again that has refused the icon.
const RETRY: Duration = Duration::from_secs(2);

pub struct Session(Connection);

impl Session {
    /// Returns `None` if the session has an applet already.
    pub async fn join() -> Outcome<Option<Self>> {
        let failed = |error| {
            Failure::new(format!("cannot connect to the session bus: {error}"))
                .remedy("Start the applet from a desktop session.")
        };
        let bus = Connection::session().await.map_err(failed)?;
        match bus
            .request_name_with_flags(NAME, RequestNameFlags::DO_NOT_QUEUE)
            .await
        {
            Ok(_) => Ok(Some(Self(bus))),
            Err(zbus::Error::NameTaken) => Ok(None),
            Err(error) => Err(failed(error)),
        }
    }

    /// Shows each of the `views` in any panel that is running. Returns when the session ends.
    pub async fn show(&self, item: Item, mut views: watch::Receiver<View>) {
        let follow = async {
            // Without a first view, the icon would flash as absent at every start.
            views.changed().await.ok();
            let view = views.borrow().clone();
            let handle = self.register(Item { view, ..item }).await;
            while views.changed().await.is_ok() {
                let view = views.borrow_and_update().clone();
                handle.update(|item| item.view = view).await;
            }
        };
        tokio::select! {
            () = follow => {}
            () = self.0.closed() => {}
        }
    }

    /// From then on, ksni registers the item again with each panel that starts.
    async fn register(&self, item: Item) -> Handle<Item> {
        let mut problem = None;
        loop {
            let had_panel = self.has_panel().await;
            match item.clone().assume_sni_available(true).spawn().await {
                // ksni misses a panel that starts at the same moment, which is likely at login.
                Ok(handle) if !had_panel && self.has_panel().await => handle.shutdown().await,
                Ok(handle) => return handle,
                Err(error) => {
                    output::note_if_new(
                        &mut problem,
                        Some(format!("waiting for the panel: {error}")),
                    );
                    tokio::time::sleep(RETRY).await;
                }
            }
        }
    }

    async fn has_panel(&self) -> bool {
        let driver = Some("org.freedesktop.DBus");
        let reply = self.0.call_method(
            driver,
            "/org/freedesktop/DBus",
            driver,
            "NameHasOwner",
            &WATCHER,
        );
        reply
            .await
            .is_ok_and(|reply| reply.body().deserialize().unwrap_or(false))
    }
}
