//! Names, choices and text in LaTeX. Any character compiles, with no package and in any engine.

use crate::term::Choice;

/// A word or a text may break after this many characters, so that none runs off the page.
const RUN: usize = 10;

/// The command for each Greek letter from `α` on, or the Latin letter that looks the same.
const GREEK: [&str; 25] = [
    r"\alpha",
    r"\beta",
    r"\gamma",
    r"\delta",
    r"\varepsilon",
    r"\zeta",
    r"\eta",
    r"\theta",
    r"\iota",
    r"\kappa",
    r"\lambda",
    r"\mu",
    r"\nu",
    r"\xi",
    "o",
    r"\pi",
    r"\rho",
    r"\varsigma",
    r"\sigma",
    r"\tau",
    r"\upsilon",
    r"\varphi",
    r"\chi",
    r"\psi",
    r"\omega",
];

/// The same from `Α` on. Unicode has a gap where the final sigma would be.
const GREEK_CAPITALS: [&str; 25] = [
    "A",
    "B",
    r"\Gamma",
    r"\Delta",
    "E",
    "Z",
    "H",
    r"\Theta",
    "I",
    "K",
    r"\Lambda",
    "M",
    "N",
    r"\Xi",
    "O",
    r"\Pi",
    "P",
    "",
    r"\Sigma",
    "T",
    r"\Upsilon",
    r"\Phi",
    "X",
    r"\Psi",
    r"\Omega",
];

/// The letters beyond ASCII that LaTeX's default fonts can make.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ";

/// A variable, a location or an operator, for mathematics mode.
pub fn name(name: &str) -> String {
    let sign = match name {
        "<=" => r"\leq",
        ">=" => r"\geq",
        "!=" => r"\neq",
        "×" => r"\times",
        "%" => r"\%",
        "==" => "{=}{=}",
        "+" | "-" | "/" | "<" | ">" => name,
        _ => return word(r"\fmcname", name),
    };
    // In braces it gets none of the space of an infix.
    format!("{{{sign}}}")
}

/// A choice, for mathematics mode.
pub fn choice(choice: &Choice) -> String {
    match choice {
        Choice::Skip => r"\fmcskip".into(),
        Choice::Int(number @ ..0) => format!("{{{number}}}"),
        Choice::Int(number) => number.to_string(),
        Choice::Named(name) => word(r"\fmcchoice", name),
        Choice::Text(_) => runs(&choice.to_string(), |run| {
            format!(r"\fmctext{{{}}}", String::from_iter(run.iter().map(|&c| in_text(c))))
        }),
    }
}

/// A word with its primes, and with a last `_1` or `₁` as a subscript.
fn word(font: &str, word: &str) -> String {
    let unprimed = word.trim_end_matches('\'');
    let (stem, index) = subscripted(unprimed);
    let stem = match stem.as_bytes() {
        [b'a'..=b'z'] => stem.into(),
        _ => runs(stem, |run| {
            let is_ascii = |one: &char, other: &char| one.is_ascii() && other.is_ascii();
            let part = |part: &[char]| match part {
                [other] if !other.is_ascii() => in_mathematics(*other),
                ascii => format!(
                    "{font}{{{}}}",
                    String::from_iter(ascii).replace('_', r"\_").replace('\'', "{}'{}")
                ),
            };
            run.chunk_by(is_ascii).map(part).collect()
        }),
    };
    let index = if index.is_empty() { index } else { format!("_{{{index}}}") };
    [&stem, &index, &word[unprimed.len()..]].concat()
}

fn subscripted(word: &str) -> (&str, String) {
    let stem = word.trim_end_matches(|c| subscript_digit(c).is_some());
    match word.rsplit_once('_') {
        _ if stem.len() < word.len() => {
            (stem, word[stem.len()..].chars().filter_map(subscript_digit).collect())
        }
        Some((stem, index))
            if !stem.is_empty()
                && index.len() < RUN
                && index.bytes().all(|it| it.is_ascii_digit())
                && !index.is_empty() =>
        {
            (stem, index.into())
        }
        _ => (word, String::new()),
    }
}

fn subscript_digit(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub('₀'.into())?, 10)
}

/// Writes a text in short runs, between which a line may break.
fn runs(text: &str, write: impl Fn(&[char]) -> String) -> String {
    let chars = Vec::from_iter(text.chars());
    // The box for a character that the fonts lack is wide.
    let is_narrow = |c: char| c.is_ascii() || ACCENTED.contains(c) || greek(c).is_some();
    let narrow = chars.chunk_by(|&one, &other| is_narrow(one) && is_narrow(other));
    Vec::from_iter(narrow.flat_map(|it| it.chunks(RUN)).map(write)).join("\\fmcsplit\n  ")
}

fn greek(c: char) -> Option<&'static str> {
    let from = |first: char, table: &[&'static str]| {
        table.get(u32::from(c).checked_sub(first.into())? as usize).copied()
    };
    from('α', &GREEK).or_else(|| from('Α', &GREEK_CAPITALS)).filter(|it| !it.is_empty())
}

fn in_mathematics(c: char) -> String {
    match (greek(c), subscript_digit(c)) {
        (Some(letter), _) => format!("{{{letter}}}"),
        (_, Some(digit)) => format!("{{}}_{{{digit}}}{{}}"),
        _ if ACCENTED.contains(c) => format!(r"\mbox{{\itshape {c}}}"),
        _ => format!(r"\fmcchar{{{:04X}}}", u32::from(c)),
    }
}

fn in_text(c: char) -> String {
    match c {
        ' ' => r"\ ".into(),
        _ if c.is_ascii_alphanumeric() || ACCENTED.contains(c) || ".,:()".contains(c) => c.into(),
        // By its code, no character is special, or makes a ligature.
        _ if c.is_ascii() => format!(r"{{\char{}}}", u32::from(c)),
        _ => format!("${}$", in_mathematics(c)),
    }
}
