//! Loops and their annotations.

use super::operand::Kind;
use super::*;

impl Checker<'_> {
    pub(super) fn looping(&mut self, written: &ast::Loop, span: Span) -> StmtKind {
        let (head, done) = self.loop_head(&written.head, written.body.span);
        let body = self.stmt(&written.body);
        let measure = written.measure.as_ref().and_then(|measure| {
            self.annotation(|checker| checker.expr_of(&measure.expression, &Type::NAT, "a measure"))
        });
        let mut ghosts = written
            .invariants
            .iter()
            .flat_map(|invariant| &invariant.ghost);
        let ghost = ghosts.next().zip(done).map(|(name, ty)| {
            let local = self.frame.add(name.text.clone(), ty, name.span.to(span));
            self.frame.reveal(local);
            local
        });
        let invariants = written.invariants.iter().filter_map(|invariant| {
            self.annotation(|checker| checker.condition(&invariant.expression))
        });
        StmtKind::Loop(Box::new(Loop {
            head,
            body,
            invariants: invariants.collect(),
            ghost,
            measure,
        }))
    }

    /// Brings a loop's variables into scope. Gives the type of the items that a `for` has done too.
    fn loop_head(&mut self, head: &ast::LoopHead, scope: Span) -> (LoopHead, Option<Type>) {
        match head {
            ast::LoopHead::While(condition) => (LoopHead::While(self.condition(condition)), None),
            ast::LoopHead::Index {
                variable,
                from,
                to,
                step,
            } => {
                let (from, first) = self.loop_bound(from, "the start of a loop");
                let (to, last) = self.loop_bound(to, "the end of a loop");
                let (step, stride) = step
                    .as_ref()
                    .map(|step| self.loop_bound(step, "the step of a loop"))
                    .unzip();
                let rises = stride.is_none_or(|stride| stride <= NumberKind::Nat);
                let ty = Type::Number(if rises { first } else { first.max(last) });
                let variable = self.frame.add(variable.text.clone(), ty.clone(), scope);
                self.frame.reveal(variable);
                let head = LoopHead::Index {
                    variable,
                    from,
                    to,
                    step,
                };
                (head, Some(Type::seq(ty)))
            }
            ast::LoopHead::Set { pattern, set } => {
                let (set, element) = self.ranged_over(set, Kind::Set);
                let pattern = self.bind_pattern(pattern, &element, scope);
                (LoopHead::Set { pattern, set }, Some(Type::set(element)))
            }
            ast::LoopHead::Seq { bind, sequence } => {
                let (mut sequence, element) = self.ranged_over(sequence, Kind::Seq);
                let bind = self.pattern_bind(bind, &element, scope);
                if let Some(Domain::Type(stated)) = &bind.domain {
                    sequence = self.narrowed(sequence, &Type::seq(stated.clone()));
                }
                (LoopHead::Seq { bind, sequence }, Some(Type::seq(element)))
            }
        }
    }

    fn loop_bound(&mut self, written: &ast::Expr, what: &str) -> (Expr, NumberKind) {
        let bound = self.expr(written);
        let checked = self.integer(bound, what);
        checked.unwrap_or_else(|Reported| (Expr::invalid(written.span), NumberKind::Int))
    }
}
