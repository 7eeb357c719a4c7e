//! The integers for `in`, as a setting gives them.

use fmc_analysis::run::input::integers;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// From text as on standard input, a number, or an array of those.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Value")]
pub struct Integers(pub Vec<i64>);

impl TryFrom<Value> for Integers {
    type Error = String;

    fn try_from(given: Value) -> Result<Integers, String> {
        let read = |text: &str| integers(text).map(Integers).map_err(|error| error.to_string());
        match given {
            Value::Null => Ok(Integers::default()),
            Value::String(text) => read(&text),
            Value::Array(items) => {
                let parts = items.into_iter().map(|item| Integers::try_from(item).map(|it| it.0));
                Ok(Integers(parts.collect::<Result<Vec<_>, _>>()?.concat()))
            }
            other => read(&other.to_string()),
        }
    }
}
