! The source of version-1-user.units and version-1-submodule.units, with what stored.f90 lacks.
module user
  use stored
  use mpi
  implicit none
  type :: pair
    integer :: first, second
  end type
  type(pair), parameter :: sides = pair(2, 3)
  complex, parameter :: nothing = (0.0, 0.0)
  integer, parameter :: dp = kind(1d0)
  interface
    subroutine elsewhere(x)
      import :: metre
      real, unit(metre) :: x
    end subroutine
    module subroutine apart(x)
      real, unit(km) :: x
    end subroutine
  end interface
end module

submodule (user) part
  real, unit(kelvin) :: warmth
end submodule
