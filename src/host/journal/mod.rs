//! A run as its start and its time-stamped actions, one line of JSON to each (docs/formats.md).
//!
//! An action holds what it needs of any file and names none, so replaying a stranger's journal
//! touches nothing.

mod reader;
mod verifier;
mod writer;

use std::io;
use std::path::PathBuf;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
pub use reader::Reader;
use serde::{Deserialize, Serialize};
pub use verifier::{Difference, Verifier};
pub use writer::Writer;

use super::files::{self, Kind};
use super::snapshot::{self, SnapshotError};
use crate::command::WrittenAction;
use crate::installation::Installation;

const HEADER: &str = "br340 journal ";
const FORMAT: u32 = 2;
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub const KIND: Kind = Kind {
    name: "a journal",
    recognises: |start| format_in(start.text().lines().next().unwrap_or_default()).is_some(),
};

#[derive(Debug, thiserror::Error)]
pub enum JournalError {
    #[error("the journal {0} ends here: {why}", why = files::reason(.1))]
    Write(PathBuf, io::Error),
    #[error("{0} is the journal that is being recorded")]
    InUse(PathBuf),
    #[error("{0} is not a br340 journal")]
    NotAJournal(PathBuf),
    #[error("{0} is in format {1}, and this br340 reads up to format {FORMAT}; upgrade to open it")]
    OtherFormat(PathBuf, u32),
    #[error("{0} is cut short before its starting state")]
    NoStart(PathBuf),
    #[error("this is not a journal entry: {}", without_position(.0))]
    NotAnEntry(serde_json::Error),
    #[error("this line is longer than any entry of a journal")]
    LineTooLong,
    #[error("its time is out of range")]
    TimeOutOfRange,
    #[error("its snapshot is damaged")]
    NotBase64,
    #[error(transparent)]
    Snapshot(#[from] SnapshotError),
}

/// Each entry is parsed alone, so the parser's own line number would mislead.
fn without_position(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.split(" at line").next().unwrap_or_default().into()
}

/// Most begin with their time. Format 1 has only `State`, `Do`, `At` and `End`.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Entry {
    /// Of the br340 that recorded it.
    Release(String),
    /// A snapshot in base64: the start, or where a restore or a drill led.
    State(String),
    Do(u64, WrittenAction),
    /// Back to the second time, before any action of that moment.
    Rewind(u64, u64),
    /// A writer finished this line.
    Typed(u64, String),
    /// The machines had this [`Installation::digest`].
    Check(u64, String),
    /// The run had got this far.
    At(u64),
    /// The end, with its hash and the release that computed that.
    End(u64, String, String),
}

impl Entry {
    /// When it happens. One with no time follows at once on what came before.
    pub fn time(&self) -> Option<u64> {
        match self {
            Self::Release(_) | Self::State(_) => None,
            Self::Do(at, _)
            | Self::Rewind(at, _)
            | Self::Typed(at, _)
            | Self::Check(at, _)
            | Self::At(at)
            | Self::End(at, ..) => Some(*at),
        }
    }

    pub fn check(installation: &Installation) -> Self {
        Self::Check(installation.now(), hexadecimal(installation.digest()))
    }

    pub fn end(installation: &Installation) -> Self {
        let hash = hexadecimal(installation.hash());
        Self::End(installation.now(), hash, RELEASE.into())
    }

    fn state(installation: &Installation) -> io::Result<Self> {
        let bytes = snapshot::encode(&installation.sections())?;
        Ok(Self::State(BASE64_STANDARD.encode(bytes)))
    }
}

fn hexadecimal(hash: u64) -> String {
    format!("{hash:016x}")
}

fn format_in(first_line: &str) -> Option<u32> {
    first_line.trim_end().strip_prefix(HEADER)?.parse().ok()
}

/// What an [`Entry::State`] holds.
pub struct State {
    pub installation: Installation,
    /// Those that the release which recorded it had.
    pub section_names: Vec<String>,
}

impl State {
    pub fn decode(text: &str) -> Result<Self, JournalError> {
        let bytes = BASE64_STANDARD
            .decode(text)
            .map_err(|_| JournalError::NotBase64)?;
        let sections = snapshot::decode(&bytes)?;
        Ok(Self {
            section_names: sections.names(),
            installation: Installation::from_sections(sections).map_err(SnapshotError::contents)?,
        })
    }
}
