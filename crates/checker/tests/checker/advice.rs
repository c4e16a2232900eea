//! The help for a name that is no unit here.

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
fn the_users_own_units_come_first() {
    assert_eq!(help("unit :: meter\nreal, unit(metre) :: x"), "did you mean meter?");
}
