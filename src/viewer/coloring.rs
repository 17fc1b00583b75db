//! Which field is shown, and between which values.

use super::content::Content;
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::picture::{ColorBy, ColorMap};
use crate::render::{Mapping, ValueScale};
use crate::scene::{Component, FieldInfo, Parts, Quantity, Selection};
use crate::space::AXIS_NAMES;
use crate::survey::{Tally, ValueRange, classes, usual_range};
use crate::text::{Named, counted, excerpt, quoted, suggestion};
use std::sync::Arc;

/// In characters.
const LONGEST_LIST: usize = 2000;

#[derive(Clone, Debug, Default)]
pub struct FieldSettings {
    pub choice: FieldChoice,
    pub range: Option<[f64; 2]>,
    pub color_map: Option<ColorMap>,
    pub is_log: bool,
}

#[derive(Clone, Debug, Default)]
pub enum FieldChoice {
    #[default]
    Usual,
    /// `NAME[:COMPONENT]`.
    Named(String),
    Picked(Selection),
}

#[derive(Default)]
pub struct Coloring {
    pub settings: FieldSettings,
    /// What the last picture's values were of.
    scale: Option<ValueScale>,
    /// The scene's revision and the quantity that `scale` was found for.
    subject: Option<(u64, Quantity)>,
    held: Option<Held>,
}

/// What an earlier step of a series showed, and later ones keep to.
struct Held {
    quantity: Quantity,
    /// `None` for classes, and for one value throughout, as a run often starts with.
    ends: Option<[f64; 2]>,
}

impl Coloring {
    pub fn new(settings: FieldSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub fn scale(&self) -> Option<&ValueScale> {
        self.scale.as_ref()
    }

    /// Fails if the field that was asked for is not there.
    pub fn check(&self, content: &Content) -> Result<()> {
        match &self.settings.choice {
            FieldChoice::Named(name) => select(name, content.appearance().field_infos()).map(drop),
            FieldChoice::Usual | FieldChoice::Picked(_) => Ok(()),
        }
    }

    /// Changes nothing if there is no such field. `None` is the usual colours.
    pub fn choose(&mut self, name: Option<&str>, content: &Content) -> Result<()> {
        name.map(|name| select(name, content.appearance().field_infos())).transpose()?;
        self.settings.choice =
            name.map_or(FieldChoice::Usual, |name| FieldChoice::Named(name.into()));
        Ok(())
    }

    /// The field that is shown.
    pub fn field(&self, content: &Content, color_by: ColorBy) -> Option<Selection> {
        let appearance = content.appearance();
        let is_there =
            |wanted: &Selection| appearance.field_infos().iter().any(|it| it.matches(&wanted.info));
        match &self.settings.choice {
            _ if color_by != ColorBy::Auto => None,
            FieldChoice::Usual => match &self.held {
                Some(Held { quantity: Quantity::Stored(held), .. }) if is_there(held) => {
                    Some(held.clone())
                }
                _ => appearance.usual_field().cloned(),
            },
            FieldChoice::Named(name) => select(name, appearance.field_infos()).ok(),
            FieldChoice::Picked(selection) => is_there(selection).then(|| selection.clone()),
        }
    }

    /// Keeps the last picture's field and range for the scenes to come.
    pub fn hold(&mut self) {
        if let Some(scale) = &self.scale {
            let is_a_range = |[low, high]: &[f64; 2]| low < high && scale.classes().is_empty();
            let ends = Some(scale.range.ends).filter(is_a_range);
            self.held = Some(Held { quantity: scale.quantity.clone(), ends });
        }
    }

    /// Lets the next picture find its own.
    pub fn release(&mut self) {
        if self.held.take().is_some() {
            self.subject = None;
        }
    }

    /// Holds a range with room for what was held, and for this scene's own.
    pub fn widen(&mut self, quantity: Option<Quantity>, setup: &Setup) {
        let before = self.held.take();
        self.subject = None;
        self.prepare(quantity, setup);
        self.hold();
        self.subject = None;
        match (before, &mut self.held) {
            (Some(before), Some(now)) if before.quantity == now.quantity => {
                let all = before.ends.into_iter().chain(now.ends);
                now.ends = all.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            }
            (Some(before), _) => self.held = Some(before),
            (None, _) => {}
        }
    }

    /// Goes to the next field or the one before, and says which that is. The usual colours have a turn
    /// too, if they are no field.
    pub fn step(&mut self, is_forward: bool, content: &Content, color_by: ColorBy) -> String {
        let appearance = content.appearance();
        let mut turns: Vec<Option<&Arc<FieldInfo>>> =
            appearance.field_infos().iter().map(Some).collect();
        if turns.is_empty() {
            return "there are no fields".into();
        }
        let count = turns.len();
        if appearance.usual_field().is_none() {
            turns.push(None);
        }
        let shown = self.field(content, color_by);
        let is_shown = |turn: &Option<&Arc<FieldInfo>>| {
            turn.zip(shown.as_ref()).is_some_and(|(info, shown)| info.matches(&shown.info))
        };
        let next = match (turns.iter().position(is_shown), is_forward) {
            (Some(place), true) => (place + 1) % turns.len(),
            (Some(place), false) => (place + turns.len() - 1) % turns.len(),
            (None, true) => 0,
            (None, false) => count - 1,
        };
        // It was stated for another field.
        self.settings.range = None;
        self.release();
        let Some(info) = turns[next] else {
            self.settings.choice = FieldChoice::Usual;
            return "field: none".into();
        };
        self.settings.choice = FieldChoice::Picked(Selection::whole(info));
        format!("field {} of {count}: {}, on {}", next + 1, info.name, info.location.name())
    }

    pub fn next_color_map(&mut self) -> String {
        let next = self.settings.color_map.unwrap_or_default().next();
        self.settings.color_map = Some(next);
        format!("colour map: {}", next.name())
    }

    /// Brings the scale up to date, for the quantity that is to be shown.
    pub fn prepare(&mut self, quantity: Option<Quantity>, setup: &Setup) {
        let content = setup.content;
        let subject = quantity.map(|quantity| (content.revision(), quantity));
        // An animation's values change with the time.
        if subject != self.subject || content.is_animated() {
            self.scale = subject.as_ref().and_then(|(_, quantity)| match quantity {
                Quantity::Height(_) => self.height_scale(quantity, setup),
                Quantity::Stored(selection) => Some(self.field_scale(selection, content.parts())),
            });
            self.subject = subject;
        }
    }

    /// Why the last picture's map was not logarithmic, if that was asked for.
    pub fn shortfall(&self) -> Option<String> {
        let scale = self.scale().filter(|it| self.settings.is_log && it.mapping != Mapping::Log)?;
        Some(format!(
            "the map is not logarithmic, since `{}` is not positive",
            scale.quantity.name()
        ))
    }

    fn field_scale(&self, selection: &Selection, parts: &Parts) -> ValueScale {
        let tally = Tally::of(parts, selection);
        let quantity = Quantity::Stored(selection.clone());
        let stated = self.stated_range(&quantity, tally.extremes().unwrap_or_default());
        let is_positive = stated.map_or(tally.has_positive_values(), |range| range.ends[0] > 0.0);
        let is_log = self.settings.is_log && is_positive;
        let mapping = match stated {
            _ if is_log => Mapping::Log,
            Some(_) => Mapping::Linear,
            None => classes(parts, selection).map_or(Mapping::Linear, Mapping::Classes),
        };
        ValueScale {
            quantity,
            range: stated.unwrap_or_else(|| usual_range(parts, selection, &tally, is_log)),
            mapping,
            has_gaps: tally.not_finite > 0,
        }
    }

    /// In the file's own numbers, however the axes are stretched. A room's ends where it is cut open.
    fn height_scale(&self, quantity: &Quantity, setup: &Setup) -> Option<ValueScale> {
        let content = setup.content;
        let up = setup.orientation().up;
        let in_stated = content.stretch().stated(&up);
        let extremes = [-content.parts().reach(&-in_stated), content.parts().reach(&in_stated)];
        if extremes[0] > extremes[1] {
            return None;
        }
        let mut range = content.survey().value_range(|position| position.dot(&up), extremes);
        if let (Some(room), Some(_)) = (content.survey().room, setup.ceiling_cut()) {
            range.ends[1] = room.cut;
            range.is_exceeded[1] = true;
        }
        let range = self.stated_range(quantity, extremes).unwrap_or(range);
        let is_log = self.settings.is_log && range.ends[0] > 0.0;
        let mapping = if is_log { Mapping::Log } else { Mapping::Linear };
        Some(ValueScale { mapping, ..ValueScale::linear(quantity.clone(), range) })
    }

    /// By the option, or by an earlier step.
    fn stated_range(&self, quantity: &Quantity, [least, greatest]: [f64; 2]) -> Option<ValueRange> {
        let held = self.held.as_ref().filter(|held| held.quantity == *quantity);
        let ends = self.settings.range.or(held.and_then(|held| held.ends))?;
        Some(ValueRange { ends, is_exceeded: [least < ends[0], greatest > ends[1]] })
    }
}

/// `text` is `NAME[:COMPONENT]`. A name may have a colon of its own.
fn select(text: &str, field_infos: &[Arc<FieldInfo>]) -> Result<Selection> {
    let find = |name: &str| {
        let exact = field_infos.iter().find(|info| *info.name == *name);
        exact.or_else(|| field_infos.iter().find(|info| info.name.eq_ignore_ascii_case(name)))
    };
    if let Some(info) = find(text) {
        return Ok(Selection::whole(info));
    }
    let (name, component) = text.rsplit_once(':').unwrap_or((text, ""));
    let info = find(name).ok_or_else(|| unknown_field(text, field_infos))?;
    let by_axis = AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(component));
    let by_number = || component.parse::<usize>().ok()?.checked_sub(1);
    match by_axis.or_else(by_number).filter(|place| *place < info.components) {
        Some(place) => Ok(Selection { info: info.clone(), component: Component::Only(place) }),
        None => {
            let components = counted(info.components as u64, "component");
            let wanted = quoted(component.as_bytes());
            let cause = format!("`{}` has {components}, and none is {wanted}", info.name);
            Err(Error::new(cause).hint("a component is x, y, z or a number from 1"))
        }
    }
}

fn unknown_field(name: &str, field_infos: &[Arc<FieldInfo>]) -> Error {
    let wanted = quoted(name.as_bytes());
    let names: Vec<&str> = field_infos.iter().map(|info| &*info.name).collect();
    if names.is_empty() {
        return Error::new(format!("there is no field {wanted}, nor any other"));
    }
    let list = excerpt(names.join(", ").as_bytes(), LONGEST_LIST);
    Error::new(format!("there is no field {wanted}; the fields are {list}"))
        .or_hint(suggestion(name, names))
}
