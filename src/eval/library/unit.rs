//! The reflection by which `VDMUnit` finds and runs tests.

use super::{error, note_looseness};
use crate::eval::{Call, Called, Evaluator, ObjectId, Outcome, Value};
use crate::types::{Access, Model, ModuleId, Operation, OperationId, Routine};

pub fn call(evaluator: &mut Evaluator, routine: &str, arguments: &[Value]) -> Option<Outcome> {
    let Some(&Value::Object(object)) = arguments.first() else {
        return None;
    };
    let class = evaluator.store().object(object)?.class;
    // The order of the tests is the interpreter's own.
    note_looseness(evaluator);
    Some(match (routine, &arguments[1..]) {
        ("reflectionRunTest", [name]) => {
            invoke(evaluator, object, class, &name.as_text()?, Vec::new()).map(|_| Value::Void)
        }
        ("getTestMethodNamed", []) => Ok(Value::seq(
            test_names(evaluator.model(), class)
                .into_iter()
                .map(Value::text),
        )),
        ("createTests", []) => create_tests(evaluator, class),
        ("collectTests", []) => collect_tests(evaluator),
        _ => return None,
    })
}

/// The operations that an object of this class has, its own first.
fn operations(model: &Model, class: ModuleId) -> impl Iterator<Item = (OperationId, &Operation)> {
    let lineage = model[class].lineage.iter().rev();
    let definitions = lineage.flat_map(|class| &model[*class].definitions);
    definitions.filter_map(|definition| match definition.routine()? {
        Routine::Operation(id) if !model[id].is_constructor => Some((id, &model[id])),
        _ => None,
    })
}

fn test_names(model: &Model, class: ModuleId) -> Vec<&str> {
    let mut names = Vec::new();
    for (_, operation) in operations(model, class) {
        let is_test = operation.name.to_ascii_lowercase().starts_with("test")
            && operation.access == Access::Public
            && operation.parameters.is_empty()
            && &*model[operation.module].name != "TestSuite";
        if is_test && !names.contains(&&*operation.name) {
            names.push(&*operation.name);
        }
    }
    names
}

/// A new object for each test, named after it.
fn create_tests(evaluator: &mut Evaluator, class: ModuleId) -> Outcome {
    let names = test_names(evaluator.model(), class);
    let tests = names.into_iter().map(|name| {
        let test = new(evaluator, class)?;
        if let Value::Object(object) = test {
            invoke(evaluator, object, class, "setName", vec![Value::text(name)])?;
        }
        Ok(test)
    });
    tests.collect::<Outcome<Vec<_>>>().map(Value::seq)
}

/// A new object of each class of tests.
fn collect_tests(evaluator: &mut Evaluator) -> Outcome {
    let model = evaluator.model();
    let holds_tests = |class: &ModuleId| {
        let mut ancestors = model[*class].lineage.iter().filter(|it| *it != class);
        ancestors.any(|it| &*model[*it].name == "TestCase") && !model.is_abstract(*class)
    };
    let classes = model.module_ids().filter(holds_tests);
    let examples = classes.map(|class| new(evaluator, class));
    examples.collect::<Outcome<Vec<_>>>().map(Value::set)
}

fn new(evaluator: &mut Evaluator, class: ModuleId) -> Outcome {
    let constructor = evaluator.default_constructor(class);
    evaluator.construct(class, constructor, Vec::new(), evaluator.site())
}

fn invoke(
    evaluator: &mut Evaluator,
    object: ObjectId,
    class: ModuleId,
    name: &str,
    arguments: Vec<Value>,
) -> Outcome {
    let model = evaluator.model();
    let refusal = error(
        evaluator,
        format!("this {} cannot run `{name}`", model[class].name),
    );
    let fits = |it: &Operation| &*it.name == name && it.parameters.len() == arguments.len();
    let Some((id, _)) = operations(model, class).find(|(_, it)| fits(it)) else {
        return Err(refusal);
    };
    let call = Call {
        routine: Routine::Operation(id),
        type_arguments: Vec::new(),
        receiver: Some(object),
        arguments,
    };
    match evaluator.call(&call)? {
        Called::Returned(value) => Ok(value),
        Called::IllTyped | Called::Refused => Err(refusal),
    }
}
