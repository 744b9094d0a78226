//! The operators, which the AST and the typed tree share.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum UnaryOp {
    Not,
    Plus,
    Minus,
    Abs,
    Floor,
    Card,
    Power,
    Dunion,
    Dinter,
    Hd,
    Tl,
    Len,
    Elems,
    Inds,
    Reverse,
    Conc,
    Dom,
    Rng,
    Merge,
    Inverse,
}

impl UnaryOp {
    pub fn text(self) -> &'static str {
        match self {
            UnaryOp::Not => "not",
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
            UnaryOp::Abs => "abs",
            UnaryOp::Floor => "floor",
            UnaryOp::Card => "card",
            UnaryOp::Power => "power",
            UnaryOp::Dunion => "dunion",
            UnaryOp::Dinter => "dinter",
            UnaryOp::Hd => "hd",
            UnaryOp::Tl => "tl",
            UnaryOp::Len => "len",
            UnaryOp::Elems => "elems",
            UnaryOp::Inds => "inds",
            UnaryOp::Reverse => "reverse",
            UnaryOp::Conc => "conc",
            UnaryOp::Dom => "dom",
            UnaryOp::Rng => "rng",
            UnaryOp::Merge => "merge",
            UnaryOp::Inverse => "inverse",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BinaryOp {
    Equiv,
    Implies,
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Subset,
    ProperSubset,
    InSet,
    NotInSet,
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Rem,
    Mod,
    Union,
    Inter,
    Difference,
    Concat,
    Munion,
    /// `++`, on a map or a sequence.
    Override,
    DomainTo,
    DomainBy,
    RangeTo,
    RangeBy,
    /// `comp`, on maps or functions.
    Compose,
    /// `**`, on a number, a map or a function.
    Iterate,
}

impl BinaryOp {
    pub fn text(self) -> &'static str {
        match self {
            BinaryOp::Equiv => "<=>",
            BinaryOp::Implies => "=>",
            BinaryOp::Or => "or",
            BinaryOp::And => "and",
            BinaryOp::Eq => "=",
            BinaryOp::Ne => "<>",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
            BinaryOp::Subset => "subset",
            BinaryOp::ProperSubset => "psubset",
            BinaryOp::InSet => "in set",
            BinaryOp::NotInSet => "not in set",
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Div => "div",
            BinaryOp::Rem => "rem",
            BinaryOp::Mod => "mod",
            BinaryOp::Union => "union",
            BinaryOp::Inter => "inter",
            BinaryOp::Difference => "\\",
            BinaryOp::Concat => "^",
            BinaryOp::Munion => "munion",
            BinaryOp::Override => "++",
            BinaryOp::DomainTo => "<:",
            BinaryOp::DomainBy => "<-:",
            BinaryOp::RangeTo => ":>",
            BinaryOp::RangeBy => ":->",
            BinaryOp::Compose => "comp",
            BinaryOp::Iterate => "**",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Quantifier {
    Forall,
    Exists,
    ExistsUnique,
}

/// `#act`, `#fin`, `#active`, `#req` or `#waiting`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HistoryCounter {
    Act,
    Fin,
    Active,
    Req,
    Waiting,
}
