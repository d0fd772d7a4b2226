//! The PDP-14's 12-bit words and instruction codes (chapters 5 and 9).

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(from = "u16")]
pub struct Word12(u16);

impl Word12 {
    pub const fn new(bits: u16) -> Self {
        Self(bits & 0o7777)
    }

    pub const fn bits(self) -> u16 {
        self.0
    }

    pub const fn plus(self, amount: i16) -> Self {
        Self::new(self.0.wrapping_add_signed(amount))
    }

    /// The input, output or page address in the low eight bits.
    pub const fn number(self) -> u8 {
        self.0 as u8
    }
}

impl From<u16> for Word12 {
    fn from(bits: u16) -> Self {
        Self::new(bits)
    }
}

impl fmt::Display for Word12 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04o}", self.0)
    }
}

pub const TYF: u16 = 0o1000;
pub const TYN: u16 = 0o1400;
pub const TXF: u16 = 0o2000;
pub const TXN: u16 = 0o2400;
pub const SYF: u16 = 0o3000;
pub const SYN: u16 = 0o3400;
pub const JFF: u16 = 0o5000;
pub const JFN: u16 = 0o5400;
pub const TXD: u16 = 0o7000;
pub const TYD: u16 = 0o7400;
pub const SKP: u16 = 0o0344;
pub const JMR: u16 = 0o0354;
pub const JMP: u16 = 0o4224;
pub const JMS: u16 = 0o4645;
pub const TRM: u16 = 0o4226;
/// The bit that tells each pair above apart, and makes a transfer change the mode or call.
pub const SENSE: u16 = 0o0400;
/// Words in a page, which a conditional jump cannot leave.
pub const PAGE: u16 = 0o400;

const NUMBERED: [(&str, u16); 10] = [
    ("TYF", TYF),
    ("TYN", TYN),
    ("TXF", TXF),
    ("TXN", TXN),
    ("SYF", SYF),
    ("SYN", SYN),
    ("JFF", JFF),
    ("JFN", JFN),
    ("TXD", TXD),
    ("TYD", TYD),
];

const WHOLE: [(&str, u16); 13] = [
    ("NOP", 0o0000),
    ("HLT", 0o0007),
    ("SKP", SKP),
    ("JMR", JMR),
    ("LEM", 0o0400),
    ("LER", 0o0454),
    ("EEM", 0o0600),
    ("EES", 0o0645),
    ("CLR", SYF + 0o377),
    ("JMP", JMP),
    ("TRS", 0o4225),
    ("TRM", TRM),
    ("JMS", JMS),
];

/// Half-microseconds by operation code, from chapter 5's nominal times.
pub const fn duration(word: Word12) -> u64 {
    [8, 39, 39, 39, 9, 8, 8, 39][(word.0 >> 9) as usize]
}

pub fn disassemble(word: Word12) -> String {
    const REGISTERS: [&str; 8] = ["DUMMY", "IR", "MB", "SPARE", "PC1", "PC2", "INPUT", "HALT"];
    let bits = word.0;
    if let Some((name, _)) = WHOLE.iter().find(|(_, code)| *code == bits) {
        return (*name).to_owned();
    }
    if let Some((name, _)) = NUMBERED.iter().find(|(_, code)| *code == bits & 0o7400) {
        return format!("{name} {:03o}", word.number());
    }
    let source = REGISTERS[usize::from(bits >> 3 & 7)];
    let destination = if bits & 7 == 6 { "OUTPUT" } else { REGISTERS[usize::from(bits & 7)] };
    match bits & 0o7707 {
        0o6304 => format!("SKZ {source}"),
        0o6704 => format!("SKE {source}"),
        ..0o400 => format!("TRR {source}{}>{destination}", ["", "-1", "", "+1"][usize::from(bits >> 6)]),
        _ => word.to_string(),
    }
}

/// One word from its symbolic form, such as `TXN 15` or `SKP`.
pub fn assemble(text: &str) -> Result<Word12, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (name, operand) = upper.split_once(char::is_whitespace).unwrap_or((&upper, ""));
    let code = |table: &[(&str, u16)]| table.iter().find(|(known, _)| *known == name).map(|(_, code)| *code);
    match (code(&WHOLE), code(&NUMBERED)) {
        (Some(code), _) if operand.is_empty() => Ok(Word12(code)),
        (Some(_), _) => Err(format!("{name} is a whole word; if it has a second, deposit that in the next cell")),
        (_, Some(code)) => u8::from_str_radix(operand.trim(), 8)
            .map(|number| Word12(code + u16::from(number)))
            .map_err(|_| format!("{name} is followed by an octal number from 0 to 377")),
        _ => Err(format!("{name} is no PDP-14 instruction")),
    }
}
