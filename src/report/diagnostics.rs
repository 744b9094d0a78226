//! Static errors and warnings, as text.

use super::excerpt::excerpt;
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, Page, STRONG, count};
use crate::load::Loaded;
use crate::source::{Diagnostic, Severity, Sources};

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

/// Each diagnostic with its source line.
pub fn diagnostics<'a>(sources: &Sources, all: impl IntoIterator<Item = &'a Diagnostic>) -> Page {
    let mut page = Page::default();
    for diagnostic in all {
        let style = if diagnostic.is_error() { BAD } else { DOUBTFUL };
        page.gap().put(style, severity_name(diagnostic.severity));
        page.plain(": ").put(STRONG, &diagnostic.message).end_line();
        let span = diagnostic
            .span
            .filter(|span| sources.get(span.file).is_some());
        let margin = span.map_or(2, |span| excerpt(&mut page, sources, span, style));
        if let Some(hint) = &diagnostic.hint {
            page.pad(margin).put(FAINT, "= ");
            page.hang(margin + 2, super::style::PLAIN, hint);
        }
    }
    page
}

/// The report of `typecheck`.
pub fn typecheck(loaded: &Loaded) -> Page {
    let sources = &loaded.model.sources;
    let mut page = diagnostics(sources, &loaded.diagnostics);
    let files = sources.iter().filter(|(_, file)| !file.builtin).count();
    heading(&mut page, loaded, &count(files, "file"));
    if !loaded.has_errors() {
        page.plain(" · ").put(GOOD, "no errors");
    }
    page.end_line();
    page
}

/// Starts a summary's line: the model, its size, and how many errors and warnings it has.
pub fn heading(page: &mut Page, loaded: &Loaded, size: &str) {
    page.gap().put(STRONG, &loaded.name);
    page.plain(format_args!(
        " · {} · {size}",
        loaded.model.language.dialect
    ));
    for (severity, style) in [(Severity::Error, BAD), (Severity::Warning, DOUBTFUL)] {
        let all = loaded.diagnostics.iter();
        let number = all.filter(|it| it.severity == severity).count();
        if number > 0 {
            let noun = severity_name(severity);
            page.plain(" · ").put(style, count(number, noun));
        }
    }
}
