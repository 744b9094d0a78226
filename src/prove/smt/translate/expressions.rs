//! Dispatches on expressions, and translates the logic, the conditionals and the records.

use super::Translator;
use super::vocabulary::{Composite, Meaning};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, ite, not, or, part};
use crate::source::Symbol;
use crate::types::*;

impl Translator<'_> {
    pub(super) fn truth(&mut self, e: &Expr) -> Term {
        self.value(e).to(Sort::Bool)
    }

    pub(super) fn boxed(&mut self, e: &Expr) -> Term {
        self.value(e).boxed()
    }

    pub(super) fn all_boxed(&mut self, all: &[Expr]) -> Vec<Term> {
        all.iter().map(|e| self.boxed(e)).collect()
    }

    /// An expression's value, in the narrowest sort that is known to hold it.
    pub fn value(&mut self, e: &Expr) -> Sorted {
        self.expressions += 1;
        let value = match self.has_own_equality(e) {
            true => self.uninterpreted(e),
            false => self.by_kind(e),
        };
        let value = self.script.share(value);
        self.refine(value, &e.ty)
    }

    pub(super) fn refine(&self, value: Sorted, ty: &Type) -> Sorted {
        let sort = self.sort_of(ty);
        match sort.join(value.sort) == value.sort {
            true => value.into_sort(sort),
            false => value,
        }
    }

    fn by_kind(&mut self, e: &Expr) -> Sorted {
        use ExprKind as E;
        let term = match &e.kind {
            E::Literal(literal) => return self.literal(literal),
            E::Local(slot) => match self.frame.locals.get(slot) {
                Some(value) => return value.clone(),
                None => return self.unknown(e),
            },
            E::Value(id) => return self.named_value(*id),
            E::Variable(id) => return self.variable(*id, Term::atom("Nil")),
            E::Narrow(operand) => return self.narrow(operand, &e.ty),
            E::Is(operand, ty) => return Sort::Bool.holding(self.test_type(operand, ty)),
            E::Unary(op, operand) => return self.unary(e, *op, operand),
            E::Binary(op, left, right) => return self.binary(e, *op, left, right),
            E::If {
                condition,
                then,
                otherwise,
            } => return self.conditional(condition, then, otherwise),
            E::Cases(cases) => return self.cases(cases),
            E::Let(definitions, body) => {
                definitions.iter().for_each(|d| self.define_local(d));
                return self.value(body);
            }
            E::LetBe(be) => return self.let_be(be),
            E::Quantified(quantifier, binds, body) => {
                return Sort::Bool.holding(self.quantified(*quantifier, binds, body));
            }
            E::Iota(bind, body) => return self.iota(e, bind, body),
            E::SetEnum(members) => self.set_enumeration(members),
            E::SetRange(low, high) => {
                let (low, high) = self.whole_bounds(low, high);
                app!("Range", low, high)
            }
            E::SetComprehension {
                element,
                binds,
                filter,
            } => self.set_comprehension(element, binds, filter.as_ref()),
            E::SeqEnum(items) => {
                let items = self.all_boxed(items);
                self.sequence(&items)
            }
            E::SeqComprehension {
                element,
                bind,
                filter,
            } => self.sequence_comprehension(element, bind, filter.as_ref()),
            E::Subsequence { sequence, from, to } => self.subsequence(sequence, from, to),
            E::MapEnum(maplets) => self.map_enumeration(maplets),
            E::MapComprehension {
                key,
                value,
                binds,
                filter,
            } => self.map_comprehension([key, value], binds, filter.as_ref()),
            E::Tuple(parts) => {
                let parts = self.all_boxed(parts);
                self.construct(Composite::Tuple(parts.len()), parts)
            }
            E::TupleSelect(tuple, index) => return self.component(e, tuple, *index),
            E::Token(inner) => app!("Token", self.boxed(inner)),
            E::Record(id, fields) => {
                let fields = self.all_boxed(fields);
                let record = self.construct(Composite::Record(*id), fields);
                return self.checked_record(record, *id, &e.ty);
            }
            E::Mu(record, changes) => return self.modified(e, record, changes),
            E::Field(operand, selector) => return self.field(e, operand, selector),
            E::SeqApply(sequence, index) => return self.item(e, sequence, index),
            E::MapApply(map, key) => return self.lookup(e, map, key),
            E::Apply(..) => return self.application(e),
            E::Lambda(function) => return self.closure(function),
            E::Function { .. } => return self.function_value(e),

            E::Precondition(function, arguments) => return self.accepts(function, arguments),
            E::IsOfClass(class, operand) => {
                let object = self.boxed(operand);
                return Sort::Bool.holding(self.is_instance(&object, *class));
            }
            _ => return self.unknown(e),
        };
        Sort::Value.holding(term)
    }

    /// A value of which only the static type is known.
    pub(super) fn unknown(&mut self, e: &Expr) -> Sorted {
        self.doubt();
        self.tells_equals_apart |= self.resolve(&e.ty).is_polymorphic();
        let value = self.script.fresh("unknown", self.sort_of(&e.ty));
        match e.kind {
            ExprKind::Undefined | ExprKind::Invalid => value,
            _ => self.typed(value, &e.ty),
        }
    }

    fn literal(&mut self, literal: &Literal) -> Sorted {
        let letter = |letter: &char| app!("Letter", (*letter as usize));
        Sort::Value.holding(match literal {
            Literal::Bool(truth) => return Sort::Bool.holding((*truth).into()),
            Literal::Number(number) => return super::numbers::literal(number),
            Literal::Nil => Term::atom("Nil"),
            Literal::Char(c) => letter(c),
            Literal::Text(text) => self.sequence(&Vec::from_iter(text.iter().map(letter))),
            Literal::Quote(name) => self.quote(name),
        })
    }

    fn unary(&mut self, e: &Expr, op: UnaryOp, operand: &Expr) -> Sorted {
        use UnaryOp::*;
        match op {
            Not => Sort::Bool.holding(not(&self.truth(operand))),
            Plus | Minus | Abs | Floor => self.unary_arithmetic(op, operand),
            _ => self.unary_on_collection(e, op, operand),
        }
    }

    fn binary(&mut self, e: &Expr, op: BinaryOp, left: &Expr, right: &Expr) -> Sorted {
        use BinaryOp::*;
        Sort::Bool.holding(match op {
            Equiv => equal(&self.truth(left), &self.truth(right)),
            And | Or | Implies => self.connective(op, left, right),
            Eq | Ne => {
                let (a, b) = (self.value(left), self.value(right));
                let types = [&left.ty, &right.ty].map(|ty| self.resolve(ty));
                let is_equal = self.equal([&a, &b], types.each_ref());
                if op == Eq { is_equal } else { not(&is_equal) }
            }
            Lt | Le | Gt | Ge => self.ordering(op, left, right),
            Add | Subtract | Multiply | Divide | Div | Rem | Mod => {
                return self.arithmetic(op, left, right);
            }
            Iterate if self.is_numeric(&left.ty) => return self.power(left, right),
            _ => return self.binary_on_collections(e, op, left, right),
        })
    }

    fn connective(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Term {
        let a = self.truth(left);
        let goes_on = if op == BinaryOp::Or {
            not(&a)
        } else {
            a.clone()
        };
        let b = self.guarded(&goes_on, |this| this.truth(right));
        match op {
            BinaryOp::And => and([a, b]),
            BinaryOp::Or => or([a, b]),
            _ => implies(&a, &b),
        }
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Sorted {
        let condition = self.truth(condition);
        let then = self.guarded(&condition, |this| this.value(then));
        let otherwise = self.guarded(&not(&condition), |this| this.value(otherwise));
        self.either(&condition, &then, &otherwise)
    }

    pub(super) fn either(&mut self, condition: &Term, then: &Sorted, otherwise: &Sorted) -> Sorted {
        let sort = then.sort.join(otherwise.sort);
        let choice = ite(condition, &then.to(sort), &otherwise.to(sort));
        self.script.share(sort.holding(choice))
    }

    /// The value of the first branch whose condition is true, or else of the last.
    fn first_of(&mut self, mut branches: Vec<(Term, Sorted)>) -> Sorted {
        let Some((_, last)) = branches.pop() else {
            return self.script.fresh("unknown", Sort::Value);
        };
        let branches = branches.iter().rev();
        branches.fold(last, |rest, (condition, value)| {
            self.either(condition, value, &rest)
        })
    }

    fn cases(&mut self, cases: &Cases<Expr>) -> Sorted {
        let subject = self.value(&cases.subject);
        let mut is_open = Term::from(true);
        let mut branches = Vec::new();
        for (patterns, body) in &cases.alternatives {
            let fits = self.guarded(&is_open, |this| {
                this.matches_any(patterns, &subject, &cases.subject.ty)
            });
            let is_taken = and([is_open.clone(), fits.clone()]);
            let value = self.guarded(&is_taken, |this| this.value(body));
            is_open = self.script.share_formula(and([is_open, not(&fits)]));
            branches.push((fits, value));
        }
        match &cases.others {
            Some(body) => branches.push((true.into(), self.guarded(&is_open, |t| t.value(body)))),
            None => self.need(not(&is_open)),
        }
        self.first_of(branches)
    }

    fn component(&mut self, e: &Expr, tuple: &Expr, index: usize) -> Sorted {
        let value = self.boxed(tuple);
        let mut branches = Vec::new();
        for member in self.model.members(&self.resolve(&tuple.ty)) {
            match member {
                Type::Product(parts) if index < parts.len() => {
                    branches.push(self.selection(Composite::Tuple(parts.len()), index, &value));
                }
                _ => return self.unknown(e),
            }
        }
        let component = self.first_of(branches);
        self.typed(component, &e.ty)
    }

    fn selection(&mut self, composite: Composite, index: usize, value: &Term) -> (Term, Sorted) {
        let constructor = self.constructor(composite);
        let selected = Sort::Value.holding(part(&constructor, index, value));
        (is(&constructor, value), selected)
    }

    fn field(&mut self, e: &Expr, operand: &Expr, selector: &Selector) -> Sorted {
        let value = self.boxed(operand);
        let mut branches = Vec::new();
        for choice in &selector.choices {
            branches.push(match choice {
                Selection::Field(id, index) => {
                    self.selection(Composite::Record(*id), *index, &value)
                }
                Selection::Member(class, member) => {
                    let fits = self.is_instance(&value, *class);
                    let read = self.guarded(&fits, |this| match member.kind {
                        ExprKind::Variable(id) => this.variable(id, value.clone()),
                        ExprKind::Value(id) => this.named_value(id),
                        _ => this.unknown(member),
                    });
                    (fits, read)
                }
            });
        }
        self.need(or(branches.iter().map(|(fits, _)| fits.clone())));
        let selected = self.first_of(branches);
        self.typed(selected, &e.ty)
    }

    /// A variable of an object on entry. `Nil` stands for `self`, or for no object.
    pub(super) fn variable(&mut self, id: VariableId, object: Term) -> Sorted {
        let Variable { name, ty, .. } = &self.model[id];
        let object = [Sort::Value.holding(object)];
        let (value, _) = self.mention(Meaning::Variable(id), name, &object, Sort::Value);
        self.typed(value, ty)
    }

    /// A record whose fields are of their types, after the check of its invariant.
    fn checked_record(&mut self, record: Term, id: TypeId, ty: &Type) -> Sorted {
        let record = self.script.share(Sort::Value.holding(record));
        if !matches!(ty, Type::Maximal(_)) {
            self.demand(|this| this.surely_meets_invariant(&record, id));
        }
        self.typed(record, ty)
    }

    fn modified(&mut self, e: &Expr, record: &Expr, changes: &[(Symbol, Expr)]) -> Sorted {
        let members = self.model.members(&self.resolve(&record.ty));
        let [Type::Named(id) | Type::Maximal(id)] = members[..] else {
            return self.unknown(e);
        };
        let old = self.boxed(record);
        let constructor = self.constructor(Composite::Record(id));
        let fields = self.model.fields(id);
        let mut parts = Vec::from_iter((0..fields.len()).map(|at| part(&constructor, at, &old)));
        for (name, value) in changes {
            match fields.iter().position(|f| f.name.as_ref() == Some(name)) {
                Some(at) => parts[at] = self.boxed(value),
                None => return self.unknown(e),
            }
        }
        self.checked_record(Term::apply(&constructor, parts), id, &e.ty)
    }
}
