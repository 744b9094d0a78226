//! Finds the definition that a name refers to, and says why when there is none.

use super::*;
use crate::types::namespace::{Entry, Sort};

/// Each search for a near name reads all names, so only a model's first errors get one.
const MAX_SEARCHES: usize = 100;
/// The length of the longest name that is compared, in bytes.
const MAX_COMPARED: usize = 200;

/// "Did you mean …?", for the candidate nearest to a name if any is near.
pub fn suggest<S: AsRef<str>>(
    error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Diagnostic {
    let (lower, limit) = (name.to_lowercase(), (name.chars().count() + 1) / 3);
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let nearest = candidates
        .into_iter()
        .filter(|other| name.len().max(other.as_ref().len()) <= MAX_COMPARED)
        .map(|other| (distance(other.as_ref()), other.as_ref().to_string()))
        .filter(|(distance, other)| *distance <= limit && other != name)
        .min();
    match nearest {
        Some((_, other)) => error.with_hint(format!("did you mean `{other}`?")),
        None => error,
    }
}

/// The usual names in other languages for VDM's basic types.
const FOREIGN_TYPES: [(&str, &str); 7] = [
    ("string", "seq of char"),
    ("str", "seq of char"),
    ("boolean", "bool"),
    ("integer", "int"),
    ("natural", "nat"),
    ("float", "real"),
    ("double", "real"),
];

const BASIC_TYPES: [&str; 8] = ["bool", "nat", "nat1", "int", "rat", "real", "char", "token"];

impl<'m> Checker<'m> {
    pub(super) fn module_noun(&self) -> &'static str {
        if self.has_classes() {
            "class"
        } else {
            "module"
        }
    }

    pub fn find_module(&mut self, name: &ast::Ident) -> Checked<ModuleId> {
        self.model.module_named(&name.text).ok_or_else(|| {
            let message = format!("there is no {} `{}`", self.module_noun(), name.text);
            let error = Diagnostic::error(name.span, message);
            let known = self.model.names.modules.keys();
            let known = (self.errors_so_far < MAX_SEARCHES).then_some(known);
            self.report(suggest(error, &name.text, known.into_iter().flatten()))
        })
    }

    /// The one definition that a name means. The types of a call's arguments pick an overload.
    pub(super) fn find(
        &mut self,
        name: &ast::Name,
        sort: Sort,
        arguments: Option<&[Type]>,
    ) -> Checked<&'m Entry> {
        let home = match &name.module {
            Some(module) if self.is_missing_import(module) => return Err(self.give_up()),
            Some(module) => self.find_module(module)?,
            None => self.module,
        };
        let candidates = self.candidates(home, &name.ident.text, sort);
        if candidates.is_empty() {
            return Err(self.undefined(name, home, sort));
        }
        let entry = self.choose(&candidates, name, arguments)?;
        if !self.has_classes() && home != self.module {
            self.check_imported(entry, name)?;
        }
        Ok(entry)
    }

    fn is_missing_import(&self, module: &ast::Ident) -> bool {
        self.model.space(self.module).is_incomplete
            && self.model.module_named(&module.text).is_none()
    }

    pub(super) fn candidates(&self, home: ModuleId, name: &str, sort: Sort) -> Vec<&'m Entry> {
        let mut found = self.model.visible_named(home, name, sort);
        if found.is_empty() && home == self.module {
            let renamed = self.model.space(home).renamed.get(name);
            found.extend(renamed.into_iter().flatten().filter(|e| e.item.is_of(sort)));
        }
        found
    }

    /// Picks among the definitions of one name, and checks that the one picked is in reach.
    pub(super) fn choose(
        &mut self,
        candidates: &[&'m Entry],
        name: &ast::Name,
        arguments: Option<&[Type]>,
    ) -> Checked<&'m Entry> {
        if candidates.iter().any(|entry| entry.item == Item::Invalid) {
            return Err(self.give_up());
        }
        let text = &name.ident.text;
        let mut fitting = candidates.to_vec();
        if let (Some(arguments), [_, _, ..]) = (arguments, candidates) {
            fitting.retain(|entry| match entry.item {
                Item::Routine(routine) => self.model.accepts(routine, arguments),
                _ => true,
            });
            prefer(&mut fitting, |entry| self.can_reach(entry));
            prefer(&mut fitting, |entry| self.takes_all(entry, arguments));
        }
        prefer(&mut fitting, |entry| self.can_reach(entry));
        let Some(&entry) = fitting.first() else {
            let types = arguments.into_iter().flatten().map(|ty| self.show(ty));
            let types = types.collect::<Vec<_>>().join(", ");
            let message = format!("no definition of `{text}` takes `({types})`");
            return Err(self.error(name.span, message));
        };
        self.findings.used.push(entry.item);
        let is_rival = |other: &&Entry| self.model.are_overloads(entry.item, other.item);
        if fitting[1..].iter().any(is_rival) {
            let message = match arguments {
                None => format!("`{text}` is overloaded, so it can only be called"),
                Some(types) if types.iter().any(Type::is_invalid) => return Err(self.give_up()),
                Some(_) => format!("these arguments may suit more than one definition of `{text}`"),
            };
            return Err(self.error(name.span, message));
        }
        if !self.can_reach(entry) && !self.is_deployed(entry, arguments.is_some()) {
            let owner = &self.model[entry.owner].name;
            let message = match entry.access {
                _ if !self.has_classes() => format!("module `{owner}` does not export `{text}`"),
                Access::Protected => format!("`{text}` is protected in class `{owner}`"),
                _ => format!("`{text}` is private to class `{owner}`"),
            };
            return Err(self.error(name.span, message));
        }
        Ok(entry)
    }

    /// Whether arguments of these types certainly suit a definition.
    fn takes_all(&self, entry: &Entry, arguments: &[Type]) -> bool {
        let Item::Routine(routine) = entry.item else {
            return false;
        };
        let signature = self.model.signature_of(routine);
        let mut pairs = arguments.iter().zip(&signature.parameters);
        pairs.all(|(argument, parameter)| self.model.is_subtype(argument, parameter))
    }

    /// Whether this is the system naming an operation for `setPriority`, which takes any.
    pub(super) fn is_deployed(&self, entry: &Entry, is_called: bool) -> bool {
        let is_operation = matches!(entry.item, Item::Routine(Routine::Operation(_)));
        is_operation && !is_called && self.model.space(self.module).is_system
    }

    fn can_reach(&self, entry: &Entry) -> bool {
        self.place == Place::Console
            || match entry.access {
                Access::Public => true,
                Access::Protected => self.model.is_subclass(self.module, entry.owner),
                Access::Private => self.module == entry.owner,
            }
    }

    fn check_imported(&mut self, entry: &Entry, name: &ast::Name) -> Checked<()> {
        let space = self.model.space(self.module);
        let is_listed = |name: &Symbol| space.imported.contains(&(entry.owner, name.clone()));
        if self.place == Place::Console
            || space.imported_whole.contains(&entry.owner)
            || is_listed(&entry.origin)
            || is_listed(&entry.name)
        {
            return Ok(());
        }
        let owner = &self.model[entry.owner].name;
        let message = format!("`{}` is not imported from module `{owner}`", entry.name);
        let hint = format!("list it under `imports from {owner}`, or import `all`");
        Err(self.report(Diagnostic::error(name.span, message).with_hint(hint)))
    }

    fn undefined(&mut self, name: &ast::Name, home: ModuleId, sort: Sort) -> Reported {
        let (model, text) = (self.model, &name.ident.text);
        let lineage = || model[home].lineage.iter().map(|&id| model.space(id));
        if self.has_classes() && lineage().any(|space| space.is_incomplete) {
            return self.give_up();
        }
        let is_defined_as = |sort| !self.candidates(home, text, sort).is_empty();
        let message = match (sort, &name.module) {
            (Sort::Term, _) if is_defined_as(Sort::Type) => {
                format!("`{text}` is a type, not a value")
            }
            (Sort::Type, _) if is_defined_as(Sort::Term) => format!("`{text}` is not a type"),
            (_, Some(module)) => format!("`{text}` is not defined in `{}`", module.text),
            (Sort::Type, None) => format!("there is no type `{text}`"),
            (Sort::Term, None) => format!("`{text}` is not defined"),
        };
        let error = Diagnostic::error(name.span, message);
        if self.errors_so_far >= MAX_SEARCHES {
            return self.report(error);
        }
        if let Some(meant) = self.meant_elsewhere(name, sort) {
            return self.report(error.with_hint(format!("did you mean `{meant}`?")));
        }
        let mut known: Vec<&str> = lineage()
            .flat_map(|space| space.own.iter().chain(&space.renamed))
            .filter(|(_, entries)| entries.iter().any(|entry| entry.item.is_of(sort)))
            .map(|(name, _)| &**name)
            .collect();
        match sort {
            Sort::Term => known.extend(self.frame.names().map(|name| &**name)),
            Sort::Type => {
                known.extend(BASIC_TYPES);
                let classes = model.names.modules.keys().filter(|_| self.has_classes());
                known.extend(classes.map(|name| &**name));
            }
        }
        let error = suggest(error, text, known);
        self.report(error)
    }

    /// What a bare name may have meant in another module, or in another language.
    fn meant_elsewhere(&self, name: &ast::Name, sort: Sort) -> Option<String> {
        let text = name.module.is_none().then_some(&name.ident.text)?;
        let offers = |module: &ModuleId| {
            let mut entries = self.model.space(*module).defined(text, sort);
            entries.any(|entry| entry.access == Access::Public && entry.is_static)
        };
        if let Some(module) = self.model.module_ids().find(offers) {
            return Some(format!("{}`{text}", self.model[module].name));
        }
        let mut foreign = FOREIGN_TYPES.iter().filter(|_| sort == Sort::Type);
        let (_, ours) = foreign.find(|(theirs, _)| theirs.eq_ignore_ascii_case(text))?;
        Some(ours.to_string())
    }
}

/// Keeps only the entries that pass a test, unless none does.
fn prefer(entries: &mut Vec<&Entry>, is_better: impl Fn(&Entry) -> bool) {
    if entries.iter().any(|entry| is_better(entry)) {
        entries.retain(|entry| is_better(entry));
    }
}
