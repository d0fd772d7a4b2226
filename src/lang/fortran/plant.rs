//! The subroutines that every program can call: EXIT, those that reach the plant, and the plotter's.

use strum::{EnumString, VariantNames};

use super::calls::CallError;
use super::compiler::Compiler;
use super::plotter::{CHAR_USAGE, PLOT_USAGE};
use crate::lang::backend::{Expr, Kind, Place, Variable};
use crate::text::closest_or;

/// `R_WAIT` counts in the standard program's ticks.
const TICKS_PER_SECOND: i32 = 4;
const SECONDS_PER_TICK: f64 = 0.25;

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
    Pulse,
    Sample,
    Timer,
    Demand,
    PutCel,
    GetCel,
    RunPrg,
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
            Self::Pulse => {
                "CALL PULSE (IGROUP, LINE, SECONDS), and perhaps an integer variable for the outcome"
            }
            Self::Sample => {
                "CALL SAMPLE (NUMBER, VALUE), and perhaps an integer variable for its state"
            }
            Self::Timer => "CALL TIMER (SECONDS), with a real variable",
            Self::Demand => "CALL DEMAND (I), with an integer variable",
            Self::PutCel => "CALL PUTCEL (NUMBER, VALUE)",
            Self::GetCel => "CALL GETCEL (NUMBER, VALUE), with a variable for the value",
            Self::RunPrg => "CALL RUNPRG (NUMBER)",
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
            (Subroutine::Point, [_, _, _, _]) => self.plot_symbol(arguments),
            (Subroutine::Plot, _) => self.plot(arguments)?,
            (Subroutine::Char, _) => self.plot_text(arguments)?,
            (Subroutine::Point | Subroutine::Sample | Subroutine::Contac, _) => {
                self.input_call(subroutine, arguments)?;
            }
            (Subroutine::SetPt | Subroutine::Relay | Subroutine::Pulse, _) => {
                self.output_call(subroutine, arguments)?;
            }
            _ => self.executive_call(subroutine, arguments)?,
        }
        Ok(())
    }

    fn input_call(&mut self, subroutine: Subroutine, arguments: &[Expr]) -> Result<(), CallError> {
        let point = |number| match subroutine {
            Subroutine::Sample => integer(number).through("R_SAMPLE"),
            _ => integer(number),
        };
        match (subroutine, arguments) {
            (Subroutine::Contac, [number, Expr::Load(state)]) => {
                self.store_result(state, integer(number).through("R_CONTACT"));
            }
            (Subroutine::Point | Subroutine::Sample, [number, Expr::Load(value)]) => {
                self.store_result(value, read_numbered("R_POINT", &point(number)));
            }
            (
                Subroutine::Point | Subroutine::Sample,
                [number, Expr::Load(value), Expr::Load(state)],
            ) => {
                self.store_result(value, read_numbered("R_ANY_POINT", &point(number)));
                self.store_result(state, runtime_cell("R_POINT_STATE"));
            }
            _ => return Err(CallError::Usage(subroutine.usage())),
        }
        Ok(())
    }

    /// Without a last argument for the outcome, an output that cannot move is an error.
    fn output_call(&mut self, subroutine: Subroutine, arguments: &[Expr]) -> Result<(), CallError> {
        let misuse = CallError::Usage(subroutine.usage());
        let (outcome, rest) = match (subroutine, arguments) {
            (Subroutine::SetPt, [number, value, rest @ ..]) => {
                (with_number("R_SET_POINT", number, value), rest)
            }
            (Subroutine::Relay, [group, line, state, rest @ ..]) => {
                self.choose_relay(group, line);
                (integer(state).through("R_RELAY"), rest)
            }
            (Subroutine::Pulse, [group, line, seconds, rest @ ..]) => {
                self.choose_relay(group, line);
                (ticks(seconds).through("R_PULSE"), rest)
            }
            _ => return Err(misuse),
        };
        match rest {
            [] => self.emitter.load(&outcome.through("R_MUST_MOVE")),
            [Expr::Load(place)] => self.store_result(place, outcome),
            _ => return Err(misuse),
        }
        Ok(())
    }

    fn executive_call(
        &mut self,
        subroutine: Subroutine,
        arguments: &[Expr],
    ) -> Result<(), CallError> {
        match (subroutine, arguments) {
            (Subroutine::Wait, [seconds]) => self.emitter.load(&ticks(seconds).through("R_WAIT")),
            (Subroutine::Timer, [Expr::Load(seconds)]) => {
                let ticks = answer("R_TIMER").to(Kind::Real);
                self.store_result(seconds, ticks.times(Expr::Real(SECONDS_PER_TICK)));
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
            (Subroutine::Demand, [Expr::Load(state)]) => {
                self.store_result(state, answer("R_DEMAND"));
            }
            (Subroutine::PutCel, [number, value]) => {
                self.emitter.load(&with_number("R_PUT_CELL", number, value));
            }
            (Subroutine::GetCel, [number, Expr::Load(value)]) => {
                self.store_result(value, read_numbered("R_GET_CELL", number));
            }
            (Subroutine::RunPrg, [number]) => {
                self.emitter.load(&integer(number).through("R_RUN_PROGRAM"));
            }
            (Subroutine::Frozen, [Expr::Load(state)]) => {
                self.store_result(state, answer("R_FROZEN"));
            }
            _ => return Err(CallError::Usage(subroutine.usage())),
        }
        Ok(())
    }

    fn choose_relay(&mut self, group: &Expr, line: &Expr) {
        for (cell, value) in [("R_RELAY_GROUP", group), ("R_RELAY_LINE", line)] {
            self.store_result(&Variable::new(cell, Kind::Integer).place(), value.clone());
        }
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

fn read_numbered(routine: &'static str, number: &Expr) -> Expr {
    Expr::routine(routine, Kind::Real, number.clone().to(Kind::Integer), None)
}

fn integer(value: &Expr) -> Expr {
    value.clone().to(Kind::Integer)
}

fn ticks(seconds: &Expr) -> Expr {
    let ticks = seconds.clone().times(Expr::Integer(TICKS_PER_SECOND));
    ticks.to(Kind::Integer)
}

/// The integer that a routine with no arguments gives.
fn answer(routine: &'static str) -> Expr {
    Expr::Integer(0).through(routine)
}

/// The outcome of a routine that gives a real to the point, station or cell of some number.
fn with_number(routine: &'static str, number: &Expr, value: &Expr) -> Expr {
    let value = value.clone().to(Kind::Real);
    Expr::routine(routine, Kind::Integer, value, Some(integer(number)))
}
