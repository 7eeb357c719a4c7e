//! The keywords of blocks and of items, with a snippet for each form.

use fmc_syntax::{SyntaxKind as K, SyntaxNode};

use super::{Completion, CompletionKind, Request};
use crate::db::{Head, Namespace};
use crate::diagnostics::unbound::declares;

/// A keyword, the form that it starts, and that form as a snippet.
type Form = (&'static str, &'static str, &'static str);

const STATEMENTS: &[Form] =
    &[("let", "let x = e;", "let ${1:x} = $0;"), ("var", "var c = e;", "var ${1:c} = $0;")];

const EXPRESSIONS: &[Form] = &[
    ("if", "if b then m else n", "if $1 then $0"),
    ("case", "case e of { None -> m, Some(x) -> n }", "case $1 of { $0 }"),
    ("while", "while b do m", "while $1 do {\n\t$0\n}"),
    ("do", "do m while b", "do {\n\t$1\n} while $0"),
    ("try", "try m catch E(x) n", "try $1 catch $0"),
    ("throw", "throw E(a)", "throw $0"),
    ("return", "return e", "return $0"),
    ("fun", "fun(x, y) e", "fun(${1:x}) $0"),
    ("print", "print e", "print $0"),
    ("not", "not b", "not $0"),
    ("read", "the next integer of the input", ""),
    ("sample", "a random integer", ""),
    ("true", "Bool", ""),
    ("false", "Bool", ""),
];

const IN_LOOPS: &[Form] =
    &[("break", "leaves the loop", ""), ("continue", "starts the loop again", "")];

const ITEMS: &[Form] = &[
    ("data", "data List(t) = Nil | Cons(t, List(t))", "data ${1:Name} = $0"),
    ("import", "import \"lists.fmc\"", "import \"$0\""),
    ("stream", "stream coin : Bool", "stream ${1:name} : $0"),
    ("type", "type Option(t) = ε => ε.None + t.Some", "type ${1:Name} = $0"),
];

fn keyword(&(word, form, snippet): &Form) -> Completion {
    let snippet = (!snippet.is_empty()).then(|| snippet.to_owned());
    Completion { snippet, ..Completion::new(word, CompletionKind::Keyword).detail(form) }
}

impl Request<'_> {
    /// The forms that can start here, in a block.
    pub(super) fn forms(&self) -> Vec<Completion> {
        let draft = self.draft;
        let is_statement = draft.ancestors().nth(1).is_some_and(|node| node.kind() == K::Block);
        let mut function = draft.ancestors().take_while(|n| !matches!(n.kind(), K::Fun | K::Push));
        let in_loop = function.any(|node| matches!(node.kind(), K::While | K::DoWhile));
        let lists = [(is_statement, STATEMENTS), (in_loop, IN_LOOPS), (true, EXPRESSIONS)];
        lists
            .iter()
            .filter(|(applies, _)| *applies)
            .flat_map(|(_, forms)| *forms)
            .map(keyword)
            .collect()
    }

    /// If an expression ends just before the cursor: the keywords that can go on from it.
    pub(super) fn continuations(&self) -> Option<Vec<Completion>> {
        let last = self.draft.previous()?;
        let is_operand = match last.kind() {
            K::RParen => !matches!(last.parent()?.kind(), K::Params | K::Pattern),
            K::Name | K::Upper | K::Int | K::Text => last.parent()?.kind() != K::Label,
            K::Location => last.parent()?.kind() == K::Deref,
            K::RBrace | K::RQuote | K::Question => true,
            kind => matches!(kind, K::ReadKw | K::SampleKw | K::TrueKw | K::FalseKw),
        };
        let is_jump = matches!(last.kind(), K::BreakKw | K::ContinueKw)
            || last.parent()?.parent().is_some_and(|node| node.kind() == K::Throw);
        if !is_operand && !is_jump {
            return None;
        }
        let end = last.text_range().end();
        let ended = last.parent_ancestors().take_while(|node| node.text_range().end() == end);
        let mut words = Vec::from_iter(ended.flat_map(|node| words_after(&node)).copied());
        words.extend(["and", "or"].iter().filter(|_| is_operand));
        Some(words.into_iter().map(|word| Completion::new(word, CompletionKind::Keyword)).collect())
    }

    /// `finally`, after a `;` of a core term.
    pub(super) fn cleanup(&self) -> Vec<Completion> {
        let follows_semicolon = self.draft.previous().is_some_and(|it| it.kind() == K::Semi);
        Vec::from_iter(follows_semicolon.then(|| keyword(&("finally", "M ; finally N", ""))))
    }

    /// What can start an item, other than a term.
    pub(super) fn item_starts(&self) -> Vec<Completion> {
        let (snapshot, file) = (self.snapshot, self.draft.file);
        // The rest of the item may be there already.
        match self.draft.next_kind() {
            Some(K::Upper) => {
                return ["type", "data"]
                    .map(|it| Completion::new(it, CompletionKind::Keyword))
                    .into();
            }
            Some(K::Text) => return vec![Completion::new("import", CompletionKind::Keyword)],
            Some(_) => return Vec::new(),
            None => {}
        }
        let undefined =
            snapshot.items(file).iter().filter_map(|item| match item.head(snapshot.db()) {
                Head::Signature(name) if !declares(snapshot, file, Namespace::Terms, name) => {
                    let definition = Completion::new(name, CompletionKind::Definition);
                    Some(Completion {
                        text: format!("{name} = "),
                        ..definition.detail("its definition")
                    })
                }
                _ => None,
            });
        undefined.chain(ITEMS.iter().map(keyword)).collect()
    }
}

/// The keywords that can follow a part of a form.
fn words_after(part: &SyntaxNode) -> &'static [&'static str] {
    match (part.parent().map(|form| form.kind()), part.prev_sibling().is_none()) {
        (Some(K::Branch), true) => &["then"],
        (Some(K::Branch), false) => &["else"],
        (Some(K::While), true) => &["do"],
        (Some(K::DoWhile), true) => &["while"],
        (Some(K::Match), true) => &["of"],
        (Some(K::Try), _) if part.kind() != K::Finally => &["catch", "finally"],
        _ => &[],
    }
}
