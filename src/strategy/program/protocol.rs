//! The lines that vdmqc and a strategy's program exchange, as `docs/strategies.md` gives them.
//! Within a version, fields may be added, and none may change or go.

use serde::Deserialize;
use serde_json::{Value, json};

use super::shape::Shapes;
use crate::source::abridged;
use crate::strategy::bench::Mode;
use crate::strategy::{Bind, Context};

pub const VERSION: u64 = 1;
/// How many characters of a program's words a verdict repeats.
const MAX_QUOTED: usize = 300;

#[derive(Deserialize)]
pub struct Greeting {
    pub protocol: u64,
}

#[derive(Deserialize)]
pub struct Numbered {
    pub id: u64,
    #[serde(flatten)]
    pub reply: Reply,
}

#[derive(Deserialize)]
#[serde(tag = "answer", rename_all = "kebab-case")]
pub enum Reply {
    Pass,
    Values { values: Vec<Vec<String>> },
    AllValues { values: Vec<Vec<String>> },
    Proved { reason: String },
    Disproved { reason: String },
    Error { reason: String },
}

pub fn hello() -> Value {
    json!({"protocols": [VERSION], "vdmqc": env!("CARGO_PKG_VERSION")})
}

/// All of a request but its `id`.
pub fn question(binds: &[Bind], context: &Context) -> Value {
    let (model, obligation) = (context.model(), context.obligation());
    let mut shapes = Shapes::new(model, obligation.module);
    let bind = |bind: &Bind| json!({"name": bind.name(), "type": bind.type_name(), "shape": shapes.of(&bind.ty)});
    let binds = Vec::from_iter(binds.iter().map(bind));
    let file = model.sources[obligation.site.file].path.as_ref();
    let file = file.and_then(|path| std::path::absolute(path).ok());
    let place = model.sources.position(obligation.site);
    json!({
        "obligation": {
            "number": obligation.number(),
            "kind": obligation.kind.name(),
            "module": &*model[obligation.module].name,
            "definition": obligation.definition(),
            "file": file.as_ref().map(|path| path.to_string_lossy()),
            "line": place.line,
            "column": place.column,
            "text": context.text(),
        },
        "seeks": match context.bench.mode {
            Mode::Witness => "witness",
            Mode::Formula | Mode::Run => "counterexample",
        },
        "binds": binds,
        "types": shapes.definitions(),
        "size": context.size(),
        "seed": context.seed(),
    })
}

/// A program's words as one short line.
pub fn quote(text: &str) -> String {
    let line = Vec::from_iter(text.split_whitespace()).join(" ");
    abridged(&line, MAX_QUOTED)
}
