//! Statements that do not mean what they seem to.

use super::body::Body;
use super::{Code, Finding};
use crate::number::Operator;
use crate::syntax::{BinaryOperator, Clause, Expression, NodeId, StatementKind};

fn conditions(body: &Body) -> Vec<Clause> {
    let mut conditions = Vec::new();
    body.item
        .tree
        .for_each_statement(|statement| match &statement.kind {
            StatementKind::If(branches, _) => {
                conditions.extend(branches.iter().map(|branch| branch.condition))
            }
            StatementKind::Loop(parts) => conditions.extend(parts.condition),
            _ => {}
        });
    conditions
}

fn early_quits(body: &Body, findings: &mut Vec<Finding>) {
    let tree = &body.item.tree;
    tree.for_each_statement(|statement| {
        let is_outermost =
            || body.name.is_none() && tree.statements.iter().any(|own| own.span == statement.span);
        if body.quit_line(&statement.kind, statement.span).is_some() && !is_outermost() {
            let message =
                "`quit` ends bc as soon as it is read, whether or not this would run".to_owned();
            findings.push(
                body.warning(Code::Quit, statement.span, message)
                    .with_help("`halt` waits until it is reached".to_owned()),
            );
        }
    });
}

/// `if (x = 1)`. Assigning what has been worked out, and testing that, is an idiom.
fn assigning_condition(condition: Clause, body: &Body) -> Option<Finding> {
    let (tree, mut id) = (&body.item.tree, condition.node);
    while let Expression::Binary(BinaryOperator::And | BinaryOperator::Or, left, right) =
        tree[id].expression
    {
        id = if matches!(tree[right].expression, Expression::Assign(..)) {
            right
        } else {
            left
        };
    }
    let Expression::Assign(_, None, value) = tree[id].expression else {
        return None;
    };
    let is_plain = matches!(
        tree[value].expression,
        Expression::Number(_) | Expression::Load(_) | Expression::Negate(_)
    );
    let finding = body.warning(
        Code::Assign,
        tree[id].span,
        "this condition assigns".to_owned(),
    );
    Some(
        finding
            .with_help(
                "== compares; to keep the assignment, put it in brackets of its own".to_owned(),
            )
            .doubtful_if(!is_plain),
    )
}

/// `x = a < b`. In a condition, the order is mostly the one that is meant.
fn assignment_before_comparison(id: NodeId, conditions: &[Clause], body: &Body) -> Option<Finding> {
    let tree = &body.item.tree;
    let Expression::Binary(BinaryOperator::Compare(relation), left, _) = tree[id].expression else {
        return None;
    };
    if !matches!(tree[left].expression, Expression::Assign(..)) {
        return None;
    }
    let (symbol, span) = (relation.symbol(), tree[id].span);
    let operator = body.text(tree[left].span);
    let is_condition = conditions
        .iter()
        .any(|own| (own.span.start..own.span.end).contains(&span.start));
    let help = format!(
        "write (x {operator} a) {symbol} b if that is meant, or else x {operator} (a {symbol} b)"
    );
    let finding = body.warning(
        Code::Assign,
        span,
        format!("this assigns first, and then compares with `{symbol}`"),
    );
    Some(finding.with_help(help).doubtful_if(is_condition))
}

/// `x^.5` and `x^(1/3)`.
fn fractional_power(id: NodeId, body: &Body) -> Option<Finding> {
    let tree = &body.item.tree;
    let (Expression::Binary(BinaryOperator::Arithmetic(Operator::Power), _, exponent)
    | Expression::Assign(_, Some(Operator::Power), exponent)) = tree[id].expression
    else {
        return None;
    };
    let mut exponent = tree.ungrouped(exponent);
    if let Expression::Negate(inner) = tree[exponent].expression {
        exponent = tree.ungrouped(inner);
    }
    let is_fraction = match tree[exponent].expression {
        Expression::Binary(BinaryOperator::Arithmetic(Operator::Divide), left, right) => {
            match (body.constant(left), body.constant(right)) {
                (Some(left), Some(right)) => (left / right).fract() > 0.0,
                (left, _) => left == Some(1.0),
            }
        }
        _ => body.constant(exponent)?.fract() > 0.0,
    };
    let finding = || {
        body.warning(
            Code::Power,
            tree[id].span,
            "^ drops the fraction of its exponent".to_owned(),
        )
    };
    is_fraction.then(|| finding().with_help("write sqrt(x), or e(y * l(x)) with -l".to_owned()))
}

pub fn findings(body: &Body) -> Vec<Finding> {
    let conditions = conditions(body);
    let mut findings: Vec<_> = conditions
        .iter()
        .filter_map(|&condition| assigning_condition(condition, body))
        .collect();
    early_quits(body, &mut findings);
    for (id, _) in body.item.tree.nodes() {
        findings.extend(assignment_before_comparison(id, &conditions, body));
        findings.extend(fractional_power(id, body));
    }
    findings
}
