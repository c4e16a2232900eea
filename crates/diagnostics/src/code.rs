//! The stable name of each kind of fault.

use std::fmt;

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A kind of fault. Its name is part of the command line and never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code { $($(#[$doc])* $variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

codes! {
    /// A statement, or a nesting of statements, that is not Fortran.
    Syntax = "syntax",
    /// A source in UTF-16, or one that is not text.
    Encoding = "encoding",
    /// A faulty cpp directive, or `#error`.
    Preprocessor = "preprocessor",
    /// An INCLUDE or `#include` file that cannot be read.
    MissingInclude = "missing-include",
    /// A test of a macro that only the compiler can settle.
    UnsettledMacro = "unsettled-macro",
    /// Input beyond a documented limit.
    LimitExceeded = "limit-exceeded",
    /// A spelling of a dialect that was not asked for.
    Dialect = "dialect",
    /// A comment annotation that does not parse or names nothing.
    InvalidAnnotation = "invalid-annotation",
    AmbiguousUnit = "ambiguous-unit",
    UnitCase = "unit-case",
    UnknownUnit = "unknown-unit",
    /// A UNIT definition, or a unit expression, that breaks a constraint.
    InvalidDefinition = "invalid-definition",
    NameClash = "name-clash",
    ReversedConversion = "reversed-conversion",
    /// A unit given to something that cannot have one, or given twice.
    MisplacedUnit = "misplaced-unit",
    /// An abstract unit that no argument determines.
    UndeterminedAbstract = "undetermined-abstract",
    UnitMismatch = "unit-mismatch",
    NeedsUnitless = "needs-unitless",
    ExcludedArithmetic = "excluded-arithmetic",
    InvalidPower = "invalid-power",
    IntegerExponent = "integer-exponent",
    /// A unit function whose argument is not of its family, or is not real.
    InvalidConversion = "invalid-conversion",
    OffsetDifference = "offset-difference",
    ModUnits = "mod-units",
    StorageUnits = "storage-units",
    /// Two procedures that must have the same units and do not.
    InterfaceMismatch = "interface-mismatch",
    MissingInterface = "missing-interface",
    UncheckedCall = "unchecked-call",
    AmbiguousGeneric = "ambiguous-generic",
    NoSpecific = "no-specific",
    MissingModule = "missing-module",
    /// A module summary that is lost, stale, damaged or from a later release.
    BadSummary = "bad-summary",
    DuplicateModule = "duplicate-module",
    ModuleCycle = "module-cycle",
    InvalidFormat = "invalid-format",
    NoUnitName = "no-unit-name",
    CutUnitName = "cut-unit-name",
    UncheckedInput = "unchecked-input",
    AssumedUnitless = "assumed-unitless",
    IntegerUnit = "integer-unit",
    ForcedDimensionless = "forced-dimensionless",
    /// A place that could not be checked.
    NotChecked = "not-checked",
    /// Something that plain Fortran cannot do faithfully.
    CannotLower = "cannot-lower",
    /// An edit that `synth` or `migrate` cannot make, or that the target dialect cannot express.
    CannotRewrite = "cannot-rewrite",
    /// Something that a migrated program needs from its user.
    MigrationNeeds = "migration-needs",
    /// An `allow` comment that names no code, or one that cannot be allowed.
    InvalidAllow = "invalid-allow",
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
