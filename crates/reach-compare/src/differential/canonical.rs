//! A canonical form by brute force, which shares nothing with Reach's own test.
//!
//! **Invariant.** The form is the least image of the instance under the renamings that number the objects in the
//! order of their profiles. A profile says in which columns an object occurs, and no renaming changes it, so
//! isomorphic instances have the same set of images.

use std::collections::BTreeMap;

/// The tuples of each relation, by name. An object's name holds a `$`; any other atom stands for itself.
pub(super) type Instance = BTreeMap<String, Vec<Vec<String>>>;

pub(super) fn canonical(instance: &Instance) -> Instance {
    let mut profiles: BTreeMap<&str, Vec<(&str, usize)>> = BTreeMap::new();
    for (name, tuples) in instance {
        let places = tuples.iter().flat_map(|tuple| tuple.iter().enumerate());
        for (column, atom) in places.filter(|(_, atom)| atom.contains('$')) {
            profiles.entry(atom).or_default().push((name, column));
        }
    }
    profiles.values_mut().for_each(|profile| profile.sort_unstable());
    let mut objects: Vec<&str> = profiles.keys().copied().collect();
    objects.sort_by_key(|object| &profiles[object]);
    least_image(instance, &mut objects, 0, &|a, b| profiles[a] == profiles[b])
}

/// Tries every order of the objects from `fixed` on that moves each only among those alike.
fn least_image(
    instance: &Instance,
    objects: &mut [&str],
    fixed: usize,
    are_alike: &dyn Fn(&str, &str) -> bool,
) -> Instance {
    let Some(&first) = objects.get(fixed) else { return image(instance, objects) };
    let alike = objects[fixed..].iter().take_while(|other| are_alike(first, other)).count();
    let images = (fixed..fixed + alike).map(|other| {
        objects.swap(fixed, other);
        let image = least_image(instance, objects, fixed + 1, are_alike);
        objects.swap(fixed, other);
        image
    });
    images.min().unwrap_or_default()
}

fn image(instance: &Instance, objects: &[&str]) -> Instance {
    let rename = |atom: &String| match objects.iter().position(|object| object == atom) {
        Some(number) => format!("${number}"),
        None => atom.clone(),
    };
    let relations = instance.iter().map(|(name, tuples)| {
        let mut renamed: Vec<Vec<String>> =
            tuples.iter().map(|tuple| tuple.iter().map(rename).collect()).collect();
        renamed.sort_unstable();
        (name.clone(), renamed)
    });
    relations.collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// How many relations over the atoms there are, up to renaming.
    fn classes(atoms: &[&str]) -> usize {
        let pairs: Vec<Vec<String>> =
            atoms.iter().flat_map(|&a| atoms.iter().map(move |&b| vec![a.into(), b.into()])).collect();
        let forms = (0..1 << pairs.len()).map(|mask| {
            let chosen = pairs.iter().enumerate().filter(|(index, _)| mask >> index & 1 == 1);
            canonical(&Instance::from([("r".to_owned(), chosen.map(|(_, pair)| pair.clone()).collect())]))
        });
        forms.collect::<BTreeSet<_>>().len()
    }

    #[test]
    fn objects_are_renamed_and_integers_are_not() {
        assert_eq!(classes(&["A$0", "A$1", "A$2"]), 104);
        assert_eq!(classes(&["0", "1"]), 16);
    }
}
