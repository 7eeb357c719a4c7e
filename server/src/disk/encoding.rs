//! The encodings that files are saved in.

use std::io;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithBom,
    Utf16Le,
    Utf16Be,
    /// A guess, since the byte on this line (counted from 1) cannot be UTF-8.
    Windows1252 {
        line: usize,
    },
}

/// The text of a file, without its byte order mark.
pub fn decode(bytes: Vec<u8>) -> io::Result<(String, Encoding)> {
    let utf16 = |codec: &'static encoding_rs::Encoding, rest, encoding| {
        let text = codec.decode_without_bom_handling_and_without_replacement(rest);
        let text =
            text.ok_or_else(|| invalid("it starts as UTF-16, but is damaged or cut short"))?;
        Ok((String::from(text), encoding))
    };
    match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(invalid("it is UTF-32")),
        [0xFF, 0xFE, rest @ ..] => utf16(UTF_16LE, rest, Encoding::Utf16Le),
        [0xFE, 0xFF, rest @ ..] => utf16(UTF_16BE, rest, Encoding::Utf16Be),
        [0xEF, 0xBB, 0xBF, rest @ ..] => match str::from_utf8(rest) {
            Ok(text) => Ok((text.to_owned(), Encoding::Utf8WithBom)),
            Err(error) => {
                let line = line_after(&rest[..error.valid_up_to()]);
                Err(invalid(&format!("it starts as UTF-8, but line {line} is not")))
            }
        },
        all if memchr::memchr_iter(0, all).count() * 4 > all.len() => {
            Err(invalid("it is binary, or UTF-16 without a byte order mark"))
        }
        _ => Ok(match String::from_utf8(bytes) {
            Ok(text) => (text, Encoding::Utf8),
            Err(error) => {
                let line = line_after(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
                if is_mostly_utf8(error.as_bytes()) {
                    return Err(invalid(&format!("it is UTF-8, but line {line} is not")));
                }
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
                (text.into(), Encoding::Windows1252 { line })
            }
        }),
    }
}

/// The bytes that `decode` reads as `text`.
pub fn encode(text: &str, encoding: Encoding) -> io::Result<Vec<u8>> {
    let marked = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    Ok(match encoding {
        Encoding::Utf8 => text.into(),
        Encoding::Utf8WithBom => format!("\u{feff}{text}").into(),
        Encoding::Utf16Le => marked().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => marked().flat_map(u16::to_be_bytes).collect(),
        Encoding::Windows1252 { .. } => match WINDOWS_1252.encode(text) {
            (bytes, _, false) => bytes.into(),
            _ => return Err(invalid("Windows-1252 lacks a character of the new text")),
        },
    })
}

/// To read such a file as Windows-1252 would garble more than it mends.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = bytes.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|it| !it.is_ascii());
    wide.count() > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("{cause}; save it as UTF-8"))
}

fn line_after(bytes: &[u8]) -> usize {
    let ends_line = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\r', b'\n', bytes).filter(ends_line).count() + 1
}
