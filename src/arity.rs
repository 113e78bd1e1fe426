//! Rust cannot be generic over a number of arguments, so some code is stamped out for each.

/// Calls `$each!` for every number of arguments from 0 to 19. It gets a name for that number, and
/// for each argument its index and three names for types.
macro_rules! for_each_arity {
    ($each:ident) => {
        $crate::arity::for_each_arity!(
            @ $each [] args0 (0 A0 M0 K0) args1 (1 A1 M1 K1) args2 (2 A2 M2 K2) args3 (3 A3 M3 K3)
            args4 (4 A4 M4 K4) args5 (5 A5 M5 K5) args6 (6 A6 M6 K6) args7 (7 A7 M7 K7)
            args8 (8 A8 M8 K8) args9 (9 A9 M9 K9) args10 (10 A10 M10 K10) args11 (11 A11 M11 K11)
            args12 (12 A12 M12 K12) args13 (13 A13 M13 K13) args14 (14 A14 M14 K14)
            args15 (15 A15 M15 K15) args16 (16 A16 M16 K16) args17 (17 A17 M17 K17)
            args18 (18 A18 M18 K18) args19
        );
    };
    (@ $each:ident [$($done:tt)*] $module:ident) => {
        $each!($module $($done)*);
    };
    (@ $each:ident [$($done:tt)*] $module:ident $next:tt $($rest:tt)*) => {
        $each!($module $($done)*);
        $crate::arity::for_each_arity!(@ $each [$($done)* $next] $($rest)*);
    };
}

pub(crate) use for_each_arity;
