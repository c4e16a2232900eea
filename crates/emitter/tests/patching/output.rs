//! The output for compilers, of files whose only change is that their unit syntax goes.

use fpp_units_checker::facts::Lowering;
use fpp_units_diagnostics::Code;
use fpp_units_emitter::{Emitted, MarkerEscapes, Options, emit};

use crate::parsed;

fn emitted_with(files: &[(&str, &str)], set: impl Fn(&mut Options)) -> Result<String, Code> {
    let mut options = Options::default();
    set(&mut options);
    match emit(&parsed(files), &Lowering::default(), &options) {
        Ok(Emitted::Changed(bytes)) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Ok(Emitted::Unchanged) => Ok("unchanged".to_owned()),
        Err(errors) => Err(errors[0].code),
    }
}

#[track_caller]
fn assert_emits(name: &str, source: &str, expected: &str) {
    assert_eq!(emitted_with(&[(name, source)], |_| ()).as_deref(), Ok(expected));
}

#[test]
fn plain_fortran_is_unchanged() {
    assert_emits("a.f90", "unit = 6\nend", "unchanged");
}

#[test]
fn columns_line_ends_and_the_byte_order_mark_stay() {
    assert_emits(
        "a.f90",
        "\u{feff}unit :: m ! métre\r\nreal, unit(m), save :: x\r\nend",
        "\u{feff}          ! métre\r\nreal         , save :: x\r\nend",
    );
}

#[test]
fn emptied_lines_leave_no_continuation_label_or_semicolon() {
    assert_emits("a.f90", "10 unit :: m, &\n & s; real x\nend\n", "\n      real x\nend\n");
    assert_emits("a.f90", "real x; unit :: &\n m ! metre\nend\n", "real x;\n   ! metre\nend\n");
    assert_emits("a.f90", "unit m\nreal &\n, unit(m) &\n :: x\nend\n", "\nreal &\n\n :: x\nend\n");
    assert_emits("a.f90", "1&\n&0 unit m\nend\n", "\n\nend\n");
    assert_emits(
        "a.f",
        "   10 UNIT M,\n     1 S; REAL X\n      END\n",
        "\n          REAL X\n      END\n",
    );
    assert_emits("a.f", "10\tUNIT M,\n\t1S; REAL X\n\tEND\n", "\n\t   REAL X\n\tEND\n");
}

#[test]
fn a_comment_does_not_become_a_directive() {
    assert_emits("a.f90", "unit m !$ stop\nend\n", "       ! $ stop\nend\n");
}

#[test]
fn sequence_numbers_stay_in_their_columns() {
    let card = |text: &str, number: u32| format!("{text:72}DECK{number:04}\n");
    let deck =
        |first: &str, second: &str| card(first, 1) + &card(second, 2) + &card("      END", 3);
    let source = deck("      UNIT M", "      REAL, UNIT(M) :: X");
    assert_emits("a.f", &source, &deck("", "      REAL          :: X"));
}

#[test]
fn a_variable_that_only_a_unit_statement_declares_stays_declared() {
    assert_emits(
        "a.f90",
        "module m\nimplicit real*8 (a-h)\nunit s\nunit(s) a, x, y\nsave y\nend\n",
        "module m\nimplicit real*8 (a-h)\n\nreal*8 :: a\nreal :: x\nsave y\nend\n",
    );
}

#[test]
fn only_the_includes_that_change_are_inlined() {
    let files = [
        ("a.f90", "include 'outer'\ninclude 'plain'\nend\n"),
        ("outer", "\u{feff}include 'plain'\nunit m\nreal, unit(m) :: x"),
        ("plain", "! nothing\n"),
    ];
    let expected = "include 'plain'\n\nreal          :: x\ninclude 'plain'\nend\n";
    assert_eq!(emitted_with(&files, |_| ()).as_deref(), Ok(expected));
}

#[test]
fn markers_name_included_files_and_follow_incoming_markers() {
    let files = [
        ("a\"b.f90", "unit m\ninclude 'x.inc'\nreal y\n# 40 \"first.fypp\" 2\nreal z\nend\n"),
        ("x.inc", "! x\nreal, unit(m) :: x\n"),
    ];
    let expected = "# 1 \"a\\\"b.f90\"\n# 1 \"a\\\"b.f90\"\n\n# 1 \"x.inc\"\n! x\nreal          :: x\n\
        # 3 \"a\\\"b.f90\"\nreal y\n# 40 \"first.fypp\"\nreal z\nend\n";
    assert_eq!(
        emitted_with(&files, |options| options.line_markers = true).as_deref(),
        Ok(expected)
    );
    let for_flang = emitted_with(&files, |options| {
        (options.line_markers, options.marker_escapes) = (true, MarkerEscapes::None)
    });
    assert_eq!(for_flang, Ok(expected.replace("\\\"", "'")));
}

#[test]
fn a_second_pass_of_cpp_finds_nothing_to_do() {
    let files = [
        ("a.F90", "#define W 8\nunit m\ninclude 'x.inc'\nreal(W) y\nend\n"),
        ("x.inc", "! see src/*.f90 \\\nreal, unit(m) :: DP\n"),
    ];
    let expected = "\n\n! see src/ *.f90 \\!\nreal          :: dP\nreal(8) y\nend\n";
    assert_eq!(
        emitted_with(&files, |options| options.macros = vec!["DP".to_owned()]).as_deref(),
        Ok(expected)
    );
}

#[test]
fn a_changed_file_may_not_test_an_unsettled_macro() {
    let files = [("a.F90", "unit m\n#ifdef _OPENMP\nreal x\n#endif\nend\n")];
    assert_eq!(emitted_with(&files, |_| ()), Err(Code::UnsettledMacro));
}

#[test]
fn a_conditional_include_cannot_be_inlined() {
    let files = [("a.f90", "!$ include 'x.inc'\nend\n"), ("x.inc", "unit m\n")];
    assert_eq!(emitted_with(&files, |_| ()), Err(Code::CannotLower));
}
