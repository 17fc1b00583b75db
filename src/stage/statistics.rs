//! The facts about a scene that take a pass over all its values.

use super::content::Content;
use crate::filter::{Extremes, Job, Outcome};
use crate::picture::class_name;
use crate::scene::{FieldInfo, Meaning, Selection};
use crate::space::Bounds;
use crate::survey::{Tally, classes};
use std::sync::Arc;

pub struct Statistics {
    /// The tight bounds of everything, in the file's own numbers.
    pub bounds: Bounds,
    pub fields: Vec<FieldSummary>,
    /// The field that is shown, and where it is lowest and highest.
    pub extremes: Option<(Selection, Extremes)>,
}

pub struct FieldSummary {
    pub info: Arc<FieldInfo>,
    pub tally: Tally,
    /// The words of a field of text, in order.
    pub labels: Option<Vec<String>>,
}

impl Statistics {
    pub(super) fn of(content: &Content, shown: Option<Selection>, job: &Job) -> Outcome<Self> {
        job.begin("measuring the fields", content.field_infos().len());
        let mut fields = Vec::new();
        for info in content.field_infos() {
            fields.push(FieldSummary::of(content, info));
            job.advance(1)?;
        }
        job.begin("finding the extremes", 0);
        let amounts = shown.filter(|field| !matches!(field.info.meaning, Meaning::Labels(_)));
        let extremes = amounts.as_ref().map(|field| Extremes::of(content.stated_parts(), field));
        Ok(Self { bounds: content.stated_bounds(), fields, extremes: amounts.zip(extremes) })
    }
}

impl FieldSummary {
    pub fn of(content: &Content, info: &Arc<FieldInfo>) -> Self {
        let whole = Selection::whole(info);
        let labels = matches!(info.meaning, Meaning::Labels(_)).then(|| {
            let classes = classes(content.parts(), &whole).unwrap_or_default();
            let mut labels: Vec<String> = classes.iter().map(|it| class_name(info, it)).collect();
            labels.sort();
            labels
        });
        Self { info: info.clone(), tally: content.tally(&whole), labels }
    }
}
