//! The last stage: statements become program units and constructs.
//!
//! One mistake would upset all the nesting after it. So a fault of any kind excuses the faults of
//! nesting in the rest of its procedure, and one that may have cost a heading or an END excuses
//! those in the rest of its program unit.

mod role;
mod stack;

use fpp_units_diagnostics::{Code, Diagnostic};

use self::role::{Block, Role, belongs_to_definition, ends_unit, role};
use self::stack::{Frame, Open, Stack};
use crate::grammar::{Place, ending_keyword};
use crate::tree::{Designation, DesignationKind, Ended, ScopingUnit, StatementKind, StmtId, Tree};
use crate::{Expansion, TextSpan, limits};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Excuse {
    None,
    Procedure,
    ProgramUnit,
}

pub(crate) struct Nesting<'a> {
    expansion: &'a Expansion,
    stack: Stack,
    excuse: Excuse,
    /// Whether a statement of the current procedure was not parsed.
    has_unparsed: bool,
    has_main_program: bool,
    is_too_deep: bool,
    /// Those of the grammar go here too, to stay in order.
    pub faults: Vec<Diagnostic>,
}

impl<'a> Nesting<'a> {
    pub(crate) fn new(expansion: &'a Expansion) -> Self {
        Nesting {
            expansion,
            stack: Stack::default(),
            excuse: Excuse::None,
            has_unparsed: false,
            has_main_program: false,
            is_too_deep: false,
            faults: Vec::new(),
        }
    }

    pub(crate) fn place(&self) -> Place {
        match self.stack.top() {
            None => Place::Outside,
            Some(Open::Unit { in_subprograms: true, .. }) => Place::Subprograms,
            Some(Open::Unit { .. }) if !self.has_unparsed => Place::Specification,
            Some(Open::Construct { block: Block::Other(Ended::Interface), .. }) => Place::Interface,
            Some(Open::Construct { block: Block::Other(Ended::Block), .. }) => Place::Block,
            Some(_) => Place::Elsewhere,
        }
    }

    pub(crate) fn add(&mut self, tree: &Tree, id: StmtId, closing_name: Option<Designation>) {
        let role = role(&tree[id]);
        if self.stack.frames.is_empty() && !matches!(role, Role::Heading(..)) {
            self.start_main_program(tree, id);
        }
        match role {
            Role::Heading(..) | Role::Opens(..)
                if self.stack.frames.len() >= limits::BLOCK_DEPTH =>
            {
                self.refuse_depth(tree, id);
            }
            Role::Plain => {
                self.check_belongs(tree, id);
                self.stack.add(id);
            }
            Role::Opens(block, name) => {
                self.check_belongs(tree, id);
                self.stack.open_construct(id, block, name);
            }
            Role::Heading(ending, name) => self.heading(tree, id, ending, name),
            Role::Branches { of, is_last } => self.branch(tree, id, of, is_last, closing_name),
            Role::Contains => self.contains(tree, id),
            Role::Ends(what) if ends_unit(what) => self.end_unit(tree, id, what, closing_name),
            Role::Ends(what) => self.end_construct(tree, id, what, closing_name),
        }
        self.end_labelled_loops(tree, id);
    }

    pub(crate) fn add_unparsed(&mut self, tree: &Tree, id: StmtId, resembles_heading: bool) {
        let place = self.place();
        if resembles_heading
            && place.takes_heading()
            && self.stack.frames.len() < limits::BLOCK_DEPTH
        {
            self.stack.open_unit(id, true, None, None);
        } else {
            if place == Place::Outside {
                self.stack.open_unit(id, false, None, None);
            }
            self.stack.add(id);
        }
        self.has_unparsed = true;
        self.excuse = Excuse::ProgramUnit;
        self.end_labelled_loops(tree, id);
    }

    pub(crate) fn finish(mut self, tree: &Tree) -> (Vec<ScopingUnit>, Vec<Diagnostic>) {
        self.close_down_to(tree, 0, Excuse::ProgramUnit);
        (self.stack.program_units, self.faults)
    }

    fn start_main_program(&mut self, tree: &Tree, id: StmtId) {
        if std::mem::replace(&mut self.has_main_program, true) {
            let message = "this statement is outside any program unit";
            self.report(tree[id].span, message, Excuse::ProgramUnit);
        }
        self.stack.open_unit(id, false, Some(Ended::Program), None);
    }

    fn refuse_depth(&mut self, tree: &Tree, id: StmtId) {
        if !std::mem::replace(&mut self.is_too_deep, true) {
            let message = format!("constructs nest more than {} deep", limits::BLOCK_DEPTH);
            let span = self.expansion.locate(tree[id].span);
            self.faults.push(Diagnostic::error(Code::LimitExceeded, span, message));
        }
        self.excuse = Excuse::ProgramUnit;
        self.stack.add(id);
    }

    fn check_belongs(&mut self, tree: &Tree, id: StmtId) {
        let kind = &tree[id].kind;
        let message = match self.stack.top() {
            Some(Open::Unit { in_subprograms: true, .. }) => {
                "only procedures can follow CONTAINS".into()
            }
            Some(Open::Unit { .. }) if belongs_to_definition(kind) => {
                "this statement belongs within a definition".into()
            }
            Some(Open::Construct { block, arms, .. }) if !block.may_hold(arms.len(), kind) => {
                format!("this statement cannot stand here in {}", title(block.ending()))
            }
            _ => return,
        };
        self.report(tree[id].span, message, Excuse::ProgramUnit);
    }

    fn heading(&mut self, tree: &Tree, id: StmtId, ending: Ended, name: Option<DesignationKind>) {
        let is_subprogram =
            matches!(ending, Ended::Function | Ended::Subroutine | Ended::Procedure);
        match self.place() {
            Place::Outside => self.excuse = Excuse::None,
            Place::Subprograms | Place::Interface if is_subprogram => {
                if self.excuse == Excuse::Procedure {
                    self.excuse = Excuse::None;
                }
            }
            _ if is_subprogram => self.make_room_for_subprogram(tree, id),
            _ => self.close_down_to(tree, 0, Excuse::ProgramUnit),
        }
        self.has_unparsed = false;
        self.has_main_program |= ending == Ended::Program;
        self.stack.open_unit(id, true, Some(ending), name);
    }

    /// A subprogram starts within the body of something: an END or a CONTAINS is missing.
    fn make_room_for_subprogram(&mut self, tree: &Tree, id: StmtId) {
        let unit = self.innermost_unit();
        self.close_down_to(tree, unit + 1, Excuse::ProgramUnit);
        if self.place() == Place::Subprograms {
            return;
        }
        let message = "a procedure cannot start here: an END or a CONTAINS is missing before it";
        self.report(tree[id].span, message, Excuse::ProgramUnit);
        match self.stack.frames[unit].ending() {
            Some(Ended::Module | Ended::Submodule) => self.stack.start_subprograms(None),
            _ => self.stack.close(None),
        }
    }

    fn contains(&mut self, tree: &Tree, id: StmtId) {
        if let Some(Open::Construct { block: Block::Type, arms, .. }) = self.stack.top()
            && arms.is_empty()
        {
            return self.stack.branch(id, true);
        }
        let unit = self.innermost_unit();
        self.close_down_to(tree, unit + 1, Excuse::Procedure);
        if self.place() == Place::Subprograms {
            self.report(tree[id].span, "there is a CONTAINS already", Excuse::Procedure);
            self.stack.add(id);
        } else {
            self.stack.start_subprograms(Some(id));
        }
    }

    fn branch(
        &mut self,
        tree: &Tree,
        id: StmtId,
        of: Block,
        is_last: bool,
        name: Option<Designation>,
    ) {
        let Some(index) = self.innermost_construct(|block| block == of) else {
            let message = format!("this statement is not within {}", title(of.ending()));
            return self.stray(tree, id, message);
        };
        self.close_down_to(tree, index + 1, Excuse::Procedure);
        if matches!(self.stack.frames[index].open, Open::Construct { has_last_arm: true, .. }) {
            self.report(tree[id].span, "no branch can follow a plain ELSE", Excuse::Procedure);
        }
        self.check_name(tree, index, name);
        self.stack.branch(id, is_last);
    }

    fn end_construct(&mut self, tree: &Tree, id: StmtId, what: Ended, name: Option<Designation>) {
        let Some(index) = self.innermost_construct(|block| block.ends_with(what)) else {
            let keyword = ending_keyword(what).to_uppercase();
            return self.stray(tree, id, format!("this END {keyword} has nothing to end"));
        };
        self.close_down_to(tree, index + 1, Excuse::Procedure);
        let frame = &self.stack.frames[index];
        match (frame.block(), frame.name) {
            (Some(Block::Do(Some(label))), _) if tree[id].label != Some(label) => {
                let message = format!("this END DO needs the label {}", label.0);
                self.report(tree[id].span, message, Excuse::Procedure);
            }
            (Some(block), Some(DesignationKind::Name(own)))
                if name.is_none() && !block.is_definition() =>
            {
                let message = format!("this END needs the name of its construct, `{own}`");
                self.report(tree[id].span, message, Excuse::Procedure);
            }
            _ => self.check_name(tree, index, name),
        }
        self.stack.close(Some(id));
    }

    fn end_unit(&mut self, tree: &Tree, id: StmtId, what: Ended, name: Option<Designation>) {
        let fits = |frame: &Frame| {
            frame.block().is_none()
                && (what == Ended::Unnamed || frame.ending().is_none_or(|own| own == what))
        };
        let fitting = self.innermost(fits);
        let index = fitting.unwrap_or_else(|| self.innermost_unit());
        let excuse = if index == self.innermost_unit() && what != Ended::Unnamed {
            Excuse::Procedure
        } else {
            Excuse::ProgramUnit
        };
        self.close_down_to(tree, index + 1, excuse);
        match self.stack.frames[index].ending() {
            Some(own) if fitting.is_none() => {
                let keyword = ending_keyword(what).to_uppercase();
                let message = format!("END {keyword} cannot end {}", title(own));
                self.report(tree[id].span, message, Excuse::ProgramUnit);
            }
            Some(_) => self.check_name(tree, index, name),
            None => {}
        }
        self.stack.close(Some(id));
    }

    /// Closes the DO loops whose last statement this is.
    fn end_labelled_loops(&mut self, tree: &Tree, id: StmtId) {
        let Some(label) = tree[id].label else { return };
        let ends_here = |block| block == Block::Do(Some(label));
        while let Some(index) = self.innermost_construct(ends_here) {
            if matches!(tree[id].kind, StatementKind::Format(_)) {
                let message = "a FORMAT statement cannot end a loop".to_owned();
                self.report(tree[id].span, message, Excuse::Procedure);
            }
            self.close_down_to(tree, index + 1, Excuse::Procedure);
            self.stack.close(None);
        }
    }

    fn check_name(&mut self, tree: &Tree, index: usize, given: Option<Designation>) {
        let frame = &self.stack.frames[index];
        let Some(given) = given.filter(|given| Some(given.kind) != frame.name) else { return };
        let what = frame.ending().map_or_else(String::new, title);
        let message = match frame.name {
            Some(DesignationKind::Name(own)) => format!("this name should be `{own}`"),
            Some(_) => format!("this is not the name of {what}"),
            None => format!("this name belongs to {what} that has none"),
        };
        let opener = self.expansion.locate(tree[frame.opener].span);
        let here = self.expansion.locate(given.span);
        let fault = Diagnostic::error(Code::Syntax, here, message);
        let fault = fault.label(here, "another name").label(opener, "it starts here");
        self.add_unless_excused(fault, Excuse::Procedure);
    }

    fn stray(&mut self, tree: &Tree, id: StmtId, message: String) {
        self.report(tree[id].span, message, Excuse::Procedure);
        self.stack.add(id);
    }

    /// Closes all frames but the first `depth`, as faults.
    fn close_down_to(&mut self, tree: &Tree, depth: usize, excuse: Excuse) {
        while let Some(frame) = self.stack.frames.get(depth..).and_then(<[Frame]>::last) {
            let message = match (frame.block(), frame.ending()) {
                (Some(Block::Do(Some(label))), _) => {
                    format!("no statement with the label {} ends this loop", label.0)
                }
                (_, ending) => {
                    let keyword = ending_keyword(ending.unwrap_or(Ended::Unnamed)).to_uppercase();
                    format!("what starts here has no END {keyword}")
                }
            };
            self.report(tree[frame.opener].span, message, excuse);
            self.stack.close(None);
        }
    }

    fn innermost(&self, test: impl Fn(&Frame) -> bool) -> Option<usize> {
        self.stack.frames.iter().rposition(test)
    }

    /// The first frame is always a scoping unit.
    fn innermost_unit(&self) -> usize {
        self.innermost(|frame| frame.block().is_none()).unwrap_or(0)
    }

    /// Looks no further out than the current scoping unit.
    fn innermost_construct(&self, test: impl Fn(Block) -> bool) -> Option<usize> {
        let index = self.innermost(|frame| frame.block().is_none_or(&test))?;
        self.stack.frames[index].block().map(|_| index)
    }

    fn report(&mut self, span: TextSpan, message: impl Into<String>, excuse: Excuse) {
        let fault = Diagnostic::error(Code::Syntax, self.expansion.locate(span), message);
        self.add_unless_excused(fault, excuse);
    }

    /// `excuse` says how far this fault excuses later ones.
    fn add_unless_excused(&mut self, fault: Diagnostic, excuse: Excuse) {
        if self.excuse == Excuse::None {
            self.faults.push(fault);
        }
        self.excuse = self.excuse.max(excuse);
    }
}

/// A block, as a message names it.
fn title(ending: Ended) -> String {
    let keyword = ending_keyword(ending).to_uppercase();
    let article = if keyword.starts_with(['A', 'E', 'I']) { "an" } else { "a" };
    let noun = if ends_unit(ending) { "" } else { " block" };
    format!("{article} {keyword}{noun}")
}
