//! The viewer's handling of the mouse in the picture.

use super::Viewer;
use super::pointer::{Gesture, Picked};
use super::setup::Viewed;
use crate::state::Move;
use crossterm::event::MouseEvent;

impl Viewer {
    /// Acts on a mouse event, and returns whether it was one for the viewer.
    pub(crate) fn mouse(&mut self, event: &MouseEvent) -> bool {
        let pane = &mut self.pane;
        let viewed = Viewed { state: &pane.state, content: &pane.derived.content };
        match pane.pointer.handle(event, self.common.clock.uptime(), &mut pane.navigator, viewed) {
            Gesture::Ignored => return false,
            Gesture::Handled => {}
            Gesture::Zoom(direction) => self.message = self.steer(Move::Zoom(direction)),
            Gesture::Click { dot, is_double } => self.message = Some(self.click(dot, is_double)),
        }
        true
    }

    /// Returns what is in the cell whose top left dot this is.
    pub(super) fn pick_at(&mut self, dot: [usize; 2]) -> Option<Picked> {
        self.poll();
        self.pane.pick(&self.common.terminal, dot)
    }

    fn click(&mut self, dot: [usize; 2], is_double: bool) -> String {
        let probes = &mut self.pane.state.numbers.probes;
        if std::mem::take(&mut self.pane.pointer.has_set_a_probe) {
            if is_double {
                probes.pop();
            } else if probes.is_empty() {
                self.pane.pointer.last_pick = None;
            }
        }
        let Some(mut picked) = self.pick_at(dot) else { return "nothing there".into() };
        if !is_double && picked.object.is_some() && !picked.is_a_camera {
            picked.position = self.on_the_model(&picked.position);
            match self.pane.display.chosen {
                Some(_) => self.choose(picked.object),
                None => self.pane.pointer.has_set_a_probe = self.add_probe(&picked.position),
            }
        }
        let pane = &mut self.pane;
        let viewed = Viewed { state: &pane.state, content: &pane.derived.content };
        match is_double {
            true => pane.pointer.centre_on(picked.position, &mut pane.navigator, viewed),
            false => pane.pointer.measure(&picked, pane.navigator.pose(), viewed.content),
        }
    }
}
