//! The rules of inheritance and of access, and what each class overrides.

use super::*;

impl Builder<'_> {
    pub(super) fn check_inheritance(&mut self) {
        if !self.has_classes() {
            return;
        }
        for class in self.model.module_ids() {
            self.check_overrides(class);
            self.check_ambiguities(class);
            self.check_threads(class);
        }
        for entry in &self.entries() {
            self.check_member(entry);
        }
    }

    fn check_overrides(&mut self, class: ModuleId) {
        let mut visible: FxHashMap<_, Vec<Entry>> = FxHashMap::default();
        for inherited in self.inherited(class) {
            let (name, sort) = (&inherited.name, inherited.item.sort());
            let rivals = visible.entry((name.clone(), sort)).or_insert_with(|| {
                let found = self.model.visible_named(class, name, sort);
                found.into_iter().cloned().collect()
            });
            if let Some(heir) = rivals.iter().find(|it| self.model.hides(it, &inherited)) {
                self.check_override(class, heir, &inherited);
            }
        }
    }

    fn check_member(&mut self, entry: &Entry) {
        let Item::Routine(routine) = entry.item else {
            return;
        };
        if entry.access == Access::Private && self.model.is_left_to_subclasses(routine) {
            self.refuse(
                entry,
                format!(
                    "`{}` is left to subclasses, so it cannot be private",
                    entry.name
                ),
            );
        }
        if let Routine::Operation(id) = routine
            && self.model.space(entry.owner).is_system
            && !(self.model[id].is_constructor && self.model[id].parameters.is_empty())
        {
            self.refuse(
                entry,
                "a system has only one operation: a constructor without parameters",
            );
        }
    }

    fn check_threads(&mut self, class: ModuleId) {
        let model = &self.model;
        let thread_of = |class: &ModuleId| {
            let mut nearest_first = model[*class].lineage.iter().rev().copied();
            nearest_first.find(|&id| model.space(id).has_thread)
        };
        let threads: FxHashSet<_> = model[class]
            .superclasses
            .iter()
            .filter_map(thread_of)
            .collect();
        if threads.len() > 1 && !model.space(class).has_thread {
            let message = format!("`{}` inherits more than one thread", model[class].name);
            self.error(self.name_span(class), message);
        }
    }

    /// All that a class's ancestors define.
    fn inherited(&self, class: ModuleId) -> Vec<Entry> {
        let ancestors = self.model[class].lineage.iter().filter(|&&id| id != class);
        let entries = ancestors.flat_map(|&id| self.model.space(id).entries());
        entries
            .filter(|entry| entry.item != Item::Invalid)
            .cloned()
            .collect()
    }

    fn check_override(&mut self, class: ModuleId, heir: &Entry, inherited: &Entry) {
        let is_same_kind = heir.item.noun() == inherited.item.noun();
        if let (Item::Routine(new), Item::Routine(old), true) =
            (heir.item, inherited.item, is_same_kind)
        {
            self.model[class].overrides.insert(old, new);
        }
        if heir.owner != class || heir.is_derived() || heir.item == Item::Invalid {
            return;
        }
        let is_pure =
            |item| matches!(item, Item::Routine(Routine::Operation(id)) if self.model[id].is_pure);
        let fault = if !is_same_kind {
            format!(
                "is a different kind of definition from the {}",
                inherited.item.noun()
            )
        } else if heir.access < inherited.access {
            "is less visible than the one".to_string()
        } else if is_pure(inherited.item) && !is_pure(heir.item) {
            "must be pure, like the one".to_string()
        } else {
            return;
        };
        let ancestor = &self.model[inherited.owner].name;
        let message = format!("`{}` {fault} that it overrides in `{ancestor}`", heir.name);
        if !self
            .diagnostics
            .iter()
            .any(|known| known.span == Some(heir.span))
        {
            self.refuse(heir, message);
        }
    }

    /// Refuses a name that a class has from two superclasses, neither of which hides the other's.
    fn check_ambiguities(&mut self, class: ModuleId) {
        let model = &self.model;
        let parents = &model[class].superclasses;
        if parents.len() < 2 {
            return;
        }
        let is_open = |entry: &Entry| entry.access != Access::Private && !entry.is_derived();
        let mut errors = Vec::new();
        for entry in self.inherited(class).iter().filter(|entry| is_open(entry)) {
            let visible = model.visible_named(class, &entry.name, entry.item.sort());
            let is_rival = |other: &&&Entry| {
                let has_both = |&parent: &ModuleId| {
                    model.is_subclass(parent, entry.owner) && model.is_subclass(parent, other.owner)
                };
                is_open(other)
                    && entry.owner < other.owner
                    && other.owner != class
                    && !parents.iter().any(has_both)
                    && !model.are_overloads(entry.item, other.item)
            };
            if visible.iter().any(|other| other.item == entry.item)
                && let Some(rival) = visible.iter().find(is_rival)
            {
                let [ours, first, second] =
                    [class, entry.owner, rival.owner].map(|id| &model[id].name);
                let message = format!(
                    "`{ours}` inherits `{}` from both `{first}` and `{second}`",
                    entry.name
                );
                let hint = format!("define it in `{ours}` to say which is meant");
                errors.push(Diagnostic::error(self.name_span(class), message).with_hint(hint));
            }
        }
        self.diagnostics.extend(errors);
    }

    fn name_span(&self, class: ModuleId) -> Span {
        let unit = self.units.iter().find(|(id, _)| *id == class);
        unit.map_or(self.model[class].span, |(_, unit)| unit.name.span)
    }

    /// Refuses a definition that is more visible than a type in its signature.
    pub(super) fn check_visibility(&mut self) {
        if !self.has_classes() {
            return;
        }
        for entry in self.entries().iter().filter(|entry| !entry.is_derived()) {
            let exposed = match entry.item {
                Item::Type(id) => self.parts(id).into_iter().cloned().collect(),
                Item::Variable(_) => continue,
                Item::Value(id)
                    if self.values[self.model[id].definition.0 as usize]
                        .bind
                        .domain
                        .is_none() =>
                {
                    continue;
                }
                item => vec![self.model.type_of(item)],
            };
            if let Some(hidden) = exposed
                .iter()
                .find_map(|ty| self.less_visible(ty, entry.access))
            {
                let message = format!(
                    "`{}` is more visible than the type `{hidden}` that it uses",
                    entry.name
                );
                self.refuse(entry, message);
            }
        }
    }

    fn less_visible(&self, ty: &Type, access: Access) -> Option<Symbol> {
        let Type::Named(id) = ty else {
            let mut children = ty.children().into_iter();
            return children.find_map(|child| self.less_visible(child, access));
        };
        let TypeDefinition { name, module, .. } = &self.model[*id];
        let mut entries = self.model.space(*module).defined(name, Sort::Type);
        entries
            .any(|entry| entry.access < access)
            .then(|| name.clone())
    }
}
