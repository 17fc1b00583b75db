//! Joining variables into vectors and tensors. Exodus keeps each component apart, and only the ends
//! of their names say what belongs together.

/// A field, and the place of the variable that is each of its components. One that has none is zero.
#[derive(Debug, PartialEq)]
pub struct Joined {
    pub name: String,
    pub components: Vec<Option<usize>>,
}

/// The ways to join, the largest first: the spellings of each component, and which must be there.
#[rustfmt::skip]
const PATTERNS: [(&[&[&str]], &[usize]); 3] = [
    (&[&["xx"], &["xy"], &["xz"], &["yx"], &["yy"], &["yz"], &["zx"], &["zy"], &["zz"]], &[0, 1, 3, 4]),
    (&[&["xx"], &["yy"], &["zz"], &["xy", "yx"], &["yz", "zy"], &["zx", "xz"]], &[0, 1, 3]),
    (&[&["x"], &["y"], &["z"]], &[0, 1]),
];

pub fn join(names: &[String]) -> Vec<Joined> {
    let lowered = Vec::from_iter(names.iter().map(|name| name.to_ascii_lowercase()));
    let mut fields: Vec<Option<Joined>> = (names.iter().enumerate())
        .map(|(place, name)| Some(Joined { name: name.clone(), components: vec![Some(place)] }))
        .collect();
    let is_single =
        |field: &Option<Joined>| field.as_ref().is_some_and(|it| it.components.len() == 1);
    for (endings, needed) in PATTERNS {
        for first in 0..names.len() {
            let Some(stem) = lowered[first].strip_suffix(endings[0][0]) else { continue };
            let find = |spellings: &&[&str]| {
                let is_it = |name: &String| {
                    name.strip_prefix(stem).is_some_and(|ending| spellings.contains(&ending))
                };
                lowered.iter().position(is_it).filter(|place| is_single(&fields[*place]))
            };
            let components = Vec::from_iter(endings.iter().map(find));
            let name = names[first][..stem.len()].trim_end_matches(['_', ' ']);
            // A stem that ends in an axis is of a tensor that lacks some of its components.
            let is_part_of_a_tensor = stem.ends_with("_x") || stem.ends_with("_y");
            let is_free = !name.is_empty() && !names.iter().any(|other| other == name);
            if is_free && !is_part_of_a_tensor && needed.iter().all(|it| components[*it].is_some())
            {
                components.iter().flatten().for_each(|place| fields[*place] = None);
                fields[first] = Some(Joined { name: name.into(), components });
            }
        }
    }
    fields.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(names: &str) -> Vec<(String, Vec<Option<usize>>)> {
        let names = Vec::from_iter(names.split(' ').map(String::from));
        join(&names).into_iter().map(|it| (it.name, it.components)).collect()
    }

    #[test]
    fn components_are_joined_by_the_ends_of_their_names() {
        let all = |places: &[usize]| Vec::from_iter(places.iter().copied().map(Some));
        assert_eq!(joined("VX VY VZ T"), [("V".into(), all(&[0, 1, 2])), ("T".into(), all(&[3]))]);
        assert_eq!(joined("d_y d_x"), [("d".into(), vec![Some(1), Some(0), None])]);
        let tensor = joined("s_xx s_xy s_xz s_yy s_yz s_zz");
        assert_eq!(tensor, [("s".into(), all(&[0, 3, 5, 1, 4, 2]))]);
        for apart in ["x y z", "flux energy", "u u_x u_y", "s_xx s_xy"] {
            assert_eq!(joined(apart).len(), apart.split(' ').count(), "{apart}");
        }
    }
}
