//! Writes obligations as VDM that a person would write.

mod expression;
mod pattern;
mod scope;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Goal, Obligation, Recursion, Step, mentions};
use crate::types::*;
use expression::Level;
use scope::Scope;

/// How many levels of `forall` are indented.
const MAX_INDENT: usize = 4;

impl Obligation {
    /// As valid VDM, a line for each step, indented by nesting. The last line is the goal.
    pub(crate) fn lines(&self, model: &Model) -> Vec<String> {
        let mut writer = Writer::new(model, self);
        let mut lines = Vec::new();
        let mut depth = 0;
        let mut line = |text: String, opens: bool| {
            lines.push("  ".repeat(depth.min(MAX_INDENT)) + &text);
            depth += usize::from(opens);
        };
        if let Goal::Terminates(call) = &self.goal {
            line(writer.measures(call), true);
        }
        let mut closers = String::new();
        let (idle, mut supposed) = (self.idle_state(), FxHashSet::default());
        for step in &self.steps {
            match &**step {
                Step::Forall(binds) => {
                    let binds = telling(binds, &idle);
                    if !binds.is_empty() {
                        line(format!("forall {} &", writer.binds(&binds)), true);
                    }
                }
                Step::Assume(condition) => {
                    let text = writer.at(condition, Level::Or);
                    if supposed.insert(text.clone()) {
                        line(text + " =>", false);
                    }
                }
                Step::Let(definition) => {
                    line(format!("let {} in", writer.definition(definition)), false)
                }
                Step::Case {
                    subject,
                    skipped,
                    taken,
                } => {
                    line(writer.case(subject, skipped, taken), false);
                    closers.insert_str(
                        0,
                        if taken.is_empty() {
                            " end"
                        } else {
                            ", others -> true end"
                        },
                    );
                }
            }
        }
        let follows_arrow = matches!(self.steps.last().map(|step| &**step), Some(Step::Assume(_)));
        line(writer.goal(&self.goal, follows_arrow) + &closers, false);
        lines
    }

    /// As valid VDM on one line.
    pub(crate) fn text(&self, model: &Model) -> String {
        let lines = self.lines(model);
        let parts: Vec<&str> = lines.iter().map(|line| line.trim_start()).collect();
        parts.join(" ")
    }

    /// The locals for `self` and the state that only callees touch.
    fn idle_state(&self) -> Vec<LocalId> {
        let mut used: FxHashSet<LocalId> = self.nodes().flat_map(mentions).collect();
        let is_on_self = |e: &Expr| matches!(e.kind, ExprKind::Operation { .. });
        if self.nodes().flat_map(Node::expressions).any(is_on_self) {
            used.extend(self.entry.receiver);
        }
        let state = self.entry.state.iter().map(|(_, slot)| *slot);
        state
            .chain(self.entry.receiver)
            .filter(|slot| !used.contains(slot))
            .collect()
    }
}

/// Some binds without the names that are idle.
fn telling(binds: &[Bind], idle: &[LocalId]) -> Vec<Bind> {
    let is_idle = |pattern: &Pattern| {
        pattern.bound().next().is_some() && pattern.bound().all(|slot| idle.contains(&slot))
    };
    let mut binds = binds.to_vec();
    binds.retain(|bind| !bind.patterns.iter().all(is_idle));
    for pattern in binds.iter_mut().flat_map(|bind| &mut bind.patterns) {
        if let PatternKind::Record(_, fields) = &mut pattern.kind {
            for field in fields.iter_mut().filter(|field| is_idle(field)) {
                field.kind = PatternKind::Ignore;
            }
        }
    }
    binds
}

/// Writes the parts of one obligation. A local keeps its own name unless that would hide another.
pub struct Writer<'a> {
    model: &'a Model,
    module: ModuleId,
    locals: &'a [Local],
    names: FxHashMap<LocalId, String>,
    scope: Scope,
    measure_names: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model, obligation: &'a Obligation) -> Writer<'a> {
        let mut writer = Writer {
            model,
            module: obligation.module,
            locals: &obligation.locals,
            names: FxHashMap::default(),
            scope: Scope::default(),
            measure_names: Vec::new(),
        };
        let expressions = obligation.nodes().flat_map(Node::expressions);
        // No local can hide a name after a dot.
        let mut members: Vec<&Expr> = Vec::new();
        let global = |e: &'a Expr| {
            if let ExprKind::Field(_, selector) = &e.kind {
                members.extend(selector.members());
            }
            writer
                .global(e)
                .filter(|_| !members.iter().any(|member| member.is_same(e)))
        };
        let globals: FxHashSet<String> = expressions.filter_map(global).collect();
        writer.scope.reserve(globals);
        writer
    }

    /// A writer that has come to the goal, and so knows each step's names as the text has them.
    pub fn at_goal(model: &'a Model, obligation: &'a Obligation) -> Writer<'a> {
        let mut writer = Writer::new(model, obligation);
        for step in &obligation.steps {
            match &**step {
                Step::Forall(binds) => writer.binds(binds),
                Step::Let(definition) => writer.definition(definition),
                Step::Case {
                    subject,
                    skipped,
                    taken,
                } => writer.case(subject, skipped, taken),
                Step::Assume(_) => continue,
            };
        }
        writer
    }

    pub fn expression(&mut self, e: &Expr) -> String {
        self.at(e, Level::Any)
    }

    /// The name of a local that has been bound.
    pub fn name(&self, slot: LocalId) -> String {
        let own = || {
            self.locals
                .get(slot.index())
                .map_or_else(String::new, |local| local.name.to_string())
        };
        self.names.get(&slot).cloned().unwrap_or_else(own)
    }

    fn introduce(&mut self, slot: LocalId) -> String {
        self.names.remove(&slot);
        let own = self.name(slot);
        let name = self.scope.introduce(&own);
        self.names.insert(slot, name.clone());
        name
    }

    /// Writes something whose names go out of scope after it.
    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let depth = self.scope.depth();
        let text = write(self);
        self.scope.leave(depth);
        text
    }

    fn ty(&self, ty: &Type) -> String {
        self.model.show_type(ty, self.module)
    }

    fn case(&mut self, subject: &Expr, skipped: &[Pattern], taken: &[Pattern]) -> String {
        let mut text = format!("cases {}:", self.expression(subject));
        if !skipped.is_empty() {
            text += &format!(
                " {} -> true,",
                self.scoped(|writer| writer.skipped(skipped))
            );
        }
        match taken.is_empty() {
            true => text + " others ->",
            false => format!("{text} {} ->", self.alternative(taken)),
        }
    }

    /// Binds the measures that a call without one supposes.
    fn measures(&mut self, call: &Recursion) -> String {
        let mut binds = vec![self.measure("rank", &call.before)];
        if call.call.is_some_and(|(caller, callee)| caller != callee) {
            binds.push(self.measure("next_rank", &call.after));
        }
        format!("exists {} &", binds.join(", "))
    }

    fn measure(&mut self, name: &str, inputs: &[Expr]) -> String {
        let signature = Signature {
            parameters: inputs.iter().map(|e| e.ty.clone()).collect(),
            result: Type::NAT,
            total: true,
        };
        let name = self.scope.introduce(name);
        self.measure_names.push(name.clone());
        format!("{name}: {}", self.ty(&Type::Function(signature.into())))
    }

    fn goal(&mut self, goal: &Goal, follows_arrow: bool) -> String {
        match goal {
            Goal::Holds(e) if follows_arrow => self.last(e, Level::Implies),
            Goal::Holds(e) => self.expression(e),
            Goal::Defined(e, _) => format!("is_({}, {})", self.expression(e), self.ty(&e.ty)),
            Goal::Terminates(call) => {
                let (after, before) = (self.list(&call.after), self.list(&call.before));
                let name = |name: Option<&String>| name.cloned().unwrap_or_default();
                let (callee, caller) = (
                    name(self.measure_names.last()),
                    name(self.measure_names.first()),
                );
                format!("{callee}({after}) < {caller}({before})")
            }
        }
    }
}
