//! Collects a program's code, a statement at a time, and tracks what its registers hold.

use super::data::WorkingStorage;
use super::{Expr, Kind, Place, Variable};
use crate::text::{one_line, printable};

/// The largest line number that fits in I3.
const MAX_LINE: usize = 0o37777;

/// Whose habits a program has at run time.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Dialect {
    #[default]
    Native,
    /// Output is cut, and arithmetic goes on after an overflow or a zero divisor.
    Ibm1620,
}

/// What the OVERFLOW indicator may hold.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Overflow {
    /// Anything, since integers wrap and that is no error.
    #[default]
    Unknown,
    Clear,
    /// Whether real arithmetic has failed, which has yet to be tested.
    Untested,
}

/// The temporary cells of one unit, which each of its statements uses afresh.
#[derive(Default)]
struct Temporaries {
    /// What their labels begin with.
    prefix: String,
    in_use: usize,
    allocated: usize,
}

#[derive(Default)]
pub struct Emitter {
    pub dialect: Dialect,
    pub(super) code: Vec<String>,
    /// The program's own variables, which are all that a subscript may reach.
    pub(super) variables: Vec<String>,
    /// The labels of the places among them that a subprogram's subscript may not pass.
    pub(super) fences: Vec<String>,
    /// Tables, constants and the compiler's own cells.
    pub(super) data: Vec<String>,
    /// The bits of each real constant among the data.
    pub(super) constants: Vec<u64>,
    pub(super) working_storage: Option<WorkingStorage>,
    overflow: Overflow,
    label_count: usize,
    temporaries: Temporaries,
    /// The current statement's line in the source.
    line: usize,
    is_line_in_i3: bool,
}

impl Emitter {
    pub fn in_dialect(dialect: Dialect) -> Self {
        Self {
            dialect,
            ..Self::default()
        }
    }

    /// Begins a routine. Routines that call one another must not share temporary cells.
    pub fn begin_unit(&mut self, name: &str) {
        self.label_count += 1;
        self.temporaries = Temporaries {
            prefix: format!("{name}.T{}", self.label_count),
            ..Temporaries::default()
        };
    }

    pub fn begin_statement(&mut self, line: usize, text: &str) {
        self.code
            .push(format!("; {line}: {}", printable(&one_line(text))));
        self.line = line;
        self.is_line_in_i3 = false;
        self.temporaries.in_use = 0;
    }

    /// One instruction, whose effect on I3 and OVERFLOW the caller accounts for.
    pub(super) fn put(&mut self, instruction: impl AsRef<str>) {
        self.code.push(format!("        {}", instruction.as_ref()));
    }

    /// Puts the line's number in I3, for the error message of something that may fail.
    pub(super) fn load_line_number(&mut self) {
        if !self.is_line_in_i3 {
            self.put(format!("LOD I3,L {}.", self.line.min(MAX_LINE)));
            self.is_line_in_i3 = true;
        }
    }

    /// Acts on any overflow in the real arithmetic since the last test.
    pub(super) fn test_overflow(&mut self) {
        if self.overflow == Overflow::Untested {
            self.load_line_number();
            self.put(match self.dialect {
                Dialect::Native => "BOF R_OVERFLOW",
                Dialect::Ibm1620 => "SRB R_NOTE_OVERFLOW",
            });
            self.overflow = Overflow::Clear;
        }
    }

    /// Real arithmetic needs OVERFLOW clear to begin with, and a test later. Integer arithmetic
    /// may set it, so any test that is due comes first.
    pub(super) fn before_arithmetic(&mut self, kind: Kind) {
        match kind {
            Kind::Real => {
                if self.overflow == Overflow::Unknown {
                    self.put("RST 2");
                }
                self.overflow = Overflow::Untested;
            }
            Kind::Integer => {
                self.test_overflow();
                self.overflow = Overflow::Unknown;
            }
        }
    }

    /// Emits instructions with nothing between them. They may call any routine, and may skip.
    pub fn instructions(&mut self, instructions: &[&str]) {
        self.test_overflow();
        let names_routine = |instruction: &&str| instruction.contains(" R_");
        if instructions.iter().any(names_routine) {
            self.load_line_number();
        }
        for instruction in instructions {
            self.put(instruction);
        }
        self.overflow = Overflow::Unknown;
    }

    pub fn call_routine(&mut self, name: &str) {
        self.instructions(&[&format!("SRB {name}")]);
    }

    /// Call this where the code may be reached from elsewhere.
    pub fn forget_registers(&mut self) {
        self.overflow = Overflow::Unknown;
        self.is_line_in_i3 = false;
    }

    pub fn new_label(&mut self) -> String {
        self.label_count += 1;
        format!("AT_{}", self.label_count)
    }

    pub fn label(&mut self, label: &str) {
        self.test_overflow();
        self.code.push(format!("{label}:"));
        self.forget_registers();
    }

    /// The start of something that is called with `SRB`. A jump to its label returns.
    pub fn entry(&mut self, label: &str) {
        self.label(label);
        self.put("WORD 0");
    }

    /// A cell that lasts until the end of the statement.
    pub fn temporary(&mut self, kind: Kind) -> Variable {
        let temporaries = &mut self.temporaries;
        let label = format!("{}_{}", temporaries.prefix, temporaries.in_use);
        temporaries.in_use += 1;
        if temporaries.in_use > temporaries.allocated {
            temporaries.allocated += 1;
            self.data.push(format!("{label}: WORD 0, 0"));
        }
        Variable::new(label, kind)
    }

    /// Stores `value` in a temporary cell.
    pub fn copy_to_temporary(&mut self, value: &Expr) -> Variable {
        let copy = self.temporary(value.kind());
        self.assign(&copy.place(), value);
        copy
    }

    /// Passes `count` items, from `first` on, to the input or output in progress.
    pub fn transfer_items(&mut self, first: &Place, count: &Expr) {
        if *count == Expr::Integer(1) {
            self.load_address(first);
            self.call_routine(match first.kind() {
                Kind::Integer => "R_INTEGER_ITEM",
                Kind::Real => "R_REAL_ITEM",
            });
        } else {
            self.load_address_and_count(first, count);
            let words = first.kind().words();
            self.instructions(&[&format!("LOD B,L {words}"), "SRB R_ITEMS"]);
        }
    }

    /// Leaves minus the address in I1, and the count in A.
    pub fn load_address_and_count(&mut self, first: &Place, count: &Expr) {
        // Evaluating the count may take I1, so that is done first.
        let count = match count {
            Expr::Integer(_) => count.clone(),
            _ => self.copy_to_temporary(count).value(),
        };
        self.load_address(first);
        self.evaluate(&count);
    }
}
