//! The order between files, for Make and for the compiler.

use std::collections::HashMap;

use fpp_units_checker::Dependencies;
use fpp_units_parser::Parsed;

pub(crate) struct Graph {
    /// For each file, the others whose modules it uses, in ascending order.
    pub(crate) needs: Vec<Vec<usize>>,
}

impl Graph {
    /// A module that is defined twice is taken from the first file that has it.
    pub(crate) fn of(files: &[Parsed]) -> Graph {
        let dependencies: Vec<Dependencies> = files.iter().map(Dependencies::of).collect();
        let mut homes = HashMap::new();
        for (index, file) in dependencies.iter().enumerate() {
            for &module in &file.provides {
                homes.entry(module).or_insert(index);
            }
        }
        let needs = dependencies.iter().map(|file| {
            let mut needs: Vec<usize> =
                file.uses.iter().filter_map(|used| homes.get(used).copied()).collect();
            needs.sort_unstable();
            needs.dedup();
            needs
        });
        Graph { needs: needs.collect() }
    }

    /// Every file after those that it needs. A cycle, which the checker reports, is cut anywhere.
    pub(crate) fn build_order(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.needs.len());
        let mut seen = vec![false; self.needs.len()];
        let mut path: Vec<(usize, std::slice::Iter<'_, usize>)> = Vec::new();
        let mut roots = 0..self.needs.len();
        loop {
            let next = match path.last_mut() {
                Some((_, needs)) => needs.next().copied(),
                None => roots.next(),
            };
            match next {
                Some(file) if seen[file] => {}
                Some(file) => {
                    seen[file] = true;
                    path.push((file, self.needs[file].iter()));
                }
                None => match path.pop() {
                    Some((file, _)) => order.push(file),
                    None => return order,
                },
            }
        }
    }
}
