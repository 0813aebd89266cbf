use crate::models::module::Pin;
use crate::models::parallel::{Parallel, ParallelPins};
use crate::socket::Socket;

// D0–D7 and A0–A3 come first.
const A1: Pin = 9;
const FLASH: Pin = 12;
const WRITE: Pin = 13;
const ENABLE: Pin = 14;
const RESET: Pin = 15;

fn socket() -> Socket {
    Socket::new(Parallel::new(ParallelPins {
        data: (0..8).collect(),
        address: (8..12).collect(),
        write: WRITE,
        flash: FLASH,
        enable: Some(ENABLE),
        reset: Some(RESET),
    }))
}

/// Each write is FL, A3–A0 and D7–D0, from the highest bit down.
fn send(mut socket: Socket, writes: &[u16]) -> Socket {
    for inputs in writes {
        let levels = (0..=FLASH).map(|pin| (pin, (inputs >> pin) as u8));
        socket.set(&levels.chain([(ENABLE, 0)]).collect::<Vec<_>>());
        socket.set(&[(WRITE, 0)]).set(&[(WRITE, 1)]);
        socket.set(&[(ENABLE, 1)]);
    }
    socket
}

#[test]
fn characters_flash_bits_and_the_control_word_arrive() {
    let socket = send(socket(), &[0x1080, 0x100B, 0x1941, 0x0301]);
    socket.assert_flawless();
    assert_eq!(socket.module.ram(), b" A      ");
    assert_eq!(socket.module.brightness(), 40.0);
    let only_3: Vec<bool> = (0..8).map(|digit| digit == 3).collect();
    assert_eq!(socket.module.blinking(), only_3);
}

#[test]
fn bad_writes_are_flaws() {
    send(socket(), &[0x1000]).assert_flaw("still random");
    send(socket(), &[0x1080, 0x1841]).assert_flaw("clear bit still set");
    for (moves, flaw) in [
        (&[(A1, 0)][..], "0200 moved"),
        (&[(WRITE, 1), (0, 0)], "0001 moved"),
        (&[(WRITE, 1), (FLASH, 0)], "1000 moved"),
        (&[(WRITE, 1), (RESET, 0)], "while RST was low"),
    ] {
        let mut socket = socket();
        socket.set(&[(ENABLE, 0), (WRITE, 0)]).set(moves);
        socket.assert_flaw(flaw);
    }
}
