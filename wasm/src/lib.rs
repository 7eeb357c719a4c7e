//! The functions that the WebAssembly module exports. It imports none. `editors/engine` calls them.
//!
//! The host writes JSON at the address that [`input`] gives, and calls a function that takes it. After
//! each call, and after a trap, it finds a JSON array of messages at [`output`].

#![expect(unsafe_code, reason = "an export needs `no_mangle`; there is no unsafe block")]

mod engine;

use std::cell::RefCell;

use serde_json::{Value, json};

use self::engine::Engine;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::new(Engine::new());
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static OUTPUT: RefCell<String> = const { RefCell::new(String::new()) };
}

/// The module has no other source of randomness than `seed`.
#[unsafe(no_mangle)]
pub extern "C" fn start(seed: u32) {
    fastrand::seed(seed.into());
    std::panic::set_hook(Box::new(|panic| {
        OUTPUT.set(json!([{ "panic": panic.to_string() }]).to_string())
    }));
}

/// Makes room for the next message.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: usize) -> *mut u8 {
    INPUT.set(vec![0; length]);
    INPUT.with_borrow_mut(|input| input.as_mut_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn output() -> *const u8 {
    OUTPUT.with_borrow(|output| output.as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn output_length() -> usize {
    OUTPUT.with_borrow(String::len)
}

/// Takes a message for the language server.
#[unsafe(no_mangle)]
pub extern "C" fn lsp() {
    call(|engine| engine.server.receive(&INPUT.take()));
}

/// Takes a message for the debug adapter of a session, which starts with its first message.
#[unsafe(no_mangle)]
pub extern "C" fn dap(session: u32) {
    call(|engine| engine.debug(session, &INPUT.take()));
}

/// Takes an object that has, by URI, the text of each changed file, or `null` for a deleted one.
#[unsafe(no_mangle)]
pub extern "C" fn files() {
    call(|engine| engine.set_files(&INPUT.take()));
}

/// Takes a job that another instance has handed out, and answers with its `outcome`, or a `cause`.
#[unsafe(no_mangle)]
pub extern "C" fn job() {
    call(|engine| engine.run_job(&INPUT.take()));
}

/// Takes that answer, with the `id` of the job.
#[unsafe(no_mangle)]
pub extern "C" fn finished() {
    call(|engine| engine.finish_job(&INPUT.take()));
}

/// Does a little of the work that no message asks for, and tells whether there may be more.
#[unsafe(no_mangle)]
pub extern "C" fn work(may_be_slow: bool) -> bool {
    call(|engine| engine.work(may_be_slow))
}

/// Whether some work is left that may hold up the next message.
#[unsafe(no_mangle)]
pub extern "C" fn has_slow_work() -> bool {
    ENGINE.with_borrow(|engine| engine.server.has_slow_work())
}

fn call<T>(action: impl FnOnce(&mut Engine) -> T) -> T {
    OUTPUT.set("[]".into());
    let (result, messages) =
        ENGINE.with_borrow_mut(|engine| (action(engine), engine.take_output()));
    OUTPUT.set(Value::Array(messages).to_string());
    result
}
