//! The methods of `io.dotmatrix1.Display`.

use std::collections::BTreeMap;

use zbus::Variant;

use super::call::{Answer, Call, Interface, Reply, method};
use super::{messages, names, properties};
use crate::common::setting::Property;
use crate::daemon::scene::{Change, Post};

#[rustfmt::skip]
pub static INTERFACE: Interface = Interface {
    name: names::DISPLAY,
    methods: &[
        method("SetText", &[("text", "s")], &[],
            |call| call.apply(Property::Text(call.arguments()?))),
        method("SetBrightness", &[("percent", "d")], &[],
            |call| call.apply(Property::Brightness(call.arguments()?))),
        method("SetBlink", &[("blink", "b")], &[],
            |call| call.apply(Property::Blink(call.arguments()?))),
        method("SetProperties", &[("properties", "a{sv}")], &[], set_properties),
        method("Clear", &[], &[], |call| call.apply(Property::Text(String::new()))),
        method("SetFrame", &[("frame", "ay")], &[],
            |call| call.apply(Change::Frame(call.arguments()?))),
        method("GetFrame", &[], &[("frame", "ay")], |call| call.reply(&call.display()?.picture().0)),
        method("GetShownText", &[], &[("text", "s")],
            |call| call.reply(&call.display()?.scene().shown_text())),
        method("DefineGlyph", &[("character", "s"), ("rows", "ay")], &[], define_glyph),
        method("Post", &[("key", "s"), ("text", "s"), ("options", "a{sv}")], &[], post),
        method("Withdraw", &[("key", "s")], &[],
            |call| call.apply(Change::Withdraw(call.arguments()?))),
        method("ListMessages", &[], &[("messages", "aa{sv}")], list_messages),
        method("Flush", &[], &[], flush),
        method("Refresh", &[], &[], refresh),
        method("Watch", &[], &[], watch),
        method("Unwatch", &[], &[], unwatch),
        method("GetStatistics", &[], &[("statistics", "a{st}")], get_statistics),
    ],
    signals: &[
        ("MessageEnded", &[("key", "s"), ("reason", "s")]),
        ("MessageReplaced", &[("key", "s"), ("sender", "s")]),
        ("FrameChanged", &[("frame", "ay"), ("brightness", "d")]),
    ],
    properties: properties::of_display,
};

fn set_properties(call: &mut Call<'_>) -> Reply {
    let given: BTreeMap<&str, Variant<'_>> = call.arguments()?;
    let mut properties = Vec::new();
    for (name, value) in &given {
        properties.push(call.parse_property(names::DISPLAY, name, value)?);
    }
    call.apply(Change::Set(properties))
}

fn define_glyph(call: &mut Call<'_>) -> Reply {
    let (character, rows) = call.arguments()?;
    call.apply(Change::Glyph { character, rows })
}

fn post(call: &mut Call<'_>) -> Reply {
    let (key, text, given) = call.arguments()?;
    call.apply(Change::Post(Post {
        key,
        text,
        options: messages::read_options(&given)?,
        sender: call.sender().to_owned(),
    }))
}

fn list_messages(call: &mut Call<'_>) -> Reply {
    let scene = call.display()?.scene();
    let characters = scene.panel().chain.characters();
    let describe = |(post, visible)| messages::describe(post, visible, characters);
    call.reply(&Vec::from_iter(scene.messages().map(describe)))
}

fn flush(call: &mut Call<'_>) -> Reply {
    Ok(Answer::After(call.core.flush(call.index()?, call.now)))
}

fn refresh(call: &mut Call<'_>) -> Reply {
    call.core.refresh(call.index()?);
    call.reply(&())
}

fn watch(call: &mut Call<'_>) -> Reply {
    call.core.watch(call.index()?, call.sender());
    call.watchers.mark_reading(call.sender());
    call.reply(&())
}

fn unwatch(call: &mut Call<'_>) -> Reply {
    let index = call.index()?;
    call.core.unwatch(index, call.sender());
    call.watchers
        .forget_missed(call.sender(), call.core.displays()[index].name());
    call.reply(&())
}

fn get_statistics(call: &mut Call<'_>) -> Reply {
    call.core.settle_one(call.index()?, call.now);
    let display = call.display()?;
    let output = display.output.statistics;
    call.reply(&BTreeMap::from([
        ("updates", display.updates()),
        ("frames", output.frames),
        ("bytes", output.bytes),
        ("errors", output.errors),
        ("recoveries", output.recoveries),
    ]))
}
