//! What a seat may do. A command's type says what it reaches, so nothing here names a verb.

use serde::{Deserialize, Serialize};

use super::Seat;
use crate::command::{Command, PlantCommand};
use crate::drill::{Judge, Origin};
use crate::host::Runtime;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Rights {
    Owner,
    /// Works a plant of their own in the teacher's process, and so reaches no host file.
    Student,
    Watcher,
}

#[derive(Debug, thiserror::Error)]
pub enum RightsError {
    #[error("you are only watching, and can change nothing")]
    Watching,
    #[error("students cannot access files")]
    NoFiles,
    #[error("only the teacher may do that")]
    OwnerOnly,
    #[error("an exam must be scored before you leave it; use drill end")]
    NoResult,
    #[error("your files are over their quota; ask the teacher to clear some")]
    OverQuota,
    #[error("this plant runs only as long as whatever started it")]
    FixedLifetime,
}

impl Seat {
    /// The instructor's commands run at a seat, so that they can turn its page, but not with its
    /// rights.
    pub(super) fn rights_of(&self, origin: Origin) -> Rights {
        match origin {
            Origin::Instructor => Rights::Owner,
            Origin::Trainee | Origin::Drill => self.rights,
        }
    }
}

impl Rights {
    pub(super) fn admit(self, command: &Command, runtime: &Runtime) -> Result<(), RightsError> {
        match (self, command) {
            (Self::Owner, _) | (_, Command::View(_)) => Ok(()),
            (Self::Watcher, _) => Err(RightsError::Watching),
            (Self::Student, Command::Plant(command)) => admit_student(command, runtime),
            (Self::Student, Command::File(_)) => Err(RightsError::NoFiles),
            (Self::Student, Command::Service(_)) => Err(RightsError::OwnerOnly),
        }
    }
}

fn admit_student(command: &PlantCommand, runtime: &Runtime) -> Result<(), RightsError> {
    use PlantCommand::{Drill, LeaveDrill, Rewind, RewindToMistake};
    // Another drill could be this one's model answer.
    if matches!(command, Drill(_) | LeaveDrill) && runtime.judge().is_some_and(Judge::is_exam) {
        return Err(RightsError::NoResult);
    }
    // Each of these can lead to another result.
    if matches!(command, Drill(_) | Rewind(_) | RewindToMistake) && runtime.is_over_quota() {
        return Err(RightsError::OverQuota);
    }
    Ok(())
}
