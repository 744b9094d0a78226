//! Takes the text out of a `.docx` or `.odt` document, a line for each paragraph.

use std::error::Error;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::form::Form;
use super::{ProjectError, read};

/// The most spaces that one `<text:s>` stands for.
const MAX_SPACES: usize = 200;

/// Elements whose text is not in the document's flow: tab stops, duplicates, comments, deletions.
const ASIDES: [&str; 6] = [
    "w:pPr",
    "w:moveFrom",
    "mc:Fallback",
    "office:annotation",
    "text:note",
    "text:tracked-changes",
];

pub fn text(path: &Path, form: Form) -> Result<String, ProjectError> {
    let broken = |reason: &dyn Error| ProjectError::BrokenDocument(path.into(), reason.to_string());
    let part = match form {
        Form::Docx => "word/document.xml",
        _ => "content.xml",
    };
    let file = File::open(path).map_err(|error| ProjectError::io(path, &error))?;
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(|error| broken(&error))?;
    let part = archive.by_name(part).map_err(|error| broken(&error))?;
    let xml = read::within_limit(path, part)?;
    let text = paragraphs(&String::from_utf8_lossy(&xml)).map_err(|error| broken(&error))?;
    if text.len() > read::MAX_FILE_SIZE {
        return Err(ProjectError::FileTooLarge(path.into(), read::MAX_FILE_SIZE));
    }
    Ok(text)
}

/// Stops early once the text is over the size limit.
fn paragraphs(xml: &str) -> quick_xml::Result<String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut text = String::new();
    // How many of the open elements hold text. Elsewhere it is the XML's own layout.
    let mut open = 0_usize;
    let holds_text = |name: &str| matches!(name, "w:t" | "text:p" | "text:h");
    while text.len() <= read::MAX_FILE_SIZE {
        match reader.read_event()? {
            Event::Start(tag) if ASIDES.contains(&tag.name().0) => {
                reader.read_to_end(tag.name())?;
            }
            Event::Start(tag) => {
                open += usize::from(holds_text(tag.name().0));
                text.push_str(&layout(&tag));
            }
            Event::End(tag) => {
                open = open.saturating_sub(usize::from(holds_text(tag.name().0)));
                if matches!(tag.name().0, "w:p" | "text:p" | "text:h") {
                    text.push('\n');
                }
            }
            Event::Text(run) if open > 0 => text.push_str(&run.replace(['\r', '\n'], " ")),
            Event::GeneralRef(name) if open > 0 => match name.resolve_char_ref()? {
                Some(character) => text.push(character),
                None => text.push_str(resolve_predefined_entity(&name).unwrap_or_default()),
            },
            Event::Eof => break,
            _ => {}
        }
    }
    Ok(super::decode::unify_line_ends(&text))
}

/// The characters that an element stands for.
fn layout(tag: &BytesStart) -> String {
    match tag.name().0 {
        "w:tab" | "text:tab" => "\t".into(),
        "w:br" | "w:cr" | "text:line-break" => "\n".into(),
        "w:noBreakHyphen" => "-".into(),
        "text:s" => {
            let count = tag.try_get_attribute("text:c").ok().flatten();
            let count = count.and_then(|count| count.value.parse().ok());
            " ".repeat(count.unwrap_or(1).min(MAX_SPACES))
        }
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_runs_are_joined() {
        let xml = "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:t>a &lt;</w:t>\n\
                   <w:del><w:delText>x</w:delText></w:del><w:tab/><w:t>&#98;</w:t></w:p><w:p/>";
        assert_eq!(paragraphs(xml).unwrap(), "a <\tb\n\n");
    }

    #[test]
    fn open_document_spaces_are_expanded() {
        let xml = "<text:p>a<text:s text:c=\"3\"/><text:span>b</text:span>\
                   <office:annotation><text:p>x</text:p></office:annotation>\
                   <text:line-break/>c</text:p>";
        assert_eq!(paragraphs(xml).unwrap(), "a   b\nc\n");
    }
}
