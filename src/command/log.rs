//! The `log` command.

use chrono::NaiveDate;

use super::verbs::Parsed;
use super::words::Words;
use super::{CommandError, ViewCommand};

pub const LOG_WORDS: [(&str, &str); 9] = [
    (
        "find TEXT",
        "The latest line with that text, whatever its case and spacing",
    ),
    ("older", "Go to the previous match"),
    ("newer", "Go to the next match"),
    ("back [N]", "Scroll back N lines"),
    ("forward [N]", "Scroll forward"),
    ("day DATE", "Go to a day, such as 1964-06-30"),
    ("start", "Go to the first line of the first day"),
    ("end", "Go to the last line, and follow what is typed"),
    ("close", "Return to the page"),
];

/// What to do with the console's view of the log.
#[derive(Clone, PartialEq, Debug)]
pub enum LogMove {
    Open,
    Find(String),
    Older,
    Newer,
    Back(u64),
    Forward(u64),
    Day(NaiveDate),
    Start,
    End,
    Close,
}

pub(super) fn parse(words: &mut Words<'_>) -> Parsed {
    let Some(word) = words.optional()? else {
        return Ok(ViewCommand::Log(LogMove::Open).into());
    };
    let movement = match word.to_ascii_lowercase().as_str() {
        "find" => {
            let text = words.text();
            if text.trim().is_empty() {
                return Err(CommandError::syntax("expected the text to find"));
            }
            LogMove::Find(text)
        }
        "older" => LogMove::Older,
        "newer" => LogMove::Newer,
        "back" => LogMove::Back(words.count()?),
        "forward" => LogMove::Forward(words.count()?),
        "day" => {
            let date = words.word("a date")?;
            let not_a_date = |_| {
                CommandError::Value(format!("{date:?} is not a date; write it like 1964-06-30"))
            };
            LogMove::Day(date.parse().map_err(not_a_date)?)
        }
        "start" => LogMove::Start,
        "end" => LogMove::End,
        "close" => LogMove::Close,
        _ => {
            let usages = LOG_WORDS.map(|(usage, _)| usage).join(", ");
            return Err(CommandError::Syntax(format!(
                "expected one of {usages}, not {word:?}"
            )));
        }
    };
    Ok(ViewCommand::Log(movement).into())
}
