//! Where a new statement may stand in a specification part.

use fpp_units_emitter::Patch;
use fpp_units_parser::Parsed;
use fpp_units_parser::tree::{Node, StatementKind, StmtId};

use crate::survey::{Unit, first_statement};
use crate::syntax::in_one_file;

/// The parts that a specification starts with, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Uses,
    /// IMPORT and IMPLICIT statements.
    Preamble,
    UnitDefinitions,
}

/// The place between two statements.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Gap {
    BelowHeading(StmtId),
    After(StmtId),
    Before(StmtId),
}

fn part_of(kind: &StatementKind) -> Option<Part> {
    match kind {
        StatementKind::Use(_) => Some(Part::Uses),
        StatementKind::Import(_) | StatementKind::Implicit(_) => Some(Part::Preamble),
        StatementKind::UnitDefinitions(_) => Some(Part::UnitDefinitions),
        _ => None,
    }
}

/// The last statement of `part`, or of a part before it.
pub(crate) fn end_of(file: &Parsed, unit: &Unit, part: Part) -> Option<StmtId> {
    unit.syntax.body.iter().rev().find_map(|node| match node {
        Node::Statement(id) => part_of(&file.tree[*id].kind).filter(|&it| it <= part).map(|_| *id),
        _ => None,
    })
}

/// The first statement after `part` that stands in the unit's own file.
pub(crate) fn first_after(file: &Parsed, unit: &Unit, part: Part) -> StmtId {
    let last = end_of(file, unit, part);
    let body = unit.syntax.body.iter().filter_map(first_statement);
    let mut later = body.chain(unit.syntax.contains).chain(unit.syntax.end);
    later.find(|&id| Some(id) > last && in_one_file(file, id, unit.first)).unwrap_or(unit.first)
}

impl Gap {
    /// Directly after `part` if possible, since a directive may belong to the next statement.
    pub(crate) fn after(file: &Parsed, unit: &Unit, part: Part) -> Gap {
        let is_always_there = |last: StmtId| {
            in_one_file(file, last, unit.first)
                && !file.tree[last].conditional
                && !ends_cpp_branch(file, last)
        };
        match (end_of(file, unit, part), unit.syntax.heading) {
            (Some(last), _) if is_always_there(last) => Gap::After(last),
            (None, Some(heading)) if is_always_there(heading) => Gap::BelowHeading(heading),
            _ => Gap::Before(first_after(file, unit, part)),
        }
    }

    pub(crate) fn fill(self, file: &Parsed, patch: &mut Patch, statement: &str) {
        match self {
            Gap::BelowHeading(heading) => {
                let next = StmtId(heading.0 + 1);
                let depth = column(file, next).saturating_sub(column(file, heading));
                patch.insert_after(heading, format!("{:depth$}{statement}", ""));
            }
            Gap::After(last) => patch.insert_after(last, statement),
            Gap::Before(next) => patch.insert_before(next, statement),
        }
    }
}

/// The bytes before a statement on its line.
pub(crate) fn column(file: &Parsed, statement: StmtId) -> usize {
    let start = file.tree.statements.get(statement.0 as usize).map_or(0, |it| it.span.start);
    file.expansion.text()[..start as usize].iter().rev().take_while(|&&byte| byte != b'\n').count()
}

fn ends_cpp_branch(file: &Parsed, statement: StmtId) -> bool {
    let (source, end) = file.expansion.origin(file.tree[statement].span.end.saturating_sub(1));
    let lines = source.bytes()[end as usize..].split(|&byte| byte == b'\n').skip(1);
    let next = lines.map(<[u8]>::trim_ascii).find(|line| !matches!(line, [] | [b'!', ..]));
    let directive = next.and_then(|line| line.strip_prefix(b"#")).map(<[u8]>::trim_ascii_start);
    directive.is_some_and(|name| name.starts_with(b"el") || name.starts_with(b"endif"))
}
