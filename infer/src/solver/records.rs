//! What a walk remembers of each subterm, when an editor asks.

use std::collections::BTreeMap;

use fmc_calculus::term::Site;
use fmc_calculus::types::Label;
use rustc_hash::FxHashMap;

use super::{Context, HandlerId, Mem, Ty};

#[derive(Default)]
pub struct Records {
    /// What each subterm starts on.
    pub places: FxHashMap<Site, (Mem, Context)>,
    /// What each pop takes. A pushed term that starts with a pop has the same site.
    pub popped: FxHashMap<Site, Ty>,
    /// The types of local variables, holes and pushed terms.
    pub values: FxHashMap<Site, Ty>,
    /// The type of each use of a definition, before its arguments and results expand.
    pub instances: FxHashMap<Site, Ty>,
    /// The exits of each choice and variable, with where they go.
    pub arrivals: BTreeMap<(Site, Label, Option<HandlerId>), Mem>,
}
