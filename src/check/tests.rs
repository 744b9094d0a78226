//! The pool's promises: the same verdicts on any number of workers, cancelling, timeouts, audits.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};

use super::*;
use crate::eval::Silent;
use crate::pog::generate;
use crate::strategy::{Answer, Bind, Context, Strategy};

pub(super) fn job(model: &str, settings: Settings) -> Job {
    let loaded = crate::load::from_text("model.vdmsl", model);
    assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
    let obligations = Arc::new(generate(loaded.model));
    Job {
        indices: (0..obligations.listed().len()).collect(),
        obligations,
        settings,
        host: Arc::new(Silent),
    }
}

/// The usual settings, without the solver that the machine may have.
pub(super) fn usual() -> Settings {
    let mut settings = Settings {
        timeout: Duration::from_secs(600),
        ..Settings::default()
    };
    settings.strategies.retain(|name| name != "smt");
    settings
}

fn only(strategy: impl Strategy + 'static) -> Settings {
    Settings {
        strategies: Vec::new(),
        own: vec![Arc::new(strategy)],
        jobs: 1,
        ..usual()
    }
}

const TWO: &str = "functions
    inverted: nat -> real  inverted(n) == 1 / (n - 70);
    first: seq of nat -> nat  first(s) == hd s;";

#[test]
fn verdicts_depend_neither_on_workers_nor_on_what_else_is_checked() {
    let model = include_str!("../../tests/verdicts/functions.vdmsl");
    let told = |checked: &Arc<Checked>| {
        let call = checked
            .verdict
            .example()
            .map(|example| example.call.clone());
        (
            checked.verdict.status(),
            checked.strategy.clone(),
            checked.verdict.reason(),
            call,
        )
    };
    let alone = Vec::from_iter(
        job(model, Settings { jobs: 1, ..usual() })
            .finish()
            .iter()
            .map(told),
    );
    let mut backwards = job(model, Settings { jobs: 4, ..usual() });
    backwards.indices = backwards.indices.into_iter().step_by(2).rev().collect();
    let expected = Vec::from_iter(backwards.indices.iter().map(|&index| alone[index].clone()));
    assert_eq!(
        Vec::from_iter(backwards.finish().iter().map(told)),
        expected
    );
}

/// Says that it has been asked, and waits to be let go.
struct Gate(Sender<()>, Receiver<()>);

impl Strategy for Gate {
    fn name(&self) -> &str {
        "gate"
    }

    fn answer(&self, _: &Obligation, _: &[Bind], _: &mut Context) -> Answer {
        self.0.send(()).unwrap();
        self.1.recv().unwrap();
        Answer::Proved("it was let go".into())
    }
}

#[test]
fn a_cancelled_run_reports_no_more_verdicts() {
    let ((asks, asked), (lets_go, let_go)) = (
        crossbeam_channel::unbounded(),
        crossbeam_channel::unbounded(),
    );
    let (sender, events) = crossbeam_channel::unbounded::<Event>();
    let run = job(TWO, only(Gate(asks, let_go))).start(7, sender);
    asked.recv().unwrap();
    drop(run);
    lets_go.send(()).unwrap();
    let events = Vec::from_iter(events);
    assert!(
        matches!(
            events[..],
            [
                Event::Started { run: 7, index: 0 },
                Event::Finished { run: 7 }
            ]
        ),
        "{events:?}"
    );
}

#[test]
fn the_clock_ends_a_check_that_steps_would_not() {
    let model = "functions
        slow: nat -> bool  slow(n) == forall a, b, c in set {1, ..., 1000} & a + b + c + n > 0
        post RESULT;";
    let strategies = vec!["fixed".to_owned()];
    let settings = Settings {
        strategies,
        size: 5_000,
        timeout: Duration::ZERO,
        ..usual()
    };
    assert_eq!(
        job(model, settings).finish()[0].verdict.status(),
        Status::Timeout
    );
}

#[test]
fn one_search_serves_the_obligations_of_an_operation() {
    let model = "state S of n: int end operations
        op: int ==> real
        op(a) == (n := a; if n = 1001 then return 1 / (n - a); return 1 / (n + 2002) + 1 / (n * n - 2));";
    let all = job(model, usual()).finish();
    let calls = all.iter().map(|it| it.verdict.example()?.call.as_deref());
    assert_eq!(
        Vec::from_iter(calls),
        [Some("op(1001)"), Some("op(-2002)"), None]
    );
    let mut second = job(model, usual());
    second.indices = vec![1];
    assert_eq!(second.finish()[0].verdict.reason(), all[1].verdict.reason());
}

struct Credulous;

impl Strategy for Credulous {
    fn name(&self) -> &str {
        "credulous"
    }

    fn answer(&self, _: &Obligation, _: &[Bind], _: &mut Context) -> Answer {
        Answer::Proved("it looks fine".into())
    }
}

#[test]
fn an_audit_refutes_a_wrong_claim() {
    let model = format!("{TWO} sound: bool -> real  sound(b) == 1 / (if b then -1 else 2);");
    let settings = Settings {
        size: 1,
        ..only(Credulous)
    };
    let believed = job(&model, settings.clone()).finish();
    assert!(
        believed
            .iter()
            .all(|checked| checked.verdict.status() == Status::Provable)
    );
    let audited = job(
        &model,
        Settings {
            audit: true,
            ..settings
        },
    )
    .finish();
    assert_eq!(
        audited[0].verdict.example().unwrap().call.as_deref(),
        Some("inverted(70)")
    );
    // A user's wrong claim is no bug in vdmqc.
    assert_eq!(audited[0].verdict.contradiction(), None);
    assert_eq!(audited[2].verdict.status(), Status::Provable);
}

#[test]
fn an_audit_names_the_built_in_proof_that_it_refutes() {
    let job = job(TWO, Settings { size: 1, ..usual() });
    let argument = Argument {
        reason: "it looks fine".into(),
        contracts: Vec::new(),
        claimants: Vec::new(),
        witness: None,
    };
    let wrong = Arc::new(Checked::by("rules", Verdict::Provable(argument)));
    let mut worker = worker::Worker::new(&job, Arc::default());
    let audited = audit::audited(vec![(0, wrong)], &job, &mut worker);
    assert_eq!(
        audited[0].verdict.contradiction(),
        Some("`rules` said that it is PROVABLE: it looks fine")
    );
}

#[test]
fn an_audit_that_does_not_finish_says_so() {
    let settings = Settings {
        timeout: Duration::ZERO,
        ..usual()
    };
    let (proved, job) = (job(TWO, only(Credulous)).finish(), job(TWO, settings));
    let mut worker = worker::Worker::new(&job, Arc::default());
    let audited = audit::audited(vec![(0, proved[0].clone())], &job, &mut worker);
    assert_eq!(audited[0].verdict.status(), Status::Provable);
    assert_eq!(audited[0].unaudited.as_deref(), Some("the time ran out"));
}

#[test]
fn an_audit_refutes_each_wrong_proof_of_a_definition() {
    let model = "functions f: int +> real  f(a) == 1 / (a - 70) + 1 / (a + 90) + 1 / (a * a + 1);";
    let settings = Settings {
        size: 1,
        audit: true,
        ..only(Credulous)
    };
    let audited = job(model, settings).finish();
    let statuses = audited.iter().map(|it| it.verdict.status().name());
    assert_eq!(
        Vec::from_iter(statuses),
        ["FAILED", "FAILED", "FAILED", "PROVABLE"]
    );
}
