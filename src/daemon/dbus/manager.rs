//! `io.dotmatrix1.Manager`, and what a reload does to the displays.

use tracing::{error, info};

use super::{
    Service,
    call::Error,
    interface::{Interface, method},
    object::Object,
    out_of_threads,
    properties::{Property, Source},
    standard,
};
use crate::daemon::config::{self, DisplayConfig};
use crate::daemon::core::Display;
use crate::daemon::scene::Time;

pub static INTERFACE: Interface = Interface {
    name: "io.dotmatrix1.Manager",
    methods: &[method("Reload", &[], &[], |service, call| {
        service
            .reload(service.now)
            .map_err(|error| Error::own("Config", error))?;
        call.reply(&())
    })],
    signals: &[],
    properties: &[Property {
        name: "Version",
        signature: "s",
        get: Source::Constant(env!("CARGO_PKG_VERSION")),
        set: None,
    }],
};

impl Service {
    /// Reads the config again. A bad one changes nothing.
    ///
    /// Only news is logged, so that calling this over and over does not fill the journal.
    pub fn reload(&mut self, now: Time) -> Result<(), config::Error> {
        let loaded = self.source.load();
        let previous = std::mem::replace(&mut self.reload_error, loaded.as_ref().err().cloned());
        let configs = loaded.inspect_err(|error| {
            if previous.as_ref() != Some(error) {
                error!("keeping the old configuration: {error}");
            }
        })?;
        let unchanged = self.displays().map(Display::config).eq(&configs);
        if !unchanged {
            self.reconcile(configs, now);
        }
        if !unchanged || previous.is_some() {
            info!("reloaded the configuration");
        }
        Ok(())
    }

    fn reconcile(&mut self, configs: Vec<DisplayConfig>, now: Time) {
        // All that is given up is retired first, since a new display may be wired to it.
        self.workers.retired.retain(|worker| !worker.has_ended());
        let mut staying = Vec::new();
        for mut object in std::mem::take(&mut self.objects) {
            object.display.advance(now);
            object.announce_ended(&mut self.outbox);
            let new = configs
                .iter()
                .find(|config| config.name == object.display.config().name);
            if !new.is_some_and(|config| object.display.keeps_hardware(config)) {
                self.workers.retired.push(object.display.retire());
            }
            if new.is_some() {
                staying.push(object);
            } else {
                object.take_leave(&mut self.outbox);
                self.outbox.push(standard::interfaces_removed(&object));
            }
        }
        for config in configs {
            let known = staying
                .iter()
                .position(|object| object.display.config().name == config.name);
            let object = match known.map(|index| staying.remove(index)) {
                Some(mut object) => object
                    .display
                    .reconfigure(config, &self.workers, now)
                    .map(|()| object),
                None => Display::new(config, &self.workers, now)
                    .map(Object::new)
                    .inspect(|object| self.outbox.push(standard::interfaces_added(object))),
            };
            self.objects
                .push(object.unwrap_or_else(|error| out_of_threads(&error)));
        }
    }
}
