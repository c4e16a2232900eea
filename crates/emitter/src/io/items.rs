//! An I/O list as statements: DO loops for implied DOs, and derived types taken apart.

use fpp_units_checker::facts::{Data, Element, Item, ItemUnit, Member};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, LoopControl};

use super::block::Block;
use super::{Outcome, Refusal};

#[derive(Debug)]
pub(super) enum Step<'t> {
    Leaf(Leaf<'t>),
    Loop(Loop, Vec<Step<'t>>),
    /// Evaluates a selector once, under a name.
    Associate {
        name: String,
        selector: String,
        body: Vec<Step<'t>>,
    },
}

/// A scalar or an array that is transferred as a whole.
#[derive(Clone, Debug)]
pub(super) struct Leaf<'t> {
    pub(super) text: String,
    /// How a message names it.
    pub(super) label: String,
    pub(super) span: TextSpan,
    pub(super) data: &'t Data,
    pub(super) is_variable: bool,
    pub(super) is_repeatable: bool,
    pub(super) has_vector_subscript: bool,
}

#[derive(Debug)]
pub(super) struct Loop {
    pub(super) variable: String,
    pub(super) first: String,
    pub(super) last: String,
    pub(super) step: Option<String>,
    pub(super) is_repeatable: bool,
}

/// What becomes of an item of derived type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    /// It is always taken apart.
    Input,
    /// It stays whole unless it is a variable and a component has a named unit.
    Output,
}

impl Loop {
    pub(super) fn implied(block: &mut Block, expr: ExprId, is_repeatable: bool) -> Outcome<Self> {
        let LoopControl { variable, first, last, step } = control(block, expr)?;
        Ok(Loop {
            variable: block.lowered(variable),
            first: block.lowered(first),
            last: block.lowered(last),
            step: step.map(|step| block.lowered(step)),
            is_repeatable,
        })
    }

    /// `i = first, last, step`
    pub(super) fn control(&self) -> String {
        let step = self.step.as_ref().map(|step| format!(", {step}")).unwrap_or_default();
        format!("{} = {}, {}{step}", self.variable, self.first, self.last)
    }
}

fn control(block: &Block, expr: ExprId) -> Outcome<LoopControl> {
    match &block.tree()[expr].kind {
        ExprKind::ImpliedDo(implied) => Ok(implied.control),
        _ => Err(Refusal {
            span: block.tree()[expr].span,
            message: "this item is not understood",
            help: "transfer it in a statement of its own",
        }),
    }
}

pub(super) fn has_named_unit(element: &Element) -> bool {
    match element {
        Element::Real { unit: ItemUnit::Named { .. }, .. } => true,
        Element::Derived(members) => members.iter().any(|it| has_named_unit(&it.data.element)),
        _ => false,
    }
}

pub(super) fn steps<'t>(
    block: &mut Block,
    items: &'t [Item],
    usage: Use,
) -> Outcome<Vec<Step<'t>>> {
    let mut all = Vec::new();
    for item in items {
        match *item {
            Item::ImpliedDo { expr, ref items, is_repeatable } => {
                let control = Loop::implied(block, expr, is_repeatable)?;
                all.push(Step::Loop(control, steps(block, items, usage)?));
            }
            Item::Value { expr, ref data, is_repeatable, is_variable, has_vector_subscript } => {
                let leaf = Leaf {
                    text: block.lowered(expr),
                    label: block.written(expr),
                    span: block.tree()[expr].span,
                    data,
                    is_variable,
                    is_repeatable,
                    has_vector_subscript,
                };
                all.extend(item_steps(block, expr, leaf, usage)?);
            }
        }
    }
    Ok(all)
}

fn item_steps<'t>(
    block: &mut Block,
    expr: ExprId,
    leaf: Leaf<'t>,
    usage: Use,
) -> Outcome<Vec<Step<'t>>> {
    let is_scalar = leaf.data.rank == Some(0);
    let is_name = matches!(block.tree()[expr].kind, ExprKind::Name(_));
    let needs_name = match (members(&leaf, usage), usage) {
        (Some(_), _) => !(is_name || is_scalar && leaf.is_variable && leaf.is_repeatable),
        // Its size or length is asked for as well.
        (None, Use::Input) => {
            !leaf.is_repeatable && (!is_scalar || matches!(leaf.data.element, Element::Character))
        }
        (None, Use::Output) => false,
    };
    if !needs_name {
        return take_apart(block, leaf, usage);
    }
    if usage == Use::Input && leaf.has_vector_subscript {
        return Err(Refusal {
            span: leaf.span,
            message: "this item with a vector subscript cannot be read along with unit names",
            help: "read its elements in an implied DO",
        });
    }
    let name = block.temporary("item");
    let named = Leaf { text: name.clone(), is_repeatable: true, ..leaf.clone() };
    Ok(vec![Step::Associate { name, selector: leaf.text, body: take_apart(block, named, usage)? }])
}

fn members<'t>(leaf: &Leaf<'t>, usage: Use) -> Option<&'t [Member]> {
    match &leaf.data.element {
        Element::Derived(members) if usage == Use::Input => Some(members),
        // gfortran cannot select components of the result of a function that it has not yet read.
        element @ Element::Derived(members) if leaf.is_variable && has_named_unit(element) => {
            Some(members)
        }
        _ => None,
    }
}

fn take_apart<'t>(block: &mut Block, leaf: Leaf<'t>, usage: Use) -> Outcome<Vec<Step<'t>>> {
    let Some(members) = members(&leaf, usage) else { return Ok(vec![Step::Leaf(leaf)]) };
    let rank = leaf.data.rank.ok_or(Refusal {
        span: leaf.span,
        message: "the rank of this item is not known",
        help: "transfer a variable that is declared here",
    })?;
    let indices: Vec<String> = (0..rank).map(|_| block.variable("integer", "i")).collect();
    let subscripts = if rank == 0 { String::new() } else { format!("({})", indices.join(", ")) };
    let mut body = Vec::new();
    for Member { name, data, .. } in members {
        let text = format!("{}{subscripts}%{name}", leaf.text);
        let component =
            Leaf { text, label: format!("{}%{name}", leaf.label), data, ..leaf.clone() };
        body.extend(take_apart(block, component, usage)?);
    }
    for (variable, dimension) in indices.into_iter().zip(1..) {
        let arguments = format!("{}, {dimension}", leaf.text);
        let first = block.intrinsic("lbound", &arguments)?;
        let last = block.intrinsic("ubound", &arguments)?;
        body =
            vec![Step::Loop(Loop { variable, first, last, step: None, is_repeatable: true }, body)];
    }
    Ok(body)
}

pub(super) fn leaves<'s>(steps: &'s [Step]) -> Vec<&'s Leaf<'s>> {
    let of_step = |step: &'s Step| match step {
        Step::Leaf(leaf) => vec![leaf],
        Step::Loop(_, body) | Step::Associate { body, .. } => leaves(body),
    };
    steps.iter().flat_map(of_step).collect()
}

/// Items as they stand, in plain Fortran.
pub(super) fn texts(block: &mut Block, items: &[Item]) -> Vec<String> {
    let text = |item: &Item| match *item {
        Item::Value { expr, .. } | Item::ImpliedDo { expr, .. } => block.lowered(expr),
    };
    items.iter().map(text).collect()
}
