//! DATA statements: which value goes to which object.

use fpp_units_parser::tree::{Arguments, DataSet, ExprId, ExprKind};

use super::Resolver;
use super::typed::{Shape, Typed};
use crate::facts::element_count;
use crate::program::Assignment;

/// An object or a value, and how many elements it stands for.
struct Run {
    typed: Typed,
    count: Option<u64>,
}

impl Resolver<'_> {
    pub(super) fn data_set(&mut self, set: &DataSet) {
        let objects = self.data_objects(set.objects);
        let values: Vec<Run> =
            self.tree[set.values].iter().map(|value| self.data_value(value.value)).collect();
        let all_literal =
            values.iter().all(|value| value.typed.sense.is_literal() || !value.typed.is_number());
        if all_literal {
            // Every object takes a literal, so which one it gets does not matter.
            let value = values
                .iter()
                .map(|value| value.typed)
                .min_by_key(|value| (!value.is_number(), value.sense.is_zero()));
            for (object, value) in
                objects.iter().flat_map(|object| value.map(|value| (object, value)))
            {
                self.assign(&object.typed, &value, Assignment::Initial, object.typed.span);
            }
        } else if self.pair_data(&objects, &values).is_none() {
            self.note_gap(self.tree[self.statement].span, || {
                "the sizes in this DATA statement cannot be worked out".to_owned()
            });
        }
    }

    fn pair_data(&mut self, objects: &[Run], values: &[Run]) -> Option<()> {
        let mut objects = objects.iter().peekable();
        let mut object = objects.next()?;
        let mut room = object.count;
        for value in values {
            let mut left = value.count?;
            while left > 0 {
                if objects.peek().is_some() && room? == 0 {
                    object = objects.next()?;
                    room = object.count;
                    continue;
                }
                self.assign(&object.typed, &value.typed, Assignment::Initial, value.typed.span);
                let taken = if objects.peek().is_some() { left.min(room?) } else { left };
                (left, room) = (left - taken, room.map(|room| room.saturating_sub(taken)));
            }
        }
        Some(())
    }

    fn data_value(&mut self, expr: ExprId) -> Run {
        let count = match self.tree[expr].kind {
            ExprKind::Repeat { count, .. } => {
                self.evaluator().integer(count).and_then(|count| count.try_into().ok())
            }
            _ => Some(1),
        };
        Run { typed: self.expr(expr), count }
    }

    fn data_objects(&mut self, objects: Arguments) -> Vec<Run> {
        let tree = self.tree;
        let mut runs = Vec::new();
        for object in &tree[objects] {
            let ExprKind::ImpliedDo(implied) = &tree[object.value].kind else {
                let typed = self.expr(object.value);
                runs.push(Run {
                    typed,
                    count: self.bounds_of(&typed).as_deref().and_then(element_count),
                });
                continue;
            };
            let inner = self.data_objects(implied.items);
            // Several objects in one loop take turns, which a run cannot tell.
            let trips = self.evaluator().trips(&implied.control).filter(|_| inner.len() == 1);
            runs.extend(inner.into_iter().map(|run| Run {
                count: run.count.zip(trips).and_then(|(a, b)| a.checked_mul(b)),
                ..run
            }));
        }
        runs
    }

    /// The bounds of a scalar or of a whole array, if they are constant.
    pub(super) fn bounds_of(&self, value: &Typed) -> Option<Vec<(i64, i64)>> {
        match (value.rank?, value.shape) {
            (0, _) => Some(Vec::new()),
            (rank, Shape::Variable { last, is_whole: true, .. }) => {
                self.view[last].shape.bounds().filter(|bounds| bounds.len() == usize::from(rank))
            }
            _ => None,
        }
    }
}
