//! Statements, cells and streams in a block, and the small terms that all its forms are built from.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Location, Name, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, Expr, View};

use super::patterns::binders;
use super::{Form, Lowering, Origin, Role, choice, range_of};

/// With more choices than this written in its block, a cell is popped by `finally`, to save space.
const MAX_RELEASES: usize = 16;

/// The name for a generated pop that has no written code in its scope.
pub(super) const X: Name = Name::new_inline("x");

impl Origin {
    /// For a form whose head is its first token.
    pub(super) fn keyword<'t>(form: Form, node: &impl View<'t>) -> Origin {
        let first = node.syntax().first_token();
        Origin::glue(form, range_of(node))
            .head(first.map_or(range_of(node), |first| first.text_range()))
    }
}

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Term {
        let term = deep(|| self.form(expr));
        self.map.mark_all(expr.syntax(), &term);
        self.map.add_expression(range_of(expr), &term);
        term
    }

    fn form(&mut self, expr: &Expr) -> Term {
        let range = range_of(expr);
        match expr {
            Expr::Block(block) => self.block(block),
            Expr::Quote(quote) => self.enclosed(quote.syntax(), quote.term()),
            Expr::Hole(_) => self.node(Kind::Hole, Origin::core(range)),
            Expr::Error(_) | Expr::Let(_) | Expr::Cell(_) => self.broken(range),
            Expr::Choice(constant) => {
                let Some(value) = constant.value() else { return self.broken(range) };
                let origin = Origin::glue(Form::Constant, range);
                let value = self.node(Kind::Choice(choice(value)), origin.role(Role::Written));
                self.push(value, origin)
            }
            Expr::Var(var)
                if let name = var.name()
                    && self.is_local(&name) =>
            {
                let origin = Origin::glue(Form::Local, range);
                let value = self.written(Kind::Var(name), origin);
                self.push(value, origin)
            }
            Expr::Var(var) if self.surroundings.draws(&var.name()) => {
                let stream = self.location(var.syntax().first_token());
                self.input(stream, Origin::glue(Form::Draw, range))
            }
            Expr::Var(var) => {
                let call = self.written(Kind::Var(var.name()), Origin::glue(Form::Call, range));
                // As a statement, it may take what earlier ones left.
                if var.syntax().parent_kind() != SyntaxKind::Block {
                    self.count_arguments(call.site(), var.name(), None);
                }
                call
            }
            Expr::Deref(deref) => {
                let (cell, origin) =
                    (self.location(deref.location()), Origin::glue(Form::Deref, range));
                let copy = self.last_push(Location::MAIN, origin);
                let restore = self.push_name(X, cell.clone(), copy, origin);
                self.fetch(cell, Some(X), restore, origin)
            }
            Expr::Assign(assign) => {
                let (cell, origin) =
                    (self.location(assign.location()), Origin::keyword(Form::Assign, assign));
                let value = self.expr(&assign.value());
                let store = self.last_push(cell.clone(), origin);
                let replace = self.fetch(cell, None, store, origin);
                self.with_value(value, X, replace, origin)
            }
            Expr::Print(print) => {
                let origin = Origin::keyword(Form::Print, print);
                let value = self.expr(&print.value());
                let write = self.last_push(Location::OUT, origin);
                self.with_value(value, X, write, origin)
            }
            Expr::Input(input) => {
                let reads = input.keyword().is_some_and(|word| word.kind() == SyntaxKind::ReadKw);
                let (form, stream) =
                    if reads { (Form::Read, Location::IN) } else { (Form::Sample, Location::RND) };
                self.input(stream, Origin::keyword(form, input))
            }
            Expr::Call(call) => self.call(call),
            Expr::Apply(applied) => self.applications(applied),
            Expr::Construct(construct) => self.construct(construct),
            Expr::Binary(binary) => self.binary(binary),
            Expr::Unary(unary) => self.unary(unary),
            Expr::If(branches) => self.branches(branches),
            Expr::While(looped) => self.while_do(looped),
            Expr::DoWhile(looped) => self.do_while(looped),
            Expr::Match(case) => self.case_of(case),
            Expr::Try(handled) => self.try_catch(handled),
            Expr::Throw(throw) => self.throw(throw),
            Expr::Jump(jump) => self.jump(jump),
            Expr::Fun(fun) => self.fun(fun),
        }
    }

    pub(super) fn block(&mut self, block: &flat::Block) -> Term {
        // Each declaration, with everything from the one before it up to its value.
        let mut declarations = Vec::new();
        let mut run: Option<Term> = None;
        let (mut semicolon, mut covered) = (None, range_of(block));
        for child in block.syntax().children() {
            if child.kind() == SyntaxKind::Semi {
                semicolon = Some(child.text_range());
            }
            let Some(statement) = Expr::cast(child) else { continue };
            let next = match &statement {
                Expr::Let(declaration) => self.expr(&declaration.value()),
                Expr::Cell(declaration) => self.expr(&declaration.value()),
                _ => self.expr(&statement),
            };
            let own = range_of(&statement);
            covered = if run.is_some() { covered.cover(own) } else { own };
            let term = match run.take() {
                None => next,
                Some(earlier) => {
                    let origin = Origin::glue(Form::Block, covered);
                    let term = self.then(earlier, next, origin.head(own));
                    self.map.mark(semicolon.unwrap_or_default(), &term);
                    term
                }
            };
            if let Expr::Let(declaration) = &statement {
                let in_pattern = declaration.pattern().into_iter().flat_map(binders);
                declaration.name().into_iter().chain(in_pattern).for_each(|name| self.bind(name));
            }
            match statement {
                Expr::Let(_) | Expr::Cell(_) => declarations.push((term, covered, statement)),
                _ => run = Some(term),
            }
        }
        let mut term = run.unwrap_or_else(|| {
            let end = block.close().map_or(range_of(block), |close| close.text_range());
            let range = if declarations.is_empty() { range_of(block) } else { end };
            let skip = self.skip(Origin::glue(Form::Block, range).role(Role::Implicit));
            self.map.add_expression(range, &skip);
            skip
        });
        for (before, start, declaration) in declarations.into_iter().rev() {
            let range = start.cover(covered);
            let origin = |form| Origin { range, ..Origin::keyword(form, &declaration) };
            term = match &declaration {
                Expr::Cell(cell) => self.declare_cell(before, cell, term, origin(Form::Var)),
                Expr::Let(local) => self.declare_local(before, local, term, origin(Form::Let)),
                _ => term,
            };
            self.map.mark_all(declaration.syntax(), &term);
        }
        self.map.mark_all(block.syntax(), &term);
        self.map.add_expression(range_of(block), &term);
        term
    }

    /// `before ; <x>.rest`
    fn declare_local(
        &mut self,
        before: Term,
        local: &flat::Let,
        rest: Term,
        origin: Origin,
    ) -> Term {
        if let Some(pattern) = local.pattern() {
            return self.declare_pattern(before, pattern, rest, origin);
        }
        let pop = match local.name() {
            Some(name) => self.pop_binder(name, rest, Form::Let),
            None => self.node(Kind::Pop(Location::MAIN, None, rest), origin.role(Role::Value)),
        };
        self.then(before, pop, origin)
    }

    /// `before ; <x>.[x]c.(rest ; E -> c<_>.E) ; c<_>`, for each `E` that leaves `rest`. If
    /// those cannot be seen: `before ; <x>.[x]c.(rest ; finally c<_>)`.
    fn declare_cell(
        &mut self,
        before: Term,
        declaration: &flat::Cell,
        rest: Term,
        origin: Origin,
    ) -> Term {
        let Some(name) = declaration.location() else {
            let pop = self.node(Kind::Pop(Location::MAIN, None, rest), origin.role(Role::Value));
            return self.then(before, pop, origin);
        };
        let (cell, origin) =
            (self.location(Some(name)), origin.head(origin.head.cover(name.text_range())));
        let exits = self.exits(&rest).clone();
        let by_cases = !exits.unseen && exits.choices.len() <= MAX_RELEASES;
        let mut rest = rest;
        if by_cases {
            for (exit, raised) in exits.choices {
                // An error about the choice belongs where it was first raised.
                let at = origin.part(self.map.head(raised), Role::Glue);
                let again = self.node(Kind::Choice(exit.clone()), at);
                let release = self.fetch(cell.clone(), None, again, origin);
                rest = self.node(Kind::Case(rest, exit, release), origin);
            }
        } else {
            let release = self.release(cell.clone(), origin);
            rest = self.node(Kind::Finally(rest, release), origin);
        }
        let x = self.temporary(0);
        let scope = self.push_name(x.clone(), cell.clone(), rest, origin);
        let value = origin.head(range_of(&declaration.value())).role(Role::Value);
        let pop = self.node(Kind::Pop(Location::MAIN, Some(x), scope), value);
        let body = self.then(before, pop, origin);
        if !by_cases {
            return body;
        }
        let release = self.release(cell, origin);
        self.then(body, release, origin)
    }

    /// `stream<x>.[x]`
    fn input(&mut self, stream: Location, origin: Origin) -> Term {
        let give = self.last_push(Location::MAIN, origin);
        self.fetch(stream, Some(X), give, origin)
    }

    /// `cell<_>`
    fn release(&mut self, cell: Location, origin: Origin) -> Term {
        let skip = self.skip(origin);
        self.fetch(cell, None, skip, origin)
    }

    /// The name or choice that is the head of a form.
    pub(super) fn written(&mut self, kind: Kind, origin: Origin) -> Term {
        let term = self.node(kind, origin.part(origin.head, Role::Written));
        self.map.mark(origin.head, &term);
        term
    }

    pub(super) fn skip(&mut self, origin: Origin) -> Term {
        self.node(Kind::Choice(Choice::Skip), origin)
    }

    /// `first ; second`
    pub(super) fn then(&mut self, first: Term, second: Term, origin: Origin) -> Term {
        self.node(Kind::Case(first, Choice::Skip, second), origin)
    }

    /// `term ; choice -> *`
    pub(super) fn absorb(&mut self, term: Term, choice: Choice, origin: Origin) -> Term {
        let skip = self.skip(origin.role(Role::Glue));
        self.node(Kind::Case(term, choice, skip), origin)
    }

    /// `[value]`
    pub(super) fn push(&mut self, value: Term, origin: Origin) -> Term {
        let skip = self.skip(origin);
        self.node(Kind::Push(value, Location::MAIN, skip), origin)
    }

    /// `[choice]`
    pub(super) fn constant(&mut self, choice: Choice, origin: Origin) -> Term {
        let value = self.node(Kind::Choice(choice), origin);
        self.push(value, origin)
    }

    /// `[name]location.rest`
    pub(super) fn push_name(
        &mut self,
        name: Name,
        location: Location,
        rest: Term,
        origin: Origin,
    ) -> Term {
        let value = self.node(Kind::Var(name), origin);
        self.node(Kind::Push(value, location, rest), origin)
    }

    /// `[x]location`
    fn last_push(&mut self, location: Location, origin: Origin) -> Term {
        let skip = self.skip(origin);
        self.push_name(X, location, skip, origin)
    }

    /// `location<name>.rest`
    fn fetch(
        &mut self,
        location: Location,
        name: Option<Name>,
        rest: Term,
        origin: Origin,
    ) -> Term {
        self.node(Kind::Pop(location, name, rest), origin.role(Role::Fetch))
    }

    /// `value ; <name>.body`
    pub(super) fn with_value(
        &mut self,
        value: Term,
        name: Name,
        body: Term,
        origin: Origin,
    ) -> Term {
        let taken = origin.head(self.range(&value)).role(Role::Value);
        let pop = self.node(Kind::Pop(Location::MAIN, Some(name), body), taken);
        self.then(value, pop, origin)
    }
}
