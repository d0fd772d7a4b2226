//! The students' plants, each on a thread of its own.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use super::{ClassError, ClassFolder, StudentName};
use crate::host::drills::Catalog;
use crate::host::{Error, Store};
use crate::ui::server::{Calls, Handle, Opening};

pub(super) const MAX_STUDENTS: usize = 300;

struct Plant {
    handle: Handle,
    thread: JoinHandle<Result<(), Error>>,
    is_held: bool,
}

#[derive(Default)]
struct Plants {
    by_name: BTreeMap<StudentName, Plant>,
    /// A student who joins now finds the clock stopped too.
    is_paused: bool,
    has_ended: bool,
}

pub(super) struct Roster {
    folder: ClassFolder,
    /// As `--site` gave it.
    site: String,
    /// The starting state of a new student's plant.
    start: Option<String>,
    plants: Mutex<Plants>,
}

impl Roster {
    pub fn new(folder: ClassFolder, site: &str, start: Option<String>) -> Self {
        Self {
            folder,
            site: site.into(),
            start,
            plants: Mutex::default(),
        }
    }

    fn plants(&self) -> MutexGuard<'_, Plants> {
        self.plants.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Opens the student's plant, unless it is running. One that has failed is opened again.
    pub fn enrol(&self, name: &StudentName) -> Result<Handle, ClassError> {
        let mut plants = self.plants();
        match plants.by_name.get(name) {
            _ if plants.has_ended => return Err(ClassError::Ended),
            Some(plant) if !plant.thread.is_finished() => return Ok(plant.handle.clone()),
            None if plants.by_name.len() >= MAX_STUDENTS => return Err(ClassError::Full),
            Some(_) | None => {}
        }
        let (handle, calls) = Handle::new();
        let catalog = Catalog {
            site: self.site.clone(),
            state_folder: Some(self.folder.of_student(name)),
        };
        let start = self.start.clone();
        let thread = thread::Builder::new()
            .name(name.to_string())
            // As much as the main thread has, since the compilers recurse.
            .stack_size(8 << 20)
            .spawn(move || run_plant(catalog, start.as_deref(), calls))
            .map_err(|_| ClassError::Full)?;
        handle.hold(plants.is_paused);
        let plant = Plant {
            handle: handle.clone(),
            thread,
            is_held: plants.is_paused,
        };
        plants.by_name.insert(name.clone(), plant);
        Ok(handle)
    }

    /// One student's plant, or all of them.
    pub fn chosen(
        &self,
        to: Option<&StudentName>,
    ) -> Result<Vec<(StudentName, Handle)>, ClassError> {
        let plants = self.plants();
        if let Some(name) = to
            && !plants.by_name.contains_key(name)
        {
            return Err(ClassError::NoStudent(name.clone()));
        }
        let all = plants.by_name.iter();
        let chosen = all.filter(|(name, _)| to.is_none_or(|to| to == *name));
        Ok(chosen
            .map(|(name, plant)| (name.clone(), plant.handle.clone()))
            .collect())
    }

    /// Of one student's plant, or of the room.
    pub fn is_held(&self, to: Option<&StudentName>) -> bool {
        let plants = self.plants();
        match to {
            Some(name) => plants.by_name.get(name).is_some_and(|plant| plant.is_held),
            None => plants.is_paused,
        }
    }

    pub fn hold(&self, to: Option<&StudentName>, is_held: bool) {
        let mut plants = self.plants();
        if to.is_none() {
            plants.is_paused = is_held;
        }
        for (name, plant) in &mut plants.by_name {
            if to.is_none_or(|to| to == name) {
                plant.is_held = is_held;
                plant.handle.hold(is_held);
            }
        }
    }

    /// Saves and stops every plant. Gives what went wrong with any.
    pub fn end(&self) -> Vec<String> {
        let mut plants = self.plants();
        plants.has_ended = true;
        let all = std::mem::take(&mut plants.by_name);
        drop(plants);
        for plant in all.values() {
            plant
                .handle
                .stop("the class has ended, and your plant is saved");
        }
        let failure = |(name, plant): (StudentName, Plant)| match plant.thread.join() {
            Ok(Ok(())) => None,
            Ok(Err(error)) => Some(format!("{name}: {error}")),
            Err(_) => Some(format!(
                "{name}: the plant had failed, and has its last save"
            )),
        };
        all.into_iter().filter_map(failure).collect()
    }
}

fn run_plant(catalog: Catalog, start: Option<&str>, calls: Calls) -> Result<(), Error> {
    let folder = catalog.state_folder.clone().unwrap_or_default();
    match Store::open(Some(&folder), &catalog.site, start, false) {
        Ok(opened) => {
            let server = Opening::resume_saved(opened, catalog).for_student(&folder);
            server.run(calls, || {})
        }
        Err(error) => {
            calls.refuse(&error);
            Err(error)
        }
    }
}
