#define RT real(8)
! Much that an attribute has to find its way round.
module shapes
#ifdef X
  use other
#else
  use iso_fortran_env
#endif
  private
  public :: shape, box, apply, half, opt, noise
  type, abstract :: shape
  contains
    procedure(area_of), deferred :: area
  end type
  abstract interface
    function area_of(self, k) result(a)
      import :: shape
      class(shape), intent(in) :: self
      real, intent(in) :: k
      real :: a
    end function
  end interface
  type, extends(shape) :: box
    != unit m :: w, h ! sides
    real :: w = 1.0, h = 2.0, &  ! first
            depth = 0.5, & ! second
            k = 1.0, &
            vol
  contains
    procedure :: area => box_area
  end type
contains
  function box_area(self, k) result(a)
    class(box), intent(in) :: self
    real, intent(in) :: k
    real :: a
    a = (self%w*self%h + self%depth**2)*exp(k)
  end function
  real function apply(f, x)
    interface
      real function f(y)
        real, intent(in) :: y
      end function
    end interface
    real, intent(in) :: x
    apply = f(x) + f(2*x)
  end function
  real function half(y)
    real, intent(in) :: y
    half = y/2
  end function
  subroutine opt(a, b)
    real, intent(inout) :: a
    real, intent(in), optional :: b
    real :: c
    if (present(b)) then; c = b; print '(f4.1)', c; end if
    a = 2*a
  end subroutine
  real function noise()
    call random_number(noise)
  end function
end module
program p
  use shapes
  type(box) :: b
  != unit s :: t
  RT :: d1, d2, d3
  real :: t; real :: s, m, q(2)
  real old /1.0/, older
  sq(z) = z*z
  t = 2.0
  s = b%area(0.0); m = b%w + 1.0
  d1 = t; d2 = m; old = t
  ar = sq(m)
  if (t > 1) m = apply(half, m) - 0.5
  q = [m, 2.0]
  call opt(t, m)
  older = t + 0*noise()*t
  m = m + noise()*0
  block
    real :: inner, u
    inner = t*t; u = m
    associate (v => inner/u)
      w = v
    end associate
  end block
  print '(9f8.2)', t, s, m, ar, q, w
end
