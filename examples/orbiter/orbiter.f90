! Adds up the impulses of a spacecraft's thruster firings, whatever unit the file gives them in.
program orbiter
  implicit none
  unit :: kg, m, s
  unit :: newton = kg*m/s**2, lbf = newton/4.4482216152605
  unit :: Ns = newton*s, lbfs = lbf*s
  double precision, unit(Ns) :: impulse, total = 0
  character(200) :: path = 'firings.txt'
  integer :: file, firing

  if (command_argument_count() > 0) call get_command_argument(1, path)
  open (newunit=file, file=path, status='old')
  do
    read (file, *, end=10) firing, impulse
    total = total + impulse
  end do
10 print '(a, f0.2u)', 'Total impulse: ', total
end program
