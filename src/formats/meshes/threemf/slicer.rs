//! What a slicer's project adds to a 3MF: which parts are solid, and the filament of each.
//! PrusaSlicer's parts are ranges of an object's triangles. Bambu Studio's and OrcaSlicer's are its
//! components.

use super::properties::hex_color;
use crate::error::{Error, Result};
use crate::formats::xml::{Element, parse};
use crate::scene::{Color, distinct_color};
use crate::text::printable;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::ops::RangeInclusive;
use std::sync::Arc;

type ReadFile = fn(&mut Project, &str) -> Result<()>;

/// The members of an archive that hold a project's settings, each with its reader.
pub const FILES: [(&str, ReadFile); 6] = [
    ("Metadata/Slic3r_PE_model.config", Project::read_objects),
    ("Metadata/Slic3r_PE.config", Project::read_prusa_filaments),
    ("Metadata/Prusa_Slicer_full_spectrum.json", Project::read_mixed_filaments),
    ("Metadata/PrusaSlicer3_project.json", Project::read_objects_in_json),
    ("Metadata/model_settings.config", Project::read_objects),
    ("Metadata/project_settings.config", Project::read_bambu_filaments),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Solid,
    /// A shape that is cut out of the solid parts.
    Negative,
    /// A region that only changes settings or supports.
    Modifier,
}

impl Role {
    fn named(name: &str) -> Self {
        match name {
            "NegativeVolume" | "negative_part" => Self::Negative,
            "ParameterModifier" | "SupportEnforcer" | "SupportBlocker" => Self::Modifier,
            "modifier_part" | "support_enforcer" | "support_blocker" => Self::Modifier,
            _ => Self::Solid,
        }
    }
}

/// The settings of an object or of one of its parts.
#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub role: Role,
    /// The filament's number from 1, or 0 for that of whatever holds the part.
    pub filament: u32,
}

impl Settings {
    fn of(element: &Element) -> Result<Self> {
        let mut settings = Self::default();
        if let Some(name) = element.tag.attribute("subtype")? {
            settings.role = Role::named(&name);
        }
        for entry in element.all("metadata") {
            let value = entry.tag.attribute("value")?.unwrap_or_default();
            match &*entry.tag.attribute("key")?.unwrap_or_default() {
                "volume_type" | "part_type" => settings.role = Role::named(&value),
                "modifier" if value == "1" && settings.role == Role::Solid => {
                    settings.role = Role::Modifier
                }
                "extruder" => settings.filament = parse("extruder", &value).unwrap_or(0),
                _ => {}
            }
        }
        Ok(settings)
    }
}

#[derive(Default)]
pub struct ObjectSettings {
    pub name: Option<Arc<str>>,
    pub filament: u32,
    /// The parts that are ranges of triangles, in rising order.
    ranges: Vec<(RangeInclusive<u64>, Settings)>,
    /// The parts that are components, in order, by the id of their object. Parts may share one.
    components: FxHashMap<u32, Vec<Settings>>,
}

impl ObjectSettings {
    #[inline]
    pub fn of_triangle(&self, triangle: u64) -> Settings {
        let place = self.ranges.partition_point(|(range, _)| *range.end() < triangle);
        let holding = self.ranges.get(place).filter(|(range, _)| range.contains(&triangle));
        holding.map(|(_, settings)| *settings).unwrap_or_default()
    }

    /// Returns the settings of a component, before which `earlier` others have the same object.
    pub fn of_component(&self, object: u32, earlier: usize) -> Settings {
        let parts = self.components.get(&object);
        parts.and_then(|parts| parts.get(earlier).or(parts.first())).copied().unwrap_or_default()
    }
}

#[derive(Default)]
pub struct Project {
    /// The settings of the objects in the main model file.
    pub objects: FxHashMap<u32, ObjectSettings>,
    /// The objects that are solid parts of others, each with the name of its part.
    pub solid_parts: FxHashMap<u32, Option<Arc<str>>>,
    filaments: Vec<Option<Color>>,
    /// The colours that are mixed from filaments, by their numbers.
    mixtures: FxHashMap<u32, Color>,
    pub negative_parts: u64,
}

impl Project {
    /// Returns the colour of a filament that is numbered from 1, or `None` for 0. A filament whose
    /// colour is not stated gets one that tells it from the others.
    #[inline]
    pub fn color(&self, filament: u32) -> Option<Color> {
        let place = filament.checked_sub(1)? as usize;
        let stated =
            self.mixtures.get(&filament).or(self.filaments.get(place).and_then(Option::as_ref));
        Some(stated.copied().unwrap_or_else(|| distinct_color(place).into()))
    }

    /// Returns the colour of an object or a part. Being of the first filament is usual, and is no
    /// reason to make a colour up.
    pub fn color_of_part(&self, filament: u32) -> Option<Color> {
        if filament == 1 { self.first_color() } else { self.color(filament) }
    }

    /// Returns the colour of what names no filament, if the project states it.
    pub fn first_color(&self) -> Option<Color> {
        *self.filaments.first()?
    }

    fn read_objects(&mut self, text: &str) -> Result<()> {
        let config = Element::parse(text)?;
        if !config.is_closed {
            return Err(Error::new("cut short: its XML is never closed"));
        }
        for element in config.all("object") {
            self.read_object(element).map_err(|error| element.place(error))?;
        }
        Ok(())
    }

    fn read_object(&mut self, element: &Element) -> Result<()> {
        let filament = Settings::of(element)?.filament;
        let mut object = ObjectSettings { name: name_of(element)?, filament, ..Default::default() };
        for part in &element.children {
            let settings = Settings::of(part)?;
            match part.tag.name() {
                "volume" => {
                    let triangles = part.tag.needed("firstid")?..=part.tag.needed("lastid")?;
                    object.ranges.push((triangles, settings));
                    self.negative_parts += u64::from(settings.role == Role::Negative);
                }
                "part" => {
                    self.add_part(&mut object, part.tag.needed("id")?, settings, name_of(part)?)
                }
                _ => {}
            }
        }
        object.ranges.sort_by_key(|(range, _)| *range.end());
        self.objects.insert(element.tag.needed("id")?, object);
        Ok(())
    }

    fn add_part(
        &mut self,
        object: &mut ObjectSettings,
        id: u32,
        part: Settings,
        name: Option<Arc<str>>,
    ) {
        object.components.entry(id).or_default().push(part);
        self.negative_parts += u64::from(part.role == Role::Negative);
        if part.role == Role::Solid {
            self.solid_parts.entry(id).or_insert(name);
        }
    }

    /// Reads the objects of PrusaSlicer 3, whose parts are components.
    fn read_objects_in_json(&mut self, text: &str) -> Result<()> {
        for stated in items(&json(text)?["objects"]) {
            let mut object = ObjectSettings::default();
            for volume in items(&stated["volumes"]) {
                let role = Role::named(volume["type"].as_str().unwrap_or_default());
                let filament = whole(&volume["volume_settings"]["extruder"]).unwrap_or(0);
                if let Some(id) = whole(&volume["id"]) {
                    self.add_part(&mut object, id, Settings { role, filament }, None);
                }
            }
            self.objects.extend(whole(&stated["id"]).map(|id| (id, object)));
        }
        Ok(())
    }

    fn read_mixed_filaments(&mut self, text: &str) -> Result<()> {
        let mixture = |it: &Value| whole(&it["id"]).zip(hex_color(it["color"].as_str()?));
        self.mixtures.extend(items(&json(text)?["virtual_extruders"]).filter_map(mixture));
        Ok(())
    }

    /// Reads lines such as `; filament_colour = #FF8000;#000000`. An extruder's own colour comes
    /// before that of its filament.
    fn read_prusa_filaments(&mut self, text: &str) -> Result<()> {
        for key in ["filament_colour", "extruder_colour"] {
            let mut entries = text.lines().filter_map(|line| line.split_once('='));
            let entry = entries.find(|(name, _)| name.trim_matches([';', ' ']) == key);
            let list = entry.into_iter().flat_map(|(_, list)| list.split(';'));
            for (place, color) in list.map(|it| hex_color(it.trim().trim_matches('"'))).enumerate()
            {
                match self.filaments.get_mut(place) {
                    Some(earlier) => *earlier = color.or(*earlier),
                    None => self.filaments.push(color),
                }
            }
        }
        Ok(())
    }

    fn read_bambu_filaments(&mut self, text: &str) -> Result<()> {
        if let Some(colors) = json(text)?["filament_colour"].as_array() {
            self.filaments = colors.iter().map(|color| hex_color(color.as_str()?)).collect();
        }
        Ok(())
    }
}

fn name_of(element: &Element) -> Result<Option<Arc<str>>> {
    for entry in element.all("metadata") {
        if entry.tag.attribute("key")?.is_some_and(|key| key == "name") {
            let name = entry.tag.attribute("value")?.filter(|name| !name.is_empty());
            return Ok(name.map(|name| printable(&name).into()));
        }
    }
    Ok(None)
}

fn json(text: &str) -> Result<Value> {
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| Error::new(format!("the JSON is not valid: {error}")))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn whole(number: &Value) -> Option<u32> {
    number.as_u64()?.try_into().ok()
}
