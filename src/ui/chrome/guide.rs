//! The row that keeps a drill's current step in view, and the mark on the control to use.

use ratatui::style::Style;

use crate::drill::{Judge, Step};
use crate::host::Context;
use crate::ui::canvas::{Canvas, Click, REST, columns, fit};
use crate::ui::keys::Key;
use crate::ui::panes::guided_step;
use crate::ui::theme::{ALARM, GUIDE, PLAIN, RUNNING, TRACE, lit};
use crate::ui::view::View;

const SECOND: u64 = 1_000_000;
/// How long a mistake is shown in place of the step.
const MISTAKE_TIME: u64 = 6 * SECOND;

struct Banner {
    label: String,
    style: Style,
    text: String,
    /// Keys and the time left. It is left out if `text` needs the room.
    aside: String,
}

/// `screen` is the whole screen, with the page already drawn.
pub fn draw(view: &View, context: &Context<'_>, screen: &mut Canvas<'_>) {
    let Some(judge) = context.runtime.judge() else {
        return;
    };
    let y = screen.height() - 2;
    draw_banner(&banner(judge, view, context), &mut screen.row(y));
    if judge.ended.is_none()
        && let Some(step) = guided_step(judge)
    {
        mark_step(step, view, &mut screen.part(0, 0, REST, y));
    }
}

fn banner(judge: &Judge, view: &View, context: &Context<'_>) -> Banner {
    let installation = context.installation;
    if judge.ended.is_some() {
        let debrief = judge.debrief(&installation.site);
        return Banner {
            label: "OVER".into(),
            style: if debrief.passed { RUNNING } else { ALARM },
            text: debrief.verdict(),
            aside: "D debrief".into(),
        };
    }
    let clock = time_left(judge, installation.now());
    if view.is_reading_briefing(context) {
        return Banner {
            label: "READY".into(),
            style: TRACE,
            text: "Press Enter to begin".into(),
            aside: clock,
        };
    }
    if let Some(banner) = recent_mistake(judge, installation.now()) {
        return banner;
    }
    let Some(step) = guided_step(judge) else {
        return Banner {
            label: "EXAM".into(),
            style: TRACE,
            text: judge.drill.title.clone(),
            aside: format!("D briefing {clock}"),
        };
    };
    let kind = if context.seat.is_demonstrating() {
        "DEMO"
    } else {
        "STEP"
    };
    Banner {
        label: format!(
            "{kind} {}/{}",
            judge.steps_done() + 1,
            judge.drill.steps.len()
        ),
        style: TRACE,
        text: step.task.clone(),
        aside: format!("H hint {clock}"),
    }
}

/// An exam does not show mistakes as they are made.
fn recent_mistake(judge: &Judge, now: u64) -> Option<Banner> {
    let mistake = judge.last_mistake()?;
    if judge.is_exam() || now >= mistake.at + MISTAKE_TIME {
        return None;
    }
    Some(Banner {
        label: format!("MISTAKE -{}", mistake.cost.unwrap_or(0)),
        style: ALARM,
        text: mistake.what.clone(),
        aside: "D, then r, rewinds it".into(),
    })
}

fn time_left(judge: &Judge, now: u64) -> String {
    let deadline = judge.began + judge.drill.limit;
    let seconds = deadline.saturating_sub(now).div_ceil(SECOND);
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

fn draw_banner(banner: &Banner, row: &mut Canvas<'_>) {
    row.on_click(Click::Key(Key::Char('D')));
    let x = row.text(0, 0, format!(" {} ", banner.label), lit(banner.style)) + 1;
    row.text(x, 0, fit(&banner.text, row.width() - x), PLAIN);
    if x + columns(&banner.text) + banner.aside.len() + 3 <= row.width() {
        row.right(row.width() - 1, 0, &banner.aside, banner.style);
    }
}

/// Marks the step's controls. If none is on this page, marks the tab of the step's page.
fn mark_step(step: &Step, view: &View, canvas: &mut Canvas<'_>) {
    let mut found = false;
    for command in &step.controls {
        found |= canvas.mark_controls(command, GUIDE);
    }
    if !found
        && let Some(page) = &step.page
        && page != view.page.name()
    {
        canvas.mark_controls(&format!("page {page}"), GUIDE);
    }
}
