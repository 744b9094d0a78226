//! An optional log of the comparisons that steer a run, from which a search learns what to change.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Evaluator, Number, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Expr, ExprKind, Type, UnaryOp};

/// How many comparisons are kept for one outcome at one site.
const KEPT_PER_OUTCOME: u32 = 3;
/// How many of the latest are kept.
const KEPT_LATEST: usize = 12;
const KEPT_CALCULATIONS: usize = 48;
/// Room for so many saves most logs from growing.
const USUAL_BRANCHES: usize = 14;

/// What a comparison asks of its left operand.
#[derive(Clone, Debug)]
pub enum Question {
    Equals(Value),
    IsBelow(Value),
    IsAtMost(Value),
    /// Whether it is a member of this set.
    IsIn(Value),
    IsSubsetOf(Value),
    /// Whether it is an index of a sequence of this length.
    IsIndexOf(usize),
    IsZero,
    Is(Type),
}

/// Where a comparison was made, and how it came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    pub site: Span,
    /// The run only makes sure of it, and ends in an error on the other outcome.
    pub is_check: bool,
    pub holds: bool,
}

/// One word, as a logged run hashes a branch at every comparison.
impl Hash for Branch {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Span { start, end, .. } = self.site;
        let flags = u64::from(self.is_check) << 1 | u64::from(self.holds);
        state.write_u64(u64::from(start) << 32 ^ u64::from(end) << 2 ^ flags);
    }
}

impl Branch {
    pub fn opposite(self) -> Branch {
        Branch {
            holds: !self.holds,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub branch: Branch,
    pub subject: Value,
    pub question: Question,
    /// An operand that is written as a constant, so that only the other can change.
    pub constant: Option<Value>,
}

impl Comparison {
    fn of(branch: Branch, (subject, question): (Value, Question)) -> Comparison {
        Comparison {
            branch,
            subject,
            question,
            constant: None,
        }
    }
}

impl Question {
    /// The right operand.
    pub fn operand(&self) -> Option<&Value> {
        use Question::*;
        match self {
            Equals(value) | IsBelow(value) | IsAtMost(value) | IsIn(value) | IsSubsetOf(value) => {
                Some(value)
            }
            IsIndexOf(_) | IsZero | Is(_) => None,
        }
    }
}

/// One use of an arithmetic operator.
#[derive(Debug)]
pub struct Calculation {
    pub op: BinaryOp,
    pub operands: [Number; 2],
    /// Whether each is written as a constant.
    pub are_constant: [bool; 2],
    pub result: Number,
}

#[derive(Debug, Default)]
pub struct Comparisons {
    /// The first few of each branch, in order.
    pub first: Vec<Comparison>,
    /// The latest, but for checks that passed. The last of them usually decided the run.
    pub latest: VecDeque<Comparison>,
    /// How often each branch was taken.
    pub counts: FxHashMap<Branch, u32>,
    /// The latest arithmetic, by which an operand may be traced back to the inputs.
    pub calculations: VecDeque<Calculation>,
}

impl Comparisons {
    #[inline(never)]
    fn add(&mut self, branch: Branch, make: impl FnOnce(Branch) -> Comparison) {
        let count = self.counts.entry(branch).or_default();
        *count += 1;
        let is_early = *count <= KEPT_PER_OUTCOME;
        let steers = !(branch.is_check && branch.holds);
        if !is_early && !steers {
            return;
        }
        let comparison = make(branch);
        if is_early {
            self.first.push(comparison.clone());
        }
        if steers {
            push_within(&mut self.latest, comparison, KEPT_LATEST);
        }
    }
}

impl Evaluator<'_> {
    /// Starts a log, which stays through resets. Keeping it changes no result and costs no steps.
    pub fn log_comparisons(&mut self) {
        self.run.comparisons = Some(Box::new(Comparisons {
            first: Vec::with_capacity(USUAL_BRANCHES),
            latest: VecDeque::with_capacity(KEPT_LATEST),
            counts: FxHashMap::with_capacity_and_hasher(USUAL_BRANCHES, FxBuildHasher),
            calculations: VecDeque::new(),
        }));
    }

    /// Ends the log.
    pub fn take_comparisons(&mut self) -> Comparisons {
        *self.run.comparisons.take().unwrap_or_default()
    }

    /// Logs a comparison that may come out either way.
    #[inline]
    pub(super) fn compared(
        &mut self,
        site: Span,
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        self.log(site, false, holds, |branch| {
            Comparison::of(branch, operands())
        });
    }

    /// The same for a relational operator, whose operands are the values of two expressions.
    #[inline]
    pub(super) fn related(
        &mut self,
        ([left, right], site): ([&Expr; 2], Span),
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        self.log(site, false, holds, |branch| {
            let mut made = Comparison::of(branch, operands());
            let sides = [
                (left, Some(&made.subject)),
                (right, made.question.operand()),
            ];
            let constant = sides.into_iter().find(|(expr, _)| is_constant(expr));
            made.constant = constant.and_then(|(_, value)| value.cloned());
            made
        });
    }

    /// Logs whether a bind, a loop or a pattern has anything to range over.
    #[inline]
    pub fn ranged_over(&mut self, size: usize, site: Span) {
        self.compared(site, size == 0, || (size.into(), Question::IsZero));
    }

    #[inline]
    pub(super) fn calculated(
        &mut self,
        op: BinaryOp,
        sides: [&Expr; 2],
        operands: [Number; 2],
        result: &Number,
    ) {
        if let Some(log) = &mut self.run.comparisons {
            let calculation = Calculation {
                op,
                operands,
                are_constant: sides.map(is_constant),
                result: result.clone(),
            };
            push_within(&mut log.calculations, calculation, KEPT_CALCULATIONS);
        }
    }

    /// Logs a comparison that must hold.
    #[inline]
    pub(super) fn checked(
        &mut self,
        site: Span,
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        self.log(site, true, holds, |branch| {
            Comparison::of(branch, operands())
        });
    }

    #[inline]
    fn log(
        &mut self,
        site: Span,
        is_check: bool,
        holds: bool,
        make: impl FnOnce(Branch) -> Comparison,
    ) {
        if let Some(log) = &mut self.run.comparisons {
            let branch = Branch {
                site,
                is_check,
                holds,
            };
            log.add(branch, make);
        }
    }
}

fn push_within<T>(latest: &mut VecDeque<T>, item: T, most: usize) {
    if latest.len() == most {
        latest.pop_front();
    }
    latest.push_back(item);
}

fn is_constant(expr: &Expr) -> bool {
    match &expr.unchecked().kind {
        ExprKind::Literal(_) | ExprKind::Value(_) => true,
        ExprKind::Unary(UnaryOp::Minus | UnaryOp::Dom, operand) => is_constant(operand),
        ExprKind::SetEnum(parts) | ExprKind::SeqEnum(parts) => parts.iter().all(is_constant),
        ExprKind::SetRange(from, to) => is_constant(from) && is_constant(to),
        ExprKind::MapEnum(maplets) => maplets.is_empty(),
        _ => false,
    }
}
