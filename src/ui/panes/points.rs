//! Every analog point, searchable. The one that is chosen here is the one on the trend chart.

use ratatui::style::Style;

use super::{Pane, Spec, ask, empty, trend};
use crate::host::Session;
use crate::station::Station;
use crate::station::standard::Condition;
use crate::ui::canvas::{Canvas, fit, window};
use crate::ui::keys::{Binding, CHOOSING, Key, Keys, SCROLLING, UPRIGHT, bind};
use crate::ui::overlay::Overlay;
use crate::ui::theme::{ALARM, CAUTION, FAINT, PLAIN};
use crate::ui::view::View;

pub static PANE: Spec =
    Spec { title: "Points", about: "what each sensor reports, with the 340's limits", keys: &KEYS, note, draw };

static KEYS: [Binding; 5] = [
    bind(SCROLLING, "↑↓", "point", "Choose a point", choose),
    bind(CHOOSING, "Enter", "trend", "Show its trend", |view, _, _| {
        view.set_focus(Pane::Trend);
        view.set_focus(Pane::Points);
        None
    }),
    bind(Keys::Chars("/"), "/", "search", "Search by tag or name", |view, _, _| {
        view.search.clear();
        view.overlay = Some(Overlay::Search);
        None
    }),
    bind(Keys::Chars("f"), "f", "force", "Force its sensor, or release it", |view, session, _| {
        let (station, number) = (&session.station, chosen(view, &session.station)?);
        let tag = &station.site.points[number].tag;
        if station.field.is_point_forced(number) {
            Some(format!("release {tag}"))
        } else {
            ask(view, &format!("force {tag} "))
        }
    }),
    bind(Keys::Chars("w"), "w", "to wheels", "Set its number on the operator's S31-S36", |view, session, _| {
        Some(format!("set s31-36 {}", chosen(view, &session.station)? + 1))
    }),
];

pub static SEARCH_KEYS: [Binding; 3] = [
    bind(Keys::Of(&[Key::Enter, Key::Escape]), "Enter", "choose", "", |view, session, _| {
        let number = chosen(view, &session.station).unwrap_or(0);
        (view.overlay, view.search) = (None, String::new());
        view.set_cursor(Pane::Points, number);
        None
    }),
    bind(UPRIGHT, "↑↓", "point", "", choose),
    bind(Keys::Typing, "", "", "", |view, _, key| {
        match key {
            Key::Char(character) => view.search.push(character),
            Key::Erase => _ = view.search.pop(),
            _ => {}
        }
        view.set_cursor(Pane::Points, 0);
        None
    }),
];

pub fn choose(view: &mut View, session: &Session, key: Key) -> Option<String> {
    view.move_cursor(Pane::Points, key.travel(), matching(view, &session.station).len());
    None
}

fn search(view: &View) -> Option<&str> {
    matches!(view.overlay, Some(Overlay::Search)).then_some(&view.search)
}

pub fn matching(view: &View, station: &Station) -> Vec<usize> {
    let (wanted, points) = (search(view).unwrap_or_default().to_lowercase(), &station.site.points);
    let matches = |&number: &usize| {
        wanted.is_empty() || format!("{} {}", points[number].tag, points[number].name).to_lowercase().contains(&wanted)
    };
    (0..points.len()).filter(matches).collect()
}

pub fn chosen(view: &View, station: &Station) -> Option<usize> {
    let matching = matching(view, station);
    matching.get(view.cursor(Pane::Points)).or(matching.last()).copied()
}

/// Plain, unless the 340 has the point in alarm.
pub fn style(station: &Station, number: usize) -> Style {
    if station.scanned(number).is_some_and(|reading| reading.condition != Condition::Normal) { ALARM } else { PLAIN }
}

fn note(view: &View, station: &Station) -> String {
    match (search(view), chosen(view, station)) {
        (Some(text), _) => format!("search: {text}▌"),
        (_, Some(number)) => format!("{} of {}", number + 1, station.site.points.len()),
        _ => String::new(),
    }
}

fn draw(view: &View, station: &Station, canvas: &mut Canvas<'_>) {
    let matching = matching(view, station);
    if matching.is_empty() {
        return empty(
            canvas,
            if station.site.points.is_empty() { "This site has no points" } else { "No tag or name has that in it" },
        );
    }
    let (cursor, width) = (view.cursor(Pane::Points).min(matching.len() - 1), canvas.width());
    let tag_width = station.site.points.iter().map(|point| point.tag.len()).max().unwrap_or(0);
    for (y, place) in window(cursor, matching.len(), canvas.height()).enumerate() {
        let (number, style) = (matching[place], style(station, matching[place]));
        let point = &station.site.points[number];
        let x = canvas.text(1, y, format!("{:3} ", number + 1), FAINT);
        let x = canvas.text(x, y, format!("{:tag_width$} ", point.tag), style);
        canvas.text(x, y, fit(&point.name, width.saturating_sub(x + 42)), PLAIN);
        canvas.right(width.saturating_sub(35), y, station.sensor_text(number), style);
        canvas.text(width.saturating_sub(34), y, fit(&point.unit, 6), style);
        let (low, high) = station.limits(number);
        let limits = match [low, high].map(|limit| limit.map(|limit| point.format(limit))) {
            [Some(low), Some(high)] => format!("{low}-{high}"),
            [Some(low), None] => format!("over {low}"),
            [None, Some(high)] => format!("under {high}"),
            [None, None] => String::new(),
        };
        canvas.text(width.saturating_sub(27), y, fit(&limits, 10), FAINT);
        canvas.text(width.saturating_sub(16), y, trend::sparkline(station, number, 8), FAINT);
        match station.scanned(number).map(|reading| reading.condition) {
            _ if station.field.is_point_forced(number) => canvas.text(width.saturating_sub(7), y, "forced", CAUTION),
            condition => canvas.text(width.saturating_sub(7), y, condition.map_or("", Condition::word), ALARM),
        };
        Pane::Points.list_row(view, canvas, y, place, cursor);
    }
}
