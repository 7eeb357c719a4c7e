//! The most general simple type of a lambda-term, by unification.

use rustc_hash::FxHashMap;

use super::lambda::{Lambda, Ty};

/// Here `Ty::Base` is a variable.
#[derive(Default)]
struct Inference {
    solved: Vec<Option<Ty>>,
    variables: FxHashMap<usize, Ty>,
}

pub fn principal_type(term: &Lambda) -> Ty {
    let mut inference = Inference::default();
    let ty = inference.infer(term);
    inference.resolved(&ty)
}

impl Inference {
    fn fresh(&mut self) -> Ty {
        self.solved.push(None);
        Ty::Base(self.solved.len() - 1)
    }

    fn resolved(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Base(at) => self.solved[*at].as_ref().map_or(ty.clone(), |ty| self.resolved(ty)),
            Ty::Int | Ty::Bool => ty.clone(),
            Ty::Option(item) => Ty::Option(self.resolved(item).into()),
            Ty::List(item) => Ty::List(self.resolved(item).into()),
            Ty::Fun(parameter, result) => self.resolved(parameter).fun(self.resolved(result)),
        }
    }

    fn unify(&mut self, one: &Ty, other: &Ty) {
        match (self.resolved(one), self.resolved(other)) {
            (one, other) if one == other => {}
            (Ty::Base(at), ty) | (ty, Ty::Base(at)) => self.solved[at] = Some(ty),
            (Ty::Option(a), Ty::Option(b)) | (Ty::List(a), Ty::List(b)) => self.unify(&a, &b),
            (Ty::Fun(a, b), Ty::Fun(c, d)) => {
                self.unify(&a, &c);
                self.unify(&b, &d);
            }
            _ => panic!("the generator made a term without a type"),
        }
    }

    fn expect(&mut self, term: &Lambda, ty: &Ty) {
        let found = self.infer(term);
        self.unify(&found, ty);
    }

    /// The type that a choice builds, and those of its fields.
    fn constructor(&mut self, choice: &str) -> (Ty, Vec<Ty>) {
        let item = Box::new(self.fresh());
        let mut all = [Ty::Bool, Ty::Option(item.clone()), Ty::List(item)].into_iter();
        let fields = |ty: &Ty| ty.constructors().into_iter().find(|it| it.0 == choice);
        all.find_map(|ty| Some((ty.clone(), fields(&ty)?.1))).unwrap_or((Ty::Int, Vec::new()))
    }

    fn infer(&mut self, term: &Lambda) -> Ty {
        let fresh = self.fresh();
        match term {
            Lambda::Var(x) => self.variables[x].clone(),
            Lambda::Abs(x, body) => {
                self.variables.insert(*x, fresh.clone());
                fresh.fun(self.infer(body))
            }
            Lambda::App(function, argument) => {
                let expected = self.infer(argument).fun(fresh.clone());
                self.expect(function, &expected);
                fresh
            }
            Lambda::Build(choice, fields) => {
                let (ty, expected) = self.constructor(choice);
                fields.iter().zip(&expected).for_each(|(field, ty)| self.expect(field, ty));
                ty
            }
            Lambda::Operate(sign, left, right) => {
                [left, right].into_iter().for_each(|operand| self.expect(operand, &Ty::Int));
                if *sign == "+" { Ty::Int } else { Ty::Bool }
            }
            Lambda::Case(examined, arms) => {
                let data = self.infer(examined);
                for arm in arms {
                    let (ty, fields) = self.constructor(arm.choice);
                    self.unify(&data, &ty);
                    self.variables.extend(arm.fields.iter().copied().zip(fields));
                    self.expect(&arm.body, &fresh);
                }
                fresh
            }
        }
    }
}
