//! The base protocol: a header that gives a length, a blank line, and a body.

use std::io::{self, BufRead, Read, Write};

use memchr::memmem;

const LENGTH: &[u8] = b"content-length:";
const MAX_BODY: u64 = 1 << 30;

/// The next body, or what is wrong with its header. `None` is the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Vec<u8>, &'static str>> {
    let (mut length, mut has_header, mut line) = (None, false, Vec::new());
    loop {
        line.clear();
        if input.take(MAX_BODY).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        if line.trim_ascii().is_empty() {
            if has_header {
                break;
            }
            continue;
        }
        has_header = true;
        line.make_ascii_lowercase();
        // After a wrong length the line starts with the rest of a body; this is where we recover.
        if let Some(at) = memmem::rfind(&line, LENGTH) {
            let digits = str::from_utf8(&line[at + LENGTH.len()..]).ok();
            length = digits.and_then(|digits| digits.trim().parse::<u64>().ok());
        }
    }
    Some(match length {
        None => Err("the header has no valid Content-Length"),
        Some(length) if length > MAX_BODY => Err("the message is longer than 1 GiB"),
        Some(length) => {
            let mut body = Vec::new();
            if input.take(length).read_to_end(&mut body).ok()? as u64 != length {
                return None;
            }
            Ok(body)
        }
    })
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    output.write_all(&[header.as_bytes(), body].concat())?;
    output.flush()
}
