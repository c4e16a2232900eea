//! `fpp-units deps`

use crate::support::Sandbox;
use crate::{CLIENT, STATE};

#[test]
fn rules_name_modules_and_included_files() {
    let client = CLIENT.replace("  x =", "  include 'part.inc'\n  x =");
    let sandbox = Sandbox::with(&[
        ("src/client.f90", &client),
        ("src/part.inc", ""),
        ("src/state.f90", STATE),
    ]);
    let beside = "src/client.o: src/client.f90 src/part.inc src/state.o\n\
        src/state.o: src/state.f90\nsrc/part.inc:\n";
    assert_eq!(sandbox.run("fpp-units deps src").exits(0).stdout, beside);
    sandbox
        .run("fpp-units deps src --out-dir b")
        .says("b/client.o: src/client.f90 src/part.inc b/state.o\n")
        .says("b/client.f90: src/client.f90 src/part.inc b/state.f90\n");
}

#[test]
fn make_reads_odd_names_back() {
    for name in ["a b", "it's \"é\"", "$(error x)y", "#1", "a:b", "a=b", "100%", "a|b", "[a]*?"] {
        let source = format!("{name}.f90");
        let makefile = "include deps.mk\n%.o:\n\t$(info made $@ from $^)\n";
        let sandbox =
            Sandbox::with(&[(&source, STATE), ("client.f90", CLIENT), ("Makefile", makefile)]);
        sandbox.run("fpp-units deps . -o deps.mk").exits(0);
        let made = sandbox.run("make -r client.o").exits(0);
        made.says(&format!(
            "made {name}.o from {source}\nmade client.o from client.f90 {name}.o\n"
        ));
    }
    let sandbox = Sandbox::with(&[("a\nb.f90", STATE)]);
    assert_eq!(sandbox.run("fpp-units deps .").exits(2).says("no way to name").stdout, "");
}

#[test]
fn only_a_fault_of_order_stops_it() {
    let wrong = CLIENT.replace("m(2", "s(2");
    let sandbox = Sandbox::with(&[("client.f90", &wrong), ("state.f90", STATE)]);
    sandbox.run("fpp-units deps . -o deps.mk").exits(0);
    sandbox.edit("state.f90", "  unit ::", "  use other\n  unit ::");
    sandbox.write("other.f90", "module other\n  use state\nend module\n");
    sandbox.run("fpp-units deps . -o deps.mk").exits(1).says("module-cycle");
    assert!(!sandbox.has("deps.mk"));
}
