//! Reads a file whose lines are `<type bind> = <set expression>`.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::eval::{Evaluator, Frame, Printer, Value};
use crate::source::{Diagnostic, FileId, SourceFile, Sources, Span};
use crate::strategy::bench::{Bind, Test};
use crate::types::{Domain, Model, ModuleId, Snippet, Type};
use crate::{host, load, syntax};

/// The budget of one line's expression.
const LINE_STEPS: u64 = 10_000_000;
/// How much of a value an error shows, in bytes.
const MAX_SHOWN: usize = 80;

/// What a user's file says.
#[derive(Default)]
pub struct Values(Vec<Entry>);

struct Entry {
    /// Without spaces.
    patterns: Vec<String>,
    ty: Type,
    values: Vec<Value>,
}

/// What is wrong with the file.
#[derive(Debug)]
pub struct Fault {
    /// The file alone.
    pub sources: Sources,
    pub errors: Vec<Diagnostic>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(error) = self.errors.first() else {
            return Ok(());
        };
        if let Some(span) = error.span {
            let line = self.sources.position(span).line;
            write!(f, "{}:{line}: ", self.sources[span.file].name)?;
        }
        f.write_str(&error.message)
    }
}

impl Values {
    pub fn read(path: &Path, evaluator: &mut Evaluator) -> Result<Values, Fault> {
        let name = path.display().to_string();
        match host::read(path) {
            Ok(text) => Values::parse(SourceFile::new(name, text), evaluator),
            Err(error) => {
                let message = format!("cannot read the values in `{name}`: {error}");
                Err(Fault {
                    sources: Sources::default(),
                    errors: vec![Diagnostic::error(None, message)],
                })
            }
        }
    }

    pub(super) fn parse(file: SourceFile, evaluator: &mut Evaluator) -> Result<Values, Fault> {
        let mut sources = Sources::default();
        let file = sources.add(file);
        let (text, mut entries, mut errors) = (sources[file].code(), Vec::new(), Vec::new());
        for tokens in lines(text) {
            match Line::of(file, text, &tokens).and_then(|line| line.entries(evaluator)) {
                Ok(found) => entries.extend(found),
                Err(error) => errors.push(error),
            }
        }
        match errors.is_empty() {
            true => Ok(Values(entries)),
            false => Err(Fault { sources, errors }),
        }
    }

    /// The values of all lines with this bind's name and type.
    pub(super) fn of(&self, bind: &Bind) -> Option<Arc<[Value]>> {
        let name: String = bind.name().split_whitespace().collect();
        let is_for = |entry: &&Entry| entry.ty == bind.ty && entry.patterns.contains(&name);
        let entries = self.0.iter().filter(is_for);
        let values: Arc<[Value]> = entries.flat_map(|it| it.values.clone()).collect();
        (!values.is_empty()).then_some(values)
    }
}

/// A token, and whether it is outside all brackets.
type Token = (Range<usize>, bool);

/// A line ends at a `;` or a line break, but goes on inside brackets and after its `=`.
fn lines(text: &str) -> Vec<Vec<Token>> {
    let (mut lines, mut line, mut depth) = (Vec::new(), Vec::<Token>::new(), 0_usize);
    for token in syntax::scan(text).0 {
        let word = &text[token.clone()];
        let is_broken = line.last().is_some_and(|(last, _)| {
            &text[last.clone()] != "=" && text[last.end..token.start].contains('\n')
        });
        if depth == 0 && (is_broken || word == ";") {
            lines.push(std::mem::take(&mut line));
        }
        if depth > 0 || word != ";" {
            line.push((token, depth == 0));
        }
        match word {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    lines.push(line);
    lines.retain(|line| !line.is_empty());
    lines
}

struct Line<'t> {
    text: &'t str,
    patterns: Vec<String>,
    bind: Span,
    set: Span,
}

impl<'t> Line<'t> {
    fn of(file: FileId, text: &'t str, tokens: &[Token]) -> Result<Line<'t>, Diagnostic> {
        let is = |sign| move |(at, is_outer): &Token| *is_outer && &text[at.clone()] == sign;
        let span =
            |part: &[Token]| Some(Span::new(file, part.first()?.0.start..part.last()?.0.end));
        let split = || {
            let equals = tokens.iter().position(is("="))?;
            let colon = tokens[..equals].iter().position(is(":"))?;
            let pattern = |part: &[Token]| {
                let words = part.iter().map(|(at, _)| &text[at.clone()]);
                words.collect::<String>()
            };
            Some(Line {
                text,
                patterns: tokens[..colon].split(is(",")).map(pattern).collect(),
                bind: span(&tokens[..equals])?,
                set: span(&tokens[equals + 1..])?,
            })
        };
        split().ok_or_else(|| {
            Diagnostic::error(span(tokens), "expected `<type bind> = <set expression>`")
                .with_hint("for example, `count: nat = {0, ..., 9}`")
        })
    }

    /// A line counts in each module in which it makes sense. It is at fault if there is none, and
    /// the module in which it got furthest says why.
    fn entries(&self, evaluator: &mut Evaluator) -> Result<Vec<Entry>, Diagnostic> {
        let model = evaluator.model();
        let (mut entries, mut faults) = (Vec::<Entry>::new(), Vec::new());
        for scope in (0..model.modules.len()).map(|at| ModuleId(at as u32)) {
            let entry = self.ty(model, scope).map_err(|error| (2, error));
            if entries.iter().any(|it| entry.as_ref() == Ok(&it.ty)) {
                continue;
            }
            let entry = entry.and_then(|ty| {
                let set = &self.text[self.set.range()];
                let set = compile(model, scope, set, self.set).map_err(|error| (1, error))?;
                let values = self.values(&set, &ty, scope, evaluator);
                Ok(Entry {
                    patterns: self.patterns.clone(),
                    values: values.map_err(|why| (0, Diagnostic::error(self.set, why)))?,
                    ty,
                })
            });
            match entry {
                Ok(entry) => entries.push(entry),
                Err(fault) => faults.push(fault),
            }
        }
        match faults
            .into_iter()
            .min_by_key(|(stages_left, _)| *stages_left)
        {
            Some((_, error)) if entries.is_empty() => Err(error),
            _ => Ok(entries),
        }
    }

    fn ty(&self, model: &Model, scope: ModuleId) -> Result<Type, Diagnostic> {
        let formula = format!("forall {} & true", &self.text[self.bind.range()]);
        let snippet = compile(model, scope, &formula, self.bind)?;
        match Vec::from_iter(snippet.expression.binds().iter().map(|it| &it.domain))[..] {
            [Domain::Type(ty)] => Ok(ty.clone()),
            _ => Err(Diagnostic::error(
                self.bind,
                "expected one type bind, such as `count: nat`",
            )),
        }
    }

    fn values(
        &self,
        set: &Snippet,
        ty: &Type,
        scope: ModuleId,
        evaluator: &mut Evaluator,
    ) -> Result<Vec<Value>, String> {
        let model = evaluator.model();
        let show = |value: &Value| {
            let printer = Printer::new(model, Some(scope));
            printer.with_limit(MAX_SHOWN).print(value)
        };
        evaluator.reset(LINE_STEPS, &[]);
        let outcome = evaluator.eval(&set.expression, &mut Frame::new(set.locals.len()));
        let set = outcome.map_err(|stop| stop.to_string())?;
        if !Test::default().can_hold(&set) {
            return Err(
                "a file of values holds no objects, functions or inexact numbers".to_owned(),
            );
        }
        let Value::Set(members) = &set else {
            return Err(format!("expected a set, but this is `{}`", show(&set)));
        };
        for member in members.iter() {
            evaluator.refuel(LINE_STEPS);
            let doubt = match evaluator.has_type(member, ty) {
                Ok(true) => continue,
                Ok(false) => String::new(),
                Err(stop) => format!(", as far as can be told: {stop}"),
            };
            let (member, ty) = (show(member), model.show_type(ty, scope));
            return Err(format!("`{member}` is not a value of `{ty}`{doubt}"));
        }
        Ok(members.to_vec())
    }
}

/// Puts the first error at the place that the text came from.
fn compile(model: &Model, scope: ModuleId, text: &str, place: Span) -> Result<Snippet, Diagnostic> {
    let snippet = load::expression(model, scope, text).snippet;
    snippet.map_err(|errors| match errors.into_iter().next() {
        Some(error) => Diagnostic {
            span: Some(place),
            ..error
        },
        None => Diagnostic::error(place, "this cannot be read"),
    })
}
