//! The 340's central processor and core memory (System Manual, sections V, VII and VIII).

mod action;
mod bus;
mod core;
mod disassemble;
mod execute;
mod forms;
mod history;
mod instruction;
mod mode;
mod operations;
mod processor;
mod shortcuts;
#[cfg(test)]
mod tests;
mod word;

pub use self::core::{BLOCK_WORDS, Core, MAX_CORE_WORDS, Mark};
pub use action::Action;
pub use bus::{Bus, DrumOrder, Order, Outer, Parity, SetBit, Switches};
pub use disassemble::disassemble;
pub use instruction::{DRUM_OPTIONS, H_LENGTH, Instruction, RELATIVE_BIT};
pub use mode::Mode;
pub use operations::{OPERATIONS, Operation, Variant};
pub use processor::{Cpu340, MEMORY_CYCLE, Steps, Stop};
pub use word::{Address, Word};

/// Tells the compiler to keep the branch that this is in, and to put it out of the way.
#[cold]
#[inline(always)]
fn unlikely() {}

/// Keeps the compiler from sharing the code before this with other paths, or from turning its
/// branch into arithmetic. Either would save bytes, and cost the fast loop time.
#[inline(always)]
fn keep_apart() {
    std::hint::black_box(());
}
