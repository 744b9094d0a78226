//! Puts one obligation to each strategy in turn, and makes a verdict of their answers.

use std::sync::Arc;

use super::{Argument, Checked, Refutation, Replay, Verdict, example, instances, shrink};
use crate::eval::{Evaluator, Stop, Value};
use crate::pog::{Abstraction, Goal, Obligation, Obligations};
use crate::strategy::bench::{Bench, Ending, Mode};
use crate::strategy::{self, Answer, Context, Effort, Offer, Premised, Strategy, Tally};
use crate::types::{ExprKind, Node, Type};

const UNTOUCHED: &str = "no strategy proved or tested it";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    Quick,
    /// For what the quick strategies left open, once they have had every obligation.
    Slow,
}

pub struct Decider<'d, 'm> {
    pub obligations: &'m Obligations,
    pub obligation: &'m Obligation,
    /// Each with whether it is built in.
    pub strategies: &'d [(Arc<dyn Strategy>, bool)],
    pub effort: Effort,
    pub premises: Premised,
    pub round: Round,
}

impl<'m> Decider<'_, 'm> {
    /// `earlier` is the quick round's result, in the slow round.
    pub fn decide(&self, evaluator: &mut Evaluator<'m>, earlier: Option<&Checked>) -> Checked {
        if self.is_invalid() {
            return Checked::undecided(Verdict::Unchecked(
                "it uses code that has a static error".to_owned(),
            ));
        }
        let mut tally = match self.each_instance(evaluator) {
            Ok(checked) => return checked,
            Err(tally) => tally,
        };
        let remarks = std::mem::take(&mut tally.remarks);
        // What a solver suggests is not counted.
        let is_offered = tally.tried > 0 && self.strategies.iter().any(|(_, built_in)| !built_in);
        let more = if is_offered { tally.tests_run } else { 0 };
        let mut verdict = match earlier.map(|it| &it.verdict) {
            Some(Verdict::Maybe { doubt, tests_run }) => {
                tally.tests_run = tests_run + more;
                match tally.obstacle.is_some()
                    || (is_offered && (doubt == UNTOUCHED || (*tests_run == 0 && more > 0)))
                {
                    true => self.doubt(evaluator, tally),
                    false => Verdict::Maybe {
                        doubt: doubt.clone(),
                        tests_run: tally.tests_run,
                    },
                }
            }
            _ => self.doubt(evaluator, tally),
        };
        if let Verdict::Maybe { doubt, .. } = &mut verdict {
            doubt.extend(remarks.iter().map(|(_, remark)| format!("; {remark}")));
        }
        Checked::undecided(verdict)
    }

    /// Only a verdict that tests decide, with no reason looked for if there is none.
    pub fn attack(&self, evaluator: &mut Evaluator<'m>) -> Option<Checked> {
        self.each_instance(evaluator).ok()
    }

    /// The first verdict under some choice of types, or else what all the tests came to.
    fn each_instance(&self, evaluator: &mut Evaluator<'m>) -> Result<Checked, Tally> {
        let mut tally = Tally::default();
        let instances = instances::of(self.obligations, self.obligation);
        for (at, types) in instances.into_iter().enumerate() {
            let bench = Bench::new(&self.obligations.model, self.obligation, types);
            let mut context = Context::new(evaluator, self.obligations, bench, self.effort);
            context.is_retyped = at > 0;
            (context.tally, context.premises) = (tally, self.premises.clone());
            if let Some(checked) = self.consult(&mut context) {
                return Ok(checked);
            }
            tally = context.tally;
        }
        Err(tally)
    }

    fn is_invalid(&self) -> bool {
        let mut parts = self.obligation.nodes().flat_map(Node::expressions);
        parts.any(|e| matches!(e.kind, ExprKind::Invalid) || e.ty == Type::Invalid)
    }

    fn consult(&self, context: &mut Context<'_, 'm>) -> Option<Checked> {
        let binds = context.bench.binds.clone();
        // The slow round may have proved the premises that `direct` was waiting for.
        let is_due = |strategy: &dyn Strategy| match self.round {
            Round::Quick => !strategy.is_slow(),
            Round::Slow => strategy.is_slow() || strategy.name() == "direct",
        };
        let mut finder: Option<(&str, _)> = None;
        for (strategy, is_built_in) in self
            .strategies
            .iter()
            .filter(|(strategy, _)| is_due(&**strategy))
        {
            context.renew();
            if !context.goes_on() {
                break;
            }
            context.contracts.clear();
            let answer = strategy.answer(self.obligation, &binds, context);
            let claimant = (!is_built_in).then(|| strategy.name().to_owned());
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

    /// Says what stood in the way.
    fn doubt(&self, evaluator: &mut Evaluator<'m>, tally: Tally) -> Verdict {
        let is_tested = self
            .strategies
            .iter()
            .any(|(strategy, _)| strategy.name() == "fixed");
        let doubt = match (&tally.doubt, &self.obligation.goal) {
            _ if tally.obstacle.is_some() => tally.obstacle.unwrap_or_default(),
            (_, Goal::Terminates(_)) => "no measure is written, and none was found".to_owned(),
            _ if is_tested && let Some(weakness) = self.weakness(evaluator) => weakness,
            (Some(stop @ Stop::Unknown(_)), _) if tally.tests_run * 2 <= tally.tried => {
                stop.to_string()
            }
            (Some(Stop::Error(error)), _) if tally.tests_run == 0 => {
                format!("tests stop at another error first: {}", error.message)
            }
            _ if tally.tried == 0 && is_tested => return self.untried(evaluator),
            _ if tally.tried == 0 => UNTOUCHED.to_owned(),
            _ if tally.tests_run == 0 => "no values were found that meet the hypotheses".to_owned(),
            _ if Bench::new(&self.obligations.model, self.obligation, Default::default()).mode
                == Mode::Witness =>
            {
                "no witness was found".to_owned()
            }
            _ => "no proof and no counterexample was found".to_owned(),
        };
        Verdict::Maybe {
            doubt,
            tests_run: tally.tests_run,
        }
    }

    fn untried(&self, evaluator: &mut Evaluator<'m>) -> Verdict {
        let types = instances::of(self.obligations, self.obligation).swap_remove(0);
        let bench = Bench::new(&self.obligations.model, self.obligation, types);
        let mut binds = bench.binds.iter();
        let empty = binds.find(|bind| {
            evaluator
                .sample(&bind.ty, 1)
                .is_ok_and(|sample| sample.values.is_empty())
        });
        let ty = empty.map_or("its binds", |bind| bind.type_name());
        Verdict::Maybe {
            doubt: format!("no value of `{ty}` was found to test with"),
            tests_run: 0,
        }
    }

    /// What to blame if the formula has a counterexample that no real run bears out.
    fn weakness(&self, evaluator: &mut Evaluator<'m>) -> Option<String> {
        let model = &*self.obligations.model;
        let causes = &self.obligation.abstractions;
        let is_contract = |cause: &&Abstraction| !matches!(cause, Abstraction::Other(..));
        let cause = causes.iter().rfind(is_contract).or(causes.last())?;
        let types = instances::of(self.obligations, self.obligation).swap_remove(0);
        let bench = Bench::in_mode(model, self.obligation, types, Mode::Formula);
        let binds = bench.binds.clone();
        let effort = Effort {
            size: self.effort.size.div_ceil(5),
            ..self.effort
        };
        let mut context = Context::new(evaluator, self.obligations, bench, effort);
        context.replays = false;
        strategy::sampler().answer(self.obligation, &binds, &mut context);
        context.best?;
        let line = |span| model.sources.position(span).line;
        Some(match cause {
            Abstraction::Call(name) => format!("the contract of `{name}` is too weak"),
            Abstraction::Loop(span) => format!(
                "the invariant of the loop at line {} is too weak",
                line(*span)
            ),
            Abstraction::Other(what, span) => {
                format!("too little is known of {what} at line {}", line(*span))
            }
        })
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
