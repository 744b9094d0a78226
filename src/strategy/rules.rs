//! `rules`: the built-in prover.

use super::{Answer, Bind, Context, Strategy};
use crate::pog::Obligation;
use crate::prove::rules::prove;

pub struct Rules;

impl Strategy for Rules {
    fn name(&self) -> &str {
        "rules"
    }

    fn answer(&self, obligation: &Obligation, _: &[Bind], context: &mut Context) -> Answer {
        match prove(context.obligations, obligation) {
            Some(proof) => {
                context.contracts = proof.contracts;
                Answer::Proved(proof.reason)
            }
            None => Answer::Pass,
        }
    }
}
