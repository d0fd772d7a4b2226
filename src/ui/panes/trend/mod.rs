//! The recent history of the selected point, and of those that are held beside it.

mod chart;
mod legend;
mod pens;
mod scale;
mod sparkline;

use chart::Chart;
pub use pens::Ink;
pub use sparkline::{SPARK_WIDTH, sparkline};

use super::{Pane, PaneSpec, draw_placeholder, points};
use crate::command::{MAX_PENS, MAX_SPAN_MINUTES};
use crate::host::Context;
use crate::installation::Installation;
use crate::text::parse::show_clock;
use crate::ui::canvas::{Canvas, REST, fit};
use crate::ui::keys::{Binding, Key, Keys, UP_DOWN};
use crate::ui::layout::tabs_width;
use crate::ui::view::{Tone, View};

/// The spans that the key steps through, in minutes.
const SPANS: [u64; 5] = [1, 2, 5, 15, MAX_SPAN_MINUTES];

pub static PANE: PaneSpec = PaneSpec {
    title: "Trend",
    about: "the selected sensor's history and limits, with up to three others",
    keys: KEYS,
    note: Some(note),
    draw,
};

pub const PEN: Binding = Keys::chars("t")
    .calls(hold_or_release)
    .hint("pen")
    .help("Pin this point to the trend chart, or unpin it");

pub const SPAN: Binding = Keys::chars("z")
    .calls(next_span)
    .hint("span")
    .help("Chart 1, 2, 5, 15 or 30 minutes");

pub const CLEAR: Binding = Keys::chars("c")
    .runs("trend pens")
    .hint("clear pens")
    .help("Chart the selected point alone");

static KEYS: &[Binding] = &[
    UP_DOWN
        .calls(points::scroll)
        .hint("point")
        .help("Chart another point"),
    PEN,
    SPAN,
    CLEAR,
];

fn hold_or_release(view: &mut View, context: &Context<'_>, _: Key) -> Option<String> {
    let site = &context.installation.site;
    let selected = points::selected(view, context.installation)?;
    let mut held = view.trend.held(site);
    if held.contains(&selected) {
        held.retain(|&number| number != selected);
    } else if held.len() < MAX_PENS {
        held.push(selected);
    } else {
        let advice = "Every pen is in use. Press t on a point that has one, or c to clear them.";
        view.say(Tone::Reply, advice);
        return None;
    }
    let mut words = vec!["trend pens"];
    words.extend(held.iter().map(|&number| site.points[number].tag.as_str()));
    Some(words.join(" "))
}

fn next_span(view: &mut View, _: &Context<'_>, _: Key) -> Option<String> {
    view.raise(Pane::Trend);
    let longer = SPANS.into_iter().find(|&span| span > view.trend.minutes);
    Some(format!("trend span {}min", longer.unwrap_or(SPANS[0])))
}

fn note(view: &View, installation: &Installation) -> String {
    let Some(number) = points::selected(view, installation) else {
        return String::new();
    };
    let room = match view.slot_of(Pane::Trend) {
        Some(slot) => usize::from(slot.area.width).saturating_sub(tabs_width(&slot.panes) + 8),
        None => 0,
    };
    // The name is cut so that the reading always shows.
    let point = &installation.site.points[number];
    let reading = format!("{} {}", installation.sensor_text(number), point.unit);
    let name = fit(
        &point.name,
        room.saturating_sub(point.tag.len() + reading.len()),
    );
    format!("{} {name}  {}", point.tag, reading.trim_end())
}

fn draw(view: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let Some(number) = points::selected(view, installation) else {
        draw_placeholder(canvas, "No point to chart");
        return;
    };
    let pens = pens::pens(number, view, installation);
    let Some(selected) = pens.iter().find(|pen| pen.number == number) else {
        return;
    };
    let has_held_pens = !view.trend.held(&installation.site).is_empty();
    let mut height = canvas.height();
    if has_held_pens {
        height = height.saturating_sub(legend::draw(&pens, installation, canvas));
    }

    let canvas = &mut canvas.part(0, 0, REST, height);
    let chart = Chart::new(selected, view, canvas);
    chart.draw_axis(canvas);
    chart.draw_limits(points::is_in_alarm(installation, number), canvas);
    chart.draw_lines(&pens, view, canvas);
    if has_held_pens {
        chart.draw_marks(&pens, canvas);
    }
    let start = format!("{} min ago", view.trend.minutes);
    chart.draw_times(&start, &show_clock(installation.second_of_day()), canvas);
}
