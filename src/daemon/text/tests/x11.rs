//! Tests against Debian's own fonts and font tools. `examples/check` runs these.

use std::{fs, path::Path, process::Command};

use super::files::{BDF, load, parse};
use super::*;
use crate::daemon::text::font_file::Error;

const FOLDER: &str = "/usr/share/fonts/X11/misc";

fn installed(name: &str) -> Vec<u8> {
    fs::read(Path::new(FOLDER).join(name)).expect("xfonts-base is installed")
}

fn output(command: &mut Command) -> Vec<u8> {
    let output = command.output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {output:?}");
    output.stdout
}

#[test]
#[ignore = "needs xfonts-base: run examples/check"]
fn the_fonts_that_errors_recommend_load() {
    assert!(parse(installed("4x6.pcf.gz"), 5).is_ok());
    let strip = set_with(&load(installed("5x7.pcf.gz"), 7), 7, "שלום");
    assert_eq!(shown(&strip), String::from_iter("שלום".chars().rev()));
    assert_ne!(glyphs(&strip), glyphs(&set(7, "שלום")));
}

/// Checks the sizes in each error too, by comparing with the font as pcf2bdf converts it.
#[test]
#[ignore = "needs xfonts-base and pcf2bdf: run examples/check"]
fn every_font_loads_or_is_too_large_just_as_pcf2bdf_reads_it() {
    let list = output(Command::new("dpkg-query").args(["--listfiles", "xfonts-base"]));
    let list = String::from_utf8(list).unwrap();
    let paths: Vec<_> = list
        .lines()
        .filter(|path| path.ends_with(".pcf.gz"))
        .collect();
    assert!(paths.len() > 400);
    for path in paths {
        let (pcf, bdf) = (
            fs::read(path).unwrap(),
            output(Command::new("pcf2bdf").arg(path)),
        );
        for rows in [5, 7] {
            let font = parse(&pcf, rows);
            assert!(
                matches!(font, Ok(_) | Err(Error::TooLarge { .. })),
                "{path}: {font:?}"
            );
            assert_eq!(font, parse(&bdf, rows), "{path} in {rows} rows");
        }
    }
}

#[test]
#[ignore = "needs xfonts-base: run examples/check"]
fn a_font_in_a_legacy_character_set_agrees_with_its_unicode_edition() {
    let unicode = parse(installed("5x7.pcf.gz"), 7).unwrap();
    let parts = [1, 2, 3, 4, 5, 7, 8, 9, 10, 13, 14, 15, 16].map(|part| format!("ISO8859-{part}"));
    for charset in parts.iter().map(String::as_str).chain(["KOI8-R"]) {
        let legacy = parse(installed(&format!("5x7-{charset}.pcf.gz")), 7).unwrap();
        assert!(legacy.len() > 140);
        for (character, glyph) in legacy.iter().filter(|(c, _)| c.is_alphabetic()) {
            assert_eq!(
                unicode.get(character),
                Some(glyph),
                "{character} in {charset}"
            );
        }
    }
}

#[test]
#[ignore = "needs xfonts-utils: run examples/check"]
fn every_layout_that_bdftopcf_writes_is_read() {
    let source = tempfile::NamedTempFile::new().unwrap();
    // An advance too large for one byte makes it write the metrics in full.
    for bdf in [BDF.to_owned(), BDF.replace("DWIDTH 6", "DWIDTH 200")] {
        fs::write(&source, bdf).unwrap();
        for sizes in [
            "-p1 -u1", "-p2 -u1", "-p2 -u2", "-p4 -u1", "-p4 -u2", "-p4 -u4",
        ] {
            for orders in ["-m -M", "-m -L", "-l -M", "-l -L"] {
                let flags = sizes.split(' ').chain(orders.split(' '));
                let pcf = output(Command::new("bdftopcf").args(flags).arg(source.path()));
                assert_eq!(parse(pcf, 7), parse(BDF, 7), "{sizes} {orders}");
            }
        }
    }
}
