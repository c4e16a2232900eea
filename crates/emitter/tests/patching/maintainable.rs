//! Plain Fortran that takes the place of the source.

use fpp_units_checker::{Found, Library, check};
use fpp_units_diagnostics::Code;
use fpp_units_emitter::{Options, emit_maintainable};

use fpp_units_parser::Name;

use crate::parsed;

struct NoModules;

impl Library for NoModules {
    fn find(&self, _: Name) -> Found {
        Found::Nothing
    }
}

fn migrated(files: &[(&str, &str)]) -> Result<Vec<String>, Code> {
    let file = [parsed(files)];
    let checked = check(&file, &NoModules, &Default::default());
    assert_eq!(checked.files[0].diagnostics, []);
    let files = emit_maintainable(&file[0], &checked.files[0].lowering, &Options::default())
        .map_err(|errors| errors[0].code)?;
    Ok(files.iter().map(|file| String::from_utf8_lossy(&file.bytes).into_owned()).collect())
}

#[test]
fn units_become_comments_and_unit_functions_calls() {
    let source = "\
#define WP 8
module track
  unit :: meter, km = meter/1000 ! lengths
  private :: meter
contains
  function lap(x)
    include 'lap.inc'
    real(WP), unit(meter), intent(in) :: x
#ifdef CHATTY
    open(unit=7)
#endif
    lap = km(x + meter(2d0))
  end function
end module
";
    let files =
        migrated(&[("track.F90", source), ("lap.inc", "real(8), unit(km) :: lap\n")]).unwrap();
    let (generated, rest) = files[0].split_once("#define").unwrap();
    let module = generated.split_whitespace().nth(1).unwrap();
    let expected = format!(
        " WP 8
module track
  ! unit :: meter, km = meter/1000
  ! lengths
contains
  function lap(x)
    use {module}, only: as_meter, km_from_meter
    include 'lap.inc'
    ! unit(meter) :: x
    real(WP), intent(in) :: x
#ifdef CHATTY
    open(unit=7)
#endif
    lap = km_from_meter(x + as_meter(2d0))
  end function
end module
"
    );
    assert_eq!(rest, expected);
    assert!(generated.contains("    y = x/1000.0_8\n"), "{generated}");
    assert_eq!(files[1], "! unit(km) :: lap\nreal(8) :: lap\n");
}

#[test]
fn units_in_an_inactive_branch_are_refused() {
    for line in ["real, unit(m) :: x", "unit :: s", "x = 2*M (y)"] {
        let source = format!("unit :: m\n#ifdef OTHER\n{line}\n#endif\nend\n");
        assert_eq!(migrated(&[("a.F90", &source)]), Err(Code::CannotRewrite), "{line}");
    }
}

#[test]
fn plain_fortran_needs_no_change() {
    assert_eq!(migrated(&[("a.f90", "x = 1\nend\n")]), Ok(Vec::new()));
}
