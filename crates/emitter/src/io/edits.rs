//! An everyday format for input, parsed now into what the support would make of it at each READ.

use fpp_units_parser::parse_format;
use fpp_units_parser::tree::{self, FormatItem, FormatItemKind, Repeat, UnitDescriptor};

use super::text;

/// Longer formats read enough values to be worth parsing at run time.
const MOST_EDITS: usize = 48;
/// Any larger count or width is left to run time too.
const MOST: u32 = 1 << 20;

#[derive(Debug, PartialEq)]
pub(super) struct Edits {
    /// The data edit descriptors, in upper case and without blanks.
    pub(super) text: String,
    pub(super) all: Vec<Edit>,
    /// The place to which the format reverts, or 0 if no data edit descriptor follows it.
    pub(super) reversion: usize,
}

/// A value of the support's type `edit`. Places count from 1.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Edit {
    what: &'static str,
    times: u32,
    first: usize,
    last: usize,
    width: Option<i32>,
    name_width: Option<u32>,
    spaces: Option<u32>,
    awaits_name: bool,
    group: usize,
}

impl Edits {
    /// Gives `None` for a format that is left to run time.
    pub(super) fn parse(format: &[u8]) -> Option<Self> {
        let items = parse_format(format).ok()?.items;
        let mut edits = Edits { text: String::new(), all: Vec::new(), reversion: 2 };
        edits.group(format, &items, 1, 0)?;
        let again = &edits.all[edits.reversion - 1..];
        if again.iter().all(|it| it.what != "data_edit") {
            edits.reversion = 0;
        }
        (edits.all.len() <= MOST_EDITS).then_some(edits)
    }

    fn group(
        &mut self,
        format: &[u8],
        items: &[FormatItem],
        times: u32,
        outer: usize,
    ) -> Option<()> {
        self.all.push(Edit { what: "group_start", times, group: outer, ..Edit::default() });
        let group = self.all.len();
        if outer == 1 {
            self.reversion = group;
        }
        for item in items {
            self.item(format, item, group)?;
        }
        self.all.push(Edit { what: "group_end", times: 1, group, ..Edit::default() });
        Some(())
    }

    fn item(&mut self, format: &[u8], item: &FormatItem, group: usize) -> Option<()> {
        let Repeat::Times(times @ 1..=MOST) = item.repeat else { return None };
        let plain = Edit { times, group, ..Edit::default() };
        let edit = match &item.kind {
            FormatItemKind::Group(items) => return self.group(format, items, times, group),
            FormatItemKind::Text | FormatItemKind::Data { edit: tree::Edit::Derived, .. } => {
                return None;
            }
            FormatItemKind::Data { range, unit, .. } => {
                let edit = self.data(&squeeze(&format[range.clone()]), plain)?;
                match unit {
                    Some(unit) => edit.with_name(unit, 1)?,
                    None => edit,
                }
            }
            FormatItemKind::Unit(unit) => {
                self.all.iter_mut().rfind(|it| it.what == "data_edit")?.awaits_name = true;
                Edit { what: "name_edit", ..plain }.with_name(unit, 0)?
            }
            FormatItemKind::Colon => Edit { what: "colon_edit", ..plain },
            FormatItemKind::Slash => Edit { what: "slash_edit", ..plain },
            FormatItemKind::Control => position(&squeeze(&format[item.range.clone()]), group)?,
        };
        self.all.push(edit);
        Some(())
    }

    fn data(&mut self, descriptor: &str, plain: Edit) -> Option<Edit> {
        let first = self.text.len() + 1;
        self.text += descriptor;
        let numbers = descriptor.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let width = match numbers.split('.').next()? {
            "" => None,
            digits => Some(number(digits)?),
        };
        Some(Edit { what: "data_edit", first, last: self.text.len(), width, ..plain })
    }
}

impl Edit {
    fn with_name(self, unit: &UnitDescriptor, default_spaces: u32) -> Option<Self> {
        let (name_width, spaces) = (unit.width, unit.spaces.or(Some(default_spaces)));
        let is_modest = name_width != Some(0) && name_width.max(spaces) <= Some(MOST);
        is_modest.then_some(Edit { name_width, spaces, ..self })
    }

    pub(super) fn value(&self) -> String {
        let Edit { what, times, first, last, awaits_name, group, .. } = self;
        let width = self.width.unwrap_or(-1);
        let [name_width, spaces] =
            [self.name_width, self.spaces].map(|it| it.map_or(-1, i64::from));
        format!(
            "edit({what}, {times}, {first}, {last}, {width}, {name_width}, {spaces}, \
             .{awaits_name}., {group}, 0)"
        )
    }
}

/// `nX`, `TRn`, `TLn` or `Tn`.
fn position(descriptor: &str, group: usize) -> Option<Edit> {
    let (what, width) = match descriptor.as_bytes() {
        [.., b'X'] => ("move_edit", number(descriptor.strip_suffix('X')?)?),
        [b'T', b'R', ..] => ("move_edit", number(&descriptor[2..])?),
        [b'T', b'L', ..] => ("move_edit", -number(&descriptor[2..])?),
        _ => ("tab_edit", number(descriptor.strip_prefix('T')?)?),
    };
    Some(Edit { what, times: 1, width: Some(width), group, ..Edit::default() })
}

fn number(digits: &str) -> Option<i32> {
    digits.parse().ok().filter(|it: &u32| *it <= MOST)?.try_into().ok()
}

fn squeeze(descriptor: &[u8]) -> String {
    text::decode(descriptor).split_whitespace().collect::<String>().to_ascii_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_reverts_to_its_last_outer_group() {
        let edits = Edits::parse(b"(i 2, 2(3x, (es12.4e3u6.2)), tl4)").unwrap();
        assert_eq!((edits.text.as_str(), edits.reversion), ("I2ES12.4E3", 3));
        assert_eq!(edits.all[5].value(), "edit(data_edit, 1, 3, 10, 12, 6, 2, .false., 5, 0)");
        assert_eq!(edits.all[8].value(), "edit(move_edit, 1, 0, 0, -4, -1, -1, .false., 1, 0)");
    }

    #[test]
    fn what_is_rare_is_left_to_run_time() {
        for format in ["(1PE9.2U)", "(BZ,F4.1U)", "(*(F4.1U))", "('a',F4.1U)", "(U,F4.1)"] {
            assert_eq!(Edits::parse(format.as_bytes()), None, "{format}");
        }
    }
}
