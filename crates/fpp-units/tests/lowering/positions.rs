//! The compiler's messages about the output name the user's file, line and column.

use crate::support::{Sandbox, flang};
use crate::{CALL, INLINE};

fn source() -> String {
    let sum = ["f(t)"; 20].join("+");
    format!(
        "program p
           implicit none
           unit :: k, c = k - 273.15, f = 1.8*c + 32
           include 'state.inc'
           total = {sum}
           print *, unitless({sum}), 'a literal &
             &that is continued'
           total = f(unitless(t)) + f(missing)
         end program\n"
    )
}

#[test]
fn markers_hold_after_generated_modules_includes_and_continued_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("ré sumé.f90", source());
    sandbox.write("state.inc", "real, unit(k) :: t\nreal, unit(f) :: total\nreal :: a(unknown)\n");
    for lowering in [INLINE, CALL] {
        sandbox.succeed(&["fpp-units", "ré sumé.f90", "-o", "out.f90", "--line-markers", lowering]);
        for compiler in ["gfortran"].into_iter().chain(flang()) {
            let messages = sandbox.run(&[compiler, "-fsyntax-only", "out.f90"]).stderr;
            for place in ["state.inc:3:", "ré sumé.f90:8:"] {
                assert!(messages.contains(place), "{compiler} does not name {place}\n{messages}");
            }
        }
    }
}

#[test]
fn without_markers_lines_and_columns_stay() {
    let sandbox = Sandbox::new();
    let source = "module m\n  unit :: s\n  real, unit(s) :: t = s(1.0), u = s(2.0)\nend module\n";
    sandbox.write("m.f90", source);
    let output = sandbox.succeed(&["fpp-units", "m.f90"]).stdout;
    let place = |text: &str| {
        text.lines().zip(1..).find_map(|(line, number)| Some((number, line.find("2.0")?)))
    };
    assert_eq!(place(&output), place(source), "{output}");
}
