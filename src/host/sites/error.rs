//! Why a site cannot be opened, checked or made.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use crate::host::{Failure, files};
use crate::import::{PlaybackError, Refusal};
use crate::site::NoSuchStart;
use crate::site::SETTINGS_FILE;
use crate::text::Diagnostics;

#[derive(Debug, thiserror::Error)]
pub enum SiteError {
    #[error("there is no site {name:?}; give a site's folder or one of {built_in}{hint}")]
    Unknown {
        name: String,
        built_in: String,
        hint: String,
    },
    #[error("{0} is not a site: it has no {SETTINGS_FILE}")]
    NoSettings(String),
    #[error("the site {name} cannot be used\n{errors}")]
    Unusable { name: String, errors: Diagnostics },
    #[error(transparent)]
    Start(#[from] NoSuchStart),
    /// The report of a check that found mistakes.
    #[error("{0}")]
    Mistakes(String),
    #[error("a site's files lie inside its own folder")]
    OutsideFolder,
    #[error("{0} is a link that leads out of the site's folder; put a copy in its place")]
    LinkLeaves(PathBuf),
    #[error("{0} is not a plain file")]
    NotAFile(PathBuf),
    #[error("{0} is not empty; a new site needs a new or empty folder")]
    FolderNotEmpty(PathBuf),
    #[error("{0} is a file; a new site needs a new or empty folder")]
    FolderIsFile(PathBuf),
    #[error("{0} is not a workbook, so it has no sheet for --sheet to choose")]
    NoWorkbook(PathBuf),
    #[error("{0} is compressed; unpack it first")]
    Compressed(PathBuf),
    #[error("{}: {refusal}", location(table, refusal))]
    Refused { table: PathBuf, refusal: Refusal },
    #[error("{table}: {error}")]
    Unplayable {
        table: PathBuf,
        error: PlaybackError,
    },
    /// A file or a folder cannot be read or written.
    #[error("{0}")]
    File(String),
}

impl SiteError {
    pub(super) fn file(error: impl Display) -> Self {
        Self::File(error.to_string())
    }

    pub(super) fn refused(table: &Path, refusal: Refusal) -> Self {
        let table = table.into();
        Self::Refused { table, refusal }
    }

    pub(super) fn cannot(verb: &str, path: &Path, error: &io::Error) -> Self {
        let reason = files::reason(error);
        Self::File(format!("cannot {verb} {}: {reason}", path.display()))
    }
}

fn location(table: &Path, refusal: &Refusal) -> String {
    match refusal.line {
        Some(line) => format!("{}:{line}", table.display()),
        None => table.display().to_string(),
    }
}

impl From<SiteError> for Failure {
    fn from(error: SiteError) -> Self {
        match error {
            SiteError::Mistakes(report) => Self::Check(report),
            error => Self::Wrong(error.to_string()),
        }
    }
}
