//! The `export` command.

use strum::{IntoStaticStr, VariantArray};

use super::verbs::Parsed;
use super::words::Words;
use super::{FileCommand, WrittenCommand};
use crate::text::parse;

pub const EXPORTS: [(&str, &str); 3] = [
    ("alarms FILE", "Writer 1's alarms and messages, in columns"),
    (
        "trends FILE [TAG...]",
        "The trend history of those points, or of all",
    ),
    (
        "alarm-report FILE",
        "Rates, floods, chatter and the worst points",
    ),
];

#[derive(Clone, PartialEq, Debug)]
pub enum Export {
    Alarms,
    AlarmReport,
    /// The points, by their places in the site's list.
    Trends(Vec<usize>),
}

#[derive(Clone, Copy, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
enum Kind {
    Alarms,
    Trends,
    AlarmReport,
}

pub(super) fn parse(words: &mut Words<'_>) -> Parsed {
    // The flag may stand on either side of the kind.
    let mut replace = words.take("-f");
    let kind = words.word("alarms, trends or alarm-report")?;
    replace |= words.take("-f");
    match parse::keyword(&kind)? {
        Kind::Alarms => to_file(Export::Alarms, replace, words),
        Kind::AlarmReport => to_file(Export::AlarmReport, replace, words),
        Kind::Trends => {
            let path = words.word("a file")?;
            let tags = words.list()?;
            Ok(WrittenCommand::ExportTrends {
                tags,
                path,
                replace,
            })
        }
    }
}

/// An export that takes nothing after its file.
fn to_file(what: Export, replace: bool, words: &mut Words<'_>) -> Parsed {
    let path = words.rest("a file")?;
    Ok(FileCommand::Export {
        what,
        path,
        replace,
    }
    .into())
}
