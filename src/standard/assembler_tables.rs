//! The tables of the 340's own assembler, made from the operation table and the library's files.
//!
//! `assembler-instructions.s340` and `assembler-directives.s340` describe their layouts.

use strum::IntoEnumIterator;

use super::source::Source;
use crate::cpu340::{
    Action, Address, DRUM_OPTIONS, H_LENGTH, Instruction, Mode, OPERATIONS, Operation, Variant,
};
use crate::lang::library::image;
use crate::subsystems::charset;

/// The library's files that hold only names, and so can be included on the 340.
const LIBRARY_FILES: [&str; 2] = ["extensions.s340", "services.s340"];

const SIGN: u32 = 1 << 27;
const UPPER_HALF: u32 = 0o37777 << 14;
const MODES: u32 = 7;

// A class's flags, above its modes.
const HAS_ZERO_TEST: u32 = 1 << 7;
const HAS_LENGTH: u32 = 1 << 8;
const HAS_H: u32 = 1 << 9;
const HAS_OPTIONS: u32 = 1 << 10;
const HAS_ENTRY: u32 = 1 << 11;
/// This is also the use that its operand has.
const IS_SHIFT: u32 = 1 << 12;
const MAY_BE_BARE: u32 = 1 << 13;

/// Every operation has normal mode, so a modifier that needs only this is always allowed.
const ANY: u32 = 1;
// Multiplied by a mode's bit, these give the bits that the upper half of the class must have.
const INDEXED: u32 = 1 << 1;
const MASKED: u32 = INDEXED << MODES;

/// The characters of a name that one cell holds, and their digits from 1 up.
const PIECE_LENGTH: usize = 5;
const NAME_CHARACTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ._0123456789";

/// The assembler reads this many words from the drum at a time, and the mnemonics in three parts.
const BUFFER_WORDS: usize = 100;
const PAGES: usize = 3;

/// The text of `assembler-tables.s340`.
pub fn in_core() -> String {
    let mut source = Source::default();
    source.line("; Generated from the operation table.");
    let extension = class(operation("OEX")) & !HAS_ENTRY | MAY_BE_BARE;
    for (name, value) in [
        ("B_MODE", mode_bit(Mode::B)),
        ("X_MODE", mode_bit(Mode::X)),
        ("HAS_LENGTH", HAS_LENGTH),
        ("HAS_H", HAS_H),
        ("HAS_ENTRY", HAS_ENTRY),
        ("IS_SHIFT", IS_SHIFT),
        ("INDEXED", INDEXED),
        ("MASKED", MASKED),
        ("EXTENSION", extension),
        ("PAGE", (opcodes().len() / PAGES) as u32),
    ] {
        source.line(format!("{name} = {value:o}"));
    }
    source.line(format!("CLASSES = SHEET+{:o}", classes().len() - 1));
    source.line("MODIFIERS = CLASSES+1");
    source.line(format!("EFFECTS = MODIFIERS+{:o}", modifiers().len()));
    source.into_text()
}

/// The text of `assembler-drum-tables.s340`.
pub fn on_drum() -> Result<String, String> {
    let mut source = Source::default();
    source.line("; Generated from the operation table and the library's files.");
    source.line("OPCODES:");
    add_words(&mut source, &opcodes());
    source.line("RULES:");
    // Indexing subtracts.
    let reversed: Vec<_> = classes().into_iter().rev().map(octal).collect();
    let (names, effects): (Vec<_>, Vec<_>) = modifiers().into_iter().unzip();
    for table in [reversed, names, effects] {
        add_words(&mut source, &table);
    }
    add_library(&mut source)?;
    Ok(source.into_text())
}

fn operation(mnemonic: &str) -> &'static Operation {
    Operation::named(mnemonic).expect("the table lists it")
}

fn mode_bit(mode: Mode) -> u32 {
    1 << mode as u32
}

fn mode_bits(has: impl Fn(Mode) -> bool) -> u32 {
    Mode::iter().filter(|&mode| has(mode)).map(mode_bit).sum()
}

fn class(operation: &'static Operation) -> u32 {
    let uses_operand = Instruction::new(operation, Mode::Normal).uses_operand();
    let is_shift = matches!(operation.action, Action::Shift(..));
    let flags = [
        (HAS_ZERO_TEST, operation.modes.has_zero_test()),
        (HAS_LENGTH, operation.variant() == Variant::Length),
        (HAS_H, operation.action == Action::Divide),
        (HAS_OPTIONS, operation.variant() == Variant::DrumOptions),
        (HAS_ENTRY, operation.variant() == Variant::Entry),
        (IS_SHIFT, is_shift && uses_operand),
        (MAY_BE_BARE, !uses_operand),
    ];
    let flags: u32 = flags.iter().map(|&(flag, on)| flag * u32::from(on)).sum();
    let modes = mode_bits(|mode| operation.modes.has(mode));
    let indexable = mode_bits(|mode| operation.indexable.has(mode));
    let maskable = mode_bits(|mode| operation.maskable.has(mode));
    (maskable << MODES | indexable) << 14 | flags | modes
}

fn words(operation: &Operation) -> (&'static str, &'static str) {
    let mnemonic = operation.mnemonic;
    mnemonic.split_once(' ').unwrap_or((mnemonic, ""))
}

fn add_words(source: &mut Source, words: &[String]) {
    for row in words.chunks(5) {
        source.line(format!("        WORD {}", row.join(", ")));
    }
}

fn octal(word: u32) -> String {
    format!("{word:o}")
}

fn classes() -> Vec<u32> {
    let mut classes: Vec<u32> = OPERATIONS.iter().map(class).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

fn opcodes() -> Vec<String> {
    let classes = classes();
    let mut operations: Vec<_> = OPERATIONS.iter().collect();
    operations.sort_by_key(|operation| words(operation).0);

    let mut table = Vec::new();
    for family in operations.chunk_by(|a, b| words(a).0 == words(b).0) {
        table.push(format!("'{}'", words(family[0]).0));
        for operation in family {
            let number = classes.partition_point(|&known| known < class(operation)) as u32;
            let codes = words(operation).1.chars().filter_map(charset::encode);
            let second = codes.fold(0, |packed, code| packed << 6 | u32::from(code));
            let form = SIGN | operation.code.bits() >> 1 | number << 11 | second;
            table.push(octal(form));
        }
    }
    // A zero ends the last family.
    table.resize((table.len() + 1).next_multiple_of(PAGES), octal(0));
    table
}

/// The bits that `change` sets or flips in a plain instruction.
fn effect(mnemonic: &str, change: impl Fn(&mut Instruction)) -> u32 {
    let plain = Instruction::new(operation(mnemonic), Mode::Normal);
    let mut changed = plain;
    change(&mut changed);
    (plain.encode() ^ changed.encode()).bits() & UPPER_HALF
}

/// The name and the effect of each.
fn modifiers() -> Vec<(String, String)> {
    let mut rows = Vec::new();
    let mut add = |name: &str, effect: u32| rows.push((format!("'{name}'"), octal(effect)));
    for mode in Mode::iter() {
        let bits = effect("ADD", |form| form.mode = mode);
        add(mode.name(), bits | mode_bit(mode));
    }
    for index in 1..=3 {
        let bits = effect("ADD", |form| form.index = index);
        add(&format!("I{index}"), bits | ANY | INDEXED);
    }
    add("M", effect("ADD", |form| form.masked = true) | ANY | MASKED);
    let zero_test = effect("ADD", |form| form.zero_test = true);
    add("Z", zero_test | HAS_ZERO_TEST);
    add("R", effect("ADD", |form| form.relative = true) | ANY);
    add("H", effect("DIV", |form| form.variant = H_LENGTH) | HAS_H);
    for (bit, name) in DRUM_OPTIONS.into_iter().enumerate() {
        let bits = effect("SDC", |form| form.variant = 1 << bit);
        add(name, bits | HAS_OPTIONS);
    }
    rows
}

fn add_library(source: &mut Source) -> Result<(), String> {
    source.line("LIBRARY:");
    for (number, file) in (1..).zip(LIBRARY_FILES) {
        let is_last = number == LIBRARY_FILES.len();
        let next = if is_last {
            "0".into()
        } else {
            format!(".f{}", number + 1)
        };
        source.line(format!(".f{number}:    WORD {next}"));
        source.line(format!("        TEXT \"{file}\""));
        let mut table = Vec::new();
        for line in image(&format!("library/{file}"))?.lines() {
            let why = || format!("ASSEMBLE cannot include this line of {file}: {line}");
            table.extend(definition(line).ok_or_else(why)?.into_iter().map(octal));
        }
        table.push(octal(SIGN));
        if 1 + (file.len() + 1).div_ceil(4) + table.len() > BUFFER_WORDS {
            return Err(format!("{file} has too many names for ASSEMBLE"));
        }
        add_words(source, &table);
    }
    Ok(())
}

/// The words for `NAME = NUMBER` or `EXTEND NAME ENTRY`, and none for a comment.
fn definition(line: &str) -> Option<Vec<u32>> {
    let statement = line.split(';').next()?;
    let number = |digits| u32::from_str_radix(digits, 8).ok();
    let (name, value) = match statement.split_whitespace().collect::<Vec<_>>()[..] {
        [] => return Some(Vec::new()),
        [name, "=", value] => (name, number(value).filter(|&v| v <= Address::LAST.bits())?),
        ["EXTEND", name, entry] => {
            let entry = number(entry)?;
            let code = effect("OEX", |form| form.variant = entry);
            (name, 1 << 14 | code >> 14)
        }
        _ => return None,
    };
    let mut words = pieces(name)?;
    words.push(SIGN | value);
    Some(words)
}

/// A name with no dot, in base 40.
fn pieces(name: &str) -> Option<Vec<u32>> {
    let digit = |key| Some(NAME_CHARACTERS.find(key).filter(|_| key != '.')? as u32 + 1);
    let digits: Vec<u32> = name.chars().map(digit).collect::<Option<_>>()?;
    let piece = |digits: &[u32]| digits.iter().fold(0, |piece, digit| piece * 40 + digit);
    Some(digits.chunks(PIECE_LENGTH).map(piece).collect())
}
