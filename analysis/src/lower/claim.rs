//! Claims. Each becomes one closed term, so that hover, rewrites and the live view treat it as they
//! treat a definition:
//!
//! ```text
//! #type x : t |- M : u => v     ⇝    <x>.M
//! #equal a<y>.[y]a.k = k        ⇝    <k>.[a<y>.[y]a.k].[k]
//! ```

use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Term};
use fmc_calculus::types::Type;
use fmc_syntax::flat;
use rustc_hash::FxHashSet;

use super::{Form, Item, Lowering, Origin, range_of, variables};
use crate::base::diagnostic::Code;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Type,
    Untypable,
    Run,
    Reduce,
    Equal,
    Terminates,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub kind: ClaimKind,
    /// The term pops these first, in order, and then the `free` names.
    pub context: Vec<(Name, Type)>,
    /// The names that nothing binds or defines, and that so stand for any terms.
    pub free: Vec<Name>,
    pub ty: Option<Type>,
    /// Whether the sides are pushed, as two must be, and one whose type is not written as an arrow.
    pub is_pushed: bool,
}

impl Claim {
    /// The names that its term pops before its sides.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.context.iter().map(|(name, _)| name).chain(&self.free)
    }

    /// The one or two terms that are written in a claim whose term is `term`.
    pub fn sides<'t>(&self, term: &'t Term) -> Vec<&'t Term> {
        let mut steps = std::iter::successors(Some(term), |it| it.children().next_back());
        let body = steps.by_ref().nth(self.names().count());
        if !self.is_pushed {
            return Vec::from_iter(body);
        }
        body.into_iter().chain(steps).filter_map(|push| push.children().next()).collect()
    }
}

impl Lowering<'_> {
    pub(super) fn claim(&mut self, written: &flat::Claim) -> Item {
        let kind = match written.keyword().map(|keyword| keyword.text()) {
            Some("#untypable") => ClaimKind::Untypable,
            Some("#run") => ClaimKind::Run,
            Some("#reduce") => ClaimKind::Reduce,
            Some("#equal") => ClaimKind::Equal,
            Some("#terminates") => ClaimKind::Terminates,
            _ => ClaimKind::Type,
        };
        let (mut context, mut binders, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for assumption in written.context() {
            let Some(binder) = assumption.name() else { continue };
            if !seen.insert(binder.text()) {
                let message = format!("`{}` is in this context twice", binder.text());
                self.report(Code::Duplicate, binder.text_range(), message, "keep one of them");
            }
            context.push((binder.text().into(), self.whole_type(&assumption.ty())));
            binders.push(binder);
        }
        let ty = written.ascription().map(|it| self.whole_type(&it.ty()));

        binders.iter().for_each(|&binder| self.bind(binder));
        let mut sides = Vec::from_iter(written.sides().map(|it| self.function(|cx| cx.term(&it))));
        let is_pushed = sides.len() != 1 || ty.as_ref().is_some_and(|ty| ty.as_arrow().is_none());
        // A whole judgement names all that it assumes, and so must a claim that could hold of anything.
        let is_open = ty.is_none() && kind != ClaimKind::Terminates;
        let free = if is_open { self.free_names(&sides) } else { Vec::new() };

        let whole = range_of(written);
        let origin = Origin::glue(Form::Claim, whole)
            .head(written.keyword().map_or(whole, |keyword| keyword.text_range()));
        let mut term = match sides.pop_if(|_| !is_pushed) {
            Some(only) => only,
            None => self.node(Kind::Choice(Choice::Skip), origin),
        };
        for side in sides.into_iter().rev() {
            term = self.node(Kind::Push(side, Location::MAIN, term), origin);
        }
        for name in free.iter().rev() {
            term = self.node(Kind::Pop(Location::MAIN, Some(name.clone()), term), origin);
        }
        for &binder in binders.iter().rev() {
            term = self.pop_binder(binder, term, Form::Parameters);
        }
        Item::Claim { claim: Claim { kind, context, free, ty, is_pushed }, term }
    }

    /// In the order that they are first written.
    fn free_names(&self, sides: &[Term]) -> Vec<Name> {
        let mut seen = FxHashSet::default();
        let free = sides.iter().flat_map(variables).filter(|it| it.binder.is_none());
        let names = free.map(|it| it.name).filter(|name| seen.insert(*name));
        let is_known = |name: &Name| {
            self.is_local(name)
                || Operator::named(name).is_some()
                || self.surroundings.defines(name)
        };
        names.filter(|name| !is_known(name)).cloned().collect()
    }
}
