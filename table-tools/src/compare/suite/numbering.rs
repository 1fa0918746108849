//! Numbers for distinct things.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Numbers distinct things from 0, in the order of their first appearance.
pub(super) struct Numbering<T> {
    pub(super) items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub(super) fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
