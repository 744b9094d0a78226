//! The public Rust API, and the promises that `check` keeps whatever a strategy does.

use vdmqc::{
    Answer, Bind, Checker, Conclusion, Context, Kind, Obligation, Offer, Specification, Status,
    Strategy,
};

/// A strategy made of a function.
struct Custom<F>(F);

impl<F: Fn(&Obligation, &[Bind], &mut Context) -> Answer + Send + Sync> Strategy for Custom<F> {
    fn name(&self) -> &str {
        "custom"
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        self.0(obligation, binds, context)
    }
}

const MODEL: &str = "
values SECRET = 4711;
functions
  share: nat -> real
  share(n) == 1 / (n * n - SECRET * SECRET);

  first: seq of bool -> bool
  first(s) == hd s;
";

fn check(
    strategy: impl Fn(&Obligation, &[Bind], &mut Context) -> Answer + Send + Sync + 'static,
) -> Vec<Conclusion> {
    let specification = Specification::from_text("model.vdmsl", MODEL).unwrap();
    assert_eq!(specification.errors(), [""; 0]);
    Checker::bare().with(Custom(strategy)).check(&specification)
}

#[test]
fn obligations_are_listed_with_their_text() {
    let specification = Specification::from_text("model.vdmsl", MODEL).unwrap();
    let second = &specification.obligations()[1];
    assert_eq!(
        (second.number(), second.kind(), second.definition()),
        (2, Kind::NonEmptySequence, "first")
    );
    assert_eq!(
        specification.text(second),
        "forall s: seq of bool & s <> []"
    );
}

#[test]
fn a_missing_path_and_a_static_error_are_named() {
    let error = Specification::load("no/such/folder")
        .unwrap_err()
        .to_string();
    assert!(error.contains("no/such/folder"), "{error}");
    let errors = Specification::from_text("a.vdmsl", "values\n  x = y;")
        .unwrap()
        .errors();
    assert!(errors[0].starts_with("a.vdmsl:2:7: "), "{errors:?}");
}

#[test]
fn a_strategy_evaluates_in_the_model_and_offers_values() {
    let results = check(
        |_, binds, context| match (binds[0].name(), binds[0].type_name()) {
            ("n", "nat") => Answer::Values(vec![vec![context.evaluate("SECRET").unwrap()]]),
            _ => Answer::Values(vec![context.sample(&binds[0], 3)]),
        },
    );
    assert_eq!(results[0].status(), Status::Failed);
    assert_eq!(results[0].strategy(), Some("custom"));
    assert_eq!(results[0].bindings(), [("n", "4711")]);
    assert_eq!(results[1].call(), Some("first([])"));
}

#[test]
fn a_value_outside_its_type_refutes_nothing() {
    let results = check(|_, _, _| Answer::Values(vec![vec![Offer::from(-4711), Offer::set([])]]));
    assert!(
        results
            .iter()
            .all(|result| result.status() == Status::Maybe)
    );
}

#[test]
fn only_all_the_values_prove() {
    let some = || vec![vec![Offer::sequence([true.into()])]];
    assert_eq!(
        check(move |_, _, _| Answer::Values(some()))[1].status(),
        Status::Maybe
    );
    let claimed = &check(move |_, _, _| Answer::AllValues(some()))[1];
    assert_eq!(claimed.status(), Status::Provable);
    assert!(
        claimed.reason().starts_with("`custom` claims"),
        "{}",
        claimed.reason()
    );
}

#[test]
fn a_verdict_that_a_strategy_gives_outright_is_shown_as_its_claim() {
    let results = check(|obligation, _, _| match obligation.kind() {
        Kind::NonZero => Answer::Proved("trust me".into()),
        _ => Answer::Disproved("I checked".into()),
    });
    assert_eq!(
        (results[0].status(), results[0].reason()),
        (Status::Provable, "`custom` claims: trust me".into())
    );
    assert_eq!(
        (results[1].status(), results[1].reason()),
        (Status::Failed, "`custom` claims: I checked".into())
    );
}

#[test]
fn a_panic_costs_one_obligation() {
    let results = check(|obligation, binds, context| {
        assert_ne!(obligation.kind(), Kind::NonZero, "a strategy with a bug");
        Answer::Values(vec![context.sample(&binds[0], 1)])
    });
    assert_eq!(results[0].status(), Status::Unchecked);
    assert!(results[0].reason().contains("a strategy with a bug"));
    assert_eq!(results[1].status(), Status::Failed);
}
