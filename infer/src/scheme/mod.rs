//! What callers know of a definition: its type, and the applies that their values can reach.
//!
//! A scheme is canonical and holds no sites. Equal schemes are what lets an edit stop spreading. A
//! narrowed one also remembers its definition, and so changes with it.

mod call;
mod exact;
mod generalise;
mod instantiate;

use std::sync::Arc;

use fmc_calculus::term::{Choice, Location, Name};
use fmc_calculus::types::{Label, Signature, Type};

use crate::solver::{Action, Arm, Cleanup, Flags, Shape, Streams};

pub use self::exact::{Precision, Source};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme(Body);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Body {
    Unknown,
    TooLarge,
    Declared(Arc<Declared>),
    Inferred(Arc<Graph>),
}

#[derive(Debug, PartialEq, Eq)]
struct Declared {
    signature: Signature,
    locations: Vec<Location>,
    streams: Streams,
    uncounted: Flags,
}

/// Numbers index these tables. The root is type 0.
#[derive(Debug, PartialEq, Eq)]
struct Graph {
    types: Box<[TypeCopy]>,
    /// Without the locations that the definition treats like any other.
    locations: Box<[Location]>,
    /// One for each location, and a last one for all the others.
    columns: Box<[Column]>,
    handlers: Box<[HandlerCopy]>,
    applies: Box<[ApplyCopy]>,
    first_order: bool,
    precision: Precision,
    /// What its flags stand for.
    streams: Streams,
    uncounted: Flags,
}

#[derive(Debug, PartialEq, Eq)]
struct TypeCopy {
    shape: Shape,
    source: Option<u32>,
    exits: Box<[(Label, Option<u32>)]>,
    touches: Flags,
    allows: Flags,
    alias: Option<Box<(Name, Vec<u32>)>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Column {
    /// Each comes after the one that it lies on.
    stacks: Vec<StackCopy>,
    /// The stack that each memory has here.
    memories: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StackCopy {
    Bottom,
    Free,
    Cell { top: u32, rest: u32 },
}

#[derive(Debug, PartialEq, Eq)]
struct HandlerCopy {
    choice: Choice,
    is_loop: bool,
    cleanup: Option<Cleanup<u32>>,
    memory: Option<u32>,
    arm: Arm,
    reached: bool,
    parent: Option<u32>,
}

#[derive(Debug, PartialEq, Eq)]
struct ApplyCopy {
    ty: u32,
    action: Action<u32>,
    resumes: Option<Label>,
    handler: Option<u32>,
    owner: u32,
}

/// The locations that a scheme names, and the streams that it does not count.
pub(super) struct Footprint<'a> {
    pub named: &'a [Location],
    pub streams: &'a Streams,
    pub uncounted: Flags,
}

impl Scheme {
    /// For a definition with errors. It fits anywhere, so its callers get none because of it.
    pub const UNKNOWN: Scheme = Scheme(Body::Unknown);
    /// Like `UNKNOWN`, but it passes to callers, which would only run into the same limit.
    pub(super) const TOO_LARGE: Scheme = Scheme(Body::TooLarge);

    pub fn declared(signature: Signature) -> Scheme {
        let locations = signature.locations();
        let uncounted = || signature.memories().flat_map(|memory| &memory.uncounted);
        let streams = Streams::among(locations.iter().chain(uncounted()));
        let uncounted = streams.flags(uncounted());
        Scheme(Body::Declared(Arc::new(Declared { signature, locations, streams, uncounted })))
    }

    pub fn is_known(&self) -> bool {
        matches!(self.0, Body::Declared(_) | Body::Inferred(_))
    }

    /// Whether a call of it is much work to solve, or may be if its exact scheme is needed.
    pub fn is_large(&self) -> bool {
        self.is_narrowed() || matches!(&self.0, Body::Inferred(graph) if graph.applies.len() > 64)
    }

    /// Whether a hole, or a definition with errors, leaves part of it open.
    pub fn is_vague(&self) -> bool {
        match &self.0 {
            Body::Inferred(graph) => graph.types.iter().any(|ty| (ty.touches & Flags::VAGUE).any()),
            Body::Declared(_) => false,
            Body::Unknown | Body::TooLarge => true,
        }
    }

    /// Whether it has this exit anywhere: as its own, or as one of a value that it takes or leaves.
    pub fn mentions(&self, label: &Label) -> bool {
        match &self.0 {
            Body::Inferred(graph) => {
                graph.types.iter().any(|ty| ty.exits.binary_search_by(|it| it.0.cmp(label)).is_ok())
            }
            Body::Declared(declared) => {
                let parts = declared.signature.types().flat_map(Type::parts);
                parts.filter_map(Type::as_arrow).any(|arrow| arrow.exits.contains_key(label))
            }
            Body::Unknown | Body::TooLarge => false,
        }
    }

    pub fn signature(&self) -> Option<&Signature> {
        match &self.0 {
            Body::Declared(declared) => Some(&declared.signature),
            _ => None,
        }
    }

    pub(super) fn footprint(&self) -> Footprint<'_> {
        static NONE: Streams = Streams::NONE;
        let (named, streams, uncounted) = match &self.0 {
            Body::Declared(it) => (&it.locations[..], &it.streams, it.uncounted),
            Body::Inferred(graph) => (&graph.locations[..], &graph.streams, graph.uncounted),
            Body::Unknown | Body::TooLarge => (&[][..], &NONE, Flags::NONE),
        };
        Footprint { named, streams, uncounted }
    }
}
