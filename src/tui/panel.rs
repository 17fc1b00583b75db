//! The one panel that is open.

use super::log_panel::LogPanel;
use super::object_list::ObjectList;
use super::text_panel::{Subject, TextPanel};
use crate::load::Log;
use crate::state::Request;
use crate::viewer::Viewer;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub enum Panel {
    Text(TextPanel),
    Log(LogPanel),
    Objects(ObjectList),
}

impl Panel {
    /// Returns what is open after a panel's key: that panel, its next page, or nothing.
    pub fn after(request: &Request, open: Option<Self>, viewer: &mut Viewer) -> Option<Self> {
        viewer.choose(None);
        let subject = if *request == Request::Help { Subject::Help } else { Subject::Facts };
        let panel = match (request, open) {
            (Request::Help | Request::Facts, Some(Self::Text(mut text)))
                if text.subject == subject =>
            {
                text.turn_page().then_some(Self::Text(text))
            }
            (Request::Help | Request::Facts, _) => Some(Self::Text(TextPanel::new(subject))),
            (Request::Log, Some(Self::Log(_))) | (Request::Objects, Some(Self::Objects(_))) => None,
            (Request::Log, _) => Some(Self::Log(LogPanel::default())),
            (Request::Objects, _) => Some(Self::Objects(ObjectList::open(viewer))),
            _ => None,
        };
        let shows_facts =
            matches!(&panel, Some(Self::Text(text)) if text.subject == Subject::Facts);
        viewer.set_wants_statistics(shows_facts);
        panel
    }

    /// Returns the columns that the panel takes from the picture, which are none if it lies over
    /// it.
    pub fn columns_beside(&self, window: Rect) -> u16 {
        match self {
            Self::Text(text) => text.columns_beside(window),
            Self::Log(_) => LogPanel::columns_beside(window),
            Self::Objects(_) => ObjectList::columns_beside(window),
        }
    }

    /// Draws the panel. `window` is all but the status bar.
    pub fn draw(&mut self, viewer: &Viewer, log: &Log, window: Rect, buffer: &mut Buffer) {
        let area = match self.columns_beside(window) {
            0 => window,
            width => Rect { x: window.right() - width, width, ..window },
        };
        match self {
            Self::Text(text) => text.draw(viewer, area, buffer),
            Self::Log(panel) => {
                panel.draw(log, viewer.warnings(), viewer.terminal().cells().glyphs, area, buffer);
            }
            Self::Objects(list) => list.draw(viewer, area, buffer),
        }
    }
}
