//! An obligation's stable identity. Users store it, so it is made of the source's own tokens, and
//! depends on neither the generator nor the printer.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::{Obligation, Obligations};
use crate::source::Span;
use crate::syntax;
use crate::types::{Definition, Model};

/// It survives edits elsewhere, and changes of layout and comments within the site.
#[derive(Clone, Debug)]
pub struct Identity {
    pub module: String,
    pub definition: String,
    /// Tells overloads apart. Empty unless the definition is a function or an operation.
    pub signature: String,
    pub kind: String,
    /// The site's text, on one line.
    pub site: String,
    /// Counts from 1, among those that are alike in all else.
    pub occurrence: usize,
}

impl Identity {
    /// The same for equal identities, on every machine and in every release.
    pub fn digest(&self) -> String {
        let (names, occurrence, texts) = self.key();
        let [signature, site] = texts.map(digest);
        digest(
            names
                .into_iter()
                .chain([&*occurrence.to_string(), &signature, &site]),
        )
    }

    /// Blanks matter only within a literal.
    fn key(&self) -> ([&str; 3], usize, [Vec<&str>; 2]) {
        let names = [&*self.module, &self.definition, &self.kind];
        (
            names,
            self.occurrence,
            [tokens(&self.signature), tokens(&self.site)],
        )
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Identity) -> bool {
        self.definition == other.definition && self.key() == other.key()
    }
}

impl Eq for Identity {}

impl Hash for Identity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.module, &self.definition, &self.kind, self.occurrence).hash(state);
        let marks = self.site.bytes().filter(|byte| !byte.is_ascii_whitespace());
        marks.for_each(|byte| state.write_u8(byte));
    }
}

impl Obligations {
    /// One for each listed obligation.
    pub fn identities(&self) -> Vec<Identity> {
        let model = &*self.model;
        let mut signatures = FxHashMap::default();
        let mut seen = FxHashMap::<Identity, usize>::default();
        let identify = |obligation: &Obligation| {
            let signature = routine(model, obligation).map(|span| {
                let written = || signature(model.sources.code(span), &obligation.definition);
                signatures.entry(span).or_insert_with(written).clone()
            });
            let mut identity = Identity {
                module: model[obligation.module].name.to_string(),
                definition: obligation.definition.to_string(),
                signature: signature.unwrap_or_default(),
                kind: obligation.kind.name().into(),
                site: one_line(model.sources.code(obligation.site)),
                occurrence: 0,
            };
            let count = seen.entry(identity.clone()).or_default();
            *count += 1;
            identity.occurrence = *count;
            identity
        };
        self.listed().iter().map(identify).collect()
    }
}

/// The SHA-256, in hexadecimal, of each text after its length in bytes and a colon.
pub fn digest<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hash = Sha256::new();
    for text in texts {
        hash.update(format!("{}:{text}", text.len()));
    }
    let bytes = hash.finalize();
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The function or operation that an obligation's site is in.
fn routine(model: &Model, obligation: &Obligation) -> Option<Span> {
    let definitions = model[obligation.module].definitions.iter();
    let mut spans = definitions.filter_map(|definition| match *definition {
        Definition::Function(id) => Some(model[id].span),
        Definition::Operation(id) => Some(model[id].span),
        _ => None,
    });
    spans.find(|span| span.contains(obligation.site))
}

/// What follows the name: up to the name's second mention in the explicit style, and the
/// parameters in the implicit one.
fn signature(code: &str, name: &str) -> String {
    let (tokens, _) = syntax::scan(code);
    let text = |at: usize| tokens.get(at).map_or("", |it| &code[it.clone()]);
    let first = (0..tokens.len())
        .find(|at| text(*at) == name)
        .map_or(0, |at| at + 1);
    let opener = (first..tokens.len()).find(|at| matches!(text(*at), ":" | "("));
    let mut depth = 0;
    let last = (first..tokens.len()).find(|&at| match opener.map(text) {
        Some(":") => text(at + 1) == name && text(at + 2) == "(",
        _ => {
            depth += i32::from(text(at) == "(") - i32::from(text(at) == ")");
            depth == 0 && text(at) == ")"
        }
    });
    let written = last.map_or("", |last| &code[tokens[first].start..tokens[last].end]);
    one_line(written.trim_start_matches(':'))
}

fn tokens(code: &str) -> Vec<&str> {
    let (tokens, _) = syntax::scan(code);
    tokens.into_iter().map(|bytes| &code[bytes]).collect()
}

/// Without comments, and with one blank wherever there were any.
pub fn one_line(code: &str) -> String {
    let (mut line, mut end) = (String::new(), None);
    for token in syntax::scan(code).0 {
        if end.replace(token.end).is_some_and(|end| end < token.start) {
            line.push(' ');
        }
        line.push_str(&code[token]);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{load, pog};

    fn identities(name: &str, text: &str) -> Vec<Identity> {
        let loaded = load::from_text(name, text);
        assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
        pog::generate(loaded.model).identities()
    }

    #[test]
    fn layout_comments_and_other_definitions_do_not_matter() {
        let before = identities("a.vdmsl", "functions f: int*int -> real f(a, b) == a/b");
        let after = identities(
            "b.vdmsl",
            "functions g: seq of nat -> nat g(s) == hd s;
             f : int * int -> real
             f(a, b) == a -- the dividend
                 / b",
        );
        assert_eq!(before[..], after[1..]);
        assert_eq!(after[1].site, "a / b");
    }

    #[test]
    fn overloads_and_repeats_are_told_apart() {
        let all = identities(
            "a.vdmpp",
            "class A functions
             f: int -> real f(a) == 1 / a + 1 / a;
             f(a: int, b: bool) r: real == 1 / a;
             end A",
        );
        let told = all.iter().map(|it| (&*it.signature, it.occurrence));
        assert_eq!(
            told.collect::<Vec<_>>(),
            [
                ("int -> real", 1),
                ("int -> real", 2),
                ("(a: int, b: bool)", 1)
            ]
        );
    }
}
