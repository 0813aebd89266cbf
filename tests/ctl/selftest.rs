//! `test`.

use rustix::process::Signal;
use serde_json::Value;

use crate::site::{Site, emulated};
use crate::support::{ONE_DISPLAY, wait_until};

fn settings(site: &Site) -> (Vec<Value>, Vec<String>, Vec<u8>) {
    let names = [
        "Text",
        "Brightness",
        "Powered",
        "LampTest",
        "Align",
        "Scroll",
    ];
    (
        names.map(|name| site.get(name)).into(),
        site.keys(),
        site.frame(),
    )
}

fn in_use() -> Site {
    let site = Site::new(&format!("{ONE_DISPLAY}modules = 2"));
    for line in [
        "text Rest --align right",
        "post k Hi --width 2",
        "brightness 0",
        "power off",
    ] {
        site.ctl(line).ok();
    }
    site
}

#[test]
fn it_shows_what_it_says_and_restores() {
    let site = in_use();
    let before = settings(&site);
    let (said, seen) = site.film(|| site.ctl("test --dwell 150ms").ok());
    assert_eq!(settings(&site), before);

    let dots_of = |text: &str| {
        site.call(&["Post", "ssa{sv}", "k", text, "1", "align", "s", "left"]);
        site.frame()
    };
    let row = |row| {
        (0..80)
            .map(|index| if index % 5 == row { 0x1F } else { 0 })
            .collect()
    };
    let mut expected = vec![("all dots".to_owned(), vec![0x1F; 80], 53.0)];
    for text in ["1111111122222222", "0123456701234567", "U*U*U*U*U*U*U*U*"] {
        expected.push((format!("\"{text}\""), dots_of(text), 53.0));
    }
    expected.extend((0..5).map(|n| (format!("row {}", n + 1), row(n), 53.0)));
    expected.extend((0..5).map(|n| (format!("column {}", n + 1), vec![0x10 >> n; 80], 53.0)));
    for level in [6.6, 13.0, 20.0, 27.0, 40.0, 53.0, 100.0] {
        expected.push((
            format!("{level}%"),
            dots_of(&format!("{level:<8}{level}")),
            level,
        ));
    }

    let mut captions = said.lines().filter_map(|line| line.strip_prefix("  Now: "));
    let mut seen = seen.iter();
    for (caption, dots, level) in expected {
        assert_eq!(captions.next(), Some(&*caption));
        assert!(
            seen.any(|f| f.dots == dots && f.brightness == level),
            "never saw {caption}"
        );
    }
    assert_eq!(said.matches("You should see").count(), 6);
}

#[test]
fn it_restores_when_interrupted() {
    let site = in_use();
    let before = settings(&site);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let test = site.spawn("test --dwell 1h");
        wait_until("the lamp test is on", || {
            test.stdout().contains("Now: all dots")
        });
        assert!(site.get("LampTest") == true && site.get("Powered") == true);
        test.signal(signal);
        test.finish().exits(1, &["interrupted"]);
        assert_eq!(settings(&site), before);
    }
}

#[test]
fn it_skips_what_a_part_cannot_do() {
    let site = Site::new(&(emulated("main", "PLCD5580") + "max-brightness = 30"));
    let said = site.ctl("test --dwell 0").ok();
    assert_eq!(said.matches("Skipped").count(), 3, "{said}");
    assert!(
        said.contains("Now: 27%") && !said.contains("Now: 40%"),
        "{said}"
    );
}

#[test]
fn its_advice_fits_the_wiring() {
    let words = [
        "LOAD",
        "CLKSEL",
        "`address`",
        "invert-peak-current",
        "DOUT",
        "RS",
        "speed-hz",
        "i2c-address",
    ];
    for (part, wanted) in [
        ("SCD5583A", &["LOAD", "CLKSEL", "speed-hz"][..]),
        (
            "SDA5708",
            &["LOAD", "CLKSEL", "invert-peak-current", "speed-hz"],
        ),
        ("PLCD5580", &["CLKSEL", "`address`"]),
        ("HCMS-3976", &["DOUT", "RS", "speed-hz"]),
        ("MAX7219", &["LOAD", "speed-hz"]),
        ("LTP-305", &["i2c-address"]),
        ("Micro Dot pHAT", &[]),
    ] {
        let said = Site::new(&emulated("main", part))
            .ctl("test --dwell 0")
            .ok();
        let said = said.replace("RST", "");
        let found = Vec::from_iter(words.into_iter().filter(|word| said.contains(word)));
        assert_eq!(found, wanted, "{said}");
    }
}

#[test]
fn it_shows_a_spread_of_an_hcmss_many_levels() {
    let site = Site::new(&emulated("main", "HCMS-3906"));
    let said = site.ctl("test --dwell 0").ok();
    let level = |line: &str| {
        line.strip_prefix("  Now: ")?
            .strip_suffix('%')?
            .parse()
            .ok()
    };
    let levels: Vec<f64> = said.lines().filter_map(level).collect();
    assert_eq!((levels.len(), levels[0], levels[13]), (14, 0.527, 100.0));
    assert!(!said.contains("Skipped"), "{said}");
}
