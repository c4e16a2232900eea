//! Parses text held in memory, and shows parts of the result as short strings.

use std::sync::Arc;

use fpp_units_diagnostics::{Code, SourceFile, Sources};
use fpp_units_parser::tree::{
    Arguments, ExprId, ExprKind, Node, ScopingUnit, StatementKind, StmtId, Tree,
};
use fpp_units_parser::{Form, IncludeKind, Includes, Options, Parsed, TextSpan, parse};

pub(crate) const FIXED: Form = Form::Fixed { line_length: Some(72) };

struct Files(Vec<Arc<SourceFile>>);

impl Includes for Files {
    fn find(&self, name: &[u8], _: IncludeKind, _: &SourceFile) -> Option<Arc<SourceFile>> {
        self.0.iter().find(|file| file.path().as_os_str().as_encoded_bytes() == name).cloned()
    }
}

/// Parses `text` as the file `main`, which can include itself and `others`.
pub(crate) fn parse_with(
    text: impl AsRef<[u8]>,
    options: &Options,
    others: &[(&str, &str)],
) -> Parsed {
    let sources = Sources::default();
    let main = sources.add("main", text.as_ref().to_vec());
    let others = others.iter().map(|(name, text)| sources.add(name, text.as_bytes().to_vec()));
    let files = Files(others.chain([Arc::clone(&main)]).collect());
    parse(main, options, &files)
}

pub(crate) fn free(text: impl AsRef<[u8]>) -> Parsed {
    parse_with(text, &Options::default(), &[])
}

pub(crate) fn fixed(text: impl AsRef<[u8]>) -> Parsed {
    parse_with(text, &Options { form: FIXED, ..Options::default() }, &[])
}

pub(crate) fn with_cpp() -> Options {
    Options { cpp: true, ..Options::default() }
}

#[track_caller]
pub(crate) fn clean(parsed: Parsed) -> Parsed {
    assert_eq!(messages(&parsed), [""; 0]);
    parsed
}

pub(crate) fn messages(parsed: &Parsed) -> Vec<&str> {
    parsed.faults.iter().map(|fault| fault.message.as_str()).collect()
}

pub(crate) fn codes(parsed: &Parsed) -> Vec<Code> {
    parsed.faults.iter().map(|fault| fault.code).collect()
}

pub(crate) fn fault_lines(parsed: &Parsed) -> Vec<u32> {
    let source = parsed.expansion.source();
    parsed.faults.iter().map(|fault| source.position(fault.span.start).line).collect()
}

pub(crate) fn text_at(parsed: &Parsed, span: TextSpan) -> String {
    String::from_utf8_lossy(&parsed.expansion.text()[span.range()]).into_owned()
}

pub(crate) fn ids(parsed: &Parsed) -> impl Iterator<Item = StmtId> {
    (0..parsed.tree.statements.len() as u32).map(StmtId)
}

/// Each statement as one line of free form.
pub(crate) fn lines(parsed: &Parsed) -> Vec<String> {
    let line = |id| String::from_utf8_lossy(&parsed.code(id, parsed.tree[id].span)).into_owned();
    ids(parsed).map(line).collect()
}

/// The name of an enum's variant.
pub(crate) fn variant(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphanumeric).collect()
}

pub(crate) fn kinds(parsed: &Parsed) -> Vec<String> {
    parsed.tree.statements.iter().map(|statement| variant(&statement.kind)).collect()
}

/// The right side of the assignment at `index`.
pub(crate) fn assigned(parsed: &Parsed, index: usize) -> String {
    match parsed.tree.statements[index].kind {
        StatementKind::Assignment { value, .. } => show(&parsed.tree, value),
        ref other => panic!("not an assignment: {other:?}"),
    }
}

fn items(tree: &Tree, list: Arguments) -> impl Iterator<Item = ExprId> {
    tree[list].iter().map(|item| item.value)
}

pub(crate) fn operands(tree: &Tree, id: ExprId) -> Vec<ExprId> {
    match &tree[id].kind {
        ExprKind::Call { arguments, .. } | ExprKind::Array { values: arguments, .. } => {
            items(tree, *arguments).collect()
        }
        ExprKind::Apply { base, arguments } | ExprKind::Coindex { base, arguments } => {
            [*base].into_iter().chain(items(tree, *arguments)).collect()
        }
        ExprKind::Component { base: only, .. }
        | ExprKind::Parenthesized(only)
        | ExprKind::Unary { operand: only, .. }
        | ExprKind::Multiple(only)
        | ExprKind::Passed { value: only, .. } => vec![*only],
        ExprKind::Complex(left, right)
        | ExprKind::Binary { left, right, .. }
        | ExprKind::Repeat { count: left, value: right } => vec![*left, *right],
        ExprKind::Conditional { condition, then, otherwise } => vec![*condition, *then, *otherwise],
        ExprKind::Range { lower, upper, stride } => {
            [*lower, *upper, *stride].into_iter().flatten().collect()
        }
        ExprKind::ImpliedDo(implied) => {
            let control = implied.control;
            let bounds = [control.variable, control.first, control.last];
            items(tree, implied.items).chain(bounds).chain(control.step).collect()
        }
        _ => Vec::new(),
    }
}

/// An expression in prefix form.
pub(crate) fn show(tree: &Tree, id: ExprId) -> String {
    let text = |text| String::from_utf8_lossy(&tree[text]).into_owned();
    let head = match &tree[id].kind {
        ExprKind::Integer { digits, kind } | ExprKind::Real { digits, kind } => {
            return text(*digits) + &kind.map(|kind| format!("_{kind}")).unwrap_or_default();
        }
        ExprKind::Character(value, _) | ExprKind::Hollerith(value) => {
            return format!("<{}>", text(*value));
        }
        ExprKind::Name(name) => return name.to_string(),
        ExprKind::Polymorphic(name) => return format!("'{name}"),
        ExprKind::Call { name, .. } => name.name.to_string(),
        ExprKind::Component { name, .. } => format!("%{}", name.name),
        ExprKind::Unary { operator, .. } | ExprKind::Binary { operator, .. } => {
            format!("{operator:?}")
        }
        other => variant(other),
    };
    let parts: Vec<_> = operands(tree, id).into_iter().map(|operand| show(tree, operand)).collect();
    if parts.is_empty() { head } else { format!("({head} {})", parts.join(" ")) }
}

/// The nesting of a file by statement numbers: units in braces, constructs in parentheses.
pub(crate) fn outline(tree: &Tree) -> String {
    let mut words = Vec::new();
    tree.program_units.iter().for_each(|unit| outline_unit(unit, &mut words));
    words.join(" ")
}

fn number(id: StmtId) -> String {
    id.0.to_string()
}

fn outline_unit(unit: &ScopingUnit, words: &mut Vec<String>) {
    words.push("{".into());
    words.extend(unit.heading.map(number));
    outline_body(&unit.body, words);
    words.extend(unit.contains.map(number));
    unit.subprograms.iter().for_each(|unit| outline_unit(unit, words));
    words.extend(unit.end.map(number));
    words.push("}".into());
}

fn outline_body(body: &[Node], words: &mut Vec<String>) {
    for node in body {
        match node {
            Node::Statement(id) => words.push(number(*id)),
            Node::InterfaceBody(unit) => outline_unit(unit, words),
            Node::Construct(construct) => {
                for (index, arm) in construct.arms.iter().enumerate() {
                    words.extend([if index == 0 { "(" } else { "|" }.into(), number(arm.opener)]);
                    outline_body(&arm.body, words);
                }
                words.extend(construct.end.map(number));
                words.push(")".into());
            }
        }
    }
}
