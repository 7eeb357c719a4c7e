//! Types, as they are written in signatures and aliases.

use fmc_calculus::read::{Misread, MisreadKind, written_type};
use fmc_calculus::types::Type;
use fmc_syntax::flat;
use rowan::TextRange;

use super::Lowering;
use crate::base::diagnostic::{Code, Diagnostic};

impl Lowering<'_> {
    /// Half a type would be held against its definition, so any error makes it all unknown.
    pub(super) fn whole_type(&mut self, ty: &flat::Type) -> Type {
        if !self.errors.is_empty() {
            return Type::Unknown;
        }
        let written = written_type(ty, &mut |token| self.location(token));
        written.unwrap_or_else(|faults| {
            self.errors.extend(faults.into_iter().map(diagnostic));
            Type::Unknown
        })
    }
}

fn diagnostic(Misread { kind, error }: Misread) -> Diagnostic {
    let code = match kind {
        MisreadKind::Syntax => Code::Syntax,
        MisreadKind::Duplicate => Code::Duplicate,
        MisreadKind::Stream => Code::Stream,
    };
    let range = TextRange::new((error.range.start as u32).into(), (error.range.end as u32).into());
    Diagnostic { help: error.help, ..Diagnostic::new(code, range, error.message) }
}

pub(crate) const BUILT_IN: [&str; 2] = ["Bool", "Int"];

/// The names of the aliases in a type, other than the built-in ones.
pub(crate) fn mentioned(ty: &Type) -> Vec<&fmc_calculus::term::Name> {
    let names = ty.parts().filter_map(|part| match part {
        Type::Alias(name, _) => Some(name),
        _ => None,
    });
    names.filter(|name| !BUILT_IN.contains(&name.as_str())).collect()
}

/// The type that the paper's `𝔹` or `𝕀` stands for, where no alias has that name.
pub(crate) fn paper_type(name: &str) -> Option<Type> {
    match name {
        "𝔹" => Some(Type::BOOL),
        "𝕀" => Some(Type::INT),
        _ => None,
    }
}
