//! What /proc says of a running process.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Process(pub u32);

impl Process {
    pub fn resident_kb(self) -> u64 {
        field(&self.read("smaps_rollup"), "Rss:")
    }

    /// The resident memory that no file backs: heap, stacks and relocated data.
    pub fn anonymous_kb(self) -> u64 {
        field(&self.read("smaps_rollup"), "Anonymous:")
    }

    pub fn peak_kb(self) -> u64 {
        field(&self.read("status"), "VmHWM:")
    }

    pub fn descriptors(self) -> usize {
        self.list("fd").count()
    }

    pub fn threads(self) -> usize {
        self.list("task").count()
    }

    /// How often its threads have gone to sleep, and so how often they woke.
    pub fn wakeups(self) -> u64 {
        self.sum_over_threads("status", |status| field(status, "voluntary_ctxt_switches:"))
    }

    pub fn cpu_time(self) -> Duration {
        Duration::from_nanos(self.sum_over_threads("schedstat", |numbers| field(numbers, "")))
    }

    fn sum_over_threads(self, file: &str, number: impl Fn(&str) -> u64) -> u64 {
        let texts = self
            .list("task")
            .filter_map(|task| fs::read_to_string(task.join(file)).ok());
        texts.map(|text| number(&text)).sum()
    }

    fn read(self, file: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{file}", self.0)).expect("a running process")
    }

    fn list(self, directory: &str) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(format!("/proc/{}/{directory}", self.0));
        entries
            .expect("a running process")
            .flatten()
            .map(|entry| entry.path())
    }
}

/// The number after `name` at the start of a line.
fn field(text: &str, name: &str) -> u64 {
    let rest = text.lines().find_map(|line| line.strip_prefix(name));
    let number = rest.and_then(|rest| rest.split_whitespace().next()?.parse().ok());
    number.unwrap_or_else(|| panic!("no {name} in {text}"))
}
