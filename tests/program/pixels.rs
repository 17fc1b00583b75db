//! `--print --fill pixels`, decoded back to a picture.

use crate::images::{Piece, pieces};
use crate::run::*;
use crate::shapes::*;

/// The one image that was printed, which must be followed by just a new line.
pub fn printed_image(printed: &str) -> Image {
    let mut text = String::new();
    let mut images = Vec::new();
    for piece in pieces(printed) {
        match piece {
            Piece::Text(more) => text += &more,
            Piece::Sixel { image, .. } | Piece::Iterm2(image) | Piece::Kitty { image, .. } => {
                images.push(image);
            }
            Piece::KittyDeletion { .. } => panic!("a printed picture must stay"),
        }
    }
    assert_eq!((text.as_str(), images.len()), ("\n", 1));
    images.remove(0)
}

fn in_pixels(protocol: &str, arguments: &str, input: &str) -> Image {
    printed_image(&print(&format!("--fill pixels --graphics {protocol} {arguments}"), input))
}

#[test]
fn each_protocol_carries_the_geometry_at_8_by_16_a_cell() {
    for protocol in ["kitty", "sixel", "iterm2"] {
        let image = in_pixels(protocol, &format!("{FLAT_ON} --color-by file"), &flag());
        assert_eq!([image.width, image.height()], [640, 384]);
        for at in (0..384).flat_map(|y| (0..640).map(move |x| [x, y])) {
            let color = image.at(at[0], at[1]);
            assert!(is_flag(at, Some(color), image.at(0, 0)), "{protocol} has {color:?} at {at:?}");
        }
    }
}

#[test]
fn it_is_the_exported_picture_and_sixel_has_a_palette_to_suit_it() {
    let cloud = table("", &sheet(80, |u, v| [9.0 * u, 9.0 * v, 2.0 * hill(u, v)]));
    let size = "--image-size 500x300 --axes";
    let exported = Image::of_png(&export("hill.png", size, &cloud));
    assert!(in_pixels("kitty", size, &cloud) == exported);
    assert!(in_pixels("iterm2", size, &cloud) == exported);

    let sixel = in_pixels("sixel", size, &cloud);
    assert_eq!([sixel.width, sixel.height()], [500, 300]);
    let pairs = sixel.pixels.iter().zip(&exported.pixels);
    let inked = pairs.filter(|(_, wanted)| **wanted != exported.at(0, 0));
    let errors: Vec<f64> =
        inked.map(|(found, wanted)| difference(*found, *wanted).into()).collect();
    // An even palette of 6×6×6 would be off by 19 on average, in its worst channel.
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    assert!(mean < 5.0, "{mean}");
}

#[test]
fn sizes_that_cannot_be_meant_or_met_are_refused() {
    let alone = run("--image-size 100x100", CUBE);
    assert_eq!(alone.status, Some(2));
    assert!(alone.errors.contains("--fill pixels"), "{}", alone.errors);
    run("--fill pixels --graphics kitty --size 2000x1000", CUBE).refused(&["--image-size"]);
}

#[test]
fn stated_graphics_alone_print_no_image() {
    assert_eq!(print("--graphics kitty", flag()), print("", flag()));
}
