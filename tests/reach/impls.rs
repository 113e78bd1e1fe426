//! `#[role(Name)]` on an inherent impl.

use rolecall::prelude::*;

#[derive(Default)]
struct HttpGateway {
    fee: u64,
}

#[role(Gateway)]
impl HttpGateway {
    const MOST: u64 = 1000;

    pub(crate) fn new(fee: u64) -> Self {
        Self { fee }
    }

    /// Charges a card.
    pub(crate) async fn charge(&self, cents: u64) -> Result<u64, String> {
        std::future::ready(self.total(cents)).await
    }

    pub(crate) fn set_fee(&mut self, mut fee: u64) {
        fee = fee.min(Self::MOST);
        self.fee = fee;
    }

    #[cfg(any())]
    pub(crate) fn absent(&self) -> Missing {}

    fn total(&self, cents: u64) -> Result<u64, String> {
        Some(cents + self.fee).filter(|total| *total <= Self::MOST).ok_or("too much".to_owned())
    }
}

#[derive(Object)]
struct Till {
    #[slot(handles, default = HttpGateway::new(2))]
    gateway: GatewaySlot<HttpGateway>,
}

#[tokio::test]
async fn the_struct_is_the_default_and_keeps_its_own_methods() {
    let mut till = Till::builder().build();
    assert_eq!((till.charge(1).await, HttpGateway::new(5).charge(1).await), (Ok(3), Ok(6)));
    till.set_fee(5000);
    assert_eq!(till.charge(1).await, Err("too much".to_owned()));
}

#[tokio::test]
async fn it_is_mocked_like_any_role() {
    let (gateway, mock) = rolecall::mock::<GatewaySlot>();
    mock.on_charge().with(5).once().returns_ok(1);
    assert_eq!(Till::builder().gateway(gateway).build().charge(5).await, Ok(1));
}

struct Shelf<T>(Vec<T>);

#[role(Stock)]
impl<T: Clone> Shelf<T> {
    pub(crate) fn top(&self) -> Option<T> {
        self.0.last().cloned()
    }
}

#[test]
fn a_generic_impl_makes_a_generic_role() {
    let mut stock = StockSlot::<u8, _>::from(Shelf(vec![1_u8]));
    StockSlot::control(&mut stock).on_top().nth(2).returns(None);
    assert_eq!([stock.top(), stock.top()], [Some(1), None]);
}
