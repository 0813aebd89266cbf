//! The applet's connection to the session bus, on which it serves whichever panel is running.
//!
//! The crate ksni speaks the same protocols, but through an older zbus. Linking both made
//! `dotmatrixctl` over a megabyte larger, also on appliances that have no desktop.

use std::num::NonZeroU32;
use std::path::Path;
use std::time::Duration;

use futures_util::StreamExt;
use tokio::sync::{mpsc::UnboundedSender, watch};
use tokio::time::{Instant, sleep_until};
use zbus::fdo::RequestNameFlags;
use zbus::message::{Flags, Type};
use zbus::{Connection, Message, MessageStream};

use super::dbusmenu::Menu;
use super::item::Item;
use super::menu::Entry;
use super::object::{Object, refuse};
use super::view::{Action, View};
use crate::ctl::{Failure, Outcome, output};

/// Only one applet in a session can have this name.
const NAME: &str = "io.dotmatrix1.Tray";
/// A panel that shows tray icons has this name.
const WATCHER: &str = "org.kde.StatusNotifierWatcher";
const DRIVER: &str = "org.freedesktop.DBus";
/// The pause before asking a panel again that has refused the icon, as one may while it starts.
const RETRY: Duration = Duration::from_secs(2);

pub struct Panel<'a> {
    bus: Connection,
    messages: MessageStream,
    config_home: &'a Path,
    view: View,
    item: Item,
    menu: Menu,
    /// When to offer the icon to the panel next, and the serial number of the last such call.
    register_at: Option<Instant>,
    registration: Option<NonZeroU32>,
    /// Why no panel shows the icon.
    absence: Option<String>,
}

impl<'a> Panel<'a> {
    /// Returns `None` if the session has an applet already.
    pub async fn connect(config_home: &'a Path) -> Outcome<Option<Self>> {
        match Self::join_session(config_home).await {
            Ok(panel) => Ok(Some(panel)),
            Err(zbus::Error::NameTaken) => Ok(None),
            Err(error) => Err(
                Failure::new(format!("cannot connect to the session bus: {error}"))
                    .remedy("Start the applet from a desktop session."),
            ),
        }
    }

    async fn join_session(config_home: &'a Path) -> zbus::Result<Self> {
        let bus = Connection::session().await?;
        bus.request_name_with_flags(NAME, RequestNameFlags::DO_NOT_QUEUE)
            .await?;
        let rule =
            format!("type='signal',sender='{DRIVER}',member='NameOwnerChanged',arg0='{WATCHER}'");
        bus.call_method(
            Some(DRIVER),
            "/org/freedesktop/DBus",
            Some(DRIVER),
            "AddMatch",
            &rule,
        )
        .await?;
        Ok(Self {
            messages: MessageStream::from(&bus),
            bus,
            config_home,
            view: View::default(),
            item: Item::default(),
            menu: Menu::new(Entry::root(&View::default(), config_home)),
            register_at: Some(Instant::now()),
            registration: None,
            absence: None,
        })
    }

    /// Shows each of the `views`, and passes on the user's actions. Returns when the user quits or
    /// the session ends.
    pub async fn serve(
        mut self,
        mut views: watch::Receiver<View>,
        actions: UnboundedSender<Action>,
    ) {
        // Without a first view, the icon would flash as absent at every start.
        views.changed().await.ok();
        views.mark_changed();
        loop {
            let mut asked = Vec::new();
            let due = self.register_at;
            let outgoing = tokio::select! {
                biased;
                Ok(()) = views.changed() => {
                    self.view = views.borrow_and_update().clone();
                    let summary = self.view.summary.clone();
                    [self.item.update(summary), self.update_menu()].into_iter().flatten().collect()
                }
                () = sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => vec![self.register()],
                message = self.messages.next() => match message {
                    Some(Ok(message)) => self.receive(&message, &mut asked),
                    _ => return,
                },
            };
            for message in outgoing.into_iter().flatten() {
                // If the bus is gone, the stream of messages ends too.
                self.bus.send(&message).await.ok();
            }
            for action in asked {
                // Quitting does not wait for the applet, which may be waiting for the daemon.
                if action == Action::Quit || actions.send(action).is_err() {
                    return;
                }
            }
        }
    }

    fn update_menu(&mut self) -> Vec<zbus::Result<Message>> {
        self.menu.update(Entry::root(&self.view, self.config_home))
    }

    /// The reply is not awaited, since a panel may first call the applet.
    fn register(&mut self) -> zbus::Result<Message> {
        self.register_at = None;
        let call = Message::method_call("/StatusNotifierWatcher", "RegisterStatusNotifierItem");
        let name = self.bus.unique_name().map_or(NAME, |name| name.as_str());
        let call = call.destination(WATCHER).interface(WATCHER).build(&name)?;
        self.registration = Some(call.primary_header().serial_num());
        Ok(call)
    }

    /// Returns the messages to send in turn.
    fn receive(
        &mut self,
        message: &Message,
        actions: &mut Vec<Action>,
    ) -> Vec<zbus::Result<Message>> {
        let header = message.header();
        let member = header.member().map_or("", |it| it.as_str());
        match message.message_type() {
            Type::MethodCall => {
                // The files that the menu depends on may have changed since it was last open.
                let is_opening = member.starts_with("AboutToShow");
                let mut outgoing = if is_opening {
                    self.update_menu()
                } else {
                    Vec::new()
                };
                let reply = match header.path().map_or("", |it| it.as_str()) {
                    Item::PATH => self.item.answer(message, actions),
                    Menu::PATH => self.menu.answer(message, actions),
                    _ => refuse(message, "UnknownObject", "there is no such object"),
                };
                let wants_reply = !header.primary().flags().contains(Flags::NO_REPLY_EXPECTED);
                outgoing.extend(wants_reply.then_some(reply));
                return outgoing;
            }
            // If the panel has left, the error in reply to this tells the user.
            Type::Signal if member == "NameOwnerChanged" => self.register_at = Some(Instant::now()),
            _ if header
                .reply_serial()
                .is_some_and(|it| Some(it) == self.registration) =>
            {
                self.check_registration(header.error_name().map(|it| it.as_str()));
            }
            _ => {}
        }
        Vec::new()
    }

    fn check_registration(&mut self, error: Option<&str>) {
        let absence = error.map(|error| {
            if error.ends_with(".ServiceUnknown") || error.ends_with(".NameHasNoOwner") {
                return "waiting for a panel that shows tray icons".to_owned();
            }
            self.register_at.get_or_insert(Instant::now() + RETRY);
            format!("waiting for the panel, which answers {error}")
        });
        output::note_if_new(&mut self.absence, absence);
    }
}
