//! The files of a `polyMesh` folder: points, faces, the cells on both sides of each, and patches.

use super::dictionary::{Token, numbers};
use super::lexer::{Lexeme, Lexer, cut_short};
use super::parser::Parser;
use crate::error::{Error, Result};
use crate::formats::whole::read_companion;
use crate::scene::IndexLists;
use crate::sink::Sink;
use crate::text::{decode, quoted};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub struct Patch {
    pub name: String,
    pub kind: String,
    pub groups: Vec<String>,
    pub faces: Range<usize>,
}

impl Patch {
    /// Returns the name that the user knows it by. The part of a cyclic patch whose other side is on
    /// another processor has a name such as `procBoundary0to1throughleft`.
    pub fn boundary(&self) -> &str {
        let parts = self.name.split_once("through").filter(|_| self.kind == "processorCyclic");
        parts.map_or(&self.name, |(_, whole)| whole)
    }
}

pub struct PolyMesh {
    pub points: Vec<f64>,
    pub faces: IndexLists,
    /// The cell that each face points out of.
    pub owners: Vec<u32>,
    /// The cell that each inner face points into.
    pub neighbours: Vec<u32>,
    pub cells: usize,
    pub patches: Vec<Patch>,
}

/// Returns the path of a file, which is that of its gzipped form if there is only that.
pub fn file_in(folder: &Path, name: &str) -> PathBuf {
    let [plain, packed] = [name.into(), format!("{name}.gz")].map(|name| folder.join(name));
    if !plain.is_file() && packed.is_file() { packed } else { plain }
}

/// Hands `parse` what follows a file's header, with its class.
pub fn read_file<T>(
    case: &Path,
    path: &Path,
    sink: &Sink,
    parse: impl FnOnce(&str, &mut Lexer, &mut Parser) -> Result<T>,
) -> Result<T> {
    read_companion(path, sink, |bytes| {
        let mut lexer = Lexer::new(bytes);
        let mut parser = Parser::new(case, path, sink);
        let class = parser.header(&mut lexer);
        class.and_then(|class| parse(&class, &mut lexer, &mut parser)).map_err(|it| lexer.place(it))
    })
}

impl PolyMesh {
    /// Reads the mesh in `folder`, whose points may have moved to a file in another.
    pub fn read(case: &Path, folder: &Path, points: &Path, sink: &Sink) -> Result<Self> {
        let labels = |name: &str| {
            read_file(case, &file_in(folder, name), sink, |_, lexer, _| {
                let mut labels = Vec::new();
                lexer.labels(&mut labels, sink).map(|()| labels)
            })
        };
        let points = read_file(case, points, sink, |_, lexer, _| lexer.numbers(3, true, sink))?;
        let faces = read_file(case, &file_in(folder, "faces"), sink, |class, lexer, _| {
            read_faces(class, lexer, sink)
        })?;
        let owners = labels("owner")?;
        let mut neighbours = labels("neighbour")?;
        neighbours.truncate(neighbours.iter().take_while(|cell| **cell != u32::MAX).count());
        let patches = read_file(case, &file_in(folder, "boundary"), sink, |_, lexer, parser| {
            read_patches(lexer, parser)
        })?;
        let cells = owners.iter().chain(&neighbours).max().map_or(0, |last| *last as usize + 1);
        let mesh = Self { points, faces, owners, neighbours, cells, patches };
        mesh.check().map_err(|error| error.in_source(&folder.to_string_lossy()))?;
        Ok(mesh)
    }

    fn check(&self) -> Result<()> {
        let faces = self.faces.len();
        let points = self.points.len() / 3;
        let is_outside = |patch: &&Patch| patch.faces.end > faces;
        let cause = if self.owners.len() != faces || self.neighbours.len() > faces {
            format!("there are {faces} faces, but `owner` and `neighbour` are not of so many")
        } else if self.cells > faces {
            format!("`owner` names cell {}, but there are only {faces} faces", self.cells - 1)
        } else if let Some(point) = self.faces.greatest_index().filter(|it| *it as usize >= points)
        {
            format!("a face names point {point}, but there are only {points}")
        } else if let Some(patch) = self.patches.iter().find(is_outside) {
            format!("the patch {} goes beyond the {faces} faces", quoted(patch.name.as_bytes()))
        } else {
            return Ok(());
        };
        Err(Error::new(cause))
    }
}

fn read_faces(class: &str, lexer: &mut Lexer, sink: &Sink) -> Result<IndexLists> {
    let mut corners = Vec::new();
    let mut ends = Vec::new();
    if class == "faceCompactList" {
        let mut offsets = Vec::new();
        lexer.labels(&mut offsets, sink)?;
        lexer.labels(&mut corners, sink)?;
        ends.extend(offsets.iter().skip(1).map(|end| *end as usize));
        if !offsets.is_sorted() || ends.last().is_some_and(|end| *end > corners.len()) {
            return Err(Error::new("its offsets do not fit its list of points"));
        }
    } else {
        let length = lexer.length()?;
        lexer
            .items(length, |it| it.labels(&mut corners, sink).map(|()| ends.push(corners.len())))?;
    }
    Ok(IndexLists::new(ends, corners))
}

fn read_patches(lexer: &mut Lexer, parser: &mut Parser) -> Result<Vec<Patch>> {
    let mut patches = Vec::new();
    lexer.length()?;
    lexer.items(None, |lexer| {
        let name = match lexer.lexeme()?.ok_or_else(cut_short)? {
            Lexeme::Word(name) | Lexeme::Quoted(name) => decode(name),
            _ => return Err(Error::new("expected a patch's name")),
        };
        let entries = parser.braced(lexer)?;
        let count = |key: &str| match numbers(entries.tokens(key)).as_deref() {
            Some(&[count]) if f64::from(count as u32) == count => Ok(count as usize),
            _ => Err(Error::new(format!("the patch {} has no `{key}`", quoted(name.as_bytes())))),
        };
        let start = count("startFace")?;
        let faces = start..start + count("nFaces")?;
        let kind = entries.word("type").unwrap_or_default().to_string();
        let groups = entries.tokens("inGroups").iter().filter_map(Token::word);
        let groups = groups.chain((kind == "wall").then_some("wall")).map(String::from).collect();
        patches.push(Patch { name, kind, groups, faces });
        Ok(())
    })?;
    Ok(patches)
}
