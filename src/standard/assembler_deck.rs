//! The source of the 340's own assembler as one deck, which either assembler takes.

use std::collections::BTreeSet;

use super::drum_programs::DrumProgram;
use super::layout::Layout;
use super::overlays::Station;
use super::source::Source;
use super::tables::Tables;
use super::{assemble_file, resident_if_it_fits};
use crate::lang::asm340::Includes;
use crate::site::Site;
use crate::text::{Diagnostic, Diagnostics};

const OVERLAY: &str = "assembler";

/// `None` if the site has no programmer's station.
pub fn assembler_deck(site: &Site) -> Result<Option<String>, Diagnostics> {
    if !Layout::candidates(site).any(|layout| layout == Layout::Station) {
        return Ok(None);
    }
    let tables = Tables::new(site, Layout::Station);
    let station = DrumProgram::all().find(|program| program.is_station());
    let (Some(main), Some(station)) = (resident_if_it_fits(&tables)?, station) else {
        return Ok(None);
    };
    let root = assemble_file(station.name, &main.values, &tables)?;
    let known = Station::new(&main, &root, 0).symbols;
    let own = assemble_file(OVERLAY, &known, &tables)?.values;
    let text = flattened(&format!("{OVERLAY}.s340"), &tables)
        .map_err(|why| Diagnostic::error(OVERLAY, 1, "", 0..0, why))?;

    let mut deck = Source::default();
    deck.line("; What the assembler uses of this site's standard program and station.");
    for name in operand_names(&text) {
        let key = name.to_ascii_uppercase();
        if let Some(value) = known.get(&key).filter(|_| !own.contains_key(&key)) {
            deck.line(format!("{name} = {value:o}"));
        }
    }
    deck.line("");
    Ok(Some(deck.into_text() + &text))
}

/// A file, with those that it includes in their places.
fn flattened(file: &str, mut tables: &Tables<'_>) -> Result<String, String> {
    let (_, text) = tables.open(OVERLAY, file)?;
    let mut whole = Source::default();
    for line in text.lines() {
        match line.trim().strip_prefix("INCLUDE ") {
            Some(name) => whole.line(flattened(name.trim_matches('"'), tables)?),
            None => whole.line(line),
        }
    }
    Ok(whole.into_text())
}

/// The words of each statement, but for its label, its mnemonic and any text.
fn operand_names(text: &str) -> BTreeSet<&str> {
    let is_outside_name = |key: char| !key.is_ascii_alphanumeric() && !"_.".contains(key);
    let statements = text.lines().filter_map(|line| {
        let code = line.split([';', '"']).next()?;
        Some(code.split_once(':').map_or(code, |(_, rest)| rest))
    });
    statements
        .flat_map(|statement| statement.trim().split(is_outside_name).skip(1))
        .collect()
}
