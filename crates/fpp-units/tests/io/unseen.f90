program unseen
  use library
  implicit none
  unit :: m, km = m/1000
  real(wp), unit(m) :: x, a(1), g(1, 1), y
  character(40) :: line
  namelist /group/ y

  line = '1.5 km 2 km 4 km'
  read (line, *) x, a, g
  line = '&group y = 5 km /'
  read (line, nml=group)
  write (screen, *) rank, host, x
  write (screen, '(A,I2,3F7.1U)') host, rank, a, g, y
end program
