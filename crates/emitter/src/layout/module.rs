//! Writes generated free-form text in the form of the source.

use fpp_units_parser::Form;

use super::{Layout, Line, Place, Scanner, Writer, indentation, is_blank};

pub(crate) fn write_free_text(out: &mut Vec<u8>, layout: Layout, text: &[u8]) {
    let lines =
        || text.split_inclusive(|&byte| byte == b'\n').map(|line| Line::split_ending(line).0);
    if layout.is_free() && lines().all(|line| line.len() <= layout.limit) {
        out.extend(lines().flat_map(|line| line.iter().chain(layout.ending)));
        return;
    }
    let mut scanner = Scanner::new(Form::Free);
    let mut statement = Vec::new();
    for line in lines() {
        let code_length =
            scanner.places(line).iter().take_while(|&&place| place != Place::Comment).count();
        let (mut code, comment) = line.split_at(code_length);
        if let Some(comment) = comment.trim_ascii().strip_prefix(b"!") {
            Writer::new(out, layout).comment(comment);
        } else if is_blank(line) {
            out.extend_from_slice(layout.ending);
        }
        if is_blank(code) {
            continue;
        }
        if !statement.is_empty() {
            let margin = indentation(code).len();
            code = code[margin..].strip_prefix(b"&").unwrap_or(&code[margin.saturating_sub(1)..]);
        }
        let continued = code.trim_ascii_end().strip_suffix(b"&");
        statement.extend_from_slice(continued.unwrap_or(code.trim_ascii_end()));
        if continued.is_none() {
            let (indent, code) = statement.split_at(indentation(&statement).len());
            Writer { indent, ..Writer::new(out, layout) }.statement(code);
            statement.clear();
        }
    }
}
