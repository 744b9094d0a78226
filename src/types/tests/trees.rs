//! What the model holds after errors, and how its classes and derived functions are linked.

use super::*;

#[test]
fn a_faulty_function_keeps_its_signature_and_loses_its_clauses() {
    let loaded = load::from_text(
        "a.vdmsl",
        "functions
           broken: nat -> nat  broken(n) == missing pre n > 0;
           caller: nat -> bool caller(n) == pre_broken(n) and broken(n) > 0;",
    );
    let model = &loaded.model;
    assert_eq!(errors(&loaded), ["`missing` is not defined"]);
    let broken = function(model, "broken");
    assert!(matches!(broken.body, Body::Invalid) && broken.pre.is_none());
    assert_eq!(broken.signature.result, Type::NAT);
    assert!(matches!(function(model, "pre_broken").body, Body::Invalid));
    assert!(matches!(function(model, "caller").body, Body::Given(_)));
}

#[test]
fn a_faulty_invariant_is_unknown_rather_than_absent() {
    let loaded = load::from_text("a.vdmsl", "types T = nat inv n == n + 1;");
    let invariant = loaded.model.types[0].invariant.unwrap();
    assert!(matches!(loaded.model[invariant].body, Body::Invalid));
    for invariant in ["inv x + 1", "inv x > > 1"] {
        let text = format!("class A instance variables x : nat := 2; {invariant}; end A");
        let loaded = load::from_text("a.vdmpp", &text);
        let [unknown] = loaded.model[SCOPE].invariants.as_slice() else {
            panic!("`{invariant}` is lost");
        };
        assert!(matches!(unknown.expression.kind, ExprKind::Invalid));
    }
}

#[test]
fn derived_functions_have_the_signatures_of_the_manual() {
    let loaded = sound(
        "a.vdmsl",
        "types T = nat inv n == n < 9 eq a = b == a = b ord a < b == a < b;
         state S of x : nat init s == s = mk_S(0) end
         functions f: nat -> bool -> char f(n)(b) == 'a' pre b post RESULT = 'a' measure n;
         operations op: bool ==> char op(b) == return 'a' pre b post x = x~;",
    );
    for (name, signature) in [
        ("inv_T", "nat +> bool"),
        ("eq_T", "T * T +> bool"),
        ("max_T", "T * T +> T"),
        ("init_S", "S +> bool"),
        ("pre_f", "nat +> bool +> bool"),
        ("post_f", "nat +> bool * char +> bool"),
        ("measure_f", "nat +> bool +> nat"),
        ("pre_op", "bool * S +> bool"),
        ("post_op", "bool * char * S * S +> bool"),
    ] {
        let ty = Type::Function(function(&loaded.model, name).signature.clone());
        assert_eq!(loaded.model.show_type(&ty, SCOPE), signature, "{name}");
    }
}

#[test]
fn a_call_dispatches_to_the_nearest_override_and_may_give_its_result() {
    let loaded = sound(
        "a.vdmpp",
        "class A operations public size: () ==> nat size() == is subclass responsibility; end A
         class B is subclass of A operations public size: () ==> int size() == return -1; end B
         class C is subclass of B end C",
    );
    let model = &loaded.model;
    let [a, b, c] = [0, 1, 2].map(ModuleId);
    let [declared, overriding] = [0, 1].map(|id| Routine::Operation(OperationId(id)));
    assert_eq!(model.dispatch(c, declared), overriding);
    assert_eq!(model.subclasses(b), [b, c]);
    assert!(model.is_abstract(a) && !model.is_abstract(c));
    let call = load::expression(model, a, "let it : A = new C() in it.size()");
    assert_eq!(call.snippet.unwrap().expression.ty, Type::INT);
}

#[test]
fn a_console_reaches_every_module_and_prints_renamed_types() {
    let loaded = sound(
        "a.vdmsl",
        "module A imports from B types T renamed Theirs exports all definitions end A
         module B exports types struct T; U definitions types T = nat; U = bool;
         values hidden = 1 end B",
    );
    let model = &loaded.model;
    assert!(load::expression(model, SCOPE, "B`hidden").snippet.is_ok());
    let both = Type::Product([0, 1].map(|id| Type::Named(TypeId(id))).into());
    assert_eq!(model.show_type(&both, SCOPE), "Theirs * B`U");
}
