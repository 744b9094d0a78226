//! Calls from outside a model, stores, cancelling, and traces.

use std::sync::Arc;

use super::*;
use crate::types::{FunctionId, Local, OperationId, Routine, VariableId};

const MODEL: &str = "
state Tank of level : nat inv t == t.level <= 10 init t == t = mk_Tank(0) end
functions
  share: nat -> real
  share(n) == let rest = n - 1 in ratio(rest) pre n > 0;
  ratio: int -> real
  ratio(d) == 6 / d pre d < 5;
operations
  Fill: nat ==> nat
  Fill(n) == (level := level + n; return level);
  Spin: () ==> ()
  Spin() == while true do skip;
";

fn call_of(model: &Model, name: &str, arguments: &[i64]) -> Call {
    let function = model.functions.iter().position(|f| &*f.name == name);
    let operation = model.operations.iter().position(|op| &*op.name == name);
    let function = function.map(|index| Routine::Function(FunctionId(index as u32)));
    let operation = operation.map(|index| Routine::Operation(OperationId(index as u32)));
    Call {
        routine: function.or(operation).unwrap(),
        type_arguments: Vec::new(),
        receiver: None,
        arguments: arguments.iter().copied().map(Value::int).collect(),
    }
}

#[test]
fn a_call_tells_its_own_precondition_from_a_callees() {
    let loaded = model("a.vdmsl", MODEL);
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    let mut share = |n| evaluator.call(&call_of(&loaded.model, "share", &[n]));
    assert_eq!(share(3), Ok(Called::Returned(Value::int(3))));
    assert_eq!(share(0), Ok(Called::Refused));
    assert_eq!(share(-1), Ok(Called::IllTyped));
    assert!(matches!(share(9), Err(Stop::Error(error)) if error.fault == Fault::FunctionApply));
}

#[test]
fn a_run_starts_from_the_state_given_or_else_the_initial_one() {
    let loaded = model("a.vdmsl", MODEL);
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    let fill = call_of(&loaded.model, "Fill", &[2]);
    evaluator.store_mut().set(VariableId(0), Value::int(7));
    assert_eq!(evaluator.call(&fill), Ok(Called::Returned(Value::int(9))));
    assert!(!evaluator.used_initial_state());
    assert!(evaluator.call(&fill).is_err());
    assert_eq!(evaluator.state_holds(SCOPE), Ok(false));

    evaluator.reset(STEPS, &[]);
    assert_eq!(evaluator.call(&fill), Ok(Called::Returned(Value::int(2))));
    assert!(evaluator.used_initial_state());
}

#[test]
fn cancelling_ends_an_endless_run() {
    let loaded = model("a.vdmsl", MODEL);
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    evaluator.set_cancel(Some(Arc::new(true.into())));
    evaluator.reset(u64::MAX, &[]);
    assert_eq!(
        evaluator.call(&call_of(&loaded.model, "Spin", &[])),
        Err(Stop::Interrupted)
    );
}

#[test]
fn a_trace_shows_any_step_and_ends_where_the_run_went_wrong() {
    let loaded = model("a.vdmsl", MODEL);
    let (model, call) = (&*loaded.model, call_of(&loaded.model, "share", &[1]));
    let run = |evaluator: &mut Evaluator| {
        evaluator.reset(STEPS, &[]);
        evaluator.call(&call)
    };
    let describe = |snapshot: trace::Snapshot| {
        let mut text = model.sources.code(snapshot.span).to_owned();
        for call in snapshot.calls {
            let show = |(local, value): &(Local, Value)| {
                format!("{} = {}", local.name, value.as_number().unwrap())
            };
            text += &format!(
                " | {}: {}",
                call.name,
                Vec::from_iter(call.variables.iter().map(show)).join(", ")
            );
        }
        text
    };
    let mut evaluator = Evaluator::new(model, &Silent);
    let trace = trace::record(&mut evaluator, run);
    assert_eq!(
        describe(trace.end.unwrap()),
        "6 / d | share: n = 1, rest = 0 | ratio: d = 0"
    );
    let step = trace
        .steps
        .iter()
        .position(|step| model.sources.code(step.span) == "n - 1");
    let snapshot = trace::snapshot(&mut evaluator, step.unwrap(), run).unwrap();
    assert_eq!(snapshot.gives.as_ref().unwrap().0, Ok(Value::int(0)));
    assert_eq!(trace.steps[step.unwrap()].end as usize, step.unwrap() + 3);
    assert_eq!(describe(snapshot), "n - 1 | share: n = 1");
    assert!(trace::snapshot(&mut evaluator, trace.steps.len(), run).is_none());
}

fn arithmetic(rng: &mut fastrand::Rng, depth: u32) -> String {
    let leaves = [
        "0",
        "1",
        "7",
        "0.5",
        "n",
        "low",
        "high",
        "len s",
        "r.n",
        "natural(n - 9)",
    ];
    if depth == 0 || rng.u8(..4) == 0 {
        return leaves[rng.usize(..leaves.len())].to_owned();
    }
    let op = ["+", "-", "*", "div", "rem", "mod"][rng.usize(..6)];
    format!(
        "({} {op} {})",
        arithmetic(rng, depth - 1),
        arithmetic(rng, depth - 1)
    )
}

/// A logged run takes no short cut.
#[test]
fn the_short_cut_for_small_integers_changes_no_value_and_no_count_of_steps() {
    let loaded = model(
        "a.vdmsl",
        "types R :: n : int; functions natural: nat -> nat  natural(n) == n;",
    );
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..400 {
        let relation = ["=", "<>", "<", "<=", ">", ">=", "-"][rng.usize(..7)];
        let text = format!(
            "let n = {}, low = -2 ** 63, high = 2 ** 63 - 1, s = [1, 2], r = mk_R(-3) in {} {relation} {}",
            rng.i64(-20..20),
            arithmetic(&mut rng, 3),
            arithmetic(&mut rng, 2),
        );
        let Ok(snippet) = load::expression(&loaded.model, SCOPE, &text).snippet else {
            assert!(text.contains("0.5"), "{text}");
            continue;
        };
        let [short, long] = [false, true].map(|is_logged| {
            evaluator.reset(STEPS, &[]);
            if is_logged {
                evaluator.log_comparisons();
            }
            let outcome = evaluate(&mut evaluator, &snippet);
            evaluator.take_comparisons();
            (outcome, evaluator.steps_used())
        });
        assert_eq!(short, long, "{text}");
    }
}
