//! Writes the unit names into a constant format, where each U is sure to meet just one name.

use std::collections::BTreeSet;

use fpp_units_parser::parse_format;
use fpp_units_parser::tree::{FormatItem, FormatItemKind, Repeat, UnitDescriptor};

use super::shapes::{Count, Shape, has_opaque};
use super::text;

/// Longer formats, once unrolled, and longer names are left to run time.
const MOST_SLOTS: usize = 512;
const MOST_ITEMS: usize = 8 * MOST_SLOTS;
const WIDEST_NAME: u32 = 256;
/// Any larger count is taken for an unknown one.
const MOST_PASSES: u64 = 64;

/// The plain format, or `None` if which name meets which U is known only at run time.
pub(super) fn with_names(format: &[u8], shapes: &[Shape]) -> Option<String> {
    let items = parse_format(format).ok().filter(|_| !has_opaque(shapes))?.items;
    let reversion = items.iter().rposition(|it| matches!(it.kind, FormatItemKind::Group(_)));
    let (once, again) = items.split_at(reversion.unwrap_or(0));
    let is_unlimited = again.first().is_some_and(|group| group.repeat == Repeat::Unlimited);
    if is_unlimited && again.len() > 1 {
        return None;
    }

    let mut slots = Slots::default();
    slots.unroll(once)?;
    slots.restart = slots.all.len();
    slots.unroll(again)?;
    if slots.restart == slots.all.len() {
        slots.all.push(Slot::default());
    }
    slots.meet(shapes, BTreeSet::from([0]))?;

    let mut writer = Writer { format, slots: &slots.all, next: 0, has_new_groups: false };
    let mut parts = writer.items(once);
    let rest = writer.items(again);
    // New parentheses would move the point to which the format reverts.
    if writer.has_new_groups && !is_unlimited {
        parts.push(format!("({})", rest.join(",")));
    } else {
        parts.extend(rest);
    }
    Some(format!("({})", parts.join(",")))
}

/// One use of a data edit descriptor.
#[derive(Debug, Default)]
struct Slot<'t> {
    has_u: bool,
    name: Option<&'t str>,
}

#[derive(Debug, Default)]
struct Slots<'t> {
    all: Vec<Slot<'t>>,
    /// The slot that follows the last.
    restart: usize,
    items_seen: usize,
}

impl<'t> Slots<'t> {
    fn unroll(&mut self, items: &[FormatItem]) -> Option<()> {
        for item in items {
            for _ in 0..passes(item) {
                self.items_seen += 1;
                if self.all.len() > MOST_SLOTS || self.items_seen > MOST_ITEMS {
                    return None;
                }
                match &item.kind {
                    FormatItemKind::Group(items) => self.unroll(items)?,
                    FormatItemKind::Data { unit, .. } if unit.iter().all(is_modest) => {
                        self.all.push(Slot { has_u: unit.is_some(), name: None });
                    }
                    FormatItemKind::Unit(unit) if is_modest(unit) => {
                        self.all[self.restart..].last_mut()?.has_u = true;
                    }
                    FormatItemKind::Data { .. } | FormatItemKind::Unit(_) => return None,
                    _ => {}
                }
            }
        }
        Some(())
    }

    /// Follows the values from each slot at which they may start, to each that may come next.
    fn meet(&mut self, shapes: &[Shape<'t>], mut at: BTreeSet<usize>) -> Option<BTreeSet<usize>> {
        for shape in shapes {
            at = match shape {
                Shape::Value(name) => {
                    at.into_iter().map(|slot| self.take(slot, *name)).collect::<Option<_>>()?
                }
                Shape::Repeat(Count::Known(count), body) if *count <= MOST_PASSES => {
                    (0..*count).try_fold(at, |at, _| self.meet(body, at))?
                }
                Shape::Repeat(_, body) => {
                    let mut new = at.clone();
                    while !new.is_empty() {
                        new = &self.meet(body, new)? - &at;
                        at.extend(&new);
                    }
                    at
                }
                Shape::Opaque => return None,
            };
        }
        Some(at)
    }

    fn take(&mut self, at: usize, name: Option<&'t str>) -> Option<usize> {
        let slot = &mut self.all[at];
        if slot.has_u && *slot.name.get_or_insert(name?) != name? {
            return None;
        }
        Some(if at + 1 < self.all.len() { at + 1 } else { self.restart })
    }
}

fn passes(item: &FormatItem) -> u32 {
    match item.repeat {
        Repeat::Times(times) => times,
        Repeat::Unlimited => 1,
    }
}

fn is_modest(unit: &UnitDescriptor) -> bool {
    unit.width != Some(0) && unit.width.max(unit.spaces) <= Some(WIDEST_NAME)
}

struct Writer<'w> {
    format: &'w [u8],
    slots: &'w [Slot<'w>],
    next: usize,
    has_new_groups: bool,
}

impl Writer<'_> {
    fn items(&mut self, items: &[FormatItem]) -> Vec<String> {
        items.iter().flat_map(|item| self.item(item)).collect()
    }

    fn item(&mut self, item: &FormatItem) -> Vec<String> {
        match &item.kind {
            FormatItemKind::Group(items) => {
                let all: Vec<_> = (0..passes(item)).map(|_| self.items(items).join(",")).collect();
                if item.repeat == Repeat::Unlimited {
                    return vec![format!("*({})", all.concat())];
                }
                let runs: Vec<_> = runs(&all).map(|(count, it)| format!("{count}({it})")).collect();
                self.has_new_groups |= runs.len() > 1;
                runs
            }
            FormatItemKind::Data { range, unit: Some(unit), .. } => {
                let descriptor = text::decode(&self.format[range.clone()]);
                let mut pass = |_| {
                    self.next += 1;
                    self.name(unit, 1).map_or(descriptor.clone(), |it| format!("{descriptor},{it}"))
                };
                let all: Vec<_> = (0..passes(item)).map(&mut pass).collect();
                let run = |(count, pass): (String, &String)| {
                    self.has_new_groups |= !count.is_empty();
                    if count.is_empty() { pass.clone() } else { format!("{count}({pass})") }
                };
                runs(&all).map(run).collect()
            }
            FormatItemKind::Unit(unit) => {
                (0..passes(item)).flat_map(|_| self.name(unit, 0)).collect()
            }
            kind => {
                if matches!(kind, FormatItemKind::Data { .. }) {
                    self.next += passes(item) as usize;
                }
                vec![text::decode(&self.format[item.range.clone()])]
            }
        }
    }

    /// The string for a U of the last slot, unless no item gets that far.
    fn name(&self, unit: &UnitDescriptor, default_spaces: u32) -> Option<String> {
        let name = self.slots.get(self.next.checked_sub(1)?)?.name?;
        let width = unit.width.map_or(name.len(), |width| width as usize);
        let spaces = " ".repeat(unit.spaces.unwrap_or(default_spaces) as usize);
        Some(format!("\"{spaces}{name:>width$.width$}\""))
    }
}

/// Each run of equal passes, with its repeat count as a format has it.
fn runs(passes: &[String]) -> impl Iterator<Item = (String, &String)> {
    passes
        .chunk_by(|a, b| a == b)
        .map(|run| (if run.len() > 1 { run.len().to_string() } else { String::new() }, &run[0]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(count: Count, name: &str) -> Shape<'_> {
        Shape::Repeat(count, vec![Shape::Value(Some(name))])
    }

    fn plain(format: &str, shapes: &[Shape]) -> Option<String> {
        with_names(format.as_bytes(), shapes)
    }

    #[test]
    fn one_descriptor_is_unrolled_for_several_names() {
        let shapes = [values(Count::Known(2), "m"), values(Count::Known(1), "kelvin")];
        assert_eq!(plain("(3F8.2U3.0)", &shapes).unwrap(), r#"((2(F8.2,"  m"),F8.2,"kel"))"#);
    }

    #[test]
    fn the_format_reverts_where_it_did() {
        let shapes = [Shape::Value(None), values(Count::Unknown, "m")];
        assert_eq!(plain("(I2,(2F4.1U),:)", &shapes).unwrap(), r#"(I2,((2(F4.1," m")),:))"#);
    }

    #[test]
    fn a_loop_of_unknown_length_keeps_its_columns() {
        let row = vec![Shape::Value(Some("m")), Shape::Value(Some("s"))];
        let shapes = [Shape::Repeat(Count::Unknown, row)];
        assert_eq!(plain("(*(2F4.1U))", &shapes).unwrap(), r#"(*(F4.1," m",F4.1," s"))"#);
    }

    #[test]
    fn doubt_is_left_to_run_time() {
        let shapes = [values(Count::Unknown, "m"), values(Count::Known(1), "s")];
        assert_eq!(plain("(9F4.1U)", &shapes), None);
        assert_eq!(plain("(G9.2U)", &[Shape::Value(None)]), None);
    }
}
