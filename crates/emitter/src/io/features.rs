//! Lines of the support that only some files need. Leaving them out spares their compile time.
//!
//! Such a line ends in `! only for` and a feature. With it go the deeper lines after it, and the
//! END of a construct that it opens.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    /// Input from an external unit, which pure code cannot have.
    Units,
    InternalFiles,
    /// From an external unit.
    Nonadvancing,
    Pos,
    Rec,
    /// Namelist objects of a derived type that has units.
    Structures,
    /// Namelist objects that may hold a string.
    Strings,
    Offsets,
    /// Conversions whose constants the item's kind cannot hold.
    Widening,
}

pub(super) type Features = BTreeSet<Feature>;

impl Feature {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "units" => Feature::Units,
            "internal files" => Feature::InternalFiles,
            "nonadvancing input" => Feature::Nonadvancing,
            "POS=" => Feature::Pos,
            "REC=" => Feature::Rec,
            "structures" => Feature::Structures,
            "strings" => Feature::Strings,
            "offsets" => Feature::Offsets,
            "widening" => Feature::Widening,
            _ => return None,
        })
    }
}

fn split_mark(line: &str) -> Option<(&str, &str)> {
    let (code, comment) = line.rsplit_once('!')?;
    Some((code.trim_end(), comment.strip_prefix(" only for ")?))
}

/// The lines that these features need, without their marks.
pub(super) fn select<'s>(lines: impl Iterator<Item = &'s str>, features: &Features) -> String {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut text = String::new();
    let mut lines = lines.peekable();
    while let Some(line) = lines.next() {
        let (code, mark) = split_mark(line).unwrap_or((line, ""));
        if Feature::named(mark).is_none_or(|it| features.contains(&it)) {
            text.extend([code, "\n"]);
            continue;
        }
        while lines.next_if(|next| indent(next) > indent(line)).is_some() {}
        if !code.trim_start().starts_with("else") {
            lines.next_if(|it| indent(it) == indent(line) && it.trim_start().starts_with("end "));
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::parts::SOURCES;

    #[test]
    fn a_mark_takes_its_construct_or_branch() {
        let source = "if (a) then ! only for POS=\n b\nend if\n\
                      if (c) then\n d\nelse ! only for REC=\n e\nend if\n";
        let select =
            |features: &[Feature]| select(source.lines(), &features.iter().copied().collect());
        assert_eq!(select(&[]), "if (c) then\n d\nend if\n");
        assert_eq!(select(&[Feature::Rec]), "if (c) then\n d\nelse\n e\nend if\n");
    }

    #[test]
    fn every_mark_names_a_feature() {
        for (_, mark) in SOURCES.into_iter().flat_map(str::lines).filter_map(split_mark) {
            assert!(Feature::named(mark).is_some(), "{mark}");
        }
    }
}
