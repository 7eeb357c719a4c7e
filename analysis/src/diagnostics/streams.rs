//! What is wrong in the declaration of a stream.

use fmc_calculus::types::Label;
use fmc_syntax::ast::{self, AstNode};

use crate::base::diagnostic::{Code, Diagnostic};
use crate::db::streams::{Unfit, is_taken, values};
use crate::db::{ItemId, Snapshot};

const FINITE: &str = "list the values, as in `data Side = Heads | Tails` or `ε => ε.1 + ε.2 + ε.3`";

pub(super) fn error(snapshot: &Snapshot, item: ItemId, name: &str) -> Option<Diagnostic> {
    let report = |code, range, message, help| {
        Some(Diagnostic::new(code, snapshot.place(item, range).range, message).with_help(help))
    };
    if is_taken(name) {
        let message = format!("`{name}` is built in, so it cannot be declared");
        let help = "give the stream another name, as in `stream coin : Bool`";
        return report(Code::Duplicate, snapshot.name_range(item), message, help);
    }
    let (fault, help) = match values(snapshot.db(), item).as_ref().err()? {
        Unfit::Broken => return None,
        Unfit::Variable => ("a variable may stand for any type".into(), FINITE),
        Unfit::Infinite(Label::AnyInt) => ("this one has every integer".into(), FINITE),
        Unfit::Infinite(_) => ("this one has every text".into(), FINITE),
        Unfit::Empty => ("this one has no value to draw".into(), FINITE),
        Unfit::Takes => ("this is the type of a function".into(), FINITE),
        Unfit::Fields(label) => (
            format!("`{label}` carries values"),
            "draw the constructor from one stream, and each field from another",
        ),
    };
    let ast::Item::Stream(stream) = snapshot.source(item).parse.item()? else { return None };
    let message = format!("a stream needs a finite type without fields, but {fault}");
    report(Code::Stream, stream.ty().syntax().text_range(), message, help)
}
