//! The fields of one time: on the cells and the patches, or on the points.

use super::dictionary::{Dictionary, Token, numbers};
use super::lexer::Lexer;
use super::mesh::{Mesh, Piece};
use super::parser::{Parser, components_of};
use super::poly_mesh::{file_in, read_file};
use crate::error::{Error, Result};
use crate::scene::{Field, FieldInfo, Location};
use crate::sink::Sink;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// A file's header is within this many bytes of its start.
const HEADER_BYTES: usize = 1 << 14;
/// Files with these endings are copies, or the values of the time before.
const NO_FIELDS: [&str; 6] = [".orig", ".org", ".old", ".bak", "~", "_0"];
/// The place in OpenFOAM's symmetric tensor of xx, yy, zz, xy, yz and xz.
const SYMMETRIC_ORDER: [usize; 6] = [0, 3, 5, 1, 4, 2];

pub struct FieldOfMesh {
    pub inner: Field,
    /// The values on each of [`Mesh::boundaries`]. A field on points has none.
    pub on_boundaries: Vec<Field>,
}

/// Lists the files in a time's folder that may be fields, with the likeliest to show first.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.path().is_file());
    let names = files.filter_map(|entry| entry.file_name().into_string().ok());
    let mut names = Vec::from_iter(names.map(|name| name.trim_end_matches(".gz").to_string()));
    names.retain(|it| !it.starts_with('.') && NO_FIELDS.iter().all(|ending| !it.ends_with(ending)));
    let rank = |name: &str| match name {
        _ if name.starts_with("alpha.") => 0,
        "T" => 1,
        "U" => 2,
        "p" => 3,
        _ => 4,
    };
    names.sort_by_key(|name| (rank(name), name.clone()));
    names.dedup();
    names
}

/// Reads a field from each piece's folder. Returns `None` if the file is of something else.
pub fn read(
    case: &Path,
    folders: &[PathBuf],
    name: &str,
    mesh: &Mesh,
    sink: &Sink,
) -> Result<Option<FieldOfMesh>> {
    let Some((location, components)) = kind_of(case, &file_in(&folders[0], name), sink)? else {
        return Ok(None);
    };
    let is_on_points = location == Location::Points;
    let rows = if is_on_points { mesh.nodes.len() } else { mesh.cells.len() };
    sink.check_bytes(rows * components * size_of::<f64>())?;
    let mut inner = vec![f64::NAN; if is_on_points { rows * components } else { 0 }];
    let mut on_boundaries = vec![Vec::new(); if is_on_points { 0 } else { mesh.boundaries.len() }];
    for (folder, piece) in folders.iter().zip(&mesh.pieces) {
        let path = file_in(folder, name);
        let file = read_file(case, &path, sink, |_, lexer, parser| parser.rest(lexer))?;
        let rows = if is_on_points { piece.nodes.len() } else { piece.cells };
        let values =
            values_of(file.tokens("internalField"), rows, components).ok_or_else(|| {
                Error::new(format!("its `internalField` does not give the mesh's {rows} values"))
                    .in_source(&path.to_string_lossy())
            })?;
        if is_on_points {
            for (node, row) in piece.nodes.iter().zip(values.chunks(components)) {
                inner[*node as usize * components..][..components].copy_from_slice(row);
            }
        } else {
            add_patches(&file, piece, &values, components, |name, values| {
                let place = mesh.boundaries.get_index_of(name);
                place.into_iter().for_each(|place| on_boundaries[place].extend(values));
            });
            inner.extend(&*values);
        }
    }
    let info = Arc::new(FieldInfo::of_result(name.as_bytes(), location, components));
    let field = |mut values: Vec<f64>| {
        if components == SYMMETRIC_ORDER.len() {
            values
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|it| *it = SYMMETRIC_ORDER.map(|at| it[at]));
        }
        Field { info: info.clone(), values: values.into() }
    };
    let on_boundaries = on_boundaries.into_iter().map(field).collect();
    Ok(Some(FieldOfMesh { inner: field(inner), on_boundaries }))
}

/// Tells from its header where a file's field is, and how many components it has.
fn kind_of(case: &Path, path: &Path, sink: &Sink) -> Result<Option<(Location, usize)>> {
    let mut input = sink.open(path, false)?;
    let class = Parser::new(case, path, sink).header(&mut Lexer::new(input.peek(HEADER_BYTES)?));
    let class = match class {
        Err(error) if error.is_unfinished() => return Err(error.in_source(&path.to_string_lossy())),
        class => class.unwrap_or_default(),
    };
    let kind = |(prefix, location): (&str, Location)| {
        let (kind, _) = class.strip_prefix(prefix)?.split_once("Field")?;
        Some((location, components_of(kind)?.0))
    };
    Ok([("vol", Location::Cells), ("point", Location::Points)].into_iter().find_map(kind))
}

/// Gives `add` each patch's name and values. One that states none has those of the cells behind it.
fn add_patches(
    file: &Dictionary,
    piece: &Piece,
    of_cells: &[f64],
    components: usize,
    mut add: impl FnMut(&str, &[f64]),
) {
    for (patch, behind) in &piece.patches {
        let all = file.dictionary("boundaryField");
        let stated =
            all.and_then(|all| all.for_patch(&patch.name, &patch.groups)).and_then(|own| {
                let at_rest = || vec![0.0; behind.len() * components].into();
                let value = |key| values_of(own.tokens(key), behind.len(), components);
                (own.word("type") == Some("noSlip"))
                    .then(at_rest)
                    .or_else(|| ["value", "uniformValue"].into_iter().find_map(value))
            });
        let row = |cell: &u32| &of_cells[*cell as usize * components..][..components];
        let of_cells = || Vec::from_iter(behind.iter().flat_map(row).copied()).into();
        add(patch.boundary(), &stated.unwrap_or_else(of_cells));
    }
}

/// Returns the values that an entry states, if they are of so many rows.
fn values_of(tokens: &[Token], rows: usize, components: usize) -> Option<Rc<Vec<f64>>> {
    let values = match tokens {
        [_, Token::List(list)] => list.clone(),
        [first, rest @ ..] if first.word() == Some("nonuniform") => {
            let opening = rest.iter().position(|token| matches!(token, Token::Mark(b'(')));
            numbers(&rest[opening.unwrap_or(rest.len())..])?.into()
        }
        _ => {
            let is_named = matches!(tokens.first()?.word(), Some("uniform" | "constant"));
            let one = numbers(&tokens[usize::from(is_named)..])?;
            (one.len() == components).then(|| one.repeat(rows))?.into()
        }
    };
    (values.len() == rows * components).then_some(values)
}
