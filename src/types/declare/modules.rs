//! Gives each module or class its id, and each class its ancestors.

use super::*;
use crate::types::namespace::Namespace;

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
        for (class, unit) in self.units.clone() {
            for name in &unit.superclasses {
                self.inherit(class, name);
            }
        }
        for class in self.model.module_ids() {
            self.model[class].lineage = self.lineage(class);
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
            lineage: vec![id],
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

    fn inherit(&mut self, class: ModuleId, name: &ast::Ident) {
        let found = self.checking(class, Place::Value, |checker| checker.find_module(name));
        let text = &name.text;
        let message = match found {
            Err(_) => None,
            Ok(parent) if self.lineage(parent).contains(&class) => Some(format!(
                "`{}` would inherit from itself",
                self.model[class].name
            )),
            Ok(parent) if self.model.space(parent).is_system => {
                Some(format!("`{text}` is the system, which has no subclasses"))
            }
            Ok(parent) if self.model[class].superclasses.contains(&parent) => return,
            Ok(parent) => return self.model[class].superclasses.push(parent),
        };
        let errors = message.map(|message| Diagnostic::error(name.span, message));
        self.diagnostics.extend(errors);
        self.model.space_mut(class).is_incomplete = true;
    }

    fn lineage(&self, class: ModuleId) -> Vec<ModuleId> {
        let mut lineage = Vec::new();
        self.extend_lineage(class, &mut lineage);
        lineage
    }

    fn extend_lineage(&self, class: ModuleId, lineage: &mut Vec<ModuleId>) {
        if !lineage.contains(&class) {
            for &parent in &self.model[class].superclasses {
                self.extend_lineage(parent, lineage);
            }
            lineage.push(class);
        }
    }
}
