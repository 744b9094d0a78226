//! Symbolic execution: one walk over a definition raises its obligations.
//!
//! The walk keeps a [`Path`]: the steps that lead to the present place. It turns each expression
//! into one without side effects, over locals of the obligation's own. Functions and operations
//! share it; a function's path merely never has a second version of anything.

mod assignments;
mod binders;
mod calls;
mod composition;
mod construction;
mod contracts;
mod definitions;
mod designators;
mod dispatch;
mod exceptions;
mod expressions;
mod functions;
mod heap;
mod inlining;
mod invariants;
mod join;
mod loops;
mod operations;
mod operators;
mod patterns;
mod recursion;
mod slice;
mod state;
mod statements;
mod trends;
mod twins;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effects::{Effects, Scan};
use super::{Abstraction, Entry, Goal, Kind, Obligation, Origin, Step};
use crate::source::{Span, Symbol};
use crate::types::*;

pub use definitions::drafts;
pub use slice::mentions;

/// An obligation that has no number yet.
pub struct Draft {
    pub obligation: Obligation,
    /// The part of the model that cannot be total without it.
    pub owner: Origin,
    pub is_listed: bool,
    /// For a recursive call, its cycle.
    pub cycle: Option<usize>,
    /// For a `total function` obligation, what its premises are to be gathered from.
    pub totality: Option<Totality>,
}

pub enum Totality {
    Function(FunctionId),
    /// A clause of an operation: how many drafts just before this one lie within it, and what it
    /// uses.
    Clause(usize, Box<Scan>),
}

/// Something whose value an assignment can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A `dcl` variable, by the slot of its first version.
    Local(LocalId),
    /// A state field, a static variable, or an instance variable of `self`.
    Variable(VariableId),
    /// An instance variable of the other objects, as a function from the object. It has no version
    /// until something may have written it.
    Heap(VariableId),
}

/// The `Local` that holds each place's present value.
type Versions = BTreeMap<Place, Expr>;

/// One way to reach a place in the text.
#[derive(Clone, Default)]
struct Path {
    steps: Vec<Arc<Step>>,
    versions: Versions,
    /// The invariants hold of these versions, though no step says so yet.
    is_unstated: bool,
    /// Other objects that have been looked into, and whose invariants hold.
    visited: Vec<Expr>,
    contracts: Vec<Symbol>,
    /// No run gets here.
    is_dead: bool,
}

/// A path, and the value that it ends with.
#[derive(Clone)]
struct Arm {
    path: Path,
    value: Option<Expr>,
}

/// How to read the code being walked, which may be a callee's.
#[derive(Clone)]
struct Activation {
    module: ModuleId,
    locals: Locals,
    /// What its slots stand for.
    slots: FxHashMap<LocalId, Expr>,
    type_arguments: Vec<(Symbol, Type)>,
    /// The object that it runs on, unless that is `self`.
    receiver: Option<Expr>,
    /// What `x~` reads.
    old: Versions,
    result: Type,
}

impl Activation {
    fn new(module: ModuleId, locals: &Locals) -> Activation {
        Activation {
            module,
            locals: locals.clone(),
            slots: FxHashMap::default(),
            type_arguments: Vec::new(),
            receiver: None,
            old: Versions::new(),
            result: Type::Void,
        }
    }
}

/// What the obligations being raised belong to.
#[derive(Clone)]
struct Subject {
    module: ModuleId,
    definition: Symbol,
    origin: Origin,
    owner: Origin,
    is_listed: bool,
    entry: Entry,
    type_parameters: Vec<(Symbol, Vec<Type>)>,
}

struct Walker<'m> {
    model: &'m Model,
    effects: &'m Effects,
    subject: Subject,
    activation: Activation,
    path: Path,
    /// The versions that the walk started from.
    first_versions: Versions,
    /// The versions of heaps that differ from an earlier one in just one object.
    patches: FxHashMap<LocalId, heap::Patch>,
    locals: Vec<Local>,
    /// The locals that stand for something that the path does not describe exactly.
    unknowns: FxHashMap<LocalId, Abstraction>,
    remarks: slice::Remarks,
    drafts: Vec<Draft>,
    /// While it is above 0, nothing is raised: the code has its obligations elsewhere.
    muted: u32,
    /// Whether calls of operations become steps. Otherwise they stay in expressions.
    follows_state: bool,
    /// Whether each write checks the invariants, as it does outside constructors.
    is_guarded: bool,
    /// The bodies that a call here may be a recursive call of, outermost first.
    callers: Vec<recursion::Caller>,
    /// The functions that `let` has defined.
    local_functions: FxHashMap<LocalId, Arc<Function>>,
    inlining_depth: u32,
    returns: Vec<Arm>,
    /// Kept only where something can trap them.
    exits: Option<Vec<Arm>>,
}

impl<'m> Walker<'m> {
    fn new(model: &'m Model, effects: &'m Effects, subject: Subject, locals: &Locals) -> Self {
        Walker {
            model,
            effects,
            activation: Activation::new(subject.module, locals),
            subject,
            path: Path::default(),
            first_versions: Versions::new(),
            patches: FxHashMap::default(),
            locals: Vec::new(),
            unknowns: FxHashMap::default(),
            remarks: slice::Remarks::default(),
            drafts: Vec::new(),
            muted: 0,
            follows_state: false,
            is_guarded: true,
            callers: Vec::new(),
            local_functions: FxHashMap::default(),
            inlining_depth: 0,
            returns: Vec::new(),
            exits: None,
        }
    }

    fn finish(mut self) -> Vec<Draft> {
        let locals: Locals = std::mem::take(&mut self.locals).into();
        let mut drafts = twins::merge(std::mem::take(&mut self.drafts));
        for draft in &mut drafts {
            draft.obligation.locals = locals.clone();
            slice::trim(&mut draft.obligation, &self.unknowns, &self.remarks);
            self.link_aliases(&mut draft.obligation);
        }
        drafts
    }

    fn is_raising(&self) -> bool {
        self.muted == 0 && !self.path.is_dead
    }

    /// Raises a condition, which is built only if it is wanted, and may add steps for itself.
    fn raise(&mut self, kind: Kind, site: Span, goal: impl FnOnce(&mut Self) -> Expr) {
        self.raise_goal(kind, site, |walker| Goal::Holds(goal(walker)));
    }

    fn raise_goal(&mut self, kind: Kind, site: Span, goal: impl FnOnce(&mut Self) -> Goal) {
        if !self.is_raising() {
            return;
        }
        let (goal, path) = self.aside(|walker| {
            walker.state_invariants();
            walker.quietly(goal)
        });
        let mut entry = self.subject.entry.clone();
        entry.steps = entry.steps.min(path.steps.len());
        let obligation = Obligation {
            index: 0,
            kind,
            module: self.subject.module,
            definition: self.subject.definition.clone(),
            site,
            origin: self.subject.origin,
            locals: Locals::default(),
            type_parameters: self.subject.type_parameters.clone(),
            entry,
            steps: path.steps,
            goal,
            abstractions: Vec::new(),
            contracts: path.contracts,
        };
        let is_waived = self.model.no_pog.iter().any(|span| span.contains(site));
        self.drafts.push(Draft {
            obligation,
            owner: self.subject.owner,
            is_listed: self.subject.is_listed && !is_waived,
            cycle: None,
            totality: None,
        });
    }

    /// Raises a condition that cannot be stated, so that only a real run can break it.
    fn raise_unstated(&mut self, kind: Kind, site: Span, cause: &Abstraction) {
        self.raise(kind, site, |w| w.unknown("holds", Type::Bool, site, cause));
    }

    /// Raises a condition that totality needs, but that has no kind of its own.
    fn require(&mut self, site: Span, goal: impl FnOnce(&mut Self) -> Expr) {
        self.unlisted(|walker| walker.raise(Kind::TotalFunction, site, goal));
    }

    fn unlisted<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let was_listed = std::mem::replace(&mut self.subject.is_listed, false);
        let result = walk(self);
        self.subject.is_listed = was_listed;
        result
    }

    fn quietly<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.muted += 1;
        let result = walk(self);
        self.muted -= 1;
        result
    }

    /// Walks on a copy of the path, and gives back where that ended.
    fn fork<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> (T, Path) {
        let base = self.path.clone();
        let result = walk(self);
        (result, std::mem::replace(&mut self.path, base))
    }

    /// As [`Walker::fork`], for code that no condition selects. If it can return or exit, an
    /// unknown tells those ways from the one that goes on, so that no run is taken for both.
    fn perhaps<T>(
        &mut self,
        cause: &Abstraction,
        span: Span,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> (T, Path) {
        let count = |walker: &Self| {
            (
                walker.returns.len(),
                walker.exits.as_ref().map_or(0, Vec::len),
            )
        };
        let (returns, exits) = count(self);
        let result = self.fork(walk);
        if count(self) != (returns, exits) {
            let at = self.path.steps.len();
            let leaves = self.unknown("leaves", Type::Bool, span, cause);

            let steps = [
                self.path.steps[at].clone(),
                Arc::new(Step::Assume(leaves.clone())),
            ];
            self.remarks.add(&steps[1], Vec::new());
            let exits = self.exits.iter_mut().flatten().skip(exits);
            for arm in self.returns.iter_mut().skip(returns).chain(exits) {
                arm.path.steps.splice(at..at, steps.clone());
            }
            self.remark(super::formula::not(&leaves), Vec::new());
        }
        result
    }

    /// As [`Walker::fork`], for code that does not really run here, and so cannot exit.
    fn aside<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> (T, Path) {
        let exits = self.exits.take();
        let result = self.fork(walk);
        self.exits = exits;
        result
    }

    /// A condition with the steps that it needed folded into it.
    fn closed(&mut self, quantifier: Quantifier, walk: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (condition, path) = self.aside(|walker| walker.quietly(walk));
        let steps = &path.steps[self.path.steps.len()..];
        self.path.contracts = path.contracts.clone();
        steps.iter().rfold(condition, |inner, step| match &**step {
            Step::Let(definition) => join::defined(definition, &inner),
            _ => super::formula::enclose(std::slice::from_ref(step), quantifier, inner),
        })
    }

    fn push(&mut self, step: Step) {
        self.path.steps.push(Arc::new(step));
    }

    fn assume(&mut self, condition: Expr) {
        if !super::formula::is_truth(&condition, true) {
            self.push(Step::Assume(condition));
        }
    }

    /// A hypothesis that is left out of obligations that read none of some locals.
    fn remark(&mut self, condition: Expr, topics: Vec<LocalId>) {
        if !super::formula::is_truth(&condition, true) {
            let step = Arc::new(Step::Assume(condition));
            self.remarks.add(&step, topics);
            self.path.steps.push(step);
        }
    }

    fn forall(&mut self, binds: Vec<Bind>) {
        if !binds.is_empty() {
            self.push(Step::Forall(binds));
        }
    }

    /// A new local, which nothing binds yet.
    fn fresh(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let slot = LocalId(self.locals.len() as u32);
        self.locals.push(Local {
            name: name.into(),
            ty: ty.clone(),
            scope: span,
        });
        Expr::new(ExprKind::Local(slot), ty, span)
    }

    /// A new local that `let` binds to a value.
    fn named(&mut self, name: &str, ty: Type, value: &Expr) -> Expr {
        let local = self.fresh(name, ty, value.span);
        let pattern = super::formula::pattern_of(&local);
        self.push(Step::Let(super::formula::definition(pattern, value)));
        local
    }

    /// A new local for any value of a type.
    fn arbitrary(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let local = self.fresh(name, ty, span);
        self.forall(vec![super::formula::type_bind(&local)]);
        local
    }

    /// As [`Walker::arbitrary`], where a real run has one value that the path cannot tell.
    fn unknown(&mut self, name: &str, ty: Type, span: Span, cause: &Abstraction) -> Expr {
        let local = self.arbitrary(name, ty, span);
        self.blame(&local, cause);
        local
    }

    fn blame(&mut self, local: &Expr, cause: &Abstraction) {
        self.unknowns
            .extend(super::formula::slot_of(local).map(|slot| (slot, cause.clone())));
    }

    /// A type of the code being walked, in the obligation's terms.
    fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.activation.type_arguments)
    }

    /// A node that stands in the place of another.
    fn rebuilt(&self, original: &Expr, kind: ExprKind) -> Expr {
        Expr::new(kind, self.ty(&original.ty), original.span)
    }
}
