//! Assignments.

use super::operation::Use;
use super::*;

impl Checker<'_> {
    pub(super) fn assign(&mut self, written: &ast::Assignment) -> Checked<StmtKind> {
        if let ast::ExprKind::Name(name) = &written.target.kind
            && let Some(record) = self.state_named(name)
        {
            return self.assign_whole_state(record, written);
        }
        Ok(StmtKind::Assign(self.assignment(written)?))
    }

    pub(super) fn atomic(&mut self, written: &[ast::Assignment]) -> Checked<StmtKind> {
        let assignments: Vec<_> = written.iter().map(|one| self.assignment(one)).collect();
        Ok(StmtKind::Atomic(
            assignments.into_iter().collect::<Checked<_>>()?,
        ))
    }

    fn assignment(&mut self, written: &ast::Assignment) -> Checked<Assignment> {
        let (target, value) = (self.expr(&written.target), self.expr(&written.value));
        let mut target = self.designator(&target)?;
        if let ExprKind::MapApply(map, key) = &target.kind {
            let key = self.narrowed(key.clone(), &self.maplets(&map.ty).key);
            target = target.with_kind(ExprKind::MapApply(map.clone(), key));
        }
        Ok(Assignment {
            value: self.declared(value, &target.ty, "the value assigned"),
            target,
            span: written.span,
        })
    }

    /// Checks that an expression names a place that may be written.
    fn designator(&mut self, target: &Expr) -> Checked<Expr> {
        let kind = match &target.kind {
            ExprKind::Invalid => return Err(Reported),
            ExprKind::Local(local) if matches!(self.frame[*local].kind, SlotKind::Assignable) => {
                return Ok(target.clone());
            }
            ExprKind::Variable(id) => {
                self.check_writable(*id, target.span)?;
                return Ok(target.clone());
            }
            ExprKind::Narrow(place) => ExprKind::Narrow(self.designator(place)?),
            ExprKind::SeqApply(place, index) => {
                ExprKind::SeqApply(self.designator(place)?, index.clone())
            }
            ExprKind::MapApply(place, key) => {
                ExprKind::MapApply(self.designator(place)?, key.clone())
            }
            ExprKind::Apply(place, key) if key.len() == 1 => {
                ExprKind::Apply(self.designator(place)?, key.clone())
            }
            ExprKind::Field(place, selector) => {
                return self.field_designator(target, place, selector);
            }
            _ => {
                let text = self.model.sources.code(target.span);
                let error =
                    Diagnostic::error(target.span, format!("`{text}` cannot be assigned to"));
                let hint = "only the state, instance variables and what `dcl` declares can change";
                return Err(self.report(error.with_hint(hint)));
            }
        };
        Ok(target.with_kind(kind))
    }

    fn field_designator(
        &mut self,
        target: &Expr,
        place: &Expr,
        selector: &Selector,
    ) -> Checked<Expr> {
        if let (ExprKind::Record(_, whole_state), [Selection::Field(_, index)]) =
            (&place.kind, selector.choices.as_slice())
        {
            return self.designator(&whole_state[*index]);
        }
        for member in selector.members() {
            match member.kind {
                ExprKind::Variable(_) if !matches!(place.kind, ExprKind::SelfObject) => {
                    self.check_impure(member.span, "change a variable")?;
                }
                _ => drop(self.designator(member)?),
            }
        }
        // An object is changed through its reference, so what holds that need not be a variable.
        if selector.members().count() == selector.choices.len() {
            return Ok(target.clone());
        }
        let kind = ExprKind::Field(self.designator(place)?, Box::new(selector.clone()));
        Ok(target.with_kind(kind))
    }

    fn check_writable(&mut self, variable: VariableId, span: Span) -> Checked<()> {
        self.check_impure(span, "change a variable")?;
        if self.external_use(variable) == Some(Use::Write) {
            return Ok(());
        }
        let name = &self.model[variable].name;
        Err(self.error(
            span,
            format!("the `ext` clause does not list `{name}` as `wr`"),
        ))
    }

    /// `S := e` sets all the state's variables at once.
    fn assign_whole_state(
        &mut self,
        record: TypeId,
        written: &ast::Assignment,
    ) -> Checked<StmtKind> {
        let (model, span) = (self.model, written.span);
        let value = self.expr_of(&written.value, &Type::Named(record), "the value assigned");
        let (mut parts, mut assignments) = (Vec::new(), Vec::new());
        for &id in &model[self.module].variables {
            self.check_writable(id, written.target.span)?;
            let Variable { name, ty, .. } = &model[id];
            let local = self
                .frame
                .add(format!("new_{name}").into(), ty.clone(), span.after(span));
            let kind = PatternKind::Bind(local);
            parts.push(Pattern { kind, span });
            assignments.push(Assignment {
                target: Expr::new(ExprKind::Variable(id), ty.clone(), written.target.span),
                value: self.frame.read(local, value.span),
                span,
            });
        }
        let kind = PatternKind::Record(record, parts);
        let bind = PatternBind {
            pattern: Pattern { kind, span },
            domain: None,
        };
        let kind = StmtKind::Atomic(assignments);
        let definitions = vec![LocalDefinition::Value(bind, value)];
        Ok(StmtKind::Let(definitions, Box::new(Stmt { kind, span })))
    }
}
