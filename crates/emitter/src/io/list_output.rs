//! List-directed and namelist output.

use fpp_units_checker::facts::{Data, Element, File, ItemUnit, Kind, Member, NumberType};

use super::block::Block;
use super::controls::Controls;
use super::items::{self, Leaf, Loop, Step, Use};
use super::support::{Export, Instance};
use super::{Outcome, text};

pub(super) fn list(block: &mut Block, controls: &Controls) -> Outcome {
    open(block, controls)?;
    let transfer = block.transfer;
    let steps = items::steps(block, &transfer.items, Use::Output)?;
    let has_named_array = items::leaves(&steps)
        .iter()
        .filter(|leaf| items::has_named_unit(&leaf.data.element))
        .any(|leaf| leaf.data.rank != Some(0) || matches!(leaf.data.element, Element::Derived(_)));
    put_steps(block, &steps, has_named_array)?;
    close(block, controls);
    Ok(())
}

pub(super) fn namelist(
    block: &mut Block,
    controls: &Controls,
    group: &str,
    objects: &[Member],
) -> Outcome {
    open(block, controls)?;
    let span = block.span();
    let group = block.support.tables.group(group, objects, span)?;
    let room = room(block, objects.iter().map(|it| (&it.data, it.local_name.as_deref())));
    let format = format!("nml={}, delim='quote'", controls.format_text(block));
    write_natively(block, &room, &format, "", |block| block.call_part("check_room", &[]));
    block.call_part("name_group", &[&group.to_string()]);
    close(block, controls);
    Ok(())
}

/// The unit is asked and written here, not in the support, which DO CONCURRENT needs to be pure.
fn open(block: &mut Block, controls: &Controls) -> Outcome {
    if !matches!(block.transfer.file, File::Internal { .. }) {
        let unit = controls.file(block);
        block.set("unit", &unit);
        block.line(format!(
            "inquire ({0}%unit, decimal={0}%decimal, round={0}%round, sign={0}%sign, \
             delim={0}%delim, recl={0}%record_length, iostat={0}%outcome)",
            block.io
        ));
        block.call_part("adopt_modes", &[]);
    }
    controls.set_modes(block, &["pos"])
}

fn close(block: &mut Block, controls: &Controls) {
    if let File::Internal { rank } = block.transfer.file {
        let file = controls.file(block);
        match rank {
            0 => block.call_part("write_line", &[&file]),
            1 => block.call_part("write_lines", &[&file]),
            _ => {
                let size = block.size(&file);
                block.call_part("write_array", &[&file, &size]);
            }
        }
    } else {
        write_records(block, controls);
    }
    block.call_part("settle", &[]);
    controls.conclude(block);
}

fn write_records(block: &mut Block, controls: &Controls) {
    let io = block.io.clone();
    let pos = controls.value("pos").map(|pos| format!(", pos={pos}")).unwrap_or_default();
    let write = format!("write ({io}%unit, '(a)'{pos}, iostat={io}%outcome, iomsg={io}%reason)");
    let is_one_record = block.part("is_one_record");
    block.construct(format!("if ({is_one_record}({io})) then"), "end if", |block| {
        block.line(format!("{write} {}", block.buffer("text")));
        block.branch(format!("else if ({io}%status == 0) then"));
        block.call_part("lay_out", &[".true."]);
        let i = block.variable("integer", "i");
        let record = format!("{io}%text%chars({io}%bounds%at({i}):{io}%bounds%at({i} + 1))");
        block.line(format!("{write} ({record}, {i} = 1, {io}%bounds%length, 2)"));
    });
}

fn put_steps(block: &mut Block, steps: &[Step], has_named_array: bool) -> Outcome {
    for step in steps {
        let (opening, closing, body) = match step {
            Step::Leaf(leaf) => {
                if has_named_array && starts_with_word(&leaf.data.element, leaf.is_variable) {
                    block.call_part("name_last", &[]);
                }
                match &leaf.data.element {
                    element @ Element::Derived(_) if items::has_named_unit(element) => {
                        put_structure(block, leaf)?
                    }
                    _ => put(block, leaf),
                }
                continue;
            }
            Step::Loop(control, body) => {
                if let Some(columns) = columns(control, body) {
                    put_table(block, control, &columns);
                    continue;
                }
                (format!("do {}", control.control()), "end do", body)
            }
            Step::Associate { name, selector, body } => {
                (format!("associate ({name} => {selector})"), "end associate", body)
            }
        };
        block.construct(opening, closing, |block| put_steps(block, body, has_named_array))?;
    }
    Ok(())
}

/// Whether it is a logical item or a character variable, which could be read back as a unit name.
fn starts_with_word(element: &Element, is_variable: bool) -> bool {
    match element {
        Element::Logical => true,
        Element::Character => is_variable,
        Element::Derived(members) => {
            members.first().is_some_and(|first| starts_with_word(&first.data.element, true))
        }
        _ => false,
    }
}

fn name_of<'t>(leaf: &Leaf<'t>) -> &'t str {
    match &leaf.data.element {
        Element::Real { unit: ItemUnit::Named { name, .. }, .. } => name,
        _ => "",
    }
}

/// The items of a loop, if they are all single numbers, so that one native WRITE can serve it.
fn columns<'s, 't>(control: &Loop, body: &'s [Step<'t>]) -> Option<Vec<&'s Leaf<'t>>> {
    let column = |step: &'s Step<'t>| match step {
        Step::Leaf(leaf) if leaf.is_repeatable && leaf.data.rank == Some(0) => {
            matches!(leaf.data.element, Element::Real { .. } | Element::Integer { .. })
                .then_some(leaf)
        }
        _ => None,
    };
    // Bounds that refer to the variable would give another range at a second try.
    let is_variable = |name: &str| name.eq_ignore_ascii_case(&control.variable);
    let is_steady = text::identifiers(&control.control()).filter(|it| is_variable(it)).count() == 1;
    body.iter().map(column).collect::<Option<_>>().filter(|_| control.is_repeatable && is_steady)
}

fn put_table(block: &mut Block, control: &Loop, columns: &[&Leaf]) {
    let Loop { first, last, step, .. } = control;
    let step = step.as_deref().unwrap_or("1");
    let rows = block.default_integer(&format!("(({last}) - ({first}))/({step}) + 1"));
    let room = format!("{}*({rows})", columns.len());
    let items: String = columns.iter().flat_map(|leaf| [&leaf.text, ", "]).collect();
    let items = format!("({items}{}), .true.", control.control());
    let names: String = columns.iter().flat_map(|leaf| [name_of(leaf), ","]).collect();
    write_natively(block, &room, "*", &items, |block| {
        block.call_part("put_written", &[&text::literal(&names)]);
    });
}

fn put(block: &mut Block, leaf: &Leaf) {
    let name = text::literal(name_of(leaf));
    let values = match leaf.data.rank {
        Some(1) => leaf.text.clone(),
        _ => format!("[{}]", leaf.text),
    };
    let (instance, values) = match leaf.data.element {
        Element::Character if leaf.data.rank == Some(0) => {
            return block.call_part("put_string", &[&leaf.text]);
        }
        Element::Character => return block.call_part("put_strings", &[&values]),
        Element::Logical => match block.intrinsic("logical", &values) {
            Ok(values) => (Instance::Logical, values),
            Err(_) => return put_natively(block, leaf, &name),
        },
        Element::Real { kind, .. } => (Instance::Number(NumberType::Real, kind), values),
        Element::Integer { kind } => (Instance::Number(NumberType::Integer, kind), values),
        Element::Complex { kind } => (Instance::Number(NumberType::Complex, kind), values),
        Element::Derived(_) | Element::DefinedIo | Element::Unknown => {
            return put_natively(block, leaf, &name);
        }
    };
    match instance {
        Instance::Number(_, Kind::Unknown) => put_natively(block, leaf, &name),
        _ => block.call(Export::Copy("put", instance), &[&values, &name]),
    }
}

/// Writes an item for which the support can declare no dummy argument.
fn put_natively(block: &mut Block, leaf: &Leaf, name: &str) {
    with_value(block, leaf, |block, item, room| {
        let format = format!("*, delim={}({})", block.part("delim_mode"), block.io);
        let then = |block: &mut Block| block.call_part("put_written", &[name]);
        write_natively(block, room, &format, &format!("{item}, .true."), then);
    });
}

/// Writes a structure whole, and has the names put in as for a namelist object.
fn put_structure(block: &mut Block, leaf: &Leaf) -> Outcome {
    let object = Member { name: String::new(), data: leaf.data.clone(), local_name: None };
    let member = 1 + block.support.tables.group("", &[object], leaf.span)?;
    with_value(block, leaf, |block, item, room| {
        let then = |block: &mut Block| block.call_part("put_structure", &[&member.to_string()]);
        write_natively(block, room, "*, delim='quote'", item, then);
    });
    Ok(())
}

/// Gives `body` a text for the item that it may evaluate again, and the room that it needs.
fn with_value(block: &mut Block, leaf: &Leaf, body: impl FnOnce(&mut Block, &str, &str)) {
    let write = |block: &mut Block, item: &str| {
        let room = room(block, [(leaf.data, Some(item))].into_iter());
        body(block, item, &room);
    };
    if leaf.is_repeatable {
        return write(block, &leaf.text);
    }
    let item = block.temporary("item");
    let opening = format!("associate ({item} => {})", leaf.text);
    block.construct(opening, "end associate", |block| write(block, &item));
}

fn write_natively(
    block: &mut Block,
    room: &str,
    format: &str,
    items: &str,
    then: impl FnOnce(&mut Block),
) {
    block.construct("do", "end do", |block| {
        block.call_part("guess_room", &[room]);
        let write = format!(
            "write ({record}, {format}, decimal={io}%decimal, round={io}%round, sign={io}%sign, \
             iostat={io}%outcome, iomsg={io}%reason) {items}",
            record = block.buffer("record"),
            io = block.io
        );
        block.line(write.trim_end());
        then(block);
        block.line(format!("if (.not. {}%needs_room) exit", block.io));
    });
}

/// A guess at the room that a native WRITE needs, counted in values. A poor one costs another try.
fn room<'d>(block: &mut Block, items: impl Iterator<Item = (&'d Data, Option<&'d str>)>) -> String {
    const MOST: u64 = 1 << 24;
    let mut terms = Vec::new();
    let mut constant = 0u64;
    for (data, text) in items {
        let each = values_in(&data.element).min(MOST);
        match (data.size(), text) {
            (None, Some(text)) if data.rank > Some(0) => {
                terms.push(format!("{each}*{}", block.size(text)));
            }
            (size, _) => constant += 1 + each.saturating_mul(size.unwrap_or(1)).min(MOST),
        }
    }
    terms.push(constant.min(MOST).to_string());
    terms.join(" + ")
}

fn values_in(element: &Element) -> u64 {
    match element {
        // A namelist may spell out the designator of each component.
        Element::Derived(members) => members.iter().fold(0, |sum, Member { data, .. }| {
            let values = values_in(&data.element).saturating_mul(data.size().unwrap_or(1));
            sum.saturating_add(values).saturating_add(1)
        }),
        Element::Complex { .. } | Element::Character => 2,
        _ => 1,
    }
}
