//! The imports and exports of VDM-SL's modules.

use super::*;
use crate::types::infer::suggest;

impl Builder<'_> {
    pub(super) fn link_interfaces(&mut self) {
        if self.has_classes() {
            return;
        }
        for (module, unit) in self.units.clone() {
            self.export(
                module,
                unit.exports.as_ref().unwrap_or(&ast::Interface::All),
            );
        }
        for (module, unit) in self.units.clone() {
            if unit.kind == ast::UnitKind::Flat {
                self.model.space_mut(module).imported_whole = self.model.module_ids().collect();
            }
            for import in &unit.imports {
                self.import(module, import);
            }
        }
    }

    fn export(&mut self, module: ModuleId, interface: &ast::Interface) {
        let mut origins = FxHashSet::default();
        for item in listed(interface) {
            for entry in self.listed_entries(module, item) {
                if let (Item::Type(id), false) = (entry.item, item.with_structure) {
                    self.model.names.opaque.insert(id);
                }
                origins.insert(entry.name);
            }
        }
        let is_all = matches!(interface, ast::Interface::All);
        for entry in self.model.space_mut(module).own.values_mut().flatten() {
            let is_listed = origins.contains(&entry.origin) || origins.contains(&entry.name);
            if (is_all || is_listed) && !matches!(entry.item, Item::Variable(_)) {
                entry.access = Access::Public;
            }
        }
    }

    fn defined_for(&self, module: ModuleId, item: &ast::InterfaceItem) -> Vec<Entry> {
        let sort = match item.section {
            ast::Section::Types => Sort::Type,
            _ => Sort::Term,
        };
        let entries = self.model.space(module).defined(&item.name.text, sort);
        entries.cloned().collect()
    }

    /// The definitions that an imported or exported name stands for. Reports it if there are none.
    fn listed_entries(&mut self, module: ModuleId, item: &ast::InterfaceItem) -> Vec<Entry> {
        let (entries, name) = (self.defined_for(module, item), &item.name);
        if entries.is_empty() {
            let (owner, noun) = (&self.model[module].name, noun_of(item.section));
            let message = format!("module `{owner}` defines no {noun} `{}`", name.text);
            let (error, known) = (
                Diagnostic::error(name.span, message),
                &self.model.space(module).own,
            );
            self.diagnostics
                .push(suggest(error, &name.text, known.keys()));
            self.enter_invalid(module, name);
        }
        entries
    }

    /// Enters a name that has been reported as missing, so that its uses raise no more errors.
    fn enter_invalid(&mut self, owner: ModuleId, name: &ast::Ident) {
        let own = &mut self.model.space_mut(owner).own;
        own.entry(name.text.clone()).or_insert_with(|| {
            vec![Entry {
                item: Item::Invalid,
                owner,
                name: name.text.clone(),
                origin: name.text.clone(),
                span: name.span,
                access: Access::Public,
                is_static: true,
            }]
        });
    }

    fn import(&mut self, module: ModuleId, import: &ast::Import) {
        let found = self.checking(module, Place::Value, |c| c.find_module(&import.from));
        let Ok(from) = found else {
            self.model.space_mut(module).is_incomplete = true;
            for new_name in listed(&import.interface)
                .iter()
                .flat_map(|item| &item.renamed)
            {
                self.enter_invalid(module, new_name);
            }
            return;
        };
        if matches!(import.interface, ast::Interface::All) {
            self.model.space_mut(module).imported_whole.insert(from);
        }
        for item in listed(&import.interface) {
            let is_hidden = |e: &Entry| e.access != Access::Public && e.item != Item::Invalid;
            if self.listed_entries(from, item).iter().any(is_hidden) {
                let message = format!(
                    "module `{}` does not export `{}`",
                    import.from.text, item.name.text
                );
                self.error(item.name.span, message);
            }
            let imported = &mut self.model.space_mut(module).imported;
            imported.insert((from, item.name.text.clone()));
            if let Some(new_name) = &item.renamed {
                self.rename(module, from, &item.name.text, new_name);
            }
        }
    }

    /// Renames a definition, and with it those derived from it.
    fn rename(&mut self, module: ModuleId, from: ModuleId, name: &Symbol, new_name: &ast::Ident) {
        let entries = self.model.space(from).own.values().flatten();
        let family = entries.filter(|entry| entry.origin == *name || entry.name == *name);
        for entry in family.cloned().collect::<Vec<_>>() {
            let prefix = entry.name.strip_suffix(&**name).unwrap_or_default();
            let new_name = format!("{prefix}{}", new_name.text).into();
            let renamed = &mut self.model.space_mut(module).renamed;
            renamed.entry(new_name).or_default().push(entry);
        }
    }

    /// Compares the types that imports and exports state with those of the definitions.
    pub(super) fn check_interface_types(&mut self) {
        for (module, unit) in self.units.clone() {
            let exports = unit.exports.iter().map(|interface| (module, interface));
            let imports = unit.imports.iter().filter_map(|import| {
                Some((
                    self.model.module_named(&import.from.text)?,
                    &import.interface,
                ))
            });
            for (owner, interface) in exports.chain(imports).collect::<Vec<_>>() {
                for item in listed(interface) {
                    self.check_stated_type(module, owner, item);
                }
            }
        }
    }

    fn check_stated_type(&mut self, module: ModuleId, owner: ModuleId, item: &ast::InterfaceItem) {
        let (Some(written), Some(entry)) = (&item.ty, self.defined_for(owner, item).pop()) else {
            return;
        };
        let resolve = |checker: &mut Checker| {
            checker.type_parameters = item
                .type_parameters
                .iter()
                .map(|p| p.text.clone())
                .collect();
            checker.ty(written)
        };
        // An import may state a type in the words of the module that it comes from.
        let stated = match self.trying(owner, Place::Console, resolve) {
            (stated, findings) if owner != module && !findings.is_faulty => {
                let (ours, findings) = self.trying(module, Place::Console, resolve);
                if findings.is_faulty { stated } else { ours }
            }
            _ => self.checking(module, Place::Value, resolve),
        };
        let actual = self.model.type_of(entry.item);
        if !self.model.is_possibly(&actual, &stated) {
            let [actual, stated] = [actual, stated].map(|ty| self.model.show_type(&ty, module));
            let message = format!(
                "`{}` is listed as `{stated}`, but it is `{actual}`",
                entry.name
            );
            self.error(item.name.span, message);
        }
    }
}

fn listed(interface: &ast::Interface) -> &[ast::InterfaceItem] {
    match interface {
        ast::Interface::All => &[],
        ast::Interface::Listed(items) => items,
    }
}

fn noun_of(section: ast::Section) -> &'static str {
    match section {
        ast::Section::Types => "type",
        ast::Section::Values => "value",
        ast::Section::Functions => "function",
        ast::Section::Operations => "operation",
    }
}
