//! What a walk remembers of each subterm, when an editor asks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Context, HandlerId, Mem, Ty};
use crate::term::Site;
use crate::types::Label;

#[derive(Default)]
pub struct Records {
    /// What each subterm starts on.
    pub places: FxHashMap<Site, (Mem, Context)>,
    /// What each pop takes. A pushed term that starts with a pop has the same site.
    pub popped: FxHashMap<Site, Ty>,
    /// The types of local variables, holes and pushed terms.
    pub values: FxHashMap<Site, Ty>,
    /// The exits of each choice and variable, with where they go.
    pub arrivals: BTreeMap<(Site, Label, Option<HandlerId>), Mem>,
}
