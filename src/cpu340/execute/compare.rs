//! Compare, scan and compare tables. Each skips one word when its relation holds.
//!
//! The comparison is signed and exact, and changes neither OVERFLOW nor CARRY.

use super::{Bus, Datapath, Fetched, MEMORY_CYCLE, Word};
use crate::cpu340::action::Relation;

#[inline(always)]
fn holds(relation: Relation, left: Word, right: Word, mask: Word) -> bool {
    let left = (left & mask).signed();
    let right = (right & mask).signed();
    match relation {
        Relation::Equal => left == right,
        Relation::NotEqual => left != right,
        Relation::Greater => left > right,
        Relation::Less => left < right,
    }
}

impl<B: Bus> Datapath<'_, B> {
    #[inline(always)]
    pub(super) fn compare(&mut self, fetched: Fetched, relation: Relation) {
        let operand = self.read(fetched.field);
        self.skip_if(holds(relation, self.a, operand, fetched.mask));
    }

    /// Searches X words upward and leaves X at the last one read: one below the table if X was zero
    /// (derived).
    #[inline(always)]
    pub(super) fn scan(&mut self, fetched: Fetched, relation: Relation) {
        let count = self.cpu.x.bits();
        self.cpu.x = fetched.field.minus(1);
        for offset in 0..count {
            self.cpu.x = fetched.field.plus(offset);
            self.spend(MEMORY_CYCLE);
            let word = self.read(self.cpu.x);
            if holds(relation, self.a, word, fetched.mask) {
                self.skip_if(true);
                return;
            }
        }
    }

    /// Compares X words at the address with those at C. A keeps the last reference word; C and X
    /// its partner's address.
    #[inline(always)]
    pub(super) fn compare_tables(&mut self, fetched: Fetched, relation: Relation) {
        let unknown_table = self.cpu.c.lower();
        for offset in 0..self.cpu.x.bits() {
            self.cpu.x = unknown_table.plus(offset);
            self.cpu.c = self.cpu.x.into();
            self.spend(2 * MEMORY_CYCLE);
            self.a = self.read(fetched.field.plus(offset));
            let unknown = self.read(self.cpu.x);
            if holds(relation, self.a, unknown, fetched.mask) {
                self.skip_if(true);
                return;
            }
        }
    }
}
