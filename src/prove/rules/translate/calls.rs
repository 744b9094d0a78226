//! Calls, and the definitions behind them.

use std::sync::Arc;

use super::context::Closure;
use super::{Checks, Context, Source, Translator};
use crate::pog::{Callee, Chain, Origin};
use crate::prove::rules::term::{Op, Term};
use crate::source::Symbol;
use crate::types::*;

/// The most nodes in a body or a value that is unfolded.
const MAX_BODY: usize = 1200;

/// What a definition says of one call, or of a value.
#[derive(Clone)]
pub struct Unfolding<'a> {
    pub name: Symbol,
    pub source: Source,
    /// Enough to be sure that the arguments meet the precondition, and what is known if they do.
    pub accepted: (Term<'a>, Term<'a>),
    /// What the body shows of a call that has returned.
    pub definition: Term<'a>,
    /// What the postcondition shows of it.
    pub contract: Term<'a>,
    /// Enough to be sure that it returns.
    pub returns: Term<'a>,
    /// Whether that rests on a promise that there is a result, for want of a body.
    pub is_promised: bool,
}

/// The claim that a function gives a natural number on arguments of some types.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Closedness<'a> {
    /// The function, and for each argument the one value that it speaks of, if there is one.
    pub fixed: Vec<Option<Term<'a>>>,
    pub types: Vec<Type>,
}

impl<'a> Closedness<'a> {
    /// What it says of a call, if it speaks of it.
    pub fn on(&self, operands: &[Term<'a>]) -> Option<Term<'a>> {
        let terms = operands[0].terms;
        let mut pairs = self.fixed.iter().zip(operands);
        let applies = pairs.all(|(fixed, operand)| fixed.is_none_or(|fixed| fixed == *operand));
        (applies && operands.len() == self.fixed.len()).then(|| {
            let fit = operands[1..]
                .iter()
                .zip(&self.types)
                .map(|(argument, ty)| argument.is(ty));
            terms
                .all(fit)
                .implies(terms.make(Op::Apply, operands).is(&Type::NAT))
        })
    }
}

impl<'a> Translator<'_, 'a> {
    pub(super) fn value(&mut self, id: ValueId) -> Term<'a> {
        let definition = &self.model[self.model[id].definition];
        let mut written = &definition.value;
        while let ExprKind::Narrow(inner) = &written.kind {
            written = inner;
        }
        let value = match (&definition.pattern.kind, &written.kind) {
            (PatternKind::Bind(_), ExprKind::Literal(literal)) => return self.literal(literal),
            _ => self.terms.leaf(Op::Value(id)),
        };
        self.need(value.unary(Op::Returns));
        self.typed(value, &self.model[id].ty)
    }

    /// A function by name, which is unknown if it depends on the class of an object.
    pub(super) fn function(&mut self, e: &Expr) -> Term<'a> {
        let callee = Callee::of(self.model, self.module, e);
        let function = callee.and_then(|callee| match *callee.targets {
            [Routine::Function(id)] if !self.model.is_left_to_subclasses(callee.targets[0]) => {
                let types = callee.type_arguments.iter().map(|ty| self.resolve(ty));
                Some(self.terms.leaf(Op::Function(id, types.collect())))
            }
            _ => None,
        });
        function.unwrap_or_else(|| self.arbitrary(&e.ty))
    }

    pub(super) fn closure(&mut self, function: &Arc<Function>, slot: Option<LocalId>) -> Term<'a> {
        let nodes = function.nodes().into_iter().flat_map(Node::descendants);
        let (mut captured, mut is_stateful) = (Vec::new(), false);
        for node in nodes {
            match node {
                Node::Expr(e) => match &e.kind {
                    ExprKind::Local(used) if Some(*used) != slot => captured.push(*used),
                    ExprKind::Function { .. } | ExprKind::Field(..) => {
                        is_stateful |= self.may_vary(e)
                    }
                    ExprKind::Operation { .. } | ExprKind::New { .. } | ExprKind::Time => {
                        is_stateful = true
                    }
                    _ => {}
                },
                Node::Pattern(_) | Node::Stmt(_) => {}
            }
        }
        captured.sort();
        captured.dedup();
        captured.retain(|slot| self.locals.contains_key(slot));
        let values: Vec<_> = captured.iter().map(|slot| self.locals[slot]).collect();
        is_stateful |= values.iter().any(|&value| self.context.is_volatile(value));
        self.context.closures.push(Closure {
            function: function.clone(),
            slot,
            captured,
            type_arguments: self.type_arguments.clone(),
            is_stateful,
        });
        self.terms
            .make(Op::Closure(self.context.closures.len() - 1), &values)
    }

    /// Whether an expression names a routine whose calls may each give another value.
    fn may_vary(&self, head: &Expr) -> bool {
        let varies = |target: &Routine| match *target {
            Routine::Function(id) => self.context.is_stateful(id),
            Routine::Operation(_) => true,
        };
        Callee::of(self.model, self.module, head)
            .is_some_and(|callee| callee.targets.iter().any(varies))
    }

    pub(super) fn apply(&mut self, e: &Expr, callee: &Expr, arguments: &[Expr]) -> Term<'a> {
        let function = self.expr(callee);
        let argument = |argument: &Expr| match argument.kind {
            // Its type says at once what would take a proof about each of its members.
            ExprKind::SeqComprehension { .. } | ExprKind::SetComprehension { .. } => {
                self.operand(argument)
            }
            _ => self.expr(argument),
        };
        let arguments: Vec<_> = arguments.iter().map(argument).collect();
        let head = Chain::of(e).head;
        let is_function = self
            .model
            .members(&callee.ty)
            .iter()
            .all(|ty| matches!(ty, Type::Function(_)));
        let is_named = matches!(function.op, Op::Function(..));
        if !is_function
            || self.may_vary(head)
            || !is_named && self.context.effects.dynamic().is_stateful
        {
            return self.arbitrary(&e.ty);
        }
        let result = self.call(function, &arguments);
        self.typed(result, &e.ty)
    }

    pub(super) fn call(&mut self, function: Term<'a>, arguments: &[Term<'a>]) -> Term<'a> {
        if self.context.is_volatile(function) {
            return self.arbitrary(&Type::Any);
        }
        let operands = [&[function], arguments].concat();
        self.need(self.terms.make(Op::Returns, &operands));
        if let Some(claim) = self
            .context
            .hypothesis
            .as_ref()
            .and_then(|claim| claim.on(&operands))
        {
            self.know(claim);
        }
        self.terms.make(Op::Apply, &operands)
    }

    pub(super) fn accepts(&mut self, function: &Expr, arguments: &[Expr]) -> Term<'a> {
        let operands = [vec![self.expr(function)], self.exprs(arguments)].concat();
        let (mut head, mut groups) = (operands[0], 1);
        while head.op == Op::Apply {
            (head, groups) = (head.args[0], groups + 1);
        }
        // A curried function's precondition is about its last arguments.
        if matches!(head.op, Op::Function(id, _) if self.model[id].parameters.iter().skip(groups).any(|group| !group.is_empty()))
        {
            return self.terms.truth(true);
        }
        self.doubt();
        match self.context.is_volatile(operands[0]) {
            true => self.unknown().holds(),
            false => self.terms.make(Op::Accepts, &operands),
        }
    }

    /// Binds a function's parameters, and tells whether its precondition holds.
    fn pass(&mut self, function: &Function, arguments: &[Term<'a>]) -> Term<'a> {
        for (parameter, &argument) in function.parameters.iter().flatten().zip(arguments) {
            self.receive(parameter, argument);
        }
        let pre = function.pre.as_ref();
        pre.map_or(self.terms.truth(true), |pre| self.formula(&pre.expression))
    }

    fn receive(&mut self, parameter: &Parameter, value: Term<'a>) {
        self.narrow(value, &parameter.ty);
        self.locals.insert(parameter.local, value);
        let matches = self.matching(&parameter.pattern, value, &parameter.ty);
        self.need(matches);
    }

    fn unfold_call(
        &mut self,
        function: &Function,
        id: Option<FunctionId>,
        arguments: &[Term<'a>],
        result: Term<'a>,
    ) -> Unfolding<'a> {
        let (terms, yes) = (self.terms, self.terms.truth(true));
        let (pre, entry) = self.apart(|this| this.pass(function, arguments));
        let accepted = (entry.ensure(pre), entry.given(terms) & pre);
        let leads_back = id.is_none_or(|id| self.context.leads_back(id));
        let is_promised = matches!(function.body, Body::Implicit | Body::NotYetSpecified);
        let (definition, returns) = match &function.body {
            Body::Given(body) if is_small(body) => {
                let (value, checks) = self.apart(|this| this.branch(body, &function.result.ty));
                (
                    checks.given(terms) & result.equals(value),
                    checks.ensure(yes),
                )
            }
            _ => (yes, terms.truth(is_promised && !leads_back)),
        };
        let mut contract = Checks::default();
        if let Some(post) = &function.post {
            let is_inductive = leads_back && id.is_some() && !is_promised;
            self.context.wants_induction |= is_inductive;
            if !leads_back || is_inductive && self.context.allows_induction {
                ((), contract) = self.apart(|this| {
                    this.receive(&function.result, result);
                    this.insist(&post.expression);
                });
            }
        }
        Unfolding {
            name: function.name.clone(),
            source: match function.role {
                Role::Invariant(id) => Source::Invariant(self.model[id].name.clone()),
                _ => Source::Definition(function.name.clone()),
            },
            accepted,
            definition,
            contract: contract.given(terms),
            returns: entry.ensure(pre & returns),
            is_promised,
        }
    }

    fn unfold_value(&mut self, id: ValueId) -> Option<Unfolding<'a>> {
        let (terms, name) = (self.terms, &self.model[id]);
        let definition = &self.model[name.definition];
        if !is_small(&definition.value)
            || self
                .context
                .effects
                .is_knotted(Origin::Value(name.definition))
        {
            return None;
        }
        let value = self.expr(&definition.value);
        let matches = self.matching(&definition.pattern, value, &definition.value.ty);
        self.need(matches);
        let own = *self.locals.get(&name.local)?;
        let yes = terms.truth(true);
        Some(Unfolding {
            name: name.name.clone(),
            source: Source::Definition(name.name.clone()),
            accepted: (yes, yes),
            definition: self.checks.given(terms) & terms.leaf(Op::Value(id)).equals(own),
            contract: yes,
            returns: self.checks.ensure(yes),
            is_promised: false,
        })
    }
}

/// Looks behind a call, given as the function and its arguments, or behind a value.
pub fn unfold<'a>(context: &mut Context<'a>, operands: &[Term<'a>]) -> Option<Unfolding<'a>> {
    let (terms, model) = (context.terms, context.model);
    let (mut head, mut groups) = (operands[0], vec![&operands[1..]]);
    while let (Op::Apply, [function, arguments @ ..]) = head.view() {
        head = *function;
        groups.insert(0, arguments);
    }
    let (function, id, closure) = match head.op() {
        Op::Value(id) if operands.len() == 1 && operands[0] == head => {
            let is_stateful = context
                .effects
                .footprint(Origin::Value(model[*id].definition))
                .is_stateful;
            let mut translator = Translator::new(context, model[*id].module);
            return translator
                .unfold_value(*id)
                .filter(|_| !is_stateful || reads_no_variable(model, *id));
        }
        Op::Function(id, _) if !context.is_stateful(*id) => (model[*id].clone(), Some(*id), None),
        Op::Closure(index) if !context.is_volatile(head) => {
            let closure = context.closures[*index].clone();
            (closure.function.clone(), None, Some(closure))
        }
        _ => return None,
    };
    let mut translator = Translator::new(context, function.module);
    let mut types = 0;
    if let Op::Function(_, given) = head.op() {
        types = given.len();
        translator.type_arguments = function
            .type_parameters
            .iter()
            .cloned()
            .zip(given.iter().cloned())
            .collect();
    } else if let Some(closure) = closure {
        translator.type_arguments = closure.type_arguments;
        translator.locals.extend(
            closure
                .captured
                .into_iter()
                .zip(head.args().iter().copied()),
        );
        translator
            .locals
            .extend(closure.slot.map(|slot| (slot, head)));
    }
    let is_whole = function
        .parameters
        .iter()
        .map(Vec::len)
        .eq(groups.iter().map(|group| group.len()));
    let is_sound =
        !matches!(function.body, Body::Invalid) && types == function.type_parameters.len();
    let result = terms.make(Op::Apply, operands);
    (is_whole && is_sound).then(|| translator.unfold_call(&function, id, &groups.concat(), result))
}

/// A value is worked out before any run, when variables may have had other values.
fn reads_no_variable(model: &Model, id: ValueId) -> bool {
    let reads = |e: &Expr| match &e.kind {
        ExprKind::Variable(_) => true,
        ExprKind::Field(_, selector) => selector.members().next().is_some(),
        _ => false,
    };
    !Node::from(&model[model[id].definition].value)
        .expressions()
        .any(reads)
}

fn is_small(e: &Expr) -> bool {
    Node::from(e).descendants().nth(MAX_BODY).is_none()
}
