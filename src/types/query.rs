//! Questions about a model's named types and classes.

use std::sync::Arc;

use super::derived::types_of;
use super::distinct::Distinct;
use super::{Body, Definition, Field, FunctionId, Model, ModuleId, Routine, Shape};
use super::{Signature, Type, TypeDefinition, TypeId};

impl Model {
    /// The alternatives of a type, looking through aliases and unions. Records stay `Named`.
    pub fn members(&self, ty: &Type) -> Vec<Type> {
        let mut members = Distinct::default();
        self.collect_members(ty, &mut Distinct::default(), &mut members);
        members.into_vec()
    }

    fn collect_members(
        &self,
        ty: &Type,
        opened: &mut Distinct<TypeId>,
        members: &mut Distinct<Type>,
    ) {
        match (ty, self.aliased(ty)) {
            (Type::Never, _) => {}
            (Type::Union(parts), _) => parts
                .iter()
                .for_each(|part| self.collect_members(part, opened, members)),
            (Type::Named(id), Some(body)) => {
                if opened.insert(id) {
                    self.collect_members(body, opened, members);
                }
            }
            _ => _ = members.insert(ty),
        }
    }

    /// The definition of a type that is the name of an alias.
    pub fn aliased(&self, ty: &Type) -> Option<&Type> {
        match ty {
            Type::Named(id) => match &self[*id].shape {
                Shape::Alias(body) => Some(body),
                Shape::Record(_) => None,
            },
            _ => None,
        }
    }

    /// A record's fields. An alias has none.
    pub fn fields(&self, id: TypeId) -> &[Field] {
        match &self[id].shape {
            Shape::Record(fields) => fields,
            Shape::Alias(_) => &[],
        }
    }

    /// Whether a module is kept from a type's structure, which another exports without it.
    pub fn is_opaque_in(&self, id: TypeId, module: ModuleId) -> bool {
        self.names.opaque.contains(&id) && self[id].module != module
    }

    /// `T!`: a type without its own invariant, equality and order.
    pub fn maximal(&self, id: TypeId) -> Type {
        let aliased = self.aliased(&Type::Named(id));
        aliased.cloned().unwrap_or(Type::Maximal(id))
    }

    pub fn signature_of(&self, routine: Routine) -> Arc<Signature> {
        match routine {
            Routine::Function(id) => self[id].signature.clone(),
            Routine::Operation(id) => {
                let (parameters, result) = (&self[id].parameters, &self[id].result);
                Signature::new(types_of(parameters), result.ty.clone(), false)
            }
        }
    }

    /// The `ord` clause that orders a type, looking through aliases.
    pub fn order_of(&self, ty: &Type) -> Option<FunctionId> {
        self.definitions_behind(ty).find_map(|named| named.order)
    }

    /// The `eq` clause that compares a type, looking through aliases.
    pub fn equality_of(&self, ty: &Type) -> Option<FunctionId> {
        self.definitions_behind(ty).find_map(|named| named.equality)
    }

    /// The definition that a type names, the one that that is an alias of, and so on.
    fn definitions_behind<'a>(&'a self, ty: &'a Type) -> impl Iterator<Item = &'a TypeDefinition> {
        std::iter::successors(Some(ty), |ty| self.aliased(ty))
            .take(self.types.len())
            .filter_map(|ty| match ty {
                Type::Named(id) => Some(&self[*id]),
                _ => None,
            })
    }

    pub fn module_ids(&self) -> impl Iterator<Item = ModuleId> + Clone + use<> {
        (0..self.modules.len() as u32).map(ModuleId)
    }

    /// VDM-RT's `system` class.
    pub fn system(&self) -> Option<ModuleId> {
        self.module_ids().find(|&class| self.space(class).is_system)
    }

    /// Whether a class is, or inherits from, another.
    pub fn is_subclass(&self, class: ModuleId, ancestor: ModuleId) -> bool {
        class == ancestor || self[class].lineage.contains(&ancestor)
    }

    /// The class itself and all that inherit from it.
    pub fn subclasses(&self, class: ModuleId) -> Vec<ModuleId> {
        self[class].heirs.clone()
    }

    /// What a dispatched call runs on an object of exactly this class.
    pub fn dispatch(&self, class: ModuleId, routine: Routine) -> Routine {
        *self[class].overrides.get(&routine).unwrap_or(&routine)
    }

    /// Whether a class leaves some function or operation to its subclasses.
    pub fn is_abstract(&self, class: ModuleId) -> bool {
        let lineage = self[class].lineage.iter();
        lineage
            .flat_map(|&ancestor| &self[ancestor].definitions)
            .filter_map(|definition| definition.routine())
            .any(|routine| self.is_left_to_subclasses(self.dispatch(class, routine)))
    }

    pub fn is_left_to_subclasses(&self, routine: Routine) -> bool {
        match routine {
            Routine::Function(id) => matches!(self[id].body, Body::SubclassResponsibility),
            Routine::Operation(id) => matches!(self[id].body, Body::SubclassResponsibility),
        }
    }
}

impl Definition {
    pub fn routine(self) -> Option<Routine> {
        match self {
            Definition::Function(id) => Some(Routine::Function(id)),
            Definition::Operation(id) => Some(Routine::Operation(id)),
            _ => None,
        }
    }
}
