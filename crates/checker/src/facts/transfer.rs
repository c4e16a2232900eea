//! READ, WRITE and PRINT statements that carry unit names.

use std::sync::Arc;

use fpp_units_algebra::Conversion;
use fpp_units_parser::tree::{ExprId, StmtId};

use super::Kind;

/// A statement that cannot be left as it is: its format has U, or an item has a named unit and the
/// format is list-directed, a namelist or not known until run time.
#[derive(Debug)]
pub struct Transfer {
    pub statement: StmtId,
    pub file: File,
    pub format: TransferFormat,
    pub items: Vec<Item>,
    /// It stands in a pure procedure or in DO CONCURRENT.
    pub is_pure: bool,
    /// It goes to the unit that a procedure for defined input or output was given.
    pub is_child: bool,
    /// List-directed and namelist input may leave the names out.
    pub names_optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum File {
    External,
    Internal {
        rank: u8,
    },
    /// It comes from a module that cannot be seen.
    Unknown,
}

#[derive(Debug)]
pub enum TransferFormat {
    ListDirected,
    Namelist {
        group: String,
        /// One that a USE statement renames comes again at the end, under its declared name.
        objects: Vec<Member>,
    },
    /// The text of a FORMAT statement, a literal or a named constant.
    Constant(Vec<u8>),
    /// A character expression of this rank.
    RunTime {
        rank: u8,
    },
}

#[derive(Debug)]
pub enum Item {
    Value {
        expr: ExprId,
        data: Data,
        /// Evaluating it calls only pure procedures.
        is_repeatable: bool,
        is_variable: bool,
        has_vector_subscript: bool,
    },
    ImpliedDo {
        expr: ExprId,
        items: Vec<Item>,
        /// Evaluating its bounds and step calls only pure procedures.
        is_repeatable: bool,
    },
}

/// A namelist object, under the name that it has in the data, or a component.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    /// The name of a namelist object at the statement, if it is accessible there.
    pub local_name: Option<String>,
    pub data: Data,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub element: Element,
    pub rank: Option<u8>,
    /// The lower and upper bound of each dimension, if all are constant. Empty for a scalar.
    pub bounds: Option<Vec<(i64, i64)>>,
}

#[derive(Clone, Debug)]
pub enum Element {
    Real {
        kind: Kind,
        unit: ItemUnit,
    },
    Integer {
        kind: Kind,
    },
    Complex {
        kind: Kind,
    },
    Logical,
    Character,
    /// Its components in order, inherited ones first.
    Derived(Vec<Member>),
    /// A derived type with defined input or output.
    DefinedIo,
    /// It comes from a module that cannot be seen.
    Unknown,
}

#[derive(Clone, Debug)]
pub enum ItemUnit {
    /// Also an item whose unit comes only from a comment or from inference.
    Unitless,
    /// An abstract unit or an unnamed product: the value stands alone, and U on it is an error.
    Nameless,
    Named {
        /// As output spells it.
        name: String,
        /// Empty on output. Items of one unit in one scope share it.
        accepted: Arc<[AcceptedName]>,
    },
}

/// A word that may follow an input value. The first that matches decides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AcceptedName {
    pub name: String,
    pub case_sensitive: bool,
    /// To the item's unit. `None` refuses the word, which would otherwise be misread: `MPa` before
    /// `mPa`, or a name that means two amounts.
    pub conversion: Option<Conversion>,
}

impl Data {
    /// The number of elements, if it is constant.
    pub fn size(&self) -> Option<u64> {
        element_count(self.bounds.as_ref()?)
    }
}

pub(crate) fn element_count(bounds: &[(i64, i64)]) -> Option<u64> {
    bounds.iter().try_fold(1u64, |size, &(lower, upper)| {
        let extent = upper.checked_sub(lower)?.checked_add(1)?;
        size.checked_mul(u64::try_from(extent).unwrap_or(0))
    })
}
