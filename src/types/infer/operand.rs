//! Takes the part of a type that an operator or a pattern can work on.

use super::*;

/// The kinds of value that operators tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Set,
    Seq,
    Map,
    Function,
}

impl Kind {
    pub fn of(ty: &Type) -> Option<Kind> {
        match ty {
            Type::Number(_) => Some(Kind::Number),
            Type::Set { .. } => Some(Kind::Set),
            Type::Seq { .. } => Some(Kind::Seq),
            Type::Map { .. } => Some(Kind::Map),
            Type::Function(_) => Some(Kind::Function),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Kind::Number => "number",
            Kind::Set => "set",
            Kind::Seq => "sequence",
            Kind::Map => "map",
            Kind::Function => "function",
        }
    }

    /// The type of all values of this kind; for functions, those of one argument.
    pub fn widest(self) -> Type {
        match self {
            Kind::Number => Type::REAL,
            Kind::Set => Type::set(Type::Any),
            Kind::Seq => Type::seq(Type::Any),
            Kind::Map => Type::map(Type::Any, Type::Any),
            Kind::Function => Type::Function(Signature::new(vec![Type::Any], Type::Any, false)),
        }
    }
}

/// What the sets or the sequences of a type hold.
pub(super) struct Items {
    pub element: Type,
    pub non_empty: bool,
}

/// What the maps of a type hold.
pub(super) struct Maplets {
    pub key: Type,
    pub value: Type,
    pub injective: bool,
}

impl Checker<'_> {
    /// The part of a type whose members pass a test, or `None` if it has members and none does.
    /// `unknown` stands in for `?` and `@T`.
    pub(super) fn part(
        &self,
        ty: &Type,
        fits: &dyn Fn(&Type) -> bool,
        unknown: &Type,
    ) -> Option<Type> {
        if self.model.members(ty).iter().all(fits) {
            return Some(ty.clone());
        }
        let inner = match (ty, self.model.aliased(ty)) {
            (Type::Any | Type::Parameter(_), _) => {
                return Some(unknown.clone()).filter(|ty| *ty != Type::Never);
            }
            (Type::Union(members), _) => members,
            (_, Some(body)) => std::slice::from_ref(body),
            _ => return None,
        };
        let parts = inner.iter().filter_map(|ty| self.part(ty, fits, unknown));
        Some(Type::union(parts)).filter(|part| *part != Type::Never)
    }

    pub(super) fn part_of_kind(&self, ty: &Type, kinds: &[Kind]) -> Option<Type> {
        let fits = |ty: &Type| Kind::of(ty).is_some_and(|kind| kinds.contains(&kind));
        self.part(ty, &fits, &Type::union(kinds.iter().map(|k| k.widest())))
    }

    /// The members of a type that is about to be taken apart.
    pub(super) fn open(&mut self, ty: &Type, span: Span) -> Checked<Vec<Type>> {
        self.check_transparent(ty, span)?;
        let members = self.model.members(ty);
        if members.iter().any(Type::is_invalid) {
            return Err(self.give_up());
        }
        Ok(members)
    }

    /// Narrows an operand to the part of its type that is of one of these kinds.
    pub(super) fn operand(&mut self, expr: Expr, kinds: &[Kind], what: &str) -> Checked<Expr> {
        self.open(&expr.ty, expr.span)?;
        match self.part_of_kind(&expr.ty, kinds) {
            Some(part) => Ok(self.narrowed(expr, &part)),
            None => {
                let nouns: Vec<_> = kinds.iter().map(|kind| kind.noun()).collect();
                Err(self.mismatch(&expr, &format!("a {}", nouns.join(" or a ")), what))
            }
        }
    }

    pub(super) fn number(&mut self, expr: Expr, what: &str) -> Checked<(Expr, NumberKind)> {
        let expr = self.operand(expr, &[Kind::Number], what)?;
        let kind = self.number_kind(&expr.ty);
        Ok((expr, kind))
    }

    pub(super) fn integer(&mut self, expr: Expr, what: &str) -> Checked<(Expr, NumberKind)> {
        let (number, kind) = self.number(expr.clone(), what)?;
        if kind <= NumberKind::Int {
            Ok((number, kind))
        } else {
            Ok((self.narrowed(expr, &Type::INT), NumberKind::Int))
        }
    }

    /// A set or a sequence operand, by the kind.
    pub(super) fn collection(
        &mut self,
        expr: Expr,
        kind: Kind,
        what: &str,
    ) -> Checked<(Expr, Items)> {
        let expr = self.operand(expr, &[kind], what)?;
        let items = self.items(&expr.ty);
        Ok((expr, items))
    }

    pub(super) fn map(&mut self, expr: Expr, what: &str) -> Checked<(Expr, Maplets)> {
        let expr = self.operand(expr, &[Kind::Map], what)?;
        let maplets = self.maplets(&expr.ty);
        Ok((expr, maplets))
    }

    /// The narrowest numeric type that holds the numbers of a type.
    pub(super) fn number_kind(&self, ty: &Type) -> NumberKind {
        let members = self.model.members(ty).into_iter();
        let kinds = members.filter_map(|member| match member {
            Type::Number(kind) => Some(kind),
            _ => None,
        });
        kinds.max().unwrap_or(NumberKind::Nat1)
    }

    pub(super) fn items(&self, ty: &Type) -> Items {
        let (mut elements, mut all_filled) = (Vec::new(), true);
        for member in self.model.members(ty) {
            if let Type::Set { element, non_empty } | Type::Seq { element, non_empty } = member {
                elements.push(Type::clone(&element));
                all_filled &= non_empty;
            }
        }
        Items {
            non_empty: all_filled && !elements.is_empty(),
            element: self.join(elements),
        }
    }

    pub(super) fn maplets(&self, ty: &Type) -> Maplets {
        let (mut keys, mut values, mut all_injective) = (Vec::new(), Vec::new(), true);
        for member in self.model.members(ty) {
            if let Type::Map {
                key,
                value,
                injective,
            } = member
            {
                keys.push(Type::clone(&key));
                values.push(Type::clone(&value));
                all_injective &= injective;
            }
        }
        Maplets {
            key: self.join(keys),
            value: self.join(values),
            injective: all_injective,
        }
    }

    /// Whether some value of a type may be compared by `<`.
    pub(super) fn may_be_ordered(&self, ty: &Type) -> bool {
        match (ty, self.model.aliased(ty)) {
            (Type::Named(id), _) if self.model[*id].order.is_some() => true,
            (Type::Union(members), _) => members.iter().any(|ty| self.may_be_ordered(ty)),
            (_, Some(body)) => self.may_be_ordered(body),
            _ => self.model.is_possibly(ty, &Type::REAL),
        }
    }
}
