//! What the parser builds: one table for an item, without trivia.
//!
//! Lowering reads this, through the same typed views as [`ast`](crate::ast) has. Only an item that
//! someone looks at needs a rowan tree, which costs an allocation for each node and each visit.

use rowan::TextRange;
use smol_str::SmolStr;

use crate::ast::{ChoiceValue, operator_name};
use crate::{SyntaxError, SyntaxKind, SyntaxKind as K, literal};

pub struct Tree<'t> {
    pub text: &'t str,
    pub errors: Vec<SyntaxError>,
    /// The children of a node are side by side. The root is last.
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub kind: SyntaxKind,
    pub parent: SyntaxKind,
    pub range: TextRange,
    /// Where its children start and end.
    pub children: (u32, u32),
}

/// A node or a token.
#[derive(Clone, Copy)]
pub struct Element<'t> {
    tree: &'t Tree<'t>,
    entry: &'t Entry,
}

impl Tree<'_> {
    pub(crate) fn root(&self) -> Element<'_> {
        Element { tree: self, entry: self.entries.last().expect("the parser completes the root") }
    }

    /// All its tokens, in no particular order.
    pub fn tokens(&self) -> impl Iterator<Item = Element<'_>> {
        self.entries.iter().map(|entry| Element { tree: self, entry }).filter(|it| it.is_token())
    }

    /// The item, unless there are only comments and white space.
    pub fn item(&self) -> Option<Item<'_>> {
        self.root().children().find(|child| !child.is_token()).and_then(Item::cast)
    }
}

impl<'t> Element<'t> {
    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.entry.kind
    }

    #[inline]
    pub fn parent_kind(self) -> SyntaxKind {
        self.entry.parent
    }

    #[inline]
    pub fn is_token(self) -> bool {
        self.kind() < K::Root
    }

    #[inline]
    pub fn text_range(self) -> TextRange {
        self.entry.range
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.entry.range]
    }

    /// The nodes and tokens directly in it.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Element<'t>> {
        let (tree, (start, end)) = (self.tree, self.entry.children);
        tree.entries[start as usize..end as usize].iter().map(move |entry| Element { tree, entry })
    }

    #[inline]
    pub fn tokens(self) -> impl Iterator<Item = Element<'t>> {
        self.children().filter(|child| child.is_token())
    }

    /// There is none if it starts with an empty node.
    pub fn first_token(self) -> Option<Element<'t>> {
        std::iter::successors(Some(self), |it| it.children().next()).find(|it| it.is_token())
    }
}

/// A typed view of a node.
pub trait View<'t>: Sized {
    fn cast(node: Element<'t>) -> Option<Self>;
    fn syntax(&self) -> Element<'t>;
}

macro_rules! nodes {
    ($($(#[$doc:meta])* $node:ident { $($method:ident: $shape:ident $of:tt $($index:literal)?),* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $node<'t>(Element<'t>);

        impl<'t> View<'t> for $node<'t> {
            #[inline]
            fn cast(node: Element<'t>) -> Option<Self> {
                (node.kind() == K::$node).then_some(Self(node))
            }

            fn syntax(&self) -> Element<'t> {
                self.0
            }
        }

        impl<'t> $node<'t> {
            $(accessor!($method $shape $of $($index)?);)*
        }
    )*};
}

macro_rules! accessor {
    ($method:ident one $of:ident $index:literal) => {
        pub fn $method(&self) -> $of<'t> {
            self.0.children().filter_map($of::cast).nth($index).expect("the parser fills each part")
        }
    };
    ($method:ident maybe $of:ident) => {
        pub fn $method(&self) -> Option<$of<'t>> {
            self.0.children().find_map($of::cast)
        }
    };
    ($method:ident all $of:ident) => {
        pub fn $method(&self) -> impl Iterator<Item = $of<'t>> + use<'t> {
            self.0.children().filter_map($of::cast)
        }
    };
    ($method:ident token [$($kind:ident)*]) => {
        pub fn $method(&self) -> Option<Element<'t>> {
            self.0.children().find(|token| matches!(token.kind(), $(K::$kind)|*))
        }
    };
    ($method:ident tokens [$($kind:ident)*]) => {
        pub fn $method(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
            self.0.children().filter(|token| matches!(token.kind(), $(K::$kind)|*))
        }
    };
}

macro_rules! unions {
    ($($(#[$doc:meta])* $union:ident = $($node:ident)|*;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub enum $union<'t> { $($node($node<'t>),)* }

        impl<'t> View<'t> for $union<'t> {
            #[inline]
            fn cast(node: Element<'t>) -> Option<Self> {
                match node.kind() {
                    $(K::$node => Some(Self::$node($node(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> Element<'t> {
                match self { $(Self::$node(node) => node.0,)* }
            }
        }
    )*};
}

crate::shapes::shapes!(unions, nodes);

fn choice(node: Element) -> Option<ChoiceValue> {
    let token = node.tokens().next()?;
    ChoiceValue::of(token.kind(), token.text())
}

impl Label<'_> {
    pub fn value(&self) -> Option<ChoiceValue> {
        choice(self.0)
    }
}

impl Choice<'_> {
    pub fn value(&self) -> Option<ChoiceValue> {
        choice(self.0)
    }
}

impl Var<'_> {
    /// The name; for an operator, its usual sign.
    pub fn name(&self) -> SmolStr {
        let Some(token) = self.0.tokens().next() else { return SmolStr::default() };
        operator_name(token.kind()).unwrap_or_else(|| token.text()).into()
    }
}

impl Import<'_> {
    /// The path without its quotes and escapes.
    pub fn value(&self) -> Option<String> {
        literal::text(self.path()?.text()).ok()
    }
}
