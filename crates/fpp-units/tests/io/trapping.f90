! A NaN marks a missing value, which a native READ takes without an invalid operation.
program trapping
  implicit none
  unit :: meter, km = meter/1000
  double precision, unit(meter) :: listed, named, large
  character(40) :: line
  integer :: status
  namelist /run/ named

  line = 'NaN km'
  read (line, *) listed
  line = '&run named = NaN km /'
  read (line, nml=run)
  line = '1e307 km'
  read (line, *, iostat=status) large
  print '(2f4.0, i5)', unitless(listed), unitless(named), status
end program
