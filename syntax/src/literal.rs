//! The values of integers and quoted text, or why they have none.

pub(crate) fn integer(token: &str) -> Result<i64, &'static str> {
    if let Ok(value) = token.parse() {
        return Ok(value);
    }
    let digits = token.trim_start_matches(['-', '−']);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("an integer is written with the digits 0 to 9 alone");
    }
    let sign = if digits.len() < token.len() { -1 } else { 1 };
    let value = digits.parse::<i128>().ok().and_then(|n| i64::try_from(sign * n).ok());
    value.ok_or("this integer does not fit in 64 bits")
}

pub(crate) fn text(token: &str) -> Result<String, &'static str> {
    const UNCLOSED: &str = "this text has no closing `\"` on its line";
    let mut value = String::new();
    let mut rest = token[1..].chars();
    loop {
        value.push(match rest.next().ok_or(UNCLOSED)? {
            '"' => return Ok(value),
            '\\' => match rest.next().ok_or(UNCLOSED)? {
                c @ ('"' | '\\') => c,
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let (c, after) = code_point(rest.as_str())
                        .ok_or(r"`\u` takes a code point in braces, as in `\u{3bb}`")?;
                    rest = after.chars();
                    c
                }
                _ => {
                    return Err(
                        r#"unknown escape: text has `\"`, `\\`, `\n`, `\r`, `\t` and `\u{…}`"#,
                    );
                }
            },
            c => c,
        });
    }
}

fn code_point(text: &str) -> Option<(char, &str)> {
    let (digits, after) = text.strip_prefix('{')?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after))
}
