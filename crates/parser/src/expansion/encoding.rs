//! Sources are bytes. This tells the few that cannot be read as Fortran at all.

use fpp_units_diagnostics::{Code, Diagnostic, SourceFile, Span};

use crate::limits;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// How much of a file is looked at to tell its encoding.
const SAMPLE_BYTES: usize = 512;

/// The offset after any UTF-8 byte-order mark.
pub(crate) fn text_start(bytes: &[u8]) -> usize {
    if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

/// Why `file` cannot be read, if so.
pub(super) fn refusal(file: &SourceFile) -> Option<Diagnostic> {
    let bytes = file.bytes();
    let span = Span { file: file.id(), start: 0, end: 0 };
    if bytes.len() > limits::FILE_BYTES {
        let fault = Diagnostic::error(Code::LimitExceeded, span, "this file is larger than 2 GB");
        return Some(fault.help("split it into several files"));
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    if let Some(encoding) = wide_encoding(sample) {
        let message = format!("this file is encoded in {encoding}, which compilers do not read");
        let help = format!("save it as UTF-8, for example with `iconv -f {encoding} -t UTF-8`");
        return Some(Diagnostic::error(Code::Encoding, span, message).help(help));
    }
    // Compilers pass over a stray NUL, so a few of them do not make a file binary.
    let is_binary = memchr::memchr_iter(0, sample).count() > 2 + sample.len() / 32;
    is_binary.then(|| Diagnostic::error(Code::Encoding, span, "this file is not text"))
}

fn wide_encoding(sample: &[u8]) -> Option<&'static str> {
    match sample {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        [1..=127, 0, 1..=127, 0, ..] => Some("UTF-16LE"),
        [0, 1..=127, 0, 1..=127, ..] => Some("UTF-16BE"),
        _ => None,
    }
}
