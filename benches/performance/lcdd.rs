//! LCDproc's daemon, with its text driver and one client, on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use crate::rig::Process;
use crate::support::{self, wait_for};

const REMEDY: &str = "the benchmark needs LCDd: install the package lcdproc";

pub struct Lcdd {
    daemon: support::Process,
    client: TcpStream,
    /// Each line that the driver printed, and when.
    screen: Receiver<(String, Instant)>,
}

impl Lcdd {
    pub fn start() -> Self {
        let folders = fs::read_dir("/usr/lib")
            .unwrap()
            .flatten()
            .map(|it| it.path().join("lcdproc"));
        let drivers = { folders }
            .find(|it| it.join("text.so").exists())
            .expect(REMEDY);
        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
            .unwrap()
            .local_addr()
            .unwrap();
        let mut config = NamedTempFile::new().unwrap();
        let (drivers, ip, port) = (drivers.display(), address.ip(), address.port());
        writeln!(
            config,
            "[server]\nDriverPath={drivers}/\nDriver=text\nBind={ip}\nPort={port}\n\
             ReportLevel=0\nServerScreen=no\nHeartbeat=off\n[text]\nSize=16x2"
        )
        .unwrap();

        // Into a pipe the driver's output would wait in a buffer for seconds.
        let mut command = Command::new("stdbuf");
        command.args(["-oL", "/usr/sbin/LCDd"]);
        command
            .arg("-f")
            .arg("-c")
            .arg(config.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut daemon = support::Process(command.spawn().expect(REMEDY));
        let lines = BufReader::new(daemon.0.stdout.take().unwrap()).split(b'\n');
        let (printed, screen) = mpsc::channel();
        thread::spawn(move || {
            let mut lines = lines.map_while(Result::ok);
            lines.try_for_each(|it| {
                printed.send((String::from_utf8_lossy(&it).into(), Instant::now()))
            })
        });

        let mut client = wait_for("LCDd to listen", || TcpStream::connect(address).ok());
        client.set_nodelay(true).unwrap();
        let greeting =
            "hello\nscreen_add s\nscreen_set s -priority foreground\nwidget_add s w string\n";
        client.write_all(greeting.as_bytes()).unwrap();
        let mut lcdd = Self {
            daemon,
            client,
            screen,
        };
        lcdd.show("Hello");
        lcdd
    }

    pub fn process(&self) -> Process {
        Process(self.daemon.0.id())
    }

    /// Returns the time from sending a new text until the driver printed it.
    pub fn show(&mut self, text: &str) -> Duration {
        let command = format!("widget_set s w 1 1 \"{text}\"\n");
        let sent = Instant::now();
        self.client.write_all(command.as_bytes()).unwrap();
        while sent.elapsed() < Duration::from_secs(30) {
            let (line, printed) = self.screen.recv_timeout(Duration::from_secs(30)).unwrap();
            if line.contains(text) {
                return printed - sent;
            }
        }
        panic!("LCDd never showed {text:?}");
    }
}
