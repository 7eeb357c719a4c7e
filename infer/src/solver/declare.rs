//! Builds the nodes of a written type.

use fmc_calculus::term::{Location, Name, Site};
use fmc_calculus::types::{Arrow, Label, Memory, Signature, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    Action, BOTTOM, Context, Exit, Flags, Mem, Row, Shape, Solver, StackNode, Streams, Ty,
};

struct Declare<'s, 'p, 't> {
    solver: &'s mut Solver<'p>,
    signature: &'t Signature,
    /// Variables are rigid in the signature that is being checked, and fresh at a use.
    rigid: bool,
    site: Site,
    variables: FxHashMap<&'t Name, Ty>,
    bases: FxHashMap<&'t Name, Mem>,
    /// Each written arrow under the arguments of its alias. This ties recursive aliases into cycles.
    built: FxHashMap<(*const Arrow, SmallVec<[Ty; 2]>), Ty>,
    /// The arguments without variables. Each is one node, or a recursive alias would never close.
    constants: FxHashMap<*const Type, Ty>,
    loose: Vec<Ty>,
    /// How many more parts it may visit.
    allowance: usize,
}

/// The parameters of the alias that is being unfolded, and its arguments.
type Bound<'a> = (&'a [Name], &'a [Ty]);

impl Solver<'_> {
    /// The type that a definition is checked against.
    pub fn declare_rigid(&mut self, signature: &Signature, site: Site) -> Ty {
        Declare::new(self, signature, true, site).ty(&signature.ty, (&[], &[]))
    }

    /// A type without memory variables, with fresh type variables.
    pub fn declare_value(&mut self, signature: &Signature, site: Site) -> Ty {
        Declare::new(self, signature, false, site).ty(&signature.ty, (&[], &[]))
    }

    /// The type of what an input stream yields.
    pub fn yielded_by(&mut self, stream: &Location, site: Site) -> Ty {
        match stream.values() {
            None => self.int(),
            Some([]) => self.hole(site),
            Some(values) => {
                self.work += values.len();
                self.closed_constants(&Vec::from_iter(values.iter().cloned().map(Label::Choice)))
            }
        }
    }

    /// A type at a use, in a node that nothing else shares.
    pub fn declare_fresh(&mut self, signature: &Signature, site: Site) -> Ty {
        let mut declare = Declare::new(self, signature, false, site);
        let inner = declare.ty(&signature.ty, (&[], &[]));
        let loose = declare.loose;
        let root = self.open(site);
        self.types[root] = super::Node { link: root, ..self.types[inner].clone() };
        // A memory variable stands for the uncounted streams too.
        for ty in loose.into_iter().filter(|&ty| ty != inner) {
            self.types[root].shape = Shape::Loose;
            self.constrain(ty, Action::Touch, Context::of(root), site);
            self.constrain(root, Action::Touch, Context::of(ty), site);
        }
        root
    }
}

/// Whether the aliases of a signature, each unfolded once for each list of arguments, have too many parts.
pub fn is_too_large(signature: &Signature) -> bool {
    if signature.aliases.values().all(|alias| alias.parameters.is_empty()) {
        return false;
    }
    let written = signature.types().flat_map(Type::parts).count();
    let mut solver = Solver::new(signature.locations(), Streams::NONE, Flags::NONE, 0, &|| {});
    let mut declare = Declare::new(&mut solver, signature, true, Site::NONE);
    declare.allowance = Signature::MAX_PARTS + written;
    declare.ty(&signature.ty, (&[], &[]));
    declare.allowance == 0
}

impl<'s, 'p, 't> Declare<'s, 'p, 't> {
    fn new(solver: &'s mut Solver<'p>, signature: &'t Signature, rigid: bool, site: Site) -> Self {
        let (mut variables, bases, built, loose): (FxHashMap<_, _>, _, _, _) = Default::default();
        // The paper writes `in(t) => t`, but each of our input streams has one type.
        if ((solver.uncounted | solver.streams.flags(&solver.locations)) & Flags::INPUTS).any() {
            for (name, stream) in signature.ty.stream_variables() {
                variables.insert(name, solver.yielded_by(stream, site));
            }
        }
        Declare {
            solver,
            signature,
            rigid,
            site,
            variables,
            bases,
            built,
            constants: FxHashMap::default(),
            loose,
            allowance: usize::MAX,
        }
    }

    fn ty(&mut self, ty: &'t Type, bound: Bound) -> Ty {
        self.solver.work += 1;
        self.allowance = self.allowance.saturating_sub(1);
        if self.allowance == 0 || self.solver.is_spent(self.site, false) {
            return self.solver.hole(self.site);
        }
        fmc_calculus::deep(|| match ty {
            Type::Var(name) => match bound.0.iter().position(|parameter| parameter == name) {
                Some(at) if at < bound.1.len() => bound.1[at],
                _ => self.variable(name),
            },
            Type::Alias(name, arguments) => self.alias(name, arguments, bound),
            Type::Arrow(arrow) => self.arrow(arrow, bound, None),
            Type::Unknown => self.solver.hole(self.site),
        })
    }

    fn variable(&mut self, name: &'t Name) -> Ty {
        *self.variables.entry(name).or_insert_with(|| {
            let ty = self.solver.open(self.site);
            if self.rigid {
                self.solver.types[ty].shape = Shape::Rigid(name.clone());
                self.solver.taken_names.push(name.clone());
            }
            ty
        })
    }

    fn alias(&mut self, name: &Name, arguments: &'t [Type], bound: Bound) -> Ty {
        let Some(alias) = self.signature.aliases.get(name) else {
            return match name.as_str() {
                "Int" => self.solver.int(),
                "Bool" => self.solver.closed_constants(&[Label::FALSE, Label::TRUE]),
                _ => self.solver.hole(self.site),
            };
        };
        let arguments: SmallVec<[Ty; 2]> =
            arguments.iter().map(|ty| self.argument(ty, bound)).collect();
        let bound = (alias.parameters.as_slice(), arguments.as_slice());
        match &alias.body {
            Type::Arrow(arrow) => self.arrow(arrow, bound, Some(name)),
            body => self.ty(body, bound),
        }
    }

    fn argument(&mut self, ty: &'t Type, bound: Bound) -> Ty {
        if ty.parts().any(|part| matches!(part, Type::Var(_))) {
            return self.ty(ty, bound);
        }
        let key = std::ptr::from_ref(ty);
        let node = self.constants.get(&key).copied().unwrap_or_else(|| self.ty(ty, (&[], &[])));
        self.constants.insert(key, node);
        node
    }

    fn arrow(&mut self, arrow: &'t Arrow, bound: Bound, alias: Option<&Name>) -> Ty {
        let key = (std::ptr::from_ref(arrow), SmallVec::from_slice(bound.1));
        if let Some(&known) = self.built.get(&key) {
            return known;
        }
        if arrow.memories().all(Memory::is_empty) {
            return self.solver.closed_constants(&arrow.exits.keys().cloned().collect::<Vec<_>>());
        }
        let ty = self.solver.open(self.site);
        self.built.insert(key, ty);
        let source = self.memory(&arrow.input, bound);
        let exit = |(label, memory): (&Label, &'t Memory)| Exit {
            label: label.clone(),
            memory: Some(self.memory(memory, bound)),
            origin: self.site,
        };
        let exits = arrow.exits.iter().map(exit).collect();
        let loose = !self.rigid && arrow.memories().any(|memory| memory.base.is_some());
        let streams = &self.solver.streams;
        let uncounted = streams.flags(arrow.memories().flat_map(|memory| &memory.uncounted));
        let counted = streams.flags(arrow.memories().flat_map(|memory| memory.stacks.keys()));

        let node = &mut self.solver.types[ty];
        (node.source, node.exits) = (Some(source), exits);
        node.shape = if loose { Shape::Loose } else { Shape::Closed };
        node.touches = uncounted | counted;
        // A count that was checked at the definition need not be checked again at a use.
        node.allows = if self.rigid { uncounted } else { node.touches };
        node.alias = alias.map(|name| Box::new((name.clone(), bound.1.to_vec())));
        self.loose.extend(loose.then_some(ty));
        ty
    }

    fn memory(&mut self, memory: &'t Memory, bound: Bound) -> Mem {
        let mut row = match &memory.base {
            Some(name) => {
                let base = self.base(name);
                self.solver.row(base)
            }
            None => Row::from_elem(BOTTOM, self.solver.width()),
        };
        for (location, cells) in &memory.stacks {
            let Some(column) = self.solver.column(location) else { continue };
            for cell in cells {
                let top = self.ty(cell, bound);
                row[column] = self.solver.cell(top, row[column]);
            }
        }
        self.solver.memory(&row)
    }

    fn base(&mut self, name: &'t Name) -> Mem {
        let solver = &mut *self.solver;
        *self.bases.entry(name).or_insert_with(|| {
            if !self.rigid {
                return solver.free_memory();
            }
            solver.taken_names.push(name.clone());
            let columns = 0..solver.width();
            let row: Row =
                columns.map(|_| solver.stacks.add(StackNode::Rigid(name.clone()))).collect();
            solver.memory(&row)
        })
    }
}
