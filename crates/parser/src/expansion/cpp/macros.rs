//! Macro definitions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{COMMENT, split_name};
use super::{Fault, predefined};
use crate::Macro;

pub(super) enum Definition {
    Object(Vec<u8>),
    Function { parameters: usize, body: Vec<Piece> },
    File,
    Line,
}

pub(super) enum Piece {
    Text(Vec<u8>),
    Parameter(usize),
}

pub(super) struct Macros {
    definitions: FxHashMap<Vec<u8>, Definition>,
    undefined: FxHashSet<Vec<u8>>,
    /// For each first byte, a bit for each length that a macro's name has had. Most names in a
    /// file fail this test, and need no look-up.
    lengths: [u64; 256],
    compiler_known: bool,
}

impl Macros {
    pub(super) fn new(compiler_known: bool) -> Macros {
        let (definitions, undefined) = Default::default();
        let mut macros = Macros { definitions, undefined, lengths: [0; 256], compiler_known };
        macros.insert(b"__FILE__", Definition::File);
        macros.insert(b"__LINE__", Definition::Line);
        macros
    }

    pub(super) fn apply(&mut self, option: &Macro) -> Result<(), Fault> {
        match option {
            Macro::Define(text) => {
                let (head, body) = text.split_once('=').unwrap_or((text, "1"));
                self.define(format!("{head} {body}").as_bytes())
                    .map_err(|_| Fault::Invalid(format!("`-D{text}` does not define a macro")))
            }
            Macro::Undefine(name) => {
                self.undefine(name.as_bytes());
                Ok(())
            }
        }
    }

    /// Defines a macro from what follows `#define`.
    pub(super) fn define(&mut self, text: &[u8]) -> Result<(), Fault> {
        let (name, rest) = split_name(text.trim_ascii_start());
        if name.is_empty() {
            return Err("`#define` needs the name of a macro".into());
        }
        let definition = match rest.strip_prefix(b"(") {
            Some(rest) => function_like(rest)?,
            None => Definition::Object(without_comments(rest.trim_ascii())),
        };
        self.insert(name, definition);
        Ok(())
    }

    fn insert(&mut self, name: &[u8], definition: Definition) {
        self.lengths[usize::from(name[0])] |= length_bit(name);
        self.definitions.insert(name.to_vec(), definition);
    }

    pub(super) fn undefine(&mut self, name: &[u8]) {
        self.definitions.remove(name);
        self.undefined.insert(name.to_vec());
    }

    pub(super) fn get(&self, name: &[u8]) -> Option<&Definition> {
        self.definitions.get(name)
    }

    /// A quick test that every defined or unsettled name passes.
    pub(super) fn may_matter(&self, name: &[u8]) -> bool {
        self.lengths[usize::from(name[0])] & length_bit(name) != 0 || predefined::may_be(name)
    }

    /// Whether the compiler may define `name`, and nothing says whether it does.
    pub(super) fn is_unsettled(&self, name: &[u8]) -> bool {
        !self.compiler_known
            && predefined::may_be(name)
            && !self.definitions.contains_key(name)
            && !self.undefined.contains(name)
            && predefined::is(name)
    }
}

fn length_bit(name: &[u8]) -> u64 {
    1 << (name.len() % 64)
}

fn without_comments(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|&byte| byte != COMMENT).collect()
}

/// `text` follows the opening parenthesis.
fn function_like(text: &[u8]) -> Result<Definition, Fault> {
    let close = memchr::memchr(b')', text).ok_or("the parameters of this macro have no `)`")?;
    let list = text[..close].trim_ascii();
    let mut parameters = FxHashMap::default();
    for parameter in list.split(|&byte| byte == b',').filter(|_| !list.is_empty()) {
        let (name, rest) = split_name(parameter.trim_ascii());
        let is_name = !name.is_empty() && rest.is_empty();
        if !is_name || parameters.insert(name, parameters.len()).is_some() {
            return Err("the parameters of a macro must be distinct names".into());
        }
    }
    let body = pieces(text[close + 1..].trim_ascii(), &parameters);
    Ok(Definition::Function { parameters: parameters.len(), body })
}

/// Cuts a body at its parameters, which traditional cpp replaces within quotes too.
fn pieces(mut body: &[u8], parameters: &FxHashMap<&[u8], usize>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut text = Vec::new();
    while !body.is_empty() {
        let (word, rest) = body.split_at(split_name(body).0.len().max(1));
        if let Some(&index) = parameters.get(word) {
            pieces.extend([Piece::Text(std::mem::take(&mut text)), Piece::Parameter(index)]);
        } else if word != [COMMENT] {
            text.extend_from_slice(word);
        }
        body = rest;
    }
    pieces.push(Piece::Text(text));
    pieces
}
