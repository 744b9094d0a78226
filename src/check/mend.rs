//! Suggests the precondition that mends a failure, after trying it in a copy of the model.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::decide::Decider;
use super::{Settings, Status, Verdict, doubt};
use crate::eval::{Evaluator, Host};
use crate::pog::formula::{enclose, is_loose, not};
use crate::pog::{self, Goal, Obligation, Obligations, Origin, Step, Writer, mentions};
use crate::source::Span;
use crate::strategy::Tally;
use crate::types::{BinaryOp, Body, Expr, ExprKind, Model, Node, Quantifier, Role};
use crate::{load, syntax};

/// A longer condition, in characters, would be no help.
const MAX_LENGTH: usize = 200;

/// A condition on a definition's parameters and state.
#[derive(Clone, Debug)]
pub struct Mend {
    condition: String,
    /// What stands for the precondition that the definition has already.
    earlier: Option<&'static str>,
    /// The texts that write it into the model, each with its place.
    pub insertions: Vec<(Span, String)>,
}

impl Mend {
    /// What to write after the body, or after the precondition that is there.
    pub fn clause(&self) -> String {
        let word = if self.earlier.is_some() { "and" } else { "pre" };
        format!("{word} {}", self.condition)
    }
}

impl fmt::Display for Mend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(earlier) = self.earlier {
            write!(f, "pre {earlier} ")?;
        }
        f.write_str(&self.clause())
    }
}

/// A failed obligation's goal, said of the inputs. It is given only if some input meets
/// it, and the model with it written in has no failure there or in the new clause.
/// That takes a load of the whole model.
pub fn mend(obligations: &Obligations, obligation: &Obligation, host: &dyn Host) -> Option<Mend> {
    let model = &*obligations.model;
    let routine = Routine::of(model, obligation)?;
    let condition = condition(obligations, obligation, routine.body)?;
    let unmet = Obligation {
        origin: Origin::Formula,
        steps: obligation.steps[..obligation.entry.steps].to_vec(),
        goal: Goal::Holds(not(&condition)),
        entry: pog::Entry {
            runs: false,
            ..obligation.entry.clone()
        },
        ..obligation.clone()
    };
    let text = Writer::at_goal(model, &unmet).expression(&condition);
    let mut mend = Mend {
        insertions: Vec::new(),
        condition: match routine.pre {
            Some(_) if needs_brackets(&condition) => format!("({text})"),
            _ => text,
        },
        earlier: routine
            .pre
            .map(|pre| if needs_brackets(pre) { "(…)" } else { "…" }),
    };
    mend.insertions = routine.insertions(model, mend.clause());
    let can_be_met = || {
        let verdict = decide(obligations, &unmet, host);
        verdict.status() == Status::Failed && verdict.example().is_some()
    };
    let is_short = mend.condition.chars().count() <= MAX_LENGTH;
    (is_short && can_be_met() && cures(model, obligation, &routine, &mend, host)).then_some(mend)
}

/// Whether it would not stay whole beside an `and`.
fn needs_brackets(e: &Expr) -> bool {
    use ExprKind::*;
    match &e.kind {
        Narrow(inner) => needs_brackets(inner),
        Binary(op, ..) => matches!(op, BinaryOp::Or | BinaryOp::Implies | BinaryOp::Equiv),
        kind => matches!(
            kind,
            Let(..) | LetBe(_) | If { .. } | Quantified(..) | Iota(..)
        ),
    }
}

/// The function or operation whose body a site is in.
struct Routine<'m> {
    span: Span,
    body: Span,
    pre: Option<&'m Expr>,
}

impl<'m> Routine<'m> {
    fn of(model: &'m Model, obligation: &Obligation) -> Option<Routine<'m>> {
        let (span, body, pre) = match obligation.origin {
            Origin::Function(id) if model[id].role == Role::Written => {
                let Body::Given(body) = &model[id].body else {
                    return None;
                };
                (
                    model[id].span,
                    body.span,
                    model[id].pre.as_ref().map(|it| &it.expression),
                )
            }
            Origin::Operation(id) if !model[id].is_constructor => {
                let Body::Given(body) = &model[id].body else {
                    return None;
                };
                (model[id].span, body.span, model[id].contract.pre.as_ref())
            }
            _ => return None,
        };
        body.contains(obligation.site)
            .then_some(Routine { span, body, pre })
    }

    /// A first precondition gets a line of its own, under the start of the definition.
    fn insertions(&self, model: &Model, clause: String) -> Vec<(Span, String)> {
        let end = self.end_of_pre(model);
        match self.pre {
            Some(pre) if needs_brackets(pre) => {
                let start = Span {
                    end: pre.span.start,
                    ..pre.span
                };
                vec![(start, "(".to_owned()), (end, format!(") {clause}"))]
            }
            Some(_) => vec![(end, format!(" {clause}"))],
            None => {
                let line = model.sources[end.file].line(model.sources.position(self.span).line);
                let indent = &line[..line.len() - line.trim_start().len()];
                vec![(end, format!("\n{indent}{clause}"))]
            }
        }
    }

    /// Where its precondition ends, or would.
    fn end_of_pre(&self, model: &Model) -> Span {
        let start = self.pre.map_or(self.body, |pre| pre.span).end;
        let rest = Span { start, ..self.span };
        let code = model.sources.code(rest);
        let (tokens, _) = syntax::scan(code);
        let is_before = |it: &&std::ops::Range<usize>| {
            !["post", "measure", "errs", ";"].contains(&&code[(*it).clone()])
        };
        let last = tokens.iter().take_while(is_before).last();
        let at = start + last.map_or(0, |token| token.end as u32);
        Span {
            start: at,
            end: at,
            ..rest
        }
    }
}

/// The goal inside the steps that lead to it, less the definitions that it does not use, and the
/// hypotheses that come from contracts elsewhere.
fn condition(obligations: &Obligations, obligation: &Obligation, body: Span) -> Option<Expr> {
    let Goal::Holds(goal) = &obligation.goal else {
        return None;
    };
    let mut used = FxHashSet::from_iter(mentions(goal.into()));
    let mut steps: Vec<Arc<Step>> = Vec::new();
    for step in obligation.steps[obligation.entry.steps..].iter().rev() {
        let matters = match &**step {
            Step::Let(_) => step.bound().iter().any(|slot| used.contains(slot)),
            Step::Assume(hypothesis) => body.contains(hypothesis.span),
            Step::Forall(_) | Step::Case { .. } => true,
        };
        if matters {
            used.extend(step.nodes().into_iter().flat_map(mentions));
            steps.insert(0, step.clone());
        }
    }
    let condition = enclose(&steps, Quantifier::Forall, goal.clone());
    // A precondition that calls its own function would never end.
    let is_call = |e: &Expr| matches!(e.kind, ExprKind::Function { .. });
    let may_recur = obligations.effects.is_knotted(obligation.origin)
        && Node::from(&condition).expressions().any(is_call);
    let is_sayable = obligation.abstractions.is_empty()
        && obligations.is_stateless(obligation, &condition)
        && !is_loose((&condition).into());
    (is_sayable && !may_recur).then_some(condition)
}

fn cures(
    model: &Model,
    obligation: &Obligation,
    routine: &Routine,
    mend: &Mend,
    host: &dyn Host,
) -> bool {
    let end = routine.end_of_pre(model);
    let old = routine.pre.map_or(end, |pre| pre.span.to(end));
    let before = match model.sources.code(old) {
        "" => String::new(),
        pre => format!("({pre})"),
    };
    let new = format!("{before} {} ", mend.clause());
    let start = old.range().start;
    let written = Span::new(old.file, start + before.len()..start + new.len());
    let definition = Span {
        end: routine.span.end + (new.len() - old.range().len()) as u32,
        ..routine.span
    };
    let loaded = load::with_replacement(model, old, &new);
    let mut errors = loaded.diagnostics.iter().filter(|it| it.is_error());
    if errors.any(|it| it.span.is_some_and(|span| definition.contains(span))) {
        return false;
    }
    let mended = pog::generate(loaded.model);
    let is_the_one = |it: &Obligation| {
        (it.kind, it.site, it.module) == (obligation.kind, obligation.site, obligation.module)
    };
    let mut concerned = mended
        .listed()
        .iter()
        .filter(|it| is_the_one(it) || written.contains(it.site));
    let holds = |it: &Obligation| match decide(&mended, it, host) {
        Verdict::Provable(_) => true,
        Verdict::Maybe { tests_run, .. } => tests_run > 0 || !is_the_one(it),
        _ => false,
    };
    concerned.clone().any(is_the_one) && concerned.all(holds)
}

/// With the usual settings, whatever the user's are.
fn decide(obligations: &Obligations, obligation: &Obligation, host: &dyn Host) -> Verdict {
    let settings = Settings::default();
    let strategies = settings.chosen();
    let decider = Decider::new(obligations, obligation, &strategies, settings.effort());
    let mut evaluator = Evaluator::new(&obligations.model, host);
    evaluator.set_deadline(Instant::now().checked_add(settings.timeout));
    match decider.consult(&mut evaluator, Tally::default()) {
        Ok(checked) => checked.verdict,
        Err(tally) => doubt::verdict(&decider, &mut evaluator, tally, None),
    }
}
