//! The source form of a file, and whether cpp applies to it.

use std::path::Path;

use memchr::memmem;

/// The default is free form without cpp.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Language {
    pub(crate) fixed_form: bool,
    pub(crate) cpp: bool,
}

/// How many lines of code may show that a file is in free form.
const TELLING_LINES: usize = 20;

impl Language {
    /// As gfortran takes the suffix. `None` if that is not Fortran's.
    pub(crate) fn of(path: &Path) -> Option<Language> {
        let suffix = path.extension()?.to_str()?;
        let fixed_form = match suffix.to_ascii_lowercase().as_str() {
            "f" | "for" | "ftn" | "fpp" | "f77" => true,
            "f90" | "f95" | "f03" | "f08" | "f18" | "f23" => false,
            _ => return None,
        };
        Some(Language { fixed_form, cpp: suffix.starts_with('F') || suffix == "fpp" })
    }

    /// Corrects the suffix where the text plainly belies it.
    pub(super) fn judged_by(self, text: &[u8]) -> Language {
        Language {
            fixed_form: self.fixed_form && !looks_free(text),
            cpp: self.cpp || has_directive(text),
        }
    }
}

fn has_directive(text: &[u8]) -> bool {
    let starts = memmem::find_iter(text, b"\n#").map(|at| at + 2);
    text.starts_with(b"#").then_some(1).into_iter().chain(starts).any(|start| {
        let name = text[start..].trim_ascii_start();
        ["if", "define", "include", "undef"].iter().any(|word| name.starts_with(word.as_bytes()))
    })
}

/// Whether code starts in the label field, or ends in `&`, before any fixed-form comment is seen.
fn looks_free(text: &[u8]) -> bool {
    let is_code =
        |line: &&[u8]| !matches!(line.trim_ascii_start().first(), None | Some(b'!' | b'#'));
    let mut lines = text.split(|&byte| byte == b'\n').filter(is_code).take(TELLING_LINES);
    let verdict = lines.find_map(|line| match line.trim_ascii_end() {
        [b'*', ..] | [b'c' | b'C'] => Some(false),
        [b'c' | b'C', next, ..] if !next.is_ascii_alphabetic() => Some(false),
        [b'c' | b'C' | b'd' | b'D', ..] => None,
        line => {
            let mut label = line.iter().take(5).take_while(|&&byte| byte != b'\t');
            let continued =
                (7..=72).contains(&line.len()) && line.ends_with(b"&") && !line.contains(&b'!');
            (label.any(u8::is_ascii_alphabetic) || continued).then_some(true)
        }
    });
    verdict.unwrap_or(false)
}
