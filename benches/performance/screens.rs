//! What `dotmatrixctl screens` takes from the machine, and how punctual its clock is.

use std::fs;
use std::thread::sleep;
use std::time::{Duration, UNIX_EPOCH};

use dotmatrixd::client::{self, Client};

use crate::Effort;
use crate::rig::Process;
use crate::support::{self, Bus, Daemon, ONE_DISPLAY, wait_until};
use crate::table::{Table, megabytes, milliseconds};

/// Ten screens, with every source.
const TEN: [&str; 10] = [
    "time = '%H:%M'",
    "time = '%A'\nlocale = 'de_DE'",
    "until = 2999-01-01\ntext = '{{ value }} days'",
    "stat = 'cpu'\nprogress = 'value'",
    "stat = 'memory'",
    "stat = 'uptime'",
    "stat = 'disk'\nalert = 'value > 100'",
    "file = '/proc/uptime'\nevery = 1\ntext = '{{ raw.split()[0] | round }}'",
    "command = 'date +%s'\nevery = 5\ntext = '{{ value % 100 }}'",
    "follow = 'while date +%S; do sleep 1; done'",
];

/// `dotmatrixctl screens` on a daemon of its own.
struct Running {
    client: support::Process,
    _daemon: Daemon,
    bus: Bus,
}

impl Running {
    fn start(screens: &[&str]) -> Self {
        let bus = Bus::start();
        let daemon = Daemon::start(&bus, ONE_DISPLAY);
        let file: String = screens
            .iter()
            .map(|it| format!("[[screen]]\n{it}\n"))
            .collect();
        fs::write(bus.path("screens.toml"), file).unwrap();
        let mut command = bus.command(env!("CARGO_BIN_EXE_dotmatrixctl"));
        let client = command.arg("screens").arg(bus.path("screens.toml")).spawn();
        let client = support::Process(client.unwrap());
        wait_until("every screen shows", || {
            let messages = bus.call("main", &["ListMessages"]).unwrap();
            messages.starts_with(&format!("aa{{sv}} {} ", screens.len()))
        });
        Self {
            client,
            _daemon: daemon,
            bus,
        }
    }

    fn process(&self) -> Process {
        Process(self.client.0.id())
    }
}

pub fn clock(table: &mut Table, effort: Effort) {
    // A quick run has no minute to wait for.
    let (screen, period) = match effort.count(2) {
        1 => ("time = '%T'", Duration::from_secs(1)),
        _ => ("time = '%H:%M'", Duration::from_secs(60)),
    };
    let running = Running::start(&[screen]);
    sleep(effort.seconds(15));
    let before = running.process().wakeups();
    let end = tokio::time::Instant::now() + period;
    let watch = async {
        let client = Client::connect(client::Bus::Address(running.bus.address.clone())).await?;
        let mut frames = client.default_display().await?.frames().await?;
        frames.next().await?;
        frames.next().await?;
        let late = UNIX_EPOCH.elapsed().unwrap().as_nanos() % period.as_nanos();
        tokio::time::sleep_until(end).await;
        client::Result::<f64>::Ok(milliseconds(Duration::from_nanos(late as u64)))
    };
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let late = runtime
        .enable_all()
        .build()
        .unwrap()
        .block_on(watch)
        .unwrap();
    let wakeups = running.process().wakeups().saturating_sub(before);
    table.judge(
        "`screens`: wake-ups a minute for a `%H:%M` clock",
        wakeups.to_string(),
        String::new(),
        "at most 4",
        wakeups <= 4,
    );
    table.judge(
        "`screens`: from the minute until a watcher has the new picture",
        format!("{late:.1} ms"),
        String::new(),
        "at most 50 ms",
        late <= 50.0,
    );
}

pub fn growth(table: &mut Table, effort: Effort) {
    let [(memory, ten), (_, hundred)] = [1, 10].map(|copies| {
        let running = Running::start(&TEN.repeat(copies));
        let before = running.process().cpu_time();
        let window = effort.seconds(20);
        sleep(window);
        let taken = running.process().cpu_time().saturating_sub(before);
        let memory = megabytes(running.process().resident_kb());
        (memory, milliseconds(taken) / window.as_secs_f64())
    });
    table.judge(
        "`screens`: resident memory for ten screens",
        format!("{memory:.1} MB"),
        String::new(),
        "under 7 MB",
        memory < 7.0,
    );
    table.judge(
        "`screens`: processor time a second for a hundred screens",
        format!("{hundred:.1} ms, {:.1} ×", hundred / ten),
        format!("ten screens: {ten:.1} ms"),
        "at most 10 ×",
        hundred <= 10.0 * ten,
    );
}
