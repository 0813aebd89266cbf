//! The figures of the wiring guide hold against the datasheets' limits.

use crate::read;

/// An HCMS input's worst leakage for each character, in amperes.
const LEAKAGE: f64 = 50e-6 / 4.0;

/// The level of a line that a resistor of so many kilohms pulls to 3.3 V.
fn level(kilohms: f64, characters: f64, pull_down: f64) -> f64 {
    let resistance = kilohms * 1e3;
    (3.3 - resistance * LEAKAGE * characters) / (1.0 + resistance / pull_down)
}

fn kilohms(text: &str) -> f64 {
    let (before, _) = text.split_once(" kΩ").unwrap();
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn every_resistor_holds_an_hcms_input_high() {
    let guide = read("docs/wiring.md");
    let rows = guide.lines().filter_map(|line| {
        let (characters, rest) = line
            .strip_prefix("| Up to ")?
            .split_once(" HCMS characters")?;
        Some(level(kilohms(rest), characters.parse().unwrap(), 50e3))
    });
    let levels = Vec::from_iter(rows);
    assert!(
        levels.len() >= 3 && levels.iter().all(|&it| it > 2.7),
        "{levels:?}"
    );

    let reset = guide
        .lines()
        .find(|it| it.starts_with("| not wired to the board"));
    assert!(level(kilohms(reset.unwrap()), 8.0, f64::INFINITY) > 2.7);
}

#[test]
fn no_hcms_gets_5_v_on_its_logic() {
    let guide = read("docs/wiring-hcms.md") + &read("docs/wiring.md");
    assert!(guide.contains("| VLOGIC, SEL | 11, 10 | 22, 21 | 3.3 V | 3.3 V |"));
    assert!(guide.contains("3.3 V on every VLOGIC") && !guide.contains(" 5 V on VLOGIC"));
}
