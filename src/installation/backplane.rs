//! What the processor's bus is wired to: the subsystems, and the PDP-14's computer interface.
//!
//! The pairing is ours. The 340 takes the PDP-8's place, with `ENA`, `DIS` and `CIN` for its
//! instructions (chosen).

use crate::cpu340::{Address, Bus, Core, Order, Outer, Parity, SetBit, Switches, Word};
use crate::pdp14::{Pdp14, ReleaseTimers, Word12};
use crate::subsystems::Subsystems;
use crate::subsystems::interrupts::Line;
use crate::subsystems::master_io::{Access, code};

// With ENA these are LIR, GNI and LDE, and the word is A's low twelve bits. With DIS
// the first two are CLF and CEF.
const LOAD_INPUT: u8 = 0o60;
const GENERATE_INTERRUPT: u8 = 0o61;
const LOAD_AND_EXECUTE: u8 = 0o62;
// ENA starts these timers, and DIS stops them.
const SHORT_TIMER: u8 = 0o63;
const LONG_TIMER: u8 = 0o64;
/// With CIN: EXTERNAL, OUTPUT, TEST and RUN in bits 1 to 4, for the PDP-8's four skips. Bit 5 is
/// set once the short timer has run down.
const STATUS: u8 = 0o100;
/// With CIN: ROR.
const READ_OUTPUT: u8 = 0o101;

/// Sees the processor's accesses to core. The usual one, `()`, costs nothing.
pub trait Probe {
    #[inline(always)]
    fn observe(&mut self, _address: Address, _word: Word) {}
}

impl Probe for () {}

pub struct Backplane<'a, P = ()> {
    pub io: &'a mut Subsystems,
    pub pdp14: &'a mut Pdp14,
    pub timers: &'a mut ReleaseTimers,
    pub probe: P,
    pub has_rescheduled: bool,
}

impl<'a> Backplane<'a> {
    pub fn new(
        io: &'a mut Subsystems,
        pdp14: &'a mut Pdp14,
        timers: &'a mut ReleaseTimers,
    ) -> Self {
        Self {
            io,
            pdp14,
            timers,
            probe: (),
            has_rescheduled: false,
        }
    }
}

impl<P> Backplane<'_, P> {
    /// Each of the PDP-14's flags has an interrupt line.
    pub fn follow_flags(&mut self, now: u64) {
        let interface = self.pdp14.interface();
        self.io
            .interrupts
            .set(Line::Pdp14Output, interface.output_flag, now);
        self.io
            .interrupts
            .set(Line::Pdp14External, interface.external_flag, now);
    }

    fn pdp14_status(&mut self, now: u64) -> Word {
        self.pdp14.run_until(now);
        let interface = self.pdp14.interface();
        Word::ZERO
            .with(1, interface.external_flag)
            .with(2, interface.output_flag)
            .with(3, self.pdp14.registers().test)
            .with(4, self.pdp14.is_running())
            .with(5, self.timers.has_timed_out())
    }

    fn command_pdp14(&mut self, now: u64, command: impl FnOnce(&mut Pdp14)) {
        command(self.pdp14);
        self.follow_flags(now);
    }
}

impl<P: Probe> Bus for Backplane<'_, P> {
    fn read(&self, register: Outer) -> Word {
        match register {
            Outer::M => self.io.interrupts.m,
            Outer::Q => self.io.interrupts.q,
            Outer::G => self.io.drum.g.into(),
            Outer::AddressToggles => self.io.maintenance.address.into(),
            Outer::DataToggles => self.io.maintenance.data,
        }
    }

    fn write(&mut self, register: Outer, value: Word, core: &mut Core) {
        match register {
            Outer::M => self.io.interrupts.m = value,
            Outer::Q => {
                self.io.interrupts.q = value;
                core.select_block(value.field(7, 4) as u8);
            }
            Outer::G => self.io.drum.g = value.lower(),
            Outer::AddressToggles | Outer::DataToggles => {}
        }
    }

    fn contact_input(&mut self, group: u8, now: u64) -> Word {
        self.has_rescheduled |= matches!(group, STATUS | READ_OUTPUT);
        match group {
            STATUS => self.pdp14_status(now),
            READ_OUTPUT => {
                let word = self.pdp14.read_output(now);
                self.follow_flags(now);
                Word::new(word.bits().into())
            }
            _ => self.io.contact_group(group),
        }
    }

    fn order(&mut self, order: Order, core: &mut Core, now: u64) {
        self.has_rescheduled |= match order {
            Order::Indicators { bits, .. } => SetBit::FailSafe.is_in(bits),
            _ => true,
        };
        match order {
            Order::Indicators { bits, on } => self.io.set_indicators(bits, on, now),
            Order::Enable {
                operand,
                accumulator,
            } => {
                let word = Word12::new(accumulator.bits() as u16);
                match code::of(operand) {
                    LOAD_INPUT => self.command_pdp14(now, |pdp14| pdp14.load_input(word, now)),
                    SHORT_TIMER => self.timers.start_short(word, now),
                    LONG_TIMER => self.timers.start_long(word, now),
                    GENERATE_INTERRUPT if self.timers.has_timed_out() => {}
                    GENERATE_INTERRUPT => {
                        self.command_pdp14(now, |pdp14| pdp14.generate_interrupt(word, now))
                    }
                    LOAD_AND_EXECUTE => {
                        self.command_pdp14(now, |pdp14| pdp14.load_and_execute(word, now))
                    }
                    _ => self.io.enable(operand, core, now),
                }
            }
            Order::Disable { operand } => match code::of(operand) {
                LOAD_INPUT => self.command_pdp14(now, |pdp14| _ = pdp14.read_output(now)),
                GENERATE_INTERRUPT => {
                    self.command_pdp14(now, |pdp14| pdp14.clear_external_flag(now))
                }
                SHORT_TIMER => {
                    self.timers.stop_short(self.pdp14, now);
                    self.follow_flags(now);
                }
                LONG_TIMER => self.timers.stop_long(),
                device => self.io.disable(device, core, now),
            },
            Order::Drum {
                order,
                instruction,
                cells,
            } => {
                let mut access =
                    Access::new(core, &mut self.io.master_io, &mut self.io.interrupts, now);
                self.io.drum.order(order, instruction, cells, &mut access);
            }
        }
    }

    fn take_interrupt(&mut self) -> Option<u8> {
        self.io.interrupts.take()
    }

    fn interrupt_waits(&self) -> bool {
        self.io.interrupts.waiting().is_some()
    }

    fn leave_interrupt(&mut self) {
        self.io.interrupts.inhibited = false;
    }

    fn parity_error(&mut self, kind: Parity) {
        self.io.interrupts.set_parity(kind, true);
    }

    fn take_parity(&mut self, kind: Parity) -> bool {
        let lit = self.io.interrupts.parity(kind);
        self.io.interrupts.set_parity(kind, false);
        lit
    }

    fn switches(&self) -> Switches {
        let panel = &self.io.maintenance;
        Switches {
            parity_stop: panel.parity_stop,
            stop_at: panel.r_equals_cas.then_some(panel.address),
            hold_n: !panel.increment_n,
            leaky_adder: panel.leaky_adder,
            plain: self.pdp14.is_plain,
        }
    }

    fn has_rescheduled(&self) -> bool {
        self.has_rescheduled
    }

    #[inline(always)]
    fn observe(&mut self, address: Address, word: Word) {
        self.probe.observe(address, word);
    }
}
