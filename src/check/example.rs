//! Writes a finding out for people: its bindings, its state and its call.

use super::{Binding, Example};
use crate::eval::{ObjectId, Printer, Value};
use crate::pog::{Goal, Origin, Step, Writer};
use crate::strategy::bench::{Bench, Making, Mode, Role, Test};
use crate::strategy::{Context, Finding};
use crate::types::{self, Body, ExprKind, Function, LocalId, Model, Pattern, Type, VariableId};

pub fn of(finding: &Finding, context: &Context) -> Example {
    let (bench, test) = (&context.bench, &finding.test);
    let (model, obligation) = (bench.model, bench.obligation);
    let writer = Writer::at_goal(model, obligation);
    let mut printer = Printer::new(model, Some(obligation.module)).with_store(&test.store);
    let show_type =
        |ty: &Type| model.show_type(&test.type_arguments.resolve(ty), obligation.module);
    let mut row = |name: String, ty: &Type, value: &Value| Binding {
        name,
        ty: show_type(ty),
        text: printer.print(value),
        value: value.clone(),
    };

    let entry = &obligation.entry;
    let frame = &finding.hit.frame;
    let is_state = |slot: &LocalId| {
        entry.receiver == Some(*slot) || entry.state.iter().any(|(_, s)| s == slot)
    };
    let mut bindings = Vec::new();
    for slot in quantified(bench)
        .into_iter()
        .filter(|slot| !is_state(slot) && frame[*slot] != Value::Void)
    {
        bindings.push(row(
            writer.name(slot),
            &obligation.locals[slot.index()].ty,
            &frame[slot],
        ));
    }
    // An argument that its pattern does not name, or does not match, is a part of it all the same.
    if bindings.is_empty() {
        let arguments = bench
            .binds
            .iter()
            .zip(&test.values)
            .filter(|(bind, _)| bind.role == Role::Argument);
        bindings
            .extend(arguments.map(|(bind, value)| row(bind.name().to_owned(), &bind.ty, value)));
    }

    let mut state = Vec::new();
    let receiver = bench.receiver(test);
    let class = receiver
        .and_then(|id| test.store.object(id))
        .map(|object| object.class);
    let is_mentioned = |id| {
        Test {
            values: bindings
                .iter()
                .map(|b| b.value.clone())
                .chain(entry.state.iter().map(|(_, slot)| frame[*slot].clone()))
                .collect(),
            ..test.clone()
        }
        .objects()
        .contains(&id)
    };
    // `self` has a row if its class or its identity is a part of the example.
    if let Some((id, class)) = receiver
        .zip(class)
        .filter(|&(id, class)| class != obligation.module || is_mentioned(id))
    {
        state.push(row(
            "self".to_owned(),
            &Type::Class(class),
            &Value::Object(id),
        ));
    }
    for &(id, slot) in entry
        .state
        .iter()
        .filter(|(_, slot)| frame[*slot] != Value::Void)
    {
        let variable = &model[id];
        // With no call to set it for, a variable goes by its version's name in the text.
        let name = match bench.has_call() {
            true => model.qualified(&variable.name, variable.module, obligation.module),
            false => writer.name(slot),
        };
        state.push(row(name, &variable.ty, &frame[slot]));
    }
    // A system's constructor runs after its initialisers, so their values are no initial state.
    let is_deployed = |(id, _): &(VariableId, _)| Some(model[*id].module) == model.system();
    let is_initial = test.is_initial && !entry.state.iter().any(is_deployed);
    let types = test.type_arguments.as_slice().iter();
    Example {
        types: types
            .map(|(name, ty)| (format!("@{name}"), show_type(ty)))
            .collect(),
        is_initial: is_initial && (receiver.is_some() || !state.is_empty()),
        call: call(bench, test),
        test: test.clone(),
        bindings,
        state,
    }
}

/// The locals that the obligation's quantifiers bind.
fn quantified(bench: &Bench) -> Vec<LocalId> {
    let obligation = bench.obligation;
    let binds = obligation.steps.iter().flat_map(|step| match &**step {
        Step::Forall(binds) => &binds[..],
        _ => &[],
    });
    let sought = match &obligation.goal {
        Goal::Holds(goal) if bench.mode == Mode::Witness => goal.binds(),
        _ => &[],
    };
    binds
        .chain(sought)
        .flat_map(|bind| &bind.patterns)
        .flat_map(Pattern::bound)
        .collect()
}

/// VDM that makes the call, once the state has been set.
pub(super) fn call(bench: &Bench, test: &Test) -> Option<String> {
    let (model, module) = (bench.model, bench.obligation.module);
    let mut objects = Objects {
        model,
        bench,
        names: Vec::new(),
        definitions: Vec::new(),
    };
    let receiver = bench.receiver(test);
    let is_alone = matches!(&test.made[..], [only] if Some(only.object) == receiver);
    for making in test.made.iter().filter(|_| test.is_initial) {
        objects.make(
            making,
            is_alone
                && !bench
                    .with_role(test, Role::Argument)
                    .any(Value::has_objects),
        )?;
    }
    let mut arguments = bench.with_role(test, Role::Argument);
    let mut list = |count: usize| objects.list(arguments.by_ref().take(count));
    let text = match bench.obligation.origin {
        _ if !bench.has_call() => return None,
        // An interpreter would run a record's invariant while it built the argument.
        Origin::Function(_)
            if bench
                .binds
                .iter()
                .any(|bind| matches!(bind.ty, Type::Maximal(_))) =>
        {
            return None;
        }
        Origin::Function(id) if is_named_measure(&model[id]) => return None,
        Origin::Function(id) => {
            let function = &model[id];
            let parameters = function
                .type_parameters
                .iter()
                .cloned()
                .map(Type::Parameter);
            let types: Vec<_> = parameters
                .map(|ty| model.show_type(&test.type_arguments.resolve(&ty), module))
                .collect();
            let types = if types.is_empty() {
                String::new()
            } else {
                format!("[{}]", types.join(", "))
            };
            let groups: Option<String> = function
                .parameters
                .iter()
                .map(|group| list(group.len()))
                .collect();
            format!("{}{types}{}", function.name, groups?)
        }
        Origin::Operation(id) if model[id].is_constructor => {
            format!("new {}{}", model[module].name, list(usize::MAX)?)
        }
        Origin::Operation(id) => {
            let arguments = list(usize::MAX)?;
            let object = objects.names.iter().find(|(id, _)| Some(*id) == receiver);
            let object = object.map(|(_, name)| format!("{name}."));
            format!(
                "{}{}{arguments}",
                object.unwrap_or_default(),
                model[id].name
            )
        }
        Origin::Value(id) => model[*model[id].names.first()?].name.to_string(),
        Origin::Variable(id) => model[id].name.to_string(),
        Origin::Construction(class) => format!("new {}()", model[class].name),
        Origin::Invariant(_) | Origin::Thread(_) | Origin::Formula => return None,
    };
    Some(match objects.definitions.is_empty() {
        true => text,
        false => format!("let {} in {text}", objects.definitions.join(", ")),
    })
}

/// Whether it stands for a clause `measure m`, for which other interpreters define no function.
fn is_named_measure(function: &Function) -> bool {
    let (types::Role::Measure(_), Body::Given(body)) = (function.role, &function.body) else {
        return false;
    };
    matches!(&body.unchecked().kind, ExprKind::Apply(callee, _) if callee.span == body.span)
}

/// Names for the objects that a call's text constructs.
struct Objects<'a> {
    model: &'a Model,
    bench: &'a Bench<'a>,
    names: Vec<(ObjectId, String)>,
    definitions: Vec<String>,
}

impl Objects<'_> {
    fn make(&mut self, making: &Making, is_used_once: bool) -> Option<()> {
        let class = &self.model[making.class].name;
        let mut text = format!("new {class}{}", self.list(making.arguments.iter())?);
        if !is_used_once {
            let name = format!("{}_{}", class.to_lowercase(), self.names.len() + 1);
            self.definitions.push(format!("{name} = {text}"));
            text = name;
        }
        self.names.push((making.object, text));
        Some(())
    }

    /// Arguments in brackets; `None` if one holds an object or a record that no text makes.
    fn list<'v>(&self, values: impl Iterator<Item = &'v Value>) -> Option<String> {
        let mut printer =
            Printer::new(self.model, Some(self.bench.obligation.module)).with_names(&self.names);
        let texts: Option<Vec<String>> = values
            .map(|value| self.can_write(value).then(|| printer.print(value)))
            .collect();
        Some(format!("({})", texts?.join(", ")))
    }

    fn can_write(&self, value: &Value) -> bool {
        match value {
            Value::Object(id) => self.names.iter().any(|(named, _)| named == id),
            Value::Record(record)
                if self
                    .model
                    .is_opaque_in(record.id(), self.bench.obligation.module) =>
            {
                false
            }
            _ => value.parts().all(|part| self.can_write(part)),
        }
    }
}
