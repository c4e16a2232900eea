//! Suites on programs that `programs` writes.

use anyhow::Result;

use super::measure::{Bench, heading};
use super::programs::{self, Twin};

pub(super) fn annotations(bench: &Bench<'_>) -> Result<()> {
    heading(&["Lines", "Plain twin", "Annotated", "Ratio"]);
    let annotated = programs::dense(100_000, Twin::Annotated);
    bench.write("annotated.f90", &annotated)?;
    bench.write("plain.f90", &programs::dense(100_000, Twin::Plain))?;
    let jobs = ["plain.f90", "annotated.f90"].map(|source| bench.fpp_units("", source));
    let [plain, with_units] = bench.best(jobs)?;
    let lines = annotated.lines().count();
    println!("| {lines} | {plain} | {with_units} | {:.2} |", with_units.over(plain));
    Ok(())
}

pub(super) fn start(bench: &Bench<'_>) -> Result<()> {
    heading(&["File", "fpp-units", "`gfortran -fsyntax-only`", "Ratio"]);
    bench.write("small.f90", programs::SMALL)?;
    compare_start(bench, "20 lines with units", "small.f90")?;

    for (name, text) in programs::modules(200) {
        let folder = if name == programs::CLIENT { "." } else { "modules" };
        bench.write(&format!("{folder}/{name}"), &text)?;
    }
    bench.fpp_units("--out-dir plain", "modules").time()?;
    let mut compile = bench.job("gfortran", "-fsyntax-only", "plain/units.f90");
    compile.command.args((0..200).map(|number| format!("plain/part{number}.f90")));
    compile.time()?;
    compare_start(bench, "Uses 200 modules with units", programs::CLIENT)
}

/// gfortran gets the plain Fortran that fpp-units writes.
fn compare_start(bench: &Bench<'_>, row: &str, source: &str) -> Result<()> {
    bench.fpp_units("-o lowered.f90", source).time()?;
    let compile = bench.job("gfortran", "-fsyntax-only", "lowered.f90");
    let [ours, theirs] = bench.best([bench.fpp_units("", source), compile])?;
    println!("| {row} | {ours} | {theirs} | {:.2} |", ours.over(theirs));
    Ok(())
}

struct Growth {
    name: &'static str,
    /// Large enough that starting the process hides nothing.
    base: usize,
    files: fn(usize) -> programs::Files,
    statuses: &'static [i32],
}

const GROWTHS: &[Growth] = &[
    Growth { name: "Files", base: 500, files: programs::files, statuses: &[0] },
    Growth { name: "Lines of a procedure", base: 10_000, files: programs::lines, statuses: &[0] },
    Growth { name: "Modules", base: 500, files: programs::modules, statuses: &[0] },
    Growth { name: "Modules in a chain", base: 500, files: programs::chain, statuses: &[0] },
    Growth { name: "Units in a family", base: 1_000, files: programs::family, statuses: &[0] },
    Growth { name: "Call depth", base: 1_000, files: programs::calls, statuses: &[0] },
    Growth { name: "Errors", base: 1_000, files: programs::errors, statuses: &[1] },
];

pub(super) fn scaling(bench: &Bench<'_>) -> Result<()> {
    heading(&["What grows", "From", "Command", "Time", "Ratio", "Peak memory", "Ratio"]);
    for (number, Growth { name, base, files, statuses }) in GROWTHS.iter().enumerate() {
        let sizes = [*base, 10 * base];
        for size in sizes {
            for (name, text) in files(size) {
                bench.write(&format!("growth{number}/{size}/{name}"), &text)?;
            }
        }
        for command in ["check", "check --infer"] {
            let job = |size| {
                let (words, folder) =
                    (format!("{command} --jobs 1"), format!("growth{number}/{size}"));
                bench.fpp_units(&words, folder).ending_with(statuses)
            };
            let [short, long] = bench.best(sizes.map(job))?;
            let (least, most) =
                (bench.peak_memory(job(sizes[0]))?, bench.peak_memory(job(sizes[1]))?);
            let time = format!("{short} to {long} | {:.1}", long.over(short));
            let memory = format!("{least:.0} to {most:.0} MB | {:.1}", most / least);
            println!("| {name} | {base} | `{command}` | {time} | {memory} |");
        }
    }
    Ok(())
}

pub(super) fn synthetic(bench: &Bench<'_>) -> Result<()> {
    heading(&["Functions", "Lines", "`infer`", "For each function"]);
    for functions in [15, 150, 1_500, 15_000] {
        let text = programs::fibonacci_units(functions, 20);
        bench.write("synthetic.f90", &text)?;
        let [time] = bench.best([bench.fpp_units("infer", "synthetic.f90")])?;
        let (lines, each) = (text.lines().count(), time.0.as_micros() / functions as u128);
        println!("| {functions} | {lines} | {time} | {each} µs |");
    }
    Ok(())
}
