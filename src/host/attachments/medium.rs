//! What a file is to a device: a deck, a tape, a reel or blank paper. Nothing here writes.

use std::path::{Path, PathBuf};

use super::reel;
use crate::command::{Device, FileMode, Medium};
use crate::host::files::{self, FileError, Kind, Overwrite, Start};
use crate::host::{journal, kinds, logs, svg};
use crate::lang::{asm340, tape};
use crate::subsystems::charset;
use crate::subsystems::peripherals::cards;
use crate::subsystems::peripherals::frames::frame;
use crate::subsystems::peripherals::reel_image::{Image, ImageError};
use crate::text::MAX_FILE_BYTES;

/// A blank card takes one byte in a file, and far more in memory and in a snapshot.
const MAX_CARDS: usize = 1_000_000;

/// What the card punch and the writers may add to.
const PLAIN_TEXT: Kind = Kind {
    name: "plain text",
    recognises: is_plain_text,
};

/// Why a device cannot be given a file.
#[derive(Debug, thiserror::Error)]
pub enum AttachError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("the {} only reads; leave out -n", .0.name())]
    OnlyReads(Device),
    #[error("the {} only writes; leave out -r", .0.name())]
    OnlyWrites(Device),
    #[error("the {} is writing {path}; detach it first", .device.name())]
    InUse { device: Device, path: PathBuf },
    #[error(
        "{path} is not what the {} writes, and would be damaged; use attach -n to replace it",
        .device.name()
    )]
    WrongKind { device: Device, path: PathBuf },
    #[error("{0} has more than {MAX_CARDS} cards")]
    TooManyCards(PathBuf),
    #[error("{path}: {why}")]
    BadReel { path: PathBuf, why: ImageError },
    #[error("{path}:{line}: {why}")]
    BadCard {
        path: PathBuf,
        line: usize,
        why: String,
    },
    #[error("{path}:{line}: a tape cannot hold {key:?}")]
    BadCharacter {
        path: PathBuf,
        line: usize,
        key: char,
    },
}

/// Also gives what to tell the user about the file.
pub(super) fn medium(
    device: Device,
    path: &Path,
    mode: FileMode,
) -> Result<(Medium, Option<String>), AttachError> {
    if device.only_reads() {
        if mode == FileMode::New {
            return Err(AttachError::OnlyReads(device));
        }
        let bytes = files::read(path, MAX_FILE_BYTES)?;
        return Ok((read_medium(device, path, &bytes)?, None));
    }
    let is_fresh = mode == FileMode::New || (mode == FileMode::Keep && !path.exists());
    if is_fresh {
        files::check_replaceable(path, kind(device), overwrite(mode))?;
    }
    if device == Device::MagneticTape {
        return if is_fresh {
            Ok((blank_reel(), None))
        } else {
            if mode == FileMode::Keep {
                check_contents(device, path)?;
            }
            read_reel(path, mode)
        };
    }
    if mode == FileMode::ReadOnly {
        return Err(AttachError::OnlyWrites(device));
    }
    if !is_fresh {
        check_contents(device, path)?;
    }
    Ok((Medium::Blank, None))
}

/// What a file's bytes are to a device that only reads.
pub fn read_medium(device: Device, path: &Path, bytes: &[u8]) -> Result<Medium, AttachError> {
    if device == Device::CardReader {
        deck_of_text(path, &files::text_of(path, bytes)?)
    } else if tape::is_tape(bytes) {
        Ok(Medium::Frames(bytes.into()))
    } else {
        tape_of_text(path, &files::text_of(path, bytes)?)
    }
}

/// A file's lines as they are punched, each with its number. Assembly source is respelled in the
/// 340's characters.
fn punched_lines(path: &Path, text: &str) -> impl Iterator<Item = (usize, String)> {
    let extension = path.extension().unwrap_or_default();
    let source_lines = asm340::source_lines(text, extension.eq_ignore_ascii_case("s340"));
    (1..).zip(text.lines()).flat_map(move |(number, line)| {
        let is_closing_comment = source_lines > 0 && line.trim_start().starts_with(';');
        let cards = if number <= source_lines || is_closing_comment {
            asm340::keypunch(line)
        } else {
            vec![line.into()]
        };
        cards.into_iter().map(move |card| (number, card))
    })
}

fn deck_of_text(path: &Path, text: &str) -> Result<Medium, AttachError> {
    if text.lines().count() > MAX_CARDS {
        return Err(AttachError::TooManyCards(path.into()));
    }
    let mut deck = Vec::new();
    for (line, text) in punched_lines(path, text) {
        let card = cards::card_from_line(&text).map_err(|why| AttachError::BadCard {
            path: path.into(),
            line,
            why: why.to_string(),
        })?;
        deck.push(card);
    }
    Ok(Medium::Deck(deck))
}

fn tape_of_text(path: &Path, text: &str) -> Result<Medium, AttachError> {
    let mut frames = Vec::new();
    for (line, text) in punched_lines(path, text) {
        // A record mark ends a line, on tape as on a card.
        let record = text
            .chars()
            .take_while(|key| !cards::RECORD_MARKS.contains(key));
        for key in record.chain(['\n']) {
            let Some(code) = charset::encode(key) else {
                let path = path.into();
                return Err(AttachError::BadCharacter { path, line, key });
            };
            frames.push(frame(code.into()));
        }
    }
    Ok(Medium::Frames(frames))
}

fn blank_reel() -> Medium {
    Medium::Reel {
        records: Vec::new(),
        is_protected: false,
    }
}

pub(super) fn read_image(path: &Path) -> Result<Image, AttachError> {
    let bytes = files::read(path, MAX_FILE_BYTES)?;
    Image::read(&bytes).map_err(|why| AttachError::BadReel {
        path: path.into(),
        why,
    })
}

fn read_reel(path: &Path, mode: FileMode) -> Result<(Medium, Option<String>), AttachError> {
    let image = read_image(path)?;
    let note = reel::note(path, &image);
    let is_read_only = path
        .metadata()
        .is_ok_and(|file| file.permissions().readonly());
    let medium = Medium::Reel {
        records: image.records,
        is_protected: mode == FileMode::ReadOnly || is_read_only,
    };
    Ok((medium, note))
}

/// Of the file that a device writes.
pub(super) fn kind(device: Device) -> Kind {
    match device {
        Device::Plotter => svg::KIND,
        Device::Punch => kinds::PAPER_TAPE,
        Device::MagneticTape => kinds::REEL,
        _ => PLAIN_TEXT,
    }
}

pub(super) fn overwrite(mode: FileMode) -> Overwrite {
    Overwrite::with_flag("attach -n", mode == FileMode::New)
}

/// Lines that are added would spoil a source file, or one of br340's own formats.
fn is_plain_text(start: &Start<'_>) -> bool {
    let formats = [journal::KIND, svg::KIND, kinds::DUMP, kinds::DEBRIEF];
    let mut formats = formats.into_iter().chain(logs::EXPORT_KINDS);
    !start.bytes.contains(&0)
        && !kinds::is_named_as_source(start.path)
        && !formats.any(|format| start.is(format))
}

/// Refuses a file that holds something other than what the device writes.
fn check_contents(device: Device, path: &Path) -> Result<(), AttachError> {
    if device == Device::Plotter {
        files::check_replaceable(path, svg::KIND, overwrite(FileMode::Keep))?;
    }
    match Start::of(path)? {
        Some(start) if !start.is(kind(device)) => {
            let path = path.into();
            Err(AttachError::WrongKind { device, path })
        }
        _ => Ok(()),
    }
}
