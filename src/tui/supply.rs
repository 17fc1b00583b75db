//! Bringing the feed's documents into the viewer. A document's status counts from when it is drawn,
//! which is once the stage has caught up with it.

use super::pager::Pager;
use super::status::{Status, Update};
use crate::error::Result;
use crate::scene::Geometry;
use crate::stage::{Content, Shared};
use crate::viewer::{Arrival, Viewer};
use std::sync::mpsc::{self, Sender};

pub struct Supply {
    /// The status of the document that is drawn.
    pub status: Status,
    pub pager: Option<Pager>,
    /// Whether there has been a picture.
    pub is_open: bool,
    /// Whether a stream's updates are kept from the picture.
    pub is_frozen: bool,
    /// The update that came while the view was frozen. The feed sends no other until it is taken,
    /// and loses nothing.
    held: Option<Update>,
    arriving: Option<Arriving>,
    /// The way that the document that is drawn arrived.
    arrival: Arrival,
    /// The revision of the last content that was sent to be prepared for motion.
    prepared: Option<u64>,
    preparer: Sender<Shared<Content>>,
    /// The inputs' name, for errors.
    name: String,
}

/// A document that the viewer has, and that the stage is still working on.
struct Arriving {
    arrival: Arrival,
    status: Status,
    /// A handle that holds back a stream's next update, or each update would cancel the one before.
    _done: Option<Sender<()>>,
}

impl Supply {
    pub fn new(name: String, pager: Option<Pager>) -> Self {
        let (preparer, contents) = mpsc::channel::<Shared<Content>>();
        std::thread::spawn(move || {
            while let Ok(content) = contents.recv() {
                prepare_for_motion(&contents.try_iter().last().unwrap_or(content));
            }
        });
        Self {
            status: Status::default(),
            pager,
            is_open: false,
            is_frozen: false,
            held: None,
            arriving: None,
            arrival: Arrival::Complete,
            prepared: None,
            preparer,
            name,
        }
    }

    /// Takes an update from the feed. Fails if the input turns out bad before any of it has been
    /// seen, a preview aside.
    pub fn take(&mut self, update: Update, viewer: &mut Viewer) -> Result<()> {
        if self.is_frozen {
            self.held = Some(update);
            return Ok(());
        }
        let Update { document, arrival, mut status, done } = update;
        if self.is_at_its_start() {
            status.failure.take().map_or(Ok(()), Err)?;
        }
        let is_growing = arrival == Arrival::Growing;
        if !self.is_open && is_growing && document.scene.root.weight.elements == 0 {
            self.status = status;
            return Ok(());
        }
        self.follow_pager(viewer);
        viewer.set_document(document, arrival);
        self.arriving = Some(Arriving { arrival, status, _done: is_growing.then_some(done) });
        Ok(())
    }

    /// Takes the stage's result, if it has one. Says whether the picture has changed.
    pub fn catch_up(&mut self, viewer: &mut Viewer, for_a_frame: bool) -> Result<bool> {
        self.follow_pager(viewer);
        let mut has_changed = if for_a_frame { viewer.refresh() } else { viewer.poll() };
        let is_drawn = if self.is_open { viewer.shows_the_document() } else { viewer.is_settled() };
        if let Some(Arriving { arrival, status, .. }) = self.arriving.take_if(|_| is_drawn) {
            let is_at_its_start = self.is_at_its_start();
            self.status = status;
            self.arrival = arrival;
            if is_at_its_start {
                viewer.derived().failure.clone().map_or(Ok(()), Err)?;
            }
            if is_at_its_start && self.has_all_names() {
                viewer.check(arrival).map_err(|error| error.in_source(&self.name))?;
            }
            self.is_open = true;
            has_changed = true;
        }
        if self.is_open && self.has_all_names() {
            viewer.check_loaded_view(self.arrival);
        }
        let revision = Some(viewer.content().revision());
        if self.is_open && !self.status.is_passing() && self.prepared != revision {
            self.prepared = revision;
            let _ = self.preparer.send(viewer.derived().content.clone());
        }
        Ok(has_changed)
    }

    /// Tells the viewer where a series has got to by itself.
    pub fn follow_pager(&self, viewer: &mut Viewer) {
        if let Some((wanted, steps)) = self.pager.as_ref().map(Pager::position) {
            viewer.follow_steps(wanted, steps);
        }
    }

    pub fn set_frozen(&mut self, is_frozen: bool, viewer: &mut Viewer) {
        self.is_frozen = is_frozen;
        if let Some(Err(error)) = self.held.take().map(|update| self.take(update, viewer)) {
            self.status.failure = Some(error);
        }
    }

    /// Returns whether nothing has been seen yet, a preview aside.
    fn is_at_its_start(&self) -> bool {
        !self.is_open || self.status.preview.is_some()
    }

    /// Returns whether the document has all its names. A broken or emptied step has nothing to check names
    /// against, and a preview may lack some.
    fn has_all_names(&self) -> bool {
        let is_emptied = self.status.page.as_ref().is_some_and(|page| page.is_emptied);
        self.status.broken_step().is_none() && !is_emptied && self.status.preview.is_none()
    }
}

fn prepare_for_motion(content: &Content) {
    for part in &content.parts().list {
        if let Geometry::Mesh(mesh) = &part.geometry {
            mesh.prepare_for_motion();
        }
    }
}
