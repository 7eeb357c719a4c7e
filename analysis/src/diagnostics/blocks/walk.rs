//! Builds the graph of a group of items from their trees: items, statements, names and cells.

use std::sync::Arc;

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Name};
use fmc_syntax::flat::{self, Element, Expr, View};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arms::Case;
use super::choice;
use super::effects::{Action, Catcher, Cell, Context, Edge, Frame, Key};
use super::graph::{Fact, Graph, Node, Origin, Part};
use super::outline::{Outline, Takes};
use super::patterns::Shape;
use super::{Checked, Warning, has_blocks};
use crate::base::diagnostic::Code;
use crate::db::{self, Db, ItemId};
use crate::resolve;

/// The steps that a group may take for each byte of its text. Past that, it gets no warnings.
const FUEL: usize = 2000;

/// What the place of an expression expects of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Nothing,
    Value,
    /// It ends the function, and says how many results that has.
    Result,
}

/// The item, `fun` or pushed term that is being walked.
pub(super) struct Function {
    pub result: Node,
    pub count: Node,
    pub effect: Node,
    pub context: Context,
    /// The innermost `case` that has this place in an arm.
    pub case: Option<usize>,
    pub head: TextRange,
    /// The counts of its statements so far, whose values a core term may yet take.
    pub statements: Vec<(Node, Origin)>,
    /// Whether it works on the stack as a core term does.
    pub is_uncounted: bool,
}

pub(super) struct Checker<'db> {
    pub db: &'db dyn Db,
    pub group: &'db [ItemId],
    /// The function of each member that is a block, and how it is called.
    pub members: FxHashMap<ItemId, (Node, Takes)>,
    /// If a member has an outline here, calls to it go by that.
    pub outlines: FxHashMap<ItemId, Arc<Outline>>,
    pub recurses: bool,

    pub graph: Graph,
    pub frames: Vec<Frame>,
    pub edges: Vec<Edge>,
    pub cells: Vec<Cell>,
    pub cases: Vec<Case>,
    pub shapes: Vec<Shape>,
    /// The `var`s whose cell a closure uses, and those of them that it outlives.
    pub enclosed: FxHashSet<Node>,
    pub escaped: FxHashSet<Node>,
    /// The constructors that have been reported as slips.
    pub misspellings: FxHashSet<Choice>,

    pub item: ItemId,
    pub function: Function,
    /// The names in scope and the cells, innermost last.
    pub locals: Scope<Node>,
    pub declared: Scope<usize>,
    /// How many expressions so far give a value, and how many may give several.
    pub values: usize,
    pub spreads: usize,

    warnings: FxHashMap<ItemId, Vec<Warning>>,
    told: FxHashSet<(ItemId, Code, TextRange)>,
}

pub(super) struct Scope<T> {
    meanings: FxHashMap<Name, T>,
    /// Each binding, with what it hides.
    bindings: Vec<(Name, Option<T>)>,
}

impl<T: Copy> Scope<T> {
    fn new() -> Self {
        Scope { meanings: FxHashMap::default(), bindings: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name).copied()
    }

    pub fn all(&self) -> impl Iterator<Item = T> {
        self.meanings.values().copied().chain(self.bindings.iter().filter_map(|it| it.1))
    }

    pub fn bind(&mut self, name: &str, meaning: T) {
        self.bindings.push((name.into(), self.meanings.insert(name.into(), meaning)));
    }

    pub fn depth(&self) -> usize {
        self.bindings.len()
    }

    pub fn truncate(&mut self, depth: usize) {
        for (name, hidden) in self.bindings.drain(depth..).rev() {
            match hidden {
                Some(hidden) => self.meanings.insert(name, hidden),
                None => self.meanings.remove(&name),
            };
        }
    }
}

impl Function {
    pub fn new(graph: &mut Graph, node: Node, parameters: usize, head: TextRange) -> Function {
        let parts = [Part::Result, Part::Count, Part::Effect];
        let [result, count, effect] = parts.map(|part| graph.part(node, part(parameters)));
        let (context, case, statements) = Default::default();
        Function { result, count, effect, context, case, head, statements, is_uncounted: false }
    }
}

impl<'db> Checker<'db> {
    pub fn new(
        db: &'db dyn Db,
        group: &'db [ItemId],
        outlines: FxHashMap<ItemId, Arc<Outline>>,
    ) -> Self {
        let mut graph = Graph::new(FUEL * group.iter().map(|it| it.text(db).len()).sum::<usize>());
        let outside = graph.fresh();
        Checker {
            db,
            group,
            members: FxHashMap::default(),
            outlines,
            recurses: false,
            function: Function::new(&mut graph, outside, 0, TextRange::default()),
            graph,
            frames: Vec::new(),
            edges: Vec::new(),
            cells: Vec::new(),
            cases: Vec::new(),
            shapes: Vec::new(),
            enclosed: FxHashSet::default(),
            escaped: FxHashSet::default(),
            misspellings: FxHashSet::default(),
            item: group[0],
            locals: Scope::new(),
            declared: Scope::new(),
            values: 0,
            spreads: 0,
            warnings: FxHashMap::default(),
            told: FxHashSet::default(),
        }
    }

    pub fn check(&mut self) -> FxHashMap<ItemId, Checked> {
        let db = self.db;
        let items = Vec::from_iter(self.group.iter().copied().filter(|&it| has_blocks(db, it)));
        for &item in items.iter().filter(|&&item| db::arities(db, item).is_block) {
            let takes = db::arities(db, item).parameters.map_or(Takes::Nothing, Takes::Listed);
            self.members.insert(item, (self.graph.fresh(), takes));
        }
        for &item in &items {
            db.unwind_if_revision_cancelled();
            self.item = item;
            self.walk_item(&fmc_syntax::parse_flat(item.text(db)));
        }
        let clashes = self.propagate();
        self.check_cells(clashes);
        self.check_shapes();
        self.check_cases();
        for class in self.graph.crowded() {
            self.check_calls(class);
            self.check_fields(class);
            self.check_examined(class);
        }
        self.graph.crowded().into_iter().for_each(|class| self.check_counts(class));
        self.graph.called().into_iter().for_each(|class| self.expect_of_callbacks(class));

        let exits = self.exits();
        let finish = |&item: &ItemId| {
            let member = self.members.get(&item);
            let outline = member.map(|&(root, takes)| Arc::new(self.outline(root, takes, &exits)));
            (item, Checked { outline, warnings: self.warnings.remove(&item).unwrap_or_default() })
        };
        let found = items.iter().map(finish).collect();
        if self.graph.spend(0) { found } else { FxHashMap::default() }
    }

    pub fn warn(&mut self, item: ItemId, warning: Warning) {
        if self.told.insert((item, warning.diagnostic.code, warning.diagnostic.range)) {
            self.warnings.entry(item).or_default().push(warning);
        }
    }

    pub fn origin(&self, range: TextRange, head: TextRange) -> Origin {
        Origin { item: self.item, range, head, owner: None }
    }

    /// For a node whose head is its first token.
    pub fn at(&self, node: Element) -> Origin {
        self.origin(node.text_range(), node.first_token().unwrap_or(node).text_range())
    }

    pub fn text(&self, item: ItemId, range: TextRange) -> &'db str {
        &item.text(self.db)[range]
    }

    pub fn quote(&self, origin: Origin) -> String {
        super::code(self.text(origin.item, origin.head))
    }

    pub fn name_of(&self, item: ItemId) -> String {
        item.head(self.db).name().map_or("the term".into(), super::code)
    }

    fn walk_item(&mut self, tree: &flat::Tree) {
        let (params, term) = match tree.item() {
            Some(flat::Item::Definition(definition)) => (definition.params(), definition.term()),
            Some(flat::Item::Bare(bare)) => (None, bare.term()),
            _ => return,
        };
        let (flat::Term::Block(block), Some(&(root, takes))) = (term, self.members.get(&self.item))
        else {
            let depth = self.locals.depth();
            params.inspect(|params| self.core(params.syntax()));
            self.core(term.syntax());
            return self.locals.truncate(depth);
        };
        let signature = resolve::signature(self.db, self.item);
        let fits = signature.is_none_or(|it| self.declare(root, takes.parameters(), it));
        let head = self.at(block.syntax()).head;
        if !self.walk_function(root, params, &Expr::Block(block), head, fits)
            && takes == Takes::Nothing
        {
            self.members.insert(self.item, (root, Takes::Unknown));
        }
    }

    /// Whether its parameters and results can be counted.
    pub fn walk_function(
        &mut self,
        node: Node,
        params: Option<flat::Params>,
        body: &Expr,
        head: TextRange,
        is_counted: bool,
    ) -> bool {
        let (depth, names) = (self.locals.depth(), params.iter().flat_map(flat::Params::names));
        let arity = params.map_or(0, |params| params.names().count());
        for (index, name) in names.enumerate() {
            self.locals.bind(name.text(), self.graph.part(node, Part::Parameter(arity, index)));
        }
        let inner = Function::new(&mut self.graph, node, arity, head);
        let outer = std::mem::replace(&mut self.function, inner);
        let origin = self.origin(head, head);
        self.enter(Key::Choice(super::named("Return")), Action::Unused, origin);
        let result = self.expr(body, Want::Result);
        self.graph.unify(result, self.function.result);
        if !is_counted {
            self.take_from_stack();
        }
        self.locals.truncate(depth);
        let inner = std::mem::replace(&mut self.function, outer);
        for (count, statement) in inner.statements {
            self.graph.add(count, Fact::Wants(0), statement);
        }
        if inner.is_uncounted {
            self.graph.add(inner.count, Fact::Uncounted, origin);
        }
        !inner.is_uncounted
    }

    /// Notes that an expression gives as many values as `count` says.
    pub fn give_as(&mut self, count: Node, origin: Origin, want: Want) {
        self.values += 1;
        match want {
            Want::Nothing => self.function.statements.push((count, origin)),
            Want::Value => self.graph.add(count, Fact::Wants(1), origin),
            Want::Result => _ = self.graph.unify(count, self.function.count),
        }
    }

    pub fn give(&mut self, values: usize, origin: Origin, want: Want) {
        match (want, values) {
            (Want::Nothing, 0) | (Want::Value, 1) => self.values += values,
            (Want::Result, _) => self.graph.add(self.function.count, Fact::Gives(values), origin),
            _ => {
                let count = self.graph.with(Fact::Gives(values), origin);
                self.give_as(count, origin, want);
            }
        }
    }

    /// The node of an expression's value.
    pub fn expr(&mut self, expr: &Expr, want: Want) -> Node {
        deep(|| self.form(expr, want))
    }

    fn form(&mut self, expr: &Expr, want: Want) -> Node {
        let origin = self.at(expr.syntax());
        let value = match expr {
            Expr::Block(block) => return self.block(block, want),
            Expr::If(branches) => return self.branches(branches, want),
            Expr::Match(case) => return self.case_of(case, want),
            Expr::Try(handled) => return self.try_catch(handled, want),
            Expr::Apply(applied) => {
                let mut value = self.expr(&applied.function(), Want::Value);
                let mut lists = applied.args().peekable();
                while let Some(args) = lists.next() {
                    let want = if lists.peek().is_some() { Want::Value } else { want };
                    value = self.call_value(value, args, self.at(applied.syntax()), want);
                }
                return value;
            }
            Expr::Call(call) => return self.call(call, want),
            Expr::While(looped) => return self.while_do(looped, want),
            Expr::DoWhile(looped) => return self.do_while(looped, want),
            Expr::Throw(throw) => return self.throw(throw),
            Expr::Jump(jump) => return self.jump(jump),
            Expr::Var(var) => match self.locals.get(&var.name()) {
                Some(local) => Some(local),
                None => return self.run_alone(var, None, want),
            },
            Expr::Quote(_) | Expr::Hole(_) | Expr::Error(_) | Expr::Let(_) | Expr::Cell(_) => {
                let depth = self.locals.depth();
                self.core(expr.syntax());
                self.locals.truncate(depth);
                self.take_from_stack();
                return self.graph.fresh();
            }
            Expr::Choice(constant) => Some(self.construct(constant, None, origin)),
            Expr::Construct(it) => Some(self.construct(&it.choice(), Some(it.args()), origin)),
            Expr::Input(_) => Some(self.graph.with(Fact::Int, origin)),
            Expr::Binary(binary) => Some(self.binary(binary)),
            Expr::Unary(unary) => Some(self.unary(unary)),
            Expr::Fun(fun) => Some(self.fun(fun)),
            Expr::Deref(deref) => Some(self.cell(deref.location())),
            Expr::Assign(assign) => {
                let (value, cell) =
                    (self.expr(&assign.value(), Want::Value), self.cell(assign.location()));
                self.graph.unify(value, cell);
                None
            }
            Expr::Print(print) => {
                self.expr(&print.value(), Want::Value);
                None
            }
        };
        self.give(value.is_some().into(), origin, want);
        value.unwrap_or_else(|| self.graph.fresh())
    }

    fn block(&mut self, block: &flat::Block, want: Want) -> Node {
        let depths = (self.locals.depth(), self.declared.depth());
        let (context, first_cell) = (self.function.context, self.cells.len());
        let (mut statements, mut own, mut value) = (block.statements().peekable(), vec![], None);
        while let Some(statement) = statements.next() {
            match &statement {
                Expr::Let(local) => self.declare_local(local),
                Expr::Cell(cell) => own.extend(self.declare_cell(cell)),
                _ if statements.peek().is_some() => _ = self.expr(&statement, Want::Nothing),
                _ => value = Some(self.expr(&statement, want)),
            }
        }
        let value = value.unwrap_or_else(|| {
            self.give(0, self.at(block.syntax()), want);
            self.graph.fresh()
        });
        self.locals.truncate(depths.0);
        self.declared.truncate(depths.1);
        self.function.context = context;
        own.retain(|&cell| self.enclosed.contains(&self.cells[cell].id));
        if !own.is_empty() {
            let survivors = self.survivors(value, first_cell);
            own.retain(|_| self.graph.spend(survivors.len()));
            own.into_iter().for_each(|cell| self.cells[cell].survivors = survivors.clone());
        }
        value
    }

    /// What may hold a value after the block that has just been walked.
    fn survivors(&self, value: Node, first_cell: usize) -> Vec<Node> {
        let cells = self.declared.all().filter(|&cell| cell < first_cell);
        let caught = self.around(self.function.context).filter_map(|(_, it)| match it.action {
            Action::Catch(Some((_, values))) => Some(values),
            _ => None,
        });
        let own = [value, self.function.result, self.function.effect];
        cells.map(|cell| self.cells[cell].content).chain(caught).chain(own).collect()
    }

    fn declare_cell(&mut self, declaration: &flat::Cell) -> Option<usize> {
        let content = self.expr(&declaration.value(), Want::Value);
        let (name, id) = (declaration.location()?, self.graph.fresh());
        let (origin, name) = (self.at(name), Name::new(name.text()));
        self.declared.bind(&name, self.cells.len());
        self.enter(Key::Cell(name.clone()), Action::Declare(Some(id)), origin);
        let (function, (uses, survivors, is_shared)) = (self.function.effect, Default::default());
        self.cells.push(Cell { name, id, content, origin, function, uses, survivors, is_shared });
        Some(self.cells.len() - 1)
    }

    /// The content of a cell that is read or assigned.
    fn cell(&mut self, name: Option<Element>) -> Node {
        let Some(name) = name else { return self.graph.fresh() };
        let closure = self.origin(self.function.head, self.function.head);
        let Some(cell) = self.declared.get(name.text()).map(|at| &mut self.cells[at]) else {
            self.use_undeclared(name.text(), closure);
            return self.graph.fresh();
        };
        cell.uses.push(name.text_range());
        let (id, content) = (cell.id, cell.content);
        if cell.function != self.function.effect {
            self.enclosed.insert(id);
            let effect = self.graph.with(Fact::Uses(name.text().into(), Some(id)), closure);
            self.perform(effect);
        }
        content
    }

    /// It is meant to find whichever cell has that name, which therefore must keep it.
    pub fn use_undeclared(&mut self, cell: &str, origin: Origin) {
        let effect = self.graph.with(Fact::Uses(cell.into(), None), origin);
        self.perform(effect);
    }

    /// Walks an expression inside the cases for some choices.
    pub fn under(&mut self, cases: &[Choice], at: Origin, expr: &Expr, want: Want) -> Node {
        let context = self.function.context;
        for choice in cases {
            self.enter(Key::Choice(choice.clone()), Action::Capture(Catcher::Condition), at);
        }
        let value = self.expr(expr, want);
        self.function.context = context;
        value
    }
}

pub(super) fn label(label: &flat::Label) -> Choice {
    label.value().map_or(Choice::Skip, choice)
}
