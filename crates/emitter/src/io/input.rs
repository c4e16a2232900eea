//! READ statements, item by item.

use fpp_units_checker::facts::{
    AcceptedName, Element, File, ItemUnit, Kind, Member, TransferFormat,
};

use super::block::Block;
use super::controls::Controls;
use super::edits::Edits;
use super::features::Feature;
use super::gap::Gap;
use super::items::{self, Leaf, Step, Use};
use super::support::{Export, Instance};
use super::tables::{LongArray, sort};
use super::{Outcome, Refusal, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Editing {
    ListDirected,
    Formatted,
}

pub(super) fn list(block: &mut Block, controls: &Controls) -> Outcome {
    refuse_child(block)?;
    open(block, controls, &["pos"])?;
    block.call_part("next_record", &[]);
    read_items(block, Editing::ListDirected)?;
    block.call_part("end_list", &[]);
    controls.conclude(block);
    Ok(())
}

pub(super) fn namelist(
    block: &mut Block,
    controls: &Controls,
    group: &str,
    objects: &[Member],
) -> Outcome {
    refuse_child(block)?;
    open(block, controls, &["pos"])?;
    let span = block.span();
    let group = block.support.tables.group(group, objects, span)?;
    block.call_part("read_group", &[&group.to_string()]);
    let arrays = block.support.tables.long_arrays(group);
    if arrays.is_empty() {
        read_group_text(block, controls);
    } else {
        block.construct("do", "end do", |block| {
            read_group_text(block, controls);
            fill_array(block, &arrays);
        });
    }
    controls.conclude(block);
    Ok(())
}

fn read_group_text(block: &mut Block, controls: &Controls) {
    let first_name = first_name(block);
    block.call_part("prepare_group", &[&first_name]);
    let format = format!("nml={}", controls.format_text(block));
    read_text(block, &format!("{format}, {}", modes(block)), "");
    block.call_part("settle_input", &[]);
}

/// Stores the values of the array at which the text was cut, or leaves the loop.
fn fill_array(block: &mut Block, arrays: &[LongArray]) {
    block.construct(format!("select case ({}%array)", block.io), "end select", |block| {
        for LongArray { entry, name, kind } in arrays {
            block.branch(format!("case ({entry})"));
            let (size, first_name) = (block.size(name), first_name(block));
            let fill = Export::Copy("fill", Instance::real(*kind));
            block.call(fill, &[name, &size, &text::message(name), &first_name]);
        }
        block.branch("case default");
        block.line("exit");
    });
}

pub(super) fn formatted(block: &mut Block, controls: &Controls) -> Outcome {
    use_format(block, controls);
    if !matches!(block.transfer.format, TransferFormat::RunTime { .. }) {
        return read_fields(block, controls);
    }
    let transfer = block.transfer;
    let items = items::texts(block, &transfer.items);
    block.construct(
        format!("if ({0}%has_units .or. {0}%status /= 0) then", block.io),
        "end if",
        |block| {
            read_fields(block, controls)?;
            block.branch("else");
            controls.native(block, &items);
            Ok(())
        },
    )
}

/// A format that names a constant is left to run time, so that the constant stays in use.
fn use_format(block: &mut Block, controls: &Controls) {
    let edits = match &block.transfer.format {
        TransferFormat::Constant(text) if controls.has_literal_format(block) => Edits::parse(text),
        _ => None,
    };
    let Some(edits) = edits else { return controls.use_format(block) };
    let (text, count, reversion) = (text::literal(&edits.text), edits.all.len(), edits.reversion);
    let before = block.support.tables.format(edits);
    block.call_part("use_edits", &[&format!("{text}, {before}, {count}, {reversion}")]);
}

fn read_fields(block: &mut Block, controls: &Controls) -> Outcome {
    let opened = open(block, controls, &["pos", "rec", "size"]);
    let is_internal = matches!(block.transfer.file, File::Internal { .. });
    if !is_internal && ["size", "pos", "rec"].iter().all(|it| controls.value(it).is_none()) {
        block.call_part("limit_records", &[]);
    }
    if let Err(refusal) = opened.and_then(|()| read_items(block, Editing::Formatted)) {
        Controls::refuse_format(block, refusal)?;
    }
    block.call_part("end_fields", &[]);
    if let Some(size) = controls.value("size") {
        block.line(format!("{size} = {}%size", block.io));
    }
    controls.conclude(block);
    Ok(())
}

fn refuse_child(block: &Block) -> Outcome {
    if !block.transfer.is_child {
        return Ok(());
    }
    Err(Refusal {
        span: block.span(),
        message: "defined input cannot read unit names without a format",
        help: "use a format with U, or read the text and then read that as an internal file",
    })
}

fn open(block: &mut Block, controls: &Controls, served: &[&str]) -> Outcome {
    let file = controls.file(block);
    match block.transfer.file {
        File::Internal { rank: 0 } => block.call_part("read_line", &[&file]),
        File::Internal { rank: 1 } => block.call_part("read_lines", &[&file]),
        File::Internal { .. } => block.call_part("read_lines", &[&format!("[{file}]")]),
        File::External | File::Unknown if block.transfer.is_pure => {
            return Err(Refusal {
                span: block.span(),
                message: "unit names cannot be read from an external file in DO CONCURRENT",
                help: "use an ordinary DO loop",
            });
        }
        File::External | File::Unknown => block.call_part("read_unit", &[&file]),
    }
    if matches!(block.transfer.file, File::Internal { .. }) {
        block.support.features.insert(Feature::InternalFiles);
    } else {
        let may_stay = block.transfer.is_child || controls.value("advance").is_some();
        block.support.features.insert(Feature::Units);
        block.support.features.extend(may_stay.then_some(Feature::Nonadvancing));
    }
    for (keyword, feature) in [("pos", Feature::Pos), ("rec", Feature::Rec)] {
        if let Some(value) = controls.value(keyword) {
            block.support.features.insert(feature);
            block.set(keyword, value);
            block.set(&format!("has_{keyword}"), ".true.");
        }
    }
    controls.set_modes(block, served)
}

fn first_name(block: &mut Block) -> String {
    block.part(if block.transfer.names_optional { "name_optional" } else { "name_required" })
}

fn modes(block: &Block) -> String {
    format!("decimal={0}%decimal, round={0}%round", block.io)
}

/// A native READ of the text that the support has prepared.
fn read_text(block: &mut Block, controls: &str, item: &str) {
    let (text, io) = (block.buffer("text"), &block.io);
    let read = format!("read ({text}, {controls}, iostat={io}%outcome, iomsg={io}%reason) {item}");
    block.line(read.trim_end());
}

fn read_items(block: &mut Block, editing: Editing) -> Outcome {
    let transfer = block.transfer;
    let steps = items::steps(block, &transfer.items, Use::Input)?;
    let mut reader = Reader { editing, exit: None, last_names: Vec::new() };
    if editing == Editing::ListDirected {
        for _ in
            items::leaves(&steps).iter().filter(|leaf| items::has_named_unit(&leaf.data.element))
        {
            let (variable, first) = (block.variable("integer", "name"), first_name(block));
            block.line(format!("{variable} = {first}"));
            reader.last_names.push(variable);
        }
    }
    if matches!(steps[..], [] | [Step::Leaf(_)]) {
        return reader.steps(block, &steps, &None);
    }
    let name = block.local(&format!("items{}", transfer.statement.0));
    reader.exit = Some(name.clone());
    block.construct(format!("{name}: block"), &format!("end block {name}"), |block| {
        reader.steps(block, &steps, &None)
    })
}

struct Reader {
    editing: Editing,
    /// The construct to leave after a failure, before a later subscript or bound is evaluated.
    exit: Option<String>,
    /// A variable for each item still to come, which keeps the name of its previous value.
    last_names: Vec<String>,
}

impl Reader {
    fn steps(&mut self, block: &mut Block, steps: &[Step], after: &Option<Gap>) -> Outcome {
        for (at, step) in steps.iter().enumerate() {
            let gap = Gap::before(&steps[at + 1..], after);
            match step {
                Step::Leaf(leaf) => self.leaf(block, leaf, gap)?,
                Step::Associate { name, selector, body } => {
                    let opening = format!("associate ({name} => {selector})");
                    block.construct(opening, "end associate", |it| self.steps(it, body, &gap))?;
                }
                Step::Loop(control, body) => {
                    let gap = Gap::after_pass(control, body, gap);
                    let opening = format!("do {}", control.control());
                    block.construct(opening, "end do", |it| self.steps(it, body, &gap))?;
                }
            }
        }
        Ok(())
    }

    fn leaf(&mut self, block: &mut Block, leaf: &Leaf, gap: Option<Gap>) -> Outcome {
        match (&leaf.data.element, leaf.data.rank) {
            (Element::DefinedIo | Element::Unknown, _) | (_, None) => {
                return Err(Refusal {
                    span: leaf.span,
                    message: "an item of unknown type or with defined input cannot be read \
                              along with unit names",
                    help: "read it in a statement of its own, or through a variable that is \
                           declared here",
                });
            }
            (Element::Real { kind, unit: ItemUnit::Named { accepted, .. } }, Some(rank)) => {
                self.named(block, leaf, (*kind, rank), accepted, gap)?;
            }
            _ => self.plain(block, leaf),
        }
        if let Some(exit) = &self.exit {
            let failed = block.part("failed");
            block.line(format!("if ({failed}({})) exit {exit}", block.io));
        }
        Ok(())
    }

    fn plain(&self, block: &mut Block, leaf: &Leaf) {
        let element = &leaf.data.element;
        let values = match leaf.data.rank {
            Some(0) => "1".into(),
            _ => block.size(&leaf.text),
        };
        let sort = block.part(sort(element));
        if self.editing == Editing::ListDirected {
            block.call_part("gather_values", &[&values, &sort]);
            return read_text(block, &format!("*, {}", modes(block)), &leaf.text);
        }
        let (values, length) = match element {
            Element::Complex { .. } => (format!("2*{values}"), "0".into()),
            Element::Character => (values, block.length(&leaf.text)),
            _ => (values, "0".into()),
        };
        block.call_part("gather_fields", &[&values, &sort, &length, &text::message(&leaf.label)]);
        read_text(block, &block.buffer("descriptors"), &leaf.text);
    }

    fn named(
        &mut self,
        block: &mut Block,
        leaf: &Leaf,
        (kind, rank): (Kind, u8),
        accepted: &[AcceptedName],
        gap: Option<Gap>,
    ) -> Outcome {
        let family = block.support.tables.family(accepted, kind);
        let mut details = format!("{}, {family}", text::message(&leaf.label));
        let [scalar, vector, array] = match self.editing {
            Editing::Formatted => ["edit", "edit_vector", "edit_array"],
            Editing::ListDirected => {
                let name = self.last_names.pop().unwrap_or_default();
                details += &format!(", {name}, {}", Gap::expression(gap, block));
                ["get", "get_vector", "get_array"]
            }
        };
        let procedure = |stem| match kind {
            Kind::Unknown => Export::Generic(stem),
            _ => Export::Copy(stem, Instance::real(kind)),
        };
        let item = &leaf.text;
        if rank > 0 && leaf.has_vector_subscript || rank > 1 && kind == Kind::Unknown {
            through_copy(block, item, (kind, rank), |block, copy| {
                block.call(procedure(vector), &[copy, &details])
            })?;
        } else if rank > 1 {
            let size = block.size(item);
            block.call(procedure(array), &[item, &size, &details]);
        } else {
            block.call(procedure(if rank == 0 { scalar } else { vector }), &[item, &details]);
        }
        Ok(())
    }
}

/// Reads an array that cannot be an actual argument. Null values leave their elements as they are.
fn through_copy(
    block: &mut Block,
    array: &str,
    (kind, rank): (Kind, u8),
    read: impl FnOnce(&mut Block, &str),
) -> Outcome {
    let copy = block.temporary("copy");
    let real = match kind {
        Kind::Default => "real".into(),
        Kind::Double => "double precision".into(),
        Kind::Number(number) => format!("real({number})"),
        Kind::Unknown => format!("real({})", block.intrinsic("kind", array)?),
    };
    let size = block.size(array);
    let reshaped = match rank {
        1 => copy.clone(),
        _ => {
            block.intrinsic("reshape", &format!("{copy}, {}", block.intrinsic("shape", array)?))?
        }
    };
    block.construct("block", "end block", |block| {
        block.line(format!("{real}, allocatable :: {copy}(:)"));
        block.line(format!("allocate ({copy}({size}))"));
        block.line(format!("{copy}(:) = [{array}]"));
        read(block, &copy);
        block.line(format!("{array} = {reshaped}"));
    });
    Ok(())
}
