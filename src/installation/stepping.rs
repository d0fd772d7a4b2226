//! The maintenance panel's STEP button (System Manual, section VII, item 5).
//!
//! The processor executes whole instructions. To show one part done, it is tried on a copy of the
//! machine, and R and F are given what its memory cycles so far would have left. It takes effect
//! with its last step (chosen).

use super::Installation;
use super::backplane::{Backplane, Probe};
use crate::cpu340::{Address, MEMORY_CYCLE, Steps, Word};
use crate::subsystems::maintenance_panel::StepMode;

/// Microseconds to one beat of the 478 kc clock, so that three make a memory cycle (derived).
const CLOCK_TIME: u64 = 2;

/// What the next instruction would do.
struct Trial {
    accesses: Vec<(Address, Word)>,
    duration: u64,
}

impl Probe for Vec<(Address, Word)> {
    fn observe(&mut self, address: Address, word: Word) {
        self.push((address, word));
    }
}

impl Installation {
    pub(super) fn press_step(&mut self) {
        match self.io.maintenance.step {
            StepMode::Instruction => self.go(None, Some(Steps::Count(1))),
            StepMode::Branch => self.go(None, Some(Steps::ToBranch)),
            StepMode::MemoryCycle | StepMode::ClockTime if self.cpu.is_running() => self.halt(),
            StepMode::MemoryCycle => {
                let trial = self.try_next_instruction();
                let cycles_done = self.io.maintenance.part_stepped / MEMORY_CYCLE;
                let end = trial.accesses.len() as u64 * MEMORY_CYCLE;
                self.step_within(&trial, (cycles_done + 1) * MEMORY_CYCLE, end);
            }
            StepMode::ClockTime => {
                let trial = self.try_next_instruction();
                let reached = self.io.maintenance.part_stepped + CLOCK_TIME;
                self.step_within(&trial, reached, trial.duration);
            }
        }
    }

    /// Goes to the microsecond `reached` of an instruction that takes effect at `end`.
    fn step_within(&mut self, trial: &Trial, reached: u64, end: u64) {
        let cycle = (reached / MEMORY_CYCLE).min(trial.accesses.len() as u64);
        if reached >= end {
            self.go(None, Some(Steps::Count(1)));
        } else {
            self.io.maintenance.part_stepped = reached;
            if let Some(&(address, word)) = trial.accesses[..cycle as usize].last() {
                self.cpu.r = address;
                self.cpu.f = word;
            }
        }
        self.io.maintenance.memory_cycle = cycle;
    }

    fn try_next_instruction(&self) -> Trial {
        let mut copy = self.clone();
        copy.cpu
            .start(&mut copy.core, self.now, Some(Steps::Count(1)));
        let start = copy.cpu.time;
        let mut bus = Backplane {
            io: &mut copy.io,
            pdp14: &mut copy.pdp14,
            timers: &mut copy.release_timers,
            probe: Vec::new(),
            has_rescheduled: false,
        };
        copy.cpu.execute_next(&mut copy.core, &mut bus);
        Trial {
            accesses: bus.probe,
            duration: copy.cpu.time - start,
        }
    }
}
