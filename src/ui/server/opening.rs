//! Opens a plant on a saved state or on a journal.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::seating::Place;
use super::{Server, Tenancy};
use crate::command::{Device, Speed};
use crate::drill::Origin;
use crate::host::drills::Catalog;
use crate::host::files::Overwrite;
use crate::host::{
    Absence, Context, Draft, Error, Lifetime, Opened, Rights, Runtime, SavedConsole, Seat, Store,
};
use crate::installation::Section;
use crate::ui::console::Console;
use crate::ui::layout::SMALLEST;
use crate::ui::theme::Theme;
use crate::ui::view::{Settings, Tone, View, Workspace};

/// The parts of a plant's server, before it runs.
pub struct Opening {
    pub runtime: Runtime,
    /// What the user must be told about their state.
    pub warnings: Vec<String>,
    seat: Seat,
    view: View,
    spare_drafts: Vec<Draft>,
}

impl Opening {
    /// On a runtime that saves nothing.
    pub fn new(mut runtime: Runtime) -> Self {
        Self {
            seat: Seat::new(&mut runtime),
            runtime,
            warnings: Vec::new(),
            view: View::new(Theme::default(), SMALLEST),
            spare_drafts: Vec::new(),
        }
    }

    /// On the user's own installation, which is saved as it runs.
    pub fn resume_saved(opened: Opened, catalog: Catalog) -> Self {
        let mut runtime = Runtime::new(opened.installation, Speed::Times(1.0));
        runtime.home_site = Some(runtime.installation.site.name.clone());
        runtime.catalog = catalog;
        let mut opening = Self::new(runtime);
        opening.warnings = opened.warnings;
        let mut store = opened.store;
        let has_rescued = opening.take_up(opened.console, &mut store);
        opening.runtime.save_in(store);
        if has_rescued {
            opening.save();
        }
        opening
    }

    /// Gives a command before the screen opens.
    pub fn command(&mut self, line: &str) -> Result<(), Error> {
        self.seat
            .interject(&mut self.runtime, line, Path::new(""), Origin::Trainee)
    }

    pub fn record(&mut self, path: &Path, overwrite: Overwrite) -> Result<(), Error> {
        if let Some(kept) = self.runtime.start_recording(path, overwrite)? {
            self.view.say(Tone::Reply, kept);
        }
        Ok(())
    }

    /// For a plant that a console is starting. Its clock waits for that console.
    pub fn for_console(self, lifetime: Lifetime) -> Server {
        let mut server = self.into_server(Tenancy::Own, lifetime);
        server.is_awaiting_starter = true;
        server
    }

    /// For a plant that runs with or without seats.
    pub fn for_service(self) -> Server {
        self.into_server(Tenancy::Own, Lifetime::Lasting)
    }

    /// `folder` is the student's, on the teacher's side.
    pub fn for_student(mut self, folder: &Path) -> Server {
        self.seat.rights = Rights::Student;
        self.runtime.keep_attempts_in(folder);
        self.into_server(Tenancy::Student, Lifetime::Fixed)
    }

    fn into_server(mut self, tenancy: Tenancy, lifetime: Lifetime) -> Server {
        self.runtime.lifetime = lifetime;
        self.runtime.open_log();
        let mut console = Console::new(&mut self.runtime, self.seat, self.view);
        console.is_attended = false;
        Server {
            absence: Absence::new(&mut self.runtime),
            runtime: self.runtime,
            tenancy,
            places: vec![Place {
                console,
                guest: None,
            }],
            spare_drafts: self.spare_drafts,
            warnings: self.warnings,
            commands: VecDeque::new(),
            is_awaiting_starter: false,
            hurry: None,
            followed_page: None,
            quota_due: Instant::now(),
            ending: None,
        }
    }

    /// True if something has been taken from a state that is now set aside.
    fn take_up(&mut self, saved: SavedConsole, store: &mut Store) -> bool {
        self.view.welcome = !matches!(saved, SavedConsole::Resumed(_));
        let section = match saved {
            SavedConsole::Missing => {
                self.resume_files(BTreeMap::new());
                return false;
            }
            SavedConsole::Earlier(section) => return self.rescue_draft(&section),
            SavedConsole::Resumed(section) => section,
        };
        let error = match Settings::decode(&section) {
            Ok((settings, drafts)) => {
                self.spare_drafts = drafts;
                self.resume(settings);
                return false;
            }
            Err(error) => error,
        };
        let mut warning =
            format!("the plant was restored, but the console's settings were not: {error}");
        if let Some(kept) = store.set_aside_unreadable() {
            warning += &format!("; the old state is kept as {}", kept.display());
        }
        self.warnings.push(warning);
        self.resume_files(BTreeMap::new());
        self.rescue_draft(&section);
        true
    }

    /// True if the editor had text that was not written.
    fn rescue_draft(&mut self, section: &Section) -> bool {
        if let Ok((_, drafts)) = Settings::decode(section) {
            self.spare_drafts = drafts;
        }
        let Ok(Workspace { draft, .. }) = Section::decode_start(section.bytes()) else {
            let warning = "any unsaved text in the editor could not be read";
            self.warnings.push(warning.into());
            return false;
        };
        if !draft.is_changed() {
            return !self.spare_drafts.is_empty();
        }
        let name = draft.path().display();
        let warning = format!("the editor still has the unsaved text of {name}");
        self.warnings.push(warning);
        self.seat.draft = draft;
        true
    }

    fn resume_files(&mut self, files: BTreeMap<Device, PathBuf>) {
        self.warnings.extend(self.runtime.resume_files(files));
    }

    fn save(&mut self) {
        let (seat, view) = (&self.seat, &self.view);
        let drafts: Vec<&Draft> = self.spare_drafts.iter().collect();
        let settings =
            |runtime: &Runtime| view.settings(&Context::new(runtime, seat)).encode(&drafts);
        if let Err(error) = self.runtime.save_now(settings) {
            self.warnings.push(error.to_string());
        }
    }

    fn resume(&mut self, settings: Settings) {
        let mut workspace = settings.workspace;
        self.runtime.set_speed(workspace.speed);
        self.runtime.set_paused(workspace.paused);
        self.resume_files(settings.files);
        self.seat.draft = std::mem::take(&mut workspace.draft);
        if let Some(rehearsal) = settings.rehearsal
            && let Err(error) = self.runtime.resume_rehearsal(rehearsal)
        {
            let warning = format!("the drill that was in progress cannot continue: {error}");
            self.warnings.push(warning);
        }
        self.view.resume(workspace);
    }
}
