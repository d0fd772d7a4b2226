//! The text in the programmer's editor. It is kept with the console's state, so leaving loses no edit.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::files;
use crate::lang::library::image;

const UNNAMED: &str = "untitled.s340";

#[derive(Clone, Serialize, Deserialize)]
pub struct Draft {
    path: Option<PathBuf>,
    pub text: String,
    /// The text as it was last read or written.
    written: String,
}

impl Default for Draft {
    fn default() -> Self {
        let text = image("examples/squares.s340").unwrap_or_default();
        Self { path: None, written: text.clone(), text }
    }
}

fn existing_text(path: &Path) -> Result<String, String> {
    if path.exists() { files::read_text(path) } else { Ok(String::new()) }
}

impl Draft {
    pub fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(UNNAMED))
    }

    pub fn has_file(&self) -> bool {
        self.path.is_some()
    }

    pub fn is_changed(&self) -> bool {
        self.text.trim_end() != self.written.trim_end()
    }

    /// A file that does not exist yet opens empty.
    pub fn open(&mut self, path: &Path, discard: bool) -> Result<(), String> {
        if self.is_changed() && !discard {
            return Err("the editor has changes; write them, or use edit -f to drop them".into());
        }
        let text = existing_text(path)?;
        *self = Self { path: Some(files::absolute(path)), written: text.clone(), text };
        Ok(())
    }

    /// Only the text that the editor was given is ever overwritten.
    pub fn write(&mut self, path: Option<&Path>) -> Result<(), String> {
        let path = path.map(files::absolute).or(self.path.clone()).ok_or("the text has no file yet; use write FILE")?;
        let found = existing_text(&path)?;
        if !found.is_empty() && found != self.text && (Some(&path) != self.path.as_ref() || found != self.written) {
            return Err(format!("{} holds text that the editor has not seen; write to another name", path.display()));
        }
        files::write(&path, self.text.as_bytes())?;
        (self.path, self.written) = (Some(path), self.text.clone());
        Ok(())
    }
}
