//! What a piece of code mentions itself, its callees left aside.

use rustc_hash::FxHashSet;

use super::Footprint;
use crate::pog::Origin;
use crate::types::*;

/// The modules whose unspecified bodies are native, and touch no variable of a model.
const LIBRARIES: &[&str] = &["IO", "MATH", "VDMUtil", "CSV", "CPU", "BUS"];

/// How one part of a model leads to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    /// A call with all its arguments, in a body.
    Call,
    /// A function or an operation is passed on as a value.
    Value,
    /// A call in a clause, or something that is run implicitly, such as an invariant.
    Implied,
}

/// The object on which one part of a model runs another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum On {
    /// Its own, or none.
    Own,
    /// Any, its own included.
    Other,
    New,
}

#[derive(Debug, Default)]
pub struct Scan {
    pub footprint: Footprint,
    /// Each once, in the order of the text.
    pub uses: Vec<(Origin, Use)>,
    /// The same but for values, each with the object that it runs on.
    pub runs: Vec<(Origin, On)>,
    /// The `dcl` variables that it assigns.
    pub assigned: Vec<LocalId>,
    /// It has a specification statement that may change any of them.
    pub assigns_all: bool,
    /// Its lambdas and local functions, which may be called from anywhere.
    pub closures: Vec<Scan>,
    /// The classes whose objects it makes without a constructor.
    pub made_bare: Vec<ModuleId>,
    /// It lets other code have `self`.
    pub gives_self: bool,
    /// It makes a value of something whose precondition the value's type does not hint at.
    pub passes_guarded: bool,
    /// The polymorphic functions that it gives types without type parameters.
    pub instances: Vec<(FunctionId, Vec<Type>)>,
    /// It calls through a function value.
    pub applies_values: bool,
    /// Something that can keep it from yielding a value, and that no obligation guards against.
    pub obstacle: Option<String>,
}

impl Scan {
    /// Scans part of a body in a module.
    pub fn of<'a>(
        model: &'a Model,
        module: ModuleId,
        nodes: impl IntoIterator<Item = Node<'a>>,
    ) -> Scan {
        let mut scanner = Scanner::new(model, module);
        scanner.nodes(nodes, Use::Call);
        scanner.scan
    }

    pub(super) fn of_origin(model: &Model, origin: Origin) -> Scan {
        let mut scanner = Scanner::new(model, origin.module(model).unwrap_or(ModuleId(0)));
        match origin {
            Origin::Function(id) => scanner.function(&model[id]),
            Origin::Operation(id) => scanner.operation(&model[id]),
            Origin::Value(id) => scanner.nodes(
                [(&model[id].value).into(), (&model[id].pattern).into()],
                Use::Implied,
            ),
            Origin::Variable(id) => scanner.snippets(&model[id].initial),
            Origin::Invariant(class) => scanner.invariants(class),
            Origin::Construction(class) => scanner.construction(class),
            Origin::Thread(class) => scanner.nodes(
                model[class].thread.iter().map(|t| (&t.body).into()),
                Use::Implied,
            ),
            Origin::Formula => {}
        }
        scanner.scan
    }
}

impl Origin {
    pub fn module(self, model: &Model) -> Option<ModuleId> {
        Some(match self {
            Origin::Function(id) => model[id].module,
            Origin::Operation(id) => model[id].module,
            Origin::Value(id) => model[id].module,
            Origin::Variable(id) => model[id].module,
            Origin::Invariant(class) | Origin::Construction(class) | Origin::Thread(class) => class,
            Origin::Formula => return None,
        })
    }
}

pub(super) struct Scanner<'a> {
    pub model: &'a Model,
    pub module: ModuleId,
    pub scan: Scan,
    seen: FxHashSet<(Origin, Use)>,
    running: FxHashSet<(Origin, On)>,
    pub local_functions: Vec<(LocalId, &'a Function)>,
    pub is_in_closure: bool,
    /// Whether any type has an `eq` or `ord` clause.
    pub has_relations: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(model: &'a Model, module: ModuleId) -> Scanner<'a> {
        Scanner {
            model,
            module,
            scan: Scan::default(),
            seen: FxHashSet::default(),
            running: FxHashSet::default(),
            local_functions: Vec::new(),
            is_in_closure: false,
            has_relations: model.types.iter().any(|t| t.equality.or(t.order).is_some()),
        }
    }

    fn uses(&mut self, origin: Origin, how: Use) {
        self.uses_on(origin, how, On::Own);
    }

    pub fn uses_on(&mut self, origin: Origin, how: Use, on: On) {
        if self.seen.insert((origin, how)) {
            self.scan.uses.push((origin, how));
        }
        if !matches!(origin, Origin::Value(_)) && self.running.insert((origin, on)) {
            self.scan.runs.push((origin, on));
        }
    }

    pub fn implies(&mut self, functions: impl IntoIterator<Item = FunctionId>) {
        for id in functions {
            self.uses(Origin::Function(id), Use::Implied);
        }
    }

    pub fn obstruct(&mut self, obstacle: impl Into<String>) {
        self.scan.obstacle.get_or_insert_with(|| obstacle.into());
    }

    fn function(&mut self, function: &'a Function) {
        let patterns = function
            .parameters
            .iter()
            .flatten()
            .map(|p| (&p.pattern).into());
        self.nodes(patterns, Use::Implied);
        self.implies(function.pre.as_ref().and_then(|pre| pre.function));
        if let Measure::Given(measure) = &function.measure {
            self.implies(measure.function);
        }
        self.nodes(
            function.post.iter().map(|post| (&post.expression).into()),
            Use::Implied,
        );
        let name = &function.name;
        match &function.body {
            Body::Given(body) => self.nodes([body.into()], Use::Call),
            Body::Implicit => self.implies(function.post.as_ref().and_then(|post| post.function)),
            Body::Invalid => self.obstruct(format!("`{name}` has a static error")),
            _ if function.signature.total => {}
            _ => self.obstruct(format!("`{name}` has no body")),
        }
    }

    fn operation(&mut self, operation: &'a Operation) {
        self.scan.footprint.is_stateful = true;
        if !matches!(&operation.body, Body::Given(body) if is_plain(body)) || operation.is_async {
            self.obstruct(format!("it calls the operation `{}`", operation.name));
        }
        self.nodes(
            operation.parameters.iter().map(|p| (&p.pattern).into()),
            Use::Implied,
        );
        self.nodes(operation.contract.nodes(), Use::Implied);
        self.nodes(operation.measure.iter().map(Node::from), Use::Implied);
        let is_native = LIBRARIES.contains(&&*self.model[operation.module].name);
        match &operation.body {
            Body::Given(body) => self.nodes([body.into()], Use::Call),
            Body::NotYetSpecified if is_native => {}
            Body::Implicit => self.frame(&operation.contract),
            _ if operation.is_pure => {}
            _ if operation.contract.externals.is_some() => self.frame(&operation.contract),
            _ => {
                self.scan.footprint.may_exit = true;
                let everything = 0..self.model.variables.len() as u32;
                everything.for_each(|id| self.write(VariableId(id), On::Other));
            }
        }
    }

    /// What a contract without a body may write: its `wr` variables, or else all in scope.
    fn frame(&mut self, contract: &'a Contract) {
        let Some(externals) = &contract.externals else {
            let (model, own) = (self.model, self.module);
            let modules = model[own].lineage.iter().chain([&own]);
            let variables = modules.flat_map(|&module| &model[module].variables);
            self.scan.assigns_all = true;
            return variables.for_each(|&id| self.write(id, On::Own));
        };
        for external in externals.iter().filter(|external| external.writes) {
            self.place(&external.variable);
        }
    }

    fn snippets(&mut self, snippets: impl IntoIterator<Item = &'a Snippet>) {
        self.nodes(
            snippets.into_iter().map(|s| (&s.expression).into()),
            Use::Implied,
        );
    }

    fn invariants(&mut self, class: ModuleId) {
        let lineage = self.model[class].lineage.iter();
        self.snippets(lineage.flat_map(|&ancestor| &self.model[ancestor].invariants));
    }

    fn construction(&mut self, class: ModuleId) {
        self.scan.footprint.is_stateful = true;
        self.obstruct("it makes an object");
        self.uses(Origin::Invariant(class), Use::Implied);
        for &ancestor in &self.model[class].lineage {
            for &variable in &self.model[ancestor].variables {
                if !self.model[variable].is_static {
                    self.uses(Origin::Variable(variable), Use::Implied);
                }
            }
            if let Some(constructor) = self.model.default_constructor(ancestor)
                && ancestor != class
            {
                self.uses(Origin::Operation(constructor), Use::Implied);
            }
        }
    }

    pub fn nodes(&mut self, nodes: impl IntoIterator<Item = Node<'a>>, how: Use) {
        for node in nodes {
            self.comparisons(node);
            match node {
                Node::Expr(expr) if self.call(expr, how) || self.local_call(expr, how) => continue,
                Node::Expr(expr) => self.expr(expr),
                Node::Stmt(stmt) => self.stmt(stmt),
                Node::Pattern(Pattern {
                    kind: PatternKind::Object(_, fields),
                    ..
                }) => {
                    fields.iter().for_each(|(variable, _)| self.read(*variable));
                }
                Node::Pattern(_) => {}
            }
            self.nodes(node.children(), how);
        }
    }

    fn read(&mut self, variable: VariableId) {
        self.scan.footprint.is_stateful = true;
        self.scan.footprint.reads.insert(variable);
    }

    fn write(&mut self, variable: VariableId, on: On) {
        self.scan.footprint.writes.insert(variable);
        if on == On::Other || self.model[variable].is_static {
            self.scan.footprint.foreign_writes.insert(variable);
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Variable(id) | Old(id) => self.read(*id),
            Value(id) => self.uses(Origin::Value(self.model[*id].definition), Use::Implied),
            Narrow(operand) => self.check(&operand.ty, &expr.ty),
            Is(operand, ty) => self.check(&operand.ty, ty),
            Record(..) | Mu(..) => self.record(expr),
            Apply(callee, _) => self.dynamic_call(callee),
            Precondition(..) => self.dynamic_call(expr),
            Let(definitions, _) => self.definitions(definitions),
            Lambda(function) => self.closure(function),
            SelfObject => self.scan.gives_self = true,
            New {
                class, constructor, ..
            } => {
                self.uses_on(Origin::Construction(*class), Use::Implied, On::New);
                match constructor {
                    Some(id) => self.uses_on(Origin::Operation(*id), Use::Implied, On::New),
                    None => self.scan.made_bare.push(*class),
                }
            }
            History(..) | ThreadId | Time => self.scan.footprint.is_stateful = true,
            Invalid => self.obstruct("it uses code that has a static error"),
            _ => {}
        }
        for bind in expr.binds() {
            if let Domain::Type(ty) = &bind.domain {
                self.clauses(ty, true);
            }
        }
    }

    fn stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Assign(assignment) => self.place(&assignment.target),
            StmtKind::Atomic(all) => all.iter().for_each(|one| self.place(&one.target)),
            StmtKind::Exit(_) => self.scan.footprint.may_exit = true,
            StmtKind::Specification(contract) => self.frame(contract),
            StmtKind::Let(definitions, _) => self.definitions(definitions),
            _ => {}
        }
    }

    fn place(&mut self, target: &'a Expr) {
        use ExprKind::*;
        match &target.kind {
            Local(slot) => self.scan.assigned.push(*slot),
            Variable(id) => self.write(*id, On::Own),
            Field(base, selector) => {
                for id in selector.variables() {
                    self.write(id, on(base));
                }
                if selector.members().count() < selector.choices.len() {
                    self.place(base);
                }
            }
            SeqApply(base, _) | MapApply(base, _) | Apply(base, _) | Narrow(base) => {
                self.place(base)
            }
            _ => {}
        }
    }
}

pub(super) fn on(object: &Expr) -> On {
    match object.kind {
        ExprKind::SelfObject => On::Own,
        _ => On::Other,
    }
}

/// Whether a body comes to its end unless one of its obligations is false.
fn is_plain(body: &Stmt) -> bool {
    use StmtKind::*;
    Node::from(body).descendants().all(|node| match node {
        Node::Stmt(stmt) => match &stmt.kind {
            Block(declarations, _) => declarations.iter().all(|(_, first)| {
                first
                    .as_ref()
                    .is_some_and(|first| !matches!(first.unchecked().kind, ExprKind::Undefined))
            }),
            Loop(the_loop) => !matches!(
                the_loop.head,
                LoopHead::While(_) | LoopHead::Index { step: Some(_), .. }
            ),
            Error | Exit(_) | Specification(_) | Thread(..) => false,
            _ => true,
        },
        _ => true,
    })
}
