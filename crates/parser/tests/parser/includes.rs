use fpp_units_diagnostics::Code;
use fpp_units_parser::Options;

use crate::support::*;

const FILES: &[(&str, &str)] = &[("a", "real a\ninclude \"b\""), ("b", "real N")];

#[test]
fn a_body_follows_its_line() {
    let parsed = clean(parse_with("Include 'a' ! why\nend", &Options::default(), FILES));
    assert_eq!(lines(&parsed), ["real a", "real N", "end"]);
    let [outer, inner] = parsed.expansion.inclusions() else { panic!() };
    assert_eq!(text_at(&parsed, outer.line), "Include 'a' ! why\n");
    assert_eq!(text_at(&parsed, outer.body), "real a\ninclude \"b\"\nreal N\n");
    assert_eq!(text_at(&parsed, inner.body), "real N\n");
    assert_eq!(parsed.expansion.included_files().len(), 2);
    let (file, offset) = parsed.expansion.origin(inner.body.start + 5);
    assert_eq!((file.path().to_str(), offset), (Some("b"), 5));
}

#[test]
fn an_included_file_does_not_go_through_cpp() {
    let parsed = clean(parse_with("#define N 'b'\ninclude N\nend", &with_cpp(), FILES));
    assert_eq!(lines(&parsed), ["real N", "end"]);
}

#[test]
fn a_missing_file_is_a_fault_and_parsing_goes_on() {
    let parsed =
        parse_with("include 'none'\n#include <none>\ninclude = 'a'\nend", &with_cpp(), FILES);
    assert_eq!(codes(&parsed), [Code::MissingInclude; 2]);
    assert_eq!(kinds(&parsed), ["Assignment", "End"]);
}

#[test]
fn a_file_behind_a_sentinel_is_conditional_and_optional() {
    let parsed =
        clean(parse_with("!$ include 'b'\n!$ include 'none'\nend", &Options::default(), FILES));
    assert!(parsed.tree.statements[0].conditional && !parsed.tree.statements[1].conditional);
}
