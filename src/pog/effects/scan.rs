//! What a piece of code mentions itself, its callees left aside.

use rustc_hash::FxHashSet;

use super::{Callee, Chain, Footprint};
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

#[derive(Debug, Default)]
pub struct Scan {
    pub footprint: Footprint,
    /// Each once, in the order of the text.
    pub uses: Vec<(Origin, Use)>,
    /// The `dcl` variables that it assigns.
    pub assigned: Vec<LocalId>,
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

struct Scanner<'a> {
    model: &'a Model,
    module: ModuleId,
    scan: Scan,
    seen: FxHashSet<(Origin, Use)>,
    local_functions: Vec<LocalId>,
    /// Whether any type has an `eq` or `ord` clause.
    has_relations: bool,
}

impl<'a> Scanner<'a> {
    fn new(model: &'a Model, module: ModuleId) -> Scanner<'a> {
        Scanner {
            model,
            module,
            scan: Scan::default(),
            seen: FxHashSet::default(),
            local_functions: Vec::new(),
            has_relations: model.types.iter().any(|t| t.equality.or(t.order).is_some()),
        }
    }

    fn uses(&mut self, origin: Origin, how: Use) {
        if self.seen.insert((origin, how)) {
            self.scan.uses.push((origin, how));
        }
    }

    fn implies(&mut self, functions: impl IntoIterator<Item = FunctionId>) {
        for id in functions {
            self.uses(Origin::Function(id), Use::Implied);
        }
    }

    fn obstruct(&mut self, obstacle: impl Into<String>) {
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
        self.obstruct(format!("it calls the operation `{}`", operation.name));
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
                self.scan
                    .footprint
                    .writes
                    .extend(everything.map(VariableId));
            }
        }
    }

    /// What a contract without a body may write: its `wr` variables, or else all in scope.
    fn frame(&mut self, contract: &'a Contract) {
        let Some(externals) = &contract.externals else {
            let modules = self.model[self.module].lineage.iter().chain([&self.module]);
            let variables = modules.flat_map(|&module| &self.model[module].variables);
            return self.scan.footprint.writes.extend(variables);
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
            for constructor in self.model.constructors(ancestor) {
                if ancestor != class && self.model[constructor].parameters.is_empty() {
                    self.uses(Origin::Operation(constructor), Use::Implied);
                }
            }
        }
    }

    fn nodes(&mut self, nodes: impl IntoIterator<Item = Node<'a>>, how: Use) {
        for node in nodes {
            match node {
                Node::Expr(expr) if self.call(expr, how) => continue,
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

    /// Scans a named routine with any arguments that it is given; false for other expressions.
    fn call(&mut self, expr: &'a Expr, how: Use) -> bool {
        let chain = Chain::of(expr);
        let Some(callee) = Callee::of(self.model, self.module, chain.head) else {
            return false;
        };
        let groups = callee.groups(self.model);
        if chain.groups.len() > groups {
            return false;
        }
        let is_whole = chain.groups.len() == groups;
        for &target in &callee.targets {
            self.uses(target.into(), if is_whole { how } else { Use::Value });
            if let Routine::Function(id) = target {
                self.named_function(&self.model[id], is_whole);
                let types = callee.type_arguments;
                if !types.is_empty() && !types.iter().any(Type::is_polymorphic) {
                    self.scan.instances.push((id, types.to_vec()));
                }
            }
        }
        for ty in callee.type_arguments {
            self.clauses(ty, true);
        }
        let operands = callee
            .receiver
            .into_iter()
            .chain(chain.groups.into_iter().flatten());
        self.nodes(operands.map(Node::from), how);
        true
    }

    fn named_function(&mut self, function: &Function, is_called: bool) {
        let name = &function.name;
        let is_guarded = match function.role {
            Role::Post(owner) | Role::Measure(owner) => self.model[owner].pre.is_some(),
            Role::OperationPre(_) | Role::OperationPost(_) => true,
            _ => false,
        };
        if is_guarded {
            self.obstruct(format!(
                "nothing checks what `{name}` needs of its arguments"
            ));
        } else if !is_called && function.pre.is_some() {
            self.obstruct(format!(
                "`{name}` has a precondition, and is passed as a value"
            ));
        }
    }

    fn read(&mut self, variable: VariableId) {
        self.scan.footprint.is_stateful = true;
        self.scan.footprint.reads.insert(variable);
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
            New {
                class, constructor, ..
            } => {
                self.uses(Origin::Construction(*class), Use::Implied);
                if let Some(constructor) = constructor {
                    self.uses(Origin::Operation(*constructor), Use::Implied);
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
        if self.has_relations && compares(expr) {
            for operand in Node::from(expr).children() {
                if let Node::Expr(operand) = operand {
                    self.relations(&operand.ty);
                }
            }
        }
    }

    fn definitions(&mut self, definitions: &[LocalDefinition]) {
        for definition in definitions {
            if let LocalDefinition::Function(slot, _) = definition {
                self.local_functions.push(*slot);
            }
        }
    }

    fn dynamic_call(&mut self, callee: &Expr) {
        let mut head = Chain::of(callee).head;
        if let ExprKind::Instantiate(function, _) = &head.kind {
            head = function;
        }
        match head.kind {
            ExprKind::Local(slot) if self.local_functions.contains(&slot) => return,
            ExprKind::Lambda(_) => return,
            _ => self.scan.applies_values = true,
        }
        let is_total = |ty: &Type| matches!(ty, Type::Function(signature) if signature.total);
        if !self.model.members(&callee.ty).iter().all(is_total) {
            self.obstruct("it applies a function value that may be partial");
        }
    }

    fn record(&mut self, expr: &Expr) {
        for member in self.model.members(&expr.ty) {
            if let Type::Named(id) = member {
                self.implies(self.model[id].invariant);
            }
        }
    }

    /// The invariants that testing a value's type runs. A record's ran when it was made.
    fn check(&mut self, known: &Type, wanted: &Type) {
        let is_raw = self
            .model
            .types_within(known, false)
            .iter()
            .any(|ty| matches!(ty, Type::Maximal(_)));
        self.clauses(wanted, is_raw);
    }

    fn clauses(&mut self, ty: &Type, of_records: bool) {
        for part in self.model.types_within(ty, of_records) {
            if let Type::Named(id) = part
                && (of_records || self.model.aliased(part).is_some())
            {
                self.implies(self.model[*id].invariant);
            }
        }
        if of_records {
            self.relations(ty);
        }
    }

    fn relations(&mut self, ty: &Type) {
        for part in self.model.types_within(ty, true) {
            if let Type::Named(id) | Type::Maximal(id) = *part {
                self.implies(
                    self.model[id]
                        .equality
                        .into_iter()
                        .chain(self.model[id].order),
                );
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
            Variable(id) => drop(self.scan.footprint.writes.insert(*id)),
            Field(base, selector) => {
                selector.members().for_each(|member| self.place(member));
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

/// Whether an expression may compare or order its operands, or their parts.
fn compares(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Binary(op, ..) => *op != BinaryOp::Concat,
        Unary(op, _) => !matches!(op, UnaryOp::Hd | UnaryOp::Tl | UnaryOp::Len | UnaryOp::Inds),
        SetEnum(_) | MapEnum(_) | MapApply(..) | Cases(_) | Iota(..) => true,
        SetComprehension { .. } | SeqComprehension { .. } | MapComprehension { .. } => true,
        _ => false,
    }
}
