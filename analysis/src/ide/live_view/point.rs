//! The typed state of the machine at a cursor, as the live view draws it.

use fmc_calculus::term::{Choice, Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Label, Memory, Type};
use fmc_infer::{Arrival, Fault, State};
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::FileId;
use crate::base::excerpt::one_line;
use crate::db::{ItemId, Snapshot};
use crate::diagnostics::messages::spot;
use crate::lower::Form;
use crate::typing::place::{Place, site_of};
use crate::typing::{Typed, problems, typed};

const MAX_CASES: usize = 50;
const EXCERPT: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    /// A bare term has no name.
    pub definition: Option<Name>,
    pub step: Option<Excerpt>,
    /// The main stack, then locations by name. There are none if no run gets here.
    pub stacks: Option<Vec<Stack>>,
    /// The memory variable under the stacks, without its dots.
    pub base: Option<Name>,
    /// The choices other than `*` that can still arise, and whether each is always caught.
    pub choices: Vec<(Label, bool)>,
    /// The cases and loops that wait for a choice, innermost first.
    pub cases: Vec<Excerpt>,
}

/// A piece of the file, with a short line that stands for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub text: String,
    pub range: TextRange,
}

/// It holds `kept` and then `pushed`, top last. Before the step it held `kept` and then `popped`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stack {
    pub location: Location,
    pub kept: Vec<Type>,
    pub pushed: Vec<Type>,
    pub popped: Vec<Type>,
}

/// There is none outside definitions and bare terms.
pub(crate) fn point(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Point> {
    let item = snapshot.item_at(file, offset)?;
    let offset = offset.min(snapshot.item_range(item).end()) - snapshot.item_range(item).start();
    typed::typed(snapshot, item, |typed| {
        let place = typed.place(offset);
        let excerpt = |text, range| Excerpt { text, range: snapshot.place(item, range).range };
        let text = item.text(snapshot.db());
        let here = place.next.or(place.step.map(|step| step.term)).map(Term::site);
        let state =
            place.state.filter(|_| !here.is_some_and(|it| is_dead(snapshot, item, typed, it)));
        let memory = state.map(|state| (state, typed.typing.memory(state)));
        let cases = waiting(typed, &place, text).into_iter();
        Point {
            definition: item.head(snapshot.db()).name().cloned(),
            step: place.step.map(|step| excerpt(one_line(&text[step.range], EXCERPT), step.range)),
            base: memory.as_ref().and_then(|(_, memory)| memory.base.clone()),
            choices: state.map(|_| choices(typed, &place)).unwrap_or_default(),
            stacks: memory.map(|(state, memory)| stacks(typed, &place, state, &memory)),
            cases: cases.map(|(text, range)| excerpt(text, range)).collect(),
        }
    })
}

/// Whether a subterm is in a case that nothing triggers.
pub(crate) fn is_dead(snapshot: &Snapshot, item: ItemId, typed: &Typed, site: Site) -> bool {
    let dead = problems(snapshot.db(), item).iter().filter(|it| it.fault == Fault::Unreachable);
    let mut arms = dead.filter_map(|it| typed.tree.get(it.site)?.children().next_back());
    let owner = |site| typed.tree.owner(site);
    arms.any(|arm| typed.tree.contains(arm.site(), site) && owner(arm.site()) == owner(site))
}

fn stacks(typed: &mut Typed, place: &Place, state: State, now: &Memory) -> Vec<Stack> {
    let changes = |step: &crate::typing::place::Step| {
        step.is_whole || !matches!(step.term.kind(), Kind::Case(..))
    };
    let earlier = place.step.filter(changes).and_then(|step| typed.typing.before(step.term.site()));
    let earlier = earlier.unwrap_or(state);
    let before = typed.typing.memory(earlier);
    let main = Location::MAIN;
    let mut locations = vec![&main];
    locations.extend(now.stacks.keys().chain(before.stacks.keys()));
    locations.sort_unstable();
    locations.dedup();
    let stack = |location: &Location| {
        let (now, before) = (now.stack(location), before.stack(location));
        let same =
            typed.typing.untouched(earlier, state, location).min(now.len()).min(before.len());
        let (kept, pushed) = (now[..same].to_vec(), now[same..].to_vec());
        Stack { location: location.clone(), kept, pushed, popped: before[same..].to_vec() }
    };
    locations.into_iter().map(stack).collect()
}

fn choices(typed: &Typed, place: &Place) -> Vec<(Label, bool)> {
    let mut by_site: FxHashMap<Site, Vec<Arrival>> = FxHashMap::default();
    typed.typing.arrivals().for_each(|it| by_site.entry(it.site).or_default().push(it));
    let mut terms = Vec::from_iter(place.next);
    let ended = place.step.filter(|_| place.next.is_none());
    let mut arrivals: Vec<_> =
        ended.iter().flat_map(|step| typed.exits(step.term.site())).collect();
    let (mut seen, mut found) = (FxHashSet::default(), std::collections::BTreeMap::new());
    loop {
        if let Some(arrival) = arrivals.pop() {
            let target = arrival.caught.and_then(site_of).and_then(|site| typed.tree.get(site));
            terms.extend(target.and_then(|target| target.children().next_back()));
            if target.is_none_or(|it| !is_machinery(typed, it.site())) {
                *found.entry(arrival.label).or_insert(true) &= target.is_some();
            }
        } else if let Some(term) = terms.pop() {
            match term.kind() {
                _ if !seen.insert(term.site()) => {}
                Kind::Push(_, _, next)
                | Kind::Pop(_, _, next)
                | Kind::Case(next, ..)
                | Kind::Finally(next, _)
                | Kind::Loop(next, _) => terms.push(next),
                _ => arrivals.extend(by_site.remove(&term.site()).unwrap_or_default()),
            }
        } else {
            found.remove(&Label::SKIP);
            return found.into_iter().collect();
        }
    }
}

/// Whether a case only pops the cell of a `var` on the way out, or leads a pattern to its arm.
fn is_machinery(typed: &Typed, case: Site) -> bool {
    matches!(typed.source.map.form(case), Some(Form::Var | Form::Pattern))
}

fn waiting(typed: &Typed, place: &Place, text: &str) -> Vec<(String, TextRange)> {
    let map = &typed.source.map;
    let first = |term: &&'_ Term| match term.kind() {
        Kind::Case(..) | Kind::Finally(..) | Kind::Loop(..) => {
            typed.tree.get(term.children().next()?.site())
        }
        _ => None,
    };
    let innermost = std::iter::successors(place.next, first).last();
    let Some(here) = innermost.or(place.step.map(|step| step.term)) else { return Vec::new() };
    let case = |(choice, meeting): (&Choice, _)| {
        let site = site_of(meeting).filter(|&site| !is_machinery(typed, site))?;
        let line = match typed.tree.get(site)?.kind() {
            Kind::Loop(..) => format!("(…)^{choice}"),
            Kind::Finally(_, cleanup) => {
                format!("finally {}", one_line(&text[map.range(cleanup.site())], EXCERPT))
            }
            Kind::Case(_, Choice::Skip, _) => return None,
            Kind::Case(_, _, arm) if arm.is_skip() => format!("{choice} -> *"),
            Kind::Case(_, _, arm) => {
                let is_pattern = |it: &&Term| {
                    matches!(it.kind(), Kind::Pop(..))
                        && map.form(it.site()) == map.form(site)
                        && map.form(site).is_some()
                };
                let bodies = std::iter::successors(Some(arm), |it| {
                    Some(*it).filter(is_pattern)?.children().next()
                });
                format!(
                    "{choice} -> {}",
                    one_line(&text[map.range(bodies.last()?.site())], EXCERPT)
                )
            }
            _ => return None,
        };
        Some((line, spot(&typed.tree, map, site)))
    };
    typed.typing.waiting(here.site()).filter_map(case).take(MAX_CASES).collect()
}

#[cfg(test)]
mod tests {
    use crate::tests::fixture::Fixture;

    /// The step, each stack as `kept +pushed -popped`, the choices, and the cases.
    fn draw(text: &str) -> String {
        let fixture = Fixture::new(text);
        let point = fixture.analysis().point(fixture.file, fixture.offset()).unwrap();
        let stacks = point.stacks.iter().flatten().map(|stack| {
            let parts = [("", &stack.kept), ("+", &stack.pushed), ("-", &stack.popped)];
            let cells = parts.into_iter().flat_map(|(mark, types)| {
                types.iter().map(move |ty| format!("{mark}{}", ty.element()))
            });
            format!("{}({})", stack.location.name(), Vec::from_iter(cells).join(" "))
        });
        let choices = point
            .choices
            .iter()
            .map(|(label, caught)| format!("{label}{}", if *caught { "" } else { "!" }));
        let cases = point.cases.iter().map(|case| case.text.clone());
        let step = point.step.iter().map(|step| step.text.clone());
        [step.collect(), stacks.collect(), choices.collect(), cases.collect()]
            .map(|part: Vec<_>| part.join(" "))
            .join(" | ")
    }

    #[test]
    fn a_core_term() {
        for (text, drawn) in [
            ("f = $0<x>.[x].[x].+", " | (Int) |  | "),
            ("f = <x>$0.[x].[x].+", "<x> | (-Int) |  | "),
            ("f = [True].[1].[2].+ $0 ; drop", "+ | (Bool +Int -Int -Int) |  | "),
            ("f = [1].[2]a.$0a<x>", "[2]a | (Int) a(+Int) |  | "),
            ("f = [1].[$0<x>.[x].[x].+]", " | (Int) |  | "),
            ("f = [True].[[1]$0]", "[1] | (+Int) |  | "),
            ("f = ([1].[2])$0", "([1].[2]) | (+Int +Int) |  | "),
            (
                "f = flip$0.run ; True -> A ; False -> *",
                "flip | (+Bool) rnd(-Int) | A! False True | True -> A False -> *",
            ),
            ("f = flip.run ; True -> A ; False -> $0*", "; False -> | () |  | "),
            ("f = (flip.run ; True -> $0*)^*", "; True -> | () | False! True | (…)^*"),
            ("f = [1] ; E -> $0[2]", "; E -> |  |  | "),
        ] {
            assert_eq!(draw(text), drawn, "{text}");
        }
    }

    #[test]
    fn a_block() {
        for (text, drawn) in [
            ("f = { var c = 1; $0 !c }", "1 | () c(+Int) |  | "),
            ("f = { var c = 1; !c $0}", "!c | (+Int) c(+Int -Int) |  | "),
            ("f = { var c = 1; !c }$0", "{ var c = 1; !c } | (+Int) |  | "),
            ("f = { if flip then 1 else $02 }", "flip | () rnd(-Int) |  | "),
            ("f(n) = { case n of { 0 -> $01, _ -> 2 } }", "n | () |  | "),
            ("f = { let x = 1; $0x + 2 }", "1 | () |  | "),
            ("f(n) = { try 1 + $0n / n catch DivZero 0 }", "1 | () | DivZero | DivZero -> 0"),
        ] {
            assert_eq!(draw(text), drawn, "{text}");
        }
    }
}
