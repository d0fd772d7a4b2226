//! The site's functional programs and the processor's load. Its keys set the operator's wheels and
//! press REQUEST, so the 340 does and types everything that they ask.

use ratatui::style::Style;

use super::{Pane, PaneSpec};
use crate::host::Context;
use crate::installation::{Installation, ProgramState, ProgramStatus, StopCause};
use crate::text::parse::{HOUR, MINUTE, SECOND};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, Key, Keys, SCROLLING};
use crate::ui::theme::{ALARM, CAUTION, FAINT, PLAIN, RUNNING, STRONG};
use crate::ui::view::{Tone, View};

/// The periods that the keys step through.
const PERIODS: [u64; 14] = [
    SECOND,
    2 * SECOND,
    5 * SECOND,
    10 * SECOND,
    30 * SECOND,
    MINUTE,
    2 * MINUTE,
    5 * MINUTE,
    10 * MINUTE,
    30 * MINUTE,
    HOUR,
    4 * HOUR,
    8 * HOUR,
    24 * HOUR,
];
const LEAST_URGENT: u64 = 99;
const NAME_COLUMN: usize = 6;
const LONGEST_NAME: usize = 16;
/// The columns between the name and the state, whose cells end at the right.
const FIGURES: [(&str, usize); 4] = [("Every", 10), ("Pri", 4), ("Last run", 10), ("Took", 8)];

pub static PANE: PaneSpec = PaneSpec {
    title: "Programs",
    about: "the programs that the 340 runs on a schedule",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("program")
        .help("Choose a program"),
    Keys::chars("r")
        .calls(run_now)
        .hint("run")
        .help("Run it now, and put it back on its schedule; function 53"),
    Keys::chars("s")
        .calls(stop)
        .hint("stop")
        .help("Stop it; function 54"),
    Keys::chars("[]")
        .calls(step_period)
        .hint("period")
        .help("Run it more often, or less; function 55"),
    Keys::chars("ud")
        .calls(step_priority)
        .hint("priority")
        .help("Raise or lower its priority; function 56"),
    Keys::chars("0123456789")
        .labelled("0-9")
        .calls(set_mode)
        .hint("mode")
        .help("Set its mode, if it has any; 0 is off"),
];

fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let count = context.installation.site.programs.len();
    view.move_cursor(Pane::Programs, key.distance(), count);
    None
}

fn cursor(view: &View, installation: &Installation) -> usize {
    view.cursor_within(Pane::Programs, installation.site.programs.len())
}

fn selected<'a>(view: &View, installation: &'a Installation) -> Option<ProgramStatus<'a>> {
    let place = cursor(view, installation);
    installation.programs().into_iter().nth(place)
}

/// The commands that ask for a function for the selected program, with `data` on S21-26.
fn request(view: &View, context: &Context<'_>, code: u8, data: Option<String>) -> Option<String> {
    let number = cursor(view, context.installation) + 1;
    let data = data.map_or(String::new(), |digits| format!("set s21-26 {digits}\n"));
    Some(format!(
        "set function {code}\nset s31-36 {number}\n{data}press request"
    ))
}

fn run_now(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    request(view, context, 53, None)
}

fn stop(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    request(view, context, 54, None)
}

/// Beyond the longest period, a program runs only on demand.
fn step_period(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let now = selected(view, context.installation)?
        .period
        .unwrap_or(u64::MAX);
    let mut periods = PERIODS.into_iter();
    let period = match key {
        Key::Char('[') => periods.rfind(|&period| period < now).unwrap_or(now),
        _ => periods.find(|&period| period > now).unwrap_or(0),
    };
    let hours = period / HOUR;
    let minutes = period % HOUR / MINUTE;
    let seconds = period % MINUTE / SECOND;
    let digits = format!("{hours:02}{minutes:02}{seconds:02}");
    request(view, context, 55, Some(digits))
}

fn step_priority(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let now = selected(view, context.installation)?.priority;
    let priority = match key {
        Key::Char('u') => now.saturating_sub(1).max(1),
        _ => (now + 1).min(LEAST_URGENT),
    };
    request(view, context, 56, Some(format!("{priority:06}")))
}

fn set_mode(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let program = selected(view, context.installation)?.program;
    let Some(switch) = &program.switch else {
        view.say(
            Tone::Reply,
            format!("The program {} has no modes.", program.name),
        );
        return None;
    };
    let code = switch.code;
    let mode = key.digit()?;
    Some(format!(
        "set function {code}\nset s21 {mode}\npress request"
    ))
}

fn note(_: &View, installation: &Installation) -> String {
    match installation.recorder.recent_load() {
        Some(load) => format!("processor load {:.0}%", 100.0 * load),
        None => String::new(),
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let statuses = installation.programs();
    let names = statuses.iter().map(|status| status.program.name.len());
    let name_width = names.max().unwrap_or(0).clamp("Name".len(), LONGEST_NAME);
    let headings = &mut canvas.row(0);
    headings.text(3, 0, "No Name", FAINT);
    let x = draw_figures(
        headings,
        name_width,
        FIGURES.map(|(heading, _)| heading.into()),
        FAINT,
    );
    headings.text(x, 0, "State", FAINT);

    let cursor = cursor(view, installation);
    let rows = canvas.height().saturating_sub(1);
    for (y, place) in (1..).zip(window(cursor, statuses.len(), rows)) {
        let row = &mut canvas.row(y);
        row.right(NAME_COLUMN - 1, 0, (place + 1).to_string(), PLAIN);
        draw_program(&statuses[place], name_width, row);
        Pane::Programs.list_row(view, row, place, cursor);
    }
    if rows > statuses.len()
        && let Some(switch) = statuses
            .get(cursor)
            .and_then(|status| status.program.switch.as_ref())
    {
        let modes = format!("function {}: {}", switch.code, switch.choices());
        canvas.text(
            3,
            rows,
            fit(&modes, canvas.width().saturating_sub(3)),
            FAINT,
        );
    }
}

fn draw_program(status: &ProgramStatus<'_>, name_width: usize, row: &mut Canvas<'_>) {
    let style = state_style(status.state);
    let is_under_way = matches!(
        status.state,
        ProgramState::Loading | ProgramState::Running | ProgramState::Waiting(_)
    );
    row.lamp(1, 0, is_under_way, RUNNING);
    row.text(
        NAME_COLUMN,
        0,
        fit(&status.program.name, name_width),
        STRONG,
    );
    let figures = [
        status.period_text(),
        status.priority.to_string(),
        status.last_run_text(),
        status.time_taken_text(),
    ];
    let x = draw_figures(row, name_width, figures, PLAIN);
    row.text(
        x,
        0,
        fit(&status.state_text(), row.width().saturating_sub(x)),
        style,
    );
}

/// Returns the column of the state.
fn draw_figures(
    row: &mut Canvas<'_>,
    name_width: usize,
    cells: [String; 4],
    style: Style,
) -> usize {
    let mut end = NAME_COLUMN + name_width;
    for (cell, (_, width)) in cells.into_iter().zip(FIGURES) {
        end += width;
        row.right(end, 0, cell, style);
    }
    end + 2
}

fn state_style(state: ProgramState) -> Style {
    match state {
        ProgramState::NotLoaded | ProgramState::Off => FAINT,
        ProgramState::Stopped(StopCause::Operator) => CAUTION,
        ProgramState::Stopped(_) => ALARM,
        ProgramState::Idle => PLAIN,
        ProgramState::Loading | ProgramState::Running | ProgramState::Waiting(_) => RUNNING,
    }
}
