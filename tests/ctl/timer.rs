//! `timer`.

use rustix::process::Signal;

use crate::site::Site;
use crate::stats::text;
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn it_counts_down_and_leaves_the_label_blinking() {
    let site = Site::new(ONE_DISPLAY);
    let timer = site.spawn("timer 1s Tea --ring 1h");
    let key = format!("timer.{}", timer.id());
    assert_eq!(timer.finish().ok(), "");
    let ring = site.message(&key).unwrap();
    assert!(ring["text"] == "Tea" && ring["blink"] == true && ring["priority"] == 10);
    assert!(ring["timeout"] == 3_600_000 && ring["until-disconnect"] == false);

    site.ctl("timer 0 --key plain --priority -1").ok();
    let ring = site.message("plain").unwrap();
    assert!(ring["text"] == "0:00" && ring["timeout"] == 10_000 && ring["priority"] == -1);
    site.ctl("timer 50ms --key silent --ring 0").ok();
    assert!(site.message("silent").is_none());
    site.ctl("timer 1h --start 99").exits(1, &["start 99"]);
}

#[test]
fn a_unit_that_was_taken_for_the_label_is_pointed_out() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("timer 0 min").exits(0, &["write 5min"]);
}

#[test]
fn it_refits_after_a_restart_and_ctrl_c_removes_it() {
    let mut site = Site::new(ONE_DISPLAY);
    let timer = site.spawn("timer 1h Bread --key t");
    wait_until("it ticks", || text(&site, "t").starts_with("59:"));
    site.stop();
    site.start(&format!("{ONE_DISPLAY}modules = 2"));
    wait_until("it is back", || text(&site, "t").starts_with("Bread 5"));
    timer.signal(Signal::INT);
    timer.finish().exits(1, &["interrupted"]);
    wait_until("it has gone", || site.keys().is_empty());
}

#[test]
fn it_ends_when_its_message_is_withdrawn_or_replaced() {
    let site = Site::new(ONE_DISPLAY);
    for (line, left) in [("withdraw t", ""), ("post t Mine", "Mine")] {
        let mut timer = site.spawn("timer 1h --key t");
        wait_until("it shows", || site.message("t").is_some());
        // A tick at the very same moment takes the key back.
        wait_until("it has ended", || {
            site.ctl(line).ok();
            !timer.is_running()
        });
        timer.finish().exits(1, &["withdrawn or replaced"]);
        assert_eq!(text(&site, "t"), left);
    }
}
