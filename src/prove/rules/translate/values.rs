//! The values of a test, on which to show that a goal is false.

use super::Translator;
use crate::eval::Value;
use crate::prove::rules::term::{Op, Sort, Term};
use crate::types::{Expr, LocalId};

impl<'a> Translator<'_, 'a> {
    /// A formula that is enough for a goal to be false, and free of errors.
    pub fn denial(&mut self, goal: &Expr, slots: &[Value]) -> Term<'a> {
        for (slot, value) in (0..).map(LocalId).zip(slots) {
            self.locals.insert(slot, self.constant(value));
        }
        let (holds, checks) = self.apart(|this| this.formula(goal));
        checks.ensure(!holds)
    }

    fn constant(&self, value: &Value) -> Term<'a> {
        let op = match value {
            Value::Nil => Op::Nil,
            Value::Bool(truth) => Op::Bool(*truth),
            Value::Number(number) => match number.to_rational().filter(|_| number.is_exact()) {
                Some(exact) => Op::Number(exact),
                None => return self.unknown(),
            },
            Value::Char(letter) => Op::Char(*letter),
            Value::Quote(name) => Op::Quote(name.clone()),
            Value::Token(inner) => return self.constant(inner).unary(Op::Make(Sort::Token)),
            Value::Set(_) => Op::Set,
            Value::Seq(_) => Op::Seq,
            Value::Tuple(items) => Op::Make(Sort::Tuple(items.len())),
            Value::Record(record) => Op::Make(Sort::Record(record.id())),
            Value::Map(map) => {
                let sides = map.iter().flat_map(|(key, value)| [key, value]);
                return self.terms.make(
                    Op::Map,
                    &Vec::from_iter(sides.map(|side| self.constant(side))),
                );
            }
            Value::Void | Value::Function(_) | Value::Object(_) => return self.unknown(),
        };
        self.terms.make(
            op,
            &Vec::from_iter(value.parts().map(|part| self.constant(part))),
        )
    }
}
