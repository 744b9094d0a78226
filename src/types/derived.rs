//! Builds functions from their signatures, and the functions that clauses define.

use std::sync::Arc;

use super::*;
use crate::source::{Span, Symbol};

/// Makes the function that one clause of another defines.
pub(super) type Derivation = fn(&Function, Role) -> Function;

impl Signature {
    /// Follows a curried signature through up to `count` pairs of brackets. Gives the parameters'
    /// types for each pair, and what is left.
    pub(super) fn uncurried(&self, count: usize) -> (Vec<Vec<Type>>, Type) {
        let mut lists = vec![self.parameters.clone()];
        let mut result = &self.result;
        while let (true, Type::Function(next)) = (lists.len() < count, result) {
            lists.push(next.parameters.clone());
            result = &next.result;
        }
        (lists, result.clone())
    }

    pub(super) fn new(parameters: Vec<Type>, result: Type, total: bool) -> Arc<Signature> {
        Arc::new(Signature {
            parameters,
            result,
            total,
        })
    }

    fn curried(lists: &[Vec<Parameter>], result: Type) -> Arc<Signature> {
        let (first, rest) = lists
            .split_first()
            .map_or((&[][..], lists), |(a, b)| (a, b));
        let result = match rest {
            [] => result,
            _ => Type::Function(Signature::curried(rest, result)),
        };
        Signature::new(types_of(first), result, true)
    }
}

pub(super) fn types_of(parameters: &[Parameter]) -> Vec<Type> {
    parameters.iter().map(|p| p.ty.clone()).collect()
}

impl Parameter {
    /// A parameter that binds no name, in a new slot of a frame.
    pub(super) fn unnamed(ty: Type, span: Span, frame: &mut Vec<Local>) -> Parameter {
        let local = LocalId(frame.len() as u32);
        frame.push(Local {
            name: "".into(),
            ty: ty.clone(),
            scope: span,
        });
        let kind = PatternKind::Ignore;
        let pattern = Pattern { kind, span };
        Parameter { pattern, ty, local }
    }
}

impl Function {
    /// A function that is set aside: it has a signature and nothing more.
    pub(super) fn outline(
        name: Symbol,
        module: ModuleId,
        span: Span,
        role: Role,
        signature: Arc<Signature>,
        brackets: usize,
    ) -> Function {
        let (lists, result) = signature.uncurried(brackets);
        let mut frame = Vec::new();
        let mut unnamed = |ty| Parameter::unnamed(ty, span, &mut frame);
        let parameters = lists
            .into_iter()
            .map(|list| list.into_iter().map(&mut unnamed).collect())
            .collect();
        Function {
            name,
            module,
            span,
            name_span: span,
            role,
            access: Access::Public,
            type_parameters: Vec::new(),
            type_choices: Vec::new(),
            signature,
            parameters,
            result: unnamed(result),
            body: Body::Invalid,
            pre: None,
            post: None,
            measure: Measure::Absent,
            locals: frame.into(),
        }
    }

    /// Its `pre_` function, which is set aside if the clause is missing.
    pub(super) fn precondition(&self, role: Role) -> Function {
        let clause = self.pre.as_ref().map(|pre| &pre.expression);
        self.derive("pre_", role, self.parameters.clone(), Type::Bool, clause)
    }

    pub(super) fn postcondition(&self, role: Role) -> Function {
        let mut parameters = self.parameters.clone();
        if let Some(last) = parameters.last_mut() {
            last.push(self.result.clone());
        }
        let clause = self.post.as_ref().map(|post| &post.expression);
        self.derive("post_", role, parameters, Type::Bool, clause)
    }

    pub(super) fn measure_function(&self, role: Role) -> Function {
        let clause = match &self.measure {
            Measure::Given(measure) => Some(&measure.expression),
            _ => None,
        };
        let result = clause.map_or(Type::Any, |measure| measure.ty.clone());
        self.derive("measure_", role, self.parameters.clone(), result, clause)
    }

    fn derive(
        &self,
        prefix: &str,
        role: Role,
        parameters: Vec<Vec<Parameter>>,
        result: Type,
        clause: Option<&Expr>,
    ) -> Function {
        let name = format!("{prefix}{}", self.name).into();
        let span = clause.map_or(self.name_span, |clause| clause.span);
        let signature = Signature::curried(&parameters, result.clone());
        let outline = Function::outline(name, self.module, span, role, signature, 0);
        Function {
            access: self.access,
            type_parameters: self.type_parameters.clone(),
            type_choices: self.type_choices.clone(),
            ..outline.filled(parameters, result, clause, self.locals.to_vec())
        }
    }

    /// Gives a derived function the parameters and the frame of the definition that it is from.
    fn filled(
        self,
        parameters: Vec<Vec<Parameter>>,
        result: Type,
        clause: Option<&Expr>,
        mut frame: Vec<Local>,
    ) -> Function {
        Function {
            parameters,
            result: Parameter::unnamed(result, self.span, &mut frame),
            body: clause.cloned().map_or(Body::Invalid, Body::Given),
            locals: frame.into(),
            ..self
        }
    }

    /// Gives the outline of `min_T` or `max_T` its body: the first argument if it stands in this
    /// relation to the second.
    pub(super) fn choosing(self, relation: BinaryOp) -> Function {
        let node = |kind, ty: &Type| Expr::new(kind, ty.clone(), self.span);
        let [first, second] = [0, 1].map(|at| node(ExprKind::Local(LocalId(at)), &self.result.ty));
        let comparison = ExprKind::Binary(relation, first.clone(), second.clone());
        let choice = ExprKind::If {
            condition: node(comparison, &Type::Bool),
            then: first,
            otherwise: second,
        };
        let mut frame = self.locals.to_vec();
        let mut parameters = self.parameters.clone();
        for (parameter, name) in parameters.iter_mut().flatten().zip(["a", "b"]) {
            parameter.pattern.kind = PatternKind::Bind(parameter.local);
            frame[parameter.local.index()].name = name.into();
        }
        Function {
            body: Body::Given(node(choice, &self.result.ty)),
            parameters,
            locals: frame.into(),
            ..self
        }
    }
}

impl Operation {
    /// Its `pre_` or `post_` function, by the role. `state` is its module's state record.
    pub(super) fn condition(&self, role: Role, state: Option<TypeId>) -> Function {
        let mut parameters = self.parameters.clone();
        let (prefix, clause, states) = match role {
            Role::OperationPre(_) => ("pre_", &self.contract.pre, 1),
            _ => {
                parameters.extend(Some(self.result.clone()).filter(|r| r.ty != Type::Void));
                ("post_", &self.contract.post, 2)
            }
        };
        let span = clause.as_ref().map_or(self.name_span, |clause| clause.span);
        let mut frame = self.locals.to_vec();
        for record in std::iter::repeat_n(state, states).flatten() {
            parameters.push(Parameter::unnamed(Type::Named(record), span, &mut frame));
        }
        let name = format!("{prefix}{}", self.name).into();
        let signature = Signature::new(types_of(&parameters), Type::Bool, true);
        let outline = Function::outline(name, self.module, span, role, signature, 0);
        outline.filled(vec![parameters], Type::Bool, clause.as_ref(), frame)
    }
}
