//! Finds where the body of an operation ends without giving its result.

use super::*;

/// A last statement that gives no value. Loops and `cases` get the benefit of the doubt.
pub(super) fn valueless_end(stmt: &Stmt) -> Option<&Stmt> {
    use StmtKind::*;
    match &stmt.kind {
        Skip | Assign(_) | Atomic(_) | Thread(..) => Some(stmt),
        Call(call) => Some(stmt).filter(|_| call.ty == Type::Void),
        Return(_) | Exit(_) | Error | Specification(_) => None,
        Block(_, body) => valueless_end(body.last()?),
        Nondeterministic(body) => body.iter().find_map(valueless_end),
        Let(_, body) | Timed(_, body) | Always { body, .. } => valueless_end(body),
        Trap { body, .. } | Tixe { body, .. } => valueless_end(body),
        LetBe(choice) => valueless_end(&choice.body),
        If {
            then, otherwise, ..
        } => valueless_end(then).or_else(|| match otherwise {
            Some(otherwise) => valueless_end(otherwise),
            None => Some(stmt).filter(|_| !matches!(then.kind, Exit(_) | Error)),
        }),
        Cases(cases) => {
            let bodies = cases.alternatives.iter().map(|(_, body)| body);
            bodies.chain(&cases.others).find_map(valueless_end)
        }
        Loop(_) => Some(stmt).filter(|_| !Node::Stmt(stmt).descendants().any(may_leave)),
    }
}

fn may_leave(node: Node) -> bool {
    use StmtKind::*;
    matches!(node, Node::Stmt(stmt) if matches!(stmt.kind, Return(_) | Exit(_) | Error | Call(_)))
}
