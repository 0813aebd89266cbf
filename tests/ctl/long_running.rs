//! Commands that run on, when their output is not read or the daemon does not answer.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::process::Stdio;

use rustix::fs::{OFlags, fcntl_setfl};
use rustix::process::Signal;

use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{Bus, BusProgram, DAEMON, ONE_DISPLAY, Process, wait_until};

/// A pipe on which any write blocks.
fn full_pipe() -> (PipeReader, PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    while writer.write(&[0; 4096]).is_ok() {}
    fcntl_setfl(&writer, OFlags::empty()).unwrap();
    (reader, writer)
}

fn is_blocked_on_a_pipe(process: &Process) -> bool {
    let threads = std::fs::read_dir(format!("/proc/{}/task", process.0.id())).unwrap();
    threads.flatten().any(|thread| {
        let place = std::fs::read_to_string(thread.path().join("wchan"));
        place.is_ok_and(|place| place.ends_with("pipe_write"))
    })
}

#[test]
fn a_signal_ends_each_although_nobody_reads_its_output() {
    // The failed display gives each of them something to say.
    let (site, empty) = (Site::new(UNPLUGGED), Site::without_daemon());
    let screens = site.write("screens.toml", "[[screen]]\ntext = 'Hi'");
    let screens = format!("screens {}", screens.display());
    let lines = [
        ("watch", 0),
        ("stats", 0),
        (&*screens, 0),
        ("timer 1h", 1),
        ("test", 1),
    ];
    let mut commands = Vec::from_iter(lines.map(|(line, status)| (site.command(line), status)));
    commands.push((empty.program(DAEMON), 0));
    commands.last_mut().unwrap().0.arg("--demo");

    let (_reader, writer) = full_pipe();
    let output = || Stdio::from(writer.try_clone().unwrap());
    let signals = [Signal::INT, Signal::TERM].into_iter().cycle();
    let started = commands
        .iter_mut()
        .zip(signals)
        .map(|((command, status), signal)| {
            let process = Process(command.stdout(output()).stderr(output()).spawn().unwrap());
            wait_until("it is stuck", || is_blocked_on_a_pipe(&process));
            process.signal(signal);
            (process, *status, format!("{command:?}"))
        });
    for (mut process, status, command) in Vec::from_iter(started) {
        assert_eq!(process.wait().code(), Some(status), "{command}");
    }
}

#[test]
fn watch_and_pipe_go_on_after_a_call_that_timed_out() {
    let limit = r#"<limit name="reply_timeout">2000</limit>"#;
    let mut site = Site::on(Bus::served_by(BusProgram::Daemon, limit));
    site.start(ONE_DISPLAY);
    let (watch, mut pipe) = (site.spawn("watch"), site.spawn("pipe --json"));
    pipe.feed(b"{\"text\": 0}\n");
    wait_until("they work", || {
        site.get("Text") == "0" && !watch.stdout().is_empty()
    });

    // The change makes `watch` call the daemon, which by then is stopped.
    watch.pause();
    site.ctl("brightness 20").ok();
    site.pause();
    watch.signal(Signal::CONT);
    pipe.feed(b"{\"key\": \"a\", \"text\": 1}\n{\"key\": \"b\", \"text\": 2}\n");
    wait_until("both calls have failed", || {
        watch.stdout().contains("Waiting") && pipe.stderr().contains("carrying on")
    });
    site.signal(Signal::CONT);
    wait_until("watch draws again", || {
        watch
            .stdout()
            .rsplit("Waiting")
            .next()
            .unwrap()
            .contains("ok, 20%")
    });
    wait_until("pipe has sent the rest", || site.keys() == ["a", "b"]);
}

#[test]
fn watch_draws_no_garbled_picture_when_a_reload_changes_the_rows() {
    let configs = ["SCD5583A", "SCE5780"].map(|part| emulated("main", part) + "text = 'Hello'");
    let site = Site::new(&configs[0]);
    let watch = site.spawn("watch");
    let mut good = Vec::new();
    for config in configs.iter().cycle().take(8) {
        site.reconfigure(config);
        site.call(&["Flush"]);
        let picture = site.ctl("watch --once").ok();
        wait_until("it is drawn", || {
            watch.stdout().ends_with(&format!("{picture}\n"))
        });
        good.extend(
            picture
                .split_once('\n')
                .map(|(_, dots)| dots.trim_end().to_owned()),
        );
    }
    for picture in watch.stdout().split_terminator("\n\n") {
        let (_, dots) = picture.split_once('\n').unwrap();
        assert!(good.iter().any(|it| it == dots.trim_end()), "{picture}");
    }
}
