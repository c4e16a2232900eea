//! What each statement does to the blocks that are open.

use crate::tree::{DesignationKind, Ended, Ident, Label, Statement, StatementKind};

/// A kind of construct or definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    /// With the label that ends it.
    Do(Option<Label>),
    SelectCase,
    SelectType,
    SelectRank,
    /// A derived type, or DEC's STRUCTURE.
    Type,
    /// Any other, by the keyword after its END.
    Other(Ended),
}

impl Block {
    pub(super) fn ending(self) -> Ended {
        match self {
            Block::Do(_) => Ended::Do,
            Block::SelectCase | Block::SelectType | Block::SelectRank => Ended::Select,
            Block::Type => Ended::Type,
            Block::Other(ending) => ending,
        }
    }

    pub(super) fn ends_with(self, what: Ended) -> bool {
        what == self.ending() || self == Block::Type && what == Ended::Structure
    }

    /// Whether its END may leave out its name.
    pub(super) fn is_definition(self) -> bool {
        matches!(self.ending(), Ended::Type | Ended::Interface | Ended::Enum)
    }

    /// Whether a statement may stand directly within it, in the arm of this number.
    pub(super) fn may_hold(self, arm: usize, kind: &StatementKind) -> bool {
        use StatementKind as K;
        match self.ending() {
            Ended::Select => arm > 0 || matches!(kind, K::Format(_)),
            Ended::Interface => matches!(kind, K::Procedure(_)),
            Ended::Enum => matches!(kind, K::Enumerator(_)),
            Ended::Union => matches!(kind, K::Map),
            Ended::Type if arm > 0 => {
                matches!(kind, K::Procedure(_) | K::Generic(_) | K::Final(_) | K::Access { .. })
            }
            Ended::Type | Ended::Map => matches!(
                kind,
                K::Declaration(_)
                    | K::Procedure(_)
                    | K::Access { .. }
                    | K::Sequence
                    | K::Type(_)
                    | K::Union
                    | K::Parameter(_)
                    | K::Attribute(_)
                    | K::UnitDefinitions(_)
            ),
            _ => !belongs_to_definition(kind),
        }
    }
}

/// Whether a statement can stand only within a type, a union or an enumeration.
pub(super) fn belongs_to_definition(kind: &StatementKind) -> bool {
    use StatementKind as K;
    matches!(kind, K::Sequence | K::Final(_) | K::Enumerator(_) | K::Union | K::Map)
}

pub(super) enum Role {
    Plain,
    /// Starts a program unit or a subprogram.
    Heading(Ended, Option<DesignationKind>),
    Opens(Block, Option<DesignationKind>),
    /// Starts another arm. After the last one of IF or WHERE there can be no more.
    Branches {
        of: Block,
        is_last: bool,
    },
    Contains,
    Ends(Ended),
}

pub(super) fn role(statement: &Statement) -> Role {
    use StatementKind as K;
    let named = |name: Option<Ident>| name.map(|name| DesignationKind::Name(name.name));
    let heading = |ending, name| Role::Heading(ending, named(name));
    let opens = |block| Role::Opens(block, statement.construct_name.map(DesignationKind::Name));
    let branches = |of, is_last| Role::Branches { of, is_last };
    match &statement.kind {
        K::Program(name) => heading(Ended::Program, Some(*name)),
        K::Module(name) => heading(Ended::Module, Some(*name)),
        K::Submodule(submodule) => heading(Ended::Submodule, Some(submodule.name)),
        K::BlockData(name) => heading(Ended::BlockData, *name),
        K::Function(function) => heading(Ended::Function, Some(function.name)),
        K::Subroutine(subroutine) => heading(Ended::Subroutine, Some(subroutine.name)),
        K::SeparateProcedure(name) => heading(Ended::Procedure, Some(*name)),
        K::Contains => Role::Contains,
        K::End { what, .. } => Role::Ends(*what),

        K::Interface { generic, .. } => {
            Role::Opens(Block::Other(Ended::Interface), generic.map(|generic| generic.kind))
        }
        K::Type(heading) => Role::Opens(Block::Type, named(heading.name)),
        K::Enum(name) => Role::Opens(Block::Other(Ended::Enum), named(*name)),
        K::Union => opens(Block::Other(Ended::Union)),
        K::Map => opens(Block::Other(Ended::Map)),

        K::Do { until, .. } => opens(Block::Do(*until)),
        K::IfThen(_) => opens(Block::Other(Ended::If)),
        K::SelectCase(_) => opens(Block::SelectCase),
        K::SelectType(_) => opens(Block::SelectType),
        K::SelectRank(_) => opens(Block::SelectRank),
        K::Associate(_) => opens(Block::Other(Ended::Associate)),
        K::Block => opens(Block::Other(Ended::Block)),
        K::Critical(_) => opens(Block::Other(Ended::Critical)),
        K::ChangeTeam { .. } => opens(Block::Other(Ended::Team)),
        K::WhereConstruct(_) => opens(Block::Other(Ended::Where)),
        K::ForallConstruct(_) => opens(Block::Other(Ended::Forall)),

        K::ElseIf(_) => branches(Block::Other(Ended::If), false),
        K::Else => branches(Block::Other(Ended::If), true),
        K::ElseWhere(mask) => branches(Block::Other(Ended::Where), mask.is_none()),
        K::Case(_) => branches(Block::SelectCase, false),
        K::TypeGuard(_) => branches(Block::SelectType, false),
        K::RankGuard(_) => branches(Block::SelectRank, false),
        _ => Role::Plain,
    }
}

/// Whether this END belongs to a program unit or a subprogram.
pub(super) fn ends_unit(what: Ended) -> bool {
    use Ended as E;
    matches!(
        what,
        E::Unnamed
            | E::Program
            | E::Module
            | E::Submodule
            | E::BlockData
            | E::Function
            | E::Subroutine
            | E::Procedure
    )
}
