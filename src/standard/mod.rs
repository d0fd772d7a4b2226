//! The standard program: assembling it for a site.
//!
//! The program itself is 340 source, in `images/standard/`. Nothing here decides an alarm or types
//! a line.

mod alarms;
mod assembler_deck;
mod assembler_tables;
mod control;
mod conversion;
mod drum_programs;
mod fit;
mod functional;
mod functions;
mod layout;
mod mnemonics;
mod overlays;
mod points;
mod reports;
mod source;
mod tables;
#[cfg(test)]
mod tests;

pub use crate::site::TICK;
pub use assembler_deck::assembler_deck;
pub use control::{RECORD_WORDS as PROGRAM_RECORD_WORDS, RECORDS_LABEL as PROGRAM_RECORDS_LABEL};
pub use conversion::NO_LIMIT;
pub use fit::Fit;
pub use functions::{FAST_SCAN_NAME, FAST_SCAN_USAGE, FUNCTIONS, PROGRAM_FUNCTIONS};
pub use reports::{CONTROLLER_ALARM, CONTROLLER_TAG, DRUM_ALARM, DRUM_TAG};
pub use source::cell_name;
pub use tables::FREE_CORE;

use std::collections::{BTreeMap, BTreeSet};

use crate::cpu340::{Address, BLOCK_WORDS, Word};
use crate::lang::Program;
use crate::lang::asm340::{self, Assembly, Includes, Values};
use crate::lang::library::{Library, image};
use crate::site::{SETTINGS_FILE, Site};
use crate::subsystems::drum::{AREA_WORDS, SECTORS};
use crate::text::{Diagnostic, Diagnostics};
use drum_programs::{DIRECTORY_WORDS, DrumProgram};
use layout::{Layout, RestartArea, WINDOW, place_in_core};
use overlays::Station;
use source::SITE_PREFIX;
use tables::Tables;

/// The names of cells in the switched blocks, with their places in the whole of core.
pub type FarSymbols = BTreeMap<String, u32>;

/// What goes on the drum: the resident program at its places in core, and then the rest.
pub struct System {
    pub resident: Program,
    pub far_symbols: FarSymbols,
    /// Each word with its place on the drum.
    pub drum: Vec<(usize, Word)>,
    pub guarded_areas: BTreeSet<usize>,
}

fn ticks(time: u64) -> usize {
    time.div_ceil(TICK) as usize
}

/// Assembles the standard program in the roomiest layout that holds the site.
pub fn assemble(site: &Site) -> Result<System, Diagnostics> {
    for layout in Layout::candidates(site) {
        let tables = Tables::new(site, layout);
        if let Some(main) = resident_if_it_fits(&tables)? {
            return build_system(main, &tables);
        }
    }
    Err(too_large(site, "core", site.core_words))
}

impl Includes for &Tables<'_> {
    fn open(&mut self, from: &str, name: &str) -> Result<(String, String), String> {
        let text = match name {
            "site.s340" => self.sizes() + &drum_programs::constants(self.layout)?,
            "tables.s340" => self.resident(),
            "overlays.s340" => overlays::constants()?,
            "legal-forms.s340" => mnemonics::legal_forms(),
            "program-functions.s340" => self.function_rows(),
            "program-tables.s340" => self.program_tables.clone(),
            "assembler-tables.s340" => assembler_tables::in_core(),
            "assembler-drum-tables.s340" => assembler_tables::on_drum()?,
            "operations.s340" => mnemonics::source(),
            _ => match standard_file(self, name) {
                Some(text) => text,
                None => return Library.open(from, name),
            },
        };
        Ok((name.into(), text))
    }
}

/// The text of one of the program's own files, or of the option that stands for it.
fn standard_file(tables: &Tables<'_>, name: &str) -> Option<String> {
    let paths = match tables.layout.option(tables.site, name) {
        Some(option) => vec![
            format!("standard/options/{option}.s340"),
            format!("standard/{option}.s340"),
        ],
        None => vec![
            format!("standard/{name}"),
            format!("standard/drum/{name}"),
            format!("standard/control/{name}"),
        ],
    };
    paths.iter().find_map(|path| image(path).ok())
}

fn assemble_file(
    file: &str,
    known: &Values,
    mut tables: &Tables<'_>,
) -> Result<Assembly, Diagnostics> {
    let source = format!("INCLUDE \"{file}.s340\"");
    asm340::assemble_beside(known, "standard", &source, &mut tables)
}

/// The value of a symbol, or zero if the program has none of that name.
fn value_of(main: &Assembly, name: &str) -> usize {
    main.values.get(name).map_or(0, |&value| value as usize)
}

fn resident_if_it_fits(tables: &Tables<'_>) -> Result<Option<Assembly>, Diagnostics> {
    let main = match assemble_file("main", &Values::new(), tables) {
        Ok(main) => main,
        Err(errors) if errors.overflow_core() => return Ok(None),
        Err(errors) => return Err(errors),
    };
    let clears_dedicated_cells = value_of(&main, "PROGRAM_END") <= value_of(&main, "CONTROL");
    let low_ends = ["BELOW_WINDOW", "BELOW_PROGRAMS"];
    let clears_window = low_ends.iter().all(|end| value_of(&main, end) <= WINDOW);
    Ok((clears_dedicated_cells && clears_window).then_some(main))
}

/// An error that points at the line of `site.toml` that gives the size of a memory.
fn too_large(site: &Site, memory: &str, words: usize) -> Diagnostics {
    let points = site.points.len();
    let reports = reports::watched(site).len();
    let why = format!(
        "the standard program, {points} points and {reports} reports \
         do not fit in {words} words of {memory}"
    );
    let text = &site.files[SETTINGS_FILE];
    let at = text.find(&format!("\n{memory}")).map_or(0, |at| at + 1);
    Diagnostic::within(SETTINGS_FILE, text, at..at + memory.len(), why).into()
}

/// The drum while it is being laid out. A later word replaces an earlier one at the same place.
struct DrumImage {
    words: Vec<(usize, Word)>,
    /// The first place beyond the image of core and all that has been appended.
    end: usize,
}

impl DrumImage {
    fn put_number(&mut self, place: usize, number: usize) {
        self.words.push((place, Word::new(number as u32)));
    }

    fn put_program(&mut self, program: &Program, place_of: impl Fn(Address) -> usize) {
        for placed in &program.words {
            self.words.push((place_of(placed.address), placed.word));
        }
    }

    fn append_program(&mut self, program: &Program) {
        let start = self.end;
        self.put_program(program, |address| start + address.index());
        self.end += program.words.len();
    }

    fn append(&mut self, words: &[Word]) {
        self.words.extend((self.end..).zip(words.iter().copied()));
        self.end += words.len();
    }
}

fn build_system(main: Assembly, tables: &Tables<'_>) -> Result<System, Diagnostics> {
    let &Tables { site, layout, .. } = tables;
    let core_image_end = match layout {
        Layout::Far => (layout.blocks(site) + 3) * BLOCK_WORDS,
        _ => value_of(&main, "IMAGE_END"),
    };
    let mut drum = DrumImage {
        words: Vec::new(),
        end: core_image_end,
    };
    drum.put_program(&main.program, Address::index);
    let mut far_symbols = add_switched_blocks(&mut drum, &main, tables)?;
    let station = add_drum_programs(&mut drum, &main, tables)?;
    if !layout.has_texts_in_core() {
        drum.put_number(value_of(&main, "TEXTS"), drum.end);
        drum.append(&tables.stored_texts());
    }
    if let Some(station) = station {
        let tracks_end = station.add_overlays(&mut drum, tables)?;
        drum.put_number(value_of(&main, "END_OF_TRACKS"), tracks_end / SECTORS);
    }

    let kept = RestartArea::of(site).start;
    let first_unguarded = drum.end.next_multiple_of(AREA_WORDS);
    if drum.end > kept {
        return Err(too_large(site, "drum", site.standard_drum_words));
    }
    if layout == Layout::Station {
        drum.put_number(value_of(&main, "FREE_TRACK"), first_unguarded / SECTORS);
    }

    // On a small drum the restart data may have to share the last of these.
    let mut guarded_areas = BTreeSet::from_iter(0..first_unguarded.min(kept) / AREA_WORDS);
    if !site.programs.is_empty() {
        let control = control::add(&mut drum, &main, tables)?;
        far_symbols.extend(control.symbols);
        guarded_areas.extend(control.guarded_areas);
    }

    let mut resident = main.program;
    resident.symbols.0 = without_prefix(resident.symbols.0);
    Ok(System {
        resident,
        far_symbols,
        drum: drum.words,
        guarded_areas,
    })
}

/// Assembles the points' records that lie in switched blocks, and gives their names.
fn add_switched_blocks(
    drum: &mut DrumImage,
    main: &Assembly,
    tables: &Tables<'_>,
) -> Result<FarSymbols, Diagnostics> {
    let mut far_symbols = FarSymbols::new();
    for bank in tables.layout.banks(tables.site) {
        let Some(block) = bank.block else { continue };
        let source = tables.bank(&bank);
        let records = asm340::assemble_beside(&main.values, "records", &source, &mut Library)?;
        drum.put_program(&records.program, |address| place_in_core(block, address));
        for (name, address) in without_prefix(records.program.symbols.0) {
            far_symbols.insert(name, place_in_core(block, address) as u32);
        }
    }
    Ok(far_symbols)
}

/// Assembles the programs that stay on the drum, and fills in the resident's directory of them.
/// Gives the programmer's station, if the site has one.
fn add_drum_programs(
    drum: &mut DrumImage,
    main: &Assembly,
    tables: &Tables<'_>,
) -> Result<Option<Station>, Diagnostics> {
    let mut station = None;
    for drum_program in DrumProgram::all() {
        if !drum_program.is_in(tables.layout) {
            continue;
        }
        let assembly = assemble_file(drum_program.name, &main.values, tables)?;
        if drum_program.is_station() {
            station = Some(Station::new(main, &assembly, drum.end));
        }
        let program = assembly.program;
        let relative_words = drum_program.relative_words(&program)?;
        let constant_words = program.words.len() - relative_words;

        let row = value_of(main, "DIRECTORY") + DIRECTORY_WORDS * drum_program.number;
        drum.put_number(row + value_of(main, "D_ADDRESS"), drum.end);
        drum.put_number(row + value_of(main, "D_RELATIVE"), relative_words);
        drum.put_number(row + value_of(main, "D_CONSTANT"), constant_words);
        drum.append_program(&program);
    }
    Ok(station)
}

/// The site's labels take the place of any of the program's that are spelled alike.
fn without_prefix(labels: BTreeMap<String, Address>) -> BTreeMap<String, Address> {
    let mut renamed = BTreeMap::new();
    for (name, address) in labels {
        if let Some(site_name) = name.strip_prefix(SITE_PREFIX) {
            renamed.insert(site_name.to_owned(), address);
        } else {
            renamed.entry(name).or_insert(address);
        }
    }
    renamed
}
