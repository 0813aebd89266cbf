//! One model behind standard input and output.
//!
//! The arguments are the part numbers, joined by commas, and the names of the pins that are wired:
//! `SCD5583A clock data load`. An IS31FL3730 has its address instead of pins: `IS31FL3730 97`.
//! All pins start high. Each line of input is one of
//!
//! ```text
//! set clock=0 data=1    moves these pins in the same instant
//! i2c 97 12 0           writes these bytes to that address
//! power-cycle           makes all memory and registers random
//! upset-control 128     flips these bits of the control word
//! ```
//!
//! and is answered by a line of JSON, which is `{}` if pins moved to no effect.

use std::io;

use super::hcms::{Hcms, HcmsPins};
use super::is31fl3730::Is31fl3730;
use super::max7219::{Board, Max7219, Max7219Pins};
use super::module::{Instant, Module, Noise, Pin, Record};
use super::parallel::{Parallel, ParallelPins};
use super::serial::{Family, Serial, SerialPins};

pub fn serve(arguments: Vec<String>) -> io::Result<()> {
    let (parts, pins) = arguments.split_first().expect("a part number");
    let mut module = build(parts, pins);
    let mut levels = vec![true; pins.len()];
    for line in io::stdin().lines() {
        let line = line?;
        let mut record = Record::default();
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["set", ref moves @ ..] => {
                let before = levels.clone();
                for (name, level) in moves.iter().map(|it| it.split_once('=').unwrap()) {
                    levels[find(pins, name).unwrap()] = level == "1";
                }
                let instant = Instant {
                    before: &before,
                    after: &levels,
                };
                module.sense(&instant, &mut record);
                if record == Record::default() {
                    println!("{{}}");
                    continue;
                }
            }
            ["i2c", address, ref bytes @ ..] => {
                let bytes = Vec::from_iter(bytes.iter().map(|it| it.parse::<u8>().unwrap()));
                module.i2c_write(address.parse().unwrap(), &bytes, &mut record);
            }
            ["power-cycle"] => {
                let mut byte = 0_u8;
                for noise in Noise::ALL {
                    module.upset(noise, &mut || {
                        byte = byte.wrapping_mul(77).wrapping_add(43);
                        byte
                    });
                }
                module.distrust();
            }
            ["upset-control", bits] => module.upset(Noise::Control, &mut || bits.parse().unwrap()),
            _ => panic!("unknown command: {line}"),
        }
        println!(
            r#"{{"writes":{:?},"resets":{},"flaws":{:?},"ram":{:?},"control":{},"brightness":{},"blinking":{:?}}}"#,
            record.writes,
            record.resets,
            record.flaws,
            module.ram(),
            module.control(),
            // JSON has no NaN.
            Some(module.brightness())
                .filter(|it| !it.is_nan())
                .unwrap_or(-1.0),
            module.blinking(),
        );
    }
    Ok(())
}

fn find(pins: &[String], name: &str) -> Option<Pin> {
    pins.iter().position(|pin| pin == name)
}

fn build(parts: &str, pins: &[String]) -> Box<dyn Module> {
    let pin = |name: &str| find(pins, name).unwrap_or_else(|| panic!("{name} is not wired"));
    let numbered = |letter, count| (0..count).map(|n| pin(&format!("{letter}{n}"))).collect();
    let reset = find(pins, "reset");
    if parts.starts_with("HCMS") {
        let pins = HcmsPins {
            clock: pin("clock"),
            data: pin("data"),
            enable: pin("enable"),
            register_select: pin("register-select"),
            reset,
        };
        Box::new(Hcms::new(&parts.split(',').collect::<Vec<_>>(), pins))
    } else if parts.starts_with("MAX7219") {
        let pins = Max7219Pins {
            clock: pin("clock"),
            data: pin("data"),
            load: pin("load"),
        };
        Box::new(Max7219::new(
            parts.split(',').count(),
            Board::default(),
            pins,
        ))
    } else if parts == "IS31FL3730" {
        Box::new(Is31fl3730::new(pins[0].parse().unwrap()))
    } else if parts.starts_with("PLCD") {
        Box::new(Parallel::new(ParallelPins {
            data: numbered('d', 8),
            address: numbered('a', 4),
            write: pin("write"),
            flash: pin("flash"),
            enable: find(pins, "enable"),
            reset,
        }))
    } else {
        let pins = SerialPins {
            clock: pin("clock"),
            data: pin("data"),
            load: pin("load"),
            reset,
        };
        Box::new(Serial::new(Family::of(parts), pins))
    }
}
