//! Names: checking, storing, ordering and quoting them.

mod key;
pub mod name;
mod table;

pub use key::KeyTable;
pub use table::{NameMap, NameTable};

pub use crate::diagnostic::quote::{Printable, Quoted, is_unprintable, quoted_list};

/// The candidate that `wrong` is most likely a misspelling of, ignoring case.
pub fn nearest<'a>(wrong: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORTH_COMPARING: usize = 200;
    if wrong.len() > LONGEST_WORTH_COMPARING {
        return None;
    }
    let wrong = wrong.to_ascii_lowercase();
    let tolerance = ((wrong.len() + 1) / 3).max(1);
    candidates
        .filter(|candidate| candidate.len().abs_diff(wrong.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&wrong, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// A stable sort. Each use of `slice::sort_by` adds kilobytes to the wasm; all uses of this share one copy.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> std::cmp::Ordering) {
    let mut order = sorted_indices(items.len(), &|a, b| match (items.get(a), items.get(b)) {
        (Some(a), Some(b)) => compare(a, b),
        _ => std::cmp::Ordering::Equal,
    });
    // Follow each cycle of the permutation, marking a position as done by pointing it at itself.
    for start in 0..order.len() {
        let mut here = start;
        while let Some(source) = order.get_mut(here).map(|slot| std::mem::replace(slot, here)) {
            if source == start {
                break;
            }
            items.swap(here, source);
            here = source;
        }
    }
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> std::cmp::Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// A former name.
#[deprecated = "use `NameMap`"]
pub type Named<T> = NameMap<T>;

/// Those of the sorted `names` that start with `prefix`.
#[cfg(feature = "whole")]
pub(crate) fn starting_with<'s, 'a>(names: &'s [&'a str], prefix: &str) -> &'s [&'a str] {
    let from = names.get(names.partition_point(|name| *name < prefix)..).unwrap_or_default();
    from.get(..from.partition_point(|name| name.starts_with(prefix))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sort_by_equals_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..60 {
            let mut ours: Vec<(u8, usize)> = (0..length).map(|index| (random.u8(..8), index)).collect();
            let mut standard = ours.clone();
            sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }

    #[test]
    fn nearest_finds_typos_and_nothing_far() {
        let known = ["Job/Build", "Job/Read"];
        assert_eq!(nearest("job/biuld", &mut known.into_iter()), Some("Job/Build"));
        assert_eq!(nearest("Overall/Administer", &mut known.into_iter()), None);
    }
}
