//! How two types relate: certainly one inside the other, possibly so, or sharing a value.

use super::distinct::Distinct;
use super::{Model, Shape, Signature, Type, TypeId};

/// The pairs of types being compared further up. Meeting one again ends a recursive type.
type Assumed = Distinct<(Type, Type)>;

impl Model {
    /// Whether every value of `sub` is certainly of `sup`, invariants included.
    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> bool {
        self.included(sub, sup, &mut Assumed::default())
    }

    /// VDM's "possibly well-formed" rule. It ignores that all sets share `{}`, so `false` does not
    /// prove the types disjoint: [`Model::may_overlap`] does.
    pub fn is_possibly(&self, actual: &Type, expected: &Type) -> bool {
        self.compatible(actual, expected, &mut Assumed::default())
    }

    /// False only if the two types certainly have no value in common.
    pub fn may_overlap(&self, a: &Type, b: &Type) -> bool {
        self.overlapping(a, b, &mut Assumed::default())
    }

    fn included(&self, sub: &Type, sup: &Type, assumed: &mut Assumed) -> bool {
        assuming(sub, sup, assumed, |assumed| {
            let mut targets = Distinct::default();
            self.collect_targets(sup, &mut targets);
            *sup != Type::Invalid && self.covered(sub, &targets, &mut Distinct::default(), assumed)
        })
    }

    /// The types that `sup` holds whole: an alias with an invariant does not hold its definition.
    fn collect_targets<'a>(&'a self, sup: &'a Type, targets: &mut Distinct<&'a Type>) {
        match sup {
            Type::Union(members) => members
                .iter()
                .for_each(|member| self.collect_targets(member, targets)),
            Type::Named(id) if targets.insert(&sup) => {
                if let (Shape::Alias(body), None) = (&self[*id].shape, self[*id].invariant) {
                    self.collect_targets(body, targets);
                }
            }
            _ => _ = targets.insert(&sup),
        }
    }

    fn covered<'a>(
        &'a self,
        sub: &'a Type,
        targets: &Distinct<&'a Type>,
        opened: &mut Distinct<TypeId>,
        assumed: &mut Assumed,
    ) -> bool {
        match sub {
            Type::Never => return true,
            Type::Union(members) => {
                return members
                    .iter()
                    .all(|member| self.covered(member, targets, opened, assumed));
            }
            Type::Named(id) if targets.contains(&sub) || opened.contains(id) => return true,
            Type::Named(id) => {
                if let Shape::Alias(body) = &self[*id].shape {
                    opened.insert(id);
                    return self.covered(body, targets, opened, assumed);
                }
            }
            // Spares each member of a long union a comparison with all the others.
            _ if targets.len() > 1 && targets.contains(&sub) && !sub.is_invalid() => return true,
            _ => {}
        }
        targets
            .iter()
            .any(|target| self.member_included(sub, target, assumed))
    }

    fn member_included(&self, sub: &Type, sup: &Type, assumed: &mut Assumed) -> bool {
        use Type::*;
        if let Some(((a, a_filled), (b, b_filled))) = same_collection(sub, sup) {
            return a_filled >= b_filled && self.included(a, b, assumed);
        }
        match (sub, sup) {
            (Invalid, _) | (_, Invalid) => false,
            (_, Any) => *sub != Void,
            (Number(a), Number(b)) => a <= b,
            (
                Map {
                    key,
                    value,
                    injective,
                },
                Map {
                    key: sup_key,
                    value: sup_value,
                    injective: sup_injective,
                },
            ) => {
                injective >= sup_injective
                    && self.included(key, sup_key, assumed)
                    && self.included(value, sup_value, assumed)
            }
            (Product(a), Product(b)) => pairwise(a, b, |a, b| self.included(a, b, assumed)),
            (Named(a), Maximal(b)) => a == b,
            (Maximal(a), Named(b)) => a == b && self[*a].invariant.is_none(),
            (Class(a), Class(b)) => self.is_subclass(*a, *b),
            (Function(a), Function(b)) | (Operation(a), Operation(b)) => {
                a.total >= b.total
                    && pairwise(&b.parameters, &a.parameters, |b, a| {
                        self.included(b, a, assumed)
                    })
                    && self.included(&a.result, &b.result, assumed)
            }
            _ => sub == sup,
        }
    }

    fn compatible(&self, actual: &Type, expected: &Type, assumed: &mut Assumed) -> bool {
        if actual == expected {
            return true;
        }
        assuming(actual, expected, assumed, |assumed| {
            let (ours, theirs) = (self.members(actual), self.members(expected));
            ours.is_empty()
                || theirs.is_empty()
                || any_pair(&ours, &theirs, |a, b| self.member_compatible(a, b, assumed))
        })
    }

    fn member_compatible(&self, actual: &Type, expected: &Type, assumed: &mut Assumed) -> bool {
        use Type::*;
        if let Some(((a, a_filled), (b, b_filled))) = same_collection(actual, expected) {
            let is_empty = *a == Never && !a_filled;
            return !(is_empty && b_filled) && self.compatible(a, b, assumed);
        }
        match (actual, expected) {
            (Invalid, _) | (_, Invalid) => true,
            (Void, _) | (_, Void) => actual == expected,
            (Any | Parameter(_), _) | (_, Any | Parameter(_)) | (Number(_), Number(_)) => true,
            (Map { .. }, Map { .. }) | (Product(_), Product(_)) => {
                pairwise(&actual.children(), &expected.children(), |a, b| {
                    self.compatible(a, b, assumed)
                })
            }
            (Named(a) | Maximal(a), Named(b) | Maximal(b)) => a == b,
            (Class(a), Class(b)) => self.is_subclass(*a, *b) || self.is_subclass(*b, *a),
            (Function(a), Function(b)) | (Operation(a), Operation(b)) => {
                self.signature_compatible(a, b, assumed)
            }
            _ => actual == expected,
        }
    }

    fn signature_compatible(&self, a: &Signature, b: &Signature, assumed: &mut Assumed) -> bool {
        pairwise(&a.parameters, &b.parameters, |a, b| {
            self.compatible(b, a, assumed)
        }) && self.compatible(&a.result, &b.result, assumed)
    }

    fn overlapping(&self, a: &Type, b: &Type, assumed: &mut Assumed) -> bool {
        assuming(a, b, assumed, |assumed| {
            any_pair(&self.members(a), &self.members(b), |a, b| {
                self.member_overlapping(a, b, assumed)
            })
        })
    }

    fn member_overlapping(&self, a: &Type, b: &Type, assumed: &mut Assumed) -> bool {
        use Type::*;
        if let Some(((a, a_filled), (b, b_filled))) = same_collection(a, b) {
            return !(a_filled || b_filled) || self.overlapping(a, b, assumed);
        }
        match (a, b) {
            (Product(a), Product(b)) => pairwise(a, b, |a, b| self.overlapping(a, b, assumed)),
            (Class(a), Class(b)) => {
                let heirs = self.subclasses(*a);
                heirs.into_iter().any(|heir| self.is_subclass(heir, *b))
            }
            (Map { .. }, Map { .. }) | (Function(_), Function(_)) => true,
            (Operation(_), Operation(_)) => true,
            _ => self.member_compatible(a, b, &mut Assumed::default()),
        }
    }
}

fn assuming(
    a: &Type,
    b: &Type,
    assumed: &mut Assumed,
    compare: impl FnOnce(&mut Assumed) -> bool,
) -> bool {
    // Any other pair gives way to smaller ones, so it can come again only by way of one of these.
    let may_recur = |ty: &Type| matches!(ty, Type::Named(_) | Type::Union(_));
    let depth = assumed.len();
    if (may_recur(a) || may_recur(b)) && !assumed.insert(&(a.clone(), b.clone())) {
        return true;
    }
    let holds = compare(assumed);
    // Pairs that held are kept, or mutually recursive types would take exponential time.
    if !holds {
        assumed.truncate(depth);
    }
    holds
}

/// A set's or a sequence's element type, and whether it must have an element.
type Contents<'a> = (&'a Type, bool);

/// The contents of two sets, or of two sequences.
fn same_collection<'a>(a: &'a Type, b: &'a Type) -> Option<(Contents<'a>, Contents<'a>)> {
    let contents = |ty: &'a Type| match ty {
        Type::Set { element, non_empty } | Type::Seq { element, non_empty } => {
            Some((&**element, *non_empty))
        }
        _ => None,
    };
    let is_same = std::mem::discriminant(a) == std::mem::discriminant(b);
    contents(a).zip(contents(b)).filter(|_| is_same)
}

fn pairwise<T>(a: &[T], b: &[T], mut related: impl FnMut(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| related(a, b))
}

fn any_pair(a: &[Type], b: &[Type], mut related: impl FnMut(&Type, &Type) -> bool) -> bool {
    a.iter().any(|a| b.iter().any(|b| related(a, b)))
}
