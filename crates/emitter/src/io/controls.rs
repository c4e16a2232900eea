//! The control list of a statement: its file, its modes, and what happens after an error.

use fpp_units_checker::facts::{File, TransferFormat};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Direction, ExprId, ExprKind, Transfer};

use super::block::Block;
use super::support::Purity;
use super::{Outcome, Refusal, items, text};

/// Specifiers that set the component of the same name in the statement's state.
const MODES: [&str; 7] = ["advance", "blank", "decimal", "delim", "pad", "round", "sign"];
/// Specifiers that [`Controls::conclude`] serves, or that mean nothing to a synchronous transfer.
const OUTCOMES: [&str; 6] = ["iostat", "iomsg", "err", "end", "eor", "asynchronous"];

struct Specifier {
    keyword: &'static str,
    value: String,
    span: TextSpan,
}

pub(super) struct Controls {
    direction: Direction,
    /// `None` is the standard unit.
    unit: Option<ExprId>,
    pub(super) format: Option<ExprId>,
    specifiers: Vec<Specifier>,
}

impl Controls {
    pub(super) fn new(block: &mut Block, syntax: &Transfer) -> Self {
        let tree = block.tree();
        let specifiers = tree[syntax.specifiers].iter().filter_map(|it| {
            let (keyword, span) = (it.keyword?.as_str(), tree[it.value].span);
            Some(Specifier { keyword, value: block.lowered(it.value), span })
        });
        Controls {
            direction: syntax.direction,
            unit: syntax.unit.filter(|&unit| !matches!(tree[unit].kind, ExprKind::Star)),
            format: syntax.format,
            specifiers: specifiers.collect(),
        }
    }

    pub(super) fn value(&self, keyword: &str) -> Option<&str> {
        self.specifiers.iter().find(|it| it.keyword == keyword).map(|it| it.value.as_str())
    }

    /// The format or namelist group, as plain Fortran.
    pub(super) fn format_text(&self, block: &mut Block) -> String {
        self.format.map_or_else(|| "*".into(), |format| block.lowered(format))
    }

    /// The internal file, or the number of the external unit.
    pub(super) fn file(&self, block: &mut Block) -> String {
        let Some(unit) = self.unit else {
            return block.part(match self.direction {
                Direction::Read => "standard_input",
                Direction::Write => "standard_output",
            });
        };
        let file = block.lowered(unit);
        match (block.transfer.file, &block.tree()[unit].kind) {
            (File::Internal { .. }, _) | (_, ExprKind::Integer { kind: None, .. }) => file,
            _ => block.default_integer(&file),
        }
    }

    /// Copies the modes of the statement, which win over those of the connection. It refuses every
    /// specifier that neither this, [`Controls::conclude`] nor the caller serves.
    pub(super) fn set_modes(&self, block: &mut Block, served: &[&str]) -> Outcome {
        if block.transfer.is_child {
            block.set("is_child", ".true.");
        }
        for Specifier { keyword, value, span } in &self.specifiers {
            if MODES.contains(keyword) {
                let set_mode = block.part("set_mode");
                block.line(format!("call {set_mode}({}%{keyword}, {value})", block.io));
            } else if !OUTCOMES.contains(keyword) && !served.contains(keyword) {
                return Err(Refusal {
                    span: *span,
                    message: "this specifier cannot be used in a statement that transfers \
                              unit names",
                    help: "leave it out, or give the items as `UNITLESS(x)`",
                });
            }
        }
        Ok(())
    }

    /// Gives the support the format of the statement.
    pub(super) fn use_format(&self, block: &mut Block) {
        let is_label =
            self.format.is_some_and(|it| matches!(block.tree()[it].kind, ExprKind::Label(_)));
        let format = self.format_text(block);
        match &block.transfer.format {
            TransferFormat::Constant(bytes) if is_label => {
                block.call_part("use_format", &[&text::literal(&text::decode(bytes))]);
            }
            TransferFormat::RunTime { rank: 0 } => block.call_part("use_format", &[&format]),
            _ if self.has_literal_format(block) => block.call_part("use_format", &[&format]),
            _ => block.call_part("use_formats", &[&format!("[{format}]")]),
        }
    }

    /// Whether the format is a label or a literal, and so refers to no named constant.
    pub(super) fn has_literal_format(&self, block: &Block) -> bool {
        let kind = self.format.map(|format| &block.tree()[format].kind);
        matches!(kind, Some(ExprKind::Label(_) | ExprKind::Character(..)))
    }

    /// The statement itself, under the format that the support holds.
    pub(super) fn native(&self, block: &mut Block, items: &[String]) {
        let format = block.variable("character(:), allocatable", "format");
        block.call_part("hand_over", &[&format]);
        let statement = self.statement(block, &format, items);
        block.line(statement);
    }

    /// The statement itself, never executed. gfortran takes an implicitly typed variable that first
    /// appears in a BLOCK to be local to it, so each has to appear before.
    pub(super) fn mention(&self, block: &mut Block) -> String {
        let transfer = block.transfer;
        let format = match transfer.format {
            TransferFormat::Constant(_) => text::literal("(g20.6)"),
            _ => self.format_text(block),
        };
        let items = items::texts(block, &transfer.items);
        format!("if (.false.) {}", self.statement(block, &format, &items))
    }

    fn statement(&self, block: &mut Block, format: &str, items: &[String]) -> String {
        let keyword = match self.direction {
            Direction::Read => "read",
            Direction::Write => "write",
        };
        let unit = self.unit.map_or_else(|| "*".into(), |unit| block.lowered(unit));
        let specifiers: String =
            self.specifiers.iter().map(|it| format!(", {}={}", it.keyword, it.value)).collect();
        format!("{keyword} ({unit}, {format}{specifiers}) {}", items.join(", ")).trim_end().into()
    }

    /// Refuses the statement at once, or, if its format may turn out to have no U, when it has one.
    pub(super) fn refuse_format(block: &mut Block, refusal: Refusal) -> Outcome {
        if !matches!(block.transfer.format, TransferFormat::RunTime { .. }) {
            return Err(refusal);
        }
        let status = block.part("unit_error");
        block.call_part("fail", &[&status, &text::message(refusal.message)]);
        Ok(())
    }

    /// Reports the statement's status as IOSTAT=, IOMSG=, ERR=, END= and EOR= ask, or stops.
    /// It is the last use of the statement's state.
    pub(super) fn conclude(&self, block: &mut Block) {
        let status = format!("{}%status", block.io);
        let mut branches: Vec<(String, &str)> = Vec::new();
        let mut unhandled = format!("{status} /= 0");
        if let Some(label) = self.value("err") {
            branches.push(("> 0".into(), label));
            unhandled = format!("{status} < 0");
        }
        for (keyword, condition) in [("end", "end_of_file"), ("eor", "end_of_record")] {
            if let Some(label) = self.value(keyword) {
                let condition = block.part(condition);
                branches.push((format!("== {condition}"), label));
                unhandled += &format!(" .and. {status} /= {condition}");
            }
        }
        if let Some(iomsg) = self.value("iomsg") {
            block.call_part("copy_message", &[iomsg]);
        }
        if let Some(iostat) = self.value("iostat") {
            block.line(format!("{iostat} = {status}"));
        } else {
            let halt = block.part(match block.support.purity {
                Purity::Impure => "halt",
                Purity::Pure => "halt_purely",
            });
            block.line(format!("if ({unhandled}) call {halt}({}, {})", block.io, place(block)));
        }
        if branches.is_empty() {
            return block.call_part("finish", &[]);
        }
        let kept = block.variable("integer", "status");
        block.line(format!("{kept} = {status}"));
        block.call_part("finish", &[]);
        for (test, label) in branches {
            block.line(format!("if ({kept} {test}) go to {label}"));
        }
    }
}

/// A literal that names the statement's file and line.
fn place(block: &Block) -> String {
    let (source, offset) = block.emitter.file.expansion.origin(block.span().start);
    let position = source.position(offset);
    // Folders are left out, so that the output does not depend on where the build runs.
    let name = position.path.file_name().unwrap_or_default();
    text::message(&format!("{}:{}", text::decode(name.as_encoded_bytes()), position.line))
}
