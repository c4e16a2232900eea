//! Takes items out of the lists of USE, PUBLIC, PRIVATE, IMPORT and INTRINSIC statements.

use fpp_units_checker::facts::ErasedName;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Import, StatementKind, StmtId, Tree};

use super::Patch;

impl Patch<'_> {
    /// Takes items out of their lists, and the statement with them if it cannot stand empty.
    pub fn erase_names(&mut self, names: &[ErasedName]) {
        let tree = &self.file.tree;
        let mut erased: Vec<(StmtId, u32)> =
            names.iter().map(|name| (name.statement, name.span.end)).collect();
        erased.sort_unstable();
        let is_erased = |id: StmtId, item: &TextSpan| erased.binary_search(&(id, item.end)).is_ok();
        for run in erased.chunk_by(|a, b| a.0 == b.0) {
            let id = run[0].0;
            let items = items_of(&tree[id].kind);
            let (Some(first), Some(last)) = (items.first(), items.last()) else { continue };
            if !items.iter().all(|item| is_erased(id, item)) {
                erase_items(self, id, &items, |item| is_erased(id, item));
                continue;
            }
            match &tree[id].kind {
                StatementKind::Use(statement) if statement.only => self.blank(id, first.to(*last)),
                StatementKind::Use(statement) => {
                    self.blank(id, TextSpan { start: statement.module.span.end, end: last.end })
                }
                StatementKind::Import(import)
                    if matches!(**import, Import::Names { only: true, .. })
                        && closes_scope(tree, id, &is_erased) =>
                {
                    self.replace(id, tree[id].span, "import, none");
                }
                // Without its list, each of the others would apply to every name.
                _ => self.erase_statement(id),
            }
        }
    }
}

/// Removes some items of a list, but not all, each with one comma.
fn erase_items(
    patch: &mut Patch,
    id: StmtId,
    items: &[TextSpan],
    is_erased: impl Fn(&TextSpan) -> bool,
) {
    let text = patch.file.expansion.text();
    let mut index = 0;
    for run in items.chunk_by(|a, b| is_erased(a) == is_erased(b)) {
        let (before, after) = (items[..index].last(), items.get(index + run.len()));
        index += run.len();
        // The comma that stays is one on the line of a kept item, in case other lines are
        // conditional.
        let ends_with_comma =
            |item: &TextSpan| text[item.end as usize..].trim_ascii_start().starts_with(b",");
        let span = match (before, after) {
            _ if !is_erased(&run[0]) => continue,
            (_, Some(after)) if before.is_none_or(ends_with_comma) => {
                TextSpan { start: run[0].start, end: after.start }
            }
            (Some(before), _) => TextSpan { start: before.end, end: items[index - 1].end },
            (None, _) => continue,
        };
        patch.blank(id, span);
    }
}

fn items_of(kind: &StatementKind) -> Vec<TextSpan> {
    match kind {
        StatementKind::Use(statement) => statement
            .items
            .iter()
            .map(|item| item.local.unwrap_or(item.remote).span.to(item.remote.span))
            .collect(),
        StatementKind::Access { items, .. } => items.iter().map(|item| item.span).collect(),
        StatementKind::Attribute(statement) => {
            statement.entities.iter().map(|entity| entity.span).collect()
        }
        StatementKind::Import(import) => match &**import {
            Import::Names { names, .. } => names.iter().map(|name| name.span).collect(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Whether an emptied `IMPORT, ONLY` is the first of its scope and all the others are emptied too,
/// so that it alone keeps the host's names out.
fn closes_scope(tree: &Tree, id: StmtId, is_erased: &impl Fn(StmtId, &TextSpan) -> bool) -> bool {
    let is_import = |id: &StmtId| {
        tree.statements
            .get(id.0 as usize)
            .is_some_and(|statement| matches!(statement.kind, StatementKind::Import(_)))
    };
    let mut later = (id.0..).map(StmtId).take_while(is_import);
    !id.0.checked_sub(1).is_some_and(|previous| is_import(&StmtId(previous)))
        && later.all(|id| items_of(&tree[id].kind).iter().all(|item| is_erased(id, item)))
}
