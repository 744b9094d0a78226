//! Puts one obligation to each strategy in turn, and makes a verdict of their answers.

use super::survey::Survey;
use super::{Argument, Checked, Refutation, Replay, Verdict, example, instances, shrink};
use crate::eval::{Evaluator, Value};
use crate::pog::{Goal, Obligation, Obligations};
use crate::strategy::bench::{Bench, Ending, Mode};
use crate::strategy::{Answer, Chosen, Context, Effort, Method, Offer, Premised, Tally};
use crate::types::{ExprKind, Node, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    Quick,
    /// For what the quick strategies left open, once they have had every obligation.
    Slow,
    /// For what the others proved, if the user asks.
    Audit,
}

/// A verdict, or else what all the tests came to.
pub type Progress = Result<Checked, Tally>;

#[derive(Clone)]
pub struct Decider<'d, 'm> {
    pub obligations: &'m Obligations,
    pub obligation: &'m Obligation,
    pub strategies: &'d [Chosen],
    pub effort: Effort,
    pub premises: Premised,
    pub round: Round,
    /// What some strategies have found already, for this obligation and its neighbours at once.
    pub survey: Option<&'d Survey>,
}

impl<'d, 'm> Decider<'d, 'm> {
    pub fn new(
        obligations: &'m Obligations,
        obligation: &'m Obligation,
        strategies: &'d [Chosen],
        effort: Effort,
    ) -> Self {
        Decider {
            obligations,
            obligation,
            strategies,
            effort,
            premises: Premised::Unknown,
            round: Round::Quick,
            survey: None,
        }
    }

    /// Asks the strategies under each choice of types, until there is a verdict.
    pub fn consult(&self, evaluator: &mut Evaluator<'m>, mut tally: Tally) -> Progress {
        if self.is_invalid() {
            let obstacle = "it uses code that has a static error".to_owned();
            return Ok(Checked::undecided(Verdict::Unchecked(obstacle)));
        }
        let instances = instances::of(self.obligations, self.obligation);
        for (at, types) in instances.into_iter().enumerate() {
            let bench = Bench::new(&self.obligations.model, self.obligation, types);
            let mut context = Context::new(evaluator, self.obligations, bench, self.effort);
            context.is_retyped = at > 0;
            (context.tally, context.premises) = (tally, self.premises.clone());
            if let Some(checked) = self.ask_each(&mut context) {
                let mishaps = context.tally.remarks;
                return Ok(Checked { mishaps, ..checked });
            }
            tally = context.tally;
        }
        Err(tally)
    }

    fn is_invalid(&self) -> bool {
        let mut parts = self.obligation.nodes().flat_map(Node::expressions);
        parts.any(|e| matches!(e.kind, ExprKind::Invalid) || e.ty == Type::Invalid)
    }

    fn is_due(&self, Chosen { strategy, method }: &Chosen) -> bool {
        match self.round {
            Round::Slow => strategy.is_slow() || *method == Method::Premises,
            Round::Quick | Round::Audit => !strategy.is_slow(),
        }
    }

    /// Tries what a survey found with a strategy, and tells whether that leaves it nothing to do.
    fn is_spared(&self, name: &str, context: &mut Context) -> bool {
        let Some(survey) = self.survey.filter(|survey| survey.turn_of(name).is_some()) else {
            return false;
        };
        survey.lead(name, &context.bench).is_none_or(|lead| {
            context.test_steps = context.test_steps.max(lead.steps);
            context.attempt(&lead.test);
            !context.goes_on()
        })
    }

    fn ask_each(&self, context: &mut Context<'_, 'm>) -> Option<Checked> {
        let binds = context.bench.binds.clone();
        let mut finder: Option<(&str, _)> = None;
        for Chosen { strategy, method } in self.strategies.iter().filter(|it| self.is_due(it)) {
            context.renew();
            if !context.goes_on() {
                break;
            }
            context.contracts.clear();
            let answer = match self.is_spared(strategy.name(), context) {
                true => Answer::Pass,
                false => strategy.answer(self.obligation, &binds, context),
            };
            let claimant = (*method == Method::Own).then(|| strategy.name().to_owned());
            let verdict = match self.follow(answer, context) {
                // Only the evaluator is believed over a claim.
                _ if context.best.is_some() => None,
                Answer::Proved(reason) => Some(provable(reason, claimant, context)),
                Answer::Disproved(reason) => Some(Verdict::Failed(Refutation {
                    reason: claimed(reason, claimant.as_deref()),
                    claimant,
                    counterexample: None,
                    replay: Replay::NotRun,
                    stopped_at: None,
                    contradicts: None,
                })),
                _ => None,
            };
            if let Some(verdict) = verdict {
                return Some(Checked::by(strategy.name(), verdict));
            }
            let rank = context.best.as_ref().map(|best| best.rank());
            if rank.is_some() && rank != finder.and_then(|(_, rank)| rank) {
                finder = Some((strategy.name(), rank));
            }
        }
        match finder.and_then(|(name, _)| Some(Checked::by(name, found(context)?))) {
            None if context.is_interrupted => Some(Checked::undecided(Verdict::Timeout)),
            checked => checked,
        }
    }

    /// Tests the values that an answer offers, and gives what is left to say.
    fn follow(&self, answer: Answer, context: &mut Context) -> Answer {
        let (lists, is_all) = match answer {
            Answer::Values(lists) => (lists, false),
            Answer::AllValues(lists) => (lists, true),
            other => return other,
        };
        if lists.len() != context.bench.binds.len() {
            return Answer::Pass;
        }
        let unwrap = |list: Vec<Offer>| list.into_iter().map(|offer| offer.0).collect();
        let lists: Vec<Vec<Value>> = lists.into_iter().map(unwrap).collect();
        let limit = if is_all {
            usize::MAX
        } else {
            self.effort.size.saturating_mul(10)
        };
        let all_pass = context.combine(&lists, limit, false);
        let cases = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
        match context.bench.mode {
            // What holds for the types that were tried need not hold for others.
            _ if !is_all || !all_pass || !self.obligation.type_parameters.is_empty() => {
                Answer::Pass
            }
            Mode::Witness => {
                Answer::Disproved(format!("none of the {cases} values meets the condition"))
            }
            _ if lists.is_empty() => {
                Answer::Proved("it has no variables, and evaluates to true".to_owned())
            }
            _ => Answer::Proved(format!("it holds in all {cases} cases of its finite types")),
        }
    }
}

fn claimed(reason: String, claimant: Option<&str>) -> String {
    match claimant {
        Some(name) => format!("`{name}` claims: {reason}"),
        None => reason,
    }
}

fn provable(reason: String, claimant: Option<String>, context: &Context) -> Verdict {
    let (reason, claimants) = match (&claimant, &context.premises) {
        (None, Premised::Proved { claimants, .. }) if !claimants.is_empty() => {
            let names = claimants.join("`, `");
            (
                format!("{reason}, on the claim of `{names}`"),
                claimants.clone(),
            )
        }
        _ => (
            claimed(reason, claimant.as_deref()),
            Vec::from_iter(claimant),
        ),
    };
    let own = &context.obligation().definition;
    let used = context
        .obligation()
        .contracts
        .iter()
        .map(|name| name.to_string());
    let mut contracts: Vec<String> = used
        .chain(context.contracts.iter().cloned())
        .filter(|name| **name != **own)
        .collect();
    contracts.sort();
    contracts.dedup();
    Verdict::Provable(Argument {
        reason,
        contracts,
        claimants,
        witness: None,
    })
}

/// The verdict of a counterexample or a witness.
fn found(context: &mut Context) -> Option<Verdict> {
    let finding = shrink::shrunk(context.best.take()?, context);
    let example = Some(Box::new(example::of(&finding, context)));
    if context.bench.mode == Mode::Witness {
        return Some(Verdict::Provable(Argument {
            reason: "a witness meets the condition".to_owned(),
            contracts: Vec::new(),
            claimants: Vec::new(),
            witness: example,
        }));
    }
    let (replay, error) = match &finding.ending {
        Ending::Reproduced(error) => (Replay::Reproduced, Some(error)),
        Ending::OtherError(error) => (Replay::OtherError, Some(error)),
        Ending::NotReached | Ending::NoCall => (Replay::NotRun, None),
    };
    let own_error = finding
        .hit
        .error
        .as_ref()
        .or(error.filter(|_| replay == Replay::Reproduced));
    let reason = match (&context.obligation().goal, own_error) {
        _ if finding.proof.is_some() => finding.proof.unwrap_or_default(),
        (_, Some(error)) => error.message.clone(),
        (Goal::Terminates(_), _) => {
            "the call repeats its caller's arguments, so it never ends".to_owned()
        }
        _ => "the goal is false".to_owned(),
    };
    let stopped_at = error.or(own_error).map(|error| error.span);
    Some(Verdict::Failed(Refutation {
        reason,
        counterexample: example,
        replay,
        stopped_at,
        contradicts: None,
        claimant: None,
    }))
}
