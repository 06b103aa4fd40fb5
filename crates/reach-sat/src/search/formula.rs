//! What the searches of one formula share.

use super::simplify::simplified;
use crate::tally::Tally;
use crate::{Cnf, Kind, Lit, Var};

#[derive(Debug)]
pub(super) struct Formula {
    pub(super) cnf: Cnf,
    pub(super) inputs: usize,
    /// Whether false comes before true.
    pub(super) is_lean: bool,
    /// The count that is decided before any input.
    pub(super) tally: Tally,
}

impl Formula {
    /// `counted` is `None` for the order that tries true first.
    pub(super) fn new(cnf: &Cnf, given: &[Lit], inputs: usize, counted: Option<&[Kind]>) -> Self {
        let (mut cnf, fixed) = simplified(cnf, given, inputs);
        let value = |var: &Var| fixed.get(var.index()).copied().unwrap_or(Some(false));
        let open = |kind: &Kind| -> Kind {
            let uncertain = kind.iter().filter(|vars| vars.iter().all(|var| value(var) != Some(true)));
            let free =
                uncertain.map(|vars| Vec::from_iter(vars.iter().copied().filter(|var| value(var).is_none())));
            free.filter(|vars| !vars.is_empty()).collect()
        };
        let kinds: Vec<Kind> =
            counted.into_iter().flatten().map(open).filter(|kind| !kind.is_empty()).collect();
        let tally = Tally::new(&mut cnf, &kinds);
        Self { cnf, inputs, is_lean: counted.is_some(), tally }
    }

    /// Whether a literal of an input or of the count holds, given the values of the inputs.
    pub(super) fn holds(&self, lit: Lit, inputs: &[bool]) -> bool {
        let counted = || self.tally.spell(self.tally.count(|var| inputs[var.index()])).any(|own| own == lit);
        inputs.get(lit.var().index()).map_or_else(counted, |&value| value == lit.is_positive())
    }
}
