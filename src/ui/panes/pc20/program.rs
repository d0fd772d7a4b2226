//! The PC20's program as it runs.

use std::collections::BTreeMap;

use crate::host::Context;
use crate::installation::Installation;
use crate::pc20::{Instruction, LINES, Op, Pc20, Place};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::panes::{Pane, PaneSpec, draw_placeholder};
use crate::ui::theme::{CAUTION, FAINT, NEON, PLAIN, TRACE, lit};
use crate::ui::view::View;

/// The most instructions that are stepped to find a cycle's conditions.
const LOOK_AHEAD: usize = 20_000;
/// From this width the listing has room for comments.
const WIDE: usize = 60;

pub static PANE: PaneSpec = PaneSpec {
    title: "Program",
    about: "a lamp shows the condition after a line; = shows its operand's value",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("move")
        .help("Move through the program"),
    ENTER_OR_SPACE
        .calls(show_on_pu20)
        .hint("show on PU20")
        .help("Bring this line to the PU20's display"),
    Keys::chars("e")
        .runs("edit pc20")
        .hint("edit")
        .help("Open the program in the editor"),
];

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let length = context.installation.pc20.program().len();
    view.move_cursor(Pane::Program, key.distance(), length);
    None
}

fn show_on_pu20(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    // The editor may be in front of the unit.
    view.raise(Pane::Pu20);
    let [mode, ..] = context.installation.pu20_readout().fields;
    let start = if mode.is_empty() { "start " } else { "" };
    let line = view.cursor(Pane::Program);
    Some(format!("pu20 {start}line {line} enter"))
}

/// The condition that each line will leave, found by stepping a copy of the controller. It covers
/// the next whole cycle, or the rest of the cycle if the controller is halted.
fn conditions(controller: &Pc20) -> BTreeMap<u16, bool> {
    let mut copy = controller.clone();
    let mut conditions = BTreeMap::new();
    let mut wanted_cycle = copy.cycles();
    if copy.is_running() && copy.is_partway() {
        wanted_cycle += 1;
    }
    for _ in 0..LOOK_AHEAD.min(4 * copy.program().len()) {
        let line = copy.registers().line;
        let cycle = copy.cycles();
        copy.step(0);
        if cycle == wanted_cycle {
            conditions
                .entry(line)
                .or_insert(copy.registers().condition());
        }
        if copy.cycles() > wanted_cycle {
            break;
        }
    }
    conditions
}

/// What the site says of a line, or else what its instruction does.
fn comment(installation: &Installation, line: u16) -> &str {
    let op = installation.pc20.word(line).op();
    installation.pc20_comment(line).unwrap_or(op.about())
}

/// The line that a halted controller will execute next.
fn halted_at(controller: &Pc20) -> Option<u16> {
    (!controller.is_running()).then_some(controller.registers().line)
}

/// Unless it is focused, the listing follows the PU20, or else a halted controller.
fn selected_line(view: &View, installation: &Installation) -> usize {
    if !view.is_focused(Pane::Program)
        && let Some(line) = installation.pu20.line().or(halted_at(&installation.pc20))
    {
        return usize::from(line).min(LINES - 1);
    }
    view.cursor_within(Pane::Program, LINES)
}

/// A narrow listing has no room for comments, so the selected line's is shown in the border.
fn note(view: &View, installation: &Installation) -> String {
    let slot = view.slot_of(Pane::Program);
    let is_narrow = slot.is_some_and(|slot| usize::from(slot.area.width) < WIDE + 2);
    if !is_narrow || installation.pc20.program().is_empty() {
        return String::new();
    }
    let line = selected_line(view, installation) as u16;
    comment(installation, line).into()
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let controller = &installation.pc20;
    if controller.program().is_empty() {
        let text = "The PC20 has no program. Enter one in mode 1, or use load pc20 FILE.";
        draw_placeholder(canvas, text);
        return;
    }
    let conditions = conditions(controller);
    let cursor = selected_line(view, installation);
    let length = controller.program().len().max(cursor + 1);
    for (y, place) in window(cursor, length, canvas.height()).enumerate() {
        let line = place as u16;
        let row = &mut canvas.row(y);
        draw_line(line, conditions.get(&line).copied(), installation, row);
        Pane::Program.list_row(view, row, place, cursor);
    }
}

fn draw_line(
    line: u16,
    condition: Option<bool>,
    installation: &Installation,
    row: &mut Canvas<'_>,
) {
    let controller = &installation.pc20;
    let instruction = controller.word(line);
    let is_nop = instruction.op() == Op::Nop;

    let is_on_pu20 = installation.pu20.line() == Some(line);
    let number_style = if is_on_pu20 { lit(PLAIN) } else { FAINT };
    row.text(1, 0, format!("{line:04}"), number_style);
    if !is_nop && let Some(condition) = condition {
        row.lamp(6, 0, condition, NEON);
    }
    let style = if is_nop { FAINT } else { PLAIN };
    let x = row.text(8, 0, format!("{instruction:13}"), style);

    let operand = data_operand(instruction);
    let value = match operand {
        Some(place) => format!("={}", controller.read(place, installation.now())),
        None => String::new(),
    };
    let x = row.text(x, 0, format!("{value:4}"), TRACE);

    let name = operand
        .and_then(|place| installation.place_name(place))
        .unwrap_or_default();
    let text = if row.width() >= WIDE {
        format!("{name:12} {}", comment(installation, line))
    } else {
        name.into()
    };
    if halted_at(controller) == Some(line) {
        let room = row.width().saturating_sub(x + " next".len());
        row.text(x, 0, fit(&text, room), FAINT);
        row.right(row.width(), 0, "next", CAUTION);
    } else {
        row.text(x, 0, fit(&text, row.width().saturating_sub(x)), FAINT);
    }
}

/// The place whose contents an instruction uses. END and LSTIO only name an address.
fn data_operand(instruction: Instruction) -> Option<Place> {
    match instruction.op() {
        Op::End | Op::Lstio => None,
        _ => instruction.place(),
    }
}
