//! The fast loop. A word is decoded once, into a shortcut that its cell keeps until it is written.
//!
//! Each shortcut is the general executor specialised at compile time for one form, so nothing is
//! said twice.

use super::execute::{Datapath, Exceptions, Form};
use super::forms::{FORMS, Shortcut};
use super::{Action, Address, Bus, Core, Cpu340, Instruction, Mark, keep_apart};

/// Executes until `until` or a word with no shortcut. Tells whether the rest of the machine must
/// look.
pub(super) fn run(cpu: &mut Cpu340, core: &mut Core, bus: &mut impl Bus, until: u64) -> bool {
    while cpu.time < until {
        match core.cell(cpu.n).shortcut() {
            Shortcut::NONE => break,
            Shortcut::UNDECODED => decode(core, cpu.n),
            _ if run_decoded(cpu, core, bus, until, &mut Exceptions::default()) => return true,
            _ => {}
        }
    }
    false
}

fn decode(core: &mut Core, address: Address) {
    let is_reentry_cell = core.is_reentry_cell(address);
    let cell = core.cell_mut(address);
    let needs_care = is_reentry_cell || cell.has(Mark::Break) || cell.has(Mark::BadParity);
    let shortcut = if needs_care {
        Shortcut::NONE
    } else {
        Shortcut::of(cell.word(), address)
    };
    *cell = cell.decoded(address, shortcut);
}

/// The compile-time facts about one shortcut's number.
struct Numbered<const NUMBER: usize>;

impl<const NUMBER: usize> Numbered<NUMBER> {
    const SHORTCUT: Shortcut = Shortcut(NUMBER as u8);
    const FORM: Option<Form> = match FORMS[NUMBER] {
        Some(instruction) => Some(Form::of(&instruction).never_waiting()),
        None => None,
    };
    const FOLLOWER: Follower = match FORMS[NUMBER] {
        Some(instruction) => Follower::of(&instruction),
        None => Follower::None,
    };

    /// Executes the next instruction if it has this shortcut, just as the loop would have.
    #[inline(always)]
    fn follow(path: &mut Datapath<'_, impl Bus>) {
        let cell = path.next_cell();
        if let Some(form) = Self::FORM
            && cell.shortcut() == Self::SHORTCUT
            && path.has_time()
        {
            form.execute(path, cell);
        }
    }
}

/// What nearly always comes after some instructions. Testing for it costs less than the jump
/// through the table.
#[derive(Clone, Copy)]
enum Follower {
    None,
    /// A skip steps over a branch.
    Branch,
    /// A count ends a loop.
    IndexBranch(u8),
}

impl Follower {
    const fn of(instruction: &Instruction) -> Self {
        match instruction.operation.action {
            _ if instruction.zero_test => Self::Branch,
            Action::Compare(_) => Self::Branch,
            Action::DecrementIndex(number) => Self::IndexBranch(number),
            _ => Self::None,
        }
    }

    #[inline(always)]
    fn follow(self, path: &mut Datapath<'_, impl Bus>) {
        const fn plain(mnemonic: &str) -> usize {
            Shortcut::plain(mnemonic).0 as usize
        }
        match self {
            Self::None => {}
            Self::Branch => Numbered::<{ plain("BUN") }>::follow(path),
            Self::IndexBranch(1) => Numbered::<{ plain("BNX I1") }>::follow(path),
            Self::IndexBranch(2) => Numbered::<{ plain("BNX I2") }>::follow(path),
            Self::IndexBranch(_) => Numbered::<{ plain("BNX I3") }>::follow(path),
        }
    }
}

/// Makes [`run_decoded`], with an arm for each of the sixteen numbers in each of the given rows.
macro_rules! fast_loop {
    (rows $($row:literal)*) => {
        fast_loop! { $(
            $row 0, $row 1, $row 2, $row 3, $row 4, $row 5, $row 6, $row 7,
            $row 8, $row 9, $row 10, $row 11, $row 12, $row 13, $row 14, $row 15,
        )* }
    };
    ($($row:literal $column:literal,)*) => {
        const _: () = assert!([$($row),*].len() == FORMS.len());

        /// Runs until the time is up, or a word is not decoded or has no shortcut. Tells whether
        /// the rest of the machine must look.
        #[inline(never)]
        fn run_decoded(
            cpu: &mut Cpu340,
            core: &mut Core,
            bus: &mut impl Bus,
            until: u64,
            exceptions: &mut Exceptions,
        ) -> bool {
            let mut path = Datapath::new(cpu, core, bus, until, exceptions);
            while path.has_time() {
                let cell = path.next_cell();
                let follower = match cell.shortcut() {
                    $(Numbered::<{ 16 * $row + $column }>::SHORTCUT => {
                        type This = Numbered<{ 16 * $row + $column }>;
                        let Some(form) = This::FORM else {
                            keep_apart();
                            break;
                        };
                        form.execute(&mut path, cell);
                        This::FOLLOWER
                    })*
                };
                follower.follow(&mut path);
            }
            if path.has_time() && path.next_cell().shortcut() == Shortcut::IDLE {
                path.idle();
            }
            path.finish()
        }
    };
}

fast_loop!(rows 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
