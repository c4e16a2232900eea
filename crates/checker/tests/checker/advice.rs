//! The help for a name that is no unit here, and for a unit that has no name.

use super::Build;

fn help(declarations: &str) -> String {
    let mut checked = Build::default().compile(&format!("{declarations}\nend\n"));
    checked.diagnostics.remove(0).help.unwrap_or_default()
}

#[test]
fn a_name_of_si_units_leads_to_that_module() {
    assert!(help("real, unit(metre) :: x").contains("`use si_units`"));
}

#[test]
fn a_symbol_leads_to_the_long_name_by_its_letter_case() {
    let of = |symbol: &str| help(&format!("use si_units\nreal, unit({symbol}) :: x"));
    assert!(of("KM").contains("KM => kilometre"));
    assert!(of("MPa").contains("MPa => megapascal"));
    assert!(of("mPa").contains("mPa => millipascal"));
    assert!(of("mpa").ends_with("millipascal or megapascal"));
}

#[test]
fn a_member_whose_unit_has_no_name_is_to_be_declared_with_one() {
    let structure = "unit :: m, s\ntype t\nreal, unit(m/s) :: v\nend type\ntype(t) x\nprint *, x";
    assert!(help(structure).ends_with("declare v with `UNIT(NAME)`"));
    let group = "unit :: m, area = m*m\nreal, unit(m*m) :: a\nnamelist /g/ a\nwrite (*, g)";
    assert_eq!(help(group), "declare a with `UNIT(area)`");
}

#[test]
fn the_users_own_units_come_first() {
    assert_eq!(help("unit :: meter\nreal, unit(metre) :: x"), "did you mean meter?");
}
