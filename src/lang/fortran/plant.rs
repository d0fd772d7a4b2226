//! The subroutines that every program can call: EXIT, those that reach the plant, and the plotter's.

use strum::{EnumString, VariantNames};

use super::calls::CallError;
use super::compiler::Compiler;
use super::plotter::{CHAR_USAGE, PLOT_USAGE};
use crate::lang::backend::{Expr, Kind, Place, Variable};
use crate::text::closest_or;

/// `R_WAIT` counts in the standard program's ticks.
const TICKS_PER_SECOND: i32 = 4;

#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "UPPERCASE")]
enum Subroutine {
    Exit,
    Point,
    SetPt,
    Wait,
    Clock,
    Result,
    Mode,
    Frozen,
    Contac,
    Relay,
    Plot,
    Char,
}

impl Subroutine {
    fn usage(self) -> &'static str {
        match self {
            Self::Exit => "CALL EXIT",
            Self::Point => {
                "CALL POINT (NUMBER, VALUE), and perhaps an integer variable for its state; \
                 or for the plotter, CALL POINT (ISTYLE, SIZE, ITIMES, IDOT)"
            }
            Self::SetPt => {
                "CALL SETPT (NUMBER, VALUE), and perhaps an integer variable for the outcome"
            }
            Self::Wait => "CALL WAIT (SECONDS)",
            Self::Clock => "CALL CLOCK (IHOUR, MINUTE, ISEC)",
            Self::Result => "CALL RESULT (NUMBER, VALUE)",
            Self::Mode => "CALL MODE (M), and perhaps an integer variable for whether it is new",
            Self::Frozen => "CALL FROZEN (I), with an integer variable",
            Self::Contac => "CALL CONTAC (NUMBER, I), with an integer variable for its state",
            Self::Relay => {
                "CALL RELAY (IGROUP, LINE, ISTATE), and perhaps an integer variable for the outcome"
            }
            Self::Plot => PLOT_USAGE,
            Self::Char => CHAR_USAGE,
        }
    }
}

impl Compiler<'_> {
    pub fn built_in_call(&mut self, name: &str, arguments: &[Expr]) -> Result<(), CallError> {
        let Ok(subroutine) = name.parse() else {
            return Err(self.no_subroutine(name));
        };
        match (subroutine, arguments) {
            (Subroutine::Exit, []) => self.emitter.jump("R_STOP"),
            (Subroutine::Point, [number, Expr::Load(value)]) => {
                self.store_result(value, read_point("R_POINT", number));
            }
            (Subroutine::Point, [number, Expr::Load(value), Expr::Load(state)]) => {
                self.store_result(value, read_point("R_ANY_POINT", number));
                self.store_result(state, runtime_cell("R_POINT_STATE"));
            }
            (Subroutine::SetPt, [number, value]) => {
                let outcome = with_number("R_SET_POINT", number, value);
                self.emitter.load(&outcome.through("R_MUST_MOVE"));
            }
            (Subroutine::SetPt, [number, value, Expr::Load(outcome)]) => {
                self.store_result(outcome, with_number("R_SET_POINT", number, value));
            }
            (Subroutine::Wait, [seconds]) => {
                let ticks = seconds.clone().times(Expr::Integer(TICKS_PER_SECOND));
                self.emitter
                    .load(&ticks.to(Kind::Integer).through("R_WAIT"));
            }
            (Subroutine::Clock, [Expr::Load(hour), Expr::Load(minute), Expr::Load(second)]) => {
                self.emitter.call_routine("R_READ_CLOCK");
                self.store_result(hour, runtime_cell("R_CLOCK+0"));
                self.store_result(minute, runtime_cell("R_CLOCK+1"));
                self.store_result(second, runtime_cell("R_CLOCK+2"));
            }
            (Subroutine::Result, [number, value]) => {
                self.emitter.load(&with_number("R_RESULT", number, value));
            }
            (Subroutine::Mode, [Expr::Load(mode)]) => self.store_result(mode, answer("R_MODE")),
            (Subroutine::Mode, [Expr::Load(mode), Expr::Load(is_new)]) => {
                self.store_result(mode, answer("R_MODE"));
                self.store_result(is_new, runtime_cell("R_MODE_IS_NEW"));
            }
            (Subroutine::Frozen, [Expr::Load(state)]) => {
                self.store_result(state, answer("R_FROZEN"));
            }
            (Subroutine::Contac, [number, Expr::Load(state)]) => {
                self.store_result(state, integer(number).through("R_CONTACT"));
            }
            (Subroutine::Relay, [group, line, state]) => {
                let outcome = self.set_relay(group, line, state);
                self.emitter.load(&outcome.through("R_MUST_MOVE"));
            }
            (Subroutine::Relay, [group, line, state, Expr::Load(place)]) => {
                let outcome = self.set_relay(group, line, state);
                self.store_result(place, outcome);
            }
            (Subroutine::Point, [_, _, _, _]) => self.plot_symbol(arguments),
            (Subroutine::Plot, _) => self.plot(arguments)?,
            (Subroutine::Char, _) => self.plot_text(arguments)?,
            _ => return Err(CallError::Usage(subroutine.usage())),
        }
        Ok(())
    }

    /// Gives the outcome.
    fn set_relay(&mut self, group: &Expr, line: &Expr, state: &Expr) -> Expr {
        for (cell, value) in [("R_RELAY_GROUP", group), ("R_RELAY_LINE", line)] {
            self.store_result(&Variable::new(cell, Kind::Integer).place(), value.clone());
        }
        integer(state).through("R_RELAY")
    }

    fn store_result(&mut self, place: &Place, value: Expr) {
        self.emitter.assign(place, &value.to(place.kind()));
    }

    fn no_subroutine(&self, name: &str) -> CallError {
        let own = self.units.iter().map(|unit| unit.name.as_str());
        let known = Subroutine::VARIANTS.iter().copied().chain(own);
        let known = known.chain(super::numeric::routine_names());
        CallError::NoSubroutine {
            name: name.into(),
            hint: closest_or(
                name,
                known,
                "its FORTRAN source goes in this file, or in another that is named with it",
            ),
        }
    }
}

fn runtime_cell(label: &str) -> Expr {
    Variable::new(label, Kind::Integer).value()
}

fn read_point(routine: &'static str, number: &Expr) -> Expr {
    Expr::routine(routine, Kind::Real, number.clone().to(Kind::Integer), None)
}

fn integer(value: &Expr) -> Expr {
    value.clone().to(Kind::Integer)
}

/// The integer that a routine with no arguments gives.
fn answer(routine: &'static str) -> Expr {
    Expr::Integer(0).through(routine)
}

/// The outcome of a routine that gives a real to the point or the station of some number.
fn with_number(routine: &'static str, number: &Expr, value: &Expr) -> Expr {
    let value = value.clone().to(Kind::Real);
    Expr::routine(routine, Kind::Integer, value, Some(integer(number)))
}
