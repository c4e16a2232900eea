//! Removes UNIT definitions, attributes and statements, and ABSTRACT and EXCLUDE statements.

use fpp_units_parser::tree::{Attribute, AttributeKind, Declarator, StatementKind, StmtId};

use crate::{Emitter, Reader};

pub(super) fn erase(emitter: &mut Emitter) {
    for (id, statement) in (0..).map(StmtId).zip(&emitter.file.tree.statements) {
        match &statement.kind {
            StatementKind::Declaration(declaration) => {
                erase_attribute(emitter, id, &declaration.attributes, &declaration.entities)
            }
            StatementKind::Procedure(declaration) => {
                erase_attribute(emitter, id, &declaration.attributes, &declaration.entities)
            }
            kind if is_about_units(kind) => erase_statement(emitter, id),
            _ => {}
        }
    }
}

/// Whether a statement has no meaning without units.
pub(super) fn is_about_units(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::UnitDefinitions(_) => true,
        StatementKind::Attribute(statement) => matches!(
            statement.attribute.kind,
            AttributeKind::Unit(_) | AttributeKind::Abstract | AttributeKind::Exclude(_)
        ),
        _ => false,
    }
}

pub(super) fn erase_statement(emitter: &mut Emitter, id: StmtId) {
    if emitter.reader == Reader::Maintainer {
        let code = emitter.file.code(id, emitter.file.tree[id].span);
        emitter.patch.comment(id, [b" ".as_slice(), &crate::layout::squeezed(&code)].concat());
    }
    emitter.patch.erase_statement(id);
}

fn erase_attribute(
    emitter: &mut Emitter,
    id: StmtId,
    attributes: &[Attribute],
    entities: &[Declarator],
) {
    let file = emitter.file;
    for attribute in
        attributes.iter().filter(|attribute| matches!(attribute.kind, AttributeKind::Unit(_)))
    {
        emitter.patch.blank(id, attribute.span);
        if emitter.reader == Reader::Maintainer {
            let code = crate::layout::squeezed(&file.code(id, attribute.span));
            let unit = code.strip_prefix(b",").unwrap_or(&code).trim_ascii();
            let names: Vec<String> =
                entities.iter().map(|entity| file.spelling(entity.name)).collect();
            emitter.patch.comment(id, [b" ", unit, b" :: ", names.join(", ").as_bytes()].concat());
        }
    }
}
