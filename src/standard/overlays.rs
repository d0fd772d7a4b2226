//! The overlays of the programmer's station, which take turns in what it leaves of its area.

use std::ops::Range;

use super::drum_programs::{ENTRY_BITS, entry_labels};
use super::layout::RestartArea;
use super::source::Source;
use super::tables::Tables;
use super::{DrumImage, assemble_file, too_large, value_of};
use crate::cpu340::{Address, Word};
use crate::lang::Program;
use crate::lang::asm340::{Assembly, Values};
use crate::lang::library::image;
use crate::subsystems::drum::{AREA_WORDS, SECTORS};
use crate::text::{Diagnostic, Diagnostics};

/// By their files in `images/standard/drum`, in the order in which they are given room.
const OVERLAYS: [&str; 5] = ["debugger", "media", "assembler", "utilities", "exercisers"];
/// How many of them, from the first, no station is without.
const ESSENTIAL_OVERLAYS: usize = 2;
/// The words of the drum that no overlay takes from jobs.
const LEAST_FOR_JOBS: usize = AREA_WORDS;
/// The words that each has in `OVERLAY_DIRECTORY`.
const ROW_WORDS: usize = 2;

/// `NAME_OVERLAY` for each, and `NAME_OVERLAY.LABEL` for each of its entries.
pub fn constants() -> Result<String, String> {
    let mut source = Source::default();
    for (number, name) in OVERLAYS.into_iter().enumerate() {
        source.line(format!("{name}_OVERLAY = {:o}", number << ENTRY_BITS));
        let text = image(&format!("standard/drum/{name}.s340"))?;
        for (place, label) in entry_labels(&text).into_iter().enumerate() {
            source.line(format!("{name}_OVERLAY.{label} = {name}_OVERLAY+{place:o}"));
        }
    }
    source.constant("OVERLAYS", OVERLAYS.len());
    Ok(source.into_text())
}

/// The part of the station that stays in core, as its overlays see it.
pub struct Station {
    /// The resident program's symbols and its own, as they stand in core.
    pub symbols: Values,
    /// The place on the drum of its `OVERLAY_DIRECTORY`.
    directory: usize,
    overlay_area: Range<usize>,
}

impl Station {
    pub fn new(main: &Assembly, station: &Assembly, place_on_drum: usize) -> Self {
        let area = value_of(main, "PROGRAMMER_AREA");
        let area_end = area + value_of(main, "PROGRAMMER_AREA_SIZE");
        let mut symbols = main.values.clone();
        symbols.extend(station.values.clone());
        for (label, address) in &station.program.symbols.0 {
            symbols.insert(label.clone(), (area + address.index()) as i64);
        }
        Self {
            symbols,
            directory: place_on_drum + value_of(station, "OVERLAY_DIRECTORY"),
            overlay_area: area + value_of(station, "OVERLAY_AREA")..area_end,
        }
    }

    /// Puts on the drum each overlay that it has room for, and fills in the directory. Gives the
    /// place at which the jobs' tracks end.
    ///
    /// The overlays go where they cost jobs no track: in the rest of the last guarded area, and in
    /// the blank that the jobs' core leaves in the drum's image. Any that is left over takes the
    /// jobs' last tracks, so that the others keep their numbers.
    pub fn add_overlays(
        &self,
        drum: &mut DrumImage,
        tables: &Tables,
    ) -> Result<usize, Diagnostics> {
        let mut blank = self.symbols["JOB_AREA"] as usize..tables.layout.origin();
        let mut tracks_end = RestartArea::of(tables.site).start;
        let guarded_end = drum.end.next_multiple_of(AREA_WORDS).min(tracks_end);
        for (number, name) in OVERLAYS.into_iter().enumerate() {
            let (words, in_core) = self.overlay(name, tables)?;
            let in_tracks = words.len().next_multiple_of(SECTORS);
            let place = if drum.end + words.len() <= guarded_end {
                drum.end += words.len();
                drum.end - words.len()
            } else if words.len() <= blank.len() {
                blank.start += words.len();
                blank.start - words.len()
            } else if guarded_end + in_tracks + LEAST_FOR_JOBS <= tracks_end {
                tracks_end -= in_tracks;
                tracks_end
            } else if number < ESSENTIAL_OVERLAYS {
                return Err(too_large(
                    tables.site,
                    "drum",
                    tables.site.standard_drum_words,
                ));
            } else {
                continue;
            };
            let row = self.directory + ROW_WORDS * number;
            let count = Address::new(in_core as u32);
            drum.words
                .push((row, Word::from_halves(count, self.base())));
            drum.put_number(row + 1, place);
            drum.words.extend((place..).zip(words));
        }
        Ok(tracks_end)
    }

    fn base(&self) -> Address {
        Address::new(self.overlay_area.start as u32)
    }

    /// An overlay's words. It always runs in the same place, so it is relocated once, here.
    /// Also how many of them come to core: those from a label `ON_DRUM` on, it reads for itself.
    fn overlay(&self, name: &str, tables: &Tables) -> Result<(Vec<Word>, usize), Diagnostics> {
        let program = assemble_file(name, &self.symbols, tables)?.program;
        let on_drum = program.symbols.address_of("ON_DRUM");
        let size = on_drum.map_or(extent(&program), Address::index);
        let room = self.overlay_area.len();
        if size > room {
            let why = format!("its {size:o} words do not fit in the overlays' area of {room:o}");
            return Err(Diagnostic::error(name, 1, "", 0..0, why).into());
        }
        let mut words = vec![Word::ZERO; extent(&program)];
        for placed in program.relocated(self.base()).words {
            words[placed.address.minus(self.base().bits()).index()] = placed.word;
        }
        Ok((words, size))
    }
}

/// The first address past a relocatable program.
fn extent(program: &Program) -> usize {
    let ends = program.words.iter().map(|word| word.address.index() + 1);
    ends.max().unwrap_or(0)
}
