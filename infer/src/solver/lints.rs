//! Cases that nothing triggers, and loops that nothing leaves.

use super::{Action, Flags, Reach, Solver};
use crate::{Fault, Meeting};

impl Solver<'_> {
    pub fn lint(&mut self, reach: &Reach) {
        // A hole, or a value that a caller supplies, may end with any choice.
        let mut uncertain = self.handlers.table(false);
        let mut divides = self.handlers.table(false);
        for id in self.applies.ids() {
            let super::Apply { ty, action, context, .. } = self.applies[id];
            let (ty, Some(handler)) = (self.find(ty), context.handler) else { continue };
            let node = &self.types[ty];
            if node.is_open() && reach.marks[ty].incoming || (node.touches & Flags::VAGUE).any() {
                match action {
                    Action::Divide(_) => divides[handler] = true,
                    _ => uncertain[handler] = true,
                }
            }
        }
        for id in self.handlers.ids().rev() {
            if let Some(parent) = self.handlers[id].parent {
                uncertain[parent] |= uncertain[id];
                divides[parent] |= divides[id];
            }
        }
        self.gather_escapes();
        for id in self.handlers.ids() {
            let handler = &self.handlers[id];
            let may_divide = divides[id] && handler.choice == fmc_calculus::term::Choice::DIV_ZERO;
            match handler.meeting {
                _ if uncertain[id] || !handler.is_written || handler.cleanup.is_some() => {}
                Meeting::Case(site) if handler.first.is_none() && !may_divide => {
                    self.report(site, Fault::Unreachable);
                }
                Meeting::Loop(site) if handler.farthest == Some(id) && !divides[id] => {
                    self.report(site, Fault::NeverExits);
                }
                _ => {}
            }
        }
    }
}
