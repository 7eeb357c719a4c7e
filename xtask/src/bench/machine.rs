//! `fmc run` beside CPython, as whole processes.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use xshell::{Cmd, Shell, cmd};

use super::{figure, header, median, ratio, row};
use crate::system;

const RUNS: usize = 5;

/// A label, and one program in both languages.
const TWINS: [(&str, &str, &str); 4] = [
    (
        "sum of 10,000,000 numbers",
        "main = { var n = 10000000; var sum = 0;
           while !n > 0 do { sum := !sum + !n; n := !n - 1 }; print !sum }",
        "def main():
            n, total = 10000000, 0
            while n > 0:
                total += n
                n -= 1
            print(total)",
    ),
    (
        "recursive calls (Takeuchi)",
        "tak(x, y, z) = {
           if y < x then tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) else z }\n\
         main = { print tak(27, 18, 9) }",
        "def main():
            def tak(x, y, z):
                return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) if y < x else z
            print(tak(27, 18, 9))",
    ),
    (
        "closures",
        "adder(n) = { fun(x) x + n }\n\
         main = { var n = 3000000; var sum = 0;
           while !n > 0 do { let f = adder(!n); sum := f(!sum); n := !n - 1 }; print !sum }",
        "def main():
            def adder(n):
                return lambda x: x + n
            n, total = 3000000, 0
            while n > 0:
                total = adder(n)(total)
                n -= 1
            print(total)",
    ),
    (
        "building and summing lists",
        "type List(t) = () => ().Nil + List(t) t.Cons\n\
         upTo : Int => List(Int)\n\
         upTo(n) = { if n == 0 then Nil else Cons(n, upTo(n - 1)) }\n\
         sum : List(Int) => Int\n\
         sum(list) = { case list of { Nil -> 0, Cons(head, tail) -> head + sum(tail) } }\n\
         main = { var n = 5000; var all = 0;
           while !n > 0 do { all := !all + sum(upTo(500)); n := !n - 1 }; print !all }",
        "def main():
            def up_to(n):
                return None if n == 0 else (n, up_to(n - 1))
            def add(cell):
                return 0 if cell is None else cell[0] + add(cell[1])
            print(sum(add(up_to(500)) for _ in range(5000)))",
    ),
];

pub fn run(sh: &Shell, fmc: &Path) -> Result<()> {
    let python = system::PYTHON.program(sh)?;
    // What is on `PATH` may be a wrapper that takes long to start.
    let python = cmd!(sh, "{python} -c 'import sys; print(sys.executable)'").read()?;
    let version = cmd!(sh, "{python} --version").read()?;
    header(&format!("The machine beside {version}, ms"), &["fmc", "CPython", "ratio"]);
    for (label, ours, theirs) in TWINS {
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..RUNS {
            let ours = timed(cmd!(sh, "{fmc} run -").stdin(ours), &mut times[0])?;
            let script = format!("{theirs}\nmain()");
            let theirs = timed(cmd!(sh, "{python} -").stdin(script), &mut times[1])?;
            ensure!(ours == theirs, "{label}: fmc printed {ours}, and Python {theirs}");
        }
        let [ours, theirs] = times.map(median).map(Some);
        row(label, [figure(ours), figure(theirs), ratio(ours, theirs)]);
    }
    Ok(())
}

fn timed(command: Cmd, times: &mut Vec<f64>) -> Result<String> {
    let start = Instant::now();
    let output = command.read()?;
    times.push(start.elapsed().as_secs_f64() * 1e3);
    Ok(output)
}
