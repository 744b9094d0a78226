//! Literals, precedence and depth.

use super::*;
use crate::syntax::ast::{Expr, ExprKind, Literal};
use crate::syntax::lower::MAX_DEPTH;

fn expression(text: &str) -> Result<Expr, Vec<Diagnostic>> {
    crate::syntax::parse_expression(
        FileId(0),
        &SourceFile::new("test", text),
        Language::default(),
    )
}

fn literal(text: &str) -> Literal {
    match expression(text).unwrap().kind {
        ExprKind::Literal(literal) => literal,
        other => panic!("{text} is {other:?}"),
    }
}

fn error(text: &str) -> String {
    expression(text).unwrap_err().remove(0).message
}

/// The text with brackets around every operator.
fn grouped(expr: &Expr, text: &str) -> String {
    match &expr.kind {
        ExprKind::Unary(op, operand) => format!("({} {})", op.text(), grouped(operand, text)),
        ExprKind::Binary(op, left, right) => {
            format!(
                "({} {} {})",
                grouped(left, text),
                op.text(),
                grouped(right, text)
            )
        }
        _ => text[expr.span.range()].into(),
    }
}

#[test]
fn operators_group_as_the_manual_says() {
    let cases = [
        (
            "a <=> b => c => d or e and not f = g",
            "(a <=> (b => (c => (d or (e and (not (f = g)))))))",
        ),
        ("true = 3 = 3", "(true = (3 = 3))"),
        ("a - b - c * d mod e", "((a - b) - ((c * d) mod e))"),
        ("a union b inter c \\ d", "((a union (b inter c)) \\ d)"),
        ("-a ** b ** -c", "(- (a ** (b ** (- c))))"),
        ("f comp g ** 2 comp h", "(f comp ((g ** 2) comp h))"),
        ("f(x) ** g(y).z", "(f(x) ** g(y).z)"),
        (
            "inverse s <: t <-: m :> u :-> v ++ n",
            "((inverse (s <: (t <-: ((m :> u) :-> v)))) ++ n)",
        ),
        ("card dom m + hd s(1)", "((card (dom m)) + (hd s(1)))"),
        (
            "not a not in set b and c in set d",
            "((not (a not in set b)) and (c in set d))",
        ),
        (
            "a and forall x in set s & b or c",
            "(a and forall x in set s & b or c)",
        ),
        ("1 + if a then b else c + 2", "(1 + if a then b else c + 2)"),
        (
            "a<b and c>d or x=<Q>",
            "(((a < b) and (c > d)) or (x = <Q>))",
        ),
        ("(a + b) * c", "((a + b) * c)"),
        ("a in /* the */ set\u{a0}b", "(a in set b)"),
    ];
    for (text, expected) in cases {
        assert_eq!(grouped(&expression(text).unwrap(), text), expected);
    }
}

#[test]
fn a_name_after_in_may_start_with_set() {
    let text = "let a = b or c in settings";
    let ExprKind::Let { body, .. } = expression(text).unwrap().kind else {
        panic!("not a `let`");
    };
    assert_eq!(grouped(&body, text), "settings");
}

#[test]
fn numbers_are_exact() {
    let cases = [
        ("0.1", "1/10"),
        ("1.5e3", "1500"),
        ("25E-3", "1/40"),
        ("0xFf", "255"),
        ("007", "7"),
        (
            "340282366920938463463374607431768211457",
            "340282366920938463463374607431768211457",
        ),
    ];
    for (text, value) in cases {
        assert_eq!(literal(text), Literal::Number(value.parse().unwrap()));
    }
}

#[test]
fn escapes_are_resolved() {
    let text = literal(r#""\\\"\n\e\x41\u00e9\101\cA\ud83d\ude00 -- // ""#);
    assert_eq!(
        text,
        Literal::Text("\\\"\n\x1bAéA\x01😀 -- // ".chars().collect())
    );
    assert_eq!(literal("\"a\nb\""), Literal::Text(['a', '\n', 'b'].into()));
    for (text, value) in [
        ("'''", '\''),
        (r"'\''", '\''),
        ("'\"'", '"'),
        ("'値'", '値'),
        (r"'\x41'", 'A'),
    ] {
        assert_eq!(literal(text), Literal::Char(value));
    }
}

#[test]
fn prefixes_need_a_bracket_after_the_name() {
    let kind = |text| expression(text).unwrap().kind;
    assert!(
        matches!(kind("mk_M`R!(1)"), ExprKind::Record { name, maximal: true, .. } if &*name.ident.text == "R")
    );
    assert!(matches!(kind("mk_token (1)"), ExprKind::Token(_)));
    assert!(matches!(kind("is_nat1(1)"), ExprKind::Is(..)));
    for name in ["is_open", "pre_f", "max_speed", "速度'", "é$"] {
        assert!(matches!(kind(name), ExprKind::Name(found) if &*found.ident.text == name));
    }
}

#[test]
fn only_one_whole_expression_is_accepted() {
    assert_eq!(
        error(""),
        "expected an expression, found the end of the text"
    );
    assert_eq!(
        error("1 +"),
        "expected an expression, found the end of the text"
    );
    assert_eq!(error("1 == 1"), "expected `=`, found `==`");
    assert_eq!(error("f(1"), "expected `)` after `1`");
    assert_eq!(error("1; b = 2"), "expected nothing after the expression");
}

#[test]
fn depth_is_limited_but_length_is_not() {
    let test = || {
        let chain = |operands| vec!["1"; operands].join(" + ");
        assert!(expression(&chain(MAX_DEPTH)).is_ok());
        let far = 20 * MAX_DEPTH;
        for deep in [
            chain(MAX_DEPTH + 1),
            chain(far),
            format!("{}1{}", "[".repeat(far), "]".repeat(far)),
        ] {
            assert!(error(&deep).contains("levels deep"));
        }
        assert!(expression(&format!("[{}]", vec!["1"; far].join(","))).is_ok());
        assert!(expression(&format!("is_(1, {})", vec!["<A>"; far].join("|"))).is_ok());
    };
    let roomy = std::thread::Builder::new().stack_size(64 << 20);
    roomy.spawn(test).unwrap().join().unwrap();
}
