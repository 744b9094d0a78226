//! The paper's transcripts. Its models are the input, and the lines keep its shapes.

use super::{model, script};

const ITEM_AT: &str = "\
functions
    itemAt: seq of nat * nat -> nat
    itemAt(list, index) ==";

fn polymorphic(annotation: &str) -> String {
    format!("functions\n{annotation}    f[@T]: seq of @T * nat -> @T\n    f(s, i) == s(i);\n")
}

#[test]
fn an_unguarded_index_fails_and_its_call_is_run() {
    let ran = script(
        &model(&format!("{ITEM_AT} list(index);")),
        "pog\nqc\nqr 1\n",
    );
    let obligation = "\
itemAt: sequence apply obligation in test.vdmsl at line 3:28
(forall list: seq of nat, index: nat &
  index in set inds list)";
    let expected = format!(
        "\
Generated 1 proof obligation:

Proof Obligation 1: (Unproved)
{obligation}
PO #1, FAILED in 0.0s: Counterexample: index = 0, list = []
----
{obligation}
=> print itemAt([], 0)
Error: 0 is not an index of a sequence of length 0 in test.vdmsl at line 3:28
3:      itemAt(list, index) == list(index);
"
    );
    assert_eq!((ran.code, ran.out, ran.err), (1, expected, String::new()));
}

/// The paper's verdict is MAYBE.
#[test]
fn a_precondition_makes_it_provable() {
    let text = format!("{ITEM_AT} list(index)\n    pre index in set inds list;");
    insta::assert_snapshot!(script(&model(&text), "pog\nqc\n").transcript());
}

#[test]
fn a_test_in_the_body_makes_it_trivial() {
    let body = "\n        if index in set inds list\n        then list(index)\n        else 0;";
    let ran = script(&model(&format!("{ITEM_AT}{body}")), "pog\nqc\n");
    let place = "\nitemAt: sequence apply obligation in test.vdmsl at line 5:14\n";
    let verdict = "\nPO #1, PROVABLE by trivial index in set inds list in 0.0s\n";
    assert!(
        ran.out.contains(place) && ran.out.ends_with(verdict),
        "{}",
        ran.out
    );
    assert_eq!(ran.code, 0);
}

#[test]
fn a_type_parameter_is_real_unless_an_annotation_says_otherwise() {
    let annotation = "    -- @QuickCheck @T = set of nat, set of bool;\n";
    for (annotation, ty, line) in [("", "real", 3), (annotation, "set of nat", 4)] {
        let expected = format!(
            "\
PO #1, FAILED in 0.0s: Counterexample: i = 0, s = [], T = {ty}
----
f: sequence apply obligation in test.vdmsl at line {line}:16
(forall s: seq of @T, i: nat &
  i in set inds s)
"
        );
        let folder = model(&polymorphic(annotation));
        assert_eq!(script(&folder, "qc").out, expected);
        let listed = script(&folder, "pog").out;
        assert!(listed.ends_with(expected.split_once("----").unwrap().1));
    }
}

#[test]
fn qr_needs_qc_first_and_stops_at_the_error() {
    let text = "functions\n    f: seq of nat * nat -> nat\n    f(s, i) == s(i);\n";
    insta::assert_snapshot!(script(&model(text), "qr 1\nqc\nqr 1\nlocals\n").transcript());
}

/// The paper does not give the model of its longest list, so this one has each of its forms.
#[test]
fn each_kind_of_proof_has_its_form() {
    let text = "\
types
  Cell :: r: nat  c: nat
  inv mk_Cell(r, c) == r < 3 and c < 3;
functions
  size: set of bool -> nat
  size(b) == [1, 2, 3](card b + 1);
";
    let ran = script(&model(text), "qc -s direct -s finite -s fixed");
    let expected = "\
PO #1, PROVABLE by direct (body is total) in 0.0s
PO #2, PROVABLE by witness c = 0, r = 0 in 0.0s
PO #3, PROVABLE by finite types in 0.0s
";
    assert_eq!(ran.out, expected);
}

#[test]
fn the_usage_text_lists_the_options_and_the_strategies() {
    let folder = model("");
    let usage = script(&folder, "qc -?").out;
    assert_eq!(usage, script(&folder, "quickcheck -help").out);
    insta::assert_snapshot!(usage);
}
