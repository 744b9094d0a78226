//! Runs each `-- EXPRESSION ~> RESULT` comment of the models.
//!
//! A result is a printed value, `Fault at SOURCE`, `unknown Cause` or `exit VALUE`. Those of all
//! loose choices are joined by `or`, and end in `or more` if the choices could not all be listed.

use super::*;
use crate::source::Sources;

const MAX_RUNS: usize = 100;

fn describe(evaluator: &Evaluator, outcome: &Outcome, sources: &Sources) -> String {
    match outcome {
        Ok(value) => print(evaluator, value),
        Err(Stop::Error(error)) => format!("{:?} at {}", error.fault, sources.code(error.span)),
        Err(Stop::Unknown(doubt)) if matches!(doubt.cause, Cause::Other(_)) => {
            format!("unknown: {doubt}")
        }
        Err(Stop::Unknown(doubt)) => format!("unknown {:?}", doubt.cause),
        Err(Stop::Exit(value)) => format!("exit {}", print(evaluator, value)),
        Err(Stop::Interrupted) => "interrupted".into(),
    }
}

fn results(evaluator: &mut Evaluator, text: &str) -> String {
    let load::Expression { sources, snippet } = load::expression(evaluator.model(), SCOPE, text);
    let snippet = match snippet {
        Ok(snippet) => snippet,
        Err(errors) => return format!("refused: {}", errors[0].message),
    };
    let (mut results, mut complete) = (Vec::new(), true);
    let mut choices = Some(Vec::new());
    for _ in 0..MAX_RUNS {
        let Some(given) = choices.take() else { break };
        evaluator.reset(STEPS, &given);
        let outcome = evaluate(evaluator, &snippet);
        let result = describe(evaluator, &outcome, &sources);
        if !results.contains(&result) {
            results.push(result);
        }
        complete &= evaluator.choices().iter().all(|choice| choice.complete);
        choices = next_choices(evaluator.choices());
    }
    if !complete || choices.is_some() {
        results.truncate(1);
        results.push("more".into());
    }
    results.join(" or ")
}

#[test]
fn each_case_gives_its_result_in_the_same_steps_whatever_is_cached_or_logged() {
    with_large_stack(|| {
        let (mut count, mut wrong) = (0, Vec::new());
        for (name, text) in files() {
            let loaded = model(&name, &text);
            let mut shared = Evaluator::new(&loaded.model, &Silent);
            let comments = text
                .lines()
                .filter_map(|line| line.trim().strip_prefix("-- "));
            for (expression, expected) in comments.filter_map(|comment| comment.split_once(" ~> "))
            {
                count += 1;
                let mut fresh = Evaluator::new(&loaded.model, &Silent);
                let found = results(&mut fresh, expression);
                if found != expected {
                    wrong.push(format!(
                        "{name}: {expression} ~> {found}\n  expected {expected}"
                    ));
                } else if !found.starts_with("unknown Steps") {
                    // A log turns the short cuts off.
                    let mut logged = Evaluator::new(&loaded.model, &Silent);
                    logged.log_comparisons();
                    for other in [&mut shared, &mut logged] {
                        assert_eq!(results(other, expression), found);
                        assert_eq!(other.steps_used(), fresh.steps_used(), "{expression}");
                    }
                }
            }
        }
        assert!(count > 0 && wrong.is_empty(), "{}", wrong.join("\n"));
    });
}
