//! A named pipe where a file belongs. Reading it would wait for its writer for ever.

use std::fs::{self, File};

use rustix::fs::{CWD, Mode, mkfifoat};

use crate::{
    main_with, start,
    support::{Bus, Daemon, NAME, ONE_DISPLAY},
};

/// Returns a writer that stays silent.
fn make_pipe(bus: &Bus, name: &str) -> File {
    let path = bus.path(name);
    mkfifoat(CWD, &path, Mode::RWXU).unwrap();
    File::options().read(true).write(true).open(path).unwrap()
}

fn refused_reload(bus: &Bus) -> String {
    let manager = "io.dotmatrix1.Manager";
    bus.ask(&["call", NAME, "/io/dotmatrix1", manager, "Reload"])
        .unwrap_err()
}

#[test]
fn a_reload_refuses_a_font_that_is_a_pipe() {
    let (bus, mut daemon) = start(&main_with("text = 'kept'"));
    let _writer = make_pipe(&bus, "my.bdf");
    fs::write(&daemon.config, main_with("font = 'my.bdf'")).unwrap();
    let error = refused_reload(&bus);
    assert!(
        error.contains("my.bdf: it is not a regular file"),
        "{error}"
    );
    assert_eq!(bus.shown(), "kept");
    assert!(daemon.stop().success());
}

#[test]
fn a_reload_refuses_a_config_that_is_a_pipe() {
    let (bus, mut daemon) = start(&main_with("text = 'kept'"));
    let _writer = make_pipe(&bus, "pipe");
    fs::rename(bus.path("pipe"), &daemon.config).unwrap();
    let error = refused_reload(&bus);
    assert!(error.contains("toml: it is not a regular file"), "{error}");
    assert_eq!(bus.shown(), "kept");
    assert!(daemon.stop().success());
}

#[test]
fn a_state_file_that_is_a_pipe_is_left_alone() {
    let bus = Bus::start();
    let _writer = make_pipe(&bus, "state");
    let mut daemon = Daemon::start_with(&bus, ONE_DISPLAY, |command| {
        command.arg("--state-file").arg(bus.path("state"));
    });
    bus.run(&["SetText", "s", "works"]);
    assert!(daemon.stop().success());
    let log = daemon.log();
    assert!(log.contains("nothing will be saved"), "{log}");
    assert!(!bus.path("state").is_file());
}
