//! Finds bindings on which a prover can be asked to show a goal false.

use super::bench::{Hit, Test};
use super::{Bind, Context};
use crate::eval::Odometer;
use crate::types::{Domain, Expr, ExprKind, Node};

/// How many small tests are looked at.
const MAX_SAMPLES: usize = 40;

impl<'c, 'm: 'c> Context<'c, 'm> {
    /// The first few tests, from a suggested one on, that meet the hypotheses.
    pub(super) fn reaching_goal(
        &mut self,
        binds: &[Bind],
        suggested: Option<Test>,
        count: usize,
    ) -> Vec<(Test, Hit)> {
        let tests = suggested.into_iter().chain(self.small_tests(binds));
        let reaching = tests.filter_map(|test| {
            let hit = self
                .bench
                .reach_goal(self.evaluator, &test, self.effort.test_steps())?;
            Some((test, hit))
        });
        reaching.take(count).collect()
    }

    pub(super) fn small_tests(&mut self, binds: &[Bind]) -> Vec<Test> {
        let samples = binds
            .iter()
            .map(|bind| self.values_of(&bind.ty, MAX_SAMPLES));
        let lists = Vec::from_iter(samples.map(|sample| sample.values));
        let mut odometer = Odometer::new(lists.iter().map(|list| list.len()));
        let next = || {
            let places = odometer.advance()?.iter().zip(&lists);
            Some(self.test_of(places.map(|(&at, list)| list[at].clone()).collect()))
        };
        std::iter::from_fn(next).take(MAX_SAMPLES).collect()
    }
}

/// Whether it has a quantifier over a type, which tests can only sample.
pub fn is_beyond_evaluation(goal: &Expr) -> bool {
    Node::from(goal).expressions().any(|e| match &e.kind {
        ExprKind::Quantified(_, binds, _) => binds
            .iter()
            .any(|bind| matches!(bind.domain, Domain::Type(_))),
        _ => false,
    })
}
