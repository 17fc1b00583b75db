//! Naming a field, or one number from each of its rows.

use super::{Component, FieldInfo, Selection, tensor};
use crate::error::{Error, Result};
use crate::space::AXIS_NAMES;
use crate::text::{Named, counted, excerpt, quoted, suggestion};
use std::sync::Arc;

/// An error lists no more than this many characters of names.
const LONGEST_LIST: usize = 2000;
/// After `@`, this tells a file's own field from the distance, where both have one name.
const OF_THE_FILE: &str = "file";

/// Finds the field that `text` names. `text` is `NAME[@WHERE][:COMPONENT]`. A name may have a colon
/// or an `@` of its own.
pub fn select_field(text: &str, fields: &[Arc<FieldInfo>]) -> Result<Selection> {
    if let Some(info) = find_field(text, fields) {
        return Ok(Selection::whole(info));
    }
    let (name, component) = text.rsplit_once(':').unwrap_or((text, ""));
    let info = find_field(name, fields).ok_or_else(|| unknown_field(text, fields))?;
    let by_axis = AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(component));
    let by_number = || component.parse::<usize>().ok()?.checked_sub(1);
    let place = by_axis.or_else(by_number).or_else(|| tensor::place_of(component, info.components));
    if let Some(place) = place.filter(|place| *place < info.components) {
        return Ok(Selection { info: info.clone(), component: Component::Only(place) });
    }
    let spelled = format!("{}:{component}", info.name);
    let mut of_a_tensor = Selection::components(info).take_while(|_| info.is_a_tensor());
    of_a_tensor.find(|it| it.name().eq_ignore_ascii_case(&spelled)).ok_or_else(|| {
        let components = counted(info.components as u64, "component");
        let wanted = quoted(component.as_bytes());
        let known = match info.is_a_tensor() {
            true => "a tensor has xx, yy, zz, xy, yz, xz, mises, p1, p2 and p3",
            false => "a component is x, y, z or a number from 1",
        };
        Error::new(format!("`{}` has {components}, and none is {wanted}", info.name)).hint(known)
    })
}

/// Returns the shortest text that [`select_field`] turns into this selection.
pub fn spell_field(selection: &Selection, fields: &[Arc<FieldInfo>]) -> String {
    let plain = selection.name();
    let (name, component) = plain.split_at(selection.info.name.len());
    let qualified =
        [selection.info.location.name(), OF_THE_FILE].map(|it| format!("{name}@{it}{component}"));
    let selects_it = |text: &&String| select_field(text, fields).is_ok_and(|it| it == *selection);
    [&plain].into_iter().chain(&qualified).find(selects_it).unwrap_or(&plain).clone()
}

fn find_field<'a>(text: &str, fields: &'a [Arc<FieldInfo>]) -> Option<&'a Arc<FieldInfo>> {
    let among = |name: &str, is_wanted: &dyn Fn(&FieldInfo) -> bool| {
        let wanted = || fields.iter().filter(|info| is_wanted(info));
        let exact = wanted().find(|info| *info.name == *name);
        exact.or_else(|| wanted().find(|info| info.name.eq_ignore_ascii_case(name)))
    };
    among(text, &|_| true).or_else(|| match text.rsplit_once('@')? {
        (name, OF_THE_FILE) => among(name, &|info| !info.is_distance()),
        (name, location) => among(name, &|info| info.location.name() == location),
    })
}

fn unknown_field(name: &str, fields: &[Arc<FieldInfo>]) -> Error {
    let wanted = quoted(name.as_bytes());
    let nearest = suggestion(name, fields.iter().map(|info| &*info.name));
    let stated = fields.iter().filter(|info| !Arc::ptr_eq(info, &FieldInfo::quality()));
    let names: Vec<&str> = stated.map(|info| &*info.name).collect();
    if names.is_empty() {
        return Error::new(format!("there is no field {wanted}, nor any other")).or_hint(nearest);
    }
    let list = excerpt(names.join(", ").as_bytes(), LONGEST_LIST);
    Error::new(format!("there is no field {wanted}; the fields are {list}")).or_hint(nearest)
}
