//! Which words each dialect and release reserves.

use crate::source::{Dialect, Language, Release};

/// The languages that have a word or a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Everywhere,
    Modules,
    Classes,
    RealTime,
    Vdm10,
    ClassesInVdm10,
    ClassesOrVdm10,
}

impl Home {
    pub fn includes(self, language: Language) -> bool {
        let classes = language.dialect.has_classes();
        let vdm10 = language.release == Release::Vdm10;
        match self {
            Home::Everywhere => true,
            Home::Modules => !classes,
            Home::Classes => classes,
            Home::RealTime => language.dialect == Dialect::Rt,
            Home::Vdm10 => vdm10,
            Home::ClassesInVdm10 => classes && vdm10,
            Home::ClassesOrVdm10 => classes || vdm10,
        }
    }

    /// Says that `construct` is from here, and not from `language`.
    pub fn refusal(self, construct: &str, language: Language) -> String {
        let dialect = language.dialect;
        let owner = match self {
            Home::Modules => "VDM-SL",
            Home::RealTime => "VDM-RT",
            Home::Classes | Home::ClassesInVdm10 if !dialect.has_classes() => "VDM++ and VDM-RT",
            _ => return format!("{construct} belongs to VDM-10, but the release is `classic`"),
        };
        format!("{construct} belongs to {owner}, but this model is {dialect}")
    }
}

/// Where a word is reserved, if it is anywhere.
pub fn home(word: &str) -> Option<Home> {
    Some(match word {
        "abs" | "all" | "always" | "and" | "atomic" | "be" | "bool" | "by" | "card" | "cases"
        | "char" | "comp" | "compose" | "conc" | "dcl" | "def" | "dinter" | "div" | "do"
        | "dom" | "dunion" | "elems" | "else" | "elseif" | "end" | "error" | "errs" | "exists"
        | "exists1" | "exit" | "ext" | "false" | "floor" | "for" | "forall" | "functions"
        | "hd" | "if" | "in" | "inds" | "inmap" | "int" | "inter" | "inv" | "inverse" | "iota"
        | "is" | "lambda" | "len" | "let" | "map" | "measure" | "merge" | "mod" | "mu"
        | "munion" | "nat" | "nat1" | "nil" | "not" | "of" | "operations" | "or" | "others"
        | "post" | "power" | "pre" | "psubset" | "rat" | "rd" | "real" | "rem" | "return"
        | "reverse" | "rng" | "seq" | "seq1" | "set" | "skip" | "st" | "subset" | "then"
        | "tixe" | "tl" | "to" | "token" | "trap" | "true" | "types" | "undefined" | "union"
        | "values" | "while" | "with" | "wr" => Home::Everywhere,
        "definitions" | "dlmodule" | "exports" | "from" | "imports" | "init" | "module"
        | "renamed" | "state" | "struct" | "uselib" => Home::Modules,
        "class" | "instance" | "isofbaseclass" | "isofclass" | "mutex" | "new" | "per"
        | "periodic" | "private" | "protected" | "public" | "samebaseclass" | "sameclass"
        | "self" | "sporadic" | "start" | "startlist" | "static" | "sync" | "thread"
        | "threadid" => Home::Classes,
        "async" | "cycles" | "duration" | "system" | "time" => Home::RealTime,
        "eq" | "ord" | "pure" | "set1" => Home::Vdm10,
        "stop" | "stoplist" => Home::ClassesInVdm10,
        "traces" => Home::ClassesOrVdm10,
        _ => return None,
    })
}

pub fn is_reserved(word: &str, language: Language) -> bool {
    home(word).is_some_and(|home| home.includes(language))
}

/// Where a word is reserved, if that is only in other languages than this one.
pub fn foreign_home(word: &str, language: Language) -> Option<Home> {
    home(word).filter(|home| !home.includes(language))
}
