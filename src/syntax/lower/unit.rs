//! Modules, their interfaces, classes and flat files.

use super::*;

impl<'a> Lowering<'a> {
    pub(super) fn units(&mut self, document: Node<'a>) -> Vec<Unit> {
        let is_unit = |node: &Node| matches!(node.kind(), "module" | "class");
        let (enclosed, loose): (Vec<_>, Vec<_>) = children(document).into_iter().partition(is_unit);
        let mut units = Vec::new();
        for &node in &enclosed {
            match self.unit(node) {
                Ok(unit) => units.push(unit),
                Err(error) => self.diagnostics.push(error),
            }
        }
        let Some(&first) = loose.first() else {
            return units;
        };
        if self.input.language.dialect.has_classes() {
            self.report_loose(first, "class");
        } else if !enclosed.is_empty() {
            self.report_loose(first, "module");
        } else {
            units.push(self.flat(&loose));
        }
        units
    }

    fn report_loose(&mut self, section: Node, unit: &str) {
        let heading = self.span(section.child(0).unwrap_or(section));
        let error = Diagnostic::error(heading, format!("these definitions are outside any {unit}"));
        let hint = format!("put them between `{unit} Name` and `end Name`");
        self.diagnostics.push(error.with_hint(hint));
    }

    fn flat(&mut self, sections: &[Node<'a>]) -> Unit {
        let span = Span::new(self.input.file, 0..self.input.code.len());
        let name = Ident {
            text: "DEFAULT".into(),
            span: Span { end: 0, ..span },
        };
        self.prefixed_names = self.prefixed_names(sections);
        Unit {
            kind: UnitKind::Flat,
            name,
            superclasses: Vec::new(),
            imports: Vec::new(),
            exports: None,
            definitions: sections
                .iter()
                .flat_map(|&node| self.section(node))
                .collect(),
            span,
        }
    }

    fn unit(&mut self, node: Node<'a>) -> Lowered<Unit> {
        let mut unit = Unit {
            kind: match self.keyword(node, "kind")? {
                "module" => UnitKind::Module,
                "dlmodule" => UnitKind::Foreign,
                "system" => UnitKind::System,
                _ => UnitKind::Class,
            },
            name: self.word(self.field(node, "name")?),
            superclasses: Vec::new(),
            imports: Vec::new(),
            exports: None,
            definitions: Vec::new(),
            span: self.span(node),
        };
        self.claim_covering(unit.span);
        let parts = children(node);
        self.prefixed_names = self.prefixed_names(&parts);
        for part in parts {
            if let Err(error) = self.add_part(&mut unit, part) {
                self.diagnostics.push(error);
            }
        }
        let end = self.field(node, "end_name")?;
        let (name, end_name) = (&unit.name.text, self.text(end));
        if ![name, ""].contains(&end_name) && !name.is_empty() {
            let message = format!("expected `end {name}`, found `end {end_name}`");
            self.diagnostics
                .push(Diagnostic::error(self.span(end), message));
        }
        Ok(unit)
    }

    fn add_part(&mut self, unit: &mut Unit, part: Node<'a>) -> Lowered<()> {
        match part.kind() {
            "identifier" | "uselib" => {}
            "superclasses" if unit.kind == UnitKind::System => {
                return self.refuse(part, "a system cannot be a subclass");
            }
            "superclasses" => unit.superclasses = self.each(children(part), Self::ident)?,
            "imports" => unit
                .imports
                .extend(self.each(children(part), Self::import)?),
            "exports" if unit.exports.is_some() => {
                return self.refuse(part, "a module has only one `exports` clause");
            }
            "exports" => unit.exports = Some(self.interface(part)),
            _ => unit.definitions.extend(self.section(part)),
        }
        Ok(())
    }

    fn import(&mut self, node: Node<'a>) -> Lowered<Import> {
        Ok(Import {
            from: self.ident_in(node, "module")?,
            interface: self.interface(node),
        })
    }

    fn interface(&mut self, node: Node<'a>) -> Interface {
        if child_of_kind(node, "all").is_some() {
            return Interface::All;
        }
        let mut items = Vec::new();
        for section in children_of_kind(node, "interface_section") {
            for item in children(section) {
                match self.interface_items(section, item) {
                    Ok(named) => items.extend(named),
                    Err(error) => self.diagnostics.push(error),
                }
            }
        }
        Interface::Listed(items)
    }

    /// One item for each name of `a, b: T`.
    fn interface_items(
        &mut self,
        section: Node<'a>,
        node: Node<'a>,
    ) -> Lowered<Vec<InterfaceItem>> {
        let section = match self.keyword(section, "section")? {
            "types" => Section::Types,
            "values" => Section::Values,
            "functions" => Section::Functions,
            _ => Section::Operations,
        };
        let (names, ty) = match child_of_kind(node, "type_definition") {
            Some(definition) if section != Section::Types => {
                return self.refuse(definition, "expected a name, with `:` before any type");
            }
            Some(definition) => {
                let TypeDefinition { name, ty, .. } = self.type_definition(definition)?;
                (vec![name], Some(ty))
            }
            None => {
                let names = self.each(children_in(node, "name"), Self::name)?;
                let ty =
                    self.maybe(node.child_by_field_name("type"), |this, ty| match section {
                        Section::Operations => this.operation_type(ty),
                        _ => this.ty(ty),
                    })?;
                (names.into_iter().map(|name| name.ident).collect(), ty)
            }
        };
        let type_parameters = self.type_parameters(node)?;
        let renamed = self.maybe(node.child_by_field_name("renamed"), Self::name)?;
        let items = names.into_iter().map(|name| InterfaceItem {
            section,
            name,
            type_parameters: type_parameters.clone(),
            ty: ty.clone(),
            with_structure: child_of_kind(node, "struct").is_some(),
            renamed: renamed.as_ref().map(|name| name.ident.clone()),
        });
        Ok(items.collect())
    }

    /// Puts a definition that is not in the tree back where it was written.
    pub(super) fn restore(&mut self, definition: Definition) {
        self.discard_annotations(definition.span);
        let start = definition.span.start;
        let units = &mut self.document.units;
        if let Some(unit) = units.iter_mut().rfind(|unit| unit.span.start <= start) {
            let at = unit
                .definitions
                .partition_point(|other| other.span.start < start);
            unit.span = unit.span.to(definition.span);
            unit.definitions.insert(at, definition);
        }
    }
}
