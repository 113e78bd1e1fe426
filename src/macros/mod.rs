//! The macros that generated code calls, and the choice of macros by feature.
//!
//! Test support follows rolecall's own features, never the user's `cfg(test)`, so that doubles
//! reach integration tests, sibling crates and release builds.

pub(crate) mod procedural;

/// Implements equality, order and hashing so that the type makes no difference to its host's.
#[doc(hidden)]
#[macro_export]
macro_rules! __neutral {
    ([$($params:tt)*] $ty:ty $(where $($bounds:tt)*)?) => {
        impl<$($params)*> ::core::cmp::PartialEq for $ty $(where $($bounds)*)? {
            fn eq(&self, _: &Self) -> ::core::primitive::bool {
                true
            }
        }

        impl<$($params)*> ::core::cmp::Eq for $ty $(where $($bounds)*)? {}

        impl<$($params)*> ::core::cmp::PartialOrd for $ty $(where $($bounds)*)? {
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
            }
        }

        impl<$($params)*> ::core::cmp::Ord for $ty $(where $($bounds)*)? {
            fn cmp(&self, _: &Self) -> ::core::cmp::Ordering {
                ::core::cmp::Ordering::Equal
            }
        }

        impl<$($params)*> ::core::hash::Hash for $ty $(where $($bounds)*)? {
            fn hash<__H: ::core::hash::Hasher>(&self, _: &mut __H) {}
        }
    };
}

#[cfg(feature = "testing")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_testing {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_serde {
    ({ $($on:tt)* } else { $($off:tt)* }) => { $($on)* };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_serde {
    ({ $($on:tt)* } else { $($off:tt)* }) => { $($off)* };
}

#[cfg(not(feature = "testing"))]
pub(crate) mod testing_off;
