//! Combines several lists fairly, without building their product.

/// Every way to take one index into each list, smallest sum of indices first.
#[derive(Clone, Debug)]
pub struct Odometer {
    lengths: Vec<usize>,
    indices: Vec<usize>,
    has_started: bool,
}

impl Odometer {
    pub fn new(lengths: impl IntoIterator<Item = usize>) -> Odometer {
        let lengths = Vec::from_iter(lengths);
        Odometer {
            indices: vec![0; lengths.len()],
            lengths,
            has_started: false,
        }
    }

    /// How many combinations there are in all, or `usize::MAX` if there are more.
    pub fn total(&self) -> usize {
        let lengths = self.lengths.iter();
        lengths.fold(1, |total, length| total.saturating_mul(*length))
    }

    /// The next combination. With no lists there is one, and with an empty list none.
    pub fn advance(&mut self) -> Option<&[usize]> {
        let is_first = !std::mem::replace(&mut self.has_started, true);
        let found = !self.lengths.contains(&0) && (is_first || self.turn());
        found.then_some(&self.indices)
    }

    fn turn(&mut self) -> bool {
        let mut behind = 0;
        for position in (0..self.indices.len()).rev() {
            if behind > 0 && self.indices[position] + 1 < self.lengths[position] {
                self.indices[position] += 1;
                self.spread(position + 1, behind - 1);
                return true;
            }
            behind += self.indices[position];
        }
        let has_room = behind < self.lengths.iter().map(|length| length - 1).sum();
        if has_room {
            self.spread(0, behind + 1);
        }
        has_room
    }

    /// Shares a sum among the positions from one onwards, as far to the right as it will go.
    fn spread(&mut self, from: usize, mut sum: usize) {
        for position in (from..self.indices.len()).rev() {
            self.indices[position] = sum.min(self.lengths[position] - 1);
            sum -= self.indices[position];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_each_combination_once_by_rising_sum() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let lengths = Vec::from_iter((0..rng.usize(..5)).map(|_| rng.usize(..6)));
            let mut odometer = Odometer::new(lengths.clone());
            let mut all =
                Vec::from_iter(std::iter::from_fn(|| odometer.advance().map(<[_]>::to_vec)));
            assert!(all.is_sorted_by_key(|indices| indices.iter().sum::<usize>()));
            assert!(all.iter().all(|indices| {
                indices
                    .iter()
                    .zip(&lengths)
                    .all(|(index, length)| index < length)
            }));
            assert_eq!(all.len(), odometer.total());
            all.sort();
            all.dedup();
            assert_eq!(all.len(), odometer.total());
        }
    }
}
