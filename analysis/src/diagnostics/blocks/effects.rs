//! What a function throws and which cells it uses, followed outwards through the calls that run it.
//!
//! Choices and cells are both found by name when the program runs. So the way from a call to the end
//! of its function is a list of frames, and a frame with the same name takes what was not meant for it.

use fmc_calculus::term::{Choice, Name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cells::Clash;
use super::checker::Checker;
use super::graph::{Fact, Node, Origin, Part};
use super::{Warning, counted};
use crate::base::diagnostic::Code;

/// An effect keeps this many of the places that throw one choice or use one cell.
const MAX_ORIGINS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Choice(Choice),
    Cell(Name),
}

/// A case that the expansion of a block has, and that is no `catch` for what passes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Catcher {
    Arm,
    LaterArm,
    LaterCatch,
    Condition,
    Jump,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Capture(Catcher),
    /// The node has the values that the `catch` names, if it counts them.
    Catch(Option<(usize, Node)>),
    /// The node stands for the `var`.
    Declare(Option<Node>),
    /// What has this key has been dealt with, in a callee.
    Stop,
    /// The case for a jump that has not been met: expansion adds it only where it is used.
    Unused,
}

pub(super) struct Frame {
    pub key: Key,
    pub action: Action,
    pub origin: Origin,
    pub outer: Context,
}

/// The innermost frame.
pub(super) type Context = Option<usize>;

/// What `from` does passes the frames of `context`, and what is left of it `to` does as well.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Node,
    pub context: Context,
    pub to: Option<Node>,
}

/// For each class, how many of its facts have been listed, and the origins of each.
type Origins = FxHashMap<Node, (usize, FxHashMap<Fact, SmallVec<[Origin; 1]>>)>;

impl Checker<'_> {
    /// Puts a frame around what is walked next.
    pub fn enter(&mut self, key: Key, action: Action, origin: Origin) {
        self.frames.push(Frame { key, action, origin, outer: self.function.context });
        self.function.context = Some(self.frames.len() - 1);
    }

    /// The frames of a context, innermost first.
    pub fn around(&self, context: Context) -> impl Iterator<Item = (usize, &Frame)> {
        let indices = std::iter::successors(context, |&at| self.frames[at].outer);
        indices.take_while(|_| self.graph.spend(1)).map(|at| (at, &self.frames[at]))
    }

    pub fn first_frame(&self, context: Context, key: &Key) -> Option<&Frame> {
        let mut frames = self.around(context).map(|(_, frame)| frame);
        frames.find(|frame| frame.key == *key && frame.action != Action::Unused)
    }

    /// Notes that an effect happens at the place that is being walked.
    pub fn perform(&mut self, effect: Node) {
        let (context, to) = (self.function.context, Some(self.function.effect));
        self.edges.push(Edge { from: effect, context, to });
    }

    /// Passes effects along the edges until nothing changes.
    pub fn propagate(&mut self) -> Vec<Clash> {
        let (mut clashes, mut is_changing) = (Vec::new(), true);
        let mut origins = Origins::default();
        while std::mem::take(&mut is_changing) && self.graph.spend(self.edges.len()) {
            clashes.clear();
            for index in 0..self.edges.len() {
                let edge = self.edges[index];
                for (fact, origin) in self.graph.facts(edge.from).to_vec() {
                    is_changing |= self.pass(edge, (fact, origin), &mut origins, &mut clashes);
                }
            }
        }
        clashes
    }

    /// Whether the graph has changed.
    fn pass(
        &mut self,
        edge: Edge,
        (fact, origin): (Fact, Origin),
        origins: &mut Origins,
        clashes: &mut Vec<Clash>,
    ) -> bool {
        let key = match &fact {
            Fact::Throws(choice, _) => Key::Choice(choice.clone()),
            Fact::Uses(name, _) => Key::Cell(name.clone()),
            _ => return false,
        };
        let Some(&Frame { action, origin: at, .. }) = self.first_frame(edge.context, &key) else {
            return edge.to.is_some_and(|to| self.reach(edge.from, to, fact, origin, origins));
        };
        match (action, &fact) {
            (Action::Catch(Some((named, to))), Fact::Throws(_, Some(carried)))
                if named == *carried =>
            {
                return self.carry(edge.from, to, &fact);
            }
            _ if origin.is_same_call(at) => {}
            (Action::Catch(Some((named, _))), Fact::Throws(choice, Some(carried))) => {
                self.miscounted_exception(choice, (*carried, origin), (named, at));
            }
            (Action::Capture(catcher), Fact::Throws(choice, _)) => {
                self.captured_choice(choice, origin, catcher, at);
            }
            (Action::Declare(own), Fact::Uses(name, Some(id))) if own != Some(*id) => {
                clashes.push(Clash { name: name.clone(), id: *id, closure: origin, other: at });
            }
            (Action::Declare(Some(own)), Fact::Uses(_, None)) => {
                if let Some(at) = self.cell_index(own) {
                    self.cells[at].is_shared = true;
                }
            }
            _ => {}
        }
        false
    }

    fn reach(
        &mut self,
        from: Node,
        to: Node,
        fact: Fact,
        origin: Origin,
        origins: &mut Origins,
    ) -> bool {
        let is_carried = self.carry(from, to, &fact);
        let (facts, (listed, table)) =
            (self.graph.facts(to), origins.entry(self.graph.find(to)).or_default());
        for (fact, origin) in facts.iter().skip(std::mem::replace(listed, facts.len())) {
            table.entry(fact.clone()).or_default().push(*origin);
        }
        let is_new =
            table.get(&fact).is_none_or(|it| it.len() < MAX_ORIGINS && !it.contains(&origin));
        if is_new {
            self.graph.add(to, fact, origin);
        }
        is_new || is_carried
    }

    /// Passes on the values of an exception.
    fn carry(&mut self, from: Node, to: Node, fact: &Fact) -> bool {
        let Fact::Throws(choice, Some(count)) = fact else { return false };
        (0..*count).fold(false, |is_new, index| {
            let field = |node| self.graph.part(node, Part::Field(choice.clone(), *count, index));
            let [from, to] = [from, to].map(field);
            self.graph.unify(from, to) || is_new
        })
    }

    /// What becomes of a choice that runs into a case, as the end of a sentence.
    pub fn fate(&self, choice: &Choice, catcher: Catcher, at: Origin) -> String {
        let place = at.owner.map(|owner| format!(" in {}", self.name_of(owner)));
        let (this, place) = place.map_or(("this", String::new()), |place| ("the", place));
        match catcher {
            Catcher::Arm => format!("an arm of {this} `case`{place} catches it"),
            Catcher::LaterArm => format!("a later arm of {this} `case`{place} catches it"),
            Catcher::LaterCatch => format!("a later `catch` of the same `try`{place} catches it"),
            Catcher::Condition if at.is_written() => {
                format!("this {} takes it for its condition", self.quote(at))
            }
            Catcher::Condition => format!("a test{place} takes it for the value of its condition"),
            Catcher::Jump => {
                format!("it acts as `{}`{place}", choice.to_string().to_lowercase())
            }
        }
    }

    fn captured_choice(&mut self, choice: &Choice, thrown: Origin, catcher: Catcher, at: Origin) {
        let fate = self.fate(choice, catcher, at);
        let message = match thrown.is_written() {
            true => format!("this throws `{choice}`, but {fate}"),
            false => format!("{} can throw `{choice}`, but {fate}", self.quote(thrown)),
        };
        let help = match catcher {
            Catcher::LaterCatch => {
                "put that `catch` first to let it pass, or give it a `try` of its own to catch it"
            }
            _ => "values and exceptions are both choices: give the exception a name of its own",
        };
        let warning = Warning::new(Code::CapturedChoice, thrown.head, message, help);
        self.warn(thrown.item, warning.about(choice).see(at, "it is caught here"));
    }

    fn miscounted_exception(
        &mut self,
        choice: &Choice,
        (carried, thrown): (usize, Origin),
        (named, caught): (usize, Origin),
    ) {
        let (carried, named) = (counted(carried, "value"), counted(named, "value"));
        let message = format!("`{choice}` is thrown with {carried}, but is caught with {named}");
        let help = "a `catch` names each value of the exception; `_` discards one";
        let (here, there, says) = match caught.is_written() {
            true => (caught, thrown, "it is thrown here"),
            false => (thrown, caught, "it is caught here"),
        };
        let warning = Warning::new(Code::FieldCount, here.head, message, help);
        self.warn(here.item, warning.see(there, says));
    }
}
