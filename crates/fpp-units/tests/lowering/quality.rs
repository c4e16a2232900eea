//! What holds for the output of every lowering fixture, in both lowerings.

use crate::support::Sandbox;
use crate::{CALL, INLINE, fixtures, flags};

/// Those that a fixture draws by what it sets out to test, whatever the lowering.
const OWN_WARNINGS: [&str; 3] = ["-Wno-compare-reals", "-Wno-tabs", "-Wno-unused-dummy-argument"];

fn lowers_cleanly(lowering: &str) {
    let mut faults = Vec::new();
    for (name, source) in
        fixtures(&["lowering"]).into_iter().filter(|(_, source)| source.contains("!run:"))
    {
        let sandbox = Sandbox::new();
        let output = format!("out_{name}");
        sandbox.write(&name, &source);
        sandbox
            .succeed(&[&["fpp-units", &name, "-o", &output, lowering], &*flags(&source)].concat());

        let limit = if name.ends_with("90") { 132 } else { 72 };
        let longest =
            |text: &str| text.lines().filter(|line| !line.starts_with('!')).map(str::len).max();
        assert!(longest(&sandbox.text(&output)) <= longest(&source).max(Some(limit)), "{name}");

        let strict = ["gfortran", "-fopenmp", "-Wall", "-Wextra", "-pedantic", &output];
        let warnings = sandbox.succeed(&[&strict[..], &OWN_WARNINGS].concat()).stderr;
        let is_expected = |warning: &str| {
            source
                .lines()
                .filter_map(|line| line.strip_prefix("! gfortran warns: "))
                .any(|text| warning.contains(text))
        };
        let surplus =
            warnings.lines().filter(|line| line.starts_with("Warning") && !is_expected(line));
        faults.extend(surplus.map(|warning| format!("{name}: {warning}")));
        assert_eq!(
            sandbox.succeed(&["./a.out"]).stdout.split_whitespace().last(),
            Some("ok"),
            "{name}"
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn inline_code_fits_its_lines_and_draws_no_warning() {
    lowers_cleanly(INLINE);
}

#[test]
fn generated_functions_fit_their_lines_and_draw_no_warning() {
    lowers_cleanly(CALL);
}

#[test]
fn a_program_in_fortran_95_stays_in_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "old.f90",
        "module a_module_with_a_very_long_name
           unit :: a_unit_with_quite_a_long_name
           unit :: another_unit_with_a_longer_name = 3*a_unit_with_quite_a_long_name
           interface a_generic_with_a_very_long_name
             module procedure root
           end interface
         contains
           real function root(x)
             real, unit(a_unit_with_quite_a_long_name) :: x
             root = rational_power(unitless(another_unit_with_a_longer_name(x)), 1, 3)
           end function
         end module
         use a_module_with_a_very_long_name
         x = a_generic_with_a_very_long_name(a_unit_with_quite_a_long_name(9.0))
         end\n",
    );
    for lowering in [INLINE, CALL] {
        sandbox.succeed(&["fpp-units", "old.f90", "-o", "out.f90", lowering]);
        assert_eq!(sandbox.succeed(&["gfortran", "-std=f95", "-pedantic", "out.f90"]).stderr, "");
    }
}

#[test]
fn the_freezing_point_is_exact_with_optimisation_and_fused_arithmetic() {
    let sandbox = Sandbox::new();
    let mut source = "unit :: k, c = k - 273.15, f = 1.8*c + 32\n".to_owned();
    for kind in [4, 8, 16] {
        source += &format!(
            "block
               real({kind}), unit(k), volatile :: x
               real({kind}), unit(f), volatile :: y
               x = 273.15_{kind}; y = 32
               if (f(x) /= y .or. k(y) /= x) error stop {kind}
             end block\n"
        );
    }
    sandbox.write("freezing.f90", source + "end\n");
    for lowering in [INLINE, CALL] {
        sandbox.succeed(&["fpp-units", "freezing.f90", "-o", "out.f90", lowering]);
        sandbox.succeed(&["gfortran", "-O2", "-march=native", "-ffp-contract=fast", "out.f90"]);
        sandbox.succeed(&["./a.out"]);
    }
}

#[test]
fn default_kinds_keep_their_accuracy_when_a_flag_promotes_them() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "promoted.f90",
        "unit :: degree = radian*180/acos(-1d0)
         if (abs(unitless(degree(radian(acos(-1.0)))) - 180) > spacing(180.0)) error stop 1
         if (abs(unitless(degree(radian(acos(-1d0)))) - 180) > spacing(180d0)) error stop 2
         end\n",
    );
    for lowering in [INLINE, CALL] {
        sandbox.succeed(&["fpp-units", "promoted.f90", "-o", "out.f90", lowering]);
        sandbox.succeed(&["gfortran", "-fdefault-real-8", "out.f90"]);
        sandbox.succeed(&["./a.out"]);
    }
}

#[test]
fn a_flag_may_give_one_kind_two_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("merged.f90", include_str!("merged_kinds.f90"));
    let option = "-freal-4-real-8";
    for lowering in [INLINE, CALL] {
        sandbox.succeed(&["fpp-units", "merged.f90", "-o", "out.f90", lowering, option]);
        sandbox.succeed(&["gfortran", option, "out.f90"]);
        sandbox.succeed(&["./a.out"]);
    }
}

#[test]
fn a_statement_that_grows_keeps_within_the_limit_on_continuation_lines() {
    let sandbox = Sandbox::new();
    let line = format!("     &{:>66}\n", "+ f(t) + f(t) + f(t)");
    let head =
        "      unit :: k, c = k - 273.15, f = 1.8*c + 32\n      real, unit(k) :: t = 273.15\n";
    let sum = format!("      x = unitless(f(t)\n{}     &)\n", line.repeat(140));
    sandbox.write(
        "long.f",
        format!("{head}{sum}      if (nint(x) /= 32*421) error stop\n      end\n"),
    );
    sandbox.succeed(&["fpp-units", "long.f", "-o", "out.f"]);
    assert_eq!(sandbox.succeed(&["gfortran", "-std=f2008", "-pedantic", "out.f"]).stderr, "");
    sandbox.succeed(&["./a.out"]);
}
