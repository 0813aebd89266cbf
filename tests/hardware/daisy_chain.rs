//! What is special to HCMS chains. They also take part in every test of all wirings.

use fastrand::Rng;

use crate::rig::{Rig, Usage, Wiring, show_random};
use crate::support::wait_until;

const MIXED: [&str; 3] = ["HCMS-3976", "HCMS-3902", "HCMS-2913"];

#[test]
fn start_writes_the_dots_before_it_wakes_the_chips() {
    for wiring in Wiring::DAISY {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &["HCMS-3976"]);
        let row = row.with("brightness", 100);
        let run = rig.launch(&[&row]);
        row.assert_current(&mut run.client());
        // Bit 8 is RS. Each of the two chips gets: sleep, serial mode, 20 columns, awake at 100%.
        let wanted = [&[0x100; 2][..], &[0x180; 2], &[0; 40], &[0x17F; 2]].concat();
        assert_eq!(row.take_writes(), [wanted], "{wiring:?}");
    }
}

#[test]
fn the_first_byte_is_the_left_column_with_its_top_dot_in_bit_0() {
    for wiring in Wiring::DAISY {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &["HCMS-3902"]);
        let run = rig.start(&[&row]);
        let mut frame = vec![0_u8; 28];
        (frame[0], frame[27]) = (0b10000, 0b00001);
        run.client().apply("SetFrame", &frame);
        let wanted = [&[0x01][..], &[0; 18], &[0x40]].concat();
        assert_eq!(row.take_writes(), [wanted], "{wiring:?}");
    }
}

#[test]
fn a_new_frame_on_spi_is_one_transfer_even_for_the_longest_chain() {
    for modules in [1, 64] {
        let rig = Rig::new();
        let parts = vec!["HCMS-3976"; modules];
        let row = rig.wires(Wiring::DaisySpi).row("main", &parts);
        let row = row.with("part", "'HCMS-3976'").with("modules", modules);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        client.apply("SetText", &"First");
        row.take_usage();
        row.devices[0].spi(|spidev| spidev.transfers = 0);
        client.call("SetText", &"Second");
        row.assert_current(&mut client);
        let wanted = Usage {
            opens: 0,
            calls: 1,
            bytes: 40 * modules,
        };
        assert_eq!(row.take_usage(), wanted);
        assert_eq!(row.devices[0].spi(|spidev| spidev.transfers), 1);
        row.take_writes();
    }
}

#[test]
fn a_small_spidev_buffer_does_not_split_the_pulse_of_ce() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::DaisySpi).row("main", &["HCMS-3976"; 9]);
    row.devices[0].spi(|spidev| spidev.bufsiz = 128);
    let run = rig.start(&[&row]);
    let mut client = run.client();
    let picture = show_random(&row, &mut client, &mut Rng::with_seed(1));
    row.assert_current(&mut client);
    assert_eq!((row.ram(), client.statistic("errors")), (picture, 0));
    row.take_writes();
}

#[test]
fn a_chain_of_mixed_sizes_keeps_its_limit_at_every_write() {
    for (wiring, rounds) in Wiring::DAISY.into_iter().zip([40, 6]) {
        let rig = Rig::new();
        let row = rig
            .wires(wiring)
            .row("main", &MIXED)
            .with("brightness", 100);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        let mut rng = Rng::with_seed(3);
        for round in 0..rounds {
            if round % 2 == 0 {
                show_random(&row, &mut client, &mut rng);
            } else {
                client.call("SetText", &round.to_string());
            }
            row.assert_current(&mut client);
            row.take_writes();
        }
        assert_eq!(row.brightness(), [100.0]);
        client.set("LampTest", true);
        client.call("Flush", &());
        assert_eq!((row.ram(), row.brightness()), (vec![0x1F; 140], vec![50.0]));
        row.take_writes();
    }
}

#[test]
fn a_chain_shares_its_clock_with_modules_that_have_load_lines() {
    for (serial, daisy) in [
        (Wiring::GpioLoad, Wiring::DaisySpi),
        (Wiring::ChipSelect, Wiring::DaisySpi),
        (Wiring::BitBanged, Wiring::DaisyBitBanged),
    ] {
        let rig = Rig::new();
        let mut wires = rig.wires(serial).with_reset();
        let old = wires.row("old", &["SCE5780"; 2]);
        wires.wiring = daisy;
        let rows = [
            old,
            wires.row("a", &MIXED[..1]),
            wires.row("b", &MIXED[1..2]),
        ];
        let run = rig.start(&rows.each_ref());
        let mut client = run.client();
        let mut rng = Rng::with_seed(7);
        for _ in 0..40 {
            show_random(&rows[rng.usize(..3)], &mut client, &mut rng);
        }
        for row in &rows {
            row.assert_current(&mut client);
            row.take_writes();
        }
    }
}

#[test]
fn a_reload_may_correct_the_length_of_a_chain() {
    for wiring in Wiring::DAISY {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &["HCMS-3976"; 2]);
        let row = row
            .with("part", "'HCMS-3976'")
            .with("text", "'Two modules long'");
        let run = rig.launch(&[&row]);
        let mut client = run.client();
        client.call("Flush", &());
        let row = row.with("modules", 2);
        run.configure(&[&row]);
        client.reload();
        row.assert_current(&mut client);
        assert_eq!(client.ask::<String>("GetShownText"), "Two modules long");
    }
}

#[test]
fn the_refresh_heals_a_chain_after_a_power_cut() {
    for wiring in Wiring::DAISY {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &MIXED[..2]);
        let row = row.with("text", "'Steady'").with("refresh-seconds", 0.2);
        let run = rig.launch(&[&row]);
        run.client().call("Flush", &());
        let before = (row.ram(), row.brightness());
        row.power_cycle();
        wait_until("it is healed", || (row.ram(), row.brightness()) == before);
    }
}

#[test]
fn a_long_text_scrolls_from_one_module_into_the_next() {
    for wiring in Wiring::DAISY {
        let rig = Rig::new();
        let row = rig.wires(wiring).row("main", &["HCMS-3906"; 2]);
        let run = rig.start(&[&row]);
        let mut client = run.client();
        client.apply("SetText", &"EFGH");
        let later = row.ram()[..28].to_vec();
        client.set("ScrollSpeed", 5.0);
        client.apply("SetText", &"ABCDEFGHIJKL");
        wait_until("it reaches the left module", || row.ram()[..28] == later);
        row.take_writes();
    }
}
