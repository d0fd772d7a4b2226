//! Lays out operations control (`images/standard/control`) and a site's functional programs.
//!
//! They lie on the drum beyond the standard program's part. First comes what is guarded: operations
//! control, and each program as it was compiled. Then come the programs' settings, and room for each
//! to be rolled out.

use std::collections::BTreeSet;

use super::functional::{self, Image};
use super::layout::{CONTROL_BLOCK, WINDOW, place_in_core};
use super::source::{Source, word};
use super::tables::Tables;
use super::{DrumImage, FarSymbols, assemble_file, ticks, too_large, value_of};
use crate::cpu340::{Address, BLOCK_WORDS, Instruction, Word};
use crate::lang::asm340::{Assembly, Values};
use crate::site::{FunctionalProgram, Site};
use crate::subsystems::drum::{AREA_WORDS, SECTORS};
use crate::text::Diagnostics;

/// The label of the first program's record, among the installation's symbols.
pub const RECORDS_LABEL: &str = "PROGRAM_RECORDS";
/// The words of a record. `control/operations-control.s340` names them.
pub const RECORD_WORDS: usize = 0o43;

/// What a program has while it runs, beside the library's cells.
const REGISTER_CELLS: [&str; 11] = [
    "PROGRAM_CALL",
    "PROGRAM_ASKS",
    "PROGRAM_NEXT",
    "PROGRAM_A",
    "PROGRAM_B",
    "PROGRAM_C",
    "PROGRAM_X",
    "PROGRAM_I1",
    "PROGRAM_I2",
    "PROGRAM_I3",
    "BACKGROUND.FLAGS",
];
/// Where the Operation Extensions of the library and of the executive leave their links.
const EXTENSION_CELLS: [std::ops::Range<usize>; 2] = [0o200..0o242, 0o360..0o370];

/// A program's two places on the drum.
struct Stored<'a> {
    program: &'a FunctionalProgram,
    image: Image,
    place: usize,
    swap_place: usize,
}

/// What operations control adds to a system.
pub struct Control {
    pub symbols: FarSymbols,
    pub guarded_areas: std::ops::Range<usize>,
}

/// The rows of `FUNCTIONS` that go to operations control.
pub fn function_rows(site: &Site) -> String {
    let mut source = Source::default();
    if site.programs.is_empty() {
        return source.into_text();
    }
    let mut codes = Vec::from(["53", "CANCELLED+53", "54", "55", "56"].map(String::from));
    for switch in site.programs.iter().flat_map(|program| &program.switch) {
        codes.push(switch.code.to_string());
        codes.push(format!("CANCELLED+{}", switch.code));
    }
    for code in codes {
        source.line(format!("        HALVES {code}, PROGRAM_REQUEST"));
    }
    source.into_text()
}

pub fn add(
    drum: &mut DrumImage,
    main: &Assembly,
    tables: &Tables<'_>,
) -> Result<Control, Diagnostics> {
    let site = tables.site;
    let start = site.standard_drum_words;
    let images = functional::translate_all(site)?;
    let program_words: usize = images.iter().map(|image| image.words.len()).sum();
    let mut place = start + AREA_WORDS;
    let settings = (place + program_words).next_multiple_of(AREA_WORDS);
    let mut swap_place = settings + SECTORS;
    if swap_place + program_words > site.drum_words {
        return Err(too_large(site, "drum", site.drum_words));
    }

    let mut stored = Vec::new();
    for (program, image) in site.programs.iter().zip(images) {
        let size = image.words.len();
        drum.words
            .extend((place..).zip(image.words.iter().copied()));
        stored.push(Stored {
            program,
            image,
            place,
            swap_place,
        });
        place += size;
        swap_place += size;
    }

    let mut known: Values = main.values.clone();
    known.insert("SETTINGS_ON_DRUM".into(), settings as i64);
    let with_programs =
        Tables::new(site, tables.layout).with_program_tables(program_tables(&stored, main, tables));
    let control = assemble_file("operations-control", &known, &with_programs)?;
    if value_of(&control, "BUFFERS_END") > WINDOW + BLOCK_WORDS {
        let why = "the programs' names and modes do not fit in core; shorten them";
        return Err(functional::refusal(site, &site.programs[0], why));
    }
    drum.put_program(&control.program, |address| start + address.index() - WINDOW);
    let size = value_of(&control, "CONTROL_END") - WINDOW;
    drum.put_number(value_of(main, "CONTROL_IMAGE"), size << 14 | WINDOW);
    drum.put_number(value_of(main, "CONTROL_IMAGE") + 1, start);

    let records = Address::new(value_of(&control, "RECORDS") as u32);
    let records = place_in_core(CONTROL_BLOCK, records) as u32;
    Ok(Control {
        symbols: FarSymbols::from([(RECORDS_LABEL.into(), records)]),
        guarded_areas: start / AREA_WORDS..settings / AREA_WORDS,
    })
}

/// The cells that the library writes as it works. They are those that start as zero, and those
/// that one of its instructions stores into.
fn library_cells(main: &Assembly) -> BTreeSet<usize> {
    let library = value_of(main, "LIBRARY")..value_of(main, "LIBRARY.END");
    let mut cells = BTreeSet::new();
    for placed in &main.program.words {
        if !library.contains(&placed.address.index()) {
            continue;
        }
        if placed.word.is_zero() {
            cells.insert(placed.address.index());
        } else if is_store(placed.word) {
            cells.insert(placed.word.lower().index());
        }
    }
    cells.retain(|cell| library.contains(cell));
    for links in EXTENSION_CELLS {
        cells.extend(links.step_by(2));
    }
    cells
}

fn is_store(word: Word) -> bool {
    const STORES: [&str; 5] = ["STR", "ADM", "SBM", "MGM", "EXM"];
    Instruction::decode(word).is_some_and(|instruction| {
        let mnemonic = instruction.operation.mnemonic;
        STORES.iter().any(|store| mnemonic.starts_with(store))
    })
}

/// `program-tables.s340`.
fn program_tables(stored: &[Stored<'_>], main: &Assembly, tables: &Tables<'_>) -> String {
    let mut source = Source::default();
    source.constant("PROGRAMS", stored.len());
    source.constant("FIRST_PROGRAM_BLOCK", tables.layout.blocks(tables.site));

    let mut cells = library_cells(main);
    cells.extend(REGISTER_CELLS.map(|name| value_of(main, name)));
    source.constant("CONTEXT_WORDS", cells.len());
    let addresses = cells.iter().map(|cell| word(format!("{cell:o}")));
    source.table("CONTEXT_CELLS", addresses);

    source.line("JOB_RECORD: WORD CONTROL_END+CONTEXT_WORDS, 0");
    source.line("RECORDS:");
    for (number, stored) in stored.iter().enumerate() {
        write_record(&mut source, number, stored);
    }
    source.line("RECORDS_END:");
    for (number, stored) in stored.iter().enumerate() {
        write_texts(&mut source, number, stored.program);
    }
    source.line("CONTROL_END:");
    // The buffers lie beyond what is read from the drum.
    source.line("BUFFERS = CONTROL_END+CONTEXT_WORDS");
    source.line("BUFFER_WORDS = LINE_LENGTH/4+CONTEXT_WORDS");
    source.line("BUFFERS_END = BUFFERS+PROGRAMS*BUFFER_WORDS");
    source.into_text()
}

fn write_record(source: &mut Source, number: usize, stored: &Stored<'_>) {
    let Stored { program, image, .. } = stored;
    let period = program.period.map_or(0, ticks);
    let priority = program.priority;
    let at = program.at.map_or(-1, |time| ticks(time) as i64);
    let limit = program.limit.map_or(0, ticks);
    let (code, modes) = match &program.switch {
        Some(switch) => (switch.code, switch.modes.len()),
        None => (0, 0),
    };
    let start = image.start.bits();
    let tracks = image.words.len() / SECTORS;
    let sum = image.sum().bits();
    let line = format!("BUFFERS+{number}.*BUFFER_WORDS");
    source.line(word(format!(
        "{line}+BUFFER_WORDS, 0, {period}., {priority}., 0, 0"
    )));
    source.line(word(format!(
        "{at}., {limit}., {code}, {modes}.<<14.|MODES_{number}"
    )));
    source.line(word(format!("NAME_{number}, {start:o}, {tracks}.")));
    source.line(word(format!(
        "{}., {sum:o}, {}., {line}",
        stored.place, stored.swap_place
    )));
    source.line("        BLOCK G_SIZE-G_STATE");
}

fn write_texts(source: &mut Source, number: usize, program: &FunctionalProgram) {
    source.line(format!("NAME_{number}: TEXT \"{}\"", program.typed_name()));
    source.line(format!("MODES_{number}:"));
    let Some(switch) = &program.switch else {
        return;
    };
    for mode in 0..=switch.modes.len() {
        source.line(word(format!(".mode{mode}")));
    }
    source.line(".mode0: TEXT \" OFF\"");
    for (mode, name) in (1..).zip(&switch.modes) {
        source.line(format!(".mode{mode}: TEXT \" MODE {mode}, {name}\""));
    }
}
