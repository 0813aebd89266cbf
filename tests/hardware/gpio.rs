//! Finding and taking GPIO lines, on kernels with either version of the interface.

use std::{io::Write, process::Command};

use fastrand::Rng;
use rustix::io::Errno;

use crate::rig::{Client, Fault, GpioVersion, Rig, Wires, Wiring, show_random};
use crate::support::{DAEMON, wait_until};

/// The `Error` of a display, once it has failed.
fn error(client: &mut Client, display: &str) -> String {
    wait_until("it fails", || client.at(display).state() == "failed");
    client.get("Error")
}

#[test]
fn every_wiring_works_on_either_version_alone() {
    for version in GpioVersion::ALL {
        let rig = Rig::new();
        let rows = Wiring::ALL.map(|wiring| {
            let mut wires = Wires::new(&rig, wiring, 2).with_reset();
            wires.row(&format!("{wiring:?}"), &[wiring.part(); 3])
        });
        rig.keep_gpio_version(version);
        let run = rig.launch(&rows.each_ref());
        let mut client = run.client();
        for row in &rows {
            let picture = show_random(row, &mut client, &mut Rng::with_seed(1));
            row.assert_current(&mut client);
            assert_eq!(row.ram(), picture, "{} on {version:?}", row.name);
            for record in row.take_records() {
                assert_eq!((record.resets, record.flaws), (1, vec![]), "{version:?}");
            }
        }
    }
}

#[test]
fn either_version_passes_on_what_the_kernel_says() {
    for version in GpioVersion::ALL {
        let rig = Rig::new();
        let row = |name| rig.wires(Wiring::GpioLoad).row(name, &["SCD5583A"]);
        let (held, gone) = (row("held"), row("gone"));
        let hidden = row("hidden").with("load", "'P2_9'");
        rig.keep_gpio_version(version);
        held.devices[1].gpio(|chip| chip.taken.push(0));
        gone.devices[1].fail_after(0, Fault::Glitch(usize::MAX));
        hidden.devices[1].gpio(|chip| chip.unreadable = Some(5));
        let run = rig.launch(&[&held, &gone, &hidden]);
        for (display, words) in [
            ("held", "held by \"w1-gpio\""),
            ("gone", "set line /dev/gpiochip1:0: Input/output error"),
            ("hidden", "names of /dev/gpiochip2: Input/output error"),
        ] {
            let error = error(&mut run.client(), display);
            assert!(error.contains(words), "{version:?}: {error}");
        }
    }
}

#[test]
fn a_line_is_not_found_only_if_every_chip_could_be_searched() {
    let rig = Rig::new();
    let row = |name| rig.wires(Wiring::GpioLoad).row(name, &["SCD5583A"]);
    let lost = row("lost").with("load", "'P8_7'");
    let forbidden = row("forbidden");
    let found = row("found").with("load", "'P2_0'");
    forbidden.devices[1].refuse(Errno::ACCESS);
    let run = rig.launch(&[&lost, &found]);
    let mut client = run.client();
    found.assert_current(&mut client);
    let cause = error(&mut client, "lost");
    assert!(cause.contains("gpiochip1: Permission denied"), "{cause}");

    forbidden.devices[1].repair();
    wait_until("the name is blamed", || {
        error(&mut client, "lost").contains("no GPIO chip has a line named \"P8_7\"")
    });
}

#[test]
fn gpio_n_is_line_n_of_a_pis_header_whatever_its_name() {
    for label in ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"] {
        let rig = Rig::new();
        // Another chip has these very names, and the header has them on other lines.
        let names = || (0..28).map(|line| format!("GPIO{}", 27 - line)).collect();
        let other = rig.add_gpio_chip("expander", names());
        let header = rig.add_gpio_chip(label, names());
        let run = rig.launch_config(&format!(
            "[display.main]\npart = 'SCD5583A'\nclock = 'GPIO4'\ndata = 'gpio2'\n\
             load = ['gpiochip1:Gpio14', '{label}:GPIO15']\n\
             [display.past]\npart = 'SCD5583A'\nclock = 5\ndata = 6\nload = 'GPIO28'"
        ));
        let mut client = run.client();
        client.call("Flush", &());
        assert_eq!(header.gpio(|chip| chip.held_lines()), [2, 4, 14, 15]);
        assert!(other.gpio(|chip| chip.held_lines().is_empty()));
        assert!(error(&mut client, "past").contains("\"GPIO28\""));
    }
}

#[test]
fn one_line_under_two_names_is_refused() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::BitBanged).row("main", &["SCD5583A"]);
    let run = rig.launch(&[&row.with("data", "'ID_SDA'")]);
    let error = error(&mut run.client(), "main");
    assert!(error.contains("and ID_SDA are the same line"), "{error}");
}

#[test]
fn taking_a_pis_spi_pins_is_warned_of_once() {
    let rig = Rig::new();
    let row = |name| rig.wires(Wiring::BitBanged).row(name, &["SCD5583A"]);
    let pi = row("pi").with("clock", 11).with("data", "'SPI_MOSI'");
    let other = row("other").with("clock", "'P1_11'");
    pi.devices[0].fail_after(0, Fault::Glitch(1));
    let run = rig.launch(&[&pi, &other]);
    let mut client = run.client();
    client.at("other").call("Flush", &());
    wait_until("it has connected twice", || {
        client.at("pi").statistic("recoveries") == 1
    });
    let log = run.log();
    assert!(
        log.contains("display \"pi\": it takes GPIO11, GPIO10 "),
        "{log}"
    );
    assert_eq!(log.matches("SPI needs a reboot").count(), 1, "{log}");
}

#[test]
fn check_warns_of_the_spi_pins_too_and_passes() {
    let mut config = tempfile::NamedTempFile::new().unwrap();
    let table = "[display.main]\npart = 'SCD5583A'\nclock = 'GPIO11'\ndata = 17\nload = 22";
    config.write_all(table.as_bytes()).unwrap();
    let mut check = Command::new(DAEMON);
    check.env_remove("JOURNAL_STREAM").env_remove("RUST_LOG");
    let output = check
        .args(["--check", "--config"])
        .arg(config.path())
        .output()
        .unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && log.contains("SPI needs a reboot"),
        "{log}"
    );
}
