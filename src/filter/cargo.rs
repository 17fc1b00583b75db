//! Carrying a field from a data set to the geometry that is made of it.

use crate::scene::{Component, Field, FieldInfo, Selection};
use std::sync::Arc;

/// A field to carry, and what is to be kept of it.
#[derive(Clone)]
pub struct Cargo {
    pub info: Arc<FieldInfo>,
    form: Form,
    /// The description of what arrives.
    arriving: Arc<FieldInfo>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Number(Component),
    /// Classes, which cannot be interpolated, and so come from the nearest row.
    Classes,
    Whole,
}

impl Cargo {
    /// Carries only the number that is shown.
    pub fn shown(selection: &Selection, is_of_classes: bool) -> Self {
        let info = selection.info.clone();
        if is_of_classes {
            return Self { form: Form::Classes, ..Self::whole(&info) };
        }
        Self { form: Form::Number(selection.component), arriving: info.reduced().into(), info }
    }

    pub fn whole(info: &Arc<FieldInfo>) -> Self {
        Self { info: info.clone(), form: Form::Whole, arriving: info.clone() }
    }

    /// Returns whether the number that is carried is this one.
    pub fn is(&self, selection: &Selection) -> bool {
        self.info.matches(&selection.info) && self.form == Form::Number(selection.component)
    }

    /// Adds one row to `values`, which is the sum of these rows of `source` times their weights.
    #[inline]
    pub fn blend(
        &self,
        source: &Field,
        rows: impl Iterator<Item = (u32, f64)> + Clone,
        values: &mut Vec<f64>,
    ) {
        match self.form {
            Form::Whole => {
                let components = (0..self.info.components).map(Component::Only);
                values.extend(components.map(|component| sum(source, rows.clone(), component)));
            }
            Form::Number(_) | Form::Classes => values.push(self.number(source, rows)),
        }
    }

    /// Returns what [`Self::blend`] adds for a cargo that is one number.
    #[inline]
    pub fn number(&self, source: &Field, rows: impl Iterator<Item = (u32, f64)>) -> f64 {
        if let Form::Number(component) = self.form {
            return sum(source, rows, component);
        }
        let nearest = rows.max_by(|a, b| a.1.total_cmp(&b.1));
        nearest.map_or(f64::NAN, |(row, _)| source.number(row as usize, Component::Whole))
    }

    /// Returns the field that has these rows, each made by [`Self::blend`].
    pub fn field(&self, values: Vec<f64>) -> Field {
        Field { info: self.arriving.clone(), values: values.into() }
    }

    /// Returns the field that has these rows of `source`.
    pub fn picked(&self, source: &Field, rows: &[u32]) -> Field {
        let mut values = Vec::new();
        for row in rows {
            self.blend(source, [(*row, 1.0)].into_iter(), &mut values);
        }
        self.field(values)
    }
}

#[inline]
fn sum(source: &Field, rows: impl Iterator<Item = (u32, f64)>, component: Component) -> f64 {
    // A row that counts for nothing may have no value.
    let counted = rows.filter(|(_, weight)| *weight != 0.0);
    counted.map(|(row, weight)| source.number(row as usize, component) * weight).sum()
}
