//! The laws of the relations between types, on random types.

use fastrand::Rng;

use super::*;

const MODEL: &str = "
    types
      Even = nat inv n == n mod 2 = 0;
      Count = nat;
      Small = Even inv n == n < 10;
      Point :: x : int y : int;
      Tree = [Tree * Tree];
      Nest = nat | seq of Nest;
      WideNest = int | seq of WideNest;
      Loop = Loop | bool;
";

const ROUNDS: usize = 3000;

fn named(model: &Model, name: &str) -> Type {
    let at = model.types.iter().position(|ty| *ty.name == *name);
    Type::Named(TypeId(at.unwrap() as u32))
}

fn random_type(model: &Model, rng: &mut Rng, depth: u32) -> Type {
    let form = rng.u8(..if depth == 0 { 2 } else { 8 });
    let (flag, pick) = (rng.bool(), rng.usize(..));
    let mut inner = || random_type(model, rng, depth - 1);
    let leaves = [
        Type::Bool,
        Type::NAT1,
        Type::NAT,
        Type::INT,
        Type::REAL,
        Type::Nil,
    ];
    match form {
        0 => leaves[pick % leaves.len()].clone(),
        1 => Type::Named(TypeId((pick % model.types.len()) as u32)),
        2 => Type::set_of(inner(), flag),
        3 => Type::seq_of(inner(), flag),
        4 => Type::map_of(inner(), inner(), flag),
        5 => Type::Product([inner(), inner()].into()),
        6 => Type::Function(Signature::new(vec![inner()], inner(), flag)),
        _ => Type::union([inner(), inner()]),
    }
}

fn for_random_types(law: impl Fn(&Model, [Type; 3])) {
    let loaded = sound("a.vdmsl", MODEL);
    let mut rng = Rng::with_seed(1);
    for round in 0..ROUNDS {
        let depth = round as u32 % 3;
        law(
            &loaded.model,
            [(); 3].map(|()| random_type(&loaded.model, &mut rng, depth)),
        );
    }
}

#[test]
fn subtyping_is_reflexive_and_transitive() {
    for_random_types(|model, [a, b, c]| {
        assert!(model.is_subtype(&a, &a), "{a:?}");
        if model.is_subtype(&a, &b) && model.is_subtype(&b, &c) {
            assert!(model.is_subtype(&a, &c), "{a:?} {b:?} {c:?}");
        }
    });
}

#[test]
fn a_union_is_the_least_type_above_its_members() {
    for_random_types(|model, [a, b, c]| {
        let union = Type::union([a.clone(), b.clone()]);
        assert!(model.is_subtype(&a, &union) && model.is_subtype(&b, &union));
        let holds_both = model.is_subtype(&a, &c) && model.is_subtype(&b, &c);
        assert_eq!(model.is_subtype(&union, &c), holds_both, "{union:?} {c:?}");
    });
}

#[test]
fn what_is_certain_is_possible_and_what_is_possible_may_overlap() {
    for_random_types(|model, [a, b, _]| {
        assert!(
            !model.is_subtype(&a, &b) || model.is_possibly(&a, &b),
            "{a:?} {b:?}"
        );
        assert!(
            !model.is_possibly(&a, &b) || model.may_overlap(&a, &b),
            "{a:?} {b:?}"
        );
        assert_eq!(model.may_overlap(&a, &b), model.may_overlap(&b, &a));
    });
}

#[test]
fn never_is_below_all_and_any_above_all_but_invalid() {
    for_random_types(|model, [a, ..]| {
        assert!(model.is_subtype(&Type::Never, &a) && model.is_subtype(&a, &Type::Any));
        assert!(!model.is_subtype(&Type::Any, &a));
        assert!(!model.is_subtype(&Type::Invalid, &a) && !model.is_subtype(&a, &Type::Invalid));
    });
}

#[test]
fn a_printed_type_reads_back_as_itself() {
    let loaded = sound("a.vdmsl", MODEL);
    let (model, mut rng) = (&*loaded.model, Rng::with_seed(2));
    for _ in 0..ROUNDS / 10 {
        let ty = random_type(model, &mut rng, 3);
        let text = model.show_type(&ty, SCOPE);
        // `nil` alone has no type that can be written.
        if !text.contains('?') {
            let checked = load::expression(model, SCOPE, &format!("narrow_(undefined, {text})"));
            let read = &checked.snippet.unwrap().expression.ty;
            assert!(
                model.is_subtype(read, &ty) && model.is_subtype(&ty, read),
                "{text}"
            );
        }
    }
}

#[test]
fn invariants_and_recursion_decide_subtyping() {
    let loaded = sound("a.vdmsl", MODEL);
    let ty = |name| match name {
        "nat" => Type::NAT,
        "bool" => Type::Bool,
        _ => named(&loaded.model, name),
    };
    for (sub, sup, holds) in [
        ("Even", "nat", true),
        ("nat", "Even", false),
        ("nat", "Count", true),
        ("Small", "Even", true),
        ("Even", "Small", false),
        ("Count", "Even", false),
        ("Nest", "WideNest", true),
        ("WideNest", "Nest", false),
        ("Loop", "bool", true),
        ("nat", "Loop", false),
    ] {
        let found = loaded.model.is_subtype(&ty(sub), &ty(sup));
        assert_eq!(found, holds, "{sub} in {sup}");
    }
}
