//! Random input for reader.f90, spelled twice: with unit names, and bare in the items' own unit.
//!
//! It avoids what the compilers themselves misread: `true ,` (gfortran 12), `word;`, `1*;` and
//! `;;` for a string (gfortran 16), and `word,,`, `word/` and a namelist's `1*` (flang 19).

use crate::random::Random;

#[derive(Clone, Copy, PartialEq)]
enum Item {
    /// Values with the same number inherit each other's name.
    Length(usize),
    Real,
    Integer,
    Text,
    Logical,
    Complex,
}

use Item::{Complex, Integer, Length, Logical, Real, Text};

const ROW: [Item; 4] = [Length(0), Length(0), Real, Text];

/// The effective items of the list-directed statements.
fn list(statement: usize) -> Vec<Item> {
    match statement {
        0 => [&[Length(0), Integer][..], &[Length(1); 4], &[Text, Logical, Complex]].concat(),
        1 => [[Length(0), Length(1)].repeat(3), vec![Logical]].concat(),
        _ => [ROW.repeat(2), vec![Length(1); 3]].concat(),
    }
}

const DESIGNATORS: [(&str, &[Item]); 12] = [
    ("x", &[Length(0)]),
    ("B", &[Length(0); 3]),
    ("a", &[Length(0); 4]),
    ("a(2:3)", &[Length(0); 2]),
    ("a(4)", &[Length(0)]),
    ("rows(2)", &ROW),
    ("rows(1)%span", &[Length(0); 2]),
    ("Rows(2)%Weight", &[Real]),
    ("word", &[Text]),
    ("flag", &[Logical]),
    ("z", &[Complex]),
    ("n", &[Integer]),
];

pub(crate) struct Sample {
    pub(crate) statement: usize,
    pub(crate) has_decimal_comma: bool,
    pub(crate) named: String,
    pub(crate) bare: String,
    random: Random,
    line_end: &'static str,
}

impl Sample {
    pub(crate) fn new(seed: u64) -> Sample {
        let mut random = Random(seed);
        let mut sample = Sample {
            statement: random.below(5),
            has_decimal_comma: random.one_in(5),
            named: String::new(),
            bare: String::new(),
            line_end: random.pick(&["\n", "\n", "\r\n"]),
            random,
        };
        if sample.statement < 3 {
            sample.list()
        } else {
            sample.namelist()
        }
        sample
    }

    fn is_namelist(&self) -> bool {
        self.statement >= 3
    }

    fn both(&mut self, text: &str) {
        let text = text.replace('\n', self.line_end);
        self.named += &text;
        self.bare += &text;
    }

    fn one_of(&mut self, texts: &[&str]) {
        let text = self.random.pick(texts);
        self.both(text);
    }

    fn in_mode(&self, text: &str) -> String {
        if self.has_decimal_comma { text.replace(',', ";").replace('.', ",") } else { text.into() }
    }

    fn list(&mut self) {
        let mut items = list(self.statement);
        let ending = self.random.below(8);
        if ending < 2 {
            items.truncate(self.random.below(items.len()));
        }
        self.one_of(&["", "", "  ", "\n", "\t"]);
        self.values(&items);
        match ending {
            0 => return self.both("\n"),
            1 if items.last() != Some(&Text) => self.one_of(&["/", " /", " / 5"]),
            1 => self.both(" /"),
            _ => self.one_of(&["", "", " ", " 99", " /"]),
        }
        self.one_of(&["\n", "\nnext\n", "\n\n7\n"]);
    }

    fn namelist(&mut self) {
        self.one_of(&["", "", "title\n", "! &run\n", "&run2 n = 1 /\n"]);
        self.one_of(&["&run ", " &RUN\n", "&Run\t"]);
        for _ in 0..self.random.below(6) {
            let (designator, items) = self.random.pick(&DESIGNATORS);
            self.both(designator);
            self.one_of(&["=", " = ", "= "]);
            let count = 1 + self.random.below(items.len());
            self.values(&items[..count]);
            let end = self.random.pick(&[" ", ", ", "\n", ",\n", " ! 5 km / it's\n"]);
            self.both(&self.in_mode(end));
        }
        self.one_of(&["/\n", " /\nnext\n", "\n/ rest\n\n", "/\n&run n = 2 /\n"]);
    }

    fn values(&mut self, mut items: &[Item]) {
        let mut in_km = [None; 2];
        while let Some(&item) = items.first() {
            let alike = items.iter().take_while(|&&it| it == item).count();
            let times = if self.random.one_in(3) { 1 + self.random.below(alike) } else { 1 };
            let is_null = self.random.one_in(10) && !self.is_namelist() && !self.has_decimal_comma;
            if times > 1 || is_null || self.random.one_in(20) {
                self.both(&format!("{times}*"));
            }
            if !is_null {
                self.value(item, &mut in_km);
            }
            items = &items[times..];
            let is_misread = item == Text || self.has_decimal_comma && items.first() == Some(&Text);
            if items.len() > 1 && !is_misread && self.random.one_in(12) {
                self.both(&self.in_mode(",,"));
                items = &items[1..];
            } else if !items.is_empty() {
                let separator = self.random.pick(&[" ", " ", ",", ", ", " , ", "\t", "\n", ",\n "]);
                self.both(&self.in_mode(separator));
            }
        }
    }

    fn value(&mut self, item: Item, in_km: &mut [Option<bool>; 2]) {
        let text = match item {
            Length(slot) => return self.length(&mut in_km[slot]),
            Real => self.number(),
            Integer if !self.is_namelist() && self.random.one_in(8) => "1x".into(),
            Integer => self.random.pick(&["7", "-12", "+3"]).into(),
            Logical => self.random.pick(&["T", "F", "t"]).into(),
            Complex => {
                let number = self.random.pick(&["(1.5,2)", "( 3 , -4e1 )"]);
                self.in_mode(number)
            }
            Text if self.is_namelist() || self.has_decimal_comma || self.random.one_in(2) => {
                self.random.pick(&["'km'", "'a, b/c'", "\"it's\"", "'o''k'", "'a\nb'"]).into()
            }
            Text => self.random.pick(&["north", "a*b", "12", "second"]).into(),
        };
        self.both(&text);
    }

    /// A length in km is a multiple of an eighth, so that its conversion is exact.
    fn length(&mut self, in_km: &mut Option<bool>) {
        let has_name = in_km.is_none() || self.random.one_in(3);
        if has_name {
            *in_km = Some(self.random.one_in(3));
        }
        let names: &[&str] = if *in_km == Some(true) {
            let eighths = self.random.below(4000) as f64;
            self.named += &self.in_mode(&(eighths / 8.0).to_string());
            self.bare += &(eighths * 125.0).to_string();
            &[" km", "\tKM", "   Km"]
        } else {
            let number = self.number();
            self.both(&number);
            &[" meter", " METRE", "\t meter"]
        };
        if has_name {
            self.named += self.random.pick(names);
        }
    }

    fn number(&mut self) -> String {
        let random = &mut self.random;
        // The first two lie halfway between neighbours in single and in double precision.
        let special = ["16777217", "9007199254740993", "-0.0", "inf", "1e-40", "1.5+2", "0e0"];
        if random.one_in(12) {
            let number = random.pick(&special);
            return self.in_mode(number);
        }
        let (sign, whole, fraction) =
            (random.pick(&["", "", "-", "+"]), random.below(6), random.below(17));
        let mut number = format!("{sign}{}", random.digits(whole.max(1)));
        if !random.one_in(4) {
            number += &format!(".{}", random.digits(fraction));
        }
        if random.one_in(2) {
            number +=
                &format!("{}{}", random.pick(&["e", "E+", "d-", "D", "e-"]), random.below(30));
        }
        self.in_mode(&number)
    }
}
