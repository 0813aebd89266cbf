//! Devices that are missing, refuse to open, vanish or fail half-way.

use fastrand::Rng;
use rustix::io::Errno;

use crate::rig::{Client, Fault, GpioVersion, Rig, Row, Wiring, show_random};
use crate::support::wait_until;

#[track_caller]
fn await_state(row: &Row, client: &mut Client, state: &str) {
    wait_until(&format!("{} is {state}", row.name), || {
        client.at(&row.name).state() == state
    });
}

#[test]
fn a_device_that_will_not_open_is_named_logged_once_and_retried() {
    let rig = Rig::new();
    let healthy = rig.wires(Wiring::ChipSelect).row("healthy", &["SCD5583A"]);
    let row = |name, wiring: Wiring| rig.wires(wiring).row(name, &[wiring.part()]);
    let cases = [
        (
            row("no_spi", Wiring::ChipSelect),
            ["spidev1.0", "no such file"],
        ),
        (row("no_gpio", Wiring::BitBanged), ["gpiochip2", ""]),
        (
            row("forbidden_spi", Wiring::GpioLoad),
            ["spidev3.0", "permission"],
        ),
        (
            row("forbidden_gpio", Wiring::Parallel),
            ["gpiochip4", "permission"],
        ),
        (row("busy_spi", Wiring::ChipSelect), ["spidev5.0", "busy"]),
        (
            row("busy_line", Wiring::BitBanged),
            ["gpiochip6", "w1-gpio"],
        ),
        (
            row("mute_chip", Wiring::BitBanged),
            ["gpiochip7", "invalid argument"],
        ),
    ];
    let devices = cases.each_ref().map(|(row, _)| &row.devices[0]);
    devices[0].unplug();
    devices[1].unplug();
    devices[2].refuse(Errno::ACCESS);
    devices[3].refuse(Errno::ACCESS);
    devices[4].refuse(Errno::BUSY);
    devices[5].gpio(|chip| chip.taken.push(2));
    devices[6].gpio(|chip| chip.versions.clear());

    let rows: Vec<_> = cases.iter().map(|(row, _)| row).chain([&healthy]).collect();
    let run = rig.launch(&rows);
    let mut client = run.client();
    for (row, words) in &cases {
        await_state(row, &mut client, "failed");
        let error = client.get::<String>("Error").to_lowercase();
        assert!(
            words.iter().all(|word| error.contains(word)),
            "{}: {error}",
            row.name
        );
        client.call("SetText", &"Later");
        let refusal = client.try_call("Flush", &()).unwrap_err();
        assert_eq!(refusal.name, "io.dotmatrix1.Error.Hardware");
    }
    client.at("healthy").call("SetText", &"Fine");
    healthy.assert_current(&mut client);

    devices[0].take_usage();
    let mut retries = 0;
    wait_until("two more tries", || {
        retries += devices[0].take_usage().opens;
        retries >= 2
    });
    let log = run.log();
    for (row, _) in &cases {
        let complaints = log.matches(&format!("display {:?}:", row.name)).count();
        assert_eq!(complaints, 1, "{} in {log}", row.name);
    }

    devices.iter().for_each(|device| device.repair());
    devices[5].gpio(|chip| chip.taken.clear());
    devices[6].gpio(|chip| chip.versions.push(GpioVersion::Two));
    for (row, _) in &cases {
        await_state(row, &mut client, "ok");
        row.assert_current(&mut client);
        assert_eq!(client.ask::<String>("GetShownText"), "Later   ");
        assert_eq!(client.get::<String>("Error"), "");
        assert_eq!(client.statistic("recoveries"), 1);
        row.take_writes();
    }
}

#[test]
fn a_device_that_vanishes_is_set_up_afresh_when_it_returns() {
    let rig = Rig::new();
    let rows = Wiring::ALL.map(|it| rig.wires(it).row(&format!("{it:?}"), &[it.part(); 2]));
    let run = rig.start(&rows.each_ref());
    let mut client = run.client();
    for row in &rows {
        row.devices.iter().for_each(|device| device.unplug());
        client.at(&row.name).call("SetText", &"While it was out");
        await_state(row, &mut client, "failed");
        row.power_cycle();
        row.devices.iter().for_each(|device| device.repair());
    }
    for row in &rows {
        await_state(row, &mut client, "ok");
        row.assert_current(&mut client);
        assert!(client.statistic("errors") >= 1);
        row.take_writes();
    }
}

#[test]
fn a_display_recovers_without_resetting_its_neighbour() {
    let rig = Rig::new();
    let mut wires = rig.wires(Wiring::ChipSelect).with_reset();
    let [steady, shaky] = ["steady", "shaky"].map(|name| wires.row(name, &["SCD5583A"]));
    shaky.devices[0].unplug();
    let run = rig.launch(&[&steady, &shaky]);
    let mut client = run.client();
    await_state(&shaky, &mut client, "failed");
    client.call("SetText", &"Back");
    client.at("steady").apply("SetText", &"Steady");
    steady.take_records();

    shaky.devices[0].repair();
    await_state(&shaky, &mut client, "ok");
    shaky.assert_current(&mut client);
    assert_eq!(steady.take_records(), [Default::default()]);
}

/// Arms one fault for each display, all in one daemon so that they wait out its retries together.
/// `arm` says which of a display's devices goes wrong, after how many steps, and how.
fn recover_from(
    wiring: Wiring,
    parts: &[&str],
    displays: usize,
    arm: impl Fn(usize, &mut Rng) -> (usize, usize, Fault),
) {
    let mut rng = Rng::with_seed(wiring as u64);
    let rig = Rig::new();
    let rows: Vec<_> = (0..displays)
        .map(|n| rig.wires(wiring).row(&format!("d{n}"), parts))
        .collect();
    let run = rig.start(&Vec::from_iter(&rows));
    let mut client = run.client();
    let mut armed = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let (device, steps, fault) = arm(index, &mut rng);
        row.devices[device].fail_after(steps, fault);
        // A full repaint is the longest update there is.
        client
            .at(&row.name)
            .call("SetBrightness", &(10.0 + 90.0 * rng.f64()));
        show_random(row, &mut client, &mut rng);
        client.call("Refresh", &());
        armed.push((&row.devices[device], fault));
    }
    let mut pictures = Vec::new();
    for (row, (device, fault)) in rows.iter().zip(armed) {
        wait_until(&format!("{fault:?} strikes {}", row.name), || {
            device.has_failed()
        });
        pictures.push(show_random(row, &mut client, &mut rng));
        if fault == Fault::Vanish {
            device.repair();
        }
    }
    for (row, picture) in rows.iter().zip(pictures) {
        wait_until("it recovers", || {
            client.at(&row.name).try_call("Flush", &()).is_ok()
        });
        row.assert_current(&mut client);
        assert_eq!(row.ram(), picture);
        assert!(
            client.statistic("errors") >= 1,
            "{} hid its failure",
            row.name
        );
    }
}

fn any_fault(rng: &mut Rng) -> Fault {
    rng.choice([Fault::Glitch(1), Fault::Glitch(2), Fault::Vanish])
        .unwrap()
}

#[test]
fn chip_select_recovers_from_a_fault_in_every_byte() {
    recover_from(Wiring::ChipSelect, &["SCE5780"], 64, |byte, rng| {
        (0, 8 * byte + rng.usize(..8), any_fault(rng))
    });
}

#[test]
fn gpio_load_recovers_from_a_fault_anywhere() {
    recover_from(
        Wiring::GpioLoad,
        &["SCD5583A", "SCD55102"],
        32,
        |index, rng| match index % 2 {
            0 => (0, rng.usize(..8 * 100), any_fault(rng)),
            _ => (1, rng.usize(..100), any_fault(rng)),
        },
    );
}

#[test]
fn bit_banging_recovers_from_a_fault_anywhere() {
    recover_from(Wiring::BitBanged, &["SCE5780"], 12, |_, rng| {
        (0, rng.usize(..1000), any_fault(rng))
    });
}

#[test]
fn the_parallel_bus_recovers_from_a_fault_anywhere() {
    recover_from(Wiring::Parallel, &["PLCD5583"; 2], 24, |index, rng| {
        (0, 2 * index + rng.usize(..2), any_fault(rng))
    });
}

#[test]
fn a_daisy_chain_on_spi_recovers_from_a_fault_anywhere() {
    recover_from(Wiring::DaisySpi, &["HCMS-3976"], 16, |index, rng| {
        match index % 4 {
            0 => (1, rng.usize(..2), any_fault(rng)),
            _ => (0, rng.usize(..350), any_fault(rng)),
        }
    });
}

#[test]
fn a_bit_banged_daisy_chain_recovers_from_a_fault_anywhere() {
    recover_from(Wiring::DaisyBitBanged, &["HCMS-3902"], 12, |_, rng| {
        (0, rng.usize(..350), any_fault(rng))
    });
}

/// A LOAD left low would take in the next display's bytes, and run the last of them.
#[test]
fn a_failed_transfer_leaves_no_load_low() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::GpioLoad).row("main", &["SCD5583A"; 2]);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    row.devices[0].fail_after(20, Fault::Vanish);
    client.call("SetText", &"Hello");
    await_state(&row, &mut client, "failed");
    assert!(row.is_deselected());
}
