//! Random programs, whole and broken, for the property tests of this crate and those above it.

use fastrand::Rng;

use crate::{SyntaxKind, lex};

// In these templates `§T` is a term, `§C` a chain, `§E` an expression, `§A` an operand and `§S`
// some statements. The first few of each list hold nothing further.
const TERMS: &[&str] =
    &["§C", "§C", "§T ; §C", "§T ; Err -> §C", "§T ; 0 -> §C", "§T ; finally §C"];
const CHAINS: &[&str] = &[
    "x",
    "somewhatLongName",
    "*",
    "Err",
    "-3",
    "\"a b\"",
    "+",
    "<",
    "mul",
    "?",
    "[]",
    "c<y>",
    "coin<x>",
    "<_>",
    "[§T].§C",
    "[§T]c",
    "<x>.§C",
    "<mul>.§C",
    "f.§C",
    "(§T)",
    "(§T)^Err",
    "(§T)*.§C",
    "{ §S }",
    "{ §S }.§C",
];
const STATEMENTS: &[&str] = &[
    "§E",
    "§E",
    "§E; §S",
    "let x = §E; §S",
    "let y = §E; §S",
    "var c = §E; §S",
    "let Cons(x, Cons(_, y)) = §E; §S",
];
const EXPRESSIONS: &[&str] = &[
    "§A",
    "return",
    "throw Err",
    "§A",
    "§A + §A",
    "§A * §A - §A",
    "§A ++ §A + §A",
    "§A / §A",
    "§A % 2",
    "§A < §A",
    "§A and §A or §A",
    "not §A",
    "- §A",
    "c := §E",
    "print §E",
    "return §E",
    "throw Err(§E)",
    "if §E then §E",
    "if §A then §A else §E",
    "while §A do §E",
    "while §A do { §E; break }",
    "do { if §A then continue; §S } while §A",
    "case §E of { None -> §E, Cons(x, y) -> §E }",
    "case §E of { Some(Some(x)) -> §E, Some(None) -> §A, None -> §A }",
    "case §A of { 0 -> §E, -1 -> §A, y -> §E }",
    "try §A catch Err(x) §E",
    "try §A catch DivZero §A",
    "try §A finally §E",
    "try §A catch Err(x) §A finally §E",
    "fun(x, y) §E",
];
const OPERANDS: &[&str] = &[
    "1",
    "x",
    "y",
    "somewhatLongName",
    "true",
    "None",
    "\"hi\"",
    "!c",
    "read",
    "sample",
    "coin",
    "{}",
    "(§E)",
    "(§E)",
    "{ §S }",
    "f(§E)",
    "x(§E, §E, §A)",
    "f(§A)(§E)",
    "Cons(§E, §E)",
    "`§T`",
];

/// A few definitions and bare terms, with every form of term and block.
pub fn program(rng: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..3) {
        let item = ["f = §T\n", "g(x, y) = { §S }\n", "§T\n", "{ §S }\n"][rng.usize(..4)];
        if rng.u8(..10) == 0 {
            text += "data List(t) = Nil | Cons(t, List(t))\nnil = [Nil]\n";
        }
        if rng.u8(..4) == 0 && !text.contains("stream") {
            text += "stream coin : Bool\ntoss = coin<b>.[b]\n";
        }
        let depth = rng.usize(3..11);
        fill(rng, item, depth, pick, &mut text);
    }
    text
}

fn pick(rng: &mut Rng, sort: &str, depth: usize) -> &'static str {
    let (options, leaves) = match sort {
        "T" => (TERMS, 1),
        "C" => (CHAINS, 14),
        "S" => (STATEMENTS, 1),
        "E" => (EXPRESSIONS, 3),
        _ => (OPERANDS, 12),
    };
    options[rng.usize(..if depth == 0 { leaves } else { options.len() })]
}

/// Writes a template, with what `pick` gives for the letter after each `§` at that depth.
pub fn fill(
    rng: &mut Rng,
    template: &str,
    depth: usize,
    pick: fn(&mut Rng, &str, usize) -> &'static str,
    text: &mut String,
) {
    let mut pieces = template.split('§');
    text.extend(pieces.next());
    for piece in pieces {
        let (sort, after) = piece.split_at(1);
        let option = pick(rng, sort, depth);
        fill(rng, option, depth.saturating_sub(1), pick, text);
        text.push_str(after);
    }
}

/// The same tokens, with numbered comments and line breaks in gaps where they change nothing.
pub fn scatter(rng: &mut Rng, text: &str) -> String {
    use SyntaxKind::*;
    let (mut result, mut last) = (String::new(), Whitespace);
    let rarity = rng.usize(1..20);
    for (index, (kind, token)) in lex(text).enumerate() {
        let must_touch = matches!(
            (last, kind),
            (RBracket, Name) | (Name | Upper, Less | LParen) | (Minus, Int) | (RParen, LParen)
        );
        let is_head = matches!(kind, Eq | Colon) || result.is_empty() || result.ends_with('\n');
        let in_head = !result.rsplit('\n').next().is_some_and(|line| line.contains(['=', ' ']));
        let is_params = in_head || last == Comma || kind == RParen && last == Name;
        if !(must_touch || is_head || is_params || kind.is_trivia()) && rng.usize(..rarity) == 0 {
            let gap =
                [" -- #\n ", "\n -- #\n ", "\n\n -- #\n -- #\n\n ", "\n ", "\n\n "][rng.usize(..5)];
            result += &gap.replace('#', &index.to_string());
        }
        result += token;
        last = kind;
    }
    result
}

const PIECES: &str = "[ ] ( ) { } ` < > <x> a<y> . .. ; -> => ^ * ? = : := , ! - + ++ ≡ == x f a _ ε Err \
    Int 0 -3 99999999999999999999 \" \"a\" \\ -- let var if then else case of while do break continue \
    return throw try catch finally fun print read and or not true type data stream | import otherwise #type #run #equal |- \\top #! @ # λ 𝔼 ⟨ ⟩ → ⊤ \
    \u{feff} \u{a0} \r \n \n \r\n \t";

pub(crate) fn boundary(rng: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

pub(crate) fn noise(rng: &mut Rng, length: usize) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    (0..length)
        .flat_map(|_| [pieces[rng.usize(..pieces.len())], ["", " "][rng.usize(..2)]])
        .collect()
}

/// Noise, or the text after a few slips.
pub fn garble(rng: &mut Rng, text: &str) -> String {
    if rng.usize(..3) == 0 {
        return noise(rng, 40);
    }
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..12) {
        let start = boundary(rng, &text);
        let end = text.floor_char_boundary(start + rng.usize(..6));
        let length = rng.usize(..3);
        text.replace_range(start..end, &noise(rng, length));
    }
    text
}
