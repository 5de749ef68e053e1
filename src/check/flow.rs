//! Statements that are never reached, and ways out of a function that give no value.

use super::body::Body;
use super::{Code, Finding};
use crate::syntax::{
    BinaryOperator, Expression, LocalKind, Loop, NodeId, Statement, StatementKind, Tree,
};

pub fn is_endless(parts: &Loop, tree: &Tree) -> bool {
    let is_number = |node: NodeId| matches!(tree[node].expression, Expression::Number(_));
    parts
        .condition
        .is_none_or(|clause| match tree[clause.node].expression {
            // POSIX has no other way to write it than `1 == 1`.
            Expression::Binary(BinaryOperator::Compare(_), left, right) => {
                is_number(left) && is_number(right)
            }
            _ => is_number(clause.node),
        })
}

/// Whether it has a `break` for the loop around it.
fn breaks(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Break => true,
        StatementKind::Block(statements) => statements.iter().any(breaks),
        StatementKind::If(branches, otherwise) => branches
            .iter()
            .map(|branch| &branch.body)
            .chain(otherwise.as_deref())
            .any(breaks),
        _ => false,
    }
}

/// Whether the statement after it can be reached.
fn completes(statement: &Statement, tree: &Tree) -> bool {
    match &statement.kind {
        StatementKind::Return(_)
        | StatementKind::Break
        | StatementKind::Continue
        | StatementKind::Halt => false,
        StatementKind::Block(statements) => statements.iter().all(|own| completes(own, tree)),
        StatementKind::If(branches, Some(otherwise)) => {
            completes(otherwise, tree)
                || branches.iter().any(|branch| completes(&branch.body, tree))
        }
        StatementKind::Loop(parts) => !is_endless(parts, tree) || breaks(&parts.body),
        StatementKind::If(_, None)
        | StatementKind::Expression(_)
        | StatementKind::Text
        | StatementKind::Print(_) => true,
    }
}

fn unreachable(statements: &[Statement], body: &Body) -> Option<Finding> {
    let tree = &body.item.tree;
    let end = statements
        .iter()
        .position(|statement| !completes(statement, tree))?;
    let is_empty = |statement: &&Statement| matches!(&statement.kind, StatementKind::Block(own) if own.is_empty());
    let next = statements[end + 1..]
        .iter()
        .find(|statement| !is_empty(statement))?;
    // A last `return` after an endless loop or an `else` is a habit from other languages.
    let is_habit = matches!(next.kind, StatementKind::Return(_))
        && !matches!(statements[end].kind, StatementKind::Return(_));
    Some(
        body.warning(
            Code::Unreachable,
            next.span,
            "this can never be reached".to_owned(),
        )
        .doubtful_if(is_habit),
    )
}

/// Whether the last `if`s may cover all cases between them, as `x < 0` and `x >= 0` do.
fn may_be_exhaustive(body: &Body) -> bool {
    let (tree, mut subjects) = (&body.item.tree, Vec::new());
    tree.for_each_statement(|statement| {
        let StatementKind::If(branches, _) = &statement.kind else {
            return;
        };
        for branch in branches {
            let condition = branch.condition;
            let subject = match tree[condition.node].expression {
                Expression::Binary(BinaryOperator::Compare(_), ..) => {
                    body.left_operand(condition.node, condition.span)
                }
                _ => body.text(condition.span),
            };
            subjects.push((
                condition.span.start,
                subject.replace([' ', '(', ')', '!'], ""),
            ));
        }
    });
    subjects.sort();
    let ends_in_if = tree
        .statements
        .last()
        .is_some_and(|last| matches!(last.kind, StatementKind::If(..)));
    ends_in_if
        && subjects
            .split_last()
            .is_some_and(|(last, others)| others.iter().any(|other| other.1 == last.1))
}

/// Whether the work at its end is of no use to a caller, unless it was to be returned. After a last
/// `if (…) return 1`, the 0 is meant.
fn ends_without_effect(body: &Body) -> bool {
    let tree = &body.item.tree;
    let Some(last) = tree.statements.last() else {
        return false;
    };
    let (mut prints, mut ends_in_return) = (false, false);
    tree.for_each_statement(|statement| {
        let is_in_last = statement.span.start >= last.span.start;
        ends_in_return |= is_in_last
            && matches!(
                statement.kind,
                StatementKind::Return(_) | StatementKind::Halt
            );
        prints |= match statement.kind {
            StatementKind::Expression(node) => {
                tree[node].prints && !matches!(tree[node].expression, Expression::Step { .. })
            }
            StatementKind::Print(_) | StatementKind::Text => true,
            _ => false,
        };
    });
    let is_own = |name: &str| {
        body.locals
            .iter()
            .any(|(own, kind)| own == name && *kind != LocalKind::ArrayReference)
    };
    let mut writes = body
        .uses
        .iter()
        .filter(|used| used.is_write() && used.span.start >= last.span.start)
        .peekable();
    let is_void = body
        .item
        .definition
        .as_ref()
        .is_some_and(|definition| definition.is_void);
    !is_void
        && !prints
        && !ends_in_return
        && writes.peek().is_some()
        && body
            .uses
            .iter()
            .filter(|used| used.is_write())
            .all(|used| is_own(&used.name))
}

fn missing_return(body: &Body) -> Option<Finding> {
    let definition = body.item.definition.as_ref()?;
    let tree = &body.item.tree;
    if !(body.returns_value() || ends_without_effect(body))
        || !tree
            .statements
            .iter()
            .all(|statement| completes(statement, tree))
    {
        return None;
    }
    let message = format!(
        "{}() can end here without a `return`, and then gives 0",
        body.name.as_ref()?
    );
    let ends_in_output = tree
        .statements
        .last()
        .is_some_and(|last| matches!(last.kind, StatementKind::Print(_) | StatementKind::Text));
    Some(
        body.warning(Code::Return, definition.closing_brace(), message)
            .doubtful_if(ends_in_output || may_be_exhaustive(body)),
    )
}

pub fn findings(body: &Body) -> Vec<Finding> {
    let mut findings = Vec::from_iter(missing_return(body));
    findings.extend(unreachable(&body.item.tree.statements, body));
    body.item.tree.for_each_statement(|statement| {
        if let StatementKind::Block(statements) = &statement.kind {
            findings.extend(unreachable(statements, body));
        }
    });
    findings
}
