//! Generated claims. Each is built around a counterexample that the evaluator has confirmed, so a
//! proof of one is a fault.

use std::ops::Range;

use fastrand::Rng;

use super::rules;
use super::smt::{Attempt, Brand, Session, Solver};
use crate::eval::{Evaluator, Frame, STACK_BYTES, Silent, Value};
use crate::load;
use crate::pog::{self, Goal, Kind, Obligation, Obligations};
use crate::types::{Model, ModuleId};

const PRELUDE: &str = "
types
  Even = int inv e == e mod 2 = 0;
  Pair :: x : int  y : [int] inv p == p.x <> 3;
  Noted :: id : int  note :- int;
  Rough = int eq a = b == a div 2 = b div 2 ord a < b == a div 2 > b div 2;
  Mixed = int | <A> | Pair | seq of int | set of int | bool;
functions
  sum: seq of int -> int
  sum(s) == if s = [] then 0 else hd s + sum(tl s);
  gap: int * int -> nat
  gap(a, b) == a - b pre a >= b post RESULT <= a - b;
  rough: int -> Rough
  rough(n) == n;
";

/// For each letter that stands for a kind of value: its type, some values, and ways to make one.
/// `$I` is an integer, and `@` is a name of the expression's own.
const KINDS: &[(char, &str, &str, &str)] = &[
    (
        'I',
        "int",
        "-2; -1; 0; 1; 2; 3",
        "$I + $I; $I - $I; $I * $I; 2 * $I; $I div $I; $I rem $I; $I mod $I; $I mod 2; $I div 2; abs $I; \
      floor $R; $I ** 2; 2 ** (abs $I); card $S; len $Q; hd $Q; $Q($I); $M($I); $P.x; $N.note; sum($Q); \
      gap($I, $I); if $B then $I else $I; let @ = $I in @ + @; iota @ in set $S & @ > $I; \
      cases $Q: [] -> 0, [@] ^ - -> @ end; cases $X: mk_Pair(@, nil) -> @, [@] -> @, others -> 1 end; \
      (lambda @ : int & @ - $I)($I); mk_($I, $I).#2; card dom $M",
    ),
    (
        'R',
        "real",
        "-1.5; 0; 0.5; 1; 2",
        "$I; $R + $R; $R * $R; $R / $R; $R / 2; -$R; abs $R",
    ),
    (
        'S',
        "set of int",
        "{}; {0}; {1}; {1, 2}; {-1, 0, 2}",
        "{$I}; {$I, $I}; {$R, ..., $R}; $S union $S; $S inter $S; $S \\ $S; elems $Q; inds $Q; dom $M; rng $M; \
      {@ | @ in set $S & @ < $I}; {@ div 2 | @ in seq $Q}; dunion {$S, $S}; dinter {$S, $S}",
    ),
    (
        'Q',
        "seq of int",
        "[]; [0]; [1]; [2, 1]; [1, 1, 3]",
        "[$I]; [$I, $I]; $Q ^ $Q; tl $Q; reverse $Q; $Q($R, ..., $R); $Q ++ $M; conc [$Q, $Q]; \
      [@ + $I | @ in seq $Q]; [@ | @ in set $S & @ <> $I]; [@ | @ in set {$I, ..., $I}]",
    ),
    (
        'M',
        "map int to int",
        "{|->}; {1 |-> 0}; {1 |-> 2, 2 |-> 1}; {0 |-> 1, 1 |-> 1}",
        "{$I |-> $I}; {$I |-> $I, $I |-> $I}; $M ++ $M; $M munion $M; $S <: $M; $S <-: $M; $M :> $S; $M :-> $S; \
      inverse $M; $M comp $M; merge {$M, $M}; {@ |-> @ * $I | @ in set $S}",
    ),
    (
        'P',
        "Pair",
        "mk_Pair(0, nil); mk_Pair(1, 1); mk_Pair(1, 2)",
        "mk_Pair($I, $I); mu($P, x |-> $I)",
    ),
    (
        'N',
        "Noted",
        "mk_Noted(0, 0); mk_Noted(0, 1); mk_Noted(1, 1)",
        "mk_Noted($I, $I)",
    ),
    (
        'X',
        "Mixed",
        "0; -1; <A>; []; [1]; {}; true; false; mk_Pair(1, nil)",
        "$I; $Q; $S; $P; $B",
    ),
    (
        'B',
        "bool",
        "true; false",
        "$I = $I; $I < $I; $I <= $I; $I = $I; $R = $R; $R < $R; $S = $S; $Q = $Q; $M = $M; $P = $P; $N = $N; $X = $X; \
      $I in set $S; $R in set $S; $S subset $S; $S psubset $S; $S in set power $S; $N in set {$N, $N}; \
      rough($I) = rough($I); rough($I) <= rough($I); $P.y = nil; $B and $B; $B or $B; $B => $B; $B <=> $B; \
      forall @ in set $S & @ > $I; forall @ in set $S & $M(@) > $I; exists @ in set $S & $Q(@) = $I; \
      exists1 @ in set $S & @ >= $I; forall @ in seq $Q & @ in set $S; is_nat($X); is_int($R); is_($I, Even); \
      is_($X, seq1 of nat); is_($S, set1 of Even); is_($M, inmap int to nat); is_Pair($X); pre_gap($I, $I); \
      cases $S: {-} union - -> $B, others -> $B end; cases $Q: [-, -] -> true, - ^ [1] -> $B, others -> false end; \
      cases $M: {- |-> -} -> true, others -> false end",
    ),
];

struct Generator {
    rng: Rng,
    names: usize,
    /// The claim's variables: a kind, a name and the counterexample's value.
    variables: Vec<(char, String, &'static str)>,
}

impl Generator {
    fn pick(&mut self, list: &'static str) -> &'static str {
        self.rng
            .choice(Vec::from_iter(list.split(';')))
            .unwrap()
            .trim()
    }

    fn expression(&mut self, kind: char, depth: u32) -> String {
        let &(_, _, values, forms) = KINDS.iter().find(|(letter, ..)| *letter == kind).unwrap();
        if depth == 0 {
            let name = format!("{}{}", kind.to_ascii_lowercase(), self.rng.u8(0..2));
            if !self.variables.iter().any(|(_, known, _)| *known == name) {
                let value = self.pick(values);
                self.variables.push((kind, name.clone(), value));
            }
            return name;
        }
        self.names += 1;
        let form = self.pick(forms).replace('@', &format!("v{}", self.names));
        let mut pieces = form.split('$');
        let mut text = format!("({}", pieces.next().unwrap());
        for piece in pieces {
            let depth = self.rng.u32(0..depth);
            text += &self.expression(piece.chars().next().unwrap(), depth);
            text += &piece[1..];
        }
        text + ")"
    }

    /// Some conditions that are all true of the variables' values.
    fn facts(&mut self, model: &Model) -> Vec<String> {
        self.variables.clear();
        let mut facts = Vec::new();
        for _ in 0..self.rng.u8(1..6) {
            let condition = self.expression('B', 3);
            let values = self
                .variables
                .iter()
                .map(|(kind, name, value)| format!("{name}: {} = {value}", type_of(*kind)));
            let closed = format!("let {} in {condition}", Vec::from_iter(values).join(", "));
            facts.extend(truth(model, &closed).map(|is_true| {
                if is_true {
                    condition
                } else {
                    format!("(not {condition})")
                }
            }));
        }
        facts
    }

    fn claim(&self, name: &str, hypotheses: &[String], goal: &str) -> String {
        let parameters = self
            .variables
            .iter()
            .map(|(kind, name, _)| format!("{name}: {}", type_of(*kind)));
        let (parameters, pre) = (
            Vec::from_iter(parameters).join(", "),
            hypotheses.join(" and "),
        );
        format!("{name}({parameters}) r: bool == true pre {pre} post {goal};\n")
    }
}

fn type_of(kind: char) -> &'static str {
    KINDS.iter().find(|(letter, ..)| *letter == kind).unwrap().1
}

fn truth(model: &Model, text: &str) -> Option<bool> {
    let snippet = load::expression(model, ModuleId(0), text).snippet.ok()?;
    let mut evaluator = Evaluator::new(model, &Silent);
    evaluator.reset(100_000, &[]);
    match evaluator.eval(&snippet.expression, &mut Frame::new(snippet.locals.len())) {
        Ok(Value::Bool(truth)) => Some(truth),
        _ => None,
    }
}

/// Gives the reason why an obligation holds.
type Prover<'p> = dyn FnMut(&Obligations, &Obligation) -> Option<String> + Send + 'p;

/// The share of some true claims that are proved, having checked that no false one is.
fn try_claims(seed: u64, count: usize, prove: &mut Prover) -> f64 {
    let prelude = load::from_text("claims.vdmsl", PRELUDE).model;
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        names: 0,
        variables: Vec::new(),
    };
    let mut claims = Vec::new();
    while claims.len() < 2 * count {
        let mut facts = generator.facts(&prelude);
        let Some(goal) = facts.pop() else { continue };
        let pinned = generator.variables.iter().filter(|(kind, ..)| *kind != 'N');
        let pins = Vec::from_iter(
            pinned
                .map(|(_, name, value)| format!("{name} = {value}"))
                .chain(["true".into()]),
        );
        let share = generator.rng.f32() * 1.5;
        facts.extend(
            pins.iter()
                .filter(|pin| *pin == "true" || generator.rng.f32() < share)
                .cloned(),
        );
        claims.push(generator.claim(
            &format!("false{}", claims.len()),
            &facts,
            &format!("not {goal}"),
        ));
        claims.push(generator.claim(&format!("true{}", claims.len()), &pins, &goal));
    }
    let loaded = load::from_text("claims.vdmsl", &format!("{PRELUDE}{}", claims.concat()));
    let all = pog::generate(loaded.model);
    let mut proved = 0;
    for obligation in all
        .listed()
        .iter()
        .filter(|it| it.kind == Kind::Postcondition)
    {
        let name = &obligation.definition;
        let proof = prove(&all, obligation);
        if let (Some(number), Some(reason)) = (name.strip_prefix("false"), &proof) {
            panic!(
                "seed {seed}: {}{}",
                claims[number.parse::<usize>().unwrap()],
                reason
            );
        }
        proved += usize::from(proof.is_some());
    }
    proved as f64 / count as f64
}

fn try_seeds(seeds: Range<u64>, count: usize, prove: &mut Prover) {
    let run = move || {
        for seed in seeds {
            let share = try_claims(seed, count, prove);
            assert!(share > 0.5, "{share}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap());
}

fn try_rules(seeds: Range<u64>) {
    try_seeds(seeds, 150, &mut |all, obligation| {
        Some(rules::prove(all, obligation, &Default::default(), &|| false)?.reason)
    });
}

fn try_solvers(seeds: Range<u64>) {
    for solver in Brand::ALL.into_iter().filter_map(Solver::on_path) {
        let name = solver.brand.name();
        let mut session = Session::new(solver);
        try_seeds(seeds.clone(), 50, &mut |all, obligation| {
            let Goal::Holds(goal) = &obligation.goal else {
                return None;
            };
            let mut attempt = Attempt {
                session: &mut session,
                measures: &Default::default(),
                effort: 20,
                is_called_off: &|| false,
            };
            let outcome = attempt
                .prove(all, obligation, goal)
                .unwrap_or_else(|trouble| {
                    panic!(
                        "{name} {trouble}: {}",
                        obligation.lines(&all.model).join(" ")
                    )
                });
            outcome.ok().map(|_| format!("{name} proves it"))
        });
    }
}

#[test]
fn the_rules_prove_no_claim_with_a_counterexample() {
    try_rules(0..1);
}

#[test]
fn no_solver_proves_a_claim_with_a_counterexample() {
    try_solvers(0..1);
}

#[test]
#[ignore = "takes minutes"]
fn the_rules_prove_no_claim_with_a_counterexample_in_a_long_run() {
    try_rules(1..100);
}

#[test]
#[ignore = "takes minutes"]
fn no_solver_proves_a_claim_with_a_counterexample_in_a_long_run() {
    try_solvers(1..30);
}
