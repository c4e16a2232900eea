//! Diagnostic codes as arguments. A shell can complete them, but they are too many for `--help`.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use fpp_units_diagnostics::Code;

use crate::settings::policy::{self, Subject};

const ALL_WARNINGS: &str = "warnings";

pub(super) const ALLOWED: Codes<Subject> = Codes(|name| subject(name, policy::allowable));
pub(super) const DENIED: Codes<Subject> = Codes(|name| subject(name, policy::code));
/// Takes a name as it is pasted from a message, with its brackets.
pub(super) const EXPLAINED: Codes<Code> = Codes(|name| {
    policy::code(&name.trim_matches(['[', ']']).to_ascii_lowercase())
        .map_err(|problem| format!("{problem}\n`fpp-units explain` lists the codes"))
});

type Reader<T> = fn(&str) -> Result<T, String>;

fn subject(name: &str, code: Reader<Code>) -> Result<Subject, String> {
    if name == ALL_WARNINGS { Ok(Subject::Warnings) } else { code(name).map(Subject::Code) }
}

#[derive(Clone)]
pub(super) struct Codes<T>(Reader<T>);

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Codes<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        word: &OsStr,
    ) -> Result<T, clap::Error> {
        self.0.parse_ref(command, arg, word)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = Code::ALL.iter().map(|code| code.name()).chain([ALL_WARNINGS]);
        Some(Box::new(names.filter(|name| self.0(name).is_ok()).map(PossibleValue::new)))
    }
}
