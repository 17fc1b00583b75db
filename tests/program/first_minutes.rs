//! What a new user meets first.

use crate::pty::{Pty, click};
use crate::run::*;

#[test]
fn the_arrows_circle_a_demo_that_is_one_object() {
    for demo in ["knot", "ripple"] {
        let lit =
            |keys: &str| dots(&print(&format!("--demo {demo} --glyphs braille {keys}"), "")).len();
        assert!(lit("--keys hhhhhhhhhhhh") * 2 > lit(""), "{demo}");
    }
}
