//! Applies a reloaded config to the displays.

use std::io;

use tracing::{error, info};

use super::{Core, display::Display, event::Event};
use crate::daemon::config::{self, DisplayConfig};
use crate::daemon::scene::Time;

impl Core {
    /// Reads the config again. An invalid config changes nothing.
    ///
    /// Only a changed outcome is logged, so that repeated calls do not fill the journal.
    pub fn reload(&mut self, now: Time) -> Result<(), config::Error> {
        let loaded = self.config_file.reload();
        let previous = std::mem::replace(&mut self.reload_error, loaded.as_ref().err().cloned());
        let configs = loaded.inspect_err(|error| {
            if previous.as_ref() != Some(error) {
                error!("keeping the old configuration: {error}");
            }
        })?;
        let unchanged = self.displays.iter().map(Display::config).eq(&configs);
        if !unchanged && let Err(error) = self.reconcile(configs, now) {
            // The old displays have released their devices, so the reload cannot be undone.
            error!("cannot start a thread: {error}");
            std::process::exit(1);
        }
        if !unchanged || previous.is_some() {
            info!("reloaded the configuration");
        }
        Ok(())
    }

    fn reconcile(&mut self, configs: Vec<DisplayConfig>, now: Time) -> io::Result<()> {
        self.past_revisions += 1;
        let mut staying = self.retire_unwanted(&configs, now);
        for config in configs {
            let known = staying
                .iter()
                .position(|display| display.name() == config.name);
            let display = if let Some(index) = known {
                let mut display = staying.remove(index);
                display.reconfigure(config, &mut self.workers, now)?;
                display
            } else {
                self.events.push(Event::Added(config.name.clone()));
                Display::new(config, &mut self.workers, now)?
            };
            self.displays.push(display);
        }
        Ok(())
    }

    /// Releases all hardware that `configs` do not keep, before a new display opens it. Empties
    /// `self.displays`, and returns the displays that are still configured.
    fn retire_unwanted(&mut self, configs: &[DisplayConfig], now: Time) -> Vec<Display> {
        self.workers.retired.retain(|worker| !worker.has_ended());
        let mut staying = Vec::new();
        for mut display in std::mem::take(&mut self.displays) {
            display.advance(now, &mut self.events);
            let new = configs.iter().find(|config| config.name == display.name());
            if !new.is_some_and(|config| display.keeps_hardware(config)) {
                self.workers.retired.push(display.retire());
            }
            if new.is_some() {
                staying.push(display);
            } else {
                self.past_revisions += display.revision();
                display.remove(&mut self.events);
            }
        }
        staying
    }
}
