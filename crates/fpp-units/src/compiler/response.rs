//! Response files: `@FILE` stands for the words in FILE, quoted by the rules of GCC.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::system::files;

/// Ends the expansion of files that name each other. The compiler then complains.
const MOST_FILES: usize = 2000;

/// Replaces each `@FILE` that can be read, at any depth.
pub(crate) fn expand(words: &[OsString]) -> Vec<OsString> {
    let mut waiting: Vec<OsString> = words.iter().rev().cloned().collect();
    let mut expanded = Vec::with_capacity(words.len());
    let mut files_read = 0;
    while let Some(word) = waiting.pop() {
        let path =
            word.as_bytes().strip_prefix(b"@").map(|path| Path::new(OsStr::from_bytes(path)));
        let path = path.filter(|path| files_read < MOST_FILES && path.is_file());
        match path.and_then(|path| files::read(path).ok()) {
            Some((text, _)) => {
                files_read += 1;
                waiting.extend(split(&text).into_iter().rev());
            }
            None => expanded.push(word),
        }
    }
    expanded
}

/// Unlike a shell, GCC lets a backslash escape within single quotes, and knows no comments.
fn split(text: &[u8]) -> Vec<OsString> {
    let mut words = Vec::new();
    let (mut word, mut quote): (Option<Vec<u8>>, Option<u8>) = (None, None);
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        if quote.is_none() && byte.is_ascii_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match byte {
            b'\\' => word.extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'\'' | b'"' if quote.is_none() => quote = Some(byte),
            _ => word.push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

/// The text of a response file that stands for `words`.
pub(crate) fn join(words: &[OsString]) -> Vec<u8> {
    let mut text = Vec::new();
    for word in words {
        text.push(b'"');
        for &byte in word.as_bytes() {
            if matches!(byte, b'"' | b'\\') {
                text.push(b'\\');
            }
            text.push(byte);
        }
        text.extend(b"\"\n");
    }
    text
}
