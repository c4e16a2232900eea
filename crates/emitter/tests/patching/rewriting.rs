//! Edits applied to files as they were written.

use fpp_units_diagnostics::Code;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::StmtId;
use fpp_units_parser::{Parsed, TextSpan};

use crate::parsed;

/// The last place where `text` stands, and its innermost statement.
fn find(file: &Parsed, text: &str) -> (StmtId, TextSpan) {
    let start =
        String::from_utf8_lossy(file.expansion.text()).rfind(text).unwrap_or_default() as u32;
    let index = file.tree.statements.partition_point(|statement| statement.span.start <= start);
    (StmtId(index as u32 - 1), TextSpan { start, end: start + text.len() as u32 })
}

fn rewritten(
    files: &[(&str, &str)],
    edit: impl Fn(&mut Patch, &Parsed),
) -> Result<Vec<String>, Code> {
    let file = parsed(files);
    let mut patch = Patch::new(&file);
    edit(&mut patch, &file);
    let files = patch.rewrite(Some(40)).map_err(|errors| errors[0].code)?;
    Ok(files.iter().map(|file| String::from_utf8_lossy(&file.bytes).into_owned()).collect())
}

#[track_caller]
fn assert_replaces(name: &str, source: &str, (old, new): (&str, &str), expected: &str) {
    let result = rewritten(&[(name, source)], |patch, file| {
        let (statement, span) = find(file, old);
        patch.replace(statement, span, new);
    });
    assert_eq!(result, Ok(vec![expected.to_owned()]));
}

/// Replaces the statement `call old` by two.
#[track_caller]
fn assert_splits(name: &str, source: &str, expected: &str) {
    let result = rewritten(&[(name, source)], |patch, file| {
        patch.replace_statement(find(file, "call old").0, &["call a", "call b"]);
    });
    assert_eq!(result, Ok(vec![expected.to_owned()]));
}

#[test]
fn edits_nest_as_their_spans_do() {
    let file = parsed(&[("a.f90", "x = a + & ! sum\n  b\nend\n")]);
    let mut patch = Patch::new(&file);
    let ((statement, a), (_, b)) = (find(&file, "a"), find(&file, "b"));
    patch.wrap(statement, a, "f(", ")");
    patch.replace(statement, b, "c");
    patch.wrap(statement, a.to(b), "g[", "]");
    patch.wrap(statement, a, "h{", "}");
    assert_eq!(patch.lowered(statement, a), b"h{f(a)}");
    let sum = String::from_utf8_lossy(&patch.lowered(statement, a.to(b))).replace(' ', "");
    assert_eq!(sum, "g[h{f(a)}+c]");
}

#[test]
fn a_line_that_grows_is_continued_between_items() {
    assert_replaces(
        "a.f90",
        "!$ call s(x, 'a, b', last) ! why\nend\n",
        ("x", "first_argument, second_argument"),
        "!$ call s(first_argument, &\n!$     &second_argument, 'a, b', last)\n   ! why\nend\n",
    );
}

#[test]
fn a_literal_is_cut_only_when_it_fills_a_line() {
    let literal = format!("'{}'", "a ".repeat(40));
    let (first, rest) = literal.split_at(62);
    assert_replaces(
        "a.f",
        "      y = x\n      end\n",
        ("x", &literal),
        &format!("      y = {first}\n     &{rest}\n      end\n"),
    );
}

#[test]
fn a_literal_that_runs_over_a_fixed_form_line_keeps_its_padding() {
    let source = "      print *, xx, 'ab\n     &cd'\n      end\n";
    assert_replaces("a.f", source, ("xx", "y"), &source.replace("xx", "y "));
    let expected = "      print *, longer\n     &           , 'ab\n     &cd'\n      end\n";
    assert_replaces("a.f", source, ("xx", "longer"), expected);
}

#[test]
fn a_statement_becomes_several_wherever_it_stands() {
    assert_splits("a.f90", "  5 call old; x = 1\nend\n", "  5 call a\n  call b; x = 1\nend\n");
    assert_splits(
        "a.f90",
        "if (p) call old\nend\n",
        "if (p) then\n  call a\n  call b\nend if\nend\n",
    );
    assert_splits("a.f", "c$    call old\n      end\n", "c$    call a\nc$    call b\n      end\n");
}

#[test]
fn loops_end_after_the_last_of_the_statements() {
    assert_splits(
        "a.f",
        "      do 10 i = 1, 2\n      do 10 j = 1, 2\n   10 call old\n      end\n",
        "      do 10 i = 1, 2\n      do 10 j = 1, 2\n      call a\n      call b\n   10 continue\n      end\n",
    );
    assert_splits(
        "a.f90",
        "l1: do 10, i = 1, 2\ngoto 10\n10 end do l1\ndo 20 i = 1, 2\ngoto 20\n20 call old\nend\n",
        "l1: do 10, i = 1, 2\ngoto 10\n10 end do l1\ndo 999 i = 1, 2\ngoto 20\n20 call a\ncall b\n999 continue\nend\n",
    );
}

#[test]
fn a_use_statement_reaches_a_main_program_without_a_heading() {
    let result = rewritten(&[("a.f", "!$omp barrier\n      x = 1\n      end\n")], |patch, _| {
        patch.add_use(StmtId(0), "use m");
        patch.add_use(StmtId(1), "use m");
    });
    assert_eq!(result, Ok(vec!["      use m\n!$omp barrier\n      x = 1\n      end\n".to_owned()]));
}

#[test]
fn macros_and_directives_stay_as_written() {
    let source = "#define WP 16\n#if 0\nreal y\n#endif\nreal(WP), save :: x(WP)\nend\n";
    assert_replaces("a.F90", source, (", save", ""), &source.replace(", save", ""));
    let within = rewritten(&[("a.F90", "#define D real, save\nD :: x\nend\n")], |patch, file| {
        let (statement, span) = find(file, ", save");
        patch.blank(statement, span);
    });
    assert_eq!(within, Err(Code::CannotRewrite));
}

#[test]
fn a_file_that_is_included_twice_has_to_change_alike() {
    let files = [("a.f90", "include 'i'\ninclude 'i'\nend\n"), ("i", "x = 1")];
    let edit = |statements: &'static [u32]| {
        rewritten(&files, move |patch, _| {
            statements.iter().for_each(|&id| patch.replace_statement(StmtId(id), &["x = 2"]))
        })
    };
    assert_eq!(edit(&[0, 1]), Ok(vec!["x = 2".to_owned()]));
    assert_eq!(edit(&[1]), Err(Code::CannotRewrite));
}

#[test]
fn an_edit_may_not_make_conditional_code_unconditional() {
    let result = rewritten(&[("a.f90", "x = a &\n!$ + b &\n + c\nend\n")], |patch, file| {
        let span = file.tree[StmtId(0)].span;
        let text = patch.lowered(StmtId(0), span);
        patch.replace(StmtId(0), span, text);
    });
    assert_eq!(result, Err(Code::CannotLower));
}
