//! Names for generated code that capture none of the user's.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::Lowering;
use fpp_units_parser::tree::StmtId;
use fpp_units_parser::{Form, Parsed};

use crate::layout::is_word_byte;

/// The longest name of Fortran 95.
pub(crate) const MAX_LENGTH: usize = 31;

#[derive(Debug)]
pub(crate) struct Names<'a> {
    file: &'a Parsed,
    lowering: &'a Lowering,
    /// In lower case: the names in the file that have an underscore, and the names given out.
    taken: Option<HashSet<Vec<u8>>>,
    /// The last number that was put after each stem.
    numbers: HashMap<String, u32>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(file: &'a Parsed, lowering: &'a Lowering) -> Names<'a> {
        Names { file, lowering, taken: None, numbers: HashMap::new() }
    }

    /// `stem`, which has an underscore, or as like it as a new name can be.
    pub(crate) fn fresh(&mut self, stem: &str) -> String {
        let taken = self.taken.get_or_insert_with(|| {
            let mut names = names_with_underscore(self.file);
            names.extend(self.lowering.unlisted_names.iter().map(|name| name.as_str().into()));
            names
        });
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let is_plain = *number == 1 && shortened(stem, "").contains('_');
            let name =
                shortened(stem, &if is_plain { String::new() } else { format!("_{number}") });
            if taken.insert(name.to_ascii_lowercase().into_bytes()) {
                return name;
            }
        }
    }

    /// Whether the name of an intrinsic procedure means something else somewhere in the file.
    pub(crate) fn is_hidden(&self, intrinsic: &str) -> bool {
        self.lowering.hidden_intrinsics.iter().any(|name| name.as_str() == intrinsic)
    }
}

/// A name may be split over lines, and in fixed form may hold blanks or follow a keyword with none.
fn names_with_underscore(file: &Parsed) -> HashSet<Vec<u8>> {
    let text = file.expansion.text();
    let mut names = words_with_underscore(text);
    for (id, statement) in (0..).map(StmtId).zip(&file.tree.statements) {
        let written = &text[statement.span.range()];
        if (file.form != Form::Free || written.contains(&b'\n')) && written.contains(&b'_') {
            names.extend(words_with_underscore(&file.code(id, statement.span)));
        }
    }
    names
}

fn words_with_underscore(text: &[u8]) -> HashSet<Vec<u8>> {
    let length = |bytes: &mut dyn Iterator<Item = &u8>| {
        bytes.take_while(|&&byte| is_word_byte(byte)).count()
    };
    let mut distinct = HashSet::new();
    let mut done = 0;
    while let Some(underscore) = memchr::memchr(b'_', &text[done..]).map(|at| done + at) {
        done = underscore + length(&mut text[underscore..].iter());
        distinct.insert(&text[underscore - length(&mut text[..underscore].iter().rev())..done]);
    }
    distinct.into_iter().map(<[u8]>::to_ascii_lowercase).collect()
}

/// `stem` and `suffix`, with the stem cut so that the whole is a valid name.
pub(crate) fn shortened(stem: &str, suffix: &str) -> String {
    let valid =
        stem.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    valid.take(MAX_LENGTH - suffix.len()).chain(suffix.chars()).collect()
}

/// Eight hexadecimal digits that are the same in every release and on every machine (FNV-1a).
pub(crate) fn short_hash(parts: &[&[u8]]) -> String {
    let bytes = parts.iter().flat_map(|part| part.iter().chain(&[0]));
    let hash = bytes
        .fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}
