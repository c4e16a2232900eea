! Writes so many values in km and reads them back in meters, and prints the processor time of each way.
program transfers
  implicit none
  unit :: meter, km = meter/1000
  double precision, unit(km), allocatable :: sent(:)
  double precision, unit(meter), allocatable :: x(:)
  character(20) :: argument, form
  real :: started
  integer :: file, n, i, row

  call get_command_argument(1, argument)
  read (argument, *) n
  allocate (sent(n), x(n))
  call random_number(sent)
  form = '(4ES24.16U)'

  call begin()
  write (file, *) sent
  call turn('Write an array, list-directed')
  read (file, *) x
  call finish('Read an array, list-directed')

  call begin()
  write (file, *) (i, sent(i), i = 1, n)
  call turn('Write an implied DO, list-directed')
  read (file, *) (row, x(i), i = 1, n)
  call finish('Read an implied DO, list-directed')

  call begin()
  do i = 1, n
    write (file, *) sent(i)
  end do
  call turn('Write a value a statement, list-directed')
  do i = 1, n
    read (file, *) x(i)
  end do
  call finish('Read a value a statement, list-directed')

  call begin()
  write (file, form) sent
  call turn('Write an array, run-time format')
  read (file, form) x
  call finish('Read an array, run-time format')

  call begin()
  do i = 1, n
    write (file, '(ES24.16U)') sent(i)
  end do
  call turn('Write a value a statement, constant format')
  do i = 1, n
    read (file, '(ES24.16U)') x(i)
  end do
  call finish('Read a value a statement, constant format')

  call begin()
  call write_group(sent)
  call turn('Write a namelist')
  call read_group(x)
  call finish('Read a namelist')
contains
  subroutine begin()
    open (newunit=file, status='scratch')
    x = 0
    call cpu_time(started)
  end subroutine

  subroutine turn(what)
    character(*), intent(in) :: what
    real :: now
    rewind (file)
    call cpu_time(now)
    print '(f0.4, 1x, a)', now - started, what
    call cpu_time(started)
  end subroutine

  ! The native program reads the numbers as they were written.
  subroutine finish(what)
    character(*), intent(in) :: what
    call turn(what)
    close (file)
    if (any(unitless(x) /= 1000*unitless(sent)) .and. any(unitless(x) /= unitless(sent))) error stop 'wrong values'
  end subroutine

  subroutine write_group(values)
    double precision, unit(km), intent(in) :: values(:)
    namelist /group/ values
    write (file, nml=group)
  end subroutine

  subroutine read_group(values)
    double precision, unit(meter), intent(out) :: values(:)
    namelist /group/ values
    read (file, nml=group)
  end subroutine
end program
