//! Links each `total function` obligation to those that it rests on, and each recursive call to
//! the others in its cycle.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Effects, Scan};
use super::formula::is_irrefutable;
use super::symbolic::{Draft, Totality};
use super::{Goal, Origin, Premises};
use crate::source::Symbol;
use crate::types::*;

/// The drafts have their indices, and are still in the order in which they were raised.
pub fn link(model: &Model, effects: &Effects, drafts: &mut [Draft]) {
    link_cycles(model, effects, drafts);
    let mut owned: FxHashMap<Origin, Vec<usize>> = FxHashMap::default();
    for draft in drafts.iter().filter(|draft| draft.totality.is_none()) {
        owned
            .entry(draft.owner)
            .or_default()
            .push(draft.obligation.index);
    }
    for at in 0..drafts.len() {
        let Some(totality) = drafts[at].totality.take() else {
            continue;
        };
        let mut closure = Closure {
            model,
            effects,
            owned: &owned,
            seen: FxHashSet::default(),
            premises: Vec::new(),
            contracts: Vec::new(),
        };
        let gathered = match &totality {
            Totality::Function(id) => closure.of_function(*id),
            Totality::Clause(inner, scan) => {
                closure.premises.extend(
                    drafts[at - inner..at]
                        .iter()
                        .map(|draft| draft.obligation.index),
                );
                closure.follow(scan, None)
            }
        };
        closure.premises.sort_unstable();
        closure.premises.dedup();
        let obligation = &mut drafts[at].obligation;
        obligation.contracts = closure.contracts;
        if let Goal::Defined(_, premises) = &mut obligation.goal {
            *premises = match gathered {
                Ok(()) => Premises::Obligations(closure.premises.into()),
                Err(obstacle) => Premises::Incomplete(obstacle.into()),
            };
        }
    }
}

fn link_cycles(model: &Model, effects: &Effects, drafts: &mut [Draft]) {
    // The calls of a local function are a cycle of their own, known by its parameters' place.
    let key = |draft: &Draft| match &draft.obligation.goal {
        _ if draft.cycle.is_some() => Some((draft.cycle, None)),
        Goal::Terminates(call) => Some((
            None,
            Some((draft.owner, call.before.first().map(|e| e.span))),
        )),
        _ => None,
    };
    let mut cycles: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (at, draft) in drafts.iter().enumerate() {
        if let Some(key) = key(draft) {
            cycles.entry(key).or_default().push(at);
        }
    }
    for ((cycle, _), members) in cycles {
        let is_unmeasured = |&at: &usize| matches!(drafts[at].obligation.goal, Goal::Terminates(_));
        let mut routines = cycle.into_iter().flat_map(|cycle| effects.members(cycle));
        if !members.iter().all(is_unmeasured)
            || routines.any(|origin| is_clause(model, origin) || has_measure(model, origin))
        {
            continue;
        }
        let indices: Arc<[usize]> = members
            .iter()
            .map(|&at| drafts[at].obligation.index)
            .collect();
        for at in members {
            if let Goal::Terminates(call) = &mut drafts[at].obligation.goal {
                call.cycle = indices.clone();
            }
        }
    }
}

/// A written measure is checked as it stands, whatever other measure might fall.
fn has_measure(model: &Model, origin: Origin) -> bool {
    match origin {
        Origin::Function(id) => matches!(model[id].measure, Measure::Given(_)),
        Origin::Operation(id) => model[id].measure.is_some(),
        _ => false,
    }
}

/// Whether it is walked as a part of another definition, so that its calls are not known to recur.
fn is_clause(model: &Model, origin: Origin) -> bool {
    use Role::*;
    matches!(origin, Origin::Function(id) if matches!(model[id].role, Pre(_) | Post(_) | Measure(_) | OperationPre(_) | OperationPost(_)))
}

/// Gathers the obligations of all that a definition can run.
struct Closure<'a> {
    model: &'a Model,
    effects: &'a Effects,
    owned: &'a FxHashMap<Origin, Vec<usize>>,
    seen: FxHashSet<Origin>,
    premises: Vec<usize>,
    contracts: Vec<Symbol>,
}

impl Closure<'_> {
    /// A function's own precondition is a hypothesis, so it need not be total.
    fn of_function(&mut self, id: FunctionId) -> Result<(), String> {
        let (origin, function) = (Origin::Function(id), &self.model[id]);
        let mut parameters = function.parameters.iter().flatten();
        if is_clause(self.model, origin)
            && parameters.any(|p| !is_irrefutable(self.model, &p.pattern, &p.ty))
        {
            return Err("an argument may not match its pattern".to_owned());
        }
        self.add(origin)?;
        let pre = function.pre.as_ref().and_then(|pre| pre.function);
        self.follow(self.effects.scan(origin), pre.map(Origin::Function))
    }

    fn follow(&mut self, scan: &Scan, skipped: Option<Origin>) -> Result<(), String> {
        let mut pending = vec![(scan, skipped)];
        while let Some((scan, skipped)) = pending.pop() {
            if let Some(obstacle) = &scan.obstacle {
                return Err(obstacle.clone());
            }
            for &(origin, _) in &scan.uses {
                if Some(origin) != skipped && self.seen.insert(origin) {
                    self.add(origin)?;
                    pending.push((self.effects.scan(origin), None));
                }
            }
        }
        Ok(())
    }

    /// Whether an operation only reads, never waits, and has what its obligations suppose.
    fn is_query(&self, id: OperationId) -> bool {
        let origin = Origin::Operation(id);
        let mut permissions = self.model.modules.iter().flat_map(|it| &it.permissions);
        self.effects.footprint(origin).writes.is_empty()
            && !self.effects.is_knotted(origin)
            && !permissions.any(|(guarded, _)| *guarded == id)
            && (self.effects.is_always_valid(self.model[id].module)
                || !self.owned.contains_key(&origin))
    }

    fn add(&mut self, origin: Origin) -> Result<(), String> {
        if let Origin::Function(id) = origin {
            let function = &self.model[id];
            let recurs =
                is_clause(self.model, origin) && self.effects.is_recursive(Routine::Function(id));
            if recurs || self.effects.is_knotted(origin) {
                return Err(format!(
                    "`{}` recurs through a clause, an invariant or a function value",
                    function.name
                ));
            }
            if matches!(
                function.body,
                Body::NotYetSpecified | Body::SubclassResponsibility
            ) {
                self.contracts.push(function.name.clone());
            }
        } else if let Origin::Operation(id) = origin
            && !self.is_query(id)
        {
            return Err(format!("it calls the operation `{}`", self.model[id].name));
        } else if matches!(origin, Origin::Value(_)) && self.effects.is_knotted(origin) {
            return Err("a value that it uses is defined through itself".to_owned());
        }
        self.premises
            .extend(self.owned.get(&origin).into_iter().flatten());
        Ok(())
    }
}
