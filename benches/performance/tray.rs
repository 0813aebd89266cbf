//! What the tray applet takes from the machine while there is nothing to do.

use std::thread::sleep;

use crate::Effort;
use crate::rig::Process;
use crate::support::panel::Panel;
use crate::support::{self, Bus, CTL, Daemon, ONE_DISPLAY, wait_until};
use crate::table::{Table, megabytes};

pub fn at_rest(table: &mut Table, effort: Effort) {
    let bus = Bus::start();
    let _daemon = Daemon::start(&bus, &format!("{ONE_DISPLAY}text = 'A text that scrolls'"));
    let mut command = bus.command(CTL);
    command
        .arg("tray")
        .env("XDG_CONFIG_HOME", bus.path("config"));
    let applet = support::Process(command.stderr(std::process::Stdio::null()).spawn().unwrap());
    let (process, panel) = (Process(applet.0.id()), Panel::start(&bus.address));
    wait_until("it shows the text", || panel.tooltip().contains("scrolls"));
    assert!(!panel.icon().is_empty() && !panel.menu().is_empty());

    // A thread that helped to connect ends after ten idle seconds.
    sleep(effort.seconds(15));
    let before = process.wakeups();
    sleep(effort.seconds(30));
    let (wakeups, idle) = (
        process.wakeups().saturating_sub(before),
        megabytes(process.resident_kb()),
    );
    table.judge(
        "`tray`: wake-ups in 30 s while a text scrolls and nothing is ticked",
        wakeups.to_string(),
        String::new(),
        "none",
        wakeups == 0,
    );
    for label in ["CPU", "Memory", "Clock"] {
        panel.choose(label);
    }
    wait_until("they show", || {
        bus.call("main", &["ListMessages"])
            .unwrap()
            .starts_with("aa{sv} 3 ")
    });
    let ticked = megabytes(process.resident_kb());
    table.judge(
        "`tray`: resident memory, with nothing and with three items ticked",
        format!("{idle:.1} MB and {ticked:.1} MB"),
        String::new(),
        "under 8 MB",
        ticked < 8.0,
    );
}
