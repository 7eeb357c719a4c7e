//! The one way in for front ends: a line for each feature, which names the function that has it.

use std::ops::Deref;

use fmc_calculus::term::Name;
use rowan::{TextRange, TextSize};

use crate::base::diagnostic::Diagnostic;
use crate::base::edit::TextEdit;
use crate::base::{FileId, FileRange};
use crate::db::{Cancelled, Database, Host, ItemId, Snapshot};
use crate::diagnostics::file;
use crate::ide::actions::refactor::expand;
use crate::ide::actions::refactor::typed::signature;
use crate::ide::actions::{self, Action, ActionKind};
use crate::ide::derivation::{self, Derived};
use crate::ide::live_view::{Exploration, Move, Point, explore, memory, point};
use crate::ide::navigate::{
    Call, Fold, Highlight, Symbol, calls, definition, folding, highlights, references, rename,
    selection, symbols,
};
use crate::ide::semantic_tokens::{self, Token};
use crate::ide::{
    Completions, Hint, HintKinds, Hover, SignatureHelp, answers, completion, format, hover,
    inlay_hints, signature_help, types,
};
use crate::resolve;
use crate::run::claims::{self, Decided, Known, known};
use crate::run::debug::{self, Debugger};
use crate::run::{Checks, Linked, Refusal, Runnable, Runner, check, link, runnable};

/// A cheap snapshot of all files. Every feature takes and returns byte offsets.
#[derive(Clone)]
pub struct Analysis(Snapshot);

impl Deref for Analysis {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        &self.0
    }
}

impl Default for Host {
    fn default() -> Host {
        Host::with_storage(salsa::Storage::default())
    }
}

impl Host {
    pub(crate) fn with_storage(storage: salsa::Storage<Database>) -> Host {
        Host::new(storage, resolve::PRELUDE, resolve::release)
    }

    pub fn analysis(&self) -> Analysis {
        Analysis(self.snapshot())
    }
}

impl Analysis {
    /// Runs a request, which ends early with an error if the host writes or it is cancelled.
    pub fn catch<T>(&self, request: impl FnOnce(&Analysis) -> T) -> Result<T, Cancelled> {
        self.0.catch(|_| request(self))
    }

    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        self.with_failed_claims(file, self.code_diagnostics(file), None)
    }

    /// All but those of claims that do not hold.
    pub fn code_diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        file::diagnostics(self, file)
    }

    pub fn with_failed_claims(
        &self,
        file: FileId,
        others: Vec<Diagnostic>,
        known: Option<&Known>,
    ) -> Vec<Diagnostic> {
        claims::with_failures(self, file, others, known)
    }

    pub fn answers(&self, file: FileId, range: TextRange, known: Option<&Known>) -> Vec<Hint> {
        answers::hints(self, file, range, known)
    }

    pub fn glance_at_claims(&self, file: FileId, old: &Known) -> (Known, Vec<ItemId>) {
        known::glance(self, file, old)
    }

    pub fn decide_claim(&self, claim: ItemId, old: &Known) -> Known {
        known::decide(self, claim, old)
    }

    pub fn derivation_at(
        &self,
        file: FileId,
        offset: TextSize,
        options: &derivation::Options,
    ) -> Option<(Option<Name>, Result<Derived, String>)> {
        derivation::at(self, file, offset, options)
    }

    pub fn may_derive(&self, file: FileId, offset: TextSize) -> bool {
        derivation::may_derive(self, file, offset)
    }

    pub fn derivation_of(
        &self,
        file: FileId,
        name: &str,
        options: &derivation::Options,
    ) -> Result<Derived, String> {
        derivation::of_name(self, file, name, options)
    }

    pub fn certify(&self, file: FileId) -> (usize, Vec<(TextRange, String)>) {
        derivation::certify(self, file)
    }

    pub fn claims(&self, file: FileId) -> Vec<Decided> {
        claims::claims(self, file)
    }

    #[doc(hidden)]
    pub fn may_have_errors(&self, file: FileId) -> bool {
        file::may_have_errors(self, file)
    }

    pub fn name_diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        file::name_diagnostics(self, file)
    }

    pub fn types(&self, file: FileId) -> Vec<(Option<Name>, String)> {
        types::types(self, file)
    }

    pub fn actions(&self, file: FileId, range: TextRange, kinds: &[ActionKind]) -> Vec<Action> {
        actions::actions(self, file, range, kinds)
    }

    pub fn action_edits(
        &self,
        file: FileId,
        action: &Action,
    ) -> Result<Vec<TextEdit>, actions::Refusal> {
        actions::action::edits(self, file, action)
    }

    pub fn expand(&self, file: FileId) -> String {
        expand::expand(self, file)
    }

    pub fn completions(&self, file: FileId, offset: TextSize) -> Completions {
        completion::completions(self, file, offset)
    }

    pub fn format(&self, file: FileId, within: Option<TextRange>) -> Vec<TextEdit> {
        format::format(self, file, within)
    }

    pub fn hover(&self, file: FileId, offset: TextSize) -> Option<Hover> {
        hover::hover(self, file, offset)
    }

    pub fn inlay_hints(&self, file: FileId, range: TextRange, kinds: HintKinds) -> Vec<Hint> {
        inlay_hints::inlay_hints(self, file, range, kinds)
    }

    pub fn hinted_signature(&self, file: FileId, at: TextSize) -> Option<Result<TextEdit, String>> {
        signature::for_hint(self, file, at)
    }

    pub fn explore(
        &self,
        file: FileId,
        selection: TextRange,
        moves: &[Move],
    ) -> Result<Option<Exploration>, String> {
        explore::explore(self, file, selection, moves)
    }

    pub fn memory_view(&self, file: FileId, offset: TextSize) -> Option<Point> {
        memory::memory_view(self, file, offset)
    }

    pub fn point(&self, file: FileId, offset: TextSize) -> Option<Point> {
        point::point(self, file, offset)
    }

    pub fn call_item(&self, file: FileId, offset: TextSize) -> Option<Symbol> {
        calls::call_item(self, file, offset)
    }

    pub fn incoming_calls(&self, file: FileId, offset: TextSize) -> Vec<Call> {
        calls::incoming_calls(self, file, offset)
    }

    pub fn outgoing_calls(&self, file: FileId, offset: TextSize) -> Vec<Call> {
        calls::outgoing_calls(self, file, offset)
    }

    pub fn definition(&self, file: FileId, offset: TextSize) -> Vec<FileRange> {
        definition::definition(self, file, offset)
    }

    pub fn folding_ranges(&self, file: FileId) -> Vec<Fold> {
        folding::folding_ranges(self, file)
    }

    pub fn highlights(&self, file: FileId, offset: TextSize) -> Vec<Highlight> {
        highlights::highlights(self, file, offset)
    }

    pub fn references(
        &self,
        file: FileId,
        offset: TextSize,
        with_declaration: bool,
    ) -> Vec<FileRange> {
        references::references(self, file, offset, with_declaration)
    }

    pub fn prepare_rename(&self, file: FileId, offset: TextSize) -> Result<TextRange, String> {
        rename::prepare_rename(self, file, offset)
    }

    pub fn rename(
        &self,
        file: FileId,
        offset: TextSize,
        new: &str,
    ) -> Result<Vec<(FileId, Vec<TextEdit>)>, String> {
        rename::rename(self, file, offset, new)
    }

    pub fn selection_ranges(&self, file: FileId, offset: TextSize) -> Vec<TextRange> {
        selection::selection_ranges(self, file, offset)
    }

    pub fn document_symbols(&self, file: FileId) -> Vec<Symbol> {
        symbols::document_symbols(self, file)
    }

    pub fn workspace_symbols(&self, query: &str) -> Vec<Symbol> {
        symbols::workspace_symbols(self, query)
    }

    pub fn semantic_tokens(&self, file: FileId, range: Option<TextRange>) -> Vec<Token> {
        semantic_tokens::semantic_tokens(self, file, range)
    }

    pub fn signature_help(&self, file: FileId, offset: TextSize) -> Option<SignatureHelp> {
        signature_help::signature_help(self, file, offset)
    }

    pub fn debugger(&self, linked: &Linked, input: Vec<i64>, seed: u64) -> Option<Debugger> {
        debug::debugger(self, linked, input, seed)
    }

    pub fn runnables(&self, file: FileId) -> Vec<Runnable> {
        runnable::runnables(self, file)
    }

    pub fn runner(
        &self,
        file: FileId,
        name: Option<&str>,
        checks: Checks,
    ) -> Result<Runner, Refusal> {
        check::runner(self, file, name, checks)
    }

    pub fn program(&self, file: FileId) -> Linked {
        link::program(self, file)
    }
}
