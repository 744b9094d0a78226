//! The one traversal of children, for every pass that only walks.

use super::*;
use crate::types::{Body, Function, Measure};

/// Any node of the typed tree.
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Expr(&'a Expr),
    Stmt(&'a Stmt),
    Pattern(&'a Pattern),
}

impl<'a> Node<'a> {
    /// The nodes directly inside this one, in the order in which they are evaluated.
    pub fn children(self) -> Vec<Node<'a>> {
        self.children_after(Vec::new())
    }

    fn children_after(self, earlier: Vec<Node<'a>>) -> Vec<Node<'a>> {
        let mut children = Children(earlier);
        match self {
            Node::Expr(expr) => children.of_expr(expr),
            Node::Stmt(stmt) => children.of_stmt(stmt),
            Node::Pattern(pattern) => children.of_pattern(pattern),
        }
        children.0
    }

    /// This node and all below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            let height = stack.len();
            stack = node.children_after(std::mem::take(&mut stack));
            stack[height..].reverse();
            Some(node)
        })
    }

    /// The expressions among [`Node::descendants`].
    pub fn expressions(self) -> impl Iterator<Item = &'a Expr> {
        self.descendants().filter_map(|node| match node {
            Node::Expr(expr) => Some(expr),
            _ => None,
        })
    }
}

impl<'a> From<&'a Expr> for Node<'a> {
    fn from(expr: &'a Expr) -> Node<'a> {
        Node::Expr(expr)
    }
}

impl<'a> From<&'a Stmt> for Node<'a> {
    fn from(stmt: &'a Stmt) -> Node<'a> {
        Node::Stmt(stmt)
    }
}

impl<'a> From<&'a Pattern> for Node<'a> {
    fn from(pattern: &'a Pattern) -> Node<'a> {
        Node::Pattern(pattern)
    }
}

impl Function {
    /// Its parameters' patterns, its clauses and its body.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        let mut children = Children(Vec::new());
        children.function(self);
        children.0
    }
}

impl Contract {
    /// Its conditions.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        let errors = self.errors.iter().flat_map(|(when, then)| [when, then]);
        self.pre
            .iter()
            .chain(&self.post)
            .chain(errors)
            .map(Node::Expr)
            .collect()
    }
}

struct Children<'a>(Vec<Node<'a>>);

impl<'a> Children<'a> {
    fn add<T: Into<Node<'a>>>(&mut self, nodes: impl IntoIterator<Item = T>) -> &mut Self {
        self.0.extend(nodes.into_iter().map(Into::into));
        self
    }

    fn domain(&mut self, domain: Option<&'a Domain>) -> &mut Self {
        match domain {
            Some(Domain::Set(expr) | Domain::Seq(expr)) => self.add([expr]),
            _ => self,
        }
    }

    fn binds(&mut self, binds: impl IntoIterator<Item = &'a Bind>) -> &mut Self {
        for bind in binds {
            self.domain(Some(&bind.domain)).add(&bind.patterns);
        }
        self
    }

    fn pattern_bind(&mut self, bind: &'a PatternBind) -> &mut Self {
        self.domain(bind.domain.as_ref()).add([&bind.pattern])
    }

    fn definitions(&mut self, definitions: &'a [LocalDefinition]) -> &mut Self {
        for definition in definitions {
            match definition {
                LocalDefinition::Value(bind, value) => self.add([value]).pattern_bind(bind),
                LocalDefinition::Function(_, function) => self.function(function),
            };
        }
        self
    }

    fn function(&mut self, function: &'a Function) -> &mut Self {
        self.add(function.parameters.iter().flatten().map(|p| &p.pattern));
        self.add(function.pre.iter().map(|pre| &pre.expression));
        if let Measure::Given(measure) = &function.measure {
            self.add([&measure.expression]);
        }
        if let Body::Given(body) = &function.body {
            self.add([body]);
        }
        self.add(function.post.iter().map(|post| &post.expression))
    }

    fn cases<B>(&mut self, cases: &'a Cases<B>) -> &mut Self
    where
        &'a B: Into<Node<'a>>,
    {
        self.add::<&Expr>([&cases.subject]);
        for (patterns, body) in &cases.alternatives {
            self.add::<&Pattern>(patterns).add([body]);
        }
        self.add(&cases.others)
    }

    fn handlers(&mut self, handlers: &'a [(PatternBind, Stmt)]) -> &mut Self {
        for (bind, handler) in handlers {
            self.pattern_bind(bind).add([handler]);
        }
        self
    }

    fn of_pattern(&mut self, pattern: &'a Pattern) {
        use PatternKind::*;
        match &pattern.kind {
            Ignore | Bind(_) | Repeat(_) => self,
            Value(expr) => self.add([expr]),
            Tuple(parts) | Record(_, parts) | SetEnum(parts) | SeqEnum(parts) => self.add(parts),
            SetUnion(a, b) | SeqConcat(a, b) | MapUnion(a, b) => self.add([&**a, &**b]),
            MapEnum(maplets) => self.add(maplets.iter().flat_map(|(k, v)| [k, v])),
            Object(_, fields) => self.add(fields.iter().map(|(_, pattern)| pattern)),
        };
    }

    fn of_expr(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Literal(_) | Local(_) | Value(_) | Variable(_) | Old(_) | Undefined | Invalid => self,
            Function { .. } | Operation { .. } | SelfObject | History(..) | ThreadId | Time => self,
            Instantiate(e, _) | Narrow(e) | Unary(_, e) | TupleSelect(e, _) => self.add([e]),
            Token(e) | Is(e, _) | IsOfClass(_, e) | IsOfBaseClass(_, e) => self.add([e]),
            Field(e, selector) => self.add([e]).add(selector.members()),
            Binary(_, a, b) | SetRange(a, b) | SeqApply(a, b) | MapApply(a, b) => self.add([a, b]),
            SameClass(a, b) | SameBaseClass(a, b) => self.add([a, b]),
            If {
                condition,
                then,
                otherwise,
            } => self.add([condition, then, otherwise]),
            Cases(cases) => self.cases(cases),
            Let(definitions, body) => self.definitions(definitions).add([body]),
            LetBe(be) => self.binds([&be.bind]).add(&be.condition).add([&be.body]),
            Quantified(_, binds, body) => self.binds(binds).add([body]),
            Iota(bind, body) => self.binds([&**bind]).add([body]),
            SetEnum(items) | SeqEnum(items) | Tuple(items) | Record(_, items) => self.add(items),
            SetComprehension {
                element,
                binds,
                filter,
            } => self.binds(binds).add(filter).add([element]),
            SeqComprehension {
                element,
                bind,
                filter,
            } => self.binds([&**bind]).add(filter).add([element]),
            MapComprehension {
                key,
                value,
                binds,
                filter,
            } => self.binds(binds).add(filter).add([key, value]),
            Subsequence { sequence, from, to } => self.add([sequence, from, to]),
            MapEnum(maplets) => self.add(maplets.iter().flat_map(|(k, v)| [k, v])),
            Mu(record, changes) => self.add([record]).add(changes.iter().map(|(_, e)| e)),
            Apply(f, arguments) | Precondition(f, arguments) => self.add([f]).add(arguments),
            Lambda(function) => self.function(function),
            New { arguments, .. } => self.add(arguments),
        };
    }

    fn of_stmt(&mut self, stmt: &'a Stmt) {
        use StmtKind::*;
        match &stmt.kind {
            Skip | Error => self,
            Block(declarations, body) => {
                self.add(declarations.iter().flat_map(|(_, e)| e)).add(body)
            }
            Let(definitions, body) => self.definitions(definitions).add([&**body]),
            LetBe(be) => self.binds([&be.bind]).add(&be.condition).add([&be.body]),
            Assign(assignment) => self.add([&assignment.value, &assignment.target]),
            Atomic(assignments) => self.add(assignments.iter().flat_map(|a| [&a.value, &a.target])),
            If {
                condition,
                then,
                otherwise,
            } => self
                .add([condition])
                .add([&**then])
                .add(otherwise.as_deref()),
            Cases(cases) => self.cases(cases),
            Loop(the_loop) => self.of_loop(the_loop),
            Nondeterministic(statements) => self.add(statements),
            Call(e) | Thread(e) => self.add([e]),
            Return(value) | Exit(value) => self.add(value),
            Always { cleanup, body } => self.add([&**body, &**cleanup]),
            Trap { handler, body } => self.add([&**body]).handlers(std::slice::from_ref(handler)),
            Tixe { handlers, body } => self.add([&**body]).handlers(handlers),
            Specification(contract) => self.add(contract.nodes()),
            Timed(amount, body) => self.add([amount]).add([&**body]),
        };
    }

    fn of_loop(&mut self, the_loop: &'a Loop) -> &mut Self {
        match &the_loop.head {
            LoopHead::While(condition) => self.add([condition]),
            LoopHead::Index { from, to, step, .. } => self.add([from, to]).add(step),
            LoopHead::Set { pattern, set } => self.add([set]).add([pattern]),
            LoopHead::Seq { bind, sequence } => self.add([sequence]).pattern_bind(bind),
        };
        self.add(&the_loop.invariants)
            .add(&the_loop.measure)
            .add([&the_loop.body])
    }
}

impl Selector {
    /// The members of classes that it may select.
    pub fn members(&self) -> impl Iterator<Item = &Expr> {
        self.choices.iter().filter_map(|choice| match choice {
            Selection::Member(_, member) => Some(member),
            Selection::Field(..) => None,
        })
    }
}
