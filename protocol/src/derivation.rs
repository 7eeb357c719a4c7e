//! A derivation as JSON.

use fmc_analysis::ide::derivation::Step;
use serde::Serialize;

#[derive(Serialize)]
pub struct Node {
    rule: &'static str,
    context: Vec<Assumption>,
    term: String,
    #[serde(rename = "type")]
    ty: String,
    premises: Vec<Node>,
}

#[derive(Serialize)]
struct Assumption {
    name: String,
    #[serde(rename = "type")]
    ty: String,
}

impl From<Step> for Node {
    fn from(Step { rule, context, term, ty, premises }: Step) -> Node {
        let context = context.into_iter().map(|(name, ty)| Assumption { name: name.into(), ty });
        let premises = premises.into_iter().map(|premise| fmc_calculus::deep(|| premise.into()));
        Node { rule, context: context.collect(), term, ty, premises: premises.collect() }
    }
}
