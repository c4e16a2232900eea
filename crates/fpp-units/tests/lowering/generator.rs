//! Makes well-united programs from a seed, and works out for itself what they print.

use fastrand::Rng;

/// The units of each family, with how many of each make one of the first.
const FAMILIES: [[(&str, f64); 3]; 3] = [
    [("meter", 1.0), ("cm", 100.0), ("inch", 100.0 / 2.54)],
    [("second", 1.0), ("minute", 1.0 / 60.0), ("ms", 1000.0)],
    [("kg", 1.0), ("gram", 1000.0), ("pound", 1.0 / 0.45359237)],
];

const DEFINITIONS: &str = "\
  unit :: meter, second, kg, candela
  unit :: cm = 100*meter, inch = cm/2.54, minute = second/60, ms = 1000*second
  unit :: gram = 1000*kg, pound = kg/0.45359237";

const PROCEDURES: &str = "\
contains
  pure function mean(a, b)
    unit, abstract :: q
    double precision, unit(q), intent(in) :: a, b
    double precision, unit(q) :: mean
    mean = (a + b)/2
  end function";

/// A product with at most one unit of each family: its place in the family, and its exponent.
#[derive(Clone, Copy, PartialEq)]
struct Unit([(usize, i32); 3]);

impl Unit {
    fn random(rng: &mut Rng) -> Unit {
        let mut factors = [(); 3].map(|()| (rng.usize(..3), rng.i32(-1..=2)));
        factors[rng.usize(..3)].1 = 1;
        Unit(factors)
    }

    /// Another of the same family.
    fn relative(self, rng: &mut Rng) -> Unit {
        Unit(self.0.map(|(_, exponent)| (rng.usize(..3), exponent)))
    }

    fn factors(self) -> impl Iterator<Item = (&'static str, f64, i32)> {
        let factors = self.0.into_iter().zip(FAMILIES).filter(|((_, exponent), _)| *exponent != 0);
        factors.map(|((place, exponent), family)| (family[place].0, family[place].1, exponent))
    }

    fn scale(self) -> f64 {
        self.factors().map(|(_, scale, exponent)| scale.powi(exponent)).product()
    }

    fn definition(self) -> String {
        let factors = self.factors().map(|(name, _, exponent)| format!("{name}**({exponent})"));
        factors.collect::<Vec<_>>().join("*")
    }
}

/// Every value is positive, so that no rounding error is magnified.
struct Term {
    text: String,
    value: f64,
}

pub(crate) struct Program {
    lines: Vec<String>,
    /// For each assignment, its index in `lines`.
    assignments: Vec<usize>,
    /// What it prints, one number a line.
    pub(crate) values: Vec<f64>,
}

impl Program {
    pub(crate) fn new(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let families: Vec<Unit> = (0..3).map(|_| Unit::random(&mut rng)).collect();
        let units: Vec<Unit> = (0..9).map(|index| families[index % 3].relative(&mut rng)).collect();
        let values = units
            .iter()
            .map(|unit| (unit.scale() * (1.0 + rng.f64())) as f32)
            .map(f64::from)
            .collect();
        Generator { rng, units, values }.program()
    }

    pub(crate) fn text(&self) -> String {
        self.lines.join("\n") + "\n"
    }

    /// The text with one wrong unit in it, and the number of the line where that is.
    pub(crate) fn with_fault(&self, seed: u64) -> (String, usize) {
        let mut rng = Rng::with_seed(seed);
        let mut lines = self.lines.clone();
        let index = self.assignments[rng.usize(..self.assignments.len())];
        let line = &mut lines[index];
        let variables: Vec<usize> = line.match_indices("x_").map(|(at, _)| at).collect();
        match rng.usize(..4) {
            0 => line.push_str(" + candela(1d0)"),
            1 => line.push_str("*second(1d0)"),
            2 => line.push_str(" + 1d0"),
            _ => line.replace_range(variables[0]..variables[0] + 3, "glow"),
        }
        (lines.join("\n") + "\n", index + 1)
    }
}

/// The variable `x_i` is in the unit `u_i`. Those whose numbers differ by 3 are of one family.
struct Generator {
    rng: Rng,
    units: Vec<Unit>,
    values: Vec<f64>,
}

impl Generator {
    fn program(mut self) -> Program {
        let mut lines: Vec<String> = ["program random", "  implicit none"]
            .into_iter()
            .chain(DEFINITIONS.lines())
            .map(str::to_owned)
            .collect();
        lines.push("  double precision, unit(candela) :: glow".to_owned());
        for (index, (unit, value)) in self.units.iter().zip(&self.values).enumerate() {
            lines.push(format!("  unit :: u_{index} = {}", unit.definition()));
            lines.push(format!(
                "  double precision, unit(u_{index}) :: x_{index} = {}",
                format!("{value:e}").replace('e', "d")
            ));
        }
        let (mut assignments, mut values) = (Vec::new(), Vec::new());
        while assignments.len() < 30 {
            let target = self.rng.usize(..self.units.len());
            let term = self.term(target, 4);
            let is_moderate = (1e-3..1e3).contains(&(term.value / self.units[target].scale()));
            if term.text.len() < 100 && is_moderate {
                assignments.push(lines.len());
                lines.push(format!("  x_{target} = {}", term.text));
                lines.push(format!("  print '(es26.17e3)', x_{target}"));
                self.values[target] = term.value;
                values.push(term.value);
            }
        }
        lines.extend(PROCEDURES.lines().chain(["end program"]).map(str::to_owned));
        Program { lines, assignments, values }
    }

    /// A primary in the unit `u_{unit}`.
    fn term(&mut self, unit: usize, depth: u32) -> Term {
        let other = self.rng.usize(..self.units.len());
        let relative = other / 3 * 3 + unit % 3;
        let choice = if depth == 0 { 0 } else { self.rng.usize(..10) };
        let mut term = |unit: usize| self.term(unit, depth - 1);
        let (text, value) = match choice {
            0 => (format!("x_{unit}"), self.values[unit]),
            1..=3 => {
                let from = term(relative);
                let factor = self.units[unit].scale() / self.units[relative].scale();
                (format!("u_{unit}({})", from.text), from.value * factor)
            }
            4 => {
                let (a, b) = (term(unit), term(unit));
                (format!("u_{unit}({}+{})", a.text, b.text), a.value + b.value)
            }
            5 => {
                let (a, b, c) = (term(unit), term(other), term(other));
                (format!("({}*{}/{})", a.text, b.text, c.text), a.value * b.value / c.value)
            }
            6 => {
                let from = term(other);
                (format!("u_{unit}(unitless({})*3)", from.text), from.value * 3.0)
            }
            7 => {
                let base = term(unit);
                (format!("rational_power({}**3,1,3)", base.text), base.value)
            }
            8 => {
                let (a, b) = (term(unit), term(unit));
                (format!("sqrt({}*{})", a.text, b.text), (a.value * b.value).sqrt())
            }
            _ => {
                let (a, b) = (term(unit), term(unit));
                (format!("mean({},{})", a.text, b.text), (a.value + b.value) / 2.0)
            }
        };
        Term { text, value }
    }
}
