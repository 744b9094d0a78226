//! The `values` of a model, worked out on first use; and initialising all of it.

use std::sync::Arc;

use super::state::spelt_out;
use crate::eval::{Cause, Evaluator, Fault, Frame, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Body, Definition, ModuleId, ValueDefinitionId, ValueId, VariableId};

/// The budget for working out a value once for all runs.
const CONSTANT_STEPS: u64 = 5_000_000;

/// What is known of a value definition.
#[derive(Clone)]
pub(super) enum Constant {
    Unread,
    Pending,
    Known {
        slots: Arc<[Value]>,
        is_loose: bool,
    },
    Failed(Stop),
    /// It uses the store or takes long, so each run works it out at its own cost.
    PerRun,
}

/// Something that a run is giving its first value.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::eval) enum Initialising {
    Value(ValueDefinitionId),
    State(ModuleId),
    Variable(VariableId),
}

impl Evaluator<'_> {
    /// Works out all values, initial states and static variables, and builds a `system`.
    pub fn initialise(&mut self) -> Outcome<()> {
        let model = self.model;
        for module in &model.modules {
            for definition in &module.definitions {
                match *definition {
                    Definition::Value(id) => drop(self.value_definition(id)?),
                    Definition::Variable(id) if model[id].is_static => {
                        self.initialise_variable(id, model[id].span)?
                    }
                    _ => {}
                }
            }
        }
        for module in &model.modules {
            let init = module.state.as_ref().and_then(|state| state.initial);
            // A state that is only described is looked for if a run needs it.
            if let (Some(init), Some(field)) = (init.map(|id| &model[id]), module.variables.first())
                && let (Body::Given(body), Some(parameter)) =
                    (&init.body, init.parameters.iter().flatten().next())
                && spelt_out(parameter, body).is_some()
            {
                self.initialise_variable(*field, init.span)?;
            }
        }
        if let Some(system) = model.system() {
            self.construct(system, None, Vec::new(), model[system].span)?;
        }
        Ok(())
    }

    /// The value of a name in a `values` section.
    pub fn constant(&mut self, id: ValueId) -> Outcome {
        let name = &self.model[id];
        let slots = self.value_definition(name.definition)?;
        Ok(slots.get(name.local.index()).cloned().unwrap_or_default())
    }

    fn value_definition(&mut self, id: ValueDefinitionId) -> Outcome<Arc<[Value]>> {
        let (index, span) = (id.0 as usize, self.model[id].span);
        if matches!(self.facts.constants[index], Constant::Unread) {
            self.facts.constants[index] = Constant::Pending;
            let constant = self.work_out_aside(id);
            self.facts.constants[index] = constant.clone().unwrap_or(Constant::Unread);
            constant?;
        }
        match &self.facts.constants[index] {
            Constant::Known { slots, is_loose } => {
                if *is_loose {
                    self.run.choices.note_unlisted(span);
                }
                Ok(slots.clone())
            }
            Constant::Failed(stop) => Err(stop.clone()),
            Constant::PerRun => self.work_out_in_run(id),
            Constant::Unread | Constant::Pending => Err(cycle(self.name_of(id), span)),
        }
    }

    /// It fails with what must not be kept, because another run might fare differently.
    fn work_out_aside(&mut self, id: ValueDefinitionId) -> Outcome<Constant> {
        let (outcome, run) = self.aside(CONSTANT_STEPS, |this| this.bind_constant(id));
        Ok(match outcome {
            Err(Stop::Interrupted) => return Err(Stop::Interrupted),
            _ if run.wanted_store => Constant::PerRun,
            Err(Stop::Unknown(doubt)) if doubt.cause == Cause::Steps => Constant::PerRun,
            Err(Stop::Error(error)) if error.fault == Fault::Cycle => {
                return Err(Stop::Error(error));
            }
            Err(stop) => Constant::Failed(stop),
            Ok(slots) => Constant::Known {
                slots,
                is_loose: run.choices.met > 0,
            },
        })
    }

    fn work_out_in_run(&mut self, id: ValueDefinitionId) -> Outcome<Arc<[Value]>> {
        let span = self.model[id].span;
        self.require_store(span)?;
        if let Some(slots) = self.run.store.constants.get(&id) {
            return Ok(slots.clone());
        }
        let name = self.name_of(id).to_owned();
        let slots = self.initialising(Initialising::Value(id), &name, span, |this| {
            this.bind_constant(id)
        })?;
        self.run.store.constants.insert(id, slots.clone());
        Ok(slots)
    }

    fn bind_constant(&mut self, id: ValueDefinitionId) -> Outcome<Arc<[Value]>> {
        let definition = &self.model[id];
        let name = (&self.name_of(id).into(), definition.module);
        let mut frame = Frame::named(&definition.locals);
        self.activate(name, definition.span, &mut frame, |this, frame| {
            let value = this.eval(&definition.value, frame)?;
            this.bind_value(&definition.pattern, &value, frame)
        })?;
        Ok(frame.slots.into())
    }

    fn name_of(&self, id: ValueDefinitionId) -> &str {
        let first = self.model[id].names.first();
        first.map_or("-", |name| &self.model[*name].name)
    }

    /// Runs an initialiser, unless that would be from inside itself.
    pub(super) fn initialising<T>(
        &mut self,
        what: Initialising,
        name: &str,
        span: Span,
        code: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.run.initialising.contains(&what) {
            return Err(cycle(name, span));
        }
        self.run.used_initial_state = true;
        self.run.initialising.push(what);
        let outcome = code(self);
        self.run.initialising.pop();
        outcome
    }
}

fn cycle(name: &str, span: Span) -> Stop {
    Stop::error(
        Fault::Cycle,
        span,
        format!("`{name}` is needed to work out its own value"),
    )
}
