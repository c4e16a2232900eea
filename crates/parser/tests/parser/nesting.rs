use crate::support::*;

fn statements(text: &str) -> fpp_units_parser::Parsed {
    free(text.replace("; ", "\n"))
}

#[test]
fn blocks_nest() {
    for (text, expected) in [
        ("if (a) then; x = 1; else; do; end do; end if; end", "{ ( 0 1 | 2 ( 3 4 ) 5 ) 6 }"),
        (
            "do 1 i = 1, 2; do 1 j = 1, 2; 1 x = 1; do 2; 2 end do; end",
            "{ ( 0 ( 1 2 ) ) ( 3 4 ) 5 }",
        ),
        (
            "module m; type t; contains; final f; end type t; contains; \
             module procedure p; end procedure; end",
            "{ 0 ( 1 | 2 3 4 ) 5 { 6 7 } 8 }",
        ),
        (
            "interface g; module procedure p; subroutine s; end; end interface g; end",
            "{ ( 0 1 { 2 3 } 4 ) 5 }",
        ),
        ("data: block; end block data; end; block data; end block data", "{ ( 0 1 ) 2 } { 3 4 }"),
        (
            "type is(k); end type; select type (a); type is (k); end select; end",
            "{ ( 0 1 ) ( 2 | 3 4 ) 5 }",
        ),
        (
            "structure /s/; union; map; real a; end map; end union; end structure; end",
            "{ ( 0 ( 1 ( 2 3 4 ) 5 ) 6 ) 7 }",
        ),
    ] {
        assert_eq!(outline(&clean(statements(text)).tree), expected, "{text}");
    }
}

#[test]
fn one_mistake_is_one_fault() {
    for (text, line) in [
        ("do; if (a) then; end do; end", 2),
        ("x = 1; else; end if; end", 2),
        ("if (a +) then; else; end if; end", 1),
        ("if (a) then; else; else; end if; end", 3),
        ("select case (i); x = 1; end select; end", 2),
        ("a: do; end do; end", 2),
        ("a: do; end do b; end", 2),
        ("do 1; end do; end", 2),
        ("do 1; 1 format (a); end", 2),
        ("subroutine s; end subroutine t", 2),
        ("subroutine s; end function", 2),
        ("subroutine s; subroutine t; end", 2),
        ("module m; subroutine s; end; subroutine t; end; end module", 2),
        ("module m; contains; subroutine s(; x = 1; end subroutine; end module", 3),
        ("module m; type t; real a; contains; subroutine s; end; end module", 2),
        ("program p; x = 1", 1),
        ("end; end", 2),
    ] {
        let parsed = statements(text);
        assert_eq!(fault_lines(&parsed), [line], "{text}: {:?}", messages(&parsed));
    }
}

#[test]
fn mistakes_in_different_procedures_are_all_reported() {
    let parsed = statements(
        "module m; contains; subroutine s; do; end subroutine; subroutine t; else; end; end",
    );
    assert_eq!(fault_lines(&parsed), [4, 7]);
}
