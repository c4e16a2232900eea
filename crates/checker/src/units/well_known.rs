//! The units that everybody knows, by name and by symbol, with their rough sizes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Amount,
    Angle,
    Area,
    Capacitance,
    Charge,
    Current,
    Energy,
    FluxDensity,
    Force,
    Frequency,
    Impulse,
    Inductance,
    Length,
    Mass,
    Potential,
    Power,
    Pressure,
    Resistance,
    Speed,
    Temperature,
    Time,
    Volume,
}

/// One thing that a word may mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub quantity: Quantity,
    /// In the coherent SI unit.
    pub size: f64,
    /// The word in its proper letter case, if it is a symbol.
    pub symbol: Option<String>,
}

impl Reading {
    /// People round their factors, so this is loose.
    pub(crate) fn has_size(&self, size: f64) -> bool {
        (size / self.size - 1.0).abs() < 5e-3
    }
}

/// Names, symbols, quantity and size.
type Row = (&'static str, &'static str, Quantity, f64);

/// Name, symbol and factor.
type Prefix = (&'static str, &'static str, f64);

const PREFIXES: [Prefix; 14] = [
    ("", "", 1.0),
    ("femto", "f", 1e-15),
    ("pico", "p", 1e-12),
    ("nano", "n", 1e-9),
    ("micro", "u", 1e-6),
    ("milli", "m", 1e-3),
    ("centi", "c", 1e-2),
    ("deci", "d", 1e-1),
    ("hecto", "h", 1e2),
    ("kilo", "k", 1e3),
    ("mega", "M", 1e6),
    ("giga", "G", 1e9),
    ("tera", "T", 1e12),
    ("peta", "P", 1e15),
];

const PREFIXED: &[Row] = &[
    ("metre meter", "m", Quantity::Length, 1.0),
    ("parsec", "pc", Quantity::Length, 3.0857e16),
    ("second sec", "s", Quantity::Time, 1.0),
    ("gram gramme", "g", Quantity::Mass, 1e-3),
    ("litre liter", "L l", Quantity::Volume, 1e-3),
    ("newton", "N", Quantity::Force, 1.0),
    ("pascal", "Pa", Quantity::Pressure, 1.0),
    ("bar", "bar", Quantity::Pressure, 1e5),
    ("joule", "J", Quantity::Energy, 1.0),
    ("electronvolt", "eV", Quantity::Energy, 1.6022e-19),
    ("calorie", "cal", Quantity::Energy, 4.184),
    ("watt_hour", "Wh", Quantity::Energy, 3600.0),
    ("watt", "W", Quantity::Power, 1.0),
    ("hertz", "Hz", Quantity::Frequency, 1.0),
    ("ampere amp", "A", Quantity::Current, 1.0),
    ("volt", "V", Quantity::Potential, 1.0),
    ("ohm", "Ohm", Quantity::Resistance, 1.0),
    ("coulomb", "C", Quantity::Charge, 1.0),
    ("farad", "F", Quantity::Capacitance, 1.0),
    ("henry", "H", Quantity::Inductance, 1.0),
    ("tesla", "T", Quantity::FluxDensity, 1.0),
    ("kelvin", "K", Quantity::Temperature, 1.0),
    ("mole", "mol", Quantity::Amount, 1.0),
    ("radian", "rad", Quantity::Angle, 1.0),
];

const PLAIN: &[Row] = &[
    ("inch inches", "in", Quantity::Length, 0.0254),
    ("foot feet", "ft", Quantity::Length, 0.3048),
    ("yard", "yd", Quantity::Length, 0.9144),
    ("fathom", "", Quantity::Length, 1.8288),
    ("furlong", "", Quantity::Length, 201.168),
    ("mile", "mi", Quantity::Length, 1609.344),
    ("nautical_mile", "nmi", Quantity::Length, 1852.0),
    ("micron", "", Quantity::Length, 1e-6),
    ("angstrom", "", Quantity::Length, 1e-10),
    ("bohr", "", Quantity::Length, 5.2918e-11),
    ("astronomical_unit", "au", Quantity::Length, 1.496e11),
    ("light_year lightyear", "ly", Quantity::Length, 9.4607e15),
    ("minute", "min", Quantity::Time, 60.0),
    ("hour", "h hr", Quantity::Time, 3600.0),
    ("day", "d", Quantity::Time, 86400.0),
    ("week", "", Quantity::Time, 604_800.0),
    ("fortnight", "", Quantity::Time, 1_209_600.0),
    ("year julian_year", "yr", Quantity::Time, 31_557_600.0),
    ("tonne", "t", Quantity::Mass, 1e3),
    ("pound", "lb lbm", Quantity::Mass, 0.453_592),
    ("ounce", "oz", Quantity::Mass, 0.028_35),
    ("dalton", "Da", Quantity::Mass, 1.6605e-27),
    ("centare", "m2", Quantity::Area, 1.0),
    ("hectare", "ha", Quantity::Area, 1e4),
    ("acre", "", Quantity::Area, 4046.86),
    ("stere", "m3", Quantity::Volume, 1.0),
    ("gallon us_gallon", "gal", Quantity::Volume, 3.7854e-3),
    ("dyne", "dyn", Quantity::Force, 1e-5),
    ("pound_force", "lbf lb", Quantity::Force, 4.448_22),
    ("newton_second", "Ns", Quantity::Impulse, 1.0),
    ("pound_second pound_force_second", "lbs lbfs", Quantity::Impulse, 4.448_22),
    ("atmosphere", "atm", Quantity::Pressure, 101_325.0),
    ("torr", "Torr mmHg", Quantity::Pressure, 133.322),
    ("pound_per_square_inch", "psi", Quantity::Pressure, 6894.76),
    ("erg", "", Quantity::Energy, 1e-7),
    ("hartree", "", Quantity::Energy, 4.3597e-18),
    ("british_thermal_unit", "Btu", Quantity::Energy, 1055.06),
    ("horsepower", "hp", Quantity::Power, 745.7),
    ("revolution_per_minute", "rpm", Quantity::Frequency, 1.0 / 60.0),
    ("gauss", "G", Quantity::FluxDensity, 1e-4),
    ("celsius", "degC", Quantity::Temperature, 1.0),
    ("fahrenheit", "degF", Quantity::Temperature, 1.0 / 1.8),
    ("rankine", "degR", Quantity::Temperature, 1.0 / 1.8),
    ("degree", "deg", Quantity::Angle, 0.017_453_3),
    ("arcminute", "arcmin", Quantity::Angle, 2.9089e-4),
    ("arcsecond", "arcsec", Quantity::Angle, 4.8481e-6),
    ("turn revolution", "rev", Quantity::Angle, std::f64::consts::TAU),
    ("metre_per_second meter_per_second", "mps", Quantity::Speed, 1.0),
    ("kilometre_per_hour kilometer_per_hour", "kph kmh", Quantity::Speed, 1.0 / 3.6),
    ("mile_per_hour", "mph", Quantity::Speed, 0.447_04),
    ("foot_per_second", "fps", Quantity::Speed, 0.3048),
    ("knot", "kn kt", Quantity::Speed, 0.514_444),
];

/// Each row with each prefix that `word` may start with, as a name or as a symbol.
fn candidates(word: &str) -> impl Iterator<Item = (&'static Row, &'static Prefix)> {
    let may_start = |&(long, short, _): &&Prefix| {
        word.starts_with(long) || word.starts_with(&short.to_ascii_lowercase())
    };
    let prefixes = PREFIXES.iter().filter(may_start);
    let prefixed = prefixes.flat_map(|prefix| PREFIXED.iter().map(move |row| (row, prefix)));
    prefixed.chain(PLAIN.iter().map(|row| (row, &PREFIXES[0])))
}

/// The row and prefix of a lower-case name.
fn named(name: &str) -> Option<(&'static Row, &'static Prefix)> {
    candidates(name).find(|((names, ..), (long, ..))| {
        name.strip_prefix(long).is_some_and(|stem| names.split(' ').any(|name| name == stem))
    })
}

/// What a lower-case word may mean in any letter case. A name may be in the plural.
pub(crate) fn readings(word: &str) -> Vec<Reading> {
    let reading = |(row, prefix): (&Row, &Prefix), symbol| Reading {
        quantity: row.2,
        size: row.3 * prefix.2,
        symbol,
    };
    let mut found = Vec::from_iter(named(word).map(|unit| reading(unit, None)));
    for unit @ ((_, symbols, ..), (_, short, _)) in candidates(word) {
        let Some((start, stem)) = word.split_at_checked(short.len()) else { continue };
        let is_meant =
            |symbol: &&str| symbol.eq_ignore_ascii_case(stem) && short.eq_ignore_ascii_case(start);
        let meant = symbols.split_ascii_whitespace().filter(is_meant);
        found.extend(meant.map(|symbol| reading(unit, Some([short, symbol].concat()))));
    }
    match word.strip_suffix('s') {
        Some(singular) if found.is_empty() && named(singular).is_some() => readings(singular),
        _ => found,
    }
}

/// The symbols of a lower-case name: `km` for `kilometre`.
pub(crate) fn symbols(name: &str) -> Vec<String> {
    let Some(((_, symbols, ..), (_, short, _))) = named(name) else { return Vec::new() };
    symbols.split_ascii_whitespace().map(|symbol| [short, symbol].concat()).collect()
}
