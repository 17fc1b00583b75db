//! A vector at each place: one field of two or three components, or as many scalars.

use super::{Component, FieldInfo, Fields, Sampler, Selection, select_field, spell_field};
use crate::error::{Error, Result};
use crate::space::Vec3;
use crate::text::counted;
use std::sync::Arc;

/// The endings that make scalars the components of one vector, as in `nx`, `ny` and `nz`.
const ENDINGS: [[&str; 3]; 3] = [["x", "y", "z"], ["X", "Y", "Z"], ["u", "v", "w"]];
/// The beginnings of the usual names, in lower case. A lone `U` is either, and is tried last.
const OF_FLOWS: [&str; 7] = ["vel", "wind", "flow", "momentum", "current", "vectors", "umean"];
const OF_MOVES: [&str; 4] = ["disp", "deform", "deflect", "mode"];
const OF_NEITHER: [&str; 7] = ["normal", "force", "coord", "color", "colour", "rgb", "tcoord"];

/// The use that a vector is chosen for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Flow,
    Displacement,
}

#[derive(Clone, Debug, PartialEq)]
pub struct VectorField {
    /// The components along x, y and perhaps z.
    pub components: Vec<Selection>,
}

impl VectorField {
    /// Finds the vector that `text` names, which is a field or `X,Y,Z`.
    pub fn select(text: &str, fields: &[Arc<FieldInfo>]) -> Result<Self> {
        let names: Vec<&str> = text.split(',').map(str::trim).collect();
        match select_field(text, fields) {
            Ok(selection) => Self::of(&selection).ok_or_else(|| not_a_vector(&selection, fields)),
            Err(_) if (2..=3).contains(&names.len()) => {
                let components = names.iter().map(|name| select_field(name, fields));
                Ok(Self { components: components.collect::<Result<_>>()? })
            }
            Err(error) => Err(error),
        }
    }

    fn of(Selection { info, component }: &Selection) -> Option<Self> {
        let is_one = *component == Component::Whole && (2..=3).contains(&info.components);
        is_one.then(|| Self { components: Selection::components(info).collect() })
    }

    /// Lists the vectors among some fields. Those that are made of scalars come last.
    pub fn all(fields: &[Arc<FieldInfo>]) -> Vec<Self> {
        let scalar = |name: String| fields.iter().find(|it| *it.name == name && it.components == 1);
        let led_by = |first: &Arc<FieldInfo>| {
            ENDINGS.iter().find_map(|endings| {
                let stem = first.name.strip_suffix(endings[0])?;
                let found = endings.iter().map_while(|ending| scalar(format!("{stem}{ending}")));
                let components: Vec<Selection> = found.map(Selection::whole).collect();
                (components.len() > 1).then_some(Self { components })
            })
        };
        let whole = fields.iter().filter_map(|info| Self::of(&Selection::whole(info)));
        whole.chain(fields.iter().filter_map(led_by)).collect()
    }

    /// Returns the vector whose name suits a purpose best.
    pub fn usual(fields: &[Arc<FieldInfo>], purpose: Purpose) -> Option<Self> {
        Self::all(fields).into_iter().min_by_key(|vector| vector.misfit(purpose))
    }

    /// Returns whether nothing in the name says that the vector is not for this purpose.
    pub fn may_be_for(&self, purpose: Purpose) -> bool {
        self.misfit(purpose) < u8::MAX
    }

    fn misfit(&self, purpose: Purpose) -> u8 {
        let name = self.components[0].info.name.to_lowercase();
        let is_among = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let (suited, unsuited) = match purpose {
            Purpose::Flow => (&OF_FLOWS[..], &OF_MOVES[..]),
            Purpose::Displacement => (&OF_MOVES[..], &OF_FLOWS[..]),
        };
        match &name[..] {
            _ if is_among(suited) => 0,
            "u" | "ux" => 1,
            "n" | "nx" => u8::MAX,
            _ if is_among(unsuited) || is_among(&OF_NEITHER) => u8::MAX,
            _ => 2,
        }
    }

    /// Returns the length of the vector as a field, if the vector is one field.
    pub fn length(&self) -> Option<Selection> {
        let whole = Selection::whole(&self.components[0].info);
        (Self::of(&whole).as_ref() == Some(self)).then_some(whole)
    }

    /// Returns the shortest text that [`Self::select`] turns into this vector.
    pub fn spelled(&self, fields: &[Arc<FieldInfo>]) -> String {
        let named = self.length().map_or(self.components.clone(), |length| vec![length]);
        Vec::from_iter(named.iter().map(|selection| spell_field(selection, fields))).join(",")
    }

    /// Returns a sampler for each component, unless these fields lack one.
    pub fn samplers<'a>(
        &self,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Option<Vec<Sampler<'a>>> {
        let sampler = |selection: &Selection| selection.sampler(on_points, on_cells);
        self.components.iter().map(sampler).collect()
    }

    /// Puts a vector together from something for each of its components.
    #[inline]
    pub fn assemble<T>(components: &[T], value: impl Fn(&T) -> f64) -> Vec3 {
        Vec3::from_fn(|axis, _| components.get(axis).map_or(0.0, &value))
    }
}

/// The arrows of a vector field, before they are placed on the screen.
pub struct Arrows {
    pub vector: VectorField,
    /// The length of vector that gets a whole arrow. It is zero if there is nothing to show.
    pub full_length: f64,
    /// Whether they are only on the faces of a section.
    pub is_on_the_cut: bool,
    /// Places inside solids, each with its vector. If there are any, faces have no arrows.
    pub inner: Vec<(Vec3, Vec3)>,
    /// Whether the inner arrows are seen through the faces.
    pub shows_through: bool,
}

fn not_a_vector(selection: &Selection, fields: &[Arc<FieldInfo>]) -> Error {
    let cause = match selection.info.components {
        count @ 4.. if *selection == Selection::whole(&selection.info) => {
            format!("`{}` has {}", selection.info.name, counted(count as u64, "component"))
        }
        _ => format!("`{}` is a scalar", selection.name()),
    };
    let vectors = Vec::from_iter(VectorField::all(fields).iter().map(|it| it.spelled(fields)));
    let hint = match vectors.first() {
        Some(first) => format!("try `{first}`"),
        None => "name three scalars, as in X,Y,Z".into(),
    };
    Error::new(cause + ", and a vector is needed").hint(hint)
}
