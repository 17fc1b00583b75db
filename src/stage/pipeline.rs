//! The filters in their order. Each result is cached by its input and its parameters, so a change
//! runs only the filters after it.
//!
//! ```text
//! document ─▶ skin ─▶ distance ─▶ hide, stretch ─▶ file ─▶ let ─▶ where ─▶ colour range
//!          ─▶ warp ─▶ iso, streamlines ─▶ contours, outline ─▶ content ─▶ section ─▶ arrows ─▶ numbers
//! ```

use super::answers::{Answerer, Answers};
use super::content::{Content, Whole};
use super::derivation::{Derivation, Ingredients};
use super::faults::Faults;
use super::levels::Levels;
use super::order::{ColorOrder, Document, Inside, Order};
use super::run::{Misfit, Run};
use super::section::{Carried, CutOpen};
use super::shared::{Cached, Shared};
use super::split::{Input, inputs_of};
use super::statistics::Statistics;
use super::warp::{Warped, Warper};
use crate::error::Error;
use crate::filter::{Job, Outcome, Skins, Slicer, Stop, add_distances, arrows};
use crate::limits::Budget;
use crate::render::ValueScale;
use crate::scene::{Arrows, Origin, Part, Parts, Selection, VectorField};
use crate::space::{Cut, Vec3};
use crate::state::{Filters, Section};
use std::sync::{Arc, Mutex, PoisonError};

/// Everything that a pane draws from. A clone shares its memory.
#[derive(Clone)]
pub struct Derived {
    /// The order that this result was made for.
    pub order: Order,
    /// The way that a solid is shown where no setting says.
    pub inside: Inside,
    /// The filters in force, with the levels, factors and fields that the stage has chosen.
    pub filters: Filters,
    /// The content with its new fields, before anything is taken from it or made of it.
    pub named: Shared<Content>,
    pub content: Shared<Content>,
    /// The quantity that is shown as colour, and its range.
    pub scale: Option<ValueScale>,
    pub iso: Option<Levels>,
    pub contours: Option<Levels>,
    pub cut_open: Option<Shared<CutOpen>>,
    /// The contour lines on the faces of the section.
    pub cut_contours: Shared<Vec<Part>>,
    pub arrows: Option<Shared<Arrows>>,
    pub warped: Option<Warped>,
    pub answers: Shared<Answers>,
    pub faults: Option<Arc<Faults>>,
    pub statistics: Option<Arc<Statistics>>,
    /// The error of a filter or an animation that had to be left out.
    pub failure: Option<Error>,
    pub misfits: Vec<Misfit>,
    /// A note for each filter that has left nothing.
    pub notes: Vec<String>,
    /// The name and the result of each input, if they are split and there are several.
    pub inputs: Arc<[(String, Derived)]>,
}

impl Derived {
    /// Returns the side of the section that is cut away.
    pub fn section(&self) -> Option<Cut> {
        self.cut_open.as_ref().map(|cut_open| cut_open.removed)
    }

    /// Returns the field that is shown.
    pub fn field(&self) -> Option<&Selection> {
        field_of(self.scale.as_ref())
    }
}

/// What is settled before the filters run.
struct Choices {
    inside: Inside,
    filters: Filters,
    role: Role,
}

/// The use that a result has.
enum Role {
    Alone,
    /// It is of all the inputs, and is not drawn. It chooses what their panes share.
    All,
    /// It is of one input, and takes this scale.
    Input(Option<ValueScale>),
}

impl Choices {
    /// Returns the choices that have been made for all inputs, as they apply to one.
    fn following(all: &Derived, input: &Input) -> Self {
        let (filters, scale) = match input.is_the_reference {
            true => (Filters { section: all.filters.section, ..Filters::default() }, None),
            false => (all.filters.clone(), all.scale.clone()),
        };
        Self { inside: all.inside.clone(), filters, role: Role::Input(scale) }
    }
}

type CutContoursKey = Option<(Shared<CutOpen>, Levels)>;
type ScaleKey = (Shared<Content>, ColorOrder, Option<Selection>);
/// The content, the solids that it is made of, its section, and the vector.
type ArrowsKey = ([Shared<Content>; 2], Option<Shared<CutOpen>>, VectorField);
/// The content, whether statistics are wanted, and the field that is shown.
type StatisticsKey = (Shared<Content>, bool, Option<Selection>);

/// The caches of the filters. A clone shares the results that are in them.
#[derive(Clone, Default)]
pub struct Stage {
    skins: Skins,
    slicer: Arc<Mutex<Slicer>>,
    whole: Cached<(Shared<Document>, f64), Arc<Whole>>,
    content: Option<Shared<Content>>,
    inside: Cached<(Shared<Content>, Option<Selection>), Inside>,
    derivation: Derivation,
    warper: Warper,
    answerer: Answerer,
    scale: Cached<ScaleKey, Option<ValueScale>>,
    cut_open: Cached<(Shared<Content>, Section, Carried), Shared<CutOpen>>,
    cut_contours: Cached<CutContoursKey, Shared<Vec<Part>>>,
    arrows: Cached<ArrowsKey, Shared<Arrows>>,
    faults: Cached<(Shared<Content>, bool), Option<Arc<Faults>>>,
    statistics: Cached<StatisticsKey, Option<Arc<Statistics>>>,
    inputs: Cached<(Shared<Content>, bool), Vec<Input>>,
    /// The caches for each of those inputs.
    of_inputs: Vec<Stage>,
}

impl Stage {
    /// Fills an order. A filter that fails is left out, so only a cancelled job gives `None`.
    pub fn run(&mut self, order: &Order, job: &Job) -> Option<Derived> {
        job.set_room(None);
        self.fill(order, job).ok()
    }

    fn fill(&mut self, order: &Order, job: &Job) -> Outcome<Derived> {
        let file = self.content(order, job)?;
        let inside = self.inside(&file, order, job)?;
        let split = || Ok(if order.is_split { inputs_of(&file) } else { Vec::new() });
        let inputs = self.inputs.get((file.clone(), order.is_split), split)?;
        let role = if inputs.is_empty() { Role::Alone } else { Role::All };
        let filters = inside.stated_in(order.filters.clone());
        let all = self.derive(&file, Choices { inside, filters, role }, order, job)?;

        self.of_inputs.resize_with(inputs.len(), Self::default);
        let mut results = Vec::new();
        for (input, stage) in inputs.into_iter().zip(&mut self.of_inputs) {
            let choices = Choices::following(&all, &input);
            let order = Order { wants_statistics: false, ..order.clone() };
            results.push((input.name, stage.derive(&input.content, choices, &order, job)?));
        }
        let failure = all.failure.clone().or(results.iter().find_map(|(_, it)| it.failure.clone()));
        Ok(Derived { inputs: results.into(), failure, ..all })
    }

    /// Runs the filters on all of a document, or on one of its inputs.
    fn derive(
        &mut self,
        file: &Shared<Content>,
        Choices { inside, filters, role }: Choices,
        order: &Order,
        job: &Job,
    ) -> Outcome<Derived> {
        let mut run = Run {
            order,
            job,
            filters,
            failure: file.failure().cloned(),
            misfits: Vec::new(),
            notes: Vec::new(),
        };
        job.set_room(Some(room(order, file)));
        let named = self.derivation.named(&mut run, file, &mut self.skins)?;
        let selected = self.derivation.selected(&mut run, &named, &mut self.skins)?;
        let mut scale = match &role {
            // An input that lacks the field keeps its own look.
            Role::Input(shared) => shared.clone().filter(|scale| {
                let has = |name: &str| named.all_field_infos().iter().any(|own| *own.name == *name);
                field_of(Some(scale)).is_none_or(|field| has(&field.info.name))
            }),
            Role::Alone | Role::All => self.scale(&run, &selected)?,
        };
        let vector =
            run.filters.arrows.as_ref().map(|it| VectorField::select(it, named.all_field_infos()));
        let carried = Carried {
            shown: field_of(scale.as_ref()).cloned(),
            is_of_classes: scale.as_ref().is_some_and(|scale| !scale.classes().is_empty()),
            arrows: vector.and_then(|found| run.fit("arrows", found)),
        };

        // Moving the nodes first gives the same isosurface, and leaves solids for a section to cut.
        let warped = self.warper.warp(&mut run, [&named, &selected], &mut self.skins)?;
        let base = warped.as_ref().map_or(&selected, |warped| &warped.content);
        let iso = Levels::of_iso(&mut run, [&named, &selected], scale.as_ref());
        let surfaces = self.derivation.iso(&mut run, base, iso.as_ref(), &carried)?;
        let lines = self.derivation.streamlines(&mut run, &selected, warped.as_ref(), &carried)?;
        let is_in_solids = iso.as_ref().is_some_and(|iso| iso.field_in_solids(base).is_some());
        let replaces_cells = lines.is_some() || surfaces.is_some() && is_in_solids;
        let contours = Levels::of_contours(&run, &selected, scale.as_ref());
        let ingredients = Ingredients {
            base: base.clone(),
            replaces_cells,
            made: surfaces.into_iter().chain(lines).collect(),
            contours: contours.clone(),
            has_outline: replaces_cells || *base != named,
            chosen_cut: run.filters.section.filter(|_| inside != Inside::Skin),
        };
        let content = self.derivation.shown(&mut run, file, ingredients)?;

        let is_drawn = !matches!(role, Role::All);
        let cut_open = if is_drawn { self.cut_open(&mut run, &content, &carried)? } else { None };
        if let (Some(scale), Some(cut_open)) = (&mut scale, &cut_open) {
            make_room_for_the_cut(scale, cut_open, &order.colors);
        }
        let cut_contours = self.cut_contours(
            &mut run,
            &content,
            cut_open.as_ref(),
            contours.as_ref().filter(|_| is_drawn),
        )?;
        let arrows = self.arrows(&mut run, [&content, base], cut_open.as_ref(), &carried)?;
        let shown = carried.shown.as_ref();
        let answers =
            self.answerer.answer(&mut run, [&named, &selected], shown, warped.as_ref())?;
        Ok(Derived {
            order: order.clone(),
            faults: self.faults(file, run.filters.marks_faults, job)?,
            statistics: self.statistics(&named, order.wants_statistics, carried.shown, job)?,
            filters: run.filters,
            failure: run.failure,
            misfits: run.misfits,
            notes: run.notes,
            inputs: Arc::new([]),
            inside,
            named,
            content,
            scale,
            iso,
            contours,
            cut_open,
            cut_contours,
            arrows,
            warped,
            answers,
        })
    }

    fn inside(&mut self, file: &Shared<Content>, order: &Order, job: &Job) -> Outcome<Inside> {
        if let Some(inside) = &order.inside {
            self.inside.clear();
            return Ok(inside.clone());
        }
        job.begin("finding the range", 0);
        let field = order.colors.field(file, &order.filters);
        let choose = || Ok(field.as_ref().map_or(Inside::Skin, |field| file.inside(field)));
        self.inside.get((file.clone(), field.clone()), choose)
    }

    fn scale(&mut self, run: &Run, content: &Shared<Content>) -> Outcome<Option<ValueScale>> {
        let colors = &run.order.colors;
        run.job.begin("finding the range", 0);
        let field = colors.field(content, &run.filters);
        let find = || Ok(colors.scale(content, field.as_ref()).filter(|_| !content.is_bare()));
        self.scale.get((content.clone(), colors.clone(), field.clone()), find)
    }

    fn content(&mut self, order: &Order, job: &Job) -> Outcome<Shared<Content>> {
        let subject = &order.subject;
        let mut content = match self.content.clone() {
            Some(content) if content.subject() == subject => content,
            earlier => {
                let whole = self.whole(order, subject.start, job)?;
                job.begin("surveying the scene", 0);
                Shared::new(Content::new(
                    subject.clone(),
                    whole,
                    earlier.as_deref(),
                    order.restretch,
                ))
            }
        };
        if content.is_animated() && content.seconds() != order.seconds {
            content =
                Shared::new(content.at(order.seconds, self.whole(order, order.seconds, job)?));
        }
        Ok(self.content.insert(content).clone())
    }

    /// Runs the filters that do not depend on what is hidden.
    fn whole(&mut self, order: &Order, seconds: f64, job: &Job) -> Outcome<Arc<Whole>> {
        let document = &order.subject.document;
        let skins = &mut self.skins;
        self.whole.get((document.clone(), seconds), || {
            job.begin("building the scene", 0);
            let mut parts = document.scene.loosely_at(seconds);
            let failure = match filter_parts(&mut parts, document, skins, job) {
                Ok(()) => None,
                Err(Stop::Failed(error)) => Some(error),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            };
            // Later moments keep loose bounds, so that a turning mesh's vertices are never visited.
            if seconds == order.subject.start {
                parts.bounds = parts.tight_bounds();
            }
            Ok(Arc::new(Whole { parts, failure }))
        })
    }

    fn cut_open(
        &mut self,
        run: &mut Run,
        content: &Shared<Content>,
        carried: &Carried,
    ) -> Outcome<Option<Shared<CutOpen>>> {
        let Some(section) = run.filters.section else {
            self.slicer = Arc::default();
            self.cut_open.clear();
            return Ok(None);
        };
        let cut_open = self.cut_open.get((content.clone(), section, carried.clone()), || {
            let mut slicer = self.slicer.lock().unwrap_or_else(PoisonError::into_inner);
            CutOpen::of(content, section, carried, &mut slicer, run.job).map(Shared::new)
        });
        run.attempt(cut_open)
    }

    fn cut_contours(
        &mut self,
        run: &mut Run,
        content: &Content,
        cut_open: Option<&Shared<CutOpen>>,
        contours: Option<&Levels>,
    ) -> Outcome<Shared<Vec<Part>>> {
        let lines = self.cut_contours.get(cut_open.cloned().zip(contours.cloned()), || {
            let Some((cut_open, contours)) = cut_open.zip(contours) else {
                return Ok(Shared::default());
            };
            let lines = contours.lines_over(&cut_open.parts, run.job)?;
            // What is of no object is not clipped, as these would be by their own plane.
            Ok(Shared::new(lines.into_iter().map(|part| Part { object: None, ..part }).collect()))
        });
        let lines = run.attempt(lines)?.unwrap_or_default();
        let has_none =
            !content.parts().list.iter().chain(&*lines).any(|it| it.origin == Origin::Contour);
        if let Some(contours) = contours.filter(|_| has_none && run.notes.is_empty()) {
            let name = contours.quantity.name();
            run.notes.push(format!(
                "contours leaves nothing: `{name}` passes no level on what is shown"
            ));
        }
        Ok(lines)
    }

    fn arrows(
        &mut self,
        run: &mut Run,
        [content, solids]: [&Shared<Content>; 2],
        cut_open: Option<&Shared<CutOpen>>,
        carried: &Carried,
    ) -> Outcome<Option<Shared<Arrows>>> {
        let Some(vector) = &carried.arrows else {
            self.arrows.clear();
            return Ok(None);
        };
        let key = ([content.clone(), solids.clone()], cut_open.cloned(), vector.clone());
        let arrows = self.arrows.get(key, || {
            let cut = cut_open.map_or(&[][..], |cut_open| &cut_open.parts);
            Ok(Shared::new(arrows(vector, content.parts(), cut, solids.parts())))
        })?;
        if arrows.full_length == 0.0 && !solids.is_bare() {
            let name = vector.spelled(content.all_field_infos());
            run.notes.push(format!("arrows {name} leaves nothing: it is zero on what is shown"));
        }
        Ok(Some(arrows))
    }

    fn faults(
        &mut self,
        content: &Shared<Content>,
        are_wanted: bool,
        job: &Job,
    ) -> Outcome<Option<Arc<Faults>>> {
        let find = || are_wanted.then(|| Faults::of(content, job).map(Arc::new)).transpose();
        self.faults.get((content.clone(), are_wanted), find)
    }

    fn statistics(
        &mut self,
        content: &Shared<Content>,
        are_wanted: bool,
        field: Option<Selection>,
        job: &Job,
    ) -> Outcome<Option<Arc<Statistics>>> {
        let key = (content.clone(), are_wanted, field.clone());
        let find = || Statistics::of(content, field, job).map(Arc::new);
        self.statistics.get(key, || are_wanted.then(find).transpose())
    }
}

/// Runs the filters that change the parts themselves. A filter of data sets goes before the skin.
fn filter_parts(parts: &mut Parts, document: &Document, skins: &mut Skins, job: &Job) -> Outcome {
    skins.add_to(parts, job)?;
    if let Some(reference) = &document.reference {
        add_distances(&mut parts.list, &Vec3::repeat(1.0), reference, job)?;
    }
    Ok(())
}

impl Content {
    /// Returns an animation's parts at another moment, only to see how far they reach.
    pub fn parts_at(&self, seconds: f64) -> Parts {
        let mut parts = self.scene().loosely_at(seconds);
        // A moment that is over the budget says so when it is drawn.
        let _ = Skins::default().add_to(&mut parts, &Job::default());
        parts.hide(self.visibility());
        parts.bounds = parts.tight_bounds();
        parts.stretch(&self.stretch().factors());
        parts
    }
}

fn field_of(scale: Option<&ValueScale>) -> Option<&Selection> {
    scale?.quantity.field()
}

/// Returns the budget for derived geometry, and the bytes of it that the file has spent. Each input
/// has a budget of its own.
fn room(order: &Order, file: &Content) -> (Budget, u64) {
    let stated_mib = order.inputs.as_ref().and_then(|inputs| inputs.options.max_memory);
    let scene = file.scene();
    (Budget::new(stated_mib, false), scene.root.weight.bytes / scene.formats.len().max(1) as u64)
}

/// Fits the scale of distances to the values on a cut. The distance is measured on surfaces, so a
/// cut through a solid can reach beyond its range.
fn make_room_for_the_cut(scale: &mut ValueScale, cut_open: &CutOpen, colors: &ColorOrder) {
    let is_distance = field_of(Some(scale)).is_some_and(|field| field.info.is_distance());
    let Some([_, greatest]) = cut_open.values.filter(|_| is_distance) else { return };
    if colors.fixed_ends(&scale.quantity).is_some() {
        scale.range.is_exceeded[1] |= greatest > scale.range.ends[1];
    } else {
        scale.range.ends[1] = scale.range.ends[1].max(greatest);
    }
}
