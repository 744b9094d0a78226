//! Runs random operations on all their inputs, and holds the obligations to what happens.
//!
//! `VDMQC_SEEDS=100..900` tries other models than the usual ones.

use std::collections::BTreeMap;
use std::ops::Range;

use super::falsifier::{Answer, Falsifier};
use super::*;
use crate::check::{Job, Replay, Settings, Status};
use crate::eval::{Call, Evaluator, Fault, RuntimeError, Silent, Stop, Store, Value, next_choices};
use crate::source::Span;
use crate::types::*;

const STEPS: u64 = 3_000;
/// How many ways through its loose choices a run takes.
const MAX_WAYS: usize = 8;
/// On how many of the inputs that break it a formula is evaluated.
const MAX_FALSIFIED: usize = 4;

/// The start of a run.
#[derive(Clone)]
struct Input {
    store: Store,
    arguments: Vec<Value>,
    /// `self` comes first.
    objects: Vec<Value>,
}

/// The inputs that lead to each error, by its place and its fault's name.
type Errors = BTreeMap<(Span, String), (RuntimeError, Vec<Input>)>;

fn seeds() -> Range<u64> {
    let given = std::env::var("VDMQC_SEEDS").unwrap_or("0..6".to_owned());
    let (from, to) = given.split_once("..").unwrap();
    from.parse().unwrap()..to.parse().unwrap()
}

/// Each way to give some variables values.
fn assignments(evaluator: &mut Evaluator, ids: &[VariableId]) -> Vec<Vec<(VariableId, Value)>> {
    ids.iter().fold(vec![Vec::new()], |rows, &id| {
        let values = evaluator
            .sample(&evaluator.model()[id].ty, 12)
            .unwrap()
            .values;
        let longer = |row: &Vec<_>, value: &Value| [&row[..], &[(id, value.clone())]].concat();
        let rows = rows
            .iter()
            .flat_map(|row| values.iter().map(|it| longer(row, it)));
        rows.collect()
    })
}

/// The inputs that meet the invariants. `o` is either `self` or a second object.
fn inputs(evaluator: &mut Evaluator) -> Vec<Input> {
    let (model, first) = (evaluator.model(), ModuleId(0));
    let (statics, fields): (Vec<_>, Vec<_>) = model[first]
        .variables
        .iter()
        .partition(|&&id| model[id].is_static);
    let classes = model.module_ids().filter(|_| !fields.is_empty());
    let rows = assignments(evaluator, &fields);
    let shapes = Vec::from_iter(classes.flat_map(|class| rows.iter().map(move |row| (class, row))));
    let pairs = shapes
        .iter()
        .flat_map(|own| shapes.iter().map(move |other| vec![own, other]));
    let mut graphs = Vec::from_iter(shapes.iter().map(|own| vec![own]).chain(pairs));
    graphs.resize(graphs.len().max(1), Vec::new());
    let mut inputs = Vec::new();
    for state in assignments(evaluator, &statics) {
        for graph in &graphs {
            evaluator.reset(STEPS, &[]);
            let store = evaluator.store_mut();
            state
                .iter()
                .for_each(|(id, value)| drop(store.set(*id, value.clone())));
            let ids = Vec::from_iter(
                graph
                    .iter()
                    .map(|(class, row)| store.create(*class, row.to_vec())),
            );
            if evaluator.state_holds(first).unwrap()
                && ids.iter().all(|id| evaluator.object_holds(*id).unwrap())
            {
                let objects = Vec::from_iter(ids.into_iter().map(Value::Object));
                inputs.extend((0..3).map(|a| {
                    Input {
                        store: evaluator.store().clone(),
                        arguments: [Value::int(a)]
                            .into_iter()
                            .chain(objects.last().cloned())
                            .collect(),
                        objects: objects.clone(),
                    }
                }));
            }
        }
    }
    inputs
}

fn errors(evaluator: &mut Evaluator, test: OperationId) -> Errors {
    let mut errors = Errors::new();
    for input in inputs(evaluator) {
        let call = Call {
            routine: Routine::Operation(test),
            type_arguments: Vec::new(),
            receiver: input.objects.iter().find_map(|object| match object {
                Value::Object(id) => Some(*id),
                _ => None,
            }),
            arguments: input.arguments.clone(),
        };
        let mut choices = Some(Vec::new());
        for _ in 0..MAX_WAYS {
            let Some(taken) = choices else { break };
            evaluator.reset(STEPS, &taken);
            *evaluator.store_mut() = input.store.clone();
            if let Err(Stop::Error(error)) = evaluator.call(&call) {
                let entry = errors.entry((error.span, format!("{:?}", error.fault)));
                entry.or_insert((*error, Vec::new())).1.push(input.clone());
            }
            choices = next_choices(evaluator.choices());
        }
    }
    errors
}

fn guards(obligation: &Obligation, error: &RuntimeError) -> bool {
    let (kind, fault) = (
        format!("{:?}", obligation.kind),
        format!("{:?}", error.fault),
    );
    let is_kind =
        kind == fault || (obligation.kind, error.fault) == (Kind::TypeInvariant, Fault::Subtype);
    obligation.site == error.span && is_kind
}

/// Checks one model, and counts the formulas that were found false where a run had failed.
fn examine(name: &str, text: &str) -> usize {
    let obligations = Arc::new(obligations_of(name, text));
    let (model, listed) = (&*obligations.model, obligations.listed());
    let test = model.operations.iter().position(|it| &*it.name == "test");
    let test = OperationId(test.unwrap() as u32);
    let mut evaluator = Evaluator::new(model, &Silent);
    let errors = errors(&mut evaluator, test);
    let is_run = |it: &&Obligation| matches!(it.origin, Origin::Operation(_));
    let job = Job {
        obligations: obligations.clone(),
        indices: listed.iter().filter(is_run).map(|it| it.index).collect(),
        settings: Settings {
            size: 8,
            jobs: 1,
            timeout: std::time::Duration::MAX,
            ..Settings::default()
        },
        host: Arc::new(Silent),
    };
    let results = BTreeMap::from_iter(job.indices.clone().into_iter().zip(job.finish()));
    let place = |span| {
        format!(
            "{:?} `{}`",
            model.sources.position(span),
            model.sources.code(span)
        )
    };
    let show = |it: &Obligation| {
        format!(
            "{text}\n{} at {}\n{}",
            it.kind,
            place(it.site),
            it.lines(model).join("\n")
        )
    };
    let mut falsified = 0;
    for (error, inputs) in errors.values() {
        let found = listed.iter().filter(is_run).find(|it| guards(it, error));
        let found = found
            .unwrap_or_else(|| panic!("{text}\nnothing guards {error:?} at {}", place(error.span)));
        let result = &results[&found.index];
        assert_ne!(
            result.verdict.status(),
            Status::Provable,
            "{result:?}\n{}",
            show(found)
        );
        let spread = inputs.iter().step_by(inputs.len().div_ceil(MAX_FALSIFIED));
        for input in spread.filter(|_| found.origin == Origin::Operation(test)) {
            evaluator.reset(100 * STEPS, &[]);
            *evaluator.store_mut() = input.store.clone();
            let answer = Falsifier::search(found, &mut evaluator, &input.arguments, &input.objects);
            assert_ne!(
                answer,
                Answer::Holds,
                "{}\n{:?}\n{:?}",
                show(found),
                input.arguments,
                input.store
            );
            falsified += usize::from(answer == Answer::False);
        }
    }
    for (&index, result) in results
        .iter()
        .filter(|(_, it)| it.verdict.status() == Status::Failed)
    {
        let obligation = &listed[index];
        let example = result.verdict.example().unwrap();
        let outcome = crate::check::replay(obligation, example, &mut evaluator);
        let is_borne_out = matches!(&outcome, Err(Stop::Error(error)) if guards(obligation, error));
        assert!(
            is_borne_out && result.verdict.replay() == Replay::Reproduced,
            "{}",
            show(obligation)
        );
    }
    falsified
}

fn examine_all(name: &'static str, write: fn(u64) -> String) {
    with_large_stack(move || {
        let examine = |seed| {
            eprintln!("seed {seed}");
            examine(name, &write(seed))
        };
        let falsified: usize = seeds().map(examine).sum();
        eprintln!("{falsified} formulas were false where a run failed");
        assert!(falsified > seeds().count());
    });
}

#[test]
fn obligations_of_a_state_agree_with_all_runs() {
    examine_all("random.vdmsl", models::module);
}

#[test]
fn obligations_of_objects_agree_with_all_runs() {
    examine_all("random.vdmpp", models::classes);
}
