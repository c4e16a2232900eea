//! The page that explains each code.
//!
//! A page is a `## CODE` section of one of the Markdown files here: a summary on one line, why it
//! matters, an example that draws the code, and the fix. An example is a `fortran` block in the
//! format of the fixtures, or an `sh` script. After an edit, run `cargo xtask docs`.

use crate::Code;

const TOPICS: [&str; 8] = [
    include_str!("definitions.md"),
    include_str!("expressions.md"),
    include_str!("inference.md"),
    include_str!("input-output.md"),
    include_str!("modules.md"),
    include_str!("output.md"),
    include_str!("procedures.md"),
    include_str!("sources.md"),
];

impl Code {
    /// Why this is reported, an example and its fix, in Markdown and with no heading.
    pub fn explanation(self) -> &'static str {
        let mut sections = TOPICS.iter().flat_map(|topic| topic.split("## "));
        let page = sections.find_map(|section| {
            let (heading, page) = section.split_once('\n')?;
            (heading.trim() == self.name()).then_some(page.trim())
        });
        page.unwrap_or_default()
    }

    /// The first sentence of the explanation.
    pub fn summary(self) -> &'static str {
        self.explanation().lines().next().unwrap_or_default()
    }
}
