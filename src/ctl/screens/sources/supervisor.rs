//! The process between `dotmatrixctl` and a screen's shell command. It makes sure that nothing
//! which the command started outlives it.
//!
//! Killing a process group would not do, because programs such as `timeout` and `setsid` leave
//! their group. The supervisor is a subreaper instead: every orphan below it becomes its child.
//! Its standard input is a pipe from `dotmatrixctl`, and the end of that pipe ends the command, so
//! the command also ends if `dotmatrixctl` is killed.

use std::env;
use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use rustix::process::{
    Pid, Signal, WaitOptions, getpid, kill_process, set_child_subreaper, setsid, wait,
};

use crate::common::sysfs;

/// The program acts as a supervisor when this is its `argv[0]`. `argv[1]` is the shell command.
pub const NAME: &str = "dotmatrixctl-supervisor";

/// If this process is a supervisor, runs the command and returns its exit status.
pub fn supervise_if_asked() -> Option<ExitCode> {
    let mut arguments = env::args_os();
    let line = (arguments.next()? == NAME).then(|| arguments.next())??;
    let status = run(&line).unwrap_or_else(|error| {
        let _ = writeln!(io::stderr(), "cannot run sh: {error}");
        127
    });
    end_children();
    Some(status.into())
}

fn run(line: &OsStr) -> io::Result<u8> {
    // Leave the terminal's session, so that Ctrl-C cannot kill the supervisor before it cleans up.
    setsid()?;
    set_child_subreaper(Some(getpid()))?;
    let mut shell = Command::new("/bin/sh");
    // In a group of its own, so that `kill 0` in the command spares the supervisor.
    shell.process_group(0);
    let shell = Pid::from_child(&shell.arg("-c").arg(line).stdin(Stdio::null()).spawn()?);
    std::thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _ = kill_process(shell, Signal::KILL);
    })?;
    loop {
        if let Some((pid, status)) = rustix::io::retry_on_intr(|| wait(WaitOptions::empty()))?
            && pid == shell
        {
            let killed = status.terminating_signal().map(|signal| 128 + signal);
            return Ok(status.exit_status().or(killed).unwrap_or(1) as u8);
        }
    }
}

/// Kills all descendants. A killed process's children become ours, so repeat until none is left.
fn end_children() {
    while let Ok(exited) = wait(WaitOptions::NOHANG) {
        if exited.is_none() {
            for child in children() {
                let _ = kill_process(child, Signal::KILL);
            }
            let _ = wait(WaitOptions::empty());
        }
    }
}

fn children() -> impl Iterator<Item = Pid> {
    let own = std::process::id().to_string();
    let processes = sysfs::entries(Path::new("/proc")).into_iter();
    processes.filter_map(move |(name, folder)| {
        let pid = Pid::from_raw(name.parse().ok()?)?;
        let stat = std::fs::read(folder.join("stat")).ok()?;
        // The state and the parent follow the program's name, which may have any bytes.
        let fields = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        (fields.split_whitespace().nth(1)? == own).then_some(pid)
    })
}
