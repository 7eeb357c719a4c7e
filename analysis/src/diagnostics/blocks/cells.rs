//! Cells. In ML a closure keeps its cell. Here it finds one by name, which is the same cell only
//! while its `var` is the innermost with that name.

use fmc_calculus::term::Name;
use fmc_syntax::flat::{self, Element};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::checker::Checker;
use super::effects::{Action, Key};
use super::graph::{Fact, Node, Origin, Part};
use super::walk::Want;
use super::{Fix, Warning};
use crate::base::diagnostic::Code;

/// A `var`.
pub(super) struct Cell {
    pub name: Name,
    pub id: Node,
    pub content: Node,
    /// Its name, where it is declared.
    pub origin: Origin,
    /// The effect of the function that declares it.
    pub function: Node,
    pub uses: Vec<TextRange>,
    /// How many cells had been declared when it was last assigned. A closure may assign it at any time.
    pub assigned: usize,
    /// What outlasts its block, if a closure uses it.
    pub survivors: Vec<Node>,
    /// Whether something that did not declare it may use it by its name.
    pub is_shared: bool,
}

/// A closure that is run under another `var` than its own.
pub(super) struct Clash {
    pub name: Name,
    pub id: Node,
    pub closure: Origin,
    pub other: Origin,
}

impl Checker<'_> {
    /// What may hold a value after the block that has just been walked.
    pub fn survivors(&self, value: Node, first_cell: usize) -> Vec<Node> {
        let cells = self
            .declared
            .all()
            .filter(|&cell| cell < first_cell && self.cells[cell].assigned > first_cell);
        let caught = self.around(self.function.context).filter_map(|(_, it)| match it.action {
            Action::Catch(Some((_, values))) => Some(values),
            _ => None,
        });
        let own = [value, self.function.result, self.function.effect];
        cells.map(|cell| self.cells[cell].content).chain(caught).chain(own).collect()
    }

    pub fn declare_cell(&mut self, declaration: &flat::Cell) -> Option<usize> {
        let content = self.expr(&declaration.value(), Want::Value);
        let (name, id) = (declaration.location()?, self.graph.fresh());
        let (origin, name) = (self.at(name), Name::new(name.text()));
        self.declared.bind(name.clone(), self.cells.len());
        self.enter(Key::Cell(name.clone()), Action::Declare(Some(id)), origin);
        let (function, (uses, assigned, survivors, is_shared)) =
            (self.function.effect, Default::default());
        self.cells.push(Cell {
            name,
            id,
            content,
            origin,
            function,
            uses,
            assigned,
            survivors,
            is_shared,
        });
        Some(self.cells.len() - 1)
    }

    pub fn assign(&mut self, assign: &flat::Assign) {
        let (value, content) =
            (self.expr(&assign.value(), Want::Value), self.cell(assign.location()));
        self.graph.unify(value, content);
        if let Some(at) = assign.location().and_then(|name| self.declared.get(name.text())) {
            let is_own = self.cells[at].function == self.function.effect;
            let time = if is_own { self.cells.len() } else { usize::MAX };
            self.cells[at].assigned = self.cells[at].assigned.max(time);
        }
    }

    /// The content of a cell that is read or assigned.
    pub fn cell(&mut self, name: Option<Element>) -> Node {
        let Some(name) = name else { return self.graph.fresh() };
        let closure = self.origin(self.function.head, self.function.head);
        let Some(cell) = self.declared.get(name.text()).map(|at| &mut self.cells[at]) else {
            self.use_undeclared(name.text(), closure);
            return self.graph.fresh();
        };
        cell.uses.push(name.text_range());
        let (id, content) = (cell.id, cell.content);
        if cell.function != self.function.effect {
            self.enclosed.insert(id);
            let effect = self.graph.with(Fact::Uses(name.text().into(), Some(id)), closure);
            self.perform(effect);
        }
        content
    }

    /// It is meant to find whichever cell has that name, which therefore must keep it.
    pub fn use_undeclared(&mut self, cell: &str, origin: Origin) {
        let effect = self.graph.with(Fact::Uses(cell.into(), None), origin);
        self.perform(effect);
    }

    pub fn cell_index(&self, id: Node) -> Option<usize> {
        self.cells.binary_search_by_key(&id.0, |cell| cell.id.0).ok()
    }

    /// Warns of the closures that may not find the cell that they were written for.
    pub fn check_cells(&mut self, clashes: Vec<Clash>) {
        for index in 0..self.cells.len() {
            let Some(closure) = self.escapee(&self.cells[index]) else { continue };
            let Cell { name, id, origin, .. } = &self.cells[index];
            let message = format!("this `fun` uses the cell `{name}`, but outlives its `var`");
            let help = format!(
                "a `fun` does not keep a cell: declare `{name}` around every call of it, or keep \
                 only the value with `let`"
            );
            let warning = Warning::new(Code::EscapedCell, closure.head, message, help);
            let warning = warning.see(*origin, "the cell ends with this block");
            let warning = Warning { cell: Some(name.clone()), ..warning };
            self.escaped.insert(*id);
            self.warn(closure.item, warning);
        }
        for clash in clashes {
            if !self.escaped.contains(&clash.id) {
                self.captured_cell(clash);
            }
        }
    }

    /// A closure that uses a cell, and that something holds on to after the cell's block.
    fn escapee(&self, cell: &Cell) -> Option<Origin> {
        let (mut pending, mut seen) = (cell.survivors.clone(), FxHashSet::default());
        while let Some(node) = pending.pop() {
            if !seen.insert(self.graph.find(node)) {
                continue;
            }
            let mut facts = self.graph.facts(node).iter();
            let found = facts.find(|it| matches!(it.0, Fact::Uses(_, Some(id)) if id == cell.id));
            // Of its function's effect, only the values that it throws outlast the block.
            if let Some(&(_, closure)) = found.filter(|_| node != cell.function) {
                return Some(closure);
            }
            let held = self.graph.parts(node).iter();
            pending.extend(held.filter(|it| !matches!(it.0, Part::Parameter(..))).map(|it| it.1));
        }
        None
    }

    fn captured_cell(&mut self, Clash { name, id, closure, other }: Clash) {
        let subject = match closure.is_written() {
            true => "this `fun`".into(),
            false => format!("a `fun` from {}", self.quote(closure)),
        };
        let is_recursive = other.owner == Some(closure.owner.unwrap_or(closure.item));
        let met = match other.owner {
            Some(owner) if is_recursive => {
                format!("the `{name}` of another call of {}", self.name_of(owner))
            }
            Some(owner) => format!("the `{name}` of {}", self.name_of(owner)),
            None => format!("another `var {name}`"),
        };
        let message = format!("{subject} uses the cell `{name}`, but will meet {met}");
        let help = match is_recursive {
            true => {
                "a cell is known by its name to all that its block runs: pass its value instead"
            }
            false => {
                "a cell is known by its name to all that its block runs: rename one of the two"
            }
        };
        let mut warning = Warning::new(Code::CapturedCell, closure.head, message, help);
        let own = self.cell_index(id).map(|at| &self.cells[at]);
        if let Some(own) = own {
            warning = warning.see(own.origin, "it is written for this cell");
        }
        if let Some(own) = own.filter(|own| !own.is_shared && !is_recursive) {
            let places = [own.origin.head].into_iter().chain(own.uses.iter().copied()).collect();
            warning.fix = Some(Fix::RenameCell(name.clone(), places));
        }
        self.warn(
            closure.item,
            warning.see(other, format!("it is run while this has its own `{name}`")),
        );
    }
}
