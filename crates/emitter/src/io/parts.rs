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
    /// Without comments and empty lines.
    pub(super) lines: Vec<&'static str>,
}

fn split(source: &'static str) -> Vec<(&'static str, Part)> {
    let mut parts: Vec<(&str, Part)> = Vec::new();
    let mut section = Section::Specification;
    for line in source.lines().skip_while(|line| *line != "  implicit none").skip(1) {
        let code = line.trim_start();
        let indent = line.len() - code.len();
        if code == "contains" {
            section = Section::Procedures;
        } else if indent == 0 || code.starts_with('!') {
            continue;
        } else if indent == 2 && !code.starts_with("end ") {
            parts.extend(
                declared_name(code).map(|name| (name, Part { section, lines: vec![line] })),
            );
        } else if let Some((_, part)) = parts.last_mut() {
            part.lines.push(line);
        }
    }
    parts
}

fn declared_name(heading: &str) -> Option<&str> {
    let markers = [":: ", "subroutine ", "function "];
    let (_, rest) = markers.into_iter().find_map(|marker| heading.split_once(marker))?;
    identifiers(rest).next()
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
            for (_, entities) in part.lines.iter().filter_map(|line| line.split_once(":: ")) {
                let mut declared = entities.split(", ").filter_map(|it| identifiers(it).next());
                assert_eq!(declared.find(|it| PARTS.contains_key(it)), None, "in {name}");
            }
        }
    }

    #[test]
    fn a_procedure_is_one_part() {
        let part = &PARTS["replace"];
        assert_eq!(part.section, Section::Procedures);
        assert_eq!(part.lines.last(), Some(&"  end subroutine replace"));
    }

    #[test]
    fn nothing_is_saved() {
        for (name, part) in PARTS.iter() {
            let is_constant_or_type =
                ["parameter ::", "type ::"].map(|it| part.lines[0].contains(it));
            match part.section {
                Section::Specification => assert!(is_constant_or_type.contains(&true), "{name}"),
                Section::Procedures => {
                    let variables = part.lines.iter().filter(|line| !line.contains("parameter"));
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
