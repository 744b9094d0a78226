//! Checks value definitions, each after those whose inferred types it needs.

use super::*;

impl Builder<'_> {
    pub(super) fn check_values(&mut self) {
        let all = (0..self.values.len() as u32).map(ValueDefinitionId);
        for id in all.clone() {
            self.take_declared_type(id);
        }
        let mut pending: Vec<ValueDefinitionId> = all.rev().collect();
        let (mut started, mut finished) = (FxHashSet::default(), FxHashSet::default());
        while let Some(&id) = pending.last() {
            if finished.contains(&id) {
                pending.pop();
                continue;
            }
            let (checked, mut findings) = self.try_value(id);
            let awaited = std::mem::take(&mut findings.awaited);
            started.insert(id);
            let needed = awaited.iter().map(|&value| self.model[value].definition);
            let needed: Vec<_> = needed.filter(|id| !started.contains(id)).collect();
            if !needed.is_empty() {
                pending.extend(needed);
                continue;
            }
            if let Some(&value) = awaited.first() {
                let message = format!("`{}` is defined in terms of itself", self.model[value].name);
                self.error(self.model[id].span, message);
            }
            self.keep(findings);
            self.install_value(id, checked);
            finished.insert(id);
        }
    }

    /// `name : T = …` has its type before it is checked, so other values need not wait for it.
    fn take_declared_type(&mut self, id: ValueDefinitionId) {
        let bind = &self.values[id.0 as usize].bind;
        if let (ast::PatternKind::Identifier(_), Some(ast::Domain::Type(written))) =
            (&bind.pattern.kind, &bind.domain)
        {
            let (ty, _) = self.trying(self.model[id].module, Place::Value, |c| c.ty(written));
            let name = self.model[id].names[0];
            self.model[name].ty = ty;
            self.model.names.untyped.remove(&name);
        }
    }

    fn try_value(&self, id: ValueDefinitionId) -> (CheckedValue, Findings) {
        let (written, definition) = (self.values[id.0 as usize], &self.model[id]);
        self.trying(definition.module, Place::Value, |checker| {
            let (bind, value) = checker.value_definition(written, written.span.after(written.span));
            let names = definition.names.iter();
            CheckedValue {
                pattern: bind.pattern,
                snippet: checker.snippet(value),
                slots: names
                    .map(|&name| checker.bound(&self.model[name].name))
                    .collect(),
            }
        })
    }

    fn install_value(&mut self, id: ValueDefinitionId, checked: CheckedValue) {
        for (name, slot) in self.model[id].names.clone().into_iter().zip(checked.slots) {
            if let Some((local, ty)) = slot {
                (self.model[name].local, self.model[name].ty) = (local, ty);
            }
            self.model.names.untyped.remove(&name);
        }
        let definition = &mut self.model[id];
        definition.pattern = checked.pattern;
        definition.locals = checked.snippet.locals;
        definition.value = checked.snippet.expression;
    }
}

struct CheckedValue {
    pattern: Pattern,
    snippet: Snippet,
    /// For each of the definition's names.
    slots: Vec<Option<(LocalId, Type)>>,
}
