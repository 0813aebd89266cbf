//! What the manual tells people to type must work.

use std::fs;

use crate::{
    start,
    support::{
        Bus, DAEMON, ONE_DISPLAY,
        manual::{code_blocks, sample_configs},
    },
};

#[test]
fn every_busctl_line_works() {
    let (bus, _daemon) = start(ONE_DISPLAY);
    let code = code_blocks().concat().replace("\\\n", "");
    let lines = Vec::from_iter(code.lines().filter(|line| line.starts_with("busctl ")));
    assert!(lines.len() > 5);
    for line in lines {
        let output = bus.command("sh").args(["-c", line]).output().unwrap();
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn every_sample_config_is_valid() {
    let bus = Bus::start();
    let configs = sample_configs();
    assert!(configs.len() > 5);
    for config in configs {
        fs::write(bus.path("sample.toml"), &config).unwrap();
        let output = bus
            .command(DAEMON)
            .arg("--check")
            .arg("--config")
            .arg(bus.path("sample.toml"))
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{config}{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}
