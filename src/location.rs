use std::fmt;

/// Where an object, role or double is declared. Prints as `file:line`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    module: &'static str,
    file: &'static str,
    line: u32,
}

/// Makes a [`Location`].
pub const fn location(module: &'static str, file: &'static str, line: u32) -> Location {
    Location { module, file, line }
}

/// The [`Location`] of the outermost macro call.
#[doc(hidden)]
#[macro_export]
macro_rules! __here {
    () => {
        $crate::__private::api::location(::core::module_path!(), ::core::file!(), ::core::line!())
    };
}

impl Location {
    /// The module's path, as `module_path!` gives it.
    pub fn module(&self) -> &'static str {
        self.module
    }

    /// The source file.
    pub fn file(&self) -> &'static str {
        self.file
    }

    /// The line of the attribute that declares it.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
