//! What only the checker's interface can show. Verdicts on programs are tested by the fixtures.

mod advice;
mod incremental;
mod summaries;

use std::collections::HashMap;

use fpp_units_checker::{CheckedFile, Found, Library, Options, Purpose, Summary, check};
use fpp_units_diagnostics::{Code, Sources};
use fpp_units_parser::{Name, NoIncludes, parse};

/// The summaries of a build that takes one file at a time.
#[derive(Default)]
struct Build {
    summaries: HashMap<String, Vec<u8>>,
    infer: bool,
}

impl Library for Build {
    fn find(&self, module: Name) -> Found {
        match self.summaries.get(module.as_str()).map(|bytes| Summary::decode(bytes)) {
            Some(Ok(summary)) => Found::Summary(Box::new(summary)),
            Some(Err(error)) => Found::Broken { problem: error.to_string(), help: String::new() },
            None => Found::Nothing,
        }
    }
}

impl Build {
    fn compile(&mut self, source: &str) -> CheckedFile {
        let file =
            parse(Sources::default().add("a.f90", source.into()), &Default::default(), &NoIncludes);
        let mut options = Options::default();
        (options.purpose, options.infer) = (Purpose::Lower, self.infer);
        let checked = check(&[file], self, &options).files.remove(0);
        for summary in &checked.summaries {
            self.summaries.insert(summary.module().to_string(), summary.encode());
        }
        checked
    }

    fn codes(&mut self, source: &str) -> Vec<Code> {
        self.compile(source).diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
    }

    #[track_caller]
    fn accepts(&mut self, source: &str) {
        assert_eq!(self.compile(source).diagnostics, []);
    }

    fn fingerprint(&mut self, source: &str) -> Option<String> {
        self.compile(source).summaries[0].fingerprint().map(|it| it.constant.clone())
    }
}
