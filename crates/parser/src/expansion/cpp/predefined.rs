//! The macros that compilers define by themselves.

use fpp_units_diagnostics::{Code, Diagnostic, Span};

const NAMES: &str = "_OPENMP _OPENACC _CUDA _LANGUAGE_FORTRAN _REENTRANT _LP64 __LP64__ _WIN32 \
    _WIN64 __WIN32__ _AIX _MSC_VER _M_X64 _M_AMD64 __linux __linux__ __gnu_linux__ __unix __unix__ \
    __APPLE__ __MACH__ __CYGWIN__ __MINGW32__ __MINGW64__ __FreeBSD__ __NetBSD__ __OpenBSD__ __sun \
    __ELF__ __x86_64 __x86_64__ __amd64 __amd64__ __i386 __i386__ __aarch64__ __arm__ __powerpc__ \
    __powerpc64__ __ppc__ __ppc64__ __riscv __VERSION__ __OPTIMIZE__ __FAST_MATH__ __CHAR_BIT__ \
    __BYTE_ORDER__ __BIG_ENDIAN__ __LITTLE_ENDIAN__ __STDC__ __DATE__ __TIME__ __TIMESTAMP__ \
    __G95__ __FUJITSU __NEC__ __ABSOFT__ __PATHSCALE__ NAGFOR";

const PREFIXES: &str = "__GFORTRAN __GFC_ __GNUC_ __flang __FLANG __INTEL_ __NVCOMPILER __PGI \
    _CRAY __IBM __xlc __XLF __SUNPRO_ __NAG_COMPILER __LFORTRAN __amdflang __SIZEOF_ __ORDER_";

/// A quick test that every predefined name passes.
pub(super) fn may_be(name: &[u8]) -> bool {
    matches!(name, [b'_', b'_' | b'A'..=b'Z', ..] | b"NAGFOR")
}

pub(super) fn is(name: &[u8]) -> bool {
    NAMES.split(' ').any(|known| name == known.as_bytes())
        || PREFIXES.split(' ').any(|prefix| name.starts_with(prefix.as_bytes()))
}

pub(super) fn unsettled(name: &[u8], span: Span) -> Diagnostic {
    let name = String::from_utf8_lossy(name);
    let message = format!("cannot tell whether the compiler defines `{name}`");
    let options = if name == "_OPENMP" { "`-fopenmp`, `--compiler`" } else { "`--compiler`" };
    Diagnostic::error(Code::UnsettledMacro, span, message)
        .note("a file that has to change is written with its macros expanded")
        .help(format!("settle it with {options}, `-D{name}` or `-U{name}`"))
}
