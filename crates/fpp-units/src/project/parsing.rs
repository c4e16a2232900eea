//! Parsing the inputs, in parallel.

use std::collections::HashSet;
use std::path::PathBuf;

use fpp_units_checker::map_largest_first;
use fpp_units_diagnostics::Sources;
use fpp_units_parser::{Parsed, parse};

use super::includes::IncludeSearch;
use super::progress::Progress;
use super::{Input, Origin};
use crate::settings::Reading;
use crate::system::files::Identity;

/// How many files may show that a project cannot be read without OpenMP.
const OPENMP_TRIALS: usize = 4;

/// What may be done about the things that no option says of files that were found in a folder.
pub(super) enum Leniency {
    /// Go by suffixes and the search path, as a compiler does.
    None,
    /// Guess at form, cpp and OpenMP, and seek included files among these too.
    Guess { nearby: Vec<PathBuf> },
}

pub(super) struct Parses {
    pub(super) inputs: Vec<Input>,
    pub(super) files: Vec<Parsed>,
    pub(super) fragments: Vec<Input>,
    pub(super) included: HashSet<Identity>,
}

pub(super) fn parse_all(
    inputs: Vec<Input>,
    reading: &Reading,
    sources: &Sources,
    leniency: Leniency,
    progress: &Progress,
) -> Parses {
    let (guesses, nearby) = match leniency {
        Leniency::None => (false, Vec::new()),
        Leniency::Guess { nearby } => (true, nearby),
    };
    let parser = Parser { search: IncludeSearch::new(sources, reading, nearby), guesses };
    let with_openmp = reading.with_openmp().filter(|other| parser.prefers(other, reading, &inputs));
    let reading = with_openmp.as_ref().unwrap_or(reading);
    let size = |input: &&Input| input.source.bytes().len();
    let parsed = map_largest_first(&inputs, size, |input| {
        let file = parser.parse(input, reading);
        progress.advance();
        file
    });

    let included = parser.search.into_included();
    let (fragments, whole): (Vec<_>, Vec<_>) = inputs
        .into_iter()
        .zip(parsed)
        .partition(|(input, file)| is_fragment(input, file, &included));
    let (inputs, files) = whole.into_iter().unzip();
    Parses {
        inputs,
        files,
        fragments: fragments.into_iter().map(|(input, _)| input).collect(),
        included,
    }
}

struct Parser<'a> {
    search: IncludeSearch<'a>,
    guesses: bool,
}

impl Parser<'_> {
    fn guesses_at(&self, input: &Input) -> bool {
        self.guesses && input.origin == Origin::Folder
    }

    fn parse(&self, input: &Input, reading: &Reading) -> Parsed {
        let (source, by_suffix) = (&input.source, input.language);
        let language =
            if self.guesses_at(input) { by_suffix.judged_by(source.bytes()) } else { by_suffix };
        parse(source.clone(), &reading.parser_options(language), &self.search.for_file(source))
    }

    /// Whether one of the first cpp files has fewer faults when it is read the other way.
    fn prefers(&self, other: &Reading, usual: &Reading, inputs: &[Input]) -> bool {
        let trials = inputs.iter().filter(|input| self.guesses_at(input) && input.language.cpp);
        trials.take(OPENMP_TRIALS).any(|input| {
            let faults = self.parse(input, usual).faults.len();
            faults > 0 && self.parse(input, other).faults.len() < faults
        })
    }
}

/// A file that includes itself is no fragment: left out, its fault would go unseen.
fn is_fragment(input: &Input, file: &Parsed, included: &HashSet<Identity>) -> bool {
    let own_inclusions = file.expansion.included_files().iter();
    input.origin == Origin::Folder
        && input.identity.is_some_and(|identity| included.contains(&identity))
        && !own_inclusions.map(|file| Identity::at(file.path())).any(|file| file == input.identity)
}
