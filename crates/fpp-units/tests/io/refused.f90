subroutine refused(lun, form)
  use library, only: setting
  implicit none
  unit :: m, s
  integer, intent(in) :: lun
  character(*), intent(in) :: form
  real, unit(m) :: x(2)
  integer :: i, n, label

  read (lun, *) x, setting ! refused
  read (lun, *, size=n) x ! refused
  write (lun, '(9F4.1U)') (times(i), x, i = 1, 2) ! refused
  do concurrent (i = 1:2)
    read (lun, *) x(i) ! refused
  end do
  assign 10 to label ! refused
10 format (F4.1U)

  ! These fail only if the format turns out to have U.
  read (lun, form) x, setting
  write (lun, form) (times(i), x, i = 1, 2)
contains
  function times(count)
    integer, intent(in) :: count
    real, unit(s) :: times(count)
    read (lun) times
  end function
end subroutine
