//! Carries out the user's actions, and keeps the ticked screens on the display.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::sync::{mpsc::UnboundedReceiver, watch};

use super::autostart;
use super::choices::{self, Choices};
use super::view::{Action, Adjustment, View};
use crate::client::{self, Client, ErrorKind};
use crate::common::stats::Selection;
use crate::ctl::levels::{allowed_levels, spread, step};
use crate::ctl::monitor::{Monitor, Observation, Present};
use crate::ctl::outage::is_transient;
use crate::ctl::screens::{HealthReport, Runner, Screen, Wakeup, file};
use crate::ctl::{Failure, Outcome, Target, output};

const KEY_PREFIX: &str = "tray";
const MY_KEY_PREFIX: &str = "tray.my";
const INTERVAL: Duration = Duration::from_secs(1);
/// How many brightness levels the menu offers.
const MENU_LEVELS: usize = 8;

/// What a problem concerns. Each is reported once, and stays in the tooltip until it is solved.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Concern {
    /// The daemon refuses the applet, or fails its calls.
    Calls,
    ChoicesFile,
    ScreensFile,
    Autostart,
    Screen(String),
}

pub struct Applet {
    target: Target,
    config_home: PathBuf,
    choices: Choices,
    monitor: Monitor,
    /// `None` until the monitor has looked.
    observation: Option<Observation>,
    absence: Option<String>,
    /// `None` while nothing is ticked, or the screens cannot be shown.
    runner: Option<Runner>,
    problems: BTreeMap<Concern, Option<String>>,
}

impl Applet {
    pub fn new(target: &Target, config_home: &Path) -> Self {
        let loaded = Choices::load(config_home);
        let choices = loaded.clone().unwrap_or_default();
        // `--display` overrides the remembered display.
        let preferred = choices.display.clone().filter(|_| target.display.is_none());
        let mut applet = Self {
            target: target.clone(),
            config_home: config_home.to_owned(),
            choices,
            monitor: Monitor::start(target, preferred),
            observation: None,
            absence: None,
            runner: None,
            problems: BTreeMap::new(),
        };
        applet.report(Concern::ChoicesFile, loaded.err());
        applet
    }

    pub async fn run(
        &mut self,
        mut actions: UnboundedReceiver<Action>,
        views: &watch::Sender<View>,
    ) {
        loop {
            let done = tokio::select! {
                Some(action) = actions.recv() => self.act(action).await,
                observation = self.monitor.next() => self.observe(observation).await,
                wakeup = next_wakeup(&mut self.runner) => self.handle(wakeup).await,
            };
            if let Err(failure) = async {
                done?;
                self.publish().await
            }
            .await
            {
                self.stop_screens().await;
                self.report(Concern::Calls, Some(failure.to_string()));
            }
            if let Some(view) = self.view() {
                views.send_replace(view);
            }
        }
    }

    /// Ends the screens' commands and messages.
    pub async fn stop_screens(&mut self) {
        if let Some(mut runner) = self.runner.take() {
            runner.stop_reading().await;
        }
    }

    fn present(&self) -> Option<&Present> {
        self.observation.as_ref()?.display.as_ref().ok()
    }

    async fn observe(&mut self, observation: Observation) -> Outcome {
        let place = |it: &Present| (it.bus.clone(), it.display.name().to_owned());
        let old_place = self.present().map(place);
        output::note_if_new(&mut self.absence, observation.display.clone().err());
        self.observation = Some(observation);
        if self.present().map(place) == old_place {
            return Ok(());
        }
        self.stop_screens().await;
        if let Some(Present { display, .. }) = self.present() {
            // Flush changes nothing, but needs the permission to write.
            let refused = display
                .flush()
                .await
                .err()
                .filter(|it| it.kind() == ErrorKind::AccessDenied);
            self.report(
                Concern::Calls,
                refused.map(|it| Failure::from(it).to_string()),
            );
        }
        self.load_screens().await
    }

    async fn act(&mut self, action: Action) -> Outcome {
        match action {
            Action::ToggleItem(item) => self.choices.toggle(item),
            Action::ToggleMyScreens => self.choices.my_screens ^= true,
            Action::UseDisplay(name) => {
                self.monitor = Monitor::start(&self.target, Some(name.clone()));
                self.choices.display = Some(name);
                self.save_choices();
                return Ok(());
            }
            Action::ToggleAutostart => {
                let toggled = autostart::toggle(&self.config_home, &self.target.bus());
                self.report(Concern::Autostart, toggled.err());
                return Ok(());
            }
            Action::Quit => return Ok(()),
            Action::Adjust(adjustment) => return self.adjust(adjustment).await,
        }
        self.save_choices();
        self.load_screens().await
    }

    async fn adjust(&mut self, adjustment: Adjustment) -> Outcome {
        let Some(Present { display, .. }) = self.present() else {
            return Ok(());
        };
        let adjusted: client::Result<()> = async {
            // The monitor may not have seen the previous notch of the wheel yet.
            let now = display.properties().await?;
            match adjustment {
                Adjustment::TogglePower => display.set_powered(!now.powered).await,
                Adjustment::BrightnessTo(percent) => display.set_brightness(percent).await,
                Adjustment::BrightnessBy(size) => {
                    display
                        .set_brightness(step(now.brightness, size, &allowed_levels(&now)))
                        .await
                }
            }
        }
        .await;
        // The monitor reports an outage.
        Ok(adjusted.or_else(|error| {
            if is_transient(&error) {
                Ok(())
            } else {
                Err(error)
            }
        })?)
    }

    fn save_choices(&mut self) {
        self.report(
            Concern::ChoicesFile,
            self.choices.save(&self.config_home).err(),
        );
    }

    /// Replaces the running screens with those that are ticked.
    async fn load_screens(&mut self) -> Outcome {
        let mut screens = self.ticked_screens();
        self.problems
            .retain(|concern, _| !matches!(concern, Concern::Screen(_)));
        let Some(Present { bus, display, .. }) =
            self.present().filter(|_| !screens.is_empty()).cloned()
        else {
            self.stop_screens().await;
            return Ok(());
        };
        for screen in &mut screens {
            screen.display.get_or_insert(display.name().to_owned());
        }
        let runner = match &mut self.runner {
            Some(runner) => runner,
            // The messages end with the runner, since it has a connection of its own.
            none => none.insert(Runner::new(
                Client::connect(bus).await?.auto_start(false),
                Duration::ZERO,
            )?),
        };
        runner.load(screens, &self.target).await
    }

    fn ticked_screens(&mut self) -> Vec<Screen> {
        let stat = |&item| Screen::of_stat(item, KEY_PREFIX, Selection::default(), INTERVAL);
        let mut screens = Vec::from_iter(self.choices.items.iter().map(stat));
        let mine = match self.choices.my_screens {
            true => file::load(&choices::screens_file(&self.config_home), MY_KEY_PREFIX),
            false => Ok(Vec::new()),
        };
        let problem = mine.map(|mine| screens.extend(mine)).err();
        let remedy = "Then untick My screens, and tick it again.";
        self.report(
            Concern::ScreensFile,
            problem.map(|it| format!("{it}\n  {remedy}")),
        );
        screens
    }

    async fn handle(&mut self, wakeup: Outcome<Wakeup>) -> Outcome {
        match &mut self.runner {
            Some(runner) => runner.handle(wakeup?).await,
            None => Ok(()),
        }
    }

    async fn publish(&mut self) -> Outcome {
        let Some(runner) = &mut self.runner else {
            return Ok(());
        };
        for HealthReport { screen, problem } in runner.publish().await? {
            let problem = problem.map(|problem| problem.describe(&screen));
            self.report(Concern::Screen(screen), problem);
        }
        Ok(())
    }

    fn report(&mut self, concern: Concern, problem: Option<String>) {
        output::note_if_new(self.problems.entry(concern).or_default(), problem);
    }

    fn view(&self) -> Option<View> {
        let observation = self.observation.as_ref()?;
        let mut view = View {
            summary: observation.summary(),
            choices: self.choices.clone(),
            displays: (observation.names.clone(), None),
            levels: (Vec::new(), None),
        };
        for problem in self.problems.values().flatten() {
            view.summary.remark(problem);
        }
        if let Some(Present { properties, .. }) = self.present() {
            view.displays.1 = observation
                .names
                .iter()
                .position(|it| *it == properties.name);
            let levels = Vec::from_iter(spread(&allowed_levels(properties), MENU_LEVELS));
            let distance = |&index: &usize| (levels[index] - properties.brightness).abs();
            let nearest = (0..levels.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            view.levels = (levels, nearest.filter(|_| properties.brightness > 0.0));
        }
        Some(view)
    }
}

/// Cancel safe.
async fn next_wakeup(runner: &mut Option<Runner>) -> Outcome<Wakeup> {
    match runner {
        Some(runner) => runner.wait().await,
        None => std::future::pending().await,
    }
}
