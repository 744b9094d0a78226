//! What helps a person to mend a failure, worked out only when one is going to read it.

use super::explain::{Explanation, explain};
use super::mend::{Mend, mend};
use super::{Status, Verdict};
use crate::eval::{Evaluator, Host};
use crate::pog::Obligations;

#[derive(Clone, Debug, Default)]
pub struct Advice {
    pub explanation: Option<Explanation>,
    pub mend: Option<Mend>,
}

impl Advice {
    /// Finding a precondition loads the model again, so it is done only if `mends` is set.
    pub fn on(
        obligations: &Obligations,
        index: usize,
        verdict: &Verdict,
        mends: bool,
        host: &dyn Host,
    ) -> Advice {
        let Some(example) = verdict
            .example()
            .filter(|_| verdict.status() == Status::Failed)
        else {
            return Advice::default();
        };
        let mut evaluator = Evaluator::new(&obligations.model, host);
        Advice {
            explanation: explain(&obligations[index], example, &mut evaluator),
            mend: mends
                .then(|| mend(obligations, &obligations[index], host))
                .flatten(),
        }
    }
}
