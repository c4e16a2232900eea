! Reads each sample, and prints the class of its IOSTAT, the records left and the bits of every item.
program reader
  use, intrinsic :: iso_fortran_env, only: int32, int64
  implicit none
  unit :: meter, metre = meter, km = meter/1000
  type :: row
    double precision, unit(meter) :: span(2)
    real :: weight
    character(8) :: tag
  end type
  real, unit(meter) :: x
  real, unit(meter), allocatable :: b(:)
  double precision, unit(meter) :: a(4)
  type(row) :: rows(2)
  character(8) :: word
  character(20) :: path, decimal
  logical :: flag
  complex :: z
  integer :: n, i, plan, lun, statement, status, left
  namelist /run/ x, b, a, rows, word, flag, z, n

  allocate (b(3))
  open (newunit=plan, file='plan')
  do
    read (plan, *, iostat=status) path, statement, decimal
    if (status /= 0) exit
    x = -1.0
    b = -1.0
    a = -1d0
    rows = row(-1d0, -1.0, '-')
    word = '-'
    flag = .false.
    z = -1
    n = -1
    open (newunit=lun, file=path, decimal=decimal)
    select case (statement)
    case (0)
      read (lun, *, iostat=status) x, n, a, word, flag, z
    case (1)
      read (lun, *, iostat=status) (a(i), b(i), i = 1, 3), flag
    case (2)
      read (lun, *, iostat=status) rows, b
    case default
      read (lun, nml=run, iostat=status)
    end select
    call report()
    close (lun)
  end do
contains
  ! After an error or the end of the file, the standard defines neither items nor position.
  subroutine report()
    if (status /= 0) then
      print '(a)', trim(merge('error', 'end  ', status > 0))
      return
    end if
    do left = 0, 1000
      read (lun, '(a)', iostat=status) path
      if (status /= 0) exit
    end do
    print '(*(g0, 1x))', 'read', left, n, word, flag, rows%tag, &
      transfer([unitless(x), unitless(b), rows%weight, real(z), aimag(z)], 1_int32, 8), &
      transfer([unitless(a), unitless(rows(1)%span), unitless(rows(2)%span)], 1_int64, 8)
  end subroutine
end program
