//! The type-level record of which required attributes a builder still lacks.
//!
//! It is a balanced tree of pairs with a leaf for each, so a setter names one short path into it,
//! where a type parameter for each attribute would make the generated code quadratic.

use std::marker::PhantomData;

/// A subtree in which nothing is missing.
pub struct Set;

/// The leaf of the attribute that `Name` is named after.
pub struct Missing<Name>(PhantomData<Name>);

/// A tree.
pub trait State {
    /// The left subtree.
    type Left: State;
    /// The right subtree.
    type Right: State;
    /// This node with other subtrees.
    type Join<L: State, R: State>: State;
}

impl State for Set {
    type Left = Self;
    type Right = Self;
    type Join<L: State, R: State> = Self;
}

impl<Name> State for Missing<Name> {
    type Left = Self;
    type Right = Self;
    type Join<L: State, R: State> = Self;
}

impl<A: State, B: State> State for (A, B) {
    type Left = A;
    type Right = B;
    type Join<L: State, R: State> = (L, R);
}

/// The way to a leaf.
pub trait Path {
    /// `S` with that leaf set.
    type Mark<S: State>: State;
}

/// The end of the way.
pub struct Here;
/// The way of an optional attribute, which has no leaf.
pub struct Nowhere;
/// A step left.
pub struct Left<P>(PhantomData<P>);
/// A step right.
pub struct Right<P>(PhantomData<P>);

impl Path for Here {
    type Mark<S: State> = Set;
}

impl Path for Nowhere {
    type Mark<S: State> = S;
}

impl<P: Path> Path for Left<P> {
    type Mark<S: State> = S::Join<P::Mark<S::Left>, S::Right>;
}

impl<P: Path> Path for Right<P> {
    type Mark<S: State> = S::Join<S::Left, P::Mark<S::Right>>;
}

/// A tree with no missing leaf.
pub trait Complete {}

impl Complete for Set {}
impl<A: Complete, B: Complete> Complete for (A, B) {}
impl<Name: Given> Complete for Missing<Name> {}

/// Never implemented.
#[diagnostic::on_unimplemented(
    message = "the builder has no value for `{Self}`",
    label = "a required attribute is missing",
    note = "call its setter before `build`, or declare it with `#[attr(default)]`"
)]
pub trait Given {}

/// A leaf's name as a tree of [`Bit`]s, a hash, since types cannot compare strings.
pub trait Named {
    /// The bits.
    type Hash;
}

/// A bit of a hash, and the answer of [`Same`].
pub struct Bit<const ON: bool>;

/// Chooses between two types.
pub trait Choose {
    /// `A` if the bit is on.
    type If<A, B>;
}

impl Choose for Bit<true> {
    type If<A, B> = A;
}

impl Choose for Bit<false> {
    type If<A, B> = B;
}

/// Compares two hashes.
pub trait Same<Other> {
    /// A [`Bit`].
    type Answer;
}

impl<const ON: bool> Same<Bit<ON>> for Bit<true> {
    type Answer = Bit<ON>;
}

impl Same<Bit<true>> for Bit<false> {
    type Answer = Self;
}

impl Same<Self> for Bit<false> {
    type Answer = Bit<true>;
}

impl<A: Same<C, Answer: Choose>, B: Same<D>, C, D> Same<(C, D)> for (A, B) {
    type Answer = <A::Answer as Choose>::If<B::Answer, Bit<false>>;
}

/// Sets a leaf by its name, for a child that gives an inherited attribute a default without
/// knowing where in its parents' tree that is.
pub trait Preset<Hash> {
    /// The tree with that leaf set, if it has one.
    type Out;
}

impl<Hash> Preset<Hash> for Set {
    type Out = Self;
}

impl<Name: Named<Hash: Same<Hash, Answer: Choose>>, Hash> Preset<Hash> for Missing<Name> {
    type Out = <<Name::Hash as Same<Hash>>::Answer as Choose>::If<Set, Self>;
}

impl<A: Preset<Hash>, B: Preset<Hash>, Hash> Preset<Hash> for (A, B) {
    type Out = (A::Out, B::Out);
}
