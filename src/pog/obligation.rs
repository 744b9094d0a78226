//! An obligation: binds, ordered hypotheses and a goal, over resolved names.

use std::collections::BTreeSet;
use std::ops::{Deref, Index};
use std::sync::Arc;

use super::effects::Scan;
use super::{Effects, Kind};
use crate::source::{Span, Symbol};
use crate::types::ExprKind;
use crate::types::{
    Bind, Domain, Expr, FunctionId, LocalDefinition, LocalId, Locals, Model, ModuleId, Node,
    OperationId, Pattern, Routine, Type, ValueDefinitionId, VariableId,
};

/// A model with its obligations.
#[derive(Debug)]
pub struct Obligations {
    pub model: Arc<Model>,
    /// The listed ones come first. The others are premises of `total function` obligations that
    /// no user is asked about: those under `@NoPOG`, and conditions that have no kind of their own.
    pub(super) all: Vec<Obligation>,
    pub(super) listed: usize,
    pub effects: Effects,
}

impl Obligations {
    /// Those that users see, in source order. Obligation `n` is at index `n - 1`.
    pub fn listed(&self) -> &[Obligation] {
        &self.all[..self.listed]
    }

    /// The variables that a test of some obligations with one origin can read, in its run or in
    /// any invariant.
    pub fn variables_read_by(&self, alike: &[&Obligation]) -> BTreeSet<VariableId> {
        let Some(obligation) = alike.first() else {
            return BTreeSet::new();
        };
        let (model, effects) = (&*self.model, &self.effects);
        let classes = model.module_ids();
        let origin = Some(obligation.origin).filter(|origin| *origin != Origin::Formula);
        let mut reads = effects
            .footprint_of_all(classes.clone().map(Origin::Invariant).chain(origin))
            .reads;
        let permissions = classes.flat_map(|class| &model[class].permissions);
        let nodes = alike
            .iter()
            .flat_map(|it| it.nodes())
            .chain(permissions.map(|(_, snippet)| (&snippet.expression).into()));
        reads.extend(
            effects
                .footprint_of(&Scan::of(model, obligation.module, nodes))
                .reads,
        );
        let state = alike.iter().flat_map(|it| &it.entry.state);
        reads.extend(state.map(|(variable, _)| variable));
        reads
    }

    /// Whether a part of an obligation has one value wherever it stands.
    pub fn is_stateless(&self, obligation: &Obligation, part: &Expr) -> bool {
        let scan = Scan::of(&self.model, obligation.module, [part.into()]);
        let calls = |(origin, _): &(Origin, _)| {
            !matches!(origin, Origin::Value(_)) && self.effects.footprint(*origin).is_stateful
        };
        let is_sure = |e: &Expr| match e.kind {
            ExprKind::Undefined | ExprKind::Time | ExprKind::History(..) => false,
            ExprKind::Function {
                id,
                dispatched: true,
                ..
            } => self
                .model
                .modules
                .iter()
                .all(|class| !class.overrides.contains_key(&Routine::Function(id))),
            _ => true,
        };
        !scan.uses.iter().any(calls) && Node::from(part).expressions().all(is_sure)
    }

    /// The listed ones and then the unlisted.
    pub fn all(&self) -> &[Obligation] {
        &self.all
    }
}

impl Index<usize> for Obligations {
    type Output = Obligation;

    fn index(&self, index: usize) -> &Obligation {
        &self.all[index]
    }
}

/// A condition that must hold for a model to make sense.
///
/// It reads as its steps in order, and then its goal. Its expressions have no side effects: each
/// version of a variable is a local of its own. A read of another object's variable, or a call of
/// an operation, that is left in them speaks of the state on entry. `undefined` in them stands for
/// a value of which nothing is known.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// Its place in [`Obligations`].
    pub(crate) index: usize,
    pub(crate) kind: Kind,
    pub(crate) module: ModuleId,
    /// The enclosing top-level name.
    pub(crate) definition: Symbol,
    /// The text that it guards, which is where a run that breaks it stops.
    pub(crate) site: Span,
    pub(crate) origin: Origin,
    pub(crate) locals: Locals,
    /// The type parameters in scope, each with the types to test it with.
    pub(crate) type_parameters: Vec<(Symbol, Vec<Type>)>,
    pub(crate) entry: Entry,
    pub(crate) steps: Vec<Arc<Step>>,
    pub(crate) goal: Goal,
    /// What its steps only approximate. With none, a false obligation is a real fault.
    pub(crate) abstractions: Vec<Abstraction>,
    /// The operations whose postconditions are among its hypotheses.
    pub(crate) contracts: Vec<Symbol>,
}

impl Obligation {
    /// The expressions and patterns of its steps, and then of its goal.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.steps
            .iter()
            .flat_map(|step| step.nodes())
            .chain(self.goal.nodes())
    }

    /// Whether the steps being true and the goal false is enough to show a real fault.
    pub(crate) fn is_exact(&self) -> bool {
        !self.entry.runs && self.abstractions.is_empty()
    }

    /// What it guards against.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The name of the top-level definition that it is in.
    pub fn definition(&self) -> &str {
        &self.definition
    }

    /// The number that users know it by.
    pub fn number(&self) -> usize {
        self.index + 1
    }
}

/// What to run in order to reach an obligation's site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A written function, or a derived one such as `inv_T`.
    Function(FunctionId),
    Operation(OperationId),
    Value(ValueDefinitionId),
    /// An instance variable's initialiser.
    Variable(VariableId),
    /// The instance invariants of a class, on the object that the entry gives.
    Invariant(ModuleId),
    /// `new C()`, for a class that has no constructor.
    Construction(ModuleId),
    /// A class's thread, on the object that the entry gives.
    Thread(ModuleId),
    /// Nothing: no run reaches the site on just these inputs.
    Formula,
}

/// How an obligation's first steps describe the start of a run.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// How many steps bind and constrain the inputs.
    pub steps: usize,
    /// The first step's first binds are this many arguments of the origin, in order.
    pub arguments: usize,
    /// `self`.
    pub receiver: Option<LocalId>,
    /// The locals that hold the state, and the instance variables of `self`.
    pub state: Vec<(VariableId, LocalId)>,
    /// Whether statements come before the site, so that only a real run can refute it.
    pub runs: bool,
    /// The site is in a function value, which may be applied when the run is over.
    pub is_deferred: bool,
}

/// One layer of context around a goal.
#[derive(Clone, Debug)]
pub enum Step {
    Forall(Vec<Bind>),
    /// A hypothesis.
    Assume(Expr),
    /// Its pattern is taken to match, in every way that it can.
    Let(LocalDefinition),
    /// The subject matches none of `skipped` and, unless `taken` is empty, one of `taken`.
    Case {
        subject: Expr,
        skipped: Skipped,
        taken: Vec<Pattern>,
    },
}

/// The first patterns of a `cases`. All its alternatives share one list.
#[derive(Clone, Debug, Default)]
pub struct Skipped {
    all: Arc<[Pattern]>,
    count: usize,
}

impl Skipped {
    pub(super) fn first_of(all: &Arc<[Pattern]>, count: usize) -> Skipped {
        let all = all.clone();
        Skipped { all, count }
    }
}

impl Deref for Skipped {
    type Target = [Pattern];

    fn deref(&self) -> &[Pattern] {
        &self.all[..self.count]
    }
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// The expression is true.
    Holds(Expr),
    /// The expression yields a value.
    Defined(Expr, Premises),
    /// Some measure falls at this call and at all others in its cycle.
    Terminates(Recursion),
}

impl Step {
    /// The locals that it binds for the steps after it.
    pub fn bound(&self) -> Vec<LocalId> {
        let patterns: Vec<&Pattern> = match self {
            Step::Forall(binds) => binds.iter().flat_map(|bind| &bind.patterns).collect(),
            Step::Let(LocalDefinition::Value(bind, _)) => vec![&bind.pattern],
            Step::Let(LocalDefinition::Function(slot, _)) => return vec![*slot],
            Step::Case { taken, .. } => taken.iter().collect(),
            Step::Assume(_) => Vec::new(),
        };
        patterns.into_iter().flat_map(Pattern::bound).collect()
    }

    /// The expressions and patterns in it.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        fn of<'a>(
            domain: Option<&'a Domain>,
            patterns: &'a [Pattern],
        ) -> impl Iterator<Item = Node<'a>> {
            let collection = domain.and_then(|domain| match domain {
                Domain::Set(e) | Domain::Seq(e) => Some(e.into()),
                Domain::Type(_) => None,
            });
            collection
                .into_iter()
                .chain(patterns.iter().map(Node::from))
        }
        match self {
            Step::Forall(binds) => binds
                .iter()
                .flat_map(|bind| of(Some(&bind.domain), &bind.patterns))
                .collect(),
            Step::Assume(condition) => vec![condition.into()],
            Step::Let(LocalDefinition::Value(bind, value)) => {
                of(bind.domain.as_ref(), std::slice::from_ref(&bind.pattern))
                    .chain([value.into()])
                    .collect()
            }
            Step::Let(LocalDefinition::Function(_, function)) => function.nodes(),
            Step::Case {
                subject,
                skipped,
                taken,
            } => [subject.into()]
                .into_iter()
                .chain(of(None, skipped))
                .chain(of(None, taken))
                .collect(),
        }
    }
}

impl Goal {
    /// The expressions in it.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        match self {
            Goal::Holds(e) | Goal::Defined(e, _) => vec![e.into()],
            Goal::Terminates(call) => call
                .before
                .iter()
                .chain(&call.after)
                .map(Node::from)
                .collect(),
        }
    }
}

/// What makes a definition total.
#[derive(Clone, Debug)]
pub enum Premises {
    /// These obligations, none of which has premises of its own.
    Obligations(Arc<[usize]>),
    /// No list of obligations is enough, for this reason.
    Incomplete(Arc<str>),
}

/// A recursive call for which no measure is written.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// `None` for a local function, which can call only itself.
    pub call: Option<(Routine, Routine)>,
    /// The caller's arguments, and then the state and `self` that it can read.
    pub before: Vec<Expr>,
    /// The same of the callee.
    pub after: Vec<Expr>,
    /// A `Terminates` obligation for every call in the cycle, this one included. Empty if the
    /// cycle also has calls that raise none, so that no choice of measure proves anything.
    pub cycle: Arc<[usize]>,
}

/// Something whose effect an obligation knows only by its contract.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Abstraction {
    Loop(Span),
    Call(Symbol),
    /// Another construct, described.
    Other(&'static str, Span),
}
