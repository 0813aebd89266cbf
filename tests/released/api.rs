//! Names every public item of the releases, with its types and traits. The check is that it
//! compiles.

#![allow(dead_code)]

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::time::Duration;

use dotmatrixd::client::{
    Align, Bus, Client, Display, EndReason, Error, ErrorKind, Event, Events, Frame, Frames,
    Message, MessageOptions, Properties, Result, Scroll, ScrollRestart, ScrollStep, State,
    Transition,
};

const PROGRAMS: [fn() -> ExitCode; 2] = [dotmatrixd::daemon_main, dotmatrixd::ctl_main];

trait Handle: Debug + Send + Sync + Unpin + 'static {}
impl<T: Debug + Send + Sync + Unpin + 'static> Handle for T {}

trait Data: Handle + Clone + UnwindSafe + RefUnwindSafe {}
impl<T: Handle + Clone + UnwindSafe + RefUnwindSafe> Data for T {}

fn traits() {
    fn stream<T: Handle>() {}
    fn proxy<T: Handle + Clone>() {}
    fn record<T: Data + PartialEq>() {}
    fn word<T: Data + Eq + Hash + fmt::Display + for<'a> From<&'a str>>(_: fn(&T) -> &str) {}
    fn bus<T: Data + Eq + Default + fmt::Display>() {}
    fn kind<T: Data + Copy + Eq + Hash>(_: fn(&Error) -> T) {}
    fn error<T: Data + std::error::Error>() {}

    stream::<(Events, Frames)>();
    proxy::<(Client, Display)>();
    record::<(Event, Frame, Message, MessageOptions, Properties)>();
    word(Align::as_str);
    word(Scroll::as_str);
    word(ScrollStep::as_str);
    word(State::as_str);
    word(EndReason::as_str);
    bus::<Bus>();
    kind::<ErrorKind>(Error::kind);
    error::<Error>();
}

fn variants(align: Align, scroll: Scroll, step: ScrollStep, state: State, end: EndReason) {
    let _ = [
        Bus::Any,
        Bus::System,
        Bus::Session,
        Bus::Address(String::new()),
    ];
    let _ = [Align::Left, Align::Center, Align::Right];
    let _ = [Scroll::Loop, Scroll::Bounce, Scroll::Off];
    let _ = [ScrollStep::Character, ScrollStep::Column];
    let _ = [State::Starting, State::Ok, State::Failed];
    let _ = [
        EndReason::Withdrawn,
        EndReason::Expired,
        EndReason::Finished,
    ];
    let _ = [EndReason::Disconnected, EndReason::Removed];
    let _ = [
        Event::Added,
        Event::Removed,
        Event::DaemonStarted,
        Event::DaemonStopped,
    ];
    if let (
        Align::Other { 0: a, .. },
        Scroll::Other { 0: b, .. },
        ScrollStep::Other { 0: c, .. },
        State::Other { 0: d, .. },
        EndReason::Other { 0: e, .. },
    ) = (align, scroll, step, state, end)
    {
        let _: [String; 5] = [a, b, c, d, e];
    }
}

const KINDS: Result<[ErrorKind; 11], ()> = Ok([
    ErrorKind::Bus,
    ErrorKind::NoDaemon,
    ErrorKind::NoReply,
    ErrorKind::AccessDenied,
    ErrorKind::UnknownDisplay,
    ErrorKind::InvalidArgs,
    ErrorKind::LimitsExceeded,
    ErrorKind::NotSupported,
    ErrorKind::Hardware,
    ErrorKind::Config,
    ErrorKind::Other,
]);

fn fields(all: Properties, frame: Frame, message: Message, event: Event) {
    let _: [String; 3] = [all.name, all.error, all.text];
    let _: [u32; 2] = [all.characters, all.rows];
    let _: [bool; 4] = [all.emulated, all.blink, all.powered, all.lamp_test];
    let _: [f64; 3] = [all.brightness, all.effective_brightness, all.max_brightness];
    let _: (Vec<String>, Vec<f64>) = (all.parts, all.brightness_levels);
    let _: (Vec<u32>, Duration) = (all.blink_characters, all.blink_period);
    let _: (State, Align, Scroll) = (all.state, all.align, all.scroll);
    let _: (ScrollStep, f64) = (all.scroll_step, all.scroll_speed);
    let _: (Vec<u8>, f64) = (frame.dots, frame.brightness);
    let _: (String, String, bool) = (message.key, message.text, message.visible);
    let _: MessageOptions = message.options;
    match event {
        Event::PropertiesChanged { names, .. } => drop::<Vec<String>>(names),
        Event::MessageEnded { key, reason, .. } => drop::<(String, EndReason)>((key, reason)),
        _ => {}
    }
}

fn options() {
    macro_rules! field_and_builder {
        ($($name:ident: $type:ty,)+) => {$(
            let _: Option<$type> = MessageOptions::new().$name;
            let _: fn(MessageOptions, $type) -> MessageOptions = MessageOptions::$name;
        )+};
    }
    let _: MessageOptions = Default::default();
    field_and_builder! {
        priority: i32,
        timeout: Duration,
        dwell: Duration,
        repeat: u32,
        until_disconnect: bool,
        start: u32,
        width: u32,
        frame: Vec<u8>,
        brightness: f64,
        blink: bool,
        blink_characters: Vec<u32>,
        align: Align,
        scroll: Scroll,
        scroll_step: ScrollStep,
        scroll_speed: f64,
    }
}

/// A call that gives a `T`, and that `tokio::spawn` would take.
fn gives<T>(_: impl Future<Output = Result<T>> + Send) {}

fn client(client: &Client, name: &str) {
    let _: fn(Client, bool) -> Client = Client::auto_start;
    let _: fn(Client, Duration) -> Client = Client::timeout;
    let _: &Bus = client.bus();
    gives::<Client>(Client::connect(Bus::Any));
    gives::<String>(client.version());
    gives::<()>(client.reload());
    gives::<Vec<Display>>(client.displays());
    gives::<Display>(client.display(name));
    gives::<Display>(client.default_display());
}

fn display(display: &Display, text: &str, dots: &[u8], positions: &[u32]) {
    let _: &str = display.name();
    gives::<Properties>(display.properties());
    gives::<()>(display.set_text(text));
    gives::<()>(display.set_frame(dots));
    gives::<()>(display.clear());
    gives::<()>(display.set_brightness(1_f64));
    gives::<()>(display.set_blink(true));
    gives::<()>(display.set_blink_characters(positions));
    gives::<()>(display.set_blink_period(Duration::ZERO));
    gives::<()>(display.set_align(Align::Left));
    gives::<()>(display.set_scroll(Scroll::Off));
    gives::<()>(display.set_scroll_step(ScrollStep::Column));
    gives::<()>(display.set_scroll_speed(1_f64));
    gives::<()>(display.set_powered(true));
    gives::<()>(display.set_lamp_test(true));
    gives::<()>(display.define_glyph(text, dots));
    gives::<()>(display.post(text, text, &MessageOptions::new()));
    gives::<()>(display.withdraw(text));
    gives::<Vec<Message>>(display.messages());
    gives::<String>(display.shown_text());
    gives::<Frame>(display.frame());
    gives::<()>(display.flush());
    gives::<()>(display.refresh());
    gives::<BTreeMap<String, u64>>(display.statistics());
    gives::<Events>(display.events());
    gives::<Frames>(display.frames());
}

fn streams(events: &mut Events, frames: &mut Frames) {
    gives::<Event>(events.next());
    gives::<Frame>(frames.next());
}

fn added_by_the_second_release(display: &Display, all: Properties, options: MessageOptions) {
    fn stream<S: futures_util::Stream<Item = Result<T>>, T>() {}
    fn word<T: Data + Eq + Hash + fmt::Display + for<'a> From<&'a str>>(_: fn(&T) -> &str) {}
    stream::<Events, Event>();
    stream::<Frames, Frame>();
    word(ScrollRestart::as_str);
    word(Transition::as_str);
    let _ = [
        ScrollRestart::Auto,
        ScrollRestart::Always,
        ScrollRestart::Never,
    ];
    let _ = [Transition::None, Transition::Roll, Transition::Slide];
    let _: (f64, String) = (all.brightness_limit, all.brightness_limit_cause);
    if let (ScrollRestart::Other { 0: a, .. }, Transition::Other { 0: b, .. }) =
        (all.scroll_restart, all.transition)
    {
        let _: [String; 2] = [a, b];
    }
    let options = options
        .progress(1_f64)
        .scroll_restart(ScrollRestart::Auto)
        .transition(Transition::None);
    let _: (Option<f64>, Option<ScrollRestart>) = (options.progress, options.scroll_restart);
    let _: Option<Transition> = options.transition;
    gives::<()>(display.set_scroll_restart(ScrollRestart::Auto));
    gives::<()>(display.set_transition(Transition::None));
}
