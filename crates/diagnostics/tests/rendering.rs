//! Positions, and each way of writing a diagnostic.

use fpp_units_diagnostics::{Code, Diagnostic, Format, SourceFile, Sources, Span, render};
use serde_json::{Value, json};

const PLAIN: Format = Format::Human { colour: false };

fn span_of(file: &SourceFile, text: &str) -> Span {
    let start = memchr::memmem::rfind(file.bytes(), text.as_bytes()).unwrap_or_default() as u32;
    Span { file: file.id(), start, end: start + text.len() as u32 }
}

/// An error at `speed`, with labels on that and on `height`.
fn mismatch(path: &str, text: &[u8], format: Format) -> String {
    let sources = Sources::default();
    let file = sources.add(path, text.to_vec());
    let (height, speed) = (span_of(&file, "height"), span_of(&file, "speed"));
    let error = Diagnostic::error(Code::UnitMismatch, speed, "cannot add M and M/S")
        .label(height, "M")
        .label(speed, "M/S")
        .help("a factor of S is missing");
    render(&[error], &sources, format)
}

#[test]
fn the_long_form_shows_both_operands_and_the_next_step() {
    let text = "\n".repeat(13) + "  x = height + speed\n";
    let expected = "\
error[unit-mismatch]: cannot add M and M/S
    ╭─[ orbit.f90:14:16 ]
    │
 14 │   x = height + speed
    │       ───┬──   ──┬──
    │          ╰──────────── M
    │                  │
    │                  ╰──── M/S
    │
    │ Help: a factor of S is missing
────╯

";
    assert_eq!(mismatch("orbit.f90", text.as_bytes(), PLAIN), expected);
}

#[test]
fn colour_adds_nothing_but_escape_codes() {
    let text = b"\n\n\n\n\n\n\n\n\n\nheight + &\n speed";
    let coloured = mismatch("a.f90", text, Format::Human { colour: true });
    let mut parts = coloured.split('\x1B');
    let first = parts.next();
    let bare = first.into_iter().chain(parts.filter_map(|part| Some(part.split_once('m')?.1)));
    let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    assert!(coloured.contains('\x1B'));
    assert_eq!(words(&bare.collect::<String>()), words(&mismatch("a.f90", text, PLAIN)));
}

#[test]
fn every_spelling_of_a_line_marker_moves_the_place() {
    for (marker, place) in [
        ("# 12 \"orig.f90\" 2", "orig.f90:13"),
        ("#line 12 \"orig.f90\"", "orig.f90:13"),
        ("#line \"orig.f90\" 12", "orig.f90:13"),
        ("#line 12", "pp.f90:13"),
        ("# 7 \"a \\\"b\\\" \\303\\251.f90\"\r", "a \"b\" é.f90:8"),
        ("#define N 12", "pp.f90:3"),
    ] {
        let text = format!("{marker}\n\nheight + speed");
        let short = mismatch("pp.f90", text.as_bytes(), Format::Short);
        assert_eq!(short, format!("{place}:10: error: cannot add M and M/S [unit-mismatch]\n"));
    }
}

#[test]
fn labels_in_two_marked_files_get_a_heading_each() {
    let text = b"# 5 \"decl.inc\"\nreal height\n# 4000000000 \"main.f90\"\nx = speed\n";
    let long = mismatch("pp.f90", text, PLAIN);
    let wanted = [
        "╭─[ main.f90:4000000000:5 ]",
        " 4000000000 │ x = speed",
        "├─[ decl.inc:5:6 ]",
        " 5 │ real height",
    ];
    let places: Vec<_> = wanted.iter().map(|line| long.find(line)).collect();
    assert!(places.is_sorted() && places[0].is_some(), "{long}");
}

#[test]
fn odd_bytes_keep_the_marks_under_their_text() {
    let long = mismatch("a.f90", b"\xEF\xBB\xBF\x0C'\xE9\xC2\xB5\x1B' height speed\r\n", PLAIN);
    assert!(long.contains("│  'éµ\u{FFFD}' height speed\n   │        ───┬── ──┬──\n"), "{long}");
}

#[test]
fn a_long_line_is_clipped_around_each_label() {
    let filler = "a + ".repeat(100_000);
    let long = mismatch("a.f90", format!("{filler}height + {filler}speed").as_bytes(), PLAIN);
    assert!(
        long.len() < 2000 && long.contains("height") && long.contains("a.f90:1:800010"),
        "{long}"
    );
}

#[test]
fn a_span_may_lie_anywhere() {
    let sources = Sources::default();
    for text in [&b""[..], b"\n", b"\r\n", "\u{FEFF}é\r\n\n\tµ".as_bytes()] {
        let file = sources.add("a.f90", text.to_vec()).id();
        for start in 0..=text.len() as u32 {
            for end in start..=text.len() as u32 {
                let error = Diagnostic::error(Code::Syntax, Span { file, start, end }, "bad");
                let long = render(&[error], &sources, PLAIN);
                assert!(long.contains("here"), "{text:?} {start}..{end}: {long}");
            }
        }
    }
}

#[test]
fn json_keeps_a_path_as_text() {
    let object: Value =
        serde_json::from_str(&mismatch("a\"\n.f90", "µ height speed".as_bytes(), Format::Json))
            .unwrap();
    assert_eq!(object["file"], "a\"\n.f90");
    assert_eq!([&object["line"], &object["column"], &object["end_column"]], [1, 10, 15]);
    assert_eq!([&object["severity"], &object["code"]], ["error", "unit-mismatch"]);
    assert_eq!(object["labels"][0]["message"], "M");
}

#[test]
fn sarif_names_the_rule_and_a_valid_uri() {
    let log: Value =
        serde_json::from_str(&mismatch("./my src/é#.f90", b"height speed", Format::Sarif)).unwrap();
    let run = &log["runs"][0];
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], run["results"][0]["ruleId"]);
    let expected = json!({
        "artifactLocation": { "uri": "my%20src/%C3%A9%23.f90" },
        "region": { "startLine": 1, "startColumn": 8, "endLine": 1, "endColumn": 13 },
    });
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"], expected);

    let empty: Value =
        serde_json::from_str(&render(&[], &Sources::default(), Format::Sarif)).unwrap();
    assert_eq!(empty["runs"][0]["results"], json!([]));
}

#[test]
fn a_workflow_command_stays_one_command() {
    let expected = "::error file=a%2C%0A%3A%25.f90,line=1,endLine=1,col=8,endColumn=13,\
        title=unit-mismatch::cannot add M and M/S%0Ahelp: a factor of S is missing\n";
    assert_eq!(mismatch("a,\n:%.f90", b"height speed", Format::Github), expected);
}
