//! The alarm report: a chart of the alarms in each ten minutes, over the report's tables.

use std::time::Duration;

use super::{Pane, PaneSpec};
use crate::host::Context;
use crate::host::logs::{AlarmReport, MOST_IN_A_PERIOD, OFF_TARGET, Period, Section};
use crate::installation::Installation;
use crate::text::parse::SECOND;
use crate::ui::canvas::{Canvas, Click, REST, columns};
use crate::ui::keys::{Binding, Key, Keys, LEFT_RIGHT, SCROLLING};
use crate::ui::shape::widest;
use crate::ui::theme::{CAUTION, FAINT, PLAIN, RED, STRONG, TRACE};
use crate::ui::view::View;

const AXIS_WIDTH: usize = 7;
/// A bar and its gap. The wide one has room for its time below it.
const BAR_PITCHES: [usize; 3] = [6, 3, 2];
/// Such as `08:10`, and a gap.
const TIME_WIDTH: usize = 6;
/// Leaves room above the target's line in a calm chart.
const LEAST_FULL_SCALE: u64 = 15;
const BLOCKS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
/// One hour.
const PAN_STEP: isize = 6;
const COLUMN_GAP: usize = 3;

pub static PANE: PaneSpec = PaneSpec {
    title: "Alarm report",
    about: "alarm rates, compared with ISA-18.2's targets",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING
        .calls(scroll)
        .hint("scroll")
        .help("Move through the tables"),
    LEFT_RIGHT
        .calls(pan)
        .hint("hour")
        .help("Chart an hour earlier, or later"),
    Keys::chars("e")
        .calls(|view, _, _| view.open_prompt("export alarm-report "))
        .hint("export")
        .help("Write the report as CSV"),
    Keys::listed("Esc", &[Key::Escape, Key::Char('R')])
        .runs("page operator")
        .hint("back")
        .help("Back to the operator's page; R does the same"),
];

/// The report as the pane shows it. With thousands of alarms standing, it is too long to make for
/// every frame.
#[derive(Default)]
pub struct ReportCache {
    latest: AlarmReport,
    sections: Vec<Section>,
    /// The simulated second and the real one in which it was made.
    made: Option<(u64, u64)>,
    /// How many periods the chart is scrolled back.
    pan: usize,
}

impl ReportCache {
    pub fn update(&mut self, context: &Context<'_>, real_time: Duration) {
        let now = Some((context.installation.now() / SECOND, real_time.as_secs()));
        if self.made != now {
            self.made = now;
            self.latest = context.runtime.alarm_report();
            self.sections = self.latest.sections();
        }
    }
}

/// The columns and rows inside the pane's border.
fn room(view: &View) -> (usize, usize) {
    let slot = view.slot_of(Pane::AlarmReport);
    let area = slot.map(|slot| slot.area).unwrap_or_default();
    let inside = |length: u16| usize::from(length.saturating_sub(2));
    (inside(area.width), inside(area.height))
}

/// With its title and its times.
fn chart_rows(height: usize) -> usize {
    (height / 3).clamp(7, 14)
}

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let (width, height) = room(view);
    let tables = Tables::new(&view.report.sections, width);
    let last_top = tables.last_top(height.saturating_sub(chart_rows(height) + 1));
    view.move_cursor(Pane::AlarmReport, key.distance(), last_top + 1);
    None
}

fn pan(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    let (width, _) = room(view);
    let chart = Chart::new(view, width);
    let later = chart
        .later
        .saturating_add_signed(-PAN_STEP * key.distance());
    view.report.pan = later.min(chart.earlier + chart.later);
    None
}

fn note(view: &View, _: &Installation) -> String {
    view.report.latest.span()
}

fn draw(view: &View, _: &Installation, canvas: &mut Canvas<'_>) {
    let chart_rows = chart_rows(canvas.height());
    let chart = Chart::new(view, canvas.width());
    chart.draw(view, &mut canvas.part(0, 0, REST, chart_rows));
    let tables = Tables::new(&view.report.sections, canvas.width());
    tables.draw(view, &mut canvas.part(0, chart_rows + 1, REST, REST));
}

struct Chart<'a> {
    shown: &'a [Period],
    /// How many periods are out of sight on either side.
    earlier: usize,
    later: usize,
    pitch: usize,
    full_scale: u64,
}

impl<'a> Chart<'a> {
    fn new(view: &'a View, width: usize) -> Self {
        let periods = &view.report.latest.periods;
        let room = width.saturating_sub(AXIS_WIDTH + 1);
        let fits = |pitch: &usize| pitch * periods.len() <= room;
        let pitch = BAR_PITCHES.into_iter().find(fits).unwrap_or(1);
        let hidden = periods.len().saturating_sub(room / pitch);
        let later = view.report.pan.min(hidden);
        let earlier = hidden - later;
        let shown = &periods[earlier..periods.len() - later];
        let counts = shown.iter().map(|period| period.alarms);
        Self {
            shown,
            earlier,
            later,
            pitch,
            full_scale: counts.fold(LEAST_FULL_SCALE, u64::max),
        }
    }

    fn draw(&self, view: &View, canvas: &mut Canvas<'_>) {
        self.draw_title(view, &mut canvas.row(0));
        let rows = canvas.height().saturating_sub(2).max(1);
        let mut plot = canvas.part(0, 1, REST, rows);
        self.draw_scale(rows, &mut plot);
        for (place, period) in self.shown.iter().enumerate() {
            let x = AXIS_WIDTH + place * self.pitch;
            let width = (self.pitch - 1).max(1);
            self.draw_bar(period, view, &mut plot.part(x, 0, width, rows));
        }
        self.draw_times(&mut canvas.row(rows + 1));
    }

    fn draw_title(&self, view: &View, row: &mut Canvas<'_>) {
        let mut x = row.text(1, 0, "Alarms in each ten minutes", STRONG);
        if self.shown.iter().any(|period| period.is_in_flood) {
            x = row.text(x + 2, 0, format!("{} flood", flood_block(view)), RED);
        }
        if self.earlier > 0 {
            x = row.button(x + 2, 0, "← earlier", FAINT, Click::Key(Key::Left));
        }
        if self.later > 0 {
            row.button(x + 2, 0, "later →", FAINT, Click::Key(Key::Right));
        }
    }

    /// How many eighths of a row a count stands. Any alarm at all shows.
    fn eighths(&self, alarms: u64, rows: usize) -> usize {
        (alarms as usize * rows * BLOCKS.len()).div_ceil(self.full_scale as usize)
    }

    fn draw_scale(&self, rows: usize, plot: &mut Canvas<'_>) {
        plot.right(AXIS_WIDTH - 1, 0, self.full_scale.to_string(), FAINT);
        plot.right(AXIS_WIDTH - 1, rows - 1, "0", FAINT);
        let target_row = rows - self.eighths(MOST_IN_A_PERIOD, rows).div_ceil(BLOCKS.len());
        let line = "╌".repeat(plot.width().saturating_sub(AXIS_WIDTH + 1));
        let label_width = AXIS_WIDTH - 1;
        let text = format!("{MOST_IN_A_PERIOD:label_width$} {line}");
        plot.text(0, target_row, text, FAINT);
    }

    /// A flood's bars have a texture of their own, as well as a colour.
    fn draw_bar(&self, period: &Period, view: &View, bar: &mut Canvas<'_>) {
        let rows = bar.height();
        let eighths = self.eighths(period.alarms, rows);
        let filled = eighths.div_ceil(BLOCKS.len());
        for (level, y) in (0..rows).rev().take(filled).enumerate() {
            let part = (eighths - level * BLOCKS.len()).min(BLOCKS.len());
            if period.is_in_flood {
                bar.text(0, y, flood_block(view).repeat(bar.width()), RED);
            } else {
                bar.text(0, y, BLOCKS[part - 1].repeat(bar.width()), TRACE);
            }
        }
        // The count stands on the bar, or in the top of one that reaches the top.
        let count = period.alarms.to_string();
        if self.pitch > 2 && count.len() <= bar.width() {
            bar.middle(rows.saturating_sub(filled + 1), count, PLAIN);
        }
    }

    /// As many of the periods' times as fit, and round ones where there are any.
    fn draw_times(&self, row: &mut Canvas<'_>) {
        let minutes_apart = 10 * (TIME_WIDTH / self.pitch) as i64;
        let mut free = AXIS_WIDTH;
        for (place, period) in self.shown.iter().enumerate() {
            let x = AXIS_WIDTH + place * self.pitch;
            let fits = x >= free && x + TIME_WIDTH <= row.width();
            let is_round = period.minute_of_day % minutes_apart == 0;
            if fits && (is_round || x >= free + TIME_WIDTH) {
                free = row.text(x, 0, period.start(), FAINT) + 1;
            }
        }
    }
}

fn flood_block(view: &View) -> &'static str {
    if view.theme.ascii { "X" } else { "▒" }
}

/// The report's tables, in as many columns as fit.
struct Tables<'a> {
    columns: Vec<Vec<Line<'a>>>,
    pitch: usize,
}

#[derive(Clone, Default)]
struct Line<'a> {
    text: &'a str,
    is_heading: bool,
}

impl<'a> Tables<'a> {
    /// Each table goes under the column that is shortest so far.
    fn new(sections: &'a [Section], width: usize) -> Self {
        let needed = widest(sections, |lines| widest(lines, |line| columns(line))) + COLUMN_GAP;
        let count = ((width + 1) / needed).clamp(1, 3);
        let mut columns: Vec<Vec<Line<'_>>> = vec![Vec::new(); count];
        for section in sections {
            let Some(column) = columns.iter_mut().min_by_key(|column| column.len()) else {
                continue;
            };
            if !column.is_empty() {
                column.push(Line::default());
            }
            for (place, text) in section.iter().enumerate() {
                let is_heading = place == 0;
                column.push(Line { text, is_heading });
            }
        }
        Self {
            columns,
            pitch: (width + 1) / count,
        }
    }

    /// How far they can be scrolled in `height` rows.
    fn last_top(&self, height: usize) -> usize {
        widest(&self.columns, Vec::len).saturating_sub(height)
    }

    fn draw(&self, view: &View, canvas: &mut Canvas<'_>) {
        let height = canvas.height();
        let last_top = self.last_top(height);
        let top = view.cursor(Pane::AlarmReport).min(last_top);
        let has_more = top < last_top;
        let rows = height.saturating_sub(usize::from(has_more));
        for (place, column) in self.columns.iter().enumerate() {
            for (y, line) in column.iter().skip(top).take(rows).enumerate() {
                let style = if line.is_heading {
                    STRONG
                } else if line.text.ends_with(OFF_TARGET) {
                    CAUTION
                } else {
                    PLAIN
                };
                canvas.text(1 + place * self.pitch, y, line.text, style);
            }
        }
        if has_more {
            let text = format!("↓ {} more lines", last_top - top + 1);
            let click = Click::select_and_press(Pane::AlarmReport, top, Key::PageDown);
            canvas.button(1, rows, text, PLAIN, click);
        }
    }
}
