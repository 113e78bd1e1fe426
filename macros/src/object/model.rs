//! An object, as the emitters need it.

use proc_macro2::{Ident, TokenStream};
use syn::{Expr, Generics, LitStr, Path, Type, Visibility};

use super::delegation::Delegation;

pub(super) struct Object {
    pub(super) ident: Ident,
    pub(super) vis: Visibility,
    pub(super) generics: Generics,
    pub(super) doc: String,
    /// The lints that the struct allows.
    pub(super) conditions: TokenStream,
    pub(super) krate: Path,
    pub(super) has_builder: bool,
    /// The user's `serde` option.
    pub(super) serde: Option<Ident>,
    /// The function that may refuse a new object.
    pub(super) check: Option<Expr>,
    /// The type of its error, if the user named it.
    pub(super) error: Option<Type>,
    pub(super) parent: Option<Parent>,
    /// Data attributes and derived values.
    pub(super) attributes: Vec<Attribute>,
    pub(super) slots: Vec<Slot>,
}

/// What every kind of field has.
pub(super) struct Field {
    pub(super) ident: Ident,
    pub(super) ty: Type,
    pub(super) doc: String,
    /// Its `deprecated`, for its accessors.
    pub(super) notices: TokenStream,
    /// The builder's method for it, unless that would clash.
    pub(super) setter: Option<Ident>,
}

pub(super) struct Parent {
    pub(super) field: Field,
    /// Other defaults for inherited attributes.
    pub(super) presets: Vec<(Ident, Expr)>,
}

#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Attribute {
    pub(super) field: Field,
    /// The type of its value: the field's, or the `T` in `Lazy<T>` and `Derived<T>`.
    pub(super) ty: Type,
    pub(super) source: Source,
    pub(super) reader: Option<Ident>,
    pub(super) writer: Option<Ident>,
    pub(super) by_value: bool,
    /// The `T` of an `Option<T>` whose reader gives `Option<&T>`.
    pub(super) lent_option: Option<Type>,
    /// Its name in an export.
    pub(super) key: LitStr,
    pub(super) is_renamed: bool,
    pub(super) is_public: bool,
    pub(super) is_exported: bool,
    pub(super) trigger: Option<Expr>,
    pub(super) delegations: Vec<Delegation>,
    pub(super) tags: Vec<LitStr>,
}

/// Where an attribute's value comes from.
pub(super) enum Source {
    Required,
    /// `None` stands for `Default::default()`.
    Default(Option<Expr>),
    /// A default that this function computes from the object as it is built.
    Computed(Expr),
    Lazy(Expr),
    Derived(Expr),
    Counter(Option<Expr>),
}

pub(super) struct Slot {
    pub(super) field: Field,
    /// The user's `handles` option, for errors.
    pub(super) handles: Option<Ident>,
    pub(super) is_required: bool,
    pub(super) default: Option<Expr>,
    /// The method that gives the control handle, unless that would clash.
    pub(super) control: Option<Ident>,
}

impl Object {
    /// The attributes that are data.
    pub(super) fn data(&self) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(|attribute| !attribute.is_derived())
    }
}

impl Attribute {
    pub(super) fn is_derived(&self) -> bool {
        matches!(self.source, Source::Derived(_))
    }

    pub(super) fn is_required(&self) -> bool {
        matches!(self.source, Source::Required)
    }

    pub(super) fn is_counter(&self) -> bool {
        matches!(self.source, Source::Counter(_))
    }
}
