//! Popped names, definitions and operators. Those whose inputs are in the memory come first.

use fmc_calculus::term::{Kind, Name, Operator};
use fmc_calculus::types::{Memory, Type};
use fmc_infer::Typing;
use fmc_syntax::{SyntaxKind as K, keyword};

use super::fit::{Fit, Here};
use super::{Completion, CompletionKind, MAX_OF_A_SORT, Request, applied};
use crate::base::FileId;
use crate::db::{Head, ItemId, Namespace};
use crate::ide::callee::{comment_on, type_to_show};
use crate::ide::signature_help::parameters;
use crate::resolve::{Target, aliases, lookup, signature_item};

impl Request<'_> {
    /// The popped names, and the others.
    pub(super) fn names(&self, typing: &mut Typing) -> (Vec<Completion>, Vec<Completion>) {
        let (snapshot, draft) = (self.snapshot, self.draft);
        let (in_block, aliases) = (draft.is_in_block(), aliases(snapshot.db(), draft.file));
        let is_closed = self.is_closed();
        let here = self.memory(typing).map(|memory| Here {
            memory,
            is_closed,
            has_arguments: !in_block,
            aliases,
        });
        let fit = |ty: Option<&Type>| {
            here.as_ref().zip(ty).map_or(Fit::Possible, |(here, ty)| here.fit(ty))
        };

        let binders = draft.binders(&self.path).into_iter();
        let locals = binders.filter(|(name, _)| self.rank(name).is_some()).take(MAX_OF_A_SORT);
        let locals = locals.map(|(name, pop)| Completion {
            detail: typing.value(pop).map(|ty| ty.to_string()),
            ..Completion::new(name, CompletionKind::Local)
        });

        let mut globals = Vec::new();
        for (name, item) in self.declared(Namespace::Terms) {
            let ty = type_to_show(snapshot, item);
            let is_called = in_block && draft.next_kind() != Some(K::LParen);
            let parameters = is_called.then(|| parameters(snapshot, item, ty.as_ref()));
            let names = parameters.into_iter().flatten().map(|parameter| parameter.placeholder());
            let names = Vec::from_iter(names);
            let completion = Completion {
                snippet: (!names.is_empty()).then(|| applied(name, names) + "$0"),
                detail: ty.as_ref().map(Type::to_string),
                documentation: comment_on(snapshot, item),
                ..Completion::new(name, CompletionKind::Definition)
            };
            // The definition that is being written has no settled type yet.
            let is_unsettled =
                draft.item == Some(item) && signature_item(snapshot.db(), item).is_none();
            globals.push((fit(ty.as_ref().filter(|_| !is_unsettled)), completion));
        }
        // The prelude has names for those that cannot be typed.
        for operator in Operator::ALL.into_iter().filter(|it| !in_block && it.name().is_ascii()) {
            let ty = operator.ty(true);
            let completion = Completion::new(operator.name(), CompletionKind::Operator);
            if crate::resolve::lookup(
                snapshot.db(),
                draft.file,
                crate::db::Namespace::Terms,
                operator.name(),
            ) == Target::Operator
            {
                globals.push((fit(Some(&ty)), completion.detail(ty)));
            }
        }
        globals.sort_by_key(|(fit, _)| *fit);
        let can_be_written = |it: &Completion| !in_block || keyword(&it.label).is_none();
        let globals = globals.into_iter().map(|(_, completion)| completion);
        (locals.filter(can_be_written).collect(), globals.filter(can_be_written).collect())
    }

    /// What the placeholder starts on, unless it is all that a push holds.
    pub(super) fn memory(&self, typing: &mut Typing) -> Option<Memory> {
        let state = typing.before(self.path.last()?.site())?;
        Some(typing.memory(state))
    }

    fn is_closed(&self) -> bool {
        let db = self.snapshot.db();
        let is_pushed = self.path.windows(2).any(|pair| {
            matches!(pair[0].kind(), Kind::Push(value, ..) if value.site() == pair[1].site())
        });
        !is_pushed
            && self.draft.item.is_some_and(|item| {
                signature_item(db, item).is_some() || crate::resolve::is_entry(db, item)
            })
    }

    /// The definitions or aliases in scope that match: those of this file, imports, then the prelude.
    /// Of too many, the best matches and the nearest are kept, so that few types are needed.
    pub(super) fn declared(&self, namespace: Namespace) -> Vec<(&Name, ItemId)> {
        let (snapshot, own) = (self.snapshot, self.draft.file);
        let db = snapshot.db();
        let is_above = |item: &ItemId| snapshot.item_range(*item).end() < self.draft.word.start();
        let cursor = snapshot.items(own).partition_point(is_above);
        let files = [own].into_iter().chain(snapshot.imports(own)).chain([FileId::PRELUDE]);
        let mut found = Vec::new();
        for (order, file) in files.enumerate() {
            for (index, &item) in snapshot.items(file).iter().enumerate() {
                let ((Head::Definition(name), Namespace::Terms)
                | (Head::Alias(name), Namespace::Types)) = (item.head(db), namespace)
                else {
                    continue;
                };
                let distance = if order == 0 { index.abs_diff(cursor) } else { index };
                found.extend(self.rank(name).map(|rank| (rank, distance, order, name, item)));
            }
        }
        found.sort_by_key(|&(rank, distance, ..)| (rank, distance));
        let is_visible = |name, item| lookup(db, own, namespace, name) == Target::Definition(item);
        let visible = found.into_iter().filter(|&(.., name, item)| is_visible(name, item));
        let mut kept = Vec::from_iter(visible.take(MAX_OF_A_SORT));
        kept.sort_by_key(|&(rank, distance, order, ..)| (rank, order, distance));
        kept.into_iter().map(|(.., name, item)| (name, item)).collect()
    }
}
