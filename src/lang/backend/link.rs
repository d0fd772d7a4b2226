//! Puts a program's source together with the run-time routines that it names, and assembles it.

use std::collections::{BTreeMap, BTreeSet};

use super::{Dialect, Emitter};
use crate::lang::fault::Fault;
use crate::lang::library::{self, Library};
use crate::lang::{Program, asm340};

/// FORTRAN's routines that only the standard program can serve.
const PLANT_ROUTINES: [&str; 16] = [
    "R_PUT_CELL",
    "R_GET_CELL",
    "R_RUN_PROGRAM",
    "R_PULSE",
    "R_DEMAND",
    "R_TIMER",
    "R_RESULT",
    "R_CONTACT",
    "R_FROZEN",
    "R_RELAY",
    "R_MODE",
    "R_POINT",
    "R_ANY_POINT",
    "R_SET_POINT",
    "R_READ_CLOCK",
    "R_WAIT",
];

/// Where a program is to run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Placement {
    /// Under the executive, in the core that it leaves free.
    Job,
    /// In a 340 with 16K of core and nothing else in it.
    Alone,
    /// As one of a site's functional programs, in a switched block.
    Functional,
}

impl Placement {
    fn origin(self) -> usize {
        match self {
            Self::Job | Self::Alone => 0o400,
            Self::Functional => 0o20000,
        }
    }

    /// The words of core that a program may fill.
    fn room(self) -> usize {
        match self {
            Self::Job => 0o10000 - self.origin(),
            Self::Alone => 0o37200 - self.origin(),
            Self::Functional => 0o30000 - self.origin(),
        }
    }

    /// Whose core that is, for messages.
    fn owner(self) -> &'static str {
        match self {
            Self::Job => "a job",
            Self::Alone => "the 340",
            Self::Functional => "a site's program",
        }
    }
}

pub struct Compiled {
    pub assembly: String,
    pub program: Program,
    pub placement: Placement,
    /// The run-time routines that the program's own code names.
    pub routines: BTreeSet<String>,
    /// The compiler's report on the program: its size, and for INDAC its system storage.
    pub listing: Vec<String>,
}

/// `N_` marks what the numerical routines share among themselves.
fn has_runtime_prefix(text: &str) -> bool {
    text.starts_with("R_") || text.starts_with("N_")
}

/// The run-time names in some source, outside its comments and texts.
fn routines_named(source: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    source
        .lines()
        .filter_map(|line| line.split([';', '"']).next())
        .flat_map(move |code| code.split(is_separator))
        .filter(|word| has_runtime_prefix(word))
}

struct RuntimeFile {
    /// As `INCLUDE` knows it.
    name: String,
    text: String,
}

fn runtime_files(placement: Placement, dialect: Dialect) -> Vec<RuntimeFile> {
    // These two define the same routines, one file for each placement.
    let unwanted = match placement {
        Placement::Job | Placement::Functional => "/alone.s340",
        Placement::Alone => "/job.s340",
    };
    let mut paths = library::files("library/runtime");
    paths.extend(library::files("library/numeric"));
    if dialect == Dialect::Ibm1620 {
        // These come last, so that their definitions take the place of the usual ones.
        paths.extend(library::files("library/runtime/ibm1620"));
    }
    paths
        .into_iter()
        .filter(|path| !path.ends_with(unwanted))
        .map(|path| RuntimeFile {
            name: path.replacen("library/", "", 1),
            text: library::image(&path).unwrap_or_default(),
        })
        .collect()
}

/// The names of the files that define the `wanted` routines, and whatever those name in turn.
fn files_needed(wanted: &BTreeSet<String>, files: &[RuntimeFile]) -> BTreeSet<String> {
    let mut defined_in = BTreeMap::new();
    for file in files {
        let definitions = file.text.lines().filter(|line| has_runtime_prefix(line));
        for name in definitions.filter_map(|line| routines_named(line).next()) {
            defined_in.insert(name, file);
        }
    }
    let mut needed = BTreeSet::new();
    let mut waiting: Vec<&str> = wanted.iter().map(String::as_str).collect();
    while let Some(name) = waiting.pop() {
        if let Some(file) = defined_in.get(name)
            && needed.insert(file.name.clone())
        {
            waiting.extend(routines_named(&file.text));
        }
    }
    needed
}

impl Emitter {
    pub fn needs_plant(&self) -> bool {
        self.code
            .iter()
            .flat_map(|line| routines_named(line))
            .any(|name| PLANT_ROUTINES.contains(&name))
    }

    /// `last_line` is where a program that is too large is refused.
    pub fn link(
        self,
        title: &str,
        start: &str,
        placement: Placement,
        last_line: usize,
    ) -> Result<Compiled, Fault> {
        let own_lines = self.code.iter().chain(&self.data);
        let routines = own_lines
            .flat_map(|line| routines_named(line))
            .map(String::from)
            .collect();
        let files = runtime_files(placement, self.dialect);
        let mut includes = Vec::from_iter(files_needed(&routines, &files));
        if placement == Placement::Alone {
            includes.push("library.s340".into());
        }
        let assembly = self.source(title, start, placement.origin(), &includes);

        let room = placement.room();
        let owner = placement.owner();
        let too_much = format!("more than the {room} words of core that {owner} has");
        let assembled =
            asm340::assemble("compiled", &assembly, &mut Library).map_err(|errors| {
                let why = if errors.overflow_core() {
                    format!("the program needs {too_much}")
                } else {
                    format!(
                        "the compiler's own code is wrong: {}",
                        errors.0[0].summary()
                    )
                };
                Fault::on_line(last_line, why)
            })?;
        let end = assembled.values.get("R_PROGRAM_END");
        let words = end.map_or(0, |&end| end as usize - placement.origin());
        if words > room {
            let why = format!("the program needs {words} words, which is {too_much}");
            return Err(Fault::on_line(last_line, why));
        }
        let size = format!("{title}: {words} of the {room} words that {owner} has");
        Ok(Compiled {
            assembly,
            program: assembled.program,
            placement,
            routines,
            listing: vec![size],
        })
    }

    fn source(&self, title: &str, start: &str, origin: usize, includes: &[String]) -> String {
        let code = self.code.join("\n");
        let variables = self.variables.join("\n");
        let data = self.data.join("\n");
        let fences: String = self
            .fences
            .iter()
            .map(|label| format!("        WORD {label}\n"))
            .collect();
        let includes: String = includes
            .iter()
            .map(|name| format!("        INCLUDE \"{name}\"\n"))
            .collect();
        format!(
            r#"; {title}
        INCLUDE "extensions.s340"
        INCLUDE "services.s340"
        ORG {origin:o}
{code}

R_VARIABLES: WORD 0, 0
{variables}
R_VARIABLES_END:
R_FENCES:
{fences}        WORD R_VARIABLES_END

{data}

{includes}        POOL
R_PROGRAM_END:
        END {start}
"#
        )
    }
}
