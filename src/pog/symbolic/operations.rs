//! The obligations of operations, constructors, instance variables and threads.

use super::definitions::Raiser;
use super::recursion::Caller;
use super::{Activation, Place, Walker};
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
        self.walk(module, name, Origin::Operation(id), locals, |walker| {
            walker.follows_state = true;
            walker.subject.entry.runs = matches!(operation.body, Body::Given(_));
            walker.enter_operation(id);
            walker.run_operation(id);
        });
        // A clause is total on its own, whatever the body does.
        if let Some(pre) = &contract.pre {
            self.walk(module, name, Origin::Formula, locals, |walker| {
                walker.quietly(|walker| walker.bind_inputs(id));
                walker.total_clause(pre, Origin::Operation(id), false);
            });
        }
        if let Some(post) = &contract.post {
            self.walk(module, name, Origin::Formula, locals, |walker| {
                walker.quietly(|walker| walker.enter_operation(id));
                walker.any_outcome(id);
                walker.total_clause(
                    post,
                    Origin::Operation(id),
                    !matches!(operation.body, Body::Given(_)),
                );
            });
        }
    }

    /// The initialisers of a class, its invariants, its permission predicates and its thread.
    pub(super) fn class(&mut self, class: ModuleId) {
        let model = self.model;
        let Module {
            name,
            invariants,
            permissions,
            thread,
            span,
            ..
        } = &model[class];
        let title = format!("inv_{name}").into();
        self.walk(
            class,
            &title,
            Origin::Construction(class),
            &Locals::default(),
            |walker| {
                walker.follows_state = true;
                walker.subject.entry.runs = true;
                walker.initialise(class, true);
            },
        );
        self.walk(
            class,
            &title,
            Origin::Invariant(class),
            &Locals::default(),
            |walker| {
                walker.enter_class(walker.effects.footprint(Origin::Invariant(class)), *span);
                // Each invariant is evaluated only once those before it have held.
                for &ancestor in &model[class].lineage {
                    for invariant in &model[ancestor].invariants {
                        walker.activation = Activation::new(ancestor, &invariant.locals);
                        walker.muted += u32::from(ancestor != class || invariants.is_empty());
                        let holds = walker.expr(&invariant.expression);
                        walker.muted = 0;
                        walker.assume(holds);
                    }
                }
            },
        );
        for (id, permission) in permissions {
            self.walk(
                class,
                &model[*id].name,
                Origin::Formula,
                &permission.locals,
                |walker| {
                    walker.enter_object(Node::from(&permission.expression), *span);
                    walker.expr(&permission.expression);
                },
            );
        }
        if let Some(thread) = thread {
            self.walk(
                class,
                &"thread".into(),
                Origin::Thread(class),
                &thread.locals,
                |walker| {
                    walker.follows_state = true;
                    walker.subject.entry.runs = true;
                    walker.enter_object(Node::from(&thread.body), *span);
                    walker.stmt(&thread.body);
                },
            );
        }
    }
}

impl Walker<'_> {
    /// Starts from any object of the class, whether or not it meets its invariants.
    fn enter_class(&mut self, footprint: &Footprint, span: Span) {
        let binds = self.state_binds(footprint, true, span);
        self.forall(binds);
        self.subject.entry.steps = self.path.steps.len();
    }

    fn enter_object(&mut self, code: Node, span: Span) {
        self.enter_class(&self.effects.footprint_of(&self.scan([code])), span);
        let holds = self.object_invariants(None, Quantifier::Exists, |_, _, _| true);
        self.assume(holds);
        self.subject.entry.steps = self.path.steps.len();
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
        } else if !operation.is_static {
            let holds = self.object_invariants(None, Quantifier::Exists, |_, _, _| true);
            self.assume(holds);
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
        let value = self.body(body);
        self.callers.clear();
        if operation.is_constructor {
            self.end_construction(operation.name_span);
        }
        let Some(post) = &contract.post else { return };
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
        let frame = self.frame(&operation.contract);
        for &place in &frame {
            binds.extend(self.next_version(place).as_ref().map(formula::type_bind));
        }
        // What is left of calls and of other objects' variables is read in the new state.
        for (id, slot) in &mut self.subject.entry.state {
            *slot = formula::slot_of(&self.path.versions[&Place::Variable(*id)]).unwrap_or(*slot);
        }
        self.forall(binds);
        let kept = self.invariants_over(&frame, operation.name_span);
        self.assume(kept);
        self.subject.entry.steps = self.path.steps.len();
    }

    /// Raises the totality of an operation's clause, and the obligations within it that it rests
    /// on. Those are listed only where the walk of the operation does not list them.
    fn total_clause(&mut self, clause: &Expr, owner: Origin, is_listed: bool) {
        self.subject.owner = owner;
        let start = self.drafts.len();
        let value = match is_listed {
            true => self.expr(clause),
            false => self.unlisted(|walker| walker.expr(clause)),
        };
        let inner = self.drafts.len() - start;
        let scan = self.scan([clause.into()]);
        let premises = Premises::Incomplete("".into());
        self.raise_goal(Kind::TotalFunction, clause.span, |_| {
            Goal::Defined(value, premises)
        });
        if let Some(draft) = self.drafts.get_mut(start + inner) {
            draft.totality = Some(super::Totality::Clause(inner, scan));
        }
    }

    /// Runs the initialisers of a new object. With `is_subject`, the class's own raise their
    /// obligations, and so does its invariant if no constructor is there to establish it.
    fn initialise(&mut self, class: ModuleId, is_subject: bool) {
        let model = self.model;
        self.is_guarded = false;
        if is_subject {
            let statics = model[class]
                .variables
                .iter()
                .map(|&id| Origin::Variable(id));
            let footprint = self
                .effects
                .footprint_of_all(statics.chain([Origin::Construction(class)]));
            self.enter_class(&footprint, model[class].span);
        }
        let (outer, title) = (self.activation.clone(), self.subject.definition.clone());
        for &id in model[class]
            .lineage
            .iter()
            .flat_map(|&ancestor| &model[ancestor].variables)
        {
            let variable = &model[id];
            let Some(initial) = variable
                .initial
                .as_ref()
                .filter(|_| is_subject || !variable.is_static)
            else {
                continue;
            };
            self.activation = Activation::new(variable.module, &initial.locals);
            self.subject.definition = variable.name.clone();
            let is_own = is_subject && variable.module == class;
            self.muted += u32::from(!is_own);
            if variable.is_static {
                let origin = std::mem::replace(&mut self.subject.origin, Origin::Variable(id));
                self.aside(|walker| walker.expr(&initial.expression));
                self.subject.origin = origin;
            } else {
                let value = self.expr(&initial.expression);
                self.set(Place::Variable(id), &value);
            }
            self.muted -= u32::from(!is_own);
        }
        (self.activation, self.subject.definition) = (outer, title);
        let implicit = model[class]
            .lineage
            .iter()
            .filter(|&&ancestor| ancestor != class)
            .flat_map(|&a| model.constructors(a));
        let implicit = implicit
            .filter(|&id| model[id].parameters.is_empty())
            .map(Origin::Operation);
        self.havoc(
            &self.effects.footprint_of_all(implicit),
            &Abstraction::Call("a superclass's constructor".into()),
        );
        let first = model[class]
            .invariants
            .first()
            .filter(|_| is_subject && model.constructors(class).next().is_none());
        if let Some(invariant) = first {
            self.end_construction(invariant.expression.span);
        }
    }

    /// A constructor starts from the initialisers' values, unless other code can come before it.
    fn begin_construction(&mut self, id: OperationId) {
        let class = self.model[id].module;
        self.subject.entry.steps = self.path.steps.len();
        self.is_guarded = false;
        if self.model.subclasses(class).len() == 1
            && !self.effects.is_called(Routine::Operation(id))
        {
            self.initialise(class, false);
        }
    }

    /// The object must now meet the invariants of its own class; a subclass establishes its own.
    fn end_construction(&mut self, site: Span) {
        let class = self.subject.module;
        let is_own = |walker: &Self, owner, _: &Snippet| walker.model.is_subclass(class, owner);
        let holds = self.object_invariants(None, Quantifier::Forall, is_own);
        if !formula::is_truth(&holds, true) {
            self.raise(Kind::StateInvariant, site, |_| holds);
        }
    }
}
