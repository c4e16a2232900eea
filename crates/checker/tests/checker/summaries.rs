use fpp_units_checker::facts::Action;
use fpp_units_checker::{Summary, SummaryError};
use fpp_units_diagnostics::Code;

use crate::Build;

// Never write these files again: every release must read them as they are.
const VERSION_1: &[u8] = include_bytes!("version-1.units");
const VERSION_1_USER: &[u8] = include_bytes!("version-1-user.units");
const VERSION_1_SUBMODULE: &[u8] = include_bytes!("version-1-submodule.units");

const LENGTHS: &str = "module a\n unit :: m, km = m/1000\n real, unit(m) :: x\n integer :: n\nend";

fn with_version_1() -> Build {
    let mut build = Build::default();
    build.summaries.insert("stored".into(), VERSION_1.into());
    build
}

#[test]
fn a_version_1_summary_opens_whole() {
    for stored in [VERSION_1, VERSION_1_USER, VERSION_1_SUBMODULE] {
        assert_eq!(Summary::decode(stored).unwrap().encode(), stored);
    }
}

#[test]
fn version_1_summaries_lead_to_those_behind_them() {
    let codes = |statement: &str| {
        let mut build = with_version_1();
        build.summaries.insert("user".into(), VERSION_1_USER.into());
        build.summaries.insert("user@part".into(), VERSION_1_SUBMODULE.into());
        let head = "submodule (user:part) leaf\n contains\n module procedure apart";
        build.codes(&format!("{head}\n {statement}\n end procedure\n end"))
    };
    assert_eq!(codes("x = x**sides%second/depth(1)**2; call elsewhere(metre(x))"), []);
    assert_eq!(codes("x = warmth"), [Code::UnitMismatch]);
    assert_eq!(codes("call elsewhere(x)"), [Code::UnitMismatch]);
}

#[test]
fn a_version_1_summary_checks_its_clients() {
    let client = |statement: &str| {
        let head = "use stored\n type(heavy) :: h\n real, unit(metre) :: d\n real :: v, w";
        with_version_1().codes(&format!("{head}\n != unit speed :: v\n {statement}\n end"))
    };
    assert_eq!(client("call h%move(.twice. (d**3)); call describe(d); print form, depth"), []);
    assert_eq!(client("w = scaled(v)/mass; v = w"), []);
    for wrong in ["call h%move(d*d)", "d = cube_root(d)", "v = scaled(v)", "d = depth(1)"] {
        assert_eq!(client(wrong), [Code::UnitMismatch], "{wrong}");
    }
    let checked = with_version_1().compile("use stored\n print *, metre(depth)\n end");
    let Action::Convert { conversion, .. } = &checked.lowering.unit_functions[0].action else {
        panic!("km converts to metre");
    };
    assert_eq!(conversion.scale.to_decimal(20), "1000");
}

#[test]
fn the_source_of_the_version_1_summary_still_gives_one_that_reads() {
    let mut build = Build::default();
    build.accepts(include_str!("stored.f90"));
    build.accepts("use stored\n depth = km(metre(1d0))\n end");
}

#[test]
fn a_changed_digit_or_a_later_version_is_refused() {
    let text = String::from_utf8(VERSION_1.into()).unwrap();
    let decode = |text: String| Summary::decode(text.as_bytes());
    assert!(matches!(decode(text.replacen("1000", "1001", 1)), Err(SummaryError::Damaged(_))));
    assert!(matches!(decode(text[..text.len() / 2].into()), Err(SummaryError::Damaged(_))));
    assert!(matches!(
        decode(text.replacen("summary 1", "summary 2", 1)),
        Err(SummaryError::Newer(2))
    ));
}

#[test]
fn a_fingerprint_follows_units_however_far_away_and_not_bodies() {
    let chain = |first: &str| {
        let mut build = Build::default();
        build.accepts(first);
        build.accepts("module b\n use a, only: x\nend");
        build.fingerprint("module c\n use b\nend").unwrap()
    };
    assert_ne!(chain(LENGTHS), chain(&LENGTHS.replace("unit(m)", "unit(km)")));
    let with_body =
        |body: &str| LENGTHS.replace("end", &format!("contains\nsubroutine s\n{body}\nend\nend"));
    assert_eq!(chain(&with_body("x = 0")), chain(&with_body("real :: y\n! more\nx = y*x")));
}

#[test]
fn a_module_that_passes_no_unit_on_has_no_fingerprint() {
    let mut build = Build::default();
    build.accepts(LENGTHS);
    assert_eq!(build.fingerprint("module b\n use a, only: n\nend"), None);
    assert_eq!(build.fingerprint("module c\n use a\n private\nend"), None);
}

#[test]
fn a_lost_or_changed_module_behind_a_summary_is_an_error() {
    let mut build = Build::default();
    build.accepts(LENGTHS);
    build.accepts("module b\n use a\n unit :: mm = 1e6*km\nend");
    build.accepts(&LENGTHS.replace("1000", "1024"));
    assert_eq!(build.codes("use b\nend"), [Code::BadSummary]);
    build.summaries.remove("a");
    assert_eq!(build.codes("use b\nend"), [Code::BadSummary]);
}

#[test]
fn a_missing_module_is_an_error_only_beside_units() {
    let mut build = Build::default();
    assert_eq!(build.codes("use absent\n unit :: m\nend"), [Code::MissingModule]);
    build.accepts("use absent\nend");
    build.accepts("use mpi_f08\n use netcdf\n use omp_lib\n unit :: m\nend");
}
