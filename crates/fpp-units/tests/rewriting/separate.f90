! One body borrows its interface, and the other repeats it.
module a
  implicit none
  interface
    module function f(x, t) result(r)
      real, intent(in) :: x, t
      real :: r
    end function
    module subroutine g(x, d)
      real :: x, d
    end subroutine
  end interface
  != unit m :: h
  real :: h
end module
submodule (a) b
contains
  module procedure f
    real :: q
    q = x*x
    r = q/t
  end procedure
  module subroutine g(x, d)
    real :: x, d
    d = h; x = 2*x
  end subroutine
end submodule
use a
h = 2
y = f(h, h)
call g(y, z)
print '(2f4.1)', y, z
end
