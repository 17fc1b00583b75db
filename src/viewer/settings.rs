//! Changing the settings of a view that is open.
//!
//! Until the user steers the camera, a setting gives just the picture that its option would have
//! given. After that the camera stays, unless the setting is one that places it. Keys never place
//! it afresh.

use super::Viewer;
use super::pane::Due;
use crate::error::{Error, Result};
use crate::input::source::{Source, check_plain};
use crate::picture::ColorBy;
use crate::scene::spell_field;
use crate::stage::Restretch;
use crate::state::{
    AUTO, Change, Filters, OFF, ON, Setting, Settings, Topic, ValueKind, ViewFile, ViewState,
    setting_named,
};
use crate::text::printable;
use std::path::Path;

impl Viewer {
    pub(super) fn settings(&self) -> Settings {
        Settings { view: self.pane.state.clone(), terminal: self.terminal().choices }
    }

    pub(super) fn set(&mut self, change: &Change) -> Result<()> {
        self.names().check(change)?;
        if change.setting.kind == ValueKind::Field {
            self.choose_field(change.value.clone());
            self.pane.is_field_by_key = false;
            return Ok(());
        }
        let is_steered = !self.navigator().follows_the_scene();
        let mut settings = self.settings();
        if is_steered && change.setting.places_camera {
            // What the setting leaves unsaid stays as the user has it.
            let present = self.this_view().view;
            settings.view.camera = present.camera;
            settings.view.controls = present.controls;
        }
        change.apply_alone(&mut settings)?;
        settings.check().map_err(Error::new)?;
        if change.setting.kind == ValueKind::Step {
            settings.view.step = self.numbered(settings.view.step)?;
        }
        let old = self.pane.state.clone();
        self.commit(settings);

        if change.setting.topic == Topic::Inside {
            self.before_command = Some((old.filters.clone(), change.setting.name));
            self.pane.refresh(&self.common, false);
            self.take_back_a_misfit()?;
        }

        let new = &self.pane.state;
        let shape = |state: &ViewState| Filters { marks_faults: false, ..state.filters.clone() };
        let bears_on_framing =
            (&old.camera, &old.visibility, shape(&old), old.step, old.time, &old.look.title)
                != (&new.camera, &new.visibility, shape(new), new.step, new.time, &new.look.title);
        let is_stretched_afresh = old.camera.scaling() != new.camera.scaling();
        if is_stretched_afresh || old.visibility != new.visibility {
            let may_change = is_stretched_afresh || !is_steered;
            self.pane.restretch = if may_change { Restretch::Always } else { Restretch::Never };
        }
        if change.setting.places_camera {
            self.pane.due = Some(Due::Place);
        } else if !is_steered && bears_on_framing {
            self.pane.due = self.pane.due.or(Some(Due::PlaceIfFollowing));
        } else if is_stretched_afresh {
            self.pane.due = Some(Due::FrameAll);
        } else if old.camera.projection != new.camera.projection {
            self.follow_projection();
        }
        // The clock and the turntable run by themselves, so setting one to what it was still
        // restarts it.
        match change.setting.name {
            "time" => self.restart_clock(),
            "spin" => self.pane.navigator.set_spinning(self.pane.state.camera.spins),
            _ => {}
        }
        Ok(())
    }

    /// Shows a field, or with `None` the usual colours. A range belongs to the field that it was
    /// found or stated for, so it is dropped when another is shown.
    pub(super) fn choose_field(&mut self, name: Option<String>) {
        let before = self.wanted_field();
        let held = self.pane.held.take();
        // Stated levels are of the field that they were stated for.
        if let Some(iso) = self.pane.state.filters.iso.as_mut().filter(|it| !it.levels.is_empty()) {
            let fields = self.pane.derived.content.all_field_infos();
            iso.field = iso.field.take().or(before.as_ref().map(|it| spell_field(it, fields)));
        }
        self.pane.kept_inside = None;
        self.pane.state.coloring.field = name;
        self.pane.state.coloring.color_by = ColorBy::Auto;
        if self.wanted_field() == before {
            self.pane.held = held;
        } else {
            self.pane.state.coloring.range = None;
        }
    }

    /// Gives a setting its next choice, and says which that is.
    pub(super) fn cycle(&mut self, name: &str) -> Result<String> {
        let setting = named(name)?;
        let present = setting.values(&self.effective_settings());
        let place = setting.words.iter().position(|word| present.iter().any(|it| it == word));
        let next = setting.words[place.map_or(0, |place| (place + 1) % setting.words.len())];
        let old = self.pane.state.camera.clone();
        let material = self.materials().at_rest;
        self.set_by_key(&[setting], next)?;
        // The fill that was chosen automatically would look as if the key had done nothing.
        if name == "fill" && present == [AUTO] && self.materials().at_rest == material {
            return self.cycle(name);
        }
        if old.projection != self.pane.state.camera.projection {
            self.follow_projection();
        }
        if old.stereo != self.pane.state.camera.stereo {
            let (navigator, viewed) = self.pane.camera_mut();
            navigator.frame_again(viewed);
        }
        Ok(format!("{name}: {next}"))
    }

    /// Turns flags on, or off if all are on. Flags that are turned on show for themselves, so only
    /// turning them off gives a message.
    pub(super) fn toggle(&mut self, names: &[&str]) -> Result<Option<String>> {
        let flags = names.iter().map(|name| named(name)).collect::<Result<Vec<_>>>()?;
        let were_on = flags.iter().all(|flag| flag.values(&self.settings()) == [ON]);
        self.set_by_key(&flags, if were_on { OFF } else { ON })?;
        Ok(were_on.then(|| format!("{} {OFF}", names.join(" and "))))
    }

    /// Spells a setting's present value as the lines that would set it.
    pub(super) fn describe(&self, setting: &'static Setting) -> String {
        let line = |value| Change { setting, value }.line();
        let values = setting.values(&self.effective_settings());
        let lines: Vec<String> = values.into_iter().map(Some).map(line).collect();
        printable(&if lines.is_empty() { line(None) } else { lines.join(", ") })
    }

    /// Replaces the whole state with a saved one. A view that names no step leaves the step as it
    /// is.
    pub(super) fn load_view(&mut self, path: &Path) -> Result<()> {
        // Reading a FIFO could keep the keys waiting for ever.
        check_plain(path)?;
        let file = ViewFile::read(path)?;
        let mut settings = Settings { terminal: self.terminal().choices, ..Settings::default() };
        Change::apply_together(&file.changes(), &mut settings)?;
        let step = self.pane.state.step;
        self.pane.state = settings.view;
        self.message = Some(format!("loaded {}", Source::File(path.into()).name()));
        self.view_warnings.clear();
        self.unchecked_view = Some(file);
        self.withdraw_misfits(|kind| kind == ValueKind::Step);
        self.pane.state.step =
            self.numbered(self.pane.state.step.or(step)).unwrap_or_else(|error| {
                self.view_warnings.push(error.brief());
                step
            });
        self.pane.held = None;
        self.pane.kept_inside = None;
        self.pane.is_field_by_key = false;
        self.pane.alone = None;
        self.pane.restretch = Restretch::Always;
        self.pane.due = Some(Due::Place);
        self.restart_clock();
        self.pane.navigator.set_spinning(self.pane.state.camera.spins);
        Ok(())
    }

    fn set_by_key(&mut self, all: &[&'static Setting], value: &str) -> Result<()> {
        let mut settings = self.settings();
        for &setting in all {
            self.names().check(&Change { setting, value: Some(value.into()) })?;
            setting.set(&mut settings, value).map_err(Error::new)?;
        }
        self.commit(settings);
        Ok(())
    }

    fn commit(&mut self, settings: Settings) {
        self.pane.state = settings.view;
        self.common.terminal.choices = settings.terminal;
    }

    fn restart_clock(&mut self) {
        let seconds = self.pane.state.time.unwrap_or(0.0);
        self.common.clock.restart_at(seconds);
        self.pane.navigator.restart_at(seconds);
    }

    fn follow_projection(&mut self) {
        let pane = &mut self.pane;
        let viewed = super::setup::Viewed { state: &pane.state, content: &pane.derived.content };
        pane.steering.follow_projection(&mut pane.navigator, viewed);
    }
}

fn named(name: &str) -> Result<&'static Setting> {
    setting_named(name).ok_or_else(|| Error::new(format!("there is no setting `{name}`")))
}
