//! The mistakes that people make, each with the edit that undoes it and its message.

use super::expected::shown;
use super::fault::{Edit, Fault};
use super::head::{Head, head_at};
use super::outline;
use crate::source::Diagnostic;
use crate::syntax::keywords;
use crate::syntax::token::{ANY_NAME, TokenKind};

/// How far back a keyword of another dialect can cause a fault, as in `duration(a + b) skip`.
const KEYWORD_REACH: usize = 16;

/// What is written, what was meant, and a hint.
const CONFUSIONS: [(&str, &str, &str); 25] = [
    (
        "=",
        "==",
        "`==` comes before a body or a condition; `=` compares",
    ),
    ("=", ":=", "`:=` assigns; `=` compares"),
    ("=", "::", "a record type is written `Name :: field : Type`"),
    (
        "==",
        "=",
        "`=` compares, and defines a value or a type; `==` comes before a body",
    ),
    ("!=", "<>", "`<>` is \"not equal\""),
    ("/=", "<>", "`<>` is \"not equal\""),
    ("&&", "and", ""),
    (
        "&",
        "and",
        "`&` only follows a bind, as in `forall x in set s & …`",
    ),
    ("||", "or", ""),
    ("!", "not", ""),
    ("%", "mod", ""),
    (
        ":=",
        "=",
        "`:=` only assigns to a variable, in an operation",
    ),
    (":=", "==", ""),
    (":", "::", "a record type is written `Name :: field : Type`"),
    (":", "&", ""),
    ("|", "&", ""),
    ("=>", "->", ""),
    ("->", "|->", ""),
    ("->", "=>", "`=>` is \"implies\""),
    ("==>", "=>", "`=>` is \"implies\""),
    ("in", "in set", ""),
    (";", ",", ""),
    (",", ";", ""),
    (
        ",",
        "*",
        "the types of several parameters are joined by `*`",
    ),
    ("of", ":", ""),
];

/// What is often left out.
const OMISSIONS: [&str; 17] = [
    ";", ",", ")", "]", "}", "end", "then", "in", "do", "of", ":", "&", "==", "==>", "|", "->",
    "else",
];

const OFTEN_MISSPELT: [&str; 19] = [
    "types",
    "values",
    "functions",
    "operations",
    "definitions",
    "exports",
    "imports",
    "module",
    "class",
    "instance",
    "variables",
    "elseif",
    "forall",
    "exists",
    "return",
    "cases",
    "others",
    "then",
    "measure",
];

/// How far parsing must get, with a slip undone, for the slip to be believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// Past the faulty token, which speaks for itself.
    Token,
    /// Past the token after it.
    Phrase,
    /// To the end of the line.
    Line,
    /// As far as a trial reads.
    Horizon,
}

pub struct Slip<'a> {
    pub edit: Edit<'a>,
    /// `None` where the list of what was expected says it best.
    pub diagnostic: Option<Diagnostic>,
    pub evidence: Evidence,
    /// Whether later slips with the same message are the same mistake.
    pub once: bool,
}

impl<'a> Slip<'a> {
    pub fn new(
        edit: Edit<'a>,
        evidence: Evidence,
        diagnostic: impl Into<Option<Diagnostic>>,
    ) -> Self {
        Slip {
            edit,
            diagnostic: diagnostic.into(),
            evidence,
            once: false,
        }
    }

    fn once(self) -> Self {
        Slip { once: true, ..self }
    }

    /// Believes a guess only if nothing else is wrong near it.
    pub fn demand_proof(&mut self) {
        if self.evidence != Evidence::Token && !self.once {
            self.evidence = Evidence::Horizon;
        }
    }
}

/// The candidates among a definition's own tokens, likeliest first.
pub fn within_definition<'a>(fault: &Fault<'a, '_>) -> Vec<Slip<'a>> {
    let mut slips = Vec::new();
    slips.extend(curly_quotes(fault));
    slips.extend(confusions(fault));
    slips.extend(foreign_words(fault));
    slips.extend(misspellings(fault));
    slips.extend(missing_else(fault));
    slips.extend(omissions(fault));
    slips.extend(reserved_names(fault));
    slips.extend(strays(fault));
    slips
}

/// The fault, the tokens just before it, and the first on its line.
fn suspects(fault: &Fault) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..3).filter_map(|distance| fault.back(distance)).collect();
    if !indices.contains(&fault.line_start()) {
        indices.push(fault.line_start());
    }
    indices.retain(|&index| index < fault.tokens.len());
    indices
}

fn curly_quotes<'a>(fault: &Fault<'a, '_>) -> Option<Slip<'a>> {
    let token = fault
        .tokens
        .get(fault.at)
        .filter(|token| token.kind == TokenKind::CurlyQuoted)?;
    let error = Diagnostic::error(fault.input.span(token), "curly quotes are not VDM")
        .with_hint("use straight ones: \"text\" and 'c'");
    Some(Slip::new(
        Edit::replace(fault.at, "\"\""),
        Evidence::Token,
        error,
    ))
}

fn confusions<'a>(fault: &Fault<'a, '_>) -> impl Iterator<Item = Slip<'a>> {
    let written = fault.spelling(fault.at);
    let matching = CONFUSIONS
        .into_iter()
        .filter(move |confusion| confusion.0 == written);
    matching.map(move |(_, meant, hint)| {
        let mut error = Diagnostic::error(
            fault.span(fault.at),
            format!("expected `{meant}`, found `{written}`"),
        );
        error.hint = (!hint.is_empty()).then(|| hint.into());
        let evidence = match written {
            "==" | "!=" | "/=" | "&&" | "||" | "!" | "%" => Evidence::Token,
            "=" => Evidence::Phrase,
            _ => Evidence::Line,
        };
        Slip::new(Edit::replace(fault.at, meant), evidence, error)
    })
}

fn foreign_refusal(fault: &Fault, index: usize) -> Option<Diagnostic> {
    let (word, language) = (fault.written(index), fault.input.language);
    let home =
        keywords::foreign_home(word, language).filter(|_| fault.spelling(index) == ANY_NAME)?;
    Some(Diagnostic::error(
        fault.span(index),
        home.refusal(&format!("`{word}`"), language),
    ))
}

/// A class in VDM-SL, or a module in VDM++. Nothing after it is worth reading.
pub fn foreign_unit(fault: &Fault) -> Option<Diagnostic> {
    let between_units = fault.place.unit.is_none() && fault.place.section.is_none();
    let error = foreign_refusal(fault, fault.at)?;
    let hint = "the dialect follows from the file's extension: .vdmsl, .vdmpp or .vdmrt";
    (between_units && outline::starts_unit(fault.written(fault.at))).then(|| error.with_hint(hint))
}

/// A keyword of another dialect or release.
fn foreign_words<'a>(fault: &Fault<'a, '_>) -> impl Iterator<Item = Slip<'a>> {
    let indices = (0..KEYWORD_REACH).filter_map(|distance| fault.back(distance));
    indices.filter_map(|index| {
        let error = foreign_refusal(fault, index)?;
        let keyword = fault.written(index);
        Some(Slip::new(Edit::replace(index, keyword), Evidence::Phrase, error).once())
    })
}

fn misspellings<'a>(fault: &Fault<'a, '_>) -> impl Iterator<Item = Slip<'a>> {
    let names = suspects(fault)
        .into_iter()
        .filter(|&index| fault.tokens[index].is_name());
    names.filter_map(|index| {
        let written = fault.written(index);
        let lower_case = written.to_lowercase();
        let near = |keyword: &&str| {
            *keyword != written
                && strsim::damerau_levenshtein(keyword, &lower_case) <= keyword.len() / 3
        };
        let keyword = OFTEN_MISSPELT.into_iter().find(near)?;
        let error = Diagnostic::error(
            fault.span(index),
            format!("{} is not a keyword", shown(written)),
        )
        .with_hint(format!("did you mean `{keyword}`?"));
        let edit = Edit {
            spoils: !outline::starts_section(keyword),
            ..Edit::replace(index, keyword)
        };
        Some(Slip::new(edit, Evidence::Line, error))
    })
}

fn missing_else<'a>(fault: &Fault<'a, '_>) -> Option<Slip<'a>> {
    let mut unmatched = 0;
    let keyword = (fault.place.start..fault.at).rfind(|&index| {
        unmatched +=
            i32::from(fault.spelling(index) == "else") - i32::from(fault.spelling(index) == "if");
        unmatched < 0
    })?;
    // In a statement, `else nil` does not parse.
    let error = Diagnostic::error(fault.span(keyword), "this `if` has no `else`")
        .with_hint("an expression needs a value either way; only a statement may leave `else` out");
    Some(Slip::new(
        Edit::insert(fault.at, "else nil"),
        Evidence::Token,
        error,
    ))
}

/// What is left out at the end of a line may show only some way into the next.
fn omissions<'a>(fault: &Fault<'a, '_>) -> Vec<Slip<'a>> {
    let line_start = fault.line_start();
    let before_semicolon = line_start
        .checked_sub(1)
        .filter(|&index| fault.spelling(index) == ";");
    let mut gaps = vec![line_start, fault.at];
    gaps.extend(before_semicolon);
    gaps.dedup();
    gaps.retain(|&gap| gap > fault.place.previous);
    let in_operations = fault.place.section_word(fault.tokens) == "operations";
    let slips = gaps.into_iter().flat_map(|gap| {
        let words = OMISSIONS.into_iter().filter(move |&word| match word {
            "==>" if !in_operations => false,
            _ => gap == fault.at || ends_line(word),
        });
        words.map(move |word| {
            let separates = word == ";" && fault.starts_line(gap) && starts_definition(fault, gap);
            let evidence = if separates {
                Evidence::Phrase
            } else {
                Evidence::Line
            };
            Slip::new(
                Edit::insert(gap, word),
                evidence,
                omission(fault, gap, word),
            )
        })
    });
    slips.collect()
}

fn starts_definition(fault: &Fault, index: usize) -> bool {
    head_at(fault.tokens, index, fault.place.section_word(fault.tokens)) == Head::Clear
}

fn ends_line(word: &str) -> bool {
    matches!(word, ";" | "," | ")" | "]" | "}" | "end" | "in")
}

fn omission(fault: &Fault, gap: usize, word: &str) -> Diagnostic {
    let (side, neighbour) = match fault.starts_line(gap) {
        true => ("after", gap - 1),
        false => ("before", gap),
    };
    let message = format!(
        "expected `{word}` {side} {}",
        shown(fault.written(neighbour))
    );
    let error = Diagnostic::error(fault.span(neighbour), message);
    let mut open = fault.place.open.iter().rev().copied();
    let Some(opener) =
        open.find(|&opener| opener < gap && outline::closer(fault.spelling(opener)) == word)
    else {
        return error;
    };
    let before = &fault.input.code[..fault.tokens[opener].start];
    let line = before.matches('\n').count() + 1;
    error.with_hint(format!(
        "the `{}` on line {line} is still open",
        fault.spelling(opener)
    ))
}

/// A keyword may be taken for itself, so that the fault shows only at the next token.
fn reserved_names<'a>(fault: &Fault<'a, '_>) -> impl Iterator<Item = Slip<'a>> {
    let name_ends_here = matches!(
        fault.spelling(fault.at),
        ":" | "::" | "=" | ":=" | "," | ")" | ";" | "."
    );
    let indices = [fault.back(0), fault.back(1).filter(|_| name_ends_here)];
    indices.into_iter().flatten().filter_map(|index| {
        let token = fault.tokens.get(index).filter(|token| token.is_keyword())?;
        // `return (x)` in a function is another mistake.
        if (token.spelling, fault.spelling(index + 1)) == ("return", "(") {
            return None;
        }
        let error = super::reserved_word(fault.span(index), token.spelling);
        Some(Slip::new(Edit::replace(index, ANY_NAME), Evidence::Phrase, error).once())
    })
}

/// Something too many: the fault itself, or a separator or an `end` just before it.
fn strays<'a>(fault: &Fault<'a, '_>) -> Vec<Slip<'a>> {
    let mut slips = Vec::new();
    let stray = |index| {
        let word = fault.spelling(index);
        let error = Diagnostic::error(
            fault.span(index),
            format!("there should be no `{word}` here"),
        );
        matches!(word, ";" | "," | "end").then_some(error)
    };
    if let Some(index) = fault.back(1)
        && let Some(error) = stray(index)
    {
        slips.push(Slip::new(Edit::replace(index, ""), Evidence::Line, error));
    }
    // Without its `;`, `a = ; b = 2` would parse, at the cost of `b`.
    let ends_definition = fault.spelling(fault.at) == ";" && starts_definition(fault, fault.at + 1);
    if fault.at < fault.tokens.len() && !ends_definition {
        let error = stray(fault.at);
        let evidence = if error.is_some() {
            Evidence::Line
        } else {
            Evidence::Horizon
        };
        slips.push(Slip::new(Edit::replace(fault.at, ""), evidence, error));
    }
    slips
}
