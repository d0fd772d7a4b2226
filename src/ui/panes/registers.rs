//! The 340's registers.

use super::{Pane, PaneSpec};
use crate::command::Target;
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::registers::Register;
use crate::ui::canvas::{Canvas, Click};
use crate::ui::keys::{Binding, ENTER, Key, Keys, UP_DOWN};
use crate::ui::theme::{CURSOR, FAINT, NEON, PLAIN};
use crate::ui::view::View;

/// Six words go down the left, and seven short registers down the right. V and Z fit below the
/// words.
const LEFT_COUNT: usize = 6;
const RIGHT_COUNT: usize = 7;

pub static PANE: PaneSpec = PaneSpec {
    title: "Registers",
    about: "in octal",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    UP_DOWN
        .calls(scroll)
        .hint("register")
        .help("Choose a register"),
    ENTER.calls(deposit).hint("change").help("Set its value"),
    Keys::chars("e")
        .calls(show_on_neons)
        .hint("to neons")
        .help("Show it on the neons"),
];

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.move_cursor(Pane::Registers, key.distance(), listed().count());
    None
}

fn deposit(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.open_prompt(&format!("deposit {} ", selected(view)?.name()))
}

fn show_on_neons(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    Some(format!("set register {}", selected(view)?.name()))
}

/// FC is left out, since it has neons of its own.
fn listed() -> impl Iterator<Item = Register> {
    Register::selectable().filter(|&register| register != Register::Fc)
}

fn selected(view: &View) -> Option<Register> {
    listed().nth(view.cursor(Pane::Registers))
}

fn note(_: &View, installation: &Installation) -> String {
    if installation.io.interrupts.inhibited && !installation.cpu.is_running() {
        "inhibited".into()
    } else {
        String::new()
    }
}

/// Where a register is drawn.
struct Position {
    x: usize,
    y: usize,
    name_width: usize,
}

fn position(place: usize, register: Register) -> Position {
    if place < LEFT_COUNT {
        Position {
            x: 1,
            y: place,
            name_width: 2,
        }
    } else if place < LEFT_COUNT + RIGHT_COUNT {
        Position {
            x: 19,
            y: place - LEFT_COUNT,
            name_width: 2,
        }
    } else {
        Position {
            x: 1 + 9 * (place - LEFT_COUNT - RIGHT_COUNT),
            y: LEFT_COUNT,
            name_width: register.name().len(),
        }
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    for (place, register) in listed().enumerate() {
        let Position { x, y, name_width } = position(place, register);
        let is_on_neons = register == installation.selected_register();
        canvas.text(
            x,
            y,
            register.name(),
            if is_on_neons { NEON } else { FAINT },
        );

        let has_cursor = place == view.cursor(Pane::Registers) && view.is_focused(Pane::Registers);
        let style = if has_cursor { CURSOR } else { PLAIN };
        let click = Click::select_or_press(Pane::Registers, place, Key::Enter);
        canvas.button(
            x + name_width + 1,
            y,
            installation.read(Target::Register(register)).to_string(),
            style,
            click,
        );
    }
}
