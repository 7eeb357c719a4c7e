//! Builds the graph from the tree of an item: functions, statements, and the values that they give.

use fmc_calculus::deep;
use fmc_calculus::term::Choice;
use fmc_syntax::flat::{self, Expr, View};
use rowan::TextRange;

use super::checker::{Checker, Function};
use super::effects::{Action, Catcher, Key};
use super::graph::{Fact, Node, Origin, Part};
use super::outline::Takes;
use crate::db::surroundings::InFile;
use crate::lower::Surroundings;
use crate::resolve;

/// What the place of an expression expects of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Nothing,
    Value,
    /// It ends the function, and says how many results that has.
    Result,
}

impl Checker<'_> {
    pub fn walk_item(&mut self, tree: &flat::Tree) {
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
            self.locals
                .bind(name.text().into(), self.graph.part(node, Part::Parameter(arity, index)));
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
            Expr::Apply(applied) => return self.call_result(applied, want),
            Expr::Call(call) => return self.call(call, want),
            Expr::While(looped) => return self.while_do(looped, want),
            Expr::DoWhile(looped) => return self.do_while(looped, want),
            Expr::Throw(throw) => return self.throw(throw),
            Expr::Jump(jump) => return self.jump(jump),
            Expr::Var(var) => match self.locals.get(&var.name()) {
                Some(local) => {
                    if want == Want::Nothing && self.funs.contains_key(&local) {
                        self.funs_alone.insert((self.item, origin.range));
                    }
                    Some(local)
                }
                None if InFile(self.db, self.item.file(self.db)).draws(&var.name()) => {
                    Some(self.graph.fresh())
                }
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
                self.assign(assign);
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
    label.value().map_or(Choice::Skip, Choice::from)
}
