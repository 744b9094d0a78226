//! Measures.

use super::expression::Typed;
use super::*;
use crate::types::namespace::Sort;

impl Checker<'_> {
    pub(super) fn measure(
        &mut self,
        written: &ast::Expr,
        function: &Function,
        parameters: &[Vec<Parameter>],
    ) -> Expr {
        let measure = match &written.kind {
            ast::ExprKind::Name(name) => {
                let typed = self.named_measure(name, function, parameters);
                self.node(typed, written.span)
            }
            _ => self.expr(written),
        };
        self.natural_measure(measure)
    }

    /// Narrows a measure to `nat`, or to a tuple of them.
    pub(super) fn natural_measure(&mut self, measure: Expr) -> Expr {
        let expected = match self.model.members(&measure.ty).first() {
            Some(Type::Product(parts)) => Type::Product(vec![Type::NAT; parts.len()].into()),
            _ => Type::NAT,
        };
        self.fit(measure, &expected, "a measure")
    }

    /// `measure m`, which calls `m` on the parameters if it is a function.
    fn named_measure(
        &mut self,
        name: &ast::Name,
        function: &Function,
        parameters: &[Vec<Parameter>],
    ) -> Typed {
        let whole = parameters.iter().flatten();
        let arguments: Vec<Expr> = whole.map(|p| self.frame.read(p.local, name.span)).collect();
        let types: Vec<Type> = arguments.iter().map(|a| a.ty.clone()).collect();
        let is_polymorphic = match self.local_named(name) {
            Some(local) => !self.frame[local].type_parameters.is_empty(),
            None => match self.find(name, Sort::Term, Some(&types))?.item {
                Item::Routine(Routine::Function(id)) if self.model[id].span == function.span => {
                    return Err(self.error(name.span, "a function cannot be its own measure"));
                }
                item => !self.model.type_parameters(item).is_empty(),
            },
        };
        let own = function
            .type_parameters
            .iter()
            .cloned()
            .map(Type::Parameter);
        let own: Vec<Type> = own.collect();
        let (kind, ty) = self.name(name, Some(&types), is_polymorphic.then_some(&own))?;
        let Type::Function(signature) = &ty else {
            return Ok((kind, ty));
        };
        let lists: Vec<Vec<Expr>> = if signature.parameters.len() == arguments.len() {
            vec![arguments]
        } else {
            let mut rest = arguments.into_iter();
            let list = |list: &Vec<Parameter>| rest.by_ref().take(list.len()).collect();
            parameters.iter().map(list).collect()
        };
        lists.into_iter().try_fold((kind, ty), |(kind, ty), list| {
            self.applied(Expr::new(kind, ty, name.span), list, name.span)
        })
    }
}
