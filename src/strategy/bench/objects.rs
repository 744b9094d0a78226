//! Draws tests that hold objects: freshly constructed ones, or graphs in any state.

use std::collections::BTreeSet;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Bench, Bind, Role, Test};
use crate::eval::{Call, Called, Evaluator, Frame, ObjectId, Value};
use crate::pog::{Obligations, Origin};
use crate::types::*;

/// The steps that drawing one test may take.
const STEPS: u64 = 30_000;
/// How many objects one test is given before it must share them.
const CROWD: usize = 12;
/// How deeply objects and the values that hold them nest.
const MAX_DEPTH: usize = 12;
/// How many of a type's smallest values are drawn from.
const SAMPLED: usize = 64;
/// How often a class may fail to be constructed before it is no longer tried.
const MAX_FAILURES: u32 = 6;

/// A `new` expression that made one of a test's objects.
#[derive(Clone, Debug)]
pub struct Making {
    pub object: ObjectId,
    pub class: ModuleId,
    pub arguments: Vec<Value>,
}

/// Draws values with a seeded generator, building their objects in the evaluator's store.
pub struct Drawer<'m> {
    model: &'m Model,
    pub rng: Rng,
    /// The variables that the obligation or an invariant can read. Drawn objects have no others.
    relevant: BTreeSet<VariableId>,
    holds_objects: FxHashMap<Type, bool>,
    failures: FxHashMap<ModuleId, u32>,
    /// How large the values are.
    size: usize,
    is_initial: bool,
    made: Vec<Making>,
    /// The objects that may be shared.
    drawn: Vec<ObjectId>,
}

impl<'m> Drawer<'m> {
    pub fn new(obligations: &'m Obligations, bench: &Bench, seed: u64) -> Drawer<'m> {
        Drawer {
            model: &obligations.model,
            rng: Rng::with_seed(seed),
            relevant: obligations.variables_read_by(bench.subjects()),
            holds_objects: FxHashMap::default(),
            failures: FxHashMap::default(),
            size: 0,
            is_initial: false,
            made: Vec::new(),
            drawn: Vec::new(),
        }
    }

    /// A test, which may still break an invariant. An initial one is built by constructors alone.
    pub fn test(
        &mut self,
        evaluator: &mut Evaluator,
        bench: &Bench,
        size: usize,
        is_initial: bool,
    ) -> Option<Test> {
        evaluator.reset(STEPS, &[]);
        (self.size, self.is_initial) = (size, is_initial);
        self.made.clear();
        self.drawn.clear();
        let mut values = vec![Value::Void; bench.binds.len()];
        // `self` comes first, for the arguments to share; statics last, as constructors set them.
        let mut order = Vec::from_iter(0..values.len());
        order.sort_by_key(|&at| match bench.binds[at].role {
            Role::Receiver => 0,
            Role::Static(_) => 2,
            _ => 1,
        });
        for at in order {
            let bind = &bench.binds[at];
            values[at] = match bind.role {
                Role::Receiver => self.receiver(evaluator, bench)?,
                Role::Static(_) | Role::State(_) if is_initial || self.rng.bool() => {
                    match initial_value(evaluator, bind) {
                        Some(value) => value,
                        None if is_initial => return None,
                        None => self.value(evaluator, &bind.ty, 0)?,
                    }
                }
                _ => self.value(evaluator, &bind.ty, 0)?,
            };
        }
        Some(Test {
            type_arguments: bench.type_arguments.clone(),
            values,
            store: std::mem::take(evaluator.store_mut()),
            is_initial,
            made: if is_initial {
                std::mem::take(&mut self.made)
            } else {
                Vec::new()
            },
            choices: Vec::new(),
        })
    }

    /// Another value for a test, which gains any objects that the value needs.
    pub fn value_in(
        &mut self,
        evaluator: &mut Evaluator,
        test: &mut Test,
        ty: &Type,
        size: usize,
    ) -> Option<Value> {
        (self.size, self.is_initial) = (size, false);
        evaluator.reset(STEPS, &[]);
        if !self.holds_objects(ty) {
            return self.value(evaluator, ty, 0);
        }
        self.drawn = test.objects();
        *evaluator.store_mut() = test.store.clone();
        let value = self.value(evaluator, ty, 1)?;
        test.is_initial &= test.store == *evaluator.store();
        test.store = std::mem::take(evaluator.store_mut());
        Some(value)
    }

    /// Whether the obligation or an invariant can read a variable.
    pub fn is_relevant(&self, variable: VariableId) -> bool {
        self.relevant.contains(&variable)
    }

    /// An object on which a call runs the obligation's own operation, and no override.
    fn receiver(&mut self, evaluator: &mut Evaluator, bench: &Bench) -> Option<Value> {
        let mut classes = self.concrete(bench.obligation.module);
        if let Origin::Operation(id) = bench.obligation.origin {
            let routine = Routine::Operation(id);
            classes.retain(|&class| self.model.dispatch(class, routine) == routine);
        }
        let class = self.one_of(&classes, bench.obligation.module);
        self.object(evaluator, class, 0)
    }

    /// One of some classes, or else the one that was asked for. The smallest tests keep to that.
    fn one_of(&mut self, classes: &[ModuleId], asked: ModuleId) -> ModuleId {
        if classes.contains(&asked) && (self.size == 0 || self.rng.bool()) {
            return asked;
        }
        self.rng.choice(classes).copied().unwrap_or(asked)
    }

    /// The classes that an object of a class can be of.
    fn concrete(&self, class: ModuleId) -> Vec<ModuleId> {
        let mut classes = self.model.subclasses(class);
        classes.retain(|&class| !self.model.is_abstract(class));
        classes
    }

    fn holds_objects(&mut self, ty: &Type) -> bool {
        if let Some(&known) = self.holds_objects.get(ty) {
            return known;
        }
        let found = self.model.holds_objects(ty);
        self.holds_objects.insert(ty.clone(), found);
        found
    }

    fn value(&mut self, evaluator: &mut Evaluator, ty: &Type, depth: usize) -> Option<Value> {
        if !self.holds_objects(ty) {
            let sample = evaluator.sample(ty, SAMPLED).ok()?;
            let reach = sample.values.len().min(1 + self.size);
            // Of a type with no sample, a value of the right shape is something to mend.
            if reach > 0 || sample.complete {
                return self.rng.choice(&sample.values[..reach]).cloned();
            }
        }
        if depth > MAX_DEPTH {
            return None;
        }
        let is_crowded = self.drawn.len() >= CROWD || depth > MAX_DEPTH / 2;
        let mut members = self.model.members(ty);
        if members.contains(&Type::Nil) && (is_crowded || depth > self.size) {
            return Some(Value::Nil);
        }
        let member = members.swap_remove(
            self.rng
                .usize(..members.len().max(1))
                .min(members.len().checked_sub(1)?),
        );
        let most = if is_crowded {
            0
        } else {
            self.size.div_ceil(3).min(3).saturating_sub(depth / 3)
        };
        let count = self.rng.usize(..=most);
        let mut each =
            |this: &mut Self, types: &mut dyn Iterator<Item = &Type>| -> Option<Vec<Value>> {
                types
                    .map(|ty| this.value(evaluator, ty, depth + 1))
                    .collect()
            };
        let times = |ty, non_empty: bool| std::iter::repeat_n(ty, count.max(non_empty.into()));
        Some(match &member {
            Type::Class(class) => return self.instance(evaluator, *class, depth, is_crowded),
            Type::Set { element, non_empty } => {
                Value::set(each(self, &mut times(&**element, *non_empty))?)
            }
            Type::Seq { element, non_empty } => {
                Value::seq(each(self, &mut times(&**element, *non_empty))?)
            }
            Type::Map { key, value, .. } => {
                let keys = each(self, &mut times(&**key, false))?;
                Value::map(
                    keys.into_iter()
                        .zip(each(self, &mut times(&**value, false))?),
                )
            }
            Type::Product(parts) => Value::tuple(each(self, &mut parts.iter())?),
            Type::Named(id) | Type::Maximal(id) => {
                let model = self.model;
                Value::record(
                    model,
                    *id,
                    each(self, &mut model.fields(*id).iter().map(|field| &field.ty))?,
                )
            }
            Type::Function(_) | Type::Operation(_) => return None,
            plain => return self.value(evaluator, plain, depth + 1),
        })
    }

    /// An object of a class: one that the test has already, or a new one.
    fn instance(
        &mut self,
        evaluator: &mut Evaluator,
        class: ModuleId,
        depth: usize,
        is_crowded: bool,
    ) -> Option<Value> {
        let store = evaluator.store();
        let fits = |id: &ObjectId| {
            store
                .object(*id)
                .is_some_and(|o| self.model.is_subclass(o.class, class))
        };
        let shareable: Vec<ObjectId> = self.drawn.iter().copied().filter(fits).collect();
        if let Some(id) = self
            .rng
            .choice(shareable)
            .filter(|_| is_crowded || self.rng.u8(..3) == 0)
        {
            return Some(Value::Object(id));
        }
        let classes = self.concrete(class);
        let class = self.one_of(&classes, class);
        self.object(evaluator, class, depth)
    }

    fn object(
        &mut self,
        evaluator: &mut Evaluator,
        class: ModuleId,
        depth: usize,
    ) -> Option<Value> {
        let model = self.model;
        let lineage = &model[class].lineage;
        let is_constrained = lineage
            .iter()
            .any(|&ancestor| !model[ancestor].invariants.is_empty());
        if self.is_initial {
            return self.construct(evaluator, class, depth).map(Value::Object);
        }
        // A constructor knows one way to meet the invariants, so some objects start from there.
        let built = (is_constrained && self.rng.bool())
            .then(|| self.construct(evaluator, class, depth))
            .flatten();
        let id = built.unwrap_or_else(|| evaluator.store_mut().create(class, []));
        self.drawn.push(id);
        let variables = lineage
            .iter()
            .flat_map(|&ancestor| &model[ancestor].variables);
        for &variable in variables.filter(|&&id| !model[id].is_static) {
            let is_set = evaluator
                .store()
                .object(id)?
                .get(variable)
                .is_some_and(|v| *v != Value::Void);
            if self.relevant.contains(&variable) && (!is_set || self.rng.u8(..3) == 0) {
                let value = self.value(evaluator, &model[variable].ty, depth + 1)?;
                evaluator.store_mut().object_mut(id)?.set(variable, value);
            }
        }
        Some(Value::Object(id))
    }

    fn construct(
        &mut self,
        evaluator: &mut Evaluator,
        class: ModuleId,
        depth: usize,
    ) -> Option<ObjectId> {
        let model = self.model;
        if self.failures.get(&class) >= Some(&MAX_FAILURES) {
            return None;
        }
        let constructor = self
            .rng
            .choice(model.constructors(class).collect::<Vec<_>>());
        let parameters = constructor.iter().flat_map(|&id| &model[id].parameters);
        let arguments: Vec<Value> = parameters
            .map(|p| self.value(evaluator, &p.ty, depth + 1))
            .collect::<Option<_>>()?;
        let before = evaluator.store().clone();
        let outcome = match constructor {
            Some(id) => {
                let call = Call {
                    routine: Routine::Operation(id),
                    type_arguments: Vec::new(),
                    receiver: None,
                    arguments: arguments.clone(),
                };
                evaluator.call(&call)
            }
            None => {
                let kind = ExprKind::New {
                    class,
                    constructor: None,
                    arguments: Vec::new(),
                };
                let new = Expr::new(kind, Type::Class(class), model[class].span);
                evaluator
                    .eval(&new, &mut Frame::default())
                    .map(Called::Returned)
            }
        };
        let Ok(Called::Returned(Value::Object(object))) = outcome else {
            *evaluator.store_mut() = before;
            *self.failures.entry(class).or_default() +=
                u32::from(!matches!(outcome, Ok(Called::Refused)));
            return None;
        };
        self.failures.remove(&class);
        self.made.push(Making {
            object,
            class,
            arguments,
        });
        self.drawn.push(object);
        Some(object)
    }
}

/// The initial value of a bind of the state, if it has one.
pub fn initial_value(evaluator: &mut Evaluator, bind: &Bind) -> Option<Value> {
    let model = evaluator.model();
    match (bind.role, &bind.ty) {
        (Role::Static(id), _) => first_value(evaluator, id),
        (Role::State(module), Type::Named(record)) => {
            let variables = model[module].variables.iter();
            let fields: Option<Vec<_>> = variables.map(|&id| first_value(evaluator, id)).collect();
            Some(Value::record(model, *record, fields?))
        }
        _ => None,
    }
}

/// The present value of a state field or a static variable, which is its first if none is set.
fn first_value(evaluator: &mut Evaluator, id: VariableId) -> Option<Value> {
    let variable = &evaluator.model()[id];
    let read = Expr::new(ExprKind::Variable(id), variable.ty.clone(), variable.span);
    evaluator.eval(&read, &mut Frame::default()).ok()
}
