//! The paper's translations of the lambda-calculus and its types, and the same terms as blocks.

use super::lambda::{Arm, Lambda, Ty};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Translation {
    ByName,
    /// `N ; M ; <x>.x`
    ByValue,
    /// `M ; N ; <y>.<x>.[y].x`
    ByValueFunctionFirst,
    /// Moggi's metalanguage, where each function takes one value and returns one.
    MonadicByValue,
    /// The same, where functions are curried and take computations.
    MonadicByName,
    Block,
}

use Translation::*;

impl Translation {
    /// The definition of `name`, and the type that the translation gives it.
    pub fn definition(self, name: &str, term: &Lambda, ty: &Ty) -> (String, String) {
        match (self, term, ty) {
            (ByName | MonadicByName, ..) => (format!("{name} = {}", self.core(term)), self.ty(ty)),
            (Block, Lambda::Abs(x, body), Ty::Fun(..)) => {
                (format!("{name}(x{x}) = {{ {} }}", block(body)), self.ty(ty))
            }
            (Block, ..) => {
                (format!("{name} = {{ {} }}", block(term)), format!("ε => {}", self.cell(ty)))
            }
            _ => (format!("{name} = {}", self.core(term)), format!("ε => {}", self.cell(ty))),
        }
    }

    /// The type of something on a stack.
    fn cell(self, ty: &Ty) -> String {
        match (self, ty) {
            (ByName, Ty::Base(_)) | (MonadicByName, _) | (_, Ty::Fun(..)) => {
                format!("({})", self.ty(ty))
            }
            _ => self.value(ty),
        }
    }

    fn value(self, ty: &Ty) -> String {
        match ty {
            Ty::Base(number) => format!("a{number}"),
            Ty::Int => "Int".into(),
            Ty::Bool => "Bool".into(),
            Ty::Option(item) => format!("Option({})", self.cell(item)),
            Ty::List(item) if self == MonadicByName => format!("Lazy({})", self.cell(item)),
            Ty::List(item) => format!("List({})", self.cell(item)),
            Ty::Fun(..) => self.cell(ty),
        }
    }

    fn ty(self, ty: &Ty) -> String {
        if let (Ty::Fun(parameter, result), false) = (ty, matches!(self, ByName | MonadicByName)) {
            return format!("{} => {}", self.cell(parameter), self.cell(result));
        }
        let (parameters, result) = ty.uncurried();
        let exits = match result {
            _ if self == MonadicByName => self.value(result),
            Ty::Int => "ε.Int".into(),
            Ty::Bool => "ε.False + ε.True".into(),
            Ty::Option(item) => format!("ε.None + {}.Some", self.cell(item)),
            Ty::List(item) => format!("ε.Nil + {} {}.Cons", self.cell(result), self.cell(item)),
            _ => "ε".into(),
        };
        let input: String = parameters.iter().map(|it| self.cell(it) + " ").collect();
        format!("{}=> {exits}", if input.is_empty() { "ε " } else { &input })
    }

    fn core(self, term: &Lambda) -> String {
        let (core, is_lazy) = (|term| self.core(term), matches!(self, ByName | MonadicByName));
        match term {
            Lambda::Var(x) if is_lazy => format!("x{x}"),
            Lambda::Var(x) => format!("[x{x}]"),
            Lambda::Abs(x, body) if is_lazy => format!("(<x{x}>.{})", core(body)),
            Lambda::Abs(x, body) => format!("[<x{x}>.{}]", core(body)),
            Lambda::App(function, argument) => {
                let (m, n) = (core(function), core(argument));
                match self {
                    ByValue => format!("({n} ; {m} ; <f>.f)"),
                    ByValueFunctionFirst => format!("({m} ; {n} ; <a>.<f>.[a].f)"),
                    MonadicByValue => format!("({m} ; <f>.({n} ; <a>.[a].f))"),
                    _ => format!("([{n}].{m})"),
                }
            }
            Lambda::Build(choice, fields) if is_lazy => {
                let pushes: String =
                    fields.iter().rev().map(|it| format!("[{}].", core(it))).collect();
                if self == ByName {
                    format!("({pushes}{choice})")
                } else {
                    format!("[{pushes}{choice}]")
                }
            }
            Lambda::Build(choice, fields) => {
                let pushes: String =
                    (0..fields.len()).rev().map(|at| format!("[y{at}].")).collect();
                let bind = |rest, (at, field)| format!("({} ; <y{at}>.{rest})", core(field));
                fields.iter().enumerate().rfold(format!("[{pushes}{choice}]"), bind)
            }
            Lambda::Operate(sign, left, right) => {
                let (m, n) = (core(left), core(right));
                match self {
                    ByName => format!("([{m}].[{n}].{sign} ; <r>.r)"),
                    ByValue | ByValueFunctionFirst => format!("({m} ; {n} ; {sign})"),
                    _ => format!("({m} ; <a>.({n} ; <b>.[a].[b].{sign}))"),
                }
            }
            Lambda::Case(examined, arms) => {
                let case = |Arm { choice, fields, body }: &Arm| {
                    let pops: String = fields.iter().map(|x| format!("<x{x}>.")).collect();
                    let body = self.core(body);
                    format!(
                        " ; {choice} -> {pops}{}",
                        if is_lazy { format!("[{body}]") } else { body }
                    )
                };
                let (m, cases) = (core(examined), arms.iter().map(case).collect::<String>());
                match self {
                    ByName => format!("({m}{cases} ; <r>.r)"),
                    MonadicByName => format!("({m} ; <d>.d{cases} ; <r>.r)"),
                    _ => format!("({m} ; <d>.d{cases})"),
                }
            }
        }
    }
}

fn block(term: &Lambda) -> String {
    let applied = |head: &str, arguments: Vec<String>| match arguments.is_empty() {
        true => head.to_owned(),
        false => format!("{head}({})", arguments.join(", ")),
    };
    match term {
        Lambda::Var(x) => format!("x{x}"),
        Lambda::Abs(x, body) => format!("(fun(x{x}) {})", block(body)),
        Lambda::App(function, argument) => match **function {
            Lambda::Var(x) => format!("x{x}({})", block(argument)),
            _ => format!("{{ let f = {}; let a = {}; f(a) }}", block(function), block(argument)),
        },
        Lambda::Build(choice, fields) => applied(choice, fields.iter().map(block).collect()),
        Lambda::Operate(sign, left, right) => format!("({} {sign} {})", block(left), block(right)),
        Lambda::Case(examined, arms) if arms[0].choice == "True" => {
            let [yes, no] = [0, 1].map(|at| block(&arms[at].body));
            format!("(if {} then {yes} else {no})", block(examined))
        }
        Lambda::Case(examined, arms) => {
            let arm = |Arm { choice, fields, body }: &Arm| {
                let fields = fields.iter().map(|x| format!("x{x}")).collect();
                format!("{} -> {}", applied(choice, fields), block(body))
            };
            let arms = Vec::from_iter(arms.iter().map(arm)).join(", ");
            format!("(case {} of {{ {arms} }})", block(examined))
        }
    }
}
