//! An output list as a format sees it: so many values with this name, then so many with that.

use fpp_units_checker::facts::{Data, Element, Item, ItemUnit};
use fpp_units_parser::tree::ExprId;

#[derive(Debug)]
pub(super) enum Shape<'t> {
    /// One value, with the name that U writes for it if U can apply.
    Value(Option<&'t str>),
    /// Values of a type that cannot be seen.
    Opaque,
    Repeat(Count, Vec<Shape<'t>>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Count {
    Known(u64),
    /// The size of an array item.
    Size {
        array: ExprId,
        is_repeatable: bool,
    },
    ImpliedDo {
        expr: ExprId,
        is_repeatable: bool,
    },
    /// The size of a component that depends on a type parameter.
    Unknown,
}

pub(super) fn shapes(items: &[Item]) -> Vec<Shape<'_>> {
    items.iter().map(item_shape).collect()
}

fn item_shape(item: &Item) -> Shape<'_> {
    match *item {
        Item::Value { expr, ref data, is_repeatable, .. } => {
            data_shape(data, Count::Size { array: expr, is_repeatable })
        }
        Item::ImpliedDo { expr, ref items, is_repeatable } => {
            Shape::Repeat(Count::ImpliedDo { expr, is_repeatable }, shapes(items))
        }
    }
}

fn data_shape(data: &Data, otherwise: Count) -> Shape<'_> {
    let size = if data.rank == Some(0) { Some(1) } else { data.size() };
    let element = match &data.element {
        Element::Real { unit: ItemUnit::Named { name, .. }, .. } => vec![Shape::Value(Some(name))],
        Element::Real { unit: ItemUnit::Unitless, .. } => vec![Shape::Value(Some("UNITLESS"))],
        Element::Complex { .. } => vec![Shape::Value(None), Shape::Value(None)],
        Element::Derived(members) => {
            members.iter().map(|it| data_shape(&it.data, Count::Unknown)).collect()
        }
        Element::Unknown => vec![Shape::Opaque],
        _ => vec![Shape::Value(None)],
    };
    Shape::Repeat(size.map_or(otherwise, Count::Known), element)
}

pub(super) fn has_opaque(shapes: &[Shape]) -> bool {
    shapes.iter().any(|shape| match shape {
        Shape::Value(_) => false,
        Shape::Opaque => true,
        Shape::Repeat(_, body) => has_opaque(body),
    })
}
