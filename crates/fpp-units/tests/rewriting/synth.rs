//! What `synth` writes, and what it leaves alone.

use crate::assert_has;
use crate::support::Sandbox;

#[track_caller]
fn rewritten(command: &str, name: &str, source: impl AsRef<[u8]>) -> String {
    let sandbox = Sandbox::holding(name, source);
    sandbox.rewrite(command);
    sandbox.text(name)
}

#[test]
fn a_declaration_splits_only_where_its_units_differ() {
    let source = "!= unit m :: d\nreal d\nreal a, b(2), free\nreal :: c, e\n\
        a = d; b = d; c = d*d; e = c\nend\n";
    let expected = "\
!= unit m :: d
real d
real, unit(m) :: a, b(2)
real :: free
real, unit(m**2) :: c, e
a = d; b = d; c = d*d; e = c
end
";
    assert_eq!(rewritten("synth --style attribute", "a.f90", source), expected);
}

#[test]
fn fixed_form_keeps_its_case_columns_line_ends_and_encoding() {
    let source = b"C= unit m :: D\r\n\
        C     caf\xe9\r\n      SUBROUTINE S(D)\r\n      IMPLICIT REAL*8 (A-H)\r\n   10 A = D*D\r\n      END\r\n";
    for (style, line) in
        [("comment", "!= unit(m**2) :: A\r\n"), ("attribute", "      UNIT(m**2) :: A\r\n")]
    {
        let sandbox = Sandbox::holding("a.f", source);
        sandbox.rewrite(&format!("synth --style {style}"));
        let (before, after) =
            source.split_at(source.len() - "   10 A = D*D\r\n      END\r\n".len());
        assert_eq!(sandbox.bytes("a.f"), [before, line.as_bytes(), after].concat());
    }
}

#[test]
fn a_comment_breaks_a_line_that_starts_in_another_scope() {
    let source = "type t; real x; end type\ntype(t) v\n!= unit m :: d\nv%x = d\nend\n";
    let result = rewritten("synth", "a.f90", source);
    assert!(result.starts_with("type t;\n!= unit(m) :: x\nreal x; end type\n"), "{result}");
}

#[test]
fn a_long_list_of_names_takes_several_comments() {
    let names: Vec<String> = (0..30).map(|number| format!("length_{number}")).collect();
    let body: String = names.iter().map(|name| format!("{name} = d\n")).collect();
    let result =
        rewritten("synth", "a.f90", format!("implicit real (l)\n!= unit m :: d\n{body}end\n"));
    assert!(result.lines().all(|line| line.len() <= 100));
    assert_eq!(result.matches("length_").count(), 2 * names.len());
}

#[test]
fn macros_and_inactive_branches_stay() {
    let source = "\
#define REAL_T real(8)
!= unit m :: d
REAL_T :: d, e, f
#ifdef OTHER
real :: g
#endif
e = d
f = d*d
end
";
    let expected = source.replace("#ifdef", "unit(m) :: e\nunit(m**2) :: f\n#ifdef");
    assert_eq!(rewritten("synth --style attribute", "a.F90", source), expected);
}

#[test]
fn a_shared_include_changes_once_and_only_where_all_agree() {
    let sandbox = Sandbox::holding("both.inc", "real :: same, own\n");
    for (name, unit) in [("a", "m"), ("b", "s")] {
        let source = format!(
            "subroutine {name}(x, w)\n!= unit {unit} :: x\n!= unit kg :: w\ninclude 'both.inc'\n\
                own = x\nsame = w\nend\n"
        );
        sandbox.write(&format!("{name}.f90"), source);
    }
    sandbox.rewrite("synth");
    assert_eq!(sandbox.text("both.inc"), "!= unit(kg) :: same\nreal :: same, own\n");
    assert_has(&sandbox.text("a.f90"), &["!= unit(m) :: own"]);
    assert_has(&sandbox.text("b.f90"), &["!= unit(s) :: own"]);
}

#[test]
fn a_statement_function_is_annotated_through_its_host() {
    let source = "real :: f, z, d\n!= unit m :: d\nf(z) = d*exp(z)\nend\n";
    assert_has(&rewritten("synth", "a.f90", source), &["!= unit(m) :: f", "!= unit(1) :: z"]);
}

#[test]
fn a_unit_that_a_scope_cannot_name_is_reported() {
    let source = "module a\nreal :: x\nend module\nprogram p\nuse a\nunit :: m\n\
        real, unit(m) :: y\nx = y\nend\n";
    let sandbox = Sandbox::holding("a.f90", source);
    assert_has(
        &sandbox.rewrite("synth"),
        &["a.f90:2:9: warning", "cannot be named [cannot-rewrite]"],
    );
    assert_eq!(sandbox.text("a.f90"), source);
    assert_has(&sandbox.refusal("migrate --to ts", "a.f90"), &["a.f90:2:9: error"]);
}

#[test]
fn an_error_that_is_allowed_stops_no_rewrite() {
    let source = "!= unit m :: d\n!= unit s :: t\nreal :: d, t, v\nv = d/t\nd = d + t\nend\n";
    let commented = source.replace("+ t", "+ t ! fpp-units: allow(unit-mismatch)");
    for (source, option) in [(source, "--allow unit-mismatch"), (&commented, "")] {
        let sandbox = Sandbox::holding("a.f90", source);
        sandbox.rewrite(&format!("synth {option}"));
        assert_has(&sandbox.text("a.f90"), &["!= unit(m/s) :: v"]);
        sandbox.rewrite(&format!("migrate --to ts {option}"));
        assert_has(&sandbox.text("a.f90"), &["unit(m_per_s) :: v"]);
    }
}

#[test]
fn what_a_rewrite_leaves_alone_can_be_allowed() {
    let source = "unit :: m, km = m/1000\nreal, unit(km) :: x\nend\n";
    let sandbox = Sandbox::holding("a.f90", source);
    assert_has(&sandbox.must("migrate --to comment .").stderr, &["[cannot-rewrite]"]);
    assert_eq!(sandbox.must("migrate --to comment --allow cannot-rewrite .").stderr, "");
}
