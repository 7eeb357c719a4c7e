//! In a signature or an alias: types, type variables, locations, and the choice of an exit.

use fmc_calculus::term::Name;
use fmc_calculus::types::Type;
use fmc_syntax::SyntaxKind as K;

use super::{Completion, CompletionKind, Request, applied};
use crate::db::Namespace;
use crate::ide::callee::comment_on;
use crate::resolve::aliases;

impl Request<'_> {
    pub(super) fn in_type(&self) -> Vec<Completion> {
        let named = |name, kind, detail| Completion::new(name, kind).detail(detail);
        let parent = self.draft.token.parent().map(|node| node.kind());
        match parent {
            // A constructor that is being declared is new.
            Some(K::Label)
                if self.draft.ancestors().any(|node| node.kind() == K::Variant)
                    && !self.draft.ancestors().any(|node| node.kind() == K::Exit) =>
            {
                Vec::new()
            }
            Some(K::Label) => {
                let any_int = named("Int", CompletionKind::Choice, "any integer");
                [self.choices(), vec![any_int, named("text", CompletionKind::Choice, "any text")]]
                    .concat()
            }
            Some(K::Base) => self.variables(K::Base),
            Some(K::Stack) => {
                // Before a `(` stands a location, or an alias with its arguments.
                let streams = ["in", "rnd", "out"].map(Name::new);
                let locations = self.written_locations().into_iter().chain(streams);
                let locations =
                    locations.map(|name| Completion::new(name, CompletionKind::Location));
                locations.chain(self.declared_streams()).chain(self.aliases()).collect()
            }
            _ => {
                let empty = named("ε", CompletionKind::Type, "no values");
                let built_in = vec![
                    named("Int", CompletionKind::Type, "ε => ε.Int"),
                    named("Bool", CompletionKind::Type, "ε => ε.False + ε.True"),
                    Completion { filter: "epsilon".into(), ..empty },
                ];
                [built_in, self.aliases(), self.variables(K::VarType), self.stacks()].concat()
            }
        }
    }

    fn aliases(&self) -> Vec<Completion> {
        let scope = aliases(self.snapshot.db(), self.draft.file);
        let completion = |(name, item): (&Name, _)| {
            let alias = scope.get(name)?;
            let takes_arguments =
                !alias.parameters.is_empty() && self.draft.next_kind() != Some(K::LParen);
            Some(Completion {
                snippet: takes_arguments.then(|| applied(name, &alias.parameters) + "$0"),
                detail: (alias.body != Type::Unknown).then(|| alias.body.to_string()),
                documentation: comment_on(self.snapshot, item),
                ..Completion::new(name, CompletionKind::Type)
            })
        };
        self.declared(Namespace::Types).into_iter().filter_map(completion).collect()
    }

    /// The memory variables of the item for `Base`, else its type variables.
    fn variables(&self, sort: K) -> Vec<Completion> {
        let tokens = self.draft.source.tokens(self.draft.source.parse.syntax().text_range());
        let variables = tokens.filter(|token| {
            let is_base = token.parent().is_some_and(|node| node.kind() == K::Base);
            token.kind() == K::TypeVar && *token != self.draft.token && is_base == (sort == K::Base)
        });
        variables.map(|name| Completion::new(name.text(), CompletionKind::TypeVariable)).collect()
    }

    /// `c(…)` and `out(..)`, which do not nest.
    fn stacks(&self) -> Vec<Completion> {
        let around =
            self.draft.ancestors().find(|node| matches!(node.kind(), K::Stack | K::ParenType));
        if around.is_some_and(|node| node.kind() == K::Stack) {
            return Vec::new();
        }
        let stack = |name: &str, inside: &str| Completion {
            filter: name.into(),
            snippet: inside.is_empty().then(|| format!("{name}($1)$0")),
            ..Completion::new(format!("{name}({inside})"), CompletionKind::Location)
        };
        let declared = self.declared_streams().map(|it| it.label);
        let streams = declared.chain(["in", "rnd", "out"].map(String::from));
        let streams = streams.map(|name| stack(&name, "..").detail("any number"));
        self.written_locations().iter().map(|name| stack(name, "")).chain(streams).collect()
    }
}
