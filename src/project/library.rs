//! The sources of the standard libraries, for models that name them without carrying a copy.

use crate::source::{Dialect, SourceFile};

pub struct Library {
    name: &'static str,
    /// The names by which a model asks for it.
    pub triggers: &'static [&'static str],
    /// The least dialect that has it.
    dialect: Dialect,
    /// Written as classes. A library for every dialect is one class of `public static` members.
    text: &'static str,
}

/// Each comes before those that it uses.
const LIBRARIES: [Library; 7] = [
    Library {
        name: "VDMUnit",
        // Not `Test` or `Error`: a model that names only those means its own.
        triggers: &[
            "Assert",
            "AssertionFailedError",
            "TestCase",
            "TestListener",
            "TestResult",
            "TestRunner",
            "TestSuite",
            "Throwable",
        ],
        dialect: Dialect::Pp,
        text: include_str!("library/VDMUnit.vdmpp"),
    },
    single(&["CSV"], Dialect::Sl, include_str!("library/CSV.vdmpp")),
    single(&["IO"], Dialect::Sl, include_str!("library/IO.vdmpp")),
    single(&["MATH"], Dialect::Sl, include_str!("library/MATH.vdmpp")),
    single(
        &["VDMUtil"],
        Dialect::Sl,
        include_str!("library/VDMUtil.vdmpp"),
    ),
    single(&["BUS"], Dialect::Rt, include_str!("library/BUS.vdmrt")),
    single(&["CPU"], Dialect::Rt, include_str!("library/CPU.vdmrt")),
];

const fn single(name: &'static [&'static str; 1], dialect: Dialect, text: &'static str) -> Library {
    Library {
        name: name[0],
        triggers: name,
        dialect,
        text,
    }
}

pub fn available(dialect: Dialect) -> impl Iterator<Item = &'static Library> {
    LIBRARIES.iter().filter(move |it| it.dialect <= dialect)
}

impl Library {
    /// The names of the modules or classes that it defines.
    pub fn units(&self) -> impl Iterator<Item = &'static str> {
        let headings = self.text.lines().filter_map(|l| l.strip_prefix("class "));
        headings.filter_map(|heading| heading.split(' ').next())
    }

    pub fn source(&self, dialect: Dialect) -> SourceFile {
        let name = self.name;
        let text = if dialect.has_classes() {
            self.text.into()
        } else {
            let heading = format!("module {name} exports all definitions");
            let members = self
                .text
                .replace("public static ", "")
                .replace("public ", "");
            members.replacen(&format!("class {name}"), &heading, 1)
        };
        let mut file = SourceFile::new(format!("<{name}>"), text);
        file.builtin = true;
        file
    }
}
