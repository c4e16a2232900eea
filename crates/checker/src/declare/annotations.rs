//! Comment annotations: which entities each one speaks of.

use fpp_units_diagnostics::{Code, Diagnostic, Severity};
use fpp_units_parser::tree::{
    Anchor, Annotation, AnnotationKind, AttributeKind, Construct, Declarator, Ident, Marker, Node,
    ScopingUnit, StatementKind, StmtId,
};

use super::Declarer;
use crate::faults::{Faults, nearest};
use crate::options::Mode;
use crate::symbols::{EntityId, Flags, ProcedureForm, ScopeId, ScopeKind};

/// Whether a comment counts as an annotation in this run.
pub(crate) fn is_read(annotation: &Annotation, mode: &Mode) -> bool {
    annotation.marker == Marker::Equals || mode.infer
}

fn names_of(declarators: &[Declarator]) -> Vec<Ident> {
    declarators.iter().map(|it| it.name).collect()
}

fn node_extent(node: &Node) -> Option<(StmtId, StmtId)> {
    match node {
        Node::Statement(id) => Some((*id, *id)),
        Node::Construct(construct) => Some(construct_extent(construct)),
        Node::InterfaceBody(unit) => unit.heading.zip(unit.end.or(unit.heading)),
    }
}

fn construct_extent(construct: &Construct) -> (StmtId, StmtId) {
    let first = construct.arms[0].opener;
    let last_arm = construct
        .arms
        .last()
        .map(|arm| arm.body.last().and_then(node_extent).map_or(arm.opener, |it| it.1));
    (first, construct.end.or(last_arm).unwrap_or(first))
}

/// The first and the last statement of a scoping unit.
pub(crate) fn extent(unit: &ScopingUnit) -> Option<(StmtId, StmtId)> {
    // After a syntax error the parts may come in any order.
    let nodes = [unit.body.first(), unit.body.last()].into_iter().flatten().filter_map(node_extent);
    let subprograms = unit
        .subprograms
        .first()
        .and_then(extent)
        .into_iter()
        .chain(unit.subprograms.iter().skip(1).next_back().and_then(extent));
    let own = [unit.heading, unit.contains, unit.end].into_iter().flatten().map(|id| (id, id));
    own.chain(nodes).chain(subprograms).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Declarer<'_> {
    /// Notes the statements after the opener of a type or block, which stand in `scope`.
    pub(super) fn note_extent(&mut self, construct: &Construct, scope: ScopeId) {
        if !self.tree.annotations.is_empty() {
            let (opener, last) = construct_extent(construct);
            self.extents.push((StmtId(opener.0 + 1), last, scope));
        }
    }

    pub(super) fn apply_annotations(&mut self, unit: &ScopingUnit) {
        let tree = self.tree;
        let Some((first, last)) = extent(unit).filter(|_| !tree.annotations.is_empty()) else {
            return;
        };
        let mut scopes = vec![ScopeId::ROOT; (last.0 - first.0 + 1) as usize];
        for &(from, to, scope) in &self.extents {
            if let Some(run) = scopes.get_mut(
                from.0.saturating_sub(first.0) as usize..=to.0.saturating_sub(first.0) as usize,
            ) {
                run.fill(scope);
            }
        }
        let anchor = |annotation: &Annotation| match annotation.anchor {
            Anchor::Trailing(id) | Anchor::Before(id) => id,
            Anchor::EndOfFile => StmtId(u32::MAX),
        };
        let from = tree.annotations.partition_point(|annotation| anchor(annotation) < first);
        let own =
            tree.annotations[from..].iter().take_while(|annotation| anchor(annotation) <= last);
        for annotation in own.filter(|annotation| is_read(annotation, self.mode)) {
            let rest = &scopes[(anchor(annotation).0 - first.0) as usize..];
            self.annotation(annotation, anchor(annotation), rest);
        }
    }

    /// `scopes` are those of the statements from `anchor` on.
    fn annotation(&mut self, annotation: &Annotation, anchor: StmtId, scopes: &[ScopeId]) {
        self.table.header.annotated = true;
        self.out.involves_units = true;
        let AnnotationKind::Entities { unit, names } = &annotation.kind else { return };
        let scope = scopes[0];
        let implied = names.is_empty().then(|| self.declared_next(anchor, scopes));
        let names = implied.as_ref().unwrap_or(names);
        if names.is_empty() {
            let message = "this annotation has no `::` and no declaration follows it in its scope";
            return self.fail(Code::InvalidAnnotation, annotation.span, message);
        }
        let unit = self.given_unit(scope, *unit, true);
        for &name in names {
            let Some(id) = self.annotated_entity(scope, name) else {
                self.names_nothing(scope, name, annotation.marker);
                continue;
            };
            self.give_unit(id, unit.clone());
            for twin in self.statement_function_twins(id) {
                self.give_unit(twin, unit.clone());
            }
        }
    }

    /// The names of the first declaration from `anchor` on in its scope.
    fn declared_next(&self, anchor: StmtId, scopes: &[ScopeId]) -> Vec<Ident> {
        let statements = (anchor.0..).zip(scopes).take_while(|(_, scope)| **scope >= scopes[0]);
        let mut own = statements.filter(|(_, scope)| **scope == scopes[0]);
        let names = own.find_map(|(id, _)| match &self.tree[StmtId(id)].kind {
            StatementKind::Declaration(declaration) => Some(names_of(&declaration.entities)),
            StatementKind::Attribute(statement)
                if matches!(statement.attribute.kind, AttributeKind::Dimension(_)) =>
            {
                Some(names_of(&statement.entities))
            }
            StatementKind::Parameter(constants) => Some(names_of(constants)),
            StatementKind::Common(groups) => {
                Some(groups.iter().flat_map(|group| names_of(&group.members)).collect())
            }
            StatementKind::Function(heading) => Some(vec![heading.result.unwrap_or(heading.name)]),
            _ => None,
        });
        names.unwrap_or_default()
    }

    fn annotated_entity(&self, scope: ScopeId, ident: Ident) -> Option<EntityId> {
        let outermost = self.table.scoping_unit(scope);
        let mut scopes = self.table.ancestors(scope).take_while(|&it| it >= outermost);
        scopes.find_map(|scope| self.table.local(scope, ident.name)).or_else(|| {
            // A function's own name stands for its result.
            let function = &self.table[self.table[outermost].owner?];
            self.table.local(
                outermost,
                function.procedure().filter(|_| function.name == ident.name)?.result?,
            )
        })
    }

    /// The dummies and results of statement functions that take their unit from `id`.
    fn statement_function_twins(&self, id: EntityId) -> Vec<EntityId> {
        let entity = &self.table[id];
        if !self.has_statement_functions || self.table[entity.scope].kind == ScopeKind::Type {
            return Vec::new();
        }
        let functions =
            self.table[entity.scope].members.iter().map(|&member| &self.table[member]).filter(
                |member| {
                    member
                        .procedure()
                        .is_some_and(|heading| heading.form == ProcedureForm::StatementFunction)
                },
            );
        functions.filter_map(|function| self.table.local(function.inner?, entity.name)).collect()
    }

    fn names_nothing(&mut self, scope: ScopeId, ident: Ident, marker: Marker) {
        let members = self.table[scope].members.iter().map(|&id| &self.table[id]);
        let names =
            members.filter(|it| it.is_data() && !it.is(Flags::FAULTY)).map(|it| it.name.as_str());
        let help = match nearest(ident.name.as_str(), names) {
            Some(near) => format!("did you mean {near}?"),
            None => "an annotation stands in the scope that declares its names; for a \
                component, inside the type"
                .to_owned(),
        };
        let message = format!("this scope declares nothing named {}", self.file.spelling(ident));
        // After another marker it may well be prose that happens to parse.
        let severity = if marker == Marker::Equals { Severity::Error } else { Severity::Note };
        self.report(
            Diagnostic::new(severity, Code::InvalidAnnotation, self.file.at(ident.span), message)
                .help(help),
        );
    }
}
