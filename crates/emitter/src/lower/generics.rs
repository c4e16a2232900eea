//! Moves specific procedures from their generics to the aliases for their units.

use std::collections::HashSet;

use fpp_units_checker::facts::{Alias, MovedSpecific};
use fpp_units_parser::tree::{
    DesignationKind, Ended, GenericStatement, Ident, StatementKind, StmtId, Tree,
};
use indexmap::IndexMap;

use crate::Emitter;
use crate::names::shortened;
use crate::patch::Side;

/// The name of an alias. That of an operator or of assignment is a name too.
pub(super) fn alias_name(alias: &Alias) -> String {
    shortened(
        &format!("fpp_{}", alias.generic),
        &format!("_{:012x}", (alias.hash ^ alias.hash >> 48) & 0xffff_ffff_ffff),
    )
}

/// The alias of a type-bound operator is an operator, since its passed object may be any
/// expression.
pub(super) fn alias_operator(alias: &Alias) -> String {
    let letters = std::iter::successors(Some(alias.hash), |rest| Some(rest / 26));
    format!(
        ".fpp{}.",
        letters.take(11).map(|rest| char::from(b'a' + (rest % 26) as u8)).collect::<String>()
    )
}

/// The alias that each moved specific goes to, by where its name starts.
type Moves<'a> = IndexMap<u32, &'a Alias>;

pub(super) fn move_specifics(emitter: &mut Emitter, moved: &[MovedSpecific]) {
    let mut generics: IndexMap<StmtId, Moves> = IndexMap::new();
    for specific in moved {
        generics.entry(specific.generic).or_default().insert(specific.name.start, &specific.alias);
    }
    let is_unconditional =
        |specific: &&MovedSpecific| !emitter.file.tree[specific.statement].conditional;
    let unconditional: HashSet<&Alias> =
        moved.iter().filter(is_unconditional).map(|specific| &specific.alias).collect();
    let mut published = HashSet::new();
    for (id, moves) in generics {
        let scope = emitter.patch.outline().scope(id);
        let in_module = scope.unit.heading.is_some_and(|heading| {
            matches!(emitter.file.tree[heading].kind, StatementKind::Module(_))
        });
        let last = match &emitter.file.tree[id].kind {
            StatementKind::Generic(statement) if is_type_bound(&emitter.file.tree, id) => {
                let access = if in_module { ", public" } else { "" };
                let spell = |alias: &Alias| binding_name(statement, alias);
                split_statement(emitter, id, statement, &moves, access, spell);
                continue;
            }
            StatementKind::Generic(statement) => {
                split_statement(emitter, id, statement, &moves, "", alias_name);
                id
            }
            _ => split_block(emitter, id, &moves),
        };
        for &alias in
            moves.values().filter(|&&alias| in_module && published.insert((scope.first, alias)))
        {
            let text = format!("public :: {}", alias_name(alias));
            let conditional = !unconditional.contains(alias);
            emitter.patch.insert(last, Side::After, conditional, text.as_bytes());
        }
    }
}

fn binding_name(statement: &GenericStatement, alias: &Alias) -> String {
    match statement.designation.kind {
        DesignationKind::Operator(_) => format!("operator({})", alias_operator(alias)),
        _ => alias_name(alias),
    }
}

fn is_type_bound(tree: &Tree, generic: StmtId) -> bool {
    let mut earlier =
        tree.statements[..generic.0 as usize].iter().rev().map(|statement| &statement.kind);
    let opener = earlier.find(|kind| {
        !matches!(
            kind,
            StatementKind::Procedure(_)
                | StatementKind::Generic(_)
                | StatementKind::Final(_)
                | StatementKind::Access { .. }
        )
    });
    matches!(opener, Some(StatementKind::Contains))
}

/// The names, joined by commas, that go to each alias; `None` has those that stay.
fn by_alias<'a>(
    emitter: &Emitter,
    names: impl Iterator<Item = Ident>,
    moves: &Moves<'a>,
) -> IndexMap<Option<&'a Alias>, String> {
    let mut lists: IndexMap<Option<&Alias>, Vec<String>> = IndexMap::new();
    for name in names {
        lists
            .entry(moves.get(&name.span.start).copied())
            .or_default()
            .push(emitter.file.spelling(name));
    }
    lists.into_iter().map(|(alias, names)| (alias, names.join(", "))).collect()
}

/// Makes one GENERIC statement for each alias, and one for the specifics that stay.
fn split_statement(
    emitter: &mut Emitter,
    id: StmtId,
    statement: &GenericStatement,
    moves: &Moves,
    access: &str,
    spell: impl Fn(&Alias) -> String,
) {
    let head = emitter.file.code(id, emitter.file.tree[id].span.to(statement.designation.span));
    let lists = by_alias(emitter, statement.specifics.iter().copied(), moves);
    let line = |(alias, names): (Option<&Alias>, String)| match alias {
        Some(alias) => format!("generic{access} :: {} => {names}", spell(alias)),
        None => format!("{} => {names}", String::from_utf8_lossy(&head)),
    };
    emitter.patch.replace_statement(id, &lists.into_iter().map(line).collect::<Vec<_>>());
}

/// Cuts an interface block into several, so that every specific and body stays where it is. Gives
/// the END INTERFACE statement.
fn split_block(emitter: &mut Emitter, opener: StmtId, moves: &Moves) -> StmtId {
    let file = emitter.file;
    let original = String::from_utf8_lossy(&file.code(opener, file.tree[opener].span)).into_owned();
    let mut block = Block { opener, original, current: None, is_started: false };
    let mut id = StmtId(opener.0 + 1);
    while let Some(statement) = file.tree.statements.get(id.0 as usize) {
        let mut last = id;
        match &statement.kind {
            StatementKind::End { what: Ended::Interface, .. } => {
                emitter.patch.replace(id, statement.span, "end interface");
                return id;
            }
            StatementKind::Procedure(procedures) => {
                let lists =
                    by_alias(emitter, procedures.entities.iter().map(|entity| entity.name), moves);
                block.share_out(
                    emitter,
                    id,
                    procedures.entities.first().map(|entity| entity.name),
                    lists,
                );
            }
            StatementKind::Function(heading) | StatementKind::Subroutine(heading) => {
                block.enter(emitter, id, moves.get(&heading.name.span.start).copied());
                last = emitter.patch.outline().scope(id).unit.end.unwrap_or(id);
            }
            _ => {}
        }
        id = StmtId(last.0 + 1);
    }
    opener
}

struct Block<'a> {
    opener: StmtId,
    /// The INTERFACE statement as it was written.
    original: String,
    /// The alias whose block is open; `None` is the generic itself.
    current: Option<&'a Alias>,
    is_started: bool,
}

impl<'a> Block<'a> {
    fn opening(&self, alias: Option<&Alias>) -> String {
        alias.map_or_else(
            || self.original.clone(),
            |alias| format!("interface {}", alias_name(alias)),
        )
    }

    /// Makes `alias` the open block at the statement `id`.
    fn enter(&mut self, emitter: &mut Emitter, id: StmtId, alias: Option<&'a Alias>) {
        let (opener, opening) = (&emitter.file.tree[self.opener], self.opening(alias));
        if alias != self.current && self.is_started {
            for text in ["end interface", &opening] {
                emitter.patch.insert(id, Side::Before, opener.conditional, text.as_bytes());
            }
        } else if alias != self.current {
            emitter.patch.replace(self.opener, opener.span, opening);
        }
        (self.current, self.is_started) = (alias, true);
    }

    /// Splits a PROCEDURE statement whose names go different ways.
    fn share_out(
        &mut self,
        emitter: &mut Emitter,
        id: StmtId,
        first_name: Option<Ident>,
        mut lists: IndexMap<Option<&'a Alias>, String>,
    ) {
        // The generic itself has to be declared even where a conditional statement is left out.
        lists.sort_by_key(|alias, _| alias.is_some());
        let (Some(first_name), Some((&first, _))) = (first_name, lists.first()) else { return };
        self.enter(emitter, id, first);
        if lists.len() == 1 {
            return;
        }
        let statement = &emitter.file.tree[id];
        let keywords = emitter
            .file
            .code(id, fpp_units_parser::TextSpan { end: first_name.span.start, ..statement.span });
        let keywords = String::from_utf8_lossy(keywords.trim_ascii());
        let mut lines = Vec::new();
        for (alias, names) in lists {
            if alias != first {
                lines.extend(["end interface".to_owned(), self.opening(alias)]);
            }
            lines.push(format!("{keywords} {names}"));
            self.current = alias;
        }
        if statement.conditional {
            // Every build must find the same block open after it.
            lines.extend(["end interface".to_owned(), self.opening(first)]);
            self.current = first;
        }
        emitter.patch.replace_statement(id, &lines);
    }
}
