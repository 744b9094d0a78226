//! Walks expressions, and those that choose among their parts.

use super::{Arm, Walker};
use crate::pog::formula::{self, not};
use crate::pog::{Abstraction, Kind, Skipped, Step};
use crate::types::*;

impl Walker<'_> {
    /// Raises an expression's obligations, and gives its value.
    pub(super) fn expr(&mut self, e: &Expr) -> Expr {
        use BinaryOp::{And, Implies, Or};
        use ExprKind::*;
        let kind = match &e.kind {
            Local(slot) => return self.read_local(*slot, e),
            Variable(id) => return self.read_variable(*id, e),
            Old(id) => return self.read_old(*id, e),
            SelfObject => return self.receiver(e.span),
            Function { .. } | Operation { .. } => return self.routine(e),
            Field(base, selector) => return self.field(e, base, selector),
            Binary(op @ (And | Or | Implies), a, b) => {
                let left = self.expr(a);
                return self.short_circuit(e, *op, left, b);
            }
            If {
                condition,
                then,
                otherwise,
            } => return self.conditional(e, condition, then, otherwise),
            Cases(cases) => return self.cases_expression(e, cases),
            Let(definitions, body) => return self.let_expression(e, definitions, body),
            LetBe(choice) => return self.let_be_expression(e, choice),
            Lambda(function) => return self.lambda(e, function),
            Quantified(..) | Iota(..) => return self.binder(e),
            SetComprehension { .. } | SeqComprehension { .. } | MapComprehension { .. } => {
                return self.binder(e);
            }
            Apply(callee, arguments) => return self.apply(e, callee, arguments),
            New {
                class,
                constructor,
                arguments,
            } => return self.construct(e, *class, *constructor, arguments),
            History(..) | ThreadId | Time => return self.volatile(e),
            Literal(_) | Value(_) | Undefined | Invalid => e.kind.clone(),
            Instantiate(f, types) => Instantiate(self.expr(f), self.types(types)),
            Narrow(a) => Narrow(self.expr(a)),
            Unary(UnaryOp::Inverse, map) => Unary(UnaryOp::Inverse, self.injective(map)),
            Unary(op, a) => Unary(*op, self.expr(a)),
            Binary(op, a, b) => Binary(*op, self.expr(a), self.expr(b)),
            SetEnum(items) => SetEnum(self.exprs(items)),
            SetRange(a, b) => SetRange(self.expr(a), self.expr(b)),
            SeqEnum(items) => SeqEnum(self.exprs(items)),
            Subsequence { sequence, from, to } => Subsequence {
                sequence: self.expr(sequence),
                from: self.expr(from),
                to: self.expr(to),
            },
            MapEnum(maplets) => MapEnum(
                maplets
                    .iter()
                    .map(|(k, v)| (self.expr(k), self.expr(v)))
                    .collect(),
            ),
            Tuple(items) => Tuple(self.exprs(items)),
            TupleSelect(a, index) => TupleSelect(self.expr(a), *index),
            Token(a) => Token(self.expr(a)),
            Record(id, fields) => Record(*id, self.exprs(fields)),
            Mu(a, changes) => Mu(
                self.expr(a),
                changes
                    .iter()
                    .map(|(f, v)| (f.clone(), self.expr(v)))
                    .collect(),
            ),
            SeqApply(a, b) => SeqApply(self.expr(a), self.expr(b)),
            MapApply(a, b) => MapApply(self.expr(a), self.expr(b)),
            Is(a, ty) => {
                let operand = self.expr(a);
                let test = self.type_test(&operand, &self.ty(ty));
                return self.rebuilt(e, test.kind.clone());
            }
            Precondition(f, arguments) => {
                let test = Precondition(self.expr(f), self.exprs(arguments));
                return self.opaque_call(
                    &self.rebuilt(e, test),
                    self.effects.dynamic(),
                    "a function value".into(),
                );
            }
            IsOfClass(class, a) => IsOfClass(*class, self.expr(a)),
            IsOfBaseClass(class, a) => IsOfBaseClass(*class, self.expr(a)),
            SameClass(a, b) => SameClass(self.expr(a), self.expr(b)),
            SameBaseClass(a, b) => SameBaseClass(self.expr(a), self.expr(b)),
        };
        let value = self.rebuilt(e, kind);
        if self.is_raising() {
            self.guard(&value);
        }
        value
    }

    pub(super) fn exprs(&mut self, items: &[Expr]) -> Vec<Expr> {
        items.iter().map(|item| self.expr(item)).collect()
    }

    pub(super) fn types(&self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// Walks something under a hypothesis.
    pub(super) fn arm(&mut self, guard: Step, walk: impl FnOnce(&mut Self) -> Option<Expr>) -> Arm {
        let (value, path) = self.fork(|walker| {
            walker.push(guard);
            walk(walker)
        });
        Arm { path, value }
    }

    /// The arms' values, if each took no step but its guard, so that they can stay in one
    /// expression.
    fn in_place(&self, arms: &[Arm]) -> Option<Vec<Expr>> {
        let is_plain =
            |arm: &Arm| arm.path.steps.len() == self.path.steps.len() + 1 && !arm.path.is_dead;
        arms.iter()
            .map(|arm| arm.value.clone().filter(|_| is_plain(arm)))
            .collect()
    }

    /// Goes on from where some arms of an expression meet.
    fn joined(&mut self, e: &Expr, arms: Vec<Arm>) -> Expr {
        let ty = self.ty(&e.ty);
        let value = self.join(arms, Some(&ty), e.span);
        value.unwrap_or_else(|| self.rebuilt(e, ExprKind::Undefined))
    }

    /// A connective whose left operand has been walked.
    pub(super) fn short_circuit(
        &mut self,
        e: &Expr,
        op: BinaryOp,
        left: Expr,
        right: &Expr,
    ) -> Expr {
        let (goes_on, stops) = match op {
            BinaryOp::Or => (not(&left), left.clone()),
            _ => (left.clone(), not(&left)),
        };
        let long = self.arm(Step::Assume(goes_on), |walker| Some(walker.expr(right)));
        if let Some([right]) = self.in_place(std::slice::from_ref(&long)).as_deref() {
            return self.rebuilt(e, ExprKind::Binary(op, left, right.clone()));
        }
        let short = self.arm(Step::Assume(stops), |_| {
            Some(formula::truth(op != BinaryOp::And, e.span))
        });
        self.joined(e, vec![long, short])
    }

    fn conditional(&mut self, e: &Expr, condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
        let condition = self.expr(condition);
        let arms = vec![
            self.arm(Step::Assume(condition.clone()), |walker| {
                Some(walker.expr(then))
            }),
            self.arm(Step::Assume(not(&condition)), |walker| {
                Some(walker.expr(otherwise))
            }),
        ];
        match self.in_place(&arms).as_deref() {
            Some([then, otherwise]) => {
                let (then, otherwise) = (then.clone(), otherwise.clone());
                self.rebuilt(
                    e,
                    ExprKind::If {
                        condition,
                        then,
                        otherwise,
                    },
                )
            }
            _ => self.joined(e, arms),
        }
    }

    /// An arm for each alternative, with its patterns, and the step that leads past them all.
    pub(super) fn alternatives<B>(
        &mut self,
        subject: &Expr,
        alternatives: &[(Vec<Pattern>, B)],
        mut walk: impl FnMut(&mut Self, &B) -> Option<Expr>,
    ) -> (Vec<Arm>, Vec<Vec<Pattern>>, Step) {
        let mut arms = Vec::new();
        let renamed =
            |(patterns, _): &(Vec<Pattern>, B)| self.quietly(|w| w.alternative_patterns(patterns));
        let lists: Vec<Vec<Pattern>> = alternatives.iter().map(renamed).collect();
        let all = lists.concat().into();
        let case = |passed, taken| Step::Case {
            subject: subject.clone(),
            skipped: Skipped::first_of(&all, passed),
            taken,
        };
        let mut passed = 0;
        for ((patterns, body), list) in alternatives.iter().zip(&lists) {
            for (index, pattern) in patterns.iter().enumerate() {
                self.match_values(pattern, case(passed + index, Vec::new()));
            }
            arms.push(self.arm(case(passed, list.clone()), |walker| walk(walker, body)));
            passed += list.len();
        }
        let rest = case(passed, Vec::new());
        (arms, lists, rest)
    }

    /// Raises the obligations of the values in a pattern, which is tried only if others fail.
    fn match_values(&mut self, pattern: &Pattern, reached: Step) {
        let is_computed = |e: &Expr| !matches!(e.kind, ExprKind::Literal(_));
        if self.is_raising() && Node::from(pattern).expressions().any(is_computed) {
            let slots = self.activation.slots.clone();
            self.aside(|walker| {
                if !matches!(&reached, Step::Case { skipped, .. } if skipped.is_empty()) {
                    walker.push(reached);
                }
                walker.pattern(pattern)
            });
            self.activation.slots = slots;
        }
    }

    fn cases_expression(&mut self, e: &Expr, cases: &Cases<Expr>) -> Expr {
        let subject = self.expr(&cases.subject);
        let (mut arms, lists, rest) =
            self.alternatives(&subject, &cases.alternatives, |walker, body| {
                Some(walker.expr(body))
            });
        let takes_all = |p: &Pattern| matches!(p.kind, PatternKind::Ignore | PatternKind::Bind(_));
        match &cases.others {
            Some(others) => arms.push(self.arm(rest, |walker| Some(walker.expr(others)))),
            None if lists.iter().flatten().any(takes_all) => {}
            None => self.raise(Kind::CasesExhaustive, e.span, |_| {
                let yes = formula::truth(true, e.span);
                let cases = Cases {
                    subject: subject.clone(),
                    alternatives: lists
                        .iter()
                        .map(|list| (list.clone(), yes.clone()))
                        .collect(),
                    others: Some(formula::truth(false, e.span)),
                };
                Expr::new(ExprKind::Cases(Box::new(cases)), Type::Bool, e.span)
            }),
        }
        let Some(mut values) = self.in_place(&arms) else {
            return self.joined(e, arms);
        };
        let others = cases.others.as_ref().and_then(|_| values.pop());
        let alternatives = lists.into_iter().zip(values).collect();
        self.rebuilt(
            e,
            ExprKind::Cases(Box::new(Cases {
                subject,
                alternatives,
                others,
            })),
        )
    }

    fn let_expression(&mut self, e: &Expr, definitions: &[LocalDefinition], body: &Expr) -> Expr {
        self.folding_lets(|walker| {
            walker.definitions(definitions);
            let value = walker.expr(body);
            walker.retyped(&value, &walker.ty(&e.ty))
        })
    }

    /// Where a walk only adds definitions to the path, puts them into its value instead.
    pub(super) fn folding_lets(&mut self, walk: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (value, path) = self.fork(walk);
        let definitions = path.steps[self.path.steps.len()..]
            .iter()
            .map(|step| match &**step {
                Step::Let(definition) => Some(definition.clone()),
                _ => None,
            });
        match definitions.collect::<Option<Vec<_>>>() {
            Some(definitions) if !path.is_dead && self.has_versions_of(&path) => {
                match self.inlining_depth {
                    0 => formula::with_definitions(definitions, &value),
                    _ => definitions
                        .iter()
                        .rfold(value, |body, it| super::join::defined(it, &body)),
                }
            }
            _ => {
                self.path = path;
                value
            }
        }
    }

    /// Gives a value a wider type, where the type decides how it is compared.
    pub(super) fn retyped(&self, value: &Expr, ty: &Type) -> Expr {
        let relations = |ty| (self.model.order_of(ty), self.model.equality_of(ty));
        match relations(&value.ty) == relations(ty) {
            true => value.clone(),
            false => Expr::new(ExprKind::Narrow(value.clone()), ty.clone(), value.span),
        }
    }

    fn let_be_expression(&mut self, e: &Expr, choice: &LetBe<Expr>) -> Expr {
        let bind = self.choice_bind(choice);
        let start = self.path.steps.len();
        let ((condition, body), path) = self.fork(|walker| {
            let condition = walker.choose(e.span, &bind, choice.condition.as_ref());
            (condition, walker.expr(&choice.body))
        });
        let is_plain = |step: &std::sync::Arc<Step>| match (&**step, &condition) {
            (Step::Assume(assumed), Some(condition)) => assumed.is_same(condition),
            _ => false,
        };
        if path.is_dead || !path.steps[start..].iter().skip(1).all(is_plain) {
            self.path = path;
            return body;
        }
        self.rebuilt(
            e,
            ExprKind::LetBe(Box::new(LetBe {
                bind,
                condition,
                body,
            })),
        )
    }

    /// The bind of a `let be`, in the state after its condition has been tried on any values.
    pub(super) fn choice_bind<B>(&mut self, choice: &LetBe<B>) -> Bind {
        let bind = self.bind(&choice.bind);
        if let Some(condition) = &choice.condition {
            self.run_freely(condition);
        }
        bind
    }

    /// Allows for the effects of an expression that is evaluated any number of times, and tells
    /// whether it writes anything.
    pub(super) fn run_freely(&mut self, e: &Expr) -> bool {
        if !self.follows_state {
            return false;
        }
        let cause = Abstraction::Other("the calls in this expression", e.span);
        let scan = self.scan([e.into()]);
        let writes = self.havoc_writes(&scan, &cause);
        self.may_exit(&self.effects.footprint_of(&scan), e.span, &cause);
        writes
    }

    /// Takes any value that a `let be` allows, and gives its condition.
    pub(super) fn choose(
        &mut self,
        site: crate::source::Span,
        bind: &Bind,
        condition: Option<&Expr>,
    ) -> Option<Expr> {
        self.raise(Kind::LetBeExistence, site, |walker| {
            let met = match condition {
                Some(condition) => walker.closed(Quantifier::Forall, |w| w.expr(condition)),
                None => formula::truth(true, site),
            };
            formula::quantified(Quantifier::Exists, vec![bind.clone()], &met)
        });
        self.forall(vec![bind.clone()]);
        let written = condition?;
        let condition = self.expr(written);
        self.assume(condition.clone());
        // The search may have gone on past the value that it took.
        self.run_freely(written);
        Some(condition)
    }
}
