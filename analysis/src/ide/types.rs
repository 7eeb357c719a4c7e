//! The types of a whole file, as `fmc type` prints them.

use fmc_calculus::term::Name;
use fmc_infer::Shown;

use crate::base::FileId;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::file::is_well_typed;
use crate::typing::queries::prepare;
use crate::typing::shown::{conditions, item_type};

/// The name and the printed type of each well-typed definition and bare term.
pub(crate) fn types(snapshot: &Snapshot, file: FileId) -> Vec<(Option<Name>, String)> {
    prepare(snapshot, snapshot.items(file));
    let line = |&item: &ItemId| {
        let found = is_well_typed(snapshot, item).then(|| item_type(snapshot.db(), item))?;
        let text = match &found.shown {
            Shown::Conditional { ty, conditions: all, checked: None } if !all.is_empty() => {
                format!("{ty} -- where {}", conditions(all, str::to_owned).join("; "))
            }
            _ => found.ty()?.to_string(),
        };
        Some((item.head(snapshot.db()).name().cloned(), text))
    };
    snapshot.items(file).iter().filter_map(line).collect()
}
