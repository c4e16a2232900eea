//! Seeded programs: each is accepted and runs right, and none with a planted fault is accepted.

use crate::generator::Program;
use crate::support::Sandbox;
use crate::{CALL, INLINE};

#[test]
fn both_lowerings_print_the_expected_numbers() {
    let sandbox = Sandbox::new();
    for seed in 0..12 {
        let program = Program::new(seed);
        sandbox.write("random.f90", program.text());
        let [inline, call] = [INLINE, CALL].map(|lowering| {
            let outcome = sandbox.succeed(&["fpp-units", "run", "random.f90", lowering]);
            assert_eq!(outcome.stderr, "", "seed {seed}");
            outcome.stdout
        });
        assert_eq!(inline, call, "seed {seed}");
        let printed: Vec<f64> = inline.lines().map(|line| line.trim().parse().unwrap()).collect();
        assert_eq!(printed.len(), program.values.len());
        for (printed, expected) in printed.iter().zip(&program.values) {
            assert!(
                (printed / expected - 1.0).abs() < 1e-9,
                "seed {seed}: {printed} for {expected}"
            );
        }
    }
}

#[test]
fn a_planted_fault_is_reported_at_its_line_and_nowhere_else() {
    let sandbox = Sandbox::new();
    let mut expected = Vec::new();
    for seed in 100..200 {
        let program = Program::new(seed);
        let (faulty, line) = program.with_fault(seed);
        sandbox.write(&format!("sound_{seed}.f90"), program.text());
        sandbox.write(&format!("faulty_{seed}.f90"), faulty);
        expected.push(format!("faulty_{seed}.f90:{line}"));
    }
    let outcome = sandbox.run(&["fpp-units", "check", "--message-format=short", "."]);
    let reports = outcome
        .stderr
        .lines()
        .filter(|line| line.contains(": error: ") || line.contains(": warning: "));
    let place = |report: &str| {
        report.trim_start_matches("./").splitn(3, ':').take(2).collect::<Vec<_>>().join(":")
    };
    assert_eq!(reports.map(place).collect::<Vec<_>>(), expected, "{}", outcome.stderr);
}
