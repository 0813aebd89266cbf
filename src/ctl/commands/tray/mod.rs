//! The tray applet.
//!
//! ```text
//! item, dbusmenu ◀─▶ panel ─Action─▶ applet ─▶ screens ─▶ daemon
//!                      ▲              │  ▲                  │
//!                      └─────View─────┘  └──── monitor ◀────┘
//! ```

mod applet;
mod autostart;
mod choices;
mod dbusmenu;
mod icon;
mod item;
mod menu;
mod object;
mod panel;
mod view;

use std::path::PathBuf;

use tokio::sync::{mpsc, watch};

use self::applet::Applet;
use self::panel::Panel;
use self::view::View;
use crate::common::interrupt::Interrupt;
use crate::ctl::{Failure, Outcome, Target, output};

/// Show an icon in the desktop's panel, with a menu of statistics to put on the display
///
/// A click switches the display on or off, and the wheel changes its brightness. The applet waits
/// for a panel or a daemon that is not running.
#[derive(clap::Args)]
pub struct Args {}

pub async fn run(_: Args, target: &Target) -> Outcome {
    let folder = config_home()?;
    let mut interrupt = Interrupt::catch()?;
    let Some(panel) = Panel::connect(&folder).await? else {
        output::note("the applet is already running in this session");
        return Ok(());
    };
    let (views, shown) = watch::channel(View::default());
    let (sender, actions) = mpsc::unbounded_channel();
    let mut applet = Applet::new(target, &folder);
    tokio::select! {
        () = applet.run(actions, &views) => {}
        () = panel.serve(shown, sender) => {}
        () = interrupt.wait() => {}
    }
    applet.stop_screens().await;
    Ok(())
}

fn config_home() -> Outcome<PathBuf> {
    let given = std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from);
    let default = || Some(std::env::home_dir()?.join(".config"));
    let folder = given.filter(|it| it.is_absolute()).or_else(default);
    folder
        .ok_or_else(|| Failure::new("this user has no home folder").remedy("Set XDG_CONFIG_HOME."))
}
