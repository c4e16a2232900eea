- id: fpp-units
  name: fpp-units
  description: Check the units of measure in Fortran sources
  language: python
  entry: fpp-units check
  # A changed unit can break files that the commit does not touch, so the whole tree is checked.
  args: [.]
  pass_filenames: false
  files: '(?i)(\.(f|for|ftn|fpp|f77|f90|f95|f03|f08|f18|f23|inc|fh|h)|(^|/)(fpp-units|fpm)\.toml)$'
