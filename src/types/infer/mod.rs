//! Checks the text of one definition against a model whose signatures are known.

mod apply;
mod assignment;
mod binary;
mod binds;
mod collections;
mod declared;
mod expression;
mod fit;

mod frame;
mod function;
mod heading;
mod lookup;
mod loops;
mod measure;
mod names;
mod objects;
mod operand;
mod operation;
mod patterns;
mod records;
mod returns;
mod statement;
mod unary;
mod written;

pub(super) use lookup::suggest;

use super::namespace::Item;
use super::*;
use crate::source::{Diagnostic, Release, Severity, Span, Symbol};
use crate::syntax::ast;
use frame::{Frame, SlotKind};

/// The number by which `@Warning` silences an unused definition.
pub(super) const UNUSED: u32 = 5000;

/// Checks an expression as a console would: in a module's scope, with every other module in reach.
/// The given locals take the first slots.
pub fn check_expression(
    model: &Model,
    module: ModuleId,
    locals: &[(Symbol, Type)],
    expr: &ast::Expr,
) -> Result<Snippet, Vec<Diagnostic>> {
    let mut checker = Checker::new(model, module, Place::Console);
    for (name, ty) in locals {
        let local = checker.frame.add(name.clone(), ty.clone(), expr.span);
        checker.frame.reveal(local);
    }
    let expression = checker.expr(expr);
    if !checker.findings.is_faulty {
        return Ok(checker.snippet(expression));
    }
    let mut errors = checker.findings.diagnostics;
    errors.retain(Diagnostic::is_error);
    if errors.is_empty() {
        let message = "this uses a definition that has an error";
        errors.push(Diagnostic::error(expr.span, message));
    }
    Err(errors)
}

/// The mark of a mistake that has been reported, here or in a definition that this one uses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reported;

pub(super) type Checked<T> = Result<T, Reported>;

/// The kind of text being checked, which decides what it may read and call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// A function, or a clause of a type.
    Function,
    Value,
    /// A precondition of an operation, or an instance invariant.
    Condition,
    Postcondition,
    Permission,
    /// An operation's body, a thread, a trace, or a variable's initial value.
    Action,
    Console,
}

/// What checking a definition found, apart from its tree.
#[derive(Debug, Default)]
pub(super) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the definition must be set aside.
    pub is_faulty: bool,
    pub used: Vec<Item>,
    /// The values that it uses whose types are not yet known.
    pub awaited: Vec<ValueId>,
}

pub(super) struct Checker<'m> {
    pub model: &'m Model,
    module: ModuleId,
    place: Place,
    /// Whether the definition is static, and so has no `self`.
    pub is_static: bool,
    pub type_parameters: Vec<Symbol>,
    /// The operation whose body this is.
    operation: Option<&'m Operation>,
    /// What the operation's `ext` clause lists, if it has one.
    externals: Option<Vec<External>>,
    frame: Frame,
    pub findings: Findings,
    /// In the whole model.
    pub errors_so_far: usize,
}

impl<'m> Checker<'m> {
    pub fn new(model: &'m Model, module: ModuleId, place: Place) -> Checker<'m> {
        Checker {
            model,
            module,
            place,
            is_static: place == Place::Value,
            type_parameters: Vec::new(),
            operation: None,
            externals: None,
            frame: Frame::default(),
            findings: Findings::default(),
            errors_so_far: 0,
        }
    }

    /// An expression with the frame so far. It is `Invalid` if anything was wrong.
    pub fn snippet(&self, expression: Expr) -> Snippet {
        let expression = if self.findings.is_faulty {
            Expr::invalid(expression.span)
        } else {
            expression
        };
        let locals = self.frame.locals();
        Snippet { locals, expression }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(span, message))
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.findings.diagnostics.push(diagnostic);
        self.errors_so_far += 1;
        self.give_up()
    }

    /// Sets the definition aside for a mistake that was reported elsewhere.
    pub fn give_up(&mut self) -> Reported {
        self.findings.is_faulty = true;
        Reported
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.findings.diagnostics.push(warning);
    }

    /// Checks an annotation, whose mistakes are only warnings. Gives nothing if it has any.
    fn annotation<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let was_faulty = std::mem::take(&mut self.findings.is_faulty);
        let before = self.findings.diagnostics.len();
        let checked = check(self);
        for diagnostic in &mut self.findings.diagnostics[before..] {
            if diagnostic.is_error() {
                diagnostic.severity = Severity::Warning;
                diagnostic
                    .message
                    .push_str(", so the annotation is ignored");
            }
        }
        let is_faulty = std::mem::replace(&mut self.findings.is_faulty, was_faulty);
        (!is_faulty).then_some(checked)
    }

    fn at<T>(&mut self, place: Place, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place, place);
        let checked = check(self);
        self.place = outer;
        checked
    }

    fn show(&self, ty: &Type) -> String {
        match ty {
            Type::Nil => "nil".into(),
            _ => self.model.show_type(ty, self.module),
        }
    }

    fn has_classes(&self) -> bool {
        self.model.language.dialect.has_classes()
    }

    fn is_classic(&self) -> bool {
        self.model.language.release == Release::Classic
    }
}

/// "1 field", "2 fields".
fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
