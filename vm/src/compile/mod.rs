//! From terms to flat code.
//!
//! The compiler follows the machine. A push is held back ([`held`]) for the pop that takes it, and
//! a choice jumps to the case that selects it ([`flow`]). Only a call ([`calls`]) needs the real
//! stacks and a real continuation.

mod calls;
mod finally;
mod flow;
mod held;
mod operators;

use fmc_calculus::deep;
use fmc_calculus::machine::{Cause, Global, Program};
use fmc_calculus::term::{Kind, Location, Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::flow::Handlers;
use self::held::Held;
use crate::code::{Address, Code, MAIN, Op, Origin, Register, Slot, Stack, Thunk};
use crate::exits::{self, Exits};
use crate::value::{Labels, Value};

pub fn compile(program: &Program, entry: &Term) -> Code {
    let origin = Origin { site: entry.site(), call: None };
    let mut compiler = Compiler {
        program,
        exits: exits::of_definitions(program, entry),
        code: Code {
            ops: vec![Op::Halt, Op::Halt, Op::Operand, Op::Operand],
            origins: vec![origin; 4],
            thunks: Vec::new(),
            labels: Labels::new(),
            locations: vec![Location::MAIN],
            causes: Vec::new(),
            frame: 1,
        },
        stacks: [(Location::MAIN, MAIN)].into_iter().collect(),
        thunks: Vec::new(),
        calls: Vec::new(),
        unit: Unit::default(),
        origin,
    };
    compiler.thunk(entry, Vec::new());
    compiler.link();
    compiler.shorten_jumps();
    compiler.code
}

struct Compiler<'a> {
    program: &'a Program,
    exits: FxHashMap<&'a Name, Exits>,
    code: Code,
    stacks: FxHashMap<Location, Stack>,
    /// The term of each thunk.
    thunks: Vec<&'a Term>,
    /// Calls of definitions. Their targets count from the definition's start until it is known.
    calls: Vec<(Address, &'a Name)>,
    unit: Unit<'a>,
    /// That of the instructions to come.
    origin: Origin,
}

/// What is known at a point within one definition or thunk.
#[derive(Default)]
struct Unit<'a> {
    /// The bindings of each name, innermost last.
    scope: FxHashMap<Name, Vec<Slot>>,
    /// The names in scope are all in registers below this one.
    pinned: Register,
    held: Held,
    handlers: Handlers<'a>,
    /// The latest address that something jumps to.
    label: Address,
    /// Loops that cannot keep what is held in registers, or `None` for all loops.
    spilling: Option<FxHashSet<*const Kind>>,
    /// How many loops were found not to.
    surprises: usize,
}

impl<'a> Compiler<'a> {
    /// Compiles every thunk and definition that the entry reaches.
    fn link(&mut self) {
        let mut starts = FxHashMap::default();
        let (mut thunks, mut calls) = (0, 0);
        loop {
            if let Some(&term) = self.thunks.get(thunks) {
                let captures = &self.code.thunks[thunks].captures;
                let names: Vec<_> = captures.iter().map(|(name, _)| name.clone()).collect();
                self.code.thunks[thunks].start = self.unit(|this| {
                    for (name, register) in names.iter().zip(0..) {
                        this.bind(name, Slot::Register(register));
                    }
                    this.term(term);
                });
                thunks += 1;
            } else if let Some(&(at, name)) = self.calls.get(calls) {
                let body = &self.program.definitions[name];
                let start =
                    *starts.entry(name).or_insert_with(|| self.unit(|this| this.definition(body)));
                *self.target(at) += start;
                calls += 1;
            } else {
                return;
            }
        }
    }

    /// Compiles a definition or thunk, again if it was too hopeful about a loop.
    fn unit(&mut self, body: impl Fn(&mut Self)) -> Address {
        let (start, thunks, calls) = (self.here(), self.thunks.len(), self.calls.len());
        let mut spilling = Some(FxHashSet::default());
        for attempt in 0.. {
            self.unit = Unit { spilling, label: start, ..Unit::default() };
            body(self);
            self.leave_unit();
            if self.unit.surprises == 0 {
                break;
            }
            spilling = self.unit.spilling.take().filter(|_| attempt == 0);
            self.code.ops.truncate(start as usize);
            self.code.origins.truncate(start as usize);
            self.code.thunks.truncate(thunks);
            self.thunks.truncate(thunks);
            self.calls.truncate(calls);
        }
        start
    }

    /// Compiles a term. Every path through it ends in a jump, a return or a failure.
    fn term(&mut self, term: &'a Term) {
        self.origin.site = term.site();
        deep(|| match term.kind() {
            Kind::Push(_, a, _) if a.is_input() => {
                self.fail(Cause::WrongWay(a.clone()));
            }
            Kind::Pop(a, ..) if *a == Location::OUT => self.fail(Cause::WrongWay(a.clone())),
            Kind::Push(n, a, m) => {
                let slot = self.argument(n);
                if *a == Location::OUT {
                    let from = self.in_register(slot);
                    self.emit(Op::Print { from });
                } else {
                    let stack = self.stack(a);
                    self.hold(stack, slot);
                }
                self.term(m);
            }
            Kind::Pop(a, x, m) => {
                let (slot, pinned) = (self.pop(a), self.unit.pinned);
                x.iter().for_each(|x| self.bind(x, slot));
                self.term(m);
                x.iter().for_each(|x| _ = self.unit.scope.get_mut(x).and_then(Vec::pop));
                self.unit.pinned = pinned;
            }
            Kind::Choice(i) => {
                let choice = self.code.labels.intern(i);
                self.exit(choice);
            }
            Kind::Case(m, i, n) => self.case(m, i, n),
            Kind::Finally(m, n) => self.finally(term, m, n),
            Kind::Loop(m, i) => self.looped(term, m, i),
            Kind::Var(name) => match (self.lookup(name), self.program.global(name)) {
                (Some(slot), _) => self.run(slot),
                (_, Ok(Global::Definition(body))) => self.call(name, body),
                (_, Ok(Global::Operator(operator))) => self.operator(operator),
                (_, Err(cause)) => self.fail(cause),
            },
            Kind::Hole => self.fail(Cause::Hole),
        });
    }

    /// The value of a pushed term.
    fn argument(&mut self, term: &'a Term) -> Slot {
        match term.kind() {
            Kind::Choice(i) => return Slot::Constant(self.code.labels.intern(i)),
            Kind::Var(x) if let Some(slot) = self.lookup(x) => return slot,
            _ => {}
        }
        let local = |x: &Name| Some((x.clone(), self.lookup(x)?));
        let thunk = self.thunk(term, term.free_variables().filter_map(local).collect());
        if self.code.thunks[thunk].captures.is_empty() {
            return Slot::Constant(Value::closed(thunk));
        }
        let to = self.spare();
        self.emit(Op::Close { to, thunk: thunk as u32 });
        Slot::Register(to)
    }

    fn thunk(&mut self, term: &'a Term, captures: Vec<(Name, Slot)>) -> usize {
        self.code.thunks.push(Thunk { term: term.clone(), captures, start: 0 });
        self.thunks.push(term);
        self.thunks.len() - 1
    }

    fn pop(&mut self, location: &Location) -> Slot {
        if !location.is_stream() {
            let stack = self.stack(location);
            self.fetch(stack, 1, None);
            return self.unit.held.pop(stack);
        }
        let to = self.spare();
        let op = match location.values() {
            Some(values) => {
                values.iter().for_each(|value| _ = self.code.labels.intern(value));
                Op::Draw { to, stream: self.stack(location) }
            }
            None if *location == Location::IN => Op::Read { to },
            None => Op::Sample { to },
        };
        self.emit(op);
        Slot::Register(to)
    }

    fn bind(&mut self, name: &Name, slot: Slot) {
        self.unit.scope.entry(name.clone()).or_default().push(slot);
        if let Some(register) = slot.register() {
            self.unit.pinned = self.unit.pinned.max(self.claim(register) + 1);
        }
    }

    fn lookup(&self, name: &Name) -> Option<Slot> {
        self.unit.scope.get(name)?.last().copied()
    }

    fn stack(&mut self, location: &Location) -> Stack {
        *self.stacks.entry(location.clone()).or_insert_with(|| {
            self.code.locations.push(location.clone());
            self.code.locations.len() as Stack - 1
        })
    }

    fn fail(&mut self, cause: Cause) {
        self.emit(Op::Fail { cause: self.code.causes.len() as u32 });
        self.code.causes.push(cause);
    }

    fn here(&self) -> Address {
        self.code.ops.len() as Address
    }

    fn emit(&mut self, op: Op) -> Address {
        self.code.ops.push(op);
        self.code.origins.push(self.origin);
        self.here() - 1
    }

    fn target(&mut self, jump: Address) -> &mut Address {
        self.code.ops[jump as usize].target().expect("it is a jump")
    }

    /// Sends each jump straight to where it leads. Jumps go forward, so the last is done first.
    fn shorten_jumps(&mut self) {
        let ops = &mut self.code.ops;
        for at in (0..ops.len()).rev() {
            let Some(&mut target) = ops[at].target() else { continue };
            match (ops[at], ops[target as usize]) {
                (_, Op::Jump { target }) => *ops[at].target().expect("it is a jump") = target,
                (
                    Op::Jump { .. },
                    end @ (Op::Return { .. }
                    | Op::ReturnWith { .. }
                    | Op::Propagate
                    | Op::Repeat { .. }),
                ) => {
                    ops[at] = end;
                    self.code.origins[at] = self.code.origins[target as usize];
                }
                _ => {}
            }
        }
    }
}
