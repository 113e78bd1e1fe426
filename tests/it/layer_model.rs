//! Random sequences of changes, against a plain model of the layer rules.

use proptest::prelude::*;
use rolecall::prelude::*;

use crate::support::*;

#[derive(Debug, Clone, Copy)]
enum Layer {
    Replace(u64),
    Stub5,
    PlusOne,
    Returns(u64),
    Times(u64),
    OnTotal,
}

#[derive(Debug, Clone, Copy)]
enum Step {
    Apply(Layer),
    Undo,
    Reset,
    Clone,
    Spy,
}

#[derive(Clone)]
struct Model {
    built: u64,
    layers: Vec<Layer>,
    /// Indices into the list of all spies.
    spies: Vec<usize>,
}

impl Model {
    fn tax(&self) -> u64 {
        self.layers.iter().fold(self.built, |beneath, layer| match *layer {
            Layer::Replace(n) | Layer::Returns(n) => n,
            Layer::Stub5 => 5,
            Layer::PlusOne => beneath + 1,
            Layer::Times(n) => beneath * n,
            Layer::OnTotal => beneath,
        })
    }
}

fn apply(item: &mut Item, layer: Layer) {
    match layer {
        Layer::Replace(n) => item.apply(Rate(n)),
        Layer::Stub5 => item.apply(Stub5),
        Layer::PlusOne => item.apply(PlusOne),
        Layer::Returns(n) => item.pricing_slot().on_tax().returns(n),
        Layer::Times(n) => item.pricing_slot().on_tax().around(move |orig, it| orig.tax(it) * n),
        Layer::OnTotal => item.pricing_slot().on_total().returns(0),
    }
}

fn steps() -> impl Strategy<Value = Vec<(usize, Step)>> {
    let layer = prop_oneof![
        (0..50_u64).prop_map(Layer::Replace),
        Just(Layer::Stub5),
        Just(Layer::PlusOne),
        (0..50_u64).prop_map(Layer::Returns),
        (0..3_u64).prop_map(Layer::Times),
        Just(Layer::OnTotal),
    ];
    let step = prop_oneof![
        6 => layer.prop_map(Step::Apply),
        3 => Just(Step::Undo),
        1 => Just(Step::Reset),
        1 => Just(Step::Clone),
        1 => Just(Step::Spy),
    ];
    prop::collection::vec((0..8_usize, step), 0..40)
}

proptest! {
    #![proptest_config(crate::seeded::seeded(256))]

    #[test]
    fn slots_follow_the_model_and_data_never_changes(
        injected in prop::option::of(0..50_u64),
        steps in steps(),
    ) {
        let first = injected.map_or_else(item, |n| Item::builder().pricing(Rate(n)).build());
        let mut all = vec![(first, Model {
            built: injected.unwrap_or(15),
            layers: vec![],
            spies: vec![],
        })];
        let mut spies = Vec::new();
        for (choice, step) in steps {
            let index = choice % all.len();
            let (it, model) = &mut all[index];
            match step {
                Step::Apply(layer) => { apply(it, layer); model.layers.push(layer); }
                Step::Undo => prop_assert_eq!(it.pricing_slot().undo(), model.layers.pop().is_some()),
                Step::Reset => { it.pricing_slot().reset(); model.layers.clear(); }
                Step::Spy => {
                    model.spies.push(spies.len());
                    spies.push((it.pricing_slot().on_tax().spy(), 0));
                }
                Step::Clone => all.push(all[index].clone()),
            }
            for (it, model) in &all {
                prop_assert_eq!(it.tax(), model.tax());
                prop_assert_eq!(
                    it.does::<PlusOne>(),
                    model.layers.iter().any(|it| matches!(it, Layer::PlusOne))
                );
                assert_same_data!(it, item());
                model.spies.iter().for_each(|&spy| spies[spy].1 += 1);
            }
        }
        for (spy, calls) in spies {
            prop_assert_eq!(spy.count(), calls);
        }
    }
}
