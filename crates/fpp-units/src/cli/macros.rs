//! `-D` and `-U`, whose order among each other matters.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use fpp_units_parser::Macro;

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros(pub(crate) Vec<Macro>);

impl Args for Macros {
    fn augment_args(command: Command) -> Command {
        let option = |name, short| Arg::new(name).long(name).short(short).action(ArgAction::Append);
        command
            .arg(option("define", 'D').value_name("NAME[=TEXT]").help("Define a cpp macro"))
            .arg(option("undefine", 'U').value_name("NAME").help("Undefine a cpp macro"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Macros {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let placed = |name, kind: fn(String) -> Macro| {
            let values = matches.get_many::<String>(name).into_iter().flatten().cloned();
            matches.indices_of(name).into_iter().flatten().zip(values.map(kind))
        };
        let mut macros: Vec<_> =
            placed("define", Macro::Define).chain(placed("undefine", Macro::Undefine)).collect();
        macros.sort_by_key(|&(place, _)| place);
        Ok(Macros(macros.into_iter().map(|(_, change)| change).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
