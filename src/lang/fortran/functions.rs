//! The library's functions. Each may be written with or without a final F.

use std::f64::consts::LOG10_E;

use super::calls::{CallError, check_count};
use super::compiler::Compiler;
use super::units::Role;
use crate::lang::backend::RealFunction::{self, Atan, Cos, Exp, Log, Sin, Sqrt};
use crate::lang::backend::{Expr, Kind, Operator, Variable};
use crate::text::closest_or;

#[derive(Clone, Copy)]
enum Unary {
    Library(RealFunction),
    /// A run-time routine that takes a real and gives one.
    Routine(&'static str),
    Log10,
    Tangent,
    Tanh,
    Absolute,
    Convert,
    Truncate,
    Not,
    Point,
}

#[derive(Clone, Copy)]
enum Binary {
    Modulo,
    Sign,
    /// The difference if that is positive, and otherwise zero.
    Excess,
    Largest,
    Smallest,
    Bits(Operator),
    Shift,
}

#[derive(Clone, Copy)]
enum Operation {
    Unary(Unary),
    Binary(Binary),
}

struct Function {
    names: &'static [&'static str],
    operation: Operation,
    /// The kind that it gives, unless that is the kind of its arguments.
    result: Option<Kind>,
}

const INTEGER: Option<Kind> = Some(Kind::Integer);
const REAL: Option<Kind> = Some(Kind::Real);
const AS_GIVEN: Option<Kind> = None;

const FUNCTIONS: &[Function] = &[
    unary(&["SQRT", "SQR"], Unary::Library(Sqrt), REAL),
    unary(&["SIN"], Unary::Library(Sin), REAL),
    unary(&["COS"], Unary::Library(Cos), REAL),
    unary(&["ATAN", "ATN"], Unary::Library(Atan), REAL),
    unary(&["ACOS", "ARCOS"], Unary::Routine("R_ACOSF"), REAL),
    unary(&["ASIN", "ARSIN"], Unary::Routine("R_ASINF"), REAL),
    unary(&["CBRT", "CUBRT"], Unary::Routine("R_CBRT"), REAL),
    unary(&["EXP"], Unary::Library(Exp), REAL),
    unary(&["LOG", "ALOG", "ELOG"], Unary::Library(Log), REAL),
    unary(&["LOG10", "ALOG10"], Unary::Log10, REAL),
    unary(&["TAN"], Unary::Tangent, REAL),
    unary(&["TANH"], Unary::Tanh, REAL),
    unary(&["ABS"], Unary::Absolute, AS_GIVEN),
    unary(&["XABS", "IABS"], Unary::Absolute, INTEGER),
    unary(&["FLOAT"], Unary::Convert, REAL),
    unary(&["XFIX", "IFIX", "XINT"], Unary::Convert, INTEGER),
    unary(&["INT", "AINT"], Unary::Truncate, REAL),
    binary(&["MOD", "AMOD", "XMOD"], Binary::Modulo, AS_GIVEN),
    binary(&["SIGN", "XSIGN", "ISIGN"], Binary::Sign, AS_GIVEN),
    binary(&["DIM", "XDIM", "IDIM"], Binary::Excess, AS_GIVEN),
    binary(&["MAX"], Binary::Largest, AS_GIVEN),
    binary(&["MAX0", "MAX1", "AMAX0", "AMAX1"], Binary::Largest, REAL),
    binary(&["XMAX0", "XMAX1"], Binary::Largest, INTEGER),
    binary(&["MIN"], Binary::Smallest, AS_GIVEN),
    binary(&["MIN0", "MIN1", "AMIN0", "AMIN1"], Binary::Smallest, REAL),
    binary(&["XMIN0", "XMIN1"], Binary::Smallest, INTEGER),
    binary(&["AND", "IAND"], Binary::Bits(Operator::And), INTEGER),
    binary(&["OR", "IOR"], Binary::Bits(Operator::Or), INTEGER),
    binary(
        &["XOR", "EOR", "IXOR", "IEOR"],
        Binary::Bits(Operator::ExclusiveOr),
        INTEGER,
    ),
    unary(&["NOT"], Unary::Not, INTEGER),
    binary(&["SHIFT", "ISHFT"], Binary::Shift, INTEGER),
    unary(&["POINT"], Unary::Point, REAL),
];

/// Without their F these give an integer, as they came to in FORTRAN IV.
const INTEGER_WITHOUT_F: [&str; 5] = ["INT", "MAX0", "MAX1", "MIN0", "MIN1"];

const fn unary(names: &'static [&str], operation: Unary, result: Option<Kind>) -> Function {
    Function {
        names,
        operation: Operation::Unary(operation),
        result,
    }
}

const fn binary(names: &'static [&str], operation: Binary, result: Option<Kind>) -> Function {
    Function {
        names,
        operation: Operation::Binary(operation),
        result,
    }
}

impl Operation {
    fn takes_only_integers(self) -> bool {
        match self {
            Self::Unary(unary) => matches!(unary, Unary::Not | Unary::Point),
            Self::Binary(binary) => matches!(binary, Binary::Bits(_) | Binary::Shift),
        }
    }

    /// How many arguments it takes. MAX and MIN take any number from two up.
    fn argument_count(self, given: usize) -> usize {
        match self {
            Self::Unary(_) => 1,
            Self::Binary(Binary::Largest | Binary::Smallest) => given.max(2),
            Self::Binary(_) => 2,
        }
    }
}

impl Compiler<'_> {
    pub fn built_in_function(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Result<Expr, CallError> {
        let stem = name.strip_suffix('F').unwrap_or(name);
        let Some(function) = FUNCTIONS.iter().find(|known| known.names.contains(&stem)) else {
            return Err(self.no_function(name));
        };
        let operation = function.operation;
        let has_real = arguments.iter().any(Expr::is_real);
        if has_real && operation.takes_only_integers() {
            return Err(CallError::IntegersOnly(name.into()));
        }
        check_count(name, operation.argument_count(arguments.len()), &arguments)?;

        let kind = if has_real { Kind::Real } else { Kind::Integer };
        let mut arguments = arguments.into_iter().map(|argument| argument.to(kind));
        let first = arguments.next().expect("the count has been checked");
        let value = match operation {
            Operation::Unary(unary) => self.unary(unary, first),
            Operation::Binary(binary) => {
                arguments.fold(first, |left, right| self.binary(binary, left, right))
            }
        };
        if INTEGER_WITHOUT_F.contains(&name) {
            return Ok(value.to(Kind::Integer));
        }
        Ok(value.to(function.result.unwrap_or(kind)))
    }

    fn no_function(&self, name: &str) -> CallError {
        let stems = FUNCTIONS.iter().flat_map(|function| function.names);
        let library = stems.map(|stem| format!("{stem}F"));
        let own = self.units.iter().filter(|unit| unit.role == Role::Function);
        let known = library.chain(own.map(|unit| unit.name.clone()));
        CallError::NoFunction {
            name: name.into(),
            hint: closest_or(name, known, "an array needs a DIMENSION"),
        }
    }

    fn unary(&mut self, operation: Unary, value: Expr) -> Expr {
        match operation {
            Unary::Library(function) => value.apply(function),
            Unary::Routine(name) => value.to(Kind::Real).through(name),
            Unary::Log10 => value.apply(Log).times(Expr::Real(LOG10_E)),
            Unary::Tangent => self.evaluate_once(value, |angle| {
                angle.clone().apply(Sin).divided_by(angle.apply(Cos))
            }),
            Unary::Tanh => self.tanh(value),
            Unary::Absolute => self.absolute(value),
            Unary::Truncate if value.is_real() => value.through("R_WHOLE_PART"),
            Unary::Truncate | Unary::Convert => value,
            Unary::Not => value.complemented(),
            Unary::Point => Expr::routine("R_POINT", Kind::Real, value, None),
        }
    }

    fn binary(&mut self, operation: Binary, left: Expr, right: Expr) -> Expr {
        match operation {
            Binary::Bits(operator) => left.binary(operator, right),
            Binary::Shift => left.through_with("R_SHIFT", right),
            Binary::Modulo if left.is_real() => self.with_copies(left, right, real_modulo),
            Binary::Modulo => left.binary(Operator::Remainder, right),
            Binary::Excess => {
                let zero = Expr::Integer(0).to(left.kind());
                self.evaluate_once(left.minus(right), |difference| {
                    difference.clone().if_negative(zero, difference)
                })
            }
            Binary::Sign => {
                let magnitude = self.absolute(left);
                self.evaluate_once(magnitude, |magnitude| with_sign_of(right, magnitude))
            }
            Binary::Largest => self.with_copies(left, right, |a, b| {
                a.value().minus(b.value()).if_negative(b.value(), a.value())
            }),
            Binary::Smallest => self.with_copies(left, right, |a, b| {
                a.value().minus(b.value()).if_negative(a.value(), b.value())
            }),
        }
    }

    fn absolute(&mut self, value: Expr) -> Expr {
        self.evaluate_once(value, |value| with_sign_of(value.clone(), value))
    }

    /// With e = exp(-2|x|), which cannot overflow, tanh |x| is (1 - e) / (1 + e).
    fn tanh(&mut self, value: Expr) -> Expr {
        let e = self.emitter.temporary(Kind::Real);
        self.evaluate_once(value.to(Kind::Real), |x| {
            let minus_magnitude = x.clone().if_negative(x.clone(), x.clone().negated());
            let exponential = minus_magnitude.times(Expr::Real(2.0)).apply(Exp);
            let numerator = Expr::Real(1.0).minus(e.value());
            let denominator = Expr::Real(1.0).plus(e.value());
            let result = with_sign_of(x, numerator.divided_by(denominator));
            Expr::let_in(e, exponential, result)
        })
    }

    /// Stores both values in temporary cells, for `build` to use more than once.
    fn with_copies(
        &mut self,
        left: Expr,
        right: Expr,
        build: fn(&Variable, &Variable) -> Expr,
    ) -> Expr {
        let left_copy = self.emitter.temporary(left.kind());
        let right_copy = self.emitter.temporary(left.kind());
        let body = build(&left_copy, &right_copy);
        Expr::let_in(left_copy, left, Expr::let_in(right_copy, right, body))
    }
}

/// Negates `value` if `sign` is negative.
fn with_sign_of(sign: Expr, value: Expr) -> Expr {
    sign.if_negative(value.clone().negated(), value)
}

fn real_modulo(dividend: &Variable, divisor: &Variable) -> Expr {
    let quotient = dividend.value().divided_by(divisor.value());
    let whole = quotient.through("R_WHOLE_PART");
    dividend.value().minus(whole.times(divisor.value()))
}
