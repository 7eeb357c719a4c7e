//! The judgement `Γ ⊢ M : t` of a claim, as the type of a closed term that pops `Γ` first.

use std::fmt;

use fmc_calculus::term::{Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Signature, Type};
use fmc_infer::{Callee, Definition, Scheme, Typing};

use super::typed::with_definition;
use super::variables::{Renaming, hide_bases, restore_bases};
use crate::db::{self, Db, ItemId};
use crate::lower::types::paper_type;
use crate::lower::{BUILT_IN, Claim, Item};
use crate::resolve;

/// A judgement without its term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Judgement {
    pub context: Context,
    pub ty: Type,
    /// Whether its context is not the written one, but a more special one.
    pub is_instance: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Context(pub Vec<(Name, Type)>);

impl Judgement {
    /// The type of the closed term that pops the context first.
    pub(crate) fn closed(&self, aliases: &Aliases) -> Option<Type> {
        let mut arrow = (*self.ty.unfolded(aliases)?).clone();
        arrow.input = on_main(stacked(&self.context.0), arrow.input);
        Some(arrow.into())
    }
}

impl fmt::Display for Context {
    /// With its turnstile, unless it is empty.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let assumptions = Vec::from_iter(self.0.iter().map(|(name, ty)| format!("{name} : {ty}")));
        if self.0.is_empty() { Ok(()) } else { write!(f, "{} ⊢ ", assumptions.join(", ")) }
    }
}

pub(crate) fn claim(db: &dyn Db, item: ItemId) -> Option<(&Claim, &Term)> {
    match db::body(db, item) {
        Item::Claim { claim, term } => Some((claim, term)),
        _ => None,
    }
}

/// The types of a context as a stack, with the first on top.
fn stacked(context: &[(Name, Type)]) -> impl Iterator<Item = Type> {
    context.iter().rev().map(|(_, ty)| ty.clone())
}

fn on_main(cells: impl IntoIterator<Item = Type>, mut memory: Memory) -> Memory {
    memory.stacks.entry(Location::MAIN).or_default().extend(cells);
    memory.stacks.retain(|_, stack| !stack.is_empty());
    memory
}

/// `ty` with the aliases that it names in the file of `item`, or what is wrong with one of them.
pub(crate) fn resolved(db: &dyn Db, item: ItemId, mut ty: Type) -> Result<Signature, String> {
    fn resolve(ty: &mut Type, scope: &Aliases) -> Result<(), String> {
        if let Type::Alias(name, arguments) = ty {
            let built_in = paper_type(name).filter(|_| !scope.contains_key(name));
            let takes = match scope.get(name) {
                Some(alias) => alias.parameters.len(),
                None if built_in.is_some() || BUILT_IN.contains(&name.as_str()) => 0,
                None => return Err(format!("the type `{name}` is not defined")),
            };
            if takes != arguments.len() {
                return Err(format!(
                    "the type `{name}` takes {takes}, not {}, in its parentheses",
                    arguments.len()
                ));
            }
            *ty = built_in.unwrap_or_else(|| ty.clone());
        }
        ty.children_mut().try_for_each(|part| fmc_calculus::deep(|| resolve(part, scope)))
    }
    let scope = resolve::aliases(db, item.file(db));
    resolve(&mut ty, scope)?;
    match Signature::within(ty, scope) {
        Some(signature) if fmc_infer::is_too_large(&signature) => {
            Err("this type is too large".into())
        }
        Some(signature) => Ok(signature),
        None => Err("this type rests on an alias with errors".into()),
    }
}

/// What the term of a claim with a written type is checked against.
#[salsa::tracked]
pub(crate) fn claimed(db: &dyn Db, item: ItemId) -> Option<Result<Scheme, String>> {
    let (claim, _) = claim(db, item)?;
    let ty = claim.ty.as_ref()?;
    let mut arrow = match ty.as_arrow() {
        Some(arrow) => arrow.clone(),
        None => {
            let left = on_main([ty.clone()], Memory::default());
            Arrow { exits: [(Label::SKIP, left)].into(), ..Arrow::default() }
        }
    };
    arrow.input = on_main(stacked(&claim.context), arrow.input);
    Some(resolved(db, item, arrow.into()).map(Scheme::declared))
}

/// Why no judgement was inferred.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum NoJudgement {
    Untypable,
    /// It is typable, or may be, but no type can be given. This says why.
    Unknown(String),
}

/// A judgement for the first side of a claim, whatever type is written after it. Its context is an
/// instance of the written one, and then has the free names.
pub(crate) fn inferred(db: &dyn Db, item: ItemId) -> Result<Judgement, NoJudgement> {
    /// No program can spell this name.
    const ASSUME: &str = "#";
    let (claim, whole) = claim(db, item).ok_or(NoJudgement::Untypable)?;
    // The pops of the claim around its first side, after a call that gives them their types.
    let pops = std::iter::successors(Some(whole), |it| it.children().next_back());
    let pops = Vec::from_iter(pops.take(claim.names().count()));
    let side = claim.sides(whole)[0].clone();
    // An assumed name has its type without being run, even if that is a type variable.
    if let Kind::Var(name) = side.kind()
        && let Some((_, ty)) = claim.context.iter().find(|it| it.0 == *name)
        && claim.free.is_empty()
    {
        return Ok(Judgement {
            context: Context(claim.context.clone()),
            ty: ty.clone(),
            is_instance: false,
        });
    }
    let closed = pops.into_iter().rfold(side, |body, pop| pop.map_children(|_| body.clone()));
    let unused = whole.subterms().map(|it| it.site().node).max().unwrap_or(0) + 1;
    let site = |offset| Site { item: 0, node: unused + offset };
    let call = Term::new(Kind::Var(ASSUME.into()), site(0));
    let term = if claim.context.is_empty() {
        closed.clone()
    } else {
        call.then(closed.clone()).at(site(1))
    };

    let mut written = claim.context.clone();
    written.iter_mut().for_each(|(_, ty)| hide_bases(ty));
    let assumed = on_main(stacked(&written), Memory::default());
    let identity = Arrow { input: assumed.clone(), exits: [(Label::SKIP, assumed)].into() };
    let identity = resolved(db, item, identity.into()).map_err(NoJudgement::Unknown)?;
    let aliases = resolve::aliases(db, item.file(db));
    let ty = with_definition(db, item, &term, None, |definition, poll| {
        let mut callees = definition.callees.to_vec();
        for (_, callee) in callees.iter_mut().filter(|(name, _)| name == ASSUME) {
            *callee = Callee::Known(Scheme::declared(identity.clone()));
        }
        let definition = Definition { callees: &callees, ..definition };
        let results = fmc_infer::infer_in(&[definition], aliases, poll);
        match results.iter().flat_map(|it| &it.problems).find(|it| it.fault.is_fatal()) {
            Some(problem) if problem.fault.is_limit() => {
                Err(NoJudgement::Unknown("its type is past the limits of inference".into()))
            }
            Some(_) => Err(NoJudgement::Untypable),
            None => Ok(Typing::new(definition, aliases, poll).shown().checked().cloned()),
        }
    })?;
    let untold = || NoJudgement::Unknown("it is typable, but no type was found to show".into());
    let mut ty = ty.ok_or_else(untold)?;
    let mut renaming = Renaming::default();
    let found = split(claim, ty.clone(), aliases).ok_or_else(untold)?.0;
    for ((_, written), (_, found)) in written.iter().zip(&found.0) {
        renaming.compare(written, found, aliases);
    }
    renaming.apply(&mut ty);
    restore_bases(&mut ty);
    // A type variable may stand under more values, but a memory variable is the whole memory.
    if written != claim.context && !renaming.is_instance && !has_type(db, item, &closed, &ty) {
        return Err(NoJudgement::Unknown(
            "no type was found for the memory variables of its context; write one to have it checked".into(),
        ));
    }
    let (context, ty) = split(claim, ty, aliases).ok_or_else(untold)?;
    Ok(Judgement { context, ty, is_instance: renaming.is_instance })
}

/// Takes the context of a claim out of the type of its closed term.
fn split(claim: &Claim, ty: Type, aliases: &Aliases) -> Option<(Context, Type)> {
    let mut arrow = (*ty.unfolded(aliases)?).clone();
    let stack = arrow.input.stacks.entry(Location::MAIN).or_default();
    let context = claim.names().map(|name| Some((name.clone(), stack.pop()?)));
    let context = Context(context.collect::<Option<_>>()?);
    arrow.input = on_main([], arrow.input);
    let ty = if context.0.is_empty() { ty } else { arrow.into() };
    Some((context, ty))
}

fn has_type(db: &dyn Db, item: ItemId, term: &Term, ty: &Type) -> bool {
    let Ok(signature) = resolved(db, item, ty.clone()).map(Scheme::declared) else { return false };
    with_definition(db, item, term, Some(&signature), |definition, poll| {
        let results = fmc_infer::infer_in(&[definition], resolve::aliases(db, item.file(db)), poll);
        !results.iter().flat_map(|it| &it.problems).any(|it| it.fault.is_fatal())
    })
}
