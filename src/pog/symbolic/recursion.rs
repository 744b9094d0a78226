//! The obligations of recursive calls.

use super::Walker;
use super::calls::Call;
use crate::pog::formula::{self, all, any, relation};
use crate::pog::{Goal, Kind, Recursion};
use crate::source::Span;
use crate::types::*;

/// A body that is being walked, and that may be called again from within.
#[derive(Clone)]
pub(super) struct Caller {
    pub routine: Option<Routine>,
    /// For a local function, the slot that holds it.
    pub slot: Option<LocalId>,
    pub inputs: Vec<Expr>,
    pub measure: Option<Expr>,
}

impl Caller {
    pub fn local(slot: LocalId, inputs: Vec<Expr>) -> Caller {
        Caller {
            routine: None,
            slot: Some(slot),
            inputs,
            measure: None,
        }
    }

    pub fn routine(routine: Routine, inputs: Vec<Expr>) -> Caller {
        Caller {
            routine: Some(routine),
            slot: None,
            inputs,
            measure: None,
        }
    }
}

impl Walker<'_> {
    /// Raises a call's obligation for each body that it may run and that can lead back here.
    pub(super) fn recursion(&mut self, call: &Call) {
        let outermost = self.callers.first().filter(|_| self.is_raising());
        let Some(
            caller @ Caller {
                routine: Some(from),
                ..
            },
        ) = outermost.cloned()
        else {
            return;
        };
        for &target in &call.targets {
            let Some(cycle) = self.effects.cycle(from, target) else {
                continue;
            };
            let (kind, measure) = match target {
                Routine::Function(id) => (Kind::RecursiveFunction, written(&self.model[id])),
                Routine::Operation(id) => {
                    (Kind::RecursiveOperation, self.model[id].measure.as_ref())
                }
            };
            self.raise_goal(kind, call.site, |walker| {
                let after = measure.map(|measure| walker.within(call, target, |w| w.expr(measure)));
                let inputs = walker.inputs(target, &call.arguments, call.receiver.as_ref());
                walker.descent(&caller, after, inputs, Some((from, target)), call.site)
            });
            if let Some(draft) = self.drafts.last_mut() {
                draft.cycle = Some(cycle);
            }
        }
    }

    /// The same, for a call of a local function from within itself.
    pub(super) fn local_recursion(
        &mut self,
        site: Span,
        slot: LocalId,
        function: &Function,
        arguments: &[Expr],
    ) {
        let Some(caller) = self
            .callers
            .iter()
            .find(|caller| caller.slot == Some(slot))
            .cloned()
        else {
            return;
        };
        self.raise_goal(Kind::RecursiveFunction, site, |walker| {
            let after = written(function).map(|measure| {
                let slots = walker.activation.slots.clone();
                for (parameter, argument) in function.parameters.iter().flatten().zip(arguments) {
                    walker.pass(parameter, argument);
                }
                let after = walker.expr(measure);
                walker.activation.slots = slots;
                after
            });
            walker.descent(&caller, after, arguments.to_vec(), None, site)
        });
    }

    /// All that a measure of a routine could depend on: its arguments, its object and the state.
    pub(super) fn inputs(
        &mut self,
        routine: Routine,
        arguments: &[Expr],
        receiver: Option<&Expr>,
    ) -> Vec<Expr> {
        let mut inputs = arguments.to_vec();
        if let Routine::Operation(id) = routine {
            let operation = &self.model[id];
            if !operation.is_static {
                inputs.push(
                    receiver
                        .cloned()
                        .unwrap_or_else(|| self.receiver(operation.name_span)),
                );
            }
            let footprint = self.effects.footprint(routine.into());
            let changing = footprint.reads.intersection(&footprint.writes);
            inputs
                .extend(changing.filter_map(|&id| {
                    self.path.versions.get(&super::Place::Variable(id)).cloned()
                }));
        }
        inputs
    }

    fn descent(
        &mut self,
        caller: &Caller,
        measure: Option<Expr>,
        after: Vec<Expr>,
        call: Option<(Routine, Routine)>,
        site: Span,
    ) -> Goal {
        if let (Some(old), Some(new)) = (&caller.measure, &measure) {
            let [old, new] = [old, new].map(|measure| self.components(measure));
            if old.len() == new.len() {
                return Goal::Holds(falls(&new, &old, site));
            }
        }
        Goal::Terminates(Recursion {
            call,
            before: caller.inputs.clone(),
            after,
            cycle: [].into(),
        })
    }

    /// The numbers that a measure is made of.
    fn components(&mut self, measure: &Expr) -> Vec<Expr> {
        if let ExprKind::Tuple(parts) = &measure.kind {
            return parts.clone();
        }
        let [Type::Product(types)] = &*self.model.members(&measure.ty) else {
            return vec![measure.clone()];
        };
        let whole = self.stable("measure_value", measure);
        let part = |(index, ty): (usize, &Type)| {
            Expr::new(
                ExprKind::TupleSelect(whole.clone(), index),
                ty.clone(),
                whole.span,
            )
        };
        types.iter().enumerate().map(part).collect()
    }
}

fn written(function: &Function) -> Option<&Expr> {
    match &function.measure {
        Measure::Given(measure) => Some(&measure.expression),
        _ => None,
    }
}

/// One list of numbers comes before another in the lexicographic order.
pub fn falls(new: &[Expr], old: &[Expr], span: Span) -> Expr {
    let plain = |e: &Expr| match e.ty {
        // A measure is compared as a number, whatever `ord` clause its type has.
        Type::Named(_) => Expr::new(ExprKind::Narrow(e.clone()), Type::NAT, e.span),
        _ => e.clone(),
    };
    let pairs = new
        .iter()
        .zip(old)
        .map(|(new, old)| (plain(new), plain(old)));
    let fall = pairs.rev().fold(None, |rest: Option<Expr>, (new, old)| {
        let is_less = relation(&new, BinaryOp::Lt, &old);
        let ties = rest.map(|rest| all([relation(&new, BinaryOp::Eq, &old), rest], span));
        Some(any([is_less].into_iter().chain(ties), span))
    });
    fall.unwrap_or_else(|| formula::truth(false, span))
}
