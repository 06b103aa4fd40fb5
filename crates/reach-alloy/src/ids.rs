//! The numbers by which types, typed trees and the program refer to what a model declares.

macro_rules! ids {
    ($($id:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub(crate) u32);

        impl $id {
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(ModuleId, SigId, FieldId, FunctionId, MacroId, AssertionId);

impl ModuleId {
    pub(crate) const ROOT: Self = Self(0);
}

impl SigId {
    pub(crate) const UNIV: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const SEQ_INDEX: Self = Self(2);
    pub(crate) const STRING: Self = Self(3);
    pub(crate) const NONE: Self = Self(4);

    /// In the order of their numbers, each with its parent.
    pub(crate) const BUILT_IN: [(&str, Self, Option<Self>); 5] = [
        ("univ", Self::UNIV, None),
        ("Int", Self::INT, Some(Self::UNIV)),
        ("seq/Int", Self::SEQ_INDEX, Some(Self::INT)),
        ("String", Self::STRING, Some(Self::UNIV)),
        ("none", Self::NONE, None),
    ];

    pub(crate) fn is_built_in(self) -> bool {
        self <= Self::NONE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VarId(pub(crate) u32);
