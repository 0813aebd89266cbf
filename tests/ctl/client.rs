//! The library's `client` module.

use std::time::Duration;

use dotmatrixd::client::{
    Align, Bus, Client, EndReason, ErrorKind, Event, Events, MessageOptions, PropertyChanges,
    Scroll, ScrollRestart, ScrollStep, State, Transition,
};
use futures_util::StreamExt;
use rustix::process::Signal;

use crate::site::{Site, UNPLUGGED, emulated};
use crate::support::{ONE_DISPLAY, project_file};

async fn soon<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(60), future)
        .await
        .expect("timed out")
}

/// Skips events until one is wanted.
async fn expect(events: &mut Events, wanted: impl Fn(&Event) -> bool) {
    soon(async { while !wanted(&events.next().await.unwrap()) {} }).await;
}

#[tokio::test]
async fn several_properties_change_together_or_not_at_all() {
    let site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    let changes = PropertyChanges::new().text("Hi".into()).align(Align::Right);
    let too_bright = changes.clone().brightness(101.0);
    let error = display.set_properties(&too_bright).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgs);
    assert_eq!(display.shown_text().await.unwrap(), "        ");

    let period = Duration::from_secs(2);
    let changes = changes.blink_period(period);
    display.set_properties(&changes).await.unwrap();
    assert_eq!(display.shown_text().await.unwrap(), "      Hi");
    assert_eq!(display.properties().await.unwrap().blink_period, period);
}

#[tokio::test]
async fn every_property_can_be_set_and_read() {
    let site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    display.set_text("Hi").await.unwrap();
    display.set_brightness(25.0).await.unwrap();
    display.set_blink(true).await.unwrap();
    display.set_blink_characters(&[1, 3]).await.unwrap();
    display
        .set_blink_period(Duration::from_secs(2))
        .await
        .unwrap();
    display.set_align(Align::Right).await.unwrap();
    display.set_scroll(Scroll::Bounce).await.unwrap();
    display.set_scroll_step(ScrollStep::Column).await.unwrap();
    display.set_scroll_speed(9.5).await.unwrap();
    display
        .set_scroll_restart(ScrollRestart::Never)
        .await
        .unwrap();
    display.set_transition(Transition::Roll).await.unwrap();
    display.flush().await.unwrap();

    let p = display.properties().await.unwrap();
    assert_eq!(
        (&*p.name, p.parts, p.emulated),
        ("main", vec!["SCD5583A".into()], true)
    );
    assert_eq!(
        (p.characters, p.rows, p.state, &*p.error),
        (8, 5, State::Ok, "")
    );
    assert_eq!(
        [p.brightness, p.effective_brightness, p.max_brightness],
        [25.0, 27.0, 100.0]
    );
    assert_eq!(
        p.brightness_levels,
        [6.6, 13.0, 20.0, 27.0, 40.0, 53.0, 100.0]
    );
    assert_eq!(
        (p.blink, p.blink_characters, p.blink_period.as_secs()),
        (true, vec![1, 3], 2)
    );
    assert_eq!(
        (&*p.text, p.align, p.scroll),
        ("Hi", Align::Right, Scroll::Bounce)
    );
    assert_eq!((p.scroll_step, p.scroll_speed), (ScrollStep::Column, 9.5));
    assert_eq!(
        (p.scroll_restart, p.transition),
        (ScrollRestart::Never, Transition::Roll)
    );
    assert_eq!((p.powered, p.lamp_test), (true, false));

    display.set_powered(false).await.unwrap();
    display.set_lamp_test(true).await.unwrap();
    let p = display.properties().await.unwrap();
    assert_eq!((p.powered, p.lamp_test), (false, true));
}

#[test]
fn every_writable_property_has_a_setter() {
    let read = |path| std::fs::read_to_string(project_file(path)).unwrap();
    let (xml, source) = (
        read("dbus/io.dotmatrix1.Display.xml"),
        read("src/client/display.rs"),
    );
    let (interface, source) = (
        roxmltree::Document::parse_with_options(
            &xml,
            roxmltree::ParsingOptions {
                allow_dtd: true,
                ..Default::default()
            },
        )
        .unwrap(),
        source.replace('_', ""),
    );
    let writable = interface
        .descendants()
        .filter(|it| it.attribute("access") == Some("readwrite"));
    let names = Vec::from_iter(writable.filter_map(|it| it.attribute("name")));
    assert!(names.len() > 10);
    for name in names {
        assert!(
            source.contains(&format!("pub async fn set{}(", name.to_lowercase())),
            "src/client/display.rs lacks a setter for {name}"
        );
    }
}

#[tokio::test]
async fn a_flush_waits_for_a_transition_and_watchers_see_it() {
    let site = Site::new(&format!("{ONE_DISPLAY}text = 'old'\ntransition = 'slide'"));
    let display = site.display().await;
    let mut frames = display.frames().await.unwrap();
    let old = frames.next().await.unwrap();
    assert!(
        old.dots.iter().any(|&row| row != 0),
        "the first picture slid in"
    );
    // Many slides, so that even a busy machine shows one of them on its way.
    soon(async {
        loop {
            display.set_text("").await.unwrap();
            assert_eq!(display.shown_text().await.unwrap().trim(), "");
            display.flush().await.unwrap();
            assert_eq!(display.frame().await.unwrap().dots, [0; 40]);
            display.set_text("old").await.unwrap();
            display.flush().await.unwrap();
            let next = frames.next().await.unwrap();
            if next != old && next.dots != [0; 40] {
                break;
            }
        }
    })
    .await;
}

#[tokio::test]
async fn events_and_frames_are_streams() {
    let mut site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    let (events, frames) = (
        display.events().await.unwrap(),
        display.frames().await.unwrap(),
    );
    display.set_frame(&[3; 40]).await.unwrap();
    display.flush().await.unwrap();
    site.stop();
    let frames: Vec<_> = soon(
        frames
            .map(|it| it.map(|it| it.dots[0]).map_err(|it| it.kind()))
            .collect(),
    )
    .await;
    assert_eq!(frames, [Ok(0), Ok(3), Err(ErrorKind::NoDaemon)]);
    assert!(soon(events.any(async |event| event.unwrap() == Event::DaemonStopped)).await);
}

#[tokio::test]
async fn dots_glyphs_and_counters() {
    let site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    let dots: Vec<u8> = (0..40).map(|n| n % 32).collect();
    display.set_frame(&dots).await.unwrap();
    assert_eq!(display.frame().await.unwrap().dots, dots);

    display.define_glyph("x", &[1, 2, 4, 8, 16]).await.unwrap();
    display.set_text("x").await.unwrap();
    assert_eq!(
        display.frame().await.unwrap().dots[..6],
        [1, 2, 4, 8, 16, 0]
    );
    display.clear().await.unwrap();
    assert_eq!(display.shown_text().await.unwrap(), "        ");

    display.flush().await.unwrap();
    let before = display.statistics().await.unwrap()["bytes"];
    display.refresh().await.unwrap();
    display.flush().await.unwrap();
    assert!(display.statistics().await.unwrap()["bytes"] > before);
}

#[tokio::test]
async fn options_come_back_as_they_were_posted() {
    let site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    let options = MessageOptions::new()
        .priority(-1)
        .order(4)
        .timeout(Duration::from_secs(3600))
        .dwell(Duration::from_millis(1500))
        .repeat(999)
        .until_disconnect(true)
        .start(2)
        .width(1)
        .frame(vec![1, 2, 3, 4, 5])
        .brightness(20.0)
        .blink(true)
        .blink_characters(vec![0])
        .align(Align::Center)
        .scroll(Scroll::Off)
        .scroll_step(ScrollStep::Column)
        .scroll_speed(1.5);
    display.post("k", "", &options).await.unwrap();
    let [message] = &display.messages().await.unwrap()[..] else {
        panic!("not one message");
    };
    assert_eq!(
        (&*message.key, message.visible, &message.options),
        ("k", true, &options)
    );
}

#[tokio::test]
async fn errors_have_kinds() {
    let rom = emulated("rom", "PLCD5580");
    let mut site = Site::new(&(rom.clone() + UNPLUGGED));
    let client = site.client().await;
    let (main, plcd) = (site.display().await, client.display("rom").await.unwrap());
    let kind = |result: dotmatrixd::client::Result<()>| result.unwrap_err().kind();

    assert_eq!(
        kind(main.set_brightness(101.0).await),
        ErrorKind::InvalidArgs
    );
    assert_eq!(
        kind(main.set_align("upward".into()).await),
        ErrorKind::InvalidArgs
    );
    assert_eq!(kind(main.set_text("a\0b").await), ErrorKind::InvalidArgs);
    assert_eq!(
        kind(main.set_text(&"x".repeat(4097)).await),
        ErrorKind::LimitsExceeded
    );
    assert_eq!(
        kind(plcd.set_frame(&[0; 40]).await),
        ErrorKind::NotSupported
    );
    assert_eq!(kind(main.flush().await), ErrorKind::Hardware);
    site.configure("nonsense");
    assert_eq!(kind(client.reload().await), ErrorKind::Config);
    site.reconfigure(&rom);
    assert_eq!(kind(main.clear().await), ErrorKind::UnknownDisplay);
    assert_eq!(
        kind(main.properties().await.map(drop)),
        ErrorKind::UnknownDisplay
    );
    let nowhere = Bus::Address("unix:path=/nonexistent/bus".into());
    assert_eq!(
        kind(Client::connect(nowhere).await.map(drop)),
        ErrorKind::Bus
    );

    site.signal(Signal::STOP);
    let impatient = client.clone().timeout(Duration::from_millis(50));
    assert_eq!(kind(impatient.reload().await), ErrorKind::NoReply);
    site.signal(Signal::CONT);
    site.stop();
    assert_eq!(kind(plcd.clear().await), ErrorKind::NoDaemon);
    site.start(&rom);
    assert_eq!(client.version().await.unwrap(), env!("CARGO_PKG_VERSION"));
}

#[tokio::test]
async fn events_tell_a_display_s_whole_life() {
    let spare = emulated("spare", "SCD5583A");
    let mut site = Site::new(&(spare.clone() + ONE_DISPLAY));
    let display = site.display().await;
    let mut events = display.events().await.unwrap();

    site.ctl("post foreign Hi --wait --timeout 1ms -d spare")
        .ok();
    site.ctl("post own Hi --timeout 1ms").ok();
    expect(&mut events, |event| match event {
        Event::MessageEnded { key, reason, .. } => {
            assert_eq!((&**key, reason), ("own", &EndReason::Expired));
            true
        }
        _ => false,
    })
    .await;
    site.ctl("text Hi").ok();
    expect(&mut events, |event| {
        matches!(event, Event::PropertiesChanged { names, .. } if names.contains(&"Text".into()))
    })
    .await;

    site.reconfigure(&spare);
    expect(&mut events, |event| *event == Event::Removed).await;
    site.reconfigure(ONE_DISPLAY);
    expect(&mut events, |event| *event == Event::Added).await;
    site.stop();
    expect(&mut events, |event| *event == Event::DaemonStopped).await;
    site.start(ONE_DISPLAY);
    expect(&mut events, |event| *event == Event::DaemonStarted).await;
    site.ctl("post again Hi --timeout 1ms").ok();
    expect(&mut events, |event| {
        matches!(event, Event::MessageEnded { .. })
    })
    .await;
}

/// The frame that holds `number`.
fn numbered(number: usize, size: usize) -> Vec<u8> {
    let mut dots = vec![0; size];
    for (place, row) in dots[..3].iter_mut().enumerate() {
        *row = (number >> (5 * place) & 0x1F) as u8;
    }
    dots
}

#[tokio::test]
async fn frames_begin_with_the_current_one_and_end_with_the_daemon() {
    let mut site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    display.set_frame(&numbered(7, 40)).await.unwrap();
    let mut frames = display.frames().await.unwrap();
    let first = frames.next().await.unwrap();
    assert_eq!((first.dots, first.brightness), (numbered(7, 40), 53.0));
    display.set_powered(false).await.unwrap();
    soon(async { while frames.next().await.unwrap().brightness > 0.0 {} }).await;
    site.stop();
    soon(async { while frames.next().await.is_ok() {} }).await;
    assert_eq!(
        soon(frames.next()).await.unwrap_err().kind(),
        ErrorKind::NoDaemon
    );
}

#[tokio::test]
async fn frames_keep_coming_beyond_what_the_daemon_sends_on_trust() {
    const SIZE: usize = 64 * 8 * 7;
    let site = Site::new(&(emulated("main", "SCE5780") + "modules = 64"));
    let display = site.display().await;
    let mut frames = display.frames().await.unwrap();
    for number in 1..(4 << 20) / SIZE + 50 {
        let dots = numbered(number, SIZE);
        display.set_frame(&dots).await.unwrap();
        soon(async { while frames.next().await.unwrap().dots != dots {} }).await;
    }
}

#[tokio::test]
async fn subscriptions_that_are_not_read_hold_up_no_call() {
    let site = Site::new(ONE_DISPLAY);
    let display = site.display().await;
    let _unread = (
        display.events().await.unwrap(),
        display.frames().await.unwrap(),
    );
    for number in 0..200 {
        display
            .post("k", &number.to_string(), &MessageOptions::new())
            .await
            .unwrap();
        display.withdraw("k").await.unwrap();
    }
    assert_eq!(display.messages().await.unwrap(), []);
}

#[tokio::test]
async fn its_futures_can_be_spawned() {
    let site = Site::new(ONE_DISPLAY);
    let bus = Bus::Address(site.address().into());
    let task = tokio::spawn(async {
        let display = Client::connect(bus).await?.default_display().await?;
        let mut events = display.events().await?;
        display.set_scroll_speed(1.0).await?;
        events.next().await?;
        display.post("k", "Hi", &MessageOptions::new()).await?;
        display.frames().await?.next().await
    });
    assert_eq!(soon(task).await.unwrap().unwrap().dots, site.frame());
}
