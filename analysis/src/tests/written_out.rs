//! A program gets the same verdict as the one with its non-recursive definitions written out, however
//! large their schemes are.

use fastrand::Rng;
use fmc_infer::Fault;

use super::fixture::Fixture;
use crate::db::is_broken;
use crate::typing::queries::{problems, scheme};

const LIBRARY: &str = "\
type List(t) = ε => ε.Nil + List(t) t.Cons
type Tree(t) = ε => ε.Leaf + Tree(t) t Tree(t).Node
range(n) = { if n <= 0 then Nil else Cons(n, range(n - 1)) }
map(f, l) = { case l of { Nil -> Nil, Cons(h, t) -> Cons(f(h), map(f, t)) } }
fold(f, a, l) = { case l of { Nil -> a, Cons(h, t) -> fold(f, f(a, h), t) } }
size(t) = { case t of { Leaf -> 0, Node(l, _, r) -> size(l) + 1 + size(r) } }
add(t, k) = { case t of { Leaf -> Node(Leaf, k, Leaf), Node(l, j, r) ->
  if k < j then Node(add(l, k), j, r) else Node(l, j, add(r, k)) } }
";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Int,
    List,
    Tree,
    Function,
}

/// Each `@` in a form is an expression of the next sort. `$x`, `$y` and `$z` stand for fresh names, which
/// have the sorts `binds` in the last of those expressions.
struct Form {
    text: &'static str,
    parts: &'static [Sort],
    binds: &'static [Sort],
}

const fn form(text: &'static str, parts: &'static [Sort], binds: &'static [Sort]) -> Form {
    Form { text, parts, binds }
}

use Sort::{Function, Int, List, Tree};

const INTS: &[Form] = &[
    form("(@ + @)", &[Int, Int], &[]),
    form("{ let $x = @; $x(@) }", &[Function, Int], &[]),
    form("{ let $x = @; $x($x(@)) }", &[Function, Int], &[]),
    form("size(@)", &[Tree], &[]),
    form("fold(fun($x, $y) $x + $y, @, @)", &[Int, List], &[]),
    form("(case @ of { Nil -> @, Cons($x, $y) -> @ })", &[List, Int, Int], &[Int, List]),
    form("(case @ of { Leaf -> @, Node($x, $y, $z) -> @ })", &[Tree, Int, Int], &[Tree, Int, Tree]),
    form("(try (case @ of { Cons($x, _) -> $x }) catch Nil 0)", &[List], &[]),
    form("(try @ catch Oops($x) $x)", &[Int], &[]),
    form("(if @ < 1 then throw Oops(2) else @)", &[Int, Int], &[]),
    form("{ print @; @ }", &[Int, Int], &[]),
    form("{ let $x = @; total := !total + $x; $x }", &[Int], &[]),
    form("{ var $x = @; let _ = map(fun($y) { $x := !$x + $y; 0 }, @); !$x }", &[Int, List], &[]),
];
const LISTS: &[Form] = &[
    form("Cons(@, @)", &[Int, List], &[]),
    form("map(@, @)", &[Function, List], &[]),
    form("range(@)", &[Int], &[]),
    form("(if @ < 1 then @ else @)", &[Int, List, List], &[]),
    form("(case @ of { Nil -> @, Cons($x, $y) -> @ })", &[List, List, List], &[Int, List]),
];
const TREES: &[Form] = &[
    form("Node(@, @, @)", &[Tree, Int, Tree], &[]),
    form("add(@, @)", &[Tree, Int], &[]),
    form("fold(fun($x, $y) add($x, $y), @, @)", &[Tree, List], &[]),
    form("(case @ of { Leaf -> @, Node($x, $y, $z) -> @ })", &[Tree; 3], &[Tree, Int, Tree]),
];
const FUNCTIONS: &[Form] = &[form("(fun($x) @)", &[Int], &[Int])];
/// What no ML programmer writes. The calculus accepts some of it.
const ODDITIES: &[&str] = &[
    "True",
    "Nil",
    "7",
    "Cons(1, 2)",
    "Node(Leaf, True, Nil)",
    "Cons(1)",
    "(throw Other)",
    "(throw False)",
    "(fun(a) throw Cons(a, Nil))",
    "(fun(a) Nil)",
    "(fun(a, b) a)",
];

/// An expression with calls, and with those calls written out.
#[derive(Clone, Default)]
struct Twin([String; 2]);

impl Twin {
    fn both(&mut self, text: &str) {
        self.0.iter_mut().for_each(|own| *own += text);
    }

    fn append(&mut self, other: &Twin) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, text)| *own += text);
    }
}

struct Definition {
    parameters: Vec<(String, Sort)>,
    result: Sort,
    body: Twin,
}

struct Generator {
    rng: Rng,
    definitions: Vec<Definition>,
    scope: Vec<(String, Sort)>,
    names: usize,
    /// How many more calls the present definition may make.
    calls: usize,
    /// One in this many expressions is an oddity.
    odds: usize,
}

impl Generator {
    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn leaf(&mut self, sort: Sort) -> String {
        let known = Vec::from_iter(self.scope.iter().filter(|it| it.1 == sort));
        let constant = ["1", "Nil", "Leaf", "(fun(a) a + 1)"][sort as usize];
        self.rng.choice(known).map_or(constant.into(), |it| it.0.clone())
    }

    fn expression(&mut self, sort: Sort, depth: usize) -> Twin {
        let mut twin = Twin::default();
        let callees = (0..self.definitions.len()).filter(|&at| self.definitions[at].result == sort);
        let callee = self.rng.choice(Vec::from_iter(callees));
        if self.rng.usize(..self.odds) == 0 {
            twin.both(ODDITIES[self.rng.usize(..ODDITIES.len())]);
        } else if depth == 0 || self.rng.usize(..6) == 0 {
            twin.both(&self.leaf(sort));
        } else if let Some(callee) = callee.filter(|_| self.calls > 0 && self.rng.bool()) {
            self.calls -= 1;
            return self.call(callee, depth - 1);
        } else {
            let forms = [INTS, LISTS, TREES, FUNCTIONS][sort as usize];
            let form = &forms[self.rng.usize(..forms.len())];
            return self.fill(form, depth - 1);
        }
        twin
    }

    fn fill(&mut self, form: &Form, depth: usize) -> Twin {
        let names = [self.fresh(), self.fresh(), self.fresh()];
        let named = ["$x", "$y", "$z"].iter().zip(&names);
        let text = named.fold(form.text.to_owned(), |text, (from, to)| text.replace(from, to));
        let (mut twin, outer) = (Twin::default(), self.scope.len());
        for (at, piece) in text.split('@').enumerate() {
            twin.both(piece);
            if at + 1 == form.parts.len() {
                self.scope.extend(names.iter().cloned().zip(form.binds.iter().copied()));
            }
            if let Some(&sort) = form.parts.get(at) {
                twin.append(&self.expression(sort, depth));
            }
        }
        self.scope.truncate(outer);
        twin
    }

    fn call(&mut self, callee: usize, depth: usize) -> Twin {
        let (mut arguments, mut lets) = (Vec::new(), String::new());
        for (name, sort) in self.definitions[callee].parameters.clone() {
            let Twin([called, written]) = self.expression(sort, depth);
            arguments.push(called);
            lets += &format!("let {name} = {written}; ");
        }
        let body = &self.definitions[callee].body.0[1];
        Twin([format!("d{callee}({})", arguments.join(", ")), format!("{{ {lets}{body} }}")])
    }

    /// Each definition calls the one before it, so that none is left out of the written-out program.
    fn define(&mut self, sorts: &[Sort], result: Sort) {
        self.scope = sorts.iter().map(|&sort| (self.fresh(), sort)).collect();
        let (parameters, mut body) = (self.scope.clone(), Twin::default());
        self.calls = 1;
        if let Some(last) = self.definitions.len().checked_sub(1) {
            let name = self.fresh();
            body.both(&format!("let {name} = "));
            body.append(&self.call(last, 2));
            body.both("; ");
            self.scope.push((name, self.definitions[last].result));
        }
        body.append(&self.expression(result, 3));
        self.definitions.push(Definition { parameters, result, body });
    }
}

fn programs(seed: u64) -> [String; 2] {
    let (rng, odds) = (Rng::with_seed(seed), if seed.is_multiple_of(2) { usize::MAX } else { 50 });
    let (definitions, scope) = Default::default();
    let mut generator = Generator { rng, definitions, scope, names: 0, calls: 0, odds };
    for _ in 0..4 {
        let result = [Int, Int, List, Tree][generator.rng.usize(..4)];
        generator.define(&[Function, List, Tree, Int], result);
    }
    generator.define(&[], Int);
    let main = generator.definitions.pop().unwrap().body;
    let definitions = generator.definitions.iter().enumerate().map(|(at, definition)| {
        let names = Vec::from_iter(definition.parameters.iter().map(|it| it.0.as_str()));
        format!("d{at}({}) = {{ {} }}\n", names.join(", "), definition.body.0[0])
    });
    let before = [String::from_iter(definitions), String::new()];
    [0, 1].map(|at| {
        let body = format!("try {{ {} }} catch Oops(e) e", main.0[at]);
        format!("{LIBRARY}{}main = {{ var total = 0; print ({body}) }}\n", before[at])
    })
}

/// The errors that inference finds, and whether any scheme is narrowed.
fn errors(text: &str) -> (Vec<Fault>, bool) {
    let fixture = Fixture::new(text);
    let analysis = fixture.analysis();
    let (db, items) = (analysis.db(), analysis.items(fixture.file));
    assert!(items.iter().all(|&item| !is_broken(db, item)), "{text}");
    let faults = items.iter().flat_map(|&item| problems(db, item)).map(|it| it.fault.clone());
    let errors = faults.filter(|fault| !matches!(fault, Fault::Unreachable | Fault::NeverExits));
    (errors.collect(), items.iter().any(|&item| scheme(db, item).is_narrowed()))
}

#[test]
fn a_program_is_checked_as_if_written_out() {
    let scale = std::env::var("FMC_SEEDS").map_or(1, |scale| scale.parse().unwrap());
    let (seeds, mut refused, mut narrowed, mut wrong) = (40 * scale, 0, 0, Vec::new());
    for seed in 0..seeds {
        let [called, written] = programs(seed);
        let ((one, is_narrowed), (other, _)) = (errors(&called), errors(&written));
        if one.is_empty() != other.is_empty()
            || one.iter().any(Fault::is_limit)
            || seed.is_multiple_of(2) && !one.is_empty()
        {
            wrong.push(format!("seed {seed}: {one:?}, but written out {other:?}\n{called}"));
        }
        refused += u64::from(!one.is_empty());
        narrowed += u64::from(is_narrowed);
    }
    assert!(wrong.is_empty(), "{} differ, the first at {}", wrong.len(), wrong[0]);
    assert!(refused > seeds / 8 && narrowed > seeds / 2, "{refused} refused, {narrowed} narrowed");
}
