//! The state folder: one saved state for each site, and a lock so that only one console uses it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::files::{self, FileError, Overwrite};
use super::snapshot::{self, RestoreError};
use super::{Error, sites};
use crate::installation::{Installation, Section};
use crate::site::Site;

/// A console that has just lost its terminal needs a moment to save and let go.
const LOCK_TRIES: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(50);

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("there is no home folder; give one with --state DIR")]
    NoHome,
    #[error(
        "another console is already using {state}. {}; or give this one its own folder with \
         --state DIR",
        how_to_end(*.holder)
    )]
    InUse { state: PathBuf, holder: Option<u32> },
    #[error("cannot write in {0}: {why}", why = files::reason(.1))]
    Unwritable(PathBuf, io::Error),
    #[error("cannot move {0}: {why}", why = files::reason(.1))]
    Unmovable(PathBuf, io::Error),
    #[error(transparent)]
    Save(#[from] FileError),
    #[error("the save did not finish")]
    SaveUnfinished,
}

fn how_to_end(process: Option<u32>) -> String {
    match process {
        Some(id) => format!("Quit that one, or end it with `kill {id}`, which saves first"),
        None => "Quit that one".into(),
    }
}

/// Why a saved state is not resumed.
#[derive(Debug, thiserror::Error)]
enum NotResumed {
    #[error(transparent)]
    Unreadable(#[from] RestoreError),
    #[error("this is a fresh start")]
    Fresh,
    #[error("the site's files have changed, so this is a fresh start")]
    SiteChanged,
}

impl NotResumed {
    /// What goes into the name under which the state is kept.
    fn label(&self) -> &'static str {
        match self {
            Self::Unreadable(_) => "unreadable",
            Self::Fresh => "before-fresh",
            Self::SiteChanged => "before-change",
        }
    }
}

pub struct Store {
    path: PathBuf,
    /// Held for as long as the console runs. Without it nothing is saved, and this says why.
    lock: Result<File, StoreError>,
    saving: Option<JoinHandle<Result<(), FileError>>>,
}

/// The console's own settings, as a state had them.
pub enum SavedConsole {
    Missing,
    Resumed(Section),
    /// Those of a state that was not resumed. They may hold text that was never written.
    Earlier(Section),
}

pub struct Opened {
    pub store: Store,
    pub installation: Installation,
    pub console: SavedConsole,
    /// Whether the installation is a saved one.
    pub is_resumed: bool,
    /// What the user must be told about their state.
    pub warnings: Vec<String>,
}

/// The one given, or else the user's own.
pub fn state_folder(given: Option<&Path>) -> Result<PathBuf, StoreError> {
    if let Some(folder) = given {
        return Ok(folder.into());
    }
    let folders = directories::ProjectDirs::from("", "", "br340").ok_or(StoreError::NoHome)?;
    let folder = folders.state_dir().unwrap_or(folders.data_local_dir());
    Ok(folder.into())
}

/// What a site's own files are called. `given` is as `--site` had it, since two folders may hold
/// sites of one name.
fn file_stem(given: &str, name: &str) -> String {
    if Site::is_built_in(given) {
        return name.into();
    }
    let folder = fs::canonicalize(given).unwrap_or_default();
    let checksum = crc32fast::hash(folder.as_os_str().as_encoded_bytes());
    format!("{name}-{checksum:08x}")
}

/// `site` is a site's name, its folder, or the stem itself.
pub(super) fn is_stem_of(stem: &str, site: &str) -> bool {
    let is_of_folder = !Site::is_built_in(site) && stem.ends_with(&file_stem(site, ""));
    stem == site || stem.starts_with(&format!("{site}-")) || is_of_folder
}

/// Where the running plants listen for terminals.
pub fn seats_folder(state_folder: &Path) -> PathBuf {
    state_folder.join("seats")
}

/// It is named without reading the site, whose files may have been changed since it was started.
pub fn seats_socket(state_folder: &Path, given: &str) -> PathBuf {
    let name = if Site::is_built_in(given) {
        given.to_lowercase()
    } else {
        "folder".into()
    };
    seats_folder(state_folder).join(file_stem(given, &name) + ".sock")
}

pub fn log_folder(state_folder: &Path, given: &str, name: &str) -> PathBuf {
    state_folder.join("logs").join(file_stem(given, name))
}

impl Store {
    /// Locks a site's saved state and reads it. One that is not resumed is kept under another name,
    /// and the plant then begins in the starting state `start`.
    pub fn open(
        folder: Option<&Path>,
        site_name: &str,
        start: Option<&str>,
        fresh: bool,
    ) -> Result<Opened, Error> {
        let site = sites::site_at(site_name, start).map_err(Error::wrong)?;
        let folder = state_folder(folder)?;
        let path = folder.join(file_stem(site_name, &site.name) + ".state");
        // A folder that cannot be written only turns saving off.
        let lock = match lock(&folder, &path) {
            Err(error @ StoreError::InUse { .. }) => return Err(error.into()),
            lock => lock,
        };
        let mut store = Self {
            path,
            lock,
            saving: None,
        };
        let mut warnings = site.findings.warnings();
        let saved = store.read_saved(site_name, fresh);
        let is_resumed = matches!(saved, Ok(Some(_)));
        let (installation, console) = match saved {
            Ok(Some((installation, Some(console)))) => {
                (installation, SavedConsole::Resumed(console))
            }
            Ok(Some((installation, None))) => (installation, SavedConsole::Missing),
            not_resumed => {
                // If the site cannot start, the old state stays where it is.
                let installation = sites::fresh_installation(site).map_err(Error::wrong)?;
                let console = store.earlier_console(site_name);
                if let Err(why) = not_resumed {
                    warnings.push(match store.set_aside(why.label()) {
                        Some(kept) => format!("{why}; the old state is kept as {}", kept.display()),
                        None => why.to_string(),
                    });
                }
                (installation, console)
            }
        };
        if let Err(why) = &store.lock {
            warnings.push(format!("nothing will be saved: {why}"));
        }
        Ok(Opened {
            store,
            installation,
            console,
            is_resumed,
            warnings,
        })
    }

    /// `None` if nothing has been saved.
    fn read_saved(
        &self,
        site_name: &str,
        fresh: bool,
    ) -> Result<Option<(Installation, Option<Section>)>, NotResumed> {
        if !self.path.exists() {
            return Ok(None);
        }
        let (installation, console) = snapshot::read(&self.path)?;
        if fresh {
            return Err(NotResumed::Fresh);
        }
        let is_current = Site::is_built_in(site_name)
            || sites::has_same_files(Path::new(site_name), &installation.site.files);
        if !is_current {
            return Err(NotResumed::SiteChanged);
        }
        Ok(Some((installation, console)))
    }

    fn earlier_console(&self, site_name: &str) -> SavedConsole {
        let path = if self.path.exists() || Site::is_built_in(site_name) {
            Some(self.path.clone())
        } else {
            self.state_under_old_name()
        };
        match path.and_then(|path| snapshot::salvage_console(&path)) {
            Some(section) => SavedConsole::Earlier(section),
            None => SavedConsole::Missing,
        }
    }

    /// The latest state of the same folder, which a site leaves behind when it is renamed.
    fn state_under_old_name(&self) -> Option<PathBuf> {
        let ending = |path: &Path| Some(name_of(path).rsplit_once('-')?.1.to_owned());
        let mut states = files::paths_in(self.path.parent()?);
        states.retain(|path| ending(path) == ending(&self.path));
        let saved_at = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
        states.into_iter().max_by_key(saved_at)
    }

    fn name_aside(&self, label: &str) -> PathBuf {
        files::unused_name(|number| self.path.with_extension(format!("{label}-{number}.state")))
    }

    /// For a state that is resumed only in part. Gives the name under which it is kept.
    pub fn set_aside_unreadable(&mut self) -> Option<PathBuf> {
        self.set_aside("unreadable")
    }

    /// If the old state cannot be moved, saving is turned off so that it is never overwritten.
    fn set_aside(&mut self, label: &str) -> Option<PathBuf> {
        let path = self.path()?;
        let kept = self.name_aside(label);
        if let Err(error) = fs::rename(path, &kept) {
            self.lock = Err(StoreError::Unmovable(self.path.clone(), error));
            return None;
        }
        Some(kept)
    }

    /// The saved state, if this console holds its lock.
    pub fn path(&self) -> Option<&Path> {
        self.lock.is_ok().then_some(&self.path)
    }

    /// Starts a save on another thread, so that a slow disk does not hold up the keys.
    pub fn begin_save(&mut self, installation: &Installation, console: &Section) {
        if self.lock.is_err() || self.saving.is_some() {
            return;
        }
        let mut sections = installation.sections();
        sections.put(snapshot::CONSOLE, console);
        let path = self.path.clone();
        let save = move || snapshot::write(&path, Overwrite::NEVER, &sections);
        self.saving = Some(thread::spawn(save));
    }

    pub fn is_saving(&self) -> bool {
        self.saving.is_some()
    }

    /// How the last save went, if it has ended since this was last asked. It never blocks.
    pub fn poll_save(&mut self) -> Result<(), StoreError> {
        if self.saving.as_ref().is_some_and(JoinHandle::is_finished) {
            self.wait_for_save()?;
        }
        Ok(())
    }

    pub fn wait_for_save(&mut self) -> Result<(), StoreError> {
        if let Some(thread) = self.saving.take() {
            let written = thread.join().map_err(|_| StoreError::SaveUnfinished)?;
            written?;
        }
        Ok(())
    }
}

fn lock(folder: &Path, state: &Path) -> Result<File, StoreError> {
    let path = state.with_extension("lock");
    let unwritable = |error| StoreError::Unwritable(folder.into(), error);
    fs::create_dir_all(folder).map_err(unwritable)?;
    let mut file = File::options()
        .create(true)
        .write(true)
        .truncate(false)
        .open(&path)
        .map_err(unwritable)?;
    for _ in 0..LOCK_TRIES {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => thread::sleep(LOCK_PAUSE),
            Err(TryLockError::Error(error)) => return Err(unwritable(error)),
            Ok(()) => {
                // The number only helps a second console to name this one.
                _ = write_process_id(&path, &mut file);
                remove_partial_saves(folder, state);
                return Ok(file);
            }
        }
    }
    let holder = fs::read_to_string(&path).unwrap_or_default();
    Err(StoreError::InUse {
        state: state.into(),
        holder: holder.parse().ok(),
    })
}

fn write_process_id(path: &Path, file: &mut File) -> io::Result<()> {
    // In a folder from someone else, the lock could be a link to a file of the user's.
    if path.is_symlink() {
        return Ok(());
    }
    file.set_len(0)?;
    write!(file, "{}", std::process::id())
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

/// A console that was killed while saving leaves its temporary file.
fn remove_partial_saves(folder: &Path, state: &Path) {
    let prefix = name_of(state) + files::PARTIAL;
    for path in files::paths_in(folder) {
        if name_of(&path).starts_with(&prefix) {
            _ = fs::remove_file(path);
        }
    }
}
