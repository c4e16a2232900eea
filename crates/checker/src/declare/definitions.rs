//! UNIT definitions, and the statements that give them attributes.

use std::sync::Arc;

use fpp_units_algebra::Real;
use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{
    self, Attribute, AttributeKind, AttributeStatement, ExprId, Ident, Node, StatementKind, StmtId,
    Tree, UnitDefinition, UnitDefinitions,
};
use fpp_units_parser::{Name, TextSpan};
use rustc_hash::FxHashMap;

use super::Declarer;
use super::linear::{self, Line};
use super::unit_expressions::{Fault, InScope, invalid};
use crate::Dialect;
use crate::faults::{Faults, excerpt};
use crate::symbols::{Entity, EntityKind, Flags, ScopeId};
use crate::units::{
    Base, Definition, Exclusion, Reduction, Unit, UnitName, has_abstract, well_known,
};

/// The ABSTRACT and EXCLUDE statements of a specification part.
fn attribute_statements<'t>(
    tree: &'t Tree,
    body: &'t [Node],
) -> impl Iterator<Item = &'t AttributeStatement> {
    body.iter().filter_map(|node| match node {
        Node::Statement(id) => match &tree[*id].kind {
            StatementKind::Attribute(statement) if is_unit_attribute(&statement.attribute) => {
                Some(&**statement)
            }
            _ => None,
        },
        _ => None,
    })
}

fn is_unit_attribute(attribute: &Attribute) -> bool {
    matches!(attribute.kind, AttributeKind::Abstract | AttributeKind::Exclude(_))
}

impl<'a> Declarer<'a> {
    /// The attributes that later statements give the units of a scope, which definitions need at once.
    fn stated_attributes(
        &mut self,
        scope: ScopeId,
        body: &'a [Node],
        name: Name,
    ) -> Vec<&'a Attribute> {
        let tree = self.tree;
        let stated = self.stated_attributes.entry(scope).or_insert_with(|| {
            let mut by_name = FxHashMap::<Name, Vec<&Attribute>>::default();
            for statement in attribute_statements(tree, body) {
                for entity in &statement.entities {
                    by_name.entry(entity.name.name).or_default().push(&statement.attribute);
                }
            }
            by_name
        });
        stated.get(&name).cloned().unwrap_or_default()
    }

    pub(super) fn unit_definitions(
        &mut self,
        scope: ScopeId,
        id: StmtId,
        statement: &'a UnitDefinitions,
        siblings: &'a [Node],
    ) {
        self.out.involves_units = true;
        if statement.double_colon.is_none()
            && statement.definitions.iter().any(|it| it.value.is_some())
        {
            let fault = self.file.error(
                Code::InvalidDefinition,
                self.tree[id].span,
                "a UNIT definition with `=` needs `::`",
            );
            self.report(fault.help("write `UNIT :: name = ...`"));
        }
        for attribute in &statement.attributes {
            self.check_exclusion_spelling(attribute);
        }
        let owner = Name::new(&self.table.path(scope));
        for (index, definition) in statement.definitions.iter().enumerate() {
            let mut attributes: Vec<&Attribute> = statement.attributes.iter().collect();
            attributes.extend(self.stated_attributes(scope, siblings, definition.name.name));
            self.check_repeats(
                &attributes,
                if index == 0 { 0 } else { statement.attributes.len() },
            );
            let mut base = Base {
                name: definition.name.name,
                owner,
                is_abstract: false,
                exclusion: Exclusion::None,
            };
            for attribute in &attributes {
                match attribute.kind {
                    AttributeKind::Abstract => base.is_abstract = true,
                    AttributeKind::Exclude(tree::Exclusion::Add) => {
                        base.exclusion = base.exclusion.max(Exclusion::Add)
                    }
                    AttributeKind::Exclude(tree::Exclusion::Arithmetic) => {
                        base.exclusion = Exclusion::Arithmetic
                    }
                    AttributeKind::Access(access) => {
                        self.table[scope].access.insert(base.name, access == tree::Access::Public);
                    }
                    _ => {}
                }
            }
            self.define(scope, definition, base);
        }
    }

    /// C502, for the attributes from `first` on.
    fn check_repeats(&mut self, attributes: &[&Attribute], first: usize) {
        for (index, attribute) in attributes.iter().enumerate().skip(first) {
            let is_same = |earlier: &&Attribute| {
                std::mem::discriminant(&earlier.kind) == std::mem::discriminant(&attribute.kind)
            };
            if attributes[..index].iter().any(is_same) {
                return self.fail(
                    Code::InvalidDefinition,
                    attribute.span,
                    "a unit may have an attribute of this kind only once",
                );
            }
        }
    }

    fn check_exclusion_spelling(&mut self, attribute: &Attribute) {
        match attribute.kind {
            AttributeKind::Exclude(tree::Exclusion::Add) => {
                self.only_in(Dialect::N1969, attribute.span, "EXCLUDE_ADD", "EXCLUDE_ARITHMETIC");
            }
            AttributeKind::Exclude(tree::Exclusion::Arithmetic) => {
                self.only_in(Dialect::Ts, attribute.span, "EXCLUDE_ARITHMETIC", "EXCLUDE_ADD");
            }
            _ => {}
        }
    }

    /// C514 and C515.
    pub(super) fn check_unit_statements(&mut self, scope: ScopeId, body: &'a [Node]) {
        for statement in attribute_statements(self.tree, body) {
            self.check_exclusion_spelling(&statement.attribute);
            for Ident { name, span } in statement.entities.iter().map(|entity| entity.name) {
                let entity = self.table.local(scope, name).map(|id| &self.table[id]);
                if !entity
                    .is_some_and(|entity| entity.definition().is_some() || entity.is(Flags::FAULTY))
                {
                    let message = format!(
                        "{} is not a unit that this scope defines",
                        self.file.spelling(Ident { name, span })
                    );
                    self.fail(Code::UnknownUnit, span, message);
                }
            }
        }
    }

    fn define(&mut self, scope: ScopeId, written: &UnitDefinition, id: Base) {
        let name = UnitName { spelling: self.file.spelling(written.name).into(), id };
        let mut definition = Definition { name, product: Unit::of(id), reduction: None };
        let outcome = written
            .value
            .map_or(Ok(()), |value| self.derive(scope, written.name, value, &mut definition));
        self.check_new_unit(scope, written.name);
        if let Some(other) = self.table.local(scope, id.name) {
            let is_unit = self.table[other].definition().is_some();
            return self.table[other].flags.set(Flags::FAULTY, !is_unit);
        }
        self.world.registry.register(&definition);
        let mut entity =
            Entity::new(id.name, EntityKind::Unit(Box::new(definition)), scope, written.name.span);
        entity.flags.set(Flags::FAULTY, outcome.is_err());
        self.table.add(entity);
        self.out.diagnostics.extend(outcome.err().flatten().map(|fault| *fault));
    }

    fn derive(
        &mut self,
        scope: ScopeId,
        ident: Ident,
        value: ExprId,
        definition: &mut Definition,
    ) -> Result<(), Fault> {
        let (file, id, span) = (self.file, definition.name.id, self.tree[value].span);
        let mut names = InScope::new(self, scope, false);
        let line = linear::read(value, &mut names)?;
        let named = names.named;
        let excluded = named.iter().find(|it| it.id.exclusion == Exclusion::Arithmetic);
        if line.is_identity() {
            self.check_composite(&line.product, span, Some(id.is_abstract))?;
            if let Some(excluded) = excluded.filter(|_| id.exclusion != Exclusion::Arithmetic) {
                let message = format!(
                    "{} excludes arithmetic, so a unit that is made from it must too",
                    excluded.spelling
                );
                return Err(invalid(file, span, message)
                    .map(|it| Box::new(it.help("give it the EXCLUDE_ARITHMETIC attribute"))));
            }
            definition.product = line.product;
            return Ok(());
        }
        let refusal = match excluded {
            _ if id.is_abstract || has_abstract(&line.product) => {
                Some("an abstract unit has no conversions".to_owned())
            }
            _ if line.product.is_one() => {
                Some("a conversion cannot start from UNITLESS".to_owned())
            }
            Some(excluded) => Some(format!(
                "{} excludes arithmetic, so nothing converts from it",
                excluded.spelling
            )),
            None => None,
        };
        if let Some(message) = refusal {
            return Err(invalid(file, span, message));
        }
        self.check_composite(&line.product, span, None)?;
        let registry = &self.world.registry;
        let measure = registry.measure(&line.product).and_then(|measure| line.apply(measure));
        let measure = measure.ok_or_else(|| {
            invalid(file, span, "the factor of this conversion is too large or too small")
        })?;
        definition.reduction =
            Some(Arc::new(Reduction { root: registry.root(&line.product), measure }));
        if let [source] = named.as_slice() {
            self.check_direction(ident, source, &line, span);
        }
        Ok(())
    }

    /// C509, C512 and C513. `is_abstract` is what a definition says of the unit.
    pub(super) fn check_composite(
        &self,
        unit: &Unit,
        span: TextSpan,
        is_abstract: Option<bool>,
    ) -> Result<(), Fault> {
        let (registry, file) = (&self.world.registry, self.file);
        let with_help = |message: &str, help: &str| {
            invalid(file, span, message).map(|it| Box::new(it.help(help)))
        };
        let has_concrete = unit.factors().any(|base| !base.is_abstract);
        if unit.is_one() && !self.mode.implicit_units {
            return Err(with_help(
                "no unit is left here once the factors cancel",
                "a pure number needs no unit",
            ));
        }
        match is_abstract {
            Some(false) if has_abstract(unit) => {
                return Err(with_help(
                    "a unit that is made from abstract units must be abstract",
                    "give it the ABSTRACT attribute",
                ));
            }
            Some(true) if !has_abstract(unit) => {
                return Err(invalid(
                    file,
                    span,
                    "an abstract unit must be made from abstract units",
                ));
            }
            _ if has_abstract(unit) && has_concrete && !self.mode.extended => {
                return Err(with_help(
                    "a unit may not mix abstract and concrete units",
                    "--extended allows this",
                ));
            }
            _ if unit.powers().len() < 2 => return Ok(()),
            _ => {}
        }
        if registry.root(unit).is_one() {
            let message = format!("{} is a pure number, not a unit", registry.spell(unit));
            return Err(with_help(
                &message,
                "convert one value to the unit of the other before dividing",
            ));
        }
        let roots: Vec<Unit> = unit.factors().map(|base| registry.root(&Unit::of(base))).collect();
        let family = |root: &Unit| -> Unit {
            unit.powers()
                .iter()
                .zip(&roots)
                .filter(|(_, own)| *own == root)
                .map(|(power, _)| power.clone())
                .collect()
        };
        match roots.iter().map(family).find(|family| registry.root(family).is_one()) {
            Some(family) if !self.mode.extended => Err(with_help(
                &format!("{} in this unit is a pure number", registry.spell(&family)),
                "--extended allows this",
            )),
            _ => Ok(()),
        }
    }

    fn check_direction(&mut self, defined: Ident, source: &UnitName, line: &Line, span: TextSpan) {
        let Some(factor) = line.factor().filter(|_| self.table.file().is_some()) else { return };
        let source_name = source.spelling.to_ascii_lowercase();
        if !well_known::is_reversed(defined.name.as_str(), &source_name, factor.to_f64()) {
            return;
        }
        let (defined_spelling, source) = (self.file.spelling(defined), &source.spelling);
        let inverse = Real::from(1).checked_div(&factor).unwrap_or_else(|| factor.clone());
        let (as_written, inverted) = (factor.to_decimal(16), inverse.to_decimal(16));
        let right = match as_written.len() <= inverted.len() {
            true => format!("{source}/{as_written}"),
            false => format!("{inverted}*{source}"),
        };
        let message = format!(
            "this makes 1 {source} equal to {} {defined_spelling}, which looks backwards",
            factor.to_decimal(6)
        );
        let written = excerpt(self.file, span).unwrap_or("this");
        let fault = self.file.warning(Code::ReversedConversion, span, message)
            .note(format!("a definition is an equation between values: the number of {defined_spelling} is {written}"))
            .help(format!("write `UNIT :: {defined_spelling} = {right}`"));
        self.report(fault);
    }

    /// The unit `'a` of the procedure around `scope`, or of a host that has it already.
    pub(super) fn polymorphic_unit(&mut self, scope: ScopeId, ident: Ident) -> Base {
        let known =
            self.table.ancestors(scope).find_map(|scope| self.table.local(scope, ident.name));
        if let Some(definition) = known.and_then(|id| self.table[id].definition()) {
            return definition.name.id;
        }
        let mut home = self.table.scoping_unit(scope);
        while self.table[home].owner.is_some_and(|owner| self.table[owner].is(Flags::DUMMY)) {
            home = self.table[home].parent.unwrap_or(ScopeId::ROOT);
        }
        let owner = Name::new(&self.table.path(home));
        let id = Base { name: ident.name, owner, is_abstract: true, exclusion: Exclusion::None };
        let name = UnitName { spelling: ident.name.as_str().into(), id };
        let definition = Definition { name, product: Unit::of(id), reduction: None };
        self.table.add(Entity::new(
            ident.name,
            EntityKind::Unit(Box::new(definition)),
            home,
            ident.span,
        ));
        id
    }
}
