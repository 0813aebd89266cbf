//! Chains of MAX7219 matrices.

use fastrand::Rng;

use crate::rig::{Board, Fault, Noise, Options, Rig, Row, Wiring, show_random};
use crate::support::wait_until;

/// Each pulse of LOAD since the last call, as one word for each module from the far end.
fn take_pulses(row: &Row) -> Vec<Vec<u16>> {
    let writes = row.take_writes().remove(0);
    writes
        .chunks(row.ram().len() / 8)
        .map(<[u16]>::to_vec)
        .collect()
}

#[test]
fn random_frames_reach_the_right_dots_on_every_board_and_length() {
    let mut rng = Rng::with_seed(7219);
    let rig = Rig::new();
    let row = |(index, board): (usize, Board)| {
        let (wiring, modules) = match index {
            0 => (Wiring::MatrixSpi, 64),
            1 => (Wiring::MatrixSpi, 1),
            _ if index % 5 == 2 => (Wiring::MatrixBitBanged, rng.usize(1..=3)),
            _ => (Wiring::MatrixSpi, rng.usize(2..=20)),
        };
        rig.wires(wiring)
            .matrix(&format!("d{index}"), modules, board)
    };
    let rows = Vec::from_iter(Board::all().enumerate().map(row));
    let run = rig.launch(&Vec::from_iter(&rows));
    let mut client = run.client();
    for row in &rows {
        let mut frame = show_random(row, &mut client, &mut rng);
        for _ in 0..6 {
            row.assert_current(&mut client);
            assert_eq!(row.ram(), frame, "{}", row.config());
            row.take_writes();
            for _ in 0..rng.usize(1..20) {
                let at = rng.usize(..frame.len());
                frame[at] ^= 1 << rng.u8(..8);
            }
            client.call("SetFrame", &frame);
            client.call("SetBrightness", &f64::from(rng.u8(..=100)));
        }
    }
}

#[test]
fn start_writes_every_register_before_it_wakes_the_chips() {
    for wiring in Wiring::MATRIX {
        let rig = Rig::new();
        let row = rig.wires(wiring).matrix("main", 2, Board::default());
        let run = rig.launch(&[&row]);
        row.assert_current(&mut run.client());
        let digits = (1..=8).map(|digit| digit << 8);
        let words = [0x0C00, 0x0F00, 0x0900, 0x0B07, 0x0A08]
            .into_iter()
            .chain(digits);
        let wanted = Vec::from_iter(words.chain([0x0C01]).map(|word| vec![word; 2]));
        assert_eq!(take_pulses(&row), wanted);
    }
}

#[test]
fn only_changed_rows_are_sent_in_one_call_and_as_few_pulses_as_the_busiest_module_needs() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::MatrixSpi)
        .matrix("main", 3, Board::default());
    let run = rig.start(&[&row]);
    let mut frame = [0_u8; 24];
    (frame[1], frame[6], frame[23]) = (0x80, 0x01, 0xF0);
    run.client().apply("SetFrame", &frame.to_vec());
    assert_eq!(take_pulses(&row), [[0x0280, 0, 0x08F0], [0x0701, 0, 0]]);
    assert_eq!(row.take_usage().calls, 1);
    run.client().apply("SetFrame", &frame.to_vec());
    assert_eq!(row.take_usage().calls, 0);
}

#[test]
fn the_longest_chain_refreshes_in_one_call_or_in_whole_pulses_if_the_buffer_is_small() {
    for bufsiz in [4096, 256, 128] {
        let rig = Rig::new();
        let row = rig
            .wires(Wiring::MatrixSpi)
            .matrix("main", 64, Board::default());
        row.devices[0].spi(|spidev| spidev.bufsiz = bufsiz);
        let run = rig.start(&[&row]);
        run.client().call("Refresh", &());
        row.assert_current(&mut run.client());
        assert_eq!(take_pulses(&row).len(), 13);
        assert_eq!(row.take_usage().calls, 13_usize.div_ceil(bufsiz / 128));
    }
}

#[test]
fn a_refresh_heals_all_noise_and_does_not_disturb_a_sound_chain() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::MatrixSpi)
        .matrix("main", 12, Board::default());
    let run = rig.start(&[&row]);
    let mut client = run.client();
    for powered in [true, false] {
        client.set("Powered", powered);
        client.apply("SetText", &"Steady");
        for noise in Noise::ALL {
            row.upset(noise);
            client.call("Refresh", &());
            row.assert_current(&mut client);
        }
        row.take_writes();
        client.apply("Refresh", &());
        assert_eq!(row.take_records()[0].changes, 0);
    }
}

#[test]
fn the_lamp_test_dims_to_the_lowest_level_before_it_lights_every_dot() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::MatrixSpi)
        .matrix("main", 1, Board::default());
    let run = rig.start(&[&row]);
    let mut client = run.client();
    client.set("LampTest", true);
    client.call("Flush", &());
    assert_eq!((row.ram(), row.brightness()), (vec![0xFF; 8], vec![3.2]));
    assert_eq!(take_pulses(&row)[0], [0x0A00]);
    client.set("LampTest", false);
    row.assert_current(&mut client);
    assert_eq!(take_pulses(&row).last().unwrap(), &[0x0A08]);
}

#[test]
fn a_chain_is_not_garbled_by_what_it_shifts_in_for_its_neighbours() {
    for (serial, matrix) in [
        (Wiring::ChipSelect, Wiring::MatrixSpi),
        (Wiring::BitBanged, Wiring::MatrixBitBanged),
    ] {
        let rig = Rig::new();
        let mut wires = rig.wires(serial);
        let other = wires.row("other", &["SCD5583A"]);
        wires.wiring = matrix;
        let rows = [
            other,
            wires.row("a", &["MAX7219"; 2]),
            wires.row("b", &["MAX7219"]),
        ];
        let run = rig.start(&rows.each_ref());
        let (mut client, mut rng) = (run.client(), Rng::with_seed(7));
        for _ in 0..30 {
            show_random(&rows[rng.usize(..3)], &mut client, &mut rng);
        }
        for row in &rows {
            row.assert_current(&mut client);
            row.take_writes();
        }
    }
}

#[test]
fn a_chain_recovers_from_a_pulse_that_was_cut_short() {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::MatrixSpi)
        .matrix("main", 4, Board::default());
    let run = rig.start(&[&row]);
    let mut client = run.client();
    row.devices[0].fail_after(100, Fault::Glitch(1));
    client.call("SetText", &"Hello");
    wait_until("it recovers", || client.statistic("recoveries") == 1);
    row.assert_current(&mut client);
}

/// Does as `dotmatrixctl test` says: finds the F in its table, and reads the settings under it.
#[test]
fn the_wiring_test_tells_every_board_its_settings() {
    let rig = Rig::new();
    let unconfigured = |(index, board): (usize, Board)| {
        let row = rig
            .wires(Wiring::MatrixSpi)
            .matrix(&format!("d{index}"), 2, board);
        row.with("module-rotation", 0)
            .with("module-mirror", false)
            .with("upside-down", false)
    };
    let rows = Vec::from_iter(Board::all().enumerate().map(unconfigured));
    let run = rig.start(&Vec::from_iter(&rows));
    let report = run.ctl(&["-d", "d0", "test", "--dwell", "0"]);
    let lines = |start: &str| {
        let found = report
            .lines()
            .map(str::trim)
            .filter(|line| line.starts_with(start));
        Vec::from_iter(found.map(|line| Vec::from_iter(line.split_whitespace().rev())))
    };
    let table = report.lines().filter(|line| line.contains("######"));
    let table = report
        .lines()
        .skip_while(|line| Some(*line) != table.clone().next())
        .take(6);
    let table = Vec::from_iter(table.map(|line| Vec::from_iter(line.split_whitespace().rev())));
    // The model of the first board, which needs no settings, has recorded the test's picture.
    let writes = take_pulses(&rows[0]);
    let f = [0, 0x7E, 0x40, 0x78, 0x40, 0x40, 0x40, 0];
    assert!(
        writes.iter().any(|pulse| pulse[0] == 0x0478),
        "the test showed no F"
    );
    let marker = [f, [0, 0, 0, 0x18, 0x18, 0, 0, 0]].concat();

    for (row, board) in rows.iter().zip(Board::all()) {
        let options = Options::from([("frame", marker.clone().into())]);
        run.client()
            .at(&row.name)
            .apply("Post", &("f", "", options));
        let ram = row.ram();
        let is_on_the_right = ram[..8] == marker[8..];
        let draw = |bits: &u8| {
            format!("{bits:08b}")[1..7]
                .replace('0', ".")
                .replace('1', "#")
        };
        let seen = Vec::from_iter(
            ram[8 * usize::from(is_on_the_right)..][1..7]
                .iter()
                .map(draw),
        );
        let column = (0..8)
            .find(|&it| table.iter().map(|line| line[it]).eq(&seen))
            .unwrap();
        let rotation = lines("module-rotation")[usize::from(is_on_the_right)][column];
        assert_eq!(
            (rotation, lines("module-mirror")[0][column], is_on_the_right),
            (
                &*board.rotation.to_string(),
                &*board.mirror.to_string(),
                board.upside_down
            ),
        );
    }
}
