//! Choosing an object, and hiding it or the rest.

use super::Viewer;
use super::pane::Due;
use crate::scene::Visibility;
use crate::stage::Restretch;

impl Viewer {
    /// Returns the chosen object's place among the objects, if it is still there.
    pub(crate) fn chosen(&self) -> Option<usize> {
        self.pane.display.chosen_among(self.content().parts())
    }

    pub(crate) fn shown_alone(&self) -> Option<usize> {
        let (id, _) = self.pane.alone.as_ref()?;
        self.content().parts().objects.iter().position(|object| object.id == *id)
    }

    pub(crate) fn choose(&mut self, object: Option<usize>) {
        self.pane.display.chosen = object.map(|object| self.content().parts().objects[object].id);
        self.message = None;
    }

    pub(crate) fn hide_or_show(&mut self, object: usize) {
        let parts = self.content().parts();
        let mut visibility = self.state().visibility.clone();
        visibility.toggle(&parts.objects, parts.family(object));
        self.set_visibility(visibility);
    }

    /// Shows an object alone, or if it is alone already, brings back what was shown before. Either
    /// way, the camera frames what there is.
    pub(crate) fn show_alone(&mut self, object: usize) {
        let earlier = self.pane.alone.take();
        let objects = &self.content().parts().objects;
        let id = objects[object].id;
        let just_it = Visibility::alone(objects, object);
        let (visibility, alone) = match earlier {
            Some((earlier, before)) if earlier == id => (before, None),
            Some((_, before)) => (just_it, Some((id, before))),
            None => (just_it, Some((id, self.state().visibility.clone()))),
        };
        self.pane.alone = alone;
        self.set_visibility(visibility);
        self.pane.due = Some(Due::FrameAll);
    }

    fn set_visibility(&mut self, visibility: Visibility) {
        self.pane.pin_section();
        self.pane.state.visibility = visibility;
        self.pane.restretch = Restretch::Never;
        self.message = None;
    }
}
