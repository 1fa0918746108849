//! The table as `match`es: an arm for each state, and in it an arm for each rule, with its cells.
//!
//! Rules keep their order and their cubes, so the code is as long as the table however many words
//! there are, and the compiler proves once more that no word is left out.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::arithmetic;
use super::docs::{doc, one_line};
use super::names::TableNames;
use super::patterns::{PatternCache, Scrutinee, cube_pattern, shared};
use super::words::output_literal;
use crate::model::{self, Command, Cube, Kind, Place, Program, StateId, Transition, Value, name};
use crate::read::Sources;

/// The compiler's time is quadratic in the states and in the arms of one function. A table above
/// either bound is cut into pages of about [`PAGE`] arms.
const MOST_STATES: usize = 2_000;
const MOST_ARMS: usize = 20_000;
const PAGE: usize = 500;

/// The compiler's proof that patterns are exhaustive can be exponential in the signals that they
/// test. A state that tests more than this many, in more cubes than this, uses guards instead.
const MOST_FOR_PATTERNS: usize = 12;

/// The functions that say what one table does. With `sources`, each arm has its cells in a comment.
pub(super) fn functions(names: &TableNames, sources: Option<&Sources>) -> TokenStream {
    let targets: Vec<_> = names.states.iter().map(|it| arm_body(quote!(State::#it))).collect();
    let mut builder = MatchBuilder {
        names,
        program: &Program::of(names.table),
        sources,
        patterns: Default::default(),
    };
    let signature =
        FunctionSignature::of_step(format_ident!("transition"), quote!(State), quote!(state));
    let transition = if names.table.assignable() > 0 {
        builder.with_assignments(&signature, &targets)
    } else {
        builder.by_rule(&signature, |rule| targets[rule.next().index()].clone())
    };
    let outputs = builder.outputs();
    let forbidden = builder.flag(format_ident!("forbidden"), Kind::Forbidden);
    let reenters = names.timers.iter().enumerate().filter_map(|(index, timer)| {
        let function = builder.flag(reenter_function(names, index)?, Kind::Reenter(index as u16));
        let field = timer.name.stem();
        let doc = doc(&format!("Whether a `reenter` cell restarts [`Timers::{field}`]."));
        Some(quote!(#doc #function))
    });
    quote! {
        /// The state after one step. The first arm that matches fires.
        #transition
        #outputs
        /// Whether the table says that this step must not happen.
        #forbidden
        #(#reenters)*
    }
}

/// The name of the function for a timer's `reenter` cells, if it has any.
pub(super) fn reenter_function(names: &TableNames, timer: usize) -> Option<Ident> {
    has_kind(names, Kind::Reenter(timer as u16)).then(|| match names.timers[timer].name.stem() {
        "state" => format_ident!("reenter"),
        parent => format_ident!("reenter_{parent}"),
    })
}

fn has_kind(names: &TableNames, kind: Kind) -> bool {
    names.table.states.iter().flat_map(|state| &state.transitions).any(|rule| rule.kind == kind)
}

/// A function whose first parameter is the state.
struct FunctionSignature {
    name: Ident,
    /// And the variables, if the table has any.
    takes_input: bool,
    /// If the table has any.
    takes_timers: bool,
    /// The variables after the step, if an output holds its value.
    takes_held: bool,
    /// It is private, changes the variables, and returns whether one overflowed beside its arm's result.
    /// Returning the variables too would make the compiler pack and unpack them in every step.
    assigns: bool,
    returns: TokenStream,
    /// An arm's result, for the arms that only a paged function has and never reaches.
    placeholder: TokenStream,
}

impl FunctionSignature {
    /// A function of all that a step reads.
    fn of_step(name: Ident, returns: TokenStream, placeholder: TokenStream) -> Self {
        Self {
            name,
            takes_input: true,
            takes_timers: true,
            takes_held: false,
            assigns: false,
            returns,
            placeholder,
        }
    }

    /// The body around a `match` whose arms may assign.
    fn around(&self, arms: TokenStream) -> TokenStream {
        if !self.assigns {
            return arms;
        }
        quote! {
            #[allow(unused_mut)]
            let (mut variables, mut overflows) = (*stored, false);
            let next = #arms;
            *stored = variables;
            (next, overflows)
        }
    }
}

/// All of an arm but its pattern, to be shared by the arms that have this result.
fn arm_body(result: TokenStream) -> TokenStream {
    shared(quote!(=> #result,))
}

/// A rule, and the [`arm_body`] for when it fires.
type RuleArm<'a> = (&'a Transition, TokenStream);

struct MatchBuilder<'a> {
    names: &'a TableNames<'a>,
    program: &'a Program<'a>,
    /// Only where comments are wanted.
    sources: Option<&'a Sources>,
    patterns: PatternCache,
}

impl MatchBuilder<'_> {
    /// `transition`, and the function that it takes its result from.
    fn with_assignments(
        &mut self,
        transition: &FunctionSignature,
        targets: &[TokenStream],
    ) -> TokenStream {
        let (names, program) = (self.names, self.program);
        let signature = FunctionSignature::of_step(
            format_ident!("update"),
            quote!((State, bool)),
            quote!(state),
        );
        let update =
            self.by_state(&FunctionSignature { assigns: true, ..signature }, |builder, id| {
                let arms = program.rules(id).zip(program.risks(id)).map(|(rule, assignments)| {
                    let statements = assignments.iter().map(|&(it, may_overflow)| {
                        let value = arithmetic::value(names, it.variable, &it.value, may_overflow);
                        let field = &names.variables[it.variable].name;
                        quote!(variables.#field = #value;)
                    });
                    let next = &names.states[rule.next().index()];
                    let body = if assignments.is_empty() {
                        targets[rule.next().index()].clone()
                    } else {
                        quote!(=> { #(#statements)* State::#next })
                    };
                    (rule.source, body)
                });
                builder.state_arm(id, arms.collect(), None)
            });
        let timers = names.if_timed(quote!(, timers));
        let body = quote!(update(state, input, &mut { variables } #timers).0);
        let transition = self.function(transition, body);
        quote! {
            #transition
            /// Runs a step's assignments. Returns the next state, and whether one left its range.
            /// Only an assignment that the guards do not keep in range is checked.
            #update
        }
    }

    fn outputs(&mut self) -> TokenStream {
        let (names, table) = (self.names, self.names.table);
        let signature = |name, takes_input, takes_timers| FunctionSignature {
            takes_input,
            takes_timers,
            takes_held: true,
            ..FunctionSignature::of_step(name, quote!(Output), quote!(Output::DEFAULT))
        };
        let mut cache: FxHashMap<Vec<Value>, TokenStream> = FxHashMap::default();
        let mut body_for = |word| {
            cache
                .entry(word)
                .or_insert_with_key(|word| arm_body(output_literal(names, word)))
                .clone()
        };
        let mut of_state = |builder: &mut Self, signature| {
            if names.held().next().is_none()
                && table.states.iter().all(|state| state.output.iter().all(Option::is_none))
            {
                return builder.function(&signature, quote!(Output::DEFAULT));
            }
            builder.by_state(&signature, |builder, id| {
                let comment = builder.comment(|sources| cells(sources, &table.state(id).places));
                let word = builder.program.outputs().map(|it| builder.program.start(it, id));
                let (state, output) = (&names.states[id.index()], body_for(word.collect()));
                quote!(#comment State::#state #output)
            })
        };
        if !table.is_mealy() {
            let output = of_state(self, signature(format_ident!("output"), false, true));
            return quote! {
                /// What a step into this state returns.
                #output
            };
        }
        let initial = of_state(self, signature(format_ident!("initial_output"), false, false));
        let output = signature(format_ident!("output"), true, true);
        let output = self.by_rule(&output, |rule| body_for(table.output_of(rule.source)));
        quote! {
            /// What a step from this state returns.
            #output
            /// What shows before any step: the state's own outputs, and the others' defaults.
            #initial
        }
    }

    /// A function that is true where a rule of this kind fires.
    fn flag(&mut self, name: Ident, kind: Kind) -> TokenStream {
        let (table, no, yes) = (self.names.table, arm_body(quote!(false)), arm_body(quote!(true)));
        let signature = FunctionSignature::of_step(name, quote!(bool), quote!(false));
        if !has_kind(self.names, kind) {
            return self.function(&signature, quote!(false));
        }
        self.by_state(&signature, |builder, id| {
            // The rules after the last one of this kind are all false, so one wildcard serves them.
            let all = &table.state(id).transitions;
            let needed = all.iter().rposition(|rule| rule.kind == kind).map_or(0, |last| last + 1);
            let body = |rule: &Transition| if rule.kind == kind { &yes } else { &no }.clone();
            let arms = all[..needed].iter().map(|rule| (rule, body(rule)));
            builder.state_arm(id, arms.collect(), (needed < all.len()).then_some(&no))
        })
    }

    fn by_rule(
        &mut self,
        signature: &FunctionSignature,
        mut body: impl FnMut(Command) -> TokenStream,
    ) -> TokenStream {
        self.by_state(signature, |builder, id| {
            let arms = builder.program.rules(id).map(|rule| (rule.source, body(rule)));
            builder.state_arm(id, arms.collect(), None)
        })
    }

    fn by_state(
        &mut self,
        signature: &FunctionSignature,
        mut arm: impl FnMut(&mut Self, StateId) -> TokenStream,
    ) -> TokenStream {
        let table = self.names.table;
        let arms: Vec<TokenStream> = table.state_ids().map(|id| arm(self, id)).collect();
        let rules: usize = table.states.iter().map(|state| state.transitions.len()).sum();
        if arms.len() <= MOST_STATES && rules <= MOST_ARMS {
            return self.function(signature, signature.around(quote!(match state { #(#arms)* })));
        }

        let FunctionSignature { name, returns, placeholder, .. } = signature;
        let (parameters, arguments) = self.parameters_and_arguments(signature);
        let size = (PAGE * arms.len() / rules.max(1)).max(2);
        let count = arms.len().div_ceil(size);
        let numbers = (0..count).map(Literal::usize_unsuffixed);
        let pages: Vec<Ident> = (0..count).map(|page| format_ident!("{name}_page{page}")).collect();
        let (arms, size) = (arms.chunks(size), Literal::usize_unsuffixed(size));
        let no_page = self.comment(|_| "there is no such page".to_owned());
        let other_page = self.comment(|_| "on another page".to_owned());
        let pages_matches = arms.map(|arms| {
            signature.around(quote!(match state { #(#arms)* #other_page _ => #placeholder, }))
        });
        let placeholder = if signature.assigns { &quote!((state, false)) } else { placeholder };
        let dispatch = quote! {
            match state.index() / #size {
                #(#numbers => #pages(#arguments),)*
                #no_page _ => #placeholder,
            }
        };
        let function = self.function(signature, dispatch);
        quote! {
            #function
            #(const fn #pages(#parameters) -> #returns { #pages_matches })*
        }
    }

    fn function(&self, signature: &FunctionSignature, body: TokenStream) -> TokenStream {
        let FunctionSignature { name, returns, .. } = signature;
        let (parameters, _) = self.parameters_and_arguments(signature);
        let visibility =
            if signature.assigns { quote!(#[inline]) } else { quote!(#[must_use] pub) };
        quote! {
            #visibility const fn #name(#parameters) -> #returns {
                #body
            }
        }
    }

    fn parameters_and_arguments(
        &self,
        signature: &FunctionSignature,
    ) -> (TokenStream, TokenStream) {
        let takes_timers = signature.takes_timers && !self.names.timers.is_empty();
        let all = [
            Some((quote!(state), quote!(State))),
            signature.takes_input.then(|| (quote!(input), quote!(Input))),
            (signature.takes_input && !self.names.variables.is_empty()).then(|| {
                match signature.assigns {
                    true => (quote!(stored), quote!(&mut Variables)),
                    false => (quote!(variables), quote!(Variables)),
                }
            }),
            takes_timers.then(|| (quote!(timers), quote!(Timers))),
            self.names
                .held()
                .next()
                .filter(|_| signature.takes_held)
                .map(|_| (quote!(held), quote!(Variables))),
        ];
        let (names, types): (Vec<_>, Vec<_>) = all.into_iter().flatten().unzip();
        (quote!(#(#names: #types),*), quote!(#(#names),*))
    }

    /// One state's arm. `rest` is the body for the words that `arms` leave, if they leave any.
    fn state_arm(
        &mut self,
        id: StateId,
        mut arms: Vec<RuleArm>,
        rest: Option<&TokenStream>,
    ) -> TokenStream {
        arms.retain(|(rule, _)| !rule.words.is_empty());
        let (names, state) = (self.names, &self.names.states[id.index()]);
        let cubes = || arms.iter().flat_map(|(rule, _)| rule.words.cubes());
        let mut tested = vec![false; names.table.alphabet.width()];
        for literal in cubes().flat_map(Cube::literals) {
            tested[literal.signal()] = true;
        }
        let has_arithmetic = tested.drain(names.table.alphabet.len()..).any(|is_tested| is_tested);
        let tested: Vec<usize> = (0..tested.len()).filter(|&signal| tested[signal]).collect();
        if has_arithmetic {
            let arms = self.guarded_arms(Scrutinee::holding(names, &tested), arms, rest);
            return quote!(State::#state => #arms);
        }
        let Some(scrutinee) = Scrutinee::holding(names, &tested) else {
            let Some((rule, body)) = arms.first() else { return quote!(State::#state #rest) };
            let comment = self.comment(|sources| describe(sources, rule));
            return quote!(#comment State::#state #body);
        };
        let value = scrutinee.expression(names);
        let guarded = tested.len().min(cubes().count()) > MOST_FOR_PATTERNS;
        let count = arms.len();
        // One `collect` joins all the pieces in one call to the compiler, where `quote!` would make
        // several calls for each arm.
        let mut pieces = Vec::with_capacity(2 * count);
        for (index, (rule, body)) in arms.into_iter().enumerate() {
            pieces.extend(self.comment(|sources| describe(sources, rule)));
            // The compiler cannot see that guards are exhaustive, so the last one is left out.
            let is_last = index + 1 == count && rest.is_none();
            pieces.push(match self.patterns.get(names, &rule.words, scrutinee) {
                Some(pattern) if !guarded => pattern.clone(),
                Some(pattern) if !is_last => quote!(_ if matches!(#value, #pattern)),
                _ => quote!(_),
            });
            pieces.push(body);
        }
        pieces.extend(rest.map(|body| quote!(_ #body)));
        let arms: TokenStream = pieces.into_iter().collect();
        quote!(State::#state => match #value { #arms })
    }

    /// A `match` with an arm for each cube, whose guard tests the cube's predicates. The compiler
    /// cannot see that guards are exhaustive, so the last rule takes what the others leave.
    fn guarded_arms(
        &self,
        scrutinee: Option<Scrutinee>,
        mut arms: Vec<RuleArm>,
        rest: Option<&TokenStream>,
    ) -> TokenStream {
        let (names, alphabet) = (self.names, &self.names.table.alphabet);
        let comment = |rule| self.comment(|sources| describe(sources, rule));
        let last = match arms.pop_if(|_| rest.is_none()) {
            Some((rule, body)) => {
                [comment(rule), Some(quote!(_ #body))].into_iter().flatten().collect()
            }
            None => quote!(_ #rest),
        };
        let mut pieces = Vec::new();
        for (rule, body) in &arms {
            for cube in rule.words.cubes() {
                pieces.extend(comment(rule));
                let test = |it: model::Literal<'_>| {
                    Some(arithmetic::test(names, alphabet.predicate(it.signal())?, it.contains(1)))
                };
                let tests: Vec<TokenStream> = cube.literals().filter_map(test).collect();
                let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
                let plain = alphabet.without_predicates(cube);
                let pattern = scrutinee
                    .filter(|_| !plain.is_all())
                    .map_or(quote!(_), |it| cube_pattern(names, &plain, it));
                pieces.push(quote!(#pattern #guard #body));
            }
        }
        let value = scrutinee.map_or(quote!(()), |it| it.expression(names));
        quote!(match #value { #(#pieces)* #last })
    }

    /// A comment for the arm that follows. The macro wants none, and so never works out the text.
    fn comment(&self, text: impl FnOnce(&Sources) -> String) -> Option<TokenStream> {
        let text = format!(" {}", one_line(&text(self.sources?)));
        (text != " ").then(|| quote!(#[comment = #text]))
    }
}

/// A rule's cells, its guard and its kind where the arm does not show them, and its note.
pub(crate) fn describe(sources: &Sources, rule: &Transition) -> String {
    let kind = match rule.kind {
        Kind::Goto => None,
        Kind::Reenter(_) => Some("reenter"),
        Kind::Forbidden => Some("forbidden"),
        Kind::Any => Some("any"),
    };
    let mut text = cells(sources, &rule.places);
    let guard = rule.words.wording().map(|wording| wording.guard.as_str());
    let note = rule.note.as_deref().map(String::as_str);
    for part in [rule.otherwise.then_some("otherwise"), guard, kind, note].into_iter().flatten() {
        text.extend([if text.is_empty() { "" } else { ": " }, part]);
    }
    text
}

fn cells(sources: &Sources, places: &[Place]) -> String {
    name::abridged(places.iter().map(|&place| sources.cell_name(place)), ", ")
}
