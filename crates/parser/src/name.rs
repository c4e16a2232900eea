//! Interned names.

use std::fmt;

/// A name in lower case. Comparing and hashing are integer operations, across all files.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(std::num::NonZeroU32);

impl Name {
    /// Interns `text`, folded to ASCII lower case.
    pub fn new(_text: &str) -> Name {
        todo!()
    }

    pub fn as_str(self) -> &'static str {
        todo!()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
