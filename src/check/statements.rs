//! Statements that do not mean what they seem to.

use super::Finding;
use super::program::Body;
use crate::syntax::{BinaryOperator, Expression};

pub fn findings(body: &Body) -> Vec<Finding> {
    let (tree, mut findings) = (&body.item.tree, Vec::new());
    tree.for_each_statement(|statement| {
        let is_outermost =
            || body.name.is_none() && tree.statements.iter().any(|own| own.span == statement.span);
        if body.quit_line(&statement.kind, statement.span).is_some() && !is_outermost() {
            let message =
                "`quit` ends bc as soon as it is read, whether or not this would run".to_owned();
            findings.push(body.warning(
                statement.span,
                message,
                "`halt` waits until it is reached".to_owned(),
            ));
        }
    });
    for (_, node) in tree.nodes() {
        if let Expression::Binary(BinaryOperator::Compare(relation), left, _) = node.expression
            && matches!(tree[left].expression, Expression::Assign(..))
        {
            let symbol = relation.symbol();
            let message = format!("this assigns first, and then compares with `{symbol}`");
            findings.push(body.warning(
                node.span,
                message,
                format!("write x = (a {symbol} b) to keep the answer"),
            ));
        }
    }
    findings
}
