//! The list of drills.

use super::{Pane, PaneSpec, draw_placeholder};
use crate::host::Context;
use crate::host::drills::Listed;
use crate::installation::Installation;
use crate::text::one_line;
use crate::ui::canvas::{Canvas, columns, fit, window, wrap};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING};
use crate::ui::shape::widest;
use crate::ui::theme::{FAINT, PLAIN, RUNNING, STRONG, TRACE};
use crate::ui::view::View;

const DOTS: &str = "•••";
/// In a narrow list, the progress gives way to the title down to this.
const LEAST_PROGRESS_WIDTH: usize = 11;
const LEGEND_INDENT: usize = 9;
/// Keys and marks, each with its meaning.
const LEGEND: [(&str, &str); 8] = [
    (
        "Enter",
        "Guided: each step is shown, and its control is marked",
    ),
    (
        "x",
        "Exam: the briefing alone, with no hints and no rewinding",
    ),
    ("d", "Demo: watch the model answer"),
    ("", ""),
    (
        DOTS,
        "The dots show the difficulty. The pass mark is 75 of 100.",
    ),
    ("", ""),
    ("", "A drill runs on a fresh plant, while yours is paused."),
    (
        "",
        "At its end, a debrief says what went well and what did not.",
    ),
];

pub static PANE: PaneSpec = PaneSpec {
    title: "Drills",
    about: "procedures to rehearse",
    keys: KEYS,
    note: None,
    draw,
};

pub const LEAVE: Binding = Keys::chars("l")
    .runs("drill leave")
    .offered_if(|view| view.has_drill)
    .hint("leave")
    .help("Leave the drill, and return to your own plant");

static KEYS: &[Binding] = &[
    SCROLLING.calls(scroll).hint("drill").help("Choose a drill"),
    ENTER_OR_SPACE
        .calls(|view, _, _| start_command(view, "guided"))
        .hint("guided")
        .help("Rehearse it, with its steps and hints"),
    Keys::chars("x")
        .calls(|view, _, _| start_command(view, "exam"))
        .hint("exam")
        .help("Take it as an exam"),
    Keys::chars("d")
        .calls(|view, _, _| start_command(view, "demo"))
        .hint("demo")
        .help("Watch the model answer"),
    LEAVE,
];

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.move_cursor(Pane::Drills, key.distance(), view.drills.len());
    None
}

pub fn selected(view: &View) -> Option<&Listed> {
    view.drills.get(view.cursor(Pane::Drills))
}

/// The command that starts the selected drill.
pub fn start_command(view: &View, mode: &str) -> Option<String> {
    Some(format!("drill {} {mode}", selected(view)?.name))
}

fn draw(view: &View, _: &Installation, canvas: &mut Canvas<'_>) {
    if view.drills.is_empty() {
        let text = "This site has no drills. They go in its drills folder.\n\
                    br340 --site reactor has some to try.";
        draw_placeholder(canvas, text);
        return;
    }
    let count = view.drills.len();
    let cursor = view.cursor_within(Pane::Drills, count);
    for (y, place) in window(cursor, count, canvas.height()).enumerate() {
        let row = &mut canvas.row(y);
        draw_drill(&view.drills[place], row);
        Pane::Drills.list_row(view, row, place, cursor);
    }
    if view.is_visible(Pane::Briefing) {
        draw_legend(count + 2, canvas);
    } else {
        draw_summary(&view.drills[cursor], count + 1, canvas);
    }
}

fn draw_drill(drill: &Listed, row: &mut Canvas<'_>) {
    let room = row.width().saturating_sub(8);
    let progress_width = room.saturating_sub(columns(&drill.title));
    let progress = fit(
        &drill.progress.to_string(),
        progress_width.max(LEAST_PROGRESS_WIDTH),
    );
    let title_width = room.saturating_sub(columns(&progress));
    let style = if drill.progress.is_passed() {
        RUNNING
    } else {
        FAINT
    };
    row.text(2, 0, "•".repeat(drill.level.clamp(1, 3).into()), TRACE);
    row.text(6, 0, fit(&drill.title, title_width), PLAIN);
    row.right(row.width().saturating_sub(1), 0, &progress, style);
}

/// The legend is drawn whole or not at all.
fn draw_legend(top: usize, canvas: &mut Canvas<'_>) {
    let width = LEGEND_INDENT + widest(&LEGEND, |(_, meaning)| meaning.len());
    if canvas.height() < top + LEGEND.len() || canvas.width() < width {
        return;
    }
    for (y, (key, meaning)) in (top..).zip(LEGEND) {
        canvas.text(2, y, key, if key == DOTS { TRACE } else { STRONG });
        canvas.text(LEGEND_INDENT, y, meaning, FAINT);
    }
}

/// As much of a drill's briefing as fits under the list.
fn draw_summary(drill: &Listed, top: usize, canvas: &mut Canvas<'_>) {
    let rows = canvas.height().saturating_sub(top);
    let width = canvas.width().saturating_sub(4);
    let mut lines = wrap(&one_line(&drill.briefing), width);
    if rows > 0 && lines.len() > rows {
        let rest = lines.split_off(rows - 1).join(" ");
        lines.push(fit(&rest, width));
    }
    canvas.lines(2, top, &lines, FAINT);
}
