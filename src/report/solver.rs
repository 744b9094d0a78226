//! What is said about the SMT solver: its queries, and that there is none.

use super::Page;
use super::obligations::title;
use super::style::{FAINT, count};
use crate::pog::Obligations;
use crate::prove::smt::{self, Absence, CHOICE_VARIABLE};

/// The report of `pog --format smt2`: one script, to which a solver gives an answer for each query.
pub fn queries(obligations: &Obligations) -> String {
    let mut text = String::new();
    for obligation in obligations.listed() {
        let mut comment = Page::default();
        title(comment.plain("; "), &obligations.model, obligation);
        text += &comment.unstyled();
        text += &match smt::script(obligations, obligation) {
            Some(script) => format!("\n(echo \"#{}\")\n{script}(reset)\n\n", obligation.number()),
            None => "\n; It is not one formula, so it has no query.\n\n".to_owned(),
        };
    }
    text
}

/// A line on what a solver would add, where some obligations are open and none was used.
pub fn advice(page: &mut Page, absence: &Absence, open: usize) {
    let gain = format!(
        "to try to prove the {} left open",
        count(open, "obligation")
    );
    let line = match absence {
        Absence::Declined => return,
        _ if open == 0 => return,
        Absence::NotInstalled(None) => {
            format!("Install z3 (`pip install z3-solver`) or cvc5 {gain}.")
        }
        Absence::NotInstalled(Some(brand)) => {
            format!(
                "{CHOICE_VARIABLE} asks for {}, which is not on PATH. Install it {gain}.",
                brand.name()
            )
        }
        Absence::Unheard(name) => {
            format!("{CHOICE_VARIABLE} is `{name}`. Set it to z3 or cvc5 {gain}.")
        }
    };
    page.gap().put(FAINT, line).end_line();
}
