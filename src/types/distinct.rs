//! A list without repeats, which stays quick however long it gets.

use std::hash::Hash;
use std::ops::Deref;

use rustc_hash::FxHashSet;

/// Up to so many items are searched one by one, which is quicker than hashing them.
const FEW: usize = 16;

pub(super) struct Distinct<T> {
    items: Vec<T>,
    /// The items after the first few.
    later: FxHashSet<T>,
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Distinct {
            items: Vec::new(),
            later: FxHashSet::default(),
        }
    }
}

impl<T: Clone + Eq + Hash> Distinct<T> {
    pub fn contains(&self, item: &T) -> bool {
        self.items.iter().take(FEW).any(|it| it == item) || self.later.contains(item)
    }

    /// Tells whether the item is new.
    pub fn insert(&mut self, item: &T) -> bool {
        if self.contains(item) {
            return false;
        }
        if self.items.len() >= FEW {
            self.later.insert(item.clone());
        }
        self.items.push(item.clone());
        true
    }

    pub fn truncate(&mut self, length: usize) {
        for item in self.items.drain(length..) {
            self.later.remove(&item);
        }
    }

    pub fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<T> Deref for Distinct<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_keeps_its_order_and_forgets_its_tail() {
        let mut list = Distinct::default();
        let added = (0..200).filter(|n| list.insert(&(n % 50))).count();
        assert_eq!(added, 50);
        list.truncate(10);
        assert!(list.contains(&9) && !list.contains(&10) && !list.contains(&49));
        assert_eq!(list.into_vec(), Vec::from_iter(0..10));
    }
}
