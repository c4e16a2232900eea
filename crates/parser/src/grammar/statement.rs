//! Chooses the rule for a statement, and adds the result to the tree.

use fpp_units_diagnostics::Code;

use super::lookahead::{is_assignment, name_length, word_length};
use super::token::*;
use super::{
    Place, action, attribute, command, construct, declaration, heading, specification, transfer,
};
use crate::tree::{Ident, Label, Statement, StatementKind};

type StatementRule = Rule<StatementKind>;

/// The rules for the statements that start with `letter`, the commonest first.
fn rules_for(letter: u8) -> &'static [StatementRule] {
    use action::{assign, call, cycle, exit, go_to, return_statement};
    use attribute::attribute_statement as attribute;
    use command::{allocate, command};
    use construct::*;
    use declaration::*;
    use heading::{end_statement, entry, program_unit, subprogram};
    use specification::*;
    use transfer::{dec_type, format_statement, print, read, write};

    match letter {
        b'a' => &[allocate, associate, interface, assign, attribute],
        b'b' => &[word, program_unit, command, attribute, declaration, subprogram],
        b'c' => &[
            call,
            word,
            case,
            declaration,
            cycle,
            common,
            type_guard,
            command,
            attribute,
            critical,
            change_team,
            subprogram,
        ],
        b'd' => &[do_statement, declaration, command, data, attribute, subprogram],
        b'e' => &[
            end_statement,
            else_statement,
            exit,
            attribute,
            command,
            equivalence,
            entry,
            enumerator,
            enumeration,
            subprogram,
        ],
        b'f' => &[format_statement, subprogram, forall, command, final_statement],
        b'g' => &[go_to, generic],
        b'i' => &[
            if_statement,
            declaration,
            implicit,
            attribute,
            interface,
            import,
            command,
            subprogram,
        ],
        b'l' => &[declaration, command, subprogram],
        b'm' => &[procedure, module_statement, word],
        b'n' => &[command, namelist, subprogram],
        b'o' => &[command, attribute],
        b'p' => &[
            parameter,
            print,
            access_statement,
            procedure,
            cray_pointer,
            attribute,
            program_unit,
            command,
            subprogram,
        ],
        b'r' => &[declaration, return_statement, read, command, rank_guard, subprogram],
        b's' => &[subprogram, select, command, attribute, word, program_unit, structure],
        b't' => &[type_guard, declaration, type_definition, attribute, dec_type, subprogram],
        b'u' => &[use_statement, unit_definitions, attribute, word, command],
        b'v' => &[attribute],
        b'w' => &[write, where_statement, command],
        _ => &[],
    }
}

/// A statement that is one word.
fn word(input: &mut Input) -> Outcome<StatementKind> {
    let text = rest(input);
    let kind = match text {
        b"continue" => StatementKind::Continue,
        b"contains" => StatementKind::Contains,
        b"block" => StatementKind::Block,
        b"sequence" => StatementKind::Sequence,
        b"union" => StatementKind::Union,
        b"map" => StatementKind::Map,
        _ => return Err(Default::default()),
    };
    advance(input, text.len());
    Ok(kind)
}

/// In fixed form `MODULE PROCEDURES` is a module only outside all others.
fn module_statement(input: &mut Input) -> Outcome<StatementKind> {
    use heading::{program_unit, separate_procedure, subprogram};
    match input.state().place {
        Place::Outside => first_of(input, &[program_unit, subprogram]),
        _ => first_of(input, &[separate_procedure, subprogram, program_unit]),
    }
}

pub(super) fn labelled(input: &mut Input) -> Outcome<()> {
    let has_label = input.peek().is_some_and(|first| first.is_ascii_digit());
    let label = has_label.then(|| label(input)).transpose()?;
    let after_label = position(input);
    if has_label && input.state().cooked.text[after_label - 1] != b' ' {
        return expected(input, "a blank and a statement");
    }
    if label.is_none() && rest(input).starts_with(b"format(") && !is_assignment(rest(input)) {
        return Err(refuse(input, Code::Syntax, 0..6, "a FORMAT statement needs a label"));
    }
    statement(input, label)
}

pub(super) fn unlabelled(input: &mut Input) -> Outcome<()> {
    statement(input, None)
}

fn statement(input: &mut Input, label: Option<Label>) -> Outcome<()> {
    let start = position(input);
    let name = construct_name(input)?;
    let mut may_follow = add(input, start, label, name, |_| true)?;
    while let Some(is_allowed) = may_follow {
        may_follow = add(input, position(input), None, None, is_allowed)?;
    }
    Ok(())
}

fn construct_name(input: &mut Input) -> Outcome<Option<Ident>> {
    let text = rest(input);
    if !matches!(text[name_length(text)..], [b':', b'a'..=b'z', ..]) {
        return Ok(None);
    }
    let name = name(input)?;
    advance(input, 1);
    Ok(Some(name))
}

type Test = fn(&StatementKind) -> bool;

/// Adds one statement. If it has an action, gives the test that this must pass.
fn add(
    input: &mut Input,
    start: usize,
    label: Option<Label>,
    name: Option<Ident>,
    is_allowed: Test,
) -> Outcome<Option<Test>> {
    let first = input.state().work.tree.expressions.len() as u32;
    let kind = kind(input)?;
    if !is_allowed(&kind) {
        return reject(input, start, "this cannot be the action of an IF, WHERE or FORALL");
    } else if name.is_some() && !can_be_named(&kind) {
        return reject(input, start, "only a statement that starts a construct can have a name");
    }
    let action = action_test(&kind);
    let state = input.state();
    let span = state.span(start..state.cooked.text.len());
    let tree = &mut state.work.tree;
    let expressions = first..tree.expressions.len() as u32;
    let construct_name = name.map(|name| name.name);
    tree.statements.push(Statement {
        kind,
        span,
        label,
        construct_name,
        conditional: false,
        expressions,
    });
    Ok(action)
}

fn kind(input: &mut Input) -> Outcome<StatementKind> {
    let text = rest(input);
    let is_assignment = is_assignment(text);
    if is_assignment && let Ok(kind) = first_of(input, &[action::assignment]) {
        return Ok(kind);
    }
    // In fixed form `REAL FUNCTION F(N)` declares an array, unless a procedure can start here.
    if input.state().place.takes_heading()
        && !text.starts_with(b"module")
        && let Ok(kind) = first_of(input, &[heading::subprogram])
    {
        return Ok(kind);
    }
    let outcome = first_of(input, rules_for(text.first().copied().unwrap_or_default()));
    if outcome.is_err() && input.state().trace.is_some() {
        explain_start(input, is_assignment);
    }
    outcome
}

/// Gives a reason for a statement in which no rule got past the first word.
#[cold]
fn explain_start(input: &mut Input, was_tried_as_assignment: bool) {
    let (start, text) = (position(input), rest(input));
    let word = start..start + word_length(text);
    if !was_tried_as_assignment && matches!(text.get(word.len()), Some(b'(' | b'%' | b'[')) {
        let _ = first_of(input, &[action::assignment]);
    }
    if input.state().trace.as_ref().is_some_and(|trace| trace.furthest <= start) {
        let reason = if text.is_empty() {
            "a statement must follow"
        } else {
            "no statement starts like this"
        };
        refuse(input, Code::Syntax, word, reason);
    }
}

/// The first of `rules` that reads to the end of the statement, or to the start of its action.
#[inline]
fn first_of(input: &mut Input, rules: &[StatementRule]) -> Outcome<StatementKind> {
    let before = input.save();
    for rule in rules {
        if let Ok(kind) = rule(input)
            && (action_test(&kind).is_some() || at_end(input).is_ok())
        {
            return Ok(kind);
        }
        input.rewind(before.clone());
    }
    Err(Default::default())
}

#[inline]
fn action_test(kind: &StatementKind) -> Option<Test> {
    use StatementKind as K;
    match kind {
        K::If { .. } => Some(is_action),
        K::Where { .. } => Some(|kind| matches!(kind, K::Assignment { .. })),
        K::Forall { .. } => {
            Some(|kind| matches!(kind, K::Assignment { .. } | K::PointerAssignment { .. }))
        }
        _ => None,
    }
}

fn is_action(kind: &StatementKind) -> bool {
    use StatementKind as K;
    matches!(
        kind,
        K::Assignment { .. }
            | K::PointerAssignment { .. }
            | K::Call(_)
            | K::Where { .. }
            | K::Forall { .. }
            | K::ArithmeticIf { .. }
            | K::GoTo(_)
            | K::ComputedGoTo { .. }
            | K::AssignedGoTo { .. }
            | K::Assign { .. }
            | K::Continue
            | K::Cycle(_)
            | K::Exit(_)
            | K::Return(_)
            | K::Allocate { .. }
            | K::Transfer(_)
            | K::Command { .. }
    )
}

fn can_be_named(kind: &StatementKind) -> bool {
    use StatementKind as K;
    matches!(
        kind,
        K::IfThen(_)
            | K::Do { .. }
            | K::SelectCase(_)
            | K::SelectType(_)
            | K::SelectRank(_)
            | K::Associate(_)
            | K::Block
            | K::Critical(_)
            | K::ChangeTeam { .. }
            | K::WhereConstruct(_)
            | K::ForallConstruct(_)
    )
}
