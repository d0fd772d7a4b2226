//! The drill in progress. It runs on an installation of its own, while the user's waits as it was.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Event, Runtime};
use crate::command::{Command, Device, DrillMode, FileCommand, PlantCommand, Speed};
use crate::drill::{Debrief, Drill, Judge, Origin, RuleError};
use crate::host::drills::{CatalogError, Listed, ModelAnswer};
use crate::host::files::{self, Overwrite};
use crate::host::logs::AlarmHistory;
use crate::host::{Error, kinds};
use crate::installation::{Installation, Sections};

const DEMONSTRATION_SPEED: Speed = Speed::Times(3.0);

#[derive(Debug, thiserror::Error)]
pub enum DrillError {
    #[error("no drill is in progress; the Drills page lists them")]
    NotInProgress,
    #[error("a drill is in progress; drill leave ends it")]
    InProgress,
    #[error("the drill is still in progress; drill end stops it")]
    NotOver,
    #[error("every step is done")]
    NoStepLeft,
    #[error("that is not allowed in an exam")]
    RefusedInExam,
    #[error("a script that is being scored stays in its drill")]
    BeingScored,
    #[error("a debrief is saved as FILE.html, FILE.md or FILE.json, not {0}")]
    DebriefFormat(PathBuf),
    #[error("the drill's setup failed: {0}")]
    SetupFailed(Error),
    #[error("{file}:{line}: a drill's setup takes at most 24h")]
    SetupTooLong { file: String, line: usize },
    #[error(transparent)]
    Rule(RuleError),
}

/// What a drill has displaced, and `drill leave` brings back.
pub(super) struct Home {
    installation: Installation,
    files: BTreeMap<Device, PathBuf>,
    speed: Speed,
    is_paused: bool,
    alarm_history: AlarmHistory,
}

/// A drill in progress, as the console saves it. The judge is JSON, so that it can gain fields.
#[derive(Serialize, Deserialize)]
pub struct Rehearsal {
    installation: Sections,
    judge: String,
}

fn leaves_drill(command: &Command) -> bool {
    matches!(
        command,
        Command::Plant(PlantCommand::Drill(_) | PlantCommand::LeaveDrill)
            | Command::File(FileCommand::Drill(_))
    )
}

fn rewinds(command: &Command) -> bool {
    matches!(
        command,
        Command::Plant(PlantCommand::Rewind(_) | PlantCommand::RewindToMistake)
    )
}

impl Runtime {
    /// The judge of the drill in progress.
    pub fn judge(&self) -> Option<&Judge> {
        self.judge.as_ref()
    }

    /// One of the site's, or the last that was started while it is still on the screen.
    pub(in crate::host) fn drill_named(&self, name: &str) -> Result<Listed, CatalogError> {
        let is_wanted = |last: &&Listed| self.judge.is_some() && last.name == name;
        let last = self.last_drill.as_ref().filter(is_wanted);
        let named = self.catalog.named(name);
        named.or_else(|error| last.cloned().ok_or(error))
    }

    /// The installation that is saved as the user's own, which is never a drill's.
    pub(super) fn own_installation(&self) -> &Installation {
        match &self.home {
            Some(home) => &home.installation,
            None => &self.installation,
        }
    }

    /// The files that the devices of the user's own installation write.
    pub fn own_files(&self) -> BTreeMap<Device, PathBuf> {
        match &self.home {
            Some(home) => home.files.clone(),
            None => self.attachments.paths(),
        }
    }

    /// The drill to save. A demonstration is not saved.
    pub fn rehearsal(&self) -> Option<Rehearsal> {
        let judge = self.judge().filter(|judge| judge.mode != DrillMode::Demo)?;
        Some(Rehearsal {
            installation: self.installation.sections(),
            judge: serde_json::to_string(judge).ok()?,
        })
    }

    pub fn resume_rehearsal(&mut self, rehearsal: Rehearsal) -> Result<(), Error> {
        let installation = Installation::from_sections(rehearsal.installation)?;
        let judge = Judge::from_json(&rehearsal.judge, &installation).map_err(DrillError::Rule)?;
        self.enter_drill(installation, judge)
    }

    /// `installation` has been through the drill's setup.
    pub(in crate::host) fn begin_drill(
        &mut self,
        drill: Drill,
        mode: DrillMode,
        installation: Installation,
    ) -> Result<(), Error> {
        let judge = Judge::new(drill, mode, &installation).map_err(DrillError::Rule)?;
        let model_answer = ModelAnswer::starting_from(installation.clone());
        self.abandon_exam();
        self.enter_drill(installation, judge)?;
        self.model_answer = model_answer;
        self.set_speed(match mode {
            DrillMode::Demo => DEMONSTRATION_SPEED,
            DrillMode::Guided | DrillMode::Exam => Speed::Times(1.0),
        });
        self.announce(Event::DrillChanged);
        Ok(())
    }

    fn enter_drill(&mut self, installation: Installation, judge: Judge) -> Result<(), Error> {
        self.leave_attempt();
        let files = self.attachments.paths();
        let name = judge.drill.name.clone();
        let previous = self.jump_to(installation, Some(judge), BTreeMap::new())?;
        self.model_answer = ModelAnswer::default();
        let drill_history = AlarmHistory::of(&self.installation);
        let alarm_history = std::mem::replace(&mut self.alarm_history, drill_history);
        // From one drill to the next, home stays what it was before the first.
        if self.home.is_none() {
            self.home = Some(Home {
                installation: previous,
                files,
                speed: self.speed(),
                is_paused: self.is_paused(),
                alarm_history,
            });
        }
        self.mark_log(&format!("the drill {name} began, on a plant of its own"));
        self.process_notices(Origin::Drill)?;
        self.reset_timeline();
        Ok(())
    }

    /// The judge of an exam that is in progress, if it is the examinee who acts.
    pub(super) fn examiner(&self, origin: Origin) -> Option<&Judge> {
        self.judge()
            .filter(|judge| judge.is_exam() && origin == Origin::Trainee)
    }

    pub(super) fn admit_to_drill(
        &self,
        command: &Command,
        origin: Origin,
    ) -> Result<(), DrillError> {
        let Some(judge) = &self.judge else {
            return Ok(());
        };
        if self
            .examiner(origin)
            .is_some_and(|judge| judge.exam_refuses(command))
        {
            return Err(DrillError::RefusedInExam);
        }
        // Otherwise an exam that is over could be taken up again before its mistake.
        if judge.mode == DrillMode::Exam && origin == Origin::Trainee && rewinds(command) {
            return Err(DrillError::RefusedInExam);
        }
        if judge.is_held_open && leaves_drill(command) {
            return Err(DrillError::BeingScored);
        }
        if matches!(command, Command::File(FileCommand::Restore(_))) {
            return Err(DrillError::InProgress);
        }
        Ok(())
    }

    /// Called whenever the judge may have ended the drill.
    pub(super) fn keep_result(&mut self) {
        let Some(judge) = &self.judge else { return };
        if judge.ended.is_none() || self.is_result_kept {
            return;
        }
        let kept = self
            .catalog
            .keep_result(&judge.debrief(&self.installation.site));
        self.is_result_kept = true;
        self.announce(Event::DrillEnded);
        if let Err(error) = kept {
            self.announce(Event::Remark(error.to_string()));
        }
    }

    /// An exam counts as a try once its clock has started, however it is left.
    fn abandon_exam(&mut self) {
        let now = self.installation.now();
        if let Some(judge) = &mut self.judge
            && judge.is_exam()
            && now > judge.began
        {
            judge.circumstances.abandoned = true;
            judge.end(now);
            self.keep_result();
        }
    }

    /// For a script that gives the trainee's commands.
    pub fn mark_drill_scripted(&mut self) {
        if let Some(judge) = &mut self.judge
            && judge.ended.is_none()
        {
            judge.circumstances.scripted = true;
        }
    }

    /// While it is held open, mistakes still count after the last step, and the drill cannot be
    /// changed for another.
    pub fn hold_drill_open(&mut self, is_held: bool) {
        if let Some(judge) = &mut self.judge {
            judge.is_held_open = is_held;
        }
    }

    /// Ends the drill with a mistake that fails it.
    pub fn fail_drill(&mut self, what: &str) -> Result<(), DrillError> {
        if let Some(judge) = &mut self.judge
            && judge.ended.is_none()
        {
            judge.fail(self.installation.now(), what);
        }
        self.end_drill()
    }

    pub fn end_drill(&mut self) -> Result<(), DrillError> {
        let judge = self.judge.as_mut().ok_or(DrillError::NotInProgress)?;
        let now = self.installation.now();
        // A student who was away has not failed it.
        if self.archive.is_some() && judge.ended.is_none() && now == judge.began {
            judge.circumstances.abandoned = true;
        }
        judge.end(now);
        self.keep_result();
        Ok(())
    }

    pub fn leave_drill(&mut self) -> Result<(), Error> {
        self.judge().ok_or(DrillError::NotInProgress)?;
        self.abandon_exam();
        self.leave_attempt();
        // Home is given up only after the jump, which can fail.
        let installation = self.own_installation().clone();
        self.jump_to(installation, None, self.own_files())?;
        if let Some(home) = self.home.take() {
            self.alarm_history = home.alarm_history;
            self.set_speed(home.speed);
            self.set_paused(home.is_paused);
        }
        self.mark_log("the drill was left, for the plant as it was");
        self.reset_timeline();
        self.announce(Event::DrillChanged);
        Ok(())
    }

    /// The hint for the current step, or else its task.
    pub fn hint(&self) -> Result<&str, DrillError> {
        let judge = self.judge().ok_or(DrillError::NotInProgress)?;
        let number = judge.next_step().ok_or(DrillError::NoStepLeft)?;
        let step = &judge.drill.steps[number];
        if step.hint.is_empty() {
            Ok(&step.task)
        } else {
            Ok(&step.hint)
        }
    }

    pub fn debrief(&self) -> Result<Debrief, DrillError> {
        let judge = self.judge().ok_or(DrillError::NotInProgress)?;
        if judge.ended.is_none() {
            return Err(DrillError::NotOver);
        }
        let mut debrief = judge.debrief(&self.installation.site);
        if judge.mode != DrillMode::Demo {
            let model = self.model_answer.timeline(&judge.drill, &self.catalog);
            debrief.compare_with(model, judge.began);
        }
        Ok(debrief)
    }

    pub fn save_debrief(&self, path: &Path, overwrite: Overwrite) -> Result<(), Error> {
        let debrief = self.debrief()?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let text = match extension.to_str() {
            Some("json") => debrief.json(),
            Some("html" | "htm") => debrief.html(),
            Some("md" | "markdown") => debrief.markdown(),
            _ => return Err(DrillError::DebriefFormat(path.into()).into()),
        };
        Ok(files::write(
            path,
            kinds::DEBRIEF,
            overwrite,
            text.as_bytes(),
        )?)
    }
}
