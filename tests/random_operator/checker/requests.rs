//! Rule 3: every request is obeyed, refused or cancelled, and says which.

use super::answers::{Outcome, Pairing, Request, needs_a_press};
use super::replies::{Expected, expected, point_of};
use super::{Case, Rule, Verdict};
use crate::time::Span;
use crate::transcript::{Button, Deed, Writer};

pub fn every_press_is_answered(case: &Case) -> Verdict {
    for request in &case.requests {
        if request.outcome == Outcome::Unanswered {
            let what = format!("{:?} had no fitting answer", request.press);
            return Rule::Requests.broken(request.at, what);
        }
    }
    Ok(())
}

pub fn every_answer_has_a_press(case: &Case) -> Verdict {
    for round in &case.rounds {
        let pairing = Pairing::new(case, round);
        // Allowance: each restart may have the trend table typed again, in its turn.
        let mut spare_tables = case.uptime.restarts_in(round);
        for (line, owner) in pairing.answers.iter().zip(pairing.owners) {
            if owner.is_some() || !needs_a_press(line) {
                continue;
            }
            if spare_tables == 0 || !line.text.starts_with("TREND POINTS") {
                return Rule::Requests.broken(line.at(), format!("{:?} fits no press", line.text));
            }
            spare_tables -= 1;
        }
    }
    Ok(())
}

pub fn the_writers_come_to_rest(case: &Case) -> Verdict {
    match case.transcript.times(Deed::NoRest).next() {
        Some(at) => Rule::Requests.broken(at, "the typing never ends"),
        None => Ok(()),
    }
}

pub fn displays_follow_presses(case: &Case) -> Verdict {
    for request in &case.requests {
        let Request { at, press, .. } = *request;
        let is_silent = matches!(expected(case.site, &press), Expected::Silence);
        // A trend display needs a reading.
        let span = at..case.acted_by(at) + case.site.reading_time() * u64::from(press.code == 11);
        let is_alone = case.requests_in(&span).count() == 1 && case.uptime.is_unbroken(&span);
        let until_rest = at..case.rest_after(at).unwrap_or(at);
        // Allowance: a reload loses the line that says a request was refused.
        let may_be_refused = case.paper.says("BUSY, REQUEST", &until_rest)
            || case.paper.says("RELOADED", &until_rest);
        if !is_silent || !is_alone || may_be_refused {
            continue;
        }
        let looks = case.transcript.looks_in(span);
        if !looks.iter().any(|look| is_shown(request, &look.display)) {
            return Rule::Requests.broken(at, format!("the display ignored {press:?}"));
        }
    }
    Ok(())
}

fn is_shown(request: &Request, display: &str) -> bool {
    let legends: &[&str] = match (request.press.button, request.press.code) {
        (Button::Request, 11) => &[
            "TEMPERATURE",
            "PRESSURE",
            "FLOW",
            "INSTRUMENT",
            "VOLTS",
            "DOT",
        ],
        (Button::Request, 21) => &["TIME"],
        (Button::Request, _) => &["MEMORY", "DOT"],
        (Button::Cancel, 35 | 36) => &["LIMIT", "DOT"],
        (Button::Cancel, _) => &["blank"],
    };
    legends.iter().any(|legend| display.contains(legend))
}

/// Function 13 fills an empty table with a count of points, whatever else has run.
pub fn an_empty_trend_table_can_be_filled(case: &Case) -> Verdict {
    let mut is_empty = true;
    for request in case
        .requests
        .iter()
        .filter(|request| request.press.code == 13)
    {
        let Request { at, press, .. } = *request;
        let point = point_of(case.site, &press);
        if let Some(point) = point.filter(|_| is_empty && press.button == Button::Request) {
            let count = if press.count() == 0 {
                10
            } else {
                press.count() as usize
            };
            let round_end = case.rest_after(at).unwrap_or(at);
            if point + count <= case.site.points && is_only_entry(case, &(at..round_end)) {
                table_is_filled(case, point..point + count, &(at..round_end))?;
            }
        }
        let deletes_all = press.button == Button::Cancel && press.count() == 0;
        if deletes_all || point.is_some() {
            is_empty = deletes_all && request.outcome == Outcome::Obeyed;
        }
    }
    Ok(())
}

/// Whether nothing else can have changed the table or its line, or have taken the line's place.
fn is_only_entry(case: &Case, span: &Span) -> bool {
    let entries = case
        .requests_in(span)
        .filter(|request| request.press.code == 13);
    entries.count() == 1
        && case.uptime.is_unbroken(span)
        && !case.uptime.has_drum_fault(span)
        && !case.paper.says("BUSY", span)
}

fn table_is_filled(case: &Case, points: std::ops::Range<usize>, span: &Span) -> Verdict {
    let tags: Vec<&str> = points.map(|point| case.site.tag(point)).collect();
    let wanted = format!("TREND POINTS {}", tags.join(" "));
    if !case
        .paper
        .on(Writer::One, span)
        .any(|line| line.text == wanted)
    {
        return Rule::Requests.broken(span.start, format!("{wanted:?} was not typed"));
    }
    Ok(())
}
