//! A question about an obligation, ready for a solver.

use std::collections::BTreeSet;

use super::term::Term;
use super::translate::{Input, Licence, Translator, Vocabulary};
use crate::pog::{Obligation, Obligations};
use crate::source::Symbol;

/// An obligation's steps and one more assertion. `unsat` shows that the assertion is false.
pub struct Query {
    pub text: String,
    pub seeks_witness: bool,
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
        Query {
            text: translator.script.text() + "(check-sat)\n",
            seeks_witness: translator.seeks_witness,
            lacks_induction: translator.lacks_induction,
            contracts: translator.contracts,
            inputs: translator.inputs,
            elements: translator.elements,
            vocabulary: translator.vocabulary,
        }
    }
}
