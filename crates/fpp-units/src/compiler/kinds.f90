! Spells the compiler's kinds into its object file, so that nothing has to be linked or run.
! After the tag come numbers of five digits: the kinds of default integer, default real and double
! precision, then the kind, DIGITS, -MINEXPONENT and MAXEXPONENT of each real kind.
subroutine fpp_units_kinds()
  use, intrinsic :: iso_fortran_env, only: real_kinds
  implicit none
  integer, parameter :: n = size(real_kinds)
  integer, parameter :: a = real_kinds(1), b = real_kinds(min(2, n)), c = real_kinds(min(3, n))
  integer, parameter :: d = real_kinds(min(4, n)), e = real_kinds(min(5, n)), f = real_kinds(n)
  integer, parameter :: facts(27) = [kind(0), kind(0.0), kind(0d0), &
    a, digits(0.0_a), -minexponent(0.0_a), maxexponent(0.0_a), &
    b, digits(0.0_b), -minexponent(0.0_b), maxexponent(0.0_b), &
    c, digits(0.0_c), -minexponent(0.0_c), maxexponent(0.0_c), &
    d, digits(0.0_d), -minexponent(0.0_d), maxexponent(0.0_d), &
    e, digits(0.0_e), -minexponent(0.0_e), maxexponent(0.0_e), &
    f, digits(0.0_f), -minexponent(0.0_f), maxexponent(0.0_f)]
  integer :: i, j
  character, save :: record(141) = ['K', 'I', 'N', 'D', 'S', ':', &
    ((achar(48 + (mod(facts(i), 10**(6 - j)) - mod(facts(i), 10**(5 - j)))/10**(5 - j)), &
      j = 1, 5), i = 1, 27)]
  external :: fpp_units_keep
  call fpp_units_keep(record)
end subroutine fpp_units_kinds
