//! Suites on real projects.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Instant;

use anyhow::Result;

use super::measure::{Bench, Time, heading};
use crate::workspace::{Run, is_installed};

const TOML_F: (&str, &str) = ("toml-f", "tblite/subprojects/toml-f");
const CAMB: (&str, &str) = ("CAMB", "camb");
const LAPACK: (&str, &str) = ("LAPACK", "lapack");
const ALL: [&str; 7] = ["lapack", "cp2k", "galahad", "tblite", "elk", "camb", "flexpart"];

pub(super) fn beside_compiler(bench: &Bench<'_>) -> Result<()> {
    heading(&[
        "Project",
        "Lines",
        "`check --jobs 1`",
        "Lines a second",
        "`gfortran -fsyntax-only`",
        "Files that gfortran rejects",
        "Times as fast",
    ]);
    for (name, folder) in [LAPACK, TOML_F, CAMB] {
        let project = bench.project(folder)?;
        let sources = build_order(bench, &project)?;
        let lines = sources.iter().map(|path| count_lines(path)).sum::<Result<usize>>()?;
        let [ours] = bench.best([bench.fpp_units("check --jobs 1", &project)])?;
        let (theirs, rejected) = check_syntax(bench, &sources)?;
        let (rate, ratio) = (lines as f64 / ours.0.as_secs_f64() / 1e6, theirs.over(ours));
        let rejected = format!("{rejected} of {}", sources.len());
        println!(
            "| {name} | {lines} | {ours} | {rate:.2} million | {theirs} | {rejected} | {ratio:.0} |"
        );
    }
    Ok(())
}

/// One pass of gfortran, and how many files it rejects.
fn check_syntax(bench: &Bench<'_>, sources: &[PathBuf]) -> Result<(Time, usize)> {
    let start = Instant::now();
    let mut rejected = 0;
    for source in sources {
        // As CAMB's own build does, apply cpp to free form whatever the suffix.
        let is_free = source.extension().is_some_and(|suffix| suffix == "f90");
        let flags = if is_free { "-cpp -ffree-line-length-none" } else { "" };
        let mut job = bench.job("gfortran", &format!("-fsyntax-only -w {flags}"), source);
        rejected += usize::from(!job.command.stderr(Stdio::null()).status()?.success());
    }
    Ok((Time(start.elapsed()), rejected))
}

fn count_lines(path: &Path) -> Result<usize> {
    Ok(fs::read(path)?.iter().filter(|&&byte| byte == b'\n').count())
}

/// The sources of a project, each after those whose modules it uses.
fn build_order(bench: &Bench<'_>, project: &Path) -> Result<Vec<PathBuf>> {
    let rules = bench.fpp_units("deps", ".").command.current_dir(project).read()?;
    let rules = rules.lines().filter_map(|rule| rule.split_once(": "));
    let rules = rules.map(|(object, needs)| (object, needs.split(' ').collect())).collect();
    let mut order = Order { rules: &rules, seen: HashSet::new(), sources: Vec::new() };
    rules.keys().for_each(|object| order.visit(object));
    Ok(order.sources.iter().map(|source| project.join(source)).collect())
}

struct Order<'a> {
    /// What each object needs: its source first.
    rules: &'a BTreeMap<&'a str, Vec<&'a str>>,
    seen: HashSet<&'a str>,
    sources: Vec<&'a str>,
}

impl<'a> Order<'a> {
    fn visit(&mut self, object: &'a str) {
        if let Some((source, others)) = self.rules.get(object).and_then(|it| it.split_first())
            && self.seen.insert(object)
        {
            others.iter().for_each(|other| self.visit(other));
            self.sources.push(source);
        }
    }
}

pub(super) fn beside_linters(bench: &Bench<'_>) -> Result<()> {
    heading(&["Project", "`check`", "Other tool", "Its time", "Times as fast"]);
    for (name, folder) in [TOML_F, CAMB] {
        let project = bench.project(folder)?;
        for tool in ["fortitude", "dimfort"] {
            if !is_installed(tool) {
                println!("| {name} | | `{tool} check` | not installed | |");
                continue;
            }
            // Both end with 1 when they have something to say.
            let other = bench.job(tool, "check", &project).ending_with(&[0, 1]);
            let [ours] = bench.best([bench.fpp_units("check", &project)])?;
            let [theirs] = bench.best([other])?;
            println!("| {name} | {ours} | `{tool} check` | {theirs} | {:.0} |", theirs.over(ours));
        }
    }
    Ok(())
}

pub(super) fn threads(bench: &Bench<'_>) -> Result<()> {
    heading(&["Project", "`check --jobs 1`", "`check --jobs 2`", "Times as fast"]);
    for name in ["lapack", "cp2k", "galahad"] {
        let project = bench.project(name)?;
        let jobs = ["check --jobs 1", "check --jobs 2"].map(|it| bench.fpp_units(it, &project));
        let [one, two] = bench.best(jobs)?;
        println!("| {name} | {one} | {two} | {:.2} |", one.over(two));
    }
    Ok(())
}

pub(super) fn inference(bench: &Bench<'_>) -> Result<()> {
    heading(&["Project", "`check`", "`check --infer`", "Ratio", "Peak memory with `--infer`"]);
    for name in ALL {
        let project = bench.project(name)?;
        let job = |words| bench.fpp_units(words, &project);
        let [plain, inferred] = bench.best(["check", "check --infer"].map(job))?;
        let (ratio, memory) = (inferred.over(plain), bench.peak_memory(job("check --infer"))?);
        println!("| {name} | {plain} | {inferred} | {ratio:.2} | {memory:.0} MB |");
    }
    Ok(())
}
