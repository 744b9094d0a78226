//! Finds the smallest part of a failed goal that is to blame, and its operands' values.

use super::{Binding, Example};
use crate::eval::{Evaluator, Frame, Printer, Store, Value};
use crate::pog::{Goal, Obligation, Writer, one_line};
use crate::source::Span;
use crate::strategy::bench::{Bench, Mode, Trial};
use crate::types::{BinaryOp, Bind, Body, Domain, Expr, ExprKind, FunctionId, Quantifier};
use crate::types::{Pattern, Type, UnaryOp};

const STEPS: u64 = 2_000_000;
/// How many levels of operators and calls are looked into.
const MAX_DEPTH: usize = 64;
/// How much of an operand's value is printed, in bytes.
const MAX_TEXT: usize = 400;

/// Why a goal is false on a counterexample.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The sub-expression, as VDM.
    pub condition: String,
    /// Its value, which is false unless it is under a `not`.
    pub truth: bool,
    pub span: Span,
    /// The quantified names that make it so, and then its operands.
    pub operands: Vec<Binding>,
    /// Their objects.
    pub store: Store,
}

/// `None` unless the example's inputs alone decide the obligation's formula.
pub fn explain(
    obligation: &Obligation,
    example: &Example,
    evaluator: &mut Evaluator,
) -> Option<Explanation> {
    let Goal::Holds(goal) = &obligation.goal else {
        return None;
    };
    let (model, test) = (evaluator.model(), &example.test);
    let bench = Bench::in_mode(
        model,
        obligation,
        test.type_arguments.clone(),
        Mode::Formula,
    );
    let is_decided = bench.binds.len() == test.values.len() && obligation.abstractions.is_empty();
    let (Trial::Hit(hit), _) = is_decided.then(|| bench.judge(evaluator, test, STEPS))? else {
        return None;
    };
    evaluator.refuel(STEPS);
    let mut search = Search {
        obligation,
        writer: Some(Writer::at_goal(model, obligation)),
        evaluator,
        frame: hit.frame,
        named: Vec::new(),
    };
    let (mut blamed, mut truth) = (goal.clone(), false);
    for _ in 0..MAX_DEPTH {
        match search.culprit(&blamed, truth) {
            Some(inner) => (blamed, truth) = inner,
            None => break,
        }
    }
    Some(search.describe(&blamed, truth))
}

struct Search<'a, 'm> {
    obligation: &'a Obligation,
    /// Gone once the search has left the obligation for a function, whose source is quoted.
    writer: Option<Writer<'a>>,
    evaluator: &'a mut Evaluator<'m>,
    frame: Frame,
    named: Vec<(String, Type, Value)>,
}

impl Search<'_, '_> {
    /// A part that alone gives an expression its value, with the part's own value.
    fn culprit(&mut self, e: &Expr, truth: bool) -> Option<(Expr, bool)> {
        use BinaryOp::{And, Implies, Or};
        let inner = match (&e.kind, truth) {
            (ExprKind::Unary(UnaryOp::Not, inner), _) => return Some((inner.clone(), !truth)),
            (ExprKind::Narrow(inner), _) | (ExprKind::Binary(Implies, _, inner), false) => inner,
            (ExprKind::Binary(And, left, right), false)
            | (ExprKind::Binary(Or, left, right), true) => {
                if self.gives(left, truth) {
                    left
                } else {
                    right
                }
            }
            (
                ExprKind::If {
                    condition,
                    then,
                    otherwise,
                },
                _,
            ) => {
                if self.gives(condition, true) {
                    then
                } else {
                    otherwise
                }
            }
            (ExprKind::Let(definitions, body), _) => {
                let define = |it| self.evaluator.define(it, &mut self.frame);
                definitions.iter().try_for_each(define).ok()?;
                body
            }
            (ExprKind::Quantified(Quantifier::Forall, binds, body), false)
            | (ExprKind::Quantified(Quantifier::Exists, binds, body), true) => {
                self.instance(binds, body, truth)?;
                body
            }
            (ExprKind::Apply(callee, arguments), _) => {
                let ExprKind::Function {
                    id,
                    dispatched: false,
                    ..
                } = callee.kind
                else {
                    return None;
                };
                let values: Option<Vec<_>> = arguments.iter().map(|it| self.value(it)).collect();
                return self.enter(id, values?, truth);
            }
            (ExprKind::Is(operand, Type::Named(ty)), false) => {
                let (invariant, value) =
                    (self.evaluator.model()[*ty].invariant?, self.value(operand)?);
                return self.enter(invariant, vec![value], false);
            }
            _ => return None,
        };
        let is_telling = !matches!(inner.kind, ExprKind::Literal(_));
        (is_telling && self.gives(inner, truth)).then(|| (inner.clone(), truth))
    }

    fn value(&mut self, e: &Expr) -> Option<Value> {
        self.evaluator.eval(e, &mut self.frame).ok()
    }

    fn gives(&mut self, e: &Expr, truth: bool) -> bool {
        self.value(e) == Some(truth.into())
    }

    /// Binds a quantifier's names to values on which its body has this truth.
    fn instance(&mut self, binds: &[Bind], body: &Expr, truth: bool) -> Option<()> {
        let mut ranges = Vec::new();
        for bind in binds {
            let (Domain::Set(domain) | Domain::Seq(domain)) = &bind.domain else {
                return None;
            };
            let domain = self.value(domain)?;
            ranges.extend(bind.patterns.iter().map(|it| (it, domain.clone())));
        }
        self.bind(&ranges, body, truth).then_some(())?;
        let locals = self.frame.names.clone()?;
        for slot in ranges.iter().flat_map(|(pattern, _)| pattern.bound()) {
            let local = &locals[slot.index()];
            self.named.push((
                local.name.to_string(),
                local.ty.clone(),
                self.frame[slot].clone(),
            ));
        }
        Some(())
    }

    fn bind(&mut self, ranges: &[(&Pattern, Value)], body: &Expr, truth: bool) -> bool {
        let Some(((pattern, domain), rest)) = ranges.split_first() else {
            return self.gives(body, truth);
        };
        for value in domain.parts() {
            match self
                .evaluator
                .charge(1)
                .and_then(|()| self.evaluator.matches(pattern, value, &mut self.frame))
            {
                Ok(true) if self.bind(rest, body, truth) => return true,
                Ok(_) => {}
                Err(_) => break,
            }
        }
        false
    }

    /// Goes on in a function's body, if that has the same truth.
    fn enter(
        &mut self,
        id: FunctionId,
        arguments: Vec<Value>,
        truth: bool,
    ) -> Option<(Expr, bool)> {
        let function = &self.evaluator.model()[id];
        let (Body::Given(body), [parameters]) = (&function.body, &function.parameters[..]) else {
            return None;
        };
        let mut frame = Frame::named(&function.locals);
        frame.object = self.frame.object;
        for (parameter, argument) in parameters.iter().zip(arguments) {
            self.evaluator
                .matches(&parameter.pattern, &argument, &mut frame)
                .ok()?;
            frame[parameter.local] = argument;
        }
        let is_plain = function.type_parameters.is_empty();
        (is_plain && self.evaluator.test(body, &mut frame).ok()? == truth).then_some(())?;
        (self.frame, self.writer) = (frame, None);
        self.named.clear();
        Some((body.clone(), truth))
    }

    fn text(&mut self, e: &Expr) -> String {
        match &mut self.writer {
            Some(writer) => writer.expression(e),
            None => one_line(self.evaluator.model().sources.code(e.span)),
        }
    }

    fn describe(mut self, blamed: &Expr, truth: bool) -> Explanation {
        for operand in operands(blamed) {
            let name = self.text(operand);
            if let Some(value) = self.value(operand)
                && self.named.iter().all(|(known, ..)| *known != name)
            {
                self.named.push((name, operand.ty.clone(), value));
            }
        }
        let condition = self.text(blamed);
        let (model, store) = (self.evaluator.model(), self.evaluator.store());
        let scope = self.obligation.module;
        let mut printer = Printer::new(model, Some(scope))
            .with_store(store)
            .with_limit(MAX_TEXT);
        let binding = |(name, ty, value): (String, Type, Value)| Binding {
            ty: model.show_type(&self.frame.type_arguments.resolve(&ty), scope),
            text: printer.print(&value),
            name,
            value,
        };
        let mut operands = Vec::from_iter(self.named.into_iter().map(binding));
        operands.retain(|it| it.name != it.text);
        Explanation {
            condition,
            truth,
            span: blamed.span,
            operands,
            store: store.clone(),
        }
    }
}

/// What a condition compares or is applied to, looking through its connectives.
fn operands(e: &Expr) -> Vec<&Expr> {
    use BinaryOp::{And, Implies, Or};
    match &e.kind {
        ExprKind::Binary(And | Or | Implies, left, right) => {
            [operands(left), operands(right)].concat()
        }
        ExprKind::Unary(UnaryOp::Not, inner) | ExprKind::Narrow(inner) => operands(inner),
        ExprKind::Binary(_, left, right) => vec![left, right],
        ExprKind::Is(operand, _) => vec![operand],
        ExprKind::Apply(_, arguments) => arguments.iter().collect(),
        ExprKind::Cases(cases) => vec![&cases.subject],
        ExprKind::Quantified(_, binds, _) => {
            Vec::from_iter(binds.iter().filter_map(|it| match &it.domain {
                Domain::Set(domain) | Domain::Seq(domain) => Some(domain),
                Domain::Type(_) => None,
            }))
        }
        _ => Vec::new(),
    }
}
