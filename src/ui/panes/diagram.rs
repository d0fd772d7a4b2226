//! The site's flow diagram: its own drawing, with live values in the fields that it marks with
//! braces. `{TAG}` shows a point, a contact or a counter. A column of `{#TAG}` shows
//! a tank's level.

use super::{Pane, PaneSpec, contacts, points};
use crate::installation::Installation;
use crate::site::Counter;
use crate::ui::canvas::{Canvas, Click, columns, fit};
use crate::ui::shape::widest;
use crate::ui::theme::{self, ALARM, FAINT, PLAIN, RUNNING, TRACE};
use crate::ui::view::View;

/// A cell that is filled from none to eight eighths.
const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

pub static PANE: PaneSpec = PaneSpec {
    title: "Flow diagram",
    about: "a lit lamp is a running pump or an open valve",
    keys: &[],
    note: None,
    draw,
};

fn draw(_: &View, installation: &Installation, canvas: &mut Canvas<'_>) {
    let site = &installation.site;
    let drawing = site.file(site.diagram.as_ref()).unwrap_or_default();
    let lines: Vec<&str> = drawing.lines().collect();
    let canvas = &mut canvas.centred(widest(&lines, |line| columns(line)));
    for y in 0..lines.len().min(canvas.height()) {
        draw_line(&lines, y, installation, &mut canvas.row(y));
    }
}

fn draw_line(lines: &[&str], y: usize, installation: &Installation, row: &mut Canvas<'_>) {
    let mut x = 0;
    let mut rest = lines[y];
    while let Some((before, opened)) = rest.split_once('{')
        && let Some((field, after)) = opened.split_once('}')
    {
        x = draw_fixed(before, x, row);
        let with_braces = format!("{{{field}}}");
        let width = columns(&with_braces);
        let cell = &mut row.part(x, 0, width, 1);
        match field.trim().strip_prefix('#') {
            Some(tag) => {
                let rows = count_lines_with(lines, &with_braces);
                let rows_below = count_lines_with(&lines[y + 1..], &with_braces);
                draw_level(installation, tag, rows, rows_below, cell);
            }
            None => draw_tag(installation, field.trim(), cell),
        }
        x += width;
        rest = after;
    }
    draw_fixed(rest, x, row);
}

fn count_lines_with(lines: &[&str], text: &str) -> usize {
    lines.iter().filter(|line| line.contains(text)).count()
}

/// Pipes and walls are drawn fainter than words.
fn draw_fixed(text: &str, mut x: usize, row: &mut Canvas<'_>) -> usize {
    for character in text.chars() {
        let style = if character.is_alphanumeric() {
            PLAIN
        } else {
            FAINT
        };
        x = row.character(x, 0, character, style);
    }
    x
}

/// Draws one row of a tank that is `rows` high.
fn draw_level(
    installation: &Installation,
    tag: &str,
    rows: usize,
    rows_below: usize,
    cell: &mut Canvas<'_>,
) {
    let site = &installation.site;
    let Some(number) = site.point_named(tag) else {
        return;
    };
    let (min, max) = site.points[number].range;
    let tank_share = (installation.reading(number) - min) / (max - min);
    let row_share = (tank_share * rows as f64 - rows_below as f64).clamp(0.0, 1.0);
    let eighths = (row_share * 8.0).round() as usize;
    cell.text(0, 0, EIGHTHS[eighths].repeat(cell.width()), TRACE);
}

fn draw_tag(installation: &Installation, tag: &str, cell: &mut Canvas<'_>) {
    let mut counters = installation.site.counters.iter();
    if let Some(number) = installation.site.point_named(tag) {
        draw_point(installation, tag, number, cell);
    } else if let Some(number) = installation.site.contact_named(tag) {
        draw_contact(installation, tag, number, cell);
    } else if let Some(counter) = counters.find(|counter| counter.tag.eq_ignore_ascii_case(tag)) {
        draw_counter(installation, counter, cell);
    } else {
        cell.text(0, 0, format!("?{tag}"), ALARM);
    }
}

fn draw_point(installation: &Installation, tag: &str, number: usize, cell: &mut Canvas<'_>) {
    let in_alarm = points::is_in_alarm(installation, number);
    let x = cell.text(0, 0, tag, if in_alarm { ALARM } else { FAINT });
    let flag = if in_alarm { '!' } else { ' ' };
    let unit = &installation.site.points[number].unit;
    let reading = format!("{flag}{} {unit}", installation.sensor_text(number));
    let reading = fit(&reading, cell.width().saturating_sub(x));
    cell.text(x, 0, reading, if in_alarm { ALARM } else { PLAIN });
    cell.on_click(Click::select(Pane::Points, number));
}

fn draw_counter(installation: &Installation, counter: &Counter, cell: &mut Canvas<'_>) {
    let x = cell.text(0, 0, &counter.tag, FAINT);
    let count = format!(" {} {}", installation.counter_value(counter), counter.unit);
    cell.text(x, 0, fit(&count, cell.width().saturating_sub(x)), PLAIN);
}

fn draw_contact(installation: &Installation, tag: &str, number: usize, cell: &mut Canvas<'_>) {
    let is_on = installation.is_contact_on(number);
    let in_alarm = contacts::is_alarm_state(&installation.site.contacts[number], is_on);
    let lamp = theme::lamp(is_on.into(), RUNNING);
    let style = if in_alarm { ALARM } else { lamp.style };
    cell.text(0, 0, format!("{lamp}{tag} "), style);
}
