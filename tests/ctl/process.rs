//! Running a program, and seeing what it writes as it does.

use std::fs;
use std::io::{Read, Write};
use std::process::{ChildStdin, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use rustix::process::Signal;

use crate::support;

/// A running program. It is killed when dropped.
pub struct Process {
    child: support::Process,
    stdout: Capture,
    stderr: Capture,
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self::writing_to(command, Stdio::piped())
    }

    pub fn writing_to(command: &mut Command, stdout: impl Into<Stdio>) -> Self {
        let command = command.stdin(Stdio::piped()).stderr(Stdio::piped());
        let spawned = command.stdout(stdout).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Self {
            stdout: Capture::of(child.stdout.take()),
            stderr: Capture::of(child.stderr.take()),
            child: support::Process(child),
        }
    }

    pub fn id(&self) -> u32 {
        self.child.0.id()
    }

    /// The most memory that it has had resident.
    pub fn peak_kib(&self) -> usize {
        let status = fs::read_to_string(format!("/proc/{}/status", self.id())).unwrap();
        let mut words = status.split_whitespace().skip_while(|&w| w != "VmHWM:");
        words.nth(1).unwrap().parse().unwrap()
    }

    /// Hands its standard input over, for another program to write to.
    pub fn input(&mut self) -> ChildStdin {
        self.child.0.stdin.take().unwrap()
    }

    pub fn feed(&mut self, input: &[u8]) {
        self.child
            .0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(input)
            .unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        self.child.signal(signal);
    }

    pub fn pause(&self) {
        self.child.pause();
    }

    pub fn is_running(&mut self) -> bool {
        self.child.0.try_wait().unwrap().is_none()
    }

    pub fn stdout(&self) -> String {
        self.stdout.text()
    }

    pub fn stderr(&self) -> String {
        self.stderr.text()
    }

    /// Ends its input, and waits for it to exit.
    #[track_caller]
    pub fn finish(mut self) -> Finished {
        drop(self.child.0.stdin.take());
        Finished {
            code: self.child.wait().code(),
            stdout: self.stdout.complete(),
            stderr: self.stderr.complete(),
        }
    }
}

impl Finished {
    /// Gives the standard output of a success.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{self:#?}");
        self.stdout
    }

    /// The notes of a `pipe`, less the one that depends on how soon its input ended.
    pub fn notes(&self) -> Vec<&str> {
        let notes = self.stderr.split("dotmatrixctl: ").skip(1);
        Vec::from_iter(notes.filter(|note| !note.contains("ended with the input")))
    }

    #[track_caller]
    pub fn exits(&self, code: i32, saying: &[&str]) {
        assert_eq!(self.code, Some(code), "{self:#?}");
        for words in saying {
            assert!(self.stderr.contains(words), "no {words:?} in {self:#?}");
        }
    }
}

struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: Option<JoinHandle<()>>,
}

impl Capture {
    fn of(source: Option<impl Read + Send + 'static>) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let sink = Arc::clone(&bytes);
        let reader = source.map(|mut source| {
            thread::spawn(move || {
                let mut buffer = [0; 4096];
                while let Ok(count @ 1..) = source.read(&mut buffer) {
                    sink.lock().unwrap().extend(&buffer[..count]);
                }
            })
        });
        Self { bytes, reader }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes.lock().unwrap()).into_owned()
    }

    fn complete(&mut self) -> String {
        if let Some(reader) = self.reader.take() {
            reader.join().unwrap();
        }
        self.text()
    }
}
