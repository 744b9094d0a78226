//! What each part of a model can call, read and write, found transitively.

mod callee;
mod calls;
mod clauses;
mod guards;
mod scan;

use std::collections::BTreeSet;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

pub use callee::{Callee, Chain};
pub use scan::{On, Scan, Use};

use super::Origin;
use crate::types::*;

/// The first round finds what named calls do, the second adds calls through values, and the third
/// tells which of those writes a cycle makes in other objects.
const ROUNDS: usize = 3;

/// What running something can do besides giving a value.
#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// Of any object.
    pub reads: BTreeSet<VariableId>,
    pub writes: BTreeSet<VariableId>,
    /// The writes that may be to other objects than the one that it runs on, or to no object.
    pub foreign_writes: BTreeSet<VariableId>,
    pub may_exit: bool,
    /// Two runs on the same arguments may differ: it reads variables or calls operations.
    pub is_stateful: bool,
}

impl Footprint {
    fn absorb(&mut self, other: &Footprint, on: On) {
        let (writes, foreign) = match on {
            On::Own => (&other.writes, &other.foreign_writes),
            On::Other => (&other.writes, &other.writes),
            // Nothing was known of a new object, so nothing is lost when it changes.
            On::New => (&other.foreign_writes, &other.foreign_writes),
        };
        self.reads.extend(&other.reads);
        self.writes.extend(writes);
        self.foreign_writes.extend(foreign);
        self.may_exit |= other.may_exit;
        self.is_stateful |= other.is_stateful;
    }
}

/// The call graph, and the footprint of each of its nodes.
#[derive(Debug, Default)]
pub struct Effects {
    scans: FxHashMap<Origin, Scan>,
    footprints: FxHashMap<Origin, Arc<Footprint>>,
    /// The cycle that each node is in, counting only calls in bodies.
    recursion: FxHashMap<Origin, usize>,
    /// The cycle that each node is in, counting every use.
    knots: FxHashMap<Origin, usize>,
    /// All that functions passed as values can do.
    dynamic: Footprint,
    guards: guards::Guards,
}

impl Effects {
    pub fn new(model: &Model) -> Effects {
        let origins = origins(model);
        let scans = origins
            .iter()
            .map(|&origin| (origin, Scan::of_origin(model, origin)));
        let mut effects = Effects {
            scans: scans.collect(),
            ..Effects::default()
        };
        effects.recursion = numbered(effects.components(&origins, |how| how == Use::Call));
        let components = effects.components(&origins, |_| true);
        for _ in 0..ROUNDS {
            components
                .iter()
                .for_each(|component| effects.settle(component));
            effects.dynamic = effects.of_values();
        }
        effects.knots = numbered(components);
        effects.guards = guards::Guards::new(model, &effects);
        effects
    }

    /// What the lambdas, the local functions and the routines that are passed as values can do.
    fn of_values(&self) -> Footprint {
        let mut footprint = Footprint::default();
        for scan in self.scans.values() {
            for (origin, _) in scan.uses.iter().filter(|(_, how)| *how == Use::Value) {
                footprint.absorb(self.footprint(*origin), On::Other);
            }
            for closure in &scan.closures {
                footprint.absorb(&self.footprint_of(closure), On::Other);
            }
        }
        footprint
    }

    /// Whether a function value may have a precondition though its type is written `+>`, or an
    /// operation value may have one.
    pub fn passes_guarded_values(&self) -> bool {
        self.scans.values().any(|scan| scan.passes_guarded)
    }

    /// The strongly connected components, those that are used before those that use them.
    fn components(&self, origins: &[Origin], counts: impl Fn(Use) -> bool) -> Vec<Vec<Origin>> {
        let mut graph = DiGraph::<Origin, ()>::new();
        let nodes: FxHashMap<Origin, NodeIndex> = origins
            .iter()
            .map(|&origin| (origin, graph.add_node(origin)))
            .collect();
        for origin in origins {
            for (used, _) in self.scans[origin]
                .uses
                .iter()
                .filter(|(_, how)| counts(*how))
            {
                graph.add_edge(nodes[origin], nodes[used], ());
            }
        }
        let members = |component: Vec<NodeIndex>| component.iter().map(|&n| graph[n]).collect();
        kosaraju_scc(&graph).into_iter().map(members).collect()
    }

    fn settle(&mut self, component: &[Origin]) {
        let mut footprint = Footprint::default();
        for origin in component {
            footprint.absorb(&self.footprint_of(&self.scans[origin]), On::Own);
        }
        let shared = Arc::new(footprint);
        self.footprints
            .extend(component.iter().map(|&origin| (origin, shared.clone())));
    }

    /// What some scanned code can do, its callees included.
    pub fn footprint_of(&self, scan: &Scan) -> Footprint {
        let mut footprint = scan.footprint.clone();
        for (origin, on) in &scan.runs {
            if let Some(callee) = self.footprints.get(origin) {
                footprint.absorb(callee, *on);
            }
        }
        if scan.applies_values {
            footprint.absorb(&self.dynamic, On::Other);
        }
        footprint
    }

    pub fn footprint(&self, origin: Origin) -> &Footprint {
        &self.footprints[&origin]
    }

    pub fn footprint_of_all(&self, origins: impl IntoIterator<Item = Origin>) -> Footprint {
        self.footprint_on(origins, On::Own)
    }

    /// What running some parts of the model on an object does, as their caller sees it.
    pub fn footprint_on(&self, origins: impl IntoIterator<Item = Origin>, on: On) -> Footprint {
        let mut footprint = Footprint::default();
        origins
            .into_iter()
            .for_each(|origin| footprint.absorb(self.footprint(origin), on));
        footprint
    }

    /// What a call through a function value can do.
    pub fn dynamic(&self) -> &Footprint {
        &self.dynamic
    }

    /// What one node mentions itself.
    pub fn scan(&self, origin: Origin) -> &Scan {
        &self.scans[&origin]
    }

    /// The cycle that a call closes, if the callee's body can lead back to the caller.
    pub fn cycle(&self, caller: Routine, callee: Routine) -> Option<usize> {
        let cycle = self.recursion[&caller.into()];
        (cycle == self.recursion[&callee.into()]).then_some(cycle)
    }

    /// The routines in a cycle.
    pub fn members(&self, cycle: usize) -> impl Iterator<Item = Origin> {
        self.recursion
            .iter()
            .filter(move |(_, found)| **found == cycle)
            .map(|(origin, _)| *origin)
    }

    pub fn is_recursive(&self, routine: Routine) -> bool {
        let cycle = self.recursion[&routine.into()];
        let mut uses = self.scan(routine.into()).uses.iter();
        uses.any(|(used, how)| *how == Use::Call && self.recursion[used] == cycle)
    }

    /// Whether it leads back to itself otherwise than by calls in bodies: through a clause, an
    /// invariant or a function value. No measure speaks of that.
    pub fn is_knotted(&self, origin: Origin) -> bool {
        let mut uses = self.scan(origin).uses.iter();
        uses.any(|(used, how)| *how != Use::Call && self.knots[used] == self.knots[&origin])
    }

    /// The types that the model gives a polymorphic function, in a fixed order.
    pub fn instances(&self, function: FunctionId) -> BTreeSet<&[Type]> {
        let all = self.scans.values().flat_map(|scan| &scan.instances);
        all.filter(|(id, _)| *id == function)
            .map(|(_, types)| &types[..])
            .collect()
    }

    /// Whether each leads to the other, by any use.
    pub fn are_entangled(&self, a: Origin, b: Origin) -> bool {
        let knot = self.knots.get(&a);
        knot.is_some() && knot == self.knots.get(&b)
    }

    /// Whether any code makes an object of a class without running a constructor.
    pub fn is_made_bare(&self, class: ModuleId) -> bool {
        self.scans
            .values()
            .any(|scan| scan.made_bare.contains(&class))
    }

    /// Whether any code calls it.
    pub fn is_called(&self, routine: Routine) -> bool {
        let call = (routine.into(), Use::Call);
        self.scans.values().any(|scan| scan.uses.contains(&call))
    }
}

impl From<Routine> for Origin {
    fn from(routine: Routine) -> Origin {
        match routine {
            Routine::Function(id) => Origin::Function(id),
            Routine::Operation(id) => Origin::Operation(id),
        }
    }
}

fn numbered(components: Vec<Vec<Origin>>) -> FxHashMap<Origin, usize> {
    let members =
        |(number, origins): (usize, Vec<Origin>)| origins.into_iter().map(move |o| (o, number));
    components
        .into_iter()
        .enumerate()
        .flat_map(members)
        .collect()
}

fn origins(model: &Model) -> Vec<Origin> {
    let ids = |count: usize| 0..count as u32;
    let mut origins =
        Vec::from_iter(ids(model.functions.len()).map(|i| Origin::Function(FunctionId(i))));
    origins.extend(ids(model.operations.len()).map(|i| Origin::Operation(OperationId(i))));
    origins.extend(ids(model.value_definitions.len()).map(|i| Origin::Value(ValueDefinitionId(i))));
    origins.extend(ids(model.variables.len()).map(|i| Origin::Variable(VariableId(i))));
    origins.extend(model.module_ids().flat_map(|m| {
        [
            Origin::Invariant(m),
            Origin::Construction(m),
            Origin::Thread(m),
        ]
    }));
    origins
}
