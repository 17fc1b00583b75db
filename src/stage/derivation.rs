//! The filters that derive geometry from a file's content, each with its cache.

use super::content::Content;
use super::levels::Levels;
use super::run::Run;
use super::section::Carried;
use super::shared::{Cached, Shared};
use super::warp::Warped;
use crate::error::Error;
use crate::filter::{
    Displacement, Domain, Formula, Job, Outcome, Pieces, Skins, Streamlines, define, isosurfaces,
    outline, select, with_distances, with_quality,
};
use crate::scene::{FieldInfo, Origin, Part, VectorField};
use crate::space::Vec3;
use crate::state::{Definitions, Filters, Numbers, Section, print_iso, print_numbers};
use crate::world::FieldExpression;

type Made = Shared<Vec<Part>>;
/// The lines at rest, their field, and the warp with its factor.
type StreamlinesKey = (Shared<Streamlines>, Carried, Option<(Displacement, f64)>);

/// The things that the last content is put together from.
#[derive(Clone, PartialEq)]
pub struct Ingredients {
    pub base: Shared<Content>,
    /// Whether the skins and the other cells of data sets give way to what is made of them.
    pub replaces_cells: bool,
    pub made: Vec<Made>,
    pub contours: Option<Levels>,
    pub has_outline: bool,
    pub chosen_cut: Option<Section>,
}

#[derive(Clone, Default)]
pub struct Derivation {
    /// The flags say whether there are distances inside data sets, and whether there is a quality.
    named: Cached<(Shared<Content>, Definitions, [bool; 2]), Shared<Content>>,
    selected: Cached<(Shared<Content>, FieldExpression), Shared<Content>>,
    iso: Cached<(Shared<Content>, Levels, Carried), Made>,
    domain: Cached<Shared<Content>, Shared<Domain>>,
    traced: Cached<(Shared<Domain>, VectorField, Vec<Vec3>), Shared<Streamlines>>,
    streamlines: Cached<StreamlinesKey, Made>,
    outline: Cached<Shared<Content>, Option<Part>>,
    shown: Cached<Ingredients, Shared<Content>>,
}

impl Derivation {
    /// Adds the new fields. With `--compare`, it also adds the distance inside data sets, if
    /// anything will look there.
    pub fn named(
        &mut self,
        run: &mut Run,
        file: &Shared<Content>,
        skins: &mut Skins,
    ) -> Outcome<Shared<Content>> {
        let Filters { definitions, condition, iso, streamlines, warp, .. } = run.filters.clone();
        let parts = file.stated_parts();
        let looks_inside = condition.is_some()
            || iso.is_some()
            || streamlines.is_some()
            || warp.is_some()
            || run.order.numbers != Numbers::default()
            || !definitions.0.is_empty();
        let reference = file
            .document()
            .reference
            .as_ref()
            .filter(|_| looks_inside && !parts.datasets.is_empty());
        let has_quality = run.order.mentions_quality() && file.may_have_quality();
        if definitions.0.is_empty() && reference.is_none() && !has_quality {
            self.named.clear();
            return Ok(file.clone());
        }
        let mut fields = file.all_field_infos().to_vec();
        fields.extend(has_quality.then(FieldInfo::quality));
        let mut declared = Vec::new();
        for definition in &definitions.0 {
            let found = run.fit("let", definition.declare(&mut fields, file.seconds()));
            declared.extend(found.map(|(info, operands)| (info, &definition.value, operands)));
        }
        let job = run.job;
        let key = (file.clone(), definitions.clone(), [reference.is_some(), has_quality]);
        let named = self.named.get(key, || {
            let mut pieces = Pieces::of(parts);
            if let Some(reference) = reference {
                pieces.datasets = with_distances(&pieces.datasets, reference, job)?;
            }
            if has_quality {
                pieces = with_quality(&pieces, job)?;
            }
            for (info, expression, operands) in &declared {
                pieces = define(&pieces, info, Formula { expression, operands }, job)?;
            }
            Ok(Shared::new(Content::derived(file, pieces.skinned(parts, skins, job)?, &fields)))
        });
        Ok(run.attempt(named)?.unwrap_or_else(|| file.clone()))
    }

    pub fn selected(
        &mut self,
        run: &mut Run,
        named: &Shared<Content>,
        skins: &mut Skins,
    ) -> Outcome<Shared<Content>> {
        let fields = named.all_field_infos();
        let bound = run.filters.condition.clone().and_then(|condition| {
            Some((run.fit("where", condition.operands(fields, named.seconds()))?, condition))
        });
        let Some((operands, condition)) = bound else {
            self.selected.clear();
            return Ok(named.clone());
        };
        let job = run.job;
        let selected = self.selected.get((named.clone(), condition.clone()), || {
            let parts = named.stated_parts();
            let formula = Formula { expression: &condition, operands: &operands };
            let kept = select(&Pieces::of(parts), formula, job)?.skinned(parts, skins, job)?;
            Ok(Shared::new(Content::derived(named, kept, fields)))
        });
        let selected = run.attempt(selected)?.unwrap_or_else(|| named.clone());
        if selected.is_bare() {
            run.notes.push(format!("where {} leaves nothing", condition.text()));
        }
        Ok(selected)
    }

    /// Returns the surfaces inside solids, or else the lines over faces.
    pub fn iso(
        &mut self,
        run: &mut Run,
        content: &Shared<Content>,
        levels: Option<&Levels>,
        carried: &Carried,
    ) -> Outcome<Option<Made>> {
        let Some(levels) = levels else {
            self.iso.clear();
            return Ok(None);
        };
        let job = run.job;
        let made = self.iso.get((content.clone(), levels.clone(), carried.clone()), || {
            let parts = content.stated_parts();
            Ok(Shared::new(match levels.field_in_solids(content) {
                Some(field) => isosurfaces(parts, field, &levels.values, &carried.cargo(), job)?,
                None => levels.stated().lines_over(&parts.list, job)?,
            }))
        });
        let made = run.attempt(made)?;
        let is_explained = content.is_bare() || run.misfits.iter().any(|it| it.setting == "iso");
        if made.as_ref().is_some_and(|made| made.is_empty()) && !is_explained {
            run.notes.extend(
                run.filters.iso.as_ref().map(|it| format!("iso {} leaves nothing", print_iso(it))),
            );
        }
        Ok(made)
    }

    /// Traces the lines through the content at rest, and moves them as it has been `warped`.
    pub fn streamlines(
        &mut self,
        run: &mut Run,
        content: &Shared<Content>,
        warped: Option<&Warped>,
        carried: &Carried,
    ) -> Outcome<Option<Made>> {
        let named = run.filters.streamlines.clone().and_then(|name| {
            let vector = VectorField::select(&name, content.all_field_infos());
            Some((run.fit("streamlines", vector)?, name))
        });
        let Some((vector, name)) = named else {
            if !run.filters.seeds.is_empty() && run.filters.streamlines.is_none() {
                run.notes.push("a seed needs streamlines".into());
            }
            self.streamlines.clear();
            self.traced.clear();
            self.domain.clear();
            return Ok(None);
        };
        let job = run.job;
        let find = || Domain::of(content.stated_parts(), job).map(Shared::new);
        let Some(domain) = run.attempt(self.domain.get(content.clone(), find))? else {
            return Ok(None);
        };
        if domain.is_empty() && !content.is_bare() {
            let error = Error::new("streamlines need cells or faces to pass through");
            return Ok(run.fit("streamlines", Err(error.hint("arrows need only points"))));
        }
        let seeds = run.filters.seeds.clone();
        let mut finder = domain.finder();
        if let Some(outside) = seeds.iter().find(|seed| finder.find(seed).is_none()) {
            run.fit::<()>("seed", Err(seed_outside(outside, content)));
        }
        let mut make = || {
            let trace = || {
                let bounds = content.stated_bulk_bounds();
                let is_flat = content.thin_axis().is_some();
                Streamlines::trace(&domain, &vector, &seeds, &bounds, is_flat, job).map(Shared::new)
            };
            let traced = self.traced.get((domain.clone(), vector.clone(), seeds.clone()), trace)?;
            let warp = warped.map(|warped| (&warped.by, warped.factor));
            let key =
                (traced.clone(), carried.clone(), warp.map(|(by, factor)| (by.clone(), factor)));
            let cargo = carried.shown_cargo();
            self.streamlines
                .get(key, || traced.parts(&domain, cargo.as_ref(), warp, job).map(Shared::new))
        };
        let made = run.attempt(make())?;
        if made.as_ref().is_some_and(|made| made.is_empty()) && !content.is_bare() {
            run.notes.push(format!("streamlines {name} leaves nothing: the flow is still"));
        }
        Ok(made)
    }

    /// Returns all that is drawn but for a section's faces and arrows.
    pub fn shown(
        &mut self,
        run: &mut Run,
        file: &Shared<Content>,
        ingredients: Ingredients,
    ) -> Outcome<Shared<Content>> {
        let Ingredients { base, made, contours, has_outline, chosen_cut, .. } = &ingredients;
        if made.is_empty() && contours.is_none() && !has_outline && chosen_cut.is_none() {
            self.shown.clear();
            self.outline.clear();
            return Ok(base.clone());
        }
        let job = run.job;
        let find_outline = || outline(file.stated_parts(), &file.stated_bulk_bounds(), job);
        let outline = has_outline.then(|| self.outline.get(file.clone(), find_outline));
        let outline = run.attempt(outline.transpose())?.flatten().flatten();
        let shown =
            self.shown.get(ingredients.clone(), || put_together(&ingredients, outline, job));
        Ok(run.attempt(shown)?.unwrap_or_else(|| base.clone()))
    }
}

fn put_together(
    ingredients: &Ingredients,
    outline: Option<Part>,
    job: &Job,
) -> Outcome<Shared<Content>> {
    let Ingredients { base, replaces_cells, made, contours, chosen_cut, .. } = ingredients;
    let parts = base.stated_parts();
    let mut list = parts.list.clone();
    let mut datasets = parts.datasets.clone();
    if *replaces_cells {
        list.retain(|part| part.origin != Origin::Dataset);
        datasets.clear();
    }
    list.extend(made.iter().flat_map(|made| made.iter().cloned()));
    if let Some(contours) = contours {
        // A patch lies on the skin, whose lines it would repeat.
        let is_a_patch = parts.patch_test();
        let faces = list.iter().filter(|part| part.origin != Origin::Dataset || !is_a_patch(part));
        list.extend(contours.stated().lines_over(faces, job)?);
    }
    list.extend(outline);
    let mut content =
        Content::derived(base, parts.replaced(list, datasets), base.all_field_infos());
    content.chosen_cut = *chosen_cut;
    Ok(Shared::new(content))
}

fn seed_outside(seed: &Vec3, content: &Content) -> Error {
    const DIGITS: i32 = 4;
    let bounds = content.stated_bounds();
    let [min, max] = [bounds.min, bounds.max]
        .map(|it| crate::text::rounded_vector(&it, bounds.size().max(), DIGITS, ","));
    let hint = (!bounds.is_empty()).then(|| format!("its cells lie between {min} and {max}"));
    Error::new(format!("the seed {} is outside the model", print_numbers(seed.as_slice())))
        .or_hint(hint)
}

impl Content {
    /// Returns whether a filter has left nothing but marks.
    pub(super) fn is_bare(&self) -> bool {
        self.source().is_some()
            && self.stated_parts().list.iter().all(|part| part.origin == Origin::Mark)
    }
}
