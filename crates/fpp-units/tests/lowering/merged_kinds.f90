! Valid only where kinds 4 and 8 are one, as under -freal-4-real-8.
module lengths
  implicit none
  unit :: m, km = m/1000
  interface twice
    module procedure twice_m
  end interface
contains
  function twice_m(x)
    real(8), unit(m) :: x, twice_m
    twice_m = 2*x
  end function
end module

program merged
  use lengths
  implicit none
  integer, parameter :: opaque = transfer(transfer(kind(1d0), 1.0), 1)
  real(4), unit(km) :: a = 1
  real, unit(km) :: b = 2
  real(opaque), unit(km) :: c(1)
  character(6) :: line = '3000 m'
  read (line, *) c
  if (twice(m(a)) /= m(b) .or. m(sum(c)) /= m(3000.0)) error stop 1
end program
