//! The expressions of conditions and watches.

use serde::{Deserialize, Serialize};

use crate::engine::bytecode::{ArrayName, Slot};
use crate::engine::{Array, Diagnostic, Machine, Sandbox, Site};
use crate::number::{Budget, Number, Operator};
use crate::syntax::{
    BinaryOperator, Expression, Kind, Literal, NodeId, Origin, ParsedItem, Place, Register,
    Relation, Source, Standard, Statement, StatementKind, parse_file, tokens,
};

/// An expression whose constants keep the values that they had when it was typed, whatever the
/// program then does to `ibase`. Stored breakpoints have it under these names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FixedExpression {
    pub typed: String,
    pub ibase: u8,
}

impl FixedExpression {
    /// Each constant becomes a variable of the sandbox, as no base applies to those.
    pub(super) fn evaluate(&self, sandbox: Sandbox) -> Result<Number, Box<Diagnostic>> {
        let mut sandbox = sandbox.extended();
        let (mut code, mut copied) = (String::new(), 0);
        for token in tokens(self.typed.as_bytes()) {
            let range = token.span.range();
            let Some(value) = self
                .constant(&self.typed.as_bytes()[range.clone()])
                .filter(|_| token.kind == Kind::Number)
            else {
                continue;
            };
            code += &self.typed[copied..range.start];
            let name = format!("constant_at_{}_", range.start);
            sandbox.set_variable(&name, value);
            code += &format!("({name})");
            copied = range.end;
        }
        sandbox.evaluate(&(code + &self.typed[copied..]))
    }

    fn constant(&self, text: &[u8]) -> Option<Number> {
        let is_number = text.first().is_some_and(|first| {
            first.is_ascii_digit() || first.is_ascii_uppercase() || *first == b'.'
        });
        (is_number && text != b".").then(|| {
            Literal::new(text)
                .value(self.ibase.clamp(2, 36), &Budget::quick())
                .ok()
        })?
    }
}

/// A condition without calls or assignments, which can be tested in the midst of a run.
pub enum QuickCondition {
    Constant(Number),
    Variable(Slot),
    Element(ArrayName, Box<Self>),
    Register(Register),
    Arithmetic(Operator, Box<[Self; 2]>),
    Compare(Relation, Box<[Self; 2]>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
}

struct Translator<'a> {
    expression: &'a FixedExpression,
    item: &'a ParsedItem,
    machine: &'a mut Machine,
}

impl Translator<'_> {
    fn pair(&mut self, left: NodeId, right: NodeId) -> Option<Box<[QuickCondition; 2]>> {
        Some([self.node(left)?, self.node(right)?].into())
    }

    fn node(&mut self, id: NodeId) -> Option<QuickCondition> {
        use QuickCondition as Quick;
        let (node, text) = (self.item.tree[id], &self.item.excerpt);
        let zero = || Quick::Constant(Number::ZERO);
        Some(match node.expression {
            Expression::Number(_) => {
                Quick::Constant(self.expression.constant(text.slice(node.span))?)
            }
            Expression::Load(Place::Variable(name)) => Quick::Variable(
                self.machine
                    .declare(|symbols| symbols.variable(text.slice(name))),
            ),
            Expression::Load(Place::Last) => Quick::Variable(Slot::LAST),
            Expression::Load(Place::Register(register)) => Quick::Register(register),
            Expression::Load(Place::Element(name, index)) => Quick::Element(
                self.machine
                    .declare(|symbols| symbols.array(text.slice(name))),
                self.node(index)?.into(),
            ),
            Expression::Group(inner) => self.node(inner)?,
            Expression::Negate(inner) => match self.node(inner)? {
                Quick::Constant(value) => Quick::Constant(value.negated()),
                other => Quick::Arithmetic(Operator::Subtract, [zero(), other].into()),
            },
            Expression::Not(inner) => {
                Quick::Compare(Relation::Equal, [self.node(inner)?, zero()].into())
            }
            Expression::Binary(operator, left, right) => {
                match (operator, self.pair(left, right)?) {
                    (BinaryOperator::Arithmetic(operator), operands) => {
                        match (operator, &*operands) {
                            // As in `i == 10^7`, which no scale changes.
                            (Operator::Power, [Quick::Constant(base), Quick::Constant(count)])
                                if base.scale() == 0 && !count.is_negative() =>
                            {
                                Quick::Constant(
                                    base.apply(operator, count, 0, &Budget::quick()).ok()?,
                                )
                            }
                            _ => Quick::Arithmetic(operator, operands),
                        }
                    }
                    (BinaryOperator::Compare(relation), operands) => {
                        Quick::Compare(relation, operands)
                    }
                    (BinaryOperator::And, operands) => Quick::And(operands),
                    (BinaryOperator::Or, operands) => Quick::Or(operands),
                }
            }
            _ => return None,
        })
    }
}

impl QuickCondition {
    pub fn of(expression: &FixedExpression, machine: &mut Machine) -> Option<Self> {
        /// Bounds the recursion.
        const LONGEST: usize = 500;
        let source = Source::new(Origin::Argument, expression.typed.as_bytes());
        let items: Vec<_> = parse_file(&source, Standard::Extended).collect();
        match &items[..] {
            [item] if expression.typed.len() <= LONGEST => match item.tree.statements[..] {
                [
                    Statement {
                        kind: StatementKind::Expression(root),
                        ..
                    },
                ] => Translator {
                    expression,
                    item,
                    machine,
                }
                .node(root),
                _ => None,
            },
            _ => None,
        }
    }

    /// `None` if it fails or takes long.
    pub fn holds(&self, site: &Site, budget: &Budget) -> Option<bool> {
        match self {
            Self::Compare(relation, operands) => {
                let [left, right] = &**operands;
                let ordering = match (left.in_place(site), right.in_place(site)) {
                    (Some(left), Some(right)) => match left.as_int().zip(right.as_int()) {
                        Some((left, right)) => left.cmp(&right),
                        None => left.compare(right, budget).ok()?,
                    },
                    _ => left
                        .value(site, budget)?
                        .compare(&right.value(site, budget)?, budget)
                        .ok()?,
                };
                Some(relation.holds(ordering))
            }
            Self::And(operands) => {
                Some(operands[0].holds(site, budget)? && operands[1].holds(site, budget)?)
            }
            Self::Or(operands) => {
                Some(operands[0].holds(site, budget)? || operands[1].holds(site, budget)?)
            }
            _ => Some(!self.value(site, budget)?.is_zero()),
        }
    }

    #[inline]
    fn in_place<'a>(&'a self, site: &'a Site) -> Option<&'a Number> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Variable(slot) => Some(&site.slots[slot.index()]),
            _ => None,
        }
    }

    fn value(&self, site: &Site, budget: &Budget) -> Option<Number> {
        Some(match self {
            Self::Constant(_) | Self::Variable(_) => self.in_place(site)?.value(),
            Self::Element(array, index) => {
                let index = usize::try_from(index.value(site, budget)?.as_int()?)
                    .ok()
                    .filter(|&index| index <= Array::MAX_INDEX)?;
                site.arrays.named(*array).get(index).unwrap_or_default()
            }
            Self::Register(register) => site.registers.get(*register).into(),
            Self::Arithmetic(operator, operands) => operands[0]
                .value(site, budget)?
                .apply(
                    *operator,
                    &operands[1].value(site, budget)?,
                    site.registers.scale,
                    budget,
                )
                .ok()?,
            Self::Compare(..) | Self::And(_) | Self::Or(_) => {
                i64::from(self.holds(site, budget)?).into()
            }
        })
    }
}
