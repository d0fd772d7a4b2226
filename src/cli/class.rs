//! `br340 class`

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, Subcommand};

use super::seat::{self, Admission};
use super::{print, remark, service};
use crate::class::{self, ClassError, ClassFolder, Lesson, StudentName};
use crate::host::control::Request;
use crate::host::sockets::{Group, Stream};
use crate::host::{Error, sites};
use crate::ui::protocol::Hello;

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    task: Task,
}

#[derive(Args)]
struct Folder {
    /// The class's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

#[derive(Subcommand)]
enum Task {
    /// Run a plant for each student and record their results, until SIGTERM or Ctrl-C
    Serve {
        #[command(flatten)]
        folder: Folder,
        /// A built-in site (reactor, msre, logger, bare), or a site's folder
        #[arg(long, value_name = "NAME|DIR", default_value = "reactor")]
        site: String,
        /// The starting state of each new student's plant; the site's first by default
        #[arg(long, value_name = "NAME")]
        start: Option<String>,
        /// The Unix group whose members may join; by default only your account can
        #[arg(long)]
        group: Option<String>,
    },
    /// Open a student's console
    Join {
        #[command(flatten)]
        folder: Folder,
        /// Join under this name (only from the account that runs the class)
        #[arg(long = "as", value_name = "NAME")]
        name: Option<StudentName>,
        /// Draw with ASCII characters only
        #[arg(long)]
        ascii: bool,
    },
    /// Open the teacher's screen
    Board {
        #[command(flatten)]
        folder: Folder,
        /// Draw with ASCII characters only
        #[arg(long)]
        ascii: bool,
    },
    /// Send one command to a student's plant, or to all, and print the replies
    Ctl {
        #[command(flatten)]
        folder: Folder,
        /// The student to send it to; all students by default
        #[arg(long, value_name = "NAME")]
        to: Option<String>,
        /// The command, such as: say Ten minutes left. Quote it, or put -- first, if it has an option such as -m
        #[arg(required = true, allow_negative_numbers = true)]
        command: Vec<String>,
    },
    /// Print every attempt at a drill, as CSV
    Marks {
        #[command(flatten)]
        folder: Folder,
    },
}

impl Folder {
    fn class(&self) -> ClassFolder {
        ClassFolder(self.folder.clone())
    }

    fn call(&self, hello: &Hello) -> Result<Admission, Error> {
        let stream =
            Stream::connect(&self.class().socket()).map_err(|error| match error.kind() {
                ErrorKind::PermissionDenied => ClassError::Closed,
                _ => ClassError::NotRunning(self.folder.clone()),
            })?;
        Ok(seat::ask(stream, hello)?)
    }
}

pub fn class(options: &Options) -> Result<(), Error> {
    const INSTEAD: &str = "with no screen use br340 class ctl";
    match &options.task {
        Task::Serve {
            folder,
            site,
            start,
            group,
        } => serve(&folder.class(), site, start.as_deref(), group.as_deref()),
        Task::Join {
            folder,
            name,
            ascii,
        } => {
            let terminal = seat::terminal(*ascii, "a class can be joined only from a terminal")?;
            let name = name.as_ref().map(StudentName::to_string);
            folder.call(&Hello::Student(terminal, name))?.sit(None)
        }
        Task::Board { folder, ascii } => {
            let terminal = seat::terminal(*ascii, INSTEAD)?;
            folder.call(&Hello::Board(terminal))?.sit(None)
        }
        Task::Ctl {
            folder,
            to,
            command,
        } => {
            let hello = Hello::Command(to.clone(), Request::new(command)?);
            let text = folder.call(&hello)?.into_answer()?;
            print(text.lines()).map(drop)
        }
        Task::Marks { folder } => {
            let table = class::marks(&folder.class())?;
            // Without a byte-order mark, some spreadsheets misread all that is not ASCII.
            let mark = if table.is_ascii() { "" } else { "\u{feff}" };
            print(format!("{mark}{table}").lines()).map(drop)
        }
    }
}

fn serve(
    folder: &ClassFolder,
    given: &str,
    start: Option<&str>,
    group_name: Option<&str>,
) -> Result<(), Error> {
    let named = |name| {
        Group::named(name).ok_or_else(|| Error::wrong(format!("there is no Unix group {name}")))
    };
    let group = group_name.map(named).transpose()?;
    let stop_signals = service::StopSignals::catch()?;
    // A site that cannot start should say so now, and not to each student.
    let site = sites::site_at(given, start).map_err(Error::wrong)?;
    let site = sites::fresh_installation(site).map_err(Error::wrong)?.site;
    let lesson = Lesson::begin(folder, given, &site, group.as_ref())?;
    let path = folder.path().display();
    if let Some(barred) = group.and_then(|group| group.barred_at(folder.path())) {
        let barred = barred.display();
        remark(&format!(
            "the group cannot enter {barred}, and so cannot reach {path}"
        ));
    }
    remark(&format!(
        "the class is open; a student runs: br340 class join {path}"
    ));
    let class = Arc::clone(&lesson.class);
    // What went wrong is given again below.
    stop_signals.then(move || _ = class.end());
    lesson.wait()
}
