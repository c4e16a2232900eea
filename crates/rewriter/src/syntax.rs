//! Questions about a syntax tree that several rewrites ask.

use fpp_units_parser::tree::{
    Attribute, AttributeKind, Declarator, ExprKind, Statement, StatementKind, StmtId,
};
use fpp_units_parser::{Name, Parsed, TextSpan};

pub(crate) fn statements(file: &Parsed) -> impl Iterator<Item = (StmtId, &Statement)> {
    (0..).map(StmtId).zip(&file.tree.statements)
}

/// The statement that holds `span`: the action, if that of a one-line IF holds it.
pub(crate) fn statement_at(file: &Parsed, span: TextSpan) -> StmtId {
    let after = file.tree.statements.partition_point(|it| it.span.start <= span.start);
    StmtId(after.saturating_sub(1) as u32)
}

/// The names in the expressions of a statement, those of components included.
pub(crate) fn names_in(file: &Parsed, statement: StmtId) -> impl Iterator<Item = Name> {
    file.tree.expressions_of(statement).filter_map(|expr| match file.tree[expr].kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Call { name, .. } | ExprKind::Component { name, .. } => Some(name.name),
        _ => None,
    })
}

pub(crate) fn code(file: &Parsed, span: TextSpan) -> String {
    String::from_utf8_lossy(file.code(statement_at(file, span), span).trim_ascii()).into_owned()
}

/// The entities that the attributes of a statement apply to.
pub(crate) fn entities(kind: &StatementKind) -> &[Declarator] {
    match kind {
        StatementKind::Declaration(it) => &it.entities,
        StatementKind::Procedure(it) => &it.entities,
        StatementKind::Attribute(it) => &it.entities,
        _ => &[],
    }
}

pub(crate) fn unit_attribute(kind: &StatementKind) -> Option<&Attribute> {
    kind.attributes().iter().find(|it| matches!(it.kind, AttributeKind::Unit(_)))
}

/// `text` in upper case, if that is how the file writes its first keyword.
pub(crate) fn keyword(file: &Parsed, text: &str) -> String {
    let first = file.tree.statements.first().map(|it| &file.expansion.text()[it.span.range()]);
    match first {
        Some([b'A'..=b'Z', b'A'..=b'Z', ..]) => text.to_ascii_uppercase(),
        _ => text.to_owned(),
    }
}

/// Whether a statement stands in one file as it is read: with no macro, and no cpp line within it.
pub(crate) fn is_verbatim(file: &Parsed, statement: StmtId) -> bool {
    let span = file.tree[statement].span;
    let (source, start) = file.expansion.origin(span.start);
    source.bytes()[start as usize..].starts_with(&file.expansion.text()[span.range()])
}

pub(crate) fn in_one_file(file: &Parsed, a: StmtId, b: StmtId) -> bool {
    let origin = |statement: StmtId| file.expansion.origin(file.tree[statement].span.start).0.id();
    origin(a) == origin(b)
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The directives and inactive lines, each with the offset of the empty line that cpp leaves.
pub(crate) fn unread_lines(file: &Parsed) -> impl Iterator<Item = (u32, &[u8])> {
    let text = if file.cpp { file.expansion.text() } else { &[] };
    let lines = text.split_inclusive(|&byte| byte == b'\n').scan(0, |offset, line| {
        Some((std::mem::replace(offset, *offset + line.len() as u32), line))
    });
    lines.filter(|(_, line)| line.trim_ascii().is_empty()).filter_map(|(offset, _)| {
        let (source, at) = file.expansion.origin(offset);
        let (before, after) = source.bytes().split_at_checked(at as usize)?;
        let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |it| it + 1);
        let length = after.iter().take_while(|&&byte| byte != b'\n').count();
        Some((offset, &source.bytes()[start..at as usize + length]))
    })
}
