//! Which variety of VDM a model is written in.

use std::fmt;
use std::str::FromStr;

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

    /// Its name after `--dialect`.
    pub fn flag(self) -> &'static str {
        match self {
            Dialect::Sl => "sl",
            Dialect::Pp => "pp",
            Dialect::Rt => "rt",
        }
    }
}

impl FromStr for Dialect {
    type Err = &'static str;

    /// Takes `sl`, and also `vdmsl` and `VDM-SL`; likewise for the others.
    fn from_str(name: &str) -> Result<Dialect, Self::Err> {
        let name = name.to_ascii_lowercase();
        match name.trim_start_matches("vdm").trim_start_matches('-') {
            "sl" => Ok(Dialect::Sl),
            "pp" | "++" => Ok(Dialect::Pp),
            "rt" => Ok(Dialect::Rt),
            _ => Err("expected `sl`, `pp` or `rt`"),
        }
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

impl FromStr for Release {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Release, Self::Err> {
        match name.to_ascii_lowercase().as_str() {
            "classic" => Ok(Release::Classic),
            "vdm10" => Ok(Release::Vdm10),
            _ => Err("expected `classic` or `vdm10`"),
        }
    }
}

/// A dialect in one of its releases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Language {
    pub dialect: Dialect,
    pub release: Release,
}
