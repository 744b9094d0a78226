//! What lies inside a type, a class or an expression, for passes that follow it.

use rustc_hash::FxHashSet;

use super::{Bind, Definition, Expr, ExprKind, Model, ModuleId, OperationId, Shape, Type};

impl Model {
    /// A type and all types of its values' parts, through aliases and, if asked, through records.
    pub fn types_within<'a>(&'a self, ty: &'a Type, through_records: bool) -> Vec<&'a Type> {
        let mut opened = FxHashSet::default();
        let mut found = vec![ty];
        let mut next = 0;
        while let Some(&ty) = found.get(next) {
            next += 1;
            match ty {
                Type::Named(id) | Type::Maximal(id) if opened.insert(*id) => match &self[*id].shape
                {
                    Shape::Alias(body) => found.push(body),
                    Shape::Record(fields) if through_records => {
                        found.extend(fields.iter().map(|field| &field.ty))
                    }
                    Shape::Record(_) => {}
                },
                _ => found.extend(ty.children()),
            }
        }
        found
    }

    /// A class's own constructors.
    pub fn constructors(&self, class: ModuleId) -> impl Iterator<Item = OperationId> + use<'_> {
        self[class]
            .definitions
            .iter()
            .filter_map(|definition| match definition {
                Definition::Operation(id) if self[*id].is_constructor => Some(*id),
                _ => None,
            })
    }
}

impl Expr {
    /// The binds of a quantifier, a comprehension, `iota` or `let be`.
    pub fn binds(&self) -> &[Bind] {
        use ExprKind::*;
        match &self.kind {
            Quantified(_, binds, _)
            | SetComprehension { binds, .. }
            | MapComprehension { binds, .. } => binds,
            Iota(bind, _) | SeqComprehension { bind, .. } => std::slice::from_ref(bind),
            LetBe(choice) => std::slice::from_ref(&choice.bind),
            _ => &[],
        }
    }

    /// Whether both are the very same node.
    pub fn is_same(&self, other: &Expr) -> bool {
        std::ptr::eq(&**self, &**other)
    }
}
