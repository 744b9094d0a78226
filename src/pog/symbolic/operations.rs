//! The obligations of operations, constructors, instance variables and threads.

use super::definitions::Raiser;
use super::recursion::Caller;
use super::{Activation, Draft, Place, Walker};
use crate::pog::effects::Footprint;
use crate::pog::formula;
use crate::pog::{Abstraction, Goal, Kind, Origin, Premises, Step};
use crate::source::Span;
use crate::types::*;

impl Raiser<'_> {
    pub(super) fn operation(&mut self, id: OperationId) {
        let operation = &self.model[id];
        let contract = &operation.contract;
        let (name, module, locals) = (&operation.name, operation.module, &operation.locals);
        if matches!(operation.body, Body::Invalid) {
            return;
        }
        let run = |walker: &mut Walker| {
            walker.follows_state = true;
            walker.subject.entry.runs = matches!(operation.body, Body::Given(_));
            walker.enter_operation(id);
            walker.run_operation(id);
        };
        // Such an operation cannot rely on the invariants, except where a write is checked
        // against them: that happens only on an object that has met them before.
        let is_early = self.effects.may_run_unguarded(id) && !operation.is_constructor;
        let is_check = |draft: &Draft| draft.obligation.kind == Kind::StateInvariant;
        self.walk(module, name, Origin::Operation(id), locals, |walker| {
            run(walker);
            walker.drafts.retain(|draft| !is_early || is_check(draft));
        });
        if is_early {
            self.walk(module, name, Origin::Operation(id), locals, |walker| {
                walker.is_guarded = false;
                run(walker);
                walker.drafts.retain(|draft| !is_check(draft));
            });
        }
        // A clause is total on its own, whatever the body does.
        if let Some(pre) = &contract.pre {
            self.walk(module, name, Origin::Formula, locals, |walker| {
                walker.is_guarded = !is_early;
                walker.quietly(|walker| walker.bind_inputs(id));
                walker.total_clause(pre, false);
            });
        }
        if let Some(post) = &contract.post {
            self.walk(module, name, Origin::Formula, locals, |walker| {
                walker.is_guarded = !is_early;
                walker.quietly(|walker| {
                    walker.enter_operation(id);
                    // In an error case, the postcondition is not asked.
                    for pre in contract.pre.iter().filter(|_| !contract.errors.is_empty()) {
                        let holds = walker.expr(pre);
                        walker.assume(holds);
                    }
                });
                walker.any_outcome(id);
                walker.total_clause(post, !matches!(operation.body, Body::Given(_)));
            });
        }
    }

    /// The initialisers of a class, its invariants, its permission predicates and its thread.
    pub(super) fn class(&mut self, class: ModuleId) {
        let (model, none) = (self.model, Locals::default());
        let Module {
            name,
            permissions,
            thread,
            span,
            ..
        } = &model[class];
        let title = format!("inv_{name}").into();
        self.initialisers(class, &title);
        self.walk(class, &title, Origin::Invariant(class), &none, |w| {
            w.own_invariants(class)
        });
        for (id, Snippet { locals, expression }) in permissions {
            self.walk(class, &model[*id].name, Origin::Formula, locals, |walker| {
                walker.enter_object(expression.into(), *span);
                walker.expr(expression);
            });
        }
        if let Some(Thread { locals, body }) = thread {
            let origin = Origin::Thread(class);
            self.walk(class, &"thread".into(), origin, locals, |walker| {
                walker.follows_state = true;
                walker.subject.entry.runs = true;
                walker.enter_object(body.into(), *span);
                walker.stmt(body);
            });
        }
    }
}

impl Walker<'_> {
    /// Starts from any object of the class, whether or not it meets its invariants.
    pub(super) fn enter_class(&mut self, footprint: &Footprint, span: Span) {
        let binds = self.state_binds(footprint, true, span);
        self.forall(binds);
        self.subject.entry.steps = self.path.steps.len();
    }

    /// Each invariant is evaluated only once those before it have held.
    fn own_invariants(&mut self, class: ModuleId) {
        let model = self.model;
        self.enter_class(
            self.effects.footprint(Origin::Invariant(class)),
            model[class].span,
        );
        for &ancestor in &model[class].lineage {
            for Snippet { locals, expression } in &model[ancestor].invariants {
                self.activation = Activation::new(ancestor, locals);
                let holds = match ancestor == class {
                    true => self.expr(expression),
                    false => self.quietly(|walker| walker.expr(expression)),
                };
                self.assume(holds);
            }
        }
    }

    fn enter_object(&mut self, code: Node, span: Span) {
        self.enter_class(&self.effects.footprint_of(&self.scan([code])), span);
        self.suppose_invariants();
        self.subject.entry.steps = self.path.steps.len();
    }

    fn suppose_invariants(&mut self) {
        self.suppose_statics();
        if self.subject.entry.receiver.is_some() {
            let is_new = |walker: &Self, class, invariant: &Snippet| {
                !invariant.is_static(walker.model) || !walker.has_statics_of(class)
            };
            let holds = self.object_invariants(None, Quantifier::Exists, is_new);
            self.assume(holds);
        }
    }

    /// Binds the arguments and the state, and supposes that the invariants hold.
    fn bind_inputs(&mut self, id: OperationId) {
        let operation = &self.model[id];
        let parameters: Vec<_> = operation.parameters.iter().collect();
        let whole = self.needs_whole(
            &parameters,
            self.effects.is_recursive(Routine::Operation(id)),
        );
        let mut binds = self.parameter_binds(&parameters, whole);
        let mut footprint = self.effects.footprint(Origin::Operation(id)).clone();
        if operation.is_constructor {
            footprint = self.effects.footprint_of_all([
                Origin::Operation(id),
                Origin::Construction(operation.module),
            ]);
        }
        let externals = operation.contract.externals.iter().flatten();
        footprint.reads.extend(
            externals.filter_map(|external| match external.variable.kind {
                ExprKind::Variable(id) => Some(id),
                _ => None,
            }),
        );
        binds.extend(self.state_binds(&footprint, !operation.is_static, operation.name_span));
        self.forall(binds);
        self.subject.entry.arguments = parameters.len();
        self.subject.entry.steps = usize::MAX;
        self.activation.result = operation.result.ty.clone();
        if whole {
            self.unpack(&parameters, Kind::OperationPatterns);
        }
        if operation.is_constructor {
            self.begin_construction(id);
        } else if self.is_guarded {
            self.suppose_invariants();
        }
    }

    /// Goes as far as the start of the body.
    fn enter_operation(&mut self, id: OperationId) {
        self.bind_inputs(id);
        let operation = &self.model[id];
        let required = self.required(&operation.contract, operation.name_span);
        self.assume(required);
        let heirs = self.model.subclasses(operation.module).into_iter();
        let permissions = heirs.flat_map(|class| {
            self.model[class]
                .permissions
                .iter()
                .map(move |p| (class, p))
        });
        // A subclass's own predicate for the operation takes the place of this one.
        if let [(class, (_, permission))] = permissions
            .filter(|(_, (guarded, _))| *guarded == id)
            .collect::<Vec<_>>()[..]
            && class == operation.module
        {
            let permitted = self.snippet(class, permission, None, Quantifier::Exists);
            self.assume(permitted);
        }
        if !operation.is_constructor {
            self.subject.entry.steps = self.path.steps.len();
        }
        self.activation.old = self.path.versions.clone();
    }

    fn run_operation(&mut self, id: OperationId) {
        let operation = &self.model[id];
        let (contract, span) = (&operation.contract, operation.name_span);
        let has_result = operation.result.ty != Type::Void;
        let Body::Given(body) = &operation.body else {
            if contract.post.is_some() && !matches!(operation.body, Body::SubclassResponsibility) {
                let result = has_result.then_some(&operation.result);
                self.raise(Kind::OperationSatisfiability, span, |w| {
                    w.is_satisfiable(contract, result, span)
                });
            }
            return;
        };
        let routine = Routine::Operation(id);
        let measure = operation.measure.as_ref().map(|measure| self.expr(measure));
        if self.effects.is_recursive(routine) {
            let arguments = self.arguments(&operation.parameters.iter().collect::<Vec<_>>());
            let inputs = self.inputs(routine, &arguments, None);
            self.callers.push(Caller {
                measure,
                ..Caller::routine(routine, inputs)
            });
        }
        let value = self.body(operation, body);
        self.callers.clear();
        if operation.is_constructor {
            self.end_construction(operation.name_span);
        }
        let Some(post) = contract.first_outcome() else {
            return;
        };
        let value = if operation.is_constructor {
            Some(self.receiver(span))
        } else {
            value
        };
        if let Some(value) = value {
            let pattern = self.pattern(&operation.result.pattern);
            self.push(Step::Let(formula::definition(pattern, &value)));
        }
        let ensured = self.ensured(contract, span);
        self.raise(Kind::OperationPostcondition, post.span, |_| ensured);
    }

    /// Moves on to any result, and any state that the operation's frame allows.
    fn any_outcome(&mut self, id: OperationId) {
        let operation = &self.model[id];
        let results = (operation.result.ty != Type::Void).then_some(&operation.result);
        let mut binds = self.parameter_binds(results.as_slice(), false);
        let mut frame = self.frame(&operation.contract);
        let written = self.places_of(self.effects.footprint(Origin::Operation(id)));
        let (heaps, variables): (Vec<_>, Vec<_>) = written
            .into_iter()
            .partition(|place| matches!(place, Place::Heap(_)));
        frame.extend(variables);
        frame.sort();
        frame.dedup();
        for &place in &frame {
            binds.extend(self.next_version(place).as_ref().map(formula::type_bind));
        }
        // What is left of calls and of other objects' variables is read in the new state.
        for (id, slot) in &mut self.subject.entry.state {
            *slot = formula::slot_of(&self.path.versions[&Place::Variable(*id)]).unwrap_or(*slot);
        }
        self.forall(binds);
        let span = operation.name_span;
        let kept = match self.is_guarded || operation.is_constructor {
            true => self.invariants_over(&frame, span),
            false => formula::all(self.states_over(&frame, span), span),
        };
        self.assume(kept);
        self.subject.entry.steps = self.path.steps.len();
        // Without a precondition, nothing has been said of the other objects as they were.
        if operation.contract.pre.is_some() {
            self.forget(&heaps, &Abstraction::Call(operation.name.clone()));
        }
    }

    /// Raises the totality of an operation's clause, and the obligations within it that it rests
    /// on. Those are listed only where the walk of the operation does not list them.
    fn total_clause(&mut self, clause: &Expr, is_listed: bool) {
        let start = self.drafts.len();
        let value = match is_listed {
            true => self.expr(clause),
            false => {
                // The premises are only ever proved, for which it pays to look through calls.
                self.follows_state = true;
                self.aside(|walker| walker.unlisted(|walker| walker.expr(clause)));
                self.follows_state = false;
                self.quietly(|walker| walker.expr(clause))
            }
        };
        let inner = self.drafts.len() - start;
        let scan = self.scan([clause.into()]);
        let premises = Premises::Incomplete("".into());
        self.raise_goal(Kind::TotalFunction, clause.span, |_| {
            Goal::Defined(value, premises)
        });
        if let Some(draft) = self.drafts.get_mut(start + inner) {
            draft.totality = Some(super::Totality::Clause(inner, scan.into()));
        }
    }
}
