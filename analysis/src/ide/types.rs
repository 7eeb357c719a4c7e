//! The types of a whole file, as `fmc type` prints them.

use fmc_calculus::term::Name;
use fmc_infer::Shown;

use crate::base::FileId;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::file::is_well_typed;
use crate::typing::Doubt;
use crate::typing::queries::prepare;
use crate::typing::shown::{conditions, item_type};

/// The name and the printed type of each well-typed definition and bare term. A comment after the
/// type says what it depends on, if anything.
pub(crate) fn types(snapshot: &Snapshot, file: FileId) -> Vec<(Option<Name>, String)> {
    prepare(snapshot, snapshot.items(file));
    let line = |&item: &ItemId| {
        let found = is_well_typed(snapshot, item).then(|| item_type(snapshot.db(), item))?;
        let mut remarks = Vec::new();
        if let Shown::Conditional { conditions: all, checked: None, .. } = &found.shown
            && !all.is_empty()
        {
            remarks.push(format!("where {}", conditions(all, str::to_owned).join("; ")));
        }
        if found.doubt == Doubt::Hole {
            remarks.push("provisional: it rests on a hole".into());
        }
        let mut text = found.ty()?.to_string();
        if !remarks.is_empty() {
            text = format!("{text} -- {}", remarks.join("; "));
        }
        Some((item.head(snapshot.db()).name().cloned(), text))
    };
    snapshot
        .items(file)
        .iter()
        .filter(|item| *item.head(snapshot.db()) != crate::db::Head::Claim)
        .filter_map(line)
        .collect()
}
