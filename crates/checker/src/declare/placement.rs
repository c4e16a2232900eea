//! Where the statements about units may stand. The compiler never sees them, so it cannot object.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{AttributeKind, Construct, Node, StatementKind, StmtId};

use super::Declarer;
use crate::faults::Faults;

const EXECUTABLE: &str = "among executable statements";

/// Whether a statement can only be an executable one, or else a statement function.
fn is_executable(statement: &StatementKind) -> bool {
    use StatementKind::*;
    matches!(
        statement,
        Assignment { .. }
            | PointerAssignment { .. }
            | Call(_)
            | If { .. }
            | Where { .. }
            | Forall { .. }
            | ArithmeticIf { .. }
            | GoTo(_)
            | ComputedGoTo { .. }
            | AssignedGoTo { .. }
            | Assign { .. }
            | Continue
            | Cycle(_)
            | Exit(_)
            | Return(_)
            | Allocate { .. }
            | Transfer(_)
            | Command { .. }
    )
}

impl Declarer<'_> {
    /// Checks the body of a scope, once its statement functions are known.
    pub(super) fn check_placement(&mut self, body: &[Node]) {
        let tree = self.tree;
        let is_association = |node: &Node| {
            matches!(node, Node::Statement(id)
                if matches!(tree[*id].kind, StatementKind::Use(_) | StatementKind::Import(_)))
        };
        let (before, rest) = body.split_at(body.iter().rposition(is_association).unwrap_or(0));
        self.refuse_within(before, "before USE or IMPORT");
        for (index, node) in rest.iter().enumerate() {
            let starts_execution = match node {
                Node::Statement(id) => {
                    is_executable(&tree[*id].kind) && !self.out.scopes.contains_key(id)
                }
                Node::Construct(construct) => match self.declarative_place(construct) {
                    Some(place) => {
                        self.refuse_in_arms(construct, place);
                        false
                    }
                    None => true,
                },
                Node::InterfaceBody(_) => false,
            };
            if starts_execution {
                return self.refuse_within(&rest[index..], EXECUTABLE);
            }
        }
    }

    fn declarative_place(&self, construct: &Construct) -> Option<&'static str> {
        match self.tree[construct.arms[0].opener].kind {
            StatementKind::Type(_) => Some("inside a type"),
            StatementKind::Enum(_) => Some("inside an enumeration"),
            StatementKind::Interface { .. } => Some("between interface bodies"),
            _ => None,
        }
    }

    fn refuse_in_arms(&mut self, construct: &Construct, place: &str) {
        // A BLOCK is a scope, and is checked as one.
        if !matches!(self.tree[construct.arms[0].opener].kind, StatementKind::Block) {
            for arm in &construct.arms {
                self.refuse_within(&arm.body, place);
            }
        }
    }

    fn refuse_within(&mut self, nodes: &[Node], place: &str) {
        for node in nodes {
            match node {
                Node::Statement(id) => self.refuse(*id, place),
                Node::Construct(construct) => self.refuse_in_arms(construct, place),
                Node::InterfaceBody(_) => {}
            }
        }
    }

    fn refuse(&mut self, id: StmtId, place: &str) {
        let (code, what) = match &self.tree[id].kind {
            StatementKind::UnitDefinitions(_) => (Code::InvalidDefinition, "a UNIT definition"),
            StatementKind::Attribute(statement) => match statement.attribute.kind {
                AttributeKind::Unit(_) => (Code::MisplacedUnit, "a UNIT statement"),
                AttributeKind::Abstract => (Code::InvalidDefinition, "an ABSTRACT statement"),
                AttributeKind::Exclude(_) => (Code::InvalidDefinition, "an EXCLUDE statement"),
                _ => return,
            },
            _ => return,
        };
        let fault =
            self.file.error(code, self.tree[id].span, format!("{what} cannot stand {place}"));
        self.report(fault.help("it belongs among the declarations of a scope"));
    }
}
