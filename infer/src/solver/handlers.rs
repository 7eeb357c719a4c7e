//! Where a choice goes: to the innermost case or loop for it, else out of the term that owns it.

use fmc_calculus::term::{Choice, Site};
use fmc_calculus::types::Label;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Arm, Clash, Cleanup, Exit, HandlerId, Mem, Solver, Ty};
use crate::{Fault, Meeting};

/// A place in a definition, or in a pushed term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    /// The innermost case or loop around it, within the owner.
    pub handler: Option<HandlerId>,
    pub owner: Ty,
}

pub struct Handler {
    pub choice: Choice,
    /// A case or a loop. One that comes from a callee's scheme has the site of the call.
    pub meeting: Meeting,
    pub is_written: bool,
    /// What its arm, or its loop, starts on.
    pub memory: Option<Mem>,
    pub arm: Arm,
    /// The first choice or call that reached it.
    pub first: Option<Site>,
    /// Whether paths have reached it at different depths.
    pub has_clashed: bool,
    pub parent: Option<HandlerId>,
    /// The outermost handler that a choice from inside this one goes to, or `None` for the owner.
    pub farthest: Option<HandlerId>,
    pub outermost: HandlerId,
    /// What a `finally` runs. Its handler is one for `*`.
    pub cleanup: Option<Cleanup>,
    /// The nearest handler with a cleanup, this one included.
    pub finally: Option<HandlerId>,
    /// The nearest handler for an integer or a text, this one included.
    literal: Option<HandlerId>,
    /// The same for `*`. Most are for it, and so need no place in the timeline.
    skip: Option<HandlerId>,
    entered: u32,
}

impl Handler {
    /// Whether it waits only for `*`, so that another one inside it hides it altogether.
    pub fn is_sequence(&self) -> bool {
        self.choice == Choice::Skip && self.cleanup.is_none()
    }
}

/// For each choice, when its innermost handler changed and to which. Following parents instead would
/// be quadratic in a long sequence.
#[derive(Default)]
pub struct Timeline {
    changes: FxHashMap<Choice, SmallVec<[Change; 8]>>,
    now: u32,
}

type Change = (u32, Option<HandlerId>);

impl Timeline {
    /// Returns the handler that was in force.
    #[inline]
    fn set(&mut self, choice: &Choice, handler: Option<HandlerId>) -> Option<HandlerId> {
        if *choice == Choice::Skip {
            return None;
        }
        self.now += 1;
        let changes = self.changes.entry(choice.clone()).or_default();
        let old = changes.last().and_then(|change| change.1);
        changes.push((self.now, handler));
        old
    }
}

impl Context {
    pub fn of(owner: Ty) -> Context {
        Context { handler: None, owner }
    }
}

impl Solver<'_> {
    /// Opens a handler. Gives it, and the one that it shadows until [`Solver::exit`].
    pub fn enter(
        &mut self,
        context: Context,
        choice: &Choice,
        meeting: Meeting,
    ) -> (HandlerId, Option<HandlerId>) {
        let id = self.handlers.next_id();
        let shadowed = self.timeline.set(choice, Some(id));
        let parent = context.handler.map(|parent| &self.handlers[parent]);
        let handler = Handler {
            choice: choice.clone(),
            meeting,
            is_written: true,
            memory: None,
            arm: Arm::default(),
            first: None,
            has_clashed: false,
            parent: context.handler,
            farthest: Some(id),
            outermost: parent.map_or(id, |parent| parent.outermost),
            cleanup: None,
            finally: parent.and_then(|parent| parent.finally),
            literal: match choice {
                Choice::Int(_) | Choice::Text(_) => Some(id),
                _ => parent.and_then(|parent| parent.literal),
            },
            skip: match choice {
                Choice::Skip => Some(id),
                _ => parent.and_then(|parent| parent.skip),
            },
            entered: self.timeline.now,
        };
        (self.handlers.add(handler), shadowed)
    }

    pub fn exit(&mut self, id: HandlerId, shadowed: Option<HandlerId>) {
        self.timeline.set(&self.handlers[id].choice, shadowed);
    }

    pub fn catcher(&self, context: Context, choice: &Choice) -> Option<HandlerId> {
        let innermost = &self.handlers[context.handler?];
        if *choice == Choice::Skip {
            return innermost.skip;
        } else if innermost.choice == *choice {
            return context.handler;
        }
        let changes = self.timeline.changes.get(choice)?;
        let after = changes.partition_point(|change| change.0 <= innermost.entered);
        let found = changes[after.checked_sub(1)?].1?;
        (self.handlers[found].outermost == innermost.outermost).then_some(found)
    }

    /// Where an exit can go, with `None` for the owner. `.Int` and `.text` go to many places.
    pub fn targets(&self, context: Context, label: &Label) -> SmallVec<[Option<HandlerId>; 2]> {
        let mut targets = SmallVec::new();
        if let Label::Choice(choice) = label {
            targets.push(self.catcher(context, choice));
            return targets;
        }
        let mut next = context.handler;
        while let Some(id) = next.and_then(|id| self.handlers[id].literal) {
            let choice = &self.handlers[id].choice;
            if Label::family_of(choice).as_ref() == Some(label)
                && self.catcher(context, choice) == Some(id)
            {
                targets.push(Some(id));
            }
            next = self.handlers[id].parent;
        }
        targets.push(None);
        targets
    }

    /// The handlers around a place, innermost first.
    pub fn around(&self, context: Context) -> impl Iterator<Item = HandlerId> {
        std::iter::successors(context.handler, |&id| self.handlers[id].parent)
    }

    /// The term at `site` ends with `label` on `memory`.
    pub fn arrive(&mut self, context: Context, label: &Label, memory: Mem, site: Site) {
        match label {
            Label::Choice(choice) => {
                self.arrive_at(self.catcher(context, choice), context, label, memory, site);
            }
            Label::AnyInt | Label::AnyText => {
                for target in self.targets(context, label) {
                    self.arrive_at(target, context, label, memory, site);
                }
            }
        }
    }

    fn arrive_at(
        &mut self,
        target: Option<HandlerId>,
        context: Context,
        label: &Label,
        memory: Mem,
        site: Site,
    ) {
        self.work += 1;
        if let Some(innermost) = context.handler {
            let farthest = &mut self.handlers[innermost].farthest;
            *farthest = target.min(*farthest);
        }
        if let Some(records) = &mut self.records {
            // The applies of a callee have the site of its call too.
            if records.places.get(&site).is_some_and(|place| place.1 == context) {
                records.arrivals.insert((site, label.clone(), target), memory);
            }
        }
        let Some(memory) = self.unwind(context, target, label, memory, site) else { return };
        match target {
            Some(handler) => self.meet(handler, label, memory, site),
            None => self.leave(context.owner, label, memory, site),
        }
    }

    fn meet(&mut self, id: HandlerId, label: &Label, memory: Mem, site: Site) {
        let handler = &mut self.handlers[id];
        if handler.arm.is_refused {
            return self.report(site, Fault::TooMuchWork);
        }
        let (meeting, other) = (handler.meeting, *handler.first.get_or_insert(site));
        let expected = *handler.memory.get_or_insert(memory);
        if memory != expected
            && let Err(clash) = self.unify_memories(memory, expected)
        {
            self.handlers[id].has_clashed |= matches!(clash, Clash::Depth { .. });
            self.paths_clash(clash, site, label, meeting, other);
        }
    }

    fn leave(&mut self, owner: Ty, label: &Label, memory: Mem, site: Site) {
        let owner = self.find(owner);
        self.source(owner);
        let node = &self.types[owner];
        let other = node.exit(label).map_or(Site::NONE, |exit| exit.origin);
        let meeting = if node.is_open() { Meeting::Exit } else { Meeting::Signature };
        let exit = Exit { label: label.clone(), memory: Some(memory), origin: site };
        match self.add_exit(owner, exit) {
            Ok(()) => {}
            Err(Clash::Exit) => self.unhandled(site, label, memory),
            Err(clash) => self.paths_clash(clash, site, label, meeting, other),
        }
    }

    /// Spreads `farthest` outwards, so that each handler knows of all that is inside it.
    pub fn gather_escapes(&mut self) {
        for id in self.handlers.ids().rev() {
            if let Some(parent) = self.handlers[id].parent {
                let inner = self.handlers[id].farthest;
                let farthest = &mut self.handlers[parent].farthest;
                *farthest = inner.min(*farthest);
            }
        }
    }
}
