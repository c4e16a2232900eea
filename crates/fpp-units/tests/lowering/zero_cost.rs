//! Units, coercions and confirmations leave no trace in the machine code.

use crate::support::Sandbox;

/// What stands in braces is only in the version with units, and what follows `|` only in the other.
const KERNEL: &str = "\
module kernel
  implicit none
  {unit :: meter, second, kg}
  {unit :: speed = meter/second, joule = kg*speed**2, km = meter/1000}
contains
  subroutine advance(n, x, v, pull, mass, dt, energy, reach)
    integer, intent(in) :: n
    double precision{, unit(meter)}, intent(inout) :: x(n)
    double precision{, unit(speed)}, intent(inout) :: v(n)
    double precision, intent(in) :: pull(n)
    double precision{, unit(kg)}, intent(in) :: mass(n)
    double precision{, unit(second)}, intent(in) :: dt
    double precision{, unit(joule)}, intent(out) :: energy
    double precision{, unit(km)}, intent(out) :: reach
    integer :: i
    do i = 1, n
      v(i) = v(i) + {speed(}pull(i){)}*{unitless(}dt{)}
      x(i) = {meter(}x(i) + v(i)*dt{)}
    end do
    where (x < {meter(}1d0{)}) v = -{speed(}v{)}
    energy = {joule(}sum(mass*v**2){)}/2
    reach = {km(}maxval(x){)|/1000}
    call smooth({meter(}x{)}, {unitless(}v{)})
  end subroutine
  subroutine smooth(from, to)
    double precision{, unit(meter)}, intent(in) :: from(:)
    double precision, intent(inout) :: to(:)
    to = to + {unitless(rational_power(|sqrt(}from{, 1, 2))|)}
  end subroutine
end module
";

fn version(with_units: bool) -> String {
    let mut pieces = KERNEL.split(['{', '}']);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    while let (Some(choice), Some(common)) = (pieces.next(), pieces.next()) {
        let (units, plain) = choice.split_once('|').unwrap_or((choice, ""));
        text.extend([if with_units { units } else { plain }, common]);
    }
    text
}

#[test]
fn a_kernel_with_units_has_the_assembly_of_its_plain_twin() {
    let sandbox = Sandbox::new();
    let assembly = |level: &str| {
        sandbox.succeed(&["gfortran", level, "-S", "kernel.f90"]);
        sandbox.text("kernel.s")
    };
    sandbox.write("kernel.f90", version(false));
    let plain = ["-O0", "-O2"].map(assembly);
    sandbox.write("units.f90", version(true));
    sandbox.succeed(&["fpp-units", "units.f90", "-o", "kernel.f90"]);
    assert!(plain[1].contains("advance"));
    assert_eq!(["-O0", "-O2"].map(assembly), plain);
}
