//! What is fed to the pipeline.

use fpp_units_parser::{Form, Name};

#[derive(Clone, Debug, Default)]
pub(super) struct Input {
    pub(super) text: Vec<u8>,
    pub(super) form: Form,
    pub(super) cpp: bool,
    /// The text of whichever file the source includes.
    pub(super) included: Vec<u8>,
    /// The stored summaries of the modules that it may use.
    pub(super) summaries: Vec<(Name, Vec<u8>)>,
}

/// What the generated include lines call [`Input::included`].
pub(super) const INCLUDED_NAME: &str = "part.inc";

impl Input {
    /// A name whose suffix gives the form and cpp.
    pub(super) fn file_name(&self) -> &'static str {
        match (self.form, self.cpp) {
            (Form::Free, false) => "input.f90",
            (Form::Free, true) => "input.F90",
            (Form::Fixed { .. }, false) => "input.f",
            (Form::Fixed { .. }, true) => "input.F",
        }
    }
}

/// The lines of a text, each with its line end.
pub(super) fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}
