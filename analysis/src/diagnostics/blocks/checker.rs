//! The state of a check of one recursive group, and the order of its steps.

use std::sync::Arc;

use fmc_calculus::bindings::Bindings;
use fmc_calculus::term::{Choice, Name};
use fmc_syntax::flat::Element;
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arms::Case;
use super::cells::Cell;
use super::constructors::{Constructors, constructors};
use super::effects::{Context, Edge, Frame};
use super::graph::{Graph, Node, Origin, Part};
use super::outline::{Outline, Takes};
use super::patterns::Shape;
use super::{Checked, Warning, has_blocks};
use crate::base::diagnostic::Code;
use crate::db::{self, Db, ItemId};

/// The steps that a group may take for each byte of its text. Past that, it gets no warnings.
const FUEL: usize = 2000;

/// The item, `fun` or pushed term that is being walked.
pub(super) struct Function {
    pub result: Node,
    pub count: Node,
    pub effect: Node,
    pub context: Context,
    /// The innermost `case` that has this place in an arm.
    pub case: Option<usize>,
    pub head: TextRange,
    /// The counts of its statements so far, whose values a core term may yet take.
    pub statements: Vec<(Node, Origin)>,
    /// Whether it works on the stack as a core term does.
    pub is_uncounted: bool,
}

pub(super) struct Checker<'db> {
    pub db: &'db dyn Db,
    pub group: &'db [ItemId],
    /// The function of each member that is a block, and how it is called.
    pub members: FxHashMap<ItemId, (Node, Takes)>,
    /// If a member has an outline here, calls to it go by that.
    pub outlines: FxHashMap<ItemId, Arc<Outline>>,
    pub recurses: bool,

    pub graph: Graph,
    pub frames: Vec<Frame>,
    pub edges: Vec<Edge>,
    pub cells: Vec<Cell>,
    pub cases: Vec<Case>,
    pub shapes: Vec<Shape>,
    /// The statements that only name a `fun`.
    pub funs_alone: FxHashSet<(ItemId, TextRange)>,
    /// The head and the parameters of each `fun`.
    pub funs: FxHashMap<Node, (TextRange, Vec<TextRange>)>,
    /// The `var`s whose cell a closure uses, and those of them that it outlives.
    pub enclosed: FxHashSet<Node>,
    pub escaped: FxHashSet<Node>,
    /// The constructors that have been reported as slips.
    pub misspellings: FxHashSet<Choice>,

    pub item: ItemId,
    pub function: Function,
    /// The names in scope and the cells, innermost last.
    pub locals: Bindings<Name, Node>,
    pub declared: Bindings<Name, usize>,
    /// How many expressions so far give a value, and how many may give several.
    pub values: usize,
    pub spreads: usize,

    /// The last answer of [`Checker::constructors`].
    constructors: std::cell::Cell<Option<(ItemId, &'db Constructors)>>,
    warnings: FxHashMap<ItemId, Vec<Warning>>,
    told: FxHashSet<(ItemId, Code, TextRange)>,
}

impl Function {
    pub fn new(graph: &mut Graph, node: Node, parameters: usize, head: TextRange) -> Function {
        let parts = [Part::Result, Part::Count, Part::Effect];
        let [result, count, effect] = parts.map(|part| graph.part(node, part(parameters)));
        let (context, case, statements) = Default::default();
        Function { result, count, effect, context, case, head, statements, is_uncounted: false }
    }
}

impl<'db> Checker<'db> {
    pub fn new(
        db: &'db dyn Db,
        group: &'db [ItemId],
        outlines: FxHashMap<ItemId, Arc<Outline>>,
    ) -> Self {
        let mut graph = Graph::new(FUEL * group.iter().map(|it| it.text(db).len()).sum::<usize>());
        let outside = graph.fresh();
        Checker {
            db,
            group,
            members: FxHashMap::default(),
            outlines,
            recurses: false,
            function: Function::new(&mut graph, outside, 0, TextRange::default()),
            graph,
            frames: Vec::new(),
            edges: Vec::new(),
            cells: Vec::new(),
            cases: Vec::new(),
            shapes: Vec::new(),
            funs_alone: FxHashSet::default(),
            funs: FxHashMap::default(),
            enclosed: FxHashSet::default(),
            escaped: FxHashSet::default(),
            misspellings: FxHashSet::default(),
            item: group[0],
            locals: Bindings::default(),
            declared: Bindings::default(),
            values: 0,
            spreads: 0,
            constructors: None.into(),
            warnings: FxHashMap::default(),
            told: FxHashSet::default(),
        }
    }

    pub fn check(&mut self) -> FxHashMap<ItemId, Checked> {
        let db = self.db;
        let items = Vec::from_iter(self.group.iter().copied().filter(|&it| has_blocks(db, it)));
        for &item in items.iter().filter(|&&item| db::arities(db, item).is_block) {
            let takes = db::arities(db, item).parameters.map_or(Takes::Nothing, Takes::Listed);
            self.members.insert(item, (self.graph.fresh(), takes));
        }
        for &item in &items {
            db.unwind_if_revision_cancelled();
            self.item = item;
            self.walk_item(&fmc_syntax::parse_flat(item.text(db)));
        }
        let clashes = self.propagate();
        self.check_cells(clashes);
        self.check_shapes();
        self.check_cases();
        let crowded = self.graph.crowded();
        for &class in &crowded {
            self.check_calls(class);
            self.check_fields(class);
            self.check_examined(class);
        }
        crowded.into_iter().for_each(|class| self.check_counts(class));
        self.graph.called().into_iter().for_each(|class| self.expect_of_callbacks(class));

        let (exits, mut distinct) = (self.exits(), Default::default());
        let finish = |&item: &ItemId| {
            let member = self.members.get(&item);
            let outline = member
                .map(|&(root, takes)| Arc::new(self.outline(root, takes, &exits, &mut distinct)));
            (item, Checked { outline, warnings: self.warnings.remove(&item).unwrap_or_default() })
        };
        let found = items.iter().map(finish).collect();
        if self.graph.spend(0) { found } else { FxHashMap::default() }
    }

    pub fn warn(&mut self, item: ItemId, warning: Warning) {
        if self.told.insert((item, warning.diagnostic.code, warning.diagnostic.range)) {
            self.warnings.entry(item).or_default().push(warning);
        }
    }

    /// The constructors in scope at an item.
    pub fn constructors(&self, item: ItemId) -> &'db Constructors {
        let last = self.constructors.get().filter(|last| last.0 == item);
        let found = last.unwrap_or_else(|| (item, constructors(self.db, item)));
        self.constructors.set(Some(found));
        found.1
    }

    pub fn origin(&self, range: TextRange, head: TextRange) -> Origin {
        Origin { item: self.item, range, head, owner: None }
    }

    /// For a node whose head is its first token.
    pub fn at(&self, node: Element) -> Origin {
        self.origin(node.text_range(), node.first_token().unwrap_or(node).text_range())
    }

    pub fn text(&self, item: ItemId, range: TextRange) -> &'db str {
        &item.text(self.db)[range]
    }

    pub fn quote(&self, origin: Origin) -> String {
        super::code(self.text(origin.item, origin.head))
    }

    pub fn name_of(&self, item: ItemId) -> String {
        item.head(self.db).name().map_or("the term".into(), super::code)
    }
}
