//! Builds a model in passes: names, then types and signatures, then values, then bodies.

mod bodies;
mod classes;
mod foreign;
mod interfaces;
mod modules;
mod named_types;
mod names;
mod signatures;
mod values;
mod warnings;

use rustc_hash::{FxHashMap, FxHashSet};

use super::infer::{Checker, Findings, Place};
use super::namespace::{Entry, Item, Sort};
use super::*;
use crate::source::{Diagnostic, Language, Sources, Span, Symbol};
use crate::syntax::ast;

/// Resolves and checks all documents of a model. Definitions with errors are set aside.
pub fn check(
    sources: Sources,
    documents: &[ast::Document],
    language: Language,
) -> (Model, Vec<Diagnostic>) {
    let units = documents.iter().flat_map(|document| &document.units);
    let units: Vec<_> = units.map(foreign::with_definitions).collect();
    let mut builder = Builder::default();
    builder.model.language = language;
    builder.model.sources = sources;
    builder.model.no_pog = documents.iter().flat_map(|d| d.no_pog.clone()).collect();
    builder.declare_modules(units.iter().map(|unit| &**unit));
    builder.declare_names();
    builder.link_interfaces();
    builder.resolve_types();
    builder.resolve_signatures();
    builder.check_duplicates();
    builder.check_inheritance();
    builder.check_values();
    builder.check_interface_types();
    builder.check_visibility();
    builder.check_bodies();
    builder.finish(documents)
}

#[derive(Default)]
struct Builder<'a> {
    model: Model,
    diagnostics: Vec<Diagnostic>,
    /// How many errors the checkers have found.
    errors: usize,
    /// The text of each module. Only flat files share one.
    units: Vec<(ModuleId, &'a ast::Unit)>,
    types: Vec<DeclaredType<'a>>,
    functions: Vec<DeclaredFunction<'a>>,
    operations: Vec<(OperationId, &'a ast::Operation)>,
    values: Vec<&'a ast::ValueDefinition>,
    variables: Vec<(VariableId, &'a ast::Declaration)>,
    /// The routines that have an error outside their bodies.
    set_aside: FxHashSet<Routine>,
    used: FxHashSet<Item>,
}

#[derive(Clone)]
struct DeclaredType<'a> {
    id: TypeId,
    definition: TypeText<'a>,
    /// Its `inv`, `eq`, `ord` and `init` functions.
    clauses: Vec<(FunctionId, &'a ast::Clause)>,
    /// `min_T` and `max_T`.
    extremes: Option<[FunctionId; 2]>,
}

#[derive(Clone, Copy)]
enum TypeText<'a> {
    Alias(&'a ast::Type),
    Record(&'a [ast::Field]),
}

#[derive(Clone, Copy)]
struct DeclaredFunction<'a> {
    id: FunctionId,
    written: &'a ast::Function,
    modifiers: ast::Modifiers,
    pre: Option<FunctionId>,
    post: Option<FunctionId>,
    measure: Option<FunctionId>,
}

impl Builder<'_> {
    /// Runs a checker over the model as it stands, and keeps what it finds.
    fn checking<T>(
        &mut self,
        module: ModuleId,
        place: Place,
        check: impl FnOnce(&mut Checker) -> T,
    ) -> T {
        let (checked, findings) = self.trying(module, place, check);
        self.keep(findings);
        checked
    }

    fn trying<T>(
        &self,
        module: ModuleId,
        place: Place,
        check: impl FnOnce(&mut Checker) -> T,
    ) -> (T, Findings) {
        let mut checker = Checker::new(&self.model, module, place);
        checker.errors_so_far = self.errors;
        (check(&mut checker), checker.findings)
    }

    fn keep(&mut self, findings: Findings) {
        self.errors += findings
            .diagnostics
            .iter()
            .filter(|it| it.is_error())
            .count();
        self.diagnostics.extend(findings.diagnostics);
        self.used.extend(findings.used);
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(span, message));
    }

    /// Reports an error in a definition's heading, and sets the definition aside.
    fn refuse(&mut self, entry: &Entry, message: impl Into<String>) {
        self.error(entry.span, message);
        if let Item::Routine(routine) = entry.item {
            self.set_aside.insert(routine);
        }
    }

    fn has_classes(&self) -> bool {
        self.model.language.dialect.has_classes()
    }

    /// The names that all modules define, in source order.
    fn entries(&self) -> Vec<Entry> {
        let spaces = self.model.names.spaces.iter();
        spaces.flat_map(|space| space.entries()).cloned().collect()
    }
}
