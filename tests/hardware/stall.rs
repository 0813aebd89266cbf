//! A subscriber that never reads, until dbus-daemon stops reading from the daemon.

use std::os::unix::net::UnixDatagram;

use rustix::process::Signal;

use crate::rig::{Client, Options};
use crate::support::{Bus, BusProgram, DAEMON, Daemon, NAME, ONE_DISPLAY, Process, wait_until};

/// What a sender may owe, and what a receiver may have waiting, by default and on the system bus.
const REAL_LIMIT: usize = 127 << 20;
const SMALL_LIMIT: usize = 500_000;

fn bus_with_limit(bytes: usize) -> Bus {
    let limit = |name| format!(r#"<limit name="max_{name}_bytes">{bytes}</limit>"#);
    Bus::served_by(
        BusProgram::Daemon,
        &(limit("incoming") + &limit("outgoing")),
    )
}

fn connect(bus: &Bus) -> Client {
    Client::connect(&bus.path("bus"))
}

/// Sets long texts until a call gets no answer. Gives the subscriber that does not read.
fn stall(bus: &Bus, limit: usize) -> Client {
    let (mut sleeper, mut writer) = (connect(bus), connect(bus));
    let rule = format!("type='signal',sender='{NAME}'");
    sleeper.call_bus("org.freedesktop.DBus", "AddMatch", &rule);
    // One call at a time, since calls that arrive together share a signal.
    let texts = ["a", "b"].map(|letter| letter.repeat(4096));
    for text in texts.iter().cycle().take(limit / 4096 + 500) {
        if !writer.is_answered(&writer.message("SetText", text)) {
            return sleeper;
        }
    }
    panic!("the bus never stopped reading");
}

fn owner(client: &mut Client) -> String {
    let reply = client.call_bus("org.freedesktop.DBus", "GetNameOwner", &NAME);
    reply.body().deserialize().unwrap()
}

fn check_recovery(limit: usize) {
    let bus = bus_with_limit(limit);
    let daemon = Daemon::start(&bus, ONE_DISPLAY);
    let (mut holder, mut client) = (connect(&bus), connect(&bus));
    let held = Options::from([("until-disconnect", true.into())]);
    holder.apply("Post", &("held", "Held", held));
    let first_owner = owner(&mut client);

    let _sleeper = stall(&bus, limit);
    client.send(&client.one_way("SetBrightness", &20.0));
    wait_until("it has connected again", || {
        owner(&mut client) != first_owner
    });
    assert_eq!(client.get::<String>("Text").len(), 4096);
    assert_eq!(client.get::<f64>("Brightness"), 20.0);
    assert_eq!(client.ask::<String>("GetShownText"), "Held    ");
    drop(holder);
    wait_until("it still follows its clients", || {
        client.message_count() == 0
    });
    assert_eq!(daemon.log().matches("connecting again").count(), 1);
}

#[test]
fn the_daemon_answers_again_by_itself_and_keeps_everything() {
    check_recovery(SMALL_LIMIT);
}

#[test]
#[ignore = "sets 31,000 texts, which takes a minute: .ci/run runs it"]
fn also_under_the_system_bus_s_limits() {
    check_recovery(REAL_LIMIT);
}

#[test]
fn a_daemon_that_is_killed_in_a_stall_can_be_started_again_at_once() {
    let bus = bus_with_limit(SMALL_LIMIT);
    let mut stalled = Daemon::start(&bus, ONE_DISPLAY);
    let _sleeper = stall(&bus, SMALL_LIMIT);
    stalled.process.signal(Signal::KILL);
    stalled.process.wait();

    let socket = UnixDatagram::bind(bus.path("notify")).unwrap();
    socket.set_nonblocking(true).unwrap();
    let mut command = bus.command(DAEMON);
    command.arg("--config").arg(&stalled.config);
    let next = command.env("NOTIFY_SOCKET", bus.path("notify")).spawn();
    let mut next = Process(next.unwrap());
    wait_until("it is ready", || {
        assert_eq!(next.0.try_wait().unwrap(), None);
        socket.recv(&mut [0; 100]).is_ok()
    });
    bus.call("main", &["Flush"]).unwrap();
}
