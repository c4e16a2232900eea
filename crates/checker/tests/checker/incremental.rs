use fpp_units_diagnostics::Code;

use crate::Build;

const FORMULAS: &str = "module formulas
  real :: g = 9.81
contains
  real function fallen(t)
    fallen = 0.5*g*t*t
  end function
  real function bumped(x)
    bumped = x + 1.0
  end function
end module";

fn user(name: &str, statement: &str) -> String {
    format!(
        "module {name}\n use formulas\ncontains\n subroutine {name}_s(d, t)\n != unit m :: d\n \
         != unit s :: t\n {statement}\n end subroutine\nend module"
    )
}

fn with_formulas() -> Build {
    let mut build = Build { infer: true, ..Build::default() };
    build.accepts(FORMULAS);
    build
}

#[test]
fn a_client_is_checked_against_solved_signatures() {
    let mut build = with_formulas();
    build.accepts(&user("right", "d = fallen(t); d = g*t**2"));
    assert_eq!(build.codes(&user("wrong", "d = fallen(t); d = g*t")), [Code::UnitMismatch]);
    assert_eq!(build.codes(&user("twice", "d = bumped(d); t = bumped(t)")), [Code::UnitMismatch]);
}

#[test]
fn what_a_module_settles_reaches_its_clients() {
    let mut build = with_formulas();
    build.accepts(&user("middle", "d = fallen(t)"));
    let client = |unit: &str| format!("use middle\n != unit {unit} :: a\n a = g\nend");
    build.accepts(&client("m/s**2"));
    assert_eq!(build.codes(&client("m/s")), [Code::UnitMismatch]);
}

#[test]
fn two_modules_that_disagree_clash_where_they_meet() {
    let mut build = with_formulas();
    build.accepts(&user("left", "d = bumped(d)"));
    build.accepts(&user("right", "t = bumped(t)"));
    assert_eq!(build.codes("use left\n use right\nend"), [Code::UnitMismatch]);
}

#[test]
fn an_annotation_turns_inference_on_in_clients() {
    let mut build = Build::default();
    build.accepts("module a\n != unit :: v = m/s\n != unit m :: d\n real :: d\nend");
    build.accepts("use a\n copy = d\n d = copy\nend");
    assert_eq!(build.codes("use a\n != unit v :: u\n d = u\nend"), [Code::UnitMismatch]);
}

#[test]
fn a_module_that_was_compiled_without_inference_is_a_counted_gap() {
    let mut build = Build::default();
    build.accepts(FORMULAS);
    let checked = build.compile(&user("client", "d = fallen(t)"));
    assert_eq!((checked.diagnostics.len(), checked.not_checked.len()), (0, 1));
}
