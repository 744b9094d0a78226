//! Writes small random models, each with an operation `test` that may go wrong in many ways.

use fastrand::Rng;

const TYPES: &str = "types
public Small = nat inv x == x < 3;
public Bit = nat inv x == x < 2;
public List = seq of Bit inv s == len s <= 2;
public Table = map Bit to Bit;
public Pair :: lo: Bit hi: Bit inv p == p.lo <= p.hi;";

/// The type of the variable `c`, ways to read it, and ways to write it. `#` is any number.
const COMPOUNDS: [(&str, &[&str], &[&str]); 4] = [
    (
        "List",
        &["c(+#)", "len c", "hd c"],
        &["c(+#) := #", "c := tl c", "c := c ^ [#]"],
    ),
    (
        "Table",
        &["c(#)", "card dom c"],
        &["c(#) := #", "c := {#} <-: c"],
    ),
    (
        "Pair",
        &["c.lo", "c.hi"],
        &["c.lo := #", "c.hi := #", "atomic(c.lo := #; c.hi := #)"],
    ),
    (
        "set of Bit",
        &["card c", "(iota e in set c & e >= #)"],
        &["c := c union {#}", "c := c \\ {#}"],
    ),
];

const NUMBERS: &[&str] = &[
    "(# + #)",
    "(# - #)",
    "(2 div #)",
    "(# mod #)",
    "(if ? then # else #)",
    "(cases #: 0 -> #, (#) -> # end)",
    "card {# | e in set {1, ..., #}}",
];

const CONDITIONS: &[&str] = &[
    "# < #",
    "# = #",
    "# <> #",
    "# > 0",
    "(? and ?)",
    "(? or ?)",
    "(exists e in set {0, 1} & # > e)",
];

/// `!` is any statement, `@` any place, and `$` the depth, which keeps local names apart.
const STATEMENTS: &[&str] = &[
    "(!; !)",
    "(!; !; !)",
    "(if ? then !)",
    "(if ? then ! else !)",
    "(cases #: 0 -> !, 1 -> ! end)",
    "(if ? then return #)",
    "(if ? then exit #)",
    "(if ? then exit #; !)",
    "(trap 1 with ! in !)",
    "(trap - with ! in (!; !))",
    "(always ! in !)",
    "(tixe {0 |-> !, 1 |-> !} in !)",
    "atomic(@ := #; @ := #)",
    "||(!, !)",
    "(for i$ = 1 to # do (!; @ := i$))",
    "(for all i$ in set {0, 1} do if ? then @ := i$ else !)",
    "(while n < 2 do (n := n + 1; !))",
    "(while n > k do (!; n := n - 1))",
    "(dcl d$: Small := #; !; d$ := #; @ := d$)",
    "(let v$ in set {0, 1} be st v$ < # in @ := v$)",
    "(\n-- @LoopInvariant(?)\nfor i$ = 0 to 1 do !)",
    "(\n-- @LoopInvariant(# <= i$)\nfor i$ = 1 to 2 do !)",
    "(\n-- @LoopInvariant(?)\n-- @LoopMeasure(2 - n)\nwhile n < k do (n := n + 1; !))",
];

/// What the code being written can use.
#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<&'static str>,
    places: Vec<&'static str>,
    statements: Vec<&'static str>,
}

struct Author {
    rng: Rng,
    scope: Scope,
}

impl Author {
    fn new(seed: u64, places: &[&'static str]) -> Author {
        let scope = Scope {
            numbers: [places, &["0", "1", "a"]].concat(),
            places: places.to_vec(),
            statements: vec!["@ := #", "@ := #"],
        };
        let rng = Rng::with_seed(seed);
        Author { rng, scope }
    }

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let fill = |c: char| {
            let is_leaf = depth == 0 || self.rng.u8(..4) == 0;
            let is_compound = depth > 0 && self.rng.u8(..4) == 0;
            let (choices, depth) = match c {
                '#' if is_compound => (NUMBERS, 0),
                '#' => (&self.scope.numbers[..], 0),
                '?' if depth == 0 => (&CONDITIONS[..4], 0),
                '?' => (CONDITIONS, depth.min(2) - 1),
                '!' if is_leaf => (&self.scope.statements[..], 1),
                '!' => (STATEMENTS, depth - 1),
                '@' if !template.contains("-- @") => (&self.scope.places[..], 0),
                '$' => return depth.to_string(),
                _ => return c.to_string(),
            };
            let chosen = choices[self.rng.usize(..choices.len())];
            self.fill(chosen, depth)
        };
        template.chars().map(fill).collect()
    }

    /// An operation from `Small` to `Small`, perhaps with a contract.
    fn operation(&mut self, heading: &str, depth: u32) -> String {
        let body = self.fill("(!; return #)", depth);
        let scope = self.scope.clone();
        self.scope.numbers.retain(|number| !number.contains('#'));
        let pre = self.rng.bool().then(|| self.fill("\npre ?", 0));
        self.scope.numbers.extend(["RESULT", "n~"]);
        let post = self.rng.bool().then(|| self.fill("\npost ?", 0));
        self.scope = scope;
        let [pre, post] = [pre, post].map(Option::unwrap_or_default);
        format!("{heading} ==\n{body}{pre}{post};\n")
    }
}

/// A module with the state `n`, `k` and `c`.
pub fn module(seed: u64) -> String {
    let mut author = Author::new(seed, &["n", "k"]);
    let (ty, reads, writes) = COMPOUNDS[author.rng.usize(..COMPOUNDS.len())];
    author.scope.numbers.extend(reads);
    author.scope.statements.extend(writes);
    let short = author.operation("short: Small ==> Small\nshort(a)", 1);
    let long = author.operation("long: Small ==> Small\nlong(a)", 2);
    author.scope.numbers.extend(["short(#)", "long(#)"]);
    let test = author.operation("test: Small ==> Small\ntest(a)", 3);
    let types = TYPES.replace("public ", "");
    format!(
        "{types}
state S of n: Small k: Small c: {ty} inv mk_S(n, k, -) == n <= k + 1 end
operations
{short}{long}{test}"
    )
}

/// A class `A` whose `test` takes an object `o`, and a subclass `B` that overrides `step`.
pub fn classes(seed: u64) -> String {
    let mut author = Author::new(seed, &["n", "k", "total"]);
    let heading = "public step: Small ==> Small\nstep(a)";
    let [step, other_step] = [(); 2].map(|()| author.operation(heading, 1));
    let short = author.operation("public short: Small ==> Small\nshort(a)", 1);
    let scope = &mut author.scope;
    scope.places.extend(["o.n", "o.k"]);
    scope.numbers.extend(["o.n", "o.k", "o.n", "o.short(#)"]);
    scope.numbers.extend(["short(#)", "step(#)", "o.step(#)"]);
    let test = author.operation("public test: Small * A ==> Small\ntest(a, o)", 2);
    let shared = ["", "inv total < 2;", "inv total <= n + 1;"][author.rng.usize(..3)];
    format!(
        "class A
{TYPES}
instance variables
public n: Small := 0;
public k: Bit := 0;
public static total: Small := 0;
inv n <= k + 1;
{shared}
operations
{step}{short}{test}end A

class B is subclass of A
instance variables
inv k <= n;
operations
{other_step}end B
"
    )
}
