//! What lies inside a type, a class or an expression, for passes that follow it.

use rustc_hash::FxHashSet;

use super::*;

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

    /// Whether an object can be anywhere in a value of a type.
    pub fn holds_objects(&self, ty: &Type) -> bool {
        let parts = self.types_within(ty, true);
        parts.iter().any(|ty| matches!(ty, Type::Class(_)))
    }

    /// The constructor of a class that takes nothing, which subclasses run too.
    pub fn default_constructor(&self, class: ModuleId) -> Option<OperationId> {
        let mut own = self.constructors(class);
        own.find(|&id| self[id].parameters.is_empty())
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

    /// The expression without the checks around it.
    pub fn unchecked(&self) -> &Expr {
        match &self.kind {
            ExprKind::Narrow(inner) => inner.unchecked(),
            _ => self,
        }
    }

    /// Whether both are the very same node.
    pub fn is_same(&self, other: &Expr) -> bool {
        std::ptr::eq(&**self, &**other)
    }
}

impl Pattern {
    /// The slots that it binds.
    pub fn bound(&self) -> impl Iterator<Item = LocalId> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let pattern = pending.pop()?;
                match pattern.kind {
                    PatternKind::Bind(slot) => return Some(slot),
                    _ => {
                        pending.extend(Node::from(pattern).children().into_iter().rev().filter_map(
                            |node| match node {
                                Node::Pattern(part) => Some(part),
                                _ => None,
                            },
                        ))
                    }
                }
            }
        })
    }
}

impl Selector {
    /// The instance variables that it may read.
    pub fn variables(&self) -> Vec<VariableId> {
        let variable = |member: &Expr| match member.kind {
            ExprKind::Variable(id) => Some(id),
            _ => None,
        };
        self.members().filter_map(variable).collect()
    }
}

impl Contract {
    /// The condition that is blamed if an operation keeps none of its promises.
    pub fn first_outcome(&self) -> Option<&Expr> {
        let outcomes = self.errors.iter().map(|(_, outcome)| outcome);
        self.post.iter().chain(outcomes).next()
    }
}

impl Loop {
    /// The invariants that mean something without an item: those that do not read its names.
    pub fn standing_invariants(&self) -> impl Iterator<Item = &Expr> {
        let binds = |slot: LocalId| match &self.head {
            LoopHead::While(_) => false,
            LoopHead::Index { variable, .. } => *variable == slot,
            LoopHead::Set { pattern, .. } => pattern.bound().any(|bound| bound == slot),
            LoopHead::Seq { bind, .. } => bind.pattern.bound().any(|bound| bound == slot),
        };
        let is_item = move |e: &Expr| matches!(e.kind, ExprKind::Local(slot) if binds(slot));
        let stands = move |invariant: &&Expr| !Node::from(*invariant).expressions().any(is_item);
        self.invariants.iter().filter(stands)
    }
}

impl Snippet {
    /// Whether it speaks of static variables alone.
    pub fn is_static(&self, model: &Model) -> bool {
        let needs_object = |expr: &Expr| match expr.kind {
            ExprKind::Variable(id) => !model[id].is_static,
            ExprKind::SelfObject | ExprKind::Operation { .. } => true,
            _ => false,
        };
        !Node::from(&self.expression).expressions().any(needs_object)
    }
}
