//! Storage for variables, constants and texts.

use super::{Emitter, Expr, Kind, Variable};

/// The block that all of a program's calls on the numerical library share.
pub(super) struct WorkingStorage {
    /// Its place among the lines of data.
    line: usize,
    words: usize,
}

impl Emitter {
    /// A line of tables or constants.
    pub fn data_line(&mut self, line: impl Into<String>) {
        self.data.push(line.into());
    }

    /// A cell of the compiler's own that, unlike a temporary, outlasts the statement.
    pub fn cell(&mut self, kind: Kind) -> Variable {
        let label = self.new_label();
        self.data_line(format!("{label}: BLOCK {}", kind.words()));
        Variable::new(label, kind)
    }

    /// Makes the working storage at least this long, and gives its label.
    pub fn working_storage(&mut self, words: usize) -> &'static str {
        const LABEL: &str = "WORKING_STORAGE";
        let storage = self.working_storage.get_or_insert_with(|| {
            let line = self.data.len();
            self.data.push(String::new());
            WorkingStorage { line, words }
        });
        storage.words = storage.words.max(words);
        self.data[storage.line] = format!("{LABEL}: BLOCK {}.", storage.words);
        LABEL
    }

    /// Stores a text that the writers can type, and gives its label.
    pub fn text(&mut self, text: &str) -> String {
        let label = self.new_label();
        let escaped = text.replace('"', "\\\"").replace('\t', "\\t");
        self.data_line(format!("{label}: TEXT \"{escaped}\""));
        label
    }

    /// The label of a real constant. Each is stored once.
    pub(super) fn real_constant(&mut self, value: f64) -> String {
        let bits = value.to_bits();
        if let Some(number) = self.constants.iter().position(|&known| known == bits) {
            return format!("REAL_{number}");
        }
        let label = format!("REAL_{}", self.constants.len());
        self.constants.push(bits);
        self.data_line(format!("{label}: FLOAT {value:e}"));
        label
    }

    /// Variables lie in the order in which they are reserved. The `presets` are constants, and
    /// the words beyond them are zero.
    pub fn reserve(&mut self, label: &str, words: usize, presets: &[Expr]) {
        self.variables.push(format!("{label}:"));
        let mut remaining = words;
        for preset in presets {
            self.variables.push(match preset {
                Expr::Real(value) => format!("        FLOAT {value:e}"),
                Expr::Integer(value) => format!("        WORD {value}."),
                _ => unreachable!("a preset is a constant"),
            });
            remaining -= preset.kind().words();
        }
        self.variables.push(format!("        BLOCK {remaining}."));
    }

    /// Marks the end of an array, or of the variables that share storage with one.
    pub fn fence(&mut self) {
        let label = self.new_label();
        self.variables.push(format!("{label}:"));
        self.fences.push(label);
    }
}
