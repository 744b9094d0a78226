//! Walks statements.

use super::{Arm, Place, Walker};
use crate::pog::effects::Chain;
use crate::pog::formula::{self, not};
use crate::pog::{Abstraction, Kind, Origin, Step};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    pub(super) fn stmt(&mut self, stmt: &Stmt) {
        use StmtKind::*;
        if self.path.is_dead {
            return;
        }
        let span = stmt.span;
        match &stmt.kind {
            Skip => {}
            Error => self.path.is_dead = true,
            Block(declarations, statements) => self.block(declarations, statements),
            Let(definitions, body) => {
                self.definitions(definitions);
                self.stmt(body);
            }
            LetBe(choice) => {
                let bind = self.choice_bind(choice);
                self.choose(span, &bind, choice.condition.as_ref());
                self.stmt(&choice.body);
            }
            Assign(assignment) => self.assign(std::slice::from_ref(assignment), assignment.span),
            Atomic(assignments) => self.assign(assignments, span),
            If {
                condition,
                then,
                otherwise,
            } => self.branch(condition, then, otherwise.as_deref(), span),
            Cases(cases) => self.cases_statement(cases, span),
            Loop(the_loop) => self.repeat(the_loop, span),
            Nondeterministic(statements) => self.any_order(statements, span),
            Call(call) => self.call_statement(call, span),
            Return(value) => {
                let value = value.as_ref().map(|value| self.expr(value));
                self.leave(value);
            }
            Exit(value) => self.exit(value.as_ref(), span),
            Always { cleanup, body } => self.always(cleanup, body, span),
            Trap { handler, body } => self.trap(std::slice::from_ref(handler), body, false, span),
            Tixe { handlers, body } => self.trap(handlers, body, true, span),
            Specification(contract) => self.specification(contract, span),
            Thread(object) => drop(self.expr(object)),
            Timed(amount, body) => {
                self.expr(amount);
                self.stmt(body);
            }
        }
    }

    /// Ends the path here, and gives it with a value.
    pub(super) fn end(&mut self, value: Option<Expr>) -> Arm {
        let path = self.path.clone();
        self.path.is_dead = true;
        Arm { path, value }
    }

    pub(super) fn leave(&mut self, value: Option<Expr>) {
        let arm = self.end(value);
        self.returns.push(arm);
    }

    fn block(&mut self, declarations: &[(LocalId, Option<Expr>)], statements: &[Stmt]) {
        let mut places = Vec::new();
        for (slot, initial) in declarations {
            let initial = initial.as_ref().filter(|initial| !is_undefined(initial));
            let initial = initial.map(|initial| self.expr(initial));
            let local = self.declare(*slot);
            match initial {
                Some(value) => self.push(Step::Let(formula::definition(
                    formula::pattern_of(&local),
                    &value,
                ))),
                None => {
                    self.forall(vec![formula::type_bind(&local)]);
                    self.blame(
                        &local,
                        &Abstraction::Other("this variable with no initial value", local.span),
                    );
                }
            }
            let place = formula::slot_of(&local).map(Place::Local);
            self.path.versions.extend(place.map(|place| (place, local)));
            places.extend(place);
        }
        statements.iter().for_each(|statement| self.stmt(statement));
        self.path
            .versions
            .retain(|place, _| !places.contains(place));
    }

    /// Walks a statement, if there is one, under a hypothesis.
    fn statement_arm(&mut self, guard: Step, body: Option<&Stmt>) -> Arm {
        self.arm(guard, |walker| {
            walker.stmt(body?);
            None
        })
    }

    fn branch(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>, span: Span) {
        let condition = self.expr(condition);
        let arms = vec![
            self.statement_arm(Step::Assume(condition.clone()), Some(then)),
            self.statement_arm(Step::Assume(not(&condition)), otherwise),
        ];
        self.join(arms, None, span);
    }

    fn cases_statement(&mut self, cases: &Cases<Stmt>, span: Span) {
        let subject = self.expr(&cases.subject);
        let (mut arms, _, rest) =
            self.alternatives(&subject, &cases.alternatives, |walker, body| {
                walker.stmt(body);
                None
            });
        arms.push(self.statement_arm(rest, cases.others.as_ref()));
        self.join(arms, None, span);
    }

    /// Each statement may come after any of the others.
    fn any_order(&mut self, statements: &[Stmt], span: Span) {
        let cause = Abstraction::Other("this nondeterministic statement", span);
        let mut is_independent = true;
        for (index, statement) in statements.iter().enumerate() {
            let others = statements.iter().enumerate().filter(|(at, _)| *at != index);
            let scan = self.scan(others.map(|(_, other)| other.into()));
            is_independent &= self.is_apart_from(statement.into(), &self.written(&scan));
            self.perhaps(&cause, span, |walker| {
                walker.havoc_writes(&scan, &cause);
                walker.stmt(statement);
            });
        }
        if !is_independent {
            self.havoc_writes(&self.scan(statements.iter().map(Node::from)), &cause);
            return;
        }
        // Every order that comes to the end does so in the same state.
        let returns = std::mem::take(&mut self.returns);
        let ((), end) = self.aside(|walker| {
            walker.quietly(|walker| statements.iter().for_each(|it| walker.stmt(it)))
        });
        (self.returns, self.path) = (returns, end);
    }

    /// Whether some code neither reads nor writes any of some places.
    pub(super) fn is_apart_from(&self, code: Node, places: &[Place]) -> bool {
        let scan = self.scan([code]);
        let reads = self.effects.footprint_of(&scan).reads.into_iter();
        let named = code.expressions().filter_map(|e| self.place_of(e));
        let mut touched = reads
            .map(Place::Variable)
            .chain(named)
            .chain(self.written(&scan));
        !touched.any(|place| places.contains(&place))
    }

    /// A call that gives a value returns it, unless it is a constructor's.
    fn call_statement(&mut self, call: &Expr, span: Span) {
        let value = self.expr(call);
        let is_constructor = matches!(Chain::of(call).head.kind, ExprKind::Operation { id, .. } if self.model[id].is_constructor);
        if call.ty == Type::Void || is_constructor || self.path.is_dead {
            return;
        }
        if !self.may_be_nothing(&call.ty) {
            return self.pass_on(&value, span);
        }
        let mut members = self.model.members(&call.ty);
        members.retain(|member| *member != Type::Void);
        let cause = Abstraction::Other("this call's result", span);
        self.perhaps(&cause, span, |walker| {
            let value = walker.unknown("result", Type::union(members), span, &cause);
            walker.pass_on(&value, span);
        });
    }

    /// Whether an operation with this type of result may end without one.
    pub(super) fn may_be_nothing(&self, result: &Type) -> bool {
        let members = self.model.members(result);
        members
            .iter()
            .any(|member| matches!(member, Type::Void | Type::Any))
    }

    fn pass_on(&mut self, value: &Expr, span: Span) {
        let wanted = self.activation.result.clone();
        if matches!(self.subject.origin, Origin::Operation(_))
            && !self.model.is_subtype(&value.ty, &wanted)
        {
            self.raise(Kind::Subtype, span, |_| match wanted {
                Type::Void => formula::truth(false, span),
                _ => formula::is(value, &wanted),
            });
        }
        self.leave((wanted != Type::Void).then(|| formula::narrow(self.model, value, &wanted)));
    }
}

/// As a first value, `undefined` says that there is none yet.
pub(super) fn is_undefined(initial: &Expr) -> bool {
    matches!(initial.unchecked().kind, ExprKind::Undefined)
}
