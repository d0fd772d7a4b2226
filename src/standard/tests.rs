//! The operator's functions as the screen names them, against the table that the 340 searches.

use std::collections::BTreeMap;

use super::drum_programs::{ENTRY_BITS, entry_labels};
use super::functions::Function;
use super::*;
use crate::cpu340::Instruction;

/// The standard program as it lies on a built-in site's drum.
struct Assembled {
    main: Assembly,
    drum: BTreeMap<usize, Word>,
}

/// A row of `FUNCTIONS` or `DRUM_FUNCTIONS` in `requests.s340`.
struct Row {
    /// As the thumbwheels show it.
    code: u8,
    is_cancel: bool,
    target: usize,
}

impl Assembled {
    fn for_site(name: &str) -> Self {
        let site = Site::built_in(name).unwrap().unwrap();
        let main = Layout::candidates(&site)
            .find_map(|layout| resident_if_it_fits(&Tables::new(&site, layout)).unwrap())
            .unwrap();
        let drum = assemble(&site).unwrap().drum.into_iter().collect();
        Self { main, drum }
    }

    fn value(&self, name: &str) -> usize {
        self.main.values[name] as usize
    }

    fn rows(&self, from: &str, to: &str) -> Vec<Row> {
        let cancelled = self.value("CANCELLED");
        let mut rows = Vec::new();
        for place in self.value(from)..self.value(to) {
            let word = self.drum[&place];
            let key = word.upper().index();
            // Each thumbwheel gives one octal digit.
            let digits = format!("{:o}", key % cancelled);
            rows.push(Row {
                code: digits.parse().unwrap(),
                is_cancel: key >= cancelled,
                target: word.lower().index(),
            });
        }
        rows
    }

    /// The codes that REQUEST, or else CANCEL, has a row for, in order.
    fn codes(&self, is_cancel: bool) -> Vec<u8> {
        let mut codes: Vec<u8> = self
            .rows("FUNCTIONS", "FUNCTIONS_END")
            .iter()
            .filter(|row| row.is_cancel == is_cancel)
            .map(|row| row.code)
            .collect();
        codes.sort_unstable();
        codes
    }

    /// The word that `ENTER_PROGRAM` goes to.
    fn entry_word(&self, target: usize) -> Word {
        let program = target >> ENTRY_BITS;
        let entry = target % (1 << ENTRY_BITS);
        let row = self.value("DIRECTORY") + DIRECTORY_WORDS * program;
        let start = self.drum[&(row + self.value("D_ADDRESS"))].bits() as usize;
        self.drum[&(start + entry)]
    }
}

fn codes_on_screen(site: &str) -> Vec<u8> {
    let site = Site::built_in(site).unwrap().unwrap();
    let mut codes: Vec<u8> = FUNCTIONS.iter().map(|function| function.code).collect();
    if !site.programs.is_empty() {
        codes.extend(PROGRAM_FUNCTIONS.iter().map(|function| function.code));
    }
    let switches = site.programs.iter().flat_map(|program| &program.switch);
    codes.extend(switches.map(|switch| switch.code));
    codes.sort_unstable();
    codes
}

#[test]
fn the_screen_names_exactly_the_functions_that_the_340_has() {
    for site in ["reactor", "logger"] {
        let on_screen = codes_on_screen(site);
        let requested = Assembled::for_site(site).codes(false);
        assert_eq!(on_screen, requested, "functions.rs, then requests.s340");
    }
}

#[test]
fn cancel_has_a_row_wherever_the_screen_offers_it_and_only_for_functions() {
    let cancelled = Assembled::for_site("reactor").codes(true);
    assert!(cancelled.is_sorted_by(|a, b| a < b), "{cancelled:?}");
    for &code in &cancelled {
        let is_function = codes_on_screen("reactor").contains(&code);
        assert!(is_function, "CANCEL has a row for {code}");
    }
    for &Function { code, usage, .. } in FUNCTIONS {
        if usage.contains("CANCEL") {
            assert!(cancelled.contains(&code), "CANCEL has no row for {code}");
        }
    }
}

#[test]
fn each_opening_branch_of_a_drum_program_is_one_function() {
    let assembled = Assembled::for_site("reactor");
    let rows = assembled.rows("DRUM_FUNCTIONS", "FUNCTIONS_END");
    for row in &rows {
        let branch = Instruction::decode(assembled.entry_word(row.target)).unwrap();
        assert_eq!(branch.operation.mnemonic, "BUN", "function {}", row.code);
        assert!(branch.relative, "function {}", row.code);
    }
    for (name, &entry) in &assembled.main.values {
        if name.contains("_PROGRAM.") && !assembled.main.program.symbols.0.contains_key(name) {
            let users = rows.iter().filter(|row| row.target == entry as usize);
            assert_eq!(users.count(), 1, "rows for {name}");
        }
    }
}

#[test]
fn entries_end_at_the_first_statement_that_is_no_bare_branch() {
    let text = "; BUN NO\n REL\n BUN ONE ; first\n\n; second\n BUN  TWO\nONE: BUN TWO\n BUN NO\n";
    assert_eq!(entry_labels(text), ["ONE", "TWO"]);
}
