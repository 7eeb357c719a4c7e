//! The instructions of the fast machine.
//!
//! A call resumes at the next instruction if it exits with a choice other than `*`, and at the one
//! after that for `*`. The choice itself is kept aside, for `Catch` and `Propagate`.

use fmc_calculus::machine::Cause;
use fmc_calculus::term::{Location, Name, Operator, Site, Term};

use crate::value::{Labels, Value};

/// An index into the registers of the current call.
pub type Register = u32;
/// An index into [`Code::ops`].
pub type Address = u32;
/// An index into [`Code::locations`].
pub type Stack = u32;

pub const MAIN: Stack = 0;
/// Where the entry resumes.
pub const HALT: Address = 0;
/// Where an operand resumes.
pub const OPERAND: Address = 2;

/// A `word` is the [`Value`] of a small integer.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Move { to: Register, from: Register },
    Load { to: Register, value: Value },
    Push { stack: Stack, from: Register },
    PushValue { stack: Stack, value: Value },
    /// `by` is the operator that pops, if it is one.
    Pop { to: Register, stack: Stack, by: Option<Operator> },
    Close { to: Register, thunk: u32 },

    Add { to: Register, left: Register, right: Register },
    AddWord { to: Register, left: Register, word: i32 },
    Subtract { to: Register, left: Register, right: Register },
    SubtractWord { to: Register, left: Register, word: i32 },
    /// A division skips the next instruction, unless it is by zero.
    Operate { operator: Operator, to: Register, left: Register, right: Register },
    /// Never a division by zero.
    OperateWord { operator: Operator, to: Register, left: Register, word: i32 },
    /// `++` or `≡`
    OperateOnText { operator: Operator, to: Register, left: Register, right: Register },

    Jump { target: Address },
    JumpIfFalse { from: Register, target: Address },
    JumpUnless { test: Test, left: Register, right: Register, target: Address },
    JumpUnlessWord { test: Test, left: Register, word: i32, target: Address },
    /// Jumps if the choice kept aside is `choice`.
    Catch { choice: Value, target: Address },
    /// Saves the choice kept aside, while a `finally` runs.
    Save { to: Register },
    /// Keeps a saved choice aside again.
    Restore { from: Register },
    /// A jump that takes fuel: a loop's repeat or a tail call.
    Repeat { target: Address },

    /// The callee's registers start after the `live` ones.
    Call { target: Address, live: u32 },
    Run { from: Register, live: u32 },
    TailRun { from: Register },
    Return { choice: Value },
    /// Pushes to the main stack and returns `*`.
    ReturnWith { from: Register },
    /// Returns the choice kept aside.
    Propagate,

    Read { to: Register },
    AtEnd { to: Register },
    Sample { to: Register },
    /// Pops a declared stream.
    Draw { to: Register, stream: Stack },
    Print { from: Register },
    /// An index into [`Code::causes`].
    Fail { cause: u32 },
    /// An operand has ended.
    Operand,
    Halt,
}

impl Op {
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Op::Jump { target }
            | Op::JumpIfFalse { target, .. }
            | Op::JumpUnless { target, .. }
            | Op::JumpUnlessWord { target, .. }
            | Op::Catch { target, .. }
            | Op::Repeat { target }
            | Op::Call { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// A comparison, with a bit for each of less, equal and greater that makes it hold.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub operator: Operator,
    orderings: u8,
}

impl Test {
    pub fn new(operator: Operator) -> Test {
        let bit = |left: i64| u8::from(operator.compute(left, 1) == Some(1)) << left;
        Test { operator, orderings: bit(0) | bit(1) | bit(2) }
    }

    #[inline(always)]
    pub fn holds(self, left: i64, right: i64) -> bool {
        self.orderings >> (u8::from(left >= right) + u8::from(left > right)) & 1 != 0
    }
}

/// Where the compiler knows a value to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Constant(Value),
    Register(Register),
    /// A register that holds `True` or `False`.
    Truth(Register),
}

impl Slot {
    pub fn register(self) -> Option<Register> {
        match self {
            Slot::Constant(_) => None,
            Slot::Register(register) | Slot::Truth(register) => Some(register),
        }
    }

    #[inline(always)]
    pub fn read(self, registers: &[Value]) -> Value {
        match self {
            Slot::Constant(value) => value,
            Slot::Register(register) | Slot::Truth(register) => registers[register as usize],
        }
    }
}

/// A pushed term. Its code starts with the captured values in the first registers.
pub struct Thunk {
    pub term: Term,
    /// Its local names, each with where it is when the term is pushed.
    pub captures: Vec<(Name, Slot)>,
    pub start: Address,
}

/// What an instruction was compiled from.
#[derive(Clone, Copy)]
pub struct Origin {
    pub site: Site,
    /// The call in whose place its definition was compiled.
    pub call: Option<Site>,
}

pub struct Code {
    pub ops: Vec<Op>,
    pub origins: Vec<Origin>,
    /// The first is the entry.
    pub thunks: Vec<Thunk>,
    pub labels: Labels,
    pub locations: Vec<Location>,
    pub causes: Vec<Cause>,
    /// The most registers that one call uses.
    pub frame: usize,
}
