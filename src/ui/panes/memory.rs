//! Core and drum, a screenful of words at a time.

use super::{Pane, PaneSpec, opposite};
use crate::cpu340::Word;
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::drum::{AREA_WORDS, SECTORS};
use crate::ui::canvas::{Canvas, Click, window};
use crate::ui::entry;
use crate::ui::keys::{BACKSPACE, Binding, ENTER_OR_SPACE, Key, Keys, OCTAL_DIGITS};
use crate::ui::theme::{CURSOR, FAINT, PLAIN};
use crate::ui::view::{Tone, View};

const ADDRESS_WIDTH: usize = 8;
/// Ten octal digits and a space.
const WORD_WIDTH: usize = 11;
/// Symbols name only the cells that a 14-bit address reaches.
const LAST_LABELLED_CELL: usize = 0o37777;

pub static CORE: PaneSpec = PaneSpec {
    title: "Core",
    about: "every word, by address",
    keys: KEYS,
    note: Some(|_, installation| format!("{}K", installation.core.size() / 1024)),
    draw: |view, installation, canvas| draw(Memory::Core, view, installation, canvas),
};

pub static DRUM: PaneSpec = PaneSpec {
    title: "Drum",
    about: "every word, by track and sector",
    keys: KEYS,
    note: Some(drum_note),
    draw: |view, installation, canvas| draw(Memory::Drum, view, installation, canvas),
};

const MOVES: &[Key] = &[
    Key::Down,
    Key::Up,
    Key::Left,
    Key::Right,
    Key::PageDown,
    Key::PageUp,
    Key::Home,
    Key::End,
];

static KEYS: &[Binding] = &[
    Keys::listed("←↑↓→", MOVES)
        .calls(move_cursor)
        .hint("move")
        .help("Move; PageUp and PageDown go 200 words"),
    OCTAL_DIGITS
        .calls(type_address)
        .keeping_entry()
        .hint("address")
        .help("Type an address in core, or a track of the drum"),
    ENTER_OR_SPACE
        .calls(deposit)
        .hint("change")
        .help("Deposit a word"),
    BACKSPACE
        .calls(|view, _, _| entry::take_back(view, Memory::focused(view).pane()))
        .keeping_entry()
        .help("Delete a digit of the address"),
    Keys::chars("G")
        .calls(toggle_guard)
        .help("On the drum: turn write protection of this 4K area on or off"),
];

#[derive(Clone, Copy, PartialEq)]
enum Memory {
    Core,
    Drum,
}

impl Memory {
    fn focused(view: &View) -> Self {
        if view.is_focused(Pane::Drum) {
            Self::Drum
        } else {
            Self::Core
        }
    }

    fn pane(self) -> Pane {
        match self {
            Self::Core => Pane::Core,
            Self::Drum => Pane::Drum,
        }
    }

    fn size(self, installation: &Installation) -> usize {
        match self {
            Self::Core => installation.core.size(),
            Self::Drum => installation.io.drum.size(),
        }
    }

    fn cursor(self, view: &View, installation: &Installation) -> usize {
        view.cursor_within(self.pane(), self.size(installation))
    }

    fn word(self, installation: &Installation, place: usize) -> Word {
        match self {
            Self::Core => installation.core.examine(place).unwrap_or_default(),
            Self::Drum => installation.io.drum.examine(place).unwrap_or_default(),
        }
    }

    /// A word's name in the command language.
    fn target(self, place: usize) -> String {
        match self {
            Self::Core => format!("{place:o}"),
            Self::Drum => format!("drum:{:o}-{:o}", place / SECTORS, place % SECTORS),
        }
    }

    /// The address at the left of a row.
    fn row_label(self, place: usize) -> String {
        match self {
            Self::Core => format!("{place:05o}"),
            Self::Drum => format!("{:4o}-{:03o}", place / SECTORS, place % SECTORS),
        }
    }

    fn symbol(self, installation: &Installation, place: usize) -> Option<String> {
        if self == Self::Drum || place > LAST_LABELLED_CELL {
            return None;
        }
        installation.symbols.name_of((place as u16).into())
    }

    /// The word that octal digits name: an address in core, or the start of a drum track.
    fn locate(self, digits: &str, installation: &Installation) -> Option<usize> {
        let number = usize::from_str_radix(digits, 8).ok()?;
        let place = match self {
            Self::Core => number,
            Self::Drum => number * SECTORS,
        };
        (place < self.size(installation)).then_some(place)
    }
}

/// A power of two, so that the rows' addresses stay round.
fn words_per_row(width: usize) -> usize {
    let fitting = width.saturating_sub(ADDRESS_WIDTH + 1) / WORD_WIDTH;
    1 << fitting.clamp(1, 8).ilog2()
}

fn move_cursor(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let memory = Memory::focused(view);
    let area = view.slot_of(memory.pane())?.area;
    let row_length = words_per_row(usize::from(area.width).saturating_sub(2));
    let by = match key {
        Key::Up | Key::Down => key.distance() * row_length as isize,
        Key::PageUp | Key::PageDown => key.distance().signum() * SECTORS as isize,
        _ => key.distance(),
    };
    view.move_cursor(memory.pane(), by, memory.size(context.installation));
    None
}

fn type_address(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let memory = Memory::focused(view);
    let digit = key.character()?;
    let digits = format!("{}{digit}", view.entry.digits());
    let Some(place) = memory.locate(&digits, context.installation) else {
        return entry::refuse_digit(view, "That is past the end");
    };
    view.entry.push(digit, view.cursor(memory.pane()), None);
    view.set_cursor(memory.pane(), place);
    None
}

fn deposit(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let memory = Memory::focused(view);
    let target = memory.target(memory.cursor(view, context.installation));
    view.open_prompt(&format!("deposit {target} "))
}

fn toggle_guard(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    if Memory::focused(view) != Memory::Drum {
        view.say(Tone::Reply, "Only the drum has guards.");
        return None;
    }
    let installation = context.installation;
    let area = selected_drum_area(view, installation);
    let is_guarded = installation.io.drum.is_guarded(area);
    Some(format!("set guard {area} {}", opposite(is_guarded)))
}

fn selected_drum_area(view: &View, installation: &Installation) -> usize {
    Memory::Drum.cursor(view, installation) / AREA_WORDS
}

fn drum_note(view: &View, installation: &Installation) -> String {
    let area = selected_drum_area(view, installation);
    if installation.io.drum.is_guarded(area) {
        format!("area {area} guarded")
    } else {
        format!("area {area} open")
    }
}

fn draw(memory: Memory, view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let pane = memory.pane();
    let cursor = memory.cursor(view, installation);
    let row_length = words_per_row(canvas.width());
    let row_count = memory.size(installation) / row_length;
    let height = canvas.height().saturating_sub(1);
    for (y, row) in window(cursor / row_length, row_count, height).enumerate() {
        let first = row * row_length;
        canvas.right(ADDRESS_WIDTH, y, memory.row_label(first), FAINT);
        for column in 0..row_length {
            let place = first + column;
            let word = memory.word(installation, place);
            let style = if place == cursor && view.is_focused(pane) {
                CURSOR
            } else if word.is_zero() {
                FAINT
            } else {
                PLAIN
            };
            let x = ADDRESS_WIDTH + 2 + column * WORD_WIDTH;
            let click = Click::select_or_press(pane, place, Key::Enter);
            canvas.button(x, y, word.to_string(), style, click);
        }
    }
    canvas.text(1, height, describe(memory, installation, cursor), PLAIN);
}

/// A word's address and symbol, and the word as an instruction and as a number.
fn describe(memory: Memory, installation: &Installation, place: usize) -> String {
    let target = memory.target(place);
    let label = match memory.symbol(installation, place) {
        Some(symbol) => format!("{symbol}: "),
        None => String::new(),
    };
    let word = memory.word(installation, place);
    let instruction = installation.disassemble(word);
    format!("{target}  {label}{instruction}  = {}.", word.signed())
}
