//! The names that each module or class defines, imports and inherits.

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::source::{Dialect, Span, Symbol};

/// All that name resolution needs. The model keeps it for expressions that are typed later.
#[derive(Debug, Default)]
pub struct Names {
    pub(super) modules: FxHashMap<Symbol, ModuleId>,
    pub(super) spaces: Vec<Namespace>,
    /// The types that are exported without `struct`.
    pub(super) opaque: FxHashSet<TypeId>,
    /// The values whose types are still to be inferred.
    pub(super) untyped: FxHashSet<ValueId>,
}

#[derive(Debug, Default)]
pub(super) struct Namespace {
    pub own: FxHashMap<Symbol, Vec<Entry>>,
    /// What `renamed` imports, under its new name.
    pub renamed: FxHashMap<Symbol, Vec<Entry>>,
    pub imported: FxHashSet<(ModuleId, Symbol)>,
    pub imported_whole: FxHashSet<ModuleId>,
    /// Some import or superclass is missing, so a name that is not found may be no new mistake.
    pub is_incomplete: bool,
    pub is_system: bool,
    pub has_thread: bool,
}

/// One definition of a name.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub item: Item,
    pub owner: ModuleId,
    pub name: Symbol,
    /// The written name that it comes with: `f` for both `f` and `pre_f`.
    pub origin: Symbol,
    pub span: Span,
    /// In VDM-SL, what is exported is public.
    pub access: Access,
    pub is_static: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Type(TypeId),
    Value(ValueId),
    Variable(VariableId),
    Routine(Routine),
    /// Named by a definition whose error has been reported.
    Invalid,
}

/// Types have names apart from everything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Type,
    Term,
}

impl Item {
    pub fn is_of(self, sort: Sort) -> bool {
        self == Item::Invalid || self.sort() == sort
    }

    pub fn sort(self) -> Sort {
        match self {
            Item::Type(_) => Sort::Type,
            _ => Sort::Term,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Item::Type(_) => "type",
            Item::Value(_) => "value",
            Item::Variable(_) => "variable",
            Item::Routine(Routine::Function(_)) => "function",
            Item::Routine(Routine::Operation(_)) => "operation",
            Item::Invalid => "definition",
        }
    }
}

impl Entry {
    pub fn is_derived(&self) -> bool {
        self.name != self.origin
    }
}

impl Namespace {
    pub fn defined(&self, name: &str, sort: Sort) -> impl Iterator<Item = &Entry> + use<'_> {
        let entries = self.own.get(name).into_iter().flatten();
        entries.filter(move |entry| entry.item.is_of(sort))
    }

    /// Its own entries, in source order.
    pub fn entries(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = self.own.values().flatten().collect();
        entries.sort_by_key(|entry| (entry.span, &entry.name));
        entries
    }
}

impl Model {
    pub fn module_named(&self, name: &str) -> Option<ModuleId> {
        self.names.modules.get(name).copied()
    }

    pub(super) fn is_hardware(&self, class: &str) -> bool {
        self.language.dialect == Dialect::Rt && matches!(class, "CPU" | "BUS")
    }

    pub(super) fn space(&self, module: ModuleId) -> &Namespace {
        &self.names.spaces[module.0 as usize]
    }

    pub(super) fn space_mut(&mut self, module: ModuleId) -> &mut Namespace {
        &mut self.names.spaces[module.0 as usize]
    }

    /// The definitions of a name in a class and in all that it inherits from, nearest first.
    pub(super) fn all_named(&self, class: ModuleId, name: &str, sort: Sort) -> Vec<&Entry> {
        let lineage = self[class].lineage.iter().rev();
        lineage
            .flat_map(|&ancestor| self.space(ancestor).defined(name, sort))
            .collect()
    }

    /// Those of [`Model::all_named`] that nothing hides.
    pub(super) fn visible_named(&self, class: ModuleId, name: &str, sort: Sort) -> Vec<&Entry> {
        let all = self.all_named(class, name, sort);
        let is_visible = |entry: &&Entry| {
            // Only what comes from a nearer class can hide it.
            let mut nearer = all.iter().take_while(|other| other.owner != entry.owner);
            !nearer.any(|other| self.hides(other, entry))
        };
        all.iter().copied().filter(is_visible).collect()
    }

    /// Whether a definition in a subclass takes the place of an inherited one of the same name.
    pub(super) fn hides(&self, heir: &Entry, inherited: &Entry) -> bool {
        heir.owner != inherited.owner
            && self.is_subclass(heir.owner, inherited.owner)
            && !self.are_overloads(heir.item, inherited.item)
    }

    /// Whether the types of a call's arguments can tell two definitions of one name apart.
    pub(super) fn are_overloads(&self, a: Item, b: Item) -> bool {
        let (Item::Routine(a), Item::Routine(b)) = (a, b) else {
            return false;
        };
        self.language.dialect.has_classes() && !self.accepts(a, &self.signature_of(b).parameters)
    }

    /// Whether arguments of these types possibly suit a function or an operation.
    pub(super) fn accepts(&self, routine: Routine, arguments: &[Type]) -> bool {
        let parameters = &self.signature_of(routine).parameters;
        let mut pairs = arguments.iter().zip(parameters);
        arguments.len() == parameters.len() && pairs.all(|(a, p)| self.is_possibly(a, p))
    }

    /// The name that `renamed` gives, in one module, to a definition of another.
    pub(super) fn new_name(&self, name: &str, owner: ModuleId, from: ModuleId) -> Option<&Symbol> {
        let renamed = &self.names.spaces.get(from.0 as usize)?.renamed;
        let is_it = |entry: &Entry| entry.owner == owner && *entry.name == *name;
        let names = renamed
            .iter()
            .filter(|(_, entries)| entries.iter().any(is_it));
        names.map(|(new_name, _)| new_name).min()
    }

    pub(super) fn type_parameters(&self, item: Item) -> &[Symbol] {
        match item {
            Item::Routine(Routine::Function(id)) => &self[id].type_parameters,
            _ => &[],
        }
    }

    /// The type that an item is, or has.
    pub(super) fn type_of(&self, item: Item) -> Type {
        match item {
            Item::Type(id) => Type::Named(id),
            Item::Value(id) => self[id].ty.clone(),
            Item::Variable(id) => self[id].ty.clone(),
            Item::Routine(routine @ Routine::Function(_)) => {
                Type::Function(self.signature_of(routine))
            }
            Item::Routine(routine) => Type::Operation(self.signature_of(routine)),
            Item::Invalid => Type::Invalid,
        }
    }
}
