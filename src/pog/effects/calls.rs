//! Scans calls, and the functions and operations that are made into values.

use super::scan::{Scanner, on};
use super::{Callee, Chain, On, Use};
use crate::pog::formula::slot_of;
use crate::types::*;

impl<'a> Scanner<'a> {
    /// Scans a named routine with any arguments that it is given; false for other expressions.
    pub(super) fn call(&mut self, expr: &'a Expr, how: Use) -> bool {
        let chain = Chain::of(expr);
        let Some(callee) = Callee::of(self.model, self.module, chain.head) else {
            return false;
        };
        let groups = callee.groups(self.model);
        if chain.groups.len() > groups {
            return false;
        }
        let is_whole = chain.groups.len() == groups;
        let receiver = callee.receiver.filter(|object| on(object) == On::Other);
        for &target in &callee.targets {
            let object = receiver.map_or(On::Own, on);
            self.uses_on(
                target.into(),
                if is_whole { how } else { Use::Value },
                object,
            );
            match target {
                Routine::Function(id) => {
                    self.named_function(&self.model[id], is_whole);
                    let types = callee.type_arguments;
                    if !types.is_empty() && !types.iter().any(Type::is_polymorphic) {
                        self.scan.instances.push((id, types.to_vec()));
                    }
                }
                Routine::Operation(id) if !is_whole => {
                    self.scan.passes_guarded |= self.model[id].contract.pre.is_some();
                }
                Routine::Operation(_) => {}
            }
        }
        for ty in callee.type_arguments {
            self.clauses(ty, true);
        }
        let operands = receiver
            .into_iter()
            .chain(chain.groups.into_iter().flatten());
        self.nodes(operands.map(Node::from), how);
        true
    }

    /// The same for a function that `let` defines.
    pub(super) fn local_call(&mut self, expr: &'a Expr, how: Use) -> bool {
        let chain = Chain::of(expr);
        let (head, types) = match &chain.head.kind {
            ExprKind::Instantiate(function, types) => (function, &types[..]),
            _ => (chain.head, &[][..]),
        };
        let is_named = |(slot, _): &&(LocalId, _)| slot_of(head) == Some(*slot);
        let Some(&(_, function)) = self.local_functions.iter().find(is_named) else {
            return false;
        };
        if chain.groups.len() > function.parameters.len() {
            return false;
        }
        let is_whole = chain.groups.len() == function.parameters.len();
        self.named_function(function, is_whole);
        if !is_whole && function.span.contains(expr.span) {
            self.obstruct(format!(
                "`{}` recurs through a function value",
                function.name
            ));
        }
        types.iter().for_each(|ty| self.clauses(ty, true));
        self.nodes(chain.groups.into_iter().flatten().map(Node::from), how);
        true
    }

    fn named_function(&mut self, function: &Function, is_called: bool) {
        let name = &function.name;
        let is_guarded = match function.role {
            Role::Post(owner) | Role::Measure(owner) => self.model[owner].pre.is_some(),
            Role::OperationPre(_) | Role::OperationPost(_) => true,
            _ => false,
        };
        if is_guarded {
            self.obstruct(format!(
                "nothing checks what `{name}` needs of its arguments"
            ));
        } else if !is_called && function.pre.is_some() {
            let ty = Type::Function(function.signature.clone());
            self.scan.passes_guarded |= self
                .model
                .types_within(&ty, false)
                .into_iter()
                .any(is_total);
            self.obstruct(format!(
                "`{name}` has a precondition, and is passed as a value"
            ));
        }
    }

    pub(super) fn definitions(&mut self, definitions: &'a [LocalDefinition]) {
        for definition in definitions {
            if let LocalDefinition::Function(slot, function) = definition {
                self.local_functions.push((*slot, function));
                self.closure(function);
            }
        }
    }

    pub(super) fn closure(&mut self, function: &'a Function) {
        if !self.is_in_closure {
            let mut scanner = Scanner::new(self.model, self.module);
            scanner.is_in_closure = true;
            scanner.nodes(function.nodes(), Use::Call);
            self.scan.closures.push(scanner.scan);
        }
    }

    pub(super) fn dynamic_call(&mut self, callee: &Expr) {
        if matches!(callee.kind, ExprKind::Lambda(_)) {
            return;
        }
        self.scan.applies_values = true;
        for member in self.model.members(&callee.ty) {
            let within = |ty| self.model.types_within(ty, true);
            if !is_total(&member) {
                self.obstruct("it applies a function value that may be partial");
            } else if member
                .children()
                .into_iter()
                .flat_map(within)
                .any(|ty| *ty == member)
            {
                self.obstruct("it applies a function value that may be given itself");
            }
        }
    }
}

fn is_total(ty: &Type) -> bool {
    matches!(ty, Type::Function(signature) if signature.total)
}
