//! A hash of all the text that an obligation's verdict can depend on.
//!
//! A definition depends on every definition, in any module, whose name it mentions. That is more
//! than the call graph says, and it covers types, overloads and overrides alike. Text that is in
//! no definition, such as imports, counts for every obligation.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Effects, Obligation, Obligations, Origin};
use crate::source::{FileId, Span};
use crate::syntax;
use crate::types::{Model, ModuleId, OperationId, Role, Routine};

/// The prefixes of the names that a definition implies.
const PREFIXES: [&str; 12] = [
    "mk_", "is_", "obj_", "pre_", "post_", "inv_", "init_", "measure_", "eq_", "ord_", "min_",
    "max_",
];
/// The library routines whose results depend on files that are not the model's.
const READERS: [&str; 2] = ["freadval", "flinecount"];

/// While an obligation's identity and this stay the same, so does its verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    /// Of its own definition alone.
    pub own: u64,
    all: u64,
}

impl Obligations {
    /// One for each listed obligation; `None` where it may depend on anything.
    pub fn fingerprints(&self) -> Vec<Option<Fingerprint>> {
        let graph = Graph::new(&self.model, &self.effects);
        let mut known = FxHashMap::default();
        let fingerprint = |obligation: &Obligation| {
            // A polymorphic function is tested with the types that its callers give it.
            let roots = graph
                .roots(obligation)
                .filter(|_| obligation.type_parameters.is_empty())?;
            *known
                .entry(roots)
                .or_insert_with_key(|roots| graph.hash(roots))
        };
        self.listed().iter().map(fingerprint).collect()
    }
}

/// A stretch of text that a name stands for.
struct Unit<'m> {
    name: &'m str,
    module: ModuleId,
    span: Span,
    hash: DefaultHasher,
    mentions: FxHashSet<&'m str>,
}

struct Graph<'m> {
    model: &'m Model,
    /// In the order of their places.
    units: Vec<Unit<'m>>,
    named: FxHashMap<&'m str, Vec<usize>>,
    /// For each unit, those that it depends on directly.
    uses: Vec<Vec<usize>>,
    /// Of the text that is in no unit.
    rest: DefaultHasher,
}

impl<'m> Graph<'m> {
    fn new(model: &'m Model, effects: &Effects) -> Graph<'m> {
        let mut graph = Graph {
            model,
            units: units(model),
            named: FxHashMap::default(),
            uses: Vec::new(),
            rest: DefaultHasher::new(),
        };
        model.language.hash(&mut graph.rest);
        hash_global_facts(model, effects, &mut graph.rest);
        for (id, file) in model.sources.iter() {
            graph.read(id, file.code());
        }
        for (index, unit) in graph.units.iter().enumerate() {
            graph.named.entry(unit.name).or_default().push(index);
        }
        let uses = |unit: &Unit| {
            let named = unit
                .mentions
                .iter()
                .filter_map(|name| graph.named.get(name));
            named.flatten().copied().collect()
        };
        graph.uses = graph.units.iter().map(uses).collect();
        graph
    }

    /// Shares a file's tokens and annotations out among its units and the rest.
    fn read(&mut self, file: FileId, code: &'m str) {
        let (tokens, mut annotations) = syntax::scan(code);
        annotations.retain(|comment| code[comment.clone()].contains('@'));
        let within = |all: &[Range<usize>], bytes: Range<usize>| {
            let first = |offset| all.partition_point(|it| it.start < offset);
            first(bytes.start)..first(bytes.end)
        };
        let mut is_covered = vec![false; tokens.len()];
        let mut last_end = 0;
        for unit in self.units.iter_mut().filter(|unit| unit.span.file == file) {
            let bytes = unit.span.range();
            // An annotation comes before what it is about.
            let notes = &annotations[within(&annotations, last_end.min(bytes.start)..bytes.end)];
            let own = within(&tokens, bytes.clone());
            is_covered[own.clone()].fill(true);
            for text in tokens[own].iter().chain(notes).map(|it| &code[it.clone()]) {
                text.hash(&mut unit.hash);
                unit.mentions.extend(names(text));
            }
            last_end = last_end.max(bytes.end);
        }
        let rest = tokens.iter().zip(is_covered).filter(|(_, it)| !it);
        let rest = Vec::from_iter(rest.map(|(bytes, _)| &code[bytes.clone()]));
        rest.iter()
            .filter(|it| **it != ";")
            .for_each(|it| it.hash(&mut self.rest));
        // `@NoPOG` on a module hides obligations that others rest on.
        annotations
            .iter()
            .for_each(|it| code[it.clone()].hash(&mut self.rest));
        self.read_renamings(&rest);
    }

    /// Makes each new name of an import stand for all that was named since the last one.
    fn read_renamings(&mut self, rest: &[&'m str]) {
        let mut since = 0;
        for (at, pair) in rest.windows(2).enumerate() {
            if pair[0] == "renamed" {
                let mentions = rest[since..at].iter().flat_map(|it| names(it));
                self.units.push(Unit {
                    mentions: mentions.collect(),
                    ..Unit::new(pair[1], ModuleId(0), NOWHERE)
                });
            }
            if matches!(pair[0], "renamed" | "from") {
                since = at;
            }
        }
    }

    /// The units around the site, and those of the definition that it is listed under.
    fn roots(&self, obligation: &Obligation) -> Option<Vec<usize>> {
        let around =
            (0..self.units.len()).filter(|it| self.units[*it].span.contains(obligation.site));
        let mut roots = Vec::from_iter(around);
        let module = &*self.model[obligation.module].name;
        let named = [module, &obligation.definition]
            .into_iter()
            .flat_map(|it| self.named.get(stem(it)));
        let own = named
            .flatten()
            .filter(|it| self.units[**it].module == obligation.module);
        (!roots.is_empty()).then(|| {
            roots.extend(own);
            roots
        })
    }

    fn hash(&self, roots: &[usize]) -> Option<Fingerprint> {
        let mut is_reached = vec![false; self.units.len()];
        let mut stack = roots.to_vec();
        while let Some(unit) = stack.pop() {
            if !std::mem::replace(&mut is_reached[unit], true) {
                stack.extend(self.uses[unit].iter().filter(|it| !is_reached[**it]));
            }
        }
        let mut hash = self.rest.clone();
        for (unit, _) in self.units.iter().zip(is_reached).filter(|(_, it)| *it) {
            if READERS.contains(&unit.name) {
                return None;
            }
            (&self.model[unit.module].name, unit.hash.finish()).hash(&mut hash);
        }
        let own = roots.iter().map(|it| self.units[*it].hash.finish());
        Some(Fingerprint {
            own: own.fold(0, u64::wrapping_add),
            all: hash.finish(),
        })
    }
}

/// What obligations and tests take from definitions that they do not mention: which constructors
/// are called as operations, and which variables some invariant reads.
fn hash_global_facts(model: &Model, effects: &Effects, hash: &mut DefaultHasher) {
    for (id, operation) in (0..).map(OperationId).zip(&model.operations) {
        if operation.is_constructor && effects.is_called(Routine::Operation(id)) {
            model.sources.code(operation.span).hash(hash);
        }
    }
    for id in effects
        .footprint_of_all(model.module_ids().map(Origin::Invariant))
        .reads
    {
        (&model[id].name, model[id].module).hash(hash);
    }
}

const NOWHERE: Span = Span {
    file: FileId(u32::MAX),
    start: 0,
    end: 0,
};

impl<'m> Unit<'m> {
    fn new(name: &'m str, module: ModuleId, span: Span) -> Unit<'m> {
        Unit {
            name: stem(name),
            module,
            span,
            hash: DefaultHasher::new(),
            mentions: FxHashSet::default(),
        }
    }
}

/// A module's name stands for its state, its invariants, and its relatives by inheritance. Each
/// definition depends on its own module's.
fn units(model: &Model) -> Vec<Unit<'_>> {
    let mut units = Vec::new();
    let functions = model.functions.iter().filter(|it| it.role != Role::Lambda);
    units.extend(functions.map(|it| Unit::new(&it.name, it.module, it.span)));
    let operations = model.operations.iter();
    units.extend(operations.map(|it| Unit::new(&it.name, it.module, it.span)));
    units.extend(
        model
            .types
            .iter()
            .map(|it| Unit::new(&it.name, it.module, it.span)),
    );
    let values = model.values.iter();
    units.extend(values.map(|it| Unit::new(&it.name, it.module, model[it.definition].span)));
    for it in &model.variables {
        let names = [&it.name, &model[it.module].name];
        let initial = it.initial.as_ref().map(|it| it.expression.span);
        let span = initial.map_or(it.span, |initial| it.span.to(initial));
        units.extend(names.map(|name| Unit::new(name, it.module, span)));
    }
    for (id, module) in (0..).map(ModuleId).zip(&model.modules) {
        let invariants = module.invariants.iter();
        units.extend(invariants.map(|it| Unit::new(&module.name, id, it.expression.span)));
        for (operation, it) in &module.permissions {
            units.push(Unit::new(&model[*operation].name, id, it.expression.span));
        }
        let mut header = Unit::new(&module.name, id, NOWHERE);
        let state = module.state.iter().map(|state| &model[state.record].name);
        let parents = module.superclasses.iter().map(|it| &model[*it].name);
        let children = model
            .modules
            .iter()
            .filter(|it| it.superclasses.contains(&id));
        let related = state.chain(parents).chain(children.map(|it| &it.name));
        header.mentions.extend(related.map(|name| stem(name)));
        units.push(header);
    }
    for unit in &mut units {
        unit.mentions.insert(stem(&model[unit.module].name));
    }
    units.sort_by_key(|unit| unit.span);
    units
}

/// The names in a token or an annotation. A literal has none.
fn names(text: &str) -> impl Iterator<Item = &str> {
    let text = if text.starts_with(['"', '\'', '<']) {
        ""
    } else {
        text
    };
    let words = text.split(|c: char| c.is_ascii() && !c.is_alphanumeric() && !"_'$".contains(c));
    words.filter(|word| !word.is_empty()).map(stem)
}

/// `pre_f` gives `f`.
fn stem(name: &str) -> &str {
    let bare = PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix));
    bare.map_or(name, stem)
}
