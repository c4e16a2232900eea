//! Fortran programs of any size.

use std::ops::Range;

/// Names and texts.
pub(super) type Files = Vec<(String, String)>;

/// The file of [`modules`] that uses all the others.
pub(super) const CLIENT: &str = "main.f90";

const UNITS: &str = "\
module units
  unit :: m, s
  unit :: km = m/1000
  unit :: mps = m/s
end module units
";

pub(super) const SMALL: &str = "\
program fall
  implicit none
  unit :: m, s
  unit :: ft = m/0.3048
  real, parameter, unit(m/s**2) :: g = 9.81
  real, parameter, unit(s) :: step = 0.01
  real, unit(ft) :: tower = 300
  real, unit(m) :: height
  real, unit(m/s) :: speed
  real, unit(s) :: time
  height = m(tower)
  speed = 0
  time = 0
  do while (height > 0)
    speed = speed + g*step
    height = height - speed*step
    time = time + step
  end do
  print '(2f8.2)', time, speed
end program fall
";

fn each(numbers: Range<usize>, text: impl Fn(usize) -> String) -> String {
    numbers.map(text).collect()
}

fn with_units(name: &str, text: String) -> Files {
    vec![("units.f90".into(), UNITS.into()), (name.into(), text)]
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Twin {
    Annotated,
    Plain,
}

/// A module of 20-line procedures. When annotated, every real has a unit, and each procedure has a
/// conversion and a coercion.
pub(super) fn dense(lines: usize, twin: Twin) -> String {
    let annotated = |text| if twin == Twin::Annotated { text } else { "" };
    let [m, s, km, speed, pull] =
        [", unit(m)", ", unit(s)", ", unit(km)", ", unit(mps)", ", unit(m/s**2)"].map(annotated);
    let (converted, coerced) = match twin {
        Twin::Annotated => ("km(x(n))", "m(1.5)"),
        Twin::Plain => ("x(n)/1000", "1.5"),
    };
    let procedure = |number: usize| {
        let callee = number.saturating_sub(1);
        format!(
            "  recursive subroutine step{number}(n, x, v, dt)
    integer, intent(in) :: n
    real{m}, intent(inout) :: x(n)
    real{speed}, intent(inout) :: v(n)
    real{s}, intent(in) :: dt
    real{pull} :: a
    real{m} :: reach, gap
    real{km} :: far
    integer :: i
    reach = maxval(abs(x)) + {coerced}
    do i = 2, n
      gap = x(i) - x(i - 1)
      a = v(i)**2/max(gap, reach)
      v(i) = v(i) + a*dt
      x(i) = x(i) + v(i)*dt + 0.5*a*dt**2
    end do
    far = {converted}
    if (far > 0) v(1) = sqrt(a*reach)
    if (n > 2) call step{callee}(n - 1, x, v, dt/2)
  end subroutine step{number}
"
        )
    };
    let (units, used) = (annotated(UNITS), annotated("  use units\n"));
    let procedures = each(0..lines / 20, procedure);
    format!("{units}module model\n{used}  implicit none\ncontains\n{procedures}end module model\n")
}

const MOTION: &str = "  real, unit(m) :: x\n  real, unit(s) :: t\n  real, unit(mps) :: v\n";

/// External procedures, one in each file.
pub(super) fn files(count: usize) -> Files {
    let body = "  x = x + v*t\n".repeat(10);
    let file = |n| {
        let text = format!("subroutine move{n}(x, t, v)\n  use units\n{MOTION}{body}end\n");
        (format!("move{n}.f90"), text)
    };
    (0..count).map(file).chain([("units.f90".into(), UNITS.into())]).collect()
}

/// One main program, with a new variable for every four lines.
pub(super) fn lines(count: usize) -> Files {
    let declarations = each(0..count / 4, |n| format!("  real, unit(m) :: x{n}\n"));
    let statements = each(0..count / 4, |n| {
        format!("  x{n} = x + v*t\n  if (x{n} > x) v = x{n}/t\n  x = max(x, x{n})\n")
    });
    with_units("long.f90", format!("use units\n{MOTION}{declarations}{statements}end\n"))
}

/// Modules side by side, and a program that uses a function of each.
pub(super) fn modules(count: usize) -> Files {
    let uses = each(0..count, |n| format!("  use part{n}\n"));
    let calls = each(0..count, |n| format!("  v = v + speed{n}(t)\n"));
    let client = format!("program main\n  use units\n{uses}{MOTION}{calls}end\n");
    let parts = (0..count).map(|n| part(n, "units", &format!("length{n}")));
    parts.chain(with_units(CLIENT, client)).collect()
}

/// Each module uses the one before it, and so sees all the earlier ones.
pub(super) fn chain(count: usize) -> Files {
    let later = |n| part(n, &format!("part{}", n - 1), &format!("length{} + length0", n - 1));
    let first = [("units.f90".into(), UNITS.into()), part(0, "units", "length0")];
    (1..count).map(later).chain(first).collect()
}

fn part(n: usize, used: &str, length: &str) -> (String, String) {
    let text = format!(
        "module part{n}
  use {used}
  real, unit(m) :: length{n}
contains
  function speed{n}(t)
    real, unit(s) :: t
    real, unit(mps) :: speed{n}
    speed{n} = abs({length})/t
  end function
end module
"
    );
    (format!("part{n}.f90"), text)
}

/// Units of length, a variable of each, and a conversion from each to the next.
pub(super) fn family(count: usize) -> Files {
    let units =
        each(0..count, |n| format!("  unit :: u{n} = {}*m\n  real, unit(u{n}) :: x{n}\n", n + 2));
    let conversions = each(1..count, |n| format!("  x{n} = u{n}(x{})\n", n - 1));
    with_units("family.f90", format!("use units\n{units}{conversions}end\n"))
}

/// Functions of an abstract unit, each of which calls the next.
pub(super) fn calls(depth: usize) -> Files {
    let function = |n| {
        let value = if n + 1 < depth { format!("f{}(x)", n + 1) } else { "x".into() };
        format!(
            "  function f{n}(x)\n    unit, abstract :: a\n    real, unit(a) :: x, f{n}\n    \
             f{n} = x + {value}\n  end function\n"
        )
    };
    let functions = each(0..depth, function);
    let main = format!("use units\nuse calls\n{MOTION}  x = f0(x)\nend\n");
    with_units("calls.f90", format!("module calls\ncontains\n{functions}end module\n{main}"))
}

/// Independent mistakes in one main program.
pub(super) fn errors(count: usize) -> Files {
    let declarations = each(0..count, |n| format!("  real, unit(m) :: x{n}\n"));
    let mistakes = each(0..count, |n| format!("  x = x{n} + t\n"));
    with_units("errors.f90", format!("use units\n{MOTION}{declarations}{mistakes}end\n"))
}

/// The single-file benchmark of the 2018 CamFort paper, with two arguments: in each
/// function a variable is the product of the two before it, and all results have one unit.
pub(super) fn fibonacci_units(functions: usize, length: usize) -> String {
    let declarations = each(1..length + 1, |i| format!("    real :: v{i}\n"));
    let products = each(3..length + 1, |i| format!("    v{i} = (v{} * v{})\n", i - 1, i - 2));
    let definitions = each(0..functions, |n| {
        format!(
            "  real function f{n}(v1, v2)\n{declarations}{products}    f{n} = v{length}\n  \
             end function f{n}\n"
        )
    });
    let dummies = each(0..functions, |n| format!("      a{n}, b{n}, &\n"));
    let types = each(0..functions, |n| format!("    real :: a{n}, b{n}\n"));
    let calls = each(0..functions, |n| format!("    r = f{n}(a{n}, b{n})\n"));
    format!(
        "module big\ncontains\n{definitions}  subroutine top( &\n{dummies}      r)\n{types}    \
         real :: r\n{calls}  end subroutine top\nend module big\n"
    )
}
