use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::StmtId;
use fpp_units_parser::{Form, Macro, Options, Parsed};

use crate::support::*;

#[test]
fn free_form_continues_within_tokens_and_strings() {
    let parsed = clean(free("x = 1.&\n &5 + & ! it's\n\n  y;; s = 'a ! &\n! remark\n  &b'\nend"));
    assert_eq!(assigned(&parsed, 0), "(Plus 1.5 y)");
    assert_eq!(assigned(&parsed, 1), "<a ! b>");
    let pieces = parsed.code_spans(StmtId(0)).into_iter().map(|span| text_at(&parsed, span));
    assert_eq!(pieces.collect::<Vec<_>>(), ["x = 1.", "5 + ", "y"]);
    assert_eq!(lines(&clean(free("real&\nx\nend")))[0], "real x");
}

#[test]
fn blanks_mean_nothing_in_fixed_form() {
    let parsed = clean(fixed(concat!(
        "      REAL FUNCTION F(N)\n",
        "      REAL FUNCTION S(N)\n",
        "      UNIT KM = M/1000\n",
        "      DO 10 I=1.5\n",
        "      DO10I=1,5\n",
        " 1 0  CALL G (A B, 3H' ')\n",
        "      E N D\n",
    )));
    assert_eq!(
        lines(&parsed),
        [
            "REAL FUNCTION F(N)",
            "REAL FUNCTIONS(N)",
            "UNITKM=M/1000",
            "DO10I=1.5",
            "DO 10 I=1,5",
            "CALL G(AB,3H' ')",
            "END"
        ]
    );
    assert!(!parsed.has_unit_syntax);
}

#[test]
fn fixed_form_has_columns_and_tabs() {
    let options = Options { form: Form::Fixed { line_length: Some(14) }, ..Options::default() };
    let text = "     0X = 1 + IGNORED\n     !2\n10\tS = 'A\n\t1B'\nD     BAD\n      END\n";
    let parsed = clean(parse_with(text, &options, &[]));
    assert_eq!(lines(&parsed), ["X=1+2", "S='A  B'", "END"]);
    assert_eq!(assigned(&parsed, 1), "<A  B>");
    let debugging = Options { debug_lines_as_code: true, ..options };
    assert_eq!(fault_lines(&parse_with(text, &debugging, &[])), [5]);
}

#[test]
fn a_misplaced_label_or_mark_is_a_fault() {
    for text in ["     +X = 1", "  X   = 1", "      10 CONTINUE", "      X = 1 +\n   10+2"] {
        assert_eq!(codes(&fixed(format!("{text}\n      END"))), [Code::Syntax], "{text}");
    }
}

#[test]
fn a_backslash_escapes_only_on_request() {
    let options = Options { backslash: true, ..Options::default() };
    assert_eq!(assigned(&clean(parse_with(r"s = 'a\t\\\'; end", &options, &[])), 0), "<a\t\\\\>");
    assert_eq!(assigned(&clean(free(r"s = 'a\'; end")), 0), r"<a\>");
}

#[test]
fn odd_bytes_survive() {
    let text = b"\xEF\xBB\xBFs = '\xB0C' ! \xE5\r\n\x0C\r\n# 7 \"f\"\r\n#other\r\nend\x1A";
    let parsed = clean(free(text));
    assert_eq!(kinds(&parsed), ["Assignment", "End"]);
    assert!(std::ptr::eq(parsed.expansion.text(), parsed.expansion.source().bytes()));
}

#[test]
fn utf16_and_binary_files_are_named_as_such() {
    for (text, cause) in [
        (&b"\xFF\xFEe\0"[..], "UTF-16"),
        (b"e\0n\0d\0", "UTF-16"),
        (b"\x7FELF\0\0\0\0", "not text"),
    ] {
        let parsed = free(text);
        assert_eq!(codes(&parsed), [Code::Encoding]);
        assert!(messages(&parsed)[0].contains(cause));
    }
}

fn conditional(parsed: &Parsed) -> Vec<bool> {
    parsed.tree.statements.iter().map(|statement| statement.conditional).collect()
}

#[test]
fn lines_behind_a_sentinel_are_code() {
    let parsed =
        clean(free("!$ a = 1\n!$omp barrier\nb = 1 &\n!$ & + 2 &\n+ 3\n!$ if (c) &\ncall f\nend"));
    assert_eq!(conditional(&parsed), [true, false, true, false, false]);
    assert_eq!(assigned(&parsed, 1), "(Plus (Plus 1 2) 3)");
    let parsed = clean(fixed("c$ 10 A = 1\n*$   + + 2\nc$$$  B = 1\n      END"));
    assert_eq!(conditional(&parsed), [true, false]);
}

#[test]
fn prose_behind_a_sentinel_is_a_comment_unless_openmp_is_on() {
    let text = "!$ some words &\na = 1 + &\n!$ more words\n2\nend";
    assert_eq!(lines(&clean(free(text))), ["a = 1 +  2", "end"]);
    let options =
        Options { macros: vec![Macro::Define("_OPENMP=201511".into())], ..Options::default() };
    assert_eq!(fault_lines(&parse_with(text, &options, &[]))[0], 1);
    assert_eq!(fault_lines(&free("!$ real, unit(m) :: 3\nend")), [1]);
}
