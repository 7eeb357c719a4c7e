//! How each construct of an item's term is written.
//!
//! The tokens of the constructs and their parentheses tile the text of a core term. A construct owns
//! the comments and white space next to its `.`, `;`, `->` or `^`, and inside its brackets.

mod walk;

use fmc_calculus::term::{Kind, Name, Site, Term};
use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use crate::db::{Db, ItemId, Source, source};
use crate::lower::variables;

/// The grammar's `atom`, `chain` and `term`. Each fits where a later one is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Atom,
    Chain,
    Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A name, a choice, a hole or `()`.
    Leaf,
    /// The `*` that is left out after a push or a pop, or in `[]`.
    Implicit,
    /// `end` is that of `[N]a`.
    Push {
        end: TextSize,
    },
    /// `end` is that of `a<x>`.
    Pop {
        end: TextSize,
    },
    Case {
        dotted: bool,
    },
    Loop,
    /// The whole expansion of a block.
    Block,
    /// A core term under parameters, or under the case for a `return` in it.
    Header,
    /// A part of one of those two, or of something broken.
    Sugar,
}

pub(crate) struct Written {
    pub term: Term,
    pub shape: Shape,
    pub range: TextRange,
    /// The range with the parentheses around it.
    pub outer: TextRange,
    /// The name that a variable or a pop has in the text. It is empty if expansion made it.
    pub token: TextRange,
    /// What the grammar wants at `outer`.
    pub position: Level,
    /// Whether the brackets must stay, as in `(M)*` and in a block that only quotes a term.
    pub pinned: bool,
    /// Whether it is in a block.
    pub quoted: bool,
    parent: Option<u32>,
    /// The pop that binds this variable.
    binder: Option<u32>,
}

impl Written {
    pub fn level(&self) -> Level {
        match self.shape {
            Shape::Case { dotted: false } | Shape::Header => Level::Term,
            Shape::Case { dotted: true } | Shape::Push { .. } | Shape::Pop { .. } => Level::Chain,
            _ => Level::Atom,
        }
    }

    pub fn is_enclosed(&self) -> bool {
        self.outer != self.range
    }

    /// Whether its range is the text of its term.
    pub fn is_written(&self) -> bool {
        !matches!(self.shape, Shape::Implicit | Shape::Sugar)
    }

    /// Whether its outermost construct is written as itself, and does not come from sugar.
    pub fn is_core(&self) -> bool {
        !matches!(self.shape, Shape::Block | Shape::Header | Shape::Sugar)
    }
}

pub(crate) struct ConcreteSyntax {
    pub root: Term,
    /// By `Site::node`.
    table: Vec<Option<Written>>,
    /// Where each run of a construct's own tokens starts, in order.
    marks: Vec<(TextSize, u32)>,
    pub comments: Vec<TextRange>,
    /// What did not parse.
    pub broken: Vec<TextRange>,
    /// Whether a block returns. Where that leads depends on where the block stands.
    pub returns: bool,
    /// The term after the `=`.
    body: Site,
}

/// It is kept for the few items that the cursor has lately been in.
#[salsa::tracked(lru = 8, no_eq)]
pub(crate) fn concrete(db: &dyn Db, item: ItemId) -> Option<ConcreteSyntax> {
    ConcreteSyntax::new(item.text(db), source(db, item))
}

impl ConcreteSyntax {
    fn new(text: &str, source: &Source) -> Option<ConcreteSyntax> {
        let root = source.term()?.clone();
        let comments = comments(text);
        let mut broken: Vec<_> = source.parse.errors.iter().map(|error| error.range).collect();
        if !broken.is_empty() {
            let nodes = source.parse.syntax().descendants();
            let junk =
                nodes.filter(|it| matches!(it.kind(), SyntaxKind::Error | SyntaxKind::Skipped));
            broken.extend(junk.map(|node| node.text_range()));
        }
        let table = table(&root, source);
        let (marks, body) = (Vec::new(), root.site());
        let concrete =
            ConcreteSyntax { root, table, marks, comments, broken, returns: false, body };
        walk::walk(concrete, source)
    }

    /// What was written at the site of `term`, which may have changed since.
    pub fn get(&self, term: &Term) -> Option<&Written> {
        self.at(term.site())
    }

    pub fn at(&self, site: Site) -> Option<&Written> {
        self.table.get(site.node as usize).filter(|_| site.item == 0)?.as_ref()
    }

    fn node(&self, node: u32) -> &Written {
        self.table[node as usize].as_ref().expect("each subterm is in the table")
    }

    /// The first and the last subterm of a construct that has any.
    pub fn children(&self, written: &Written) -> [&Written; 2] {
        let children = [written.term.children().next(), written.term.children().next_back()];
        children.map(|child| self.node(child.expect("it has a subterm").site().node))
    }

    pub fn parent(&self, written: &Written) -> Option<&Written> {
        written.parent.map(|node| self.node(node))
    }

    /// The `f.M` whose `f` this is.
    pub fn call(&self, atom: &Written) -> Option<&Written> {
        let is_call = |it: &&Written| it.shape == Shape::Case { dotted: true };
        self.parent(atom).filter(is_call).filter(|_| atom.position == Level::Atom)
    }

    /// A construct and those around it, innermost first.
    pub fn ancestors<'a>(&'a self, written: &'a Written) -> impl Iterator<Item = &'a Written> {
        std::iter::successors(Some(written), |written| self.parent(written))
    }

    pub fn binder(&self, variable: &Written) -> Option<&Written> {
        variable.binder.map(|node| self.node(node))
    }

    /// The pops around a construct, innermost first, with the names that they bind there.
    pub fn scope<'a>(&'a self, at: &'a Written) -> impl Iterator<Item = (&'a Name, &'a Written)> {
        self.ancestors(at).skip(1).filter_map(|pop| match pop.term.kind() {
            Kind::Pop(_, Some(name), _) => Some((name, pop)),
            _ => None,
        })
    }

    /// The constructs whose own tokens meet or touch `range`.
    pub fn touched(&self, range: TextRange) -> impl Iterator<Item = &Written> {
        let first = self.marks.partition_point(|&(start, _)| start < range.start());
        let marks = self.marks[first.saturating_sub(1)..].iter();
        let touched = marks.take_while(move |&&(start, _)| start <= range.end());
        touched.map(|&(_, node)| self.node(node)).filter(move |it| it.outer.end() >= range.start())
    }

    /// Whether a piece of the text means the same wherever in the item it is put.
    pub fn is_context_free(&self) -> bool {
        self.broken.is_empty() && !self.returns
    }

    pub fn is_unwritten_skip(&self, term: &Term) -> bool {
        term.is_skip() && !self.get(term).is_some_and(Written::is_written)
    }

    /// The term at `top` with `new` in the place of `old`, which is in it.
    pub fn with(&self, top: &Written, old: &Written, new: &Term) -> Term {
        let below = self.ancestors(old).take_while(|it| it.term.site() != top.term.site());
        below.zip(self.ancestors(old).skip(1)).fold(new.clone(), |new, (old, parent)| {
            let is_old = |child: &Term| child.site() == old.term.site();
            parent.term.map_children(|child| if is_old(child) { &new } else { child }.clone())
        })
    }

    pub fn body(&self) -> &Written {
        self.node(self.body.node)
    }

    pub fn top(&self) -> &Written {
        self.node(self.root.site().node)
    }
}

pub(crate) fn comments(text: &str) -> Vec<TextRange> {
    let mut end = TextSize::new(0);
    let comments = fmc_syntax::lex(text).filter_map(|(kind, token)| {
        let range = TextRange::at(end, TextSize::of(token));
        end = range.end();
        (kind == SyntaxKind::Comment).then_some(range)
    });
    comments.collect()
}

/// Every subterm, as if it were sugar.
fn table(root: &Term, source: &Source) -> Vec<Option<Written>> {
    let mut table = Vec::new();
    let mut pending = vec![(root, None)];
    while let Some((term, parent)) = pending.pop() {
        let (node, range) = (term.site().node, source.map.range(term.site()));
        table.resize_with(table.len().max(node as usize + 1), || None);
        table[node as usize] = Some(Written {
            term: term.clone(),
            shape: Shape::Sugar,
            range,
            outer: range,
            token: match term.kind() {
                _ if source.map.is_generated(term.site()) => TextRange::default(),
                Kind::Var(_) => range,
                _ if source.map.form(term.site()).is_none() => TextRange::default(),
                _ => source.binder(term).map(|name| name.text_range()).unwrap_or_default(),
            },
            position: Level::Term,
            pinned: false,
            quoted: false,
            parent,
            binder: None,
        });
        pending.extend(term.children().map(|child| (child, Some(node))));
    }
    for variable in variables(root) {
        if let Some(written) = &mut table[variable.term.site().node as usize] {
            written.binder = variable.binder.map(|pop| pop.site().node);
        }
    }
    table
}
