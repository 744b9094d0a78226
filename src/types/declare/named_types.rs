//! Resolves type definitions, and makes sure that looking through their names always ends.

use super::*;

impl Builder<'_> {
    pub(super) fn resolve_types(&mut self) {
        // `compose` and `T!` look at other types' shapes, so a silent first round fills those in.
        for is_final in [false, true] {
            for DeclaredType { id, definition, .. } in self.types.clone() {
                let (shape, findings) = self.trying(
                    self.model[id].module,
                    Place::Function,
                    |checker| match definition {
                        TypeText::Alias(ty) => Shape::Alias(checker.ty(ty)),
                        TypeText::Record(fields) => Shape::Record(checker.fields(fields)),
                    },
                );
                self.model[id].shape = shape;
                if is_final {
                    self.keep(findings);
                }
            }
        }
        self.refuse_endless_types();
        for index in 0..self.types.len() {
            self.flatten_cycle(TypeId(index as u32));
        }
    }

    /// Reports each type that holds itself in all its values, once for each cycle.
    fn refuse_endless_types(&mut self) {
        let mut endless: Vec<TypeId> = self.types.iter().map(|declared| declared.id).collect();
        loop {
            let left: FxHashSet<TypeId> = endless.iter().copied().collect();
            endless.retain(|&id| self.parts(id).iter().any(|ty| needs(ty, &left).is_some()));
            if endless.len() < left.len() {
                continue;
            }
            let next = |&id: &TypeId| self.parts(id).iter().find_map(|ty| needs(ty, &left));
            let walk = std::iter::successors(endless.first().copied(), next);
            let mut seen = FxHashSet::default();
            let Some(id) = { walk }.find(|&id| !seen.insert(id)) else {
                return;
            };
            let message = format!(
                "`{}` is defined in terms of itself, so it has no values",
                self.model[id].name
            );
            self.error(self.model[id].span, message);
            match &mut self.model[id].shape {
                Shape::Alias(body) => *body = Type::Invalid,
                Shape::Record(fields) => {
                    let endless = fields.iter_mut().filter(|f| needs(&f.ty, &left).is_some());
                    endless.for_each(|field| field.ty = Type::Invalid);
                }
            }
        }
    }

    pub(super) fn parts(&self, id: TypeId) -> Vec<&Type> {
        match &self.model[id].shape {
            Shape::Alias(body) => vec![body],
            Shape::Record(fields) => fields.iter().map(|field| &field.ty).collect(),
        }
    }

    /// Rewrites `T = T | nat` as `T = nat`, also where other aliases lead back to `T`.
    fn flatten_cycle(&mut self, id: TypeId) {
        if let Shape::Alias(body) = &self.model[id].shape
            && self.leads_to(body, id, &mut Vec::new())
        {
            self.model[id].shape = Shape::Alias(self.without(body, id, &mut vec![id]));
        }
    }

    fn leads_to(&self, ty: &Type, goal: TypeId, opened: &mut Vec<TypeId>) -> bool {
        match (ty, self.model.aliased(ty)) {
            (Type::Union(members), _) => members.iter().any(|ty| self.leads_to(ty, goal, opened)),
            (Type::Named(id), Some(body)) if !opened.contains(id) => {
                opened.push(*id);
                *id == goal || self.leads_to(body, goal, opened)
            }
            _ => false,
        }
    }

    fn without(&self, ty: &Type, goal: TypeId, opened: &mut Vec<TypeId>) -> Type {
        match (ty, self.model.aliased(ty)) {
            (Type::Union(members), _) => {
                Type::union(members.iter().map(|ty| self.without(ty, goal, opened)))
            }
            (Type::Named(id), _) if opened.contains(id) => Type::Never,
            (Type::Named(id), Some(body)) if self.leads_to(body, goal, &mut Vec::new()) => {
                opened.push(*id);
                self.without(body, goal, opened)
            }
            _ => ty.clone(),
        }
    }
}

/// One of these types, if each value of `ty` must hold a value of some of them.
fn needs(ty: &Type, types: &FxHashSet<TypeId>) -> Option<TypeId> {
    match ty {
        Type::Named(id) | Type::Maximal(id) => types.get(id).copied(),
        Type::Product(parts) => parts.iter().find_map(|part| needs(part, types)),
        Type::Union(members) => {
            let needed: Option<Vec<_>> = members.iter().map(|ty| needs(ty, types)).collect();
            needed?.first().copied()
        }
        _ => None,
    }
}
