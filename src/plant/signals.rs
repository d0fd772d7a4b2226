//! All of a site's signals, numbered in one run: the model's, then the blocks', then the
//! recordings' columns.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::blocks::{Block, LARGEST, Memory, Moment, Rule};
use super::{Model, Recording, STEP};
use crate::text::closest_or;

/// Passes in which blocks come to rest, whatever order they were written in.
const STARTING_PASSES: usize = 100;

#[derive(Default)]
pub struct Signals {
    model: Model,
    names: Vec<String>,
    numbers: HashMap<String, usize>,
    pub blocks: Vec<Block>,
    pub recordings: Vec<Recording>,
}

/// What changes. The model's part is saved with the field, and the rest on its own, since a model
/// may gain signals.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BlockState {
    values: Vec<f64>,
    memories: Vec<Memory>,
}

/// The signals at one moment.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub model: &'a [f64],
    pub blocks: &'a BlockState,
    pub step: u64,
}

impl Signals {
    pub fn of_model(model: Model) -> Self {
        let mut signals = Self {
            model,
            ..Self::default()
        };
        for name in model.signal_names() {
            signals.add_name(name);
        }
        signals
    }

    /// Gives the next number a name. False if the name is taken. A signal that the model has
    /// gained gives its name up, so that an older site keeps its meaning.
    pub fn add_name(&mut self, name: &str) -> bool {
        let next = self.names.len();
        self.names.push(name.into());
        let owner = self.numbers.entry(name.to_lowercase()).or_insert(next);
        if self.model.added_signals().contains(owner) {
            *owner = next;
        }
        *owner == next
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(&name.to_lowercase()).copied()
    }

    pub fn named(&self, name: &str) -> Result<usize, String> {
        self.find(name).ok_or_else(|| {
            let advice = "a [[signal]] or a [[recording]] in site.toml would make one";
            let hint = closest_or(name, &self.names, advice);
            format!("the plant has no signal {name:?}{hint}")
        })
    }

    /// A signal that one of the computers' outputs may set.
    pub fn drivable(&self, name: &str) -> Result<usize, String> {
        let signal = self.named(name)?;
        if self.belongs_to_model(signal) || self.rule(signal) == Some(&Rule::Constant) {
            return Ok(signal);
        }
        Err(format!(
            "{name} makes its own value; an output drives a constant, or a signal of the model"
        ))
    }

    pub fn belongs_to_model(&self, signal: usize) -> bool {
        signal < self.first_block()
    }

    fn first_block(&self) -> usize {
        self.model.signal_names().len()
    }

    /// A block's least and greatest value, if the site has narrowed them at both ends.
    pub fn limits(&self, signal: usize) -> Option<(f64, f64)> {
        let number = signal.checked_sub(self.first_block())?;
        let (low, high) = self.blocks.get(number)?.limits;
        (-LARGEST < low && high < LARGEST).then_some((low, high))
    }

    /// `None` for a signal that is not a block's.
    pub fn rule(&self, signal: usize) -> Option<&Rule> {
        let number = signal.checked_sub(self.first_block())?;
        Some(&self.blocks.get(number)?.rule)
    }

    pub fn is_recorded(&self, signal: usize) -> bool {
        self.rule(signal).is_none() && !self.belongs_to_model(signal)
    }

    /// Where a signal comes from, in a word.
    pub fn source(&self, signal: usize) -> &'static str {
        match self.rule(signal) {
            None if self.belongs_to_model(signal) => "model",
            None => "recording",
            Some(Rule::Constant) => "constant",
            Some(Rule::Remote { .. }) => "modbus",
            Some(Rule::Lag { .. }) => "lag",
            Some(Rule::Integrator { .. }) => "integrator",
            Some(Rule::DeadTime { .. }) => "dead-time",
            Some(Rule::Sum { .. }) => "sum",
            Some(Rule::Product { .. }) => "product",
            Some(Rule::Noise { .. }) => "noise",
        }
    }

    pub fn is_settable(&self, signal: usize) -> bool {
        matches!(
            self.rule(signal),
            Some(Rule::Constant | Rule::Remote { .. })
        )
    }

    /// The signals that an outside program supplies, each with its name.
    pub fn remote(&self) -> impl Iterator<Item = (usize, &str)> {
        let signals = self.names.iter().map(String::as_str).enumerate();
        signals.filter(|&(signal, _)| matches!(self.rule(signal), Some(Rule::Remote { .. })))
    }

    pub fn value(&self, values: Values<'_>, signal: usize) -> f64 {
        let Some(number) = signal.checked_sub(self.first_block()) else {
            return values.model[signal];
        };
        match values.blocks.values.get(number) {
            Some(&value) => value,
            None => self.recorded(number - self.blocks.len(), values.step),
        }
    }

    /// Columns are numbered on through all the recordings.
    fn recorded(&self, mut column: usize, step: u64) -> f64 {
        for recording in &self.recordings {
            if column < recording.width {
                return recording.value(recording.row_at(step * STEP), column);
            }
            column -= recording.width;
        }
        f64::NAN
    }

    /// A recording's signals cannot be set.
    pub fn set(&self, model: &mut [f64], blocks: &mut BlockState, signal: usize, value: f64) {
        let Some(number) = signal.checked_sub(self.first_block()) else {
            model[signal] = value;
            return;
        };
        if let Some(block) = self.blocks.get(number) {
            blocks.values[number] = block.limited(value);
            blocks.memories[number].clear();
        }
    }

    /// Whether [`Self::set`] would make no difference. It does to a signal with a timeout, whose
    /// time it starts again.
    pub fn is_set_to(&self, model: &[f64], blocks: &BlockState, signal: usize, value: f64) -> bool {
        let is_same = |held: f64, new: f64| held == new || (held.is_nan() && new.is_nan());
        let Some(number) = signal.checked_sub(self.first_block()) else {
            return is_same(model[signal], value);
        };
        let Some(block) = self.blocks.get(number) else {
            return false;
        };
        let has_aged = matches!(block.rule, Rule::Remote { timeout: Some(_) })
            && !blocks.memories[number].is_empty();
        !has_aged && is_same(blocks.values[number], block.limited(value))
    }

    /// Every signal of a fresh site, in which the `given` ones have those values.
    pub fn at_start(&self, given: &[(usize, f64)]) -> (Vec<f64>, BlockState) {
        let mut model = self.model.steady_signals();
        for &(signal, value) in given {
            if let Some(own) = model.get_mut(signal) {
                *own = value;
            }
        }
        self.model.settle(&mut model);
        let count = self.blocks.len();
        let mut state = BlockState {
            values: vec![0.0; count],
            memories: vec![Memory::new(); count],
        };
        for _ in 0..STARTING_PASSES.min(count) {
            for (number, block) in self.blocks.iter().enumerate() {
                let values = Values {
                    model: &model,
                    blocks: &state,
                    step: 0,
                };
                let signal = self.first_block() + number;
                let given = given.iter().find(|&&(other, _)| other == signal);
                let start = given.map(|&(_, value)| value).or(block.start);
                state.values[number] = match start {
                    Some(start) => block.limited(start),
                    None => block.at_rest(|signal| self.value(values, signal)),
                };
            }
        }
        (model, state)
    }

    /// Whether a restored state has a place for each block.
    pub fn fits(&self, state: &BlockState) -> bool {
        state.values.len() == self.blocks.len() && state.memories.len() == self.blocks.len()
    }

    /// Steps the blocks in the order written, but for those that are `held`, and then the model.
    pub fn step(
        &self,
        model: &mut [f64],
        state: &mut BlockState,
        moment: Moment,
        held: impl Fn(usize) -> bool,
    ) {
        // Taken out, so that a block can change its memory while it reads the others' values.
        let mut memories = std::mem::take(&mut state.memories);
        for (number, (block, memory)) in self.blocks.iter().zip(&mut memories).enumerate() {
            if !held(self.first_block() + number) {
                let values = Values {
                    model,
                    blocks: state,
                    step: moment.step,
                };
                let read = |signal| self.value(values, signal);
                let before = state.values[number];
                state.values[number] = block.next(number, before, memory, read, moment);
            }
            let value = state.values[number];
            if let Some(driven) = block.drives
                && !value.is_nan()
                && !held(driven)
            {
                model[driven] = value;
            }
        }
        state.memories = memories;
        self.model.step(model);
    }
}
