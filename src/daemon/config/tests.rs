use std::{fs, time::Duration};

use super::*;
use crate::common::file;
use crate::daemon::text::Font;
use crate::daemon::wire::{GpioChip, Line, LineId, Role};

fn read(text: &str) -> Result<Vec<DisplayConfig>, String> {
    parse(text, "my.toml".as_ref()).map_err(|error| error.to_string())
}

fn one(keys: &str) -> DisplayConfig {
    read(&format!("[display.main]\n{keys}")).unwrap().remove(0)
}

const PLAIN: &str = r#"[display.Main]
part = "SCD5583A"
spi = "/dev/spidev0.0"
load = [22]
speed-hz = 500000
text = "23°C für 5€"
max-brightness = 53
scroll-step = "column"
upside-down = true
"#;

#[test]
fn keys_and_values_are_read_as_people_type_them() {
    let typed = r#"[DISPLAY.Main]
        Part = ["scd 5583-a"]
        SPI = [" /dev/spidev0.0 "]
        LOAD = "22"
        speed_hz = "500_000"
        Text = "23°C für 5€"
        Max_Brightness = "53 %"
        scroll_step = "Column"
        upside_down = "True"
    "#;
    assert_eq!(read(typed).unwrap(), read(PLAIN).unwrap());
}

#[test]
fn files_are_read_as_editors_save_them() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    let marked = format!("\u{feff}{PLAIN}");
    for bytes in [
        marked.clone().into_bytes(),
        PLAIN.replace('\n', "\r\n").into_bytes(),
        PLAIN.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        utf16(PLAIN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(PLAIN).0.into_owned(),
    ] {
        assert_eq!(
            read(&file::decode(&bytes)).unwrap()[0].settings.text,
            "23°C für 5€"
        );
    }
}

#[test]
fn the_defaults_are_the_documented_ones() {
    let display = one("part = 'SCD5583A'\nspi = '/dev/spidev0.0'");
    let wiring = display.wiring.unwrap();
    assert_eq!(wiring.describe(), "SPI with chip select as LOAD");
    assert_eq!((wiring.speed_hz, wiring.reset), (1_000_000, None));
    assert_eq!(
        (display.settings.brightness, display.panel.max_brightness),
        (53.0, 100.0)
    );
    assert_eq!(
        (display.refresh, display.exit_text),
        (Some(Duration::from_secs(10)), None)
    );
}

#[test]
fn lines_are_names_offsets_or_chip_and_offset() {
    let display = one(
        "part = 'SCE5780'\ngpio-chip = 'gpiochip2'\nclock = 'P9_12'\ndata = 3\nload = 'gpiochip1:28'",
    );
    let line = |chip: &str, id| Line {
        chip: Some(GpioChip(chip.into())),
        id,
    };
    let lines = [
        (Role::Clock, line("gpiochip2", LineId::Name("P9_12".into()))),
        (Role::Data, line("gpiochip2", LineId::Offset(3))),
        (Role::Select, line("gpiochip1", LineId::Offset(28))),
    ];
    assert_eq!(display.wiring.unwrap().lines, lines);
}

#[test]
fn rom_codes_keep_their_case_and_reach_both_pages() {
    let display =
        one("part = 'PLCD5580'\nemulate = true\nROM_codes = { 'ä' = 0x1B, 'Ä' = '0xC4', '_' = 1 }");
    let codes =
        [("ä", 0x1B), ("Ä", 0xC4), ("_", 1)].map(|(character, code)| (character.to_owned(), code));
    assert_eq!(display.panel.font, Font::Rom(codes.into()));
}

#[test]
fn displays_may_share_an_spi_device_and_reset_and_keep_their_speeds() {
    let display = |name, load, speed| {
        format!(
            "[display.{name}]\npart = 'SCD5583A'\nspi = '/dev/spidev0.0'\nreset = 25\nload = {load}\nspeed-hz = {speed}\n"
        )
    };
    let (fast, slow) = (display("a", 1, 2_000_000), display("b", 2, 100_000));
    let apart = [read(&fast).unwrap(), read(&slow).unwrap()].concat();
    assert_eq!(read(&(fast + &slow)).unwrap(), apart);
}

#[test]
fn a_daisy_chain_is_as_long_as_modules_or_part_says() {
    const SPI: &str = "spi = '/dev/spidev0.0'\nregister-select = 24";
    const BANGED: &str = "clock = 17\ndata = 27\nenable = 22\nregister_select = 24\nreset = 25";
    for wiring in [SPI, BANGED, "emulate = true"] {
        for (parts, characters) in [
            ("part = 'HCMS-3976'", 8),
            ("part = 'hcms 2903'\nmodules = 64", 256),
            ("part = ['HCMS-3976', 'HCMS-3902', 'HCMS-2912']", 20),
        ] {
            let display = one(&format!("{parts}\n{wiring}\nspeed-hz = 4000000"));
            assert_eq!(display.panel.chain.characters(), characters, "{parts}");
        }
    }
}

#[test]
fn only_the_pins_of_a_pis_spi_get_a_warning() {
    let warning = |lines: &str| {
        let display = one(&format!("part = 'SCD5583A'\n{lines}"));
        display.wiring.unwrap().warning()
    };
    let taken = warning("clock = 'gpio11'\ndata = 10\nload = 6\nreset = 'pinctrl-rp1:7'").unwrap();
    assert!(
        taken.contains("GPIO11, GPIO10, GPIO7 ") && taken.contains("needs a reboot"),
        "{taken}"
    );
    assert_eq!(warning("clock = 6\ndata = 12\nload = 'P8_11'"), None);
    assert_eq!(warning("spi = 'x'\ngpio-chip = 'bank-1'\nload = 10"), None);
}

#[test]
fn a_mistake_gets_its_line_and_a_remedy() {
    const SPI: &str = "[display.a]\npart = 'SCD5583A'\nspi = '/dev/spidev0.0'\n";
    const PLCD: &str = "[display.a]\npart = 'PLCD5583'\nemulate = true\n";
    const SECOND: &str = "[display.b]\npart = 'SCD5583A'\nspi = '/dev/spidev0.0'\n";
    const HCMS: &str = "[display.a]\npart = 'HCMS-3976'\n";
    const HCMS_SPI: &str =
        "[display.a]\npart = 'HCMS-3976'\nspi = '/dev/spidev0.0'\nregister-select = 24\n";
    const BANGED: &str =
        "[display.a]\npart = 'HCMS-3976'\nclock = 1\ndata = 2\nregister-select = 3\n";
    const MATRIX: &str = "[display.a]\npart = 'MAX7219'\nspi = '/dev/spidev0.0'\n";
    const PHAT: &str = "[display.a]\npart = 'microdot phat'\ni2c = '/dev/i2c-1'\n";
    const BREAKOUT: &str = "[display.a]\npart = 'LTP305'\ni2c = '/dev/i2c-1'\n";
    #[rustfmt::skip]
    let cases = [
        (MATRIX, "module-rotation = 45", 4, "module-rotation cannot be 45", "0, 90, 180 or 270"),
        (MATRIX, "speed-hz = 10_000_001", 4, "speed-hz cannot be", "to 10000000"),
        (MATRIX, "modules = 65", 4, "modules cannot be 65", "1 to 64"),
        (MATRIX, "reset = 25", 4, "has no reset pin", "Remove"),
        (MATRIX, "load = 22", 4, "spi is given too", "Remove"),
        (MATRIX, "register-select = 24", 4, "does not apply to the MAX7219", "clock, data and load"),
        (MATRIX, "color = 'gren'", 4, "\"gren\"", "mean \"green\""),
        (MATRIX, "glyphs = { x = ['#########'] }", 4, "for a row", "up to eight"),
        (SPI, "module-mirror = true", 4, "only to 8x8 matrices", "Remove"),
        (SPI, "color = 'red'", 4, "tells its colour", "Remove"),
        (SPI, "i2c = '/dev/i2c-1'", 4, "does not apply to the SCD5583A", "Remove"),
        (PHAT, "spi = '/dev/spidev0.0'", 4, "does not apply to the Micro Dot pHAT", "i2c = "),
        (PHAT, "speed-hz = 1000000", 4, "does not apply", "Remove"),
        (PHAT, "gpio-chip = 0", 4, "uses no GPIO lines", "Remove"),
        (PHAT, "i2c-address = 0x61", 4, "addresses are fixed", "Remove"),
        (PHAT, "modules = 2", 4, "the wiring has 1", "Remove modules"),
        (PHAT, "[display.b]\npart = 'LTP-305'\ni2c = '/dev/i2c-1'", 6, "0x61 on /dev/i2c-1 is used twice", "of its own"),
        (BREAKOUT, "i2c-address = 61", 4, "cannot be 61", "0x60 to 0x63"),
        (BREAKOUT, "i2c-address = [0x61,\n0x64]", 5, "cannot be 0x64", "0x60 to 0x63"),
        (BREAKOUT, "i2c-address = [0x62,\n'0x62']", 5, "0x62 on /dev/i2c-1 is used twice; it is also in i2c-address", "of its own"),
        ("", "[display.a]\npart = ['LTP-305',\n'Micro Dot pHAT']", 3, "their wiring", "separate"),
        ("", "[display.a]\npart = 'LTP-305'\ni2c-address = 0x62", 1, "i2c is missing", "/dev/i2c-1"),
        ("", "# empty", 1, "there is no display", "[display.main]"),
        ("", "[displays.a]", 1, "unknown key \"displays\"", "[display.main]"),
        ("", "[display]\npart = 'x'", 2, "part cannot be \"x\"", "[display.main]"),
        ("", "[display.front-panel]", 1, "display name \"front-panel\"", "0-9 and _"),
        ("", "[display.a]\nspi = 'x'", 1, "part is missing", "SCD5583A"),
        ("", "[display.a]\npart = 'SCD5538A'", 2, "unknown part \"SCD5538A\"", "mean \"SCD5583A\""),
        ("", "[display.a]\npart = 'SCE5780'", 1, "no wiring", "emulate = true"),
        ("", "[display.a]\npart = ['SCE5780',\n'SCD5580']", 3, "differ in their rows", "separate"),
        ("", "[display.a]\npart = ['SCE5780', 'SCF5781']\nspi = 'x'", 2, "lists 2 modules", "one for each"),
        ("", "[display.a]\npart = 'SCE5780'\nclock = 1\nload = 2", 1, "data is missing", "bit-banged"),
        (SPI, "brigthness = 5", 4, "unknown key \"brigthness\"", "mean \"brightness\""),
        (SPI, "speed = 5", 4, "unknown key \"speed\"", "mean \"speed-hz\""),
        (SPI, "rotation = 90", 4, "unknown key \"rotation\"", "mean \"module-rotation\""),
        (SPI, "intensity = 5", 4, "unknown key \"intensity\"", "in the manual"),
        (SPI, "cs = 8", 4, "unknown key \"cs\"", "in the manual"),
        ("", "[display.a]\npart = 'FC-16'", 2, "unknown part \"FC-16\"", "parts.md"),
        ("", "[display.a]\npart = 'MAX7219EWG'", 2, "unknown part", "mean \"MAX7219\""),
        ("", "[display.a]\npart = 'LTP-305'\ni2c = 1", 3, "i2c cannot be 1", "/dev/i2c-1"),
        (PHAT, "color = 'orange'", 4, "not one of red", "Use one of those"),
        (PHAT, "modules = 6", 4, "modules is 6", "pHAT is one module"),
        (BREAKOUT, "address = 0x62", 4, "does not apply", "i2c-address"),
        (SPI, "SPI = 'x'", 4, "spi is given twice", "Remove"),
        (SPI, "text = “hi”", 4, "not valid TOML", "straight quotes"),
        (SPI, "text =\u{A0}'hi'", 4, "not valid TOML", "no-break"),
        (SPI, "text = \"”×•\\ƒI\"", 4, "not valid TOML", "as UTF-8"),
        (SPI, "text = \"a\\u0000\"", 4, "text has a NUL", "remove it"),
        (SPI, "align = 'centre'", 4, "\"centre\"", "mean \"center\""),
        (SPI, "speed-hz = 8000000", 4, "speed-hz cannot be 8000000", "to 5000000"),
        (SPI, "brightness = nan", 4, "brightness NaN", "0 to 100"),
        (SPI, "max-brightness = 5", 4, "max-brightness cannot be 5", "from 6.6"),
        (SPI, "refresh-seconds = -1", 4, "cannot be -1", "0 for never"),
        (SPI, "refresh-seconds = inf", 4, "cannot be inf", "0 for never"),
        (SPI, "dim-schedule = 13", 4, "dim-schedule cannot be 13", "\"22:00\" = 13"),
        (SPI, "[display.a.dim-schedule]\n'7:00' = 1\n'25:00' = 1", 6, "\"25:00\", which is not a time", "7:00 AM"),
        (SPI, "[display.a.dim-schedule]\n'19:00' = 1\n'7:00 PM' = 1", 6, "that it has already", "Remove"),
        (SPI, "dim-schedule = { '7:00' = 1, '7:00' = 2 }", 4, "duplicate key", "each key once"),
        (SPI, "dim-schedule = { '7:00' = 101 }", 4, "from 0 to 100", "\"22:00\" = 13"),
        ("", "[display.a]\npart = 'HCMS-2925'", 2, "has two rows", "not supported"),
        (SPI, "blink-period = '11s'", 4, "blink-period cannot be \"11s\"", "from 100ms to 10s"),
        (SPI, "light-floor = 5", 4, "without light-sensor", "Remove"),
        (SPI, "light-sensor = 'auto'\nlight-floor = 101", 5, "light-floor cannot be 101", "0 to 100"),
        (SPI, "light-sensor = true", 4, "light-sensor cannot be true", "\"auto\""),
        (SPI, "light-range = [1, 400]", 4, "without light-sensor", "Remove"),
        (SPI, "light-sensor = 'auto'\nlight-range = []", 5, "light-range cannot be", "[1, 400]"),
        (SPI, "light-sensor = 'auto'\nlight-range = [5, 5]", 5, "light-range cannot be", "rising"),
        (SPI, "light-sensor = 'auto'\nlight-range = [0, 5]", 5, "light-range cannot be", "above 0"),
        (PLCD, "transition = 'roll'", 4, "cannot have transition", "ROM"),
        (SPI, "modules = 2", 4, "the wiring has 1", "Remove modules"),
        (SPI, "load = []", 4, "lines in load is 0", "1 to 64"),
        (SPI, "load = -1", 4, "load cannot be -1", "GPIO22"),
        (SPI, "load = [22,\n'GPIO22']", 5, "line GPIO22 is used twice", "of its own"),
        (SPI, "load = 22\nreset = 'pinctrl-rp1:22'", 5, "used twice", "use another"),
        (SPI, SECOND, 6, "/dev/spidev0.0 is used twice", "of its own"),
        (SPI, "clock-prescaler = true", 4, "only to 5x7", "Remove"),
        (SPI, "rom-codes = {}", 4, "only to a PLCD558x", "Remove"),
        (SPI, "font = 'none.bdf'", 4, "none.bdf: No such file", "Name a BDF file"),
        (PLCD, "upside-down = true", 4, "from its ROM", "Remove"),
        (PLCD, "font = 'x.bdf'", 4, "from its ROM", "Remove"),
        (PLCD, "scroll-step = 'column'", 4, "cannot have scroll-step", "whole characters"),
        (PLCD, "blink-period = 1000", 4, "cannot have blink-period 1000", "500 ms"),
        (PLCD, "rom-codes = { ab = 1 }", 4, "not one character", "0x1B"),
        (PLCD, "rom-codes = { a = 256 }", 4, "cannot be 256", "0 to 255"),
        (PLCD, "write = 3\nflash = 4\ndata = [1, 2]", 6, "lines in data is 2", "exactly 8"),
        (PLCD, "spi = 'x'", 4, "spi does not apply to the PLCD5583", "address, write and flash"),
        (SPI, "register-select = 24", 4, "register-select does not apply to the SCD5583A", "Remove"),
        (SPI, "enable = 24", 4, "enable does not apply", "Remove"),
        (SPI, "load = [4,\n'gpio04']", 5, "used twice", "of its own"),
        (HCMS, "", 1, "no wiring", "register-select"),
        (HCMS, "spi = '/dev/spidev0.0'", 1, "register-select is missing", "a register-select line"),
        (HCMS, "clock = 1\ndata = 2\nenable = 3", 1, "register-select is missing", "bit-banged"),
        (HCMS, "register-select = 1\nspi = ['a', 'b']", 4, "spi cannot be", "set modules"),
        (HCMS_SPI, "load = 22", 5, "load does not apply to the HCMS-3976", "Remove"),
        (HCMS_SPI, "write = 22", 5, "write does not apply", "Remove"),
        (HCMS_SPI, "enable = 22", 5, "spi is given too", "Remove"),
        (HCMS_SPI, "speed-hz = 4000001", 5, "speed-hz cannot be 4000001", "to 4000000"),
        (HCMS_SPI, "invert-peak-current = true", 5, "Siemens", "Remove"),
        (HCMS_SPI, "modules = 65", 5, "modules cannot be 65", "1 to 64"),
        (HCMS_SPI, "reset = 'GPIO24'", 5, "used twice", "use another"),
        (HCMS_SPI, SECOND, 7, "/dev/spidev0.0 is used twice", "of its own"),
        (HCMS_SPI, &format!("{SECOND}load = 22"), 7, "is used twice", "another device of the controller"),
        (BANGED, "", 1, "enable is missing", "bit-banged"),
        (BANGED, "enable = [4, 5]", 6, "enable cannot be", "one line"),
        (BANGED, "enable = 4\nmodules = 4\nspeed-hz = 1000", 8, "cannot be 1000", "1280 or more"),
        ("", "[display.a]\npart = ['HCMS-3976',\n'SCE5780']", 3, "their wiring", "separate"),
        ("", "[display.a]\npart = ['SCD5580',\n'PLCD5580']", 3, "their wiring", "separate"),
        (PLCD, "modules = 65", 4, "modules cannot be 65", "1 to 64"),
    ];
    for (start, rest, line, cause, remedy) in cases {
        let error = read(&format!("{start}{rest}")).unwrap_err();
        let complete = error.starts_with(&format!("my.toml:{line}: "))
            && error.contains(cause)
            && error.contains(remedy);
        assert!(complete, "{rest}\ngave: {error}");
    }
}

#[test]
fn oversized_files_are_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let (config, font) = (folder.path().join("my.toml"), folder.path().join("big.bdf"));
    fs::write(
        &config,
        "[display.a]\npart = 'SCE5780'\nemulate = true\nfont = 'big.bdf'",
    )
    .unwrap();
    fs::File::create(&font)
        .unwrap()
        .set_len((16 << 20) + 1)
        .unwrap();
    for (path, limit) in [
        (&*config, "16 MiB"),
        (&*font, "1 MiB"),
        ("/dev/zero".as_ref(), "1 MiB"),
    ] {
        let source = ConfigFile::OnDisk {
            path: path.into(),
            emulate: false,
        };
        let error = source.load().unwrap_err().to_string();
        assert!(
            error.contains(&format!("larger than the limit of {limit}")),
            "{error}"
        );
    }
}

#[test]
fn times_may_have_units() {
    let start = "[display.a]\npart = 'SCD5583A'\nemulate = true\n";
    let keys = "blink-period = '1.5s'\nrefresh-seconds = '2m'\ndim-schedule = { 10pm = 13 }";
    let display = read(&format!("{start}{keys}")).unwrap().remove(0);
    assert_eq!(display.settings.blink_period, Duration::from_millis(1500));
    assert_eq!(display.refresh, Some(Duration::from_secs(120)));
}
