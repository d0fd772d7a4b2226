//! The alarm list and the shelf, read from the standard program's tables.

use std::ops::Range;

use ratatui::style::Style;

use super::trend::{self, SPARK_WIDTH};
use super::{MIN_NAME_WIDTH, Pane, PaneSpec, draw_placeholder};
use crate::host::Context;
use crate::installation::{Alarm, Condition, Installation, Shelved};
use crate::site::{Point, Priority, Site};
use crate::text::parse::{show_clock, show_duration};
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, Key, Keys, SCROLLING};
use crate::ui::shape::widest;
use crate::ui::theme::{ALARM, CAUTION, PLAIN, RED, STRONG, lit};
use crate::ui::view::{Tone, View};

const PRIORITY_COLUMN: usize = 5;
const TAG_COLUMN: usize = 8;
const TIME_WIDTH: usize = 9;
/// For such as `480 min left`.
const TIME_LEFT_WIDTH: usize = 13;
const SHORT_SHELVING_MINUTES: u32 = 30;
const LONG_SHELVING_MINUTES: u32 = 480;

pub static PANE: PaneSpec = PaneSpec {
    title: "Alarm scan",
    about: "the active alarms",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    Keys::chars("a").runs("press alarm").hint("acknowledge"),
    SCROLLING
        .calls(scroll)
        .hint("scroll")
        .help("Move through the list"),
    Keys::chars("sS")
        .labelled("s")
        .calls(shelve)
        .hint("(un)shelve")
        .help("Shelve the point for 30 min (S: 8 h), or unshelve it; function 51"),
];

/// A row of the list. The shelved points follow the alarms.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Alarm(&'a Alarm),
    Shelved(&'a Shelved),
}

fn length(view: &View) -> usize {
    view.alarms.len() + view.shelved.len()
}

fn entries(view: &View, places: Range<usize>) -> impl Iterator<Item = Entry<'_>> {
    let alarms = view.alarms.iter().map(Entry::Alarm);
    let shelved = view.shelved.iter().map(Entry::Shelved);
    alarms.chain(shelved).skip(places.start).take(places.len())
}

fn scroll(view: &mut View, _: &Context<'_>, key: Key) -> Option<String> {
    view.move_cursor(Pane::Alarms, key.distance(), length(view));
    None
}

/// Works function 51 for the row as it was last drawn, which is the one that the operator chose.
fn shelve(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let cursor = view.cursor_within(Pane::Alarms, length(view));
    let entry = entries(view, cursor..cursor + 1).next()?;
    let (point, request) = match entry {
        Entry::Shelved(shelved) => (Some(shelved.point), "press cancel".into()),
        Entry::Alarm(alarm) => {
            let minutes = match key {
                Key::Char('S') => LONG_SHELVING_MINUTES,
                _ => SHORT_SHELVING_MINUTES,
            };
            (
                alarm.point(),
                format!("set s21-26 {minutes}\npress request"),
            )
        }
    };
    let Some(point) = point else {
        view.say(Tone::Reply, "Only an analog point can be shelved.");
        return None;
    };
    if !context.installation.has_shelf() {
        view.say(
            Tone::Reply,
            "This saved program cannot shelve alarms. Restart with --fresh.",
        );
        return None;
    }
    let number = point + 1;
    Some(format!("set function 51\nset s31-36 {number}\n{request}"))
}

fn note(view: &View, installation: &Installation) -> String {
    let site = &installation.site;
    if !site.runs_standard_program {
        String::new()
    } else if !installation.cpu.is_running() {
        "stopped with the 340".into()
    } else if view.shelved.is_empty() {
        let period = show_duration(site.scan_time);
        format!("{} points every {period}", site.points.len())
    } else {
        shelf_note(view, site)
    }
}

/// It keeps the shelved points in view when the alarms have pushed their rows out of it.
fn shelf_note(view: &View, site: &Site) -> String {
    let tag = |shelved: &Shelved| site.points[shelved.point].tag.as_str();
    let tags: Vec<&str> = view.shelved.iter().map(tag).collect();
    format!("shelved: {}", tags.join(" "))
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    if length(view) > 0 {
        draw_list(view, installation, canvas);
    } else if view.welcome {
        draw_welcome(view, &installation.site, canvas);
    } else if installation.site.runs_standard_program {
        draw_placeholder(canvas, "No alarms");
    } else {
        let text = "No program is scanning. The Panel page starts one, or toggles one in.";
        draw_placeholder(canvas, text);
    }
}

fn draw_welcome(view: &View, site: &Site, canvas: &mut Canvas<'_>) {
    let greeting = "This is a Bunker-Ramo 340, a process control computer of 1964. ? is help.";
    canvas.text(1, 0, greeting, STRONG);
    canvas.lines(1, 1, &first_steps(view, site), PLAIN);
}

fn first_steps(view: &View, site: &Site) -> [String; 2] {
    let with_high_limit = site.points.iter().find(|point| point.high.is_some());
    if site.runs_standard_program
        && let Some(point) = with_high_limit.or(site.points.first())
    {
        let value = point.format(value_in_alarm(point));
        let next = if view.drills.is_empty() {
            "and acknowledge it with a."
        } else {
            "or press D for the first drill."
        };
        return [
            "Ask it the time: type 2 1 and then r. Type 1 1 r to go back.".into(),
            format!("Cause an alarm with  :force {} {value}  {next}", point.tag),
        ];
    }
    [
        "This one has no program. Press > twice for the maintenance panel,".into(),
        "or load some source with  :load FILE".into(),
    ]
}

/// One percent of the range above the high limit, or else the top of the range.
fn value_in_alarm(point: &Point) -> f64 {
    let (min, max) = point.range;
    match point.high {
        Some(high) => high + (max - min) / 100.0,
        None => max,
    }
}

/// Where the parts of a row go: tag, name, reading, detail, sparkline and time.
struct Columns {
    tag: usize,
    name: usize,
    reading: usize,
    reading_width: usize,
    detail: usize,
    detail_width: usize,
    /// With its gap. Zero if there is no room for it.
    spark_width: usize,
}

impl Columns {
    fn new(entries: &[Entry<'_>], view: &View, site: &Site, width: usize) -> Self {
        let shape = &view.shape;
        // A shelved point's row needs more room at both ends.
        let (tag, time_width) = match entries.last() {
            Some(Entry::Shelved(_)) => (TAG_COLUMN + 1, TIME_LEFT_WIDTH),
            _ => (TAG_COLUMN, TIME_WIDTH),
        };
        let tag_width = widest(entries, |entry| match entry {
            Entry::Alarm(alarm) => alarm.tag.len(),
            Entry::Shelved(shelved) => site.points[shelved.point].tag.len(),
        });
        let name = tag + tag_width + 1;
        let reading_width = shape.value_width + shape.unit_width + 2;
        let detail_width = (shape.value_width + 7).max(13);
        let spare = width.saturating_sub(name + reading_width + detail_width + time_width + 1);
        let has_sparkline = spare > SPARK_WIDTH + shape.name_width.min(MIN_NAME_WIDTH + 4);
        let spark_width = if has_sparkline { SPARK_WIDTH + 1 } else { 0 };
        let detail = width.saturating_sub(time_width + spark_width + detail_width);
        Self {
            tag,
            name,
            reading: detail.saturating_sub(reading_width),
            reading_width,
            detail,
            detail_width,
            spark_width,
        }
    }

    fn draw_subject(&self, tag: &str, name: &str, style: Style, row: &mut Canvas<'_>) {
        row.text(self.tag, 0, tag, style);
        let name_width = self.reading.saturating_sub(self.name + 1);
        row.text(self.name, 0, fit(name, name_width), PLAIN);
    }

    fn draw_point(
        &self,
        installation: &Installation,
        number: usize,
        detail: &str,
        style: Style,
        row: &mut Canvas<'_>,
    ) {
        if let Some(reading) = installation.scanned_text(number) {
            row.right(
                self.detail.saturating_sub(1),
                0,
                format!(" {reading}"),
                style,
            );
            let spark_width = self.spark_width.saturating_sub(1);
            let sparkline = trend::sparkline(installation, number, spark_width);
            row.text(self.detail + self.detail_width, 0, sparkline, PLAIN);
        }
        row.text(self.detail, 0, fit(detail, self.detail_width - 1), style);
    }
}

fn draw_list(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let height = canvas.height();
    let cursor = view.cursor_within(Pane::Alarms, length(view));
    let shown = window(cursor, length(view), height);
    let hidden = length(view) - shown.len();
    let entries: Vec<Entry<'_>> = entries(view, shown.clone()).collect();
    let columns = Columns::new(&entries, view, &installation.site, canvas.width());
    for (y, entry) in entries.into_iter().enumerate() {
        let row = &mut canvas.row(y);
        let time = match entry {
            Entry::Alarm(alarm) => {
                draw_alarm(alarm, &columns, view, installation, row);
                show_clock(alarm.second_of_day)
            }
            Entry::Shelved(shelved) => {
                draw_shelved(shelved.point, &columns, installation, row);
                shelved.time_left()
            }
        };
        // The row at the cursor keeps its time.
        let is_chosen = shown.start + y == cursor && view.is_focused(Pane::Alarms);
        let corner = if y + 1 == height && hidden > 0 && !is_chosen {
            format!(" +{hidden} more")
        } else {
            time
        };
        row.right(row.width().saturating_sub(1), 0, corner, PLAIN);
        Pane::Alarms.list_row(view, row, shown.start + y, cursor);
    }
}

fn draw_alarm(
    alarm: &Alarm,
    columns: &Columns,
    view: &View,
    installation: &Installation,
    row: &mut Canvas<'_>,
) {
    let style = if !alarm.is_active {
        PLAIN
    } else if alarm.is_new {
        ALARM
    } else {
        RED
    };
    if alarm.is_new {
        row.text(1, 0, "NEW", view.flashing(style));
    } else {
        row.text(1, 0, "ACK", style);
    }
    let priority_style = match alarm.priority {
        Priority::High => lit(STRONG),
        Priority::Medium | Priority::Low => PLAIN,
    };
    let priority = format!("P{}", alarm.priority.number());
    row.text(PRIORITY_COLUMN, 0, priority, priority_style);
    columns.draw_subject(&alarm.tag, &alarm.name, style, row);

    if let Some(number) = alarm.point() {
        columns.draw_point(installation, number, &alarm.detail, style, row);
    } else {
        // A contact has no reading, so its words start where a point's reading would.
        let room = columns.reading_width + columns.detail_width + columns.spark_width;
        row.text(columns.reading, 0, fit(&alarm.detail, room - 1), style);
    }
}

fn draw_shelved(
    number: usize,
    columns: &Columns,
    installation: &Installation,
    row: &mut Canvas<'_>,
) {
    let point = &installation.site.points[number];
    let condition = installation
        .scanned(number)
        .map(|reading| reading.condition);
    let style = match condition {
        Some(Condition::High | Condition::Low | Condition::Bad) => CAUTION,
        _ => PLAIN,
    };
    row.text(1, 0, "SHELVED", style);
    columns.draw_subject(&point.tag, &point.name, style, row);
    let detail = installation.condition_text(number);
    columns.draw_point(installation, number, &detail, style, row);
}
