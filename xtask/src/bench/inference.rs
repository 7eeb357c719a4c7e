//! `fmc check` and `fmc type` beside OCaml's type checker, on functional code without annotations.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

use super::{figure, header, ratio, row};
use crate::system;

const COPIES: usize = 100;
/// The system counts a child's time in hundredths of a second, so that of several runs is summed.
const RUNS: usize = 10;

const TYPES: [&str; 2] = [
    "type List(t) = () => ().Nil + List(t) t.Cons
type Maybe(t) = () => ().Nothing + t.Just
type Heap(t) = () => ().Empty + Heap(t) Heap(t) t Int.Fork
type Table(t) = () => ().Leaf + Table(t) t Int Table(t) Bool.Branch
",
    "type 't seq = Nil | Cons of 't * 't seq
type 't maybe = Nothing | Just of 't
type 't heap = Empty | Fork of int * 't * 't heap * 't heap
type 't table = Leaf | Branch of bool * 't table * int * 't * 't table
",
];

/// Lists, a leftist heap, a red-black table and their users. `@` is the number of the copy.
const TWINS: [[&str; 2]; 19] = [
    [
        "upto@(a, b) = { if a > b then Nil else Cons(a, upto@(a + 1, b)) }",
        "upto@ a b = if a > b then Nil else Cons (a, upto@ (a + 1) b)",
    ],
    [
        "apply@(f, s) = { case s of { Nil -> Nil, Cons(x, r) -> Cons(f(x), apply@(f, r)) } }",
        "apply@ f s = match s with Nil -> Nil | Cons (x, r) -> Cons (f x, apply@ f r)",
    ],
    [
        "reduce@(f, z, s) = { case s of { Nil -> z, Cons(x, r) -> reduce@(f, f(z, x), r) } }",
        "reduce@ f z s = match s with Nil -> z | Cons (x, r) -> reduce@ f (f z x) r",
    ],
    [
        "rank@(h) = { case h of { Empty -> 0, Fork(n, _, _, _) -> n } }",
        "rank@ h = match h with Empty -> 0 | Fork (n, _, _, _) -> n",
    ],
    [
        "fork@(x, a, b) = {
          if rank@(a) < rank@(b) then Fork(rank@(a) + 1, x, b, a) else Fork(rank@(b) + 1, x, a, b) }",
        "fork@ x a b =
          if rank@ a < rank@ b then Fork (rank@ a + 1, x, b, a) else Fork (rank@ b + 1, x, a, b)",
    ],
    [
        "meld@(less, g, h) = { case g of { Empty -> h, Fork(_, x, a, b) ->
          case h of { Empty -> g, Fork(_, y, c, d) ->
            if less(x, y) then fork@(x, a, meld@(less, b, h)) else fork@(y, c, meld@(less, g, d)) } } }",
        "meld@ less g h = match g with Empty -> h | Fork (_, x, a, b) ->
          match h with Empty -> g | Fork (_, y, c, d) ->
            if less x y then fork@ x a (meld@ less b h) else fork@ y c (meld@ less g d)",
    ],
    [
        "drain@(less, h) = { case h of { Empty -> Nil,
          Fork(_, x, a, b) -> Cons(x, drain@(less, meld@(less, a, b))) } }",
        "drain@ less h = match h with Empty -> Nil
          | Fork (_, x, a, b) -> Cons (x, drain@ less (meld@ less a b))",
    ],
    [
        "sort@(less, s) = {
          drain@(less, reduce@(fun(h, x) meld@(less, h, Fork(1, x, Empty, Empty)), Empty, s)) }",
        "sort@ less s =
          drain@ less (reduce@ (fun h x -> meld@ less h (Fork (1, x, Empty, Empty))) Empty s)",
    ],
    [
        "red@(t) = { case t of { Leaf -> false, Branch(c, _, _, _, _) -> c } }",
        "red@ t = match t with Leaf -> false | Branch (c, _, _, _, _) -> c",
    ],
    [
        "paint@(c, t) = { case t of { Leaf -> t, Branch(_, l, k, v, r) -> Branch(c, l, k, v, r) } }",
        "paint@ c t = match t with Leaf -> t | Branch (_, l, k, v, r) -> Branch (c, l, k, v, r)",
    ],
    [
        "lean@(c, l, k, v, r) = { case r of { Leaf -> Branch(c, l, k, v, r), Branch(d, a, j, w, b) ->
          if d and not red@(l) then Branch(c, Branch(true, l, k, v, a), j, w, b)
          else Branch(c, l, k, v, r) } }",
        "lean@ c l k v r = match r with Leaf -> Branch (c, l, k, v, r) | Branch (d, a, j, w, b) ->
          if d && not (red@ l) then Branch (c, Branch (true, l, k, v, a), j, w, b)
          else Branch (c, l, k, v, r)",
    ],
    [
        "raise@(t) = { case t of { Leaf -> t, Branch(c, l, k, v, r) ->
          case l of { Leaf -> t, Branch(d, a, j, w, b) ->
            if d and red@(a) then Branch(c, a, j, w, Branch(true, b, k, v, r)) else t } } }",
        "raise@ t = match t with Leaf -> t | Branch (c, l, k, v, r) ->
          match l with Leaf -> t | Branch (d, a, j, w, b) ->
            if d && red@ a then Branch (c, a, j, w, Branch (true, b, k, v, r)) else t",
    ],
    [
        "split@(t) = { case t of { Leaf -> t, Branch(_, l, k, v, r) ->
          if red@(l) and red@(r) then Branch(true, paint@(false, l), k, v, paint@(false, r)) else t } }",
        "split@ t = match t with Leaf -> t | Branch (_, l, k, v, r) ->
          if red@ l && red@ r then Branch (true, paint@ false l, k, v, paint@ false r) else t",
    ],
    [
        "place@(t, k, v) = { case t of { Leaf -> Branch(true, t, k, v, t), Branch(c, l, j, w, r) ->
          if k < j then split@(raise@(lean@(c, place@(l, k, v), j, w, r)))
          else if j < k then split@(raise@(lean@(c, l, j, w, place@(r, k, v))))
          else Branch(c, l, k, v, r) } }",
        "place@ t k v = match t with Leaf -> Branch (true, t, k, v, t) | Branch (c, l, j, w, r) ->
          if k < j then split@ (raise@ (lean@ c (place@ l k v) j w r))
          else if j < k then split@ (raise@ (lean@ c l j w (place@ r k v)))
          else Branch (c, l, k, v, r)",
    ],
    [
        "store@(t, k, v) = { paint@(false, place@(t, k, v)) }",
        "store@ t k v = paint@ false (place@ t k v)",
    ],
    [
        "find@(t, k) = { case t of { Leaf -> Nothing, Branch(_, l, j, v, r) ->
          if k < j then find@(l, k) else if j < k then find@(r, k) else Just(v) } }",
        "find@ t k = match t with Leaf -> Nothing | Branch (_, l, j, v, r) ->
          if k < j then find@ l k else if j < k then find@ r k else Just v",
    ],
    [
        "fetch@(t, k, z) = { case find@(t, k) of { Nothing -> z, Just(v) -> v } }",
        "fetch@ t k z = match find@ t k with Nothing -> z | Just v -> v",
    ],
    [
        "group@(key, s) = {
          reduce@(fun(t, x) store@(t, key(x), Cons(x, fetch@(t, key(x), Nil))), Leaf, s) }",
        "group@ key s =
          reduce@ (fun t x -> store@ t (key x) (Cons (x, fetch@ t (key x) Nil))) Leaf s",
    ],
    [
        "report@(n) = { reduce@(fun(a, b) a + b, 0, sort@(fun(a, b) b < a,
          fetch@(group@(fun(x) x % 7, apply@(fun(x) x * x, upto@(1, n))), 2, Nil))) }",
        "report@ n = reduce@ (fun a b -> a + b) 0 (sort@ (fun a b -> b < a)
          (fetch@ (group@ (fun x -> x mod 7) (apply@ (fun x -> x * x) (upto@ 1 n))) 2 Nil))",
    ],
];

/// The program in FMC, and in OCaml.
fn programs() -> [String; 2] {
    let in_ocaml = |text: &str| {
        let name = text.split(' ').next().unwrap_or_default();
        let keyword = if text.matches(name).count() > 1 { "let rec" } else { "let" };
        format!("{keyword} {text}\n")
    };
    let copies = [TWINS.map(|twin| format!("{}\n", twin[0])), TWINS.map(|twin| in_ocaml(twin[1]))];
    [0, 1].map(|language| {
        let copy = copies[language].concat();
        let copies = (0..COPIES).map(|number| copy.replace('@', &number.to_string()));
        TYPES[language].to_owned() + &String::from_iter(copies)
    })
}

pub fn run(sh: &Shell, fmc: &Path) -> Result<()> {
    let folder = sh.create_temp_dir()?;
    let [ours, theirs] = ["twin.fmc", "twin.ml"].map(|name| folder.path().join(name));
    for (path, program) in [&ours, &theirs].into_iter().zip(programs()) {
        sh.write_file(path, program)?;
    }
    let ocamlc = system::find("ocamlc");
    let other = match &ocamlc {
        Some(ocamlc) => format!("OCaml {}", cmd!(sh, "{ocamlc} -version").read()?),
        None => "OCaml, which is missing (Debian has it in `ocaml-nox`)".into(),
    };
    let count = COPIES * TWINS.len();
    let title = format!("Inference on {count} definitions beside {other}, ms of processor time");
    header(&title, &["fmc", "ocamlc", "ratio"]);
    for (command, flags) in [("check", &["-c", "-stop-after", "typing"][..]), ("type", &["-i"])] {
        let (mut own, mut other) = (0.0, ocamlc.as_ref().map(|_| 0.0));
        for _ in 0..RUNS {
            own += milliseconds(cmd!(sh, "{fmc} {command} {ours}"))? / RUNS as f64;
            if let (Some(ocamlc), Some(other)) = (&ocamlc, &mut other) {
                *other += milliseconds(cmd!(sh, "{ocamlc} {flags...} {theirs}"))? / RUNS as f64;
            }
        }
        row(&format!("fmc {command}"), [figure(Some(own)), figure(other), ratio(Some(own), other)]);
    }
    Ok(())
}

/// The processor time of a command that must succeed, on all its threads.
fn milliseconds(command: Cmd) -> Result<f64> {
    let before = children_ticks()?;
    command.output()?;
    Ok(10.0 * (children_ticks()? - before) as f64)
}

/// Fields 16 and 17 of the status of this process. The second field is a name in brackets.
fn children_ticks() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/stat").context("this part needs Linux")?;
    let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
    Ok(fields.skip(13).take(2).map(str::parse::<u64>).sum::<Result<_, _>>()?)
}
