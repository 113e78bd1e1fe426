//! The HTTP routes.

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};

use crate::tax::TaxError;
use crate::{Order, Receipt, Shop};

/// `POST /orders` takes an order, and `GET /stats` lists the shop's counters.
pub fn router(shop: Shop) -> Router {
    Router::new()
        .route("/orders", post(order))
        .route("/stats", get(stats))
        .with_state(Arc::new(shop))
}

async fn order(
    State(shop): State<Arc<Shop>>,
    Json(order): Json<Order>,
) -> Result<Json<Receipt>, TaxError> {
    shop.checkout(&order).await.map(Json)
}

async fn stats(State(shop): State<Arc<Shop>>) -> String {
    rolecall::counter_summary(&*shop).to_string()
}

impl IntoResponse for TaxError {
    fn into_response(self) -> Response {
        match self {
            Self::UnknownRegion(region) => {
                (StatusCode::UNPROCESSABLE_ENTITY, format!("no tax rate for {region}"))
            }
            Self::Unavailable(_) => (StatusCode::SERVICE_UNAVAILABLE, "try again later".to_owned()),
        }
        .into_response()
    }
}
