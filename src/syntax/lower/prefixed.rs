//! `mk_R(…)` and `is_T(…)`, and calls of the model's own definitions that look like them.

use super::*;

const PREFIXES: [&str; 2] = ["is_", "mk_"];

impl<'a> Lowering<'a> {
    /// The names such as `is_sorted` that these sections define. One that clashes with a type's is
    /// reported instead.
    pub(super) fn prefixed_names(&mut self, sections: &[Node<'a>]) -> FxHashSet<Symbol> {
        let definitions = sections.iter().flat_map(|&section| children(section));
        let (types, others): (Vec<_>, Vec<_>) =
            definitions.partition(|node| node.kind() == "type_definition");
        let types = types
            .into_iter()
            .filter_map(|node| node.child_by_field_name("name"));
        let types: FxHashSet<&str> = types.map(|name| self.text(name)).collect();
        let names: Vec<Ident> = others
            .into_iter()
            .flat_map(|node| self.defined_names(node))
            .collect();

        let mut prefixed = FxHashSet::default();
        for name in names {
            match PREFIXES
                .iter()
                .find_map(|prefix| name.text.strip_prefix(prefix))
            {
                Some(ty) if types.contains(ty) => {
                    let message =
                        format!("`{}` is taken: it comes with the type `{ty}`", name.text);
                    self.diagnostics.push(Diagnostic::error(name.span, message));
                }
                Some(_) => _ = prefixed.insert(name.text),
                None => {}
            }
        }
        prefixed
    }

    pub(super) fn prefixed(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let (ty, arguments) = (self.field(node, "type")?, self.arguments(node)?);
        let span = Span {
            end: self.span(ty).end,
            ..self.span(node)
        };
        if let Some(text) = self.prefixed_names.get(self.input.text(span)).cloned() {
            let kind = ExprKind::Name(Name {
                module: None,
                ident: Ident { text, span },
                span,
            });
            return Ok(ExprKind::Apply(Expr { kind, span }.into(), arguments));
        }
        let ty = self.ty(ty)?;
        if node.kind() == "is_expression" {
            return Ok(ExprKind::Is(self.only_argument(span, arguments)?, ty));
        }
        let (name, maximal) = match ty.kind {
            TypeKind::Name(name) => (name, false),
            TypeKind::Maximal(name) => (name, true),
            TypeKind::Token => return self.only_argument(span, arguments).map(ExprKind::Token),
            _ => return self.refuse(node, "`mk_` makes only records, tuples and tokens"),
        };
        Ok(ExprKind::Record {
            name,
            fields: arguments,
            maximal,
        })
    }

    fn only_argument(&self, callee: Span, arguments: Vec<Expr>) -> Lowered<Box<Expr>> {
        let [only] = <[Expr; 1]>::try_from(arguments).map_err(|_| {
            Diagnostic::error(
                callee,
                format!("`{}` takes one value", self.input.text(callee)),
            )
        })?;
        Ok(only.into())
    }
}
