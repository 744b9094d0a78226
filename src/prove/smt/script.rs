//! A query as it is built: its symbols, its assertions and the variables in scope.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sort::{Sort, Sorted};
use super::term::{Term, app, equal};
use super::theory;

/// A term with more atoms than this gets a name, so that using it twice costs little.
const MAX_ATOMS: usize = 32;
/// How much of a model's name is kept in a symbol.
const MAX_HINT: usize = 24;

#[derive(Clone, Default)]
pub struct Script {
    /// The constructors of records and tuples, with their numbers of parts.
    constructors: Vec<(Arc<str>, usize)>,
    declarations: Vec<Term>,
    assertions: Vec<Term>,
    symbols: usize,
    /// The symbol that stands for each description.
    described: FxHashMap<Term, Arc<str>>,
    /// The quantified variables in scope. Each is named after its place here, so that the same
    /// formula is the same term.
    pub bound: Vec<Sorted>,
}

impl Script {
    /// A new symbol. Only letters and digits of the hint get into it, and its number keeps it
    /// apart from all that SMT-LIB or the theory defines.
    fn symbol(&mut self, hint: &str) -> Arc<str> {
        let letters = hint
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || *c == '_');
        let letters = letters.skip_while(|c| !c.is_ascii_alphabetic());
        let stem = String::from_iter(letters.take(MAX_HINT));
        self.symbols += 1;
        format!(
            "{}!{}",
            if stem.is_empty() { "x" } else { &stem },
            self.symbols
        )
        .into()
    }

    pub fn constructor(&mut self, hint: &str, parts: usize) -> Arc<str> {
        let name = self.symbol(hint);
        self.constructors.push((name.clone(), parts));
        name
    }

    pub fn declare(&mut self, hint: &str, parameters: &[Sort], result: Sort) -> Arc<str> {
        let name = self.symbol(hint);
        let parameters = Term::list(parameters.iter().map(|sort| sort.name()));
        let declaration = app!("declare-fun", Term::atom(&name), parameters, result.name());
        self.declarations.push(declaration);
        name
    }

    pub fn symbols(&self) -> usize {
        self.symbols
    }

    pub fn assert(&mut self, formula: Term) {
        if !formula.is_truth(true) {
            self.assertions.push(formula);
        }
    }

    /// Brings a new quantified variable into scope.
    pub fn variable(&mut self, sort: Sort) -> Sorted {
        let variable = sort.holding(Term::atom(&format!("?{}", self.bound.len())));
        self.bound.push(variable.clone());
        variable
    }

    /// A value of which nothing is known. It may differ for each value of the variables in scope.
    pub fn fresh(&mut self, hint: &str, sort: Sort) -> Sorted {
        let sorts = Vec::from_iter(self.bound.iter().map(|variable| variable.sort));
        let name = self.declare(hint, &sorts, sort);
        sort.holding(call(&name, &self.bound))
    }

    /// A value that some terms determine: the same terms give the same value.
    pub fn determined_by(&mut self, hint: &str, sort: Sort, terms: &[Term]) -> Sorted {
        let description = Term::apply(hint, terms.iter().cloned());
        self.describe(&description, sort, |script, variables| {
            let sorts = Vec::from_iter(variables.iter().map(|variable| variable.sort));
            script.declare(hint, &sorts, sort)
        })
    }

    /// An equal term that is small.
    pub fn share(&mut self, value: Sorted) -> Sorted {
        let Sorted { term, sort } = &value;
        // No trigger may hold a conditional.
        let is_choice = *sort != Sort::Bool && term.head() == Some("ite");
        if !is_choice && term.atoms().nth(MAX_ATOMS).is_none() {
            return value;
        }
        self.describe(term, *sort, |script, variables| {
            if variables.is_empty() && *sort != Sort::Bool {
                let name = script.declare("term", &[], *sort);
                script.assert(equal(&Term::atom(&name), term));
                return name;
            }
            let name = script.symbol("term");
            let (head, parameters) = (Term::atom(&name), binder(variables));
            let definition = app!("define-fun", head, parameters, sort.name(), term);
            script.declarations.push(definition);
            name
        })
    }

    pub fn share_formula(&mut self, formula: Term) -> Term {
        self.share(Sort::Bool.holding(formula)).term
    }

    fn describe(
        &mut self,
        description: &Term,
        sort: Sort,
        introduce: impl FnOnce(&mut Script, &[Sorted]) -> Arc<str>,
    ) -> Sorted {
        let mut variables = self.bound.clone();
        variables.retain(|variable| description.mentions(&variable.term));
        let key = Term::list([binder(&variables), sort.name(), description.clone()]);
        let known = self.described.get(&key).cloned();
        let name = known.unwrap_or_else(|| introduce(self, &variables));
        self.described.insert(key, name.clone());
        sort.holding(call(&name, &variables))
    }

    /// The commands that state it, with as much of the theory as it needs.
    pub fn text(&self) -> String {
        let own = || self.declarations.iter().chain(&self.assertions);
        let mut text = theory::datatype(&self.constructors);
        let assertions = self
            .assertions
            .iter()
            .map(|formula| app!("assert", formula));
        let commands = theory::needed_by(own()).chain(&self.declarations).cloned();
        for command in commands.chain(assertions) {
            let _ = writeln!(text, "{command}");
        }
        text
    }
}

pub fn call(function: &str, arguments: &[Sorted]) -> Term {
    Term::apply(function, arguments.iter().map(|value| value.term.clone()))
}

fn binder(variables: &[Sorted]) -> Term {
    let pair = |variable: &Sorted| Term::list([variable.term.clone(), variable.sort.name()]);
    Term::list(variables.iter().map(pair))
}

fn quantified(quantifier: &str, variables: &[Sorted], body: Term) -> Term {
    match variables.is_empty() || body.is_truth(true) || body.is_truth(false) {
        true => body,
        false => app!(quantifier, binder(variables), body),
    }
}

pub fn forall(variables: &[Sorted], body: Term) -> Term {
    quantified("forall", variables, body)
}

pub fn exists(variables: &[Sorted], body: Term) -> Term {
    quantified("exists", variables, body)
}

/// A `forall` that is instantiated wherever all terms of the trigger occur.
pub fn whenever(variables: &[Sorted], trigger: &[Term], body: Term) -> Term {
    if variables.is_empty() || body.is_truth(true) {
        return body;
    }
    let trigger = Term::list(trigger.iter().cloned());
    forall(variables, app!("!", body, Term::atom(":pattern"), trigger))
}

/// A formula with a value in place of a variable.
pub fn with(variable: &Sorted, value: &Term, formula: &Term) -> Term {
    let binding = Term::list([variable.term.clone(), value.clone()]);
    app!("let", Term::list([binding]), formula)
}
