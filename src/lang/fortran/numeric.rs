//! Calls on the numerical library in `images/library/numeric` (docs/library.md).
//!
//! The `SRB` is followed by a word for each argument. It holds the argument's address and, for an
//! array, the number of words from there to the array's end.

use super::calls::{CallError, check_count};
use super::compiler::Compiler;
use super::syntax::kind_of;
use crate::lang::backend::{Expr, Kind, Place};
use Parameter::{Array, Input, Output};

/// The most reals that an array can have, which stands for a length that is not known.
const LONGEST_ARRAY: usize = 8000;
/// These limit the working storage that one call takes.
const MAX_ROWS_AND_COLUMNS: usize = 300;
const MAX_DEGREE: usize = 30;
const MAX_STEPWISE_COLUMNS: usize = 50;
const MAX_COMBINED_COLUMNS: usize = 12;

/// Each has its name in the documentation, which also gives its kind.
#[derive(Clone, Copy)]
enum Parameter {
    Input(&'static str),
    Output(&'static str),
    Array(&'static str),
}

impl Parameter {
    fn name(self) -> &'static str {
        let (Input(name) | Output(name) | Array(name)) = self;
        name
    }
}

/// Gives the words of working storage, from the number of elements in each argument.
type WorkSize = fn(&[usize]) -> usize;

pub struct Routine {
    name: &'static str,
    parameters: &'static [Parameter],
    /// Working storage is a last argument, which the compiler supplies.
    work: Option<WorkSize>,
}

const DOUBLE_REALS: &[Parameter] = &[Array("A"), Array("B"), Array("C")];
const DOUBLE_INTEGERS: &[Parameter] = &[Array("I"), Array("J"), Array("K")];
const DOUBLE_SCALED: &[Parameter] = &[Array("I"), Array("J"), Array("K"), Input("NBITS")];
const TWO_VECTORS: &[Parameter] = &[Array("X"), Array("Y"), Array("Z"), Input("N")];
const MEASURE: &[Parameter] = &[Array("X"), Input("N"), Output("S")];
const EXTREME: &[Parameter] = &[Array("X"), Input("N"), Output("S"), Output("I")];

#[rustfmt::skip]
const ROUTINES: &[Routine] = &[
    routine("SIMEQ", &[Array("A"), Array("B"), Input("N"), Input("NDIM"), Output("IERR")]),
    routine("MATINV", &[Array("A"), Input("N"), Input("NDIM"), Output("DET")])
        .with_work(|lengths| 2 * lengths[0].isqrt()),
    routine("LINPRO", &[
        Array("A"), Array("B"), Array("C"), Input("M"), Input("N"), Input("NDIM"),
        Array("X"), Output("Z"), Output("IERR"),
    ]).with_work(|lengths| (lengths[1] + lengths[2]).min(MAX_ROWS_AND_COLUMNS).next_multiple_of(2)),
    routine("POLFIT", &[Array("X"), Array("Y"), Input("N"), Input("M"), Array("C")])
        .with_work(|lengths| 8 * lengths[4].min(MAX_DEGREE + 1)),
    routine("REGRES", &[Array("X"), Array("Y"), Input("N"), Input("K"), Input("NDIM"), Array("B")]),
    routine("STEPRG", &[
        Array("X"), Array("Y"), Input("N"), Input("K"), Input("NDIM"), Array("B"),
        Input("FIN"), Input("FOUT"),
    ]).with_work(|lengths| 6 * lengths[5].min(MAX_STEPWISE_COLUMNS + 1)),
    routine("ALLREG", &[
        Array("X"), Array("Y"), Input("N"), Input("K"), Input("NDIM"), Array("B"),
        Input("KDIM"), Array("RSS"),
    ]).with_work(|lengths| 6 * lengths[5].min(MAX_COMBINED_COLUMNS + 1)),
    routine("SMOOTH", &[
        Array("X"), Input("N"), Input("ALPHA"), Input("BETA"), Array("S"), Output("TREND"),
    ]),
    routine("DFADD", DOUBLE_REALS),
    routine("DFSUB", DOUBLE_REALS),
    routine("DFMUL", DOUBLE_REALS),
    routine("DFDIV", DOUBLE_REALS),
    routine("DADD", DOUBLE_INTEGERS),
    routine("DSUB", DOUBLE_INTEGERS),
    routine("DMUL", DOUBLE_SCALED),
    routine("DDIV", DOUBLE_SCALED),
    routine("VADD", TWO_VECTORS),
    routine("VSUB", TWO_VECTORS),
    routine("VMUL", TWO_VECTORS),
    routine("VSCALE", &[Array("X"), Input("S"), Array("Z"), Input("N")]),
    routine("VMOVE", &[Array("X"), Array("Z"), Input("N")]),
    routine("VFILL", &[Input("S"), Array("Z"), Input("N")]),
    routine("VDOT", &[Array("X"), Array("Y"), Input("N"), Output("S")]),
    routine("VSUM", MEASURE),
    routine("VNORM", MEASURE),
    routine("VMAX", EXTREME),
    routine("VMIN", EXTREME),
    routine("BINOUT", &[Array("A"), Input("N")]),
    routine("BININ", &[Array("A"), Input("N"), Output("IERR")]),
];

const fn routine(name: &'static str, parameters: &'static [Parameter]) -> Routine {
    Routine {
        name,
        parameters,
        work: None,
    }
}

pub fn routine_names<'a>() -> impl Iterator<Item = &'a str> {
    ROUTINES.iter().map(|routine| routine.name)
}

impl Routine {
    pub fn named(name: &str) -> Option<&'static Self> {
        ROUTINES.iter().find(|routine| routine.name == name)
    }

    const fn with_work(mut self, work: WorkSize) -> Self {
        self.work = Some(work);
        self
    }
}

/// The offset in words of a place whose address is known before the program runs.
fn fixed_offset(place: &Place) -> Option<usize> {
    if place.variable.is_argument {
        return None;
    }
    match place.subscript() {
        None => Some(0),
        Some(Expr::Integer(number @ 1..)) => Some((*number as usize - 1) * place.kind().words()),
        Some(_) => None,
    }
}

fn fixed_address(place: &Place) -> Option<String> {
    let offset = fixed_offset(place)?;
    Some(format!("{}+{offset}.", place.variable.label))
}

impl Compiler<'_> {
    pub fn numeric_call(&mut self, routine: &Routine, arguments: &[Expr]) -> Result<(), CallError> {
        check_count(routine.name, routine.parameters.len(), arguments)?;
        let pairs = || routine.parameters.iter().copied().zip(arguments);
        for (parameter, argument) in pairs() {
            self.check_argument(routine.name, parameter, argument)?;
        }
        let label = self.emitter.new_label();
        let mut lines = vec![format!("{label}: SRB R_{}", routine.name)];
        for (parameter, argument) in pairs() {
            let cell = format!("{label}+{}.", lines.len());
            lines.push(match (parameter, argument) {
                (Array(_), Expr::Load(place)) => self.array_word(place, &cell),
                (Output(_), Expr::Load(place)) => self.output_word(place, &cell),
                _ => self.input_word(argument.clone().to(kind_of(parameter.name()))),
            });
        }
        if let Some(work) = routine.work {
            let lengths: Vec<usize> = arguments.iter().map(|one| self.length(one)).collect();
            let words = work(&lengths);
            let storage = self.emitter.working_storage(words);
            lines.push(format!("HALVES {words}., {storage}"));
        }
        lines.extend(["BUN R_FAIL_WITH".into(), "BOF R_OVERFLOW".into()]);
        let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
        self.emitter.instructions(&lines);
        Ok(())
    }

    fn check_argument(
        &self,
        routine: &'static str,
        parameter: Parameter,
        argument: &Expr,
    ) -> Result<(), CallError> {
        let wanted = kind_of(parameter.name());
        let is_converted = matches!(parameter, Input(_)) && wanted == Kind::Real;
        if argument.kind() != wanted && !is_converted {
            return Err(CallError::ArgumentKind {
                name: routine.into(),
                parameter: parameter.name().into(),
                wanted,
                given: argument.kind(),
            });
        }
        let is_place = matches!(argument, Expr::Load(_));
        let needs = match parameter {
            Output(_) if !is_place => "a variable, to take a result",
            Array(_) if !is_place => "an array",
            Array(_) if self.length(argument) * wanted.words() < 2 => "an array of two integers",
            _ => return Ok(()),
        };
        Err(CallError::ArgumentForm {
            name: routine,
            parameter: parameter.name(),
            needs,
        })
    }

    /// The words in the whole of the variable that `place` is part of.
    fn declared_words(&self, place: &Place) -> usize {
        let label = &place.variable.label;
        let name = label.rsplit('.').next().unwrap_or(label);
        self.storage.element_count(name) * place.kind().words()
    }

    /// The most elements that there can be from `argument` to the end of its array.
    fn length(&self, argument: &Expr) -> usize {
        match argument {
            Expr::Load(place) if place.variable.is_argument => LONGEST_ARRAY,
            Expr::Load(place) => {
                let offset = fixed_offset(place).unwrap_or(0);
                self.declared_words(place).saturating_sub(offset) / place.kind().words()
            }
            _ => 1,
        }
    }

    /// If the word is not known until the program runs, this emits code to store it in `cell`.
    fn array_word(&mut self, place: &Place, cell: &str) -> String {
        let words = self.declared_words(place);
        let label = &place.variable.label;
        if let Some(offset) = fixed_offset(place) {
            let rest = words.saturating_sub(offset);
            return format!("HALVES {rest}., {label}+{offset}.");
        }
        let find_end = if place.variable.is_argument {
            "SRB R_ARRAY_END".into()
        } else {
            format!("LOD A,L {label}+{words}.")
        };
        self.emitter.load_address(place);
        self.emitter
            .instructions(&[&find_end, "SRB R_ARRAY_WORD", &format!("STR A {cell}")]);
        "WORD 0".into()
    }

    fn output_word(&mut self, place: &Place, cell: &str) -> String {
        if let Some(address) = fixed_address(place) {
            return format!("WORD {address}");
        }
        self.emitter.load_address(place);
        let store = format!("STR A,L {cell}");
        self.emitter
            .instructions(&["RAW I1", "XOR =-1", "ADD,L 1", &store]);
        "WORD 0".into()
    }

    fn input_word(&mut self, value: Expr) -> String {
        if let Expr::Integer(number) = value {
            let label = self.emitter.new_label();
            self.emitter.data_line(format!("{label}: WORD {number}."));
            return format!("WORD {label}");
        }
        if let Expr::Load(place) = &value
            && let Some(address) = fixed_address(place)
        {
            return format!("WORD {address}");
        }
        format!("WORD {}", self.emitter.copy_to_temporary(&value).label)
    }
}
