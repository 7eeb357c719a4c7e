//! The kinds of action, under the names that editors bind keys to.

use fmc_calculus::reduce::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ActionKind {
    QuickFix,
    /// Exactly one step of reduction.
    Rule(Rule),
    DistantBeta,
    Fold,
    Roll,
    EtaContract,
    EtaExpand,
    Simplify,
    Normalise,
    Inline,
    Extract,
    Expand,
    FillHole,
    MissingArms,
    DeadCase,
    Signature,
    /// Writes in the result of a claim.
    Answer,
}

use ActionKind::*;

impl ActionKind {
    pub fn all() -> Vec<ActionKind> {
        let equations = [DistantBeta, Fold, Roll, EtaContract, Simplify, Normalise, EtaExpand];
        let refactorings =
            [Inline, Extract, Expand, FillHole, MissingArms, DeadCase, Signature, Answer];
        [&[QuickFix][..], &Rule::ALL.map(ActionKind::Rule), &equations, &refactorings].concat()
    }

    /// The public name. Each dot in it makes a family, as in `refactor.rewrite`.
    pub fn name(self) -> &'static str {
        match self {
            QuickFix => "quickfix",
            ActionKind::Rule(rule) => match rule {
                Rule::Beta => "refactor.rewrite.fmc.beta",
                Rule::Passage => "refactor.rewrite.fmc.passage",
                Rule::Select => "refactor.rewrite.fmc.select",
                Rule::Reject => "refactor.rewrite.fmc.reject",
                Rule::PrefixPop => "refactor.rewrite.fmc.prefix-pop",
                Rule::PrefixPush => "refactor.rewrite.fmc.prefix-push",
                Rule::Associate => "refactor.rewrite.fmc.associate",
                Rule::Unroll => "refactor.rewrite.fmc.unroll",
                Rule::Finally => "refactor.rewrite.fmc.finally",
            },
            DistantBeta => "refactor.rewrite.fmc.distant-beta",
            Fold => "refactor.rewrite.fmc.fold",
            Roll => "refactor.rewrite.fmc.roll",
            EtaContract => "refactor.rewrite.fmc.eta-contract",
            EtaExpand => "refactor.rewrite.fmc.eta-expand",
            Simplify => "refactor.rewrite.fmc.simplify",
            Normalise => "refactor.rewrite.fmc.normalise",
            Inline => "refactor.inline.fmc.definition",
            Extract => "refactor.extract.fmc.definition",
            Expand => "refactor.rewrite.fmc.expand",
            FillHole => "refactor.rewrite.fmc.fill-hole",
            MissingArms => "refactor.rewrite.fmc.missing-arms",
            DeadCase => "refactor.rewrite.fmc.dead-case",
            Answer => "refactor.rewrite.fmc.result",
            Signature => "refactor.rewrite.fmc.signature",
        }
    }

    /// Whether the result must be inferred to know that it has the types that the term had.
    pub(crate) fn may_lose_type(self) -> bool {
        matches!(self, Fold | Roll | EtaContract | EtaExpand | Normalise | Inline | DeadCase)
    }
}
