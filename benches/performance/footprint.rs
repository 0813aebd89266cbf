//! What the daemon takes from the rest of the machine.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::Effort;
use crate::lcdd::Lcdd;
use crate::rig::{Rig, Run, crowd};
use crate::sink::Sink;
use crate::support::{DAEMON, wait_until};
use crate::table::{Table, median, megabytes, milliseconds};

/// `WatchdogSec` in systemd/dotmatrixd.service.
const WATCHDOG: Duration = Duration::from_secs(60);

pub fn at_rest(table: &mut Table, effort: Effort) {
    let folder = tempfile::tempdir().unwrap();
    let notify = folder.path().join("notify");
    let _systemd = UnixDatagram::bind(&notify).unwrap();
    let mut sink = Sink::free();
    sink.rig.set_variable("NOTIFY_SOCKET", notify.display());
    sink.rig.set_variable("WATCHDOG_USEC", WATCHDOG.as_micros());
    let usual = sink.rig.start(&[&sink.row(1).with("refresh-seconds", 10)]);

    fs::write(folder.path().join("in_illuminance_input"), "100\n").unwrap();
    let sensor = format!("'{}'", folder.path().display());
    // Both limits are steady and above the brightness, so nothing changes at any hour.
    let schedule = "{ '22:00' = 99, '07:00' = 99 }";
    let extras = [
        ("transition", "'roll'", "between transitions", 0),
        ("dim-schedule", schedule, "with a `dim-schedule`", 1),
        ("light-sensor", &sensor, "with a `light-sensor`", 120),
    ];
    let sinks = [(); 4].map(|()| Sink::free());
    let mut runs = vec![usual, sinks[0].start(1)];
    for (sink, (key, value, ..)) in sinks[1..].iter().zip(extras) {
        runs.push(sink.rig.start(&[&sink.row(1).with(key, value)]));
    }
    let on_i2c = Rig::new();
    runs.push(on_i2c.start(&[&on_i2c.phat("main")]));
    let lcdd = Lcdd::start();
    let mut clients: Vec<_> = runs.iter().map(Run::client).collect();
    for client in &mut clients {
        client.apply("SetText", &"Hello");
    }

    sleep(effort.seconds(5));
    let processes: Vec<_> = runs
        .iter()
        .map(Run::process)
        .chain([lcdd.process()])
        .collect();
    let before: Vec<_> = processes.iter().map(|it| it.wakeups()).collect();
    let window = effort.seconds(60);
    sleep(window);
    let counts = processes
        .iter()
        .zip(before)
        .map(|(it, before)| it.wakeups() - before);
    let rates: Vec<_> = counts.map(|it| it as f64 / window.as_secs_f64()).collect();
    let [usual, bare, ref with_extras @ .., phat, rival] = rates[..] else {
        unreachable!()
    };
    table.judge(
        "Wake-ups a second on a still picture, with refresh and watchdog",
        format!("{usual:.2}"),
        format!("LCDd: {rival:.0}"),
        "at most 0.4",
        usual <= 0.4,
    );
    table.judge(
        "The same with neither; on SPI, and on I²C",
        format!("{bare:.2} and {phat:.2}"),
        String::new(),
        "none",
        bare == 0.0 && phat == 0.0,
    );
    for ((.., name, limit), rate) in extras.into_iter().zip(with_extras) {
        let added = ((rate - bare) * 60.0).round();
        table.judge(
            &format!("Wake-ups added in a minute, {name}"),
            added.to_string(),
            String::new(),
            &format!("at most {limit}"),
            added <= f64::from(limit),
        );
    }

    let [ours, theirs] = [processes[0], lcdd.process()]
        .map(|it| (megabytes(it.resident_kb()), megabytes(it.anonymous_kb())));
    table.judge(
        "Resident memory, one display",
        format!("{:.1} MB; {:.2} MB anonymous", ours.0, ours.1),
        format!("LCDd: {:.1} MB; {:.1} MB anonymous", theirs.0, theirs.1),
        "at most 5.5 MB; 0.5 MB anonymous",
        ours.0 <= 5.5 && ours.1 <= 0.5,
    );
}

pub fn in_a_crowd(table: &mut Table, effort: Effort) {
    let sink = Sink::free();
    let run = sink.start(1);
    let (process, mut client) = (run.process(), run.client());
    let (calls, before) = (effort.count(2500), process.resident_kb());
    crowd::flood(&run, 20, calls);
    let growth = megabytes(process.peak_kb().saturating_sub(before));
    table.judge(
        &format!(
            "Growth of peak memory while 20 clients send {} calls at once",
            20 * calls
        ),
        format!("{growth:.1} MB"),
        String::new(),
        "under 4 MB",
        growth < 4.0,
    );

    let visitors = effort.count(5000);
    let [before, after] = [visitors / 5, visitors].map(|visitors| {
        (0..visitors).for_each(|number| crowd::visit(&run, "main", number));
        wait_until("their messages have ended", || client.message_count() == 0);
        process.anonymous_kb()
    });
    let growth = after.saturating_sub(before);
    table.judge(
        &format!("Memory left behind by {visitors} clients that watch, post and go"),
        format!("{growth} kB"),
        String::new(),
        "under 100 kB",
        growth < 100,
    );

    let call = client.message("SetText", &"x".repeat(4_000_000));
    let sent = Instant::now();
    client.exchange(&call).unwrap_err();
    let taken = milliseconds(sent.elapsed());
    table.report(
        "Refusing 4 MB of text",
        format!("{taken:.0} ms"),
        String::new(),
    );
}

pub fn start(table: &mut Table, effort: Effort) {
    let times = (0..effort.count(25)).map(|_| {
        let sink = Sink::free();
        let run = sink.rig.start(&[&sink.row(1).with("text", "'Hello'")]);
        milliseconds(sink.latest() - run.spawned)
    });
    let time = median(&times.collect::<Vec<_>>());
    table.report(
        "Start to first frame, median",
        format!("{time:.1} ms"),
        String::new(),
    );
    let size = fs::metadata(DAEMON).unwrap().len() as f64 / 1e6;
    table.report("Size of the binary", format!("{size:.1} MB"), String::new());
}
