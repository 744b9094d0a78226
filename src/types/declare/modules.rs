//! Gives each module or class its id, and each class its ancestors.

use super::*;
use crate::types::distinct::Distinct;
use crate::types::namespace::Namespace;

/// The most classes that one class inherits from, directly or not. Each holds a table of all that
/// it inherits.
const MAX_ANCESTORS: usize = 100;

/// The superclasses that each class names, until they are linked.
type Unlinked<'a> = FxHashMap<ModuleId, &'a [ast::Ident]>;

impl<'a> Builder<'a> {
    pub(super) fn declare_modules(&mut self, units: impl Iterator<Item = &'a ast::Unit>) {
        for unit in units {
            let id = match self.model.module_named(&unit.name.text) {
                None => self.add_module(unit),
                Some(id) if unit.kind == ast::UnitKind::Flat => id,
                Some(id) => {
                    let noun = if self.has_classes() {
                        "class"
                    } else {
                        "module"
                    };
                    let name = self.model[id].name.clone();
                    self.defined_twice(
                        &format!("the {noun} `{name}`"),
                        unit.name.span,
                        self.model[id].span,
                    );
                    continue;
                }
            };
            self.units.push((id, unit));
        }
        let units = self.units.iter();
        let mut unlinked = Unlinked::from_iter(units.map(|(id, unit)| (*id, &*unit.superclasses)));
        for class in self.model.module_ids() {
            self.link(class, &mut unlinked);
            for ancestor in self.model[class].lineage.clone() {
                self.model[ancestor].heirs.push(class);
            }
        }
    }

    pub(super) fn defined_twice(&mut self, what: &str, again: Span, first: Span) {
        let sources = &self.model.sources;
        let (file, line) = (&sources[first.file].name, sources.position(first).line);
        let error = Diagnostic::error(again, format!("{what} is defined twice"));
        let hint = format!("the first definition is on line {line} of {file}");
        self.diagnostics.push(error.with_hint(hint));
    }

    fn add_module(&mut self, unit: &ast::Unit) -> ModuleId {
        let id = ModuleId(self.model.modules.len() as u32);
        let is_system = unit.kind == ast::UnitKind::System;
        if is_system && self.model.names.spaces.iter().any(|space| space.is_system) {
            self.error(unit.name.span, "a model has only one system");
        }
        if self.model.is_hardware(&unit.name.text) && !self.model.sources[unit.span.file].builtin {
            self.error(
                unit.name.span,
                format!("`{}` is a built-in class of VDM-RT", unit.name.text),
            );
        }
        self.model.modules.push(Module {
            name: unit.name.text.clone(),
            span: unit.span,
            definitions: Vec::new(),
            state: None,
            superclasses: Vec::new(),
            lineage: Vec::new(),
            heirs: Vec::new(),
            variables: Vec::new(),
            invariants: Vec::new(),
            permissions: Vec::new(),
            thread: None,
            overrides: Default::default(),
        });
        self.model.names.modules.insert(unit.name.text.clone(), id);
        self.model.names.spaces.push(Namespace {
            is_system,
            ..Namespace::default()
        });
        id
    }

    /// Links a class after its superclasses. It has no lineage until then.
    fn link(&mut self, class: ModuleId, unlinked: &mut Unlinked) {
        let Some(names) = unlinked.remove(&class) else {
            return;
        };
        let mut lineage = Distinct::default();
        for name in names {
            if let Some(parent) = self.model.module_named(&name.text) {
                self.link(parent, unlinked);
            }
            self.inherit(class, name, &mut lineage);
        }
        lineage.insert(&class);
        self.model[class].lineage = lineage.into_vec();
    }

    fn inherit(&mut self, class: ModuleId, name: &ast::Ident, lineage: &mut Distinct<ModuleId>) {
        let found = self.checking(class, Place::Value, |checker| checker.find_module(name));
        let (text, own) = (&name.text, &self.model[class].name);
        let added = |parent: ModuleId| {
            let ancestors = self.model[parent].lineage.iter();
            ancestors.filter(|it| !lineage.contains(it)).count()
        };
        let message = match found {
            Err(_) => None,
            Ok(parent) if self.model[parent].lineage.is_empty() => {
                Some(format!("`{own}` would inherit from itself"))
            }
            Ok(parent) if self.model.space(parent).is_system => {
                Some(format!("`{text}` is the system, which has no subclasses"))
            }
            Ok(parent) if lineage.len() + added(parent) > MAX_ANCESTORS => Some(format!(
                "`{own}` would inherit from more than {MAX_ANCESTORS} classes"
            )),
            Ok(parent) if self.model[class].superclasses.contains(&parent) => return,
            Ok(parent) => {
                for ancestor in &self.model[parent].lineage {
                    lineage.insert(ancestor);
                }
                return self.model[class].superclasses.push(parent);
            }
        };
        let errors = message.map(|message| Diagnostic::error(name.span, message));
        self.diagnostics.extend(errors);
        self.model.space_mut(class).is_incomplete = true;
    }
}
