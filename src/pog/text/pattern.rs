//! Writes patterns, binds and local definitions, which bring names into scope.

use super::Writer;
use super::expression::Level;
use crate::pog::formula::is_too_special;
use crate::source::Release;
use crate::types::*;

impl Writer<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern) -> String {
        self.pattern_with(pattern, &mut Self::introduce)
    }

    /// A pattern whose names are in scope already.
    pub fn bound_pattern(&mut self, pattern: &Pattern) -> String {
        self.pattern_with(pattern, &mut |writer, slot| writer.name(slot))
    }

    /// Patterns that share their names.
    pub(super) fn alternative(&mut self, patterns: &[Pattern]) -> String {
        let mut seen = Vec::new();
        let mut name = |writer: &mut Self, slot| match seen.contains(&slot) {
            true => writer.name(slot),
            false => {
                seen.push(slot);
                writer.introduce(slot)
            }
        };
        self.joined(patterns, |writer, pattern| {
            writer.pattern_with(pattern, &mut name)
        })
    }

    /// Patterns whose names nothing reads, except a repeat within them.
    pub(super) fn skipped(&mut self, patterns: &[Pattern]) -> String {
        self.joined(patterns, |writer, pattern| {
            let repeated: Vec<LocalId> = crate::pog::mentions(pattern.into()).collect();
            writer.pattern_with(
                pattern,
                &mut |writer, slot| match repeated.contains(&slot) {
                    true => writer.introduce(slot),
                    false => "-".to_owned(),
                },
            )
        })
    }

    fn pattern_with(
        &mut self,
        pattern: &Pattern,
        name: &mut dyn FnMut(&mut Self, LocalId) -> String,
    ) -> String {
        use PatternKind::*;
        let mut list = |writer: &mut Self, parts: &[Pattern]| {
            writer.joined(parts, |w, part| w.pattern_with(part, name))
        };
        match &pattern.kind {
            Ignore => "-".to_owned(),
            Bind(slot) => name(self, *slot),
            Repeat(slot) => self.name(*slot),
            Value(e) if matches!(e.kind, ExprKind::Literal(_)) => self.expression(e),
            Value(e) => format!("({})", self.expression(e)),
            Tuple(parts) => format!("mk_({})", list(self, parts)),
            Record(id, parts) => format!("mk_{}({})", self.type_name(*id), list(self, parts)),
            SetEnum(parts) => format!("{{{}}}", list(self, parts)),
            SeqEnum(parts) => format!("[{}]", list(self, parts)),
            SetUnion(a, b) => format!(
                "{} union {}",
                self.pattern_with(a, name),
                self.pattern_with(b, name)
            ),
            SeqConcat(a, b) => format!(
                "{} ^ {}",
                self.pattern_with(a, name),
                self.pattern_with(b, name)
            ),
            MapUnion(a, b) => format!(
                "{} munion {}",
                self.pattern_with(a, name),
                self.pattern_with(b, name)
            ),
            MapEnum(maplets) if maplets.is_empty() => "{|->}".to_owned(),
            MapEnum(maplets) => {
                let maplet = |w: &mut Self, (k, v): &(Pattern, Pattern)| {
                    format!(
                        "{} |-> {}",
                        w.pattern_with(k, name),
                        w.pattern_with(v, name)
                    )
                };
                format!("{{{}}}", self.joined(maplets, maplet))
            }
            Object(class, fields) => {
                let field = |w: &mut Self, (id, part): &(VariableId, Pattern)| {
                    format!("{} |-> {}", w.model[*id].name, w.pattern_with(part, name))
                };
                format!(
                    "obj_{}({})",
                    self.model[*class].name,
                    self.joined(fields, field)
                )
            }
        }
    }

    fn domain(&mut self, domain: &Domain) -> String {
        match domain {
            Domain::Set(set) => format!(" in set {}", self.at(set, Level::Sum)),
            Domain::Seq(sequence) if self.model.language.release == Release::Classic => {
                format!(" in set elems {}", self.at(sequence, Level::Prefix))
            }
            Domain::Seq(sequence) => format!(" in seq {}", self.at(sequence, Level::Sum)),
            Domain::Type(ty) => format!(": {}", self.ty(ty)),
        }
    }

    pub(super) fn binds(&mut self, binds: &[Bind]) -> String {
        let domains: Vec<String> = binds.iter().map(|bind| self.domain(&bind.domain)).collect();
        let bind = |w: &mut Self, (bind, domain): (&Bind, String)| {
            w.joined(&bind.patterns, Self::pattern) + &domain
        };
        self.joined(binds.iter().zip(domains), bind)
    }

    pub(super) fn definition(&mut self, definition: &LocalDefinition) -> String {
        match definition {
            LocalDefinition::Value(bind, value) => {
                // `let x = a in set s in …` would be hard to read, for people and parsers.
                let declared = self.needed_type(&bind.pattern, value);
                let value = self.at(value, Level::Sum);
                let domain = bind.domain.as_ref().or(declared.as_ref());
                let domain = domain.map(|domain| self.domain(domain));
                format!(
                    "{}{} = {value}",
                    self.pattern(&bind.pattern),
                    domain.unwrap_or_default()
                )
            }
            LocalDefinition::Function(slot, function) => {
                let name = self.introduce(*slot);
                self.scoped(|writer| writer.function(&name, function))
            }
        }
    }

    /// The type of a name, where its value does not show enough of it.
    fn needed_type(&self, pattern: &Pattern, value: &Expr) -> Option<Domain> {
        let PatternKind::Bind(slot) = pattern.kind else {
            return None;
        };
        let ty = &self.locals.get(slot.index())?.ty;
        is_too_special(self.model, value, ty).then(|| Domain::Type(ty.clone()))
    }

    fn function(&mut self, name: &str, function: &Function) -> String {
        let parameters = self.joined(&function.type_parameters, |_, name| format!("@{name}"));
        let parameters = if parameters.is_empty() {
            parameters
        } else {
            format!("[{parameters}]")
        };
        let mut text = format!(
            "{name}{parameters}: {} {name}",
            self.ty(&Type::Function(function.signature.clone()))
        );
        for group in &function.parameters {
            text += &format!(
                "({})",
                self.joined(group, |w, parameter| w.pattern(&parameter.pattern))
            );
        }
        match &function.body {
            Body::Given(body) => text += &format!(" == {}", self.at(body, Level::Sum)),
            _ => text += " == is not yet specified",
        }
        if let Some(pre) = &function.pre {
            text += &format!(" pre {}", self.at(&pre.expression, Level::Sum));
        }
        text
    }

    pub(super) fn joined<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> String,
    ) -> String {
        let texts: Vec<String> = items.into_iter().map(|item| write(self, item)).collect();
        texts.join(", ")
    }
}
