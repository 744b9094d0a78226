//! Changes a test: to grant a wish, or at random.
//!
//! Nothing records where a run's values came from, so each change is a guess, by likeness of value
//! and of type. A wrong guess costs one test.

use super::wish::{self, Wish, any_part, shifted};
use crate::eval::{Comparison, Comparisons, Items, Number, Value};
use crate::strategy::Context;
use crate::strategy::bench::{Drawer, Spot, Test};
use crate::types::Type;

/// The size of the largest collection that is built.
const MAX_SIZE: usize = 300;
/// Larger numbers are not put in a test, as other interpreters would round what is made of them.
const MAX_MAGNITUDE: i64 = 1 << 40;
/// How often a new value is drawn in the hope that it differs from some others.
const DRAWS: usize = 6;

/// Its methods give `None` if they found nothing to change.
pub struct Mutator<'a, 'c, 'm> {
    pub context: &'a mut Context<'c, 'm>,
    pub drawer: &'a mut Drawer<'m>,
    pub test: Test,
    pub spots: &'a [Spot],
}

impl<'a, 'c, 'm: 'c> Mutator<'a, 'c, 'm> {
    /// A test on which a comparison may come out the other way.
    pub fn turning(mut self, comparison: &Comparison, log: &Comparisons) -> Option<Test> {
        let mut wishes = wish::turning(comparison, log, &mut self.drawer.rng);
        self.drawer.rng.shuffle(&mut wishes);
        // An operand that is found in the test is a better lead than one that was worked out.
        let skipped = usize::from(self.drawer.rng.u8(..4) == 0);
        for &is_loose in &[false, true][skipped..] {
            if wishes.iter().any(|w| self.grant(w, is_loose).is_some()) {
                return Some(self.test);
            }
        }
        self.any_change()
    }

    pub fn any_change(mut self) -> Option<Test> {
        let spot = self.spot(|_, _| true)?;
        self.change(spot)?;
        Some(self.test)
    }

    /// If `is_loose`, the value that the wish speaks of need not be in the test.
    fn grant(&mut self, wish: &Wish, is_loose: bool) -> Option<()> {
        match wish {
            Wish::Become { from, to } if from == to => None,
            Wish::Become { from, to } if is_loose => self.approach(from, to),
            Wish::Become { from, to } => self.replace(from, to),
            Wish::BecomeA { from, ty } => {
                let to = self.fresh(ty)?;
                let from = from.clone();
                self.grant(&Wish::Become { from, to }, is_loose)
            }
            Wish::Differ(value) => {
                let spot = self.spot(|_, spot| is_loose || shows(&spot.value, value))?;
                self.change(spot)
            }
            Wish::Gain { set, member } => self.gain(set, member, is_loose),
            Wish::Lose { set, member } => {
                let spot = self.spot(|_, spot| {
                    (is_loose || shows(&spot.value, set)) && place_of(member, &spot.value).is_some()
                })?;
                let at = place_of(member, &spot.value)?;
                self.put(spot, spot.value.without_entries(at..at + 1)?)
            }
        }
    }

    /// One of the spots that pass a test.
    fn spot(&mut self, is_apt: impl Fn(&Self, &Spot) -> bool) -> Option<&'a Spot> {
        let apt = Vec::from_iter(self.spots.iter().filter(|spot| is_apt(self, spot)));
        self.drawer.rng.choice(apt)
    }

    fn put(&mut self, spot: &Spot, value: Value) -> Option<()> {
        (value != spot.value).then(|| self.context.bench.put(&mut self.test, spot, value))
    }

    /// Whether a value has a type's outward shape, whatever the invariants say.
    fn suits(&self, value: &Value, ty: &Type) -> bool {
        let model = self.context.model();
        let all = |values: &[Value], ty| values.iter().take(3).all(|part| self.suits(part, ty));
        match (ty, value) {
            (Type::Union(members), _) => members.iter().any(|ty| self.suits(value, ty)),
            (Type::Named(_), _) if let Some(body) = model.aliased(ty) => match body {
                // These may lead back to the name.
                Type::Named(_) | Type::Union(_) => {
                    model.members(ty).iter().any(|ty| self.suits(value, ty))
                }
                _ => self.suits(value, body),
            },
            (Type::Named(id) | Type::Maximal(id), Value::Record(record)) => record.id() == *id,
            (Type::Number(kind), Value::Number(n)) => {
                n.is_exact() && n.is_of(*kind) == Some(true) && n.abs() <= MAX_MAGNITUDE.into()
            }
            (Type::Quote(name), Value::Quote(quote)) => name == quote,
            (Type::Class(class), Value::Object(id)) => {
                let object = self.test.store.object(*id);
                object.is_some_and(|object| model.is_subclass(object.class, *class))
            }
            (Type::Set { element, .. }, Value::Set(members)) => all(members, element),
            (Type::Seq { element, .. }, Value::Seq(items)) => all(items, element),
            (Type::Map { key, value, .. }, Value::Map(map)) => {
                all(map.keys(), key) && all(map.values(), value)
            }
            (Type::Product(parts), Value::Tuple(items)) => {
                parts.len() == items.len()
                    && parts.iter().zip(&**items).all(|(ty, v)| self.suits(v, ty))
            }
            (Type::Any, _)
            | (Type::Bool, Value::Bool(_))
            | (Type::Char, Value::Char(_))
            | (Type::Token, Value::Token(_))
            | (Type::Nil, Value::Nil) => true,
            _ => false,
        }
    }

    /// Whether a value that a run worked with can stand in a test: the run may have made objects.
    fn fits(&self, value: &Value, ty: &Type) -> bool {
        self.suits(value, ty) && self.test.can_hold(value)
    }

    /// Changes a value, or a size, where the test has it.
    fn replace(&mut self, from: &Value, to: &Value) -> Option<()> {
        let is_it = |this: &Self, spot: &Spot| spot.value == *from && this.fits(to, &spot.ty);
        let size = size_in(to).filter(|_| size_in(from).is_some());
        let is_sized = |spot: &Spot| size.is_some() && spot.value.size() == size_in(from);
        let spot = self.spot(|this, spot| is_it(this, spot) || is_sized(spot))?;
        if spot.value != *from {
            return self.resize(spot, size?);
        }
        // Invariants tie equal values together, so sometimes they all change.
        let takes_twins = self.drawer.rng.u8(..6) == 0;
        let is_twin = |twin: &&Spot| takes_twins && twin.ty == spot.ty && twin.value == *from;
        let group = Vec::from_iter(self.spots.iter().filter(is_twin).chain([spot]));
        self.context.bench.put_all(&mut self.test, &group, to);
        Some(())
    }

    /// Changes some part that a value may have been worked out from.
    fn approach(&mut self, from: &Value, to: &Value) -> Option<()> {
        let (Some(old), Some(new)) = (from.as_number(), to.as_number()) else {
            let spot = self.spot(|this, spot| this.fits(to, &spot.ty))?;
            return self.put(spot, to.clone());
        };
        let mut step = new.subtract(old).ok()?;
        if self.drawer.rng.u8(..3) == 0 {
            step = step.negate();
        }
        let resized = |spot: &Spot| size_in(&shifted(&spot.value.size()?.into(), &step)?);
        let spot = self.spot(|this, spot| {
            resized(spot).is_some()
                || shifted(&spot.value, &step).is_some_and(|moved| this.suits(&moved, &spot.ty))
        })?;
        match resized(spot) {
            Some(size) => self.resize(spot, size),
            None => self.put(spot, shifted(&spot.value, &step)?),
        }
    }

    /// Adds a member to a collection that a set may have been worked out from.
    fn gain(&mut self, set: &Value, member: &Value, is_loose: bool) -> Option<()> {
        let mut ways = Vec::new();
        let is_source = |spot: &&Spot| is_loose || shows(&spot.value, set);
        for spot in self.spots.iter().filter(is_source) {
            let types = spot.entry_types(self.context.model());
            let sides = (0..types.len()).filter(|&side| self.fits(member, &types[side]));
            ways.extend(sides.map(|side| (spot, Some(side))));
            // The set may be the indices of a sequence.
            if matches!(spot.value, Value::Seq(_)) && size_in(member) > spot.value.size() {
                ways.push((spot, None));
            }
        }
        match self.drawer.rng.choice(ways) {
            Some((spot, Some(side))) => {
                let grown = self.grown(spot, &spot.value, Some((side, member)))?;
                self.put(spot, grown)
            }
            Some((spot, None)) => self.resize(spot, size_in(member)?),
            None if is_loose => {
                let spot = self.spot(|this, s| s.value != *member && this.fits(member, &s.ty))?;
                self.put(spot, member.clone())
            }
            None => None,
        }
    }

    fn resize(&mut self, spot: &Spot, size: usize) -> Option<()> {
        let old = spot.value.size()?;
        let surplus = old.saturating_sub(size);
        let from = self.drawer.rng.usize(..=old - surplus);
        let mut value = spot.value.without_entries(from..from + surplus)?;
        let is_regular = self.drawer.rng.u8(..3) > 0;
        let step = Number::from(self.drawer.rng.i64(0..=2));
        for _ in old..size {
            value = match &value {
                Value::Seq(items) if is_regular && !items.is_empty() => continued(items, &step),
                _ => self.grown(spot, &value, None)?,
            };
        }
        self.put(spot, value)
    }

    /// A collection with one more entry, of which one side may be given.
    fn grown(&mut self, spot: &Spot, old: &Value, given: Option<(usize, &Value)>) -> Option<Value> {
        let types = spot.entry_types(self.context.model());
        self.context.spend(old.size()? as u64);
        let mut entry = Vec::new();
        for (side, ty) in types.iter().enumerate() {
            entry.push(match (given, old) {
                (Some((at, value)), _) if at == side => value.clone(),
                (_, Value::Set(taken)) => self.new_member(ty, taken)?,
                (_, Value::Map(map)) if side == 0 => self.new_member(ty, map.keys())?,
                _ => self.some_value(ty)?,
            });
        }
        let mut grown = old.clone();
        match (&mut grown, &entry[..]) {
            (Value::Seq(items), [item]) => {
                let rng = &mut self.drawer.rng;
                let at = rng.usize(..=2 * items.len()).min(items.len());
                items.insert(at, item.clone())
            }
            (Value::Set(set), [member]) => set.insert(member.clone()),
            (Value::Map(map), [key, value]) => map.insert(key.clone(), value.clone()),
            _ => return None,
        }
        Some(grown)
    }

    /// A value of a type that is not among some, if one is found soon.
    fn new_member(&mut self, ty: &Type, taken: &[Value]) -> Option<Value> {
        for _ in 0..DRAWS {
            let value = self.some_value(ty)?;
            if !taken.contains(&value) {
                return Some(value);
            }
        }
        let listed = self.context.values_of(ty, taken.len() + 1).values;
        listed.iter().find(|v| !taken.contains(v)).cloned()
    }

    /// A value of a type: one that the test has elsewhere, or a new one.
    fn some_value(&mut self, ty: &Type) -> Option<Value> {
        let borrows = self.drawer.rng.u8(..3) == 0;
        match self.spot(|_, spot| borrows && spot.ty == *ty) {
            Some(spot) => Some(spot.value.clone()),
            None => self.fresh(ty),
        }
    }

    fn fresh(&mut self, ty: &Type) -> Option<Value> {
        let size = 1 << self.drawer.rng.usize(..7);
        let evaluator = &mut *self.context.evaluator;
        let value = self.drawer.value_in(evaluator, &mut self.test, ty, size);
        let steps = evaluator.steps_used();
        self.context.spend(steps);
        value
    }

    /// Puts another value in a spot, at random.
    fn change(&mut self, spot: &Spot) -> Option<()> {
        for _ in 0..DRAWS {
            let value = self.varied(spot).or_else(|| self.some_value(&spot.ty))?;
            if self.put(spot, value).is_some() {
                return Some(());
            }
        }
        None
    }

    /// Often, a value that is much like that of a spot.
    fn varied(&mut self, spot: &Spot) -> Option<Value> {
        let rng = &mut self.drawer.rng;
        let value = &spot.value;
        let varied = match (value, value.size(), rng.u8(..6)) {
            (Value::Number(n), _, 0) => n.multiply(&Number::from(rng.i64(-2..=10))).ok()?.into(),
            (Value::Number(_), _, 1..3) => shifted(value, &rng.i64(-3..=3).into())?,
            (Value::Seq(items), Some(2..), 0) => {
                let mut items = items.to_vec();
                rng.shuffle(&mut items);
                Value::seq(items)
            }
            (Value::Seq(items), Some(1..MAX_SIZE), 1) => {
                Value::seq(items.iter().chain(any_part(value, rng)).cloned())
            }
            (_, Some(size @ 1..), 2) => {
                let at = rng.usize(..size);
                value.without_entries(at..at + 1)?
            }
            (_, Some(..MAX_SIZE), ..5) => return self.grown(spot, value, None),
            _ => return None,
        };
        self.suits(&varied, &spot.ty).then_some(varied)
    }
}

/// A sequence with its last item again, a step further on if that is a number. This keeps most
/// invariants, and order too.
fn continued(items: &Items, step: &Number) -> Value {
    let last = items.last();
    let next = last.and_then(|last| shifted(last, step)).or(last.cloned());
    Value::seq(items.iter().cloned().chain(next))
}

/// The size that a number asks for, if a collection can have it.
fn size_in(value: &Value) -> Option<usize> {
    let size = usize::try_from(value.as_number()?.to_i64()?).ok()?;
    (size <= MAX_SIZE).then_some(size)
}

/// The entry of a collection that is a value, or has it as a side or as a field.
fn place_of(member: &Value, collection: &Value) -> Option<usize> {
    let size = collection.size()?;
    let has_it = |part: &Value| part == member || part.parts().any(|field| field == member);
    Some(collection.parts().position(has_it)? % size)
}

/// Whether a value is another, or its `dom`, `rng`, `elems` or `inds`.
fn shows(source: &Value, value: &Value) -> bool {
    let Value::Set(set) = value else {
        return source == value;
    };
    let are_members = |values: &[Value]| {
        values.len() >= set.len() && values.iter().all(|value| set.position(value).is_some())
    };
    match source {
        Value::Map(map) => map.keys() == set || are_members(map.values()),
        Value::Seq(items) => are_members(items) || set.last() == Some(&items.len().into()),
        _ => source == value,
    }
}
