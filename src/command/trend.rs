//! The `trend` command.

use super::verbs::Parsed;
use super::words::Words;
use super::{CommandError, ViewCommand, WrittenCommand};
use crate::text::parse::{self, MINUTE};

/// The selected point has a pen of its own besides these.
pub const MAX_PENS: usize = 3;
/// The strip charts hold no more.
pub const MAX_SPAN_MINUTES: u64 = 30;

pub const TREND_WORDS: [(&str, &str); 2] = [
    (
        "pens [TAG...]",
        "Pin up to three points to the chart; no tags unpins them all",
    ),
    ("span DURATION", "Set the time span, from 1min to 30min"),
];

/// What to do with the console's trend chart.
#[derive(Clone, PartialEq, Debug)]
pub enum TrendChange {
    /// The numbers of the points to keep on it.
    Pens(Vec<usize>),
    Span {
        minutes: u64,
    },
}

pub(super) fn parse(words: &mut Words<'_>) -> Parsed {
    if words.take("pens") {
        pens(words)
    } else if words.take("span") {
        span(words)
    } else {
        Err(CommandError::syntax("expected pens or span"))
    }
}

fn pens(words: &mut Words<'_>) -> Parsed {
    let tags = words.list()?;
    if tags.len() > MAX_PENS {
        return Err(CommandError::Value(format!(
            "the chart keeps at most {MAX_PENS} points beside the selected one"
        )));
    }
    Ok(WrittenCommand::TrendPens(tags))
}

fn span(words: &mut Words<'_>) -> Parsed {
    let time = parse::duration(&words.rest("a duration")?)?;
    let minutes = time / MINUTE;
    if !time.is_multiple_of(MINUTE) || !(1..=MAX_SPAN_MINUTES).contains(&minutes) {
        return Err(CommandError::Value(format!(
            "a span is whole minutes, from 1min to {MAX_SPAN_MINUTES}min"
        )));
    }
    Ok(ViewCommand::Trend(TrendChange::Span { minutes }).into())
}
