//! Terms of an untyped logic of total functions. Equal terms are one node.
//!
//! An operator that is given operands outside its domain has some value, of which nothing is known.

mod linear;
mod op;
mod simplify;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use typed_arena::Arena;

pub use linear::Linear;
pub use op::{Op, Sort};

/// Binders nest no deeper, so that a word can hold a set of variables.
const MAX_HEIGHT: u32 = 63;
/// Room for so many saves most replacements from growing their table.
const USUAL_PARTS: usize = 28;

/// Owns the terms of one proof.
#[derive(Default)]
pub struct Terms<'a> {
    nodes: Arena<Node<'a>>,
    by_hash: RefCell<FxHashMap<u64, Term<'a>>>,
    /// `false` and `true`, which are asked for most.
    truths: [Cell<Option<Term<'a>>>; 2],
    /// The bodies of binders, on the values that they have been asked for.
    instances: RefCell<FxHashMap<(Term<'a>, Term<'a>), Term<'a>>>,
    unknowns: Cell<u32>,
    /// The steps taken so far: terms made or looked up, and their like.
    steps: Cell<usize>,
    /// The age of the terms that are made from now on.
    pub age: Cell<u32>,
    /// Set once binders nest too deeply, or formulas take too long to make. No term can be trusted then.
    pub has_overflowed: Cell<bool>,
}

pub struct Node<'a> {
    pub op: Op,
    pub args: Box<[Term<'a>]>,
    pub terms: &'a Terms<'a>,
    /// Counts up in the order of making.
    pub id: u32,
    /// How many speculative steps led to it.
    pub age: u32,
    pub op_hash: u64,
    /// Its negation, once that has been asked for.
    negation: Cell<Option<Term<'a>>>,
    /// What is true of it whatever else is, once that has been worked out.
    pub truism: Cell<Option<Term<'a>>>,
    /// Where the latest graph that took it in has it: of the main search, and of a lemma's.
    pub places: [Cell<u32>; 2],
    /// A bit for each bound variable that is free in it.
    free: u64,
    /// The highest variable that a binder in it binds.
    height: u32,
}

#[derive(Clone, Copy)]
pub struct Term<'a>(&'a Node<'a>);

impl<'a> Terms<'a> {
    /// A term just as it is written.
    pub fn raw(&'a self, op: Op, args: &[Term<'a>]) -> Term<'a> {
        self.spend(2 + args.len());
        let op_hash = FxBuildHasher.hash_one(&op);
        let mut key = FxBuildHasher.hash_one((op_hash, args));
        let mut by_hash = self.by_hash.borrow_mut();
        while let Some(&term) = by_hash.get(&key) {
            if *term.args == *args && term.op == op {
                return term;
            }
            key = key.wrapping_add(1);
        }
        let mut free = args.iter().fold(0, |free, arg| free | arg.free);
        let mut height = args.iter().map(|arg| arg.height).max().unwrap_or(0);
        if let Op::Bound(variable) = op {
            free = 1 << variable;
        } else if let Some(variable) = op.variable() {
            free = args[0].free | args[1].free & !(1 << variable);
            height = height.max(variable);
        }
        let term = Term(self.nodes.alloc(Node {
            op,
            args: args.into(),
            terms: self,
            id: by_hash.len() as u32,
            age: self.age.get(),
            op_hash,
            negation: Cell::default(),
            truism: Cell::default(),
            places: Default::default(),
            free,
            height,
        }));
        by_hash.insert(key, term);
        term
    }

    #[inline]
    pub fn truth(&'a self, value: bool) -> Term<'a> {
        self.kept_in(&self.truths[usize::from(value)], || {
            self.leaf(Op::Bool(value))
        })
    }

    /// A term that is made only once.
    #[inline]
    pub fn kept_in(
        &self,
        place: &Cell<Option<Term<'a>>>,
        make: impl FnOnce() -> Term<'a>,
    ) -> Term<'a> {
        self.spend(1);
        place.get().unwrap_or_else(|| {
            let term = make();
            place.set(Some(term));
            term
        })
    }

    pub fn leaf(&'a self, op: Op) -> Term<'a> {
        self.raw(op, &[])
    }

    /// A new value of which nothing is known, except that it depends on no more than `args`.
    pub fn unknown(&'a self, args: &[Term<'a>]) -> Term<'a> {
        self.unknowns.set(self.unknowns.get() + 1);
        self.raw(Op::Unknown(self.unknowns.get()), args)
    }

    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    pub fn steps(&self) -> usize {
        self.steps.get()
    }
}

impl<'a> Term<'a> {
    pub fn op(self) -> &'a Op {
        &self.0.op
    }

    pub fn args(self) -> &'a [Term<'a>] {
        &self.0.args
    }

    pub fn view(self) -> (&'a Op, &'a [Term<'a>]) {
        (self.op(), self.args())
    }

    pub fn is_closed(self) -> bool {
        self.free == 0
    }

    pub fn mentions(self, variable: u32) -> bool {
        self.free & 1 << variable != 0
    }

    /// Binds the unknown `name` in `body`, to range over this set.
    pub fn bind(self, binder: fn(u32) -> Op, name: Term<'a>, body: Term<'a>) -> Term<'a> {
        // Numbering by height makes terms that differ only in their variables' names the same.
        let variable = (body.height + 1).min(MAX_HEIGHT);
        if variable == MAX_HEIGHT {
            self.terms.has_overflowed.set(true);
        }
        let bound = self.terms.leaf(Op::Bound(variable));
        let body = body.replace(name, bound, &|part| part.id >= name.id);
        self.terms.make(binder(variable), &[self, body])
    }

    /// A binder's body, on one value of its variable.
    pub fn instance(self, value: Term<'a>) -> Term<'a> {
        let Some(variable) = self.op.variable() else {
            return self;
        };
        let known = &self.terms.instances;
        self.terms.spend(1);
        if let Some(&instance) = known.borrow().get(&(self, value)) {
            return instance;
        }
        let bound = self.terms.leaf(Op::Bound(variable));
        let instance = self.args[1].replace(bound, value, &|part| part.mentions(variable));
        known.borrow_mut().insert((self, value), instance);
        instance
    }

    fn replace(self, old: Self, new: Self, may_hold: &dyn Fn(Self) -> bool) -> Self {
        fn walk<'a>(
            term: Term<'a>,
            done: &mut FxHashMap<Term<'a>, Term<'a>>,
            may_hold: &dyn Fn(Term<'a>) -> bool,
        ) -> Term<'a> {
            if !may_hold(term) {
                return term;
            } else if let Some(&result) = done.get(&term) {
                return result;
            }
            let args = term.args.iter().map(|&arg| walk(arg, done, may_hold));
            let args: SmallVec<[_; 4]> = args.collect();
            let result = match *args == *term.args {
                true => term,
                false => term.terms.make(term.op.clone(), &args),
            };
            done.insert(term, result);
            result
        }
        let mut done = FxHashMap::with_capacity_and_hasher(USUAL_PARTS, FxBuildHasher);
        done.insert(old, new);
        walk(self, &mut done, may_hold)
    }

    /// Every member of this set meets a condition.
    pub fn all(self, condition: impl FnOnce(Term<'a>) -> Term<'a>) -> Term<'a> {
        let name = self.terms.unknown(&[]);
        self.bind(Op::Forall, name, condition(name))
    }

    pub fn any(self, condition: impl FnOnce(Term<'a>) -> Term<'a>) -> Term<'a> {
        !self.all(|member| !condition(member))
    }

    /// The union of a set for each member of this one.
    pub fn collect(self, part: impl FnOnce(Term<'a>) -> Term<'a>) -> Term<'a> {
        let name = self.terms.unknown(&[]);
        self.bind(Op::Collect, name, part(name))
    }

    /// A constant that is reserved for the one lemma about this term that needs a witness.
    pub fn witness(self) -> Term<'a> {
        self.terms.leaf(Op::Witness(self.id))
    }
}

impl<'a> Deref for Term<'a> {
    type Target = Node<'a>;

    fn deref(&self) -> &Node<'a> {
        self.0
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.id);
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.op)?;
        match self.args() {
            [] => Ok(()),
            args => write!(f, "{args:?}"),
        }
    }
}
