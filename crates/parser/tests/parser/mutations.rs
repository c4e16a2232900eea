//! Seeded damage to valid text: nothing panics, and the tree keeps its invariants.

use fpp_units_parser::tree::{StatementKind, StmtId};
use fpp_units_parser::{Form, Options, Parsed, parse_format};

use crate::statements::samples;
use crate::support::*;

const EXTRAS: &[&str] = &[
    "#define F(a, b) a/**/b \\\n 'a'",
    "x = F(1,\n2) + __LINE__",
    "#if defined(A) || 1/2",
    "#elif",
    "#else",
    "#endif",
    "#include \"other\"",
    "#line 3 \"f\"",
    "include 'other'",
    "!$ x = &",
    "c$   + 1",
    "end",
    "contains",
    "10 format (2(f8.2u6.1, 3ha'b), dt'x'(1))",
    "!= unit 'a**-2 m :: x",
    "! fpp-units: allow(a)",
    "end if",
    "10 end do",
];
const BYTES: &[u8] = b"()[]'\"&!;,:=*/%.#$\\ \t\r\n\n10h_\0\xE9";

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn damage(&mut self, text: &mut Vec<u8>) {
        let at = self.below(text.len());
        match self.below(3) {
            0 => text[at] = BYTES[self.below(BYTES.len())],
            1 => text.insert(at, BYTES[self.below(BYTES.len())]),
            _ => drop(text.drain(at + 1..text.len().min(at + 1 + self.below(6)))),
        }
    }
}

fn check_invariants(parsed: &Parsed) {
    let tree = &parsed.tree;
    let is_action = |id: &StmtId| {
        use StatementKind::{Forall, If, Where};
        id.0 > 0 && matches!(tree[StmtId(id.0 - 1)].kind, If { .. } | Where { .. } | Forall { .. })
    };
    let mut placed: Vec<_> =
        outline(tree).split(' ').filter_map(|id| id.parse().ok().map(StmtId)).collect();
    placed.sort();
    assert_eq!(placed, ids(parsed).filter(|id| !is_action(id)).collect::<Vec<_>>());
    for id in ids(parsed) {
        let span = tree[id].span;
        let found = parsed.expansion.locate(span);
        assert!(found.start <= found.end);
        assert!(!parsed.code(id, span).is_empty());
        assert!(parsed.code_spans(id).into_iter().all(|piece| span.contains(piece)));
        for expression in tree.expressions_of(id) {
            assert!(span.contains(tree[expression].span));
            assert!(operands(tree, expression).iter().all(|operand| *operand < expression));
        }
    }
}

#[test]
fn damaged_sources_give_sound_trees() {
    let lines: Vec<&str> = samples().map(|(_, text)| text).chain(EXTRAS.iter().copied()).collect();
    let mut random = Random(1);
    for round in 0..20_000 {
        let form = if round % 2 == 0 { Form::Free } else { FIXED };
        let mut text = Vec::new();
        for _ in 0..6 {
            let line = lines[random.below(lines.len())];
            let is_indented =
                form == FIXED && !line.starts_with(['#', '!', '1']) && !line.starts_with("c$");
            text.extend(format!("{}{line}\n", if is_indented { "      " } else { "" }).bytes());
        }
        (0..random.below(8)).for_each(|_| random.damage(&mut text));
        let options =
            Options { form, cpp: round % 3 == 0, backslash: round % 5 == 0, ..Options::default() };
        let check =
            || check_invariants(&parse_with(&text, &options, &[("other", "      real a &")]));
        assert!(std::panic::catch_unwind(check).is_ok(), "{options:?}\n{}", text.escape_ascii());
    }
}

#[test]
fn damaged_formats_give_ranges_within_their_text() {
    let mut random = Random(2);
    for _ in 0..20_000 {
        let mut text = b"(2(1pes12.4e3u6.1, 3ha'b, 'x''y'), dt'x'(1,2), t5, *(i0, :, u))".to_vec();
        (0..=random.below(4)).for_each(|_| random.damage(&mut text));
        match parse_format(&text) {
            Ok(format) => assert!(format.items.iter().all(|item| item.range.end < text.len())),
            Err(error) => assert!(error.offset <= text.len()),
        }
    }
}
