//! Random programs that are well typed in ML, with or without one kind of clash.

use std::rc::Rc;

use fastrand::Rng;

use super::program::{Expr, Function, Name, Pattern, Program, Statement};

/// What a program is free to do that would be harmless in ML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clash {
    /// Its cells share two names.
    Cells,
    /// A closure may leave the block of a cell that it uses.
    Escapes,
    /// Its exceptions are named like constructors and jumps, and are thrown from anywhere.
    Exceptions,
    /// A statement may have a value.
    Values,
    /// A `case` may lack an arm.
    Arms,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Unit,
    Int,
    Bool,
    Maybe,
    List,
    Pair,
    /// `() -> Unit`
    Action,
    /// `Int -> Int`
    Map,
    /// `Map -> Int`
    User,
}

use Type::*;

impl Type {
    fn as_function(self) -> Option<(&'static [Type], Type)> {
        match self {
            Action => Some((&[], Unit)),
            Map => Some((&[Int], Int)),
            User => Some((&[Map], Int)),
            _ => None,
        }
    }
}

/// What an expression may use.
#[derive(Clone)]
struct Scope {
    locals: Vec<(Name, Type)>,
    cells: Vec<(Name, Type)>,
    /// How many of the definitions.
    definitions: usize,
    /// The result of the function, if it may `return` here.
    result: Option<Type>,
    in_loop: bool,
    may_throw: bool,
    depth: usize,
}

struct Generator {
    rng: Rng,
    clash: Option<Clash>,
    definitions: Vec<(Name, Vec<Type>, Type)>,
    names: usize,
}

fn binary(sign: &'static str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(sign, Box::new([left, right]))
}

fn when(test: Expr, then: Expr) -> Statement {
    Statement::Do(Expr::If(test.into(), then.into(), None))
}

pub(super) fn program(seed: u64, clash: Option<Clash>) -> Program {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), clash, definitions: vec![], names: 0 };
    let mut definitions = Vec::from_iter((0..2).map(|_| generator.definition()));
    let mut scope = generator.top(2);
    let mut statements = vec![generator.declare(Int, &mut scope)];
    statements.extend(generator.statements(&mut scope));
    for (name, types, result) in generator.definitions.clone() {
        let mut arguments = vec![Expr::Int(generator.rng.i64(0..3))];
        arguments.extend(
            types[1..].iter().map(|&ty| generator.expr(ty, &Scope { depth: 1, ..scope.clone() })),
        );
        statements.push(generator.show(result, Expr::Call(name, arguments), &scope));
    }
    statements.push(Statement::Do(generator.expr(Unit, &Scope { depth: 0, ..scope })));
    let body = Expr::Block(statements);
    definitions.push(("start".into(), Rc::new(Function { parameters: Vec::new(), body })));
    Program(definitions)
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn may(&self, clash: Clash) -> bool {
        self.clash == Some(clash)
    }

    fn name(&mut self, stem: &str) -> Name {
        self.names += 1;
        format!("{stem}{}", self.names).into()
    }

    fn local(&mut self, ty: Type, scope: &mut Scope) -> Name {
        let name = self.name("x");
        scope.locals.push((name.clone(), ty));
        name
    }

    fn top(&self, depth: usize) -> Scope {
        let (locals, cells, definitions) = (Vec::new(), Vec::new(), self.definitions.len());
        Scope { locals, cells, definitions, result: None, in_loop: false, may_throw: true, depth }
    }

    /// For a value that may be kept longer than the cells in scope, or run under others like them.
    fn detached(&self, ty: Type, scope: &Scope, unless: Clash) -> Scope {
        let mut scope = scope.clone();
        if ty.as_function().is_some() && !self.may(unless) {
            scope.cells.clear();
            scope.locals.retain(|local| local.1.as_function().is_none());
        }
        scope
    }

    /// Some call themselves once, as long as their first argument is positive.
    fn definition(&mut self) -> (Name, Rc<Function>) {
        let (name, result) = (self.name("f"), self.pick(&[Unit, Int, Int, Maybe, Map, Map]));
        let types = vec![Int, self.pick(&[Action, Map, Map, User]), self.pick(&[Maybe, List, Int])];
        let mut scope = Scope { result: Some(result), ..self.top(2) };
        let parameters = Vec::from_iter(types.iter().map(|&ty| self.local(ty, &mut scope)));
        let mut statements = Vec::from_iter(self.rng.bool().then(|| self.declare(Int, &mut scope)));
        scope.depth = self.rng.usize(1..3);
        statements.extend(self.statements(&mut scope));
        statements.push(self.show(types[1], Expr::Local(parameters[1].clone()), &scope));
        if self.rng.u8(..3) == 0 {
            let rounds = || Expr::Local(parameters[0].clone());
            let mut arguments = vec![binary("-", rounds(), Expr::Int(1))];
            for &ty in &types[1..] {
                arguments.push(self.expr(ty, &self.detached(ty, &scope, Clash::Cells)));
            }
            let call = self.discard(result, Expr::Call(name.clone(), arguments));
            statements.push(when(binary("<", Expr::Int(0), rounds()), Expr::Block(vec![call])));
        }
        statements
            .push(Statement::Do(self.expr(result, &self.detached(result, &scope, Clash::Escapes))));
        self.definitions.push((name.clone(), types, result));
        (name, Rc::new(Function { parameters, body: Expr::Block(statements) }))
    }

    /// A statement that prints a value, or runs it and prints the result.
    fn show(&mut self, ty: Type, value: Expr, scope: &Scope) -> Statement {
        let scope = &Scope { depth: 0, ..scope.clone() };
        match ty.as_function() {
            Some((types, result)) => {
                let arguments = types.iter().map(|&ty| self.expr(ty, scope)).collect();
                self.show(result, Expr::Apply(value.into(), arguments), scope)
            }
            None if ty == Int => Statement::Do(Expr::Print(value.into())),
            None => self.discard(ty, value),
        }
    }

    fn declare(&mut self, ty: Type, scope: &mut Scope) -> Statement {
        let inner = Scope { depth: scope.depth.saturating_sub(1), ..scope.clone() };
        let value = self.expr(ty, &self.detached(ty, &inner, Clash::Escapes));
        let name = match self.may(Clash::Cells) {
            true => self.pick(&["a", "b"]).into(),
            false => self.name("c"),
        };
        scope.cells.retain(|cell| cell.0 != name);
        scope.cells.push((name.clone(), ty));
        Statement::Var(name, value)
    }

    fn discard(&mut self, ty: Type, expr: Expr) -> Statement {
        match ty == Unit || self.may(Clash::Values) && self.rng.u8(..3) == 0 {
            true => Statement::Do(expr),
            false => Statement::Let(Pattern::Name("_".into()), expr),
        }
    }

    fn block(&mut self, ty: Type, scope: &Scope) -> Expr {
        let mut inner = scope.clone();
        let mut statements = self.statements(&mut inner);
        statements.push(Statement::Do(self.expr(ty, &self.detached(ty, &inner, Clash::Escapes))));
        Expr::Block(statements)
    }

    fn statements(&mut self, scope: &mut Scope) -> Vec<Statement> {
        (0..=self.rng.usize(..=scope.depth.min(1))).map(|_| self.statement(scope)).collect()
    }

    fn statement(&mut self, scope: &mut Scope) -> Statement {
        let inner = &Scope { depth: scope.depth.saturating_sub(1), ..scope.clone() };
        match self.rng.u8(..12) {
            0..3 => {
                let ty = self.pick(&[Int, Int, Int, Maybe, Map]);
                self.declare(ty, scope)
            }
            3 | 4 => {
                let ty = self.pick(&[Int, List, Action, Map, Map, User]);
                let value = self.expr(ty, inner);
                Statement::Let(Pattern::Name(self.local(ty, scope)), value)
            }
            5 => {
                let value = self.expr(Pair, inner);
                let fields = [Maybe, Int].map(|ty| Pattern::Name(self.local(ty, scope)));
                Statement::Let(Pattern::Made("Pair", fields.into()), value)
            }
            6 => {
                let ty = self.pick(&[Int, Int, Maybe]);
                let value = self.expr(ty, inner);
                self.discard(ty, value)
            }
            7 if scope.may_throw => {
                let exception = self.exception();
                self.throw(exception, inner)
            }
            8 if scope.in_loop => when(
                self.expr(Bool, inner),
                if self.rng.bool() { Expr::Break } else { Expr::Continue },
            ),
            8 if scope.result.is_some() => {
                let ty = scope.result.filter(|&ty| ty != Unit);
                let value =
                    ty.map(|ty| self.expr(ty, &self.detached(ty, inner, Clash::Escapes)).into());
                when(self.expr(Bool, inner), Expr::Return(value))
            }
            _ => Statement::Do(self.expr(Unit, inner)),
        }
    }

    /// Its name, and whether it carries an integer.
    fn exception(&mut self) -> (&'static str, bool) {
        match self.may(Clash::Exceptions) && self.rng.bool() {
            true => self.pick(&[
                ("None", false),
                ("None", false),
                ("Nil", false),
                ("Some", true),
                ("False", false),
                ("Break", false),
            ]),
            false => self.pick(&[("Oops", false), ("Big", true)]),
        }
    }

    fn throw(&mut self, (name, carries): (&'static str, bool), scope: &Scope) -> Statement {
        let scope = &Scope { depth: 0, ..scope.clone() };
        let values = Vec::from_iter(carries.then(|| self.expr(Int, scope)));
        when(self.expr(Bool, scope), Expr::Throw(name, values))
    }

    fn expr(&mut self, ty: Type, scope: &Scope) -> Expr {
        let inner = &Scope { depth: scope.depth.saturating_sub(1), ..scope.clone() };
        let composite = match self.rng.u8(..12) {
            _ if scope.depth == 0 => None,
            0 => Some(self.block(ty, inner)),
            1 => {
                let (test, yes) = (self.expr(Bool, inner), self.expr(ty, inner));
                Some(Expr::If(test.into(), yes.into(), Some(self.expr(ty, inner).into())))
            }
            2 | 3 => Some(self.case(ty, inner)),
            4 => Some(self.try_catch(ty, inner)),
            5..9 => self.call(ty, inner),
            _ => None,
        };
        composite.or_else(|| self.named(ty, scope)).unwrap_or_else(|| self.simple(ty, scope, inner))
    }

    /// A local or the content of a cell, more often than not.
    fn named(&mut self, ty: Type, scope: &Scope) -> Option<Expr> {
        let locals =
            scope.locals.iter().filter(|it| it.1 == ty).map(|it| Expr::Local(it.0.clone()));
        let cells = scope.cells.iter().filter(|it| it.1 == ty);
        let cells = cells.flat_map(|it| [(); 3].map(|()| Expr::Read(it.0.clone())));
        let mut all = Vec::from_iter(locals.chain(cells));
        (!all.is_empty() && self.rng.u8(..5) < 3)
            .then(|| all.swap_remove(self.rng.usize(..all.len())))
    }

    /// Data is never just one constructor, so that no arm is dead.
    fn simple(&mut self, ty: Type, scope: &Scope, inner: &Scope) -> Expr {
        let is_leaf = scope.depth == 0;
        match ty {
            Unit if !is_leaf && self.rng.u8(..4) == 0 => self.repeat(inner),
            Unit if !scope.cells.is_empty() && self.rng.bool() => {
                let (cell, ty) = self.pick(&scope.cells);
                Expr::Assign(cell, self.expr(ty, &self.detached(ty, inner, Clash::Escapes)).into())
            }
            Unit => Expr::Print(self.expr(Int, inner).into()),
            Int if is_leaf => binary("+", Expr::Int(self.rng.i64(0..3)), Expr::Int(0)),
            Int => {
                let signs = &["+", "+", "-", "*", "/"][..4 + usize::from(scope.may_throw)];
                binary(self.pick(signs), self.expr(Int, inner), self.expr(Int, inner))
            }
            Bool if !is_leaf && self.rng.u8(..4) == 0 => {
                binary(self.pick(&["and", "or"]), self.expr(Bool, inner), self.expr(Bool, inner))
            }
            Bool => binary(self.pick(&["<", "=="]), self.expr(Int, inner), self.expr(Int, inner)),
            Maybe => Expr::Call("option".into(), vec![self.expr(Int, inner)]),
            List if is_leaf => Expr::Call("list".into(), vec![self.expr(Int, inner)]),
            List => {
                let cons = Expr::Make("Cons", vec![self.expr(Int, inner), self.expr(List, inner)]);
                Expr::If(
                    self.expr(Bool, inner).into(),
                    cons.into(),
                    Some(self.expr(List, inner).into()),
                )
            }
            Pair => Expr::Make("Pair", vec![self.expr(Maybe, inner), self.expr(Int, inner)]),
            Action | Map | User => self.fun(ty, scope),
        }
    }

    fn fun(&mut self, ty: Type, scope: &Scope) -> Expr {
        let (types, result) = ty.as_function().unwrap();
        let depth = scope.depth.saturating_sub(1);
        let mut inner = Scope { result: Some(result), in_loop: false, depth, ..scope.clone() };
        // A function in a cell that uses its own cell has no type.
        inner.cells.retain(|cell| cell.1 != Map);
        if ty == User && !self.may(Clash::Cells) {
            // It could carry a closure of its caller into another call of that.
            inner.definitions = 0;
            inner.locals.retain(|local| local.1 != User);
        }
        let parameters = types.iter().map(|&ty| self.local(ty, &mut inner)).collect();
        let body = match self.rng.u8(..3) {
            0 if scope.depth > 0 => self.block(result, &inner),
            1 if ty == User => self.call(Int, &inner).unwrap_or_else(|| self.expr(Int, &inner)),
            _ if self.may(Clash::Exceptions) && scope.may_throw => {
                let exception = self.exception();
                Expr::Block(vec![
                    self.throw(exception, &inner),
                    Statement::Do(self.expr(result, &inner)),
                ])
            }
            _ => self.expr(result, &inner),
        };
        Expr::Fun(Rc::new(Function { parameters, body }))
    }

    fn call(&mut self, ty: Type, scope: &Scope) -> Option<Expr> {
        let locals = scope.locals.iter().filter_map(|(name, ty)| Some((name, ty.as_function()?)));
        let definitions = self.definitions[..scope.definitions].iter();
        let all =
            locals.chain(definitions.map(|(name, types, result)| (name, (&types[..], *result))));
        let fitting = all.filter(|it| it.1.1 == ty).map(|(name, it)| (name.clone(), it.0.to_vec()));
        let fitting = Vec::from_iter(fitting);
        if !scope.may_throw {
            return None;
        } else if ty == Int && (fitting.is_empty() || self.rng.u8(..4) == 0) {
            return Some(Expr::Apply(self.expr(Map, scope).into(), vec![self.expr(Int, scope)]));
        }
        let (name, types) = self.rng.choice(fitting)?;
        let mut arguments = Vec::from_iter(types.iter().map(|&ty| self.expr(ty, scope)));
        if name.starts_with('f') {
            arguments[0] = Expr::Int(self.rng.i64(0..3));
        }
        Some(Expr::Call(name, arguments))
    }

    fn repeat(&mut self, scope: &Scope) -> Expr {
        let (cell, one) = (self.name("n"), Expr::Int(1));
        let step = Expr::Assign(cell.clone(), binary("+", Expr::Read(cell.clone()), one).into());
        let body = self.block(Unit, &Scope { in_loop: true, ..scope.clone() });
        let body = Expr::Block(vec![Statement::Do(step), Statement::Do(body)]);
        let looped =
            Expr::While(binary("<", Expr::Read(cell.clone()), Expr::Int(2)).into(), body.into());
        Expr::Block(vec![Statement::Var(cell, Expr::Int(0)), Statement::Do(looped)])
    }

    fn case(&mut self, ty: Type, scope: &Scope) -> Expr {
        // A word in lower case binds a name of that type: `i`, `o` or `l`.
        let (examined, written): (Type, &[&str]) = self.pick(&[
            (Maybe, &["Some i", "None"][..]),
            (Maybe, &["Some i", "None"]),
            (Maybe, &["None", "Some i"]),
            (List, &["Cons i l", "Nil"]),
            (List, &["Nil", "Cons i l"]),
            (Maybe, &["Some 0", "None", "Some i"]),
            (List, &["Cons i Cons i l", "Cons i Nil", "Nil"]),
            (List, &["Cons 1 l", "l"]),
            (Pair, &["Pair None 0", "Pair Some i i", "Pair o i"]),
        ]);
        let value = self.expr(examined, scope);
        let arm = |written: &&'static str| {
            let mut scope = scope.clone();
            (self.pattern(&mut written.split(' '), &mut scope), self.expr(ty, &scope))
        };
        let mut arms = Vec::from_iter(written.iter().map(arm));
        if self.may(Clash::Arms) && self.rng.u8(..4) == 0 {
            arms.remove(self.rng.usize(..arms.len()));
        }
        Expr::Case(value.into(), arms)
    }

    fn pattern(
        &mut self,
        words: &mut std::str::Split<'static, char>,
        scope: &mut Scope,
    ) -> Pattern {
        let word = words.next().unwrap();
        let fields = match word {
            "i" => return Pattern::Name(self.local(Int, scope)),
            "o" => return Pattern::Name(self.local(Maybe, scope)),
            "l" => return Pattern::Name(self.local(List, scope)),
            "0" | "1" => return Pattern::Int(word.parse().unwrap()),
            "Some" => 1,
            "Cons" | "Pair" => 2,
            _ => 0,
        };
        Pattern::Made(word, (0..fields).map(|_| self.pattern(words, scope)).collect())
    }

    /// The body throws what each clause catches, so that none is dead.
    fn try_catch(&mut self, ty: Type, scope: &Scope) -> Expr {
        let is_free = self.may(Clash::Exceptions);
        let mut caught = Vec::from_iter((0..self.rng.usize(..3)).map(|_| self.exception()));
        caught.dedup();
        let mut body = Vec::from_iter(caught.iter().map(|&exception| self.throw(exception, scope)));
        body.push(Statement::Do(self.expr(ty, scope)));
        let clause = |(index, &(name, carries)): (usize, &(&'static str, bool))| {
            let mut scope = scope.clone();
            scope.may_throw &= is_free || index + 1 == caught.len();
            let fields =
                Vec::from_iter(carries.then(|| Pattern::Name(self.local(Int, &mut scope))));
            (Pattern::Made(name, fields), self.expr(ty, &scope))
        };
        let clauses = Vec::from_iter(caught.iter().enumerate().map(clause));
        let last = (clauses.is_empty() || self.rng.u8(..4) == 0).then(|| {
            let quiet = Scope { result: None, in_loop: false, may_throw: is_free, ..scope.clone() };
            self.block(Unit, &quiet).into()
        });
        Expr::Try(Expr::Block(body).into(), clauses, last)
    }
}
