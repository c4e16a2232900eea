//! The exact text that edits give, in both source forms. Compilers see it in the tests of lowering.

mod maintainable;
mod output;
mod rewriting;

use std::sync::Arc;

use fpp_units_diagnostics::{SourceFile, Sources};
use fpp_units_parser::{Form, IncludeKind, Includes, Options, Parsed, parse};

struct Files(Vec<Arc<SourceFile>>);

impl Includes for Files {
    fn find(&self, name: &[u8], _: IncludeKind, _: &SourceFile) -> Option<Arc<SourceFile>> {
        self.0.iter().find(|file| file.path().as_os_str().as_encoded_bytes() == name).cloned()
    }
}

/// Parses the first file, in the way that its suffix asks for. It may include the others.
fn parsed(files: &[(&str, &str)]) -> Parsed {
    let sources = Sources::default();
    let name = files[0].0;
    let files = Files(
        files.iter().map(|(name, text)| sources.add(name, text.as_bytes().to_vec())).collect(),
    );
    let form =
        if name.ends_with("90") { Form::Free } else { Form::Fixed { line_length: Some(72) } };
    let options = Options { form, cpp: name.contains(".F"), ..Options::default() };
    let file = parse(Arc::clone(&files.0[0]), &options, &files);
    assert_eq!(file.faults, []);
    file
}
