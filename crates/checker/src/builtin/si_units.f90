! The built-in module of units. A definition is an equation between values: `minute = second/60`
! says that the number of minutes is the number of seconds divided by 60.
!
! Every factor is exact by definition. Units whose size is measured are left out.
module si_units
  implicit none
  intrinsic :: radian, unitless, rational_power

  ! Base units
  unit :: metre, kilogram, second, ampere, kelvin, mole, candela
  unit :: meter = metre, gram = kilogram*1e3

  ! Derived units with names of their own. RADIAN is intrinsic.
  unit :: steradian = radian**2, hertz = 1/second, newton = kilogram*metre/second**2
  unit :: pascal = newton/metre**2, joule = newton*metre, watt = joule/second, coulomb = ampere*second
  unit :: volt = watt/ampere, farad = coulomb/volt, ohm = volt/ampere, siemens = ampere/volt
  unit :: weber = volt*second, tesla = weber/metre**2, henry = weber/ampere, lumen = candela*steradian
  unit :: lux = lumen/metre**2, becquerel = 1/second, gray = joule/kilogram, sievert = joule/kilogram
  unit :: katal = mole/second, celsius = kelvin - 273.15

  ! Common products
  unit :: square_metre = metre**2, square_meter = square_metre, cubic_metre = metre**3
  unit :: cubic_meter = cubic_metre, metre_per_second = metre/second, meter_per_second = metre_per_second
  unit :: metre_per_second_squared = metre/second**2, meter_per_second_squared = metre_per_second_squared
  unit :: kilogram_per_cubic_metre = kilogram/metre**3, kilogram_per_cubic_meter = kilogram_per_cubic_metre
  unit :: watt_per_square_metre = watt/metre**2, watt_per_square_meter = watt_per_square_metre
  unit :: newton_second = newton*second

  ! Prefixes
  unit :: femtometre = metre*1e15, picometre = metre*1e12, nanometre = metre*1e9, micrometre = metre*1e6
  unit :: millimetre = metre*1e3, centimetre = metre*100, decimetre = metre*10, kilometre = metre/1e3
  unit :: femtometer = femtometre, picometer = picometre, nanometer = nanometre, micrometer = micrometre
  unit :: millimeter = millimetre, centimeter = centimetre, decimeter = decimetre, kilometer = kilometre
  unit :: femtosecond = second*1e15, picosecond = second*1e12, nanosecond = second*1e9
  unit :: microsecond = second*1e6, millisecond = second*1e3
  unit :: nanogram = gram*1e9, microgram = gram*1e6, milligram = gram*1e3
  unit :: nanoampere = ampere*1e9, microampere = ampere*1e6, milliampere = ampere*1e3
  unit :: kiloampere = ampere/1e3
  unit :: millikelvin = kelvin*1e3
  unit :: micromole = mole*1e6, millimole = mole*1e3, kilomole = mole/1e3
  unit :: microradian = radian*1e6, milliradian = radian*1e3
  unit :: kilohertz = hertz/1e3, megahertz = hertz/1e6, gigahertz = hertz/1e9, terahertz = hertz/1e12
  unit :: millinewton = newton*1e3, kilonewton = newton/1e3, meganewton = newton/1e6
  unit :: millipascal = pascal*1e3, hectopascal = pascal/100, kilopascal = pascal/1e3
  unit :: megapascal = pascal/1e6, gigapascal = pascal/1e9
  unit :: millijoule = joule*1e3, kilojoule = joule/1e3, megajoule = joule/1e6, gigajoule = joule/1e9
  unit :: microwatt = watt*1e6, milliwatt = watt*1e3, kilowatt = watt/1e3, megawatt = watt/1e6
  unit :: gigawatt = watt/1e9, terawatt = watt/1e12, petawatt = watt/1e15
  unit :: microvolt = volt*1e6, millivolt = volt*1e3, kilovolt = volt/1e3, megavolt = volt/1e6
  unit :: microcoulomb = coulomb*1e6, millicoulomb = coulomb*1e3
  unit :: picofarad = farad*1e12, nanofarad = farad*1e9, microfarad = farad*1e6
  unit :: microhenry = henry*1e6, millihenry = henry*1e3
  unit :: nanotesla = tesla*1e9, microtesla = tesla*1e6, millitesla = tesla*1e3
  unit :: milliohm = ohm*1e3, kiloohm = ohm/1e3, megaohm = ohm/1e6

  ! Time
  unit :: minute = second/60, hour = minute/60, day = hour/24, week = day/7, julian_year = day/365.25
  unit :: revolution_per_minute = 60/second

  ! Angle
  unit :: degree = radian*180/acos(-1d0), arcminute = degree*60, arcsecond = arcminute*60
  unit :: revolution = degree/360

  ! Length, area, volume, mass and speed
  unit :: angstrom = metre*1e10, nautical_mile = metre/1852, hectare = square_metre/1e4
  unit :: litre = cubic_metre*1e3, millilitre = litre*1e3, liter = litre, milliliter = millilitre
  unit :: tonne = kilogram/1e3, kilometre_per_hour = kilometre/hour, kilometer_per_hour = kilometre_per_hour
  unit :: knot = nautical_mile/hour

  ! Force, pressure, energy and magnetic flux density
  unit :: dyne = newton*1e5, bar = pascal/1e5, millibar = bar*1e3, atmosphere = pascal/101325
  unit :: torr = atmosphere*760, erg = joule*1e7, calorie = joule/4.184, kilocalorie = calorie/1e3
  unit :: watt_hour = joule/3600, kilowatt_hour = watt_hour/1e3, electronvolt = joule/1.602176634e-19
  unit :: millielectronvolt = electronvolt*1e3, kiloelectronvolt = electronvolt/1e3
  unit :: megaelectronvolt = electronvolt/1e6, gigaelectronvolt = electronvolt/1e9
  unit :: teraelectronvolt = electronvolt/1e12, gauss = tesla*1e4

  ! Temperature
  unit :: fahrenheit = 1.8*celsius + 32, rankine = 1.8*kelvin

  ! Astronomy
  unit :: astronomical_unit = metre/149597870700, light_year = metre/9460730472580800
  unit :: parsec = astronomical_unit*acos(-1d0)/648000, kiloparsec = parsec/1e3, megaparsec = parsec/1e6
  unit :: gigaparsec = parsec/1e9

  ! US customary
  unit :: inch = metre/0.0254, foot = inch/12, yard = foot/3, mile = foot/5280, acre = foot**2/43560
  unit :: us_gallon = inch**3/231, pound = kilogram/0.45359237, ounce = pound*16
  unit :: pound_force = newton/4.4482216152605, pound_force_second = pound_force*second
  unit :: pound_per_square_inch = pound_force/inch**2, foot_per_second = foot/second
  unit :: mile_per_hour = mile/hour, british_thermal_unit = joule/1055.05585262
  unit :: horsepower = foot*pound_force/second/550
end module
