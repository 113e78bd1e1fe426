//! Stand-ins for the `testing` API that say how to turn it on.

#[doc(hidden)]
#[macro_export]
macro_rules! __if_testing {
    ($($items:tt)*) => {};
}

macro_rules! stand_ins {
    ($dollar:tt $($name:ident)*) => {$(
        /// Needs the `testing` feature.
        #[macro_export]
        macro_rules! $name {
            ($dollar($dollar input:tt)*) => {
                ::core::compile_error! { ::core::concat!(
                    "`", ::core::stringify!($name), "!` needs rolecall's `testing` feature; ",
                    "list rolecall under [dev-dependencies] with `features = [\"testing\"]`"
                ) }
            };
        }

        pub use $name;
    )*};
}

stand_ins!(
    $ assert_call_order assert_read_only assert_required assert_same_data assert_writable suite
);

/// Never implemented. Without `testing`, each `on_*` method asks for it.
#[diagnostic::on_unimplemented(
    message = "closure modifiers and spies need rolecall's `testing` feature",
    label = "the feature is off",
    note = "list rolecall under [dev-dependencies] with `features = [\"testing\"]`"
)]
pub trait TestingFeature<Modifiers> {}
