//! Calls on functions and subroutines.

use std::collections::{BTreeMap, BTreeSet};

use super::compiler::{Compiler, StatementFunction};
use super::numeric::Routine;
use super::syntax::{bracketed, expect_name, kind_of};
use super::units::{Role, Unit};
use crate::lang::backend::{Call, Expr, Kind};
use crate::lang::fault::Fault;
use crate::lang::scanner::Scanner;
use crate::text::counted;

/// For each unit, the subprograms that it calls, each with the first line that does.
#[derive(Default)]
pub struct CallGraph(BTreeMap<String, BTreeMap<String, usize>>);

#[derive(Debug, thiserror::Error)]
pub enum CallError {
    #[error("there is no function or array {name}{hint}")]
    NoFunction { name: String, hint: String },
    #[error("there is no subroutine {name}{hint}")]
    NoSubroutine { name: String, hint: String },
    #[error("{0} is a subroutine, so it is used with CALL")]
    IsSubroutine(String),
    #[error("{0} is a function, so it is used in an expression")]
    IsFunction(String),
    #[error("{name} takes {}, not {given}", counted(*wanted, "argument"))]
    ArgumentCount {
        name: String,
        wanted: usize,
        given: usize,
    },
    #[error("{parameter} is {wanted} in {name}, and what is given for it is {given}")]
    ArgumentKind {
        name: String,
        parameter: String,
        wanted: Kind,
        given: Kind,
    },
    #[error("{parameter} in {name} must be {needs}")]
    ArgumentForm {
        name: &'static str,
        parameter: &'static str,
        needs: &'static str,
    },
    #[error("{0} takes integers")]
    IntegersOnly(String),
    #[error("a subprogram that is passed takes at most {0} arguments")]
    TooManyToPass(usize),
    #[error("FORMAT {0} has no field for this")]
    NoField(u32),
    #[error("write {0}")]
    Usage(&'static str),
}

pub fn check_count(name: &str, wanted: usize, arguments: &[Expr]) -> Result<(), CallError> {
    let given = arguments.len();
    if given != wanted {
        let name = name.into();
        return Err(CallError::ArgumentCount {
            name,
            wanted,
            given,
        });
    }
    Ok(())
}

impl<'a> Compiler<'a> {
    /// The CALL statement.
    pub fn call(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Fault> {
        let start = scanner.mark();
        let name = expect_name(scanner)?;
        let arguments = if scanner.eat("()") {
            Vec::new()
        } else {
            self.arguments(scanner, &name)?
        };
        self.subroutine_call(&name, arguments)
            .map_err(|why| scanner.fault_from(start, why))
    }

    /// What is given to `callee`, in brackets.
    pub fn arguments(
        &mut self,
        scanner: &mut Scanner<'_>,
        callee: &str,
    ) -> Result<Vec<Expr>, Fault> {
        let unit = self.subprogram(callee);
        let takes_subprograms = unit.is_some() || self.unit.is_argument(callee) || !self.has_main();
        let mut kinds = self.parameter_kinds(callee).unwrap_or_default().into_iter();
        bracketed(scanner, |scanner| {
            let wanted = kinds.next();
            if takes_subprograms
                && let Some(adapter) = self.passed_subprogram(scanner, callee, wanted)
            {
                return Ok(adapter);
            }
            self.expression_for(scanner, wanted)
        })
    }

    /// `None` unless it is a statement function, or one of the program's own subprograms.
    pub fn parameter_kinds(&self, name: &str) -> Option<Vec<Kind>> {
        if let Some(function) = self.functions.get(name) {
            return Some(function.parameters.iter().map(|cell| cell.kind).collect());
        }
        let parameters = self.subprogram(name)?.parameters.iter();
        Some(parameters.map(|parameter| kind_of(parameter)).collect())
    }

    pub fn subroutine_call(&mut self, name: &str, arguments: Vec<Expr>) -> Result<(), CallError> {
        if self.may_be_passed(name) {
            let call = self.indirect_call(name, Role::Subroutine, arguments)?;
            self.emitter.call(&call);
            return Ok(());
        }
        let Some(unit) = self.called_subprogram(name) else {
            return self.library_call(name, &arguments);
        };
        if unit.role == Role::Function {
            return Err(CallError::IsFunction(name.into()));
        }
        self.emitter.call(&subprogram_call(unit, arguments)?);
        Ok(())
    }

    /// With no main program, a call that does not fit the numerical library may be meant for a
    /// subroutine of the same name in another file.
    fn library_call(&mut self, name: &str, arguments: &[Expr]) -> Result<(), CallError> {
        let numeric = Routine::named(name);
        let outcome = match numeric {
            Some(routine) => self.numeric_call(routine, arguments),
            None => self.built_in_call(name, arguments),
        };
        let may_be_elsewhere = match &outcome {
            Ok(()) => false,
            Err(why) => numeric.is_some() || matches!(why, CallError::NoSubroutine { .. }),
        };
        if !may_be_elsewhere || self.has_main() {
            return outcome;
        }
        let call = self.call_elsewhere(name);
        self.emitter.call(&call);
        Ok(())
    }

    /// A statement function hides a subprogram of its name, and either hides the library's.
    pub fn function_call(&mut self, name: &str, arguments: Vec<Expr>) -> Result<Expr, CallError> {
        if let Some(function) = self.functions.get(name) {
            check_count(name, function.parameters.len(), &arguments)?;
            let call = statement_function_call(function, arguments);
            return Ok(Expr::Call(call, kind_of(name)));
        }
        if self.may_be_passed(name) {
            let call = self.indirect_call(name, Role::Function, arguments)?;
            return Ok(Expr::Call(call, Kind::Real).to(kind_of(name)));
        }
        let Some(unit) = self.called_subprogram(name) else {
            return match self.built_in_function(name, arguments) {
                Err(CallError::NoFunction { .. }) if !self.has_main() => {
                    Ok(Expr::Call(self.call_elsewhere(name), kind_of(name)))
                }
                outcome => outcome,
            };
        };
        if unit.role == Role::Subroutine {
            return Err(CallError::IsSubroutine(name.into()));
        }
        Ok(Expr::Call(subprogram_call(unit, arguments)?, kind_of(name)))
    }

    pub fn has_main(&self) -> bool {
        self.units.iter().any(Unit::is_main)
    }

    /// Subprograms that are only being checked may call others that another file will supply.
    fn call_elsewhere(&mut self, name: &str) -> Call {
        self.record_call(name);
        Call {
            label: name.into(),
            arguments: Vec::new(),
        }
    }

    pub fn subprogram(&self, name: &str) -> Option<&'a Unit<'a>> {
        let mut subprograms = self.units.iter().filter(|unit| !unit.is_main());
        subprograms.find(|unit| unit.name == name)
    }

    /// Finds one of the program's own subprograms, and records that this unit calls it.
    fn called_subprogram(&mut self, name: &str) -> Option<&'a Unit<'a>> {
        let unit = self.subprogram(name)?;
        self.record_call(name);
        Some(unit)
    }

    fn record_call(&mut self, callee: &str) {
        let line = self.statement.line;
        self.call_graph.record(&self.unit.name, callee, line);
    }
}

/// Arguments are passed by value, so they can be converted.
fn statement_function_call(function: &StatementFunction, values: Vec<Expr>) -> Call {
    let pairs = function.parameters.iter().zip(values);
    let arguments = pairs.map(|(parameter, value)| (parameter.clone(), value.to(parameter.kind)));
    Call {
        label: function.label.clone(),
        arguments: arguments.collect(),
    }
}

/// Arguments are passed by reference, so their kinds must match, except for arrays.
fn subprogram_call(unit: &Unit<'_>, values: Vec<Expr>) -> Result<Call, CallError> {
    check_count(&unit.name, unit.parameters.len(), &values)?;
    let mut arguments = Vec::new();
    for (parameter, value) in unit.parameters.iter().zip(values) {
        let variable = unit.variable(parameter);
        if variable.kind != value.kind() && !unit.has_array(parameter) {
            return Err(CallError::ArgumentKind {
                name: unit.name.clone(),
                parameter: parameter.clone(),
                wanted: variable.kind,
                given: value.kind(),
            });
        }
        arguments.push((variable, value));
    }
    Ok(Call {
        label: unit.name.clone(),
        arguments,
    })
}

impl CallGraph {
    pub fn record(&mut self, caller: &str, callee: &str, line: usize) {
        let calls = self.0.entry(caller.into()).or_default();
        calls.entry(callee.into()).or_insert(line);
    }

    pub fn callees(&self) -> BTreeSet<&str> {
        let names = self.0.values().flat_map(BTreeMap::keys);
        names.map(String::as_str).collect()
    }

    /// A subprogram has one link and one set of variables, so it cannot be entered twice.
    pub fn check_recursion(&self) -> Result<(), Fault> {
        for (caller, calls) in &self.0 {
            for (callee, &line) in calls {
                if self.reachable_from(callee).contains(caller) {
                    let why =
                        format!("this leads back to {caller}, and FORTRAN II has no recursion");
                    return Err(Fault::on_line(line, why));
                }
            }
        }
        Ok(())
    }

    fn reachable_from<'a>(&'a self, first: &'a String) -> BTreeSet<&'a String> {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![first];
        while let Some(name) = waiting.pop() {
            if reached.insert(name)
                && let Some(calls) = self.0.get(name)
            {
                waiting.extend(calls.keys());
            }
        }
        reached
    }
}
