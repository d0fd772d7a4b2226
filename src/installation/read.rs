//! Reads a target, for `examine`, `assert`, drills and the screen.

use super::{AssertError, Installation, Value};
use crate::command::{
    NamedTarget, Pc20Register, Pc20Target, Pdp14Register, Pdp14Target, Pu20Target, Target,
};
use crate::cpu340::{self, Word};
use crate::pc20::Place;
use crate::pdp14;
use crate::site::reserved::Status;
use crate::subsystems::registers::Register;

impl Installation {
    pub fn read(&self, target: Target) -> Value {
        match target {
            Target::Core(place) => Value::Word(self.core.examine(place).unwrap_or_default()),
            Target::Drum(place) => Value::Word(self.io.drum.examine(place).unwrap_or_default()),
            Target::Register(register) => self.read_register(register),
            Target::Status(status) => self.read_status(status),
            Target::Lamp(button) => Value::text(self.io.lamp(button).name()),
            Target::Point(point) => self.read_sensor(point),
            Target::Millivolts(point) => {
                Value::measured(self.field.millivolts(&self.site, point, 1), "", 1.0)
            }
            Target::Contact(contact) => Value::Flag(self.is_contact_on(contact)),
            Target::Counter(number) => {
                let counter = &self.site.counters[number];
                Value::Decimal {
                    value: self.counter_value(counter).into(),
                    unit: counter.unit.clone(),
                }
            }
            Target::Signal(signal) => self.read_signal(signal),
            Target::Pdp14(target) => self.read_pdp14(target),
            Target::Pc20(target) => self.read_pc20(target),
            Target::Pu20(target) => self.read_pu20(target),
        }
    }

    /// A line of `examine`. With `mnemonic`, a word is also shown as an instruction.
    pub fn examine(&self, target: &NamedTarget, mnemonic: bool) -> String {
        let value = self.read(target.target);
        let line = format!("{}: {value}", target.name);
        match value {
            Value::Word(word) if mnemonic => format!("{line}  {}", self.disassemble(word)),
            Value::Word12(word) if mnemonic => format!("{line}  {}", pdp14::disassemble(word)),
            _ => line,
        }
    }

    /// Checks that every target has the wanted value.
    pub fn assert(&self, targets: &[NamedTarget], wanted: &str) -> Result<(), AssertError> {
        for NamedTarget { name, target } in targets {
            let value = self.read(*target);
            if !value.equals(wanted)? {
                return Err(AssertError::Differs {
                    name: name.clone(),
                    found: value.to_string(),
                    wanted: wanted.into(),
                });
            }
        }
        Ok(())
    }

    pub fn disassemble(&self, word: Word) -> String {
        cpu340::disassemble(word, &|address| self.symbols.name_of(address))
    }

    /// A register's bits, at the low end of a word.
    pub fn register(&self, register: Register) -> Word {
        let cpu = &self.cpu;
        let flag = |on: bool| Word::new(on.into());
        match register {
            Register::A => cpu.a,
            Register::B => cpu.b,
            Register::C => cpu.c,
            Register::F => cpu.f,
            Register::M => self.io.interrupts.m,
            Register::Q => self.io.interrupts.q,
            Register::N => cpu.n.into(),
            Register::R => cpu.r.into(),
            Register::X => cpu.x.into(),
            Register::I1 => cpu.index[1].into(),
            Register::I2 => cpu.index[2].into(),
            Register::I3 => cpu.index[3].into(),
            Register::G => self.io.drum.g.into(),
            Register::V => self.io.drum.progress().0.into(),
            Register::Z => self.io.drum.progress().1.into(),
            Register::Fc => cpu.history.instruction().upper().into(),
            Register::Overflow => flag(cpu.overflow),
            Register::Carry => flag(cpu.carry),
            Register::Inhibit => flag(self.io.interrupts.inhibited),
            Register::Run => flag(cpu.is_running()),
        }
    }

    /// The register that the panel's neons show.
    pub fn selected_register(&self) -> Register {
        self.io.maintenance.register.parse().unwrap_or(Register::A)
    }

    fn read_register(&self, register: Register) -> Value {
        let word = self.register(register);
        match register.bits() {
            1 => Value::Flag(word.has(1)),
            14 => Value::Address(word.lower()),
            _ => Value::Word(word),
        }
    }

    fn read_status(&self, status: Status) -> Value {
        match status {
            Status::Time => Value::count(self.now as f64),
            Status::Hash => Value::Text(format!("{:016x}", self.hash())),
            Status::Display => Value::Text(self.io.display().to_string()),
            Status::Outputs if self.io.fail_safe.connected => Value::text("connected"),
            Status::Outputs => Value::text("frozen"),
            Status::Lights => Value::Word(self.register(self.selected_register())),
        }
    }

    fn read_sensor(&self, number: usize) -> Value {
        let point = &self.site.points[number];
        match self.sound_reading(number) {
            Some(value) => Value::measured(value, &point.unit, point.scale()),
            None => Value::text(self.lack_of_reading(number)),
        }
    }

    fn read_signal(&self, signal: usize) -> Value {
        let value = self.field.signal(&self.site, signal);
        if value.is_nan() {
            return Value::text("bad");
        }
        let scale = if value.abs() < 1.0 { 1e6 } else { 1.0 };
        Value::measured(value, "", scale)
    }

    fn read_pdp14(&self, target: Pdp14Target) -> Value {
        let registers = self.pdp14.registers();
        match target {
            Pdp14Target::Rom(address) => Value::Word12(self.pdp14.read(address)),
            Pdp14Target::Register(register) => Value::Word12(match register {
                Pdp14Register::Pc1 => registers.pc1,
                Pdp14Register::Pc2 => registers.pc2,
                Pdp14Register::Spare => registers.spare,
                Pdp14Register::Input => registers.input,
                Pdp14Register::Output => registers.output,
            }),
            Pdp14Target::Input(number) => Value::Flag(self.pdp14.boxes().input(number)),
            Pdp14Target::Output(number) => Value::Flag(self.pdp14.boxes().output(number, self.now)),
            Pdp14Target::Test => Value::Flag(registers.test),
            Pdp14Target::Run => Value::Flag(self.pdp14.is_running()),
        }
    }

    fn read_pc20(&self, target: Pc20Target) -> Value {
        match target {
            Pc20Target::Scratchpad(place @ Place::Bit(_)) => {
                Value::Flag(self.pc20.read(place, self.now) == 1)
            }
            Pc20Target::Scratchpad(place) => Value::count(self.pc20.read(place, self.now)),
            Pc20Target::Word(line) => Value::Pc20Word(self.pc20.word(line)),
            Pc20Target::Register(register) => self.read_pc20_register(register),
        }
    }

    fn read_pc20_register(&self, register: Pc20Register) -> Value {
        let registers = self.pc20.registers();
        match register {
            Pc20Register::Line => Value::count(registers.line),
            Pc20Register::Rr => Value::Flag(registers.condition()),
            Pc20Register::A => bcd(registers.data.a),
            Pc20Register::B => bcd(registers.data.b),
            Pc20Register::Mq => bcd(registers.data.mq),
            Pc20Register::Run => Value::Flag(self.pc20.is_running()),
            Pc20Register::Cycles => Value::count(self.pc20.cycles() as f64),
            Pc20Register::CycleTime => Value::Decimal {
                value: self.pc20.cycle_time(),
                unit: "us".into(),
            },
            Pc20Register::Processor => Value::text(self.pc20.model().name()),
        }
    }

    fn read_pu20(&self, target: Pu20Target) -> Value {
        let readout = self.pu20_readout();
        match target {
            Pu20Target::Display => Value::Text(readout.text()),
            Pu20Target::Key => Value::Flag(self.pu20.has_key()),
            Pu20Target::Field(number) => Value::text(&readout.fields[number]),
            Pu20Target::Lamp(number) => Value::Flag(readout.lamps[number]),
        }
    }
}

/// A data register of the PC20 reads as a number while each of its digits is decimal.
fn bcd(bits: u16) -> Value {
    let digits = format!("{bits:04X}");
    match digits.parse::<u16>() {
        Ok(number) => Value::count(number),
        Err(_) => Value::Text(digits),
    }
}
