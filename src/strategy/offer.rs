//! Values as strategies outside this crate see them.

use super::{Bind, Context};
use crate::eval::{Frame, Printer, Value};
use crate::load;

/// A VDM value that a strategy offers for a bind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Offer(pub(crate) Value);

impl Offer {
    /// A set of these members.
    pub fn set(members: impl IntoIterator<Item = Offer>) -> Offer {
        Offer(Value::set(members.into_iter().map(|member| member.0)))
    }

    /// A sequence of these items.
    pub fn sequence(items: impl IntoIterator<Item = Offer>) -> Offer {
        Offer(Value::seq(items.into_iter().map(|item| item.0)))
    }
}

impl From<bool> for Offer {
    fn from(truth: bool) -> Offer {
        Offer(truth.into())
    }
}

impl From<i64> for Offer {
    fn from(number: i64) -> Offer {
        Offer(Value::int(number))
    }
}

impl From<&str> for Offer {
    fn from(text: &str) -> Offer {
        Offer(Value::text(text))
    }
}

impl Context<'_, '_> {
    /// How many values to offer for each bind.
    pub fn size(&self) -> usize {
        self.effort.size
    }

    /// The seed for random values.
    pub fn seed(&self) -> u64 {
        self.effort.seed
    }

    /// The obligation as VDM.
    pub fn text(&self) -> String {
        self.obligation().text(self.model())
    }

    /// Up to `limit` values of a bind's type, smallest first.
    pub fn sample(&mut self, bind: &Bind, limit: usize) -> Vec<Offer> {
        self.values_of(&bind.ty, limit)
            .values
            .iter()
            .cloned()
            .map(Offer)
            .collect()
    }

    /// Evaluates VDM in the obligation's module.
    ///
    /// # Errors
    ///
    /// A message, if the text has a static error or gives no value.
    pub fn evaluate(&mut self, expression: &str) -> Result<Offer, String> {
        let compiled = load::expression(self.model(), self.obligation().module, expression);
        let snippet = compiled.snippet.map_err(|errors| {
            let messages: Vec<_> = errors.into_iter().map(|error| error.message).collect();
            messages.join("; ")
        })?;
        self.evaluator.reset(self.effort.total_steps(), &[]);
        let value = self
            .evaluator
            .eval(&snippet.expression, &mut Frame::new(snippet.locals.len()));
        value.map(Offer).map_err(|stop| stop.to_string())
    }

    /// A value as VDM.
    pub fn show(&self, value: &Offer) -> String {
        Printer::new(self.model(), Some(self.obligation().module)).print(&value.0)
    }
}
