//! Reads a file whose lines are `<type bind> = <set expression>`.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::eval::{Evaluator, Frame, Printer, Stop, Value};
use crate::source::{Diagnostic, FileId, SourceFile, Sources, Span};
use crate::strategy::bench::{Bind, Test};
use crate::types::{Domain, Model, ModuleId, Snippet, Type};
use crate::{host, load, syntax};

/// The budget of one line's expression.
const LINE_STEPS: u64 = 10_000_000;
/// How much of a value an error shows, in bytes.
const MAX_SHOWN: usize = 80;

/// What a user's file says.
pub struct Values {
    /// The model's files, and then this one.
    pub sources: Sources,
    /// The lines that are not used.
    pub faults: Vec<Fault>,
    entries: Vec<Entry>,
}

/// A line, as one module understands it.
struct Entry {
    /// Without spaces.
    patterns: Vec<String>,
    bind: Span,
    ty: Type,
    values: Vec<Value>,
}

impl Entry {
    fn is_for(&self, bind: &Bind) -> bool {
        let name = || String::from_iter(bind.name().split_whitespace());
        self.ty == bind.ty && self.patterns.contains(&name())
    }
}

/// Why a line is not used.
pub struct Fault {
    pub error: Diagnostic,
    /// Whether the line is wrong even if the model has static errors.
    pub is_certain: bool,
}

impl Fault {
    fn certain(error: Diagnostic) -> Fault {
        Fault {
            error,
            is_certain: true,
        }
    }

    fn doubtful(error: Diagnostic) -> Fault {
        Fault {
            error,
            is_certain: false,
        }
    }
}

impl Values {
    pub fn read(path: &Path, evaluator: &mut Evaluator) -> Result<Values, String> {
        let name = path.display().to_string();
        let text = host::read(path)
            .map_err(|error| format!("cannot read the values in `{name}`: {error}"))?;
        let mut file = SourceFile::new(name, text);
        file.path = Some(path.into());
        Ok(Values::parse(file, evaluator))
    }

    pub(super) fn parse(file: SourceFile, evaluator: &mut Evaluator) -> Values {
        let mut sources = evaluator.model().sources.clone();
        let file = sources.add(file);
        let (text, mut entries, mut faults) = (sources[file].code(), Vec::new(), Vec::new());
        for tokens in lines(text) {
            let line = Line::of(file, text, &tokens).map_err(Fault::certain);
            match line.and_then(|line| line.entries(evaluator)) {
                Ok(found) => entries.extend(found),
                Err(fault) => faults.push(fault),
            }
        }
        Values {
            sources,
            faults,
            entries,
        }
    }

    /// The type binds of the lines that are for none of these binds.
    pub fn unmatched(&self, binds: impl Iterator<Item = Bind>) -> Vec<Span> {
        let mut lines = Vec::from_iter(self.entries.chunk_by(|a, b| a.bind == b.bind));
        for bind in binds {
            lines.retain(|line| !line.iter().any(|it| it.is_for(&bind)));
            if lines.is_empty() {
                break;
            }
        }
        lines.iter().map(|line| line[0].bind).collect()
    }

    /// The values of all lines with this bind's name and type.
    pub(super) fn of(&self, bind: &Bind) -> Option<Arc<[Value]>> {
        let entries = self.entries.iter().filter(|it| it.is_for(bind));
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
    fn entries(&self, evaluator: &mut Evaluator) -> Result<Vec<Entry>, Fault> {
        let model = evaluator.model();
        let (mut entries, mut faults) = (Vec::<Entry>::new(), Vec::new());
        for scope in (0..model.modules.len()).map(|at| ModuleId(at as u32)) {
            let ty = self.ty(model, scope);
            if entries.iter().any(|it| ty.as_ref() == Ok(&it.ty)) {
                continue;
            }
            let entry = ty
                .map_err(|error| (2, Fault::doubtful(error)))
                .and_then(|ty| {
                    let set = compile(model, scope, &self.text[self.set.range()], self.set);
                    let set = set.map_err(|error| (1, Fault::doubtful(error)))?;
                    let values = self.values(&set, &ty, scope, evaluator);
                    Ok(Entry {
                        patterns: self.patterns.clone(),
                        bind: self.bind,
                        values: values.map_err(|fault| (0, fault))?,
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
            Some((_, fault)) if entries.is_empty() => Err(fault),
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
    ) -> Result<Vec<Value>, Fault> {
        let model = evaluator.model();
        let show = |value: &Value| {
            let printer = Printer::new(model, Some(scope));
            printer.with_limit(MAX_SHOWN).print(value)
        };
        let fault = |why: String, stop: Option<&Stop>| Fault {
            error: Diagnostic::error(self.set, why),
            is_certain: !matches!(stop, Some(Stop::Unknown(_))),
        };
        evaluator.reset(LINE_STEPS, &[]);
        let outcome = evaluator.eval(&set.expression, &mut Frame::new(set.locals.len()));
        let set = outcome.map_err(|stop| fault(stop.to_string(), Some(&stop)))?;
        if !Test::default().can_hold(&set) {
            let why = "a file of values holds no objects, functions or inexact numbers";
            return Err(fault(why.to_owned(), None));
        }
        let Value::Set(members) = &set else {
            let why = format!("expected a set, but this is `{}`", show(&set));
            return Err(fault(why, None));
        };
        for member in members.iter() {
            evaluator.refuel(LINE_STEPS);
            let stop = match evaluator.has_type(member, ty) {
                Ok(true) => continue,
                outcome => outcome.err(),
            };
            let (member, ty) = (show(member), model.show_type(ty, scope));
            let mut why = format!("`{member}` is not a value of `{ty}`");
            why.extend(
                stop.iter()
                    .map(|it| format!(", as far as can be told: {it}")),
            );
            return Err(fault(why, stop.as_ref()));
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
