use fpp_units_diagnostics::Code;

use crate::support::*;

const MANY: usize = 200_000;

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

/// The codes of the faults. The stack is that of a main thread.
fn faults(text: String) -> Vec<Code> {
    let parse = move || codes(&parse_with(text, &with_cpp(), &[]));
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(parse);
    thread.expect("a thread starts").join().expect("the parser does not panic")
}

#[test]
fn deep_expressions_are_refused() {
    for (open, close) in [
        ("(", ")"),
        ("-", ""),
        ("a**", ""),
        ("a%", ""),
        ("f(", ")"),
        ("[real(", ")::1]"),
        ("[(", ",i=1,2)]"),
        ("(a?b:", ")"),
    ] {
        let text = |depth| format!("x = {}\nend", nest(open, "a", close, depth));
        assert_eq!(faults(text(300)), [], "{open}");
        assert_eq!(faults(text(MANY)), [Code::LimitExceeded], "{open}");
    }
}

#[test]
fn selectors_add_to_the_depth_of_their_subscripts() {
    let text = nest("a(", "1", &format!("){}", "%b".repeat(50)), 50);
    assert_eq!(faults(format!("x = {text}\nend")), [Code::LimitExceeded]);
}

#[test]
fn a_long_sum_parses() {
    assert_eq!(faults(format!("x = a{}\nend", " + a".repeat(500_000))), []);
}

#[test]
fn other_runaways_are_refused() {
    let doubling: String = (0..40).map(|n| format!("#define A{} A{n} A{n}\n", n + 1)).collect();
    for text in [
        nest("do\n", "", "end do\n", 5_000),
        format!("1 format {}\n", nest("(", "a", ")", MANY)),
        format!("#if {}\n#endif\n", nest("(", "1", ")", MANY)),
        format!("{doubling}x = A40\n"),
        "#define F(a) F(a)\nx = F(1)\n".to_owned(),
        "include 'main'\n".to_owned(),
    ] {
        assert_eq!(faults(format!("{text}end")), [Code::LimitExceeded], "{}", &text[..15]);
    }
    assert_eq!(faults("#include \"main\"\n#include \"main\"\n".to_owned()), [Code::LimitExceeded]);
}
