//! A question about an obligation, ready for a solver.

use std::collections::BTreeSet;

use super::term::Term;
use super::translate::{Input, Licence, Translator, Vocabulary};
use crate::pog::{Obligation, Obligations};
use crate::source::Symbol;

/// An obligation's steps and one more assertion. `unsat` shows that the assertion is false.
pub struct Query {
    pub text: String,
    /// Whether to instantiate quantifiers from candidate models. That finds numbers for a witness,
    /// but among the axioms of collections it finds nothing, and z3 does not count its work.
    pub builds_models: bool,
    pub lacks_induction: bool,
    pub contracts: BTreeSet<Symbol>,
    pub inputs: Vec<Input>,
    pub elements: Vec<Term>,
    pub vocabulary: Vocabulary,
}

impl Query {
    pub fn new(
        all: &Obligations,
        obligation: &Obligation,
        induction: bool,
        assert: impl Fn(&mut Translator),
    ) -> Query {
        let translate = |plain_parameters| {
            let licence = Licence {
                plain_parameters,
                induction,
            };
            let mut translator = Translator::new(all, obligation, licence);
            assert(&mut translator);
            translator.finish();
            translator
        };
        let mut translator = translate(true);
        if translator.tells_equals_apart && !obligation.type_parameters.is_empty() {
            translator = translate(false);
        }
        let text = translator.script.text() + "(check-sat)\n";
        let has_collections = ["In", "Len", "Dom"]
            .iter()
            .any(|name| declares(&text, name));
        Query {
            builds_models: translator.seeks_witness && !has_collections,
            text,
            lacks_induction: translator.lacks_induction,
            contracts: translator.contracts,
            inputs: translator.inputs,
            elements: translator.elements,
            vocabulary: translator.vocabulary,
        }
    }
}

/// Whether a script has a function of the theory.
pub fn declares(script: &str, function: &str) -> bool {
    script.contains(&format!("(declare-fun {function} "))
}
