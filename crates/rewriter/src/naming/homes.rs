//! The UNIT, USE and IMPORT statements behind generated names, and the module that shares them.

use std::path::PathBuf;

use fpp_units_emitter::Patch;
use fpp_units_parser::{Name, Parsed};
use indexmap::{IndexMap, IndexSet};

use super::Namer;
use crate::survey::{Survey, UnitId};
use crate::syntax::keyword;
use crate::writing::specification::{Gap, Part};

/// A module of units that several files use.
pub(crate) struct NewFile {
    pub module: String,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// The first program unit that uses it.
    pub user: UnitId,
}

pub(super) struct Composite {
    pub after: Part,
    pub is_abstract: bool,
    pub value: String,
}

/// What a scoping unit gains.
#[derive(Default)]
struct Additions {
    shared: IndexSet<String>,
    uses: IndexMap<Name, IndexSet<String>>,
    imports: IndexSet<String>,
    abstracts: IndexSet<String>,
    composites: IndexMap<String, Composite>,
}

pub(super) struct Homes<'s, 'a> {
    survey: &'s Survey<'a>,
    /// The units that depend on no definition of the user's, each after those that it is made of.
    shared: IndexMap<String, Option<String>>,
    additions: IndexMap<UnitId, Additions>,
}

impl<'s, 'a> Homes<'s, 'a> {
    pub(super) fn new(survey: &'s Survey<'a>) -> Self {
        Homes { survey, shared: IndexMap::new(), additions: IndexMap::new() }
    }

    fn of(&mut self, unit: UnitId) -> &mut Additions {
        self.additions.entry(unit).or_default()
    }

    pub(super) fn share(&mut self, name: &str, value: Option<String>) {
        self.shared.entry(name.to_owned()).or_insert(value);
    }

    pub(super) fn want_shared(&mut self, unit: UnitId, name: &str) {
        let outermost = self.survey.visible(unit).last().unwrap_or(unit);
        self.of(outermost).shared.insert(name.to_owned());
    }

    /// Each scoping unit has its own, since the same name may stand for other abstract units.
    pub(super) fn define(&mut self, unit: UnitId, name: &str, composite: Composite) {
        self.of(unit).composites.entry(name.to_owned()).or_insert(composite);
    }

    pub(super) fn define_abstract(&mut self, unit: UnitId, name: &str) {
        self.of(unit).abstracts.insert(name.to_owned());
    }

    pub(super) fn use_from(&mut self, unit: UnitId, module: Name, item: String) {
        self.of(unit).uses.entry(module).or_default().insert(item);
    }

    /// Passes a name from `host` into each interface body down to `unit`. False if there is none.
    pub(super) fn import(&mut self, unit: UnitId, host: UnitId, name: &str) -> bool {
        let survey = self.survey;
        let between = survey.lineage(unit).take_while(|&it| it != host);
        let closed: Vec<_> =
            between.filter(|&it| !survey.scope(survey[it].scope).sees_host).collect();
        for &body in &closed {
            self.of(body).imports.insert(name.to_owned());
        }
        !closed.is_empty()
    }

    /// All the atomic units in one statement, and then each composite.
    fn shared_definitions(&self, file: &Parsed) -> Vec<String> {
        let unit = keyword(file, "unit");
        let atomic = self.shared.iter().filter(|(_, value)| value.is_none());
        let atomic: Vec<&str> = atomic.map(|(name, _)| name.as_str()).collect();
        let atomic = (!atomic.is_empty()).then(|| format!("{unit} :: {}", atomic.join(", ")));
        let composite = |(name, value): (&String, &Option<String>)| {
            Some(format!("{unit} :: {name} = {}", value.as_ref()?))
        };
        atomic.into_iter().chain(self.shared.iter().filter_map(composite)).collect()
    }

    fn module_text(&self, file: &Parsed, name: &str) -> String {
        let (module, end) = (keyword(file, "module"), keyword(file, "end module"));
        let body =
            [keyword(file, "implicit none")].into_iter().chain(self.shared_definitions(file));
        let body: String = body.map(|statement| format!("  {statement}\n")).collect();
        format!("{module} {name}\n{body}{end} {name}\n")
    }

    /// Without a `module`, the one unit that wants shared units defines them.
    fn write(&self, unit: UnitId, additions: &Additions, module: Option<&str>, patch: &mut Patch) {
        let (file, scope) = (self.survey.file_of(unit), &self.survey[unit]);
        let list = |items: &IndexSet<String>| Vec::from_iter(items.iter().cloned()).join(", ");
        let mut add = |after, text: &str| Gap::after(file, scope, after).fill(file, patch, text);

        let wants_shared = !additions.shared.is_empty();
        let shared = module.filter(|_| wants_shared).map(|module| (module, &additions.shared));
        let used = additions.uses.iter().map(|(module, items)| (module.as_str(), items));
        for (module, items) in shared.into_iter().chain(used) {
            let [verb, only] = ["use", "only"].map(|word| keyword(file, word));
            add(Part::Uses, &format!("{verb} {module}, {only}: {}", list(items)));
        }
        if !additions.imports.is_empty() {
            add(
                Part::Uses,
                &format!("{} :: {}", keyword(file, "import"), list(&additions.imports)),
            );
        }
        if wants_shared && module.is_none() {
            self.shared_definitions(file).iter().for_each(|text| add(Part::Preamble, text));
        }
        if !additions.abstracts.is_empty() {
            let start = keyword(file, "unit, abstract");
            add(Part::Preamble, &format!("{start} :: {}", list(&additions.abstracts)));
        }
        for (name, Composite { after, is_abstract, value }) in &additions.composites {
            let start = match (is_abstract, self.survey.is_module(unit)) {
                (true, _) => "unit, abstract",
                // A client may come to define the same name.
                (false, true) => "unit, private",
                (false, false) => "unit",
            };
            add(*after, &format!("{} :: {name} = {value}", keyword(file, start)));
        }
    }
}

impl Namer<'_, '_> {
    /// Writes the statements that the names need. Shared units go into the one program unit that
    /// has them, or a module at the top of the one file, or else a new file.
    pub(crate) fn write(
        mut self,
        patches: &mut [Patch],
        line_length: Option<u32>,
    ) -> Option<NewFile> {
        let (survey, homes) = (self.survey, &mut self.homes);
        homes.additions.sort_keys();
        let users = homes.additions.iter().filter(|(_, additions)| !additions.shared.is_empty());
        let users: Vec<UnitId> = users.map(|(unit, _)| *unit).collect();
        let module = (users.len() > 1).then(|| {
            let first = users.iter().find_map(|&unit| survey.name_of(unit));
            self.words.fresh(&format!("{}_units", first.map_or("main", |it| it.name.as_str())))
        });
        for (&unit, additions) in &homes.additions {
            homes.write(unit, additions, module.as_deref(), &mut patches[survey[unit].file]);
        }
        let (module, user) = (module?, users[0]);
        let (file, patch) = (survey.file_of(user), &mut patches[survey[user].file]);
        let text = homes.module_text(file, &module);
        if users.iter().all(|&unit| survey[unit].file == survey[user].file) {
            patch.prepend(text + "\n");
            return None;
        }
        let model = file.expansion.source().path();
        let path =
            model.with_file_name(&module).with_extension(model.extension().unwrap_or_default());
        Some(NewFile { module, path, bytes: patch.in_own_form(text, line_length), user })
    }
}
