//! The typing derivation of a definition or a claim. Only what the checker has accepted is given out.

mod latex;
mod text;

use fmc_calculus::deep;
use fmc_calculus::derivation::{Context, Derivation, Environment};
use fmc_calculus::term::{Name, Term, fresh};
use fmc_calculus::types::{Signature, Type};
use fmc_infer::NoDerivation;
use rowan::{TextRange, TextSize};

use crate::base::FileId;
use crate::db::{Head, ItemId, Snapshot};
use crate::diagnostics::file::is_well_typed;
use crate::lower::ClaimKind;
use crate::resolve;
use crate::run::link::link;
use crate::typing::judgement::{self, claim};
use crate::typing::queries::declared;
use crate::typing::shown::item_type;
use crate::typing::variables::each_memory;

/// The most nodes of a derivation that is printed. Each repeats its whole judgement.
const MAX_NODES: usize = 5_000;
/// The most subterms and parts of types in all those judgements.
const MAX_PARTS: usize = 1_000_000;

pub struct Derived {
    derivation: Derivation,
    context: Context,
}

/// A node of a derivation, with its terms and types as `fmc` prints them.
#[derive(Clone, Debug)]
pub struct Step {
    pub rule: &'static str,
    /// Names and their types, outermost first.
    pub context: Vec<(Name, String)>,
    pub term: String,
    pub ty: String,
    pub premises: Vec<Step>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The type to derive, in place of the one that is shown.
    pub ty: Option<Type>,
    /// Whether only the rules of Figure 1 may be used.
    pub paper: bool,
}

impl Derived {
    pub fn steps(&self) -> Step {
        step(&self.derivation, &self.context)
    }

    /// The most steps between the conclusion and a leaf, with both.
    pub fn height(&self) -> usize {
        let levels = std::iter::successors(Some(vec![&self.derivation]), |level| {
            let above = Vec::from_iter(level.iter().flat_map(|node| &node.premises));
            (!above.is_empty()).then_some(above)
        });
        levels.count()
    }

    pub fn text(&self) -> String {
        text::tree(&self.steps())
    }

    /// A figure that needs the macros of [`fmc_calculus::latex`].
    pub fn latex(&self) -> String {
        latex::trees(&self.derivation, &self.context)
    }
}

/// The assumptions that no later one hides, outermost first.
fn visible(context: &Context) -> Vec<(&Name, &Type)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut all = Vec::from_iter(
        context.iter().filter(|it| seen.insert(&it.name)).map(|it| (&it.name, &it.ty)),
    );
    all.reverse();
    all
}

fn step(node: &Derivation, context: &Context) -> Step {
    let inner = node.inner_context(context);
    Step {
        rule: node.rule.name(),
        context: visible(context)
            .into_iter()
            .map(|(name, ty)| (name.clone(), ty.to_string()))
            .collect(),
        term: node.term.to_string(),
        ty: node.ty.to_string(),
        premises: node.premises.iter().map(|premise| deep(|| step(premise, &inner))).collect(),
    }
}

/// The derivation of the definition `name` of a file.
pub(crate) fn of_name(
    snapshot: &Snapshot,
    file: FileId,
    name: &str,
    options: &Options,
) -> Result<Derived, String> {
    match definition(snapshot, file, name) {
        Some(item) => derived(snapshot, item, options),
        None => Err(format!("`{name}` is not defined in `{}`", snapshot.file_name(file))),
    }
}

/// The derivation of the definition, bare term or claim at an offset, with the definition's name.
pub(crate) fn at(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
    options: &Options,
) -> Option<(Option<Name>, Result<Derived, String>)> {
    let item = term_at(snapshot, file, offset)?;
    Some((item.head(snapshot.db()).name().cloned(), derived(snapshot, item, options)))
}

/// Whether the item at an offset is of a kind that has a derivation, if it has a type.
pub(crate) fn may_derive(snapshot: &Snapshot, file: FileId, offset: TextSize) -> bool {
    term_at(snapshot, file, offset).is_some_and(|item| {
        claim(snapshot.db(), item).is_none_or(|(claim, _)| claim.kind == ClaimKind::Type)
    })
}

/// A signature stands for its definition.
fn term_at(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<ItemId> {
    let item = snapshot.item_at(file, offset)?;
    match item.head(snapshot.db()) {
        Head::Signature(name) => definition(snapshot, file, name),
        _ => crate::db::body(snapshot.db(), item).term().map(|_| item),
    }
}

fn definition(snapshot: &Snapshot, file: FileId, name: &str) -> Option<ItemId> {
    match resolve::lookup(snapshot.db(), file, crate::db::Namespace::Terms, name) {
        resolve::Target::Definition(item) => Some(item),
        _ => None,
    }
}

/// Has the checker check each definition and bare term of a file that has a type. Gives how many it
/// accepted, and why it did not accept each other one.
pub(crate) fn certify(snapshot: &Snapshot, file: FileId) -> (usize, Vec<(TextRange, String)>) {
    let (mut accepted, mut failures) = (0, Vec::new());
    for &item in snapshot.items(file) {
        let has_term = matches!(item.head(snapshot.db()), Head::Definition(_) | Head::Bare);
        match (has_term && is_well_typed(snapshot, item))
            .then(|| checked(snapshot, item, &Options::default()))
        {
            Some(Ok(_)) => accepted += 1,
            Some(Err(why)) => {
                failures.push((snapshot.place(item, snapshot.name_range(item)).range, why))
            }
            None => {}
        }
    }
    (accepted, failures)
}

fn derived(snapshot: &Snapshot, item: ItemId, options: &Options) -> Result<Derived, String> {
    let (mut derivation, mut context) = (checked(snapshot, item, options)?, Context::new_sync());
    // The term of a claim pops its context, and may push the term that is written.
    if let Some((claim, _)) = claim(snapshot.db(), item) {
        for _ in 0..claim.names().count() + usize::from(claim.is_pushed) {
            while derivation.premises.first().is_some_and(|premise| premise.term == derivation.term)
            {
                derivation = derivation.premises.remove(0);
            }
            context = derivation.inner_context(&context);
            derivation = derivation.premises.remove(0);
        }
    }
    if derivation.nodes().nth(MAX_NODES).is_some() {
        return Err(format!("the derivation has more than {MAX_NODES} steps, too many to show"));
    } else if is_too_long(&derivation, &context) {
        return Err(format!(
            "the derivation has more than {MAX_PARTS} subterms and types, too many to show"
        ));
    }
    let mut additions = Vec::new();
    for node in derivation.nodes().filter(|_| options.paper) {
        let memory_variable =
            node.ty.memories().any(|it| it.base.is_some()).then_some("memory variables");
        let addition = node.rule.addition().or(memory_variable);
        if let Some(addition) =
            addition.filter(|new| additions.iter().all(|(known, _)| known != new))
        {
            additions.push((addition, format!("{addition}, at `{}`", node.term.abridged(40))));
        }
    }
    if !additions.is_empty() {
        let needs = Vec::from_iter(additions.into_iter().map(|(_, place)| place)).join("; ");
        return Err(format!("it has no derivation in Figure 1 alone: it needs {needs}"));
    }
    Ok(Derived { derivation, context })
}

fn is_too_long(root: &Derivation, context: &Context) -> bool {
    let (mut pending, mut count) = (vec![(root, context.clone())], 0);
    while let Some((node, context)) = pending.pop().filter(|_| count <= MAX_PARTS) {
        let types = visible(&context).into_iter().map(|(_, ty)| ty).chain([&node.ty]);
        count += node.term.size() + types.flat_map(Type::parts).take(MAX_PARTS).count();
        let inner = node.inner_context(&context);
        pending.extend(node.premises.iter().map(|premise| (premise, inner.clone())));
    }
    count > MAX_PARTS
}

fn checked(snapshot: &Snapshot, item: ItemId, options: &Options) -> Result<Derivation, String> {
    let db = snapshot.db();
    let subject = item.head(db).name().map_or("the term".into(), |name| format!("`{name}`"));
    if crate::db::is_broken(db, item) {
        return Err(format!(
            "{subject} has no derivation: it does not parse, or is too long to read"
        ));
    }
    if let Some((claim, _)) = claim(db, item) {
        if claim.kind != ClaimKind::Type && (claim.is_pushed || claim.ty.is_some()) {
            return Err("this claim is no judgement: write `#type M` for a derivation".into());
        } else if let Some(Err(why)) = judgement::claimed(db, item) {
            return Err(why.clone());
        }
    }
    if !is_well_typed(snapshot, item) && options.ty.is_none() {
        let why = crate::diagnostics::typed::first_error(db, item)
            .unwrap_or("it, or what it uses, has errors");
        let given = if claim(db, item).is_some() { "the given type" } else { "its signature" };
        let why = why.replace("its signature", given);
        return Err(format!("{subject} has no derivation: {why}"));
    }
    let (term, mut environment) = environment(snapshot, item);
    let ty = match (&options.ty, declared(db, item).and_then(|it| it.signature())) {
        (Some(ty), _) => Some(judgement::resolved(db, item, ty.clone())?.ty),
        (None, Some(signature)) => Some(signature.ty.clone()),
        (None, None) => {
            let shown = match claim(db, item).filter(|(claim, _)| !claim.context.is_empty()) {
                Some(_) => judgement::inferred(db, item)
                    .ok()
                    .and_then(|it| it.closed(&environment.aliases)),
                None => item_type(db, item).shown.checked().cloned(),
            };
            shown.map(|ty| if options.paper { on_empty_memory(ty) } else { ty })
        }
    };
    let poll = || snapshot.check_cancelled();
    let derivation = fmc_infer::derive(&term, ty.as_ref(), &mut environment, &poll);
    derivation.map_err(|why| match why {
        NoDerivation::TooLarge(_) | NoDerivation::TooDeep(_) | NoDerivation::TooWide => {
            format!("{subject} is too large to derive: {why}")
        }
        why => format!("{subject} has no derivation: {why}"),
    })
}

/// The instance of a type in which each memory variable is empty. The paper has no such variables.
fn on_empty_memory(mut ty: Type) -> Type {
    each_memory(&mut ty, |memory| memory.base = None);
    ty
}

/// The term to derive a type for, and all that it rests on.
fn environment(snapshot: &Snapshot, item: ItemId) -> (Term, Environment) {
    let (db, linked) = (snapshot.db(), link(snapshot.db(), item));
    let mut environment = Environment::default();
    let mut files = Vec::from_iter(linked.items().map(|it| it.file(db)));
    files.dedup();
    for (name, alias) in files.into_iter().flat_map(|file| resolve::aliases(db, file)) {
        environment.aliases.entry(name.clone()).or_insert_with(|| alias.clone());
    }
    let mut term = linked.program.entry.clone().expect("the item has a term");
    for (name, body) in &linked.program.definitions {
        let Some(defined) = linked.item(body.site()) else { continue };
        match declared(db, defined).and_then(|it| it.signature()) {
            Some(signature) => {
                let ty = merged(signature.clone(), &mut environment);
                environment.signatures.insert(name.clone(), ty);
            }
            // Its body alone would hold a copy of itself.
            None if defined == item && resolve::is_recursive(db, item) => {
                term = Term::var(name.clone())
            }
            None => {}
        }
    }
    environment.program = linked.program;
    (term, environment)
}

/// Adds the aliases of a signature to an environment, under new names where theirs are taken.
fn merged(Signature { mut ty, aliases }: Signature, environment: &mut Environment) -> Type {
    fn rename(ty: &mut Type, names: &[(Name, Name)]) {
        if let Type::Alias(name, _) = ty {
            *name = names.iter().find(|it| it.0 == *name).map_or(&*name, |it| &it.1).clone();
        }
        ty.children_mut().for_each(|part| deep(|| rename(part, names)));
    }
    let known = &mut environment.aliases;
    let has_clash =
        aliases.iter().any(|(name, alias)| known.get(name).is_some_and(|it| it != alias));
    let is_taken = |name: &str| known.contains_key(name) || aliases.contains_key(name);
    let clashing = aliases.keys().filter(|_| has_clash);
    let names = Vec::from_iter(clashing.map(|name| (name.clone(), fresh(name, is_taken))));
    for (index, (name, mut alias)) in aliases.into_iter().enumerate() {
        if has_clash {
            rename(&mut alias.body, &names);
        }
        known.entry(names.get(index).map_or(name, |it| it.1.clone())).or_insert(alias);
    }
    rename(&mut ty, &names);
    ty
}
