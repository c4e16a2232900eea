//! What `migrate` writes, what it says, and that programs go on doing the same.

use crate::assert_has;
use crate::support::Sandbox;

const TO_TS: &str = "migrate --to ts";

/// Migrates a program, and makes sure that it then prints the same under `flags`.
#[track_caller]
fn migrated(source: &str, command: &str, flags: &str) -> (String, String) {
    let sandbox = Sandbox::holding("a.F90", source);
    let before = sandbox.must("run --infer a.F90").stdout;
    let messages = sandbox.rewrite(command);
    assert_eq!(sandbox.must(&format!("run {flags} a.F90")).stdout, before);
    (sandbox.text("a.F90"), messages)
}

#[test]
fn n1969_goes_to_the_ts_and_back() {
    let source = "\
unit :: m, s
unit, exclude_add :: k
unit :: r = m**(1/2), q = (m/s)**(-1/3)
real, unit(m) :: x(3) = 1.0
character(*), parameter :: f = '(F5.1,2X,U3)'
write (*, '(F8.2,1X,U6)') x
write (*, f) x(1)
write (*, '(''a'',f5.1,u,2(f4.1,1x,u))') x
write (*, 10) x(1)
10 format (F6.1,1X,U,' end')
end
";
    let (ts, _) = migrated(source, TO_TS, "--dialect ts");
    assert_has(
        &ts,
        &["exclude_arithmetic", "rational_power(m, 1, 2)", "(F8.2U6)", "U3.2", "f5.1u.0"],
    );
    let (back, messages) = migrated(&ts, "migrate --to n1969", "--dialect n1969");
    assert_eq!(back, source);
    assert_has(&messages, &["a.F90:2:5: warning: N1969 cannot forbid scaling"]);
}

#[test]
fn repeats_and_reversion_survive() {
    let program = |format| {
        format!("unit :: m\nreal, unit(m) :: x = 1\nprint '{format}', 1, x, x, 2, x, x\nend\n")
    };
    migrated(&program("(i2,1p2e10.2u4.2)"), "migrate --to n1969", "--dialect n1969");
    migrated(&program("(i2,2f4.1,2x,u)"), TO_TS, "--dialect ts");
    let sandbox = Sandbox::holding("a.f90", program("(i2,2f4.1,\"[\",u)"));
    assert_has(&sandbox.refusal(TO_TS, "a.f90"), &["a.f90:3:7: error", "only blanks"]);
}

#[test]
fn names_are_readable_and_clash_with_none() {
    let source = "\
program p
  != unit :: speed = m/s
  != unit speed :: v ! measured
  != unit s :: s
  real :: v = 2, s = 3
  real :: a, d
  a = v/s
  d = v*s + 1.5
  print '(2f5.1)', a, d
end
";
    let expected = "\
program p
  unit :: m, s_unit
  unit :: speed = m/s_unit
  unit :: m_per_s2 = m/s_unit**2
  ! measured
  real, unit(speed) :: v = 2
  real, unit(s_unit) :: s = 3
  real, unit(m_per_s2) :: a
  real, unit(m) :: d
  a = v/s
  d = v*s + m(1.5)
  print '(2f5.1)', a, d
end
";
    assert_eq!(migrated(source, TO_TS, "--dialect ts"), (expected.to_owned(), String::new()));
}

#[test]
fn types_interfaces_blocks_and_generic_procedures_are_covered() {
    let (result, messages) = migrated(include_str!("shapes.F90"), TO_TS, "--dialect ts --extended");
    assert_has(&result, &["use shapes_units, only: m2", "unit, abstract :: any_a", "! second"]);
    assert_has(&messages, &["no longer checked here [cannot-rewrite]"]);
}

#[test]
fn a_unit_of_a_module_is_brought_to_where_it_is_needed() {
    let source = "\
module lengths
  unit :: meter
  real, unit(meter) :: rod = 2
end module
program p
  use lengths, only: rod
  real :: area
  area = rod*rod
  print '(f3.1)', area
end
";
    let (result, _) = migrated(source, TO_TS, "--dialect ts");
    assert_has(&result, &["use lengths, only: meter_unit => meter", "real, unit(meter2) :: area"]);
}

#[test]
fn files_share_a_new_module() {
    let sandbox = Sandbox::holding(
        "state.f",
        "      MODULE STATE\nC= unit m :: X\n      REAL X\n      END\n",
    );
    sandbox.write("tool.f90", "use state\nx = 2\ny = x*x\nprint '(f3.1)', y\nend\n");
    assert_has(&sandbox.rewrite(TO_TS), &["the build needs the new file ./state_units.f"]);
    assert_eq!(sandbox.must("run --dialect ts .").stdout, "4.0\n");
}

#[test]
fn list_directed_output_stays_as_it_was() {
    let source = "!= unit m :: x\nx = 2\nprint *, x, x**3\nend\n";
    let (_, messages) = migrated(source, TO_TS, "--io-names off");
    assert_has(&messages, &["needs `--io-names off`"]);

    let mixed = "unit :: m\nreal, unit(m) :: x = 2\ny = x\nprint *, x, y\nend\n";
    assert_has(&migrated(mixed, TO_TS, "").0, &["print *, x, unitless(y)"]);
    let sandbox = Sandbox::holding("a.f90", mixed.replace("print", "read"));
    assert_has(&sandbox.refusal(TO_TS, "a.f90"), &["with another unit name"]);
}

#[test]
fn calls_that_need_an_interface_are_named() {
    let source =
        "!= unit m :: d\ncall twice(d)\ncall twice(d)\nend\nsubroutine twice(x)\nx = 2*x\nend\n";
    let messages = Sandbox::holding("a.f90", source).must("migrate --to ts a.f90").stderr;
    assert_eq!(messages.matches("needs an interface: twice").count(), 2, "{messages}");
}

#[test]
fn an_annotation_in_an_inactive_branch_is_reported() {
    let source = "!= unit m :: x\nreal :: x\n#ifdef MORE\n!= unit s :: t\n#endif\nend\n";
    assert_has(
        &Sandbox::holding("a.F90", source).rewrite(TO_TS),
        &["a.F90:", "cpp leaves this annotation out"],
    );
}

const ATTRIBUTES: &str = "\
module motion
  unit :: m, s
  unit :: speed = m/s
  unit :: km = m/1000
end module
program p
  use motion, only: speed, m
  real, unit(speed) :: v = 2
  v = v + speed(1.0)
  print '(f3.1)', twice(v)
contains
  real function twice(x)
    unit, abstract :: q
    unit(q) :: twice, x
    twice = 2*x
  end function
end
";

#[test]
fn comments_leave_plain_fortran() {
    let (result, messages) = migrated(ATTRIBUTES, "migrate --to comment", "");
    assert_has(
        &result,
        &["!= unit :: speed = m/s", "!= unit(speed) :: v", "!= unit('q) :: twice, x", "v + 1.0"],
    );
    assert_has(&messages, &["a.F90:4:11: warning", "km is no longer related to m"]);
    assert_eq!(Sandbox::holding("a.F90", &result).must("a.F90").stdout, result);
}

#[test]
fn what_comments_cannot_do_stays() {
    let source = "unit :: m\nunit :: km = m/1000\nreal, unit(m) :: x = 2\nreal, unit(km) :: y\n\
        y = km(x)\nprint *, y\nend\n";
    let (result, messages) = migrated(source, "migrate --to comment", "");
    assert_has(&result, &["!= unit(m) :: x", "real, unit(km) :: y", "y = km(x)"]);
    assert_has(&messages, &["a.F90:5:5: warning", "a.F90:6:1: warning"]);
}

#[test]
fn plain_fortran_needs_fpp_units_no_more() {
    let (result, _) = migrated(ATTRIBUTES, "migrate --to plain", "");
    assert_has(&result, &["! unit(speed) :: v"]);
    assert_eq!(Sandbox::holding("a.F90", &result).must("a.F90").stdout, result);
}

#[test]
fn separate_module_procedures_agree_with_their_interfaces() {
    let source = include_str!("separate.f90");
    for command in ["synth", TO_TS] {
        let flags = if command == TO_TS { "--dialect ts" } else { "" };
        assert_ne!(migrated(source, command, flags).0, source);
    }
}

#[test]
fn a_statement_that_makes_a_name_local_stays() {
    let source =
        "unit :: m\nunit(m) x\nx = 1\nblock\nunit(m) x\nx = 2\nend block\nprint '(f3.1)', x\nend\n";
    let (result, messages) = migrated(source, "migrate --to comment", "");
    assert_has(&result, &["!= unit(m) :: x\nx = 1", "block\nunit(m) x"]);
    assert_has(&messages, &["a.F90:5:1: warning"]);
}

#[test]
fn a_statement_stays_only_where_the_host_may_have_its_name() {
    let source = "unit :: m\nx = 1\ncall s\nprint '(f3.1)', x\ncontains\nsubroutine s\n\
        unit(m) x\nunit(m) y\nx = 2\ny = x\nend subroutine\nend\n";
    let (result, messages) = migrated(source, "migrate --to comment", "");
    assert_has(&result, &["\nunit(m) x\n!= unit(m) :: y\n"]);
    assert_has(&messages, &["a.F90:7:1: warning"]);
}
