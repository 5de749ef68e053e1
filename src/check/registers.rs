//! `scale` or a base that a function changes, and does not put back on some way out.

use super::body::{Body, evaluation_order};
use super::flow::is_endless;
use super::{Code, Finding};
use crate::number::Operator;
use crate::syntax::{
    BinaryOperator, Expression, NodeId, Place, PrintItem, Register, Span, Statement, StatementKind,
    Tree,
};

/// What is known of the register at a point of the function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RegisterState {
    Unreachable,
    Original,
    /// It was worked out from the original, and may be that again.
    Unknown,
    Changed,
}

struct RegisterAnalysis<'a> {
    body: &'a Body,
    tree: &'a Tree,
    register: Register,
    /// The variables that have been given its original value.
    copies: Vec<&'a [u8]>,
    is_ever_restored: bool,
    /// The ways out with the register changed.
    leaks: Vec<Span>,
    /// The state at the `break`s and `continue`s of the innermost loop.
    jumps: RegisterState,
}

impl<'a> RegisterAnalysis<'a> {
    fn is_original(&self, id: NodeId, state: RegisterState) -> bool {
        match self.tree[self.tree.ungrouped(id)].expression {
            Expression::Load(Place::Register(register)) => {
                register == self.register && state != RegisterState::Changed
            }
            Expression::Load(Place::Variable(name) | Place::Element(name, _)) => {
                self.copies.contains(&self.body.item.excerpt.slice(name))
            }
            Expression::Assign(_, None, value) => self.is_original(value, state),
            _ => false,
        }
    }

    fn assign(
        &mut self,
        operator: Option<Operator>,
        value: Option<NodeId>,
        state: RegisterState,
    ) -> RegisterState {
        let operator =
            operator.or_else(|| match self.tree[self.tree.ungrouped(value?)].expression {
                Expression::Binary(BinaryOperator::Arithmetic(operator), left, _)
                    if matches!(
                        self.tree[left].expression,
                        Expression::Load(Place::Register(_))
                    ) =>
                {
                    Some(operator)
                }
                _ => None,
            });
        let next = match (
            operator,
            value.is_some_and(|value| self.is_original(value, state)),
        ) {
            (Some(Operator::Subtract | Operator::Divide), _)
                if state != RegisterState::Original =>
            {
                RegisterState::Unknown
            }
            (None, true) => RegisterState::Original,
            _ => RegisterState::Changed,
        };
        self.is_ever_restored |= next != RegisterState::Changed;
        next
    }

    fn expression(&mut self, root: NodeId, mut state: RegisterState) -> RegisterState {
        let tree = self.tree;
        for id in evaluation_order(tree, root)
            .into_iter()
            .filter(|&id| tree[id].has_effects)
        {
            match tree[id].expression {
                _ if state == RegisterState::Unreachable => {}
                Expression::Assign(Place::Register(register), operator, value)
                    if register == self.register =>
                {
                    state = self.assign(operator, Some(value), state)
                }
                Expression::Step {
                    place: Place::Register(register),
                    operator,
                    ..
                } if register == self.register => state = self.assign(Some(operator), None, state),
                Expression::Assign(
                    Place::Variable(name) | Place::Element(name, _),
                    None,
                    value,
                ) if self.is_original(value, state) => {
                    self.copies.push(self.body.item.excerpt.slice(name));
                }
                _ => {}
            }
        }
        state
    }

    fn leave(&mut self, span: Span, state: RegisterState) -> RegisterState {
        if state == RegisterState::Changed {
            self.leaks.push(span);
        }
        RegisterState::Unreachable
    }

    fn statements(&mut self, statements: &[Statement], state: RegisterState) -> RegisterState {
        statements
            .iter()
            .fold(state, |state, statement| self.statement(statement, state))
    }

    fn statement(&mut self, statement: &Statement, mut state: RegisterState) -> RegisterState {
        match &statement.kind {
            StatementKind::Expression(node) => self.expression(*node, state),
            StatementKind::Text | StatementKind::Print(_) => state,
            StatementKind::Block(statements) => self.statements(statements, state),
            StatementKind::If(branches, otherwise) => {
                let (before, mut ends) = (state, Vec::new());
                for branch in branches {
                    state = self.expression(branch.condition.node, state);
                    ends.push(self.statement(&branch.body, state));
                }
                ends.push(
                    otherwise
                        .as_ref()
                        .map_or(state, |otherwise| self.statement(otherwise, state)),
                );
                let worst = ends.iter().copied().max().expect("there is a branch");
                // A restore under a condition mostly matches a change under the same one.
                let is_restored = before == RegisterState::Changed
                    && ends
                        .iter()
                        .any(|end| matches!(end, RegisterState::Original | RegisterState::Unknown));
                if is_restored {
                    worst.min(RegisterState::Unknown)
                } else {
                    worst
                }
            }
            StatementKind::Loop(parts) => {
                for clause in [parts.start, parts.condition].into_iter().flatten() {
                    state = self.expression(clause.node, state);
                }
                let outer = std::mem::replace(&mut self.jumps, RegisterState::Unreachable);
                let turn = self.statement(&parts.body, state);
                let turn = parts
                    .step
                    .map_or(turn, |step| self.expression(step.node, turn));
                let jumps = std::mem::replace(&mut self.jumps, outer);
                if is_endless(parts, self.tree) {
                    jumps
                } else {
                    state.max(turn).max(jumps)
                }
            }
            StatementKind::Break | StatementKind::Continue => {
                self.jumps = self.jumps.max(state);
                RegisterState::Unreachable
            }
            StatementKind::Return(value) => {
                let state = value.map_or(state, |value| self.expression(value, state));
                self.leave(statement.span, state)
            }
            StatementKind::Halt => RegisterState::Unreachable,
        }
    }
}

pub fn findings(body: &Body) -> Vec<Finding> {
    let (Some(definition), Some(function), tree) =
        (&body.item.definition, &body.name, &body.item.tree)
    else {
        return Vec::new();
    };
    // One that neither gives a value nor prints one is there to set the register.
    let mut has_other_work = body.returns_value();
    tree.for_each_statement(|statement| {
        let is_register =
            |node| matches!(tree[node].expression, Expression::Load(Place::Register(_)));
        has_other_work |= match &statement.kind {
            StatementKind::Expression(node) => tree[*node].prints && !is_register(*node),
            StatementKind::Print(items) => items
                .iter()
                .any(|item| matches!(item, PrintItem::Value(node) if !is_register(*node))),
            StatementKind::Loop(_) => true,
            _ => false,
        }
    });
    let mut findings = Vec::new();
    for register in [Register::Scale, Register::Ibase, Register::Obase] {
        let mut flow = RegisterAnalysis {
            body,
            tree,
            register,
            copies: Vec::new(),
            is_ever_restored: false,
            leaks: Vec::new(),
            jumps: RegisterState::Unreachable,
        };
        let end = flow.statements(&tree.statements, RegisterState::Original);
        flow.leave(definition.closing_brace(), end);
        let count = match (flow.is_ever_restored, has_other_work) {
            (true, _) => usize::MAX,
            (false, true) => 1,
            (false, false) => 0,
        };
        let message = format!(
            "{function}() leaves {} changed when it returns here",
            register.name()
        );
        findings.extend(
            flow.leaks
                .into_iter()
                .take(count)
                .map(|span| body.warning(Code::Restore, span, message.clone())),
        );
    }
    findings
}
