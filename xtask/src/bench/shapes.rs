//! Programs that are large in one way each. `$` marks where the benchmark types.

pub struct Shape {
    pub name: &'static str,
    /// The larger of its two sizes.
    pub size: usize,
    /// The text of `main.fmc`.
    pub text: fn(usize) -> String,
    /// The texts of `0.fmc`, `1.fmc` and so on.
    pub others: fn(usize) -> Vec<String>,
    pub typed: &'static str,
    pub has_errors: bool,
}

const fn shape(name: &'static str, size: usize, text: fn(usize) -> String) -> Shape {
    Shape { name, size, text, others: |_| Vec::new(), typed: "0", has_errors: false }
}

pub const ALL: &[Shape] = &[
    shape("definitions", 100_000, definitions),
    Shape { typed: "]\nadded = [", ..shape("new-definition", 100_000, new_definition) },
    shape("chain", 100_000, chain),
    Shape { typed: "].[1]a.[2", ..shape("scheme", 100_000, scheme) },
    shape("signatures", 100_000, signatures),
    shape("higher-order", 10_000, higher_order),
    shape("recursive-group", 10_000, recursive_group),
    Shape { has_errors: true, ..shape("errors", 10_000, errors) },
    shape("steps", 100_000, steps),
    shape("statements", 10_000, statements),
    shape("names", 10_000, names),
    shape("cases", 1000, cases),
    shape("locations", 200, locations),
    Shape { others: importers, ..shape("importers", 1000, |_| "shared = [7$].+\n".into()) },
    Shape { others: libraries, ..shape("imports", 1000, imports) },
];

pub fn mark(is_here: bool) -> &'static str {
    if is_here { "$" } else { "" }
}

/// Two earlier definitions: one that keeps the calls shallow, and one from anywhere.
pub fn callees(k: usize) -> (usize, usize) {
    (k / 2, ((k as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) as usize % k.max(1))
}

/// A line for each number up to `count`. One in the middle is given the mark.
fn lines(count: usize, line: impl Fn(usize, &str) -> String) -> String {
    (1..=count).map(|k| line(k, mark(k == count / 2)) + "\n").collect()
}

/// Definitions of three lines, each with a conditional and two calls.
pub fn definitions(count: usize) -> String {
    let define = |k, mark: &str| {
        let (one, other) = callees(k);
        format!(
            "f{k} = <n>.([n].[{k}].> ; <big>.big\n  ; True -> [n].[7{mark}].-.f{one}\n  \
             ; False -> [n].[3].mul.f{other})"
        )
    };
    format!("f0 = <n>.(\n  [n]\n)\n{}", lines(count, define))
}

fn new_definition(count: usize) -> String {
    format!("first = [7$]\n{}", definitions(count).replace('$', ""))
}

/// Each definition calls the last, and the edit is in the one that all of them reach.
fn chain(count: usize) -> String {
    format!("f0 = [7$].+\n{}", lines(count, |k, _| format!("f{k} = [1].+.f{}", k - 1)))
}

/// The edit changes the type of every definition.
fn scheme(count: usize) -> String {
    format!("base = [7$].+\n{}", lines(count, |k, _| format!("f{k} = [{k}].mul.base")))
}

fn signatures(count: usize) -> String {
    let define = |k, mark: &str| format!("f{k} : Step\nf{k} = [7{mark}].+.f{}", k - 1);
    format!("type Step = Int => Int\nf0 = *\n{}", lines(count, define))
}

/// Each definition passes its function on twice.
fn higher_order(count: usize) -> String {
    let define = |k, _: &str| format!("h{k} = <f>.([f].h{0} ; [f].h{0})", k - 1);
    let uses = format!("main = [[7$].drop].h{count}");
    format!("h0 = <f>.f\n{}{uses}\n", lines(count, define))
}

fn recursive_group(count: usize) -> String {
    lines(count, |k, mark| {
        format!("f{k}(n) = {{ if n < 7{mark} then n else f{}(n - 1) }}", k % count + 1)
    })
}

fn errors(count: usize) -> String {
    lines(count, |k, mark| match k % 2 {
        0 => format!("f{k}(n) = {{ if n < 7{mark} then n }}"),
        _ => format!("f{k} = [7{mark}].missing{k}"),
    })
}

fn steps(count: usize) -> String {
    format!("main = [0]\n{}  .print\n", lines(count / 2, |_, mark| format!("  .[7{mark}].+")))
}

fn statements(count: usize) -> String {
    let statement = |k, mark: &str| format!("  if !c < {k} then c := !c + 7{mark};");
    format!("main = {{\n  var c = 0;\n{}  print !c\n}}\n", lines(count, statement))
}

/// Every name stays in scope to the end.
fn names(count: usize) -> String {
    let bind = |k, mark: &str| format!("  .[x{}].[7{mark}].+.<x{k}>", k - 1);
    format!("main = [0].<x0>\n{}  .[x{count}].print\n", lines(count, bind))
}

fn cases(count: usize) -> String {
    let case = |k, mark: &str| format!("  ; C{k} -> [7{mark}].[{k}].+");
    format!("pick = <c>.(c\n{})\nmain = [C1].pick.print\n", lines(count, case))
}

fn locations(count: usize) -> String {
    let fill = lines(count, |k, _| format!("  .[0]l{k}"));
    let step = |k, mark: &str| format!("  ; l{k}<x>.[x].[7{mark}].+.<y>.[y]l{k}.[y].print");
    format!("bump = *\n{}main = *\n{fill}  .bump.bump\n", lines(count, step))
}

fn importers(count: usize) -> Vec<String> {
    (0..count).map(|k| format!("import \"main.fmc\"\nuse = [{k}].shared\n")).collect()
}

fn imports(count: usize) -> String {
    let imports = lines(count, |k, _| format!("import \"{}.fmc\"", k - 1));
    imports + &lines(count, |k, mark| format!("use{k} = [7{mark}].library{}", k - 1))
}

fn libraries(count: usize) -> Vec<String> {
    (0..count).map(|k| format!("library{k} = [{k}].+\n")).collect()
}
