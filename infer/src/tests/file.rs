//! Types a small file, as the analysis does: one item a line, each after those that it calls.
//!
//! A line is `type A = …`, `f : …`, `f = …` or a bare term. `and g = …` joins the recursive group of
//! the line before it.

use std::cell::Cell;

use fmc_calculus::term::{Name, Site, Term};
use fmc_calculus::testing::parse;
use fmc_calculus::types::{Aliases, Signature, Type};
use rustc_hash::FxHashMap;

use super::written::{parse_alias, parse_type};
pub use crate::closed::numbered;
use crate::*;

#[derive(Clone, Default)]
pub struct File {
    pub aliases: Aliases,
    pub items: Vec<Item>,
    /// How often inference has polled, which it does after a fixed amount of work.
    pub polls: Cell<usize>,
    schemes: FxHashMap<Name, Scheme>,
}

#[derive(Clone)]
pub struct Item {
    pub name: Name,
    pub term: Term,
    pub scheme: Scheme,
    pub problems: Vec<Problem>,
    pub signature: Option<Scheme>,
    /// The index of the first item of its group.
    group: usize,
    callees: Vec<(Name, Callee)>,
}

impl File {
    pub fn new(text: &str) -> File {
        let (mut file, mut group) = (File::default(), Vec::new());
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let line = line.strip_prefix("and ").unwrap_or_else(|| {
                file.define_group(&std::mem::take(&mut group));
                line
            });
            if let Some(alias) = line.strip_prefix("type ") {
                file.aliases.extend([parse_alias(alias)]);
            } else if let Some((name, ty)) = line.split_once(" : ") {
                file.declare(name, &parse_type(ty));
            } else {
                let (name, term) = line.split_once(" = ").unwrap_or(("it", line));
                group.push((name, parse(term)));
            }
        }
        file.define_group(&group);
        file
    }

    pub fn declare(&mut self, name: &str, ty: &Type) {
        let signature = Signature::within(ty.clone(), &self.aliases).unwrap();
        self.schemes.insert(name.into(), Scheme::declared(signature));
    }

    pub fn define(&mut self, name: &str, term: &Term) -> &Item {
        self.define_group(&[(name, term.clone())]);
        self.last()
    }

    pub fn last(&self) -> &Item {
        self.items.last().unwrap()
    }

    pub fn define_group(&mut self, members: &[(&str, Term)]) {
        let callee = |name: &Name| match self.schemes.get(name) {
            Some(scheme) => Some(Callee::Known(scheme.clone())),
            None => members.iter().position(|member| member.0 == name).map(Callee::Member),
        };
        let item = |(name, term): &(&str, Term)| {
            let named = |name: &Name| Some((name.clone(), callee(name)?));
            let mut callees: Vec<_> = term.free_variables().filter_map(named).collect();
            callees.sort_by(|one, other| one.0.cmp(&other.0));
            Item {
                name: (*name).into(),
                term: numbered(term),
                scheme: Scheme::UNKNOWN,
                problems: Vec::new(),
                signature: self.schemes.get(*name).cloned(),
                group: self.items.len(),
                callees,
            }
        };
        let items: Vec<_> = members.iter().map(item).collect();
        let definitions: Vec<_> = items.iter().map(Item::definition).collect();
        let results =
            infer_in(&definitions, &self.aliases, &|| self.polls.update(|polls| polls + 1));
        for (item, Inferred { scheme, problems, .. }) in items.into_iter().zip(results) {
            self.schemes.insert(item.name.clone(), scheme.clone());
            self.items.push(Item { scheme, problems, ..item });
        }
    }

    pub fn typing<T>(
        &self,
        item: &Item,
        ask: impl for<'a> FnOnce(&mut Typing<'a>, &'a Term) -> T,
    ) -> T {
        let callees =
            item.definition().callees_with(|member| match &self.items[item.group + member] {
                other if other.name == item.name => Callee::Member(0),
                other => Callee::Known(other.scheme.clone()),
            });
        let definition = Definition { callees: &callees, ..item.definition() };
        ask(
            &mut Typing::new(definition, &self.aliases, &|| self.polls.update(|polls| polls + 1)),
            &item.term,
        )
    }

    pub fn shown(&self, item: &Item) -> Shown {
        self.typing(item, |typing, _| typing.shown().clone())
    }

    /// The type of an item, or its errors.
    pub fn verdict(&self, item: &Item) -> String {
        if !item.is_typed() {
            return self.problems(item).join("\n");
        }
        match self.shown(item) {
            Shown::Checked(ty) => ty.to_string(),
            Shown::Broken => "broken".into(),
            Shown::Conditional { ty, conditions, .. } => {
                let condition = |condition: &Condition| {
                    let (value, memory) = (&condition.value, condition.runs_on.as_output());
                    let leaves = condition.leaves.iter();
                    let leaves =
                        leaves.map(|(label, left)| format!(", {}.{label}", left.as_output()));
                    format!(" where {value} runs on {memory}{}", leaves.collect::<String>())
                };
                format!("{ty}{}", conditions.iter().map(condition).collect::<String>())
            }
        }
    }

    /// Each problem, with the subterms that it points at.
    pub fn problems(&self, item: &Item) -> Vec<String> {
        let at = |site: Site| match self.items.get(item.group + site.item as usize) {
            Some(item) => format!("`{}`", item.subterm(site).abridged(30)),
            None => "nowhere".into(),
        };
        let describe = |Problem { site, fault }: &Problem| {
            let what = match fault {
                Fault::Unhandled { label, memory, .. } => {
                    format!("unhandled {}.{label}", memory.as_output())
                }
                Fault::EmptyPop { location, needs, has, .. } => {
                    format!("{}({has}) lacks {needs}", location.name())
                }
                Fault::Depth { meeting, location, depths, other, .. } => {
                    let (found, expected, name) = (depths.found, depths.expected, location.name());
                    let place = match meeting {
                        Meeting::Case(_) | Meeting::Exit => at(*other),
                        Meeting::Loop(_) => "the loop".into(),
                        Meeting::Signature => "the signature".into(),
                    };
                    format!("{name}({found}), but {name}({expected}) by {place},")
                }
                Fault::Mismatch { found, expected, origin, .. } => {
                    format!("{} from {} is no {}", found.element(), at(*origin), expected.element())
                }
                Fault::WrongMemory { needs } => format!("needs {}", needs.as_input()),
                Fault::Stream(stream) => format!("miscounted {}", stream.name()),
                Fault::TypeTooLarge { .. } => "TypeTooLarge".into(),
                other => format!("{other:?}"),
            };
            format!("{what} at {}", at(*site))
        };
        item.problems.iter().map(describe).collect()
    }
}

impl Item {
    fn definition(&self) -> Definition<'_> {
        let (signature, entry) = (self.signature.as_ref(), self.name == "main");
        Definition { term: &self.term, signature, callees: &self.callees, entry }
    }

    /// Whether it has no problems but lints.
    pub fn is_typed(&self) -> bool {
        let lint = |p: &Problem| matches!(p.fault, Fault::Unreachable | Fault::NeverExits);
        self.problems.iter().all(lint)
    }

    pub fn subterm(&self, site: Site) -> &Term {
        self.term.subterms().nth(site.node as usize).unwrap()
    }
}

/// Checks each `item ⊢ verdict` of a file. An item without a verdict must be well typed.
#[track_caller]
pub fn check(text: &str) {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (mut source, mut expected) = (String::new(), Vec::new());
    for (index, line) in lines.enumerate() {
        let (item, verdict) = line.split_once(" ⊢ ").map_or((line, None), |s| (s.0, Some(s.1)));
        let item = item.trim_end();
        let item = match item.contains(" = ") || item.contains(" : ") {
            true => item.into(),
            false => format!("it{index} = {item}"),
        };
        let name = item.trim_start_matches("and ").split(' ').next().unwrap().to_owned();
        expected.extend(verdict.map(|verdict| (name, verdict)));
        source += &format!("{item}\n");
    }
    let (file, mut wrong) = (File::new(&source), String::new());
    for item in &file.items {
        let found = file.verdict(item).replace('\n', " | ");
        match expected.iter().find(|expected| expected.0 == item.name) {
            Some((_, verdict)) if found == *verdict => {}
            None if item.is_typed() => {}
            _ => wrong += &format!("{} = {} ⊢ {found}\n", item.name, item.term),
        }
    }
    assert!(wrong.is_empty(), "these differ:\n{wrong}");
}
