//! Reads a `dlmodule` as a module whose exports are signatures without bodies.

use std::borrow::Cow;

use crate::syntax::ast::*;

pub fn with_definitions(unit: &Unit) -> Cow<'_, Unit> {
    let (UnitKind::Foreign, Some(Interface::Listed(exports))) = (unit.kind, &unit.exports) else {
        return Cow::Borrowed(unit);
    };
    Cow::Owned(Unit {
        definitions: exports.iter().map(definition).collect(),
        exports: Some(Interface::All),
        ..unit.clone()
    })
}

fn definition(item: &InterfaceItem) -> Definition {
    let (name, span) = (item.name.clone(), item.name.span);
    let kind = match (item.section, &item.ty) {
        (Section::Values, Some(ty)) => {
            let kind = PatternKind::Identifier(name);
            let bind = PatternBind {
                pattern: Pattern { kind, span },
                domain: Some(Domain::Type(ty.clone())),
            };
            let kind = ExprKind::Invalid;
            let value = Expr { kind, span };
            DefinitionKind::Value(Box::new(ValueDefinition { bind, value, span }))
        }
        (Section::Functions, Some(ty)) => DefinitionKind::Function(Box::new(Function {
            heading: heading(&name, ty),
            name,
            type_parameters: item.type_parameters.clone(),
            body: Body::NotYetSpecified,
            pre: None,
            post: None,
            measure: Body::Absent,
            type_choices: Vec::new(),
            span,
        })),
        (Section::Operations, Some(ty)) => DefinitionKind::Operation(Box::new(Operation {
            heading: heading(&name, ty),
            name,
            body: Body::NotYetSpecified,
            contract: Contract::default(),
            measure: None,
        })),
        _ => DefinitionKind::Invalid(vec![name]),
    };
    Definition {
        kind,
        modifiers: Modifiers::default(),
        span,
    }
}

fn heading(name: &Ident, ty: &Type) -> Heading {
    let ignored = Pattern {
        kind: PatternKind::Ignore,
        span: name.span,
    };
    let count = ty.children().len().saturating_sub(1);
    Heading::Signature {
        ty: ty.clone(),
        repeated_name: name.clone(),
        parameters: vec![vec![ignored; count]],
    }
}
