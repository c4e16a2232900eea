//! Small files that stand for endless or enormous ones.

use crate::{assert_refused, numbered};

#[test]
fn a_file_that_includes_itself_is_refused() {
    assert_refused("include 'main.F90'");
    assert_refused("#include \"main.F90\"");
}

#[test]
fn a_macro_that_doubles_forty_times_is_refused() {
    let macros = numbered(40, |n| format!("#define A{} A{n} + A{n}\n", n + 1));
    assert_refused(&format!("{macros}x = A40"));
}
