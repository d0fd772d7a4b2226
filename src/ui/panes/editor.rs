//! The source editor. The assembler runs on the host after every change, and lines with errors are
//! marked.

use super::{Pane, PaneSpec};
use crate::command::Machine;
use crate::host::Context;
use crate::installation::Installation;
use crate::ui::canvas::{Canvas, Click, fit};
use crate::ui::keys::{
    Binding, ENTER, ESCAPE, Key, Keys, SCROLLING, SCROLLING_WHILE_TYPING, TAB, TYPING,
};
use crate::ui::prompt::editing_input;
use crate::ui::source::{Source, TAB_STOP};
use crate::ui::theme::{ALARM, CURSOR, FAINT, PLAIN, RED, STRONG};
use crate::ui::view::{Tone, View};

/// A mark, a line number and a space.
const GUTTER: usize = 6;

pub static PANE: PaneSpec = PaneSpec {
    title: "Editor",
    about: "source for any of the machines, translated on the host as you type",
    keys: KEYS,
    note: Some(|view, _| view.source.title.clone()),
    draw,
};

static KEYS: &[Binding] = &[
    ENTER
        .calls(start_typing)
        .hint("edit")
        .help("Start editing; Esc stops"),
    Keys::chars("j")
        .calls(run)
        .hint("run")
        .help("Run it: as a job beside the standard program, or in its controller"),
    Keys::chars("o")
        .calls(|view, _, _| view.open_prompt("edit "))
        .hint("open")
        .help("Open a file"),
    Keys::chars("w")
        .calls(write)
        .hint("write")
        .help("Write the text to its file"),
    Keys::chars("l")
        .calls(load)
        .hint("load")
        .help("Load it into its machine without running it"),
    Keys::chars("n")
        .calls(next_error)
        .hint("error")
        .help("Go to the next error"),
    Keys::chars("uU")
        .labelled("u U")
        .calls(undo_or_redo)
        .help("Undo, or redo"),
    SCROLLING.calls(scroll).help("Move through the text"),
];

/// While text is being typed, these are the only keys.
pub static TYPING_KEYS: &[Binding] = &[
    ESCAPE.calls(stop_typing).hint("stop typing"),
    TAB.calls(insert).hint("next column"),
    ENTER.calls(insert),
    SCROLLING_WHILE_TYPING.calls(scroll),
    TYPING.calls(edit),
];

fn start_typing(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.source.is_editing = true;
    None
}

fn stop_typing(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.source.is_editing = false;
    None
}

/// Also brings forward the pane where the result will show.
fn run(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let (result, command) = match context.seat.draft.machine() {
        Machine::Cpu340 => (Pane::Writer2, "load job -e"),
        Machine::Pdp14 => (Pane::Ladder, "load p14 -e"),
        Machine::Pc20 => (Pane::Program, "load pc20 -e"),
    };
    let is_hidden = view.panes().contains(&result) && !view.is_visible(result);
    if is_hidden && view.source.errors.is_empty() {
        view.set_focus(result);
    }
    Some(command.into())
}

fn write(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    if context.seat.draft.has_file() {
        Some("write".into())
    } else {
        view.open_prompt("write ")
    }
}

fn load(_: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    Some(format!("load{} -e", context.seat.draft.machine().prefix()))
}

/// After the last error it goes back to the first.
fn next_error(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    let source = &mut view.source;
    let rows = source.errors.iter().filter_map(|error| error.row);
    let Some(first) = rows.clone().min() else {
        view.say(Tone::Reply, "No line of this text has an error.");
        return None;
    };
    let next = rows.filter(|&row| row > source.cursor_row()).min();
    source.go_to(next.unwrap_or(first));
    None
}

fn undo_or_redo(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let (is_done, verb) = if key == Key::Char('u') {
        (view.source.area.undo(), "undo")
    } else {
        (view.source.area.redo(), "redo")
    };
    if !is_done {
        view.say(Tone::Reply, format!("There is nothing to {verb}."));
    }
    None
}

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let row = view
        .source
        .cursor_row()
        .saturating_add_signed(key.distance());
    view.source.go_to(row);
    None
}

fn insert(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.source.type_keys(&[key]);
    None
}

fn edit(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.source.area.input(editing_input(key)?);
    None
}

fn draw(view: &View, _: &Installation, canvas: &mut Canvas<'_>) {
    let source = &view.source;
    let lines = source.area.lines();
    let height = canvas.height().saturating_sub(1);
    let width = canvas.width().saturating_sub(GUTTER).max(1);

    // The text scrolls to keep the cursor in the middle row, and within the width.
    let cursor_row = source.cursor_row();
    let cursor_x = expand_tabs(lines[cursor_row].chars().take(source.cursor_column())).len();
    let last_first = lines.len().saturating_sub(height);
    let first = cursor_row.saturating_sub(height / 2).min(last_first);
    let left = (cursor_x + 1).saturating_sub(width);

    for (y, index) in (first..lines.len()).take(height).enumerate() {
        let has_error = source.error_at(index).is_some();
        let has_cursor = index == cursor_row && view.is_focused(Pane::Editor);
        let cells = expand_tabs(lines[index].chars());
        let row = &mut canvas.row(y);
        draw_gutter(index, has_error, has_cursor, row);
        draw_text(&cells, left, has_error, row);
        if has_cursor && source.is_editing {
            let under_cursor = cells.get(cursor_x).copied().unwrap_or(' ');
            row.character(GUTTER + cursor_x - left, 0, under_cursor, CURSOR);
        }
        row.on_click(Click::Line(index));
    }
    draw_status(source, &mut canvas.row(height));
}

fn draw_gutter(index: usize, has_error: bool, has_cursor: bool, row: &mut Canvas<'_>) {
    let (mark, style) = if has_error {
        ('!', ALARM)
    } else if has_cursor {
        ('▶', STRONG)
    } else {
        (' ', FAINT)
    };
    row.text(0, 0, format!("{mark}{:4}", index + 1), style);
}

/// Draws a line from column `left` on, with its comment faint.
fn draw_text(cells: &[char], left: usize, has_error: bool, row: &mut Canvas<'_>) {
    let (code, comment) = cells.split_at(comment_start(cells));
    let comment_left = left.saturating_sub(code.len());
    let code: String = code.iter().skip(left).collect();
    let comment: String = comment.iter().skip(comment_left).collect();
    let x = row.text(GUTTER, 0, code, if has_error { RED } else { PLAIN });
    row.text(x, 0, comment, FAINT);
}

/// The error on the cursor's line, or else the first error, or else the program's length.
fn draw_status(source: &Source, row: &mut Canvas<'_>) {
    let error = source
        .error_at(source.cursor_row())
        .or(source.errors.first());
    let text = if let Some(error) = error {
        match error.row {
            Some(index) => format!("line {}: {}", index + 1, error.message),
            None => error.message.clone(),
        }
    } else if let Some(words) = source.words {
        format!("no errors; {words} words")
    } else {
        "too long to check as you type".into()
    };
    let style = if error.is_some() { ALARM } else { FAINT };
    row.text(1, 0, fit(&text, row.width().saturating_sub(1)), style);
}

fn expand_tabs(characters: impl Iterator<Item = char>) -> Vec<char> {
    let mut cells = Vec::new();
    for character in characters {
        if character == '\t' {
            cells.resize((cells.len() + 1).next_multiple_of(TAB_STOP), ' ');
        } else {
            cells.push(character);
        }
    }
    cells
}

/// The first semicolon outside quotes, or else the end of the line.
fn comment_start(cells: &[char]) -> usize {
    let mut is_quoted = false;
    for (index, &cell) in cells.iter().enumerate() {
        match cell {
            '"' => is_quoted = !is_quoted,
            ';' if !is_quoted => return index,
            _ => {}
        }
    }
    cells.len()
}
