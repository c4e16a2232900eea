//! What plain Fortran cannot do faithfully is an error at its line, and leaves no output.

use crate::support::Sandbox;
use crate::{CALL, INLINE};

const HEAD: &str = "\
module gauges
  unit :: m, s
  unit :: cm = 100*m, speck = 1e5000*m
  type gauge
  contains
    procedure, pass(self) :: get
    generic :: assignment(=) => get
  end type
  interface assignment(=)
    module procedure test
  end interface
contains
  subroutine get(x, self)
    real, unit(m), intent(out) :: x
    class(gauge), intent(in) :: self
  end subroutine
  elemental subroutine test(flag, x)
    logical, intent(out) :: flag
    real, unit(m), intent(in) :: x
  end subroutine
end module
use gauges
real, unit(m) :: x(2)
real, unit(cm) :: y
logical :: flags(2)
type(gauge) :: g
";

#[track_caller]
fn assert_refused(statement: &str, reason: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("a.f90", format!("{HEAD}{statement}\nend\n"));
    for lowering in [INLINE, CALL] {
        let outcome = sandbox.run(&[
            "fpp-units",
            "a.f90",
            "-o",
            "out.f90",
            "--message-format=short",
            lowering,
        ]);
        let place = format!("a.f90:{}:", HEAD.lines().count() + 1);
        let is_told =
            [&place, reason, "[cannot-lower]"].iter().all(|part| outcome.stderr.contains(part));
        assert!(is_told && outcome.status.code() == Some(1), "{outcome:?}");
        assert!(!sandbox.path("out.f90").exists());
    }
}

#[test]
fn a_factor_beyond_every_kind() {
    assert_refused("print *, unitless(speck(x))", "out of the range");
}

#[test]
fn arithmetic_among_data_values() {
    assert_refused("data y /cm(m(1.0))/", "DATA");
    assert_refused("data x /m(2*3.0)/", "DATA");
    assert_refused("data x /2*m(rational_power(8.0, 1, 3))/", "DATA");
    assert_refused("real, unit(m) :: z /m(cm(1.0))/", "DATA");
}

#[test]
fn a_subscript_after_a_function() {
    assert_refused("y = cm(x)(1)", "subscript");
    assert_refused("x(1) = rational_power(x, 1, 1)(2)", "subscript");
}

#[test]
fn an_assignment_by_units_under_a_mask() {
    assert_refused("where (x > 0) flags = x", "WHERE");
}

#[test]
fn a_type_bound_assignment_from_an_operation() {
    assert_refused("x(1) = (g)", "from an operation");
}

#[test]
fn a_call_that_would_end_on_a_conditional_line() {
    assert_refused("flags(1) = x(1) &\n!$ + x(2) &\n ; y = 0", "OpenMP");
}
