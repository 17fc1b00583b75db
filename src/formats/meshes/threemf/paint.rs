//! The paint that slicers put on a triangle. It is a tree, whose branches cut the triangle at the
//! middles of its sides, and whose leaves each name a filament.

use crate::scene::{Faces, Vertices};
use rustc_hash::FxHashMap;

/// The first filament whose number does not fit in a leaf's own digit.
const FIRST_LONG_FILAMENT: u32 = 3;
/// The digit that adds to a filament's number and is followed by another.
const CONTINUING_DIGIT: u32 = 0xf;
/// PrusaSlicer's digit that is followed by two more, which count from its seventeenth filament.
const ESCAPING_DIGIT: u32 = 0xe;
const FIRST_ESCAPED_FILAMENT: u32 = 17;
/// The most triangles that are cut in two at one middle. A closed surface needs two.
const MOST_CUTS_A_MIDDLE: usize = 4;

/// The slicers differ in how they write a high filament's number.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Bambu,
    Prusa,
}

enum Node {
    Leaf {
        filament: u32,
    },
    /// One side opposite the first corner is cut, or the two beside it, or all three.
    Branch {
        cuts: u32,
        first_corner: usize,
    },
}

/// A part of a triangle that has one paint.
pub struct Patch {
    pub corners: [u32; 3],
    /// The filament's number from 1, or 0 where there is no paint.
    pub filament: u32,
}

/// The vertices that have been added in the middles of edges.
#[derive(Default)]
pub struct Middles(FxHashMap<[u32; 2], u32>);

impl Middles {
    /// Returns the patches of a triangle, or `None` if `code` is no tree.
    pub fn patches(
        &mut self,
        (code, dialect): (&str, Dialect),
        corners: [u32; 3],
        vertices: &mut Vertices,
    ) -> Option<Vec<Patch>> {
        let mut nodes = nodes(code, dialect)?.into_iter();
        let mut patches = Vec::new();
        // The last child is stated first.
        let mut waiting = vec![corners];
        while let Some(mut corners) = waiting.pop() {
            let (cuts, first_corner) = match nodes.next()? {
                Node::Branch { cuts, first_corner } => (cuts, first_corner),
                Node::Leaf { filament } => {
                    patches.push(Patch { corners, filament });
                    continue;
                }
            };
            corners.rotate_left(first_corner);
            let [a, b, c] = corners;
            let mut middle = |from, to| self.add(from, to, vertices);
            match cuts {
                1 => {
                    let bc = middle(b, c);
                    waiting.extend([[a, b, bc], [bc, c, a]]);
                }
                2 => {
                    let [ab, ca] = [middle(a, b), middle(c, a)];
                    waiting.extend([[a, ab, ca], [ab, b, ca], [b, c, ca]]);
                }
                _ => {
                    let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
                    waiting.extend([[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]);
                }
            }
        }
        Some(patches)
    }

    /// Cuts each triangle wherever its neighbour is cut, so that a closed surface stays closed.
    pub fn mend(&self, faces: Faces) -> Faces {
        if self.0.is_empty() {
            return faces;
        }
        let mut cuts_left = MOST_CUTS_A_MIDDLE * self.0.len();
        let mut mended = Faces::default();
        let mut waiting = Vec::new();
        for (row, triangle) in faces.triangles().iter().enumerate() {
            waiting.push(*triangle);
            while let Some([a, b, c]) = waiting.pop() {
                let halves = |[a, b, c]: [u32; 3]| {
                    self.0.get(&edge(a, b)).map(|ab| [[a, *ab, c], [*ab, b, c]])
                };
                match [[a, b, c], [b, c, a], [c, a, b]].into_iter().find_map(halves) {
                    Some(halves) if cuts_left > 0 => {
                        cuts_left -= 1;
                        waiting.extend(halves);
                    }
                    _ => mended.push(&[a, b, c], faces.fields.colors().get(row)),
                }
            }
        }
        mended
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<([u32; 2], u32)>()
    }

    fn add(&mut self, from: u32, to: u32, vertices: &mut Vertices) -> u32 {
        *self.0.entry(edge(from, to)).or_insert_with(|| {
            vertices.push((vertices.position(from) + vertices.position(to)) / 2.0, None);
            vertices.len() as u32 - 1
        })
    }
}

fn edge(from: u32, to: u32) -> [u32; 2] {
    [from.min(to), from.max(to)]
}

/// Returns the nodes of a tree, each before its children. The code is hexadecimal, and is read from
/// its end. In each node's digit, the low two bits count the sides that are cut.
fn nodes(code: &str, dialect: Dialect) -> Option<Vec<Node>> {
    let mut digits = code.trim().chars().rev().map(|digit| digit.to_digit(16));
    let mut nodes = Vec::new();
    let mut expected = 1;
    while nodes.len() < expected {
        let digit = digits.next()??;
        let (high_bits, cuts) = (digit >> 2, digit & 0b11);
        if cuts == 0 {
            nodes.push(Node::Leaf { filament: filament(high_bits, &mut digits, dialect)? });
        } else {
            nodes.push(Node::Branch { cuts, first_corner: high_bits as usize % 3 });
            expected += cuts as usize + 1;
        }
    }
    digits.next().is_none().then_some(nodes)
}

/// Returns a leaf's filament. `start` is what its own digit says.
fn filament(
    start: u32,
    digits: &mut impl Iterator<Item = Option<u32>>,
    dialect: Dialect,
) -> Option<u32> {
    let mut filament = start;
    let mut goes_on = start == FIRST_LONG_FILAMENT;
    while goes_on {
        let digit = digits.next()??;
        if dialect == Dialect::Prusa && digit == ESCAPING_DIGIT {
            let low = digits.next()??;
            let high = digits.next()??;
            return Some(FIRST_ESCAPED_FILAMENT + (high << 4 | low));
        }
        filament = filament.checked_add(digit)?;
        goes_on = digit == CONTINUING_DIGIT;
    }
    Some(filament)
}
