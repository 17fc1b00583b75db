//! From a document and a view's state to all that is drawn: the filters in their order, with their caches.
//! The interactive view runs it on a worker. A printed frame and the widget call it directly.

mod appearance;
mod content;
mod order;
mod shared;

pub use appearance::{FRAMING_FOV, whole_view};
pub use content::Content;
pub use order::{ColorOrder, Document, Held, Order, Restretch, Subject};
pub use shared::Shared;
