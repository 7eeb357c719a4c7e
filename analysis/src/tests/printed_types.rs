//! Every printed type, pasted back as the signature, is accepted: through the real parser.

use fmc_calculus::term::random::Generator;
use fmc_calculus::term::{Choice, Location};

use super::fixture::Fixture;
use crate::base::diagnostic::Severity;

const ALIASES: &str = "type Option(t) = ε => ε.None + t.Some\n";

#[test]
fn printed_types_are_accepted_as_signatures() {
    let mut generator = Generator::new(7);
    generator.operators = true;
    generator.locations.extend([Location::MAIN, Location::OUT, Location::IN]);
    generator.choices.extend(["None", "Some"].map(|name| Choice::Named(name.into())));
    generator.choices.push(Choice::Text("a \"b\" => c".into()));
    let terms = (0..600).map(|at| format!("f{at} = {}\n", generator.term(3 + at % 16)));
    let terms: Vec<_> = terms.collect();

    let bare = Fixture::new(&format!("{ALIASES}{}", terms.concat()));
    let mut types = bare.analysis().types(bare.file);
    types.retain(|(_, ty)| !ty.contains("-- where"));
    assert!(types.len() > 200, "only {} types", types.len());
    let signed = types.iter().map(|(name, ty)| {
        let name = name.as_ref().unwrap();
        format!("{name} : {ty}\n{}", terms[name[1..].parse::<usize>().unwrap()])
    });
    let text = format!("{ALIASES}{}", signed.collect::<String>());
    let signed = Fixture::new(&text);
    assert_eq!(signed.analysis().types(signed.file), types);
    for found in signed.analysis().diagnostics(signed.file) {
        let refused = found.severity == Severity::Error;
        assert!(!refused, "{} at `{}`", found.message, &text[found.range]);
    }
}
