//! Clients that are too many, too fast, too big or asleep. The benchmark weighs what they cost.

use zbus::Variant;

use crate::rig::{Client, Options, Rig, Row, Run, Wiring, crowd};
use crate::support::wait_until;

fn start(modules: usize) -> (Rig, Row, Run) {
    let rig = Rig::new();
    let row = rig
        .wires(Wiring::ChipSelect)
        .row("main", &vec!["SCD5583A"; modules]);
    let run = rig.start(&[&row]);
    (rig, row, run)
}

/// Makes a client see every `FrameChanged`, whomever it is for.
fn monitor(run: &Run) -> Client {
    let mut monitor = run.client();
    let rules = ["member='FrameChanged'", "member='Flush'"];
    monitor.call_bus(
        "org.freedesktop.DBus.Monitoring",
        "BecomeMonitor",
        &(&rules[..], 0_u32),
    );
    monitor
}

/// How many frames the daemon sent to anyone before the next `Flush`.
fn frames_before_flush(monitor: &mut Client) -> usize {
    let members =
        std::iter::repeat_with(|| monitor.receive().header().member().unwrap().to_string());
    members
        .take_while(|member| member != "Flush")
        .filter(|it| it == "FrameChanged")
        .count()
}

#[test]
fn in_a_flood_the_last_value_wins_and_a_newcomer_is_served() {
    let (_rig, row, run) = start(1);
    let log = run.log();
    let answered = crowd::flood(&run, 20, 2500);
    assert!(answered > 0, "the 21st client waited for the whole flood");

    let mut client = run.client();
    let text: String = client.get("Text");
    assert!(text.ends_with(" 2499"), "{text:?} is no client's last");
    row.assert_current(&mut client);
    assert!(client.statistic("updates") >= 50_000);
    assert_eq!(run.log(), log);
}

#[test]
fn oversized_calls_are_refused_briefly_and_change_nothing() {
    let (_rig, row, run) = start(1);
    let mut client = run.client();
    let text = "x".repeat(4 << 20);
    let (dots, positions) = (vec![1_u8; 1 << 20], vec![1_u32; 1 << 18]);
    let nested = (0..30).fold(Variant::from(1), |inner, _| {
        Variant::Variant(Box::new(inner))
    });
    let keys: Vec<_> = (0..20_000).map(|key| key.to_string()).collect();
    let many: Options = keys.iter().map(|key| (key.as_str(), 1.into())).collect();
    let post = |key, value| ("key", "text", Options::from([(key, value)]));

    let replies = [
        client.try_call("SetText", &text),
        client.try_set("Text", text.as_str()),
        client.try_set("Align", text.as_str()),
        client.try_set("BlinkCharacters", positions.clone()),
        client.try_call("SetFrame", &dots),
        client.try_call("DefineGlyph", &("x", &dots)),
        client.try_call("DefineGlyph", &(&text, &dots[..5])),
        client.try_call("Post", &(&text, "text", Options::new())),
        client.try_call("Post", &("key", &text, Options::new())),
        client.try_call("Post", &("key", "text", many)),
        client.try_call("Post", &post(&text, 1.into())),
        client.try_call("Post", &post("priority", nested)),
        client.try_call("Post", &post("priority", text.as_str().into())),
        client.try_call("Post", &post("blink-characters", positions.into())),
    ];
    for (index, reply) in replies.into_iter().enumerate() {
        let refusal = reply
            .err()
            .unwrap_or_else(|| panic!("call {index} was accepted"));
        assert!(
            refusal.text.len() < 1000,
            "call {index} is echoed in {} bytes",
            refusal.text.len()
        );
        let reason = refusal.name.rsplit('.').next().unwrap();
        assert!(
            ["LimitsExceeded", "InvalidArgs"].contains(&reason),
            "call {index}: {refusal:?}"
        );
    }
    client.call("Flush", &());
    assert_eq!(
        (client.message_count(), row.take_writes()),
        (0, vec![vec![]])
    );
}

#[test]
fn thousands_of_visitors_leave_nothing_behind() {
    let (_rig, row, run) = start(1);
    let descriptors = run.process().descriptors();
    let mut client = run.client();
    for visitor in 0..2000 {
        crowd::visit(&run, "main", visitor);
    }
    wait_until("their messages have ended", || client.message_count() == 0);
    row.assert_current(&mut client);
    assert_eq!(run.process().descriptors(), descriptors);

    let mut monitor = monitor(&run);
    client.call("Watch", &());
    let mut texts = (0..).map(|count| format!("Alone {count}"));
    wait_until("frames go to the one watcher that is left", || {
        client.apply("SetText", &texts.next().unwrap());
        frames_before_flush(&mut monitor) == 1
    });
}

#[test]
fn a_watcher_that_stops_reading_stalls_no_one() {
    let rig = Rig::new();
    let row = rig.wires(Wiring::GpioLoad).row("main", &["SCE5780"; 64]);
    let run = rig.start(&[&row]);
    let (mut sleeper, mut client) = (run.client(), run.client());
    sleeper.call("Watch", &());
    let mut monitor = monitor(&run);

    // The bus charges unread signals to their sender, so the daemon has to stop sending them.
    let mut frame = vec![0_u8; 64 * 56];
    let mut frames_sent = (0..20_000).map(|step| {
        frame[0] = 1 + (step % 31) as u8;
        client.apply("SetFrame", &frame);
        frames_before_flush(&mut monitor)
    });
    let mut silence = 0;
    assert!(frames_sent.any(|sent| {
        silence = if sent == 0 { silence + 1 } else { 0 };
        silence == 200
    }));
    row.assert_current(&mut client);

    sleeper.call("Watch", &());
    client.apply("Clear", &());
    let blank = |message: zbus::Message| {
        let frame = message.body().deserialize::<(Vec<u8>, f64)>();
        frame.is_ok_and(|(dots, _)| dots.iter().all(|&row| row == 0))
    };
    while !blank(sleeper.receive()) {}
}

#[test]
fn no_caller_can_flood_the_log_or_forge_a_line() {
    let (_rig, _row, run) = start(1);
    let log = run.log();
    let mut client = run.client();
    let forged = "x\nERROR forged\r\x1b[2J";
    for _ in 0..200 {
        client.call("SetText", &forged);
        client.call("Withdraw", &forged);
        let _ = client.try_call("Post", &(forged, forged, Options::new()));
        client
            .try_call(
                "Post",
                &("key", "text", Options::from([(forged, 1.into())])),
            )
            .unwrap_err();
        client.try_set("Align", forged).unwrap_err();
        client.try_set(forged, 1).unwrap_err();
        client.try_call("SetText", &1).unwrap_err();
        client.try_call("NoSuchMethod", &forged).unwrap_err();
        client.reload();
    }
    let added = run.log().split_off(log.len());
    assert!(
        !added.contains("forged") && added.lines().count() <= 10,
        "{added}"
    );
}
