//! Input and output with unit names.
//!
//! A statement whose names can all be written into its format changes only there. Any other becomes
//! a BLOCK that calls a support module, which is put together from the Fortran in `support/` and
//! holds only what the file needs.
//!
//! Invariants: a value with a name reaches its item only after its conversion; whatever calls a
//! procedure is evaluated once; the compiler's own I/O transfers each value that has no unit.

mod block;
mod controls;
mod edits;
mod features;
mod fixed_format;
mod format_output;
mod gap;
mod input;
mod items;
mod list_output;
mod parts;
mod shapes;
mod support;
mod tables;
mod text;

use std::collections::HashMap;

use fpp_units_checker::facts::{Transfer, TransferFormat};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Direction, Ended, StatementKind, StmtId};

use crate::Emitter;
use block::{Block, Locals, Lowered};
use controls::Controls;
use support::{Purity, Support};

/// Why a statement cannot be lowered.
#[derive(Debug)]
struct Refusal {
    span: TextSpan,
    message: &'static str,
    help: &'static str,
}

type Outcome<T = ()> = Result<T, Refusal>;

pub(crate) fn lower(emitter: &mut Emitter, transfers: &[Transfer]) {
    erase_formats(emitter);
    let mut locals = Locals::default();
    let mut typing = ImplicitTyping::default();
    for purity in [Purity::Impure, Purity::Pure] {
        let mut support = Support::new(purity);
        let mut blocks = Vec::new();
        for transfer in transfers.iter().filter(|it| it.is_pure == (purity == Purity::Pure)) {
            let block = Block::new(emitter, &mut support, &mut locals, transfer);
            match lower_transfer(block, &mut typing) {
                Ok(lowered) => blocks.extend(lowered),
                Err(Refusal { span, message, help }) => emitter.patch.refuse(span, message, help),
            }
        }
        if blocks.is_empty() {
            continue;
        }
        let module =
            emitter.patch.add_module(purity.purpose(), support.body(&emitter.options.kinds));
        for block in blocks {
            emitter.patch.replace_statement(block.statement, &block.statements(&module));
        }
    }
}

/// Gives `None` if the statement needs no support.
fn lower_transfer(mut block: Block, typing: &mut ImplicitTyping) -> Outcome<Option<Lowered>> {
    let transfer = block.transfer;
    let StatementKind::Transfer(syntax) = &block.tree()[transfer.statement].kind else {
        return Ok(None);
    };
    let controls = Controls::new(&mut block, syntax);
    match (syntax.direction, &transfer.format) {
        (Direction::Read, TransferFormat::ListDirected) => input::list(&mut block, &controls)?,
        (Direction::Read, TransferFormat::Namelist { group, objects }) => {
            input::namelist(&mut block, &controls, group, objects)?;
        }
        (Direction::Read, _) => input::formatted(&mut block, &controls)?,
        (Direction::Write, TransferFormat::ListDirected) => {
            list_output::list(&mut block, &controls)?;
        }
        (Direction::Write, TransferFormat::Namelist { group, objects }) => {
            list_output::namelist(&mut block, &controls, group, objects)?;
        }
        (Direction::Write, _) => {
            if format_output::in_place(&mut block, &controls) {
                return Ok(None);
            }
            format_output::at_run_time(&mut block, &controls)?;
        }
    }
    let preamble = typing.is_possible(&block).then(|| controls.mention(&mut block));
    // OpenMP takes a BLOCK that follows a directive for the whole of its region.
    let preamble = preamble.or(block.emitter.file.has_directives().then(|| "continue".into()));
    Ok(Some(block.finish(preamble)))
}

/// What is known of each procedure, by its first statement.
#[derive(Default)]
struct ImplicitTyping(HashMap<StmtId, bool>);

impl ImplicitTyping {
    /// Whether the statement's own procedure lacks a plain IMPLICIT NONE.
    fn is_possible(&mut self, block: &Block) -> bool {
        let first = block.emitter.patch.outline().scope(block.transfer.statement).first;
        *self.0.entry(first).or_insert_with(|| !has_implicit_none(block, first))
    }
}

fn has_implicit_none(block: &Block, first: StmtId) -> bool {
    let (file, statement) = (block.emitter.file, block.transfer.statement);
    // One that follows an INTERFACE statement may be that of an interface body.
    let before = (first.0..statement.0).map(StmtId);
    let mut own =
        before.take_while(|&id| !matches!(file.tree[id].kind, StatementKind::Interface { .. }));
    own.any(|id| {
        matches!(file.tree[id].kind, StatementKind::Implicit(_))
            && file.code(id, file.tree[id].span).to_ascii_lowercase().ends_with(b"none")
    })
}

/// Each statement that uses a FORMAT with U gets a format of its own, so the FORMAT goes.
fn erase_formats(emitter: &mut Emitter) {
    // Labels are local to a subprogram, and its statements follow its heading.
    let mut erased = Vec::new();
    let mut assigned = Vec::new();
    for (id, statement) in (0..).map(StmtId).zip(&emitter.file.tree.statements) {
        match &statement.kind {
            StatementKind::Format(it) if it.format.has_unit_descriptor() => {
                emitter.patch.erase_statement(id);
                erased.extend(statement.label);
            }
            StatementKind::Assign { label, .. } => assigned.push((*label, statement.span)),
            kind if ends_scope(kind) => {
                for (_, span) in assigned.drain(..).filter(|(label, _)| erased.contains(label)) {
                    let message = "ASSIGN cannot stand for a FORMAT that has U";
                    emitter.patch.refuse(span, message, "keep the format in a character variable");
                }
                erased.clear();
            }
            _ => {}
        }
    }
}

fn ends_scope(kind: &StatementKind) -> bool {
    use Ended::{Function, Procedure, Program, Subroutine, Unnamed};
    matches!(
        kind,
        StatementKind::Contains
            | StatementKind::End {
                what: Unnamed | Program | Function | Subroutine | Procedure,
                ..
            }
    )
}
