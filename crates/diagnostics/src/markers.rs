//! The line markers that an earlier preprocessor left in a source.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub(crate) struct LineMarker {
    /// The marker's own line in the file as it was read.
    pub(crate) stands_on: u32,
    pub(crate) next_line: u32,
    pub(crate) path: PathBuf,
}

impl LineMarker {
    pub(crate) fn all(path: &Path, bytes: &[u8], line_starts: &[u32]) -> Vec<LineMarker> {
        let mut markers: Vec<LineMarker> = Vec::new();
        for (stands_on, &start) in (1..).zip(line_starts) {
            if let Some((next_line, name)) = parse(&bytes[start as usize..]) {
                let current = markers.last().map_or(path, |marker| &marker.path);
                let path = name.unwrap_or_else(|| current.to_owned());
                markers.push(LineMarker { stands_on, next_line, path });
            }
        }
        markers
    }
}

/// Reads `# 12 "name"`, `#line 12 "name"`, either without the name, or flang's `#line "name" 12`.
fn parse(text: &[u8]) -> Option<(u32, Option<PathBuf>)> {
    let text = text.strip_prefix(b"#")?;
    let text = text[..memchr::memchr(b'\n', text).unwrap_or(text.len())].trim_ascii();
    let text = text.strip_prefix(b"line").unwrap_or(text).trim_ascii_start();
    if let Some((name, rest)) = quoted(text) {
        return Some((number(rest.trim_ascii_start())?.0, Some(name)));
    }
    let (line, rest) = number(text)?;
    if rest.is_empty() {
        return Some((line, None));
    }
    Some((line, Some(quoted(rest.trim_ascii_start())?.0)))
}

fn number(text: &[u8]) -> Option<(u32, &[u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|b| b.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest))
}

/// A C string, and what follows it.
fn quoted(text: &[u8]) -> Option<(PathBuf, &[u8])> {
    let mut rest = text.strip_prefix(b"\"")?;
    let mut name = Vec::new();
    loop {
        let (byte, length) = match *rest {
            [] => return None,
            [b'"', ..] => return Some((OsString::from_vec(name).into(), &rest[1..])),
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', escaped, ..] => (escaped, 2),
            [byte, ..] => (byte, 1),
        };
        name.push(byte);
        rest = &rest[length..];
    }
}
