//! `infer`, `suggest` and `units`

use crate::assert_has;
use crate::support::Sandbox;

#[test]
fn infer_lists_entities_and_signatures_but_no_counts() {
    let source = "\
real function Speed(x, t)
  Speed = x/t
end
!= unit m :: d
integer :: n
e = n*d
end
";
    let expected = "\
a.f90:1: Speed :: 'a/'b
a.f90:1: x :: 'a
a.f90:1: t :: 'b
a.f90:6: e :: m
a.f90:6: d :: m

Signatures:
  Speed(x: 'a, t: 'b) -> 'a/'b at a.f90:1
";
    assert_eq!(Sandbox::holding("a.f90", source).must("infer a.f90").stdout, expected);
}

#[test]
fn infer_with_lives_names_the_base_quantities() {
    let sandbox = Sandbox::holding("a.f90", "read *, x, t\nv = x/t\nend\n");
    let listing = sandbox.must("infer --lives a.f90").stdout;
    assert_has(&listing, &["a.f90:2: v :: [x]/[t]", "Base quantities:", "  [t] at a.f90:1"]);
}

#[test]
fn suggest_counts_what_is_settled() {
    let sandbox = Sandbox::holding("a.f90", "!= unit m :: x\nread *, x, t\nv = x/t\nw = x\nend\n");
    let expected = "a.f90:2: t settles 2\n\
        2 of 4 variables are settled (50%). 1 annotation settles the rest.\n";
    assert_eq!(sandbox.must("suggest a.f90").stdout, expected);
}

#[test]
fn an_inconsistent_program_gets_no_listing() {
    let sandbox = Sandbox::holding("a.f90", "!= unit m :: x\nx = x + x*x\nend\n");
    for command in ["infer", "suggest", "synth", "migrate --to ts"] {
        let outcome = sandbox.tool(&format!("{command} a.f90"));
        assert_eq!((outcome.status.code(), outcome.stdout.as_str()), (Some(1), ""));
    }
}

#[test]
fn units_are_shown_as_people_say_them() {
    let source = "\
unit :: METER, SECOND, KELVIN
unit :: KM = METER/1000, KMH = 3.6*METER/SECOND, CELSIUS = KELVIN - 273.15, RPM = 60/SECOND
end
";
    assert_has(
        &Sandbox::holding("a.f90", source).must("units a.f90").stdout,
        &[
            "1 KM = 1000 METER",
            "3.6 KMH = 1 METER/SECOND",
            "0 CELSIUS = 273.15 KELVIN",
            "60 RPM = 1 per SECOND",
        ],
    );
}

#[test]
fn built_in_units_do_not_bury_those_of_the_project() {
    let sandbox = Sandbox::holding("a.f90", "use si_units\nunit :: fathom = foot/6\nend\n");
    let brief = sandbox.must("units a.f90").stdout;
    assert_has(&brief, &["1 fathom = 1.8288 metre", "--verbose"]);
    assert_eq!(brief.lines().count(), 3);
    assert_has(&sandbox.must("units --verbose a.f90").stdout, &["fathom", "1 foot = 0.3048"]);
}
