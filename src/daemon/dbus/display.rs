//! The methods of `io.dotmatrix1.Display`.

use std::collections::BTreeMap;

use super::{
    Service,
    call::{Call, Reply},
    interface::{Interface, method},
    options, properties,
};
use crate::daemon::scene::Change;

#[rustfmt::skip]
pub static INTERFACE: Interface = Interface {
    name: "io.dotmatrix1.Display",
    methods: &[
        method("SetText", &[("text", "s")], &[],
            |service, call| service.apply(call, Change::Text(call.arguments()?))),
        method("SetBrightness", &[("percent", "d")], &[],
            |service, call| service.apply(call, Change::Brightness(call.arguments()?))),
        method("SetBlink", &[("blink", "b")], &[],
            |service, call| service.apply(call, Change::Blink(call.arguments()?))),
        method("Clear", &[], &[],
            |service, call| service.apply(call, Change::Text(String::new()))),
        method("SetFrame", &[("frame", "ay")], &[],
            |service, call| service.apply(call, Change::Frame(call.arguments()?))),
        method("GetFrame", &[], &[("frame", "ay")], get_frame),
        method("GetShownText", &[], &[("text", "s")],
            |service, call| call.reply(&service.object(call)?.display.scene().shown_text())),
        method("DefineGlyph", &[("character", "s"), ("rows", "ay")], &[], define_glyph),
        method("Post", &[("key", "s"), ("text", "s"), ("options", "a{sv}")], &[], post),
        method("Withdraw", &[("key", "s")], &[],
            |service, call| service.apply(call, Change::Withdraw(call.arguments()?))),
        method("ListMessages", &[], &[("messages", "aa{sv}")], list_messages),
        method("Flush", &[], &[], flush),
        method("Refresh", &[], &[], refresh),
        method("Watch", &[], &[], watch),
        method("Unwatch", &[], &[], unwatch),
        method("GetStatistics", &[], &[("statistics", "a{st}")], get_statistics),
    ],
    signals: &[
        ("MessageEnded", &[("key", "s"), ("reason", "s")]),
        ("FrameChanged", &[("frame", "ay"), ("brightness", "d")]),
    ],
    properties: &properties::OF_DISPLAY,
};

fn get_frame(service: &mut Service, call: &Call<'_>) -> Reply {
    call.reply(&service.object(call)?.picture().0)
}

fn define_glyph(service: &mut Service, call: &Call<'_>) -> Reply {
    let (character, rows) = call.arguments()?;
    service.apply(call, Change::Glyph { character, rows })
}

fn post(service: &mut Service, call: &Call<'_>) -> Reply {
    let (key, text, given) = call.arguments()?;
    let post = options::post(call.sender(), key, text, &given)?;
    let held = post.holder.is_some();
    let reply = service.apply(call, Change::Post(post))?;
    if held {
        service.clients.follow(call.sender(), &mut service.outbox);
    }
    Ok(reply)
}

fn list_messages(service: &mut Service, call: &Call<'_>) -> Reply {
    let scene = service.object(call)?.display.scene();
    let characters = scene.panel().chain.characters();
    let messages = scene
        .messages()
        .map(|(post, visible)| options::describe(post, visible, characters));
    call.reply(&messages.collect::<Vec<_>>())
}

fn flush(service: &mut Service, call: &Call<'_>) -> Reply {
    let now = service.now;
    service.object(call)?.flush(call, now);
    Ok(None)
}

fn refresh(service: &mut Service, call: &Call<'_>) -> Reply {
    service.object(call)?.display.output.rewrite();
    call.reply(&())
}

fn watch(service: &mut Service, call: &Call<'_>) -> Reply {
    let object = service.object(call)?;
    let picture = object.picture();
    object.watchers.add(call.sender(), picture);
    service.clients.follow(call.sender(), &mut service.outbox);
    call.reply(&())
}

fn unwatch(service: &mut Service, call: &Call<'_>) -> Reply {
    service.object(call)?.watchers.remove(call.sender());
    call.reply(&())
}

fn get_statistics(service: &mut Service, call: &Call<'_>) -> Reply {
    let now = service.now;
    let object = service.object(call)?;
    object.sync(now);
    let display = &object.display;
    let output = display.output.statistics;
    call.reply(&BTreeMap::from([
        ("updates", display.updates()),
        ("frames", output.frames),
        ("bytes", output.bytes),
        ("errors", output.errors),
        ("recoveries", output.recoveries),
    ]))
}
