//! The theory of VDM's values, and the choice of the part that a query needs.

use std::fmt::Write;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;

use super::term::Term;

/// A declaration or an axiom.
struct Entry {
    command: Term,
    /// It is needed once all symbols of one of these lists are in use.
    triggers: Vec<Vec<Arc<str>>>,
}

static THEORY: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let commands = Term::parse(include_str!("theory.smt2")).unwrap_or_default();
    let declarations = commands.iter().filter_map(|c| c.operands("declare-fun"));
    let declared = FxHashSet::from_iter(declarations.filter_map(|parts| parts.first()?.head()));
    let symbols = |term: &Term| {
        let own = term.atoms().filter(|name| declared.contains(&***name));
        Vec::from_iter(own.cloned())
    };
    let entry = |command: &Term| {
        let mut triggers = Vec::from_iter(patterns(command).map(symbols));
        if triggers.is_empty() {
            triggers.push(symbols(command).into_iter().take(1).collect());
        }
        let command = command.clone();
        Entry { command, triggers }
    };
    commands.iter().map(entry).collect()
});

/// The triggers of `(assert (forall (…) (! … :pattern (…) …)))`.
fn patterns(command: &Term) -> impl Iterator<Item = &Term> {
    let annotated = command
        .operands("assert")
        .and_then(|formula| formula.first()?.operands("forall")?.last()?.operands("!"));
    annotated.unwrap_or_default().iter().skip(2).step_by(2)
}

/// The declarations and axioms that some terms can bring into play. Without the others, a query
/// about numbers has no quantifiers, and solvers decide it.
pub fn needed_by<'a>(terms: impl Iterator<Item = &'a Term>) -> impl Iterator<Item = &'a Term> {
    let mut used = FxHashSet::from_iter(terms.flat_map(Term::atoms));
    let mut is_needed = vec![false; THEORY.len()];
    loop {
        let before = used.len();
        for (entry, is_needed) in THEORY.iter().zip(&mut is_needed) {
            let fires = |trigger: &Vec<Arc<str>>| trigger.iter().all(|name| used.contains(name));
            if !*is_needed && entry.triggers.iter().any(fires) {
                *is_needed = true;
                used.extend(entry.command.atoms());
            }
        }
        if used.len() == before {
            let entries = THEORY.iter().zip(is_needed);
            return entries.filter_map(|(entry, is_needed)| is_needed.then_some(&entry.command));
        }
    }
}

/// Declares the sort `Value`, with some constructors of records and tuples.
pub fn datatype(constructors: &[(Arc<str>, usize)]) -> String {
    let mut text = String::from(
        "(declare-sort Id 0)\n\
         (declare-datatypes ((Value 0)) (((Nil) (Truth (Truth.0 Bool)) (Whole (Whole.0 Int))\n  \
         (Fraction (Fraction.0 Id)) (Letter (Letter.0 Int)) (Quote (Quote.0 Int))\n  \
         (Token (Token.0 Value)) (ASet (ASet.0 Id)) (ASeq (ASeq.0 Id)) (AMap (AMap.0 Id))\n  \
         (Object (Object.0 Int) (Object.1 Int)) (Other (Other.0 Id))",
    );
    for (name, parts) in constructors {
        let selectors = String::from_iter((0..*parts).map(|at| format!(" ({name}.{at} Value)")));
        let _ = write!(text, "\n  ({name}{selectors})");
    }
    text + ")))\n"
}
