//! `#type`, `#untypable` and `#terminates`.

use fmc_calculus::types::Type;

use super::{Effort, Outcome, Truth, evaluate};
use crate::base::excerpt::one_line;
use crate::db::{Db, ItemId, Snapshot, source};
use crate::diagnostics::typed::first_error;
use crate::lower::ClaimKind;
use crate::typing::judgement::{Judgement, NoJudgement, claim, claimed, inferred};
use crate::typing::problems;
use crate::typing::termination::{self, Obstacle};

/// The most characters of a term to repeat in its judgement.
const WIDTH: usize = 200;

#[salsa::tracked]
pub(super) fn judgement(db: &dyn Db, item: ItemId) -> Outcome {
    let (claim, term) = claim(db, item).expect("it is a claim");
    let is_negated = claim.kind == ClaimKind::Untypable;
    let truth = |has_type: bool| if has_type == is_negated { Truth::Fails } else { Truth::Holds };
    let printed = |Judgement { context, ty, .. }: &Judgement| {
        let range = source(db, item).map.range(claim.sides(term)[0].site());
        format!("{context}{} : {ty}", one_line(written(db, item, range), WIDTH))
    };
    let because = |what: &str| match first_error(db, item) {
        Some(error) => format!("{what}\n  {}", error.replace("its signature", "the claim")),
        None => what.to_owned(),
    };

    let Some(written) = &claim.ty else {
        return match inferred(db, item) {
            Ok(found) if found.is_instance => Outcome::new(
                truth(false),
                format!("it has no type in this context, but {}", printed(&found)),
            ),
            Ok(found) if is_negated => Outcome::new(Truth::Fails, printed(&found)),
            Ok(found) => Outcome {
                answer: Some((found.context.to_string(), format!(" : {}", found.ty))),
                ..Outcome::new(Truth::Holds, printed(&found))
            },
            Err(NoJudgement::Untypable) => Outcome::new(truth(false), because("it has no type")),
            Err(NoJudgement::Unknown(why)) => Outcome::new(Truth::Undecided, why),
        };
    };
    if let Some(Err(why)) = claimed(db, item) {
        return Outcome::new(Truth::Fails, why);
    }
    match problems(db, item).iter().find(|problem| problem.fault.is_fatal()) {
        None => Outcome::new(truth(true), format!("it has the type `{written}`")),
        Some(problem) if problem.fault.is_limit() => {
            Outcome::new(Truth::Undecided, "its type is past the limits of inference")
        }
        Some(_) => Outcome::new(
            truth(false),
            because(&match inferred(db, item) {
                Ok(found) => format!("it does not have this type, but {}", printed(&found)),
                Err(NoJudgement::Untypable) if claim.context.is_empty() => "it has no type".into(),
                Err(NoJudgement::Untypable) => "it has no type in this context".into(),
                Err(NoJudgement::Unknown(_)) => "it does not have this type".into(),
            }),
        ),
    }
}

/// The text of a side, with the parentheses that its subterm's range leaves out.
fn written(db: &dyn Db, item: ItemId, range: rowan::TextRange) -> &str {
    let claim = source(db, item).parse.syntax().first_child();
    let mut sides = claim.into_iter().flat_map(|claim| claim.children());
    let side = sides.find(|side| side.text_range().contains_range(range));
    &item.text(db)[side.map_or(range, |side| side.text_range())]
}

/// By the paper's theorem, or else by a run that ends.
pub(super) fn termination(snapshot: &Snapshot, item: ItemId, effort: Effort) -> Outcome {
    let db = snapshot.db();
    let (claim, _) = claim(db, item).expect("it is a claim");
    // The theorem is about terms that are given terminating values, and a context may assume others.
    let may_loop = |ty: &Type| ty.parts().filter_map(Type::as_arrow).any(|it| it.exits.is_empty());
    if claim.context.iter().any(|(_, ty)| may_loop(ty)) {
        return Outcome::new(Truth::Undecided, "its context has a type with no exit");
    }
    let Err((culprit, obstacle)) = termination::termination(snapshot, item) else {
        return Outcome::new(Truth::Holds, "it is typed, with no loop or recursion");
    };
    if claim.context.is_empty() && *evaluate::ends(db, item, effort) {
        return Outcome::new(Truth::Holds, "its run ends");
    }
    let subject = culprit.head(db).name().map_or("it".into(), |name| format!("`{name}`"));
    let why = match obstacle {
        Obstacle::Loop => "has a loop",
        Obstacle::Recursion => "is recursive",
        Obstacle::RecursiveAlias(_) => "relies on a recursive alias",
        _ => "has no type that the paper's theorem covers",
    };
    Outcome::new(
        Truth::Undecided,
        format!("{subject} {why}, and no run on empty stacks was seen to end"),
    )
}
