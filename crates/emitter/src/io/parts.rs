//! The Fortran in `support/`, cut into its declarations and procedures.
//!
//! Each file is a module that compiles as it stands. A part starts at an indent of two, and a
//! declaration declares one name.

use std::sync::LazyLock;

use indexmap::IndexMap;

use super::text::identifiers;

/// Each file comes after those that it uses.
pub(super) const SOURCES: [&str; 19] = [
    include_str!("support/buffers.f90"),
    include_str!("support/statements.f90"),
    include_str!("support/tables.f90"),
    include_str!("support/unit_names.f90"),
    include_str!("support/decimals.f90"),
    include_str!("support/records.f90"),
    include_str!("support/list_values.f90"),
    include_str!("support/list_input.f90"),
    include_str!("support/list_output.f90"),
    include_str!("support/value_output.f90"),
    include_str!("support/formats.f90"),
    include_str!("support/format_output.f90"),
    include_str!("support/fields.f90"),
    include_str!("support/format_input.f90"),
    include_str!("support/real_input.f90"),
    include_str!("support/groups.f90"),
    include_str!("support/group_text.f90"),
    include_str!("support/namelist_input.f90"),
    include_str!("support/namelist_output.f90"),
];

pub(super) static PARTS: LazyLock<IndexMap<&str, Part>> =
    LazyLock::new(|| SOURCES.into_iter().flat_map(split).collect());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Specification,
    Procedures,
}

#[derive(Debug)]
pub(super) struct Part {
    pub(super) section: Section,
    /// From its first line up to the next part.
    text: &'static str,
}

impl Part {
    /// Without comments, empty lines and the lines of the module itself.
    pub(super) fn lines(&self) -> impl Iterator<Item = &'static str> + use<> {
        let is_code = |line: &&str| !line.trim_ascii_start().starts_with('!');
        self.text.lines().filter(|line| line.starts_with("  ")).filter(is_code)
    }
}

/// Every run that lowers a statement pays for this, so it looks only at how each line starts.
fn split(source: &'static str) -> impl Iterator<Item = (&'static str, Part)> {
    let mut starts = Vec::new();
    let (mut section, mut at) = (None, 0);
    for line in source.split_inclusive('\n') {
        match (line.as_bytes(), section) {
            (text, None) if text.trim_ascii() == b"implicit none" => {
                section = Some(Section::Specification)
            }
            ([b'c', ..], _) if line.starts_with("contains") => section = Some(Section::Procedures),
            ([b' ', b' ', b'a'..=b'z', ..], Some(section)) if !line.starts_with("  end ") => {
                starts.extend(declared_name(line, section).map(|name| (name, section, at)));
            }
            _ => {}
        }
        at += line.len();
    }
    let ends: Vec<usize> = starts.iter().skip(1).map(|it| it.2).chain([source.len()]).collect();
    let part =
        move |((name, section, start), end)| (name, Part { section, text: &source[start..end] });
    starts.into_iter().zip(ends).map(part)
}

fn declared_name(heading: &str, section: Section) -> Option<&str> {
    match section {
        Section::Specification => identifiers(heading.split_once(':')?.1).next(),
        Section::Procedures => heading.rsplit_once('(')?.0.rsplit(' ').next(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_parts_share_a_name() {
        let mut names: Vec<&str> = SOURCES.into_iter().flat_map(split).map(|it| it.0).collect();
        // Each file of templates declares the kind that they stand for.
        names.retain(|name| *name != "rk");
        assert_eq!(names.len() + 1, PARTS.len());
    }

    /// It would draw that part into the module, where nothing uses it.
    #[test]
    fn no_variable_is_named_as_a_part() {
        for (name, part) in PARTS.iter().filter(|(_, part)| part.section == Section::Procedures) {
            for (_, entities) in part.lines().filter_map(|line| line.split_once(":: ")) {
                let mut declared = entities.split(", ").filter_map(|it| identifiers(it).next());
                assert_eq!(declared.find(|it| PARTS.contains_key(it)), None, "in {name}");
            }
        }
    }

    #[test]
    fn a_procedure_is_one_part() {
        let part = &PARTS["replace"];
        assert_eq!(part.section, Section::Procedures);
        assert_eq!(part.lines().last(), Some("  end subroutine replace"));
    }

    #[test]
    fn nothing_is_saved() {
        for (name, part) in PARTS.iter() {
            let is_constant_or_type =
                ["parameter ::", "type ::"].map(|it| part.lines().next().unwrap().contains(it));
            match part.section {
                Section::Specification => assert!(is_constant_or_type.contains(&true), "{name}"),
                Section::Procedures => {
                    let variables = part.lines().filter(|line| !line.contains("parameter"));
                    let mut declared = variables.filter_map(|line| line.split_once("::"));
                    assert!(
                        declared.all(|it| !it.0.contains("save") && !it.1.contains('=')),
                        "{name}"
                    );
                }
            }
        }
    }
}
