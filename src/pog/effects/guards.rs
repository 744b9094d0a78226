//! When an object's invariants can be relied on. Nothing checks them while it is being
//! constructed, nor while they are being evaluated, nor when something else that they read changes.

use rustc_hash::FxHashSet;

use super::{Effects, On, Scan};
use crate::pog::Origin;
use crate::types::*;

#[derive(Debug, Default)]
pub(super) struct Guards {
    /// The operations that may run on an object whose invariants need not hold.
    unguarded: FxHashSet<OperationId>,
    /// The classes with an object that other code may meet while it breaks its invariants.
    exposed: FxHashSet<ModuleId>,
}

impl Guards {
    pub(super) fn new(model: &Model, effects: &Effects) -> Guards {
        let mut guards = Guards::default();
        for class in model.module_ids() {
            let lineage = model[class].lineage.iter().copied();
            let of = |owner: ModuleId| model[owner].invariants.iter().map(move |i| (owner, i));
            let invariants = Vec::from_iter(lineage.clone().flat_map(of));
            if invariants.is_empty() {
                continue;
            }
            let constructors = lineage.flat_map(|ancestor| model.constructors(ancestor));
            let mut roots = Vec::from_iter(constructors.map(Origin::Operation));
            roots.push(Origin::Construction(class));
            let mut reached = effects.reach(&roots, |on| on == On::Own);
            let escapes = reached.iter().any(|&part| effects.scan(part).gives_self);
            if escapes {
                reached = effects.reach(&roots, |_| true);
            }
            guards
                .unguarded
                .extend(reached.into_iter().filter_map(|origin| match origin {
                    Origin::Operation(id) if model.is_subclass(class, model[id].module) => Some(id),
                    _ => None,
                }));
            let is_enforced = |&(owner, it): &_| effects.is_self_contained(model, owner, it);
            if escapes || !invariants.iter().all(is_enforced) {
                guards.exposed.extend(&model[class].lineage);
            }
        }
        guards
    }
}

impl Effects {
    fn reach(&self, roots: &[Origin], follows: impl Fn(On) -> bool) -> FxHashSet<Origin> {
        let mut reached = FxHashSet::from_iter(roots.iter().copied());
        let mut pending = roots.to_vec();
        while let Some(origin) = pending.pop() {
            let next = self.scan(origin).runs.iter().filter(|(_, on)| follows(*on));
            pending.extend(next.map(|run| run.0).filter(|&next| reached.insert(next)));
        }
        reached
    }

    /// Whether a constructor or an invariant may call it on an object that breaks its invariants.
    pub fn may_run_unguarded(&self, operation: OperationId) -> bool {
        self.guards.unguarded.contains(&operation)
    }

    /// Whether each object of a class meets its invariants, wherever other code can see it.
    pub fn is_always_valid(&self, class: ModuleId) -> bool {
        !self.guards.exposed.contains(&class)
    }

    /// Whether an invariant reads only its own object, so that each change to it is checked.
    pub fn is_self_contained(&self, model: &Model, class: ModuleId, invariant: &Snippet) -> bool {
        let node = Node::from(&invariant.expression);
        let is_own = |node: Node| match node {
            Node::Expr(e) => match &e.kind {
                ExprKind::Variable(id) => !model[*id].is_static,
                ExprKind::Field(_, selector) => selector.variables().is_empty(),
                ExprKind::History(..) | ExprKind::Time | ExprKind::ThreadId => false,
                _ => true,
            },
            Node::Pattern(pattern) => !matches!(pattern.kind, PatternKind::Object(..)),
            Node::Stmt(_) => true,
        };
        let callees = Scan {
            footprint: Default::default(),
            ..Scan::of(model, class, [node])
        };
        node.descendants().all(is_own) && !self.footprint_of(&callees).is_stateful
    }
}
