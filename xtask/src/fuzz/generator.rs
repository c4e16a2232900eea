//! The inputs of each target.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use fastrand::Rng;
use fpp_units_parser::Form;

use super::input::{INCLUDED_NAME, Input};
use super::text::{Damage, pick};
use super::{Target, json, seeds};
use crate::workspace;

#[rustfmt::skip]
const LAYOUT: &[&str] = &[
    "&\n", "&\n&", " & ! note\n\n &", "\n     +", "\n\t1", "\n     0", "\nc note\n     &", "\n!$ ",
    "&\n!$ &", "\nc$   +", "\n!$omp ", ";", "; ", "!", "'", "\"", "\t", " ", "\r\n", "\r", "\n",
    "\x0c", "\0", "\u{feff}", "é", "\\", "3h", "\n10 ", "\nd     ", "\n# 7 \"other.f90\"\n",
    "                                                                        ",
];

#[rustfmt::skip]
const DIRECTIVES: &[&str] = &[
    "#if 1\n", "#if 0\n", "#ifdef A\n", "#ifndef _OPENMP\n", "#elif defined(A) && A > 1\n",
    "#else\n", "#endif\n", "#if (1 << 63) / -1 % 0 ? ~A : 0x7f\n", "#undef A\n", "#define A B B\n",
    "#define B A\n", "#define F(x, y) x/**/y 'x' \\\n  F(y, x)\n", "#include \"part.inc\"\n",
    "#include A\n", "#line 4294967295 \"f\"\n", "#pragma once\n", "#error stop\n", "#\n",
];
const MACRO_USES: &[&str] = &[" A ", "F(", "F(A,\nB)", "/*", "*/", "/**/", "\\\n", "__LINE__"];

#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "unit :: @\n", "unit :: @ = @\n", "unit :: @ = @*@/@\n", "unit :: @ = @**(1/3)\n",
    "unit :: @ = 2*@ + @\n", "unit, abstract :: @\n", "unit(@) :: @\n", "unit(@/@**2) :: @, @\n",
    "!= unit(@) :: @\n", "!= unit 'a**2 @ :: @\n", "!= unit :: @ = @ @\n", "real, unit(@) :: @(@)\n",
    "parameter (@ = @)\n", "integer, parameter :: @ = @**@\n", "real(kind(@)) :: @ = @\n",
    "type(@) :: @\n", "type, extends(@) :: @\nend type\n", "procedure(@), pointer :: @\n",
    "interface @\nprocedure @\nend interface\n", "use @\n", "use @, @ => @\n", "use si_units\n",
    "import\n", "private\n", "public :: @\n", "common /@/ @, @(@)\n", "equivalence (@, @)\n",
    "namelist /@/ @, @\n", "data @, @ /2*@/\n", "entry @(@)\n", "external @\n", "@(@) = @*@\n",
    "@ = @(@)\n", "@ = @%@ + @\n", "@ => @\n", "call @(@, @=@)\n", "if (@ > @) @ = @\n",
    "10 read (*, *, err=10) @, (@(@), @ = 1, @)\n", "print *, @, @\n", "write (@, @) @\n",
    "associate (@ => @)\n@ = @\nend associate\n", "do @ = @, @\nend do\n", "goto 10\n", "contains\n",
];

#[rustfmt::skip]
const DESCRIPTORS: &[&str] = &[
    "f8.2", "f8.2u", "es12.4e3u6.1", "g0u", "g0.3u.0", "d9.1u1", "u", "u4", "1p", "i5", "a", "l1",
    "3x", "t9", "tl2", "/", ":", "$", "\"it\"", "3habc", "dt\"x\"(1)", "dc", "bz", "sp", "2f6.1u",
];
const FORMAT_PIECES: &[&str] = &["(", ")", ",", "*(", "u", ".", "0", "9h", "\"", " ", "-", "e"];
const ITEMS: &[&str] = &["x", "v", "p", "i", "c", "2*x", "v(2:i)", "(v(i), x, i = 1, 3)", "1.0"];
const FORMAT_PROGRAM: &str = "unit :: m\ntype t\nreal, unit(m) :: a(2)\ninteger :: n\nend type\n\
    type(t) :: p\nreal, unit(m) :: x, v(3)\ncharacter(9) :: c\n";

pub(super) struct Generator {
    target: Target,
    /// Those of each folder, so that a large corpus does not drown the sources that have units.
    seeds: Vec<Vec<Input>>,
    seed: u64,
}

impl Generator {
    pub(super) fn new(target: Target, corpus: &[PathBuf], seed: u64) -> Result<Generator> {
        let mut random = Rng::with_seed(seed);
        let mut all = Vec::new();
        for folder in [&workspace::root().join("fixtures")].into_iter().chain(corpus) {
            let mut found = seeds::read(folder, &mut random)?;
            found.retain(|seed| target != Target::Summary || seeds::has_client(seed));
            all.extend((!found.is_empty()).then_some(found));
        }
        ensure!(!all.is_empty(), "no source suits the target {target}");
        Ok(Generator { target, seeds: all, seed: random.u64(..) })
    }

    pub(super) fn input(&self, number: u64) -> Input {
        let random = &mut Rng::with_seed(self.seed ^ number).fork();
        let [seed, donor] = [(); 2].map(|()| {
            let folder = pick(random, &self.seeds);
            pick(random, folder)
        });
        let mut input = match self.target {
            Target::Summary => seeds::client(seed, random),
            Target::Format => format_program(random),
            _ => seed.clone(),
        };
        // Mostly light damage, which reaches the later stages.
        for _ in 0..*pick(random, &[1, 1, 1, 2, 2, 3, 5, 12]) {
            match self.target {
                Target::Prescanner => damage_layout(&mut input, random),
                Target::Cpp => damage_directives(&mut input, random),
                Target::Parser => damage_statements(&mut input, &donor.text, random),
                Target::Summary => damage_summary(&mut input, random),
                Target::Format => break,
            }
        }
        input
    }
}

fn damage_layout(input: &mut Input, random: &mut Rng) {
    let choice = random.usize(..10);
    let mut damage = Damage { text: &mut input.text, random };
    match choice {
        0 => damage.bytes(),
        1 => damage.join_lines(),
        2 if input.form == Form::Free => {
            damage.indent();
            input.form = Form::Fixed { line_length: Some(72) };
        }
        3 => input.included = damage.move_out_lines(&format!("      include '{INCLUDED_NAME}'\n")),
        4 | 5 => damage.continue_line(input.form),
        _ => damage.insert(LAYOUT),
    }
}

fn damage_directives(input: &mut Input, random: &mut Rng) {
    input.cpp = true;
    let choice = random.usize(..10);
    let in_header = !input.included.is_empty() && random.bool();
    let text = if in_header { &mut input.included } else { &mut input.text };
    let mut damage = Damage { text, random };
    match choice {
        0 => damage.bytes(),
        1 => damage.insert(MACRO_USES),
        2 => damage.insert_line(&["#define @ @\n", "#define @(@) (@*@)\n", "#if @\n#endif\n"]),
        3 => input.included = damage.move_out_lines(&format!("#include \"{INCLUDED_NAME}\"\n")),
        4..=6 => damage.hide_in_macro(),
        _ => damage.insert_line(DIRECTIVES),
    }
}

fn damage_statements(input: &mut Input, donor: &[u8], random: &mut Rng) {
    let choice = random.usize(..12);
    let mut damage = Damage { text: &mut input.text, random };
    match choice {
        0 => damage.bytes(),
        1 => damage.splice_lines(donor),
        2 | 3 => damage.shuffle_lines(),
        4 | 5 => damage.insert_line(STATEMENTS),
        6 => damage.change_number(),
        7 | 8 => damage.wrap_name(),
        _ => damage.change_name(),
    }
}

fn damage_summary(input: &mut Input, random: &mut Rng) {
    if !input.summaries.is_empty() {
        let chosen = random.usize(..input.summaries.len());
        json::damage(&mut input.summaries[chosen].1, random);
    }
}

fn format_program(random: &mut Rng) -> Input {
    let mut format = format_group(random, 0).into_bytes();
    for _ in 0..random.usize(..3) {
        let choice = random.usize(..4);
        let mut damage = Damage { text: &mut format, random };
        match choice {
            0 => damage.bytes(),
            1 => damage.insert(FORMAT_PIECES),
            _ => damage.change_number(),
        }
    }
    let items: Vec<&str> = (0..random.usize(1..5)).map(|_| *pick(random, ITEMS)).collect();
    let (items, verb) = (items.join(", "), pick(random, &["read", "write"]));
    let (before, after) = match random.usize(..4) {
        0 => return Input { text: format, ..Input::default() },
        1 => (format!("{verb} (*, '"), format!("') {items}")),
        2 => ("10 format ".to_owned(), format!("\n{verb} (c, 10) {items}")),
        _ => ("character(*), parameter :: f = '".to_owned(), format!("'\n{verb} (*, f) {items}")),
    };
    let text =
        [FORMAT_PROGRAM.as_bytes(), before.as_bytes(), &format, after.as_bytes(), b"\nend\n"];
    Input { text: text.concat(), ..Input::default() }
}

fn format_group(random: &mut Rng, depth: usize) -> String {
    let item = |_| match random.usize(..5 + 2 * depth) {
        0 => pick(random, &["", "2", "7", "*"]).to_string() + &format_group(random, depth + 1),
        _ => pick(random, DESCRIPTORS).to_string(),
    };
    format!("({})", (0..3).map(item).collect::<Vec<_>>().join(","))
}
