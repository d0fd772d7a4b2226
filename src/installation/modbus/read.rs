//! Reads the Modbus map. A gap reads as zeros, and a span that lies wholly in one gives `None`.

use std::ops::Range;

use super::WordOrder;
use super::item::{Item, StatusBit};
use super::map::{
    Aspect, Block, COILS, DISCRETE_INPUTS, Form, HOLDING_REGISTERS, INPUT_REGISTERS, select,
};
use crate::installation::{Condition, Installation};
use crate::subsystems::operator_panel::{Button, Lamp};

impl Installation {
    pub fn coils(&self, span: Range<usize>) -> Option<Vec<bool>> {
        self.bits(COILS, span)
    }

    pub fn discrete_inputs(&self, span: Range<usize>) -> Option<Vec<bool>> {
        self.bits(DISCRETE_INPUTS, span)
    }

    pub fn holding_registers(&self, span: Range<usize>, order: WordOrder) -> Option<Vec<u16>> {
        self.words(HOLDING_REGISTERS, span, order)
    }

    pub fn input_registers(&self, span: Range<usize>, order: WordOrder) -> Option<Vec<u16>> {
        self.words(INPUT_REGISTERS, span, order)
    }

    fn bits(&self, table: &[Block], span: Range<usize>) -> Option<Vec<bool>> {
        self.gather(table, span, |item, aspect| vec![self.bit_of(item, aspect)])
    }

    fn words(&self, table: &[Block], span: Range<usize>, order: WordOrder) -> Option<Vec<u16>> {
        self.gather(table, span, |item, aspect| {
            order.words(self.number_of(item, aspect), aspect.width())
        })
    }

    /// `contents` gives what an item has at each of its addresses.
    fn gather<T: Copy + Default>(
        &self,
        table: &[Block],
        span: Range<usize>,
        contents: impl Fn(Item, Aspect) -> Vec<T>,
    ) -> Option<Vec<T>> {
        let selections = select(table, &self.site, &span);
        if selections.is_empty() {
            return None;
        }
        let mut gathered = vec![T::default(); span.len()];
        for selection in selections {
            let items = selection.items.into_iter();
            let values = items.flat_map(|item| contents(item, selection.aspect));
            for (address, value) in selection.addresses.zip(values) {
                if span.contains(&address) {
                    gathered[address - span.start] = value;
                }
            }
        }
        Some(gathered)
    }

    fn bit_of(&self, item: Item, aspect: Aspect) -> bool {
        match (aspect, item) {
            (Aspect::IsForced, Item::Point(point)) => self.field.is_point_forced(point),
            (Aspect::IsForced, Item::Contact(contact)) => self.field.is_contact_forced(contact),
            _ => self.state_of(item),
        }
    }

    fn number_of(&self, item: Item, aspect: Aspect) -> u64 {
        let encoded = |form, value: f64| match form {
            Form::Float => u64::from((value as f32).to_bits()),
            Form::Scaled => u64::from(item.scale(&self.site).register(value)),
        };
        match (aspect, item) {
            (Aspect::Microseconds, _) => self.now(),
            (Aspect::Condition, Item::Point(point)) => self.condition_code(point),
            (Aspect::Scanned(form), Item::Point(point)) => encoded(form, self.scanned_value(point)),
            (Aspect::Value(form), _) => encoded(form, self.value_of(item)),
            _ => self.bit_of(item, aspect).into(),
        }
    }

    fn scanned_value(&self, point: usize) -> f64 {
        match self.scanned(point) {
            Some(reading) if reading.condition != Condition::Bad => reading.value,
            _ => f64::NAN,
        }
    }

    fn condition_code(&self, point: usize) -> u64 {
        match self.scanned(point).map(|reading| reading.condition) {
            Some(Condition::Normal) => 0,
            Some(Condition::High) => 1,
            Some(Condition::Low) => 2,
            Some(Condition::Bad) => 3,
            Some(Condition::OffScan | Condition::NoValue) | None => 4,
        }
    }

    pub(super) fn state_of(&self, item: Item) -> bool {
        match item {
            Item::Contact(contact) => self.is_contact_on(contact),
            Item::SpareInput(input) => self.pdp14.boxes().input(input),
            Item::SpareOutput(output) => self.pdp14.boxes().output(output, self.now()),
            Item::Status(StatusBit::Running) => self.cpu.is_running(),
            Item::Status(StatusBit::Connected) => self.io.fail_safe.connected,
            Item::Status(StatusBit::Alarm) => self.io.lamp(Button::Alarm) != Lamp::Off,
            Item::Status(StatusBit::Pdp14Running) => self.pdp14.is_running(),
            _ => false,
        }
    }

    pub(super) fn value_of(&self, item: Item) -> f64 {
        let site = &*self.site;
        match item {
            Item::Point(point) => self.sound_reading(point).unwrap_or(f64::NAN),
            Item::SetPoint(number) => self.set_point(number),
            Item::Divider(number) => self.divider_value(number),
            Item::Signal(signal) => self.field.signal(site, signal),
            _ => f64::NAN,
        }
    }
}
