//! Enums whose variants have names in files and in JSON.

/// Declares an enum with each variant's name beside it, a constant that lists the variants, and a method that gives
/// a variant's name. Serde writes the same names, so the reader and the writer cannot disagree.
macro_rules! named_enum {
    (
        $(#[$attribute:meta])*
        pub enum $enum:ident { $($(#[$doc:meta])* $variant:ident = $name:literal,)* }
        $visibility:vis const $all:ident;
        pub fn $method:ident;
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        $(#[$attribute])*
        pub enum $enum {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)*
        }

        impl $enum {
            /// Each of them.
            $visibility const $all: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            /// As it is written in files and in JSON.
            pub fn $method(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}
