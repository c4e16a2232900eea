//! Puts a file's support module together from the parts that its statements reach.

use std::collections::BTreeMap;

use fpp_units_checker::Kinds;
use fpp_units_checker::facts::{Kind, NumberType};
use indexmap::IndexSet;

use super::features::{self, Features};
use super::parts::{PARTS, Section};
use super::tables::Tables;
use super::text::identifiers;
use crate::number::likely_kinds;

/// What the name of a procedure ends in if it is copied for each type and kind.
const TEMPLATE: &str = "_rk";

/// What the support takes from `iso_fortran_env`. gfortran warns of one that is named and not used,
/// and of the whole module under `-fdefault-real-8`.
#[rustfmt::skip]
const ENVIRONMENT: [&str; 7] = [
    "compiler_version", "error_unit", "input_unit", "int64", "iostat_end", "iostat_eor",
    "output_unit",
];

/// Statements in pure code have a module of their own, which reads no external unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purity {
    Impure,
    Pure,
}

impl Purity {
    pub(super) fn purpose(self) -> &'static str {
        match self {
            Purity::Impure => "io",
            Purity::Pure => "pure_io",
        }
    }
}

/// The type and kind for which a template is copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Instance {
    Number(NumberType, Kind),
    Logical,
}

impl Instance {
    pub(super) fn real(kind: Kind) -> Self {
        Instance::Number(NumberType::Real, kind)
    }

    fn keyword(self) -> &'static str {
        match self {
            Instance::Number(NumberType::Integer, _) => "integer",
            Instance::Number(NumberType::Real, _) => "real",
            Instance::Number(NumberType::Complex, _) => "complex",
            Instance::Logical => "logical",
        }
    }

    /// The name of the copy of `stem_rk`.
    pub(super) fn name(self, stem: &str) -> String {
        let keyword = self.keyword();
        match self {
            Instance::Number(_, Kind::Double) => format!("{stem}_double_{keyword}"),
            Instance::Number(_, Kind::Number(number)) => format!("{stem}_{keyword}{number}"),
            Instance::Number(_, Kind::Unknown) => format!("{stem}_widest_{keyword}"),
            _ => format!("{stem}_{keyword}"),
        }
    }

    fn instantiate(self, line: &str) -> String {
        let (keyword, kind) = match self {
            Instance::Number(NumberType::Integer, Kind::Default) => ("integer", "kind(1)".into()),
            Instance::Number(_, kind) => (self.keyword(), kind_expression(kind)),
            Instance::Logical => ("logical", "kind(.true.)".into()),
        };
        line.replace(TEMPLATE, &self.name("")).replace("real(rk)", &format!("{keyword}({kind})"))
    }
}

/// A real kind, within the support module. The widest stands in for one that is not known.
pub(super) fn kind_expression(kind: Kind) -> String {
    match kind {
        Kind::Default => "kind(1.0)".into(),
        Kind::Double => "kind(1d0)".into(),
        Kind::Number(number) => number.to_string(),
        Kind::Unknown => "widest".into(),
    }
}

/// Something that a statement takes from the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Export {
    Part(&'static str),
    /// A template, named without its suffix, for one type and kind.
    Copy(&'static str, Instance),
    /// A template for every real kind, under one generic name.
    Generic(&'static str),
}

impl Export {
    pub(super) fn name(self) -> String {
        match self {
            Export::Part(name) => name.into(),
            Export::Copy(stem, instance) => instance.name(stem),
            Export::Generic(stem) => format!("{stem}_any_real"),
        }
    }
}

#[derive(Debug)]
pub(super) struct Support {
    pub(super) purity: Purity,
    pub(super) tables: Tables,
    pub(super) features: Features,
    exports: IndexSet<Export>,
}

/// The text of each part that is needed, by its place in the sources.
type Reached = BTreeMap<(usize, Option<Instance>), String>;

impl Support {
    pub(super) fn new(purity: Purity) -> Self {
        let (tables, features) = (Tables::default(), Features::new());
        Support { purity, tables, features, exports: IndexSet::new() }
    }

    pub(super) fn export(&mut self, export: Export) {
        self.exports.insert(export);
    }

    /// What stands between MODULE and END MODULE.
    pub(super) fn body(mut self, kinds: &Kinds) -> String {
        self.features.extend(self.tables.features(kinds));
        let mut body = String::from("  implicit none\n  private\n");
        let mut reached = Reached::new();
        for &export in &self.exports {
            let name = export.name();
            body += &format!("  public :: {name}\n");
            match export {
                Export::Part(name) => self.reach(name, None, kinds, &mut reached),
                Export::Copy(stem, instance) => {
                    self.reach_copy(stem, instance, kinds, &mut reached)
                }
                Export::Generic(stem) => {
                    body += &format!("  interface {name}\n");
                    for real in likely_kinds(kinds) {
                        let instance = Instance::real(Kind::Number(real.number));
                        body += &format!("    module procedure {}\n", instance.name(stem));
                        self.reach_copy(stem, instance, kinds, &mut reached);
                    }
                    body += "  end interface\n";
                }
            }
        }
        let section = |section| {
            let within = reached.iter().filter(move |((at, _), _)| PARTS[*at].section == section);
            within.map(|(_, text)| text.as_str()).collect::<String>()
        };
        body += &(section(Section::Specification) + "contains\n" + &section(Section::Procedures));
        let used: Vec<&str> = ENVIRONMENT.into_iter().filter(|name| body.contains(name)).collect();
        format!("  use, intrinsic :: iso_fortran_env, only: {}\n{body}", used.join(", "))
    }

    fn reach_copy(&self, stem: &str, instance: Instance, kinds: &Kinds, reached: &mut Reached) {
        self.reach(&format!("{stem}{TEMPLATE}"), Some(instance), kinds, reached);
    }

    fn reach(&self, name: &str, instance: Option<Instance>, kinds: &Kinds, reached: &mut Reached) {
        let Some((at, name, part)) = PARTS.get_full(name).filter(|_| name != "rk") else { return };
        let instance = instance.filter(|_| name.ends_with(TEMPLATE));
        if reached.contains_key(&(at, instance)) {
            return;
        }
        let text = self
            .tables
            .replacement(name, kinds)
            .unwrap_or_else(|| features::select(part.lines(), &self.features));
        let text = self.qualify(name, part.section, text);
        reached.insert((at, instance), instance.map_or(text.clone(), |it| it.instantiate(&text)));
        for name in text.lines().flat_map(identifiers) {
            self.reach(name, instance, kinds, reached);
        }
        if *name == "respell" {
            for kind in self.tables.group_kinds() {
                self.reach_copy(name, Instance::real(kind), kinds, reached);
            }
        }
    }

    fn qualify(&self, name: &'static str, section: Section, text: String) -> String {
        match (section, text.strip_prefix("  pure "), self.purity) {
            // RECURSIVE keeps the local variables unshared, whatever the compiler's options.
            (Section::Procedures, Some(rest), _) => format!("  pure recursive {rest}"),
            (Section::Procedures, None, Purity::Pure) => {
                format!("  pure recursive {}", text.trim_start())
            }
            (Section::Procedures, None, Purity::Impure) => {
                format!("  recursive {}", text.trim_start())
            }
            // gfortran compiles procedures for each type that is not private by name.
            (Section::Specification, ..) => match text.strip_prefix("  type :: ") {
                Some(rest) if !self.exports.contains(&Export::Part(name)) => {
                    format!("  type, private :: {rest}")
                }
                _ => text,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::features::Feature;

    fn body(purity: Purity, exports: &[Export], features: &[Feature]) -> String {
        let mut support = Support::new(purity);
        support.features.extend(features);
        support.exports.extend(exports);
        support.body(&Kinds::default())
    }

    #[test]
    fn only_what_is_reached_is_there() {
        let body = body(Purity::Impure, &[Export::Copy("put", Instance::real(Kind::Double))], &[]);
        assert!(body.contains("real(kind(1d0)), intent(in) :: values(:)"));
        assert!(body.contains("subroutine put_written("));
        assert!(!body.contains("next_record") && !body.contains("parse_format"));
    }

    #[test]
    fn pure_support_reads_no_unit() {
        let get = Export::Copy("get", Instance::real(Kind::Default));
        let pure = body(Purity::Pure, &[get], &[Feature::InternalFiles]);
        assert!(
            pure.contains("  pure recursive subroutine next_record(")
                && !pure.contains("fetch_record")
        );
        assert!(body(Purity::Impure, &[get], &[Feature::Units]).contains("fetch_record"));
    }
}
