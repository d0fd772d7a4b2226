//! A class: one process that holds a plant for each student, and all their results
//! (docs/class.md). A student holds only a screen.

mod board;
mod commands;
mod door;
mod folder;
mod marks;
mod name;
mod roster;

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use door::Door;
pub use folder::ClassFolder;
pub use marks::marks;
pub use name::StudentName;
use roster::{MAX_STUDENTS, Roster};

use crate::host::control::Answer;
use crate::host::drills::Catalog;
use crate::host::files::reason;
use crate::host::sockets::{Group, Serving};
use crate::host::{Error, Failure};
use crate::site::Site;
use crate::ui::board::Choice;

#[derive(Debug, thiserror::Error)]
pub enum ClassError {
    #[error(
        "{0:?} is not a valid name; use up to {most} letters, digits and . _ - @, and start with \
         a letter or a digit",
        most = name::MAX_CHARS
    )]
    BadName(String),
    #[error("cannot use the folder {0} for a class: {why}", why = reason(.1))]
    Folder(PathBuf, io::Error),
    #[error("no class has been held in {0}")]
    NoClass(PathBuf),
    #[error("no class is running in {0}; the teacher starts one with br340 class serve")]
    NotRunning(PathBuf),
    #[error("a class is already running in {0}")]
    AlreadyRunning(PathBuf),
    #[error("this class is not open to you; ask the teacher to put you in its Unix group")]
    Closed,
    #[error("only the user who runs the class may {0}")]
    OwnerOnly(&'static str),
    #[error("the class is full; it has room for {MAX_STUDENTS} students")]
    Full,
    #[error("you or the class have too many connections open")]
    TooManyConnections,
    #[error("there is no student {0}")]
    NoStudent(StudentName),
    #[error("every plant would write the same file; choose one with --to NAME")]
    OneFileForAll,
    #[error("no student has joined yet")]
    Empty,
    #[error("the class has ended")]
    Ended,
    #[error(transparent)]
    Csv(#[from] csv::Error),
}

impl From<ClassError> for Failure {
    fn from(error: ClassError) -> Self {
        Self::Wrong(error.to_string())
    }
}

pub struct Class {
    roster: Roster,
    has_group: bool,
    site_name: String,
    drills: Vec<Choice>,
    faults: Vec<Choice>,
    /// Set when it has ended, to what went wrong with the plants.
    failures: OnceLock<Vec<String>>,
}

/// A class that is being served.
pub struct Lesson {
    pub class: Arc<Class>,
    serving: Serving,
    lock: File,
}

impl Lesson {
    /// Opens the plants of those who have been here before, and lets students in. `given` is the
    /// site as `--site` had it.
    pub fn begin(
        folder: &ClassFolder,
        given: &str,
        site: &Site,
        group: Option<&Group>,
    ) -> Result<Self, ClassError> {
        let lock = folder.open(group)?;
        let start = site.starts.get(site.start).map(|start| start.name.clone());
        let class = Arc::new(Class {
            roster: Roster::new(folder.clone(), given, start),
            has_group: group.is_some(),
            site_name: site.name.clone(),
            drills: drills_of(given),
            faults: faults_of(site),
            failures: OnceLock::new(),
        });
        let listener = folder.listen(group)?;
        for name in folder.names()?.iter().take(MAX_STUDENTS) {
            class.roster.enrol(name)?;
        }
        Ok(Self {
            serving: listener.serve(Door::new(Arc::clone(&class))),
            class,
            lock,
        })
    }

    /// Returns when the class has been ended, and everybody has been told.
    pub fn wait(self) -> Result<(), Error> {
        self.class.failures.wait();
        let connections = self.serving.close();
        drop(self.lock);
        connections.drain();
        self.class.end().map(drop)
    }
}

impl Class {
    /// Saves and stops every plant.
    pub fn end(&self) -> Result<Answer, Error> {
        let failures = self.failures.get_or_init(|| self.roster.end());
        if !failures.is_empty() {
            return Err(Error::wrong(failures.join("\n")));
        }
        Ok(Answer::default())
    }

    fn has_ended(&self) -> bool {
        self.failures.get().is_some()
    }
}

fn drills_of(site: &str) -> Vec<Choice> {
    let catalog = Catalog {
        site: site.into(),
        state_folder: None,
    };
    let mut choices = Vec::new();
    for drill in catalog.list() {
        choices.push(Choice {
            name: drill.name,
            about: drill.title,
        });
    }
    choices
}

fn faults_of(site: &Site) -> Vec<Choice> {
    let mut choices = Vec::new();
    for fault in &site.faults {
        choices.push(Choice {
            name: fault.name.clone(),
            about: fault.about.clone(),
        });
    }
    choices
}
