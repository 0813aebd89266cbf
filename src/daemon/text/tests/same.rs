//! Which changes to a text keep its scroll position.

use crate::daemon::text::is_same_text;

#[test]
fn values_units_and_spinners_may_change() {
    for (a, b) in [
        ("Outside now 0.1°C and dry", "Outside now -0.1°C and dry"),
        ("Outside now 21 and dry", "Outside now 21.5 and dry"),
        ("Battery at  9% and falling", "Battery at 10% and falling"),
        ("Download 900B/s from home", "Download 1.2K/s from home"),
        ("Download 900 B/s from home", "Download 1.2 KiB/s from home"),
        ("rx:900 B/s", "rx:1.2 KB/s"),
        ("Building the kernel |", "Building the kernel /"),
        ("⠋ Building the kernel", "⠙ Building the kernel"),
        ("Waiting ...", "Waiting"),
        ("It is 11:59 AM", "It is 12:00 PM"),
        ("You have 1 mail", "You have 2 mails"),
        ("Load 9% today", "Load 10 % today"),
        ("درجة ٩ اليوم", "درجة ١٠ اليوم"),
        ("\x1b[32mdisk\x1b[0m is cafe\u{301}\n", "disk\tis café"),
    ] {
        assert!(is_same_text(a, b) && is_same_text(b, a), "{a:?} and {b:?}");
    }
}

#[test]
fn other_words_make_another_text() {
    for (a, b) in [
        ("CPU 9%", "MEM 9%"),
        ("Outside 0.1°C and dry", "Outside 0.1°C and wet"),
        ("CPU 9% idle", "CPU 9% busy"),
        ("eth0 up", "eth0 down"),
        ("Track 1 Yellow", "Track 2 Clocks"),
        ("3 new mails", "3 new calls"),
        ("one two", "two one"),
        ("one two", "onetwo"),
        ("Door", "Door open"),
        ("\x1b[31mhot", "\x1b[34mcold"),
        ("晴天", "七里香"),
    ] {
        assert!(
            !is_same_text(a, b) && !is_same_text(b, a),
            "{a:?} and {b:?}"
        );
    }
}
