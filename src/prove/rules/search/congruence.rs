//! Classes of equal terms, closed under congruence. A formula is decided when it is in the class
//! of `true` or of `false`.

use std::hash::Hasher;
use std::iter::successors;
use std::mem::discriminant;
use std::num::NonZeroU32;
use std::ops::Index;

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::Why;
use crate::prove::rules::term::{Op, Term};

/// How far down a term that is not in the graph is compared with those that are.
const LOOKUP_DEPTH: u32 = 3;

#[derive(Clone, Default)]
pub struct Graph<'a> {
    entries: Entries<'a>,
    /// Counts the times that all changes have been seen.
    era: u16,
    /// Linked lists of the terms that each term is an operand of.
    uses: Vec<(Term<'a>, Link)>,
    /// A term for each hash of an operator and its operands' classes.
    signatures: FxHashMap<u64, Term<'a>>,
    pending: Vec<(Term<'a>, Term<'a>, Why)>,
    /// Formulas that have been decided, for the caller to take.
    pub decided: Vec<Term<'a>>,
    /// Terms of arithmetic that have become equal, for the caller to take.
    pub equations: Vec<(Term<'a>, Term<'a>, Why)>,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    /// Of its term.
    id: u32,
    /// The constant of its class, if there is one.
    root: Term<'a>,
    /// Why it equals the root.
    why: Why,
    /// The next in the ring of its class.
    next: Term<'a>,
    last_use: Link,
    is_numeric: bool,
    is_in_focus: bool,
    /// Of a root: the last era in which its class, or a use of that, was new or changed.
    era: u16,
    /// Of a root: the size of its class, and a member that arithmetic knows.
    size: u32,
    number: Option<Term<'a>>,
}

/// An entry for each term of the graph, found by the place that the term itself remembers.
///
/// A copy only adds to the list, and is dropped before the original is used again. So a place is
/// overwritten only when no list that is still in use has the term there.
#[derive(Clone, Default)]
struct Entries<'a> {
    is_nested: bool,
    list: Vec<Entry<'a>>,
}

impl<'a> Entries<'a> {
    #[inline]
    fn place(&self, term: Term<'a>) -> usize {
        term.places[usize::from(self.is_nested)].get() as usize
    }

    #[inline]
    fn get(&self, term: Term<'a>) -> Option<&Entry<'a>> {
        self.list
            .get(self.place(term))
            .filter(|it| it.id == term.id)
    }

    #[inline]
    fn get_mut(&mut self, term: Term<'a>) -> Option<&mut Entry<'a>> {
        let place = self.place(term);
        self.list.get_mut(place).filter(|it| it.id == term.id)
    }

    fn insert(&mut self, term: Term<'a>, entry: Entry<'a>) {
        term.places[usize::from(self.is_nested)].set(self.list.len() as u32);
        self.list.push(entry);
    }
}

impl<'a> Index<Term<'a>> for Entries<'a> {
    type Output = Entry<'a>;

    fn index(&self, term: Term<'a>) -> &Entry<'a> {
        let entry = &self.list[self.place(term)];
        assert!(entry.id == term.id, "a term is not in the graph");
        entry
    }
}

/// A place among the uses, counted from 1.
type Link = Option<NonZeroU32>;

type Roots<'a> = SmallVec<[Term<'a>; 4]>;

/// The operands that congruence looks at.
pub fn operands(term: Term<'_>) -> &[Term<'_>] {
    match term.op {
        Op::Not | Op::And | Op::If | Op::NonNegative | Op::Zero => &[],
        Op::Forall(_) | Op::Collect(_) | Op::Listed(_) => &[],
        _ => term.args(),
    }
}

impl<'a> Graph<'a> {
    /// It ends the use of any earlier graph, unless just one of the two is for a lemma.
    pub fn new(is_nested: bool) -> Graph<'a> {
        let mut graph = Graph::default();
        graph.entries.is_nested = is_nested;
        graph
    }

    pub fn contains(&self, term: Term<'a>) -> bool {
        self.entries.get(term).is_some()
    }

    /// Adds a term whose operands have been added.
    pub fn add(&mut self, term: Term<'a>, focus: Why) {
        let entry = Entry {
            id: term.id,
            root: term,
            why: Why::NONE,
            next: term,
            last_use: None,
            is_numeric: false,
            is_in_focus: focus.meets(Why::FOCUS),
            era: self.era,
            size: 1,
            number: None,
        };
        self.entries.insert(term, entry);
        self.touch_operands(term);
        for &operand in operands(term) {
            self.uses.push((term, self.entries[operand].last_use));
            let link = NonZeroU32::new(self.uses.len() as u32);
            self.update(operand, |entry| entry.last_use = link);
        }
        self.sign(term);
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        self.entries.list.len()
    }

    fn touch_operands(&mut self, term: Term<'a>) {
        let era = self.era;
        for &operand in operands(term) {
            self.update(self.entries[operand].root, |entry| entry.era = era);
        }
    }

    /// Whether more is known of the class of a term, or of the uses of that class, than when the
    /// changes were last forgotten.
    pub fn has_changed(&self, term: Term<'a>) -> bool {
        self.entries[self.entries[term].root].era == self.era
    }

    pub fn forget_changes(&mut self) {
        self.era = self.era.wrapping_add(1);
    }

    fn update(&mut self, term: Term<'a>, change: impl FnOnce(&mut Entry<'a>)) {
        self.entries.get_mut(term).map(change);
    }

    /// Has the equations of a term reported from now on.
    pub fn watch_number(&mut self, term: Term<'a>) {
        let Entry {
            root, is_numeric, ..
        } = self.entries[term];
        if !is_numeric {
            self.update(term, |entry| entry.is_numeric = true);
            match self.entries[root].number {
                Some(other) => self
                    .equations
                    .push((term, other, self.why_equal(term, other))),
                None => self.update(root, |entry| entry.number = Some(term)),
            }
        }
    }

    pub fn root(&self, term: Term<'a>) -> Term<'a> {
        self.find(term).0
    }

    /// The root of a term's class, or else the term itself.
    pub fn find(&self, term: Term<'a>) -> (Term<'a>, Why) {
        self.look_up(term, LOOKUP_DEPTH)
            .unwrap_or((term, Why::NONE))
    }

    #[inline]
    fn look_up(&self, term: Term<'a>, depth: u32) -> Option<(Term<'a>, Why)> {
        term.terms.spend(1);
        match self.entries.get(term) {
            Some(entry) => Some((entry.root, entry.why)),
            None => self.look_up_by_parts(term, depth),
        }
    }

    fn look_up_by_parts(&self, term: Term<'a>, depth: u32) -> Option<(Term<'a>, Why)> {
        if depth == 0 || operands(term).is_empty() {
            return term.op.is_constant().then_some((term, Why::NONE));
        }
        let (roots, why) = self.roots(term, depth - 1)?;
        let (twin, reason) = self.twin(term, &roots)?;
        let (root, last) = self.look_up(twin, 0)?;
        Some((root, why | reason | last))
    }

    fn roots(&self, term: Term<'a>, depth: u32) -> Option<(Roots<'a>, Why)> {
        let (mut roots, mut why) = (Roots::new(), Why::NONE);
        for &operand in operands(term) {
            let (root, reason) = self.look_up(operand, depth)?;
            roots.push(root);
            why |= reason;
        }
        if matches!(term.op, Op::Equal | Op::Product) {
            roots.sort_unstable_by_key(|root| root.id);
        }
        Some((roots, why))
    }

    /// A term that has the value of this one's operator on some roots.
    fn twin(&self, term: Term<'a>, roots: &[Term<'a>]) -> Option<(Term<'a>, Why)> {
        if let (Op::Equal, &[a, b]) = (term.op(), roots)
            && (a == b || a.op.is_constant() && b.op.is_constant())
        {
            return Some((term.terms.truth(a == b), Why::NONE));
        }
        let twin = *self.signatures.get(&signature(term, roots))?;
        let (own, why) = self.roots(twin, 0)?;
        (*own == *roots && (twin == term || twin.op == term.op)).then_some((twin, why))
    }

    fn sign(&mut self, term: Term<'a>) {
        let Some((roots, why)) = self.roots(term, 0).filter(|(roots, _)| !roots.is_empty()) else {
            return;
        };
        match self.twin(term, &roots) {
            Some((twin, reason)) => self.pending.push((term, twin, why | reason)),
            None => drop(self.signatures.insert(signature(term, &roots), term)),
        }
    }

    /// The mark of focus, if a term came up on account of the goal.
    pub fn focus(&self, term: Term<'a>) -> Why {
        match self.entries.get(term) {
            Some(entry) if entry.is_in_focus => Why::FOCUS,
            _ => Why::NONE,
        }
    }

    /// Why two terms of one class are equal.
    pub fn why_equal(&self, a: Term<'a>, b: Term<'a>) -> Why {
        match a == b {
            true => Why::NONE,
            false => self.find(a).1 | self.find(b).1,
        }
    }

    pub fn equate(&mut self, a: Term<'a>, b: Term<'a>, why: Why) {
        self.pending.push((a, b, why));
    }

    /// Merges all that must be merged. Fails if two constants meet.
    pub fn close(&mut self) -> Result<(), Why> {
        while let Some((a, b, why)) = self.pending.pop() {
            let (a, b) = (self.entries[a], self.entries[b]);
            let why = why | a.why | b.why;
            let weight = |root: Term<'a>| (root.op.is_constant(), self.entries[root].size);
            match (weight(a.root), weight(b.root)) {
                _ if a.root == b.root => {}
                ((true, _), (true, _)) => return Err(why),
                (first, second) if first < second => self.absorb(a.root, b.root, why),
                _ => self.absorb(b.root, a.root, why),
            }
        }
        Ok(())
    }

    fn absorb(&mut self, old: Term<'a>, root: Term<'a>, why: Why) {
        let members: Roots = self.class(old).collect();
        let users: SmallVec<[_; 16]> = self.uses(old).collect();
        let (lost, kept) = (self.entries[old], self.entries[root]);
        for &member in &members {
            self.update(member, |entry| {
                (entry.root, entry.why) = (root, entry.why | why)
            });
        }
        members.iter().for_each(|&it| self.touch_operands(it));
        let era = self.era;
        self.update(old, |entry| entry.next = kept.next);
        self.update(root, |entry| {
            entry.era = era;
            entry.next = lost.next;
            entry.size += lost.size;
            entry.number = kept.number.or(lost.number);
        });
        if let Some((a, b)) = lost.number.zip(kept.number) {
            self.equations.push((a, b, self.why_equal(a, b)));
        }
        if let Op::Bool(_) = root.op {
            self.decided
                .extend(members.iter().filter(|member| member.op.is_formula()));
        }
        users.into_iter().for_each(|user| self.sign(user));
    }

    /// The terms known to equal this one.
    pub fn class(&self, term: Term<'a>) -> impl Iterator<Item = Term<'a>> {
        let root = self.root(term);
        let next = move |member: &Term<'a>| {
            Some(self.entries.get(*member)?.next).filter(|&next| next != root)
        };
        successors(Some(root), next)
    }

    /// The terms that have an operand equal to this one.
    pub fn uses(&self, term: Term<'a>) -> impl Iterator<Item = Term<'a>> {
        let link = |at: Link| at.map(|at| self.uses[at.get() as usize - 1]);
        self.class(term).flat_map(move |member| {
            member.terms.spend(2);
            let first = self.entries.get(member).and_then(|entry| entry.last_use);
            successors(link(first), move |&(_, next)| link(next)).map(|(user, _)| user)
        })
    }

    /// The uses of a plain operator, such as `At`, whose first operand equals this term.
    pub fn applications(&self, op: Op, term: Term<'a>) -> impl Iterator<Item = Term<'a>> {
        let root = self.root(term);
        let is_alike = move |user: &Term| discriminant(&user.op) == discriminant(&op);
        self.uses(term)
            .filter(move |user| is_alike(user) && self.root(user.args[0]) == root)
    }

    /// Whether a formula is known to be true or false, its connectives left aside.
    pub fn truth(&self, formula: Term<'a>) -> Option<(bool, Why)> {
        let (root, why) = self.find(formula);
        match root.op {
            Op::Bool(value) => Some((value, why)),
            _ => None,
        }
    }

    pub fn is_true(&self, formula: Term<'a>) -> bool {
        matches!(self.truth(formula), Some((true, _)))
    }
}

fn signature(term: Term, roots: &[Term]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_u64(term.op_hash);
    roots.iter().for_each(|root| hasher.write_u32(root.id));
    hasher.finish()
}
