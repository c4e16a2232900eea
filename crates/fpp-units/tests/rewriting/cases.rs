//! Every rewrite of every consistent case of inference checks, compiles and is final.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::support::{Sandbox, repository};

fn consistent_cases() -> Vec<(PathBuf, Vec<PathBuf>)> {
    let folders = ["inference", "reports"].map(|name| repository().join("fixtures").join(name));
    let walk = |path: &Path| WalkDir::new(path).sort_by_file_name();
    let cases = folders.iter().flat_map(|folder| walk(folder).min_depth(1).max_depth(1)).flatten();
    let cases = cases.map(|case| {
        let files = walk(case.path()).into_iter().flatten().filter(|it| it.file_type().is_file());
        (case.path().to_owned(), files.map(walkdir::DirEntry::into_path).collect::<Vec<_>>())
    });
    cases.filter(|(_, files)| !text_of(files).contains("!~ error")).collect()
}

fn text_of(files: &[PathBuf]) -> String {
    let bytes: Vec<u8> = files.iter().flat_map(|file| fs::read(file).expect("a case")).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

fn rewrite_all(command: &str, dialect: Option<&str>) {
    let cases = consistent_cases();
    assert!(cases.len() > 20);
    for (case, files) in cases {
        println!("{}", case.display());
        let (sandbox, text) = (Sandbox::new(), text_of(&files));
        let copy_of = |file: &PathBuf| sandbox.path("").join(file.file_name().expect("a name"));
        for file in &files {
            fs::copy(file, copy_of(file)).expect("a copy");
        }
        let own = text.lines().find_map(|line| line.strip_prefix("!flags:")).unwrap_or_default();
        let messages = sandbox.rewrite(&format!("{command} {own}"));
        let copies: Vec<PathBuf> = files.iter().map(copy_of).collect();
        if text_of(&copies) == text || messages.contains("needs an interface") {
            continue;
        }
        let mut flags = dialect.map_or(own.to_owned(), |dialect| format!("--dialect {dialect}"));
        for needed in ["--extended", "--implicit-units", "--infer", "--io-names off"] {
            if messages.lines().any(|line| line.contains("result needs") && line.contains(needed)) {
                flags = format!("{flags} {needed}");
            }
        }
        // A generated module sorts anywhere among the sources, and comes first.
        let sources = fs::read_dir(sandbox.path("")).expect("a folder").flatten();
        let mut names: Vec<String> =
            sources.map(|it| it.file_name().to_string_lossy().into()).collect();
        names.sort_by_key(|name| (!name.contains("_units."), name.clone()));
        let compile = format!("gfortran -fsyntax-only {}", names.join(" "));
        if text.contains("!run:") {
            assert_eq!(sandbox.must(&format!("run {flags} .")).stdout.trim(), "ok");
        } else {
            sandbox.must(&format!("{flags} {compile}"));
        }
    }
}

#[test]
fn synth_comments() {
    rewrite_all("synth", None);
}

#[test]
fn synth_attributes() {
    rewrite_all("synth --style attribute", None);
}

#[test]
fn to_ts() {
    rewrite_all("migrate --to ts", Some("ts"));
}

#[test]
fn to_n1969() {
    rewrite_all("migrate --to n1969", Some("n1969"));
}

#[test]
fn to_comments() {
    rewrite_all("migrate --to comment", None);
}

#[test]
fn to_plain() {
    rewrite_all("migrate --to plain", None);
}
