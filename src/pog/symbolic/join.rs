//! Merges paths, so that an obligation grows with the length of a body and not with its ways
//! through.

use std::sync::Arc;

use super::{Arm, Path, Place, Walker, mentions};
use crate::pog::formula::{self, all, any, bundle, enclose, pattern_of, relation};
use crate::pog::{Abstraction, Step};
use crate::source::Span;
use crate::types::*;

/// The steps of an arm that are still to be written, and the values that it ends with.
#[derive(Clone, Copy)]
struct Branch<'a> {
    steps: &'a [Arc<Step>],
    results: &'a [Expr],
}

impl Walker<'_> {
    /// Goes on from where some arms meet, all of which extend the present path. With a type, they
    /// end in values, and this gives the one that stands for them.
    pub(super) fn join(
        &mut self,
        mut arms: Vec<Arm>,
        ty: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        arms.retain(|arm| !arm.path.is_dead);
        for arm in &mut arms {
            let is_in_scope = |place: &Place| {
                !matches!(place, Place::Local(_)) || self.path.versions.contains_key(place)
            };
            arm.path.versions.retain(|place, _| is_in_scope(place));
        }
        let value_of = |arm: &Arm| {
            Some(
                arm.value
                    .clone()
                    .unwrap_or(Expr::new(ExprKind::Undefined, ty?.clone(), span)),
            )
            .filter(|_| ty.is_some())
        };
        if arms.len() <= 1 {
            let value = arms.first().and_then(value_of);
            self.path = arms.pop().map_or(
                Path {
                    is_dead: true,
                    ..self.path.clone()
                },
                |arm| arm.path,
            );
            return value;
        }
        let shared = (self.path.steps.len()..).take_while(|&at| {
            let first = arms[0].path.steps.get(at);
            arms.iter().all(|arm| {
                first
                    .zip(arm.path.steps.get(at))
                    .is_some_and(|(a, b)| Arc::ptr_eq(a, b))
            })
        });
        let start = self.path.steps.len() + shared.count();
        let (heaps, places): (Vec<Place>, Vec<Place>) = differing(&arms)
            .into_iter()
            .partition(|p| matches!(p, Place::Heap(_)));
        let results: Vec<Vec<Expr>> = arms
            .iter()
            .map(|arm| {
                let versions = places.iter().map(|place| arm.path.versions[place].clone());
                versions.chain(value_of(arm)).collect()
            })
            .collect();

        self.path.steps = arms[0].path.steps[..start].to_vec();
        self.path.versions = arms[0].path.versions.clone();
        self.path.is_unstated = arms.iter().any(|arm| arm.path.is_unstated)
            || places.iter().any(|p| matches!(p, Place::Variable(_)));
        for contract in arms.iter().flat_map(|arm| &arm.path.contracts) {
            if !self.path.contracts.contains(contract) {
                self.path.contracts.push(contract.clone());
            }
        }
        let mut outputs: Vec<Expr> = places
            .iter()
            .filter_map(|&place| self.next_version(place))
            .collect();
        let value = ty.map(|ty| self.fresh("result", ty.clone(), span));
        outputs.extend(value.clone());

        let branches = arms.iter().zip(&results).map(|(arm, results)| Branch {
            steps: &arm.path.steps[start..],
            results,
        });
        self.merge(&branches.collect::<Vec<_>>(), &outputs, span);
        self.forget(&heaps, &Abstraction::Other("the sharing of objects", span));
        value
    }

    /// Binds the outputs: by a conditional expression if the branches only choose and define,
    /// and otherwise by saying that some branch gives them.
    fn merge(&mut self, branches: &[Branch], outputs: &[Expr], span: Span) {
        let ty = bundle(outputs, span).ty.clone();
        match (decision(branches, &ty, span), outputs) {
            (Some(_), []) => {}
            (Some(value), [only]) => {
                self.push(Step::Let(formula::definition(pattern_of(only), &value)))
            }
            (Some(value), _) => {
                let kind = PatternKind::Tuple(outputs.iter().map(pattern_of).collect());
                self.push(Step::Let(formula::definition(
                    Pattern { kind, span },
                    &value,
                )));
            }
            (None, _) => {
                for output in outputs {
                    self.blame(
                        output,
                        &Abstraction::Other("the branches of this statement", span),
                    );
                }
                self.forall(outputs.iter().map(formula::type_bind).collect());
                self.assume(disjunction(branches, outputs, span));
            }
        }
    }
}

/// The places whose versions are not the same in all arms.
fn differing(arms: &[Arm]) -> Vec<Place> {
    let mut places: Vec<Place> = arms
        .iter()
        .flat_map(|arm| arm.path.versions.keys().copied())
        .collect();
    places.sort();
    places.dedup();
    places.retain(|place| {
        let version = |arm: &Arm| arm.path.versions.get(place).and_then(formula::slot_of);
        arms.iter().any(|arm| version(arm) != version(&arms[0]))
    });
    places
}

/// The branches that have steps left, grouped by their first, and with it taken off.
fn forks<'a>(branches: &[Branch<'a>]) -> Vec<(&'a Arc<Step>, Vec<Branch<'a>>)> {
    let mut forks: Vec<(&Arc<Step>, Vec<Branch>)> = Vec::new();
    for branch in branches {
        let Some((step, steps)) = branch.steps.split_first() else {
            continue;
        };
        let rest = Branch { steps, ..*branch };
        match forks.iter_mut().find(|(first, _)| Arc::ptr_eq(first, step)) {
            Some((_, group)) => group.push(rest),
            None => forks.push((step, vec![rest])),
        }
    }
    forks
}

fn disjunction(branches: &[Branch], outputs: &[Expr], span: Span) -> Expr {
    let is_set = |(_, result): &(&Expr, &Expr)| !matches!(result.kind, ExprKind::Undefined);
    let ended = branches
        .iter()
        .filter(|branch| branch.steps.is_empty())
        .map(|branch| {
            let pairs = outputs.iter().zip(branch.results).filter(is_set);
            all(
                pairs.map(|(output, result)| relation(output, BinaryOp::Eq, result)),
                span,
            )
        });
    let going = forks(branches).into_iter().map(|(step, group)| {
        enclose(
            std::slice::from_ref(step),
            Quantifier::Exists,
            disjunction(&group, outputs, span),
        )
    });
    any(ended.chain(going), span)
}

/// The branches as one expression, if they are exactly the ways through one.
fn decision(branches: &[Branch], ty: &Type, span: Span) -> Option<Expr> {
    if let [Branch { steps: [], results }] = branches {
        return Some(bundle(results, span));
    } else if branches.iter().any(|branch| branch.steps.is_empty()) {
        return None;
    }
    let forks = forks(branches);
    let values = forks.iter().map(|(_, group)| decision(group, ty, span));
    let mut values = values.collect::<Option<Vec<Expr>>>()?;
    let steps: Vec<&Step> = forks.iter().map(|(step, _)| &***step).collect();
    let denies =
        |no: &Expr, yes| matches!(&no.kind, ExprKind::Unary(UnaryOp::Not, e) if e.is_same(yes));
    let kind = match *steps {
        [Step::Let(definition)] => {
            return Some(defined(definition, &values[0]));
        }
        [Step::Assume(a), Step::Assume(b)] if denies(a, b) || denies(b, a) => {
            let (condition, then) = if denies(b, a) { (a, 0) } else { (b, 1) };
            ExprKind::If {
                condition: condition.clone(),
                then: values[then].clone(),
                otherwise: values[1 - then].clone(),
            }
        }
        [Step::Case { subject, .. }, ..] => {
            let mut lists = Vec::new();
            let mut passed = 0;
            for step in &steps {
                let Step::Case {
                    subject: same,
                    skipped,
                    taken,
                } = step
                else {
                    return None;
                };
                (same.is_same(subject) && skipped.len() == passed).then_some(())?;
                passed += taken.len();
                lists.push(taken.clone());
            }
            lists.pop().filter(Vec::is_empty)?;
            let others = values.pop();
            let alternatives = lists.into_iter().zip(values).collect();
            ExprKind::Cases(Box::new(Cases {
                subject: subject.clone(),
                alternatives,
                others,
            }))
        }
        _ => return None,
    };
    Some(Expr::new(kind, ty.clone(), span))
}

/// `let definition in body`, without the `let` where the body is no more than a list of names.
pub(super) fn defined(definition: &LocalDefinition, body: &Expr) -> Expr {
    if matches!(definition, LocalDefinition::Value(bind, _) if matches!(bind.pattern.kind, PatternKind::Ignore))
    {
        return body.clone();
    }
    if let LocalDefinition::Value(bind, value) = definition
        && let PatternKind::Bind(slot) = bind.pattern.kind
    {
        let is_it = |e: &Expr| formula::slot_of(e) == Some(slot);
        // The name's type says how the value is compared.
        let typed = |name: &Expr| match name.ty == value.ty {
            true => value.clone(),
            false => name.with_kind(ExprKind::Narrow(value.clone())),
        };
        match (
            mentions(body.into()).filter(|used| *used == slot).count(),
            &body.kind,
        ) {
            (0, _) => return body.clone(),
            (1, ExprKind::Local(_)) => return typed(body),
            (1, ExprKind::Tuple(parts)) if parts.iter().any(is_it) => {
                let part = |part: &Expr| {
                    if is_it(part) {
                        typed(part)
                    } else {
                        part.clone()
                    }
                };
                return body.with_kind(ExprKind::Tuple(parts.iter().map(part).collect()));
            }
            _ => {}
        }
    }
    formula::with_definitions(vec![definition.clone()], body)
}
