//! `Machine`: the methods that tables and systems share, and the plain one that calls the `match`es.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{code_span, doc};
use super::names::TableNames;
use super::options::CodegenOptions;
use super::rules::reenter_function;
use super::signal_type::number;
use super::types::error_impls;
use crate::model::Timer;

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
    /// Whole methods that only some machines have.
    pub(super) getters: TokenStream,
}

impl MachineMethods {
    /// Those of a single table's [`plain_struct`], given how it steps.
    pub(super) fn of_table(names: &TableNames, step: TokenStream) -> Self {
        let timers = names.if_timed(quote!(, self.timers));
        let zero_timers = names.if_timed(quote!(, timers: Timers::ZERO));
        let output = (!names.table.is_mealy()).then(|| {
            quote! {
                /// The outputs of the current state.
                #[must_use]
                pub const fn output(&self) -> Output {
                    output(self.state() #timers)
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
            at: quote!(Self { state #zero_timers }),
            state: quote!(self.state),
            step,
            try_step: quote! {
                let state = self.state();
                if forbidden(state, input #timers) {
                    return Err(Forbidden { state, input });
                }
                Ok(self.step(input))
            },
            table_bytes: quote!(0),
            getters: quote!(#output #counts #is_in),
        }
    }

    pub(super) fn impls(&self) -> TokenStream {
        let Self { at, state, step, try_step, table_bytes, getters, .. } = self;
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
            }

            impl Default for Machine {
                fn default() -> Self {
                    Self::new()
                }
            }
        }
    }
}

/// The struct of a machine that keeps a `State`, and its timers if it has any.
pub(super) fn plain_struct(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let derive = options.derive(quote!(Debug,));
    let timers = names.if_timed(quote!(timers: Timers,));
    quote! {
        /// The running automaton.
        #derive
        pub struct Machine {
            state: State,
            #timers
        }
    }
}

/// The machine whose `step` calls `transition` and `output`.
pub(super) fn without_tables(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    let timers = names.if_timed(quote!(, self.timers));
    let arguments = if names.table.is_mealy() { quote!(self.state, input) } else { quote!(next) };
    let count = names.if_timed(quote!(self.timers = self.timers.counted(self.state, input, next);));
    let step = quote! {
        let next = transition(self.state, input #timers);
        let returned = output(#arguments #timers);
        #count
        self.state = next;
        returned
    };
    let definition = plain_struct(options, names);
    let methods = MachineMethods::of_table(names, step).impls();
    quote!(#definition #methods)
}

/// The error of a single table's `try_step`.
pub(super) fn forbidden_error() -> TokenStream {
    let display = quote!(::core::write!(f, "state {} forbids {:?}", self.state, self.input));
    let impls = error_impls(quote!(Forbidden), display);
    quote! {
        /// A step that the table forbids.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct Forbidden {
            /// The state that the machine is in.
            pub state: State,
            /// The word that it must not read there.
            pub input: Input,
        }

        #impls
    }
}

/// `Timers`, if the table has any: counters that stop at the last count that a rule asks about.
pub(super) fn timers(options: &CodegenOptions, names: &TableNames) -> TokenStream {
    if names.timers.is_empty() {
        return quote!();
    }
    let derive = options.derive(quote!(Debug, Default,));
    let docs = names.timers.iter().zip(&names.table.timers).map(|(field, timer)| {
        let inside = match timer {
            Timer::State => "the current state".to_owned(),
            Timer::Parent(parent) => code_span(&names.table.parents[parent.index()].name),
        };
        doc(&format!("Steps in {inside}. The count stops at {}.", field.signal.domain.last()))
    });
    let (fields, types): (Vec<_>, Vec<_>) =
        names.timers.iter().map(|it| (&it.name, &it.ty)).unzip();
    let counts = (0..fields.len()).map(|timer| next_count(names, timer));
    quote! {
        /// The steps taken since a state was entered. `after N` holds once the count is N - 1.
        #derive
        pub struct Timers {
            #(#docs pub #fields: #types,)*
        }

        impl Timers {
            /// The counts at the start.
            pub const ZERO: Self = Self { #(#fields: 0),* };

            const fn counted(self, state: State, input: Input, next: State) -> Self {
                Self { #(#fields: #counts),* }
            }
        }
    }
}

/// A timer's count after the step from `state` to `next`.
fn next_count(names: &TableNames, timer: usize) -> TokenStream {
    let (name, last) = (&names.timers[timer].name, names.timers[timer].signal.domain.last());
    if last == 0 {
        return quote!(0);
    }
    let leaves = match names.table.timers[timer] {
        Timer::State => quote!(next.index() != state.index()),
        Timer::Parent(parent) => {
            let parent = &names.parents[parent.index()];
            quote!(!state.is_in(Parent::#parent) || !next.is_in(Parent::#parent))
        }
    };
    let or_reenters = reenter_function(names, timer).map(|it| quote!(|| #it(state, input, self)));
    let last = number(last);
    quote! {
        if #leaves #or_reenters { 0 } else if self.#name < #last { self.#name + 1 } else { #last }
    }
}
