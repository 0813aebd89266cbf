use crate::models::module::Pin;
use crate::models::serial::{Family, Serial, SerialPins};
use crate::socket::{Move, Socket, hex};

const CLOCK: Pin = 0;
const DATA: Pin = 1;
const LOAD: Pin = 2;
const RESET: Pin = 3;

fn socket(part: &str) -> Socket {
    let pins = SerialPins {
        clock: CLOCK,
        data: DATA,
        load: LOAD,
        reset: Some(RESET),
    };
    Socket::new(Serial::new(Family::of(part), pins))
}

fn send(mut socket: Socket, bytes: &str) -> Socket {
    for byte in hex(bytes) {
        socket.set(&[(LOAD, 0)]);
        for bit in 0..8 {
            socket.set(&[(CLOCK, 0), (DATA, byte >> bit)]);
            socket.set(&[(CLOCK, 1)]);
        }
        socket.set(&[(LOAD, 1)]);
    }
    socket
}

#[test]
fn the_scd558xs_example_reads_displays() {
    let socket = send(
        socket("SCD5583A"),
        "C0 F0
         A0 1E 31 51 71 9E  A1 0E 24 44 64 8E  A2 0F 30 4E 61 9E  A3 1E 31 5E 70 90
         A4 10 30 50 70 9F  A5 04 2A 5F 71 91  A6 11 2A 44 64 84  A7 0F 30 4E 61 9E",
    );
    socket.assert_picture(&[
        "####. .###. .#### ####. #.... ..#.. #...# .####",
        "#...# ..#.. #.... #...# #.... .#.#. .#.#. #....",
        "#...# ..#.. .###. ####. #.... ##### ..#.. .###.",
        "#...# ..#.. ....# #.... #.... #...# ..#.. ....#",
        "####. .###. ####. #.... ##### #...# ..#.. ####.",
    ]);
    socket.assert_flawless();
    assert_eq!(socket.module.brightness(), 100.0);
}

#[test]
fn the_sce578xs_example_reads_abcdefgh() {
    let socket = send(
        socket("SCE5780"),
        "C0 E1
         A0 04 0A 11 1F 11 11 11  A1 1F 11 11 1E 11 11 1F  A2 07 08 10 10 10 08 07
         A3 1E 11 11 11 11 11 1E  A4 1F 10 10 1E 10 10 1F  A5 1F 10 10 1E 10 10 10
         A6 0E 11 10 10 13 11 0E  A7 11 11 11 1F 11 11 11",
    );
    socket.assert_picture(&[
        "..#.. ##### ..### ####. ##### ##### .###. #...#",
        ".#.#. #...# .#... #...# #.... #.... #...# #...#",
        "#...# #...# #.... #...# #.... #.... #.... #...#",
        "##### ####. #.... #...# ####. ####. #.... #####",
        "#...# #...# #.... #...# #.... #.... #..## #...#",
        "#...# #...# .#... #...# #.... #.... #...# #...#",
        "#...# ##### ..### ####. ##### #.... .###. #...#",
    ]);
    socket.assert_flawless();
    assert_eq!(socket.module.brightness(), 53.0);
    assert_eq!(send(socket, "C0").module.brightness(), 100.0);
}

#[test]
fn bytes_that_are_undefined_or_harmful_are_flaws() {
    let fill = |digits| -> String {
        let digit = |digit| format!(" A{digit} 1F 3F 5F 7F 9F ");
        (0..digits).map(digit).collect()
    };
    send(socket("SCD5583A"), &format!("C0 F1 {}", fill(8))).assert_flawless();
    for (part, bytes, flaw) in [
        (
            "SCD5583A",
            &*format!("C0 F0 {}", fill(6)),
            "1F passed the LED",
        ),
        (
            "SCD5583A",
            &format!("C0 F1 {} F0", fill(8)),
            "F0 passed the LED",
        ),
        (
            "SCDV5540",
            &format!("C0 F0 {}", fill(3)),
            "5F passed the LED",
        ),
        ("SCD5583A", "F1", "still random"),
        ("SCD5583A", "1F", "before any digit"),
        ("SCD5583A", "A8", "A8 means nothing"),
        ("SCD5583A", "C0 E0", "E0 means nothing"),
        ("SCD55102", "A0", "A0 means nothing"),
        ("SCE5780", "A0 3F", "3F means nothing"),
        ("SCE5780", "A0 01 02 03 04 05 06 07 08", "08 means nothing"),
    ] {
        send(socket(part), bytes).assert_flaw(flaw);
    }
}

#[test]
fn edges_out_of_order_are_flaws() {
    let cases: [(&[&[Move]], &str); 4] = [
        (&[&[(LOAD, 0)], &[(LOAD, 1)]], "after 0 bits"),
        (
            &[&[(LOAD, 0)], &[(CLOCK, 1), (DATA, 0)]],
            "as the clock rose",
        ),
        (&[&[(LOAD, 0), (CLOCK, 1)]], "as the clock rose"),
        (
            &[&[(RESET, 0), (LOAD, 0)], &[(LOAD, 1)]],
            "while RST was low",
        ),
    ];
    for (instants, flaw) in cases {
        let mut socket = socket("SCD5583A");
        socket.set(&[(CLOCK, 0)]);
        for moves in instants {
            socket.set(moves);
        }
        socket.assert_flaw(flaw);
    }
}
