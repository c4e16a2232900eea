! Sends values through every sort of statement in several threads, and prints how many came back wrong.
program threads
  implicit none
  unit :: m, km = m/1000
  integer :: i, wrong

  wrong = 0
  !$omp parallel do reduction(+:wrong) num_threads(4)
  do i = 1, 2000
    if (nint(unitless(round_trip(i))) /= 1000*i) wrong = wrong + 1
  end do
  print '(i0)', wrong
contains
  function round_trip(number) result(back)
    integer, intent(in) :: number
    double precision, unit(m) :: back, x(2)
    character(200) :: line
    character(20) :: form
    character(4) :: word
    integer :: n
    namelist /g/ x, n

    form = '(I5,2F9.1U)'
    write (line, form) number, km([0d0, dble(number)])
    read (line, form) n, x
    write (line, *) x, .true., 'word', n
    read (line, *) x, word, word, n
    write (line, nml=g)
    x = 0
    read (line, nml=g)
    back = x(2)
  end function
end program
