//! The names that are in scope as an obligation is written.

use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Scope {
    taken: FxHashSet<String>,
    /// For each stem, the lowest number that may be free. With 0, that is the stem alone.
    next: FxHashMap<String, usize>,
    /// Innermost last.
    introduced: Vec<Introduced>,
}

struct Introduced {
    name: String,
    stem: String,
    next_before: usize,
}

impl Scope {
    /// Keeps some names from ever being given out.
    pub fn reserve(&mut self, names: impl IntoIterator<Item = String>) {
        self.taken.extend(names);
    }

    /// Brings a name like this one into scope.
    pub fn introduce(&mut self, stem: &str) -> String {
        let needs_separator = stem.ends_with(|c: char| c.is_ascii_digit()) || stem == "nat";
        let separator = if needs_separator { "_" } else { "" };
        let next = self.next.entry(stem.to_owned()).or_default();
        let next_before = *next;
        loop {
            let name = match *next {
                0 => stem.to_owned(),
                number => format!("{stem}{separator}{number}"),
            };
            *next += 1;
            if self.taken.insert(name.clone()) {
                self.introduced.push(Introduced {
                    name: name.clone(),
                    stem: stem.to_owned(),
                    next_before,
                });
                return name;
            }
        }
    }

    pub fn depth(&self) -> usize {
        self.introduced.len()
    }

    /// Frees the names that have come since it had this depth.
    pub fn leave(&mut self, depth: usize) {
        for it in self.introduced.drain(depth..).rev() {
            self.taken.remove(&it.name);
            self.next.insert(it.stem, it.next_before);
        }
    }
}
