//! Glyphs of the user's own: `glyph`, and the keys `glyphs` and `font`.

use std::fs;

use crate::site::{Site, emulated};
use crate::support::{ONE_DISPLAY, project_file};

const CAT: &str = "glyphs = { '🐈' = ['#...#', '#####', '#.#.#', '#####', '.###.'] }\n";

#[test]
fn a_clients_glyph_covers_the_configured_one_until_it_is_undone() {
    let site = Site::new(&(emulated("main", "SCD5583A") + CAT));
    let cat = [0x11, 0x1F, 0x15, 0x1F, 0x0E];
    site.ctl("text 🐈").ok();
    assert_eq!(site.frame()[..5], cat);
    site.ctl("glyph 🐈 #.... .#... ..#.. ...#. ....#").ok();
    assert_eq!(site.frame()[..5], [16, 8, 4, 2, 1]);
    site.ctl("glyph 🐈").ok();
    assert_eq!(site.frame()[..5], cat);

    site.reconfigure(&emulated("main", "SCD5583A"));
    assert_eq!(site.shown().trim_end(), "\u{fffd}");
    site.reconfigure(&(emulated("main", "SCD5583A") + CAT));
    assert_eq!(site.frame()[..5], cat);
}

#[test]
fn a_reload_brings_a_pcf_font_to_the_text_that_is_showing() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("text F").ok();
    let (built_in, from_file) = (site.frame(), [0x1E, 0x10, 0x1C, 0x10, 0x10]);
    assert_ne!(built_in[..5], from_file);
    let font = project_file("src/daemon/text/tests/fixtures/sample.pcf");
    site.reconfigure(&format!("{ONE_DISPLAY}font = '{}'", font.display()));
    assert_eq!(site.frame()[..5], from_file);
}

#[test]
fn a_glyph_takes_the_place_of_a_romanisation() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("text 晴天").ok();
    assert_eq!(site.shown(), "QingTian");
    site.ctl("glyph 天 ##### ..#.. ##### .#.#. #...#").ok();
    assert_eq!(site.shown(), "Qing天   ");
    site.ctl("glyph 天").ok();
    assert_eq!(site.shown(), "QingTian");
}

#[test]
fn a_bad_picture_is_refused_in_its_own_terms() {
    let site = Site::new(&(emulated("main", "SCD5583A") + &emulated("rom", "PLCD5580")));
    for (line, code, saying) in [
        ("glyph x #### ##### ##### ##### #####", 2, "five dots"),
        ("glyph x ##o## ##### ##### ##### #####", 2, "five dots"),
        (
            "glyph x ##### #####",
            1,
            "has 5 rows, but the picture has 2",
        ),
        (
            "glyph xy ##### ##### ##### ##### #####",
            1,
            "one visible character",
        ),
        ("--display rom glyph x #####", 1, "from its ROM"),
    ] {
        site.ctl(line).exits(code, &[saying]);
    }
}

#[test]
fn bad_glyphs_and_fonts_in_the_config_are_errors_with_line_and_remedy() {
    let site = Site::new(ONE_DISPLAY);
    let folder = tempfile::tempdir().unwrap();
    let console_font = folder.path().join("console.psf");
    fs::write(&console_font, b"\x36\x04\x02\x08").unwrap();
    let font = format!("font = '{}'", console_font.display());
    for (keys, saying) in [
        (
            "glyphs = ['#####']",
            [":4:", "glyphs cannot be this array", "with 5 rows"],
        ),
        (
            "glyphs = { cat = [] }",
            [":4:", "not one character", "with 5 rows"],
        ),
        (
            "glyphs.x = ['#####']",
            [
                ":4:",
                "has 5 rows, but the glyph \"x\" has 1",
                "from the top",
            ],
        ),
        (
            "glyphs.x = [\n'#####',\n'#*#*#']",
            [":6:", "has \"#*#*#\" for a row", "five of # and ."],
        ),
        (
            "glyphs.x = [31, 17]",
            [":4:", "other than text", "five of # and ."],
        ),
        (
            &font,
            [":4:", "it is a PSF console font", "monobit-convert"],
        ),
    ] {
        site.configure(&(emulated("main", "SCD5583A") + keys));
        site.ctl("reload").exits(1, &saying);
    }
    site.configure(&(emulated("main", "PLCD5580") + CAT));
    site.ctl("reload")
        .exits(1, &[":4:", "glyphs is not possible", "ROM"]);
}
