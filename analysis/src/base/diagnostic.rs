//! What is reported about a file.

use rowan::TextRange;

use super::FileId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    /// One sentence that stands alone, with code in backticks.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub related: Vec<Related>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub file: FileId,
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// The public name.
            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            fn usual_severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    UnhandledChoice "unhandled-choice" Error,
    EmptyPop "empty-pop" Error,
    BranchMismatch "branch-mismatch" Error,
    LoopMismatch "loop-mismatch" Error,
    TypeMismatch "type-mismatch" Error,
    InfiniteType "infinite-type" Error,
    Syntax "syntax" Error,
    Unbound "unbound" Error,
    Duplicate "duplicate" Error,
    Import "import" Error,
    Stream "stream" Error,
    Limit "limit" Error,
    Claim "claim" Error,
    Unreachable "unreachable" Warning,
    NeverExits "never-exits" Warning,
    CapturedChoice "captured-choice" Warning,
    CapturedCell "captured-cell" Warning,
    EscapedCell "escaped-cell" Warning,
    UnusedValue "unused-value" Warning,
    NoValue "no-value" Warning,
    ArgumentCount "argument-count" Warning,
    SwappedArguments "swapped-arguments" Warning,
    FieldCount "field-count" Warning,
    SwappedFields "swapped-fields" Warning,
    UnknownConstructor "unknown-constructor" Warning,
    MissingArm "missing-arm" Warning,
    LookAlike "look-alike" Warning,
    TakenName "taken-name" Warning,
    Unused "unused" Hint,
    Hole "hole" Information,
}

impl Code {
    /// Whether it is about stacks and choices, and not about text and names.
    pub(crate) fn is_of_types(self) -> bool {
        self <= Code::InfiniteType || self == Code::Stream
    }
}

impl Diagnostic {
    /// A diagnostic at the usual severity of its code.
    pub fn new(code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        let (severity, message) = (code.usual_severity(), message.into());
        Diagnostic { code, severity, range, message, help: None, related: Vec::new() }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}
