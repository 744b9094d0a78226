//! Tests that cancelling reaches whatever a worker is doing, and measures how soon.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::tests::{job, usual};
use super::{Event, Job, Settings};
use crate::eval::Host;
use crate::pog::{Kind, Obligation};

/// Only a failing test waits so long.
const PATIENCE: Duration = Duration::from_secs(120);
const TRIALS: u32 = 20;
const BETWEEN_TRIALS: Duration = Duration::from_millis(7);

/// Says that the model has printed.
struct Bell(Sender<()>);

impl Host for Bell {
    fn print(&self, _: &str) {
        _ = self.0.try_send(());
    }

    fn read(&self, _: &str) -> io::Result<String> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn write(&self, _: &str, _: &str, _: bool) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

fn endless(strategy: &str) -> Settings {
    Settings {
        strategies: vec![strategy.to_owned()],
        size: 1_000_000,
        jobs: 2,
        ..usual()
    }
}

/// An operation that prints, and then repeats a statement for ever.
fn repeating(statement: &str) -> String {
    format!(
        "operations f: () ==> real f() == (dcl v: ? := 0, n: int := 0;
           IO`print(0); while n >= 0 do {statement}; return 1 / n)"
    )
}

fn wait_for_workers(events: &Receiver<Event>) {
    while !matches!(
        events.recv_timeout(PATIENCE).unwrap(),
        Event::Finished { .. }
    ) {}
}

#[test]
fn cancelling_ends_a_run_that_no_budget_would() {
    for statement in [
        "skip",
        "v := 3 ** 9000 * 7 ** 9000",
        "v := power {1, ..., 9}",
    ] {
        let (bell, rung) = crossbeam_channel::bounded(1);
        let job = Job {
            host: Arc::new(Bell(bell)),
            ..job(&repeating(statement), endless("fixed"))
        };
        let (sender, events) = crossbeam_channel::unbounded();
        let run = job.start(0, sender);
        rung.recv_timeout(PATIENCE).unwrap();
        drop(run);
        wait_for_workers(&events);
    }
}

/// Two of nine numbers in a range of eight are equal, which takes a long search to show.
fn pigeonholes() -> String {
    let names = Vec::from_iter((0..9).map(|at| format!("a{at}")));
    let pairs = (0..names.len()).flat_map(|at| (0..at).map(move |other| (at, other)));
    let equations = Vec::from_iter(pairs.map(|(a, b)| format!("a{a} = a{b}")));
    let ranges = Vec::from_iter(
        names
            .iter()
            .map(|name| format!("{name} in set {{1, 2, 3, 4, 5, 6, 7, 8}}")),
    );
    format!(
        "functions f({}: nat) r: bool == {} pre {} post r",
        names.join(", "),
        equations.join(" or "),
        ranges.join(" and ")
    )
}

#[test]
fn the_prover_polls_as_it_goes_and_stops_when_told() {
    let all = job(&pigeonholes(), usual()).obligations;
    let is_post = |it: &&Obligation| it.kind == Kind::Postcondition;
    let hard = all.listed().iter().find(is_post).unwrap();
    let polls_if_told_after = |patience: usize| {
        let polls = std::cell::Cell::new(0);
        let poll = || polls.replace(polls.get() + 1) >= patience;
        assert!(crate::prove::rules::prove(&all, hard, &Default::default(), &poll).is_none());
        polls.get()
    };
    assert!(polls_if_told_after(usize::MAX) > 50);
    assert_eq!(polls_if_told_after(5), 6);
}

#[test]
fn a_search_for_a_measure_that_was_cut_short_is_not_remembered() {
    let model = "functions f: nat -> nat f(n) == if n = 0 then 0 else f(n - 1)";
    let all = job(model, usual()).obligations;
    let is_call = |it: &&Obligation| it.kind == Kind::RecursiveFunction;
    let (call, known) = (
        all.listed().iter().find(is_call).unwrap(),
        Default::default(),
    );
    let reason = |is_told: bool| {
        crate::prove::rules::prove(&all, call, &known, &|| is_told).map(|proof| proof.reason)
    };
    assert_eq!(reason(true), None);
    assert_eq!(reason(false).as_deref(), Some("a measure is n"));
}

/// Each with a name, and the strategy that it keeps busy.
fn workloads() -> Vec<(&'static str, String, &'static str)> {
    let on =
        |ty: &str| format!("functions f: ({ty}) -> real f(x) == 1 / (if x = x then 1 else 0);");
    let numbers = vec!["int"; 400].join(" * ");
    let sum = Vec::from_iter((1..=400).map(|at| format!("x.#{at}"))).join(" + ");
    let premises = "1 / (if x * x = 2 then 0 else 1) + ".repeat(50);
    let total = |name| format!("{name}: int +> real {name}(x) == g(x);");
    vec![
        ("a loop", repeating("skip"), "fixed"),
        (
            "long numbers",
            repeating("v := 3 ** 9000 / 7 ** 9000"),
            "fixed",
        ),
        (
            "the longest numbers",
            repeating("v := 3 ** 160000 / 7 ** 90000"),
            "fixed",
        ),
        ("long ranges", repeating("v := {1, ..., 100000}"), "fixed"),
        (
            "the longest ranges",
            repeating("v := {1, ..., 4000000}"),
            "fixed",
        ),
        ("power sets", repeating("v := power {1, ..., 16}"), "fixed"),
        (
            "sampling",
            on("map seq of nat to set of (char * real)"),
            "fixed",
        ),
        (
            "drawing",
            on("map seq of nat to set of (char * real)"),
            "random",
        ),
        (
            "shrinking",
            format!("functions f: ({numbers}) -> real f(x) == 1 / ({sum} - 999);"),
            "guided",
        ),
        ("the prover", pigeonholes(), "rules"),
        ("a solver, if there is one", pigeonholes(), "smt"),
        (
            "another worker's result",
            format!(
                "functions g: int -> real g(x) == {premises} 0; {}{}",
                total("a"),
                total("b")
            ),
            "rules",
        ),
    ]
}

/// `docs/limits.md` has the command.
#[test]
#[ignore = "a benchmark"]
fn the_time_from_cancelling_until_all_workers_have_stopped() {
    let measure = || {
        for (name, model, strategy) in workloads() {
            let job = job(&model, endless(strategy));
            let delay = |trial: u32| {
                let (sender, events) = crossbeam_channel::unbounded();
                let run = job.clone().start(0, sender);
                std::thread::sleep(BETWEEN_TRIALS * trial);
                let start = Instant::now();
                drop(run);
                wait_for_workers(&events);
                start.elapsed()
            };
            let worst = (1..=TRIALS).map(delay).max().unwrap();
            println!("{name:26} {worst:.1?}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(crate::eval::STACK_BYTES);
    thread.spawn(measure).unwrap().join().unwrap();
}
