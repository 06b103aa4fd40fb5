//! What could stand in the place of the name at the cursor. Each visible name is tried there.

use reach_ast::Span;
use rustc_hash::FxHashSet;

use super::Checker;
use crate::syntax::{Expr, ExprKind, Name, UnaryOp};
use crate::typed::{Call, Kind, Node};

impl Checker<'_, '_> {
    /// Notes the offers if `expr` is the name at the cursor, perhaps with `~`, `^`, `*` or a prime. `left` is what
    /// stands before its dot.
    pub(super) fn offer(&self, left: Option<&Node>, mut expr: &Expr<'_>) {
        let Some(cursor) = self.notes().and_then(|notes| notes.cursor) else { return };
        let mut operators = Vec::new();
        while let (Some(_), ExprKind::Unary(op, operand)) = (left, expr.kind) {
            operators.push(op);
            expr = operand;
        }
        let (ExprKind::Name(written), Span { file: 0, start, end }) = (expr.kind, expr.span) else { return };
        if !(start..end).contains(&cursor) {
            return;
        }
        let path = &written[..written.rfind(['@', '/']).map_or(0, |at| at + 1)];
        let home = self.program.follow(self.module, path).map_or(self.module, |(module, _)| module);
        let declared = self.program.visible_names(home).map(|(name, _)| name);
        let parameters = self.program[self.module].parameters.keys().map(|name| &**name);
        let locals = self.shadowed.iter().map(|&(name, _)| name);
        let mut offers = Vec::new();
        for name in FxHashSet::from_iter(locals.chain(parameters).chain(declared)) {
            let name = Name { text: &[path, name].concat(), span: expr.span };
            offers.extend(self.fitting_meanings(name, left, &operators));
        }
        self.notes().into_iter().for_each(|mut notes| notes.offers.clone_from(&offers));
    }

    fn fitting_meanings(&self, name: Name<'_>, left: Option<&Node>, operators: &[UnaryOp]) -> Vec<Span> {
        let Ok(node) = self.name(name) else { return Vec::new() };
        let joins = |meaning: &Node| {
            left.is_none_or(|left| {
                // `*` makes anything fit.
                let strict = |op| if op == UnaryOp::ReflexiveClosure { UnaryOp::Closure } else { op };
                let right = operators
                    .iter()
                    .try_rfold(meaning.clone(), |it, &op| self.unary(strict(op), it, name.span));
                right.is_ok_and(|right| self.types.join(&left.ty, &right.ty).has_tuples())
            })
        };
        let takes = |call: &&Call| {
            left.is_none_or(|left| {
                let call =
                    Call { arguments: [&call.arguments[..], std::slice::from_ref(left)].concat(), ..**call };
                operators.is_empty()
                    && call.arguments.len() <= self.program[call.function].parameter_count()
                    && self.misfit(&call).is_none()
            })
        };
        let local = self.locals.get(name.text).map(|(_, place)| *place);
        let definition =
            || self.program.find_macros(self.module, name.text).first().map(|&id| self.program[id].place);
        if let Some(place) = local.or_else(definition) {
            let fits = match (&node.kind, left) {
                (Kind::Macro(id, _), Some(left)) if operators.is_empty() => {
                    let use_of_it = self.apply_macro(*id, vec![left.clone()], name.span);
                    use_of_it.is_ok_and(|it| {
                        it.ty.is_formula || it.ty.has_tuples() || matches!(it.kind, Kind::Macro(..))
                    })
                }
                _ => joins(&node),
            };
            return Vec::from_iter(fits.then_some(place));
        }
        let (meanings, pending) = node.meanings();
        let joined =
            meanings.iter().filter(|it| joins(it)).filter_map(|it| self.origin(it)).map(|(_, place)| place);
        joined.chain(pending.iter().filter(takes).map(|call| self.program[call.function].span)).collect()
    }
}
