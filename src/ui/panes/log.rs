//! The log of all that the writers have typed, on this day and earlier ones. It fills the page.

use ratatui::layout::Size;

use super::{PaneSpec, draw_placeholder};
use crate::host::Context;
use crate::host::logs::Line;
use crate::installation::Installation;
use crate::ui::canvas::{Canvas, fit};
use crate::ui::keys::{Binding, Key, Keys, SCROLLING};
use crate::ui::log_reader::{hits, rows_of};
use crate::ui::theme::{FAINT, PLAIN, RED, STRONG, TRACE, lit};
use crate::ui::view::View;

/// The mark of the current hit, and a space.
const GUTTER: u16 = 2;
const CLOCK_WIDTH: usize = 8;

pub static PANE: PaneSpec = PaneSpec {
    title: "Log",
    about: "all that the writers have typed",
    keys: KEYS,
    note: Some(note),
    draw,
};

pub const SEARCH: Binding = Keys::chars("/")
    .calls(|view, _, _| view.open_prompt("log find "))
    .hint("find")
    .help("Search the log, from its end");

static KEYS: &[Binding] = &[
    SEARCH,
    Keys::chars("n")
        .runs("log older")
        .hint("older")
        .help("Go to the previous match"),
    Keys::chars("N")
        .runs("log newer")
        .hint("newer")
        .help("Go to the next match"),
    Keys::listed("Esc", &[Key::Escape, Key::Char('q'), Key::Char('W')])
        .runs("log close")
        .hint("close")
        .help("Return to the page"),
    SCROLLING
        .calls(scroll)
        .hint("scroll")
        .help("Scroll; PgUp, PgDn and Home too. End follows what is typed"),
    Keys::chars("[]")
        .calls(change_day)
        .hint("day")
        .help("The start of this day or the one before; the next day"),
    Keys::chars(" b")
        .labelled("Space b")
        .calls(scroll)
        .help("A page forward; a page back"),
];

/// The size of the area for the lines' text.
pub fn room(view: &View) -> Size {
    let area = view.body().inner(1.into());
    Size::new(area.width.saturating_sub(GUTTER), area.height)
}

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let page = view.log.lines.len().saturating_sub(1).max(1);
    Some(match key {
        Key::Home => "log start".into(),
        Key::End => "log end".into(),
        Key::Up => "log back".into(),
        Key::Down => "log forward".into(),
        Key::PageUp | Key::Char('b') => format!("log back {page}"),
        _ => format!("log forward {page}"),
    })
}

fn change_day(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let log = context.runtime.log()?;
    let top = view.log.lines.first()?.place;
    let is_back = key == Key::Char('[');
    let day = if is_back {
        let line_above = log.lines_before(top).next();
        line_above.and_then(|line| line.place.day())
    } else {
        top.day()
            .and_then(|shown| log.days().into_iter().find(|&day| day > shown))
    };
    Some(match day {
        Some(day) => format!("log day {day}"),
        None if is_back => "log start".into(),
        None => "log end".into(),
    })
}

fn note(view: &View, _: &Installation) -> String {
    let log = &view.log;
    let mut parts = Vec::new();
    if !log.wanted.is_empty() {
        let verb = if log.is_searching() {
            "searching for"
        } else {
            "find"
        };
        parts.push(format!("{verb} \"{}\"", fit(&log.wanted, 20)));
    }
    parts.push(days_shown(&log.lines));
    if log.is_following() {
        parts.push("following".into());
    }
    parts.join(" · ")
}

fn days_shown(lines: &[Line]) -> String {
    let first = lines.first().map(day_of).unwrap_or_default();
    let last = lines.last().map(day_of).unwrap_or_default();
    if first == last {
        first
    } else {
        format!("{first} to {last}")
    }
}

fn day_of(line: &Line) -> String {
    match line.place.day() {
        Some(day) => day.to_string(),
        None => "in no file".into(),
    }
}

fn draw(view: &View, _: &Installation, canvas: &mut Canvas<'_>) {
    let log = &view.log;
    if log.lines.is_empty() {
        draw_placeholder(canvas, "Nothing typed yet");
        return;
    }
    let width = room(view).width.max(1);
    let current_hit = log.hit.as_ref().map(|hit| hit.place);
    let mut y = 0;
    for line in &log.lines {
        if current_hit == Some(line.place) {
            canvas.text(0, y, "▶", STRONG);
        }
        draw_line(line, &log.wanted, y, width.into(), canvas);
        y += rows_of(line, width);
    }
}

/// Draws a line from row `top`, wrapped to `width`, with the search's hits lit.
fn draw_line(line: &Line, wanted: &str, top: usize, width: usize, canvas: &mut Canvas<'_>) {
    let ink = if line.is_mark() {
        TRACE
    } else if line.is_red() {
        RED
    } else {
        PLAIN
    };
    let hits = hits(&line.text, wanted);
    for (column, (offset, character)) in line.text.char_indices().enumerate() {
        let style = if hits.iter().any(|hit| hit.contains(&offset)) {
            lit(ink.patch(STRONG))
        } else if column < CLOCK_WIDTH && !line.is_mark() {
            FAINT
        } else {
            ink
        };
        let x = usize::from(GUTTER) + column % width;
        canvas.character(x, top + column / width, character, style);
    }
}
