//! Tests the open obligations of one definition together, as a real call passes all their sites.
//!
//! A survey only suggests. Each obligation tries its lead again, in its own way.

use super::decide::Decider;
use super::instances;
use crate::eval::{Evaluator, TypeArguments};
use crate::pog::Obligation;
use crate::strategy::bench::{Bench, Mode, Role, Test};
use crate::strategy::{Chosen, Context, Tally};
use crate::types::Type;

#[derive(Default)]
pub struct Survey {
    /// The strategies that took part.
    used: Vec<String>,
    leads: Vec<Lead>,
    pub tally: Tally,
    pub is_interrupted: bool,
}

/// A call that stopped at an obligation's site.
pub struct Lead {
    obligation: usize,
    /// The place of the strategy that found it.
    turn: usize,
    pub test: Test,
    /// The steps that it was allowed, which grow where tests prove costly.
    pub steps: u64,
}

/// All that two obligations must have in common for a test of one to be a test of the other.
#[derive(PartialEq)]
pub struct Inputs {
    instances: Vec<TypeArguments>,
    binds: Vec<(Role, Type)>,
}

impl Inputs {
    /// `None` if its own tests bind more than a call does.
    pub fn of(decider: &Decider) -> Option<Inputs> {
        let (model, obligation) = (&*decider.obligations.model, decider.obligation);
        let binds_in = |mode| {
            let bench = Bench::in_mode(model, obligation, TypeArguments::default(), mode);
            Vec::from_iter(bench.binds.into_iter().map(|bind| (bind.role, bind.ty)))
        };
        let binds = binds_in(Mode::Run);
        let instances = instances::of(decider.obligations, obligation);
        (!obligation.is_exact() || binds == binds_in(Mode::Formula))
            .then_some(Inputs { instances, binds })
    }
}

impl Survey {
    /// Puts some obligations with the same inputs to some strategies.
    pub fn of<'m>(
        members: &[&Decider<'_, 'm>],
        inputs: &Inputs,
        strategies: &[Chosen],
        evaluator: &mut Evaluator<'m>,
    ) -> Survey {
        let mut survey = Survey::default();
        let Some(first) = members.first() else {
            return survey;
        };
        let names = strategies.iter().map(|it| it.strategy.name().to_owned());
        survey.used = names.collect();
        let (all, obligation) = (first.obligations, first.obligation);
        for types in &inputs.instances {
            let mut bench = Bench::in_mode(&all.model, obligation, types.clone(), Mode::Run);
            let is_open =
                |it: &&Obligation| survey.leads.iter().all(|lead| lead.obligation != it.index);
            let watched = members.iter().map(|it| it.obligation).filter(is_open);
            bench.watched = Some(watched.collect());
            let binds = bench.binds.clone();
            let mut context = Context::new(evaluator, all, bench, first.effort);
            context.tally = survey.tally;
            for (turn, Chosen { strategy, .. }) in strategies.iter().enumerate() {
                context.renew();
                if context.goes_on() {
                    strategy.answer(obligation, &binds, &mut context);
                }
                let lead = |(obligation, test)| Lead {
                    obligation,
                    turn,
                    test,
                    steps: context.test_steps,
                };
                survey.leads.extend(context.leads.drain(..).map(lead));
            }
            survey.is_interrupted |= context.is_interrupted;
            survey.tally = context.tally;
        }
        survey
    }

    /// `None` if the strategy took no part.
    pub fn turn_of(&self, strategy: &str) -> Option<usize> {
        self.used.iter().position(|used| used == strategy)
    }

    /// The test with which a strategy, or one before it, reached the fault of a bench's obligation.
    pub fn lead(&self, strategy: &str, bench: &Bench) -> Option<&Lead> {
        let turn = self.turn_of(strategy)?;
        self.leads.iter().find(|lead| {
            lead.obligation == bench.obligation.index
                && lead.turn <= turn
                && lead.test.type_arguments == bench.type_arguments
        })
    }

    /// Whether its calls got as far as a formula would. A formula leaves out the code beside its
    /// site, which may stop a call.
    pub fn stands_for_formulas(&self) -> bool {
        let Tally {
            tests_run,
            discarded,
            ..
        } = self.tally;
        discarded <= tests_run
    }
}
