//! The names that a scope has for units: which it writes, and which it accepts on input.

use std::rc::Rc;
use std::sync::Arc;

use fpp_units_algebra::Conversion;
use rustc_hash::FxHashMap;

use crate::facts::AcceptedName;
use crate::solve::Checker;
use crate::symbols::{FileIndex, ScopeRef};
use crate::units::{Base, Catalog, Definition, RADIAN, Unit, well_known};

/// A unit under one of its names.
struct Entry {
    spelling: Arc<str>,
    id: Base,
    product: Unit,
    root: Unit,
    is_built_in: bool,
}

struct FileNames {
    catalog: Catalog,
    public: Vec<Entry>,
}

#[derive(Default)]
pub(in crate::solve) struct Names {
    files: FxHashMap<FileIndex, Rc<FileNames>>,
    scopes: FxHashMap<ScopeRef, Rc<Vec<Entry>>>,
    accepted: FxHashMap<(ScopeRef, Unit), Arc<[AcceptedName]>>,
}

fn word(name: &str, case_sensitive: bool, conversion: Option<Conversion>) -> AcceptedName {
    AcceptedName { name: name.to_owned(), case_sensitive, conversion }
}

fn is_match(word: &AcceptedName, text: &str) -> bool {
    if word.case_sensitive { word.name == text } else { word.name.eq_ignore_ascii_case(text) }
}

/// The size of the item's unit in SI, if a name that can mean only one thing tells it.
fn calibration(words: &[AcceptedName]) -> Option<f64> {
    words.iter().find_map(|word| {
        match (&well_known::readings(&word.name.to_ascii_lowercase())[..], &word.conversion) {
            ([only], Some(conversion)) => Some(only.size / conversion.scale.to_f64()),
            _ => None,
        }
    })
}

/// The well-known symbols that differ from `word` only in case and mean another amount.
fn look_alikes(word: &AcceptedName, item_size: Option<f64>) -> Vec<AcceptedName> {
    let lower = word.name.to_ascii_lowercase();
    let readings = &well_known::readings(&lower);
    let size = item_size
        .zip(word.conversion.as_ref())
        .map(|(item, conversion)| item * conversion.scale.to_f64());
    let spelt =
        |text: &str| readings.iter().find(|reading| reading.symbol.as_deref() == Some(text));
    let meant = readings
        .iter()
        .find(|it| size.is_some_and(|size| it.has_size(size)))
        .or_else(|| spelt(&word.name))
        .or_else(|| spelt(&lower));
    let others = readings.iter().filter(|it| {
        meant.is_some_and(|meant| it.quantity == meant.quantity && !it.has_size(meant.size))
    });
    others
        .filter_map(|it| it.symbol.as_deref())
        .filter(|&symbol| symbol != word.name)
        .map(|symbol| self::word(symbol, true, None))
        .collect()
}

impl Checker<'_> {
    fn entries<'d>(&self, units: impl IntoIterator<Item = (&'d Definition, bool)>) -> Vec<Entry> {
        let entry = |(unit, is_built_in): (&Definition, bool)| Entry {
            spelling: Arc::clone(&unit.name.spelling),
            id: unit.name.id,
            product: unit.product.clone(),
            root: self.registry().root(&unit.product),
            is_built_in,
        };
        units.into_iter().map(entry).collect()
    }

    fn file_names(&mut self) -> Rc<FileNames> {
        if let Some(names) = self.names.files.get(&self.file) {
            return Rc::clone(names);
        }
        let view = self.view;
        let tables: Vec<_> =
            self.input.declared[self.file.0].iter().map(|unit| view.table(unit.table)).collect();
        let catalog = Catalog::of(view, &tables);
        let public = self.entries(
            catalog.public(view).iter().map(|(unit, symbol)| (&**unit, view.is_weak(*symbol))),
        );
        Rc::clone(
            self.names.files.entry(self.file).or_insert(Rc::new(FileNames { catalog, public })),
        )
    }

    fn local_names(&mut self, scope: ScopeRef) -> Rc<Vec<Entry>> {
        if let Some(names) = self.names.scopes.get(&scope) {
            return Rc::clone(names);
        }
        let view = self.view;
        let accessible = self.file_names().catalog.accessible(view, scope);
        let radian = Definition::intrinsic(RADIAN.name)
            .filter(|_| view.lookup_entity(scope, RADIAN.name).is_none());
        let entries = self.entries(
            accessible
                .iter()
                .map(|(unit, symbol)| (&**unit, view.is_weak(*symbol)))
                .chain(radian.map(|it| (it, false))),
        );
        Rc::clone(self.names.scopes.entry(scope).or_insert(Rc::new(entries)))
    }

    /// How `scope` spells a definition: as `declared`, unless it knows it only by another name.
    pub(in crate::solve) fn local_spelling(
        &mut self,
        scope: ScopeRef,
        id: Base,
        declared: Arc<str>,
    ) -> Arc<str> {
        let names = self.local_names(scope);
        let mut spellings =
            names.iter().filter(|entry| entry.id == id).map(|entry| &entry.spelling);
        let same = spellings.clone().find(|spelling| spelling.eq_ignore_ascii_case(&declared));
        same.or_else(|| spellings.next()).map_or(declared, Arc::clone)
    }

    pub(in crate::solve) fn equivalent_name(
        &mut self,
        scope: ScopeRef,
        unit: &Unit,
    ) -> Option<Arc<str>> {
        self.local_names(scope)
            .iter()
            .find(|entry| entry.product == *unit)
            .map(|entry| Arc::clone(&entry.spelling))
    }

    /// The words that may follow a value for an item in `unit`, which is written as `own`.
    pub(in crate::solve) fn accepted_names(
        &mut self,
        scope: ScopeRef,
        unit: &Unit,
        own: Option<&str>,
    ) -> Arc<[AcceptedName]> {
        let key = (scope, unit.clone());
        let shared = match self.names.accepted.get(&key) {
            Some(accepted) => Arc::clone(accepted),
            None => self.family_names(scope, unit),
        };
        self.names.accepted.insert(key, Arc::clone(&shared));
        // A private or implicit unit is not among them, and what is written must read back.
        match own.filter(|own| {
            !shared.iter().any(|it| !it.case_sensitive && it.name.eq_ignore_ascii_case(own))
        }) {
            Some(own) => {
                let own = word(own, false, self.conversion(unit, unit));
                shared
                    .iter()
                    .cloned()
                    .chain(look_alikes(&own, calibration(&shared)))
                    .chain([own])
                    .collect()
            }
            None => shared,
        }
    }

    fn family_names(&mut self, scope: ScopeRef, unit: &Unit) -> Arc<[AcceptedName]> {
        let (local, file, root) =
            (self.local_names(scope), self.file_names(), self.registry().root(unit));
        let (built_in, public): (Vec<&Entry>, Vec<&Entry>) =
            file.public.iter().partition(|entry| entry.is_built_in);
        let words = self.ranked_words(&[local.iter().collect(), public, built_in.clone()], unit);
        let symbols = self.symbols(built_in.into_iter().filter(|entry| entry.root == root), unit);
        let size = calibration(&words);
        // A look-alike of a user's name is still good if it is a built-in symbol.
        let rescue = |refused: AcceptedName| {
            symbols.iter().find(|symbol| symbol.name == refused.name).cloned().unwrap_or(refused)
        };
        let mut all: Vec<AcceptedName> =
            words.iter().flat_map(|word| look_alikes(word, size)).map(rescue).collect();
        all.extend(words);
        for symbol in symbols {
            if !all.iter().any(|word| is_match(word, &symbol.name)) {
                all.push(symbol);
            }
        }
        all.into()
    }

    /// The names of the family. An earlier tier hides a name in later ones, and within a tier a
    /// name for two amounts is refused.
    fn ranked_words(&mut self, tiers: &[Vec<&Entry>], unit: &Unit) -> Vec<AcceptedName> {
        let root = self.registry().root(unit);
        let mut words: Vec<AcceptedName> = Vec::new();
        // For each name in lower case: the first tier that has it, and its word if of the family.
        let mut seen: FxHashMap<String, (usize, Option<usize>)> = FxHashMap::default();
        for (tier, entries) in tiers.iter().enumerate() {
            for entry in entries {
                let (first_tier, index) =
                    seen.entry(entry.spelling.to_ascii_lowercase()).or_insert((tier, None));
                if *first_tier < tier || entry.root != root {
                    continue;
                }
                let Some(conversion) = self.conversion(&entry.product, unit) else { continue };
                match *index {
                    Some(index) => _ = words[index].conversion.take_if(|it| *it != conversion),
                    None => {
                        *index = Some(words.len());
                        words.push(word(&entry.spelling, false, Some(conversion)));
                    }
                }
            }
        }
        words
    }

    /// The usual symbols of built-in units, in their own case where another means something else.
    fn symbols<'e>(
        &mut self,
        built_in: impl Iterator<Item = &'e Entry>,
        unit: &Unit,
    ) -> Vec<AcceptedName> {
        let mut symbols = Vec::new();
        for entry in built_in {
            for symbol in well_known::symbols(entry.id.name.as_str()) {
                let readings = well_known::readings(&symbol.to_ascii_lowercase());
                let case_matters = readings.iter().any(|reading| {
                    reading.size != readings[0].size || reading.quantity != readings[0].quantity
                });
                symbols.push(word(&symbol, case_matters, self.conversion(&entry.product, unit)));
            }
        }
        symbols
    }
}
