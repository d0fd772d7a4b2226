//! The 340's interrupt lines.

use super::{Pane, PaneSpec};
use crate::host::Context;
use crate::installation::Installation;
use crate::subsystems::interrupts::LINES;
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, Key, SCROLLING};
use crate::ui::theme::{FAINT, NEON, PLAIN};
use crate::ui::view::View;

const MIN_COLUMN_WIDTH: usize = 23;

pub static PANE: PaneSpec = PaneSpec {
    title: "Interrupts",
    about: "a lamp marks a pending interrupt, and M an enabled line",
    keys: KEYS,
    note: Some(|_, _| "M: let in".into()),
    draw,
};

static KEYS: &[Binding] = &[SCROLLING
    .calls(scroll)
    .hint("scroll")
    .help("Move through the lines")];

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.move_cursor(Pane::Lines, key.distance(), LINES.len());
    None
}

/// The lines run down one column after another.
fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let height = canvas.height().max(1);
    let columns = (canvas.width() / MIN_COLUMN_WIDTH).clamp(1, LINES.len().div_ceil(height));
    let rows = height.min(LINES.len().div_ceil(columns));
    let width = canvas.width() / columns;
    let cursor = view.cursor(Pane::Lines);
    for (index, place) in window(cursor, LINES.len(), rows * columns).enumerate() {
        let row = &mut canvas.part(index / rows * width, index % rows, width, 1);
        draw_line(place, installation, row);
        Pane::Lines.list_row(view, row, place, cursor);
    }
}

fn draw_line(place: usize, installation: &Installation, row: &mut Canvas<'_>) {
    let interrupts = &installation.io.interrupts;
    let line = place as u32 + 1;
    let (name, _) = LINES[place];
    let is_enabled = interrupts.m.has(line);
    let mark = if is_enabled { 'M' } else { ' ' };
    let text = fit(&format!("{line:3}{mark} {name}"), row.width() - 2);
    row.lamp(1, 0, interrupts.asking().has(line), NEON);
    row.text(2, 0, text, if is_enabled { PLAIN } else { FAINT });
}
