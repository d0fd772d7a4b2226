//! Reading and writing users' files. All text comes in through [`read_text`] or [`text_of`], and a
//! file is replaced only through [`write`] or [`begin`].

mod append;
mod kind;
mod partial;
mod read;
mod space;
#[cfg(all(test, unix))]
mod tests;
mod write;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub use append::{append, ends_in_mid_line, write_tail};
pub use kind::{Kind, Start};
pub use partial::PARTIAL;
pub use read::{encoding_note, read, read_all, read_noted, read_text, text_of};
pub use space::Space;
pub use write::{Overwrite, begin, check_replaceable, unused_name, write};

use crate::host::Failure;

/// More links in a row than this are a loop.
const MAX_LINKS: usize = 40;

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {0}: {why}", why = reason(.1))]
    Read(PathBuf, io::Error),
    #[error("cannot write {0}: {why}", why = reason(.1))]
    Write(PathBuf, io::Error),
    #[error("{0} is not a text file")]
    NotText(PathBuf),
    #[error("{0} cannot be read, and so is left as it is: {why}", why = reason(.1))]
    Unreadable(PathBuf, io::Error),
    #[error("{path} is not {kind}, and would be replaced; {}", way_round(*.flag))]
    OtherKind {
        path: PathBuf,
        kind: &'static str,
        flag: Option<&'static str>,
    },
}

fn way_round(flag: Option<&str>) -> String {
    match flag {
        Some(flag) => format!("use {flag} to overwrite it"),
        None => "move it away first".into(),
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Wrong(error.to_string())
    }
}

/// The layers below the host read files through callbacks, which give their errors as text.
impl From<FileError> for String {
    fn from(error: FileError) -> Self {
        error.to_string()
    }
}

/// An I/O error without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    words.to_lowercase()
}

/// What a folder holds, in no order. A folder that cannot be read holds nothing.
pub fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries.flatten().map(|entry| entry.path()).collect()
}

/// As text, for another process to start paths from.
pub fn working_folder() -> String {
    let folder = std::env::current_dir().unwrap_or_default();
    folder.to_string_lossy().into_owned()
}

/// The bytes in a folder's files, and in those of its folders.
pub fn size_of_folder(folder: &Path) -> u64 {
    let size_of = |path: &PathBuf| match path.symlink_metadata() {
        Ok(found) if found.is_dir() => size_of_folder(path),
        Ok(found) => found.len(),
        Err(_) => 0,
    };
    paths_in(folder).iter().map(size_of).sum()
}

/// Follows links, even to a file that does not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    if let Ok(existing) = fs::canonicalize(path) {
        return Ok(existing);
    }
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path = path.with_file_name("").join(target);
    }
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    Ok(match (folder, path.file_name()) {
        (Some(folder), Some(name)) => folder.join(name),
        _ => path,
    })
}

/// A path that stays right when br340 is next started from another folder.
pub fn absolute(path: &Path) -> PathBuf {
    match resolve(path) {
        // A saved state holds paths as text.
        Ok(resolved) if resolved.to_str().is_some() => resolved,
        _ => path.into(),
    }
}
