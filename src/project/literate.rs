//! Finds the VDM in a text that also holds prose.

use std::ops::Range;

use super::form::Form;

const BEGIN: &str = r"\begin{vdm_al}";
const END: &str = r"\end{vdm_al}";
const OFFICE_MARK: &str = "%%VDM%%";

/// The ascending ranges of a text that are VDM. `None` for a document that marks none.
pub fn code(text: &str, form: Form) -> Option<Vec<Range<usize>>> {
    let ranges = match form {
        Form::Vdm => return Some(latex(text, starts_as_code(text))),
        Form::Latex => latex(text, false),
        Form::Markdown | Form::AsciiDoc => markup(text, form),
        Form::Docx | Form::Odt => between_marks(text),
    };
    (!ranges.is_empty()).then_some(ranges)
}

/// Each line with its line end, and the offset at which it starts.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some((start, line))
    })
}

/// Whether a VDM file can start with this word.
pub fn starts_vdm(word: &str) -> bool {
    let keywords = "module dlmodule class system types values functions operations state traces \
                    instance";
    word.starts_with("--") || word.starts_with("/*") || keywords.split(' ').any(|k| k == word)
}

/// In a literate file, what comes before the first marker is prose unless it looks like VDM.
fn starts_as_code(text: &str) -> bool {
    let lines = || text.lines().map(str::trim);
    let first = lines().find(|line| !line.is_empty() && !line.starts_with('%'));
    let word = first.and_then(|line| line.split_whitespace().next());
    word.is_some_and(starts_vdm) || !lines().any(|line| line.starts_with(BEGIN))
}

fn latex(text: &str, mut in_code: bool) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    for (start, line) in lines(text) {
        let end = start + line.len();
        let mut rest = line;
        if let Some(after) = line.trim_start().strip_prefix(BEGIN) {
            in_code = true;
            rest = after;
            if after.starts_with('[') {
                continue;
            }
        }
        in_code &= !is_heading(rest.trim_start());
        if !in_code || rest.trim_start().starts_with('%') {
            continue;
        }
        let is_bare =
            |&at: &usize| !rest[..at].contains("--") && rest[..at].matches('"').count() % 2 == 0;
        let closed_at = rest.find(END).filter(is_bare);
        in_code = closed_at.is_none();
        let from = end - rest.len();
        ranges.push(from..closed_at.map_or(end, |at| from + at));
    }
    ranges
}

/// The bracket after the command tells it from a set difference, as in `all \sections`.
fn is_heading(line: &str) -> bool {
    let Some((command, _)) = line.split_once(['{', '[']) else {
        return false;
    };
    let commands = r"\documentclass \documentstyle \chapter \section \subsection \subsubsection";
    let command = command.trim_end().trim_end_matches('*');
    commands.split(' ').any(|known| known == command)
}

/// A line that opens or closes the VDM in Markdown or AsciiDoc.
pub fn is_marker(line: &str) -> bool {
    let bare: String = line.split_whitespace().collect();
    ["<!--vdm-->", "{vdm}", "//{vdm}"].contains(&bare.to_ascii_lowercase().as_str())
}

fn markup(text: &str, form: Form) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut marked = false;
    // The delimiter of the open fence, and whether it holds VDM.
    let mut fence: Option<(&str, bool)> = None;
    // In AsciiDoc, a block's language is on the line above it.
    let mut announced = "";
    for (start, whole) in lines(text) {
        let line = whole.trim();
        let language = std::mem::take(&mut announced);
        match (fence, split_fence(line, form)) {
            (Some((open, _)), Some((close, ""))) if closes(close, open, form) => fence = None,
            (Some((_, false)), _) if !marked && form == Form::Markdown => {}
            _ if is_marker(line) => marked = !marked,
            (None, Some((open, info))) => fence = Some((open, is_vdm(info) || is_vdm(language))),
            (None, _) if form == Form::AsciiDoc && line.starts_with("[source") => {
                announced = line.split(',').nth(1).unwrap_or_default();
            }
            (Some((_, true)), _) => ranges.push(start..start + whole.len()),
            _ if marked => ranges.push(start..start + whole.len()),
            _ => {}
        }
    }
    ranges
}

/// A fence's delimiter, and what follows it.
fn split_fence(line: &str, form: Form) -> Option<(&str, &str)> {
    let sign = line.chars().next()?;
    let info = line.trim_start_matches(sign);
    let delimiter = &line[..line.len() - info.len()];
    let is_fence = match (sign, form) {
        ('`', _) => delimiter.len() >= 3 && !info.contains('`'),
        ('~', Form::Markdown) => delimiter.len() >= 3,
        ('-' | '.', Form::AsciiDoc) => delimiter.len() >= 4 && info.is_empty(),
        _ => false,
    };
    is_fence.then_some((delimiter, info))
}

fn closes(close: &str, open: &str, form: Form) -> bool {
    close == open || (form == Form::Markdown && close.starts_with(open))
}

/// Whether a fence's language is `vdm`, `vdmsl`, `VDM-SL`, `vdm++` or the like.
fn is_vdm(info: &str) -> bool {
    let info = info
        .trim_start_matches([' ', '{', '.'])
        .to_ascii_lowercase();
    let language = info.split([' ', ',', ']', '}']).next().unwrap_or_default();
    let dialect = language.strip_prefix("vdm");
    dialect
        .is_some_and(|d| ["", "sl", "pp", "++", "rt"].contains(&d.trim_start_matches(['-', '_'])))
}

fn between_marks(text: &str) -> Vec<Range<usize>> {
    let marks: Vec<usize> = text.match_indices(OFFICE_MARK).map(|(at, _)| at).collect();
    let inside =
        |pair: &[usize]| pair[0] + OFFICE_MARK.len()..pair.get(1).map_or(text.len(), |at| *at);
    marks.chunks(2).map(inside).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(form: Form, lines: &[&str]) -> String {
        let text = lines.join("\n");
        let ranges = code(&text, form).unwrap_or_default();
        let words = ranges.into_iter().flat_map(|r| text[r].split_whitespace());
        words.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn latex_prose_is_left_out() {
        let file = [
            "Prose",
            BEGIN,
            "a",
            "% note",
            END,
            "b",
            END,
            BEGIN,
            r"c \end{vdm_al} d",
        ];
        assert_eq!(words(Form::Vdm, &file), "a c");
        let file = ["types a", r"\section*{B}", "b", r"\begin{vdm_al}[x]", "c"];
        assert_eq!(words(Form::Vdm, &file), "types a c");
    }

    #[test]
    fn plain_vdm_is_kept_whole() {
        let file = ["a", r"\sections union {1}", r"-- \end{vdm_al}", "b"];
        assert_eq!(words(Form::Vdm, &file), file.join(" "));
    }

    #[test]
    fn markdown_has_markers_and_fences() {
        let marked = ["x", "<!-- vdm -->", "```", "a", "```", "<!-- vdm -->", "y"];
        assert_eq!(words(Form::Markdown, &marked), "a");
        let fenced = [
            "```sh",
            "x",
            "```",
            "~~~ VDM-SL",
            "a",
            "~~~",
            "```vdmqc",
            "y",
            "```",
        ];
        assert_eq!(words(Form::Markdown, &fenced), "a");
        let quoted = ["````md", "<!-- vdm -->", "```vdm", "x", "```", "````"];
        assert_eq!(code(&quoted.join("\n"), Form::Markdown), None);
    }

    #[test]
    fn asciidoc_has_markers_and_blocks() {
        let file = ["x", "----", "// {vdm}", "a", "// {vdm}", "----", "y"];
        assert_eq!(words(Form::AsciiDoc, &file), "a");
        let file = [
            "[source,vdm]",
            "----",
            "a",
            "--------",
            "----",
            "----",
            "y",
            "----",
        ];
        assert_eq!(words(Form::AsciiDoc, &file), "a --------");
    }
}
