//! What a column, or a row of a matrix, is for.

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident $name:literal,)*) => {
        /// What the cells of a line hold.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Role { $($(#[$doc])* $role,)* }

        impl Role {
            /// As settings and `explain` write it.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$role => $name,)* }
            }
        }
    };
}

roles! {
    State "state",
    /// Targets. In a matrix the line's label is their event.
    Next "next",
    Event "event",
    Guard "guard",
    /// In a matrix, the actions of the state or event with the same label.
    Action "action",
    Input "input",
    /// In a matrix, a Moore output.
    Output "output",
    Priority "priority",
    /// The titles of scenarios.
    Mode "mode",
    Note "note",
    Ignore "ignore",
    /// The labels of a matrix's rows, where those are not the states that are left.
    Header "header",
    /// Numbers or codes that targets may use instead of the states' names.
    Number "number",
    Parent "parent",
    Initial "initial",
    Entry "entry",
    Exit "exit",
    /// The names of words that a Words block defines.
    InputWord "input-word",
    /// Named words, or values for all outputs in one cell.
    OutputWord "output-word",
    /// In a matrix, the outputs of the state or event with the same label.
    RuleOutput "rule-output",
    /// In a matrix, the words `Next` and `Action` that give each row its role.
    RowKind "row-role",
    Signal "signal",
    Direction "direction",
    Values "values",
    Default "default",
    Id "id",
    Requirement "requirement",
    Parameter "parameter",
    Term "term",
    Definition "definition",
    /// An instance's values for the parameter in the heading.
    Argument "argument",
    Instance "instance",
    Table "table",
    Connect "connect",
    To "to",
    Delay "delay",
    Setting "setting",
}

impl Role {
    /// The roles that `columns` and `rows` can give.
    pub(crate) const STATABLE: [Self; 17] = [
        Self::State,
        Self::Next,
        Self::Event,
        Self::Guard,
        Self::Action,
        Self::Input,
        Self::Output,
        Self::Priority,
        Self::Mode,
        Self::Note,
        Self::Ignore,
        Self::Header,
        Self::Number,
        Self::Parent,
        Self::Initial,
        Self::Entry,
        Self::Exit,
    ];

    /// The colour of a heading with this role, as `0xRRGGBB`, and what the colour stands for.
    pub(crate) fn colour(self) -> Option<(u32, &'static str)> {
        use Role::*;
        Some(match self {
            State | Number | Parent | Initial | Mode | Header | RowKind => (0xBD_D7EE, "states"),
            Next => (0xD9_C8F0, "next states"),
            Event | Guard | Input | InputWord | Priority => (0xC6_E0B4, "inputs and conditions"),
            Action | Entry | Exit | Output | OutputWord | RuleOutput => {
                (0xF8_CBAD, "outputs and actions")
            }
            Note | Ignore => (0xD9_D9D9, "no part of the machine"),
            _ => return None,
        })
    }

    /// Whether its cells can change the machine.
    pub(crate) fn is_read(self) -> bool {
        !matches!(self, Self::Note | Self::Ignore)
    }
}
