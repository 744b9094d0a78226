//! Resolves type definitions, and makes sure that looking through their names always ends.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::*;

/// How many names and alternatives a type may unfold to. Later passes try them all, and an alias
/// that is reached in two ways is tried twice.
const MAX_UNFOLDED: usize = 100_000;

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
        for id in self.aliases_in_cycles() {
            self.flatten_cycle(id);
        }
        let mut sizes = FxHashMap::default();
        for id in (0..self.types.len() as u32).map(TypeId) {
            self.unfolded_size(&Type::Named(id), &mut sizes);
        }
        for id in in_cycles(self.mentions()) {
            self.model[id].is_recursive = true;
        }
    }

    /// Refuses each alias on the way that is over [`MAX_UNFOLDED`].
    fn unfolded_size(&mut self, ty: &Type, sizes: &mut FxHashMap<TypeId, usize>) -> usize {
        match (ty, self.model.aliased(ty).cloned()) {
            (Type::Union(members), _) => {
                members.iter().map(|it| self.unfolded_size(it, sizes)).sum()
            }
            (Type::Named(id), _) if sizes.contains_key(id) => sizes[id],
            (&Type::Named(id), Some(body)) => {
                let mut size = 1 + self.unfolded_size(&body, sizes);
                if size > MAX_UNFOLDED {
                    let name = &self.model[id].name;
                    let message =
                        format!("`{name}` unfolds to more than {MAX_UNFOLDED} alternatives");
                    self.error(self.model[id].span, message);
                    (self.model[id].shape, size) = (Shape::Alias(Type::Invalid), 1);
                }
                sizes.insert(id, size);
                size
            }
            _ => 1,
        }
    }

    /// Each type with each name that is written in its definition.
    fn mentions(&self) -> Vec<(TypeId, TypeId)> {
        let mut found = Vec::new();
        for declared in &self.types {
            let mut parts = self.parts(declared.id);
            while let Some(part) = parts.pop() {
                parts.extend(part.children());
                found.extend(part.record().map(|used| (declared.id, used)));
            }
        }
        found
    }

    /// Reports each type that holds itself in all its values, once for each cycle.
    fn refuse_endless_types(&mut self) {
        let all = Vec::from_iter(self.types.iter().map(|declared| declared.id));
        let mut users: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        for (user, used) in self.mentions() {
            users.entry(used).or_default().push(user);
        }
        let mut endless = FxHashSet::from_iter(all.iter().copied());
        let (mut doubted, mut starts) = (all.clone(), &all[..]);
        while let Some(&start) = starts.first() {
            let next = |id: TypeId, endless: &_| {
                let mut parts = self.parts(id).into_iter();
                parts.find_map(|ty| needs(ty, endless))
            };
            while let Some(id) = doubted.pop() {
                if endless.contains(&id) && next(id, &endless).is_none() {
                    endless.remove(&id);
                    doubted.extend(users.get(&id).into_iter().flatten());
                }
            }
            let mut walk = std::iter::successors(Some(start), |&id| next(id, &endless));
            let mut seen = FxHashSet::default();
            match walk.find(|&id| !seen.insert(id)) {
                Some(id) => {
                    self.refuse_endless(id, &endless);
                    doubted.push(id);
                }
                None => starts = &starts[1..],
            }
        }
    }

    fn refuse_endless(&mut self, id: TypeId, endless: &FxHashSet<TypeId>) {
        let message = format!(
            "`{}` is defined in terms of itself, so it has no values",
            self.model[id].name
        );
        self.error(self.model[id].span, message);
        match &mut self.model[id].shape {
            Shape::Alias(body) => *body = Type::Invalid,
            Shape::Record(fields) => {
                let culprits = fields
                    .iter_mut()
                    .filter(|f| needs(&f.ty, endless).is_some());
                culprits.for_each(|field| field.ty = Type::Invalid);
            }
        }
    }

    /// Those that are among their own alternatives.
    fn aliases_in_cycles(&self) -> Vec<TypeId> {
        let edges = self.types.iter().flat_map(|declared| {
            let members = match &self.model[declared.id].shape {
                Shape::Alias(Type::Union(members)) => members,
                Shape::Alias(body) => std::slice::from_ref(body),
                Shape::Record(_) => &[],
            };
            let named = members.iter().filter_map(Type::record);
            named.map(|member| (declared.id, member))
        });
        in_cycles(edges)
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
            && self.leads_to(body, id, &mut FxHashSet::default())
        {
            self.model[id].shape =
                Shape::Alias(self.without(body, id, &mut FxHashSet::from_iter([id])));
        }
    }

    fn leads_to(&self, ty: &Type, goal: TypeId, opened: &mut FxHashSet<TypeId>) -> bool {
        match (ty, self.model.aliased(ty)) {
            (Type::Union(members), _) => members.iter().any(|ty| self.leads_to(ty, goal, opened)),
            (Type::Named(id), Some(body)) if opened.insert(*id) => {
                *id == goal || self.leads_to(body, goal, opened)
            }
            _ => false,
        }
    }

    fn without(&self, ty: &Type, goal: TypeId, opened: &mut FxHashSet<TypeId>) -> Type {
        match (ty, self.model.aliased(ty)) {
            (Type::Union(members), _) => {
                Type::union(members.iter().map(|ty| self.without(ty, goal, opened)))
            }
            (Type::Named(id), _) if opened.contains(id) => Type::Never,
            (Type::Named(id), Some(body))
                if self.leads_to(body, goal, &mut FxHashSet::default()) =>
            {
                opened.insert(*id);
                self.without(body, goal, opened)
            }
            _ => ty.clone(),
        }
    }
}

/// The types that some edges lead back to, in source order.
fn in_cycles(edges: impl IntoIterator<Item = (TypeId, TypeId)>) -> Vec<TypeId> {
    let graph = DiGraph::<(), ()>::from_edges(edges.into_iter().map(|(a, b)| (a.0, b.0)));
    let components = kosaraju_scc(&graph).into_iter();
    let cycles = components.filter(|it| it.len() > 1 || graph.contains_edge(it[0], it[0]));
    let mut ids = Vec::from_iter(cycles.flatten().map(|node| TypeId(node.index() as u32)));
    ids.sort();
    ids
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
