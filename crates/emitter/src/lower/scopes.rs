//! Keeps what unit statements did for their scope besides giving units.
//!
//! A UNIT statement may be all that makes a name local, and a unit's definition may be the only
//! use of a named constant.

use std::collections::HashSet;

use fpp_units_checker::facts::Lowering;
use fpp_units_parser::tree::{
    AttributeKind, Declarator, ExprId, ExprKind, Heading, Ident, Implicit, Node, ScopingUnit,
    StatementKind, StmtId, Tree,
};
use fpp_units_parser::{Name, TextSpan};
use indexmap::IndexMap;

use super::annotations::is_about_units;
use crate::patch::Side;
use crate::{Emitter, Reader};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ImplicitType {
    None,
    Real,
    Integer,
    Written(StmtId, TextSpan),
}

/// The implicit type of each letter.
#[derive(Clone, Copy)]
struct Rules([ImplicitType; 26]);

impl Rules {
    fn standard() -> Rules {
        let is_integer = |index: usize| (b'i'..=b'n').contains(&(b'a' + index as u8));
        Rules(std::array::from_fn(|index| {
            if is_integer(index) { ImplicitType::Integer } else { ImplicitType::Real }
        }))
    }

    fn apply(&mut self, id: StmtId, implicit: &Implicit) {
        match implicit {
            Implicit::None { types: true } => self.0.fill(ImplicitType::None),
            Implicit::None { types: false } => {}
            Implicit::Rules(rules) => {
                for rule in rules {
                    let is_listed = |letter: u8| {
                        rule.letters.iter().any(|&(first, last)| (first..=last).contains(&letter))
                    };
                    for (_, slot) in
                        (b'a'..).zip(&mut self.0).filter(|(letter, _)| is_listed(*letter))
                    {
                        *slot = ImplicitType::Written(id, rule.type_spec.span);
                    }
                }
            }
        }
    }

    fn of(&self, name: Name) -> ImplicitType {
        let index = name.as_str().bytes().next().and_then(|letter| letter.checked_sub(b'a'));
        index
            .and_then(|index| self.0.get(usize::from(index)).copied())
            .unwrap_or(ImplicitType::Real)
    }
}

pub(super) fn keep_side_effects(emitter: &mut Emitter, lowering: &Lowering) {
    let erased = lowering.erased_names.iter().map(|name| name.span.end).collect();
    let mut walk =
        Walk { tree: &emitter.file.tree, emitter, erased, erased_uses: &lowering.erased_uses };
    for unit in &walk.tree.program_units {
        walk.unit(unit, None);
    }
}

/// The last statement that has to come before every declaration.
pub(super) fn end_of_implicit_part(tree: &Tree, body: &[Node]) -> Option<StmtId> {
    statements(body).rfind(|&id| {
        matches!(
            tree[id].kind,
            StatementKind::Use(_) | StatementKind::Import(_) | StatementKind::Implicit(_)
        )
    })
}

/// Those that stand directly in `body`.
pub(super) fn statements(body: &[Node]) -> impl DoubleEndedIterator<Item = StmtId> {
    body.iter().filter_map(|node| match node {
        Node::Statement(id) => Some(*id),
        _ => None,
    })
}

struct Walk<'e, 'a> {
    emitter: &'e mut Emitter<'a>,
    tree: &'a Tree,
    /// Where the items of USE statements that name units end.
    erased: HashSet<u32>,
    /// The USE statements that go altogether.
    erased_uses: &'e [StmtId],
}

impl Walk<'_, '_> {
    fn unit(&mut self, unit: &ScopingUnit, host: Option<Rules>) {
        let tree = self.tree;
        let mut rules = host.unwrap_or_else(Rules::standard);
        for id in statements(&unit.body) {
            if let StatementKind::Implicit(implicit) = &tree[id].kind {
                rules.apply(id, implicit);
            }
        }
        let heading = unit.heading.map(|heading| &tree[heading].kind);
        let is_module =
            matches!(heading, Some(StatementKind::Module(_) | StatementKind::Submodule(_)));
        if is_module || host.is_some() || !unit.subprograms.is_empty() {
            let headings = unit
                .subprograms
                .iter()
                .filter_map(|subprogram| heading_of(tree, subprogram.heading?));
            let own = unit.heading.and_then(|heading| heading_of(tree, heading));
            let declared =
                headings.map(|heading| heading.name).chain(own.into_iter().flat_map(heading_names));
            self.declare_variables(&unit.body, rules, declared);
        }
        if !is_module && self.emitter.reader == Reader::Compiler {
            self.use_constants(unit);
        }
        self.blocks(&unit.body, rules);
        for subprogram in &unit.subprograms {
            self.unit(subprogram, Some(rules));
        }
    }

    fn blocks(&mut self, body: &[Node], rules: Rules) {
        for node in body {
            let Node::Construct(construct) = node else { continue };
            for arm in &construct.arms {
                if matches!(self.tree[arm.opener].kind, StatementKind::Block) {
                    self.declare_variables(&arm.body, rules, std::iter::empty());
                }
                self.blocks(&arm.body, rules);
            }
        }
    }

    /// Gives a type declaration to each variable that only a UNIT statement declares.
    fn declare_variables(
        &mut self,
        body: &[Node],
        rules: Rules,
        declared: impl Iterator<Item = Ident>,
    ) {
        let tree = self.tree;
        let mut unit_statements =
            statements(body).filter_map(|id| Some((id, unit_statement(tree, id)?))).peekable();
        if unit_statements.peek().is_none() {
            return;
        }
        let mut declared: HashSet<Name> =
            declared.chain(declared_names(tree, body)).map(|ident| ident.name).collect();
        let implicit_part = end_of_implicit_part(tree, body);
        for (id, entities) in unit_statements {
            let mut by_type: IndexMap<ImplicitType, Vec<String>> = IndexMap::new();
            for entity in entities.iter().filter(|entity| declared.insert(entity.name.name)) {
                by_type
                    .entry(rules.of(entity.name.name))
                    .or_default()
                    .push(self.emitter.file.spelling(entity.name));
            }
            for (implicit, names) in by_type {
                let type_spec = match implicit {
                    ImplicitType::None => continue,
                    ImplicitType::Real => b"real".to_vec(),
                    ImplicitType::Integer => b"integer".to_vec(),
                    ImplicitType::Written(statement, span) => {
                        self.emitter.patch.lowered(statement, span)
                    }
                };
                self.declare(
                    id,
                    implicit_part,
                    &[&type_spec, b" :: ".as_slice(), names.join(", ").as_bytes()].concat(),
                );
            }
        }
    }

    /// Mentions the named constants that only unit definitions use, lest the compiler warn of them.
    /// A type that nothing uses draws no warning and makes no code.
    fn use_constants(&mut self, unit: &ScopingUnit) {
        let tree = self.tree;
        let mut definitions = statements(&unit.body)
            .filter(|&id| matches!(tree[id].kind, StatementKind::UnitDefinitions(_)));
        let (Some(first), Some(end)) = (definitions.next(), unit.contains.or(unit.end)) else {
            return;
        };
        let definitions: Vec<StmtId> =
            std::iter::once(first).chain(definitions).filter(|&id| !tree[id].conditional).collect();
        let constants: HashSet<Name> =
            statements(&unit.body).flat_map(|id| self.constants_of(id)).collect();
        let mut unused: IndexMap<Name, String> = definitions
            .iter()
            .flat_map(|&id| self.designators_in(id))
            .filter(|(name, _)| constants.contains(name))
            .collect();
        let Some(&last) = definitions
            .last()
            .filter(|_| !unused.is_empty() && !self.emitter.names.is_hidden("kind"))
        else {
            return;
        };
        let start = self.emitter.patch.outline().scope(first).first;
        for id in (start.0..end.0).map(StmtId).filter(|&id| !is_about_units(&tree[id].kind)) {
            names_in(tree, id).for_each(|name| _ = unused.swap_remove(&name));
        }
        if !unused.is_empty() {
            let kinds: Vec<String> = unused.values().map(|part| format!("kind({part})")).collect();
            let name = self.emitter.names.fresh("fpp_used");
            let text = format!("type {name}; integer :: i({}); end type", kinds.join("+"));
            self.declare(last, end_of_implicit_part(tree, &unit.body), text.as_bytes());
        }
    }

    /// The names in a statement. A structure has no kind, so it comes with a component: the whole
    /// designator follows its parts.
    fn designators_in(&self, id: StmtId) -> impl Iterator<Item = (Name, String)> {
        self.tree.expressions_of(id).filter_map(|expr| designator(self.tree, expr))
    }

    /// The named constants that a statement declares, and what else it lists after ONLY.
    fn constants_of(&self, id: StmtId) -> Vec<Name> {
        let names =
            |entities: &[Declarator]| entities.iter().map(|entity| entity.name.name).collect();
        match &self.tree[id].kind {
            StatementKind::Parameter(entities) => names(entities),
            StatementKind::Declaration(declaration)
                if declaration
                    .attributes
                    .iter()
                    .any(|attribute| matches!(attribute.kind, AttributeKind::Parameter)) =>
            {
                names(&declaration.entities)
            }
            StatementKind::Use(statement) if !self.erased_uses.contains(&id) => {
                let kept = statement
                    .items
                    .iter()
                    .filter(|item| !self.erased.contains(&item.remote.span.end));
                kept.filter_map(|item| match item.local.unwrap_or(item.remote).kind {
                    fpp_units_parser::tree::DesignationKind::Name(name) => Some(name),
                    _ => None,
                })
                .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Adds a declaration where the erased statement `id` stood, or as soon after as one may.
    fn declare(&mut self, id: StmtId, implicit_part: Option<StmtId>, text: &[u8]) {
        let conditional = self.tree[id].conditional;
        match implicit_part.filter(|&last| last > id) {
            Some(last) => self.emitter.patch.insert(last, Side::After, conditional, text),
            None => self.emitter.patch.insert(id, Side::Before, conditional, text),
        }
    }
}

fn names_in(tree: &Tree, id: StmtId) -> impl Iterator<Item = Name> {
    tree.expressions_of(id).filter_map(|expr| match tree[expr].kind {
        ExprKind::Name(name) => Some(name),
        _ => None,
    })
}

/// The first name and the text of a name with any components.
fn designator(tree: &Tree, mut expr: ExprId) -> Option<(Name, String)> {
    let mut components = String::new();
    loop {
        match tree[expr].kind {
            ExprKind::Name(name) => return Some((name, format!("{name}{components}"))),
            ExprKind::Component { base, name } => {
                components = format!("%{}{components}", name.name);
                expr = base;
            }
            _ => return None,
        }
    }
}

fn unit_statement(tree: &Tree, id: StmtId) -> Option<&[Declarator]> {
    match &tree[id].kind {
        StatementKind::Attribute(statement)
            if matches!(statement.attribute.kind, AttributeKind::Unit(_)) =>
        {
            Some(&statement.entities)
        }
        _ => None,
    }
}

pub(super) fn heading_of(tree: &Tree, id: StmtId) -> Option<&Heading> {
    match &tree[id].kind {
        StatementKind::Function(heading)
        | StatementKind::Subroutine(heading)
        | StatementKind::Entry(heading) => Some(heading),
        _ => None,
    }
}

pub(super) fn heading_names(heading: &Heading) -> impl Iterator<Item = Ident> {
    heading.dummies.iter().flatten().copied().chain([heading.name]).chain(heading.result)
}

/// The names that are local to `body` without any UNIT statement.
pub(super) fn declared_names(tree: &Tree, body: &[Node]) -> Vec<Ident> {
    let mut names = Vec::new();
    let of =
        |entities: &[Declarator]| entities.iter().map(|entity| entity.name).collect::<Vec<_>>();
    for id in statements(body).filter(|&id| !is_about_units(&tree[id].kind)) {
        match &tree[id].kind {
            StatementKind::Declaration(declaration) => names.extend(of(&declaration.entities)),
            StatementKind::Procedure(declaration) => names.extend(of(&declaration.entities)),
            StatementKind::Attribute(statement)
                if !matches!(
                    statement.attribute.kind,
                    AttributeKind::Volatile | AttributeKind::Asynchronous
                ) =>
            {
                names.extend(of(&statement.entities))
            }
            StatementKind::Parameter(entities) => names.extend(of(entities)),
            StatementKind::Common(groups) => {
                names.extend(groups.iter().flat_map(|group| of(&group.members)))
            }
            StatementKind::CrayPointer(pairs) => {
                names.extend(pairs.iter().map(|(_, pointee)| pointee.name))
            }
            StatementKind::Entry(heading) => names.extend(heading_names(heading)),
            _ => {}
        }
    }
    names
}
