//! Output under an explicit format. The statement stays native; only its format changes.

use std::collections::HashMap;

use fpp_units_checker::facts::{Element, Item, TransferFormat};
use fpp_units_parser::tree::{Expr, ExprId, ExprKind};
use fpp_units_parser::{Name, TextSpan};
use indexmap::IndexSet;

use super::block::Block;
use super::controls::Controls;
use super::items::{self, Loop};
use super::shapes::{Count, Shape, has_opaque, shapes};
use super::{Outcome, Refusal, fixed_format, text};

/// Writes the names into the format, if that can be done now. A format that names a constant is
/// left to run time, so that the constant stays in use.
pub(super) fn in_place(block: &mut Block, controls: &Controls) -> bool {
    let transfer = block.transfer;
    let (TransferFormat::Constant(format), Some(expr)) = (&transfer.format, controls.format) else {
        return false;
    };
    if !controls.has_literal_format(block) {
        return false;
    }
    let Some(plain) = fixed_format::with_names(format, &shapes(&transfer.items)) else {
        return false;
    };
    let span = block.tree()[expr].span;
    block.emitter.patch.replace(transfer.statement, span, text::encode(&text::literal(&plain)));
    true
}

/// Counts the values, has the support expand the format for them, and then writes them.
pub(super) fn at_run_time(block: &mut Block, controls: &Controls) -> Outcome {
    let transfer = block.transfer;
    controls.use_format(block);
    let outside = variables_used_outside(block);
    // Evaluating ahead would not see the values that the statement gives its loop variables.
    let ahead =
        transfer.items.iter().rposition(|item| !is_countable(item)).filter(|_| outside.is_empty());
    let (early, late) = transfer.items.split_at(ahead.map_or(0, |last| last + 1));
    let mut counter = Counter::default();
    let texts = early.iter().map(|item| counter.evaluate_once(block, item));
    let mut texts = texts.collect::<Outcome<Vec<_>>>()?;
    texts.extend(items::texts(block, late));
    within(block, &counter.evaluations, |block| {
        for control in &counter.skipped_loops {
            block.construct(format!("do {}", control.control()), "end do", |_| ());
        }
        block.construct(format!("if ({}%has_units) then", block.io), "end if", |block| {
            counter
                .expand(block, &outside)
                .or_else(|refusal| Controls::refuse_format(block, refusal))
        })?;
        block.construct(format!("if ({}%status == 0) then", block.io), "end if", |block| {
            controls.native(block, &texts);
            block.branch("else");
            controls.conclude(block);
        });
        Ok(())
    })
}

/// Writes `body` where each name stands for its selector.
fn within<T>(
    block: &mut Block,
    names: &[(String, String)],
    body: impl FnOnce(&mut Block) -> T,
) -> T {
    if names.is_empty() {
        return body(block);
    }
    let names: Vec<_> = names.iter().map(|(name, it)| format!("{name} => {it}")).collect();
    block.construct(format!("associate ({})", names.join(", ")), "end associate", body)
}

#[derive(Default)]
struct Counter {
    /// What both the count and the statement need, but must be evaluated once.
    evaluations: Vec<(String, String)>,
    arrays: HashMap<ExprId, String>,
    loops: HashMap<ExprId, Loop>,
    /// Implied DOs whose values have been collected in an array.
    collected: HashMap<ExprId, String>,
    /// Those same loops, which still have to leave their variables as the statement would.
    skipped_loops: Vec<Loop>,
}

impl Counter {
    /// The text of an item of the list, in terms of what has been evaluated for it.
    fn evaluate_once(&mut self, block: &mut Block, item: &Item) -> Outcome<String> {
        match *item {
            // A scalar is evaluated too, so that the calls keep their order.
            Item::Value { expr, ref data, is_repeatable, .. }
                if is_countable(item)
                    && (is_repeatable || matches!(data.element, Element::Character)) =>
            {
                Ok(block.lowered(expr))
            }
            Item::Value { expr, .. } => {
                let array = block.lowered(expr);
                let name = self.evaluate(block, array);
                self.arrays.insert(expr, name.clone());
                Ok(name)
            }
            Item::ImpliedDo { expr, ref items, is_repeatable: true } if is_collectable(items) => {
                self.skipped_loops.push(Loop::implied(block, expr, true)?);
                let array = format!("[{}]", block.lowered(expr));
                let name = self.evaluate(block, array);
                self.collected.insert(expr, name.clone());
                Ok(name)
            }
            Item::ImpliedDo { expr, is_repeatable: true, .. } => Ok(block.lowered(expr)),
            Item::ImpliedDo { expr, ref items, .. } => {
                let mut control = Loop::implied(block, expr, true)?;
                for bound in
                    [&mut control.first, &mut control.last].into_iter().chain(&mut control.step)
                {
                    *bound = self.evaluate(block, format!("({bound})"));
                }
                let text =
                    format!("({}, {})", items::texts(block, items).join(", "), control.control());
                self.loops.insert(expr, control);
                Ok(text)
            }
        }
    }

    fn evaluate(&mut self, block: &mut Block, selector: String) -> String {
        let name = block.temporary("item");
        self.evaluations.push((name.clone(), selector));
        name
    }

    fn expand(&self, block: &mut Block, needed_as_they_are: &IndexSet<Name>) -> Outcome {
        let shapes = shapes(&block.transfer.items);
        // The count runs the loops, which changes their variables.
        let saved: Vec<_> =
            needed_as_they_are.iter().map(|it| (block.temporary("saved"), it)).collect();
        let selectors: Vec<_> =
            saved.iter().map(|(name, it)| (name.clone(), format!("({it})"))).collect();
        within(block, &selectors, |block| {
            self.count(block, &shapes)?;
            saved.iter().for_each(|(name, variable)| block.line(format!("{variable} = {name}")));
            Ok(())
        })?;
        block.call_part("end_format", &[if has_opaque(&shapes) { ".false." } else { ".true." }]);
        Ok(())
    }

    fn count(&self, block: &mut Block, shapes: &[Shape]) -> Outcome {
        for shape in shapes {
            let Shape::Repeat(count, body) = shape else {
                expect(block, "1", shape);
                continue;
            };
            let (count, body) = match *count {
                Count::ImpliedDo { expr, is_repeatable } => {
                    match (self.collected.get(&expr), &body[..]) {
                        (Some(array), [Shape::Repeat(_, element)]) => {
                            (size(block, array, element), element)
                        }
                        _ => {
                            self.count_loop(block, expr, is_repeatable, body)?;
                            continue;
                        }
                    }
                }
                Count::Known(count) => (count.to_string(), body),
                Count::Size { array, is_repeatable } => match self.arrays.get(&array) {
                    Some(name) => (size(block, name, body), body),
                    None if is_repeatable => {
                        let array = block.lowered(array);
                        (size(block, &array, body), body)
                    }
                    None => return Err(uncountable(block, Some(array))),
                },
                Count::Unknown => return Err(uncountable(block, None)),
            };
            match &body[..] {
                [value @ (Shape::Value(_) | Shape::Opaque)] => expect(block, &count, value),
                _ if count == "1" => self.count(block, body)?,
                _ => {
                    let opening = format!("do {} = 1, {count}", block.variable("integer", "i"));
                    block.construct(opening, "end do", |block| self.count(block, body))?;
                }
            }
        }
        Ok(())
    }

    fn count_loop(
        &self,
        block: &mut Block,
        expr: ExprId,
        is_repeatable: bool,
        body: &[Shape],
    ) -> Outcome {
        let control = match self.loops.get(&expr) {
            Some(control) => control.control(),
            None if is_repeatable => Loop::implied(block, expr, true)?.control(),
            None => return Err(uncountable(block, Some(expr))),
        };
        block.construct(format!("do {control}"), "end do", |block| self.count(block, body))
    }
}

fn expect(block: &mut Block, count: &str, value: &Shape) {
    let name = if let Shape::Value(Some(name)) = value { name } else { "" };
    block.call_part("expect", &[count, &text::literal(name)]);
}

/// An item whose type cannot be seen may well be a scalar.
fn size(block: &mut Block, array: &str, element: &[Shape]) -> String {
    match element {
        [Shape::Opaque] => block.size(&format!("[{array}]")),
        _ => block.size(array),
    }
}

/// Whether its values can be counted without a call that might have an effect.
fn is_countable(item: &Item) -> bool {
    match item {
        Item::Value { data, is_repeatable, .. } => {
            *is_repeatable || data.rank == Some(0) || data.size().is_some()
        }
        Item::ImpliedDo { items, is_repeatable, .. } => {
            *is_repeatable && items.iter().all(is_countable)
        }
    }
}

/// Whether an array constructor is the way to count the values of an implied DO.
fn is_collectable(items: &[Item]) -> bool {
    matches!(items, [item @ Item::Value { data, .. }]
        if !is_countable(item) && matches!(data.element, Element::Real { .. }))
}

fn uncountable(block: &Block, expr: Option<ExprId>) -> Refusal {
    Refusal {
        span: expr.map_or(block.span(), |expr| block.tree()[expr].span),
        message: "U cannot be matched with items whose number is known only while they are written",
        help: "assign the values to an array first, or declare the function PURE",
    }
}

/// The variables of implied DOs that the statement also refers to outside the items of their loops.
fn variables_used_outside(block: &Block) -> IndexSet<Name> {
    let tree = block.tree();
    let expressions = || tree.expressions_of(block.transfer.statement).map(|id| &tree[id]);
    let mut scopes: HashMap<Name, Vec<TextSpan>> = HashMap::new();
    for expr in expressions() {
        let ExprKind::ImpliedDo(implied) = &expr.kind else { continue };
        let variable = &tree[implied.control.variable];
        if let ExprKind::Name(name) = variable.kind {
            scopes.entry(name).or_default().push(expr.span.to(variable.span));
        }
    }
    let outside = |expr: &Expr| {
        let ExprKind::Name(name) = expr.kind else { return None };
        (!scopes.get(&name)?.iter().any(|scope| scope.contains(expr.span))).then_some(name)
    };
    expressions().filter_map(outside).collect()
}
