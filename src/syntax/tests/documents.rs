//! Whole files: dialects, signatures and annotations.

use super::*;
use crate::syntax::ast::*;

const CLASSIC: Language = Language {
    dialect: Dialect::Sl,
    release: Release::Classic,
};

#[test]
fn the_sample_models_parse() {
    for sample in samples("models") {
        let found = definitions(&sample.text, sample.language);
        assert!(found.len() > 5, "in {}", sample.name);
    }
}

#[test]
fn the_queries_suit_the_grammar() {
    let grammar = tree_sitter_vdm::LANGUAGE.into();
    for query in [
        tree_sitter_vdm::HIGHLIGHTS_QUERY,
        tree_sitter_vdm::TAGS_QUERY,
    ] {
        assert!(
            tree_sitter::Query::new(&grammar, query)
                .unwrap()
                .pattern_count()
                > 0
        );
    }
}

#[test]
fn keywords_of_other_languages_are_names() {
    let cases = [
        (
            language(Dialect::Sl),
            "class time self new start public thread sync duration",
        ),
        (
            language(Dialect::Pp),
            "state init from module time system cycles async",
        ),
        (language(Dialect::Rt), "state exports definitions"),
        (CLASSIC, "eq ord pure set1 traces"),
    ];
    for (language, words) in cases {
        for word in words.split(' ') {
            let body = format!(
                "types R :: a : nat {word} : nat operations {word}: () ==> () {word}() == {word}({word})"
            );
            let text = match language.dialect {
                Dialect::Sl => body,
                _ => format!("class C {body} end C"),
            };
            let DefinitionKind::Operation(operation) = definitions(&text, language).remove(1).kind
            else {
                panic!("no operation in {text}");
            };
            assert_eq!(&*operation.name.text, word);
            assert!(matches!(
                operation.body,
                Body::Given(Stmt {
                    kind: StmtKind::Call(_),
                    ..
                })
            ));
        }
    }
}

#[test]
fn only_a_product_without_brackets_is_several_parameters() {
    let cases = [
        ("()", 0),
        ("A", 1),
        ("A * B * C", 3),
        ("(A * B)", 1),
        ("A * B | C", 1),
        ("map A * B to C * D", 2),
    ];
    for (domain, count) in cases {
        let text = format!("types T = {domain} -> A +> B");
        let DefinitionKind::Type(definition) =
            definitions(&text, Language::default()).remove(0).kind
        else {
            panic!("no type in {text}");
        };
        let TypeKind::Function {
            parameters,
            total: false,
            ..
        } = definition.ty.kind
        else {
            panic!("{text} is not a partial function");
        };
        assert_eq!(parameters.len(), count, "in {text}");
    }
}

#[test]
fn annotations_go_to_what_follows_them() {
    let text = "functions
        -- @QuickCheck @T = set of nat, bool;
        -- @Warning(5000, 5001)
        f[@T]: @T -> real
        f(x) == /* @NoPOG */ (1 / 0) + 2
    operations
        -- @OperationMeasure(n)
        run: nat ==> ()
        run(n) ==
            /* @LoopInvariant(n > 0,
                              done) and prose */
            -- @LoopMeasure(n - 1)
            while true do skip";
    let (document, diagnostics) = parse(text, Language::default());
    assert_eq!(diagnostics, []);
    let [function, operation] = &document.units[0].definitions[..] else {
        panic!("not two definitions");
    };
    assert_eq!(&text[document.no_pog[0].range()], "(1 / 0)");
    assert_eq!(document.silenced, [(function.span, vec![5000, 5001])]);

    let (DefinitionKind::Function(function), DefinitionKind::Operation(operation)) =
        (&function.kind, &operation.kind)
    else {
        panic!("not a function and an operation");
    };
    let choices = function.type_choices[0]
        .1
        .iter()
        .map(|ty| &text[ty.span.range()]);
    assert_eq!(choices.collect::<Vec<_>>(), ["set of nat", "bool"]);

    let written = |annotation: &Annotation| &text[annotation.expression.span.range()];
    assert_eq!(operation.measure.as_ref().map(written), Some("n"));
    let Body::Given(Stmt {
        kind: StmtKind::Loop(repeat),
        ..
    }) = &operation.body
    else {
        panic!("not a loop");
    };
    assert_eq!(written(&repeat.invariants[0]), "n > 0");
    assert_eq!(&*repeat.invariants[0].ghost.as_ref().unwrap().text, "done");
    assert_eq!(repeat.measure.as_ref().map(written), Some("n - 1"));
}

#[test]
fn no_symbol_is_defined_for_ifdef() {
    let text = "values\n#ifdef WIDE\n a = ?;\n#else\n b = 2;\n#endif\n#ifndef WIDE\n c = 3\n#endif";
    let found = definitions(text, Language::default());
    let written: Vec<_> = found
        .iter()
        .map(|definition| &text[definition.span.range()])
        .collect();
    assert_eq!(written, ["b = 2", "c = 3"]);
}

#[test]
fn comments_and_literals_mention_no_names() {
    let file = SourceFile::new("test", "IO`print(\"MATH\", mk_CSV`R()) -- VDMUtil");
    let names = crate::syntax::mentioned_names(&file);
    let mentioned = ["IO", "CSV", "MATH", "VDMUtil"].map(|name| names.contains(name));
    assert_eq!(mentioned, [true, true, false, false]);
}

#[test]
fn a_definition_may_start_with_is_unless_a_type_has_the_rest() {
    let text = "functions is_less(a, b: nat) r: bool == a < b values v = is_less(1, 2)";
    let DefinitionKind::Value(value) = definitions(text, Language::default()).remove(1).kind else {
        panic!("no value");
    };
    let ExprKind::Apply(callee, _) = value.value.kind else {
        panic!("not a call");
    };
    assert!(matches!(callee.kind, ExprKind::Name(name) if &*name.ident.text == "is_less"));

    let (_, errors) = parse(&format!("{text} types less = nat"), Language::default());
    assert_eq!(
        errors[0].message,
        "`is_less` is taken: it comes with the type `less`"
    );
}

#[test]
fn a_classic_loop_reverses_its_whole_sequence() {
    let reverses_all = |language| {
        let text = "operations run() == for x in reverse a ^ b do skip";
        let DefinitionKind::Operation(run) = definitions(text, language).remove(0).kind else {
            panic!("no operation");
        };
        let Body::Given(Stmt {
            kind: StmtKind::Loop(repeat),
            ..
        }) = run.body
        else {
            panic!("no loop");
        };
        matches!(repeat.head, LoopHead::Seq { sequence, .. } if matches!(sequence.kind, ExprKind::Unary(..)))
    };
    assert!(reverses_all(CLASSIC));
    assert!(!reverses_all(Language::default()));
}
