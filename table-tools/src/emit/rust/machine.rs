//! `Machine`: the methods that tables and systems share, and the plain one that calls the `match`es.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::TableNames;
use super::options::CodegenOptions;
use super::stored::Stored;
use super::types::error_impls;

/// The bodies of the methods that every machine has.
pub(super) struct MachineMethods {
    /// `step` also takes an `Event`.
    pub(super) takes_event: bool,
    /// `step` calls no trait's method.
    pub(super) is_const: bool,
    pub(super) at: TokenStream,
    pub(super) state: TokenStream,
    pub(super) step: TokenStream,
    pub(super) try_step: TokenStream,
    /// The bytes of its lookup tables.
    pub(super) table_bytes: TokenStream,
    pub(super) stored: Stored,
    /// Whole methods that only some machines have.
    pub(super) getters: TokenStream,
}

impl MachineMethods {
    /// Those of a single table's [`plain_struct`], given how it steps.
    pub(super) fn of_table(names: &TableNames, fingerprint: u64, step: TokenStream) -> Self {
        let variables = names.if_variables(quote!(, self.variables));
        let start_variables = names.if_variables(quote!(, variables: Variables::at(state)));
        let held = names.if_holding(quote!(, self.variables));
        let timers = names.if_timed(quote!(, self.timers));
        let zero_timers = names.if_timed(quote!(, timers: Timers::ZERO));
        let output = (!names.table.is_mealy()).then(|| {
            quote! {
                /// The outputs of the current state.
                #[must_use]
                pub const fn output(&self) -> Output {
                    output(self.state() #timers #held)
                }
            }
        });
        let counts = names.if_timed(quote! {
            /// The steps counted so far.
            #[must_use]
            pub const fn timers(&self) -> Timers {
                self.timers
            }
        });
        let values = names.if_variables(quote! {
            /// The variables after the last step.
            #[must_use]
            pub const fn variables(&self) -> Variables {
                self.variables
            }
        });
        let no_overflow = names.if_assigning(quote!(, overflows: false));
        let overflow = names.if_assigning(quote! {
            if update(state, input, &mut { self.variables } #timers).1 {
                return Err(Forbidden { state, input, overflows: true });
            }
        });
        let is_in = (!names.parents.is_empty()).then(|| {
            quote! {
                /// Whether the current state is inside `parent`.
                #[must_use]
                pub const fn is_in(&self, parent: Parent) -> bool {
                    self.state().is_in(parent)
                }
            }
        });
        Self {
            takes_event: names.sole_event().is_some(),
            is_const: names.sole_event().is_none(),
            at: quote!(Self { state #start_variables #zero_timers }),
            state: quote!(self.state),
            step,
            try_step: quote! {
                let state = self.state();
                if forbidden(state, input #variables #timers) {
                    return Err(Forbidden { state, input #no_overflow });
                }
                #overflow
                Ok(self.step(input))
            },
            table_bytes: quote!(0),
            stored: Stored::of_table(names, fingerprint),
            getters: quote!(#output #values #counts #is_in),
        }
    }

    pub(super) fn impls(&self) -> TokenStream {
        let Self { at, state, step, try_step, table_bytes, getters, .. } = self;
        let stored = self.stored.methods();
        let constness = self.is_const.then(|| quote!(const));
        let (input, conversion) = if self.takes_event {
            (quote!(impl Into<Input>), quote!(let input: Input = input.into();))
        } else {
            (quote!(Input), quote!())
        };
        quote! {
            impl Machine {
                /// The size of the tables in which [`Self::step`] looks up; 0 where it matches.
                pub const TABLE_BYTES: usize = #table_bytes;

                /// A machine in [`State::INITIAL`].
                #[must_use]
                pub const fn new() -> Self {
                    Self::at(State::INITIAL)
                }

                /// A machine that starts in `state`, as if it had just entered it.
                #[must_use]
                pub const fn at(state: State) -> Self {
                    #at
                }

                /// The current state.
                #[must_use]
                pub const fn state(&self) -> State {
                    #state
                }

                #getters

                /// Reads one word, moves, and returns the outputs. A forbidden step does not move.
                #[inline]
                pub #constness fn step(&mut self, input: #input) -> Output {
                    #conversion
                    #step
                }

                /// As [`Self::step`], unless the table forbids the step.
                ///
                /// # Errors
                ///
                /// If a `forbidden` cell would fire. The machine is then unchanged.
                pub #constness fn try_step(&mut self, input: #input) -> Result<Output, Forbidden> {
                    #conversion
                    #try_step
                }

                /// Starts again, as [`Self::new`].
                pub const fn reset(&mut self) {
                    *self = Self::new();
                }

                #stored
            }

            impl Default for Machine {
                fn default() -> Self {
                    Self::new()
                }
            }
        }
    }
}

/// The struct of a machine that keeps a `State`, and its variables and timers if it has any.
pub(super) fn plain_struct(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let derive = options.derive(quote!(Debug,));
    let variables = names.if_variables(quote!(variables: Variables,));
    let timers = names.if_timed(quote!(timers: Timers,));
    quote! {
        /// The running automaton.
        #derive
        pub struct Machine {
            state: State,
            #variables
            #timers
        }
    }
}

/// The machine whose `step` calls `transition` and `output`.
pub(super) fn without_tables(
    options: &CodegenOptions,
    names: &TableNames,
    fingerprint: u64,
) -> TokenStream {
    let (variables, timers) =
        (names.if_variables(quote!(, self.variables)), names.if_timed(quote!(, self.timers)));
    let fire = names.if_assigning(quote! {
        let mut assigned = self.variables;
        let (next, _) = update(self.state, input, &mut assigned #timers);
    });
    let fire = fire
        .unwrap_or_else(|| quote!(let next = transition(self.state, input #variables #timers);));
    let arguments =
        if names.table.is_mealy() { quote!(self.state, input #variables) } else { quote!(next) };
    let held = names.if_holding(quote!(, assigned));
    let count = names
        .if_timed(quote!(self.timers = self.timers.counted(self.state, input #variables, next);));
    let assigned = names.if_assigning(quote!(assigned)).unwrap_or_else(|| quote!(self.variables));
    let remember = (names.table.assignable() < names.variables.len())
        .then(|| quote!(.remembering(input, self.variables)));
    let keep = names.if_variables(quote!(self.variables = #assigned #remember;));
    let step = quote! {
        #fire
        let returned = output(#arguments #timers #held);
        #count
        #keep
        self.state = next;
        returned
    };
    let definition = plain_struct(options, names);
    let methods = MachineMethods::of_table(names, fingerprint, step).impls();
    quote!(#definition #methods)
}

/// The error of a single table's `try_step`.
pub(super) fn forbidden_error(names: &TableNames) -> TokenStream {
    let overflow = names.if_assigning(quote! {
        if self.overflows {
            return ::core::write!(f, "in state {}, {:?} takes a variable out of its range", self.state, self.input);
        }
    });
    let display =
        quote!(#overflow ::core::write!(f, "state {} forbids {:?}", self.state, self.input));
    let impls = error_impls(quote!(Forbidden), display);
    let overflows = names.if_assigning(quote! {
        /// No cell forbids the step, but an assignment would leave its variable's range.
        pub overflows: bool,
    });
    quote! {
        /// A step that the table forbids.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct Forbidden {
            /// The state that the machine is in.
            pub state: State,
            /// The word that it must not read there.
            pub input: Input,
            #overflows
        }

        #impls
    }
}
