//! The config that is installed in /etc.

use std::fs;

use crate::{DAEMON, output, read};

const SHIPPED: &str = "packaging/dotmatrixd.toml";

fn assert_valid(config: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, config).unwrap();
    output(
        DAEMON,
        &["--check", "--config", file.path().to_str().unwrap()],
    );
}

#[test]
fn is_valid_and_touches_no_pin() {
    let config = read(SHIPPED);
    assert_valid(&config);
    let config: toml::Table = config.parse().unwrap();
    for (name, display) in config["display"].as_table().unwrap() {
        assert_eq!(display.get("emulate"), Some(&true.into()), "{name}");
    }
}

#[test]
fn each_wiring_works_once_uncommented() {
    for (part, wiring) in [
        ("SCD5583A", &["spi"][..]),
        ("SCD5583A", &["clock", "data", "load"]),
        ("HCMS-3976", &["spi", "register-select"]),
    ] {
        let mut config = read(SHIPPED)
            .replace("\nemulate = true\n", "\n")
            .replace("SCD5583A", part);
        let optional = ["reset", "brightness", "dim-schedule"];
        for key in wiring.iter().chain(&optional) {
            let commented = format!("\n#{key} = ");
            assert!(config.contains(&commented), "no example of {key}");
            config = config.replace(&commented, &format!("\n{key} = "));
        }
        assert_valid(&config);
    }
}
