//! What a file's name says about its contents.

use std::path::Path;

use crate::source::Dialect;

/// The way in which a file holds VDM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// VDM, perhaps with LaTeX around it.
    Vdm,
    Latex,
    Markdown,
    AsciiDoc,
    Docx,
    Odt,
}

impl Form {
    pub fn of(path: &Path) -> Option<Form> {
        Some(match extension(path)?.as_str() {
            "vdmsl" | "vdmpp" | "vdmrt" | "vdm" | "vpp" => Form::Vdm,
            "tex" | "latex" => Form::Latex,
            "md" | "markdown" => Form::Markdown,
            "adoc" | "asciidoc" => Form::AsciiDoc,
            "docx" => Form::Docx,
            "odt" => Form::Odt,
            _ => return None,
        })
    }

    /// What the VDM lies between, in words.
    pub fn markers(self) -> &'static str {
        match self {
            Form::Vdm | Form::Latex => r"`\begin{vdm_al}` and `\end{vdm_al}`",
            Form::Markdown => "two `<!-- vdm -->` lines, or in a fence marked `vdm`",
            Form::AsciiDoc => "two `{vdm}` lines, or in a `[source,vdm]` block",
            Form::Docx | Form::Odt => "two `%%VDM%%` marks",
        }
    }
}

/// The dialect of `a.vdmpp`, and of `a.vdmpp.md`. People use `.vdm` for any dialect.
pub fn named_dialect(path: &Path) -> Option<Dialect> {
    let by_extension = |path: &Path| match extension(path)?.as_str() {
        "vdmsl" => Some(Dialect::Sl),
        "vdmpp" | "vpp" => Some(Dialect::Pp),
        "vdmrt" => Some(Dialect::Rt),
        _ => None,
    };
    by_extension(path).or_else(|| by_extension(Path::new(path.file_stem()?)))
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}
