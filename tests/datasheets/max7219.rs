use std::cell::RefCell;
use std::process::Command;

use crate::models::max7219::{Board, Max7219, Max7219Pins};
use crate::models::module::Pin;
use crate::socket::{Output, Socket, hex};

const CLOCK: Pin = 0;
const DATA: Pin = 1;
const LOAD: Pin = 2;

const PICTURE: [&str; 8] = [
    "#######.#.......",
    "#.......#.......",
    "#.......#.......",
    "#####...#.......",
    "#.......#.....#.",
    "#.......#.......",
    "#.......######..",
    "...............#",
];

fn socket(board: Board) -> Socket {
    let pins = Max7219Pins {
        clock: CLOCK,
        data: DATA,
        load: LOAD,
    };
    let mut socket = Socket::new(Max7219::new(2, board, pins));
    socket.set(&[(CLOCK, 0)]);
    socket
}

/// As SPI mode 0 sends it.
fn send(socket: &mut Socket, pulse: &str) {
    socket.set(&[(LOAD, 0)]);
    for byte in hex(pulse) {
        for bit in (0..8).rev() {
            socket.set(&[(DATA, byte >> bit)]);
            socket.set(&[(CLOCK, 1)]).set(&[(CLOCK, 0)]);
        }
    }
    socket.set(&[(LOAD, 1)]);
}

/// The rows of one of the picture's two modules.
fn rows(module: usize) -> [u8; 8] {
    let bits = |row: &str| row[8 * module..][..8].replace('#', "1").replace('.', "0");
    PICTURE.map(|row| u8::from_str_radix(&bits(row), 2).unwrap())
}

#[test]
fn the_max7219_crates_picture_and_levels_are_read() {
    let socket = RefCell::new(socket(Board::default()));
    let pin = |pin| Output(&socket, pin);
    let mut driver = max7219::MAX7219::from_pins(2, pin(DATA), pin(LOAD), pin(CLOCK)).unwrap();
    // This driver leaves the test mode before it clears the digits.
    socket.borrow_mut().record.flaws.clear();
    let brightness = || socket.borrow().module.brightness();
    assert_eq!(brightness(), 0.0);
    driver.power_on().unwrap();
    for module in 0..2 {
        driver.write_raw(module, &rows(module)).unwrap();
    }
    assert_eq!(socket.borrow().module.ram(), [rows(0), rows(1)].concat());
    for (intensity, percent) in [(0, 3.2), (7, 48.4), (15, 100.0)] {
        (0..2).for_each(|module| driver.set_intensity(module, intensity).unwrap());
        assert_eq!(brightness(), percent);
    }
    socket.borrow().assert_flawless();

    driver.test(1, true).unwrap();
    assert_eq!(socket.borrow().module.ram(), [rows(0), [0xFF; 8]].concat());
    socket.borrow().assert_flaw("test mode");
}

#[test]
#[ignore = "needs Debian's python3-luma.led-matrix"]
fn lumas_picture_is_read_in_each_of_its_layouts() {
    let script = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/datasheets/luma_pulses.py"
    );
    for board in Board::all().filter(|board| !board.mirror) {
        let orientation = ["-90", "180", "90", "0"][board.rotation as usize / 90];
        let rotate = if board.upside_down { "0" } else { "2" };
        let mut luma = Command::new("/usr/bin/python3");
        let output = luma
            .args([script, orientation, rotate])
            .args(PICTURE)
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        let mut socket = socket(board);
        for pulse in String::from_utf8(output.stdout).unwrap().lines() {
            send(&mut socket, pulse);
        }
        assert_eq!(
            socket.module.ram(),
            [rows(0), rows(1)].concat(),
            "{board:?}"
        );
        assert_eq!(socket.module.brightness(), 29.0);
    }
}

#[test]
fn bad_pulses_are_flaws() {
    for (pulse, flaw) in [
        ("01 FF", "after 16 bits"),
        ("00 00 00 00 00 00", "after 48 bits"),
        ("0D 00 00 00", "no register D"),
        ("0C 01 00 00", "still random"),
    ] {
        let mut socket = socket(Board::default());
        send(&mut socket, "0C 00 0C 00");
        send(&mut socket, "0F 00 0F 00");
        socket.assert_flawless();
        send(&mut socket, pulse);
        socket.assert_flaw(flaw);
    }
}
