//! The list: static errors, obligations by module and definition, and warnings.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::board::{Board, Standing, family};
use super::cursor::Cursor;
use super::filter::Filter;
use crate::source::{Diagnostic, Severity, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Place,
    Status,
    Time,
}

/// Known by names, so that a fold outlives a reload.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Diagnostics { are_errors: bool },
    Module(Symbol),
    Definition(Symbol, Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Group(Group),
    /// An index into the diagnostics.
    Diagnostic(usize),
    Obligation(usize),
}

#[derive(Debug)]
pub struct Row {
    pub item: Item,
    pub depth: usize,
    /// Its own place in the whole outline, and then those of all the rows below it.
    extent: Range<usize>,
}

pub struct Outline {
    pub filter: Filter,
    pub order: Order,
    pub cursor: Cursor,
    folded: FxHashSet<Group>,
    remembered: Option<Item>,
    /// All that the filter shows, folded away or not.
    all: Vec<Row>,
    /// Indices into `all`.
    visible: Vec<usize>,
}

impl Default for Outline {
    fn default() -> Outline {
        Outline {
            filter: Filter::default(),
            order: Order::default(),
            cursor: Cursor::default(),
            folded: FxHashSet::from_iter([Group::Diagnostics { are_errors: false }]),
            remembered: None,
            all: Vec::new(),
            visible: Vec::new(),
        }
    }
}

impl Outline {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &Row> {
        self.visible.iter().map(|at| &self.all[*at])
    }

    pub fn selected(&self) -> Option<&Row> {
        Some(&self.all[*self.visible.get(self.cursor.at)?])
    }

    pub fn is_folded(&self, group: &Group) -> bool {
        self.folded.contains(group)
    }

    /// A row and all below it.
    pub fn within(&self, row: &Row) -> &[Row] {
        &self.all[row.extent.clone()]
    }

    /// The obligations that the filter shows.
    pub fn shown(&self) -> impl Iterator<Item = usize> {
        obligations(&self.all)
    }

    /// Lays the rows out afresh. The selection stays on its item or, if that is gone, nearby.
    pub fn rebuild(&mut self, board: &Board, diagnostics: &[Diagnostic], wanted: Option<Item>) {
        let wanted = wanted.or(self.selected().map(|row| row.item.clone()));
        let was_on_group = matches!(wanted, Some(Item::Group(_)));
        self.all.clear();
        self.add_diagnostics(diagnostics, Severity::Error);
        self.add_obligations(board);
        if self.filter.is_empty() {
            self.add_diagnostics(diagnostics, Severity::Warning);
        }
        self.refold();
        match self
            .all
            .iter()
            .position(|it| Some(&it.item) == wanted.as_ref())
        {
            Some(at) => self.select_nearest(at),
            None if was_on_group => {}
            None => self.skip_headings(),
        }
        self.cursor.at = self.cursor.at.min(self.visible.len().saturating_sub(1));
    }

    /// Moves on from an open group to its first member.
    pub fn skip_headings(&mut self) {
        let rows = self.rows().skip(self.cursor.at);
        self.cursor.at += rows.take_while(|row| self.is_open(row)).count();
    }

    fn is_open(&self, row: &Row) -> bool {
        matches!(&row.item, Item::Group(group) if !self.is_folded(group))
    }

    pub fn has(&self, is_wanted: impl Fn(&Item) -> bool) -> bool {
        self.all.iter().any(|row| is_wanted(&row.item))
    }

    fn add_diagnostics(&mut self, diagnostics: &[Diagnostic], severity: Severity) {
        let own = (0..diagnostics.len()).filter(|at| diagnostics[*at].severity == severity);
        let own = Vec::from_iter(own);
        if !own.is_empty() {
            let are_errors = severity == Severity::Error;
            self.add(Item::Group(Group::Diagnostics { are_errors }), 0, |this| {
                for index in own {
                    this.add(Item::Diagnostic(index), 1, |_| {});
                }
            });
        }
    }

    /// A group goes where its first member sorts.
    fn add_obligations(&mut self, board: &Board) {
        let revision = &board.revision;
        let shown = (0..board.entries.len()).filter(|it| self.filter.shows(board, *it));
        let mut shown = Vec::from_iter(shown);
        shown.sort_by_key(|&index| match self.order {
            Order::Place => (0, Reverse(Duration::ZERO)),
            Order::Status => (
                board.entries[index].standing().rank(),
                Reverse(Duration::ZERO),
            ),
            Order::Time => (0, Reverse(board.entries[index].elapsed())),
        });
        let modules = revision.obligations.listed().iter().map(|it| it.module);
        let has_modules = modules.clone().min() != modules.max();
        for (module, members) in grouped(shown, |it| revision.obligations[it].module) {
            let module = &revision.model()[module].name;
            let definitions = grouped(members, |it| &revision.obligations[it].definition);
            let depth = usize::from(has_modules);
            let add_definitions = |this: &mut Outline| {
                for (name, members) in definitions {
                    let group = Group::Definition(module.clone(), name.clone());
                    this.add(Item::Group(group), depth, |this| {
                        for index in members {
                            this.add(Item::Obligation(index), depth + 1, |_| {});
                        }
                    });
                }
            };
            if has_modules {
                self.add(
                    Item::Group(Group::Module(module.clone())),
                    0,
                    add_definitions,
                );
            } else {
                add_definitions(self);
            }
        }
    }

    fn add(&mut self, item: Item, depth: usize, add_members: impl FnOnce(&mut Outline)) {
        let at = self.all.len();
        let extent = at..at;
        self.all.push(Row {
            item,
            depth,
            extent,
        });
        add_members(self);
        self.all[at].extent.end = self.all.len();
    }

    fn refold(&mut self) {
        self.visible.clear();
        let mut at = 0;
        while let Some(row) = self.all.get(at) {
            self.visible.push(at);
            at = match &row.item {
                Item::Group(group) if self.is_folded(group) => row.extent.end,
                _ => at + 1,
            };
        }
    }

    /// Selects a row of `all` or, if it is folded away, the group that hides it.
    fn select_nearest(&mut self, at: usize) {
        let after = self.visible.partition_point(|it| *it <= at);
        self.cursor.at = after.saturating_sub(1);
    }

    fn place(&self) -> usize {
        self.selected().map_or(0, |row| row.extent.start)
    }

    /// Folds or unfolds the groups that are chosen.
    fn set_folds(&mut self, fold: bool, is_chosen: impl Fn(&Row) -> bool) {
        let place = self.place();
        for row in self.all.iter().filter(|row| is_chosen(row)) {
            match &row.item {
                Item::Group(group) if fold => drop(self.folded.insert(group.clone())),
                Item::Group(group) => drop(self.folded.remove(group)),
                _ => {}
            }
        }
        self.refold();
        self.select_nearest(place);
    }

    pub fn fold_all(&mut self, fold: bool) {
        self.set_folds(fold, |_| true);
    }

    pub fn unfold(&mut self) {
        let place = self.place();
        self.set_folds(false, |row| row.extent.start == place);
    }

    /// Folds the innermost open group around the selection.
    pub fn fold(&mut self) {
        let place = self.place();
        let around = self.all.iter().filter(|row| row.extent.contains(&place));
        let innermost = around
            .rev()
            .find(|row| self.is_open(row))
            .map(|row| row.extent.start);
        self.set_folds(true, |row| Some(row.extent.start) == innermost);
    }

    /// Selects the next item that is wanted, going round and unfolding. Says if there is one.
    pub fn seek(&mut self, forwards: bool, is_wanted: impl Fn(&Item) -> bool) -> bool {
        let (place, count) = (self.place(), self.all.len());
        let places = (1..=count).map(|by| {
            if forwards {
                place + by
            } else {
                place + count - by
            }
        });
        let found = places
            .map(|at| at % count)
            .find(|at| is_wanted(&self.all[*at].item));
        if let Some(at) = found {
            self.set_folds(false, |row| row.extent.contains(&at));
            self.select_nearest(at);
        }
        found.is_some()
    }

    /// Notes the selection, to come back to once a syntax error is mended.
    pub fn remember(&mut self) {
        self.remembered = self.selected().map(|row| row.item.clone());
    }

    /// What stands for the selection after a reload.
    pub fn counterpart(&mut self, old: &Board, new: &Board) -> Option<Item> {
        let remembered = self.remembered.take();
        let index = match (&self.selected()?.item, remembered) {
            (&Item::Obligation(index), _) | (_, Some(Item::Obligation(index))) => index,
            (_, remembered) => return remembered,
        };
        let (old, labels) = (&old.revision.labels[index].identity, &new.revision.labels);
        let find = |test: &dyn Fn(usize) -> bool| {
            let alike = (0..labels.len()).filter(|it| test(*it));
            alike.min_by_key(|it| it.abs_diff(index))
        };
        let definition = |it: usize| (&labels[it].identity.module, &labels[it].identity.definition);
        let found = find(&|it| labels[it].identity == *old)
            .or_else(|| find(&|it| family(&labels[it].identity) == family(old)))
            .or_else(|| find(&|it| definition(it) == (&old.module, &old.definition)));
        Some(Item::Obligation(found.unwrap_or(index)))
    }
}

pub fn obligations(rows: &[Row]) -> impl Iterator<Item = usize> {
    rows.iter().filter_map(|row| match row.item {
        Item::Obligation(index) => Some(index),
        _ => None,
    })
}

/// Whether an item asks for the user's attention.
pub fn is_failure(item: &Item, board: &Board, diagnostics: &[Diagnostic]) -> bool {
    match item {
        Item::Obligation(index) => board.entries[*index].standing() == Standing::FAILED,
        Item::Diagnostic(index) => diagnostics[*index].is_error(),
        Item::Group(_) => false,
    }
}

/// In the order in which the keys first appear.
fn grouped<K: Copy + Eq + std::hash::Hash>(
    members: Vec<usize>,
    key: impl Fn(usize) -> K,
) -> Vec<(K, Vec<usize>)> {
    let (mut groups, mut places) = (Vec::new(), FxHashMap::default());
    for member in members {
        let place = *places.entry(key(member)).or_insert_with(|| {
            groups.push((key(member), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(member);
    }
    groups
}
