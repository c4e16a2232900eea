//! Other ways to write our options.

use std::ffi::OsString;

use super::Flags;

/// gfortran's options that are ours under another name. flang has the same.
const RENAMED: &[(&str, &str)] = &[
    ("-cpp", "--cpp"),
    ("-nocpp", "--cpp=false"),
    ("-ffree-form", "--free-form"),
    ("-ffixed-form", "--fixed-form"),
    ("-fopenmp", "--openmp"),
    ("-fno-openmp", "--openmp=false"),
    ("-fd-lines-as-code", "--d-lines-as-code"),
    ("-fd-lines-as-comments", "--d-lines-as-code=false"),
    ("-fbackslash", "--backslash"),
    ("-fno-backslash", "--backslash=false"),
];

/// Those that end in a value.
const PREFIXES: &[(&str, &str)] = &[
    ("-ffixed-line-length-", "--fixed-line-length="),
    ("-ffixed-line-length=", "--fixed-line-length="),
    ("-ffree-line-length-", "--free-line-length="),
    ("-fdefault-real-", "--default-real="),
    ("-fdefault-double-", "--default-double="),
    ("-fdefault-integer-", "--default-integer="),
    ("-freal-4-real-", "--real-4="),
    ("-freal-8-real-", "--real-8="),
];

/// Our spelling of one of gfortran's options.
pub(crate) fn from_gfortran(word: &str) -> Option<String> {
    let renamed = RENAMED.iter().find(|&&(theirs, _)| theirs == word);
    renamed.map(|&(_, ours)| ours.to_owned()).or_else(|| {
        PREFIXES
            .iter()
            .find_map(|(theirs, ours)| Some(format!("{ours}{}", word.strip_prefix(theirs)?)))
    })
}

/// Rewrites the options before any `--` in the spellings that clap is told of.
pub(crate) fn normalise(mut words: Vec<OsString>) -> Vec<OsString> {
    for word in words.iter_mut().take_while(|word| *word != "--") {
        if let Some(ours) =
            word.to_str().and_then(|word| from_gfortran(word).or_else(|| opposite(word)))
        {
            *word = ours.into();
        }
    }
    words
}

/// `--no-NAME`, for any switch.
fn opposite(word: &str) -> Option<String> {
    let name = word.strip_prefix("--no-")?;
    let command = Flags::command();
    let mut switches = command.get_arguments().filter(|option| option.is_require_equals_set());
    switches.any(|switch| switch.get_long() == Some(name)).then(|| format!("--{name}=false"))
}
