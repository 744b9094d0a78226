//! Applications of functions, operations, maps and sequences.

use super::expression::Typed;
use super::operand::Kind;
use super::*;

/// What one member of a callee's type takes and gives.
fn signature_of(member: &Type) -> Option<(Vec<Type>, Type)> {
    match member {
        Type::Function(s) | Type::Operation(s) => Some((s.parameters.clone(), s.result.clone())),
        Type::Seq { element, .. } => Some((vec![Type::REAL], Type::clone(element))),
        Type::Map { key, value, .. } => Some((vec![Type::clone(key)], Type::clone(value))),
        _ => None,
    }
}

fn is_written_empty(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::SeqEnum(items) => items.is_empty(),
        ExprKind::MapEnum(maplets) => maplets.is_empty(),
        _ => false,
    }
}

impl Checker<'_> {
    pub(super) fn apply(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Typed {
        let arguments = self.exprs(arguments);
        let types: Vec<Type> = arguments.iter().map(|a| a.ty.clone()).collect();
        let callee = self.callee(callee, Some(&types));
        self.applied(callee, arguments, span)
    }

    pub(super) fn applied(&mut self, callee: Expr, arguments: Vec<Expr>, span: Span) -> Typed {
        let callee = self.applicable(callee, &arguments, span)?;
        self.check_purity(&callee)?;
        let members = self.model.members(&callee.ty);
        let signatures: Vec<_> = members.iter().filter_map(signature_of).collect();
        let result = self.join(signatures.iter().map(|(_, result)| result.clone()));
        let all_are = |kind| members.iter().all(|member| Kind::of(member) == Some(kind));
        let kind = match arguments.as_slice() {
            [_] if is_written_empty(&callee) => {
                return Err(self.error(callee.span, "this is empty, so it cannot be applied"));
            }
            [index] if all_are(Kind::Seq) => {
                if matches!(index.kind, ExprKind::Literal(_)) && index.ty == Type::NAT {
                    return Err(self.error(index.span, "the indices of a sequence start at 1"));
                }
                ExprKind::SeqApply(callee, self.number(index.clone(), "an index")?.0)
            }
            [key] if all_are(Kind::Map) => {
                self.check_possible(key, &self.maplets(&callee.ty).key, "the key")?;
                ExprKind::MapApply(callee, key.clone())
            }
            _ => {
                let taken = |at: usize| Type::union(signatures.iter().map(|(p, _)| p[at].clone()));
                let parameters: Vec<Type> = (0..arguments.len()).map(taken).collect();
                let name = self.callee_name(&callee);
                ExprKind::Apply(callee, self.arguments(arguments, &parameters, &name))
            }
        };
        Ok((kind, result))
    }

    /// Narrows a callee to the part of its type that can take these arguments.
    fn applicable(&mut self, callee: Expr, arguments: &[Expr], span: Span) -> Checked<Expr> {
        let members = self.open(&callee.ty, callee.span)?;
        let count = arguments.len();
        let takes = |member: &Type| signature_of(member).map(|(parameters, _)| parameters);
        let has_arity = |member: &Type| takes(member).is_some_and(|p| p.len() == count);
        let suits = |member: &Type| {
            let mut pairs = arguments.iter().zip(takes(member).unwrap_or_default());
            let is_map = Kind::of(member) == Some(Kind::Map);
            has_arity(member) && (is_map || pairs.all(|(a, p)| self.model.is_possibly(&a.ty, &p)))
        };
        let function = Type::Function(Signature::new(vec![Type::Any; count], Type::Any, false));
        let unknown = [function, Kind::Map.widest(), Kind::Seq.widest()];
        let unknown = Type::union(unknown.into_iter().filter(has_arity));
        let part = self.part(&callee.ty, &suits, &unknown);
        if let Some(part) = part.or_else(|| self.part(&callee.ty, &has_arity, &unknown)) {
            return Ok(self.narrowed(callee, &part));
        }
        let Some(parameters) = members.iter().find_map(takes) else {
            let expected = "a function, an operation, a map or a sequence";
            return Err(self.mismatch(&callee, expected, "what is applied"));
        };
        let (name, wanted) = (
            self.callee_name(&callee),
            counted(parameters.len(), "argument"),
        );
        Err(self.error(
            span,
            format!("{name} takes {wanted}, but this gives {count}"),
        ))
    }

    pub(super) fn arguments(
        &mut self,
        arguments: Vec<Expr>,
        parameters: &[Type],
        callee: &str,
    ) -> Vec<Expr> {
        let pairs = (1..).zip(arguments.into_iter().zip(parameters));
        pairs
            .map(|(position, (argument, ty))| {
                self.fit(argument, ty, &format!("argument {position} of {callee}"))
            })
            .collect()
    }

    /// What a message calls a callee.
    fn callee_name(&self, callee: &Expr) -> String {
        let name = match &callee.kind {
            ExprKind::Function { id, .. } => &self.model[*id].name,
            ExprKind::Operation { id, .. } => &self.model[*id].name,
            ExprKind::Local(local) => &self.frame[*local].local.name,
            ExprKind::Field(_, selector) => &selector.name,
            _ => return "the callee".into(),
        };
        format!("`{name}`")
    }

    /// In VDM-10, only an operation that is itself impure may call an impure one.
    fn check_purity(&mut self, callee: &Expr) -> Checked<()> {
        let caller = match self.place {
            _ if self.is_classic() => return Ok(()),
            Place::Function => "a function",
            Place::Condition | Place::Postcondition => "a condition",
            _ if self.operation.is_some_and(|operation| operation.is_pure) => "a pure operation",
            _ => return Ok(()),
        };
        let named: Vec<&Expr> = match &callee.kind {
            ExprKind::Field(_, selector) => selector.members().collect(),
            _ => vec![callee],
        };
        for expr in named {
            if let ExprKind::Operation { id, .. } = expr.kind
                && !self.model[id].is_pure
            {
                let name = &self.model[id].name;
                let message = format!("{caller} cannot call the impure operation `{name}`");
                let hint = format!("declare `{name}` as `pure` if it changes nothing");
                return Err(self.report(Diagnostic::error(expr.span, message).with_hint(hint)));
            }
        }
        Ok(())
    }

    /// `pre_(f, …)`.
    pub(super) fn precondition(&mut self, function: &ast::Expr, arguments: &[ast::Expr]) -> Typed {
        let (function, mut arguments) = (self.expr(function), self.exprs(arguments));
        if let [Type::Function(signature)] = self.model.members(&function.ty).as_slice()
            && signature.parameters.len() == arguments.len()
        {
            let pairs = arguments.into_iter().zip(&signature.parameters);
            arguments = pairs
                .map(|(argument, ty)| self.narrowed(argument, ty))
                .collect();
        }
        Ok((ExprKind::Precondition(function, arguments), Type::Bool))
    }
}
