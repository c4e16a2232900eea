use fpp_units_diagnostics::Code;
use fpp_units_parser::{Macro, Options, Parsed};

use crate::support::*;

fn cpp(text: &str) -> Parsed {
    parse_with(text, &with_cpp(), &[("k.h", "#pragma once\n#define K 8\nk")])
}

fn expanded(text: &str) -> String {
    let parsed = cpp(text);
    assert!(codes(&parsed).iter().all(|code| *code == Code::Syntax), "{:?}", messages(&parsed));
    String::from_utf8_lossy(parsed.expansion.text()).into_owned()
}

#[test]
fn macros_expand_in_the_traditional_way() {
    for (text, expected) in [
        ("#define A B\n#define B 2\nA 'A' AB 1A ! A", "\n\n2 'A' AB 12 ! 2"),
        ("#define S(x) 'x' x/**/y\n#define ay 1\nS(a)", "\n\n'a' 1"),
        ("#define F(a, b) a+b\nF(F(1,2),(3,')')) F", "\n1+2+(3,')') F"),
        ("#define F(a) a\n#define G F\nG (1) G\n(2)\n", "\n\n1 2\n\n"),
        ("#define A 1\n#undef A\nA/* x\n*/B \\\nC\nD", "\n\nAB C\n\n\nD"),
        ("#define A 1 + \\\n 2\nA", "\n\n1 +  2"),
        ("__LINE__ __FILE__\n#line 9 \"f\"\n__LINE__ __FILE__", "1 \"main\"\n# 9 \"f\"\n9 \"f\""),
        ("#include \"k.h\"\n#define H <k.h>\n#include H\nK", "\n\n\nk\n\n\n8"),
    ] {
        assert_eq!(expanded(text), expected, "{text}");
    }
}

#[test]
fn conditions_are_arithmetic() {
    let holds =
        |test: &str| expanded(&format!("#define N 3\n#if {test}\nyes\n#endif\n")).contains("yes");
    for test in [
        "1 + 2*N == 7",
        "defined N && !defined(M)",
        "1 || 1/0",
        "-1 < 0 ? 0x10 >> 4 : 0",
        "010 == 8L",
        "(6 & 3 | 8) % 4",
        "'a' == 97",
    ] {
        assert!(holds(test), "{test}");
    }
    for test in ["M", "0 && 1/0", "N - 1 - 2", "~0 + 1"] {
        assert!(!holds(test), "{test}");
    }
}

#[test]
fn one_branch_is_taken() {
    let text =
        "#if 0\n#if 1/0\n#error\n#else\na\n#endif\n#elif 1\nb\n#elif 1\nc\n#else\nd\n#endif\n";
    assert_eq!(expanded(text), format!("{}b{}", "\n".repeat(7), "\n".repeat(6)));
}

#[test]
fn options_apply_in_order() {
    let define = |text: &str| Macro::Define(text.into());
    let macros = vec![define("A"), define("B=2"), define("F(x)=x*x"), Macro::Undefine("B".into())];
    let parsed = clean(parse_with("y = F(A) + B\nend", &Options { macros, ..with_cpp() }, &[]));
    assert_eq!(lines(&parsed)[0], "y = 1*1 + B");
}

#[test]
fn faulty_directives_are_reported() {
    for text in [
        "#error stop",
        "#if 1",
        "#endif",
        "#if 1/0\n#endif",
        "#if 1 +\n#endif",
        "#define",
        "#frob",
        "#if 1\n#else\n#else\n#endif",
        "#include k.h",
        "#define A A\nx = A",
        "#define F(a) a\nx = F(1, 2)",
        "! /* open",
    ] {
        assert_eq!(codes(&cpp(&format!("{text}\nend\n"))), [Code::Preprocessor], "{text}");
    }
}

#[test]
fn expanded_text_maps_back() {
    let text = "#define N 100\nx = N + y\nend\n";
    let parsed = clean(cpp(text));
    let span = parsed.tree.statements[0].span;
    let found = parsed.expansion.locate(span);
    assert_eq!(&text[found.start as usize..found.end as usize], "x = N + y");
    assert_eq!(parsed.expansion.locate_exactly(span), None);
    let end = parsed.expansion.locate_exactly(parsed.tree.statements[1].span).unwrap();
    assert_eq!(&text[end.start as usize..end.end as usize], "end");
}

#[test]
fn unchanged_text_is_not_copied() {
    let parsed = clean(cpp("# 3 \"f\"\nend\n"));
    assert!(std::ptr::eq(parsed.expansion.text(), parsed.expansion.source().bytes()));
}

#[test]
fn predefined_macros_are_unsettled_until_something_settles_them() {
    let text = "#ifdef _OPENMP\n#endif\n#if defined(_OPENMP) || __GNUC__ > 9 || __mine\n\
        #endif\n! _WIN32\nend";
    let count = |options: Options| parse_with(text, &options, &[]).unsettled_macros.len();
    assert_eq!(count(with_cpp()), 2);
    assert_eq!(count(Options { macros: vec![Macro::Undefine("_OPENMP".into())], ..with_cpp() }), 1);
    assert_eq!(count(Options { compiler_known: true, ..with_cpp() }), 0);
}
