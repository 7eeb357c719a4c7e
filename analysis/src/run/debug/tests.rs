use fmc_calculus::machine::{Captured, State};
use fmc_calculus::term::Choice;
use fmc_calculus::term::random::Generator;

use super::*;
use crate::tests::fixture::Fixture;

const INPUT: [i64; 3] = [1, 2, 3];

fn start(source: &str) -> Debugger {
    let fixture = Fixture::new(source);
    let analysis = fixture.analysis();
    analysis.debugger(&analysis.program(fixture.file), INPUT.into(), 7).unwrap()
}

fn reach(debugger: &mut Debugger, mut goal: Goal) -> Halt {
    std::iter::repeat_with(|| debugger.run(&mut goal, &mut |_| {})).flatten().next().unwrap()
}

/// The states are the reference machine's in both directions, and in each the written subterm with
/// its locals filled in is the machine's term.
#[test]
fn shows_the_machine_in_the_words_of_the_source() {
    let mut with_locals = 0;
    for seed in 0..300 {
        let mut generator = Generator::new(seed).with_finally();
        generator.operators = seed % 2 == 0;
        generator.free = vec!["f".into()];
        generator
            .locations
            .extend([Location::IN, Location::RND].into_iter().take(seed as usize % 3));
        let (f, main) = (generator.term(10), generator.term(25));
        let source = format!("f = {f}\nmain = [1].[f].[2].[3]a.[[4]]a.[5]b.({main})");
        let mut debugger = start(&source);
        let program = debugger.runner().program().clone();
        let mut state = State::new(program.entry.clone().unwrap());
        let (mut streams, mut seen) = (Captured::new(INPUT, 7), Vec::new());
        while seen.len() < 60 && matches!(state.step(&program, &mut streams), Ok(Some(_))) {
            seen.push((debugger.now().here, debugger.now().state.readback()));
            assert_eq!(reach(&mut debugger, Goal::Transition), Halt::Step, "{source}");
            let now = debugger.now();
            assert!(now.state.readback() == state.readback(), "{source}");

            let (written, locals) =
                (&debugger.subject.written[&now.here], debugger.locals(&now.scope));
            if now.arrived && !matches!(state.term.kind(), Kind::Choice(_)) {
                let values: Vec<_> = locals.iter().map(|(x, value)| (x.as_str(), value)).collect();
                assert!(written.substitute_all(&values).alpha_eq(&state.term), "{source}");
                with_locals += usize::from(!locals.is_empty());
            }
        }
        while let Some((here, term)) = seen.pop() {
            assert_eq!(reach(&mut debugger, Goal::Back), Halt::Step, "{source}");
            assert!(
                debugger.now().here == here && debugger.now().state.readback() == term,
                "{source}"
            );
        }
        assert_eq!(reach(&mut debugger, Goal::Back), Halt::Oldest);
    }
    assert!(with_locals > 500, "{with_locals}");
}

#[test]
fn history_forgets_its_oldest_states() {
    let mut debugger = start("[0].([1].+.dup.[200].<.run)^True");
    debugger.set_breakpoints(Breakpoints { uncaught: true, ..Breakpoints::default() });
    assert_eq!(reach(&mut debugger, Goal::Continue), Halt::Uncaught(Choice::FALSE));
    let end = debugger.now().clone();
    assert_eq!(reach(&mut debugger, Goal::Reverse), Halt::Oldest);
    assert!((500..=512).contains(&(end.time - debugger.now().time)));
    assert_eq!(reach(&mut debugger, Goal::Continue), Halt::Uncaught(Choice::FALSE));
    assert_eq!(debugger.now().transitions, end.transitions);
}
