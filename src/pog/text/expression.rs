//! Writes expressions, with the brackets that precedence needs and a few that readers do.

use super::Writer;
use crate::eval::Printer;
use crate::types::*;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// `let`, `if` and the quantifiers, which reach as far right as they can.
    Any,
    Equiv,
    Implies,
    Or,
    And,
    Not,
    Relation,
    /// Operators whose precedence few people know.
    Rare,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// An operator's level, and those that its operands need.
fn levels(op: BinaryOp) -> [Level; 3] {
    use BinaryOp::*;
    match op {
        Equiv => [Level::Equiv, Level::Or, Level::Or],
        Implies => [Level::Implies, Level::Or, Level::Implies],
        Or => [Level::Or, Level::Or, Level::And],
        And => [Level::And, Level::And, Level::Not],
        Eq | Ne | Lt | Le | Gt | Ge | Subset | ProperSubset | InSet | NotInSet => {
            [Level::Relation, Level::Rare, Level::Rare]
        }
        Add | Subtract | Union | Difference | Munion | Override | Concat => {
            [Level::Sum, Level::Sum, Level::Product]
        }
        Multiply | Divide | Div | Rem | Mod | Inter => {
            [Level::Product, Level::Product, Level::Prefix]
        }
        DomainTo | DomainBy | RangeTo | RangeBy | Compose | Iterate => {
            [Level::Rare, Level::Atom, Level::Atom]
        }
    }
}

fn level(e: &Expr) -> Level {
    use ExprKind::*;
    match &e.kind {
        Narrow(inner) => level(inner),
        Binary(op, ..) => levels(*op)[0],
        Unary(UnaryOp::Not, _) => Level::Not,
        Unary(UnaryOp::Inverse, _) => Level::Rare,
        Unary(..) => Level::Prefix,
        If { .. } | Let(..) | LetBe(_) | Quantified(..) | Iota(..) | Lambda(_) => Level::Any,
        _ => Level::Atom,
    }
}

impl Writer<'_> {
    /// An expression where one that binds at least so tightly is needed.
    pub(super) fn at(&mut self, e: &Expr, needed: Level) -> String {
        let text = self.scoped(|writer| writer.bare(e));
        if level(e) < needed {
            format!("({text})")
        } else {
            text
        }
    }

    /// The same where nothing follows, so that `let` and the like need no brackets.
    pub(super) fn last(&mut self, e: &Expr, needed: Level) -> String {
        self.at(
            e,
            if level(e) == Level::Any {
                Level::Any
            } else {
                needed
            },
        )
    }

    pub(super) fn list(&mut self, items: &[Expr]) -> String {
        self.joined(items, Self::expression)
    }

    pub(super) fn type_name(&self, id: TypeId) -> String {
        self.model
            .qualified(&self.model[id].name, self.model[id].module, self.module)
    }

    /// The name of a definition of the model, if that is what an expression is.
    pub(super) fn global(&self, e: &Expr) -> Option<String> {
        let model = self.model;
        let (name, owner) = match e.kind {
            ExprKind::Value(id) => (&model[id].name, model[id].module),
            ExprKind::Variable(id) | ExprKind::Old(id) => (&model[id].name, model[id].module),
            ExprKind::Function { id, .. } => (&model[id].name, model[id].module),
            ExprKind::Operation { id, .. } => (&model[id].name, model[id].module),
            _ => return None,
        };
        Some(model.qualified(name, owner, self.module))
    }

    fn bare(&mut self, e: &Expr) -> String {
        use ExprKind::*;
        let class = |id: &ModuleId| self.model[*id].name.clone();
        match &e.kind {
            Literal(literal) => Printer::new(self.model, None).print(&literal.into()),
            Local(slot) => self.name(*slot),
            Value(_) | Variable(_) | Operation { .. } => self.global(e).unwrap_or_default(),
            Old(_) => self.global(e).unwrap_or_default() + "~",
            Function { type_arguments, .. } => {
                self.global(e).unwrap_or_default() + &self.type_arguments(type_arguments)
            }
            Instantiate(function, types) => {
                self.at(function, Level::Atom) + &self.type_arguments(types)
            }
            Undefined | Invalid => "undefined".to_owned(),
            Narrow(inner) => self.bare(inner),
            Unary(op, operand) => self.unary(*op, operand),
            Binary(op, a, b) => format!(
                "{} {} {}",
                self.at(a, levels(*op)[1]),
                op.text(),
                self.at(b, levels(*op)[2])
            ),
            If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise),
            Cases(cases) => self.cases(cases),
            Let(definitions, body) => format!(
                "let {} in {}",
                self.joined(definitions, Self::definition),
                self.expression(body)
            ),
            LetBe(choice) => self.let_be(choice),
            Quantified(quantifier, binds, body) => self.binder(keyword(*quantifier), binds, body),
            Iota(_, body) => self.binder("iota", e.binds(), body),
            SetEnum(items) => format!("{{{}}}", self.list(items)),
            SetRange(from, to) => format!(
                "{{{}, ..., {}}}",
                self.expression(from),
                self.expression(to)
            ),
            SetComprehension {
                element,
                binds,
                filter,
            } => format!("{{{}}}", self.comprehension(&[element], binds, filter)),
            SeqEnum(items) => format!("[{}]", self.list(items)),
            SeqComprehension {
                element, filter, ..
            } => format!("[{}]", self.comprehension(&[element], e.binds(), filter)),
            Subsequence { sequence, from, to } => format!(
                "{}({}, ..., {})",
                self.at(sequence, Level::Atom),
                self.expression(from),
                self.expression(to)
            ),
            MapEnum(maplets) if maplets.is_empty() => "{|->}".to_owned(),
            MapEnum(maplets) => format!(
                "{{{}}}",
                self.joined(maplets, |w, (k, v)| w.maplet(&[k, v]))
            ),
            MapComprehension {
                key,
                value,
                binds,
                filter,
            } => format!("{{{}}}", self.comprehension(&[key, value], binds, filter)),
            Tuple(items) => format!("mk_({})", self.list(items)),
            TupleSelect(tuple, index) => format!("{}.#{}", self.at(tuple, Level::Atom), index + 1),
            Token(inner) => format!("mk_token({})", self.expression(inner)),
            Record(id, fields) => {
                let mark = if matches!(e.ty, Type::Maximal(_)) {
                    "!"
                } else {
                    ""
                };
                format!("mk_{}{mark}({})", self.type_name(*id), self.list(fields))
            }
            Mu(record, changes) => {
                let record = self.expression(record);
                format!(
                    "mu({record}, {})",
                    self.joined(changes, |w, (name, v)| format!(
                        "{name} |-> {}",
                        w.expression(v)
                    ))
                )
            }
            Field(base, selector) => self.field(base, selector),
            SeqApply(base, at) | MapApply(base, at) => {
                format!("{}({})", self.at(base, Level::Atom), self.expression(at))
            }
            Apply(callee, arguments) => {
                format!("{}({})", self.at(callee, Level::Atom), self.list(arguments))
            }
            Lambda(function) => self.lambda(function),
            Is(value, ty @ (Type::Number(_) | Type::Bool | Type::Char | Type::Token)) => {
                format!("is_{}({})", self.ty(ty), self.expression(value))
            }
            Is(value, ty) => format!("is_({}, {})", self.expression(value), self.ty(ty)),
            Precondition(function, arguments) => format!(
                "pre_({})",
                self.joined([function].into_iter().chain(arguments), Self::expression)
            ),
            SelfObject => "self".to_owned(),
            New {
                class: id,
                arguments,
                ..
            } => format!("new {}({})", class(id), self.list(arguments)),
            IsOfClass(id, object) => {
                format!("isofclass({}, {})", class(id), self.expression(object))
            }
            IsOfBaseClass(id, object) => {
                format!("isofbaseclass({}, {})", class(id), self.expression(object))
            }
            SameClass(a, b) => format!("sameclass({}, {})", self.expression(a), self.expression(b)),
            SameBaseClass(a, b) => format!(
                "samebaseclass({}, {})",
                self.expression(a),
                self.expression(b)
            ),
            History(..) => self.model.sources.code(e.span).split_whitespace().collect(),
            ThreadId => "threadid".to_owned(),
            Time => "time".to_owned(),
        }
    }

    fn type_arguments(&mut self, types: &[Type]) -> String {
        match types {
            [] => String::new(),
            _ => format!("[{}]", self.joined(types, |writer, ty| writer.ty(ty))),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> String {
        use BinaryOp::*;
        match (op, &operand.kind) {
            (UnaryOp::Not, ExprKind::Binary(inner @ (Eq | Ne | InSet | NotInSet), a, b)) => {
                let opposite = match inner {
                    Eq => Ne,
                    Ne => Eq,
                    InSet => NotInSet,
                    _ => InSet,
                };
                format!(
                    "{} {} {}",
                    self.at(a, Level::Rare),
                    opposite.text(),
                    self.at(b, Level::Rare)
                )
            }
            (UnaryOp::Not, _) => format!("not {}", self.at(operand, Level::Atom)),
            (UnaryOp::Plus | UnaryOp::Minus, _) => {
                format!("{}{}", op.text(), self.at(operand, Level::Atom))
            }
            _ => format!("{} {}", op.text(), self.at(operand, Level::Prefix)),
        }
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> String {
        let start = format!(
            "if {} then {}",
            self.at(condition, Level::Equiv),
            self.at(then, Level::Equiv)
        );
        let gap = if matches!(otherwise.kind, ExprKind::If { .. }) {
            ""
        } else {
            " "
        };
        format!("{start} else{gap}{}", self.expression(otherwise))
    }

    fn cases(&mut self, cases: &Cases<Expr>) -> String {
        let subject = self.expression(&cases.subject);
        let mut alternatives = self.joined(&cases.alternatives, |writer, (patterns, body)| {
            writer.scoped(|writer| {
                let is_constant = matches!(body.kind, ExprKind::Literal(_));
                let patterns = if is_constant {
                    writer.skipped(patterns)
                } else {
                    writer.alternative(patterns)
                };
                format!("{patterns} -> {}", writer.at(body, Level::Equiv))
            })
        });
        if let Some(others) = &cases.others {
            let comma = if alternatives.is_empty() {
                "- ->"
            } else {
                ", others ->"
            };
            alternatives += &format!("{comma} {}", self.expression(others));
        }
        format!("cases {subject}: {alternatives} end")
    }

    fn let_be(&mut self, choice: &LetBe<Expr>) -> String {
        let bind = self.binds(std::slice::from_ref(&choice.bind));
        let condition = choice
            .condition
            .as_ref()
            .map(|c| format!(" be st {}", self.at(c, Level::Equiv)));
        format!(
            "let {bind}{} in {}",
            condition.unwrap_or_default(),
            self.expression(&choice.body)
        )
    }

    fn binder(&mut self, keyword: &str, binds: &[Bind], body: &Expr) -> String {
        format!(
            "{keyword} {} & {}",
            self.binds(binds),
            self.expression(body)
        )
    }

    fn maplet(&mut self, parts: &[&Expr]) -> String {
        let parts: Vec<String> = parts
            .iter()
            .map(|part| self.at(part, Level::Equiv))
            .collect();
        parts.join(" |-> ")
    }

    fn comprehension(
        &mut self,
        element: &[&Expr],
        binds: &[Bind],
        filter: &Option<Expr>,
    ) -> String {
        let binds = self.binds(binds);
        let filter = filter
            .as_ref()
            .map(|filter| format!(" & {}", self.expression(filter)));
        format!(
            "{} | {binds}{}",
            self.maplet(element),
            filter.unwrap_or_default()
        )
    }

    fn field(&mut self, base: &Expr, selector: &Selector) -> String {
        if let ([Selection::Field(id, index)], "") = (&*selector.choices, &*selector.name) {
            let record = self.at(base, Level::Sum);
            let name = self.scope.introduce("field");
            let parts = self.joined(0..self.model.fields(*id).len(), |_, at| {
                if at == *index {
                    name.clone()
                } else {
                    "-".to_owned()
                }
            });
            return format!(
                "(let mk_{}({parts}) = {record} in {name})",
                self.type_name(*id)
            );
        }
        let types = match selector.members().next().map(|member| &member.kind) {
            Some(ExprKind::Function { type_arguments, .. }) => self.type_arguments(type_arguments),
            _ => String::new(),
        };
        format!("{}.{}{types}", self.at(base, Level::Atom), selector.name)
    }

    fn lambda(&mut self, function: &crate::types::Function) -> String {
        let parameter =
            |w: &mut Self, p: &Parameter| format!("{}: {}", w.pattern(&p.pattern), w.ty(&p.ty));
        let parameters = self.joined(function.parameters.iter().flatten(), parameter);
        match &function.body {
            Body::Given(body) => format!("lambda {parameters} & {}", self.expression(body)),
            _ => format!("lambda {parameters} & undefined"),
        }
    }
}

fn keyword(quantifier: Quantifier) -> &'static str {
    match quantifier {
        Quantifier::Forall => "forall",
        Quantifier::Exists => "exists",
        Quantifier::ExistsUnique => "exists1",
    }
}
