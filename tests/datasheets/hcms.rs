use std::cell::RefCell;

use hcms_29xx::{Hcms29xx, PeakCurrent, UnconfiguredPin};

use crate::models::hcms::{Hcms, HcmsPins};
use crate::models::module::Pin;
use crate::socket::{Move, Output, Socket};

const CLOCK: Pin = 0;
const DATA: Pin = 1;
const ENABLE: Pin = 2;
const RS: Pin = 3;
const RESET: Pin = 4;

fn socket(parts: &[&str]) -> Socket {
    let pins = HcmsPins {
        clock: CLOCK,
        data: DATA,
        enable: ENABLE,
        register_select: RS,
        reset: Some(RESET),
    };
    Socket::new(Hcms::new(parts, pins))
}

#[test]
fn the_hcms_29xx_crates_picture_and_levels_are_read() {
    let socket = RefCell::new(socket(&["HCMS-2912", "HCMS-3966"]));
    let pin = |pin| Output(&socket, pin);
    let mut driver = Hcms29xx::<12, _, _, _, _, _, _, _>::new(
        pin(DATA),
        pin(RS),
        pin(CLOCK),
        pin(ENABLE),
        UnconfiguredPin,
        UnconfiguredPin,
        pin(RESET),
    )
    .unwrap();
    let brightness = || socket.borrow().module.brightness();

    driver.reset().unwrap();
    assert_eq!(brightness(), 0.0);
    driver.begin().unwrap();
    driver.print_ascii_bytes(b"FLIP 47% Jr.").unwrap();
    socket.borrow().assert_picture(&[
        "##### #.... .###. ####. ..... ...#. ##### ##... ..... ....# ..... .....",
        "#.... #.... ..#.. #...# ..... ..##. ....# ##..# ..... ....# ..... .....",
        "#.... #.... ..#.. #...# ..... .#.#. ...#. ...#. ..... ....# .#.## .....",
        "####. #.... ..#.. ####. ..... #..#. ..#.. ..#.. ..... ....# .##.. .....",
        "#.... #.... ..#.. #.... ..... ##### .#... .#... ..... ....# .#... .##..",
        "#.... #.... ..#.. #.... ..... ...#. .#... #..## ..... #...# .#... .##..",
        "#.... ##### .###. #.... ..... ...#. .#... ...## ..... .###. .#... .....",
    ]);
    assert_eq!(brightness(), 47.0);

    driver.set_brightness(15).unwrap();
    for (current, percent) in [
        (PeakCurrent::Max12_8Ma, 100.0),
        (PeakCurrent::Max9_3Ma, 73.0),
        (PeakCurrent::Max6_4Ma, 50.0),
        (PeakCurrent::Max4_0Ma, 31.0),
    ] {
        driver.set_peak_current(current).unwrap();
        assert_eq!(brightness(), percent);
    }
    // From here on the crate sends each word once, for all three chips.
    driver.set_simultaneous_data_out().unwrap();
    driver.set_brightness(10).unwrap();
    assert_eq!(brightness(), 9.3);
    driver.display_sleep().unwrap();
    assert_eq!(brightness(), 0.0);
    socket.borrow().assert_flawless();
}

/// As SPI mode 0 sends it.
fn send(socket: &mut Socket, register: u8, bytes: &[u8]) {
    socket.set(&[(CLOCK, 0), (RS, register)]);
    socket.set(&[(ENABLE, 0)]);
    for byte in bytes {
        for bit in (0..8).rev() {
            socket.set(&[(DATA, byte >> bit)]);
            socket.set(&[(CLOCK, 1)]).set(&[(CLOCK, 0)]);
        }
    }
    socket.set(&[(ENABLE, 1)]);
}

/// An eight-cell module just after a reset.
fn reset_module() -> Socket {
    let mut socket = socket(&["HCMS-3976"]);
    socket.set(&[(RESET, 0)]).set(&[(RESET, 1), (CLOCK, 0)]);
    socket
}

#[test]
fn a_chip_may_light_74_leds_above_half_brightness() {
    let dots = |last| [&[0; 29][..], &[0xFF; 10], &[last]].concat();
    let mut socket = reset_module();
    send(&mut socket, 0, &[0xFF; 40]);
    send(&mut socket, 1, &[0x5F; 2]);
    send(&mut socket, 0, &dots(0x0F));
    send(&mut socket, 1, &[0x7F; 2]);
    socket.assert_flawless();
    send(&mut socket, 0, &dots(0x1F));
    socket.assert_flaw("passed the LED limit");
}

#[test]
fn bad_writes_are_flaws() {
    for (register, bytes, flaw) in [
        (1, &[0x5F; 2][..], "still random"),
        (1, &[0x84; 2], "reserved bits"),
        (1, &[0x00], "after 8 bits"),
        (0, &[0; 20], "after 160 bits"),
    ] {
        let mut socket = reset_module();
        send(&mut socket, register, bytes);
        socket.assert_flaw(flaw);
    }
    let cases: [(&[&[Move]], &str); 3] = [
        (&[&[(ENABLE, 0), (RS, 0)]], "RS moved"),
        (
            &[&[(ENABLE, 0)], &[(CLOCK, 1), (DATA, 0)]],
            "as the clock rose",
        ),
        (
            &[
                &[(ENABLE, 0)],
                &[(CLOCK, 1)],
                &[(ENABLE, 1)],
                &[(ENABLE, 0)],
            ],
            "before a low clock",
        ),
    ];
    for (instants, flaw) in cases {
        let mut socket = reset_module();
        for moves in instants {
            socket.set(moves);
        }
        socket.assert_flaw(flaw);
    }
}
