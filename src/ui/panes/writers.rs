//! The two output writers' paper.

use ratatui::style::Style;

use super::{Pane, PaneSpec, draw_placeholder, log};
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::writer::{TypedLine, Writer};
use crate::ui::canvas::Canvas;
use crate::ui::keys::{Binding, ENTER, Key, SCROLLING};
use crate::ui::theme::{FAINT, PLAIN, RED, STRONG};
use crate::ui::view::View;

/// From this height, writer 2's blank paper explains the programmer's station.
const ROWS_TO_EXPLAIN: usize = 10;

pub static WRITER_1: PaneSpec = PaneSpec {
    title: "Output writer 1",
    about: "alarms and messages",
    keys: KEYS,
    note: Some(|view, _| note(Pane::Writer1, view)),
    draw: |view, installation, canvas| draw(Pane::Writer1, view, installation, canvas),
};

pub static WRITER_2: PaneSpec = PaneSpec {
    title: "Output writer 2",
    about: "logs, and the programmer's station",
    keys: KEYS,
    note: Some(|view, _| note(Pane::Writer2, view)),
    draw: |view, installation, canvas| draw(Pane::Writer2, view, installation, canvas),
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("scroll")
        .help("Scroll the paper back; End returns"),
    ENTER
        .runs("log")
        .hint("log")
        .help("Open the log, which has earlier days too"),
    log::SEARCH,
];

pub fn writer(pane: Pane, installation: &Installation) -> &Writer {
    match pane {
        Pane::Writer2 => &installation.io.writers[1],
        _ => &installation.io.writers[0],
    }
}

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    roll_paper(view.focus(), view, context.installation, key);
    None
}

/// A writer's cursor is how many lines its paper is rolled back.
pub fn roll_paper(pane: Pane, view: &mut View, installation: &Installation, key: Key) {
    let lines = writer(pane, installation).paper.len();
    view.move_cursor(pane, key.distance().saturating_neg(), lines);
}

fn note(pane: Pane, view: &View) -> String {
    match view.cursor(pane) {
        0 => String::new(),
        lines => format!("{lines} back"),
    }
}

fn draw(pane: Pane, view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let writer = writer(pane, installation);
    if writer.paper.is_empty() && !is_mid_line(writer) {
        let text = placeholder(pane, installation, canvas.height());
        draw_placeholder(canvas, text);
    } else {
        draw_paper(writer, view.cursor(pane), view, canvas);
    }
}

/// What stands on a writer's blank paper.
fn placeholder(pane: Pane, installation: &Installation, height: usize) -> &'static str {
    match pane {
        Pane::Writer2 if installation.takes_jobs() && height >= ROWS_TO_EXPLAIN => {
            "The 340 types its logs here, and answers the input keyboard.\n\n\
             At the Programmer page's keyboard, type HELP, or DUMP MNEMONIC 0 7 for code.\n\
             :edit opens a program, and j runs it beside the plant.\n\
             Function 22, on the Operator page, logs every point."
        }
        Pane::Writer2 if installation.site.runs_standard_program => {
            "Function 22 types a log of every point here"
        }
        _ => "Nothing typed yet",
    }
}

fn is_mid_line(writer: &Writer) -> bool {
    writer.is_busy() || !writer.line.runs.is_empty()
}

/// One row of the screen. A typed line may be wrapped over several.
struct Row {
    cells: Vec<(char, Style)>,
    is_red: bool,
}

/// Draws what a writer has typed, rolled `back` some lines.
pub fn draw_paper(writer: &Writer, back: usize, view: &View, canvas: &mut Canvas<'_>) {
    let width = canvas.width().saturating_sub(1).max(1);
    let rows = rows_from_foot(writer, back, width, canvas.height());
    for (y, row) in rows.iter().rev().enumerate() {
        // With no colour, the red ribbon is marked in the margin.
        if row.is_red && view.theme.monochrome {
            canvas.text(0, y, "!", STRONG);
        }
        for (x, &(character, style)) in (1..).zip(&row.cells) {
            canvas.character(x, y, character, style);
        }
    }
}

/// Up to `height` rows, the lowest first.
fn rows_from_foot(writer: &Writer, back: usize, width: usize, height: usize) -> Vec<Row> {
    let unfinished = is_mid_line(writer).then_some(&writer.line);
    let newest_first = writer.paper.iter().chain(unfinished).rev();
    let back = back.min(writer.paper.len().saturating_sub(1));
    let mut rows = Vec::new();
    for (age, line) in newest_first.enumerate().skip(back).take(height) {
        let is_red = line.is_red();
        let mut cells = cells_of(line);
        if age == 0 && unfinished.is_some() {
            // The type head.
            cells.push(('▌', FAINT));
        }
        if cells.is_empty() {
            rows.push(Row { cells, is_red });
            continue;
        }
        for piece in wrap_cells(&cells, width).into_iter().rev() {
            let cells = piece.to_vec();
            rows.push(Row { cells, is_red });
        }
    }
    rows.truncate(height);
    rows
}

/// Breaks at a space if there is one, so that no word or reading is cut in two.
fn wrap_cells(cells: &[(char, Style)], width: usize) -> Vec<&[(char, Style)]> {
    let mut pieces = Vec::new();
    let mut rest = cells;
    while rest.len() > width {
        let space = rest[..=width]
            .iter()
            .rposition(|&(character, _)| character == ' ');
        let (piece, after) = match space {
            Some(space) if space > 0 => (&rest[..space], &rest[space + 1..]),
            _ => rest.split_at(width),
        };
        pieces.push(piece);
        rest = after;
    }
    if !rest.is_empty() {
        pieces.push(rest);
    }
    pieces
}

fn cells_of(line: &TypedLine) -> Vec<(char, Style)> {
    let mut cells = Vec::new();
    for (is_red, text) in &line.runs {
        let style = if *is_red { RED } else { PLAIN };
        cells.extend(text.chars().map(|character| (character, style)));
    }
    cells
}
