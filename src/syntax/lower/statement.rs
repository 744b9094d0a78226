//! Statements.

use super::pattern::Scope;
use super::*;
use crate::source::Release;
use crate::syntax::annotation::AnnotationKind;

/// The most statements in one body. Each obligation repeats those before it.
const MAX_STATEMENTS: usize = 10_000;
/// How deeply `always` may nest in the cleanup of another. Each is walked once for each way out.
const MAX_CLEANUP_DEPTH: usize = 4;

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: Node<'a>) -> Lowered<Stmt> {
        let span = self.span(node);
        self.claim_covering(span);
        self.statements = if self.depth == 0 {
            1
        } else {
            self.statements + 1
        };
        if self.statements > MAX_STATEMENTS {
            let message = format!("this body has more than {MAX_STATEMENTS} statements");
            return Err(Diagnostic::error(span, message).with_hint("split it into operations"));
        }
        let kind = self.nested(node, |this| this.statement_kind(node))?;
        Ok(Stmt { kind, span })
    }

    fn statement_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Stmt> {
        self.statement(self.field(node, field)?)
    }

    fn cleanup(&mut self, always: Node<'a>) -> Lowered<Stmt> {
        if self.cleanup_depth == MAX_CLEANUP_DEPTH {
            let message = format!("cleanups are nested more than {MAX_CLEANUP_DEPTH} deep here");
            let error = Diagnostic::error(self.span(always), message);
            return Err(error.with_hint("move this `always` to an operation of its own"));
        }
        self.cleanup_depth += 1;
        let cleanup = self.statement_in(always, "cleanup");
        self.cleanup_depth -= 1;
        cleanup
    }

    fn statement_kind(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let value = node.named_child(0);
        match node.kind() {
            "skip_statement" => Ok(StmtKind::Skip),
            "error_statement" => Ok(StmtKind::Error),
            "block_statement" => self.block(node),
            "let_statement" => self.let_statement(node),
            "assign_statement" => self.assignment(node).map(Box::new).map(StmtKind::Assign),
            "atomic_statement" => self
                .each(children(node), Self::assignment)
                .map(StmtKind::Atomic),
            "if_statement" | "elseif_statement" => self.if_statement(node),
            "cases_statement" => self.cases(node, Self::statement).map(StmtKind::Cases),
            "while_loop" | "index_loop" | "set_loop" | "sequence_loop" => self.loop_statement(node),
            "nondeterministic_statement" => self
                .each(children(node), Self::statement)
                .map(StmtKind::Nondeterministic),
            "call_statement" => self.inner_expression(node).map(StmtKind::Call),
            "return_statement" => self.maybe(value, Self::expression).map(StmtKind::Return),
            "exit_statement" => self.maybe(value, Self::expression).map(StmtKind::Exit),
            "always_statement" | "trap_statement" | "tixe_statement" => self.guarded(node),
            "specification_statement" => self.specification(node),
            "thread_statement" => self.thread_statement(node),
            "timed_statement" => self.timed_statement(node),
            _ => Err(self.unknown(node)),
        }
    }

    fn block(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let (clauses, statements): (Vec<_>, _) = children(node)
            .into_iter()
            .partition(|child| child.kind() == "dcl_clause");
        let mut declarations = Vec::new();
        for clause in clauses {
            self.claim_covering(self.span(clause));
            declarations.extend(self.each(children(clause), Self::declaration)?);
        }
        Ok(StmtKind::Block(
            declarations,
            self.each(statements, Self::statement)?,
        ))
    }

    fn let_statement(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        Ok(match self.scope(node, Self::statement)? {
            Scope::LetBe(choice) => StmtKind::LetBe(choice),
            Scope::Let(definitions, body) => StmtKind::Let { definitions, body },
        })
    }

    fn assignment(&mut self, node: Node<'a>) -> Lowered<Assignment> {
        let span = self.span(node);
        self.claim_covering(span);
        let target = self.expression_in(node, "target")?;
        let mut part = &target;
        loop {
            part = match &part.kind {
                ExprKind::Name(_) | ExprKind::SelfObject => break,
                ExprKind::Field(whole, _) => whole,
                ExprKind::Apply(whole, keys) if keys.len() == 1 => whole,
                _ => {
                    let message =
                        "only a variable, or a field or element of one, can be assigned to";
                    return Err(Diagnostic::error(part.span, message));
                }
            };
        }
        let value = self.expression_in(node, "value")?;
        Ok(Assignment {
            target,
            value,
            span,
        })
    }

    fn if_statement(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let otherwise = node.child_by_field_name("alternative");
        Ok(StmtKind::If {
            condition: self.expression_in(node, "condition")?,
            then: self.statement_in(node, "consequence")?.into(),
            otherwise: self.maybe(otherwise, Self::statement)?.map(Box::new),
        })
    }

    fn loop_statement(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let span = self.span(node);
        let invariants = self.claim(span, usize::MAX, |kind| match kind {
            AnnotationKind::LoopInvariant(invariant) => Some(invariant.clone()),
            _ => None,
        });
        let mut measures = self.claim(span, 1, |kind| match kind {
            AnnotationKind::LoopMeasure(measure) if node.kind() == "while_loop" => {
                Some(measure.clone())
            }
            _ => None,
        });
        Ok(StmtKind::Loop(Box::new(Loop {
            head: self.loop_head(node)?,
            body: self.statement_in(node, "body")?,
            invariants,
            measure: measures.pop(),
        })))
    }

    fn loop_head(&mut self, node: Node<'a>) -> Lowered<LoopHead> {
        Ok(match node.kind() {
            "while_loop" => LoopHead::While(self.expression_in(node, "condition")?),
            "index_loop" => LoopHead::Index {
                variable: self.ident_in(node, "variable")?,
                from: self.expression_in(node, "from")?,
                to: self.expression_in(node, "to")?,
                step: self.optional_expression(node, "step")?,
            },
            "set_loop" => LoopHead::Set {
                pattern: self.pattern_in(node, "pattern")?,
                set: self.expression_in(node, "collection")?,
            },
            _ => LoopHead::Seq {
                bind: self.pattern_bind(self.field(node, "bind")?)?,
                sequence: self.loop_sequence(node)?,
            },
        })
    }

    /// In classic, `reverse` is part of the loop: `for x in reverse a ^ b` reverses all of `a ^ b`.
    fn loop_sequence(&mut self, node: Node<'a>) -> Lowered<Expr> {
        let mut sequence = self.expression_in(node, "collection")?;
        if self.input.language.release == Release::Classic && take_reverse(&mut sequence) {
            let span = self.span(self.field(node, "collection")?);
            let kind = ExprKind::Unary(UnaryOp::Reverse, sequence.into());
            return Ok(Expr { kind, span });
        }
        Ok(sequence)
    }

    fn handler(&mut self, node: Node<'a>) -> Lowered<(PatternBind, Stmt)> {
        let bind = self.pattern_bind(self.field(node, "bind")?)?;
        Ok((bind, self.statement_in(node, "handler")?))
    }

    /// The statements that handle an `exit` from their body.
    fn guarded(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let body = self.statement_in(node, "body")?.into();
        Ok(match node.kind() {
            "always_statement" => StmtKind::Always {
                cleanup: self.cleanup(node)?.into(),
                body,
            },
            "trap_statement" => StmtKind::Trap {
                handler: self.handler(node)?.into(),
                body,
            },
            _ => StmtKind::Tixe {
                handlers: self.each(children_of_kind(node, "tixe_handler"), Self::handler)?,
                body,
            },
        })
    }

    fn specification(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let contract = self.contract(node)?;
        match contract.post {
            Some(_) => Ok(StmtKind::Specification(contract.into())),
            None => self.refuse(node, "a specification statement needs a `post` clause"),
        }
    }

    fn thread_statement(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        Ok(StmtKind::Thread(self.expression_in(node, "operand")?))
    }

    fn timed_statement(&mut self, node: Node<'a>) -> Lowered<StmtKind> {
        let amount = self.expression_in(node, "amount")?;
        Ok(StmtKind::Timed(
            amount,
            self.statement_in(node, "body")?.into(),
        ))
    }
}

/// Takes away the `reverse` that an expression starts with, if there is one.
fn take_reverse(expression: &mut Expr) -> bool {
    match &mut expression.kind {
        ExprKind::Binary(_, left, _) => take_reverse(left),
        ExprKind::Unary(UnaryOp::Reverse, operand) => {
            *expression = Expr::clone(operand);
            true
        }
        _ => false,
    }
}
