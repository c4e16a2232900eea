//! What a compiler's arguments mean to us.
//!
//! The spellings of all compilers are read at once, since an MPI wrapper may stand for any.

use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::cli::{Flags, ReadingFlags, spellings};
use crate::project::Language;

/// Options whose value may be joined to them, and the option of ours that each is.
const JOINABLE: &[(&str, Option<&str>)] = &[
    ("-I", Some("--include=")),
    ("-isystem", Some("--include=")),
    ("-iquote", Some("--include=")),
    ("-idirafter", Some("--include=")),
    ("-J", Some("--module-dir=")),
    ("-module-dir", Some("--module-dir=")),
    ("-D", Some("--define=")),
    ("-U", Some("--undefine=")),
    ("-MF", None),
    ("-MT", None),
    ("-MQ", None),
    ("-x", None),
    ("-o", None),
];

/// Options that take the next word, which is then no source even if it looks like one.
#[rustfmt::skip]
const SEPARATE: &[&str] = &[
    "-module", "-mdir", "-include", "-imacros", "-isysroot", "-fintrinsic-modules-path",
    "-dumpbase", "-dumpbase-ext", "-dumpdir", "-aux-info", "-wrapper", "--param", "-L", "-l", "-B",
    "-Xlinker", "-Xassembler", "-Xpreprocessor", "-Xflang", "-mllvm", "-mmlir", "-target", "-arch",
    "-real-size", "-double-size", "-integer-size",
];

/// The options of ifx, nvfortran and nagfor that are ours under another name.
const VENDORS: &[(&str, &str)] = &[
    ("-fpp", "--cpp"),
    ("-Mpreprocess", "--cpp"),
    ("-nofpp", "--cpp=false"),
    ("-free", "--free-form"),
    ("-FR", "--free-form"),
    ("-Mfree", "--free-form"),
    ("-Mfreeform", "--free-form"),
    ("-nofixed", "--free-form"),
    ("-fixed", "--fixed-form"),
    ("-FI", "--fixed-form"),
    ("-Mfixed", "--fixed-form"),
    ("-nofree", "--fixed-form"),
    ("-72", "--fixed-line-length=72"),
    ("-80", "--fixed-line-length=80"),
    ("-132", "--fixed-line-length=132"),
    ("-extend-source", "--fixed-line-length=132"),
    ("-Mextend", "--fixed-line-length=132"),
    ("-d-lines", "--d-lines-as-code"),
    ("-d_lines", "--d-lines-as-code"),
    ("-Mdlines", "--d-lines-as-code"),
    ("-r8", "--default-real=8"),
    ("-i8", "--default-integer=8"),
];

/// How the options start that may move kinds or predefined macros.
#[rustfmt::skip]
const TARGET: &[&str] = &[
    "-f", "-m", "-O", "-q", "-pthread", "-undef", "--target", "-target", "-arch", "-openmp", "-acc",
    "-cuda", "-r8", "-r16", "-i8", "-Mr8", "-autodouble", "-double", "-real-size", "-integer-size",
    "-kind=", "-Wp,-D", "-Wp,-U", "-Wp,-I", "-Xpreprocessor", "-imacros", "-nostdinc", "-isysroot",
    "--sysroot=",
];

/// Those among them that do not, and would spoil a probe.
#[rustfmt::skip]
const NOT_TARGET: &[&str] = &[
    "-fpreprocessed", "-fsyntax-only", "-flto", "-ffixed", "-ffree", "-fixed", "-free", "-fpp",
    "-fdump", "-fopt-info", "-fprofile", "-ftest-coverage", "-fc-prototypes", "-fmax-", "-module",
    "-mdir",
];

/// Where the compiler stops, in the order in which the options for that override each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    #[default]
    Program,
    Object,
    Assembly,
    /// `-fsyntax-only`
    Syntax,
    /// `-M`: rules for Make, for which gfortran parses the source and writes its module files.
    Rules,
    /// `-E`, or a question about the compiler itself.
    NoCompile,
}

pub(crate) struct Source {
    /// Its place among the words.
    pub(crate) word: usize,
    pub(crate) language: Language,
}

#[derive(Default)]
pub(crate) struct CommandLine {
    pub(crate) words: Vec<OsString>,
    pub(crate) sources: Vec<Source>,
    pub(crate) reading: ReadingFlags,
    pub(crate) target_options: Vec<OsString>,
    pub(crate) stage: Stage,
    pub(crate) output: Option<PathBuf>,
    /// `-MD` or `-MMD`
    pub(crate) writes_rules: bool,
    /// `-MF`
    pub(crate) rules_file: Option<PathBuf>,
}

/// What `-x` says of the files after it.
#[derive(Clone, Copy)]
enum Forced {
    Nothing,
    Fortran { fixed_form: bool, cpp: bool },
    OtherLanguage,
}

impl CommandLine {
    pub(crate) fn parse(words: Vec<OsString>) -> Result<CommandLine> {
        let mut line = CommandLine::default();
        let mut ours: Vec<OsString> = Vec::new();
        let mut forced = Forced::Nothing;
        for (place, option, value) in items(&words) {
            if option.is_empty() {
                let language = language(Path::new(value), forced);
                line.sources
                    .extend(language.map(|language| Source { word: place.start, language }));
                continue;
            }
            if starts_with_any(option, TARGET) && !starts_with_any(option, NOT_TARGET) {
                line.target_options.extend_from_slice(&words[place]);
            }
            ours.extend(our_spelling(option, value));
            line.stage = line.stage.max(stage(option));
            match option {
                "-o" => line.output = Some(value.into()),
                "-x" => forced = forced_by(value).unwrap_or(forced),
                "-MD" | "-MMD" => line.writes_rules = true,
                "-MF" => line.rules_file = Some(value.into()),
                _ => {}
            }
        }
        if words.iter().any(|word| word == "-fpreprocessed") {
            ours.push("--cpp=false".into());
        }
        // nagfor's `-E`, but the linker's framework folder on macOS.
        if line.stage == Stage::Program && words.iter().any(|word| word == "-F") {
            line.stage = Stage::NoCompile;
        }
        if !ours.is_empty() {
            line.reading = Flags::parse(ours)?.reading;
        }
        Ok(CommandLine { words, ..line })
    }
}

/// Each option with its value, and each operand as the value of an empty option, with the words
/// that they take up.
fn items(words: &[OsString]) -> impl Iterator<Item = (Range<usize>, &str, &OsStr)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (start, word) = (next, words.get(next)?.as_bytes());
        let following = words.get(start + 1).map_or(OsStr::new(""), OsString::as_os_str);
        let text = str::from_utf8(word).unwrap_or("-");
        let joinable = JOINABLE.iter().find(|(option, _)| word.starts_with(option.as_bytes()));
        let (length, option, value) = match joinable {
            _ if word == b"-" || !word.starts_with(b"-") => (1, "", OsStr::from_bytes(word)),
            _ if text == "-openmp" => (1, text, OsStr::new("")),
            Some(&(option, _)) if word.len() == option.len() => (2, option, following),
            Some(&(option, _)) => (1, option, OsStr::from_bytes(&word[option.len()..])),
            None if SEPARATE.contains(&text) => (2, text, following),
            None if text == "-extend-source" && is_number(following) => (2, text, following),
            None => (1, text, OsStr::new("")),
        };
        next = words.len().min(start + length);
        Some((start..next, option, value))
    })
}

fn is_number(word: &OsStr) -> bool {
    !word.is_empty() && word.as_bytes().iter().all(u8::is_ascii_digit)
}

fn starts_with_any(option: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| option.starts_with(prefix))
}

fn our_spelling(option: &str, value: &OsStr) -> Option<OsString> {
    if value.is_empty() {
        let vendors =
            || VENDORS.iter().find(|&&(theirs, _)| theirs == option).map(|&(_, ours)| ours.into());
        return spellings::from_gfortran(option).map(OsString::from).or_else(vendors);
    }
    let ours = match option {
        "-module" | "-mdir" => "--module-dir=",
        "-extend-source" => "--fixed-line-length=",
        _ => JOINABLE.iter().find(|&&(theirs, _)| theirs == option)?.1?,
    };
    Some(match option {
        // A macro has to be text, and a path need not be.
        "-D" | "-U" => format!("{ours}{}", value.display()).into(),
        _ => OsString::from_iter([ours.as_ref(), value]),
    })
}

fn stage(option: &str) -> Stage {
    match option {
        "-c" => Stage::Object,
        "-S" => Stage::Assembly,
        "-fsyntax-only" | "-syntax-only" => Stage::Syntax,
        "-M" | "-MM" => Stage::Rules,
        "-E" | "-EP" | "-###" | "--version" | "-dumpmachine" | "-dumpversion" => Stage::NoCompile,
        _ if starts_with_any(option, &["-print-", "--print-"]) => Stage::NoCompile,
        _ => Stage::Program,
    }
}

/// `None` for what is no language, such as ifx's `-xHost`.
fn forced_by(language: &OsStr) -> Option<Forced> {
    let language = language.to_str()?;
    let (name, cpp) =
        language.strip_suffix("-cpp-input").map_or((language, false), |name| (name, true));
    match name {
        "none" => Some(Forced::Nothing),
        "f77" | "f95" => Some(Forced::Fortran { fixed_form: name == "f77", cpp }),
        "c" | "ir" => Some(Forced::OtherLanguage),
        _ => starts_with_any(name, &["c-", "c++", "assembler"]).then_some(Forced::OtherLanguage),
    }
}

fn language(path: &Path, forced: Forced) -> Option<Language> {
    let by_suffix = Language::of(path);
    match forced {
        Forced::Nothing => by_suffix,
        Forced::OtherLanguage => None,
        Forced::Fortran { fixed_form, cpp } => Some(Language {
            fixed_form: fixed_form || by_suffix.is_some_and(|suffix| suffix.fixed_form),
            cpp,
        }),
    }
}
