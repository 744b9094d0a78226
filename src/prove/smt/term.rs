//! SMT-LIB's S-expressions: built, written and read.

use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

/// How deeply a solver's reply may nest.
const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Atom(Arc<str>),
    List(Arc<[Term]>),
}

/// A function applied to terms and small integers.
macro_rules! app {
    ($head:expr $(, $argument:expr)* $(,)?) => {
        Term::apply(&$head, [$(Term::from($argument.clone())),*])
    };
}
pub(super) use app;

impl Term {
    pub fn atom(name: &str) -> Term {
        Term::Atom(name.into())
    }

    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::List(items.into_iter().collect())
    }

    pub fn apply(head: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let mut arguments = arguments.into_iter().peekable();
        match arguments.peek() {
            None => Term::atom(head),
            Some(_) => Term::list([Term::atom(head)].into_iter().chain(arguments)),
        }
    }

    pub fn integer(n: &IBig) -> Term {
        Term::numeral(n, "")
    }

    pub fn real(n: &RBig) -> Term {
        let denominator = IBig::from(n.denominator().clone());
        let [above, below] = [n.numerator(), &denominator].map(|n| Term::numeral(n, ".0"));
        if n.is_int() {
            above
        } else {
            app!("/", above, below)
        }
    }

    fn numeral(n: &IBig, suffix: &str) -> Term {
        match n < &IBig::ZERO {
            true => app!("-", Term::numeral(&-n, suffix)),
            false => Term::atom(&format!("{n}{suffix}")),
        }
    }

    /// The number that it spells.
    pub fn number(&self) -> Option<RBig> {
        match (self.head()?, self.arguments()) {
            ("-", [n]) => Some(-n.number()?),
            ("/", [above, below]) => {
                let below = below.number().filter(|n| !n.is_zero())?;
                Some(above.number()? / below)
            }
            (text, []) if text.bytes().all(|b| b.is_ascii_digit() || b == b'.') => {
                let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
                let digits: IBig = format!("{whole}{fraction}").parse().ok()?;
                Some(RBig::from(digits) / RBig::from(IBig::from(10).pow(fraction.len())))
            }
            _ => None,
        }
    }

    /// An atom's text, or the name of the function that is applied.
    pub fn head(&self) -> Option<&str> {
        match self.items().first().unwrap_or(self) {
            Term::Atom(name) => Some(name),
            Term::List(_) => None,
        }
    }

    pub fn items(&self) -> &[Term] {
        match self {
            Term::Atom(_) => &[],
            Term::List(items) => items,
        }
    }

    pub fn arguments(&self) -> &[Term] {
        self.items().get(1..).unwrap_or_default()
    }

    /// Its arguments, if it applies this function.
    pub fn operands(&self, function: &str) -> Option<&[Term]> {
        (self.head() == Some(function)).then(|| self.arguments())
    }

    /// All atoms in it, from left to right.
    pub fn atoms(&self) -> impl Iterator<Item = &Arc<str>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Term::Atom(name) => return Some(name),
                    Term::List(items) => pending.extend(items.iter().rev()),
                }
            }
        })
    }

    pub fn mentions(&self, atom: &Term) -> bool {
        self == atom || self.items().iter().any(|item| item.mentions(atom))
    }

    /// With a term in place of an atom that it does not bind.
    pub fn replace(&self, atom: &Term, by: &Term) -> Term {
        match self {
            _ if self == atom => by.clone(),
            Term::Atom(_) => self.clone(),
            Term::List(items) => Term::list(items.iter().map(|item| item.replace(atom, by))),
        }
    }

    pub fn is_truth(&self, truth: bool) -> bool {
        self.head() == Some(if truth { "true" } else { "false" })
    }

    /// The terms in a text, unless its brackets do not match.
    pub fn parse(text: &str) -> Option<Vec<Term>> {
        let mut open = vec![Vec::new()];
        let code = text.lines().filter_map(|line| line.split(';').next());
        let pieces = code.flat_map(|line| line.split_inclusive(['(', ')', ' ', '\t']));
        for piece in pieces {
            let word = piece.trim_end_matches(['(', ')', ' ', '\t']);
            if !word.is_empty() {
                open.last_mut()?.push(Term::atom(word));
            }
            if piece.ends_with('(') {
                open.push(Vec::new());
            } else if piece.ends_with(')') {
                let closed = Term::list(open.pop()?);
                open.last_mut()?.push(closed);
            }
            if open.len() > MAX_DEPTH {
                return None;
            }
        }
        open.pop().filter(|_| open.is_empty())
    }
}

impl From<bool> for Term {
    fn from(truth: bool) -> Term {
        Term::atom(if truth { "true" } else { "false" })
    }
}

impl From<usize> for Term {
    fn from(n: usize) -> Term {
        Term::atom(&n.to_string())
    }
}

impl From<i32> for Term {
    fn from(n: i32) -> Term {
        Term::integer(&n.into())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items = match self {
            Term::Atom(name) => return f.write_str(name),
            Term::List(items) => items,
        };
        f.write_str("(")?;
        for (index, item) in items.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            item.fmt(f)?;
        }
        f.write_str(")")
    }
}

pub fn not(term: &Term) -> Term {
    match (term.head(), term.arguments()) {
        (Some("true"), _) => false.into(),
        (Some("false"), _) => true.into(),
        (Some("not"), [inner]) => inner.clone(),
        _ => app!("not", term),
    }
}

pub fn and(terms: impl IntoIterator<Item = Term>) -> Term {
    connect("and", true, terms)
}

pub fn or(terms: impl IntoIterator<Item = Term>) -> Term {
    connect("or", false, terms)
}

fn connect(connective: &str, unit: bool, terms: impl IntoIterator<Item = Term>) -> Term {
    let mut parts = Vec::new();
    for term in terms {
        if !term.is_truth(unit) && !parts.contains(&term) {
            parts.push(term);
        }
    }
    match parts.as_slice() {
        _ if parts.iter().any(|part| part.is_truth(!unit)) => (!unit).into(),
        [] => unit.into(),
        [only] => only.clone(),
        _ => Term::apply(connective, parts),
    }
}

pub fn implies(condition: &Term, then: &Term) -> Term {
    let is_literal = |term: &Term| term.is_truth(true) || term.is_truth(false);
    match is_literal(condition) || is_literal(then) {
        true => or([not(condition), then.clone()]),
        false => app!("=>", condition, then),
    }
}

pub fn equal(a: &Term, b: &Term) -> Term {
    if a == b { true.into() } else { app!("=", a, b) }
}

pub fn ite(condition: &Term, then: &Term, otherwise: &Term) -> Term {
    if condition.is_truth(true) || then == otherwise {
        then.clone()
    } else if condition.is_truth(false) {
        otherwise.clone()
    } else {
        app!("ite", condition, then, otherwise)
    }
}

/// Whether a constructor made a value.
pub fn is(constructor: &str, value: &Term) -> Term {
    if value.head() == Some(constructor) {
        return true.into();
    }
    let tester = app!("_", Term::atom("is"), Term::atom(constructor));
    Term::list([tester, value.clone()])
}

/// A part of a value that a constructor made, counted from 0.
pub fn part(constructor: &str, index: usize, value: &Term) -> Term {
    let given = value.operands(constructor).and_then(|all| all.get(index));
    given.map_or_else(
        || app!(format!("{constructor}.{index}"), value),
        Term::clone,
    )
}
