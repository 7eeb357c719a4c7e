//! Programs of blocks, as trees that owe nothing to the parser, and their text.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

pub(super) type Name = Rc<str>;

pub(super) enum Expr {
    Int(i64),
    Local(Name),
    Make(&'static str, Vec<Expr>),
    /// `+`, `-`, `*`, `/`, `<`, `==`, `and` or `or`
    Binary(&'static str, Box<[Expr; 2]>),
    Block(Vec<Statement>),
    Read(Name),
    Assign(Name, Box<Expr>),
    Print(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    While(Box<Expr>, Box<Expr>),
    Break,
    Continue,
    Return(Option<Box<Expr>>),
    Throw(&'static str, Vec<Expr>),
    Try(Box<Expr>, Vec<(Pattern, Expr)>, Option<Box<Expr>>),
    Fun(Rc<Function>),
    /// Of a local, or else of a definition.
    Call(Name, Vec<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
}

pub(super) enum Statement {
    Let(Pattern, Expr),
    Var(Name, Expr),
    Do(Expr),
}

pub(super) enum Pattern {
    Name(Name),
    Int(i64),
    Made(&'static str, Vec<Pattern>),
}

pub(super) struct Function {
    pub parameters: Vec<Name>,
    pub body: Expr,
}

/// The last definition is the one to run.
pub(super) struct Program(pub Vec<(Name, Rc<Function>)>);

struct List<'a, T>(&'a [T], &'static str);

impl<T: Display> Display for List<'_, T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let separator = |index| if index == 0 { "" } else { self.1 };
        self.0.iter().enumerate().try_for_each(|(index, it)| write!(f, "{}{it}", separator(index)))
    }
}

fn applied(f: &mut Formatter, name: &str, fields: &[impl Display]) -> fmt::Result {
    if fields.is_empty() { f.write_str(name) } else { write!(f, "{name}({})", List(fields, ", ")) }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Int(number) => write!(f, "{number}"),
            Expr::Local(name) => f.write_str(name),
            Expr::Make(name, fields) => applied(f, name, fields),
            Expr::Binary(sign, pair) => write!(f, "({} {sign} {})", pair[0], pair[1]),
            Expr::Block(statements) => write!(f, "{{ {} }}", List(statements, "; ")),
            Expr::Read(cell) => write!(f, "!{cell}"),
            Expr::Assign(cell, value) => write!(f, "({cell} := {value})"),
            Expr::Print(value) => write!(f, "(print {value})"),
            Expr::If(test, yes, None) => write!(f, "(if {test} then {yes})"),
            Expr::If(test, yes, Some(no)) => write!(f, "(if {test} then {yes} else {no})"),
            Expr::Case(value, arms) => {
                let arms = Vec::from_iter(arms.iter().map(|(it, body)| format!("{it} -> {body}")));
                write!(f, "(case {value} of {{ {} }})", arms.join(", "))
            }
            Expr::While(test, body) => write!(f, "(while {test} do {body})"),
            Expr::Break => f.write_str("break"),
            Expr::Continue => f.write_str("continue"),
            Expr::Return(None) => f.write_str("(return)"),
            Expr::Return(Some(value)) => write!(f, "(return {value})"),
            Expr::Throw(name, values) => {
                f.write_str("(throw ")?;
                applied(f, name, values)?;
                f.write_str(")")
            }
            Expr::Try(body, clauses, last) => {
                write!(f, "(try {body}")?;
                clauses.iter().try_for_each(|(it, body)| write!(f, " catch {it} {{ {body} }}"))?;
                last.iter().try_for_each(|last| write!(f, " finally {last}"))?;
                f.write_str(")")
            }
            Expr::Fun(fun) => write!(f, "(fun({}) {})", List(&fun.parameters, ", "), fun.body),
            Expr::Call(name, arguments) => write!(f, "{name}({})", List(arguments, ", ")),
            Expr::Apply(function, arguments) => {
                write!(f, "({function})({})", List(arguments, ", "))
            }
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Statement::Let(pattern, value) => write!(f, "let {pattern} = {value}"),
            Statement::Var(cell, value) => write!(f, "var {cell} = {value}"),
            Statement::Do(expr) => expr.fmt(f),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Pattern::Name(name) => f.write_str(name),
            Pattern::Int(number) => write!(f, "{number}"),
            Pattern::Made(name, fields) => applied(f, name, fields),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "data Option = None | Some(Int)")?;
        writeln!(f, "data List = Nil | Cons(Int, List)")?;
        writeln!(f, "data Pair = Pair(Option, Int)")?;
        writeln!(
            f,
            "option : Int => Option\noption(n) = {{ if n < 1 then None else Some(n - 1) }}"
        )?;
        writeln!(
            f,
            "list : Int => List\nlist(n) = {{ if n < 1 then Nil else Cons(n, list(n / 2)) }}"
        )?;
        self.0.iter().try_for_each(|(name, function)| {
            writeln!(f, "{name}({}) = {{ {} }}", List(&function.parameters, ", "), function.body)
        })
    }
}
