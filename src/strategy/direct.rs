//! `direct`: checks what a kind of obligation is for, rather than its formula.

use super::{Answer, Bind, Context, Premised, Strategy};
use crate::pog::formula::is_irrefutable;
use crate::pog::{Goal, Kind, Obligation, Premises};
use crate::types::{ExprKind, Literal, Model, Pattern, PatternKind, Type};

pub struct Direct;

impl Strategy for Direct {
    fn name(&self) -> &str {
        "direct"
    }

    fn answer(&self, obligation: &Obligation, _: &[Bind], context: &mut Context) -> Answer {
        match &obligation.goal {
            Goal::Defined(_, premises) => totality(obligation, premises, context),
            Goal::Holds(goal) if obligation.kind == Kind::CasesExhaustive => {
                let ExprKind::Cases(cases) = &goal.kind else {
                    return Answer::Pass;
                };
                let patterns: Vec<&Pattern> = cases
                    .alternatives
                    .iter()
                    .flat_map(|(list, _)| list)
                    .collect();
                let model = context.model();
                match model
                    .members(&cases.subject.ty)
                    .iter()
                    .all(|ty| covers(model, &patterns, ty))
                {
                    true => Answer::Proved("the patterns cover the type".to_owned()),
                    false => Answer::Pass,
                }
            }
            _ => Answer::Pass,
        }
    }
}

fn totality(obligation: &Obligation, premises: &Premises, context: &mut Context) -> Answer {
    let obstacle = match (premises, &context.premises) {
        (Premises::Obligations(all), Premised::Proved { contracts, .. }) => {
            context.contracts = obligation
                .contracts
                .iter()
                .map(|name| name.to_string())
                .collect();
            context.contracts.extend(contracts.iter().cloned());
            return Answer::Proved(match all.len() {
                0 => "the body is total".to_owned(),
                1 => "the one obligation of the body and its callees is provable".to_owned(),
                count => {
                    format!("all {count} obligations of the body and its callees are provable")
                }
            });
        }
        (Premises::Incomplete(obstacle), _) => obstacle.to_string(),
        (_, &Premised::Open(index)) => {
            let premise = &context.obligations[index];
            let line = context.model().sources.position(premise.site).line;
            match index < context.obligations.listed().len() {
                true => format!("it rests on #{}, which is not proved", premise.number()),
                false => format!("line {line} of `{}` may have no value", premise.definition),
            }
        }
        _ => return Answer::Pass,
    };
    context.tally.obstacle = Some(obstacle);
    Answer::Pass
}

/// Whether some patterns together match every value of a type that is no union.
fn covers(model: &Model, patterns: &[&Pattern], ty: &Type) -> bool {
    let has = |literal: Literal| {
        let is_it = |pattern: &&Pattern| matches!(&pattern.kind, PatternKind::Value(e) if matches!(&e.kind, ExprKind::Literal(found) if *found == literal));
        patterns.iter().any(is_it)
    };
    let is_open =
        |pattern: &Pattern| matches!(pattern.kind, PatternKind::Ignore | PatternKind::Bind(_));
    let is_empty =
        |p: &&Pattern| matches!(&p.kind, PatternKind::SeqEnum(parts) if parts.is_empty());
    let is_cons = |p: &&Pattern, element: &Type| {
        let is_one = |p: &Pattern| matches!(&p.kind, PatternKind::SeqEnum(parts) if matches!(&parts[..], [only] if is_irrefutable(model, only, element)));
        matches!(&p.kind, PatternKind::SeqConcat(a, b) if (is_one(a) && is_open(b)) || (is_open(a) && is_one(b)))
    };
    patterns
        .iter()
        .any(|pattern| is_irrefutable(model, pattern, ty))
        || match ty {
            Type::Nil => has(Literal::Nil),
            Type::Quote(name) => has(Literal::Quote(name.clone())),
            Type::Bool => has(Literal::Bool(true)) && has(Literal::Bool(false)),
            Type::Seq { element, non_empty } => {
                (*non_empty || patterns.iter().any(is_empty))
                    && patterns.iter().any(|p| is_cons(p, element))
            }
            _ => false,
        }
}
