//! Reads random input twice: natively without names, and through the support with them.

use crate::samples::Sample;
use crate::support::{Sandbox, flang};
use crate::{STRICT, build, succeed};

const SAMPLES: u64 = 3000;
const READER: &str = include_str!("reader.f90");

fn agree(compiler: &[&str]) {
    let sandbox = Sandbox::new();
    let samples: Vec<Sample> = (0..SAMPLES).map(Sample::new).collect();
    let report = |program: &str, options: &[&str], text: fn(&Sample) -> &String| {
        let mut plan = String::new();
        for (number, sample) in samples.iter().enumerate() {
            sandbox.write(&format!("sample{number}"), text(sample));
            let decimal = if sample.has_decimal_comma { "comma" } else { "point" };
            plan += &format!("sample{number} {} {decimal}\n", sample.statement);
        }
        sandbox.write("plan", plan);
        build(&sandbox, program, READER, options, compiler);
        succeed(&sandbox, &[&format!("./{program}")])
    };
    let native = report("native", &["--io-names", "off"], |sample| &sample.bare);
    let named = report("named", &[], |sample| &sample.named);

    assert_eq!(named.lines().count(), samples.len());
    for class in ["read", "end", "error"] {
        assert!(native.lines().any(|line| line.starts_with(class)), "no sample gives `{class}`");
    }
    let outcomes = samples.iter().zip(native.lines().zip(named.lines()));
    let differences: Vec<String> = outcomes
        .filter(|(_, (native, named))| native != named)
        .map(|(sample, (native, named))| {
            format!("{:?}\n  native: {native}\n  named:  {named}", sample.named)
        })
        .collect();
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(12)].join("\n")
    );
}

#[test]
fn gfortran_reads_alike_with_and_without_names() {
    agree(&[&STRICT[..], &["-fcheck=all"]].concat());
}

#[test]
fn flang_reads_alike_with_and_without_names() {
    if let Some(flang) = flang() {
        agree(&[flang]);
    }
}
