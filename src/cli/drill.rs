//! `br340 drill`

use std::path::{Path, PathBuf};

use clap::Args;

use super::progress::Progress;
use super::{console, fresh_installation, print, print_outputs, remark};
use crate::command::{DrillMode, Speed};
use crate::drill::Origin;
use crate::host::drills::{self, Catalog};
use crate::host::files::{self, Overwrite};
use crate::host::{Error, Runtime, Seat, kinds, sites};
use crate::text::columns;

#[derive(Args)]
#[group(id = "drill")]
pub struct Options {
    /// A drill's name or file, or "list" to list the drills, or "new" to draft one
    name: String,
    /// With new, the file to write the draft to
    #[arg(requires = "from")]
    file: Option<PathBuf>,
    /// With new, the journal to draft the drill from
    #[arg(long, value_name = "JOURNAL", requires = "file")]
    from: Option<PathBuf>,
    /// Score the commands in this script, with no screen
    #[arg(long, value_name = "FILE", conflicts_with = "demo")]
    script: Option<PathBuf>,
    /// Score the model answer, with no screen
    #[arg(long)]
    demo: bool,
    /// With --demo, watch it in the console
    #[arg(long, requires = "demo")]
    watch: bool,
    /// Hide the steps and hints, and block shortcuts such as force
    #[arg(long, conflicts_with = "demo")]
    exam: bool,
    /// The random seed, which varies the timing and what fails; 1 by default with no screen
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// With no screen, also save the debrief, as FILE.html, FILE.md or FILE.json
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Print the drill's file, to copy and edit
    #[arg(long)]
    print: bool,
    #[command(flatten)]
    console: console::Options,
}

impl Options {
    fn overwrite(&self) -> Overwrite {
        self.console.site.force.overwrite()
    }

    fn mode(&self) -> DrillMode {
        if self.demo {
            DrillMode::Demo
        } else if self.exam {
            DrillMode::Exam
        } else {
            DrillMode::Guided
        }
    }
}

pub fn drill(options: &Options) -> Result<(), Error> {
    let catalog = options.console.catalog();
    if let (Some(file), Some(journal)) = (&options.file, &options.from) {
        draft(options, file, journal)
    } else if options.name == "list" {
        list(&catalog)
    } else if options.print {
        let listed = catalog.find(&options.name, Path::new(""))?;
        print(listed.text.lines()).map(drop)
    } else if options.script.is_some() || (options.demo && !options.watch) {
        score(catalog, options)
    } else {
        open_console(options)
    }
}

fn draft(options: &Options, file: &Path, journal: &Path) -> Result<(), Error> {
    if options.name != "new" {
        return Err(Error::wrong("--from goes with br340 drill new FILE"));
    }
    drills::draft(file, options.overwrite(), journal)?;
    let file = file.display();
    print([format!(
        "{file} is drafted; try it with br340 drill {file} --demo"
    )])
    .map(drop)
}

fn list(catalog: &Catalog) -> Result<(), Error> {
    // A site that cannot be opened is an error, and not an empty list.
    sites::site(&catalog.site).map_err(Error::wrong)?;
    let mut rows = Vec::new();
    for drill in catalog.list() {
        let level = format!("level {}", drill.level.max(1));
        let progress = drill.progress.to_string();
        rows.push(vec![drill.name, level, drill.title, progress]);
    }
    print(columns(rows)).map(drop)
}

fn open_console(options: &Options) -> Result<(), Error> {
    let mode = options.mode().name();
    let seed = options
        .seed
        .map(|seed| seed.to_string())
        .unwrap_or_default();
    let command = format!("drill \"{}\" {mode} {seed}", options.name);
    console::open(&options.console, Some(&command))
}

/// Runs the script or the model answer with no screen, and prints the debrief.
fn score(catalog: Catalog, options: &Options) -> Result<(), Error> {
    let fresh = fresh_installation(&catalog.site)?;
    let mut runtime = Runtime::new(fresh.clone(), Speed::Max);
    runtime.catalog = catalog;
    let mut seat = Seat::new(&mut runtime);
    let listed = runtime.catalog.find(&options.name, Path::new(""))?;
    let drill = listed.read(&fresh, options.seed.unwrap_or(1))?;
    seat.start_drill_from(&mut runtime, drill, options.mode(), fresh)?;
    if let Some(note) = &listed.encoding_note {
        remark(note);
    }
    if let Some(path) = &options.save {
        files::check_replaceable(path, kinds::DEBRIEF, options.overwrite())?;
    }
    if let Some(path) = &options.script {
        seat.queue_file(path, Origin::Trainee)?;
        runtime.mark_drill_scripted();
    }
    runtime.open_ports(options.console.site.open_ports()?);
    options.console.site.start_recording(&mut runtime)?;
    run_to_end(&mut runtime, &mut seat)?;
    let debrief = runtime.debrief()?;
    print(debrief.lines())?;
    if let Some(path) = &options.save {
        runtime.check_not_in_use(path)?;
        runtime.save_debrief(path, options.overwrite())?;
    }
    runtime.finish_run()?;
    if !debrief.passed {
        return Err(Error::failed_check("the drill was not passed"));
    }
    Ok(())
}

/// After the last command the plant is left to itself until the drill is over.
fn run_to_end(runtime: &mut Runtime, seat: &mut Seat) -> Result<(), Error> {
    let mut progress = Progress::new(runtime);
    runtime.hold_drill_open(true);
    while seat.is_busy() || runtime.judge().is_some_and(|judge| judge.ended.is_none()) {
        runtime.hold_drill_open(seat.is_busy());
        runtime.serve_ports()?;
        let limit = progress.update(runtime, seat).min(runtime.ports_due());
        let result = seat.advance(runtime, limit);
        print_outputs(seat.take_outputs())?;
        match result {
            // What was expected did not come, or an exam refused something. The attempt ends there.
            Err(error) if error.is_failed_check() => {
                remark(&error.to_string());
                runtime.fail_drill("The script stopped at an error")?;
            }
            result => result?,
        }
    }
    Ok(())
}
