//! What a call can run.

use crate::types::*;

/// `f(a)(b)`, taken apart.
pub struct Chain<'a> {
    pub head: &'a Expr,
    pub groups: Vec<&'a [Expr]>,
}

impl Chain<'_> {
    pub fn of(expr: &Expr) -> Chain<'_> {
        let mut chain = Chain {
            head: expr,
            groups: Vec::new(),
        };
        while let ExprKind::Apply(callee, arguments) = &chain.head.kind {
            chain.groups.push(arguments);
            chain.head = callee;
        }
        chain.groups.reverse();
        chain
    }

    pub fn arguments(&self) -> Vec<Expr> {
        self.groups.concat()
    }
}

/// A function or an operation that is named in the text.
pub struct Callee<'a> {
    /// The object before the dot.
    pub receiver: Option<&'a Expr>,
    pub type_arguments: &'a [Type],
    /// Each body that may run, by the class of the object. There is at least one.
    pub targets: Vec<Routine>,
}

impl Callee<'_> {
    /// What an expression in a module names, if it names a routine for certain.
    pub fn of<'a>(model: &Model, module: ModuleId, head: &'a Expr) -> Option<Callee<'a>> {
        let mut callee = Callee {
            receiver: None,
            type_arguments: &[],
            targets: Vec::new(),
        };
        let mut members = Vec::new();
        if let ExprKind::Field(object, selector) = &head.kind {
            callee.receiver = Some(object);
            for choice in &selector.choices {
                let Selection::Member(class, member) = choice else {
                    return None;
                };
                members.push((*class, member));
            }
        } else {
            members.push((module, head));
        }
        for (class, member) in members {
            let (routine, dispatched) = match &member.kind {
                ExprKind::Function {
                    id,
                    type_arguments,
                    dispatched,
                } => {
                    callee.type_arguments = type_arguments;
                    (Routine::Function(*id), *dispatched)
                }
                ExprKind::Operation { id, dispatched } => (Routine::Operation(*id), *dispatched),
                _ => return None,
            };
            let found = match dispatched {
                true => overrides(model, class, routine),
                false => vec![routine],
            };
            callee.targets.extend(found);
        }
        callee.targets.sort();
        callee.targets.dedup();
        (!callee.targets.is_empty()).then_some(callee)
    }

    /// How many lists of arguments it takes before its body runs.
    pub fn groups(&self, model: &Model) -> usize {
        match self.targets[0] {
            Routine::Function(id) => model[id].parameters.len(),
            Routine::Operation(_) => 1,
        }
    }
}

/// What a routine dispatches to on objects of a class and its subclasses.
fn overrides(model: &Model, class: ModuleId, routine: Routine) -> Vec<Routine> {
    let classes = model.subclasses(class).into_iter();
    let found = classes.map(|class| model.dispatch(class, routine));
    let concrete: Vec<_> = found.filter(|&r| !model.is_left_to_subclasses(r)).collect();
    if concrete.is_empty() {
        vec![routine]
    } else {
        concrete
    }
}
