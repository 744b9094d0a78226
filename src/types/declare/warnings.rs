//! Warns of unused definitions, and leaves out the warnings that nobody wants.

use super::*;
use crate::types::infer::UNUSED;

impl Builder<'_> {
    pub(super) fn finish(mut self, documents: &[ast::Document]) -> (Model, Vec<Diagnostic>) {
        self.warn_of_unused();
        let (model, mut diagnostics) = (self.model, self.diagnostics);
        let silenced: Vec<_> = documents.iter().flat_map(|d| &d.silenced).collect();
        diagnostics.retain(|diagnostic| {
            let Some(span) = diagnostic.span.filter(|_| !diagnostic.is_error()) else {
                return true;
            };
            let silences = |(covered, codes): &&(Span, Vec<u32>)| {
                covered.contains(span) && diagnostic.code.is_some_and(|code| codes.contains(&code))
            };
            !model.sources[span.file].builtin && !silenced.iter().any(silences)
        });
        diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        diagnostics.dedup();
        (model, diagnostics)
    }

    fn warn_of_unused(&mut self) {
        let entries = self.entries();
        // A definition that is set aside may use anything in its module.
        let errors: Vec<Span> = self
            .diagnostics
            .iter()
            .filter(|d| d.is_error())
            .flat_map(|d| d.span)
            .collect();
        let is_doubtful = |module: ModuleId| {
            let mut own = self.model.space(module).own.values().flatten();
            own.any(|entry| entry.item == Item::Invalid)
                || errors
                    .iter()
                    .any(|&error| self.model[module].span.contains(error))
        };
        let doubtful: FxHashSet<ModuleId> = self
            .model
            .module_ids()
            .filter(|&id| is_doubtful(id))
            .collect();
        let used = entries
            .iter()
            .filter(|entry| self.used.contains(&entry.item));
        let used_by_clause: FxHashSet<Span> = used.map(|entry| entry.span).collect();
        for entry in &entries {
            if entry.access == Access::Private
                && !entry.is_derived()
                && !doubtful.contains(&entry.owner)
                && !used_by_clause.contains(&entry.span)
                && !self.is_used_by_itself(entry)
            {
                let message = format!("the {} `{}` is never used", entry.item.noun(), entry.name);
                let warning = Diagnostic::warning(entry.span, message).with_code(UNUSED);
                self.diagnostics.push(warning);
            }
        }
    }

    /// Whether a definition does its work without being named: the state, or the system's parts.
    fn is_used_by_itself(&self, entry: &Entry) -> bool {
        let state = self.model[entry.owner].state.as_ref();
        self.model.space(entry.owner).is_system
            || match entry.item {
                Item::Type(id) => state.is_some_and(|state| state.record == id),
                Item::Variable(_) => state.is_some(),
                Item::Routine(Routine::Operation(id)) => self.model[id].is_constructor,
                _ => false,
            }
    }
}
