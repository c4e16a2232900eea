//! The constants of a support module: accepted unit names, namelist groups and parsed formats.

use std::collections::BTreeSet;

use fpp_units_algebra::{Conversion, Real};
use fpp_units_checker::Kinds;
use fpp_units_checker::facts::{AcceptedName, Element, ItemUnit, Kind, Member};
use fpp_units_parser::TextSpan;

use super::edits::{Edit, Edits};
use super::features::{Feature, Features};
use super::items::has_named_unit;
use super::support::{Instance, kind_expression};
use super::{Outcome, Refusal, text};
use crate::number::{Arithmetic, Scaling};

/// Keeps each statement within the standard's 255 continuation lines, also in fixed form.
const ENTRIES_PER_STATEMENT: usize = 48;
/// Enough to tell any two numbers of quadruple precision apart.
const DIGITS: u32 = 40;
/// Below this many elements, an array is not worth a statement that stores its values.
const LONG_ARRAY: u64 = 256;

#[derive(Debug, Default)]
pub(super) struct Tables {
    families: Vec<(Vec<AcceptedName>, Kind)>,
    /// Each group's entries, and the place of the first.
    groups: Vec<(Vec<Entry>, usize)>,
    group_kinds: BTreeSet<Kind>,
    group_features: Features,
    formats: Vec<Edits>,
}

/// A namelist group, object or component.
#[derive(Debug, PartialEq)]
struct Entry {
    name: String,
    sort: &'static str,
    /// How many of the entries after it lie within it.
    contained: usize,
    total: u64,
    each: u64,
    unit: Option<EntryUnit>,
}

#[derive(Debug, PartialEq)]
struct EntryUnit {
    name: String,
    family: usize,
    kind: Kind,
    is_long: bool,
}

/// A namelist object whose values the support stores, in place of a native READ.
#[derive(Debug)]
pub(super) struct LongArray {
    pub(super) entry: usize,
    pub(super) name: String,
    pub(super) kind: Kind,
}

/// The constant by which the support knows an item of this type.
pub(super) fn sort(element: &Element) -> &'static str {
    match element {
        Element::Real { unit: ItemUnit::Named { .. }, .. } => "named_item",
        Element::Real { unit: ItemUnit::Unitless, .. } => "unitless_item",
        Element::Real { .. } => "number_item",
        Element::Integer { .. } => "integer_item",
        Element::Complex { .. } => "complex_item",
        Element::Logical => "logical_item",
        Element::Character => "character_item",
        Element::Derived(_) | Element::DefinedIo | Element::Unknown => "derived_item",
    }
}

impl Tables {
    /// The number by which the support knows these names.
    pub(super) fn family(&mut self, accepted: &[AcceptedName], kind: Kind) -> usize {
        let known = self.families.iter().position(|it| it.1 == kind && it.0 == accepted);
        1 + known.unwrap_or_else(|| {
            self.families.push((accepted.to_vec(), kind));
            self.families.len() - 1
        })
    }

    /// How many edits of other formats come before these.
    pub(super) fn format(&mut self, edits: Edits) -> usize {
        let others = self.formats.iter().take_while(|known| **known != edits);
        let before = others.map(|it| it.all.len()).sum();
        if !self.formats.contains(&edits) {
            self.formats.push(edits);
        }
        before
    }

    /// The number by which the support knows this namelist group.
    pub(super) fn group(
        &mut self,
        name: &str,
        objects: &[Member],
        span: TextSpan,
    ) -> Outcome<usize> {
        let mut entries = vec![Entry::opaque(name)];
        for object in objects {
            self.group_features.extend(features_of(&object.data.element));
            if has_named_unit(&object.data.element) {
                self.describe(object, 1, &mut entries).ok_or(Refusal {
                    span,
                    message: "the values of a structure with units cannot be counted",
                    help: "give each component a constant size and a type without defined I/O",
                })?;
            } else {
                entries.push(Entry::opaque(&object.name));
            }
        }
        entries[0].contained = entries.len() - 1;
        if let Some((_, first)) = self.groups.iter().find(|(known, _)| *known == entries) {
            return Ok(*first);
        }
        let first = self.groups.last().map_or(1, |(entries, first)| first + entries.len());
        self.groups.push((entries, first));
        Ok(first)
    }

    /// Adds a member of so many elements, and gives the number of its values.
    fn describe(
        &mut self,
        member: &Member,
        elements: u64,
        entries: &mut Vec<Entry>,
    ) -> Option<u64> {
        let at = entries.len();
        entries.push(Entry { sort: sort(&member.data.element), ..Entry::opaque(&member.name) });
        match &member.data.element {
            Element::Derived(components) => {
                let mut each = 0u64;
                for component in components {
                    let values = self.describe(component, component.data.size()?, entries)?;
                    each = each.checked_add(values)?;
                }
                if each == 0 {
                    // There is no component to which the support could deal a value.
                    entries.truncate(at + 1);
                }
                entries[at].each = each;
                entries[at].contained = entries.len() - at - 1;
            }
            Element::Real { kind, unit: ItemUnit::Named { name, accepted } } => {
                let (name, family) = (name.clone(), self.family(accepted, *kind));
                let is_long = *kind != Kind::Unknown && is_long_array(member);
                entries[at].unit = Some(EntryUnit { name, family, kind: *kind, is_long });
                self.group_kinds.insert(*kind);
            }
            Element::DefinedIo | Element::Unknown => return None,
            _ => {}
        }
        entries[at].total = entries[at].each.checked_mul(elements)?;
        Some(entries[at].total).filter(|&total| i32::try_from(total).is_ok())
    }

    /// Those of the group that has this number.
    pub(super) fn long_arrays(&self, group: usize) -> Vec<LongArray> {
        let groups = self.groups.iter().filter(|(_, first)| *first == group);
        let long = |(it, entry): (&Entry, usize)| {
            let kind = it.unit.as_ref().filter(|unit| unit.is_long)?.kind;
            Some(LongArray { entry, name: it.name.clone(), kind })
        };
        groups.flat_map(|(entries, _)| entries).zip(group..).filter_map(long).collect()
    }

    /// What the groups and the conversions need of the support.
    pub(super) fn features(&self, kinds: &Kinds) -> Features {
        let mut features = self.group_features.clone();
        for (names, kind) in &self.families {
            for conversion in names.iter().filter_map(|it| it.conversion.as_ref()) {
                features.extend(conversion.has_offset().then_some(Feature::Offsets));
                let widens = arithmetic(conversion, *kind, kinds).is_none();
                features.extend(widens.then_some(Feature::Widening));
            }
        }
        features
    }

    pub(super) fn group_kinds(&self) -> impl Iterator<Item = Kind> {
        self.group_kinds.iter().copied()
    }

    /// The text that stands for one of the samples in the support's sources.
    pub(super) fn replacement(&self, part: &str, kinds: &Kinds) -> Option<String> {
        match part {
            "names" => Some(array("type(unit_name)", part, self.names(kinds))),
            "families" => {
                let ends = self.families.iter().scan(1, |next, (names, _)| {
                    *next += names.len();
                    Some(*next)
                });
                let starts = std::iter::once(1).chain(ends).map(|it| it.to_string());
                Some(array("integer", part, starts.collect()))
            }
            "members" => {
                let entries = self.groups.iter().flat_map(|(entries, _)| entries).zip(1..);
                Some(array("type(member)", part, entries.map(|(it, at)| it.value(at)).collect()))
            }
            "known_edits" => {
                let edits = self.formats.iter().flat_map(|it| &it.all);
                Some(array("type(edit)", part, edits.map(Edit::value).collect()))
            }
            "respell" => Some(self.respell()),
            _ => None,
        }
    }

    fn names(&self, kinds: &Kinds) -> Vec<String> {
        let of_family = |(names, kind): &(Vec<AcceptedName>, Kind)| {
            let value = |it: &AcceptedName| {
                let (name, length) = (text::literal(&it.name), it.name.len());
                let action = action(it.conversion.as_ref(), *kind, kinds);
                format!("unit_name({name}, {length}, .{}., {action})", it.case_sensitive)
            };
            names.iter().map(value).collect::<Vec<_>>()
        };
        let mut values: Vec<String> = self.families.iter().flat_map(of_family).collect();
        if values.is_empty() {
            values.push("unit_name('', 0, .false., refuses)".into());
        }
        values
    }

    fn respell(&self) -> String {
        let branch = |kind| {
            let procedure = Instance::real(kind).name("respell");
            let test = format!("if (value_kind == {}) then", kind_expression(kind));
            format!("{test}\n      call {procedure}(io, item, name)\n    ")
        };
        let branches: Vec<String> = self.group_kinds().map(branch).collect();
        format!(
            "  pure subroutine respell(io, value_kind, item, name)\n    \
             type(statement), intent(inout) :: io\n    \
             integer, intent(in) :: value_kind, name\n    \
             character(*), intent(in) :: item\n    \
             {}end if\n  end subroutine respell\n",
            branches.join("else ")
        )
    }
}

impl Entry {
    /// One whose values the support passes on without counting them.
    fn opaque(name: &str) -> Self {
        let name = name.into();
        Entry { name, sort: "derived_item", contained: 0, total: 1, each: 1, unit: None }
    }

    fn value(&self, at: usize) -> String {
        let Entry { name, sort, contained, total, each, unit } = self;
        let unit = unit.as_ref().map(|EntryUnit { name, family, kind, is_long }| {
            format!(", {}, {family}, {}, .{is_long}.", text::literal(name), kind_expression(*kind))
        });
        let (name, last) = (text::literal(name), at + contained);
        format!("member({name}, {sort}, {last}, {total}, {each}{})", unit.unwrap_or_default())
    }
}

fn features_of(object: &Element) -> &'static [Feature] {
    match object {
        Element::Derived(_) if has_named_unit(object) => &[Feature::Structures, Feature::Strings],
        Element::Character | Element::Derived(_) | Element::DefinedIo | Element::Unknown => {
            &[Feature::Strings]
        }
        _ => &[],
    }
}

/// The statement has to be able to refer to it.
fn is_long_array(Member { local_name, data, .. }: &Member) -> bool {
    local_name.is_some() && data.rank > Some(0) && data.size().is_none_or(|it| it >= LONG_ARRAY)
}

/// The same arithmetic as a unit function's, so that both give the same number.
fn action(conversion: Option<&Conversion>, kind: Kind, kinds: &Kinds) -> String {
    let Some(conversion) = conversion else { return "refuses".into() };
    if conversion.is_identity() {
        return "keeps".into();
    }
    let (action, factor) = match arithmetic(conversion, kind, kinds) {
        Some(Arithmetic { scaling: Scaling::Divide(divisor), .. }) => {
            ("divides", constant(&divisor))
        }
        Some(_) => ("multiplies", constant(&conversion.scale)),
        None => ("widens", constant(&conversion.scale)),
    };
    if !conversion.has_offset() {
        return format!("{action}, {factor}");
    }
    let [subtract, add] = [&conversion.subtract, &conversion.add].map(constant);
    format!("{action}, {factor}, .true., {subtract}, {add}")
}

fn arithmetic(conversion: &Conversion, kind: Kind, kinds: &Kinds) -> Option<Arithmetic> {
    // The narrowest kind in common use stands in for one that is not known.
    Arithmetic::new(conversion, kinds.real(kind).or(kinds.real(Kind::Default))?)
}

fn constant(value: &Real) -> String {
    let digits = value.to_decimal(DIGITS);
    let point = if digits.contains(['.', 'e']) { "" } else { ".0" };
    format!("{digits}{point}_widest")
}

/// Declares a named array constant, from smaller ones if it is long.
fn array(element_type: &str, name: &str, values: Vec<String>) -> String {
    let declare = |name: &str, values: &[String]| {
        let values = values.join(", &\n    ");
        format!("  {element_type}, parameter :: {name}(*) = [ &\n    {values}]\n")
    };
    if values.len() <= ENTRIES_PER_STATEMENT {
        return declare(name, &values);
    }
    let chunks = values.chunks(ENTRIES_PER_STATEMENT);
    let names: Vec<String> = (1..=chunks.len()).map(|number| format!("{name}_{number}")).collect();
    let declarations: String =
        names.iter().zip(chunks).map(|(it, chunk)| declare(it, chunk)).collect();
    declarations + &declare(name, &names)
}
