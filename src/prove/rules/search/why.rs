//! What a fact depends on.

use std::ops::{BitOr, BitOrAssign};

const WORDS: usize = 3;

/// A set of sources, in the first word, and of the splits above a branch, in the others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Why([u64; WORDS]);

impl Why {
    pub const NONE: Why = Why([0; WORDS]);
    pub const MAX_SPLITS: usize = 64 * (WORDS - 1);
    /// No dependency: it marks what came up on account of the goal, to be looked at first.
    pub const FOCUS: Why = Why::bit(63);

    const fn bit(index: usize) -> Why {
        let mut words = [0; WORDS];
        words[index / 64] = 1 << (index % 64);
        Why(words)
    }

    /// The later sources share a bit, so that to use one is to use them all.
    pub fn source(index: usize) -> Why {
        Why::bit(index.min(62))
    }

    pub fn split(depth: usize) -> Why {
        Why::bit(64 + depth)
    }

    pub fn meets(self, other: Why) -> bool {
        (0..WORDS).any(|word| self.0[word] & other.0[word] != 0)
    }

    pub fn without(self, other: Why) -> Why {
        Why(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// Just its mark of focus.
    pub fn focus(self) -> Why {
        Why([self.0[0] & Why::FOCUS.0[0], 0, 0])
    }
}

impl BitOr for Why {
    type Output = Why;

    fn bitor(self, Why(b): Why) -> Why {
        let Why(a) = self;
        Why([a[0] | b[0], a[1] | b[1], a[2] | b[2]])
    }
}

impl BitOrAssign for Why {
    fn bitor_assign(&mut self, other: Why) {
        *self = *self | other;
    }
}
