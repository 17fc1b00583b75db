//! Choosing an object, and hiding it or the rest.

use super::Viewer;
use super::actions::CameraAction;
use crate::scene::Visibility;

impl Viewer {
    /// Its place among the objects, if it is still there.
    pub(crate) fn chosen(&self) -> Option<usize> {
        self.display.chosen_among(self.content.parts())
    }

    pub(crate) fn shown_alone(&self) -> Option<usize> {
        let (id, _) = self.alone.as_ref()?;
        self.content.parts().objects.iter().position(|object| object.id == *id)
    }

    pub(crate) fn choose(&mut self, object: Option<usize>) {
        self.display.chosen = object.map(|object| self.content.parts().objects[object].id);
        self.message = None;
    }

    pub(crate) fn hide_or_show(&mut self, object: usize) {
        let parts = self.content.parts();
        let mut visibility = self.content.visibility().clone();
        visibility.toggle(&parts.objects, parts.family(object));
        self.set_visibility(visibility);
    }

    /// If it is alone already, brings back what was shown before. Either way, frames what there is.
    pub(crate) fn show_alone(&mut self, object: usize) {
        let objects = &self.content.parts().objects;
        let id = objects[object].id;
        let (visibility, alone) = match self.alone.take() {
            Some((earlier, before)) if earlier == id => (before, None),
            Some((_, before)) => (Visibility::alone(objects, object), Some((id, before))),
            None => {
                (Visibility::alone(objects, object), Some((id, self.content.visibility().clone())))
            }
        };
        self.alone = alone;
        self.set_visibility(visibility);
        self.keyboard.forget_framing();
        self.steer(CameraAction::FrameAll);
        self.keyboard.forget_framing();
    }

    fn set_visibility(&mut self, visibility: Visibility) {
        self.display.section.pin(&self.content);
        self.content.set_visibility(visibility);
        self.message = None;
    }
}
