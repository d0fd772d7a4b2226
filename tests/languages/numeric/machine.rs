//! Calls the library from assembly on a bare 340. Every call also checks that the index registers
//! and the words on either side of each argument are kept.

use br340::Workstation;

use super::Columns;

/// The cases' code and data lie above the library.
const FIRST_CELL: usize = 0o7400;
const LAST_CELL: usize = 0o37177;
/// Room for one call's instructions.
const CODE_WORDS: usize = 32;
const GUARD: i64 = 0o123_456_701;
/// It fills the rows of a matrix that are not in use.
const UNUSED: f64 = 7e77;

/// The two words of the nearest real.
fn real_words(number: f64) -> [i64; 2] {
    if number == 0.0 {
        return [0, 0];
    }
    let mut exponent = (number.to_bits() >> 52 & 0x7ff) as i32 - 1022;
    let mut fraction = (number * 2f64.powi(44 - exponent)).round() as i64;
    if fraction.abs() == 1 << 44 {
        fraction /= 2;
        exponent += 1;
    }
    let low = (fraction & 0o377777) << 10;
    [fraction >> 17, low | i64::from(exponent + 512)]
}

fn real_value(words: &[i64]) -> f64 {
    let fraction = (words[0] << 17) + (words[1] >> 10 & 0o377777);
    fraction as f64 * 2f64.powi((words[1] & 0o1777) as i32 - 512 - 44)
}

/// The nearest number that the 340 can hold.
pub fn rounded(number: f64) -> f64 {
    real_value(&real_words(number))
}

pub struct Call {
    name: &'static str,
    arguments: Vec<Vec<i64>>,
    /// It takes and gives its one argument in A and B.
    is_function: bool,
}

impl Call {
    pub fn to(name: &'static str) -> Self {
        Self {
            name,
            arguments: Vec::new(),
            is_function: false,
        }
    }

    pub fn function(name: &'static str, argument: f64) -> Self {
        let mut call = Self::to(name).reals(&[argument]);
        call.is_function = true;
        call
    }

    pub fn words(mut self, words: &[i64]) -> Self {
        self.arguments.push(words.to_vec());
        self
    }

    pub fn size(self, size: usize) -> Self {
        self.words(&[size as i64])
    }

    pub fn reals(self, numbers: &[f64]) -> Self {
        let words: Vec<i64> = numbers.iter().copied().flat_map(real_words).collect();
        self.words(&words)
    }

    /// Room for results, which does not start as zeros.
    pub fn room(self, reals: usize) -> Self {
        self.reals(&vec![UNUSED; reals])
    }

    /// With `ndim` elements to each column but the last.
    pub fn matrix(self, columns: &Columns, ndim: usize) -> Self {
        let mut elements = Vec::new();
        for (number, column) in columns.iter().enumerate() {
            elements.resize(number * ndim, UNUSED);
            elements.extend(column);
        }
        self.reals(&elements)
    }

    /// Its arguments with their guards, and then the refusal, OVERFLOW and I1 to I3.
    fn data_words(&self) -> usize {
        let arguments: usize = self.arguments.iter().map(|words| words.len() + 1).sum();
        1 + arguments + 5
    }

    fn source(&self, origin: usize) -> String {
        let mut address = origin + CODE_WORDS + 1;
        let mut data = format!(" ORG {}.\n WORD {GUARD}.\n", origin + CODE_WORDS);
        let mut call = format!(" SRB R_{}\n", self.name);
        for words in &self.arguments {
            call += &format!(" HALVES {}., {address}.\n", words.len() & !1);
            for line in words.chunks(8).chain([[GUARD].as_slice()]) {
                let line: Vec<String> = line.iter().map(|word| format!("{word}.")).collect();
                data += &format!(" WORD {}\n", line.join(", "));
            }
            address += words.len() + 1;
        }
        call += &format!(" STR B {address}.\n");
        if self.is_function {
            let number = origin + CODE_WORDS + 1;
            call = format!(" FLD {number}.\n SRB R_{}\n FST {number}.\n", self.name);
        }
        format!(
            " ORG {origin}.\n LOD I1,L 1\n LOD I2,L 2\n LOD I3,L 3\n RST 2\n{call}
             LOD A,L 1\n BOF .+2\n LOD A,L 0\n STR A {address}.+1
             STR I1 {address}.+2\n STR I2 {address}.+3\n STR I3 {address}.+4
             STP {address}.+5\n{data} BLOCK 5\n"
        )
    }

    fn outcome(&self, words: &[i64], microseconds: i64) -> Outcome {
        let mut rest = words;
        let mut arguments = Vec::new();
        for given in &self.arguments {
            assert_eq!(rest[0], GUARD, "{} stored outside an array", self.name);
            arguments.push(rest[1..=given.len()].to_vec());
            rest = &rest[1 + given.len()..];
        }
        assert_eq!(rest[0], GUARD, "{} stored outside an array", self.name);
        assert_eq!(rest[3..], [1, 2, 3], "{} changed an index", self.name);
        Outcome {
            arguments,
            refusal: rest[1],
            overflow: rest[2] == 1,
            seconds: microseconds as f64 / 1e6,
        }
    }

    pub fn run(self) -> Outcome {
        run(&[self]).remove(0)
    }
}

pub struct Outcome {
    arguments: Vec<Vec<i64>>,
    /// The number that went with the text, or zero if the call was not refused.
    pub refusal: i64,
    pub overflow: bool,
    pub seconds: f64,
}

impl Outcome {
    /// Arguments count from 1. The call must have gone well.
    #[track_caller]
    pub fn words(&self, argument: usize) -> &[i64] {
        assert_eq!((self.refusal, self.overflow), (0, false));
        &self.arguments[argument - 1]
    }

    #[track_caller]
    pub fn reals(&self, argument: usize) -> Vec<f64> {
        self.words(argument).chunks(2).map(real_value).collect()
    }
}

pub fn run(calls: &[Call]) -> Vec<Outcome> {
    let mut origins = vec![FIRST_CELL];
    for call in calls {
        let end = origins[origins.len() - 1] + CODE_WORDS + call.data_words();
        if end > LAST_CELL {
            break;
        }
        origins.push(end);
    }
    let (now, later) = calls.split_at(origins.len() - 1);
    assert!(!now.is_empty(), "the call does not fit in core");
    let mut outcomes = run_in_one_load(now, &origins);
    if !later.is_empty() {
        outcomes.extend(run(later));
    }
    outcomes
}

fn run_in_one_load(calls: &[Call], origins: &[usize]) -> Vec<Outcome> {
    let mut source = String::from(
        " INCLUDE \"extensions.s340\"\n ORG 400
         INCLUDE \"numeric.s340\"\n INCLUDE \"library.s340\"\n POOL\n",
    );
    for (call, &origin) in calls.iter().zip(origins) {
        source += &call.source(origin);
    }
    source += &format!(" END {FIRST_CELL}.\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calls.s340");
    std::fs::write(&path, source).unwrap();

    let mut workstation = Workstation::new("bare").unwrap();
    let mut command = |script: &str| {
        let lines = workstation.run(script);
        lines.unwrap_or_else(|error| panic!("{error}"))
    };
    command(&format!("load {}", path.display()));
    let mut outcomes = Vec::new();
    let mut began = 0;
    for (call, origin) in calls.iter().zip(origins) {
        let first = origin + CODE_WORDS;
        let last = first + call.data_words() - 1;
        let lines = command(&format!(
            "go\nwait stop 2h\nassert RUN 0\nexamine TIME\nexamine {first:o}-{last:o}"
        ));
        let mut values = lines.iter().map(|line| line.split(' ').nth(1).unwrap());
        let ended: i64 = values.next().unwrap().parse().unwrap();
        let signed = |octal| i64::from_str_radix(octal, 8).unwrap() << 36 >> 36;
        let words: Vec<i64> = values.map(signed).collect();
        outcomes.push(call.outcome(&words, ended - began));
        began = ended;
    }
    outcomes
}
