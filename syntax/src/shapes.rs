//! The parts of each kind of node. The typed views of both trees are made from this table.
//!
//! A list of one is not wrapped: `[1]` is a `Push`, not a `Seq` of a `Chain` of one. A part that the
//! grammar requires is never absent, but may be an `Error`.

#[rustfmt::skip]
macro_rules! shapes { ($unions:ident, $nodes:ident) => {

$unions! {
    Item = Definition | Bare | Signature | Alias | Stream | Import | Claim;
    Term = Seq | Chain | Push | Pop | Loop | Paren | Var | Choice | Hole | Block | Error;
    /// What a block is made of. `Let` and `Cell` stand only directly in a `Block`.
    Expr = Block | Let | Cell | Assign | Deref | Var | Choice | Call | Apply | Construct | Binary
        | Unary | If | While | DoWhile | Match | Try | Throw | Jump | Print | Input | Fun | Quote
        | Hole | Error;
    Type = ArrowType | VarType | AliasType | ParenType | DataType | Error;
}

$nodes! {
    /// `f = M`, `f(x, y) = M`
    Definition { name: token [ItemName], params: maybe Params, term: one Term 0 }
    Bare { term: one Term 0 }
    /// `f : T`
    Signature { name: token [ItemName], ty: one Type 0 }
    /// `type A(t) = T`, `data A(t) = B | C(t)`
    Alias { name: token [TypeName], params: maybe Params, ty: one Type 0 }
    /// `stream coin : T`
    Stream { location: token [Location], ty: one Type 0 }
    /// `import "path"`
    Import { path: token [Text] }
    /// `#type x : t |- M : u`, `#run M = N`
    Claim { keyword: token [ClaimWord], context: all Assumption, sides: all Term, ascription: maybe Ascription }
    /// `x : t`
    Assumption { name: token [Binder], ty: one Type 0 }
    /// `: t`
    Ascription { ty: one Type 0 }
    /// `(x, _)`
    Params { names: tokens [Binder TypeVar Underscore] }

    /// `M ; N ; i -> P`
    Seq { first: one Term 0, cases: all Case }
    /// `; N`, `; i -> N`, `; finally N`
    Case { label: maybe Label, arrow: token [Arrow], finally: token [FinallyKw], term: one Term 0 }
    /// The choice of a case, loop, exit, pattern or `throw`.
    Label {}
    /// `[N].<x>.f`
    Chain { steps: all Term }
    /// `[N]a`
    Push { argument: maybe Term, close: token [RBracket], location: token [Location] }
    /// `a<x>`. Only a broken one has several binders.
    Pop { location: token [Location], binders: tokens [Binder Underscore], close: token [Greater] }
    /// `M^i^j`
    Loop { body: one Term 0, repeats: all Repeat }
    /// `^i`, or the `*` of `(M)*`
    Repeat { label: one Label 0 }
    Paren { term: maybe Term, close: token [RParen] }
    /// A name or an operator.
    Var {}
    /// A choice as a term, or a constant in a block.
    Choice {}
    Hole {}
    Error {}

    /// `{ m; n }`, or in a block `(m; n)`
    Block { statements: all Expr, close: token [RBrace RParen] }
    /// `let x = e`, `let Pair(a, b) = e`
    Let { name: token [Binder], pattern: maybe Pattern, value: one Expr 0 }
    /// `var c = e`
    Cell { location: token [Location], value: one Expr 0 }
    /// `c := e`
    Assign { location: token [Location], value: one Expr 0 }
    /// `!c`
    Deref { location: token [Location] }
    /// `f(a, b)`
    Call { callee: one Var 0, args: one Args 0 }
    /// `f(a)(b)(c)`, whose function is `f(a)`; `(e)(a)`
    Apply { function: one Expr 0, args: all Args }
    /// `Cons(a, b)`
    Construct { choice: one Choice 0, args: one Args 0 }
    Args { values: all Expr, close: token [RParen] }
    /// `a + b - c`: operators of one level.
    Binary { operands: all Expr }
    /// `-a`, `not a`
    Unary { operator: token [Minus NotKw], operand: one Expr 0 }
    /// `if a then m else if b then n else p`
    If { branches: all Branch, elses: tokens [ElseKw], otherwise: maybe Expr }
    /// `if b then m`
    Branch { condition: one Expr 0, then: token [ThenKw], body: one Expr 1 }
    While { condition: one Expr 0, body: one Expr 1 }
    DoWhile { body: one Expr 0, condition: one Expr 1 }
    /// `case e of { … }`
    Match { scrutinee: one Expr 0, arms: all Clause }
    /// `Cons(h, t) -> n`
    Clause { pattern: one Pattern 0, body: one Expr 0 }
    /// `Cons(h, Nil)`, `0`, `"text"`, `x`, `_`
    Pattern { label: maybe Label, name: token [Binder Underscore], fields: all Pattern }
    Try { body: one Expr 0, arms: all Arm, finally: maybe Finally }
    /// `finally n`
    Finally { body: one Expr 0 }
    /// `catch E(x) n`
    Arm { label: one Label 0, params: maybe Params, body: one Expr 0 }
    Throw { label: one Label 0, args: maybe Args }
    /// `break`, `continue`, `return e`
    Jump { keyword: token [BreakKw ContinueKw ReturnKw], value: maybe Expr }
    Print { value: one Expr 0 }
    /// `read`, `sample`
    Input { keyword: token [ReadKw SampleKw] }
    Fun { params: maybe Params, body: one Expr 0 }
    /// A core term in backticks.
    Quote { term: maybe Term, close: token [RQuote] }

    /// `inputs => exit + exit`; `inputs => 0` has no exits.
    ArrowType { input: one Memory 0, exits: all Exit }
    /// `memory.i`, `memory.text`
    Exit { memory: one Memory 0, label: maybe Label, any_text: token [TextKw] }
    /// Its children are types, `Stack`s and `Base`s.
    Memory {}
    /// `a(t u)`, `out(..)`
    Stack { location: token [Location], uncounted: token [DotDot], elements: all Type }
    /// `..r`
    Base { name: token [TypeVar] }
    VarType { name: token [TypeVar] }
    /// `Int`, `List(t)`
    AliasType { name: token [TypeName], arguments: all Type }
    ParenType { ty: one Type 0 }
    /// `Nil | Cons(t, List(t))`
    DataType { variants: all Variant }
    /// `Cons(t, List(t))`
    Variant { label: one Label 0, fields: all Type }
}

}}

pub(crate) use shapes;
