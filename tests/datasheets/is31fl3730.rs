use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};
use microdotphat::MicrodotPHAT;

use crate::models::is31fl3730::Is31fl3730;
use crate::socket::{Socket, hex};

/// The pHAT's chips, from the left.
struct Phat([Socket; 3]);

impl Phat {
    fn new() -> Self {
        Self([0x63, 0x62, 0x61].map(|address| Socket::new(Is31fl3730::new(address))))
    }
}

impl ErrorType for Phat {
    type Error = ErrorKind;
}

impl I2c for Phat {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        let [Operation::Write(bytes)] = operations else {
            panic!("the chip takes only single writes");
        };
        let mut chips = self.0.iter_mut();
        match chips.any(|it| it.module.i2c_write(address, bytes, &mut it.record)) {
            true => Ok(()),
            false => Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
        }
    }
}

#[test]
fn each_dot_of_the_microdotphat_crate_is_read() {
    let mut phat = Phat::new();
    let mut driver = MicrodotPHAT::new(&mut phat).unwrap();
    for (x, y) in (0..30).flat_map(|x| (0..7).map(move |y| (x, y))) {
        driver.set_pixel(x, y, true);
        driver.show(&mut phat, false).unwrap();
        driver.set_pixel(x, y, false);
        let mut wanted = [0; 42];
        wanted[x / 5 * 7 + y] = 0x10 >> (x % 5);
        assert_eq!(phat.0.each_ref().map(|it| it.module.ram()).concat(), wanted);
    }
    // The crate's full brightness is a duty of 127.
    for (share, percent) in [(1.0, 99.2), (0.0, 0.0)] {
        driver.set_brightness(&mut phat, share).unwrap();
        assert_eq!(
            phat.0.each_ref().map(|it| it.module.brightness()),
            [percent; 3]
        );
    }
    phat.0.iter().for_each(Socket::assert_flawless);

    for cell in 0..2 {
        driver.set_decimal(cell, true);
        driver.show(&mut phat, false).unwrap();
        driver.set_decimal(cell, false);
        phat.0[0].assert_flaw("decimal point");
        phat.0[0].record.flaws.clear();
    }
}

#[test]
fn dots_show_only_at_an_update_and_bad_writes_are_flaws() {
    for (writes, flaw) in [
        (["01 01", "0C 00"], "at 40 mA"),
        (["0D 0E", "00 19"], "8x8"),
        (["0D 0E", "19 80 00"], "no register 1A"),
    ] {
        let mut phat = Phat::new();
        let [first, second] = writes.map(|write| Vec::from_iter(hex(write)));
        phat.write(0x63, &first).unwrap();
        assert_eq!(phat.0[0].module.ram(), [0; 14]);
        phat.0[0].assert_flawless();
        phat.write(0x63, &second).unwrap();
        phat.0[0].assert_flaw(flaw);
    }
}
