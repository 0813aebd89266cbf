//! `post` and `withdraw`.

use rustix::process::Signal;
use serde_json::json;

use crate::site::Site;
use crate::support::{ONE_DISPLAY, wait_until};

#[test]
fn a_message_covers_the_text_until_withdrawn() {
    let site = Site::new(&format!("{ONE_DISPLAY}text = 'Rest'"));
    site.ctl("post cold -5°C").ok();
    assert_eq!(site.shown(), "-5°C    ");
    site.ctl("withdraw cold").ok();
    assert_eq!(site.shown(), "Rest    ");
    site.ctl("withdraw cold").ok();
}

#[test]
fn every_option_reaches_the_daemon() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl(
        "post k Hi --priority -3 --timeout 1h --dwell 1.5s --repeat 900 --start 1 --width 4 \
         --brightness 20% --blink --blink-characters 0,1 --align right --scroll bounce \
         --scroll-step column --scroll-speed 2.5",
    )
    .ok();
    let expected = json!({
        "priority": -3, "timeout": 3_600_000, "dwell": 1500, "repeat": 900, "start": 1, "width": 4,
        "brightness": 20.0, "blink": true, "blink-characters": [0, 1], "align": "right",
        "scroll": "bounce", "scroll-step": "column", "scroll-speed": 2.5,
    });
    let message = site.message("k").unwrap();
    for (option, value) in expected.as_object().unwrap() {
        assert_eq!(&message[option], value, "{option}");
    }
}

#[test]
fn dots_instead_of_text() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("post heart --start 7 --frame 0a,1f,1f,0e,04").ok();
    assert_eq!(site.frame()[35..], [0x0A, 0x1F, 0x1F, 0x0E, 0x04]);
}

#[test]
fn the_daemon_s_refusal_is_passed_on() {
    let site = Site::new(ONE_DISPLAY);
    site.ctl("post k Hi --start 6 --width 3")
        .exits(1, &["width"]);
    assert!(site.keys().is_empty());
}

#[test]
fn wait_returns_when_its_own_message_ends() {
    let site = Site::new(ONE_DISPLAY);
    assert_eq!(site.ctl("post k Hi --wait --timeout 1ms").ok(), "expired\n");
    assert_eq!(
        site.ctl("post k Hi --wait --repeat 1 --dwell 100ms").ok(),
        "finished\n"
    );

    let waiter = site.spawn("post k Hi --wait");
    wait_until("it is posted", || site.keys() == ["k"]);
    site.ctl("post other Hi --wait --timeout 1ms").ok();
    site.ctl("withdraw k").ok();
    assert_eq!(waiter.finish().ok(), "withdrawn\n");
}

#[test]
fn until_disconnect_ties_the_message_to_the_command() {
    let site = Site::new(ONE_DISPLAY);
    let waiter = site.spawn("post k Hi --wait --until-disconnect");
    wait_until("it is posted", || site.keys() == ["k"]);
    // Not SIGINT: in a script's background job, the command would inherit that as ignored.
    waiter.signal(Signal::TERM);
    wait_until("it has gone", || site.keys().is_empty());
}

#[test]
fn wait_fails_if_the_daemon_stops() {
    let mut site = Site::new(ONE_DISPLAY);
    let waiter = site.spawn("post k Hi --wait");
    wait_until("it is posted", || site.keys() == ["k"]);
    site.stop();
    waiter.finish().exits(1, &[]);
}

#[test]
fn every_way_of_posting_draws_the_same_bar() {
    let site = Site::new(ONE_DISPLAY);
    // Four cells have twenty columns, of which 35% are seven.
    let bar = [
        [0x1F; 5],
        [0x18, 0x18, 0x18, 0x18, 0x1F],
        [0, 0, 0, 0, 0x1F],
        [0, 0, 0, 0, 0x1F],
    ]
    .concat();
    for (command, input) in [
        ("pipe --key copy --progress 35", "COPY\n"),
        (
            "pipe --json",
            "{\"key\": \"copy\", \"text\": \"COPY\", \"progress\": 35}\n",
        ),
    ] {
        let mut pipe = site.spawn(command);
        pipe.feed(input.as_bytes());
        wait_until("the bar shows", || site.frame()[20..] == bar);
        pipe.finish().ok();
    }
    site.ctl("post copy COPY --progress 35%").ok();
    assert_eq!(site.frame()[20..], bar);
    site.ctl("post copy --progress 100").ok();
    assert_eq!(site.frame(), [0x1F; 40]);
}

#[test]
fn stats_and_pipe_pass_their_transition_on() {
    let site = Site::new(ONE_DISPLAY);
    let _stats = site.spawn("stats --items clock --transition roll");
    let mut pipe = site.spawn("pipe --key song --transition slide");
    pipe.feed(b"Song\n");
    wait_until("both have posted", || site.keys().len() == 2);
    let transitions =
        ["stats.clock", "song"].map(|key| site.message(key).unwrap()["transition"].clone());
    assert_eq!(transitions, ["roll", "slide"]);
}
