//! Random simply typed lambda-terms, with integers, booleans, options and lists.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Ty {
    Base(usize),
    Int,
    Bool,
    Option(Box<Ty>),
    List(Box<Ty>),
    Fun(Box<Ty>, Box<Ty>),
}

/// A variable is a number.
pub enum Lambda {
    Var(usize),
    Abs(usize, Box<Lambda>),
    App(Box<Lambda>, Box<Lambda>),
    /// A literal or a constructor, with its fields.
    Build(&'static str, Vec<Lambda>),
    Operate(&'static str, Box<Lambda>, Box<Lambda>),
    /// An `if` is a case on `True` and `False`.
    Case(Box<Lambda>, Vec<Arm>),
}

pub struct Arm {
    pub choice: &'static str,
    pub fields: Vec<usize>,
    pub body: Lambda,
}

impl Ty {
    pub fn fun(self, result: Ty) -> Ty {
        Ty::Fun(self.into(), result.into())
    }

    /// The types of its parameters, and what is left when all are given.
    pub fn uncurried(&self) -> (Vec<&Ty>, &Ty) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let Ty::Fun(parameter, rest) = result {
            parameters.push(&**parameter);
            result = rest;
        }
        (parameters, result)
    }

    pub fn constructors(&self) -> Vec<(&'static str, Vec<Ty>)> {
        match self {
            Ty::Bool => vec![("True", vec![]), ("False", vec![])],
            Ty::Option(item) => vec![("None", vec![]), ("Some", vec![(**item).clone()])],
            Ty::List(item) => vec![("Nil", vec![]), ("Cons", vec![(**item).clone(), self.clone()])],
            _ => Vec::new(),
        }
    }
}

pub struct Generator {
    random: Rng,
    has_data: bool,
    scope: Vec<(usize, Ty)>,
    /// The variables that were made up where no other term would do.
    free: Vec<(usize, Ty)>,
    variables: usize,
}

impl Generator {
    pub fn new(seed: u64, has_data: bool) -> Generator {
        let random = Rng::with_seed(seed);
        Generator { random, has_data, scope: Vec::new(), free: Vec::new(), variables: 0 }
    }

    pub fn closed_term(&mut self) -> (Lambda, Ty) {
        let (ty, depth) = (self.ty(2), self.random.usize(2..5));
        let term = self.term(&ty, depth);
        let close = |(term, ty), (name, parameter): (usize, Ty)| {
            (Lambda::Abs(name, Box::new(term)), parameter.fun(ty))
        };
        self.free.drain(..).fold((term, ty), close)
    }

    fn ty(&mut self, depth: usize) -> Ty {
        match self.random.usize(..if self.has_data { 9 } else { 5 }) {
            0..3 if depth > 0 => self.ty(depth - 1).fun(self.ty(depth - 1)),
            5 => Ty::Int,
            6 => Ty::Bool,
            7 if depth > 0 => Ty::Option(self.ty(depth - 1).into()),
            8 if depth > 0 => Ty::List(self.ty(depth - 1).into()),
            _ => Ty::Base(self.random.usize(..2)),
        }
    }

    fn name(&mut self) -> usize {
        self.variables += 1;
        self.variables
    }

    fn term(&mut self, ty: &Ty, depth: usize) -> Lambda {
        let inner = depth.saturating_sub(1);
        match (self.random.usize(..10), ty) {
            (0, _) if depth > 0 => {
                let parameter = self.ty(1);
                let function = self.term(&parameter.clone().fun(ty.clone()), inner);
                Lambda::App(function.into(), self.term(&parameter, inner).into())
            }
            (1 | 2, _) if depth > 0 && self.has_data => self.case(ty, inner),
            (3..9, Ty::Fun(parameter, result)) => {
                let (names, body) = self.under(&[(**parameter).clone()], result, depth);
                Lambda::Abs(names[0], body.into())
            }
            (3..7, Ty::Int | Ty::Bool) if depth > 0 => {
                let [left, right] = [(); 2].map(|()| self.term(&Ty::Int, inner).into());
                Lambda::Operate(if *ty == Ty::Int { "+" } else { "<" }, left, right)
            }
            (7, Ty::Int) => Lambda::Build(["0", "1", "7"][self.random.usize(..3)], Vec::new()),
            (5..8, Ty::Bool | Ty::Option(_) | Ty::List(_)) => {
                let (choice, fields) = ty.constructors().swap_remove(self.random.usize(..2));
                Lambda::Build(choice, fields.iter().map(|field| self.term(field, inner)).collect())
            }
            _ => self.call(ty, depth),
        }
    }

    /// A term in whose scope there are new variables of these types.
    fn under(&mut self, bound: &[Ty], ty: &Ty, depth: usize) -> (Vec<usize>, Lambda) {
        let names = Vec::from_iter(bound.iter().map(|_| self.name()));
        self.scope.extend(names.iter().copied().zip(bound.iter().cloned()));
        let body = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        (names, body)
    }

    fn case(&mut self, ty: &Ty, depth: usize) -> Lambda {
        let item = Box::new(self.ty(1));
        let data = [Ty::Bool, Ty::Option(item.clone()), Ty::List(item)];
        let data = &data[self.random.usize(..3)];
        let examined = self.term(data, depth);
        let arms = data.constructors().into_iter().map(|(choice, fields)| {
            let (fields, body) = self.under(&fields, ty, depth);
            Arm { choice, fields, body }
        });
        Lambda::Case(examined.into(), arms.collect())
    }

    /// A variable, applied to as many arguments as give it this type.
    fn call(&mut self, ty: &Ty, depth: usize) -> Lambda {
        let mut heads = Vec::new();
        for (name, own) in self.scope.iter().chain(&self.free) {
            let (mut parameters, mut result) = (Vec::new(), own);
            while let (Ty::Fun(parameter, rest), true) = (result, result != ty && depth > 0) {
                parameters.push((**parameter).clone());
                result = rest;
            }
            heads.extend((result == ty).then_some((*name, parameters)));
        }
        let (name, parameters) = self.random.choice(heads).unwrap_or_else(|| {
            let count = self.random.usize(..=depth.min(2));
            let parameters = Vec::from_iter((0..count).map(|_| self.ty(1)));
            let own = parameters.iter().cloned().rfold(ty.clone(), |result, it| it.fun(result));
            let name = self.name();
            self.free.push((name, own));
            (name, parameters)
        });
        parameters.iter().fold(Lambda::Var(name), |function, parameter| {
            Lambda::App(function.into(), self.term(parameter, depth - 1).into())
        })
    }
}
