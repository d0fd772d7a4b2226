//! Every analog point, searchable. The one that is selected here is the one on the trend chart.

use ratatui::text::Span;

use super::trend::{self, Ink, SPARK_WIDTH};
use super::{MIN_NAME_WIDTH, Pane, PaneSpec, draw_placeholder};
use crate::host::Context;
use crate::installation::{Condition, Installation};
use crate::site::Point;
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, ENTER_OR_SPACE, Key, Keys, SCROLLING, TYPING, UP_DOWN};
use crate::ui::overlay::Overlay;
use crate::ui::shape::{Shape, limits_text};
use crate::ui::theme::{ALARM, CAUTION, FAINT, PLAIN};
use crate::ui::view::View;

const STATE_WIDTH: usize = 7;

pub static PANE: PaneSpec = PaneSpec {
    title: "Points",
    about: "what each sensor reports, with the 340's limits",
    keys: KEYS,
    note: Some(note),
    draw,
};

static KEYS: &[Binding] = &[
    SCROLLING.calls(scroll).hint("point").help("Choose a point"),
    ENTER_OR_SPACE
        .calls(show_trend)
        .hint("trend")
        .help("Show its trend"),
    trend::PEN,
    Keys::chars("/")
        .calls(start_search)
        .hint("search")
        .help("Search by tag or name"),
    Keys::chars("f")
        .calls(force_or_release)
        .hint("force")
        .help("Force its sensor, or release it"),
    Keys::chars("w")
        .calls(set_wheels)
        .hint("to wheels")
        .help("Set its number on the operator's S31-S36"),
    trend::SPAN,
    trend::CLEAR,
];

pub static SEARCH_KEYS: &[Binding] = &[
    Keys::listed("Enter", &[Key::Enter, Key::Escape])
        .calls(end_search)
        .hint("choose"),
    UP_DOWN.calls(scroll).hint("point"),
    TYPING.calls(edit_search),
];

pub fn scroll(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    let length = list_length(view, context.installation);
    view.move_cursor(Pane::Points, key.distance(), length);
    None
}

fn show_trend(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.raise(Pane::Trend);
    None
}

fn force_or_release(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let installation = context.installation;
    let number = selected(view, installation)?;
    let tag = &installation.site.points[number].tag;
    if installation.field.is_point_forced(number) {
        Some(format!("release {tag}"))
    } else {
        view.open_prompt(&format!("force {tag} "))
    }
}

fn set_wheels(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let number = selected(view, context.installation)?;
    Some(format!("set s31-36 {}", number + 1))
}

fn start_search(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    view.search.clear();
    view.found = (0..context.installation.site.points.len()).collect();
    view.overlay = Some(Overlay::Search);
    None
}

fn edit_search(view: &mut View, context: &Context<'_>, key: Key) -> Option<String> {
    if let Key::Char(character) = key {
        view.search.push(character);
    } else if key == Key::Erase {
        view.search.pop();
    }
    narrow_search(view, context.installation);
    None
}

/// The whole list comes back, with the cursor still on the same point.
fn end_search(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let number = selected(view, context.installation).unwrap_or(0);
    view.overlay = None;
    view.search.clear();
    view.set_cursor(Pane::Points, number);
    None
}

/// Finds the points that match the search's text.
pub fn narrow_search(view: &mut View, installation: &Installation) {
    let wanted = view.search.to_lowercase();
    view.found.clear();
    for (number, point) in installation.site.points.iter().enumerate() {
        let text = format!("{} {}", point.tag, point.name).to_lowercase();
        if text.contains(&wanted) {
            view.found.push(number);
        }
    }
    view.set_cursor(Pane::Points, 0);
}

fn is_searching(view: &View) -> bool {
    matches!(view.overlay, Some(Overlay::Search))
}

fn list_length(view: &View, installation: &Installation) -> usize {
    if is_searching(view) {
        view.found.len()
    } else {
        installation.site.points.len()
    }
}

/// The number of the point at a place in the list.
fn point_at(view: &View, installation: &Installation, place: usize) -> Option<usize> {
    let number = if is_searching(view) {
        *view.found.get(place)?
    } else {
        place
    };
    // The site may have been replaced since the search was typed.
    (number < installation.site.points.len()).then_some(number)
}

pub fn selected(view: &View, installation: &Installation) -> Option<usize> {
    let cursor = view.cursor_within(Pane::Points, list_length(view, installation));
    point_at(view, installation, cursor)
}

/// Whether the 340 has the point in alarm.
pub fn is_in_alarm(installation: &Installation, number: usize) -> bool {
    let reading = installation.scanned(number);
    reading
        .is_some_and(|reading| !matches!(reading.condition, Condition::Normal | Condition::NoValue))
}

fn note(view: &View, installation: &Installation) -> String {
    if is_searching(view) {
        return format!("search: {}▌", view.search);
    }
    match selected(view, installation) {
        Some(number) => format!("{} of {}", number + 1, installation.site.points.len()),
        None => String::new(),
    }
}

/// Where the parts of a row go: number, tag, name, value, unit, limits, sparkline and state.
struct Columns {
    number_width: usize,
    name: usize,
    value_end: usize,
    limits: usize,
    /// With its gap. Zero if there is no room for it.
    limits_width: usize,
    /// With its gap. Zero if there is no room for it.
    spark_width: usize,
    state: usize,
}

impl Columns {
    fn new(points: &[Point], shape: &Shape, width: usize) -> Self {
        let number_width = points.len().to_string().len().max(3);
        let name = number_width + shape.tag_width + 3;
        let fixed = name + shape.value_width + shape.unit_width + 3 + STATE_WIDTH;

        // The names have what is left. The limits are dropped before the sparkline is.
        let min_name_width = shape.name_width.min(MIN_NAME_WIDTH);
        let mut name_width = width.saturating_sub(fixed);
        let mut take = |wanted: usize| {
            if name_width < wanted + min_name_width {
                return 0;
            }
            name_width -= wanted;
            wanted
        };
        let spark_width = take(SPARK_WIDTH + 1);
        let limits_width = take(shape.limits_width.max(10) + 1);

        let value_end = name + name_width + 1 + shape.value_width;
        Self {
            number_width,
            name,
            value_end,
            limits: value_end + shape.unit_width + 2,
            limits_width,
            spark_width,
            state: width.saturating_sub(STATE_WIDTH),
        }
    }
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let points = &installation.site.points;
    let length = list_length(view, installation);
    if length == 0 {
        let text = if points.is_empty() {
            "This site has no points"
        } else {
            "No tag or name matches"
        };
        draw_placeholder(canvas, text);
        return;
    }
    let columns = Columns::new(points, &view.shape, canvas.width());
    let cursor = view.cursor_within(Pane::Points, length);
    let held = view.trend.held(&installation.site);
    for (y, place) in window(cursor, length, canvas.height()).enumerate() {
        if let Some(number) = point_at(view, installation, place) {
            let row = &mut canvas.row(y);
            draw_point(number, Ink::of(number, &held), &columns, installation, row);
            Pane::Points.list_row(view, row, place, cursor);
        }
    }
}

fn draw_point(
    number: usize,
    ink: Option<Ink>,
    columns: &Columns,
    installation: &Installation,
    row: &mut Canvas<'_>,
) {
    let point = &installation.site.points[number];
    let style = if is_in_alarm(installation, number) {
        ALARM
    } else {
        PLAIN
    };

    let number_width = columns.number_width;
    let x = row.text(1, 0, format!("{:number_width$} ", number + 1), FAINT);
    row.text(x, 0, &point.tag, style);

    // The name and the value share their room, and the value comes first.
    let room = columns.value_end - columns.name;
    let value = installation.sensor_text(number);
    let name = fit(&point.name, room.saturating_sub(value.len() + 1));
    row.text(columns.name, 0, name, PLAIN);
    row.right(columns.value_end, 0, fit(&value, room), style);
    row.text(columns.value_end + 1, 0, &point.unit, style);

    let (low, high) = installation.limits(number);
    let limits = limits_text(point, low, high);
    let limits = fit(&limits, columns.limits_width.saturating_sub(1));
    row.text(columns.limits, 0, limits, FAINT);

    let sparkline = trend::sparkline(installation, number, columns.spark_width.saturating_sub(1));
    row.text(
        columns.limits + columns.limits_width,
        0,
        sparkline,
        ink.map_or(FAINT, Ink::style),
    );

    if let Some(state) = state(number, ink, installation) {
        row.span(columns.state, 0, &state);
    }
}

/// The most pressing thing to say of a point.
fn state(number: usize, ink: Option<Ink>, installation: &Installation) -> Option<Span<'static>> {
    if installation.field.is_point_forced(number) {
        return Some(Span::styled("forced", CAUTION));
    }
    if let Some(reading) = installation.scanned(number)
        && !matches!(reading.condition, Condition::Normal | Condition::NoValue)
    {
        return Some(Span::styled(reading.condition.word(), ALARM));
    }
    ink.map(Ink::label)
}
