//! Text that parses, but not as its author meant. What else is reported about such an item speaks
//! of the other reading, so it gives way to the cause.

use fmc_calculus::term::{Kind, Location, Operator, Term};
use fmc_calculus::types::Type;
use fmc_syntax::{SyntaxKind, SyntaxToken};
use rowan::TextRange;

use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::db::{self, ItemId, Snapshot, Source};
use crate::lower::suspects::run_together;
use crate::lower::{Item, Role};
use crate::resolve;
use crate::typing::queries::declared;
use crate::typing::typed::problems_as;

/// Each `*` that is tried as `mul` costs an inference.
const MAX_STARS: usize = 4;

fn tokens(source: &Source) -> impl Iterator<Item = SyntaxToken> {
    let all = source.parse.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    all.filter(|token| !token.kind().is_trivia())
}

/// Warnings about names that mean something else already. Ranges are relative to the item.
pub(super) fn names(source: &Source) -> Vec<Diagnostic> {
    let mut found = match &source.item {
        Item::Signature { ty, .. } => variables_run_together(source, ty),
        Item::Alias { .. } | Item::Stream { .. } | Item::Import { .. } => Vec::new(),
        _ if !source.parse.errors.is_empty() => Vec::new(),
        _ => tokens(source).filter_map(|token| taken_name(&token)).collect(),
    };
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|it| seen.insert(it.message.clone()));
    found
}

fn taken_name(token: &SyntaxToken) -> Option<Diagnostic> {
    let name = token.text();
    let is_cell = || {
        let mut before = std::iter::successors(token.prev_token(), SyntaxToken::prev_token);
        before.find(|it| !it.kind().is_trivia()).is_some_and(|it| it.kind() == SyntaxKind::VarKw)
    };
    let (meaning, help) = match (token.kind(), Location::new(name)) {
        (SyntaxKind::Upper, _) if name == "Int" => {
            ("in a type it stands for every integer", "give the choice another name, like `Num`")
        }
        (SyntaxKind::Location, location) if location.is_main() && is_cell() => {
            ("it is the main stack", "give the cell another name")
        }
        (SyntaxKind::Location, location) if location.is_stream() && is_cell() => {
            ("it is a stream", "give the cell another name")
        }
        _ => return None,
    };
    let message = format!("the name `{name}` is taken: {meaning}");
    Some(Diagnostic::new(Code::TakenName, token.text_range(), message).with_help(help))
}

fn variables_run_together(source: &Source, ty: &Type) -> Vec<Diagnostic> {
    let words = run_together(ty);
    let is_one = |it: &SyntaxToken| words.iter().any(|word| *word == it.text());
    let warning = |token: SyntaxToken| {
        let apart = Vec::from_iter(token.text().chars().map(String::from)).join(" ");
        let message = format!("`{}` is read as one type variable", token.text());
        Diagnostic::new(Code::LookAlike, token.text_range(), message)
            .with_help(format!("for several values, put spaces between them: `{apart}`"))
    };
    tokens(source)
        .filter(|it| it.kind() == SyntaxKind::TypeVar && is_one(it))
        .map(warning)
        .collect()
}

/// Makes the diagnostics of an item, which are placed in its file, name their cause.
pub(super) fn name_the_cause(snapshot: &Snapshot, item: ItemId, found: &mut Vec<Diagnostic>) {
    let is_type_error = |it: &Diagnostic| it.severity == Severity::Error && it.code.is_of_types();
    if let Some(taken) = found.iter().position(|it| it.code == Code::TakenName)
        && found.iter().any(is_type_error)
    {
        found[taken].severity = Severity::Error;
        return found.retain(|it| !is_type_error(it));
    }
    let is_cut_off = |it: &Diagnostic| matches!(it.code, Code::Unreachable | Code::UnhandledChoice);
    if found.iter().any(is_cut_off) {
        for range in fractions(snapshot, item) {
            name_fraction(range, found, is_cut_off);
        }
    }
    let Some(error) = found.iter_mut().find(|it| is_type_error(it)) else { return };
    if multiplies_with_star(snapshot, item) {
        error.help = Some("`*` is skip, and does nothing: to multiply, write `mul`".into());
    } else if let Some(signature) = resolve::signature_item(snapshot.db(), item)
        && let Item::Signature { ty, .. } = db::body(snapshot.db(), signature)
        && let Some(word) = run_together(ty).first()
    {
        error.help = Some(format!("`{word}` in the signature is one value: it lacks spaces"));
    }
}

/// Where a core term has `1.5`, which is the choice `1` and then the choice `5`.
fn fractions(snapshot: &Snapshot, item: ItemId) -> Vec<TextRange> {
    let (mut found, mut last, mut end) = (Vec::new(), [SyntaxKind::End; 2], [0.into(); 3]);
    for (kind, text) in fmc_syntax::lex(item.text(snapshot.db())) {
        let after = end[2] + rowan::TextSize::of(text);
        if (last, kind) == ([SyntaxKind::Int, SyntaxKind::Dot], SyntaxKind::Int) {
            found.push(snapshot.place(item, TextRange::new(end[0], after)).range);
        }
        (last, end) = ([last[1], kind], [end[1], end[2], after]);
    }
    found.truncate(20);
    found
}

/// Turns what was reported inside a fraction into one diagnostic, as grave as the gravest.
fn name_fraction(range: TextRange, found: &mut Vec<Diagnostic>, follows: fn(&Diagnostic) -> bool) {
    let inside = found.extract_if(.., |it| follows(it) && range.intersect(it.range).is_some());
    let Some(gravest) = inside.min_by_key(|it| it.severity) else { return };
    let message =
        "there are no fractions: this is two integers in a row, and the second never runs";
    let fraction = Diagnostic::new(gravest.code, range, message);
    found.push(Diagnostic {
        severity: gravest.severity,
        ..fraction.with_help("all numbers are integers; to push two, write `[1].[5]`")
    });
}

/// Whether the item would be well typed with `mul` for a `*` that follows a step, or for all of them.
fn multiplies_with_star(snapshot: &Snapshot, item: ItemId) -> bool {
    let db = snapshot.db();
    if !item.text(db).contains(".*") {
        return false;
    }
    let source = Source::of(db, item);
    let Some(term) = source.term() else { return false };
    let is_star = |part: &&Term| {
        let before = &item.text(db)[..source.map.range(part.site()).start().into()];
        part.is_skip() && source.map.role(part.site()) == Role::Written && before.ends_with('.')
    };
    let stars = Vec::from_iter(term.subterms().filter(is_star).take(MAX_STARS));
    let is_mended = |stars: &[&Term]| {
        let problems = problems_as(snapshot, item, &with_mul(term, stars), declared(db, item));
        problems.is_empty()
    };
    stars.chunks(1).any(is_mended) || stars.len() > 1 && is_mended(&stars)
}

fn with_mul(term: &Term, stars: &[&Term]) -> Term {
    match stars.iter().any(|star| star.site() == term.site()) {
        true => Term::new(Kind::Var(Operator::Multiply.sign().into()), term.site()),
        false => fmc_calculus::deep(|| term.map_children(|child| with_mul(child, stars))),
    }
}
