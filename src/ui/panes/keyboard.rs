//! The input keyboard of the programmer's station. The 340 answers it on writer 2.

use super::{Pane, PaneSpec, writers};
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::charset;
use crate::ui::canvas::{Canvas, REST};
use crate::ui::keys::{Binding, ENTER, Key, Keys, SCROLLING_WHILE_TYPING, TYPING};
use crate::ui::prompt::{editing_input, line_editor};
use crate::ui::theme::{self, FAINT, PLAIN, RUNNING};
use crate::ui::view::{Tone, View};

pub static PANE: PaneSpec = PaneSpec {
    title: "Input keyboard",
    about: "type a line for the 340",
    keys: KEYS,
    note: None,
    draw,
};

static KEYS: &[Binding] = &[
    ENTER
        .calls(send)
        .hint("send")
        .help("Send the line. Letters are typed here, so Tab away for a, p or q"),
    SCROLLING_WHILE_TYPING
        .calls(roll_paper)
        .hint("paper")
        .help("Scroll writer 2's paper"),
    Keys::listed("Ctrl-U", &[Key::Control('u')])
        .calls(erase_line)
        .hint("erase")
        .help("Erase the line; while it is empty, : ? < > work"),
    TYPING.calls(edit),
];

fn send(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    let line = view.keyboard.lines().concat();
    view.keyboard = line_editor("");
    view.raise(Pane::Writer2);
    Some(format!("type \"{}\"", line.replace('"', "\"\"")))
}

fn roll_paper(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    writers::roll_paper(Pane::Writer2, view, context.installation, key);
    None
}

fn erase_line(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.keyboard = line_editor("");
    None
}

fn edit(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let Key::Char(character) = key else {
        view.keyboard.input(editing_input(key)?);
        return None;
    };
    if charset::encode(character).is_some() {
        view.keyboard.insert_char(character.to_ascii_uppercase());
    } else {
        let message = format!("the keyboard has no key for {character}");
        view.say(Tone::Error, message);
    }
    None
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let mut line = canvas.part(1, 0, REST, 1);
    if view.receives_keys(Pane::Keyboard) {
        line.widget(&view.keyboard);
    } else if view.keyboard.is_empty() {
        line.text(0, 0, "Tab or click here to type", FAINT);
    } else {
        line.text(0, 0, view.keyboard.lines().concat(), PLAIN);
    }

    let keyboard = &installation.io.keyboard;
    let writer = writers::writer(Pane::Writer2, installation);
    let lamps = [
        ("KEYBOARD ENABLED", keyboard.is_enabled()),
        ("WRITER IN USE", writer.is_busy()),
    ];
    let mut x = 1;
    for (label, is_on) in lamps {
        let lamp = theme::lamp(is_on.into(), RUNNING);
        x = canvas.text(x, 1, format!("{lamp} {label}   "), lamp.style);
    }
    if keyboard.waiting() > 0 {
        canvas.text(x, 1, format!("{} keys waiting", keyboard.waiting()), PLAIN);
    }
}
