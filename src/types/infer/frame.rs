//! The slots of the definition being checked, and which of them are in scope.

use super::*;
use crate::types::namespace::Entry;

#[derive(Default)]
pub(super) struct Frame {
    slots: Vec<Slot>,
    /// Innermost last.
    visible: Vec<LocalId>,
}

pub(super) struct Slot {
    pub local: Local,
    pub kind: SlotKind,
    pub is_used: bool,
    /// Those of a polymorphic local function.
    pub type_parameters: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub(super) enum SlotKind {
    Plain,
    /// Declared by `dcl`.
    Assignable,
    /// The `pre_` or `post_` function of a local function.
    Derived,
    /// Only some patterns of its `cases` alternative bind it.
    Partial,
    /// Another name for a polymorphic function, given before its types are.
    Alias(Box<Entry>),
}

impl Frame {
    /// A new slot, not yet in scope.
    pub fn add(&mut self, name: Symbol, ty: Type, scope: Span) -> LocalId {
        self.slots.push(Slot {
            local: Local { name, ty, scope },
            kind: SlotKind::Plain,
            is_used: false,
            type_parameters: Vec::new(),
        });
        LocalId(self.slots.len() as u32 - 1)
    }

    pub fn reveal(&mut self, local: LocalId) {
        self.visible.push(local);
    }

    pub fn find(&self, name: &str) -> Option<LocalId> {
        let mut innermost_first = self.visible.iter().rev().copied();
        innermost_first.find(|&local| *self[local].local.name == *name)
    }

    pub fn names(&self) -> impl Iterator<Item = &Symbol> {
        self.visible.iter().map(|&local| &self[local].local.name)
    }

    pub fn locals(&self) -> Locals {
        self.slots.iter().map(|slot| slot.local.clone()).collect()
    }

    /// Reads a slot.
    pub fn read(&mut self, local: LocalId, span: Span) -> Expr {
        self[local].is_used = true;
        Expr::new(ExprKind::Local(local), self[local].local.ty.clone(), span)
    }
}

impl std::ops::Index<LocalId> for Frame {
    type Output = Slot;

    fn index(&self, local: LocalId) -> &Slot {
        &self.slots[local.index()]
    }
}

impl std::ops::IndexMut<LocalId> for Frame {
    fn index_mut(&mut self, local: LocalId) -> &mut Slot {
        &mut self.slots[local.index()]
    }
}

impl Checker<'_> {
    /// Runs a check, and then takes the names that it revealed out of scope.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.frame.visible.len();
        let checked = check(self);
        self.frame.visible.truncate(depth);
        checked
    }

    pub(super) fn warn_if_unused(&mut self, local: LocalId, span: Span) {
        let slot = &self.frame[local];
        if !slot.is_used && !self.findings.is_faulty {
            let message = format!("`{}` is never used", slot.local.name);
            self.warn(Diagnostic::warning(span, message).with_code(UNUSED));
        }
    }
}
