//! What a program does in ML: a closure keeps its cells, a statement drops its value, and only a
//! `catch` catches, and only what its `try` throws.

use std::cell::RefCell;
use std::rc::Rc;

use rpds::List;

use super::program::{Expr, Function, Name, Pattern, Program, Statement};

#[derive(Clone)]
pub(super) enum Value {
    Unit,
    Int(i64),
    Made(&'static str, Rc<[Value]>),
    Closure(Rc<Function>, Scope),
    Cell(Rc<RefCell<Value>>),
}

/// Names and cells. The generator keeps the two apart.
type Scope = List<(Name, Value)>;

pub(super) enum Jump {
    Throw(Value),
    Break,
    Continue,
    Return(Value),
    NoMatch,
    OutOfFuel,
}

struct Evaluator<'a> {
    program: &'a Program,
    output: Vec<i64>,
    calls: usize,
}

const MAX_CALLS: usize = 300;

/// What a program prints, and how it ends.
pub(super) fn evaluate(program: &Program) -> (Vec<i64>, Result<Value, Jump>) {
    let mut evaluator = Evaluator { program, output: Vec::new(), calls: 0 };
    let start = Value::Closure(program.0.last().unwrap().1.clone(), Scope::new());
    let end = evaluator.call(start, &[], &Scope::new());
    (evaluator.output, end)
}

fn boolean(is_true: bool) -> Value {
    Value::Made(if is_true { "True" } else { "False" }, [].into())
}

fn list(n: i64) -> Value {
    match n {
        ..1 => Value::Made("Nil", [].into()),
        _ => Value::Made("Cons", [Value::Int(n), list(n / 2)].into()),
    }
}

fn find(scope: &Scope, name: &Name) -> Option<Value> {
    scope.iter().find(|binding| binding.0 == *name).map(|binding| binding.1.clone())
}

fn cell(scope: &Scope, name: &Name) -> Rc<RefCell<Value>> {
    let Some(Value::Cell(cell)) = find(scope, name) else { panic!("{name} is no cell") };
    cell
}

fn bind(pattern: &Pattern, value: &Value, scope: Scope) -> Option<Scope> {
    match (pattern, value) {
        (Pattern::Name(name), _) => Some(scope.push_front((name.clone(), value.clone()))),
        (Pattern::Int(one), Value::Int(other)) => (one == other).then_some(scope),
        (Pattern::Made(one, patterns), Value::Made(other, fields)) if one == other => patterns
            .iter()
            .zip(&**fields)
            .try_fold(scope, |scope, (it, field)| bind(it, field, scope)),
        _ => None,
    }
}

fn choose<'a>(
    arms: &'a [(Pattern, Expr)],
    value: &Value,
    scope: &Scope,
) -> Option<(&'a Expr, Scope)> {
    arms.iter().find_map(|(pattern, body)| Some((body, bind(pattern, value, scope.clone())?)))
}

impl Evaluator<'_> {
    fn int(&mut self, expr: &Expr, scope: &Scope) -> Result<i64, Jump> {
        let Value::Int(number) = self.expr(expr, scope)? else { panic!("{expr} is no integer") };
        Ok(number)
    }

    fn holds(&mut self, test: &Expr, scope: &Scope) -> Result<bool, Jump> {
        Ok(matches!(self.expr(test, scope)?, Value::Made("True", _)))
    }

    fn all(&mut self, exprs: &[Expr], scope: &Scope) -> Result<Rc<[Value]>, Jump> {
        exprs.iter().map(|expr| self.expr(expr, scope)).collect()
    }

    fn call(&mut self, callee: Value, arguments: &[Expr], scope: &Scope) -> Result<Value, Jump> {
        let Value::Closure(function, mut kept) = callee else { panic!("this is no function") };
        for (name, value) in function.parameters.iter().zip(&*self.all(arguments, scope)?) {
            kept.push_front_mut((name.clone(), value.clone()));
        }
        self.calls += 1;
        if self.calls > MAX_CALLS {
            return Err(Jump::OutOfFuel);
        }
        match fmc_calculus::deep(|| self.expr(&function.body, &kept)) {
            Err(Jump::Return(value)) => Ok(value),
            other => other,
        }
    }

    fn expr(&mut self, expr: &Expr, scope: &Scope) -> Result<Value, Jump> {
        Ok(match expr {
            Expr::Int(number) => Value::Int(*number),
            Expr::Local(name) => find(scope, name).unwrap(),
            Expr::Make(name, fields) => Value::Made(name, self.all(fields, scope)?),
            Expr::Binary(sign, pair) => self.binary(sign, &pair[0], &pair[1], scope)?,
            Expr::Block(statements) => self.block(statements, scope.clone())?,
            Expr::Read(name) => cell(scope, name).borrow().clone(),
            Expr::Assign(name, value) => {
                cell(scope, name).replace(self.expr(value, scope)?);
                Value::Unit
            }
            Expr::Print(value) => {
                let number = self.int(value, scope)?;
                self.output.push(number);
                Value::Unit
            }
            Expr::If(test, yes, no) => match (self.holds(test, scope)?, no) {
                (true, _) => self.expr(yes, scope)?,
                (false, Some(no)) => self.expr(no, scope)?,
                (false, None) => Value::Unit,
            },
            Expr::Case(value, arms) => {
                let value = self.expr(value, scope)?;
                let (body, scope) = choose(arms, &value, scope).ok_or(Jump::NoMatch)?;
                self.expr(body, &scope)?
            }
            Expr::While(test, body) => {
                while self.holds(test, scope)? {
                    match self.expr(body, scope) {
                        Ok(_) | Err(Jump::Continue) => {}
                        Err(Jump::Break) => break,
                        Err(other) => return Err(other),
                    }
                }
                Value::Unit
            }
            Expr::Break => return Err(Jump::Break),
            Expr::Continue => return Err(Jump::Continue),
            Expr::Return(None) => return Err(Jump::Return(Value::Unit)),
            Expr::Return(Some(value)) => return Err(Jump::Return(self.expr(value, scope)?)),
            Expr::Throw(name, values) => {
                return Err(Jump::Throw(Value::Made(name, self.all(values, scope)?)));
            }
            Expr::Try(body, clauses, last) => {
                let mut end = self.expr(body, scope);
                if let Err(Jump::Throw(thrown)) = &end
                    && let Some((body, scope)) = choose(clauses, thrown, scope)
                {
                    end = self.expr(body, &scope);
                }
                if let Some(last) = last.as_ref().filter(|_| !matches!(end, Err(Jump::OutOfFuel))) {
                    self.expr(last, scope)?;
                }
                end?
            }
            Expr::Fun(function) => Value::Closure(function.clone(), scope.clone()),
            Expr::Call(name, given) if &**name == "option" => match self.int(&given[0], scope)? {
                ..1 => Value::Made("None", [].into()),
                n => Value::Made("Some", [Value::Int(n - 1)].into()),
            },
            Expr::Call(name, given) if &**name == "list" => list(self.int(&given[0], scope)?),
            Expr::Call(name, arguments) => {
                let callee = find(scope, name).unwrap_or_else(|| {
                    let definition = self.program.0.iter().find(|it| it.0 == *name).unwrap();
                    Value::Closure(definition.1.clone(), Scope::new())
                });
                self.call(callee, arguments, scope)?
            }
            Expr::Apply(function, arguments) => {
                let callee = self.expr(function, scope)?;
                self.call(callee, arguments, scope)?
            }
        })
    }

    fn binary(&mut self, sign: &str, left: &Expr, right: &Expr, at: &Scope) -> Result<Value, Jump> {
        match sign {
            "and" => return Ok(boolean(self.holds(left, at)? && self.holds(right, at)?)),
            "or" => return Ok(boolean(self.holds(left, at)? || self.holds(right, at)?)),
            _ => {}
        }
        let (left, right) = (self.int(left, at)?, self.int(right, at)?);
        Ok(match sign {
            "+" => Value::Int(left.wrapping_add(right)),
            "-" => Value::Int(left.wrapping_sub(right)),
            "*" => Value::Int(left.wrapping_mul(right)),
            "/" if right == 0 => return Err(Jump::Throw(Value::Made("DivZero", [].into()))),
            "/" => Value::Int(left.wrapping_div(right)),
            "<" => boolean(left < right),
            _ => boolean(left == right),
        })
    }

    fn block(&mut self, statements: &[Statement], mut scope: Scope) -> Result<Value, Jump> {
        let mut last = Value::Unit;
        for statement in statements {
            last = Value::Unit;
            match statement {
                Statement::Do(expr) => last = self.expr(expr, &scope)?,
                Statement::Let(pattern, value) => {
                    let value = self.expr(value, &scope)?;
                    scope = bind(pattern, &value, scope).ok_or(Jump::NoMatch)?;
                }
                Statement::Var(name, value) => {
                    let cell = Value::Cell(Rc::new(self.expr(value, &scope)?.into()));
                    scope.push_front_mut((name.clone(), cell));
                }
            }
        }
        Ok(last)
    }
}
