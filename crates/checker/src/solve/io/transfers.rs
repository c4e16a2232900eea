//! Which I/O statements carry unit names, and what each item is called.

use std::sync::Arc;

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{DesignationKind, Direction, Edit, FormatItem, FormatItemKind};
use fpp_units_parser::{Name, TextSpan};

use super::formats::{Leaf, LeafUnit, Step};
use crate::IoNames;
use crate::facts::{
    Data, Element, Item, ItemUnit, Kind, Member, NumberType, Transfer, TransferFormat,
};
use crate::faults::{Faults, excerpt};
use crate::program::{FormatSite, ItemSite, TransferSite, Ty, ValueSite};
use crate::resolve::type_of;
use crate::solve::Checker;
use crate::solve::value::{Form, Value};
use crate::symbols::{EntityKind, Flags, Symbol, generic_name};
use crate::units::has_abstract;

/// Types cannot hold themselves in I/O, but faulty source can say that they do.
const DEEPEST_TYPE: u8 = 32;
/// Types that hold each other twice over have more components than memory.
const MOST_PARTS: usize = 20_000;

/// A statement with the values of its numeric items, in order.
pub(in crate::solve) struct PendingTransfer<'a> {
    site: &'a TransferSite,
    values: Vec<Value<'a>>,
}

fn value_sites<'s>(items: &'s [ItemSite], found: &mut Vec<&'s ValueSite>) {
    for item in items {
        match item {
            ItemSite::Value(value) => found.push(value),
            ItemSite::ImpliedDo { items, .. } => value_sites(items, found),
        }
    }
}

fn has_dt(items: &[FormatItem]) -> bool {
    items.iter().any(|item| match &item.kind {
        FormatItemKind::Group(items) => has_dt(items),
        kind => matches!(kind, FormatItemKind::Data { edit: Edit::Derived, .. }),
    })
}

impl<'a> Checker<'a> {
    pub(in crate::solve) fn pending_transfer(&self, site: &'a TransferSite) -> PendingTransfer<'a> {
        let mut sites = Vec::new();
        value_sites(&site.items, &mut sites);
        let value = |item: &ValueSite| {
            item.node.map_or(Value::of(Form::Firm, item.span), |node| self.value(node))
        };
        PendingTransfer { site, values: sites.into_iter().map(value).collect() }
    }

    pub(in crate::solve) fn transfer(&mut self, pending: &PendingTransfer<'a>) {
        let (site, io_names) = (pending.site, self.view.world.options.io_names);
        let is_list = matches!(site.format, FormatSite::ListDirected | FormatSite::Namelist(..));
        if is_list
            && (io_names == IoNames::Off
                || io_names == IoNames::Optional && site.direction == Direction::Write)
        {
            return;
        }
        self.io_parts = 0;
        let mut steps = Vec::new();
        let items = self.items(site, &site.items, &mut pending.values.iter(), &mut steps);
        let format = match &site.format {
            FormatSite::ListDirected => TransferFormat::ListDirected,
            FormatSite::Namelist(group, span) => self.namelist(site, *group, *span, &mut steps),
            FormatSite::Constant(text, _) => TransferFormat::Constant(text.clone()),
            FormatSite::RunTime { rank } => TransferFormat::RunTime { rank: *rank },
        };
        if self.check_items(site, &steps) {
            let TransferSite { statement, file, is_pure, is_child, .. } = *site;
            let names_optional = io_names == IoNames::Optional;
            self.findings().lowering.transfers.push(Transfer {
                statement,
                file,
                format,
                items,
                is_pure,
                is_child,
                names_optional,
            });
        }
    }

    /// Reports what cannot be transferred, and tells whether the statement has to be lowered.
    fn check_items(&mut self, site: &TransferSite, steps: &[Step]) -> bool {
        let leaves = Step::leaves(steps);
        match &site.format {
            FormatSite::Constant(_, format) => {
                self.match_format(format, steps, site.direction);
                format.has_unit_descriptor()
            }
            FormatSite::RunTime { .. } => leaves.iter().any(|leaf| leaf.unit != LeafUnit::None),
            FormatSite::ListDirected | FormatSite::Namelist(..) => {
                let io_names = self.view.world.options.io_names;
                let needs_name = |leaf: &&&Leaf| match leaf.unit {
                    LeafUnit::Abstract(_) => site.direction == Direction::Read,
                    LeafUnit::Unnamed { .. } => io_names == IoNames::Required,
                    LeafUnit::None | LeafUnit::Named(_) => false,
                };
                if let Some(leaf) = leaves.iter().find(needs_name) {
                    self.report_nameless(leaf, site.direction);
                }
                leaves.iter().any(|leaf| matches!(leaf.unit, LeafUnit::Named(_)))
            }
        }
    }

    pub(in crate::solve) fn report_nameless(&mut self, leaf: &Leaf, direction: Direction) {
        let file = self.parsed();
        let text = excerpt(file, leaf.span).unwrap_or("...");
        let subject = leaf.member.map_or("this", |name| name.as_str());
        let (message, help) = match (&leaf.unit, direction) {
            (LeafUnit::Abstract(unit), _) => (
                format!("the abstract unit {unit} has no name to read or write"),
                "transfer a unitless variable, with UNITLESS(...) or a coercion".to_owned(),
            ),
            (LeafUnit::Unnamed { unit, equivalent }, Direction::Write) => (
                format!("{subject} is in {unit}, which has no name to write"),
                match (equivalent, leaf.member) {
                    (Some(name), Some(_)) => format!("declare {subject} with `UNIT({name})`"),
                    (None, Some(_)) => format!(
                        "name the unit, as in `UNIT :: NAME = {unit}`, and declare {subject} with \
                         `UNIT(NAME)`"
                    ),
                    (Some(name), None) => format!(
                        "confirm its unit, as in `{name}({text})`, or write `UNITLESS({text})`"
                    ),
                    (None, None) => format!(
                        "name the unit, as in `UNIT :: NAME = {unit}`, and write `NAME({text})`; \
                         or write `UNITLESS({text})`"
                    ),
                },
            ),
            (LeafUnit::Unnamed { unit, .. }, Direction::Read) => (
                format!(
                    "{subject} is in {unit}, and no unit of its family has a name \
                     that the input could give"
                ),
                format!("define one, as in `UNIT :: NAME = {unit}`"),
            ),
            (LeafUnit::None | LeafUnit::Named(_), _) => return,
        };
        self.report(file.error(Code::NoUnitName, leaf.span, message).help(help));
    }

    fn items(
        &mut self,
        site: &TransferSite,
        items: &[ItemSite],
        values: &mut std::slice::Iter<'_, Value<'a>>,
        steps: &mut Vec<Step>,
    ) -> Vec<Item> {
        let described = items.iter().filter_map(|item| match item {
            ItemSite::Value(item) => {
                let (element, step) = self.element(site, item.ty, values.next()?, 0);
                let data = Data { element, rank: item.rank, bounds: item.bounds.clone() };
                steps.push(Step::Loop(vec![step], data.size()));
                let ValueSite { expr, is_repeatable, is_variable, has_vector_subscript, .. } =
                    *item;
                Some(Item::Value { expr, data, is_repeatable, is_variable, has_vector_subscript })
            }
            ItemSite::ImpliedDo { expr, items, trips, is_repeatable } => {
                let mut inner = Vec::new();
                let items = self.items(site, items, values, &mut inner);
                steps.push(Step::Loop(inner, *trips));
                Some(Item::ImpliedDo { expr: *expr, items, is_repeatable: *is_repeatable })
            }
        });
        described.collect()
    }

    fn namelist(
        &mut self,
        site: &TransferSite,
        group: Symbol,
        span: TextSpan,
        steps: &mut Vec<Step>,
    ) -> TransferFormat {
        let view = self.view;
        let names = match &view.entity(group).kind {
            EntityKind::Namelist(names) => names.as_slice(),
            _ => &[],
        };
        let objects = names.iter().map(|&name| match view.beside(group, name) {
            Some(object) => {
                let local_name = (view.lookup_entity(site.scope, name) == Some(object))
                    .then(|| name.to_string());
                Member {
                    name: name.to_string(),
                    local_name,
                    ..self.member(site, object, span, 0, steps)
                }
            }
            None => Member {
                name: name.to_string(),
                local_name: None,
                data: Data { element: Element::Unknown, rank: None, bounds: None },
            },
        });
        let mut objects: Vec<Member> = objects.collect();
        let declared: Vec<Name> =
            names.iter().map(|&it| view.beside(group, it).map_or(it, |it| view[it].name)).collect();
        objects.extend(under_declared_names(&objects, names, &declared));
        TransferFormat::Namelist { objects, group: view[group].name.to_string() }
    }

    /// A namelist object or a component, in an item that stands at `span`.
    fn member(
        &mut self,
        site: &TransferSite,
        symbol: Symbol,
        span: TextSpan,
        depth: u8,
        steps: &mut Vec<Step>,
    ) -> Member {
        let entity = self.view.entity(symbol);
        self.io_parts += 1;
        let term = entity
            .unit
            .as_ref()
            .filter(|_| !entity.is(Flags::FAULTY))
            .map(|unit| unit.product.clone())
            .unwrap_or_default();
        let value = self.entity_value(symbol, term.into(), span);
        let is_followed =
            depth < DEEPEST_TYPE && (depth == 0 || !entity.is(Flags::POINTER | Flags::ALLOCATABLE));
        let ty = if is_followed { type_of(self.view, symbol) } else { Ty::Unknown };
        let (element, mut step) = self.element(site, ty, &value, depth);
        if let Step::Leaf(leaf) = &mut step {
            leaf.member = Some(entity.name);
        }
        let data = Data { element, rank: entity.shape.rank(), bounds: entity.shape.bounds() };
        steps.push(Step::Loop(vec![step], data.size()));
        Member { name: entity.name.to_string(), local_name: None, data }
    }

    fn element(
        &mut self,
        site: &TransferSite,
        ty: Ty,
        value: &Value<'a>,
        depth: u8,
    ) -> (Element, Step) {
        let leaf =
            |is_real, unit| Step::Leaf(Leaf { span: value.span, member: None, is_real, unit });
        let other = leaf(Some(false), LeafUnit::None);
        match ty {
            Ty::Number(NumberType::Real, kind) => {
                let (unit, leaf_unit) = self.item_unit(site, value);
                (Element::Real { kind, unit }, leaf(Some(true), leaf_unit))
            }
            Ty::Number(NumberType::Integer, kind) => (Element::Integer { kind }, other),
            Ty::Number(NumberType::Complex, kind) => {
                (Element::Complex { kind }, Step::Loop(vec![other], Some(2)))
            }
            Ty::Logical(_) => (Element::Logical, other),
            _ if ty.is_wide_text() => self.element(site, Ty::Unknown, value, depth),
            Ty::Character(_) => (Element::Character, other),
            Ty::Derived(ty) if self.has_defined_io(site, ty) => (Element::DefinedIo, other),
            Ty::Derived(ty) if self.io_parts > MOST_PARTS => {
                if self.view.brings_units(ty) {
                    let message = format!(
                        "the items of one statement may have at most {MOST_PARTS} components"
                    );
                    self.report(self.parsed().error(Code::LimitExceeded, value.span, message));
                }
                self.element(site, Ty::Unknown, value, depth)
            }
            Ty::Derived(ty) => {
                let mut steps = Vec::new();
                let components = self
                    .view
                    .components(ty)
                    .into_iter()
                    .map(|it| self.member(site, it, value.span, depth + 1, &mut steps));
                (Element::Derived(components.collect()), Step::Loop(steps, Some(1)))
            }
            // An expression with a unit is real, even if an operand's type cannot be seen.
            Ty::Unknown if value.is_declared && value.source.is_none() && !self.mode.extended => {
                self.element(site, Ty::Number(NumberType::Real, Kind::Unknown), value, depth)
            }
            Ty::Unknown | Ty::Unlimited | Ty::Procedure(_) => {
                (Element::Unknown, Step::Loop(vec![leaf(None, LeafUnit::None)], None))
            }
        }
    }

    fn has_defined_io(&self, site: &TransferSite, ty: Symbol) -> bool {
        let view = self.view;
        let name = generic_name(DesignationKind::DefinedIo {
            write: site.direction == Direction::Write,
            formatted: true,
        });
        let object = |specific| view.derived_type(view.dummies(view.interface(specific)?).next()??);
        let generics = view.lookup(site.scope, name).generics;
        let mut served =
            generics.iter().flat_map(|&generic| view.specifics(generic)).filter_map(object);
        let is_defined = view.bound_generics(ty, name).next().is_some()
            || served.any(|it| view.lineage(ty).any(|own| own == it));
        // An explicit format reaches the procedure only through DT.
        match &site.format {
            FormatSite::Constant(_, format) => is_defined && has_dt(&format.items),
            _ => is_defined,
        }
    }

    fn item_unit(&mut self, site: &TransferSite, value: &Value<'a>) -> (ItemUnit, LeafUnit) {
        let (unit, registry) = (self.known(&value.term), self.registry());
        if !value.is_declared || value.form == Form::Faulty || unit.is_one() {
            return (ItemUnit::Unitless, LeafUnit::None);
        }
        if has_abstract(&unit) {
            return (ItemUnit::Nameless, LeafUnit::Abstract(registry.spell(&unit)));
        }
        let single = unit.single().filter(|base| !(base.is_implicit() && value.is_implied));
        let name = value
            .name_for(&unit)
            .map(|name| (name.id, Arc::clone(&name.spelling)))
            .or_else(|| single.map(|base| (base, registry.spelling(base))));
        let name = name.map(|(id, spelling)| self.local_spelling(site.scope, id, spelling));
        let accepted = match site.direction {
            Direction::Read => self.accepted_names(site.scope, &unit, name.as_deref()),
            Direction::Write => Arc::default(),
        };
        match name
            .map(|name| name.to_string())
            .or_else(|| (!accepted.is_empty()).then(|| registry.spell(&unit)))
        {
            Some(name) => (ItemUnit::Named { name: name.clone(), accepted }, LeafUnit::Named(name)),
            None if value.is_implied => (ItemUnit::Unitless, LeafUnit::None),
            None => {
                let equivalent = self.equivalent_name(site.scope, &unit);
                (ItemUnit::Nameless, LeafUnit::Unnamed { unit: registry.spell(&unit), equivalent })
            }
        }
    }
}

/// gfortran mostly knows a renamed namelist object by the name in its declaration, not by the one
/// that is `listed`. So such an object is described under that name too, if no other has it.
fn under_declared_names(objects: &[Member], listed: &[Name], declared: &[Name]) -> Vec<Member> {
    let is_unique = |name| declared.iter().chain(listed).filter(|&it| it == name).count() == 1;
    let renamed = objects.iter().zip(listed).zip(declared);
    renamed
        .filter(|&((_, listed), declared)| listed != declared && is_unique(declared))
        .map(|((it, _), name)| Member { name: name.to_string(), local_name: None, ..it.clone() })
        .collect()
}
