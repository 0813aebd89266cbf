//! Every way to connect modules, alone and sharing lines.

use fastrand::Rng;

use crate::rig::{Client, Rig, Row, Wires, Wiring, show_random};

/// Shows a few random pictures, each of which must arrive whole and by the rules.
#[track_caller]
fn exercise(row: &Row, client: &mut Client, rounds: u64) {
    for seed in 0..rounds {
        let picture = show_random(row, client, &mut Rng::with_seed(seed));
        row.assert_current(client);
        assert_eq!(row.ram(), picture);
        row.take_writes();
    }
}

#[test]
fn every_wiring_drives_a_long_row() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &[wiring.part(); 17]);
        exercise(&row, &mut rig.start(&[&row]).client(), 2);
    }
}

#[test]
fn the_longest_row_needs_more_lines_than_one_handle_holds() {
    for wiring in [Wiring::GpioLoad, Wiring::Parallel] {
        let rig = Rig::new();
        let row = rig
            .wires(wiring)
            .with_reset()
            .row("main", &[wiring.part(); 64]);
        exercise(&row, &mut rig.start(&[&row]).client(), 1);
    }
}

#[test]
fn a_row_may_mix_parts() {
    for wiring in Wiring::SERIAL {
        for parts in [
            ["SCD5580A", "SCD55104", "SCD5583A"],
            ["SCE5780", "SCF5781", "SCE5785"],
        ] {
            let rig = Rig::new();
            let row = rig.wires(wiring).row("main", &parts);
            exercise(&row, &mut rig.start(&[&row]).client(), 2);
        }
    }
}

#[test]
fn a_bus_may_span_four_gpio_chips() {
    for wiring in [Wiring::GpioLoad, Wiring::BitBanged, Wiring::Parallel] {
        let rig = Rig::new();
        let row = Wires::new(&rig, wiring, 4)
            .with_reset()
            .row("main", &[wiring.part(); 5]);
        exercise(&row, &mut rig.start(&[&row]).client(), 2);
    }
}

#[test]
fn a_lone_parallel_module_needs_no_enable_line() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::Parallel).lone_row("main", "PLCD5580");
    exercise(&row, &mut rig.start(&[&row]).client(), 3);
}

#[test]
fn lines_go_by_name_offset_or_chip() {
    for (chip, load, gpio_chip) in [
        (0, r#"["GPIO0", "GPIO1"]"#, None),
        (0, "[0, 1]", None),
        (1, r#"["P1_0", "P1_1"]"#, None),
        (1, r#"["bank-1:0", "gpiochip1:1"]"#, None),
        (1, r#"[0, "P1_1"]"#, Some(r#""gpiochip1""#)),
        (1, "[0, 1]", Some(r#""bank-1""#)),
        (1, "[0, 1]", Some(r#""/dev/gpiochip1""#)),
    ] {
        let rig = Rig::new();
        let mut buses = [rig.wires(Wiring::GpioLoad), rig.wires(Wiring::GpioLoad)];
        let mut row = buses[chip].row("main", &["SCD5583A"; 2]).with("load", load);
        if let Some(gpio_chip) = gpio_chip {
            row = row.with("gpio-chip", gpio_chip);
        }
        exercise(&row, &mut rig.start(&[&row]).client(), 1);
    }
}

#[test]
fn displays_on_one_bus_never_garble_each_other() {
    for wiring in Wiring::ALL {
        let rig = Rig::new();
        let mut wires = rig.wires(wiring).with_reset();
        let rows = ["a", "b", "c"].map(|name| wires.row(name, &[wiring.part(); 2]));
        let run = rig.start(&rows.each_ref());
        let mut client = run.client();
        let mut rng = Rng::with_seed(7);
        for _ in 0..60 {
            show_random(&rows[rng.usize(..3)], &mut client, &mut rng);
        }
        for row in &rows {
            client.at(&row.name).call("Flush", &());
        }
        for row in &rows {
            row.assert_current(&mut client);
            row.take_writes();
        }
    }
}

#[test]
fn a_shared_reset_is_pulsed_once_and_before_any_display_is_painted() {
    let rig = Rig::new();
    let mut first = rig.wires(Wiring::ChipSelect).with_reset();
    let mut second = rig.wires(Wiring::BitBanged);
    second.reset = first.reset.clone();
    let rows = [first.row("a", &["SCD5583A"]), second.row("b", &["SCE5780"])];
    let rows = rows.map(|row| row.with("text", "'Hello'"));
    let run = rig.launch(&rows.each_ref());
    for row in &rows {
        row.assert_current(&mut run.client());
        assert_eq!(row.take_records()[0].resets, 1);
    }
}

#[test]
fn an_upside_down_row_is_turned_as_a_whole() {
    let rig = Rig::new();
    let parts = ["SCD5583A", "SCD55102"];
    let row = rig
        .wires(Wiring::GpioLoad)
        .row("main", &parts)
        .with("upside-down", true);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    let frame = show_random(&row, &mut client, &mut Rng::with_seed(1));
    client.call("Flush", &());
    let turned = frame.iter().rev().map(|row| row.reverse_bits() >> 3);
    assert_eq!(row.ram(), Vec::from_iter(turned));
}

#[test]
fn parallel_modules_blink_by_themselves() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::Parallel).row("main", &["PLCD5583"; 2]);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.set("BlinkCharacters", vec![2_u32, 9]);
    client.apply("SetText", &"12:00 of 16 left");
    assert_eq!(
        row.blinking(),
        Vec::from_iter((0..16).map(|cell| cell == 2 || cell == 9))
    );
    client.apply("SetBlink", &true);
    assert_eq!(row.blinking(), [true; 16]);
    assert_eq!(row.ram(), b"12:00 of 16 left");
    row.take_writes();
}
