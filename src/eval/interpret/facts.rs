//! What an evaluator works out about its model once, and keeps.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::closures::FreeNames;
use super::constants::Constant;
use super::operations::OldNames;
use crate::syntax::ast;
use crate::types::{Function, Model, Shape, Type, TypeDefinition, TypeId};

pub(in crate::eval) struct Facts {
    /// For each named type, the named types that its definition mentions, however indirectly.
    reached: Vec<Option<Rc<FxHashSet<TypeId>>>>,
    /// The aliases with an `eq` clause. Values do not record these, so static types must.
    pub(super) aliases_with_equality: Vec<TypeId>,
    pub(super) has_orders: bool,
    pub(super) has_permissions: bool,
    pub(super) constants: Vec<Constant>,
    /// By the function's address, which the entry keeps in use.
    pub(super) free_names: FxHashMap<*const Function, (Arc<Function>, Rc<FreeNames>)>,
    pub(super) old_names: Vec<Option<Rc<OldNames>>>,
    /// The latest texts that were read as values. Each test of a model may read the same file.
    pub(in crate::eval) parsed: VecDeque<(String, Option<Rc<ast::Expr>>)>,
}

impl Facts {
    pub fn new(model: &Model) -> Facts {
        let has_equality = |id: &TypeId| {
            model[*id].equality.is_some() && matches!(model[*id].shape, Shape::Alias(_))
        };
        let types = (0..model.types.len() as u32).map(TypeId);
        Facts {
            reached: vec![None; model.types.len()],
            aliases_with_equality: types.filter(has_equality).collect(),
            has_orders: model.types.iter().any(|ty| ty.order.is_some()),
            has_permissions: model.modules.iter().any(|m| !m.permissions.is_empty()),
            constants: vec![Constant::Unread; model.value_definitions.len()],
            free_names: FxHashMap::default(),
            old_names: vec![None; model.operations.len()],
            parsed: VecDeque::new(),
        }
    }

    /// Whether comparing values of this type may need the `eq` clause of an alias.
    #[inline]
    pub fn needs_type_to_compare(&mut self, model: &Model, ty: &Type) -> bool {
        !self.aliases_with_equality.is_empty()
            && self.involves(model, ty, &|alias| alias.equality.is_some())
    }

    /// Whether an alias with an `eq` or an `ord` clause is involved in a type.
    pub fn may_have_alias_clause(&mut self, model: &Model, ty: &Type) -> bool {
        self.needs_type_to_compare(model, ty)
            || (self.has_orders && self.involves(model, ty, &|alias| alias.order.is_some()))
    }

    fn involves(
        &mut self,
        model: &Model,
        ty: &Type,
        is_wanted: &dyn Fn(&TypeDefinition) -> bool,
    ) -> bool {
        let (Type::Named(id) | Type::Maximal(id)) = ty else {
            return ty
                .children()
                .into_iter()
                .any(|child| self.involves(model, child, is_wanted));
        };
        let reached = self.reached_from(model, *id);
        let mut definitions = reached.iter().chain([id]).map(|id| &model[*id]);
        definitions.any(|named| matches!(named.shape, Shape::Alias(_)) && is_wanted(named))
    }

    fn reached_from(&mut self, model: &Model, start: TypeId) -> Rc<FxHashSet<TypeId>> {
        let definition = |id: TypeId| match &model[id].shape {
            Shape::Alias(body) => vec![body],
            Shape::Record(fields) => fields.iter().map(|field| &field.ty).collect(),
        };
        let search = || {
            let mut reached = FxHashSet::default();
            let mut pending = definition(start);
            while let Some(ty) = pending.pop() {
                pending.extend(match ty {
                    Type::Named(id) | Type::Maximal(id) if reached.insert(*id) => definition(*id),
                    _ => ty.children(),
                });
            }
            Rc::new(reached)
        };
        self.reached[start.0 as usize]
            .get_or_insert_with(search)
            .clone()
    }
}
