//! What each intrinsic procedure does to types, ranks and units.

use fpp_units_parser::Name;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Intrinsic {
    /// The dummies, each with a mark for its [`Role`]. Further arguments are like the last.
    parameters: &'static str,
    pub unit: ResultUnit,
    pub ty: ResultType,
    pub rank: ResultRank,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// No mark: any unit.
    Any,
    /// `=`: those with this mark agree, and give the result its unit.
    Value,
    /// `!`
    Unitless,
    /// `@`: unitless or RADIAN.
    Angle,
    /// `>`: any unit, and it is defined.
    Output,
    /// `#`: unitless, and only a kind, a shape or a class, so that a literal stays one.
    Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResultUnit {
    /// That of the values.
    Kept,
    /// Kept, for a number of the same model, which is not zero even if the argument is.
    Model,
    /// Kept under `--extended`; otherwise the values must be unitless.
    KeptIfExtended,
    /// Kept, by adding them up.
    Total,
    /// That of the first argument, which should be that of the second.
    Remainder,
    Root,
    /// The product of those of the first two arguments.
    Product,
    /// That of `a*b + c`.
    MultiplyAdd,
    Unitless,
    /// Whichever its place needs.
    Flexible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResultType {
    /// That of the first argument.
    First,
    /// That of the second argument.
    Second,
    /// That of the last argument.
    Last,
    /// That of arithmetic on the first two arguments.
    Promoted,
    /// That of the first argument, but real for a complex one.
    Magnitude,
    /// Of the KIND argument, or as for REAL.
    Real,
    Double,
    Complex,
    DoubleComplex,
    Integer,
    Logical,
    /// Logical, of the kind of the first argument.
    MaskKind,
    Character,
    Other,
    Subroutine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResultRank {
    Elemental,
    Fixed(u8),
    /// That of the first argument.
    First,
    /// Scalar, or with DIM one less than that of the first argument.
    Reduced,
    /// A vector, or with DIM one less than that of the first argument.
    Located,
    /// A vector, or a scalar with DIM.
    Bound,
    /// That of the second argument.
    Second,
    Reshape,
    Spread,
    Matmul,
    Transfer,
    Unknown,
}

/// The dummy that takes an argument.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub position: usize,
    /// Empty beyond those that the table lists.
    pub name: &'static str,
    pub role: Role,
}

impl Intrinsic {
    /// The dummy for the argument at `index`, in a reference that has `count` of them.
    pub(crate) fn parameter(&self, index: usize, count: usize, keyword: Option<Name>) -> Parameter {
        if count == 1 && self.parameters == ARCTANGENT {
            return Parameter { position: 0, name: "x", role: Role::Unitless };
        }
        let mut last_role = Role::Any;
        for (position, marked) in self.parameters.split(' ').enumerate() {
            let name = marked.trim_end_matches(['=', '!', '@', '>', '#']);
            let role = match &marked[name.len()..] {
                "=" => Role::Value,
                "!" => Role::Unitless,
                "@" => Role::Angle,
                ">" => Role::Output,
                "#" => Role::Form,
                _ => Role::Any,
            };
            if keyword.map_or(position == index, |keyword| keyword.as_str() == name) {
                return Parameter { position, name, role };
            }
            last_role = role;
        }
        Parameter { position: index, name: "", role: last_role }
    }
}

/// The dummies of ATAN2. With one argument, ATAN is like ASIN.
const ARCTANGENT: &str = "y= x=";

pub(crate) fn find(name: Name) -> Option<Intrinsic> {
    let name = name.as_str();
    let (parameters, unit, ty, rank) = numeric(name)
        .or_else(|| mathematical(name))
        .map(|(parameters, unit, ty)| (parameters, unit, ty, ResultRank::Elemental))
        .or_else(|| array(name))
        .or_else(|| {
            unitless(name)
                .map(|(parameters, ty, rank)| (parameters, ResultUnit::Unitless, ty, rank))
        })?;
    Some(Intrinsic { parameters, unit, ty, rank })
}

/// Elemental functions that carry a unit through.
fn numeric(name: &str) -> Option<(&'static str, ResultUnit, ResultType)> {
    use ResultType::*;
    use ResultUnit::{Kept, KeptIfExtended, Model, MultiplyAdd, Product, Remainder, Root};
    Some(match name {
        "abs" | "dabs" | "iabs" | "cabs" | "cdabs" | "zabs" => ("a=", Kept, Magnitude),
        "aimag" | "dimag" | "imag" | "imagpart" | "realpart" => ("z=", Kept, Magnitude),
        "conjg" | "dconjg" => ("z=", Kept, First),
        "aint" | "anint" | "dint" | "dnint" => ("a= kind#", Kept, Magnitude),
        "real" | "float" | "sngl" => ("a= kind#", Kept, Real),
        "dble" | "dfloat" | "dreal" => ("a=", Kept, Double),
        "int" | "nint" | "floor" | "ceiling" | "ifix" | "idint" | "idnint" | "int2" | "int8" => {
            ("a= kind#", KeptIfExtended, Integer)
        }
        "cmplx" => ("x= y= kind#", KeptIfExtended, Complex),
        "complex" => ("x= y=", KeptIfExtended, Other),
        "dcmplx" => ("x= y=", KeptIfExtended, DoubleComplex),
        "max" | "min" | "max0" | "min0" | "amax1" | "amin1" | "dmax1" | "dmin1" => {
            ("a1= a2=", Kept, Promoted)
        }
        "amax0" | "amin0" => ("a1= a2=", Kept, Real),
        "max1" | "min1" => ("a1= a2=", KeptIfExtended, Integer),
        "dim" | "ddim" | "idim" | "hypot" | "ieee_max" | "ieee_min" | "ieee_max_mag"
        | "ieee_min_mag" | "ieee_max_num" | "ieee_min_num" | "ieee_max_num_mag"
        | "ieee_min_num_mag" => ("x= y=", Kept, Promoted),
        "sign" | "dsign" | "isign" => ("a= b", Kept, First),
        "nearest" => ("x= s", Model, First),
        "ieee_copy_sign" | "ieee_next_after" => ("x= y", Kept, First),
        "mod" | "modulo" | "amod" | "dmod" => ("a p", Remainder, Promoted),
        "ieee_rem" => ("x y", Remainder, Promoted),
        "sqrt" | "dsqrt" | "csqrt" | "zsqrt" | "cdsqrt" => ("x=", Root, First),
        "ieee_fma" => ("a b c", MultiplyAdd, First),
        "dprod" => ("x y", Product, Double),
        "scale" | "set_exponent" | "ieee_scalb" => ("x= i!", Kept, First),
        "spacing" | "ieee_next_up" | "ieee_next_down" => ("x=", Model, First),
        "ieee_rint" => ("x= round", Kept, First),
        "ieee_value" => ("x= class#", Kept, First),
        "ieee_real" => ("a= kind#", Kept, Real),
        "ieee_int" => ("a= round kind#", KeptIfExtended, Integer),
        "merge" => ("tsource= fsource= mask", Kept, First),
        _ => return None,
    })
}

/// Elemental functions whose result is a pure number.
fn mathematical(name: &str) -> Option<(&'static str, ResultUnit, ResultType)> {
    use ResultType::*;
    let (parameters, ty) = match name {
        "sin" | "cos" | "tan" | "cotan" | "dsin" | "dcos" | "dtan" | "dcotan" | "csin" | "ccos"
        | "zsin" | "zcos" | "cdsin" | "cdcos" | "ccotan" | "zcotan" => ("x@", First),
        "atan" | "atand" | "atanpi" | "atan2" | "datan2" | "atan2d" | "datan2d" | "atan2pi" => {
            (ARCTANGENT, First)
        }
        "exp" | "dexp" | "cexp" | "zexp" | "cdexp" | "log" | "alog" | "dlog" | "clog" | "zlog"
        | "cdlog" | "log10" | "alog10" | "dlog10" | "asin" | "acos" | "dasin" | "dacos"
        | "datan" | "sinh" | "cosh" | "tanh" | "dsinh" | "dcosh" | "dtanh" | "asinh" | "acosh"
        | "atanh" | "dasinh" | "dacosh" | "datanh" | "sind" | "cosd" | "tand" | "cotand"
        | "asind" | "acosd" | "dsind" | "dcosd" | "dtand" | "dcotand" | "dasind" | "dacosd"
        | "datand" | "sinpi" | "cospi" | "tanpi" | "asinpi" | "acospi" | "erf" | "erfc"
        | "derf" | "derfc" | "erfc_scaled" | "gamma" | "dgamma" | "log_gamma" | "lgamma"
        | "algama" | "dlgama" | "bessel_j0" | "bessel_j1" | "bessel_y0" | "bessel_y1" | "besj0"
        | "besj1" | "besy0" | "besy1" | "dbesj0" | "dbesj1" | "dbesy0" | "dbesy1" | "fraction"
        | "rrspacing" | "ieee_logb" => ("x!", First),
        "bessel_jn" | "bessel_yn" | "besjn" | "besyn" | "dbesjn" | "dbesyn" => ("n! x!", Last),
        "exponent" => ("x!", Integer),
        "iand" | "ior" | "ieor" | "not" | "and" | "or" | "xor" | "ishft" | "ishftc" | "ibset"
        | "ibclr" | "ibits" | "shiftl" | "shiftr" | "shifta" | "lshift" | "rshift" | "dshiftl"
        | "dshiftr" | "merge_bits" => ("i!", First),
        "leadz" | "trailz" | "popcnt" | "poppar" | "maskl" | "maskr" => ("i! kind#", Integer),
        "btest" | "bge" | "bgt" | "ble" | "blt" => ("i!", Logical),
        "char" | "achar" => ("i! kind#", Character),
        "ichar" | "iachar" | "len_trim" | "lnblnk" => ("c kind#", Integer),
        "index" | "scan" | "verify" => ("string set back kind#", Integer),
        "logical" => ("l kind#", Logical),
        "adjustl" | "adjustr" => ("string", Character),
        "lge" | "lgt" | "lle" | "llt" | "isnan" | "is_iostat_end" | "is_iostat_eor"
        | "out_of_range" | "ieee_is_nan" | "ieee_is_finite" | "ieee_is_negative"
        | "ieee_is_normal" | "ieee_signbit" | "ieee_unordered" => ("x", Logical),
        "ieee_quiet_eq" | "ieee_quiet_ne" | "ieee_quiet_lt" | "ieee_quiet_le" | "ieee_quiet_gt"
        | "ieee_quiet_ge" | "ieee_signaling_eq" | "ieee_signaling_ne" | "ieee_signaling_lt"
        | "ieee_signaling_le" | "ieee_signaling_gt" | "ieee_signaling_ge" => ("a= b=", Logical),
        "ieee_class" => ("x", Other),
        _ => return None,
    };
    Some((parameters, ResultUnit::Unitless, ty))
}

/// Functions of whole arrays, and inquiries, that carry a unit through.
fn array(name: &str) -> Option<(&'static str, ResultUnit, ResultType, ResultRank)> {
    use ResultRank as Rank;
    use ResultType::*;
    use ResultUnit::{Flexible, Kept, Model, Product, Total};
    Some(match name {
        "sum" => ("array= dim# mask", Total, First, Rank::Reduced),
        "maxval" | "minval" => ("array= dim# mask", Kept, First, Rank::Reduced),
        "norm2" => ("x= dim#", Kept, First, Rank::Reduced),
        "reduce" => ("array= operation dim# mask identity= ordered", Kept, First, Rank::Reduced),
        "dot_product" => ("vector_a vector_b", Product, Promoted, Rank::Fixed(0)),
        "matmul" => ("matrix_a matrix_b", Product, Promoted, Rank::Matmul),
        "transpose" => ("matrix=", Kept, First, Rank::Fixed(2)),
        "reshape" => ("source= shape# pad= order#", Kept, First, Rank::Reshape),
        "spread" => ("source= dim# ncopies#", Kept, First, Rank::Spread),
        "pack" => ("array= mask vector=", Kept, First, Rank::Fixed(1)),
        "unpack" => ("vector= mask field=", Kept, First, Rank::Second),
        "cshift" => ("array= shift! dim#", Kept, First, Rank::First),
        "eoshift" => ("array= shift! boundary= dim#", Kept, First, Rank::First),
        "transfer" => ("source mold= size#", Kept, Second, Rank::Transfer),
        "huge" | "tiny" => ("x=", Model, First, Rank::Fixed(0)),
        "epsilon" => ("x", Flexible, First, Rank::Fixed(0)),
        "null" => ("mold", Flexible, First, Rank::Unknown),
        _ => return None,
    })
}

/// The other functions, and the subroutines.
fn unitless(name: &str) -> Option<(&'static str, ResultType, ResultRank)> {
    use ResultRank as Rank;
    use ResultType::*;
    const SCALAR: Rank = Rank::Fixed(0);
    Some(match name {
        "product" | "iall" | "iany" | "iparity" => ("array! dim# mask", First, Rank::Reduced),
        "all" | "any" | "parity" => ("mask dim#", MaskKind, Rank::Reduced),
        "count" => ("mask dim# kind#", Integer, Rank::Reduced),
        "maxloc" | "minloc" => ("array dim# mask kind# back", Integer, Rank::Located),
        "findloc" => ("array= value= dim# mask kind# back", Integer, Rank::Located),
        "lbound" | "ubound" => ("array dim# kind#", Integer, Rank::Bound),
        "lcobound" | "ucobound" => ("coarray dim# kind#", Integer, Rank::Bound),
        "size" => ("array dim# kind#", Integer, SCALAR),
        "shape" => ("source kind#", Integer, Rank::Fixed(1)),
        "coshape" => ("coarray kind#", Integer, Rank::Fixed(1)),
        "len" | "storage_size" => ("a kind#", Integer, SCALAR),
        "kind"
        | "precision"
        | "range"
        | "digits"
        | "radix"
        | "maxexponent"
        | "minexponent"
        | "bit_size"
        | "rank"
        | "selected_real_kind"
        | "selected_int_kind"
        | "selected_char_kind"
        | "selected_logical_kind"
        | "ieee_selected_real_kind"
        | "command_argument_count"
        | "iargc"
        | "num_images"
        | "image_index"
        | "image_status"
        | "team_number" => ("x", Integer, SCALAR),
        "this_image" | "failed_images" | "stopped_images" | "sizeof" | "c_sizeof" | "loc" => {
            ("x", Other, Rank::Unknown)
        }
        "associated" => ("pointer= target=", Logical, SCALAR),
        "allocated" | "present" | "same_type_as" | "extends_type_of" | "is_contiguous"
        | "c_associated" => ("a", Logical, SCALAR),
        "repeat" => ("string ncopies", Character, SCALAR),
        "trim" | "f_c_string" | "new_line" | "compiler_version" | "compiler_options" => {
            ("string", Character, SCALAR)
        }
        "c_loc" | "c_funloc" | "get_team" => ("x", Other, SCALAR),
        "rand" => ("flag", Real, SCALAR),
        _ if name.starts_with("ieee_support_") => ("x", Logical, SCALAR),
        _ => (subroutine(name)?, Subroutine, SCALAR),
    })
}

fn subroutine(name: &str) -> Option<&'static str> {
    Some(match name {
        "move_alloc" => "from= to= stat errmsg",
        "cpu_time" => "time>",
        "random_number" => "harvest>",
        "co_sum" | "co_min" | "co_max" | "co_broadcast" => "a",
        "co_reduce" => "a= operation result_image stat errmsg",
        "random_seed" | "random_init" | "system_clock" | "date_and_time" | "mvbits" => "a",
        "get_command" | "get_command_argument" | "get_environment_variable" => "a",
        "execute_command_line" | "event_query" | "split" | "tokenize" => "a",
        "c_f_pointer" | "c_f_strpointer" | "c_f_procpointer" => "a",
        "atomic_add" | "atomic_and" | "atomic_or" | "atomic_xor" | "atomic_cas" => "a",
        "atomic_fetch_add" | "atomic_fetch_and" | "atomic_fetch_or" | "atomic_fetch_xor" => "a",
        "atomic_define" | "atomic_ref" => "a",
        _ if name.starts_with("ieee_get_") || name.starts_with("ieee_set_") => "a",
        _ => return None,
    })
}

/// gfortran's functions of the operating system, which other compilers take for external ones.
pub(crate) fn is_system_function(name: Name) -> bool {
    const NAMES: &str = "chdir ctime dtime etime fget fnum fput ftell getcwd hostnm irand isatty \
        malloc ran secnds second system ttynam umask unlink";
    NAMES.split(' ').any(|known| known == name.as_str())
}

/// Whether a function compares, adds or subtracts the values that agree.
pub(crate) fn compares(name: Name) -> bool {
    find(name).is_some_and(|it| it.ty == ResultType::Promoted)
}
