//! Which variety of VDM a model is written in.

use std::fmt;

/// One of the three VDM languages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Dialect {
    /// VDM-SL: modules and state.
    #[default]
    Sl,
    /// VDM++: classes and threads.
    Pp,
    /// VDM-RT: VDM++ with time and deployment.
    Rt,
}

impl Dialect {
    /// Whether models are made of classes rather than modules.
    pub fn has_classes(self) -> bool {
        self != Dialect::Sl
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Dialect::Sl => "VDM-SL",
            Dialect::Pp => "VDM++",
            Dialect::Rt => "VDM-RT",
        })
    }
}

/// An edition of the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Release {
    /// The language before VDM-10.
    Classic,
    /// VDM-10.
    #[default]
    Vdm10,
}

/// A dialect in one of its releases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Language {
    pub dialect: Dialect,
    pub release: Release,
}
