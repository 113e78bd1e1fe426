//! The price of delivery, from the carrier's HTTP service.

use std::io;

use rolecall::role;

/// Asks the carrier.
#[derive(Debug)]
pub struct HttpShipping {
    /// Where the carrier's service is, such as `http://127.0.0.1:4000`.
    pub url: String,
}

#[role(Shipping, tape)]
impl HttpShipping {
    /// The price in cents of a parcel to `region`.
    ///
    /// # Errors
    ///
    /// If the carrier gives no price.
    pub fn postage(&self, region: &str) -> io::Result<u64> {
        let request = ureq::get(format!("{}/postage/{region}", self.url)).config().proxy(None);
        let text = request.build().call().and_then(|reply| reply.into_body().read_to_string());
        text.map_err(io::Error::other)?.parse().map_err(io::Error::other)
    }
}
