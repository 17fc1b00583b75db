//! The one table of statements.

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

pub struct Statement {
    pub keyword: &'static str,
    pub kind: Kind,
    /// The statement's written form, to go between backticks in a hint.
    pub usage: &'static str,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Draw(Figure),
    Move(Transform),
    View(Setting),
    Structure(Command),
    Let,
}

/// The statements that draw.
#[derive(Clone, Copy)]
pub enum Figure {
    Primitive(Primitive),
    Label,
    Curve,
    Surface,
    Volume,
}

/// The figures that are stated by numbers alone.
#[derive(Clone, Copy)]
pub enum Primitive {
    Point,
    Line,
    Loop,
    Face,
    Box,
    Sphere,
    Torus,
    Cylinder,
    Cone,
    Arrow,
    Frustum,
    WireBox,
    Grid,
    Axes,
}

/// The statements that move an object.
#[derive(Clone, Copy)]
pub enum Transform {
    Translate,
    Scale,
    Rotate,
    Matrix,
}

/// The statements that say how to look at a world.
#[derive(Clone, Copy)]
pub enum Setting {
    Handedness,
    Up,
    Camera,
    Waypoint,
    Projection,
    Style,
    Mode,
}

/// The statements that group, copy, colour and remove.
#[derive(Clone, Copy)]
pub enum Command {
    Object,
    Shape,
    End,
    Use,
    Model,
    Color,
    Delete,
    Clear,
    Frame,
}

const fn statement(keyword: &'static str, kind: Kind, usage: &'static str) -> Statement {
    Statement { keyword, kind, usage }
}

const fn primitive(primitive: Primitive) -> Kind {
    Kind::Draw(Figure::Primitive(primitive))
}

/// The table of statements. It is searched in order, so the commonest come first.
#[rustfmt::skip]
static STATEMENTS: [Statement; 39] = [
    statement("point", primitive(Primitive::Point), "point X Y Z [COLOR]"),
    statement("line", primitive(Primitive::Line), "line X Y Z  X Y Z [X Y Z...] [COLOR]"),
    statement("face", primitive(Primitive::Face), "face X Y Z  X Y Z  X Y Z [X Y Z...] [COLOR]"),
    statement("object", Kind::Structure(Command::Object), "object NAME"),
    statement("end", Kind::Structure(Command::End), "end"),
    statement("frame", Kind::Structure(Command::Frame), "frame"),
    statement("loop", primitive(Primitive::Loop), "loop X Y Z  X Y Z  X Y Z [X Y Z...] [COLOR]"),
    statement("box", primitive(Primitive::Box), "box X Y Z  SX SY SZ [COLOR]"),
    statement("color", Kind::Structure(Command::Color), "color COLOR"),
    statement("label", Kind::Draw(Figure::Label), "label X Y Z \"TEXT\" [COLOR]"),
    statement("sphere", primitive(Primitive::Sphere), "sphere X Y Z RADIUS [COLOR]"),
    statement("torus", primitive(Primitive::Torus), "torus X Y Z RING-RADIUS TUBE-RADIUS [COLOR]"),
    statement("cylinder", primitive(Primitive::Cylinder), "cylinder X Y Z  X Y Z RADIUS [COLOR]"),
    statement("cone", primitive(Primitive::Cone), "cone X Y Z  X Y Z RADIUS [COLOR]"),
    statement("arrow", primitive(Primitive::Arrow), "arrow X Y Z  X Y Z [COLOR]"),
    statement("frustum", primitive(Primitive::Frustum), "frustum X Y Z  X Y Z [FOV] [COLOR]"),
    statement("wirebox", primitive(Primitive::WireBox), "wirebox X Y Z  SX SY SZ [DEG] [COLOR]"),
    statement("grid", primitive(Primitive::Grid), "grid SIZE STEP [COLOR]"),
    statement("axes", primitive(Primitive::Axes), "axes LENGTH [COLOR]"),
    statement("curve", Kind::Draw(Figure::Curve), "curve t FROM TO STEPS X Y Z [COLOR]"),
    statement("surface", Kind::Draw(Figure::Surface), "surface u FROM TO STEPS v FROM TO STEPS X Y Z [COLOR]"),
    statement("volume", Kind::Draw(Figure::Volume), "volume u FROM TO STEPS v FROM TO STEPS w FROM TO STEPS X Y Z \"FIELD\" VALUE"),
    statement("let", Kind::Let, "let NAME EXPRESSION"),
    statement("model", Kind::Structure(Command::Model), "model \"FILE\" [COLOR]"),
    statement("use", Kind::Structure(Command::Use), "use NAME [COLOR]"),
    statement("shape", Kind::Structure(Command::Shape), "shape NAME"),
    statement("delete", Kind::Structure(Command::Delete), "delete NAME"),
    statement("clear", Kind::Structure(Command::Clear), "clear"),
    statement("translate", Kind::Move(Transform::Translate), "translate X Y Z"),
    statement("scale", Kind::Move(Transform::Scale), "scale S [about X Y Z]` or `scale SX SY SZ [about X Y Z]"),
    statement("rotate", Kind::Move(Transform::Rotate), "rotate DEG x|y|z [through X Y Z]`, with `X Y Z` for any other axis, or `rotate DEG from X Y Z to X Y Z"),
    statement("matrix", Kind::Move(Transform::Matrix), "matrix` and the top three rows, as in `matrix 1 0 0 0  0 1 0 0  0 0 1 0"),
    statement("handedness", Kind::View(Setting::Handedness), "handedness right|left"),
    statement("up", Kind::View(Setting::Up), "up x|y|z"),
    statement("camera", Kind::View(Setting::Camera), "camera eye X Y Z look X Y Z [up X Y Z] [fov DEG]"),
    statement("waypoint", Kind::View(Setting::Waypoint), "waypoint SECONDS eye X Y Z look X Y Z"),
    statement("projection", Kind::View(Setting::Projection), "projection NAME"),
    statement("style", Kind::View(Setting::Style), "style NAME"),
    statement("mode", Kind::View(Setting::Mode), "mode NAME"),
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    STATEMENTS.iter().map(|statement| statement.keyword)
}

/// Returns the statement that begins with `word`.
#[inline]
pub fn find(word: &[u8]) -> Result<&'static Statement> {
    STATEMENTS
        .iter()
        .find(|statement| word.eq_ignore_ascii_case(statement.keyword.as_bytes()))
        .ok_or_else(|| unknown(word))
}

/// Statements, and what other programs call them.
#[rustfmt::skip]
const OTHER_NAMES: &[(&str, &[&str])] = &[
    ("box", &["cube", "cuboid", "block"]),
    ("wirebox", &["bbox", "wire", "wireframe"]),
    ("sphere", &["ball"]),
    ("torus", &["ring", "donut"]),
    ("cylinder", &["tube", "pipe", "rod"]),
    ("point", &["dot", "vertex", "particle"]),
    ("line", &["segment", "edge", "polyline", "path"]),
    ("face", &["triangle", "tri", "quad", "polygon", "square", "rect", "rectangle", "plane"]),
    ("curve", &["circle", "arc", "spline", "plot"]),
    ("arrow", &["vector", "ray"]),
    ("label", &["text", "title"]),
    ("object", &["group", "begin"]),
    ("model", &["include", "import", "load", "mesh"]),
    ("shape", &["define", "def"]),
    ("use", &["instance", "copy"]),
    ("let", &["set", "var", "const"]),
    ("delete", &["remove", "erase"]),
    ("clear", &["reset"]),
    ("frame", &["flush", "draw"]),
    ("translate", &["move", "offset", "position"]),
    ("rotate", &["turn", "spin"]),
    ("camera", &["eye", "view", "look", "lookat"]),
];

#[cold]
fn unknown(word: &[u8]) -> Error {
    let is_the_word = |name: &&str| word.eq_ignore_ascii_case(name.as_bytes());
    let meant = OTHER_NAMES.iter().find(|(_, names)| names.iter().any(is_the_word));
    let hint = match meant.and_then(|(keyword, _)| find(keyword.as_bytes()).ok()) {
        Some(Statement { keyword, usage, .. }) => {
            Some(format!("did you mean `{keyword}`? It is written `{usage}`"))
        }
        None if [b"//", b"/*", b"--"].iter().any(|mark| word.starts_with(*mark)) => {
            Some("a comment begins with `#`".into())
        }
        None => suggestion(&String::from_utf8_lossy(word), keywords()),
    };
    Error::new(format!("unknown statement {}", quoted(word))).or_hint(hint)
}
