//! Types.

use super::*;

impl<'a> Lowering<'a> {
    pub(super) fn ty(&mut self, node: Node<'a>) -> Lowered<Type> {
        self.nested(node, |this| {
            if node.kind() == "parenthesized_type" {
                return this.ty(this.first(node)?);
            }
            Ok(Type {
                kind: this.type_kind(node)?,
                span: this.span(node),
            })
        })
    }

    pub(super) fn type_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Type> {
        self.ty(self.field(node, field)?)
    }

    fn type_kind(&mut self, node: Node<'a>) -> Lowered<TypeKind> {
        Ok(match node.kind() {
            "basic_type" => basic_type(self.text(node)),
            "quote" => TypeKind::Quote(self.quote(node)),
            "type_name" => match (self.name(self.first(node)?)?, child_of_kind(node, "!")) {
                (name, None) => TypeKind::Name(name),
                (name, Some(_)) => TypeKind::Maximal(name),
            },
            "type_variable" => TypeKind::Parameter(self.ident(self.first(node)?)?),
            "any_type" => TypeKind::Any,
            "optional_type" => TypeKind::Optional(self.ty(self.first(node)?)?.into()),
            "union_type" => TypeKind::Union(self.chain(node)?),
            "product_type" => TypeKind::Product(self.chain(node)?),
            "collection_type" => self.collection_type(node)?,
            "map_type" => TypeKind::Map {
                key: self.type_in(node, "key")?.into(),
                value: self.type_in(node, "value")?.into(),
                injective: self.keyword(node, "kind")? == "inmap",
            },
            "function_type" => TypeKind::Function {
                parameters: self.parameter_types(node)?,
                result: self.type_in(node, "right")?.into(),
                total: self.keyword(node, "operator")? == "+>",
            },
            "composite_type" => self.record(node)?,
            "operation_type" => {
                let message =
                    "`==>` is only for operations; a function's type is written with `->`";
                return self.refuse(self.field(node, "operator")?, message);
            }
            "unit_type" => {
                let message =
                    "`()` can only stand for no parameters, or for no result of an operation";
                return self.refuse(node, message);
            }
            _ => return Err(self.unknown(node)),
        })
    }

    fn collection_type(&mut self, node: Node<'a>) -> Lowered<TypeKind> {
        let kind = self.keyword(node, "kind")?;
        let element = self.type_in(node, "element")?.into();
        let non_empty = kind.ends_with('1');
        Ok(match kind.starts_with("set") {
            true => TypeKind::Set { element, non_empty },
            false => TypeKind::Seq { element, non_empty },
        })
    }

    /// The operands of `A | B | C` or `A * B * C`. However many, they are one level deep.
    fn chain(&mut self, node: Node<'a>) -> Lowered<Vec<Type>> {
        let mut operands = Vec::new();
        let mut rest = node;
        while rest.kind() == node.kind() {
            operands.push(self.field(rest, "right")?);
            rest = self.field(rest, "left")?;
        }
        operands.push(rest);
        operands.reverse();
        self.each(operands, Self::ty)
    }

    fn parameter_types(&mut self, arrow: Node<'a>) -> Lowered<Vec<Type>> {
        let left = self.field(arrow, "left")?;
        match left.kind() {
            "unit_type" => Ok(Vec::new()),
            "product_type" => self.chain(left),
            _ => Ok(vec![self.ty(left)?]),
        }
    }

    pub(super) fn signature_of_function(&mut self, node: Node<'a>) -> Lowered<Type> {
        let ty = self.ty(node)?;
        match ty.kind {
            TypeKind::Function { .. } => Ok(ty),
            _ => self.refuse(node, "expected a function's type, such as `nat -> bool`"),
        }
    }

    pub(super) fn operation_type(&mut self, node: Node<'a>) -> Lowered<Type> {
        if node.kind() == "function_type" {
            let arrow = self.field(node, "operator")?;
            let message = format!(
                "an operation's type is written with `==>`, not `{}`",
                arrow.kind()
            );
            return self.refuse(arrow, message);
        }
        if node.kind() != "operation_type" {
            return self.refuse(node, "expected an operation's type, such as `nat ==> ()`");
        }
        let parameters = self.parameter_types(node)?;
        let right = self.field(node, "right")?;
        let result = Box::new(match right.kind() {
            "unit_type" => Type {
                kind: TypeKind::Void,
                span: self.span(right),
            },
            _ => self.ty(right)?,
        });
        Ok(Type {
            kind: TypeKind::Operation { parameters, result },
            span: self.span(node),
        })
    }

    pub(super) fn record(&mut self, node: Node<'a>) -> Lowered<TypeKind> {
        Ok(TypeKind::Record {
            name: self.ident_in(node, "name")?,
            fields: self.fields(node)?,
        })
    }

    pub(super) fn fields(&mut self, record: Node<'a>) -> Lowered<Vec<Field>> {
        self.each(children_of_kind(record, "field"), |this, node| {
            Ok(Field {
                name: this.maybe(node.child_by_field_name("name"), Self::ident)?,
                ty: this.type_in(node, "type")?,
                ignored_by_equality: child_of_kind(node, ":-").is_some(),
            })
        })
    }
}

fn basic_type(word: &str) -> TypeKind {
    match word {
        "bool" => TypeKind::Bool,
        "char" => TypeKind::Char,
        "token" => TypeKind::Token,
        "nat1" => TypeKind::Number(NumberKind::Nat1),
        "nat" => TypeKind::Number(NumberKind::Nat),
        "int" => TypeKind::Number(NumberKind::Int),
        "rat" => TypeKind::Number(NumberKind::Rat),
        _ => TypeKind::Number(NumberKind::Real),
    }
}
