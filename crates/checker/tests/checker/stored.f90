! The source of version-1.units. It has one of everything that a summary stores.
module stored
  use iso_fortran_env, only: wp => real64
  implicit none
  private
  public :: metre, km, celsius, kelvin, level, q, body, heavy, cube_root, apply, describe, settings
  public :: operator(.twice.), pi, form, free, scaled, depth, mass, outside
  unit :: metre, kelvin, km = metre/1000, celsius = kelvin - 273.15
  unit, exclude_arithmetic :: level
  unit, abstract :: q
  != unit :: speed = m/s
  real(wp), parameter :: pi = acos(-1.0_wp)
  character(*), parameter :: form = '(F8.2U)'
  integer, parameter :: sizes(2) = [2, 3], dp = kind(1d0)
  logical, parameter :: yes = .true.
  real(wp), unit(km) :: depth(sizes(2))
  real, allocatable :: free(:, :)
  != unit kg :: mass
  real :: mass
  complex(dp) :: wave
  real, external :: outside
  namelist /settings/ depth
  type :: body
    real, unit(metre) :: height
  contains
    procedure, pass(self) :: lift
    generic :: move => lift
  end type
  type, extends(body) :: heavy
  end type
  interface describe
    module procedure of_length
  end interface
  interface operator(.twice.)
    module procedure cube_root
  end interface
contains
  subroutine lift(by, self)
    real, unit(metre), intent(in) :: by
    class(body), intent(inout) :: self
    self%height = self%height + by
  end subroutine
  elemental function cube_root(x) result(y)
    real, unit(q**3), intent(in) :: x
    real, unit(q) :: y
    y = rational_power(x, 1, 3)
  end function
  real function apply(f, x)
    real, external :: f
    real, intent(in) :: x
    apply = f(x)*x
  end function
  real function scaled(x)
    real, intent(in) :: x
    scaled = x*free(1, 1)
    free(1, 2) = mass
  end function
  subroutine of_length(x, anything)
    real, unit(metre), intent(in) :: x
    class(*), optional :: anything(..)
  end subroutine
end module
