//! Random assembly programs. Many of their lines are wrong, as the host's assembler will say.

const OPERATION_TABLE: &str = include_str!("../../../src/cpu340/operations.rs");
const MODIFIERS: [&str; 18] = [
    "I", "L", "U", "B", "X", "BR", "N", "I1", "I2", "I3", "M", "Z", "R", "H", "REL", "IMM", "PS",
    "G",
];
const NAMES: [&str; 8] = [
    "A",
    "LOOP",
    "TABLE",
    "TABLE1",
    "TABLE_2",
    "_X",
    "A_VERY_LONG_NAME_1",
    "A_VERY_LONG_NAME_2",
];
const LOCALS: [&str; 3] = [".a", ".again", ".9"];
const CONSTANTS: [&str; 4] = ["K", "SIZE", "Big_Constant", "WORD"];
const TEXTS: [&str; 7] = [
    "",
    "ABC",
    "four",
    "a;b 'c' ^ $!%",
    r#"\r\"RED\"\b\t\n"#,
    "A TEXT THAT IS MUCH TOO LONG FOR ONE CARD,   AND SO HAS TO GO ON TO THE NEXT ONE, OR TWO",
    "no {code}",
];
const TERMS: [&str; 18] = [
    "0", "1", "7", "77", "100", "19.", "37777", "40000", "'A'", "'ab'", "'''", "'\\n'", "';'", ".",
    "*", "18", "1ST", "NOWHERE",
];
const WHOLE_WORDS: [&str; 12] = [
    "1777777777",
    "2000000000",
    "-1000000000",
    "-1000000001",
    "1<<27.",
    "1<<27.|5",
    "~777777777",
    "(1777777777-7)>>3",
    "-7>>1",
    "-1000./7",
    "'WXYZ'",
    "12345.*-4321.",
];
const STRAYS: [&str; 10] = ["!", "$", "%", "^", "@", ")", "(", ",", "<", "\""];

pub fn mnemonics() -> Vec<&'static str> {
    let rows = OPERATION_TABLE.split("row(\"").skip(1);
    rows.filter_map(|row| row.split('"').next()).collect()
}

pub struct Writer(u64);

impl Writer {
    pub fn seeded(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 24) as usize % limit
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].into()
    }

    fn term(&mut self) -> String {
        match self.below(12) {
            0..=2 => self.pick(&NAMES),
            3 => self.pick(&LOCALS),
            4 => self.pick(&NAMES) + &self.pick(&LOCALS),
            5 => self.pick(&CONSTANTS),
            6 => self.pick(&["-", "+", "~"]) + &self.term(),
            7 => format!("{:o}", self.below(70)),
            _ => self.pick(&TERMS),
        }
    }

    /// Factors and shifts are small, so that no step needs more than a word.
    fn expression(&mut self) -> String {
        match self.below(12) {
            0 | 1 => self.term() + &self.pick(&["+", "-", " - ", "&", "|"]) + &self.expression(),
            2 => format!("({})", self.expression()),
            3 => {
                let factor = self.pick(&["*3", "*-1", "/2", "/-1", "/0", "<<2&7777", ">>1"]);
                self.term() + &factor + &self.pick(&["", "+1", "|4"])
            }
            _ => self.term(),
        }
    }

    fn word(&mut self) -> String {
        match self.below(5) {
            0 => self.pick(&WHOLE_WORDS),
            _ => self.expression(),
        }
    }

    fn decimal(&mut self) -> String {
        let sign = self.pick(&["", "", "-", "+"]);
        let digits = match self.below(4) {
            0 => self.pick(&["0", ".5", "2.", ".", "1.2.3", "0.99999999999999999"]),
            _ => format!("{}.{}", self.below(1000), self.below(1_000_000_000)),
        };
        match self.below(3) {
            0 => format!("{sign}{digits}E{}", self.below(330) as i32 - 165),
            _ => sign + &digits,
        }
    }

    fn instruction(&mut self) -> String {
        let mut line = match self.below(8) {
            0 => self.pick(&["WRITE", "EXIT", "FAD", "ASK", "MY_OWN"]),
            _ => self.pick(&mnemonics()),
        };
        match line.as_str() {
            "MPY" | "DIV" => line += &self.pick(&[" 27", " 9", " 18.", " 28", ",H", ""]),
            "OEX" => line += &self.pick(&[" 200", " 1376", " 640.", " 201", " 1400"]),
            _ => {}
        }
        for _ in 0..self.below(5) / 2 {
            line += &format!(",{}", self.pick(&MODIFIERS));
        }
        match self.below(10) {
            0 | 1 => line,
            2 | 3 => format!("{line} ={}", self.word()),
            4 => format!("{line} =\"{}\"", self.pick(&TEXTS)),
            5 => format!("{line}, {}", self.pick(&["5", "TABLE", "LOOP+1"])),
            _ => format!("{line} {}", self.expression()),
        }
    }

    fn statement(&mut self) -> String {
        match self.below(24) {
            0 | 1 => format!("WORD {}, {}", self.word(), self.word()),
            2 => format!("WORD {}", ["LOOP+1", "SIZE", "."].repeat(7).join(", ")),
            3 => format!("HALVES {}, {}", self.term(), self.expression()),
            4 => format!("TEXT \"{}\"", self.pick(&TEXTS)),
            5 => format!("BLOCK {}", self.pick(&["0", "3", "ASK_KEYS", "-1"])),
            6 => self.pick(&["POOL", "ORG .+5", "REL", "", "LDA 5", "END_ 1"]),
            8 | 9 => format!("FLOAT {}, {}", self.decimal(), self.decimal()),
            7 => self.instruction() + &self.pick(&STRAYS),
            _ => self.instruction(),
        }
    }

    fn line(&mut self) -> String {
        let statement = match self.below(4) {
            0 => self.statement().to_lowercase(),
            _ => self.statement(),
        };
        let comment = self.pick(&["", "", " ; it's \"so\" | {é} ~ a_b"]);
        let times = 1 + 3 * self.below(2);
        format!("\t{statement}{}", comment.repeat(times))
    }

    /// The lines before `END`. Each label has a line of its own, or one that cannot be wrong.
    pub fn program(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for name in NAMES {
            lines.push(format!("{name}: {}", self.pick(&["", "NOP", "POOL"])));
            for local in LOCALS {
                for _ in 0..self.below(9) {
                    lines.push(self.line());
                }
                lines.push(format!("{local}:"));
            }
        }
        let values = ["3", "A_VERY_LONG_NAME_2-LOOP", "-400000", "TABLE+SIZE-SIZE"];
        for (name, value) in CONSTANTS.into_iter().zip(values) {
            let place = self.below(lines.len());
            lines.insert(place, format!("{name} = {value}"));
        }
        let opening = [
            &self.pick(&["REL", "REL", "", "ORG 400", "ORG 5000"]),
            "INCLUDE \"extensions.s340\"",
            "INCLUDE \"services.s340\"",
            "EXTEND MY_OWN, 1002",
        ];
        lines.splice(0..0, opening.map(String::from));
        lines
    }
}
