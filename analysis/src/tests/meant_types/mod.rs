//! The type that a translation gives a simply typed term is an instance of the one that is shown.

mod lambda;
mod principal;
mod translations;

use self::lambda::Generator;
use self::principal::principal_type;
use self::translations::Translation;
use super::fixture::Fixture;
use crate::base::diagnostic::Severity;

const ALIASES: &str = "type Option(t) = ε => ε.None + t.Some
type List(t) = ε => ε.Nil + List(t) t.Cons
";
/// By name in the metalanguage, the rest of a list is a computation.
const LAZY_ALIASES: &str = "type Option(t) = ε => ε.None + t.Some
type Lazy(t) = ε => ε.Nil + (ε => Lazy(t)) t.Cons
";

/// Terms with data, and as many without. `FMC_SEEDS` multiplies them.
const TERMS: usize = 100;

/// The indices of the texts that have errors, when all are put in one file.
fn refused(aliases: &str, texts: &[String]) -> Vec<usize> {
    let fixture = Fixture::new(&format!("{aliases}{}", texts.concat()));
    let ends = Vec::from_iter(texts.iter().scan(aliases.len(), |end, text| {
        *end += text.len();
        Some(*end)
    }));
    let diagnostics = fixture.analysis().diagnostics(fixture.file);
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
    let index = |start: usize| ends.partition_point(|&end| end <= start);
    let mut indices = Vec::from_iter(errors.map(|it| index(it.range.start().into())));
    indices.dedup();
    indices
}

fn check(translation: Translation) {
    let count = TERMS * std::env::var("FMC_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let aliases = if translation == Translation::MonadicByName { LAZY_ALIASES } else { ALIASES };
    for has_data in [false, true] {
        let mut generator = Generator::new(12, has_data);
        let (definitions, meant): (Vec<_>, Vec<_>) = (0..count)
            .map(|at| {
                let (term, mut ty) = generator.closed_term();
                // By name, data is a sum of exits, and no variable stands for one. So nothing that
                // is shown for `<x>.x` could cover both `Int → Int` and `Bool → Bool`.
                if has_data && translation == Translation::ByName {
                    ty = principal_type(&term);
                }
                translation.definition(&format!("f{at}"), &term, &ty)
            })
            .unzip();
        let file = Fixture::new(&format!("{aliases}{}\n", definitions.join("\n")));
        let types = file.analysis().types(file.file);
        let shown = |at: usize| {
            let found = types.iter().find(|it| it.0.as_deref() == Some(&format!("f{at}")));
            found.map_or("no type", |it| &it.1)
        };
        let use_as_meant = |at: usize| {
            let (shown, meant) = (shown(at), &meant[at]);
            let definition = &definitions[at];
            format!("f{at} : {shown}\n{definition}\nuse{at} : {meant}\nuse{at} = f{at}\n")
        };
        let missed = refused(aliases, &Vec::from_iter((0..count).map(use_as_meant)));
        let describe = |&at: &usize| {
            format!("{}\n  shown {}\n  meant {}\n", definitions[at], shown(at), meant[at])
        };
        let mut examples = Vec::from_iter(missed.iter().map(describe));
        examples.sort_by_key(String::len);
        let examples = examples[..examples.len().min(3)].concat();
        println!(
            "{translation:?}, data {has_data}: {} of {count} missed\n{examples}",
            missed.len()
        );
        assert!(100 * missed.len() <= count);
    }
}

#[test]
fn by_name() {
    check(Translation::ByName);
}

#[test]
fn by_value() {
    check(Translation::ByValue);
    check(Translation::ByValueFunctionFirst);
}

#[test]
fn the_monadic_metalanguage() {
    check(Translation::MonadicByValue);
    check(Translation::MonadicByName);
}

#[test]
fn blocks() {
    check(Translation::Block);
}
