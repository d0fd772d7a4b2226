//! Source as it is punched for the 340's own assembler, in the characters that the 340 has.
//!
//! docs/mini.md gives the spellings.

use std::iter::Peekable;
use std::str::Chars;

use super::statement::{Parser, Statement};
use crate::subsystems::charset;
use crate::subsystems::peripherals::cards::COLUMNS;

const TAB_STOP: usize = 8;
/// With this many more wrong lines than right ones, the rest of a file is not looked at.
const HOPELESS: usize = 100;
/// Stands for a character that the language or the 340 lacks, so that it is still an error.
const UNKNOWN: char = '?';
const ESCAPE: char = '^';
/// Ends a card that is continued, and opens the next.
const CONTINUATION: &str = "%";
const TEXT_CONTINUATION: &str = "^%";

/// How many of a file's lines, from the first, are assembly source. Data may follow the last `END`.
///
/// Unless its name says that it is source, it must have an `END`, and mostly statements before it.
pub fn source_lines(text: &str, is_named_as_source: bool) -> usize {
    let mut parser = Parser::default();
    let (mut right, mut wrong, mut has_words) = (0, 0, false);
    let mut through_end = None;
    for (number, line) in (1..).zip(text.lines()) {
        match parser.line(line).map(|parsed| parsed.statement) {
            Ok(Statement::End(_)) if is_named_as_source || has_words && right >= wrong => {
                through_end = Some(number);
            }
            Ok(Statement::Empty | Statement::End(_)) => {}
            Ok(statement) => {
                right += 1;
                has_words |= !matches!(statement, Statement::Equate(_));
            }
            Err(_) if !is_named_as_source && wrong > right + HOPELESS => break,
            Err(_) => wrong += 1,
        }
    }
    match through_end {
        Some(number) => number,
        None if is_named_as_source => text.lines().count(),
        None => 0,
    }
}

/// The cards for a line of source. A comment is cut at the card's edge.
pub fn keypunch(line: &str) -> Vec<String> {
    let mut spelled = Spelling::of(line, Blanks::Kept);
    if spelled.statement.trim_end().len() > COLUMNS {
        spelled = Spelling::of(line, Blanks::Squeezed);
    }
    let mut cards = Vec::new();
    let mut card = String::new();
    let mut start = 0;
    let end = spelled.statement.trim_end().len();
    while card.len() + end - start > COLUMNS {
        let fits = |&&(at, mark): &&(usize, &str)| {
            at > start && card.len() + at - start + mark.len() <= COLUMNS
        };
        let Some(&(at, mark)) = spelled.breaks.iter().rfind(fits) else {
            cards.push(format!("{card}{UNKNOWN}"));
            return cards;
        };
        cards.push(format!("{card}{}{mark}", &spelled.statement[start..at]));
        card = CONTINUATION.into();
        start = at;
    }
    card += &spelled.statement[start..];
    card += &spelled.comment;
    card.truncate(COLUMNS);
    cards.push(card.trim_end().into());
    cards
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Blanks {
    Kept,
    Squeezed,
}

#[derive(Default)]
struct Spelling {
    statement: String,
    comment: String,
    /// Where the statement may go on to another card, and what then ends the first.
    breaks: Vec<(usize, &'static str)>,
}

impl Spelling {
    fn of(line: &str, blanks: Blanks) -> Self {
        let mut spelling = Self::default();
        let mut keys = line.chars().peekable();
        while let Some(key) = keys.next_if(|&key| key != ';') {
            match key {
                '"' | '\'' => spelling.add_quoted(key, &mut keys),
                _ if key.is_whitespace() => spelling.add_blank(key, blanks),
                _ => spelling.add_key(key),
            }
        }
        let in_comment = |key| match key {
            '\t' => ' ',
            '_' | '|' | '~' => substitute(key),
            _ => printable(key).unwrap_or(UNKNOWN),
        };
        spelling.comment = keys.map(in_comment).collect();
        spelling
    }

    fn add_blank(&mut self, key: char, blanks: Blanks) {
        let column = self.statement.len();
        let width = match blanks {
            Blanks::Squeezed => usize::from(!self.statement.ends_with(' ')),
            Blanks::Kept if key == '\t' => TAB_STOP - column % TAB_STOP,
            Blanks::Kept => 1,
        };
        self.statement += &" ".repeat(width);
    }

    fn add_key(&mut self, key: char) {
        self.statement.push(substitute(key));
        if ",+-*/&|".contains(key) {
            self.breaks.push((self.statement.len(), CONTINUATION));
        }
    }

    fn add_quoted(&mut self, quote: char, keys: &mut Peekable<Chars<'_>>) {
        self.statement.push(quote);
        // The first character between single quotes may itself be one.
        let mut can_close = quote == '"';
        while let Some(key) = keys.next() {
            if key == quote && can_close {
                self.statement.push(quote);
                return;
            }
            can_close = true;
            if quote == '"' {
                self.breaks.push((self.statement.len(), TEXT_CONTINUATION));
            }
            let escaped = match (key, printable(key)) {
                ('\\', _) => {
                    let letter = keys.next().map(|key| key.to_ascii_uppercase());
                    letter.filter(|&letter| "NTRB\"".contains(letter))
                }
                ('\t', _) => Some('T'),
                (_, Some(ESCAPE)) => Some(ESCAPE),
                (_, None) => None,
                (_, Some(plain)) => {
                    self.statement.push(plain);
                    continue;
                }
            };
            self.statement.extend([ESCAPE, escaped.unwrap_or(UNKNOWN)]);
        }
    }
}

fn printable(key: char) -> Option<char> {
    charset::encode(key).and_then(charset::decode)
}

/// A character outside quotes.
fn substitute(key: char) -> char {
    match (key, printable(key)) {
        ('_', _) => '$',
        ('|', _) => '!',
        ('~', _) => ESCAPE,
        (_, None | Some('$' | '!' | '%' | ESCAPE)) => UNKNOWN,
        (_, Some(plain)) => plain,
    }
}
