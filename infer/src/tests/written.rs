//! Types and aliases from text.

use fmc_calculus::term::Name;
use fmc_calculus::types::{Alias, Type};

pub fn parse_type(text: &str) -> Type {
    text.parse().unwrap_or_else(|error| panic!("`{text}`: {error}"))
}

/// `Name(t, u) = type`
pub fn parse_alias(text: &str) -> (Name, Alias) {
    let (head, body) = text.split_once(" = ").unwrap();
    let Type::Alias(name, parameters) = parse_type(head) else { panic!("`{head}` is no alias") };
    let parameters = parameters.iter().map(|parameter| parameter.to_string().into()).collect();
    (name, Alias { parameters, body: parse_type(body) })
}
