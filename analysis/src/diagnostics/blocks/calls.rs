//! Functions and their calls: closures, definitions that are blocks, and those that are core terms.

use fmc_calculus::term::Location;
use fmc_calculus::types::{Label, Signature, Type};
use fmc_syntax::SyntaxKind;
use fmc_syntax::flat::{self, Expr, View};
use rowan::TextRange;
use smallvec::SmallVec;

use super::checker::Checker;
use super::constructors::data_labels;
use super::core::depths;
use super::graph::{Fact, Node, Origin, Part};
use super::outline::Takes;
use super::walk::Want;
use super::{Fix, Warning, counted, interface};
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::ItemId;
use crate::resolve::{self, Target};

/// A value, and where it is written.
pub(super) type Argument = (Node, TextRange);

enum Callee {
    /// A function in the graph.
    Block(ItemId, Node, Takes),
    Core(ItemId),
    Unknown,
}

impl Checker<'_> {
    /// Notes what a signature says of a block's parameters and result, and whether it counts them so.
    pub fn declare(&mut self, root: Node, parameters: usize, signature: &Signature) -> bool {
        let Some(arrow) = signature.ty.unfolded(&signature.aliases) else { return true };
        let inputs = arrow.input.stack(&Location::MAIN);
        let outputs = arrow.exits.get(&Label::SKIP).map_or(&[][..], |it| it.stack(&Location::MAIN));
        if inputs.len() > parameters || outputs.len() > 1 {
            return false;
        }
        let inputs = inputs.iter().enumerate().filter(|_| inputs.len() == parameters);
        let parts = inputs.map(|(index, ty)| (Part::Parameter(parameters, index), ty));
        let origin = self.origin(TextRange::default(), TextRange::default());
        for (part, ty) in parts.chain(outputs.iter().map(|ty| (Part::Result(parameters), ty))) {
            let fact = match data_labels(ty, &signature.aliases) {
                Some(labels) => Fact::Declared(labels),
                None if *ty == Type::INT => Fact::Operand,
                None => continue,
            };
            let node = self.graph.part(root, part);
            self.graph.add(node, fact, origin);
        }
        true
    }

    pub fn fun(&mut self, fun: &flat::Fun) -> Node {
        let (node, keyword, params) = (self.graph.fresh(), self.at(fun.syntax()), fun.params());
        let head = params.map_or(keyword.head, |it| keyword.head.cover(it.syntax().text_range()));
        let counts = (self.values, self.spreads);
        if self.walk_function(node, params, &fun.body(), head, true) {
            let names = params.iter().flat_map(flat::Params::names);
            let names = Vec::from_iter(names.map(|name| name.text_range()));
            self.graph.add(node, Fact::Fun(names.len()), Origin { head, ..keyword });
            self.funs.insert(node, (head, names));
        }
        (self.values, self.spreads) = counts;
        node
    }

    pub fn arguments(&mut self, args: Option<flat::Args>) -> Vec<Argument> {
        let values = args.iter().flat_map(flat::Args::values);
        values.map(|value| (self.expr(&value, Want::Value), value.syntax().text_range())).collect()
    }

    fn callee(&mut self, name: &str, call: Origin) -> Callee {
        let Target::Definition(item) = *resolve::target(self.db, self.item, name) else {
            return Callee::Unknown;
        };
        let outline = match (self.outlines.get(&item), self.members.get(&item)) {
            (Some(outline), _) => Some(outline.clone()),
            (None, Some(&(root, takes))) => {
                self.recurses = true;
                return Callee::Block(item, root, takes);
            }
            _ if resolve::groups::block_group(self.db, item)[0] == self.group[0] => None,
            _ => interface(self.db, item).outline.clone(),
        };
        outline.map_or(Callee::Core(item), |outline| {
            Callee::Block(item, self.instantiate(&outline, item, call), outline.takes)
        })
    }

    pub fn call(&mut self, call: &flat::Call, want: Want) -> Node {
        let (name, origin) = (call.callee().name(), self.at(call.syntax()));
        if let Some(function) = self.locals.get(&name) {
            return self.call_value(function, call.args(), origin, want);
        }
        let (callee, spreads) = (self.callee(&name, origin), self.spreads);
        let given = call.args().values().count();
        let function = match callee {
            Callee::Block(_, root, takes) if takes.parameters() == given => Some(root),
            _ => None,
        };
        let arguments = self.pass_arguments(function, call.args());
        match callee {
            Callee::Block(_, root, takes) if takes.parameters() == given => {
                self.apply(root, arguments, origin, want)
            }
            Callee::Block(item, root, takes) => {
                let may_spread = given < takes.parameters() && self.spreads > spreads;
                if takes != Takes::Unknown && !may_spread {
                    self.miscounted_call(call, (item, root, takes), origin);
                }
                self.run(root, takes.parameters(), origin, None)
            }
            Callee::Core(item) => self.call_core(Some(item), given, origin, want),
            Callee::Unknown => self.call_core(None, given, origin, want),
        }
    }

    /// `f(x)(y)`. A function with no name is known by its list of arguments.
    pub fn call_result(&mut self, applied: &flat::Apply, want: Want) -> Node {
        let (mut value, start) =
            (self.expr(&applied.function(), Want::Value), self.at(applied.syntax()).head);
        let mut lists = applied.args().peekable();
        while let Some(args) = lists.next() {
            let (head, is_last) = (args.syntax().text_range(), lists.peek().is_none());
            let at = self.origin(start.cover(head), head);
            value = self.call_value(value, args, at, if is_last { want } else { Want::Value });
        }
        value
    }

    fn call_value(&mut self, function: Node, args: flat::Args, at: Origin, want: Want) -> Node {
        let spreads = self.spreads;
        let arguments = self.pass_arguments(Some(function), args);
        if self.spreads == spreads {
            self.graph.add(function, Fact::Called(arguments.len()), at);
        }
        self.apply(function, arguments, at, want)
    }

    /// Walks the arguments. A definition alone is run, which is a slip where a function is needed.
    fn pass_arguments(&mut self, function: Option<Node>, args: flat::Args) -> Vec<Argument> {
        let arity = args.values().count();
        let argument = |(index, value): (usize, Expr)| {
            let range = value.syntax().text_range();
            if let (Expr::Var(var), Some(function)) = (&value, function)
                && self.locals.get(&var.name()).is_none()
            {
                let parameter = self.graph.part(function, Part::Parameter(arity, index));
                let called = self.graph.facts(parameter).iter().find_map(|(fact, _)| match fact {
                    Fact::Called(count) => Some(*count),
                    _ => None,
                });
                return (self.run_alone(var, called, Want::Value), range);
            }
            (self.expr(&value, Want::Value), range)
        };
        let mut arguments = Vec::with_capacity(arity);
        arguments.extend(args.values().enumerate().map(argument));
        arguments
    }

    fn apply(&mut self, function: Node, mut given: Vec<Argument>, at: Origin, want: Want) -> Node {
        let arity = given.len();
        let parameter = |index| self.graph.part(function, Part::Parameter(arity, index));
        let parameters = SmallVec::<[_; 8]>::from_iter((0..arity).map(parameter));
        self.check_arguments(&parameters, &mut given, at);
        // The other arguments show what a `fun` will be given.
        for is_fun in [false, true] {
            for (&parameter, &(value, _)) in parameters.iter().zip(&given) {
                if self.funs.contains_key(&value) == is_fun
                    && (!is_fun || self.check_parameters(value, parameter, at))
                {
                    self.graph.unify(parameter, value);
                }
            }
        }
        self.run(function, arity, at, Some(want))
    }

    /// The result of a function. With no `want`, it is not known how many values the call leaves.
    fn run(&mut self, function: Node, arity: usize, at: Origin, want: Option<Want>) -> Node {
        let parts = [Part::Result, Part::Count, Part::Effect];
        let [result, count, effect] = parts.map(|part| self.graph.part(function, part(arity)));
        self.perform(effect);
        match want.filter(|_| !self.graph.has(count, |fact| *fact == Fact::Uncounted)) {
            Some(want) => self.give_as(count, at, want),
            None => self.take_from_stack(),
        }
        result
    }

    /// `called` is the number of arguments that its value is known to be called with.
    pub fn run_alone(&mut self, var: &flat::Var, called: Option<usize>, want: Want) -> Node {
        let origin = self.at(var.syntax());
        // As a statement, it may take what earlier ones left.
        let is_statement = var.syntax().parent_kind() == SyntaxKind::Block;
        match self.callee(&var.name(), origin) {
            Callee::Block(_, root, Takes::Listed(takes @ 1..)) => {
                if !is_statement {
                    self.uncalled(origin, takes);
                }
                self.run(root, takes, origin, None)
            }
            Callee::Block(_, root, _) => {
                let [result, count] =
                    [Part::Result(0), Part::Count(0)].map(|it| self.graph.part(root, it));
                let is_no_function = self.graph.has(count, |fact| *fact == Fact::Gives(0))
                    || self.graph.has(result, |fact| matches!(fact, Fact::Int | Fact::Made(..)));
                if called == Some(0) && is_no_function {
                    self.uncalled(origin, 0);
                    return self.graph.fresh();
                }
                self.run(root, 0, origin, Some(want))
            }
            Callee::Core(item) => {
                let takes = depths(self.db, item).takes;
                if let Some(takes @ 1..) = takes.filter(|_| takes == called) {
                    self.uncalled(origin, takes);
                }
                self.call_core(Some(item), 0, origin, want)
            }
            Callee::Unknown => self.call_core(None, 0, origin, want),
        }
    }

    /// Warns of a definition that stands where a function was meant.
    fn uncalled(&mut self, origin: Origin, takes: usize) {
        let name = self.text(origin.item, origin.head);
        let few = ["x", "y", "z", "w"].map(String::from).into_iter();
        let names = few.chain((1..).map(|number| format!("x{number}"))).filter(|it| it != name);
        let list = Vec::from_iter(names.take(takes)).join(", ");
        let wrapped = format!("fun({list}) {name}({list})");
        let message = match takes {
            0 => format!("`{name}` is run here, but a function is needed"),
            _ => format!("`{name}` takes {}, but gets none", counted(takes, "argument")),
        };
        let help = format!("a definition alone is run; to pass it as a value, write `{wrapped}`");
        let fix = Fix::Edit(
            format!("Change to `{wrapped}`"),
            vec![TextEdit::replace(origin.head, wrapped)],
        );
        self.warn(origin.item, Warning::mismatch(origin.head, message, help).with_fix(fix));
    }

    fn miscounted_call(&mut self, call: &flat::Call, callee: (ItemId, Node, Takes), at: Origin) {
        let (item, root, takes) = callee;
        let (name, given) = (self.text(at.item, at.head), call.args().values().count());
        let gets = if given == 0 { "none".into() } else { given.to_string() };
        let warning = if let Takes::Listed(takes) = takes {
            let plural = if takes == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {takes} argument{plural}, but gets {gets}");
            let result = self.graph.part(root, Part::Result(takes));
            let help = match given.checked_sub(takes) {
                None => "add the missing arguments",
                Some(more) if self.graph.has(result, |fact| *fact == Fact::Fun(more)) => {
                    &format!("it gives a function, which needs a list of its own: `{name}(…)(…)`")
                }
                Some(_) => "what it does not take stays on the stack",
            };
            Warning::mismatch(at.head, message, help)
        } else {
            let message = format!("`{name}` takes no argument, but gets {gets}");
            let result = self.graph.part(root, Part::Result(0));
            let warning = |help: String| Warning::new(Code::ArgumentCount, at.head, message, help);
            if self.graph.has(result, |fact| *fact == Fact::Fun(given)) {
                let edits = vec![TextEdit::insert(at.head.end(), "()")];
                warning(format!(
                    "it gives a function: call that with `{name}()(…)`, or define `{name}(…) = {{ … }}`"
                ))
                .with_fix(Fix::Edit(format!("Call the function that `{name}` gives"), edits))
            } else {
                warning(format!("to give it parameters, define `{name}(…) = {{ … }}`"))
            }
        };
        self.warn(at.item, warning.see(Origin { owner: Some(item), ..at }, "it is defined here"));
    }
}
