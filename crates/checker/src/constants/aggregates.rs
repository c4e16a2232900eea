//! Constant arrays, structures and texts, and their parts.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    Argument, Arguments, ExprId, ExprKind, ImpliedDo, LoopControl, TypeSpec,
};

use super::{Constant, Evaluator, LONGEST_ARRAY, LONGEST_TEXT, argument};
use crate::facts::element_count;
use crate::symbols::{Entity, EntityKind, Shape, Symbol, Type};

impl Constant {
    /// An array, if each of its elements has a value.
    pub(super) fn array(elements: impl Iterator<Item = Option<Constant>>) -> Option<Constant> {
        elements.collect::<Option<_>>().map(Constant::Array)
    }

    pub(super) fn component(self, name: Name) -> Option<Constant> {
        match self {
            Constant::Array(all) => Constant::array(all.into_iter().map(|it| it.component(name))),
            Constant::Structure(parts) => {
                parts.into_iter().find_map(|(own, value)| (own == name).then_some(value))
            }
            _ => None,
        }
    }

    fn with_length(self, length: usize) -> Option<Constant> {
        match self {
            Constant::Array(all) => {
                Constant::array(all.into_iter().map(|it| it.with_length(length)))
            }
            Constant::Text(mut text) if length <= LONGEST_TEXT => {
                text.resize(length, b' ');
                Some(Constant::Text(text))
            }
            _ => None,
        }
    }
}

impl Evaluator<'_> {
    /// The value of a named constant. An array that was given a scalar stores only that.
    pub(super) fn whole(self, entity: &Entity) -> Option<Constant> {
        let value = self.named_value(entity)?;
        if entity.shape == Shape::Scalar || matches!(value, Constant::Array(_)) {
            return Some(value.clone());
        }
        let count = usize::try_from(element_count(&entity.shape.bounds()?)?).ok()?;
        (count <= LONGEST_ARRAY).then(|| Constant::Array(vec![value.clone(); count]))
    }

    /// Pads or cuts text to a declared length, which is 1 where none is written.
    pub(crate) fn fitted(self, text: Constant, length: Option<ExprId>) -> Option<Constant> {
        match length {
            Some(length) if matches!(self.tree[length].kind, ExprKind::Star) => Some(text),
            Some(length) => text.with_length(self.integer(length)?.try_into().unwrap_or(0)),
            None => text.with_length(1),
        }
    }

    /// How often a loop runs, if that is constant.
    pub(crate) fn trips(self, control: &LoopControl) -> Option<u64> {
        let step = self.step(control)?;
        let distance = self.integer(control.last)?.checked_sub(self.integer(control.first)?)?;
        Some(distance.checked_add(step)?.checked_div(step)?.try_into().unwrap_or(0))
    }

    fn step(self, control: &LoopControl) -> Option<i64> {
        control.step.map_or(Some(1), |step| self.integer(step))
    }

    pub(super) fn array(self, spec: Option<&TypeSpec>, values: Arguments) -> Option<Constant> {
        let mut all = Vec::new();
        self.add_elements(values, &mut all)?;
        let array = Constant::Array(all);
        match spec.map(|spec| (self.type_from(spec), spec.size)) {
            Some((Type::Character, length)) => self.fitted(array, length),
            Some((ty, _)) => self.convert(array, ty),
            None => Some(array),
        }
    }

    fn add_elements(self, values: Arguments, all: &mut Vec<Constant>) -> Option<()> {
        for item in Some(&self.tree[values]).filter(|items| items.len() <= LONGEST_ARRAY)? {
            match &self.tree[item.value].kind {
                ExprKind::ImpliedDo(implied) => self.add_implied_do(implied, all)?,
                _ => match self.value(item.value)? {
                    Constant::Array(values) => all.extend(values),
                    value => all.push(value),
                },
            }
        }
        (all.len() <= LONGEST_ARRAY).then_some(())
    }

    /// One loop within another is not followed.
    fn add_implied_do(self, implied: &ImpliedDo, all: &mut Vec<Constant>) -> Option<()> {
        let control = &implied.control;
        let (ExprKind::Name(variable), None) = (&self.tree[control.variable].kind, self.index)
        else {
            return None;
        };
        let trips = self.trips(control).filter(|&trips| trips <= LONGEST_ARRAY as u64)?;
        let (mut index, step) = (self.integer(control.first)?, self.step(control)?);
        for _ in 0..trips {
            Evaluator { index: Some((*variable, index)), ..self }
                .add_elements(implied.items, all)?;
            index = index.checked_add(step)?;
        }
        Some(())
    }

    /// The scalar components of a constructor, if its type extends no other.
    pub(super) fn structure(self, ty: Symbol, arguments: &[Argument]) -> Option<Constant> {
        if self.view[ty].kind != (EntityKind::Type { parent: None }) {
            return None;
        }
        let part = |(position, component): (usize, Symbol)| {
            let entity = self.view.entity(component);
            let ty = entity.ty.filter(|&it| it != Type::Character && entity.shape == Shape::Scalar);
            let value = match argument(arguments, position, entity.name.as_str()) {
                Some(given) => self.initial_value(given, ty?)?,
                None => *entity.default.clone()?,
            };
            Some((entity.name, value))
        };
        let components = self.view.components(ty).into_iter().enumerate();
        Some(Constant::Structure(components.filter_map(part).collect()))
    }

    /// An element or a substring of a named constant.
    pub(super) fn part(self, entity: &Entity, subscripts: &[Argument]) -> Option<Constant> {
        match (self.named_value(entity)?, &entity.shape, subscripts) {
            (Constant::Text(text), Shape::Scalar, [range]) => self.substring(text, range.value),
            (Constant::Array(values), Shape::Bounds(bounds), _) => {
                values.get(self.offset(bounds, subscripts)?).cloned()
            }
            (value, Shape::Bounds(bounds), _) => {
                self.offset(bounds, subscripts).map(|_| value.clone())
            }
            _ => None,
        }
    }

    fn offset(self, bounds: &[(i64, i64)], subscripts: &[Argument]) -> Option<usize> {
        let mut offset: i64 = 0;
        for (&(lower, upper), subscript) in bounds.iter().zip(subscripts).rev() {
            let extent = upper.checked_sub(lower)?.checked_add(1)?;
            let within = self.integer(subscript.value)?.checked_sub(lower)?;
            offset = offset.checked_mul(extent)?.checked_add(within)?;
        }
        offset.try_into().ok()
    }

    fn substring(self, text: &[u8], range: ExprId) -> Option<Constant> {
        let ExprKind::Range { lower, upper, .. } = self.tree[range].kind else { return None };
        let bound = |bound: Option<ExprId>, default| match bound {
            Some(expr) => usize::try_from(self.integer(expr)?).ok(),
            None => Some(default),
        };
        let range = bound(lower, 1)?.checked_sub(1)?..bound(upper, text.len())?;
        Some(Constant::Text(text.get(range)?.to_vec()))
    }
}
