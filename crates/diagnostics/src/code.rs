//! The stable name of each kind of fault.

use std::fmt;

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// A kind of fault. Its name is part of the command line and never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code { $($variant,)* }

        impl Code {
            /// In the order of their names.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

// `explanations` says what each means.
codes! {
    AmbiguousGeneric = "ambiguous-generic",
    AmbiguousUnit = "ambiguous-unit",
    AssumedUnitless = "assumed-unitless",
    BadSummary = "bad-summary",
    CannotLower = "cannot-lower",
    CannotRewrite = "cannot-rewrite",
    CutUnitName = "cut-unit-name",
    Dialect = "dialect",
    DuplicateModule = "duplicate-module",
    Encoding = "encoding",
    ExcludedArithmetic = "excluded-arithmetic",
    ForcedDimensionless = "forced-dimensionless",
    IntegerExponent = "integer-exponent",
    IntegerUnit = "integer-unit",
    InterfaceMismatch = "interface-mismatch",
    InvalidAllow = "invalid-allow",
    InvalidAnnotation = "invalid-annotation",
    InvalidConversion = "invalid-conversion",
    InvalidDefinition = "invalid-definition",
    InvalidFormat = "invalid-format",
    InvalidPower = "invalid-power",
    LimitExceeded = "limit-exceeded",
    MigrationNeeds = "migration-needs",
    MisplacedUnit = "misplaced-unit",
    MissingInclude = "missing-include",
    MissingInterface = "missing-interface",
    MissingModule = "missing-module",
    ModUnits = "mod-units",
    ModuleCycle = "module-cycle",
    NameClash = "name-clash",
    NeedsUnitless = "needs-unitless",
    NoSpecific = "no-specific",
    NoUnitName = "no-unit-name",
    NotChecked = "not-checked",
    OffsetDifference = "offset-difference",
    Preprocessor = "preprocessor",
    ReversedConversion = "reversed-conversion",
    StorageUnits = "storage-units",
    Syntax = "syntax",
    UncheckedCall = "unchecked-call",
    UncheckedInput = "unchecked-input",
    UndeterminedAbstract = "undetermined-abstract",
    UnitCase = "unit-case",
    UnitMismatch = "unit-mismatch",
    UnknownUnit = "unknown-unit",
    UnsettledMacro = "unsettled-macro",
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
