//! Takes a model from its files to a typed tree.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::project::{self, Project, library};
pub use crate::project::{Options, ProjectError as LoadError};
use crate::source::{Diagnostic, FileId, Language, SourceFile, Sources, Span, Symbol};
use crate::stopwatch::timed;
use crate::syntax;
use crate::syntax::ast::{DefinitionKind, Document, Ident, Unit, UnitKind};
use crate::types::{self, Model, ModuleId, Snippet, Type};

/// A model, with whatever is wrong in it.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub model: Arc<Model>,
    /// In the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Which of the diagnostics are syntax errors.
    pub syntax_errors: Vec<usize>,
    /// The name of its folder, or of its only file.
    pub name: String,
    /// The folder in which the model may read files. Empty if it has none.
    pub root: PathBuf,
}

impl Loaded {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Loads these files and folders as one model. No path at all means the current folder.
pub fn load(paths: &[PathBuf], options: &Options) -> Result<Loaded, LoadError> {
    load_for("", paths, options)
}

/// Loads a model together with the libraries that an expression names.
pub fn load_for(
    expression: &str,
    paths: &[PathBuf],
    options: &Options,
) -> Result<Loaded, LoadError> {
    project::open(paths, options).map(|project| analyse(project, expression))
}

/// Loads a model as an editor has it.
pub fn with_unsaved(
    paths: &[PathBuf],
    options: &Options,
    unsaved: &project::Unsaved,
) -> Result<Loaded, LoadError> {
    project::open_with(paths, options, unsaved).map(|project| analyse(project, ""))
}

/// Loads a model that is not on disk. A name such as `a.vdmpp` gives the dialect.
pub fn from_text(name: &str, text: &str) -> Loaded {
    from_text_with(name, text, &Options::default())
}

pub fn from_text_with(name: &str, text: &str, options: &Options) -> Loaded {
    analyse(project::from_text(name, text, options), "")
}

/// A model as it would be with other text in one place.
pub fn with_replacement(model: &Model, place: Span, text: &str) -> Loaded {
    let mut sources = Sources::default();
    for (id, file) in model.sources.iter() {
        let mut code = file.code().to_owned();
        if id == place.file {
            code.replace_range(place.range(), text);
        }
        let mut copy = SourceFile::new(&file.name, code);
        copy.builtin = file.builtin;
        sources.add(copy);
    }
    let project = Project {
        name: String::new(),
        root: PathBuf::new(),
        language: model.language,
        sources,
        warnings: Vec::new(),
    };
    analyse(project, "")
}

fn analyse(project: Project, expression: &str) -> Loaded {
    let mut parsed = Parsed {
        language: project.language,
        sources: project.sources,
        documents: Vec::new(),
        diagnostics: project.warnings,
    };
    timed("parsing", || {
        for file in 0..parsed.sources.iter().count() {
            parsed.parse(FileId(file as u32));
        }
        parsed.ensure_a_unit();
        parsed.add_libraries(&SourceFile::new("", expression));
    });
    let (model, found) = timed("type checking", || {
        types::check(parsed.sources, &parsed.documents, parsed.language)
    });
    let mut diagnostics = parsed.diagnostics.clone();
    diagnostics.extend(found);
    let is_builtin = |file| model.sources.get(file).is_some_and(|file| file.builtin);
    diagnostics.retain(|it| it.is_error() || !it.span.is_some_and(|span| is_builtin(span.file)));
    diagnostics.sort_by_key(|it| (it.span, it.severity));
    diagnostics.dedup();
    let errors = parsed.diagnostics.iter().filter(|it| it.is_error());
    let places: FxHashSet<_> = errors.map(|it| it.span).collect();
    let is_syntax =
        |at: &usize| diagnostics[*at].is_error() && places.contains(&diagnostics[*at].span);
    Loaded {
        model: Arc::new(model),
        syntax_errors: (0..diagnostics.len()).filter(is_syntax).collect(),
        diagnostics,
        name: project.name,
        root: project.root,
    }
}

struct Parsed {
    language: Language,
    sources: Sources,
    documents: Vec<Document>,
    diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    fn parse(&mut self, id: FileId) {
        let (document, errors) = syntax::parse_document(id, &self.sources[id], self.language);
        self.documents.push(document);
        self.diagnostics.extend(errors);
    }

    /// Gives a model of empty files one module or class, as a scope for expressions.
    fn ensure_a_unit(&mut self) {
        let is_empty = self.documents.iter().all(|it| it.units.is_empty());
        let Some(document) = self.documents.first_mut().filter(|_| is_empty) else {
            return;
        };
        let span = Span::default();
        document.units.push(Unit {
            kind: if self.language.dialect.has_classes() {
                UnitKind::Class
            } else {
                UnitKind::Flat
            },
            name: Ident {
                text: "DEFAULT".into(),
                span,
            },
            superclasses: Vec::new(),
            imports: Vec::new(),
            exports: None,
            definitions: Vec::new(),
            span,
        });
    }

    /// Adds each standard library that the model names and does not define.
    fn add_libraries(&mut self, expression: &SourceFile) {
        let units = || self.documents.iter().flat_map(|document| &document.units);
        let defined: FxHashSet<Symbol> = units().map(|unit| unit.name.text.clone()).collect();
        let definitions = units().flat_map(|unit| &unit.definitions);
        let types: FxHashSet<Symbol> = definitions
            .filter_map(|definition| match &definition.kind {
                DefinitionKind::Type(ty) => Some(ty.name.text.clone()),
                _ => None,
            })
            .collect();
        for library in library::available(self.language.dialect) {
            // A model with a type `TestResult` means that type, unless the name qualifies another.
            let asks = |file: &SourceFile, name: &str| {
                file.code().contains(name)
                    && (!types.contains(name) || file.code().contains(&format!("{name}`")))
                    && syntax::mentioned_names(file).contains(name)
            };
            let is_asked_for = |name: &&str| {
                asks(expression, name) || self.sources.iter().any(|(_, file)| asks(file, name))
            };
            if !library.units().any(|name| defined.contains(name))
                && library.triggers.iter().any(is_asked_for)
            {
                let id = self.sources.add(library.source(self.language.dialect));
                self.parse(id);
            }
        }
    }
}

/// An expression that a user typed.
#[derive(Debug)]
pub struct Expression {
    /// The model's files and the expression's text, for the spans in it.
    pub sources: Sources,
    pub snippet: Result<Snippet, Vec<Diagnostic>>,
}

/// Parses and checks an expression in the scope of a module or class.
pub fn expression(model: &Model, scope: ModuleId, text: &str) -> Expression {
    expression_with(model, scope, &[], text)
}

/// The same, with some locals in scope. They take the first slots.
pub fn expression_with(
    model: &Model,
    scope: ModuleId,
    locals: &[(Symbol, Type)],
    text: &str,
) -> Expression {
    let mut sources = model.sources.clone();
    let id = sources.add(SourceFile::new("<expression>", text.replace('\r', " ")));
    let snippet = syntax::parse_expression(id, &sources[id], model.language)
        .and_then(|parsed| types::check_expression(model, scope, locals, &parsed));
    Expression { sources, snippet }
}
