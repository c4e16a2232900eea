//! Whole programs that need more than a fixture offers: flags, data files and other modules.

use std::fs;

use crate::support::{Outcome, Sandbox, repository};
use crate::{STRICT, build, succeed};

fn example(name: &str) -> String {
    fs::read_to_string(repository().join("examples/orbiter").join(name))
        .expect("a file of the example")
}

#[test]
fn the_orbiter_converts_named_impulses_and_refuses_bare_ones() {
    let sandbox = Sandbox::new();
    let old_habits = [&STRICT[..], &["-std=f2008", "-fno-automatic"]].concat();
    build(&sandbox, "orbiter", &example("orbiter.f90"), &[], &old_habits);
    let run = |data| {
        sandbox.write(data, example(data));
        Outcome::of(&mut sandbox.command(&["./orbiter", data]), "")
    };
    assert_eq!(run("firings.txt").stdout, "Total impulse: 11.12 Ns\n");

    let refused = run("firings-unnamed.txt");
    assert!(!refused.status.success() && refused.stdout.is_empty());
    let message = "orbiter.f90:14: impulse: found no unit name; accepted: Ns lbfs\n";
    assert_eq!(refused.stderr, format!("{message}STOP 2\n"));
}

#[test]
fn threads_share_nothing_and_optimised_support_draws_no_warning() {
    let sandbox = Sandbox::new();
    let compiler = [&STRICT[..], &["-O2", "-fopenmp"]].concat();
    build(&sandbox, "threads", include_str!("threads.f90"), &[], &compiler);
    assert_eq!(succeed(&sandbox, &["./threads"]), "0\n");
}

#[test]
fn a_statement_may_open_an_openmp_region() {
    let source = "implicit none
        unit :: m, km = m/1000
        real, unit(m) :: x
        character(4) :: line = '2 km'
        !$omp parallel num_threads(2)
        !$omp single
        read (line, *) x
        print '(f6.1u)', x
        !$omp end single
        !$omp end parallel
        end";
    let sandbox = Sandbox::new();
    build(&sandbox, "region", source, &[], &[&STRICT[..], &["-fopenmp"]].concat());
    assert_eq!(succeed(&sandbox, &["./region"]), "2000.0 m\n");
}

#[test]
fn conversion_suits_the_floating_point_options_of_models() {
    let sandbox = Sandbox::new();
    for option in ["-ffpe-trap=invalid,zero", "-fdefault-integer-8"] {
        build(&sandbox, "trapping", include_str!("trapping.f90"), &[], &["gfortran", option]);
        assert_eq!(succeed(&sandbox, &["./trapping"]), " NaN NaN 2113\n", "{option}");
    }
}

#[test]
fn promoted_kinds_keep_their_precision_and_draw_no_warning() {
    let source = "implicit none
        unit :: cm, inch = cm/2.54
        real(4), unit(cm) :: x
        character(9) :: line = '0.1 inch'
        read (line, *) x
        print '(l1)', abs(unitless(x) - 0.254_4) <= spacing(0.254_4)
        end";
    let sandbox = Sandbox::new();
    for option in ["-freal-4-real-8", "-fdefault-real-8"] {
        build(&sandbox, "promoted", source, &[option], &[&STRICT[..], &[option]].concat());
        assert_eq!(succeed(&sandbox, &["./promoted"]), "T\n", "{option}");
    }
}

#[test]
fn specifiers_of_any_length_draw_no_warning() {
    let source = "implicit none
        unit :: m
        real, unit(m) :: x
        character(30) :: line = '1,5 m', decimal = 'comma'
        read (line, '(f3.1u)', decimal=decimal, blank='null', pad='yes') x
        write (line, *, delim='apostrophe', sign='plus') x
        print '(a)', line
        end";
    let sandbox = Sandbox::new();
    build(&sandbox, "modes", source, &[], &STRICT);
    assert_eq!(succeed(&sandbox, &["./modes"]).trim(), "+1.50000000 m");
}

#[test]
fn kinds_and_items_may_come_from_a_module_that_cannot_be_seen() {
    let sandbox = Sandbox::new();
    let library = "module library
        integer, parameter :: wp = kind(1d0), screen = 6
        integer :: rank = 3
        character(4) :: host = 'node'
    end module";
    sandbox.write("library.f90", library);
    succeed(&sandbox, &["gfortran", "-c", "library.f90"]);
    let compiler = [&STRICT[..], &["library.o"]].concat();
    build(&sandbox, "unseen", include_str!("unseen.f90"), &["--external", "library"], &compiler);
    let printed = succeed(&sandbox, &["./unseen"]);
    let words: Vec<&str> = printed.split_whitespace().collect();
    assert_eq!(words.join(" "), "3 node 1500.0000000000000 m node 3 2000.0 m 4000.0 m 5000.0 m");

    // Two kinds are then one, for which a generic can have only one specific.
    let promoted = "-freal-4-real-8";
    let options = ["--external", "library", "--unit-functions", "call", promoted];
    let compiler = ["gfortran", promoted, "library.o"];
    build(&sandbox, "unseen", include_str!("unseen.f90"), &options, &compiler);
    assert_eq!(succeed(&sandbox, &["./unseen"]), printed);
}

#[test]
fn what_cannot_be_lowered_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("refused.f90", include_str!("refused.f90"));
    let words = ["fpp-units", "refused.f90", "--external", "library", "--message-format", "short"];
    let outcome = Outcome::of(&mut sandbox.command(&words), "");
    let refusals = outcome.stderr.lines().filter(|line| line.ends_with("[cannot-lower]"));
    let mut found: Vec<usize> =
        refusals.map(|it| it.split(':').nth(1).unwrap().parse().unwrap()).collect();
    found.sort_unstable();
    let lines = include_str!("refused.f90").lines().zip(1..);
    let marked: Vec<usize> =
        lines.filter(|it| it.0.ends_with("! refused")).map(|it| it.1).collect();
    assert_eq!((found, outcome.status.code()), (marked, Some(1)), "{}", outcome.stderr);
}

#[test]
fn a_constant_format_for_output_needs_no_support() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.f90", "unit :: m\nreal, unit(m) :: x(9)\nprint 1, x\n1 format (3F8.2U)\nend\n");
    succeed(&sandbox, &["fpp-units", "a.f90", "-o", "plain.f90"]);
    let plain = String::from_utf8(sandbox.bytes("plain.f90")).unwrap();
    let code: Vec<&str> = plain.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    assert_eq!(code[1..], [r#"print '((3(F8.2," m")))', x"#, "end"]);
}

#[test]
fn the_support_sources_compile_as_they_stand() {
    let sandbox = Sandbox::new();
    let folder = repository().join("crates/emitter/src/io/support");
    let listing = fs::read_to_string(folder.with_file_name("parts.rs")).unwrap();
    let names = listing.lines().filter_map(|line| line.split('"').nth(1)?.strip_prefix("support/"));
    let sources: String =
        names.map(|name| fs::read_to_string(folder.join(name)).unwrap()).collect();
    assert_eq!(sources.matches("\nend module").count(), fs::read_dir(&folder).unwrap().count());
    sandbox.write("support.f90", sources);
    succeed(&sandbox, &[&STRICT[..], &["-fsyntax-only", "support.f90"]].concat());
}

#[test]
fn a_run_time_format_needs_no_allocation_on_assignment() {
    let source = "implicit none
        unit :: m
        real, unit(m) :: x = 1.5
        character(9) :: format = '(f3.1u)'
        print format, x
        end";
    let sandbox = Sandbox::new();
    build(&sandbox, "format", source, &[], &["gfortran", "-fno-realloc-lhs"]);
    assert_eq!(succeed(&sandbox, &["./format"]), "1.5 m\n");
}
