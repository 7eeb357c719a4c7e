//! Walks the tree and the term in step, to find the tokens of each construct.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Term};
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::{TextRange, TextSize};

use super::{ConcreteSyntax, Level, Shape, Written};
use crate::db::Source;
use crate::lower::{Form, Item};

pub(super) fn walk(concrete: ConcreteSyntax, source: &Source) -> Option<ConcreteSyntax> {
    let mut walk = Walk { concrete, source, quoted: false };
    walk.item()?;
    walk.concrete.marks.sort_by_key(|&(start, _)| start);
    Some(walk.concrete)
}

/// A method gives up where the tree and the term differ, as in a broken item.
struct Walk<'a> {
    concrete: ConcreteSyntax,
    source: &'a Source,
    quoted: bool,
}

impl Walk<'_> {
    fn item(&mut self) -> Option<()> {
        let root = self.concrete.root.clone();
        let (node, params) = match self.source.parse.item()? {
            ast::Item::Definition(item) => (item.term(), item.params()),
            ast::Item::Bare(item) => (item.term(), None),
            ast::Item::Claim(written) => return self.claim(&written, &root),
            _ => return None,
        };
        let count = params.as_ref().map_or(0, |params| params.names().count());
        let body = std::iter::successors(Some(&root), |pop| pop.children().next()).nth(count)?;
        if let Some(params) = params {
            let range = params.syntax().text_range().cover(node.syntax().text_range());
            self.set(&root, Shape::Header, range, Level::Term);
        }
        self.concrete.body = self.function(&node, body).site();
        Some(())
    }

    fn claim(&mut self, written: &ast::Claim, root: &Term) -> Option<()> {
        let Item::Claim { claim, .. } = &self.source.item else { return None };
        // Last of all the first side, which is the body.
        for (node, side) in Vec::from_iter(written.sides().zip(claim.sides(root))).into_iter().rev()
        {
            self.concrete.body = self.function(&node, side).site();
        }
        Some(())
    }

    /// Walks a term that catches its own `return`, and gives the part that is written.
    fn function<'t>(&mut self, node: &ast::Term, mut term: &'t Term) -> &'t Term {
        if let Kind::Case(written, Choice::Named(_), _) = term.kind()
            && self.source.map.form(term.site()) == Some(Form::Return)
        {
            self.concrete.returns = true;
            if !matches!(node, ast::Term::Block(_)) {
                if self.entry(term).shape == Shape::Sugar {
                    self.set(term, Shape::Header, node.syntax().text_range(), Level::Term);
                }
                term = written;
            }
        }
        self.term(node, term, Level::Term);
        term
    }

    fn entry(&mut self, term: &Term) -> &mut Written {
        self.concrete.table[term.site().node as usize].as_mut().expect("it is a subterm")
    }

    fn set(&mut self, term: &Term, shape: Shape, range: TextRange, position: Level) {
        let quoted = self.quoted;
        let it = self.entry(term);
        (it.shape, it.range, it.outer, it.position, it.quoted) =
            (shape, range, range, position, quoted);
    }

    fn mark(&mut self, start: TextSize, term: &Term) {
        self.concrete.marks.push((start, term.site().node));
    }

    fn term(&mut self, node: &ast::Term, term: &Term, position: Level) {
        let range = node.syntax().text_range();
        let walked = deep(|| match node {
            ast::Term::Seq(seq) => self.seq(seq, term, position),
            ast::Term::Chain(chain) => self.chain(chain.steps(), range.end(), term, position),
            ast::Term::Push(_) | ast::Term::Pop(_) => {
                self.chain([node.clone()].into_iter(), range.end(), term, position)
            }
            ast::Term::Loop(looped) => self.looped(looped, term, position),
            ast::Term::Paren(paren) if paren.term().is_some() => {
                self.term(&paren.term()?, term, position);
                self.enclose(term, range);
                Some(())
            }
            ast::Term::Block(block) => {
                self.block(block, term, position);
                Some(())
            }
            ast::Term::Error(_) => None,
            _ => term.children().next().is_none().then(|| {
                self.set(term, Shape::Leaf, range, position);
                self.mark(range.start(), term);
            }),
        });
        if walked.is_none() {
            self.concrete.broken.push(range);
        }
    }

    fn enclose(&mut self, term: &Term, outer: TextRange) {
        let inner = std::mem::replace(&mut self.entry(term).outer, outer);
        self.mark(outer.start(), term);
        self.mark(inner.end(), term);
    }

    fn seq(&mut self, seq: &ast::Seq, mut term: &Term, mut position: Level) -> Option<()> {
        let start = seq.syntax().text_range().start();
        let cases: Vec<_> = seq.cases().collect();
        for case in cases.iter().rev() {
            let (Kind::Case(first, _, arm) | Kind::Finally(first, arm)) = term.kind() else {
                return None;
            };
            let own = case.syntax().text_range();
            self.set(term, Shape::Case { dotted: false }, own.cover_offset(start), position);
            self.mark(own.start(), term);
            self.term(&case.term(), arm, Level::Chain);
            (term, position) = (first, Level::Term);
        }
        self.term(&seq.first(), term, Level::Term);
        Some(())
    }

    fn chain(
        &mut self,
        steps: impl Iterator<Item = ast::Term>,
        chain_end: TextSize,
        mut term: &Term,
        mut position: Level,
    ) -> Option<()> {
        let mut steps = steps.peekable();
        while let Some(step) = steps.next() {
            let own = step.syntax().text_range();
            let (start, end) = (own.start(), own.end());
            let (shape, rest) = match (&step, term.kind()) {
                (ast::Term::Push(push), Kind::Push(argument, _, rest)) => {
                    let close = push.close()?.text_range().start();
                    match push.argument() {
                        Some(node) => _ = self.function(&node, argument),
                        None => self.set(
                            argument,
                            Shape::Implicit,
                            TextRange::empty(close),
                            Level::Term,
                        ),
                    }
                    self.mark(start, term);
                    self.mark(close, term);
                    (Shape::Push { end }, rest)
                }
                (ast::Term::Pop(pop), Kind::Pop(_, _, rest)) => {
                    self.mark(start, term);
                    self.entry(term).token = pop.binders().next()?.text_range();
                    (Shape::Pop { end }, rest)
                }
                (ast::Term::Push(_) | ast::Term::Pop(_), _) => return None,
                _ if steps.peek().is_none() => {
                    self.term(&step, term, position);
                    return Some(());
                }
                (_, Kind::Case(first, _, rest)) => {
                    self.term(&step, first, Level::Atom);
                    self.mark(end, term);
                    (Shape::Case { dotted: true }, rest)
                }
                _ => return None,
            };
            self.set(term, shape, TextRange::new(start, chain_end), position);
            (term, position) = (rest, Level::Chain);
        }
        term.is_skip()
            .then(|| self.set(term, Shape::Implicit, TextRange::empty(chain_end), position))
    }

    fn looped(&mut self, node: &ast::Loop, mut term: &Term, mut position: Level) -> Option<()> {
        let start = node.syntax().text_range().start();
        let repeats: Vec<_> = node.repeats().collect();
        for repeat in repeats.iter().rev() {
            let Kind::Loop(body, _) = term.kind() else { return None };
            let own = repeat.syntax().text_range();
            self.set(term, Shape::Loop, own.cover_offset(start), position);
            self.mark(own.start(), term);
            (term, position) = (body, Level::Atom);
        }
        self.term(&node.body(), term, Level::Atom);
        self.entry(term).pinned |=
            repeats.first()?.syntax().first_token()?.kind() != SyntaxKind::Caret;
        Some(())
    }

    fn block(&mut self, block: &ast::Block, term: &Term, position: Level) {
        let range = block.syntax().text_range();
        self.set(term, Shape::Block, range, position);
        self.mark(range.start(), term);
        let quoted = std::mem::replace(&mut self.quoted, true);
        for (node, inner) in self.quotes(block, term) {
            self.term(&node, inner, Level::Term);
            self.mark(node.syntax().text_range().end(), term);
            if inner.site() == term.site() {
                let written = self.entry(term);
                (written.outer, written.position, written.pinned) = (range, position, true);
            }
        }
        self.quoted = quoted;
    }

    /// The core terms in a block's own backticks, each with what it lowers to.
    fn quotes<'t>(&self, block: &ast::Block, term: &'t Term) -> Vec<(ast::Term, &'t Term)> {
        let mut nodes = Vec::new();
        let mut preorder = block.syntax().preorder();
        while let Some(event) = preorder.next() {
            if let rowan::WalkEvent::Enter(node) = event
                && let Some(quote) = ast::Quote::cast(node)
            {
                nodes.extend(quote.term());
                preorder.skip_subtree();
            }
        }
        let mut found = Vec::new();
        let mut pending = if nodes.is_empty() { Vec::new() } else { vec![term] };
        while let Some(term) = pending.pop() {
            let range = self.source.map.range(term.site());
            let after =
                nodes.partition_point(|it| it.syntax().text_range().start() <= range.start());
            // The cases that pop a cell point at a choice in the quote, but are not in it.
            let is_in = |node: &&ast::Term| {
                node.syntax().text_range().contains_range(range)
                    && !(self.source.map.form(term.site()) == Some(Form::Var)
                        && matches!(term.kind(), Kind::Choice(_)))
            };
            match nodes[..after].last().filter(is_in) {
                Some(node) => found.push((node.clone(), term)),
                None => pending.extend(term.children()),
            }
        }
        found
    }
}
