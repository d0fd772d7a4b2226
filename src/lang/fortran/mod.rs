//! FORTRAN II, as the IBM 1620 had it, with the 340's additions (docs/fortran.md).
//!
//! `deck` finds the source among a collector's cards, `cards` joins those into statements, `units`
//! groups the statements into the main program and its subprograms, and `compiler` turns each unit
//! into code in one pass.

mod calls;
mod card_image;
mod cards;
mod columns;
mod compiler;
mod control;
mod deck;
mod equivalence;
mod expression;
mod format;
mod functions;
mod hollerith;
mod loops;
mod monitor;
mod numeric;
mod passing;
mod plant;
mod plotter;
mod skipped;
mod statement;
mod storage;
mod syntax;
mod transfer;
mod units;

use std::path::Path;

use super::Sources;
use super::backend::{Compiled, Dialect, Emitter, Placement};
use super::fault::{Fault, Faults};
use crate::text::Diagnostics;
use calls::CallGraph;
pub use card_image::Card;
use cards::Statement;
pub use deck::Deck;
use storage::Storage;
use units::Unit;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// With none given, a program has the 340 to itself unless it uses the plant.
    pub placement: Option<Placement>,
    /// With none given, it is the 1620's for a deck with monitor cards.
    pub dialect: Option<Dialect>,
}

/// Whether a file's name shows it to be FORTRAN.
pub fn is_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let is_it = |known: &&str| extension.eq_ignore_ascii_case(known);
    ["f", "for", "ftn", "f2", "fortran"].iter().any(is_it)
}

/// The first program of one file.
pub fn compile(
    file: &str,
    text: &str,
    placement: Option<Placement>,
) -> Result<Compiled, Diagnostics> {
    let sources = Sources::of_file(file, text)?;
    Deck::read(&sources, 1)?.compile(Options {
        placement,
        dialect: None,
    })
}

impl Deck<'_> {
    pub fn compile(&self, options: Options) -> Result<Compiled, Diagnostics> {
        let linked = self
            .translate(options)
            .and_then(|code| self.link(code, options));
        linked.map_err(|faults| faults.diagnose_in(self.sources))
    }

    /// The compiler's report on a program, or on subprograms that have no main program yet.
    pub fn check(&self, options: Options) -> Result<Vec<String>, Diagnostics> {
        let report = self.translate(options).and_then(|code| {
            if code.main.is_none() && !code.subprograms.is_empty() {
                return Ok(code.report_on_subprograms(self.sources.title()));
            }
            Ok(self.link(code, options)?.listing)
        });
        report.map_err(|faults| faults.diagnose_in(self.sources))
    }

    fn translate(&self, options: Options) -> Result<Code, Faults> {
        let mut faults = Faults::default();
        let mut statements = Vec::new();
        for cards in &self.compilations {
            statements.extend(cards::read(cards, &mut faults));
        }
        let units = units::split(&statements, self.sources, &mut faults);
        let usual = if self.has_monitor_cards {
            Dialect::Ibm1620
        } else {
            Dialect::Native
        };
        let mut emitter = Emitter::in_dialect(options.dialect.unwrap_or(usual));
        let call_graph = compile_units(&units, self.sources, &mut emitter, &mut faults);
        mention_ignored_columns(&statements, &mut faults);
        if !faults.is_empty() {
            return Err(faults);
        }
        let (mains, subprograms): (Vec<_>, Vec<_>) = units.into_iter().partition(Unit::is_main);
        Ok(Code {
            emitter,
            call_graph,
            main: mains.into_iter().next().map(|unit| unit.name),
            subprograms: subprograms.into_iter().map(|unit| unit.name).collect(),
            last_line: statements.last().map_or(1, |statement| statement.line),
        })
    }

    fn link(&self, code: Code, options: Options) -> Result<Compiled, Faults> {
        let last_line = code.last_line;
        let Some(main) = &code.main else {
            return Err(Fault::on_line(last_line, "there is no main program").into());
        };
        let needs_plant = code.emitter.needs_plant();
        let placement = options.placement.unwrap_or(if needs_plant {
            Placement::Job
        } else {
            Placement::Alone
        });
        if placement == Placement::Alone && needs_plant {
            let why = "this program uses the plant or the clock, so it runs only as a job";
            return Err(Fault::on_line(last_line, why).into());
        }
        let title = self.sources.title();
        Ok(code.emitter.link(title, main, placement, last_line)?)
    }
}

/// What has compiled without error, before it is linked.
struct Code {
    emitter: Emitter,
    call_graph: CallGraph,
    main: Option<String>,
    subprograms: Vec<String>,
    last_line: usize,
}

impl Code {
    fn report_on_subprograms(&self, title: &str) -> Vec<String> {
        let names = self.subprograms.join(", ");
        let mut report = vec![format!(
            "{title}: no errors in {names}; to run, name a main program's file as well"
        )];
        let mut missing = self.call_graph.callees();
        missing.retain(|callee| !self.subprograms.iter().any(|own| own == callee));
        if !missing.is_empty() {
            let names = Vec::from_iter(missing).join(", ");
            report.push(format!("{title}: another file must supply {names}"));
        }
        report
    }
}

fn compile_units(
    units: &[Unit<'_>],
    sources: &Sources,
    emitter: &mut Emitter,
    faults: &mut Faults,
) -> CallGraph {
    let mut call_graph = CallGraph::default();
    let mut common_words = 0;
    for unit in units {
        let storage = Storage::declare(unit, emitter, faults);
        common_words = common_words.max(storage.common_words);
        compiler::compile_unit(
            unit,
            units,
            storage,
            emitter,
            &mut call_graph,
            sources,
            faults,
        );
    }
    emitter.reserve(storage::COMMON_LABEL, common_words, &[]);
    faults.record(call_graph.check_recursion());
    call_graph
}

/// Text beyond column 72 is a likely cause of any fault in its statement.
fn mention_ignored_columns(statements: &[Statement], faults: &mut Faults) {
    for fault in faults.iter_mut() {
        let mut truncated = statements.iter().filter(|statement| statement.is_truncated);
        if truncated.any(|statement| statement.covers_line(fault.line)) {
            fault.message += " (columns from 73 on are ignored)";
        }
    }
}
