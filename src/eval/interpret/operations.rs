//! Runs an operation: its permission, contract, measure and body.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::functions::broken;
use super::measures::Entry;
use super::objects::is_of_old;
use super::statements::Flow;
use crate::eval::{Cause, Evaluator, Fault, Frame, ObjectId, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::VariableId;
use crate::types::{Body, Contract, Expr, ExprKind, HistoryCounter, Node, Operation, OperationId};

const STARTED: usize = 0;
const FINISHED: usize = 1;

/// What an operation needs to know of the state before it.
pub(super) struct OldNames {
    variables: Vec<VariableId>,
    looks_into_objects: bool,
}

impl OldNames {
    fn of(operation: &Operation) -> OldNames {
        let mut nodes = operation.contract.nodes();
        if let Body::Given(body) = &operation.body {
            nodes.push(body.into());
        }
        let mut names = OldNames {
            variables: Vec::new(),
            looks_into_objects: false,
        };
        for expr in nodes.into_iter().flat_map(Node::expressions) {
            match &expr.kind {
                ExprKind::Old(variable) if !names.variables.contains(variable) => {
                    names.variables.push(*variable)
                }
                ExprKind::Field(object, selector) if selector.members().next().is_some() => {
                    names.looks_into_objects |= is_of_old(object)
                }
                _ => {}
            }
        }
        names
    }
}

impl Evaluator<'_> {
    /// The arguments are of their parameters' types.
    pub(super) fn run_operation(
        &mut self,
        id: OperationId,
        object: Option<ObjectId>,
        arguments: Vec<Value>,
        entry: Entry,
    ) -> Outcome {
        let operation = &self.model[id];
        let mut frame = self.frame_for(&operation.locals);
        for (parameter, argument) in operation.parameters.iter().zip(arguments) {
            frame[parameter.local] = argument;
        }
        self.run_operation_in(id, object, &mut frame, entry)
    }

    /// The frame holds the arguments, in the parameters' own slots, and is used up.
    pub(super) fn run_operation_in(
        &mut self,
        id: OperationId,
        object: Option<ObjectId>,
        frame: &mut Frame,
        entry: Entry,
    ) -> Outcome {
        frame.object = object.filter(|_| !self.model[id].is_static);
        let outcome = self.admit(id, frame, entry);
        self.release(frame);
        if !self.model[id].is_pure && matches!(outcome, Err(Stop::Unknown(_))) {
            // What was not run may have changed the store.
            self.run.effects += 1;
        }
        outcome
    }

    fn admit(&mut self, id: OperationId, frame: &mut Frame, entry: Entry) -> Outcome {
        let (operation, site) = (&self.model[id], entry.site);
        self.require_store(site)?;
        if matches!(operation.body, Body::Invalid) {
            return Err(Stop::unknown(Cause::Invalid, site));
        }
        if operation.is_async {
            return Err(Stop::unknown(
                Cause::Other("an `async` operation needs another thread"),
                site,
            ));
        }
        self.activate(
            (&operation.name, operation.module),
            site,
            frame,
            |this, frame| {
                if !this.facts.has_permissions {
                    return this.run_contract(id, frame, entry);
                }
                this.await_permission(id, frame.object, site)?;
                this.count_call(id, frame.object, STARTED);
                let outcome = this.run_contract(id, frame, entry);
                this.count_call(id, frame.object, FINISHED);
                outcome
            },
        )
    }

    fn run_contract(&mut self, id: OperationId, frame: &mut Frame, entry: Entry) -> Outcome {
        let operation = &self.model[id];
        self.bind_parameters(
            operation.parameters.iter(),
            Fault::OperationParameterPatterns,
            frame,
        )?;
        let promises = self.promises(&operation.contract, frame)?;
        if promises.is_empty() {
            return Err(broken(
                "precondition",
                &operation.name,
                Fault::OperationPrecondition,
                entry.site,
            ));
        }
        self.remember_old(id, frame, entry.site)?;
        let measure = operation.measure.as_ref();
        let result = self.measured(
            measure,
            Fault::RecursiveOperation,
            entry,
            frame,
            |this, frame| this.run_body(operation, frame, entry.site),
        )?;
        let blamed = operation.contract.first_outcome();
        let Some(first) = blamed.filter(|_| promises[0].is_some()) else {
            return Ok(result);
        };
        self.bind_result(&operation.result, &result, frame)?;
        match self.find(promises, |this, promise| this.passes(promise, frame))? {
            Some(_) => Ok(result),
            None => Err(broken(
                "postcondition",
                &operation.name,
                Fault::OperationPostcondition,
                first.span,
            )),
        }
    }

    /// The postcondition if the precondition holds, and the outcome of each `errs` case that
    /// applies. One of them must hold afterwards.
    pub(super) fn promises<'c>(
        &mut self,
        contract: &'c Contract,
        frame: &mut Frame,
    ) -> Outcome<SmallVec<[Option<&'c Expr>; 2]>> {
        let mut promises = SmallVec::new();
        if self.passes(contract.pre.as_ref(), frame)? {
            promises.push(contract.post.as_ref());
        }
        for (condition, outcome) in &contract.errors {
            if self.test(condition, frame)? {
                promises.push(Some(outcome));
            }
        }
        Ok(promises)
    }

    fn run_body(&mut self, operation: &Operation, frame: &mut Frame, site: Span) -> Outcome {
        let Body::Given(body) = &operation.body else {
            let name = (&operation.name, operation.module);
            let value = self.run_bodiless(
                &operation.body,
                name,
                operation.parameters.iter(),
                frame,
                site,
            )?;
            self.run.effects += u64::from(!operation.is_pure);
            return match frame.object.filter(|_| operation.is_constructor) {
                Some(made) => Ok(Value::Object(made)),
                None => self
                    .require_type(&value, &operation.result.ty, site)
                    .map(|()| value),
            };
        };

        let result = &operation.result.ty;
        match (self.run_statement(body, frame)?, frame.object) {
            (_, Some(object)) if operation.is_constructor => Ok(Value::Object(object)),
            (Flow::PassOn(value, call), _) => {
                self.require_type(&value, result, call).map(|()| value)
            }
            (Flow::Next | Flow::Return(Value::Void), _)
                if !self.fits(&Value::Void, result, site)? =>
            {
                let message = format!("`{}` ends without returning a value", operation.name);
                Err(Stop::error(Fault::Subtype, operation.name_span, message))
            }
            (Flow::Next, _) => Ok(Value::Void),
            (Flow::Return(value), _) => Ok(value),
        }
    }

    fn remember_old(&mut self, id: OperationId, frame: &mut Frame, site: Span) -> Outcome<()> {
        let find = || Rc::new(OldNames::of(&self.model[id]));
        let names = self.facts.old_names[id.0 as usize].get_or_insert_with(find);
        let names = names.clone();
        for variable in &names.variables {
            let value = self.variable_or_void(*variable, frame, site)?;
            frame.old.push((*variable, value));
        }
        if names.looks_into_objects {
            self.budget
                .charge(self.run.store.object_count() as u64, site)?;
            frame.old_store = Some(Arc::new(self.run.store.clone()));
        }
        Ok(())
    }

    fn await_permission(
        &mut self,
        id: OperationId,
        object: Option<ObjectId>,
        site: Span,
    ) -> Outcome<()> {
        let model = self.model;
        let class = object.and_then(|object| self.run.store.object(object));
        let lineage = &model[class.map_or(model[id].module, |object| object.class)].lineage;
        let permissions = lineage.iter().flat_map(|class| &model[*class].permissions);
        for (_, permission) in permissions.filter(|(guarded, _)| *guarded == id) {
            let outer = self.run.requested.replace(id);
            let answer = self.run_snippet(
                permission,
                (&model[id].name, model[id].module),
                object,
                site,
            );
            self.run.requested = outer;
            if answer? != Value::Bool(true) {
                let reason = "the call waits for a permission that needs another thread";
                return Err(Stop::unknown(Cause::Other(reason), site));
            }
        }
        Ok(())
    }

    fn count_call(&mut self, id: OperationId, object: Option<ObjectId>, event: usize) {
        self.run.store.history.entry((object, id)).or_default()[event] += 1;
    }

    /// The counts are known only for the one thread that is asking for permission.
    pub(super) fn history(
        &self,
        counter: HistoryCounter,
        operations: &[OperationId],
        frame: &Frame,
        span: Span,
    ) -> Outcome {
        let Some(requested) = self.run.requested else {
            return Err(Stop::unknown(
                Cause::Other("history counters depend on other threads"),
                span,
            ));
        };
        let count = |id: &OperationId| {
            let owner = frame.object.filter(|_| !self.model[*id].is_static);
            let counts = self.run.store.history.get(&(owner, *id));
            let [started, finished] = counts.copied().unwrap_or_default();
            let waiting = i64::from(*id == requested);
            match counter {
                HistoryCounter::Act => started,
                HistoryCounter::Fin => finished,
                HistoryCounter::Active => started - finished,
                HistoryCounter::Req => started + waiting,
                HistoryCounter::Waiting => waiting,
            }
        };
        Ok(Value::int(operations.iter().map(count).sum()))
    }
}
