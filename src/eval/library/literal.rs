//! Reads a value that is written out in VDM. No function of the model can be called this way.

use std::rc::Rc;

use super::{charge_for_text, unknown};
use crate::eval::{Evaluator, Outcome, Stop, Value};
use crate::source::{FileId, SourceFile};
use crate::syntax::{self, ast};
use crate::types::{BinaryOp, Shape, Type, TypeId, UnaryOp};

const KEPT_TEXTS: usize = 4;

/// `None` if the text is no value of this type.
pub fn read(evaluator: &mut Evaluator, text: &str, wanted: &Type) -> Outcome<Option<Value>> {
    charge_for_text(evaluator, text.len())?;
    let Some(expression) = parsed(evaluator, text) else {
        return Ok(None);
    };
    let mut reader = Reader { evaluator, wanted };
    match reader
        .value(&expression)
        .and_then(|value| reader.require(value, wanted))
    {
        Ok(value) => Ok(Some(value)),
        Err(Refusal::NoValue) => Ok(None),
        Err(Refusal::Stop(stop)) => Err(stop),
    }
}

fn parsed(evaluator: &mut Evaluator, text: &str) -> Option<Rc<ast::Expr>> {
    let (language, known) = (evaluator.model().language, &mut evaluator.facts.parsed);
    if let Some((_, expression)) = known.iter().find(|(own, _)| own == text) {
        return expression.clone();
    }
    let file = SourceFile::new("", text);
    let expression = syntax::parse_expression(FileId::default(), &file, language);
    let expression = expression.ok().map(Rc::new);
    known.truncate(KEPT_TEXTS - 1);
    known.push_front((text.to_owned(), expression.clone()));
    expression
}

enum Refusal {
    NoValue,
    Stop(Stop),
}

type Reading<T = Value> = Result<T, Refusal>;

struct Reader<'a, 'm> {
    evaluator: &'a mut Evaluator<'m>,
    wanted: &'a Type,
}

impl Reader<'_, '_> {
    fn value(&mut self, expression: &ast::Expr) -> Reading {
        use ast::ExprKind::*;
        Ok(match &expression.kind {
            Literal(literal) => literal.into(),
            Unary(UnaryOp::Plus, operand) => self.number(operand)?.into(),
            Unary(UnaryOp::Minus, operand) => self.number(operand)?.negate().into(),
            Binary(BinaryOp::Divide, left, right) => {
                let quotient = self.number(left)?.divide(&self.number(right)?);
                quotient.map_err(|_| Refusal::NoValue)?.into()
            }
            Token(inner) => Value::token(self.value(inner)?),
            SeqEnum(items) => Value::seq(self.values(items)?),
            SetEnum(members) => Value::set(self.values(members)?),
            Tuple(items) => Value::tuple(self.values(items)?),
            MapEnum(maplets) => self.map(maplets)?,
            Record { name, fields, .. } => {
                let id = self.record_type(name).ok_or(Refusal::NoValue)?;
                let model = self.evaluator.model();
                if fields.len() != model.fields(id).len() {
                    return Err(Refusal::NoValue);
                }
                let record = Value::record(model, id, self.values(fields)?);
                self.require(record, &Type::Named(id))?
            }
            Name(_) | Invalid => return Err(Refusal::NoValue),
            _ => {
                let reason = "the text to read is an expression, not a plain value";
                return Err(Refusal::Stop(unknown(self.evaluator, reason)));
            }
        })
    }

    fn values(&mut self, expressions: &[ast::Expr]) -> Reading<Vec<Value>> {
        expressions.iter().map(|it| self.value(it)).collect()
    }

    fn number(&mut self, expression: &ast::Expr) -> Reading<crate::eval::Number> {
        let value = self.value(expression)?;
        value.as_number().cloned().ok_or(Refusal::NoValue)
    }

    fn map(&mut self, maplets: &[(ast::Expr, ast::Expr)]) -> Reading {
        let mut map = std::collections::BTreeMap::new();
        for (key, value) in maplets {
            let value = self.value(value)?;
            if *map.entry(self.value(key)?).or_insert(value.clone()) != value {
                return Err(Refusal::NoValue);
            }
        }
        Ok(Value::map(map))
    }

    fn require(&mut self, value: Value, ty: &Type) -> Reading {
        match self.evaluator.has_type(&value, ty) {
            Ok(true) => Ok(value),
            Ok(false) => Err(Refusal::NoValue),
            Err(stop) => Err(Refusal::Stop(stop)),
        }
    }

    /// The record of this name, preferring one that the wanted type is built from.
    fn record_type(&self, name: &ast::Name) -> Option<TypeId> {
        let model = self.evaluator.model();
        let is_meant = |id: &TypeId| {
            let definition = &model[*id];
            let module = &model[definition.module].name;
            matches!(definition.shape, Shape::Record(_))
                && definition.name == name.ident.text
                && name.module.as_ref().is_none_or(|it| it.text == *module)
        };
        let mut reached = Vec::new();
        let mut pending = vec![self.wanted];
        while let Some(ty) = pending.pop() {
            match ty {
                Type::Named(id) if !reached.contains(id) => {
                    reached.push(*id);
                    pending.extend(model.aliased(ty));
                    pending.extend(model.fields(*id).iter().map(|field| &field.ty));
                }
                _ => pending.extend(ty.children()),
            }
        }
        let all = (0..model.types.len() as u32).map(TypeId);
        reached.into_iter().chain(all).find(is_meant)
    }
}
