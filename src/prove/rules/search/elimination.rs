//! Linear arithmetic, by Fourier and Motzkin's elimination with rounding for integers.
//!
//! A row whose numbers overflow is dropped, which can lose a proof but never make one.

use std::rc::Rc;

use dashu_base::Gcd;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Why;
use crate::prove::rules::term::{Linear, Term};

/// The most rows that the elimination of one variable may make.
const MAX_ROWS: usize = 300;

/// How a sum compares with zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    Zero,
    NonNegative,
    Positive,
}

#[derive(Clone)]
struct Row<'a> {
    /// In the order of the terms' ids.
    parts: Rc<[(Term<'a>, i128)]>,
    constant: i128,
    sign: Sign,
    why: Why,
}

/// The constraints of a branch.
#[derive(Clone, Default)]
pub struct Constraints<'a> {
    rows: Vec<Row<'a>>,
    /// The variables of which more is known than at the last check.
    touched: Vec<Term<'a>>,
}

/// Tells why a variable is an integer.
pub type Wholeness<'f, 'a> = &'f dyn Fn(Term<'a>) -> Option<Why>;

impl<'a> Constraints<'a> {
    pub fn add(&mut self, sum: &Linear<'a>, sign: Sign, why: Why) -> Result<(), Why> {
        if let Some(row) = Row::new(sum, sign, why).map_or(Ok(None), Row::unless_constant)? {
            self.touch(row.parts[0].0);
            self.rows.push(row);
        }
        Ok(())
    }

    pub fn touch(&mut self, variable: Term<'a>) {
        self.touched.push(variable);
    }

    /// Looks for a contradiction among the rows that what is new can bear on, and counts its work.
    pub fn check(&mut self, wholeness: Wholeness<'_, 'a>, work: &mut usize) -> Result<(), Why> {
        if self.touched.is_empty() {
            return Ok(());
        }
        let mut reached: FxHashSet<Term> = self.touched.drain(..).collect();
        let mut rest: Vec<&Row> = self.rows.iter().collect();
        let mut rows = Vec::new();
        loop {
            let found = rows.len();
            rest.retain(|&row| {
                let is_linked = row.variables().any(|variable| reached.contains(&variable));
                if is_linked {
                    reached.extend(row.variables());
                    rows.push(row.clone());
                }
                !is_linked
            });
            if rows.len() == found {
                break;
            }
        }
        let integers = reached
            .into_iter()
            .filter_map(|v| Some((v, wholeness(v)?)))
            .collect();
        let mut system = System {
            rows: Vec::new(),
            integers,
        };
        rows.into_iter().try_for_each(|row| system.push(row))?;
        system.solve(work)
    }
}

struct System<'a> {
    rows: Vec<Row<'a>>,
    integers: FxHashMap<Term<'a>, Why>,
}

impl<'a> System<'a> {
    fn solve(&mut self, work: &mut usize) -> Result<(), Why> {
        while !self.rows.is_empty() {
            *work += 1 + self.rows.len() + self.rows.len().pow(2) / 64;
            match self.pivot() {
                Some((at, variable)) => self.substitute(at, variable)?,
                None => self.eliminate()?,
            }
        }
        Ok(())
    }

    /// The equation and variable to solve for that lose least of what is known of integers.
    fn pivot(&self) -> Option<(usize, Term<'a>)> {
        let equations = self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.sign == Sign::Zero);
        let choices = equations.flat_map(|(at, row)| row.parts.iter().map(move |part| (at, part)));
        let best = choices
            .min_by_key(|(_, (v, factor))| (self.integers.contains_key(v), factor.unsigned_abs()));
        best.map(|(at, (variable, _))| (at, *variable))
    }

    fn substitute(&mut self, at: usize, variable: Term<'a>) -> Result<(), Why> {
        let equation = self.rows.swap_remove(at);
        let users: Vec<_> = self
            .rows
            .extract_if(.., |row| row.factor(variable) != 0)
            .collect();
        let mut rows = users
            .iter()
            .filter_map(|row| row.cancel(&equation, variable));
        rows.try_for_each(|row| self.push(row))
    }

    fn eliminate(&mut self) -> Result<(), Why> {
        let mut counts: FxHashMap<Term, (usize, usize, bool)> = FxHashMap::default();
        for &(variable, factor) in self.rows.iter().flat_map(|row| row.parts.iter()) {
            let (lower, upper, is_scaled) = counts.entry(variable).or_default();
            *(if factor > 0 { lower } else { upper }) += 1;
            *is_scaled |= factor.unsigned_abs() > 1;
        }
        let before = self.rows.len();
        let is_free = |variable| matches!(counts[&variable], (0, ..) | (_, 0, _));
        self.rows.retain(|row| !row.variables().any(is_free));
        let cost = |(variable, (lower, upper, is_scaled)): &(Term<'a>, (usize, usize, bool))| {
            let is_integer = self.integers.contains_key(variable);
            (
                is_integer,
                is_integer && *is_scaled,
                lower * upper,
                variable.id,
            )
        };
        let best = counts.into_iter().min_by_key(cost);
        let Some((variable, _)) = best.filter(|_| self.rows.len() == before) else {
            return Ok(());
        };
        let users = self.rows.extract_if(.., |row| row.factor(variable) != 0);
        let (lower, upper): (Vec<_>, Vec<_>) = users.partition(|row| row.factor(variable) > 0);
        let pairs = lower
            .iter()
            .flat_map(|a| upper.iter().filter_map(|b| a.cancel(b, variable)));
        pairs.take(MAX_ROWS).try_for_each(|row| self.push(row))?;
        self.rows.truncate(2 * MAX_ROWS);
        Ok(())
    }

    /// Adds a row, rounded, unless one as strong is there.
    fn push(&mut self, row: Row<'a>) -> Result<(), Why> {
        let Some(row) = row.unless_constant()? else {
            return Ok(());
        };
        let row = row.reduced(&self.integers)?;
        let is_rival = |old: &&mut Row<'a>| {
            old.sign != Sign::Zero && row.sign != Sign::Zero && old.parts == row.parts
        };
        match self.rows.iter_mut().find(is_rival) {
            Some(old) if (row.constant, old.sign) < (old.constant, row.sign) => *old = row,
            Some(_) => {}
            None => self.rows.push(row),
        }
        Ok(())
    }
}

impl<'a> Row<'a> {
    fn new(sum: &Linear<'a>, sign: Sign, why: Why) -> Option<Row<'a>> {
        let numbers = sum
            .parts
            .iter()
            .map(|(_, factor)| factor)
            .chain([&sum.constant]);
        let fractions = numbers.filter(|number| !number.is_int());
        let scale = fractions.fold(dashu_int::UBig::ONE, |scale, number| {
            let shared = (&scale).gcd(number.denominator());
            scale * number.denominator() / shared
        });
        let whole = |number: &dashu_ratio::RBig| {
            let scaled = match scale.is_one() {
                true => i128::try_from(number.numerator()),
                false => i128::try_from(number.numerator() * (&scale / number.denominator())),
            };
            scaled.ok().filter(|&n| n != i128::MIN)
        };
        let parts = sum
            .parts
            .iter()
            .map(|(variable, factor)| Some((*variable, whole(factor)?)));
        Some(Row {
            parts: parts.collect::<Option<_>>()?,
            constant: whole(&sum.constant)?,
            sign,
            why,
        })
    }

    fn variables(&self) -> impl Iterator<Item = Term<'a>> {
        self.parts.iter().map(|(variable, _)| *variable)
    }

    fn factor(&self, variable: Term<'a>) -> i128 {
        let part = self.parts.iter().find(|(own, _)| *own == variable);
        part.map_or(0, |(_, factor)| *factor)
    }

    fn unless_constant(self) -> Result<Option<Row<'a>>, Why> {
        let holds = match self.sign {
            _ if !self.parts.is_empty() => return Ok(Some(self)),
            Sign::Zero => self.constant == 0,
            Sign::NonNegative => self.constant >= 0,
            Sign::Positive => self.constant > 0,
        };
        if holds { Ok(None) } else { Err(self.why) }
    }

    /// The sum of multiples of two rows in which a variable cancels. The other row is an equation,
    /// or has the variable with the opposite sign.
    fn cancel(&self, other: &Row<'a>, variable: Term<'a>) -> Option<Row<'a>> {
        let (own, others) = (self.factor(variable), other.factor(variable));
        let (a, b) = (others.abs(), -own * others.signum());
        let mix = |x: i128, y: i128| {
            let sum = x.checked_mul(a)?.checked_add(y.checked_mul(b)?);
            sum.filter(|&n| n != i128::MIN)
        };
        let mut variables: SmallVec<[_; 8]> = self.variables().chain(other.variables()).collect();
        variables.sort_by_key(|variable| variable.id);
        variables.dedup();
        let parts = variables
            .into_iter()
            .map(|v| Some((v, mix(self.factor(v), other.factor(v))?)));
        Some(Row {
            parts: parts
                .filter(|part| !matches!(part, Some((_, 0))))
                .collect::<Option<_>>()?,
            constant: mix(self.constant, other.constant)?,
            sign: self.sign.max(other.sign),
            why: self.why | other.why,
        })
    }

    /// Divides by the factors' common divisor, and rounds the constant if all are integers.
    fn reduced(mut self, integers: &FxHashMap<Term<'a>, Why>) -> Result<Row<'a>, Why> {
        let is_unit = |(_, factor): &(Term, i128)| factor.abs() == 1;
        if self.sign != Sign::Positive && self.parts.iter().any(is_unit) {
            return Ok(self);
        }
        let gcd = |a: i128, b: i128| a.unsigned_abs().gcd(b.unsigned_abs()) as i128;
        let mut divisor = self
            .parts
            .iter()
            .fold(0, |divisor, (_, factor)| gcd(divisor, *factor));
        let wholeness = self
            .variables()
            .try_fold(self.why, |why, v| Some(why | *integers.get(&v)?));
        match wholeness {
            _ if self.sign != Sign::Positive && self.constant % divisor == 0 => {}
            Some(why) if self.sign == Sign::Zero => return Err(why),
            Some(why) => {
                self.constant -= i128::from(self.sign == Sign::Positive);
                (self.sign, self.why) = (Sign::NonNegative, why);
            }
            None => divisor = gcd(divisor, self.constant),
        }
        if divisor > 1 {
            self.parts = self
                .parts
                .iter()
                .map(|&(v, factor)| (v, factor / divisor))
                .collect();
            self.constant = self.constant.div_euclid(divisor);
        }
        self.constant = self.constant.max(-i128::MAX);
        Ok(self)
    }
}
