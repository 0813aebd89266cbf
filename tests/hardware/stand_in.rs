//! The rig itself: it must catch the mistakes that leave a real display dark.

use std::process::Command;

use rustix::io::Errno;

use crate::rig::{Rig, Row, Wiring};

const RISE_BETWEEN: [bool; 2] = [true, false];

/// A module on a spidev, which is set to mode 0 and 1 MHz if `configured`.
fn wire(rig: &Rig, configured: bool) -> Row {
    let row = rig.wires(Wiring::ChipSelect).row("main", &["SCD5583A"]);
    if configured {
        configure(&row, 1_000_000);
    }
    row
}

fn configure(row: &Row, hz: u32) {
    row.devices[0].spi(|spidev| {
        spidev.setting(1, true, &mut [0]).unwrap();
        spidev.setting(4, true, &mut hz.to_le_bytes()).unwrap();
    });
}

/// Sends each byte as a transfer of its own, least significant bit first.
fn send(row: &Row, bytes: &[u8], cs_change: impl IntoIterator<Item = bool>) -> Result<(), Errno> {
    send_with_delay(row, bytes, cs_change, 1)
}

fn send_with_delay(
    row: &Row,
    bytes: &[u8],
    cs_change: impl IntoIterator<Item = bool>,
    delay_usecs: u8,
) -> Result<(), Errno> {
    let transfers = cs_change.into_iter().flat_map(|cs_change| {
        let mut transfer = [0; 32];
        (transfer[16], transfer[24], transfer[27]) = (1, delay_usecs, cs_change.into());
        transfer
    });
    let bytes: Vec<_> = bytes.iter().map(|byte| byte.reverse_bits()).collect();
    row.devices[0].spi_message(&transfers.collect::<Vec<_>>(), &bytes)
}

fn flaws(row: &Row) -> String {
    row.take_records()[0].flaws.join("; ")
}

#[test]
fn a_byte_runs_only_when_chip_select_rises_after_it() {
    let rig = Rig::new();
    let row = wire(&rig, true);
    assert_ne!(row.ram(), [0; 40], "modules power up at random");
    send(&row, &[0xC0, 0xF2], RISE_BETWEEN).unwrap();
    assert_eq!((row.ram(), row.brightness()), (vec![0; 40], vec![40.0]));
    assert_eq!(flaws(&row), "");

    send(&row, &[0xF3, 0xF4], [false, false]).unwrap();
    assert_eq!(flaws(&row), "LOAD rose after 16 bits");
    send(&row, &[0xF5, 0xF6], [true, true]).unwrap();
    assert_eq!((row.controls(), row.is_deselected()), (vec![0xF5], false));
}

#[test]
fn a_load_that_rises_within_a_clock_period_of_the_transfer_is_early() {
    for wiring in [Wiring::ChipSelect, Wiring::GpioLoad] {
        for (delay_usecs, early) in [(0, true), (9, true), (10, false)] {
            let rig = Rig::new();
            let row = rig.wires(wiring).row("main", &["SCD5583A"]);
            configure(&row, 100_000);
            let set_load = |high| row.devices.get(1).map(|chip| chip.drive_line(0, high));
            set_load(false);
            send_with_delay(&row, &[0xF2], [false], delay_usecs).unwrap();
            set_load(true);
            let noticed = flaws(&row).contains("LOAD rose after 7 bits");
            assert_eq!(noticed, early, "{delay_usecs} µs on {wiring:?}");
        }
    }
}

#[test]
fn spidev_starts_in_the_wrong_mode_and_has_its_limits() {
    let rig = Rig::new();
    let row = wire(&rig, false);
    send(&row, &[0xC0, 0xF2], RISE_BETWEEN).unwrap();
    let flaws = flaws(&row);
    assert!(
        flaws.contains("16000000 Hz") && flaws.contains("as the clock rose"),
        "{flaws}"
    );
    assert_eq!(send(&row, &[0xC0; 33], [true; 33]), Err(Errno::MSGSIZE));
    let lsb_first = row.devices[0].spi(|spidev| spidev.setting(2, true, &mut [1]));
    assert_eq!(lsb_first, Err(Errno::INVAL));
}

#[test]
fn one_led_too_many_is_noticed() {
    let rig = Rig::new();
    let row = wire(&rig, true);
    send(&row, &[0xC0, 0xF0], RISE_BETWEEN).unwrap();
    for digit in 0xA0..0xA5 {
        for byte in [0x1F, 0x3F, 0x5F, 0x7F, 0x9F] {
            send(&row, &[digit, byte], RISE_BETWEEN).unwrap();
        }
    }
    send(&row, &[0xA5, 0x07], RISE_BETWEEN).unwrap();
    assert_eq!(flaws(&row), "");
    send(&row, &[0xA5, 0x0F], RISE_BETWEEN).unwrap();
    assert_eq!(flaws(&row), "0F passed the LED limit");
}

#[test]
fn the_wall_clock_can_be_shifted() {
    let rig = Rig::new();
    let seconds = || {
        let date = Command::new("date")
            .arg("+%s")
            .envs(rig.environment())
            .output()
            .unwrap();
        String::from_utf8(date.stdout)
            .unwrap()
            .trim()
            .parse::<i64>()
            .unwrap()
    };
    let before = seconds();
    rig.shift_wall_clock(-1_000_000);
    assert!(seconds() < before - 900_000);
}
