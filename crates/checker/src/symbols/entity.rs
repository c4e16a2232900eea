//! A named thing. These types are stored in summaries, under these field names.

use bitflags::bitflags;
use fpp_units_parser::{Name, TextSpan};
use serde::{Deserialize, Serialize};

use super::ScopeId;
use crate::constants::{Constant, Presumed};
use crate::facts::{Kind, NumberType};
use crate::summary::is_default;
use crate::units::{DeclaredUnit, Definition};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entity {
    pub name: Name,
    #[serde(default, skip_serializing_if = "is_default")]
    pub kind: EntityKind,
    #[serde(default, rename = "type", skip_serializing_if = "is_default")]
    pub ty: Option<Type>,
    /// The kind of a logical or character entity, where a declaration gives its type.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_kind: Option<Kind>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shape: Shape,
    #[serde(default, skip_serializing_if = "is_default")]
    pub flags: Flags,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<Box<DeclaredUnit>>,
    /// The default value of a component that is a scalar number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub default: Option<Box<Constant>>,
    /// The value of a named constant that has one only as long as inference gives others no unit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub presumed: Option<Box<Presumed>>,
    #[serde(skip)]
    pub scope: ScopeId,
    /// The scope of a procedure's dummies, or of a type's components.
    #[serde(skip)]
    pub inner: Option<ScopeId>,
    /// Its name in its type declaration, or else where it first appears.
    #[serde(skip)]
    pub span: TextSpan,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum EntityKind {
    #[default]
    Variable,
    /// With its value, if that could be worked out.
    Constant(Option<Box<Constant>>),
    /// A procedure whose heading is at hand.
    Procedure(Box<Procedure>),
    /// An external, dummy or pointer procedure, with the name of its interface if it has one.
    External(Option<Name>),
    Intrinsic,
    Generic(Vec<Name>),
    Type {
        parent: Option<Name>,
    },
    /// A type-bound procedure, with the name of its procedure or interface.
    Binding(Name),
    Namelist(Vec<Name>),
    Unit(Box<Definition>),
    Associate,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Procedure {
    pub form: ProcedureForm,
    /// `None` is an alternate return.
    pub dummies: Vec<Option<Name>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProcedureForm {
    Subprogram,
    StatementFunction,
    Interface,
    AbstractInterface,
    /// The interface of a separate module procedure.
    Separate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Type {
    Integer(Kind),
    Real(Kind),
    Complex(Kind),
    Logical,
    Character,
    Derived(Name),
    Class(Name),
    Unlimited,
    Unknown,
}

impl Type {
    pub(crate) fn number(self) -> Option<(NumberType, Kind)> {
        match self {
            Type::Integer(kind) => Some((NumberType::Integer, kind)),
            Type::Real(kind) => Some((NumberType::Real, kind)),
            Type::Complex(kind) => Some((NumberType::Complex, kind)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shape {
    #[default]
    Scalar,
    Bounds(Box<[(i64, i64)]>),
    Rank(u8),
    Any,
}

impl Shape {
    pub(crate) fn rank(&self) -> Option<u8> {
        match self {
            Shape::Scalar => Some(0),
            Shape::Bounds(bounds) => u8::try_from(bounds.len()).ok(),
            Shape::Rank(rank) => Some(*rank),
            Shape::Any => None,
        }
    }

    pub(crate) fn bounds(&self) -> Option<Vec<(i64, i64)>> {
        match self {
            Shape::Scalar => Some(Vec::new()),
            Shape::Bounds(bounds) => Some(bounds.to_vec()),
            Shape::Rank(_) | Shape::Any => None,
        }
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    #[serde(transparent)]
    pub(crate) struct Flags: u32 {
        const DUMMY = 1;
        const RESULT = 1 << 1;
        const OPTIONAL = 1 << 2;
        const IN = 1 << 3;
        const OUT = 1 << 4;
        const VALUE = 1 << 5;
        const POINTER = 1 << 6;
        const ALLOCATABLE = 1 << 7;
        /// A target, volatile, asynchronous or equivalenced: it can change behind its name.
        const ALIASED = 1 << 8;
        const SAVED = 1 << 9;
        const COMMON = 1 << 10;
        const NAMELISTED = 1 << 11;
        const PURE = 1 << 12;
        const ELEMENTAL = 1 << 13;
        const NOPASS = 1 << 14;
        /// Its type comes from the implicit rules.
        const IMPLICIT = 1 << 15;
        /// A fault in its declaration has been reported, so its uses draw no more.
        const FAULTY = 1 << 16;
        /// It has an initial value, which saves it without saying so.
        const INITIALISED = 1 << 17;
        /// An internal procedure to which nothing in an abstract unit comes from its host.
        const SELF_CONTAINED = 1 << 18;
        /// A SEQUENCE or BIND(C) type, which is the same type wherever it is defined alike.
        const REPEATABLE = 1 << 19;
    }
}

impl Flags {
    /// It keeps its value from one call to the next.
    pub(crate) const LASTING: Flags = Flags::SAVED.union(Flags::COMMON).union(Flags::INITIALISED);
}

impl Entity {
    pub(crate) fn new(name: Name, kind: EntityKind, scope: ScopeId, span: TextSpan) -> Entity {
        let (shape, flags) = (Shape::Scalar, Flags::empty());
        Entity {
            name,
            kind,
            ty: None,
            other_kind: None,
            shape,
            flags,
            unit: None,
            default: None,
            presumed: None,
            scope,
            inner: None,
            span,
        }
    }

    pub(crate) fn is(&self, any_of: Flags) -> bool {
        self.flags.intersects(any_of)
    }

    pub(crate) fn is_data(&self) -> bool {
        matches!(self.kind, EntityKind::Variable | EntityKind::Constant(_))
    }

    pub(crate) fn is_procedure(&self) -> bool {
        matches!(self.kind, EntityKind::Procedure(_) | EntityKind::External(_))
    }

    pub(crate) fn number_type(&self) -> Option<NumberType> {
        Some(self.ty?.number()?.0)
    }

    pub(crate) fn procedure(&self) -> Option<&Procedure> {
        match &self.kind {
            EntityKind::Procedure(procedure) => Some(procedure),
            _ => None,
        }
    }

    pub(crate) fn definition(&self) -> Option<&Definition> {
        match &self.kind {
            EntityKind::Unit(definition) => Some(definition),
            _ => None,
        }
    }

    /// Its definition or, if it is the intrinsic RADIAN or UNITLESS, that unit.
    pub(crate) fn named_unit(&self) -> Option<&Definition> {
        match self.kind {
            EntityKind::Intrinsic => Definition::intrinsic(self.name),
            _ => self.definition(),
        }
    }

    /// Whether the UNIT attribute or statement gives it a unit other than UNITLESS.
    pub(crate) fn has_unit_attribute(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| !unit.from_comment && !unit.product.is_one())
    }
}
