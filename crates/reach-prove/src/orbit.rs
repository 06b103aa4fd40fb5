//! The images of a cube under a group of symmetries.

use reach_sat::{Lit, Var};
use rustc_hash::FxHashSet;

use crate::system::Cube;

/// A lemma with more images than this would slow every later query down by more than it saves.
const MOST_IMAGES: usize = 6000;

/// The cube, and then its other images. If they are too many, the error has the number of a symmetry that moves it.
pub(crate) fn orbit(cube: &Cube, symmetries: &[Vec<Var>]) -> Result<Vec<Cube>, usize> {
    let (mut images, mut seen) = (vec![cube.clone()], FxHashSet::from_iter([cube.clone()]));
    let (mut done, mut uses) = (0, vec![0_usize; symmetries.len()]);
    while done < images.len() {
        for (number, to) in symmetries.iter().enumerate() {
            let rename = |lit: &Lit| to[lit.var().index()].with_value(lit.is_positive());
            if images[done].iter().all(|lit| rename(lit) == *lit) {
                continue;
            }
            let mut image = Vec::from_iter(images[done].iter().map(rename));
            image.sort_unstable();
            if !seen.contains(&image) {
                seen.insert(image.clone());
                images.push(image);
                uses[number] += 1;
            }
        }
        if images.len() > MOST_IMAGES {
            return Err((0..uses.len()).max_by_key(|&number| uses[number]).unwrap_or(0));
        }
        done += 1;
    }
    Ok(images)
}
