//! The six ways to compare, which guards, cells and requirements share.

/// How two operands are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
}

impl Comparison {
    /// The comparison with its operands exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::AtMost => Self::AtLeast,
            Self::Above => Self::Below,
            Self::AtLeast => Self::AtMost,
            same => same,
        }
    }

    /// The numbers that compare so with `bound`.
    pub(crate) fn intervals(self, bound: i64) -> Vec<(i128, i128)> {
        let bound = i128::from(bound);
        let (below, above) = ((i128::MIN, bound - 1), (bound + 1, i128::MAX));
        match self {
            Self::Equal => vec![(bound, bound)],
            Self::Unequal => vec![below, above],
            Self::Below => vec![below],
            Self::AtMost => vec![(i128::MIN, bound)],
            Self::Above => vec![above],
            Self::AtLeast => vec![(bound, i128::MAX)],
        }
    }

    pub(crate) fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }
}
