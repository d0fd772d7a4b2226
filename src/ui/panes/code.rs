//! Disassembly: the code around N, and the instructions that led there.

use super::{Pane, PaneSpec, draw_placeholder};
use crate::cpu340::{Address, Mark, Word};
use crate::host::Context;
use crate::installation::Installation;
use crate::ui::canvas::{Canvas, fit};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::theme::{ALARM, FAINT, NEON, PLAIN, STRONG};
use crate::ui::view::View;

/// From this width each instruction is also shown in octal.
const WIDE: usize = 64;
const MAX_LABEL_WIDTH: usize = 18;

pub static CODE: PaneSpec = PaneSpec {
    title: "Code",
    about: "the instructions around N, the program counter",
    keys: CODE_KEYS,
    note: None,
    draw: draw_code,
};

pub static HISTORY: PaneSpec = PaneSpec {
    title: "History",
    about: "the last instructions executed",
    keys: HISTORY_KEYS,
    note: None,
    draw: draw_history,
};

const STEP: Binding = Keys::chars("i")
    .runs("press step")
    .hint("step")
    .help("Execute one instruction");
const GO: Binding = Keys::chars("g")
    .runs("press resume")
    .hint("go")
    .help("Resume");
const HALT: Binding = Keys::chars("h")
    .runs("press stop")
    .hint("halt")
    .help("Stop");

static CODE_KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll_code)
        .hint("move")
        .help("Move away from N; Home returns to it"),
    Keys::chars("b")
        .calls(toggle_breakpoint)
        .hint("break")
        .help("Set or remove a breakpoint"),
    Keys::chars("w")
        .calls(toggle_watch)
        .help("Set or remove a watch on writes"),
    STEP,
    GO,
    HALT,
    ENTER_OR_SPACE
        .calls(patch)
        .hint("patch")
        .help("Deposit an instruction"),
];

static HISTORY_KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll_history)
        .hint("scroll")
        .help("Look further back; End returns"),
    STEP,
    GO,
    HALT,
];

/// The Code pane's cursor is an offset from N, which wraps as addresses do.
fn selected_address(view: &View, installation: &Installation) -> Address {
    installation.cpu.n.plus(view.cursor(Pane::Code) as u32)
}

fn scroll_code(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let offset = Address::new(view.cursor(Pane::Code) as u32);
    let moved = match key {
        Key::Home | Key::End => 0,
        _ => offset.plus(key.distance() as u32).index(),
    };
    view.set_cursor(Pane::Code, moved);
    None
}

/// The History pane's cursor is how many instructions it is scrolled back.
fn scroll_history(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = context.installation.cpu.history.entries().count();
    view.move_cursor(Pane::History, key.distance().saturating_neg(), count);
    None
}

fn toggle_breakpoint(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    Some(mark_command(
        view,
        context.installation,
        Mark::Break,
        "break",
    ))
}

fn toggle_watch(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    Some(mark_command(
        view,
        context.installation,
        Mark::Watch,
        "watch",
    ))
}

/// The command that sets a mark on the selected cell with `verb`, or removes one that is there.
fn mark_command(view: &View, installation: &Installation, mark: Mark, verb: &str) -> String {
    let address = selected_address(view, installation);
    let is_set = installation.core.is_marked(address, mark);
    let verb = if is_set { "nobreak" } else { verb };
    format!("{verb} {:o}", address.bits())
}

fn patch(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let address = selected_address(view, context.installation);
    view.open_prompt(&format!("deposit -m {:o} ", address.bits()))
}

/// The selected cell is a third of the way down.
fn draw_code(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let next = installation.cpu.n;
    let first = selected_address(view, installation).minus(canvas.height() as u32 / 3);
    for y in 0..canvas.height() {
        let address = first.plus(y as u32);
        let row = &mut canvas.row(y);
        draw_cell(installation, address, installation.core.read(address), row);
        if address == next {
            row.text(1, 0, "N", NEON);
            row.highlight(0, STRONG);
        }
        let offset = address.minus(next.bits()).index();
        Pane::Code.list_row(view, row, offset, view.cursor(Pane::Code));
    }
}

/// The latest instruction is at the foot.
fn draw_history(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let entries: Vec<_> = installation.cpu.history.entries().collect();
    if entries.is_empty() {
        draw_placeholder(canvas, "Nothing has been executed");
        return;
    }
    let height = canvas.height();
    let last_first = entries.len().saturating_sub(height);
    let first = last_first.saturating_sub(view.cursor(Pane::History));
    for (y, &(address, word)) in entries[first..].iter().take(height).enumerate() {
        draw_cell(installation, address, word, &mut canvas.row(y));
    }
}

/// One cell: its marks, address, word if there is room, label and instruction.
fn draw_cell(installation: &Installation, address: Address, word: Word, row: &mut Canvas<'_>) {
    let core = &installation.core;
    if core.is_marked(address, Mark::Break) {
        row.text(2, 0, "●", ALARM);
    } else if core.is_marked(address, Mark::Watch) {
        row.text(2, 0, "w", ALARM);
    }
    let mut x = row.text(3, 0, address.to_string(), FAINT) + 1;
    if row.width() >= WIDE {
        x = row.text(x, 0, word.to_string(), FAINT) + 2;
    }

    let label = installation.symbols.name_of(address).unwrap_or_default();
    let label_width = (row.width().saturating_sub(x) / 3).min(MAX_LABEL_WIDTH);
    row.text(x, 0, fit(&label, label_width), PLAIN);
    x += label_width + 1;

    let room = row.width().saturating_sub(x);
    if core.is_marked(address, Mark::BadParity) {
        row.text(x, 0, fit("bad parity", room), ALARM);
    } else {
        let style = if word.is_zero() { FAINT } else { PLAIN };
        row.text(x, 0, fit(&installation.disassemble(word), room), style);
    }
}
