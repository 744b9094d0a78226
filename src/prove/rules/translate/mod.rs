//! Turns typed expressions into terms, and records what their evaluation checks on the way.

mod binders;
mod calls;
mod context;
mod operators;
mod parametric;
mod patterns;
mod relations;
mod values;

use rustc_hash::FxHashMap;

pub use calls::{Closedness, Unfolding, unfold};
pub use context::{Context, Source};

use super::term::{Op, Sort, Term, Terms};
use crate::pog::Step;
use crate::source::Symbol;
use crate::types::*;

/// A point that an evaluation passes.
#[derive(Clone, Copy)]
pub struct Check<'a> {
    /// Enough to be sure that it gets past.
    requires: Term<'a>,
    /// What is known once it has.
    gives: Term<'a>,
}

/// The points that an evaluation passes, in order.
#[derive(Default)]
pub struct Checks<'a>(Vec<Check<'a>>);

impl<'a> Checks<'a> {
    /// What is known if the evaluation ended without an error.
    pub fn given(&self, terms: &'a Terms<'a>) -> Term<'a> {
        terms.all(self.0.iter().map(|check| check.gives))
    }

    /// Enough to be sure that it ends without an error, and that a formula holds then.
    pub fn ensure(&self, then: Term<'a>) -> Term<'a> {
        let step = |rest: Term<'a>, check: &Check<'a>| match check.requires == check.gives {
            true => check.requires & rest,
            false => check.requires & check.gives.implies(rest),
        };
        self.0.iter().rev().fold(then, step)
    }
}

/// Translates the code of one frame.
pub struct Translator<'c, 'a> {
    pub context: &'c mut Context<'a>,
    terms: &'a Terms<'a>,
    model: &'a Model,
    module: ModuleId,
    locals: FxHashMap<LocalId, Term<'a>>,
    type_arguments: Vec<(Symbol, Type)>,
    /// The variables of the binders around, on which a loose choice may depend.
    scope: Vec<Term<'a>>,
    checks: Checks<'a>,
    is_in_goal: bool,
}

impl<'c, 'a> Translator<'c, 'a> {
    pub fn new(context: &'c mut Context<'a>, module: ModuleId) -> Self {
        Translator {
            terms: context.terms,
            model: context.model,
            context,
            module,
            locals: FxHashMap::default(),
            type_arguments: Vec::new(),
            scope: Vec::new(),
            checks: Checks::default(),
            is_in_goal: false,
        }
    }

    /// What is known of a run that has got past a step.
    pub fn step(&mut self, step: &Step) -> Term<'a> {
        match step {
            Step::Forall(binds) => {
                for range in self.ranges(binds, false) {
                    let value = self.unknown();
                    let matches = self.enter(&range, value);
                    self.need(value.is_in(range.domain) & matches);
                }
            }
            Step::Assume(condition) => self.insist(condition),
            Step::Let(definition) => self.define(definition),
            Step::Case {
                subject,
                skipped,
                taken,
            } => {
                let value = self.expr(subject);
                let is_skipped = self.alternatives(skipped, value, &subject.ty);
                self.need(!is_skipped);
                if !taken.is_empty() {
                    let is_taken = self.alternatives(taken, value, &subject.ty);
                    self.need(is_taken);
                }
            }
        }
        self.given()
    }

    /// What is known from the checks since this was last asked.
    pub fn given(&mut self) -> Term<'a> {
        std::mem::take(&mut self.checks).given(self.terms)
    }

    /// A formula that is enough for a goal to be true. A witness must be free of errors.
    pub fn goal(&mut self, e: &Expr) -> Term<'a> {
        self.is_in_goal = true;
        match &e.kind {
            ExprKind::Quantified(Quantifier::Exists, binds, body) => self.witnessed(binds, body),
            _ => self.formula(e),
        }
    }

    pub fn formula(&mut self, e: &Expr) -> Term<'a> {
        self.expr(e).holds()
    }

    pub fn expr(&mut self, e: &Expr) -> Term<'a> {
        use ExprKind::*;
        let terms = self.terms;
        match &e.kind {
            Literal(literal) => self.literal(literal),
            Local(slot) => self
                .locals
                .get(slot)
                .copied()
                .unwrap_or_else(|| self.unknown()),
            Value(id) => self.value(*id),
            Variable(id) => self.typed(terms.leaf(Op::Variable(*id)), &e.ty),
            SelfObject => self.typed(terms.leaf(Op::Opaque("self", Type::Any)), &e.ty),
            Function { .. } => self.function(e),
            Undefined | Invalid => {
                self.doubt();
                self.unknown()
            }
            Narrow(operand) => {
                let value = self.operand(operand);
                self.narrow(value, &e.ty)
            }
            Is(operand, ty) => self.is(operand, ty),
            IsOfClass(class, operand) => self.is(operand, &Type::Class(*class)),
            Unary(op, operand) => self.unary(e, *op, operand),
            Binary(op, left, right) => self.binary(e, *op, left, right),
            If {
                condition,
                then,
                otherwise,
            } => {
                let condition = self.formula(condition);
                let then = self.under(condition, |this| this.branch(then, &e.ty));
                let otherwise = self.under(!condition, |this| this.branch(otherwise, &e.ty));
                condition.choose(then, otherwise)
            }
            Cases(cases) => self.cases(cases, &e.ty),
            Let(definitions, body) => {
                definitions
                    .iter()
                    .for_each(|definition| self.define(definition));
                self.expr(body)
            }
            LetBe(choice) => self.let_be(choice),
            Quantified(quantifier, binds, body) => self.quantified(*quantifier, binds, body),
            Iota(bind, body) => self.iota(bind, body),
            SetComprehension { .. } | SeqComprehension { .. } | MapComprehension { .. } => {
                self.comprehension(e)
            }
            SetEnum(_) | SetRange(..) | SeqEnum(_) | Subsequence { .. } | MapEnum(_) => {
                self.collection(e)
            }
            SeqApply(sequence, index) => self.index(e, sequence, index),
            MapApply(map, key) => self.look_up(e, map, key),
            Tuple(items) => terms.make(Op::Make(Sort::Tuple(items.len())), &self.exprs(items)),
            TupleSelect(tuple, index) => {
                let part = self.expr(tuple).part(*index);
                self.typed(part, &e.ty)
            }
            Token(inner) => match (self.expr(inner), self.has_equality(&inner.ty)) {
                (value, false) => value.unary(Op::Make(Sort::Token)),
                (value, true) => self.opaque(e, "mk_token", &inner.ty, &[value]),
            },
            Record(id, fields) => {
                let record = terms.make(Op::Make(Sort::Record(*id)), &self.exprs(fields));
                self.narrow(record, &e.ty)
            }
            Mu(record, changes) => self.mu(e, record, changes),
            Field(base, selector) => self.field(e, base, selector),
            Apply(callee, arguments) => self.apply(e, callee, arguments),
            Precondition(function, arguments) => self.accepts(function, arguments),
            Lambda(function) => self.closure(function, None),
            New {
                class, arguments, ..
            } => {
                self.exprs(arguments);
                let object = self.arbitrary(&e.ty);
                self.know(object.has_sort(Sort::Object(*class)));
                object
            }
            Old(_) | Operation { .. } | Instantiate(..) | History(..) | ThreadId | Time => {
                self.arbitrary(&e.ty)
            }
            IsOfBaseClass(..) | SameClass(..) | SameBaseClass(..) => self.arbitrary(&e.ty),
        }
    }

    fn exprs(&mut self, items: &[Expr]) -> Vec<Term<'a>> {
        items.iter().map(|item| self.expr(item)).collect()
    }

    /// One of the values that a choice of some type may give.
    fn branch(&mut self, e: &Expr, ty: &Type) -> Term<'a> {
        match ty {
            Type::Bool => self.formula(e),
            _ => self.expr(e),
        }
    }

    fn literal(&self, literal: &Literal) -> Term<'a> {
        self.terms.leaf(match literal {
            Literal::Nil => Op::Nil,
            Literal::Bool(value) => Op::Bool(*value),
            Literal::Number(value) => Op::Number(value.clone()),
            Literal::Char(value) => Op::Char(*value),
            Literal::Text(text) if text.is_empty() => Op::Seq,
            Literal::Text(text) => Op::Text(text.clone()),
            Literal::Quote(name) => Op::Quote(name.clone()),
        })
    }

    fn resolve(&self, ty: &Type) -> Type {
        ty.substitute(&self.type_arguments)
    }

    fn has_equality(&mut self, ty: &Type) -> bool {
        let ty = self.resolve(ty);
        self.context.traits(&ty).has_equality
    }

    /// What is known of a value that the type checker or a run-time check has found of a type.
    fn promise(&mut self, value: Term<'a>, ty: &Type) -> Term<'a> {
        let ty = self.resolve(ty);
        let is_vague = matches!(ty, Type::Never | Type::Void) || ty.is_invalid();
        match !is_vague && self.context.traits(&ty).is_enforced {
            true => value.is(&ty),
            false => self.terms.truth(true),
        }
    }

    fn typed(&mut self, value: Term<'a>, ty: &Type) -> Term<'a> {
        let promise = self.promise(value, ty);
        self.know(promise);
        value
    }

    fn narrow(&mut self, value: Term<'a>, ty: &Type) -> Term<'a> {
        let (requires, gives) = (value.is(&self.resolve(ty)), self.promise(value, ty));
        self.check(requires, gives);
        value
    }

    /// A value whose type is about to be tested.
    pub fn operand(&mut self, e: &Expr) -> Term<'a> {
        let value = self.expr(e);
        match e.kind {
            ExprKind::Undefined | ExprKind::Literal(_) => value,
            _ => self.typed(value, &e.ty),
        }
    }

    fn is(&mut self, operand: &Expr, ty: &Type) -> Term<'a> {
        self.operand(operand).is(&self.resolve(ty))
    }

    fn unknown(&self) -> Term<'a> {
        self.terms.unknown(&self.scope)
    }

    /// A value of which only the type is known, and which may not be had at all.
    fn arbitrary(&mut self, ty: &Type) -> Term<'a> {
        self.doubt();
        self.typed(self.unknown(), ty)
    }

    /// The value of an operator that the logic has no rules for.
    fn opaque(
        &mut self,
        e: &Expr,
        name: &'static str,
        ty: &Type,
        operands: &[Term<'a>],
    ) -> Term<'a> {
        self.doubt();
        let value = self
            .terms
            .make(Op::Opaque(name, self.resolve(ty)), operands);
        self.typed(value, &e.ty)
    }

    fn check(&mut self, requires: Term<'a>, gives: Term<'a>) {
        if !requires.is_true() || !gives.is_true() {
            self.checks.0.push(Check { requires, gives });
        }
    }

    /// The evaluation fails here unless a formula holds.
    fn need(&mut self, formula: Term<'a>) {
        self.check(formula, formula);
    }

    fn insist(&mut self, condition: &Expr) {
        let holds = self.formula(condition);
        self.need(holds);
    }

    fn know(&mut self, formula: Term<'a>) {
        self.check(self.terms.truth(true), formula);
    }

    /// The evaluation may fail here, for a reason that no formula gives.
    fn doubt(&mut self) {
        self.check(self.terms.truth(false), self.terms.truth(true));
    }

    /// Translates something with checks of its own.
    fn apart<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (T, Checks<'a>) {
        let outer = std::mem::take(&mut self.checks);
        let result = translate(self);
        (result, std::mem::replace(&mut self.checks, outer))
    }

    /// Translates something that is evaluated only if a guard holds.
    fn under<T>(&mut self, guard: Term<'a>, translate: impl FnOnce(&mut Self) -> T) -> T {
        let (result, checks) = self.apart(translate);
        let requires = checks.ensure(self.terms.truth(true));
        self.check(
            guard.implies(requires),
            guard.implies(checks.given(self.terms)),
        );
        result
    }
}
